"""The tables of the worked example in spec/6-fleet.md hold what the code computes."""

import re
from pathlib import Path

from refdarp.fleet.insertion import insertion_heuristic, suited_requests
from refdarp.fleet.split import split

CHAPTER = (Path(__file__).parents[2] / "spec/6-fleet.md").read_text(encoding="utf-8")
TYPES, REQUESTS, TRIPS, ARCS, SPLITS = (
    [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
    for table in re.findall(r"(?:^\|.*\n)+", CHAPTER.split("## The worked example")[1], re.M)
)


def cells(*values):
    return [value if isinstance(value, str) else f"{value:g}" for value in values]


def shown(z):
    assert z.VRT == z.VTD == 0
    return z.TRT, z.TD, z.TWT, z.VTW, z.VC


def test_the_data(worked):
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


def test_the_heuristic(worked):
    built = insertion_heuristic(worked)
    trips = zip(built.types, built.trips, strict=True)
    assert [[each.name, " ".join(cells(*trip))] for each, trip in trips] == TRIPS


def test_the_arcs_and_the_splits(worked):
    result = split(worked, insertion_heuristic(worked).sequence)
    arcs = sorted(result.graph.edges(keys=True, data="weight"))
    assert [cells(i, j, worked.types[p].name, *shown(z)) for i, j, p, z in arcs] == ARCS
    assert [
        cells(
            " ".join(cells(*each.cuts)) or "none",
            ", ".join(used.name for used in each.types),
            ", ".join(cells(*label.vehicles_left)),
            *shown(each.criteria),
        )
        for each, label in zip(result.splits, result.graph.nodes[6]["labels"], strict=True)
    ] == SPLITS
