"""What the headings of a timetable mean."""

import re
from collections.abc import Sequence

# For each role, the headings that fill it, the surest first. Capitals are the columns of `Route`.
_HEADINGS = {
    "vehicle": "vehicle, vehicle id, vehicle number, vehicle no, vehicle name, veh, van, bus, car, "
    "route, route id, route number, tour, run, driver, trip",
    "node": "node, node id, node number, node no, stop id",
    "request": "request, request name, request id, name, booking, booking id, rider, passenger, "
    "customer, client",
    "kind": "stop type, type, kind, action, activity, event, stop",
    "sequence": "sequence, stop sequence, seq",
    "A": "arrival, arrival time, arrive, arrives, arrive time, arr, eta",
    "W": "wait, waiting, wait time, waiting time",
    "B": "begin, begin time, beginning, beginning of service, begin service, service begin, "
    "start of service, service start, service start time, start service, start, start time, "
    "scheduled time, scheduled, planned time, planned, time",
    "D": "departure, departure time, depart, departs, depart time, leave, leaves, dep, etd, "
    "end of service, service end, service end time, end time, end, finish",
    "R": "ride, ride time, riding time",
    "load": "load, load after, aboard, on board, onboard, occupancy",
}
_SYNONYMS = {role: headings.split(", ") for role, headings in _HEADINGS.items()}
_STAND_INS = ("stop", "id")  # for `node`, if nothing else tells the stops

CLAIMS = {
    "A": "the arrival",
    "W": "the wait",
    "B": "the start of service",
    "D": "the end of service",
    "R": "the ride time",
    "load": "the load",
}


def plain(heading: str) -> str:
    """Leave only the words of a heading.

    >>> plain("Arrival_Time (min)"), plain("vehicleId"), plain("# node")
    ('arrival time', 'vehicle id', 'node')
    """
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*", "", heading[:200]))
    return " ".join(re.findall(r"[^\W_]+", words)).lower()


def is_own(role: str, heading: str) -> bool:
    """Return whether a heading is the one that refdarp writes."""
    return heading.lower() == _SYNONYMS[role][0]


def roles_of(headings: Sequence[str]) -> dict[str, int]:
    """Return the column that fills each role.

    >>> roles_of(["Bus", "note", "Stop", "Time", "Start"])
    {'vehicle': 0, 'B': 4, 'node': 2}
    """
    words = [plain(heading) for heading in headings]
    roles = {}
    for role, synonyms in _SYNONYMS.items():
        found = [
            k for k, heading in enumerate(headings) if is_own(role, heading) or heading == role
        ]
        if found := found or [words.index(word) for word in synonyms if word in words]:
            roles[role] = found[0]
    if "node" not in roles and "request" not in roles:
        for column in [words.index(word) for word in _STAND_INS if word in words][:1]:
            roles = {role: k for role, k in roles.items() if k != column} | {"node": column}
    return roles
