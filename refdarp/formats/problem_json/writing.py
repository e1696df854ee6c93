"""From the model to the JSON format, in the notation that the instance was read in."""

from collections.abc import Sequence
from typing import TypeAlias

from refdarp.fleet.problem import FleetInstance, Problem, VehicleType, as_fleet
from refdarp.formats.great_circles import great_circle_times
from refdarp.formats.json_text import format_json, whole_if_possible
from refdarp.model.notation.conventions import Conventions, conventions_of
from refdarp.model.places import ComputedRow, by_place, numbered
from refdarp.paper.problem import Instance, Matrix

_Members: TypeAlias = dict[str, object]


def format_instance_json(instance: Problem) -> str:
    return format_json(document_of(instance)) + "\n"


def document_of(problem: Problem) -> _Members:
    """Return the problem as plain dictionaries and lists, with defaults and factors worked out."""
    fleet, said = as_fleet(problem), conventions_of(problem)
    atlas = _Atlas(problem, said)
    one_limit = len(set(fleet.max_ride)) == 1

    def window(*bounds: float) -> list[object]:
        written = [said.clock.exactly(bound) if said.clock else bound for bound in bounds]
        return [each if isinstance(each, str) else whole_if_possible(each) for each in written]

    def stop(node: int) -> _Members:
        return _given(
            at=atlas.at(fleet.place[node]),
            window=window(fleet.earliest[node], fleet.latest[node]),
            service=whole_if_possible(fleet.service[node]) or None,
        )

    def load(request: int) -> object:
        amounts = fleet.loads[request - 1]
        if isinstance(problem, Instance):
            return None if amounts == (1,) else amounts[0]
        return {
            name: amount for name, amount in zip(fleet.resources, amounts, strict=True) if amount
        }

    def way_back(each: VehicleType) -> list[object] | None:
        return None if each.return_window == each.shift else window(*each.return_window)

    def vehicle_type(each: VehicleType) -> _Members:
        return _given(
            name=each.name or None,
            count=each.count,
            capacity=dict(zip(fleet.resources, each.capacity, strict=True)),
            start=atlas.at(each.start),
            end=None if each.end == each.start else atlas.at(each.end),
            shift=window(*each.shift),
            return_window=way_back(each),
            max_duration=whole_if_possible(each.max_duration),
        )

    if isinstance(problem, Instance):
        only = fleet.types[0]
        vehicles = _given(
            vehicles=problem.vehicles,
            capacity=problem.capacity,
            max_duration=whole_if_possible(problem.max_duration),
            depot=_given(at=atlas.at(0), window=window(*only.shift), return_window=way_back(only)),
        )
    else:
        upgrades: dict[str, list[str]] = {}
        for resource, better in fleet.upgrades:
            upgrades.setdefault(resource, []).append(better)
        vehicles = _given(
            vehicle_types=[*map(vehicle_type, fleet.types)], upgrades=upgrades or None
        )
    return _given(
        format="refdarp-instance",
        version=1,
        name=fleet.name,
        **vehicles,
        max_ride=whole_if_possible(fleet.max_ride[0]) if one_limit else None,
        requests=[
            _given(
                name=fleet.request_names[k - 1] if fleet.request_names else None,
                id=(said.request_ids[k - 1] or None) if said.request_ids else None,
                load=load(k),
                max_ride=None if one_limit else whole_if_possible(fleet.ride_limit(k)),
                pickup=stop(k),
                delivery=stop(k + fleet.n),
            )
            for k in fleet.requests
        ],
        **atlas.members(),
    )


def _given(**members: object) -> _Members:
    return {key: value for key, value in members.items() if value is not None}


class _Atlas:
    """How the places are written: as points, or as the rows of tables with a row a place."""

    def __init__(self, problem: Problem, said: Conventions) -> None:
        self._said = said
        points, names = problem.coordinates, said.place_names
        count = len(points or problem.time_matrix or ())
        labels = [
            (tuple(points[k]) if points else None, names[k] if names else "") for k in range(count)
        ]
        self._names = [name for _, name in labels]
        self._row: Sequence[int] = range(count)
        self._time, self._cost = problem.time_matrix, problem.cost_matrix
        self._points = points
        if isinstance(problem, Instance) and (self._time or self._cost):
            self._row, nodes, self._time, self._cost = by_place(self._time, self._cost, labels)
            self._points = points and tuple(points[node] for node in nodes)
        self._speed = said.speed_kmh if self._has_great_circles() else None
        self._tabled = bool(self._cost or (self._time and not self._speed)) or (
            isinstance(problem, FleetInstance) and not _numbered_as_read(problem, labels)
        )

    def _has_great_circles(self) -> bool:
        """Return whether the times are still those that the speed gives."""
        said = self._said
        if not (said.speed_kmh and self._points and self._time):
            return False
        if isinstance(self._time[0], ComputedRow):
            return True
        in_seconds = said.clock is not None and said.clock.form == "unix"
        fresh = great_circle_times(self._points, said.speed_kmh, in_seconds=in_seconds)
        return all(
            (stored == due or (stored == said.no_road_time and self._cost is not None))
            for rows in zip(self._time, fresh, strict=True)
            for stored, due in zip(*rows, strict=True)
        )

    def at(self, place: int) -> object:
        return self._names[place] or self._spot(self._row[place])

    def _spot(self, row: int) -> object:
        return row if self._tabled else self._point(row)

    def _point(self, row: int) -> object:
        assert self._points is not None
        x, y = map(whole_if_possible, self._points[row])
        return {"lat": y, "lon": x} if self._said.geographic else [x, y]

    def members(self) -> _Members:
        named = {
            name: self._spot(row) for name, row in zip(self._names, self._row, strict=True) if name
        }
        points = self._points if self._tabled else None
        return _given(
            speed_kmh=self._speed and whole_if_possible(self._speed),
            places=named or None,
            coordinates=points and [self._point(row) for row in range(len(points))],
            time_matrix=None if self._speed else self._table(self._time),
            cost_matrix=self._table(self._cost),
        )

    def _table(self, matrix: Matrix | None) -> list[list[float | None]] | None:
        if matrix is None:
            return None
        no_road = self._said.no_road_time
        return [
            [None if t == no_road else whole_if_possible(x) for x, t in zip(*rows, strict=True)]
            for rows in zip(matrix, self._time or matrix, strict=True)
        ]


def _numbered_as_read(fleet: FleetInstance, labels: Sequence[tuple[object, str]]) -> bool:
    """Return whether points, with no table, would be read back with the same numbers."""
    used = (*(end for each in fleet.types for end in (each.start, each.end)), *fleet.place[1:])
    places, distinct = numbered(labels[place] for place in used)
    return places == used and len(distinct) == len(labels)
