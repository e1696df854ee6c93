"""The clauses of chapters 1 and 2.1 that no named case holds to."""

from collections.abc import Iterator

from refdarp.fill.drafts import IN_TURN, SHARED, Draft, drafts_of, wherever_judged
from refdarp.harness.generators.small_instances import legs, road
from refdarp.harness.protocol.messages import Evaluate

_AT_ONCE = {0: (0, 0)}  # the departure cannot be delayed


def edges() -> Iterator[Draft]:
    return drafts_of(_data, _delays, _violations, _paper)


def _data() -> Iterator[Draft]:
    loops = legs(1, {(0, 0): 7, (1, 1): 8, (2, 2): 9}, max_duration=3)
    yield from wherever_judged("diagonal-unused", "PROB-2", "No leg is a loop.", loops)
    free = road(5, 9, time_matrix=legs(1, {(1, 2): 0}).time_matrix, max_ride=(0,))
    yield from wherever_judged("leg-of-zero", "PROB-2", "A 0 in a matrix is a time.", free)
    early = dict.fromkeys(range(3), (-90, -80))
    past = road(1, 3, windows=early, return_window=(-90, -80))
    yield from wherever_judged("all-before-zero", "PROB-3", "Every time is negative.", past)
    for name, instance in [
        ("deadline", road(1, 3, windows={2: (0, 0)})),
        ("return-deadline", road(1, 3, return_window=(0, 0))),
        ("ride-limit", road(1, 3, max_ride=(0,))),
        ("duration-limit", road(1, 3, max_duration=0)),
    ]:
        about = "A limit of 0 is valid, and is a limit."
        yield from wherever_judged(f"{name}-of-zero", "PROB-3 EVAL-7", about, instance)
    for name, about, instance in [
        (
            "after-the-depot-closes",
            "The depot's own window bounds neither the stops nor the return.",
            road(1, 3, windows={0: (0, 2), 1: (10, 20)}),
        ),
        (
            "before-the-return-opens",
            "The return window does not bound the departure.",
            road(1, 3, windows={1: (0, 1)}, return_window=(50, 60)),
        ),
    ]:
        yield from wherever_judged(name, "PROB-1", about, instance)
    about = "The two windows of the depot are not held against each other."
    instance = road(1, 3, windows={0: (20, 30)}, return_window=(0, 10))
    yield Draft("return-closes-before-departure", "PROB-3", about, Evaluate(instance, (1, 2)))
    about = "A request that cannot be served is valid."
    instance = road(1, 3, windows={1: (20, 30), 2: (0, 10)})
    yield Draft("delivery-closes-before-pickup", "PROB-3", about, Evaluate(instance, (1, 2)))
    about = "Minus zero is not below 0."
    yield Draft("minus-zero", "PROB-3", about, Evaluate(road(1, 3, service=-0.0), (1, 2)))
    about = "A 0 in the cost matrix is a cost, and its diagonal is unused."
    instance = road(1, 3, cost_matrix=((7, 0, 5), (5, 8, 0), (0, 5, 9)))
    yield Draft("cost-of-zero", "PROB-7", about, Evaluate(instance, (1, 2)))
    slow = dict.fromkeys([(0, 2), (1, 3), (2, 4), (3, 0)], 50)
    soon = dict.fromkeys(range(5), (0, 9))
    yield Draft(
        "windows-not-tightened",
        "EVAL-1",
        "The direct legs would break every limit, but the trip takes none of them.",
        Evaluate(legs(2, slow, windows=soon, max_ride=(9, 9), return_window=(0, 9)), SHARED),
    )


def _delays() -> Iterator[Draft]:
    late_end = {4: (50, 60)}
    about = "A wait for the return window is reason to delay a pickup."
    instance = road(1, 3, windows=_AT_ONCE, return_window=(30, 40))
    yield Draft("pickup-waits-for-the-return", "EVAL-4", about, Evaluate(instance, (1, 2)))
    about = "The wait at position j is no part of F_j."
    instance = road(1, 3, windows={**_AT_ONCE, 1: (10, 12), 2: (50, 60)})
    yield Draft("own-wait-is-no-slack", "EVAL-2", about, Evaluate(instance, (1, 2)))
    about = "A pickup is delayed by the waits after it, not by its own."
    instance = road(1, 3, windows={**_AT_ONCE, 1: (10, 99), 2: (15, 99)})
    yield Draft("own-wait-is-not-saved", "EVAL-4", about, Evaluate(instance, (1, 2)))
    about = "Stop 1 is late and has no slack. Pickup 2 is delayed all the same."
    instance = road(1, 2, 3, 4, windows={1: (0, 0), **late_end})
    yield Draft("delayed-though-late", "EVAL-4", about, Evaluate(instance, IN_TURN))
    about = "A trip with too many aboard is delayed like any other."
    instance = road(1, 2, 3, 4, windows={0: (0, 5), **late_end}, capacity=1)
    yield Draft("delayed-though-overloaded", "EVAL-3 EVAL-4", about, Evaluate(instance, SHARED))
    about = "Pickup 2 is delayed first, which shortens the ride that limits the next delay."
    instance = road(2, 1, 4, 3, windows={**_AT_ONCE, 2: (0, 9), 3: (50, 60)}, max_ride=(99, 6))
    yield Draft("delayed-in-trip-order", "EVAL-4", about, Evaluate(instance, (2, 1, 4, 3)))
    about = "A ride that is too long already gives a margin of 0, not less."
    instance = road(1, 2, 3, 4, windows={1: (0, 1), **late_end}, max_ride=(1, 99))
    yield Draft("long-ride-blocks-delay", "EVAL-2", about, Evaluate(instance, SHARED))
    about = "The wait before a delivery is slack, even if that ride is too long."
    instance = road(1, 2, 3, 4, windows={1: (0, 1), 3: (20, 99), **late_end}, max_ride=(5, 99))
    yield Draft("wait-shields-a-long-ride", "EVAL-2", about, Evaluate(instance, SHARED))
    about = "The wait before a late stop is slack."
    instance = road(1, 2, 3, 4, windows={2: (20, 99), 3: (0, 10), **late_end})
    yield Draft("wait-shields-a-late-stop", "EVAL-2", about, Evaluate(instance, SHARED))
    about = "At the delivery of someone aboard, the window counts as well as the ride."
    instance = road(1, 2, 3, 4, windows={1: (0, 1), 3: (0, 6), **late_end}, max_ride=(20, 99))
    yield Draft("window-tighter-than-ride", "EVAL-2", about, Evaluate(instance, SHARED))
    about = "A trip that is too long does not hold back a delay."
    instance = road(1, 3, windows={0: (0, 5), 2: (50, 60)}, max_duration=10)
    yield Draft("duration-is-no-margin", "EVAL-2", about, Evaluate(instance, (1, 2)))


def _violations() -> Iterator[Draft]:
    for name, about, trip, instance in [
        (
            "lateness-adds-up",
            "Each late stop counts, and the lateness runs on.",
            SHARED,
            road(1, 2, 3, 4, windows={1: (0, 0.5), 3: (0, 1)}, return_window=(0, 4)),
        ),
        ("long-rides-add-up", "Each ride counts.", SHARED, road(1, 2, 3, 4, max_ride=(1, 0.5))),
        (
            "two-peaks",
            "Of two overloads, only the higher counts.",
            IN_TURN,
            road(1, 2, 3, 4, groups=(5, 3), capacity=1),
        ),
        (
            "absent-request",
            "The limits of a request outside the trip play no part.",
            (2, 4),
            road(1, 2, 3, 4, groups=(5, 1), capacity=1, max_ride=(0, 9), windows={1: (-9, -9)}),
        ),
    ]:
        yield Draft(name, "EVAL-7", about, Evaluate(instance, trip))


def _paper() -> Iterator[Draft]:
    any_time = (-99, 99)
    for name, about, instance in [
        (
            "paper-mends-a-late-pickup",
            "Leaving before e_0 makes the trip feasible.",
            road(5, 7, windows={1: (0, 2)}),
        ),
        (
            "paper-mends-a-late-delivery",
            "The pickup is served before the depot opens, and before 0.",
            road(5, 7, windows={1: any_time, 2: (-9, -8)}),
        ),
        (
            "paper-returns-late",
            "The return is late however early the trip leaves, and that is feasible.",
            road(1, 3, windows={1: (1, 5)}, return_window=(0, 4)),
        ),
        (
            "paper-early-start-is-too-long",
            "A late return moves the departure, and the wait that this adds breaks T.",
            road(1, 3, windows={1: (1, 5)}, return_window=(0, 4), max_duration=7),
        ),
    ]:
        yield from wherever_judged(name, "EVAL-9", about, instance, "paper")
    for name, about, instance in [
        (
            "paper-back-before-opening",
            "The vehicle is back before e_0, and does not wait for it.",
            road(1, 3, windows={0: (50, 60), 1: (0, 2)}),
        ),
        (
            "paper-wait-offsets-lateness",
            "F_0 is a wait of 2 plus a margin of -5.",
            road(1, 7, windows={1: (3, 9), 2: (0, 4)}),
        ),
        (
            "paper-pickup-slack-not-negative",
            "Only F_0 may be negative: the pickup stays in its window.",
            road(1, 7, windows={1: (1, 9), 2: (0, 4)}, return_window=(50, 60)),
        ),
        (
            "paper-still-delays",
            "With nothing late, the departure is delayed up to l_0.",
            road(1, 3, windows={0: (0, 5), 2: (50, 60)}),
        ),
    ]:
        yield Draft(name, "EVAL-9", about, Evaluate(instance, (1, 2), "paper"))
