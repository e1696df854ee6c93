"""The tables of the worked example in spec/ hold what the code computes."""

from pathlib import Path

from refdarp.experiments.benchmarks import example
from refdarp.paper.evaluation import _Schedule, evaluate
from refdarp.paper.insertion import best_insertion, insertion_heuristic, request_order
from refdarp.paper.load import load_profile
from refdarp.paper.split import split

INSTANCE = example()
SEQUENCE = insertion_heuristic(INSTANCE).sequence


def table(chapter):
    text = (Path(__file__).parent.parent / "spec" / chapter).read_text(encoding="utf-8")
    lines = text.split("## The worked example")[1].splitlines()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line[:1] == "|"]
    return rows[2:]


def cells(*values):
    return [f"{value:z.2f}" if isinstance(value, float) else str(value) for value in values]


def test_evaluation_steps():
    trip = SEQUENCE[:6]
    schedule = _Schedule(INSTANCE, trip)
    schedule.begin_at(0, 0)
    rows = [cells("earliest", "", "", *schedule.B)]
    for j, name in (0, "depot"), (1, "pickup 3"), (2, "pickup 4"), (5, "pickup 5"):
        slack, waiting = schedule.forward_slack(j), schedule.waiting_after(j)
        schedule.begin_at(j, schedule.B[j] + min(slack, waiting))
        rows.append(cells(name, slack, waiting, *schedule.B))
    assert table("2.1-evaluation.md") == rows
    assert tuple(schedule.B) == evaluate(INSTANCE, trip).timetable.B


def test_load():
    rows = [cells("λ", *SEQUENCE), cells("f", *load_profile(INSTANCE, SEQUENCE))]
    assert table("2.2-load.md") == rows


def test_arcs():
    arcs = sorted(split(INSTANCE, SEQUENCE).graph.edges(data="weight"))
    assert table("2.3-split.md") == [cells(i, j, *z[:4]) for i, j, z in arcs]
    assert not any(any(z[4:]) for _, _, z in arcs)


def test_first_pass():
    trip, rows = (), []
    for request in request_order(INSTANCE):
        if longer := best_insertion(INSTANCE, trip, request, "standard"):
            trip = longer
            duration = evaluate(INSTANCE, trip).criteria.TD
            rows.append(cells(request, " ".join(map(str, trip)), duration))
        else:
            rows.append(cells(request, "skipped", ""))
    assert table("3-insertion.md") == rows
