"""Routes that show one limit each. Their ids are permanent.

All are in the classic model unless they are about leaving it, so that every adapter is asked.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from refdarp.harness.generators.small_instances import road
from refdarp.harness.protocol.cases import Case, make_case
from refdarp.harness.protocol.messages import Feasible, WireInstance
from refdarp.harness.protocol.restrictions import DAY

_ALONE, _SHARED, _IN_TURN, _NESTED = (1, 2), (1, 2, 3, 4), (1, 3, 2, 4), (1, 2, 4, 3)
_HAIR = 1e-12
_WINDOW, _RIDE = "PROB-6 EVAL-1", "PROB-6 EVAL-5"


def limit_cases() -> Iterator[Case]:
    for group in _windows, _rides, _trips, _seats, _noise, _beyond_classic:
        for name, rules, about, instance, trip in group():
            route = Feasible(instance, trip)
            yield make_case(f"feasible/limits/{name}", about, rules.split(), route)


_Rows = list[tuple[str, str, str, WireInstance, tuple[int, ...]]]


def _day(
    *places: float,
    windows: Mapping[int, tuple[float, float]] | None = None,
    closes: float = DAY,
    ride: float = 90,
    **changes: Any,
) -> WireInstance:
    """Like `road`, with the classic files' day and limits."""
    n = len(places) // 2
    every = {node: (0, DAY if node else closes) for node in range(2 * n + 1)} | dict(windows or {})
    usual: dict[str, Any] = {
        "vehicles": 1,
        "capacity": 6,
        "max_ride": (ride,) * n,
        "max_duration": 480,
        "return_window": every[0],
    }
    return road(*places, windows=every, **(usual | changes))


def _windows() -> _Rows:
    def due(latest: float, **more: Any) -> WireInstance:
        return _day(10, 30, windows={1: (0, latest)}, **more)

    def early_pickup(latest: float) -> WireInstance:
        return _day(1, 2, 4, 3, windows={2: (10, latest), 3: (100, 130)}, ride=30)

    return [
        ("no-limit-binds", "EVAL-8", "Out and back, with time to spare.", due(60), _ALONE),
        ("window-met-exactly", _WINDOW, "A pickup begins as its window ends.", due(10), _ALONE),
        ("window-one-late", _WINDOW, "A pickup is 1 late.", due(9), _ALONE),
        (
            "delivery-one-late",
            _WINDOW,
            "A delivery is 1 late, for the service before it.",
            _day(1, 2, 3, 4, windows={3: (0, 22)}, service=10),
            _SHARED,
        ),
        (
            "service-outlasts-window",
            "EVAL-7",
            "A window bounds the start of service, not its end.",
            due(12, service=10),
            _ALONE,
        ),
        (
            "waiting-makes-late",
            _WINDOW,
            "The wait for one window makes the next stop late.",
            _day(1, 5, 2, 6, windows={3: (50, 70), 2: (30, 52)}),
            _IN_TURN,
        ),
        (
            "pickup-late-after-a-delay",
            "EVAL-2 EVAL-4",
            "Putting off a pickup would mend its ride, and make the next pickup late.",
            early_pickup(60),
            _NESTED,
        ),
        (
            "pickup-on-time-after-a-delay",
            "EVAL-2 EVAL-4",
            "Putting off a pickup mends its ride, and the next pickup is still on time.",
            early_pickup(75),
            _NESTED,
        ),
        (
            "delivery-late-after-a-delay",
            "EVAL-2 EVAL-4",
            "Putting off a pickup would mend its ride, and make a delivery late.",
            _day(1, 2, 4, 6, 3, 5, 7, 8, windows={5: (200, 230), 6: (60, 100)}, service=5),
            (1, 2, 6, 5),
        ),
    ]


def _rides() -> _Rows:
    return [
        ("ride-met-exactly", _RIDE, "A ride takes just the limit.", _day(1, 21, ride=20), _ALONE),
        ("ride-one-too-long", _RIDE, "A ride is 1 too long.", _day(1, 22, ride=20), _ALONE),
        (
            "long-ride-allowed",
            "PROB-1",
            "The limit is the instance's, here 150.",
            _day(1, 141, ride=150),
            _ALONE,
        ),
        (
            "ride-starts-after-boarding",
            _RIDE,
            "A ride starts when service at the pickup ends.",
            _day(1, 19, ride=20, service=10),
            _ALONE,
        ),
        (
            "ride-counts-other-stops",
            _RIDE,
            "Service at the stops on the way is part of a ride.",
            _day(1, 2, 4, 3, ride=22, service=10),
            _NESTED,
        ),
        (
            "ride-too-long-on-diagonals",
            "PROB-2",
            "Distances are not rounded: a ride of 20.0998 is over 20.",
            _day(0, 0, ride=20, coordinates=((0, 0), (1, 0), (21, 2))),
            _ALONE,
        ),
        (
            "ride-too-long-by-hundredths",
            "PROB-2",
            "Distances are not cut to two decimals: three legs of 10.009 are over 30.",
            _day(1, 11.009, 31.027, 21.018, ride=30),
            _NESTED,
        ),
        (
            "pickup-must-wait",
            "EVAL-4",
            "The second ride is short enough only if its pickup is put off.",
            _day(3, 1, 4, 2, windows={2: (10, 20), 3: (200, 230)}, ride=30),
            (2, 4, 1, 3),
        ),
        (
            "delay-stops-at-a-ride-limit",
            "EVAL-2",
            "A pickup can be put off only as far as the ride of someone aboard allows.",
            _day(2, 1, 4, 3, windows={2: (10, 20), 3: (70, 100)}, ride=30),
            (2, 1, 4, 3),
        ),
    ]


def _trips() -> _Rows:
    return [
        (
            "duration-met-exactly",
            "PROB-6 EVAL-6",
            "The trip takes just the limit.",
            _day(10, 30, service=5, max_duration=70),
            _ALONE,
        ),
        (
            "duration-one-too-long",
            "PROB-6 EVAL-6",
            "The trip is 1 too long, early in a long day.",
            _day(10, 30, service=5, max_duration=69),
            _ALONE,
        ),
        (
            "departure-must-wait",
            "EVAL-3",
            "The trip is short enough only if the vehicle leaves late.",
            _day(10, 30, windows={1: (600, 630)}, max_duration=100),
            _ALONE,
        ),
        (
            "duration-counts-waiting",
            "EVAL-6",
            "A wait that no delay can save is part of the trip.",
            _day(3, 1, 4, 2, windows={2: (10, 20), 3: (200, 230)}, max_duration=184),
            (2, 4, 1, 3),
        ),
        (
            "return-met-exactly",
            "PROB-6",
            "The vehicle is back as the depot closes.",
            _day(10, 30, closes=60),
            _ALONE,
        ),
        (
            "return-one-late",
            "PROB-6 EVAL-7",
            "Every stop is on time, and the return is 1 late.",
            _day(10, 30, closes=59),
            _ALONE,
        ),
    ]


def _seats() -> _Rows:
    one_seat = _day(1, 2, 3, 4, capacity=1)
    return [
        (
            "every-seat-taken",
            "LOAD-1",
            "Two ride in two seats.",
            _day(1, 2, 3, 4, capacity=2),
            _SHARED,
        ),
        ("one-passenger-too-many", "LOAD-1", "Two ride, and there is one seat.", one_seat, _SHARED),
        ("seat-used-twice", "LOAD-1", "Two ride in turn in one seat.", one_seat, _IN_TURN),
    ]


def _noise() -> _Rows:
    """A hair of 1e-12 is what a few additions leave on numbers of this size."""
    about = "The {} is passed by rounding noise alone, which breaks nothing."
    return [
        (f"{name}-met-but-for-noise", "PROB-6", about.format(what), instance, _ALONE)
        for name, what, instance in [
            ("window", "window", _day(10 + _HAIR, 30, windows={1: (0, 10)})),
            ("ride", "ride limit", _day(1, 21 + _HAIR, ride=20)),
            ("duration", "trip limit", _day(10, 30 + _HAIR, max_duration=60)),
            ("return", "depot's closing time", _day(10, 30 + _HAIR, closes=60)),
        ]
    ]


def _beyond_classic() -> _Rows:
    return [
        (
            "group-too-large",
            "LOAD-1",
            "One request is three passengers, and there are two seats.",
            _day(1, 2, groups=(3,), capacity=2),
            _ALONE,
        ),
        (
            "own-ride-limits",
            "PROB-1",
            "Each request has its own ride limit, and the second is broken.",
            _day(1, 2, 13, 14, max_ride=(90, 11)),
            _SHARED,
        ),
        (
            "huge-group",
            "LOAD-1",
            "A group of 65,537 is more than 16 bits can count, and there are two seats.",
            _day(1, 2, groups=(2**16 + 1,), capacity=2),
            _ALONE,
        ),
        (
            "direct-rides-delayed",
            "EVAL-4",
            "With request 1 aboard, each of twelve direct rides needs its pickup put off.",
            _day(
                *[1] * 26,
                windows={1: (0, 1)} | {13 + k: (20 * k, 20 * k + 5) for k in range(2, 14)},
                max_ride=(400, *[5] * 12),
            ),
            (1, *(node for k in range(2, 14) for node in (k, 13 + k)), 14),
        ),
        (
            "depot-opens-late",
            "EVAL-1",
            "The vehicle cannot leave before the depot opens.",
            _day(10, 30, windows={0: (100, DAY), 1: (0, 109)}),
            _ALONE,
        ),
        (
            "last-departure",
            "PROB-1 EVAL-2",
            "The vehicle must leave by 50, so the wait that follows makes the trip too long.",
            _day(10, 30, windows={1: (600, 630)}, closes=50, return_window=(0, DAY)),
            _ALONE,
        ),
        (
            "return-has-its-own-window",
            "PROB-1",
            "The return is held to its own window, which ends before the depot's.",
            _day(10, 30, return_window=(0, 59)),
            _ALONE,
        ),
        (
            "one-way-streets",
            "PROB-2",
            "t_ij is row i, column j, and the ride is uphill.",
            _day(0, 0, ride=20, coordinates=None, time_matrix=((0, 5, 25), (5, 0, 21), (5, 4, 0))),
            _ALONE,
        ),
    ]
