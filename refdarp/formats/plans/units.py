"""The unit of time of a solver that counts in whole numbers, such as seconds for our minutes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, time
from itertools import pairwise

from refdarp.checker.trips import seen_by
from refdarp.formats.plans.reader import Reader
from refdarp.model.plan import UNSTATED, Claim, Plan, Route
from refdarp.paper.errors import InputError
from refdarp.paper.problem import DEPOT, Node

_SCALES = (1, 10, 60, 100, 600, 1000, 1440, 3600, 6000, 10_000, 60_000, 86_400, 10**5, 10**6)
_TIMESTAMPS = 10**9  # from September 2001 on


def in_our_unit(
    plan: Plan,
    reader: Reader,
    arrivals: Sequence[Sequence[Claim]] = (),
    stays: Mapping[Node, float] = {},
) -> Plan:
    """Rescale the columns A and B and the setup by the factor that most legs show, and say so.

    A leg shows the factor if the time from one stop to the next, without a wait, is that many
    times ours. `arrivals`, by route, exclude the waits. `stays` gives the solver's setup plus
    service for each stop that has a setup.
    """
    legs = [
        leg
        for k, route in enumerate(plan.routes)
        for leg in _legs(reader, route, k + 1, arrivals[k] if arrivals else route.B or (), stays)
    ]
    votes = {
        scale: sum(abs(stated - scale * ours) <= 2 + scale * ours / 100 for stated, ours in legs)
        for scale in _SCALES
    }
    scale = max(_SCALES, key=votes.__getitem__)
    if votes[scale] < 2:
        scale = 1
    if scale > 1:
        reader.note(
            f"The plan's times were divided by {scale}, to match the instance's travel times."
        )

    def converted(column: tuple[Claim, ...] | None) -> tuple[Claim, ...] | None:
        return column and tuple(_converted(claim, scale, reader) for claim in column)

    def setup(route: Route) -> tuple[float, ...] | None:
        """Leave out the part of the setup that the instance's service time already covers."""
        if not route.setup or not reader.problem:
            return None
        service = reader.problem.service
        return tuple(
            max(0.0, min(time / scale, stays[stop] / scale - service[stop])) if time else 0.0
            for stop, time in zip(route.stops, route.setup, strict=True)
        )

    routes = (replace(r, A=converted(r.A), B=converted(r.B), setup=setup(r)) for r in plan.routes)
    return replace(plan, routes=tuple(routes))


def _legs(
    reader: Reader,
    route: Route,
    number: int,
    arrivals: Sequence[Claim],
    stays: Mapping[Node, float],
) -> Iterator[tuple[float, float]]:
    """Yield each leg's stated and true length, with the service before it if not in `stays`."""
    problem, begins = reader.problem, route.B or route.A
    if problem and begins and arrivals and all(1 <= node <= 2 * reader.n for node in route.stops):
        seen = seen_by(problem, max(1, min(route.vehicle or number, problem.vehicles)))
        for k, (i, j) in enumerate(pairwise([DEPOT, *route.stops, DEPOT])):
            ours = seen.time(i, j) + (0 if i in stays else seen.service[i])
            if ours > 0 and UNSTATED not in (begins[k], arrivals[k + 1]):
                yield arrivals[k + 1].value - begins[k].value - stays.get(i, 0), ours


def _converted(claim: Claim, scale: int, reader: Reader) -> Claim:
    if not claim.is_stated:
        return claim
    clock, origin = reader.clock, 0.0
    if clock and clock.form != "unix" and claim.value > _TIMESTAMPS and scale <= 60:
        if clock.day is None:
            message = (
                "the plan's times are unix timestamps, and the instance's have no date. Give the "
                "instance dates with their time zone, or the solver seconds after midnight"
            )
            raise InputError("mixed-times", message)
        scale = 60
        origin = datetime.combine(clock.day, time(), UTC).timestamp() - 60 * (clock.offset or 0)
        if clock.offset is None:
            reader.note("The plan's timestamps were read as if the instance's times were in UTC.")
    value = (claim.value - origin) / scale
    moment = reader.from_number(Claim(value, claim.rounding / scale))
    if claim.until is None:
        return moment
    return replace(moment, until=moment.value + (claim.until - claim.value) / scale)
