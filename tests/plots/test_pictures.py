import re
import runpy
from dataclasses import replace
from itertools import pairwise
from math import cos, radians
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from refdarp import fleet, generate, solve
from refdarp.checker.plan_check import check
from refdarp.examples import ambulance_and_cars
from refdarp.experiments.benchmarks import example
from refdarp.formats.instances import read_instance
from refdarp.formats.plans import parse_plan, read_plan
from refdarp.model.plan import Claim, Plan, Route
from refdarp.paper.split import split
from refdarp.plots import plot_graph, plot_load, plot_routes, plot_timetable, plot_tradeoff
from refdarp.plots.figures import draw, save
from tests.days import car_and_van, on_roads, one_van_too_few
from tests.formats.samples import TRIPS, named_example, refusal
from tests.oracles.days import day

ROOT = Path(__file__).parents[2]
PLAN = Plan.of(TRIPS)
LIST = [node for trip in TRIPS for node in trip]


@pytest.fixture
def ax():
    return Figure().subplots()


def points(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return [tuple(point) for point in line.get_xydata()]


def spans(ax, label):
    paths = (p for each in ax.collections if each.get_label() == label for p in each.get_paths())
    return [round(path.get_extents().width, 2) for path in paths]


def remarks(ax):
    return [tick.get_text() for margin in ax.child_axes for tick in margin.get_yticklabels()]


def svg_texts(path):
    return ["".join(each.itertext()) for each in ElementTree.parse(path).findall(".//{*}text")]


def test_routes_follow_the_plan_and_mark_who_is_left_out(ax):
    at = example().coordinates
    plot_routes(ax, example(), Plan.of([[], [3, 4, 8, 9], [5, 10, 1, 6]]))
    assert points(ax, "vehicle 2") == [at[node] for node in (0, 3, 4, 8, 9, 0)]
    assert points(ax, "not served") == [at[2], at[7]]


def test_a_feasible_timetable(ax):
    plot_timetable(ax, example(), PLAN)
    assert spans(ax, "trip") == [92.56, 117.13, 65.79] and spans(ax, "wait") == [41.66]
    assert spans(ax, "ride") == [28.09, 32.48, 9.6, 6.71, 22.85]
    assert spans(ax, "pickup window") == [33, 35, 31] and spans(ax, "violation") == []


def test_each_kind_of_violation_is_drawn_and_named(ax):
    tight = replace(example(), capacity=1, max_duration=200, max_ride=(20,) * 5)
    plot_timetable(ax, tight, Plan.of([LIST]))
    assert len(spans(ax, "violation")) == 6
    for words in "trip too long by 159.63", "2 aboard", "ride too long by 8.09", "late by 21.82":
        assert words in " ".join(remarks(ax))


def test_stated_times_are_the_ones_drawn(ax):
    plot_timetable(ax, example(), Plan((Route((3, 8), B=tuple(map(Claim, (0, 160, 165, 300)))),)))
    assert spans(ax, "trip") == [300]
    assert remarks(ax) == ["early by 6.00, served before arrival by 23.04"]


def test_rounded_times_are_no_violation(ax, data):
    instance = read_instance(data / "pr20")
    plot_timetable(ax, instance, read_plan(data / "pr20.res", instance))
    assert len(spans(ax, "ride")) == 144 and remarks(ax) == []


def test_load(ax):
    plot_load(ax, example(), LIST)
    assert [y for _, y in points(ax, "f(λ)")] == [0, 1, 2, 1, 0, 1, 0, 1, 0, 1, 0]
    assert [x for x, _ in points(ax, "delimiter")] == [4, 6, 8, 10]


def test_graph(ax):
    result = split(example(), LIST)
    plot_graph(ax, result, [4, 8])
    assert [len(patch.get_path()) // 4 for patch in ax.patches] == [7, 3, 3]
    assert "no arc from position 0 to 3" in refusal(plot_graph, ax, result, [3])


def test_tradeoff(ax):
    plot_tradeoff(ax, split(example(), LIST).splits, [4, 8])
    assert points(ax, "chosen") == [(pytest.approx(275.474, abs=1e-3), 0)]
    assert [len(points(ax, f"{k} vehicles")) for k in (2, 3)] == [2, 2]


def test_many_routes_get_a_map_each(data):
    instance = read_instance(data / "pr15")
    assert len(draw("routes", instance, read_plan(data / "pr15.res", instance)).axes) == 10


@pytest.mark.filterwarnings("error")
def test_names_stay_text_in_an_svg(tmp_path):
    instance = replace(named_example(), name="$a_$")
    save(draw("timetable", instance, PLAN), tmp_path / "a.svg")
    expected = {"Timetable of $a_$", "2: $x^$ <b>&", '4: "Zoë"\\n\\x1b[2J', "5: 李 (1; 2)"}
    assert expected <= set(svg_texts(tmp_path / "a.svg"))


def test_the_figures_in_the_manual_are_current_and_repeatable(tmp_path):
    main = runpy.run_path(str(ROOT / "tools" / "figures.py"))["main"]
    main(tmp_path / "first")
    save(draw("graph", example(), PLAN), tmp_path / "again.svg")
    assert (tmp_path / "again.svg").read_bytes() == (
        tmp_path / "first/figures/graph.svg"
    ).read_bytes()
    pictures = sorted((tmp_path / "first" / "figures").iterdir())
    assert len(pictures) == 7
    for path in pictures:
        # Positions and round ticks vary with matplotlib's version; words and results do not.
        new, old = (
            {text for text in svg_texts(each) if re.search(r"[a-z→(]|\.\d\d", text)}
            for each in (path, ROOT / "spec" / "figures" / path.name)
        )
        assert new == old, "run tools/figures.py"


def label_lists(figure):
    return [text for text in figure.axes[0].texts if text.get_text().startswith("left")]


@pytest.mark.parametrize("problem", [example(), ambulance_and_cars], ids=["equal", "mixed"])
def test_the_graph_lists_each_label_and_the_lists_do_not_overlap(problem):
    solution = solve(problem)
    plan = Plan.of((trip.nodes for trip in solution.trips), solution.by_vehicle)
    figure = draw("graph", problem, plan, labels=True)
    figure.draw_without_rendering()
    boxes = [text.get_bbox_patch().get_window_extent() for text in label_lists(figure)]
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))
    sequence = [node for route in plan.routes for node in route.stops]
    splits = (fleet.split if problem is ambulance_and_cars else split)(problem, sequence).splits
    rows = [row.split() for row in label_lists(figure)[-1].get_text().splitlines()[1:]]
    assert [row[2] for row in rows] == [f"{each.criteria.TD:.2f}" for each in splits]


def test_labels_are_refused_where_they_cannot_be_drawn():
    assert "needs --picture graph" in refusal(lambda: draw("load", example(), PLAN, labels=True))
    singles = Plan.of([k, k + 25] for k in range(1, 26))
    assert "26 positions" in refusal(lambda: draw("graph", generate(25), singles, labels=True))


def test_each_vehicle_of_a_mixed_fleet_drives_from_its_own_start(ax):
    plot_routes(ax, car_and_van(), Plan.of([[2, 5]], vehicles=[2]))
    assert points(ax, "vehicle 2 (van)") == [(20, 0), (15, 3), (12, 9), (20, 9)]
    assert (points(ax, "start"), points(ax, "end")) == ([(20, 0)], [(20, 9)])
    assert "no vehicle 3" in refusal(plot_routes, ax, car_and_van(), Plan.of([[], [], [2, 5]]))


def test_a_timetable_names_the_resource_that_runs_out(ax):
    plot_timetable(ax, car_and_van(), Plan.of([[2, 5]]))
    assert remarks(ax) == ["1 too many in wheelchair"]


def test_a_timetable_reads_like_the_clock_and_lists_who_is_left_out(tmp_path):
    save(draw("timetable", one_van_too_few(), Plan.of([[3, 6]])), tmp_path / "a.svg")
    texts = svg_texts(tmp_path / "a.svg")
    assert {"08:30", "11:00"} <= set(texts)
    assert texts[texts.index("not served") :][:3] == ["not served", "1: Al", "2: Bo"]


def test_a_map_in_degrees_keeps_its_shape_even_across_the_date_line(ax):
    west, east = {"lat": 60, "lon": 179.9}, {"lat": 60, "lon": -179.9}
    places = {"depot": west, "pickups": [west] * 3, "deliveries": [east] * 3}
    plot_routes(ax, one_van_too_few(speed_kmh=50, **places), Plan.of([[1, 4]]))
    assert ax.get_aspect() == pytest.approx(1 / cos(radians(60)))
    assert [x for x, _ in points(ax, "vehicle 1")] == pytest.approx([179.9, 179.9, 180.1, 179.9])


def test_a_leg_with_no_road_is_marked_and_has_no_times(ax):
    times = [[0, 5, 5, 5], [5, 0, None, 5], [5, 5, 0, 5], [5, 5, 5, 0]]
    day, plan = on_roads(times, coordinates=[(0, 0), (1, 0), (2, 2), (0, 3)]), Plan.of([[1, 3]])
    plot_routes(ax, day, plan)
    assert points(ax, "no road") == [(1, 0), (2, 2)]
    assert "there is no road from" in refusal(plot_timetable, ax, day, plan)


@pytest.mark.parametrize(
    ("text", "drawn"),
    [
        ("Route for vehicle 0:\n0 -> 1 Time(510,525) -> 3 Time(550,560) -> 0", []),
        ("Route for vehicle 0:\n0 -> 1 Time(510,525) -> 3 Time(568,590) -> 0", [13]),
        ("vehicle,node,arrival\n1,0,500\n1,1,510\n1,3,543\n1,0,557", []),
    ],
)
def test_times_that_leave_a_choice_are_drawn_as_the_check_takes_them(ax, text, drawn):
    plan = parse_plan(text, day())
    faults = check(day(), plan, allow_unserved=True).violations
    plot_timetable(ax, day(), plan)
    assert spans(ax, "violation") == [each.amount for each in faults] == drawn
