from dataclasses import replace

import pytest

from refdarp.experiments.benchmarks import example
from refdarp.formats.instances import write_instance
from tests.formats.samples import saved


@pytest.mark.parametrize("picture", ["routes", "timetable", "load", "graph", "tradeoff"])
def test_each_picture_of_a_plan(refdarp, tmp_path, picture):
    plan = saved(tmp_path, "3 4 8 9 5 10\n0 0\n1 6 2 7\n")
    code, _, error = refdarp(
        "plot", "example", plan, "--picture", picture, "-o", tmp_path / "a.png"
    )
    assert (code, error) == (0, "") and (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_without_coordinates_the_default_is_the_timetable(refdarp, tmp_path):
    instance = replace(example(), coordinates=None, time_matrix=((1,) * 11,) * 11)
    write_instance(instance, tmp_path / "a.json")
    arguments = "plot", tmp_path / "a.json", "-o", tmp_path / "a.svg"
    assert refdarp(*arguments)[0] == 0 and b"Timetable" in (tmp_path / "a.svg").read_bytes()
    assert "needs coordinates" in refdarp(*arguments, "--picture", "routes")[2]


@pytest.mark.parametrize(
    ("plan", "options", "message"),
    [
        ("1 99", [], "no node 99"),
        ("6 1", ["--picture", "timetable"], "route 1 has no timetable"),
        ("0 0", ["--picture", "timetable"], "no stops"),
        ("1 6", ["--picture", "graph"], "node 2 is missing"),
        ("1 6", ["--vehicle", "2"], "vehicle 2"),
        ("1 6", ["--vehicle", "1", "--picture", "load"], "--vehicle applies"),
        ("1 6", ["--feasible-only"], "--feasible-only applies"),
        ("1 6", ["-o", "a.gif"], ".png or .svg"),
    ],
)
def test_what_cannot_be_drawn_gets_one_message(refdarp, tmp_path, plan, options, message):
    path = saved(tmp_path, plan)
    code, _, error = refdarp("plot", "example", path, "-o", tmp_path / "a.svg", *options)
    assert code == 2 and message in " ".join(error.split())
    assert list(tmp_path.iterdir()) == [path]
