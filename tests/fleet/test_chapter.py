"""The tables of the worked example in spec/6-fleet.md describe the instance that it runs."""

import re
from dataclasses import replace
from pathlib import Path

from refdarp.examples import ambulance_and_cars
from refdarp.fleet.insertion import suited_requests

CHAPTER = (Path(__file__).parents[2] / "spec/6-fleet.md").read_text(encoding="utf-8")
TYPES, REQUESTS = (
    [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
    for table in re.findall(r"(?:^\|.*\n)+", CHAPTER.split("## The worked example")[1], re.M)
)


def cells(*values):
    return [value if isinstance(value, str) else f"{value:g}" for value in values]


def test_the_data(worked):
    assert replace(ambulance_and_cars, name=worked.name) == worked
    x = [point[0] for point in worked.coordinates]
    assert [
        cells(t.name, t.count, *t.capacity, x[t.start], x[t.end], "{:g} to {:g}".format(*t.shift))
        for t in worked.types
    ] == TYPES
    assert [
        cells(
            i,
            *worked.loads[i - 1],
            x[worked.place[i]],
            x[worked.place[i + worked.n]],
            f"{worked.earliest[i]:g} to {worked.latest[i]:g}",
            *(t.name for t in worked.types if i in suited_requests(worked, t, "standard")),
        )
        for i in worked.requests
    ] == REQUESTS
