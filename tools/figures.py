"""Regenerate the pictures and the instance schema in `spec/`: python tools/figures.py [FOLDER]."""

import sys
from pathlib import Path

from refdarp.experiments.benchmarks import load_instance
from refdarp.formats.files import write_atomically
from refdarp.formats.problem_json.schema import instance_schema
from refdarp.model.plan import Plan
from refdarp.plots.figures import draw, save
from refdarp.solvers.solving import solve


def main(folder: Path) -> None:
    instance = load_instance("example")
    plan = Plan.of(trip.nodes for trip in solve(instance).trips)
    (folder / "figures").mkdir(parents=True, exist_ok=True)
    for picture in "routes", "timetable", "load", "graph", "tradeoff":
        save(draw(picture, instance, plan), folder / "figures" / f"{picture}.svg")
    save(draw("graph", instance, plan, labels=True), folder / "figures/labels.svg")
    trip = Plan.of([[3, 4, 8, 9, 5, 10]])  # the worked example of chapter 2.1
    save(draw("timetable", instance, trip, vehicle=1), folder / "figures/trip.svg")
    write_atomically(folder / "instance.schema.json", instance_schema())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parent.parent / "spec")
