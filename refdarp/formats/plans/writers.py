"""Writes a solution as JSON, as `.res`, as VRPLIB's `.sol`, or as a manifest in CSV."""

import csv
import io
from collections.abc import Callable, Iterator
from pathlib import Path

from refdarp.fleet.problem import FleetInstance, Problem, as_fleet
from refdarp.formats.files import check_writable, naming, write_atomically
from refdarp.formats.json_text import format_json
from refdarp.formats.plans.names import as_cell
from refdarp.formats.results import solution_json
from refdarp.model.notation import notation_of
from refdarp.model.notation.conventions import conventions_of
from refdarp.model.solution import Solution
from refdarp.paper.errors import InputError
from refdarp.paper.evaluation import Evaluation
from refdarp.paper.problem import DEPOT, Node

_MOST_EMPTY_ROUTES = 1000
_IDLE = "1 D: 0 Q: 0 W: 0 T: 0  0 (b:0; t:0; q:0) 0 (w:0 a:0; t:0; q:0)\n\n"  # if there is no trip
_TIMES = ("earliest", "latest", "arrival", "wait", "begin", "departure", "ride")


def write_solution(instance: Problem, solution: Solution, path: str | Path) -> None:
    """Write a solution to a file that `read_plan` can read. `spec/plans.md` has the formats.

    The file is written whole or not at all.

    Parameters
    ----------
    instance
        The instance that was solved.
    solution
        The result of `solve`.
    path
        The extension chooses the format: `.json`, Cordeau and Laporte's `.res`, VRPLIB's `.sol`,
        or `.csv` for a manifest with one row for each stop.

    Raises
    ------
    InputError
        If the extension is none of these, or if the file cannot be written.
    """
    check_solution_path(path)
    write_atomically(path, _WRITERS[Path(path).suffix.lower()](instance, solution))


def check_solution_path(path: str | Path) -> None:
    """Raise `InputError` now, and not after a long search, if `write_solution` would."""
    with naming(path):
        if Path(path).suffix.lower() not in _WRITERS:
            raise InputError("bad-extension", f"the name must end in one of {', '.join(_WRITERS)}")
    check_writable(path)


def _digits(problem: Problem | None) -> tuple[int, int]:
    """Return the decimals of a time and of a cost."""
    return (notation_of(problem).digits, notation_of(problem).cost_digits) if problem else (2, 2)


def write_vrplib(problem: Problem | None, solution: Solution) -> str:
    """Route k is vehicle k's. An idle vehicle gets an empty route, to keep the positions."""
    trips = {vehicle: trip.nodes for vehicle, trip in solution.by_vehicle.items()}
    if (last := max(trips, default=1)) - len(trips) <= _MOST_EMPTY_ROUTES:
        trips = dict.fromkeys(range(1, last + 1), ()) | trips
    lines = [" ".join([f"Route #{k}:", *map(str, trips[k])]) for k in sorted(trips)]
    lines.append(f"Cost {solution.cost:.{_digits(problem)[1]}f}")
    if solution.unserved:
        lines.append(f"Unserved: {' '.join(map(str, solution.unserved))}")
    return "\n".join(lines) + "\n"


def write_res(problem: Problem | None, solution: Solution) -> str:
    z, stops = solution.criteria, sum(len(trip.nodes) for trip in solution.trips) or 1
    d, cost_digits = _digits(problem)
    clock = notation_of(problem).clock if problem else None
    routes = "".join(
        f"{vehicle} {_res_route(trip, d, clock.origin if clock else 0)}\n\n"
        for vehicle, trip in solution.by_vehicle.items()
    )
    return (
        f"{solution.cost:.{cost_digits}f}\n{routes or _IDLE}"
        f"Total duration: {z.TD:z10.{d}f}\n"
        f"Total waiting time: {z.TWT:z10.{d}f}; average: {z.TWT / stops:z10.{d}f}\n"
        f"Total transit time: {z.TRT:z10.{d}f}; average: {2 * z.TRT / stops:z10.{d}f}\n"
    )


def _res_route(trip: Evaluation, d: int, origin: int) -> str:
    t, z, stops = trip.timetable, trip.criteria, len(trip.nodes)
    visits = (
        f"{node} (w:{W:z.{d}f} a:{origin + B:z.{d}f}; t:{R:z.{d}f}; q:{load:.2f})"
        for node, W, B, R, load in list(zip(t.node, t.W, t.B, t.R, t.load, strict=True))[1:]
    )
    return (
        f"D: {z.TD:z9.{d}f} Q: {max(t.load):9.2f} W: {z.TWT / stops:z10.{d}f} "
        f"T: {2 * z.TRT / stops:z9.{d}f}  0 (b:{origin + t.B[0]:z.{d}f}; t:0.00; q:0.00) "
        + " ".join(visits)
    )


def write_manifest(instance: Problem, solution: Solution) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(_Timetable(instance, solution).rows())
    return "\ufeff" + text.getvalue()  # without the mark, Excel garbles names


_WRITERS: dict[str, Callable[[Problem, Solution], str]] = {
    ".json": lambda problem, solution: format_json(solution_json(problem, solution)) + "\n",
    ".res": write_res,
    ".sol": write_vrplib,
    ".csv": write_manifest,
}


class _Timetable:
    """A row for each stop. With clock times, a driver can use it."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.fleet, self.solution = as_fleet(problem), solution
        self.notation, self.mixed = notation_of(problem), isinstance(problem, FleetInstance)
        self.digits = self.notation.digits + (0 if self.notation.clock else 4)
        self.moment = self._form_of_moments()
        self.booking_ids = conventions_of(problem).request_ids

    def _form_of_moments(self) -> Callable[[float], str]:
        """Return the notation's form, or plain numbers if a time is too late for any clock."""
        ends = (trip.timetable.B[-1] for trip in self.solution.trips)
        clock = self.notation.clock
        if clock and clock.form != "unix" and not all(":" in clock.show(end) for end in ends):
            return self.notation.duration
        return lambda time: self.notation.moment(time, self.digits)

    def rows(self) -> Iterator[list[object]]:
        is_wanted = {
            "vehicle_type": self.mixed and any(t.name for t in self.fleet.types),
            "booking": bool(self.booking_ids),
            "place": self.notation.has_place_names,
            "needs": self.mixed,
        }
        columns = "vehicle", "vehicle_type", "node", "stop", "request", "booking", "place", "needs"
        header = [each for each in (*columns, *_TIMES, "load") if is_wanted.get(each, True)]
        stops = [
            self._stop(vehicle, trip, k)
            for vehicle, trip in self.solution.by_vehicle.items()
            for k in range(len(trip.nodes) + 2)
        ]
        yield list(header)
        for stop in stops or [{"vehicle": 1, "node": DEPOT, "stop": "depot"}]:
            yield [stop.get(column, "") for column in header]

    def _stop(self, vehicle: int, trip: Evaluation, k: int) -> dict[str, object]:
        t, fleet, node = trip.timetable, self.fleet, trip.timetable.node[k]
        row: dict[str, object] = {
            "vehicle": vehicle,
            "node": node,
            "stop": "depot",
            "arrival": self.moment(t.A[k]),
            "wait": self.notation.duration(t.W[k], self.digits),
            "begin": self.moment(t.B[k]),
            "departure": self.moment(t.D[k]),
            "ride": self.notation.duration(t.R[k], self.digits),
            "load": t.load[k],
        }
        if node != DEPOT:
            row |= self._request(node)
            row |= self._place(fleet.place[node], (fleet.earliest[node], fleet.latest[node]))
        if vehicle <= fleet.vehicles or not self.mixed:  # an infeasible plan may need more
            own = fleet.type_of(min(vehicle, fleet.vehicles))
            row["vehicle_type"] = as_cell(own.name)
            if node == DEPOT:
                row |= self._place(*((own.end, own.return_window) if k else (own.start, own.shift)))
        return row

    def _request(self, node: Node) -> dict[str, object]:
        fleet, request = self.fleet, (node - 1) % self.fleet.n + 1
        amounts = zip(fleet.loads[request - 1], fleet.resources, strict=True)
        return {
            "stop": "pickup" if fleet.is_pickup(node) else "delivery",
            "request": as_cell(fleet.request_names[request - 1])
            if fleet.request_names
            else request,
            "booking": as_cell(self.booking_ids[request - 1]) if self.booking_ids else "",
            "needs": as_cell(", ".join(f"{amount} {what}" for amount, what in amounts if amount)),
        }

    def _place(self, place: int, window: tuple[float, float]) -> dict[str, object]:
        return {
            "place": as_cell(self.notation.place_name(place)),
            "earliest": self.moment(window[0]),
            "latest": self.moment(window[1]),
        }
