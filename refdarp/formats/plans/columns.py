"""What the headings of a manifest mean."""

import re
from collections.abc import Sequence

_PEOPLE = "rider, passenger, customer, client, patient, member, pax, student, pupil, guest"
_PERSON = ", ".join(f"{who}, {who} name, {who} full name" for who in _PEOPLE.split(", "))
_ID = ", ".join(
    f"{what} {number}"
    for what in ("request", "booking", "trip", "ride", "reservation", "confirmation")
    for number in ("id", "number", "no", "ref", "reference")
)
_VEHICLES = "vehicle, veh, van, bus, car, cab, taxi, coach, shuttle, route, tour, run, driver, unit"
_VEHICLE = ", ".join(
    f"{what} {label}".strip()
    for what in _VEHICLES.split(", ")
    for label in ("", "id", "number", "no", "nr", "num", "name", "code")
)

# For each role, the headings that fill it, the surest first. Capitals are the columns of `Route`.
_HEADINGS = {
    "vehicle": "vehicle, vehicle id, vehicle number, vehicle no, vehicle name, veh, van, bus, car, "
    f"route, route id, route number, tour, run, driver, trip, {_VEHICLE}",
    "node": "node, node id, node number, node no, stop id",
    "request": f"request, request name, request id, name, booking, booking id, {_PERSON}, "
    f"full name, {_ID}, reference, ref, last name, surname, first name",
    "kind": "stop type, type, kind, action, activity, event, stop, activity type, event type, "
    "pu do, p d, pickup dropoff, pickup drop off, pick up drop off, pickup or drop off, pick drop",
    "sequence": "sequence, stop sequence, seq, stop order",
    "A": "arrival, arrival time, arrive, arrives, arrive time, arr, eta",
    "W": "wait, waiting, wait time, waiting time",
    "B": "begin, begin time, beginning, beginning of service, begin service, service begin, "
    "start of service, service start, service start time, start service, start, start time, "
    "scheduled time, scheduled, planned time, planned, time, stop time, "
    "pickup dropoff time, pickup drop off time, pu do time",
    "D": "departure, departure time, depart, departs, depart time, leave, leaves, dep, etd, "
    "end of service, service end, service end time, end time, end, finish",
    "R": "ride, ride time, riding time",
    "load": "load, load after, aboard, on board, onboard, occupancy",
}
_SYNONYMS = {role: headings.split(", ") for role, headings in _HEADINGS.items()}
_STAND_INS = ("stop", "id")  # for `node`, if nothing else tells the stops
_NAME_OF_A_PERSON = re.compile(
    r"(?!.*\b(?:vehicle|van|bus|driver|route|run|stop|place|location|street|type)\b).*\bname\b.*"
)
_PLANNED = re.compile("^(?:planned|scheduled|sched|estimated|est|expected|assigned) ")
STOP_WORDS = re.compile(
    "|".join({x.split()[0] for x in (*_SYNONYMS["request"], "node", *_STAND_INS)}), re.I
)
"""A line with none of these words is no header of a manifest."""

GAPS = {"", "-", "–", "—", "n/a", "na", "none", "null"}
"""What people write in a cell that has no value."""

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

    >>> from refdarp.formats.plans.columns import plain
    >>> plain("Arrival_Time (min)"), plain("vehicleId"), plain("# node")
    ('arrival time', 'vehicle id', 'node')
    """
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*|['\u2019]s\b", "", heading[:200]))
    return " ".join(re.findall(r"[^\W_]+", words)).lower()


def is_own(role: str, heading: str) -> bool:
    """Return whether a heading is the one that refdarp writes."""
    return heading.lower() == _SYNONYMS[role][0]


def columns_for(role: str, headings: Sequence[str]) -> list[int]:
    """Return all the columns that may fill a role, the surest first."""
    words = [plain(heading) for heading in headings]
    spellings = words, [_PLANNED.sub("", word) for word in words]
    own = [k for k, heading in enumerate(headings) if is_own(role, heading) or heading == role]
    others = [each.index(word) for each in spellings for word in _SYNONYMS[role] if word in each]
    if role == "request":  # such as `Name of pupil`
        others += [k for k, word in enumerate(words) if _NAME_OF_A_PERSON.fullmatch(word)]
    return list(dict.fromkeys(own + others))


def roles_of(headings: Sequence[str]) -> dict[str, int]:
    """Return the column that fills each role.

    >>> from refdarp.formats.plans.columns import roles_of
    >>> roles_of(["Bus", "note", "Stop", "Time", "Start"])
    {'vehicle': 0, 'B': 4, 'node': 2}
    """
    roles = {role: found[0] for role in _SYNONYMS if (found := columns_for(role, headings))}
    if "node" not in roles and "request" not in roles:
        words = [plain(heading) for heading in headings]
        for column in [words.index(word) for word in _STAND_INS if word in words][:1]:
            roles = {role: k for role, k in roles.items() if k != column} | {"node": column}
    return roles
