"""Cases that show one idea each, small enough to work out on paper. Their ids are permanent."""

from collections.abc import Iterator

from refdarp.harness.generators.small_instances import label, network, road
from refdarp.harness.protocol.cases import Case, make_case
from refdarp.harness.protocol.messages import (
    Dominance,
    Evaluate,
    Insertion,
    Load,
    Request,
    Split,
)
from refdarp.paper.problem import Criteria

_ALONE, _SHARED, _IN_TURN = (1, 2), (1, 2, 3, 4), (1, 3, 2, 4)
_THREE_IN_TURN = (1, 4, 2, 5, 3, 6)


def named_cases() -> Iterator[Case]:
    for group in _loads, _travel, _timetables, _violations, _dominance, _splits, _insertions:
        yield from group()


def _case(name: str, rules: str, about: str, request: Request) -> Case:
    return make_case(f"{request.op}/named/{name}", about, rules.split(), request)


def _loads() -> Iterator[Case]:
    two = road(1, 2, 3, 4)
    for name, rules, about, request in [
        ("one-request", "LOAD-1 LOAD-2", "One boards and alights.", Load(road(1, 2), _ALONE)),
        ("shared-ride", "LOAD-2", "The vehicle is empty only at the end.", Load(two, _SHARED)),
        ("in-turn", "LOAD-2", "Positions count from 1.", Load(two, _IN_TURN)),
        ("part-of-the-nodes", "PROB-4", "A list need not hold every request.", Load(two, (2, 4))),
        (
            "groups",
            "LOAD-1",
            "Passengers are counted, not requests, and capacity plays no part.",
            Load(road(1, 2, 3, 4, groups=(2, 3), capacity=1), _SHARED),
        ),
    ]:
        yield _case(name, rules, about, request)


def _travel() -> Iterator[Case]:
    one_way = ((0, 1, 20), (30, 0, 2), (4, 50, 0))
    for name, rules, about, instance in [
        ("one-request", "PROB-1 PROB-7 EVAL-1", "Out and back, with no limit.", road(1, 3)),
        ("service", "EVAL-5", "A ride starts when pickup service ends.", road(1, 3, service=5)),
        ("one-place", "PROB-2", "Every distance is 0.", road(0, 0)),
        (
            "diagonal",
            "PROB-2",
            "Distances are not rounded.",
            road(0, 0, coordinates=((0, 0), (1, 1), (-1, 2))),
        ),
        ("one-way-streets", "PROB-2", "t_ij is row i, column j.", network(*one_way)),
        (
            "matrix-over-coordinates",
            "PROB-2",
            "A time matrix wins over coordinates.",
            road(1, 3, time_matrix=one_way),
        ),
        ("cost-matrix", "PROB-7", "Cost need not be time.", road(1, 3, cost_matrix=one_way)),
        (
            "negative-times",
            "PROB-3 EVAL-1",
            "A window may open before 0.",
            road(1, 3, windows={0: (-10, 0), 1: (-5, 0)}),
        ),
    ]:
        yield _case(name, rules, about, Evaluate(instance, _ALONE))


def _timetables() -> Iterator[Case]:
    late_delivery = {2: (50, 60)}
    for name, rules, about, instance in [
        (
            "depot-opens-late",
            "EVAL-1",
            "With nothing to wait for, the vehicle leaves at e_0.",
            road(1, 3, windows={0: (20, 100)}),
        ),
        (
            "departure-delayed",
            "EVAL-3",
            "The vehicle leaves just late enough not to wait.",
            road(1, 3, windows=late_delivery),
        ),
        (
            "delay-meets-a-window",
            "EVAL-2 EVAL-3 EVAL-6",
            "The pickup's window caps the delay, so some waiting is left.",
            road(1, 3, windows={1: (0, 10), **late_delivery}),
        ),
        (
            "pickup-delayed",
            "EVAL-4 EVAL-6",
            "The depot closes, so the vehicle waits at the pickup, with nobody aboard.",
            road(1, 3, windows={0: (0, 5), **late_delivery}),
        ),
        (
            "slack-ignores-later-boarders",
            "EVAL-2",
            "A ride that is too long at first does not hold back the departure.",
            road(1, 3, windows={2: (50, 60)}, return_window=(80, 90), max_ride=(10,)),
        ),
        (
            "wait-for-the-return",
            "PROB-1 EVAL-6",
            "A wait for the return window counts in TD, and not in TWT.",
            road(1, 3, windows={1: (0, 1)}, return_window=(30, 40)),
        ),
    ]:
        yield _case(name, rules, about, Evaluate(instance, _ALONE))
    yield _case(
        "delay-meets-a-ride-limit",
        "EVAL-2 EVAL-4",
        "Pickup 2 is delayed only as far as passenger 1's ride allows.",
        Evaluate(road(1, 2, 3, 4, windows={1: (0, 1), 4: (50, 60)}, max_ride=(10, 99)), _SHARED),
    )
    yield _case(
        "late-stop-blocks-delay",
        "EVAL-2",
        "A late stop gives a slack of 0, not less.",
        Evaluate(road(5, 7, windows={1: (0, 2), **late_delivery}), _ALONE),
    )


def _violations() -> Iterator[Case]:
    late_stop, late_return = road(5, 7, windows={1: (0, 2)}), road(1, 3, return_window=(0, 4))
    for name, rules, about, instance in [
        ("late-stop", "EVAL-7 EVAL-8", "A late stop is served late.", late_stop),
        ("late-return", "EVAL-7", "A late return counts in VTW.", late_return),
        ("long-ride", "EVAL-7", "A ride of 2, with L = 1.", road(1, 3, max_ride=(1,))),
        ("long-trip", "EVAL-7", "A trip of 6, with T = 4.", road(1, 3, max_duration=4)),
        (
            "group-too-large",
            "PROB-3 EVAL-7",
            "A group larger than Q is valid, and infeasible.",
            road(1, 3, groups=(3,), capacity=2),
        ),
        (
            "service-outlasts-window",
            "EVAL-7",
            "A window bounds the beginning of service only.",
            road(1, 3, service=10, windows={1: (0, 2)}),
        ),
        (
            "return-after-depot-closes",
            "PROB-1",
            "The depot's own window bounds the departure only.",
            road(1, 3, windows={0: (0, 2)}),
        ),
        (
            "limits-met-exactly",
            "PROB-6 EVAL-8",
            "Every limit is met exactly, and none is broken.",
            road(1, 3, windows={2: (3, 3)}, max_ride=(2,), max_duration=6, return_window=(6, 6)),
        ),
        (
            "within-tolerance",
            "PROB-6",
            "An excess of 5e-7 is noise.",
            road(1, 3, max_duration=5.9999995),
        ),
        (
            "beyond-tolerance",
            "PROB-6",
            "An excess of 5e-6 is a violation.",
            road(1, 3, max_duration=5.999995),
        ),
    ]:
        yield _case(name, rules, about, Evaluate(instance, _ALONE))
    yield _case(
        "own-ride-limits",
        "PROB-1 EVAL-7",
        "Each request has its own ride limit.",
        Evaluate(road(1, 2, 3, 4, max_ride=(5, 1)), _SHARED),
    )
    yield _case(
        "overload-counts-once",
        "EVAL-7",
        "VC is the peak's excess, however long the overload lasts.",
        Evaluate(road(1, 2, 3, 4, 5, 6, capacity=1), (1, 2, 3, 4, 5, 6)),
    )
    for name, about, instance in [
        ("paper-leaves-early", "Under `paper`, a late trip leaves before e_0.", late_stop),
        (
            "paper-ignores-late-return",
            "Under `paper`, a late return is no violation.",
            road(1, 3, windows={1: (1, 5)}, return_window=(0, 4)),
        ),
    ]:
        yield _case(name, "EVAL-9", about, Evaluate(instance, _ALONE, "paper"))


def _dominance() -> Iterator[Case]:
    for name in Criteria._fields:
        request = Dominance(label(), label(1, **{name: 1}))
        yield _case(f"lower-{name.lower()}", "SPLIT-4", f"A lower {name} is enough.", request)
    for name, about, first, second in [
        ("equal", "A label does not dominate its equal.", label(TD=5), label(TD=5)),
        ("worse", "A higher criterion does not dominate.", label(TD=6), label(TD=5)),
        ("trade-off", "Lower on one, higher on another.", label(TD=4, TRT=2), label(TD=5)),
        ("more-vehicles-left", "A spare vehicle is enough.", label(2), label(1)),
        ("fewer-vehicles-left", "Shorter, with a vehicle less.", label(1), label(2, TD=5)),
        ("feasible-but-longer", "Feasibility has no priority.", label(TD=5), label(VTW=1)),
    ]:
        yield _case(name, "SPLIT-4", about, Dominance(first, second))
    for name, about, low, high in [
        ("noise", "Values that differ in their last bits are equal.", 0.3, 0.1 + 0.2),
        ("same-grid-point", "Values 8e-7 apart round to one point.", 0.9999996, 1.0000004),
        ("next-grid-point", "Values 2e-7 apart round to two points.", 1.0000004, 1.0000006),
    ]:
        yield _case(name, "SPLIT-3", about, Dominance(label(TD=low), label(TD=high)))


def _splits() -> Iterator[Case]:
    apart = {1: (0, 1), 2: (50, 60)}
    clash = {1: (0, 1), 2: (0, 2)}
    twins = road(0, 0, 0, 0, 0, 0, service=1, vehicles=2, max_duration=4)
    for name, rules, about, request in [
        ("one-request", "PROB-5 SPLIT-1 SPLIT-6", "One arc, no cut.", Split(road(1, 3), _ALONE)),
        (
            "no-delimiter",
            "SPLIT-1",
            "A list cannot be cut while someone is aboard.",
            Split(road(1, 2, 3, 4, capacity=1), _SHARED),
        ),
        (
            "cut-dominated",
            "SPLIT-5",
            "A second vehicle gains nothing.",
            Split(road(1, 2, 3, 4), _IN_TURN),
        ),
        (
            "trade-off",
            "SPLIT-2 SPLIT-5 SPLIT-6",
            "A second vehicle saves the wait, so both splits stay.",
            Split(road(1, 2, 3, 4, windows=apart), _IN_TURN),
        ),
        (
            "fleet-of-one",
            "SPLIT-2",
            "A label with no vehicle left is not extended.",
            Split(road(1, 2, 3, 4, windows=apart, vehicles=1), _IN_TURN),
        ),
        (
            "infeasible-kept",
            "SPLIT-1",
            "An infeasible trip has an arc too.",
            Split(road(1, 2, 3, 4, windows=clash), _IN_TURN),
        ),
        (
            "feasible-only",
            "SPLIT-7",
            "The infeasible split is left out.",
            Split(road(1, 2, 3, 4, windows=clash), _IN_TURN, feasible_only=True),
        ),
        (
            "none-feasible",
            "SPLIT-7",
            "The result may be empty.",
            Split(road(1, 2, 3, 4, windows=clash, vehicles=1), _IN_TURN, feasible_only=True),
        ),
        (
            "equal-labels",
            "SPLIT-5 SPLIT-6",
            "Two cuts give equal criteria. One is kept, and either is right.",
            Split(twins, _THREE_IN_TURN),
        ),
        (
            "paper-reading",
            "SPLIT-1 EVAL-9",
            "The arcs are weighed under the chosen reading.",
            Split(road(1, 2, 3, 4, windows=clash), _IN_TURN, "paper"),
        ),
    ]:
        yield _case(name, rules, about, request)


def _insertions() -> Iterator[Case]:
    # At one moment, at places 10 apart: no vehicle can serve both.
    clash = {1: (5, 5), 2: (5, 5)}
    shortcut = [[1.0 * (i != j) for j in range(5)] for i in range(5)]
    shortcut[2][4] = 50
    for name, rules, about, request in [
        ("one-request", "INS-3", "One request, one trip.", Insertion(road(1, 3))),
        (
            "least-duration",
            "INS-3 INS-4",
            "Sharing the road is shorter than serving the requests in turn.",
            Insertion(road(1, 2, 4, 3, windows={1: (0, 1), 3: (0, 4)})),
        ),
        ("last-tie-wins", "INS-4", "All six insertions last 0.", Insertion(road(0, 0, 0, 0))),
        (
            "order-by-delivery",
            "INS-1",
            "Request 2 comes first, by its delivery's window.",
            Insertion(road(-5, 5, -6, 6, windows={1: (0, 7), 4: (0, 6)})),
        ),
        (
            "order-tie",
            "INS-1",
            "Equal l_i go by node number.",
            Insertion(road(-5, 5, -6, 6, windows=clash)),
        ),
        (
            "given-order",
            "INS-2",
            "The caller's order replaces the default.",
            Insertion(road(-5, 5, -6, 6, windows=clash), (2, 1)),
        ),
        (
            "fleet-ignored",
            "INS-5",
            "Two trips are built for one vehicle.",
            Insertion(road(-5, 5, -6, 6, windows=clash, vehicles=1)),
        ),
        (
            "skip-and-go-on",
            "INS-5",
            "Request 2 is skipped, and request 3 still joins the first trip.",
            Insertion(road(-5, 5, -7, -6, 6, -8, windows=clash)),
        ),
        (
            "capacity-kept",
            "INS-3",
            "With one seat, the rides cannot overlap.",
            Insertion(road(1, 2, 4, 3, capacity=1)),
        ),
        (
            "earlier-passenger",
            "INS-3",
            "The shortest insertion would break the ride limit of passenger 1.",
            Insertion(road(1, 2, 4, 3, service=1, max_ride=(3, 99))),
        ),
        (
            "feasible-only-when-delayed",
            "INS-3 EVAL-3",
            "The ride is too long in the earliest timetable, and fine after the delay.",
            Insertion(road(1, 3, windows={2: (50, 60)}, max_ride=(5,))),
        ),
        (
            "unplaced",
            "INS-6",
            "Request 1 fits in no trip.",
            Insertion(road(1, 2, 4, 3, max_ride=(1, 99))),
        ),
        (
            "feasible-only-in-company",
            "INS-6 PROB-2",
            "Request 2 is infeasible alone, but a detour is quicker than the direct road.",
            Insertion(network(*map(tuple, shortcut), max_ride=(9, 9))),
        ),
    ]:
        yield _case(name, rules, about, request)
