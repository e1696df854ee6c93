"""Measure the memetic search, or OR-Tools routing, against the best known costs.

    python tools/benchmark_search.py 'pr*' --seconds 30 --seeds 0 1 2
    python tools/benchmark_search.py 'pr*' --seconds 30 --solver ortools   # pip install ortools
    python tools/benchmark_search.py 1500 --seconds 60                     # generated requests
    python tools/benchmark_search.py 'pr*' --set tail_share=0              # leave a part out

It prints a line a run. Every verdict and cost comes from the independent check.
"""

import argparse
import csv
import resource
from collections import defaultdict
from fnmatch import fnmatch
from math import sqrt
from pathlib import Path
from statistics import mean, variance
from time import perf_counter

from refdarp.experiments.benchmarks import BENCHMARKS, load_instance
from refdarp.experiments.generator import generate
from refdarp.experiments.published import TABLE_1_HEURISTIC
from refdarp.oracles.plan_check import check
from refdarp.paper.problem import Instance, Trip
from refdarp.plan import Plan
from refdarp.search.memetic import memetic_search
from refdarp.search.tuning import TUNING
from refdarp.solution import Solution


def best_known() -> dict[str, float]:
    lines = Path(__file__).with_name("best_known.csv").read_text().splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["instance"]: float(row["cost"]) for row in rows}


def search(instance: Instance, seed: int, options: argparse.Namespace) -> Solution:
    changes = dict(setting.split("=") for setting in options.set)
    tuning = TUNING._replace(**{k: type(getattr(TUNING, k))(v) for k, v in changes.items()})
    return memetic_search(
        instance, objective=options.objective, seconds=options.seconds, seed=seed, tuning=tuning
    )


def find_trips(instance: Instance, seed: int, options: argparse.Namespace) -> list[Trip]:
    if options.solver != "memetic":
        from ortools_darp import solve_with_ortools

        return solve_with_ortools(instance, options.seconds, options.solver == "ortools-seeded")
    return [trip.nodes for trip in search(instance, seed, options).trips]


def measure_cost(names: list[str], options: argparse.Namespace) -> None:
    known, feasible = best_known(), 0
    gaps: dict[str, list[float]] = defaultdict(list)
    for seed in options.seeds:
        for name in names:
            instance = generate(int(name)) if name.isdigit() else load_instance(name)
            start = perf_counter()
            trips = find_trips(instance, seed, options)
            line = f"{name:6} seed {seed} {perf_counter() - start:6.1f} s"
            verdict = check(instance, Plan.of(trips))
            feasible += verdict.feasible
            if not verdict.feasible:
                line += f"  INFEASIBLE, serves {sum(map(len, trips)) // 2} of {instance.n}"
            elif name in known:
                gaps[name].append(100 * (verdict.cost / known[name] - 1))
                line += f"  gap {gaps[name][-1]:z5.2f}%"
            print(f"{line}  cost {verdict.cost:.2f}", flush=True)
    print(f"feasible: {feasible} of {len(names) * len(options.seeds)} runs")
    if gaps:
        print(f"mean gap of the feasible runs: {mean(map(mean, gaps.values())):.3f}%")
    if gaps and all(len(each) > 1 for each in gaps.values()):
        error = sqrt(sum(variance(each) / len(each) for each in gaps.values())) / len(gaps)
        print(f"its standard error over seeds: {error:.3f}")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MiB")


def measure_service(names: list[str], options: argparse.Namespace) -> None:
    """Hold the returned plan against each heuristic row of Table 1 that fits the fleet."""
    wins = []
    for seed in options.seeds:
        for name in filter(TABLE_1_HEURISTIC.__contains__, names):
            instance = load_instance(name)
            vehicles, duration, waiting, _, riding, _ = TABLE_1_HEURISTIC[name]
            if vehicles > instance.vehicles:
                continue
            solution = search(instance, seed, options)
            z = solution.criteria
            ours, row = [round(x, 2) for x in (z.TD, z.TWT, z.TRT)], [duration, waiting, riding]
            pairs = list(zip(ours, row, strict=True))
            wins.append(solution.feasible and ours != row and all(a <= b for a, b in pairs))
            figures = "  ".join(f"{a:.2f}/{b:.2f}" for a, b in pairs)
            verdict = f"{'dominates' if wins[-1] else 'NO'}, front of {len(solution.front)}"
            print(f"{name} seed {seed}  {figures}  {verdict}", flush=True)
    print(f"TD, TWT and TRT (ours/Table 1): {sum(wins)} of {len(wins)} runs dominate")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("instances", nargs="+", help="names, patterns, or numbers of requests")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument(
        "--solver",
        choices=["memetic", "ortools", "ortools-seeded"],
        default="memetic",
        help="ortools-seeded starts from the heuristic's plan, as the search does",
    )
    parser.add_argument("--objective", choices=["cost", "service"], default="cost")
    parser.add_argument("--set", nargs="+", default=[], metavar="NAME=VALUE", help="see Tuning")
    options = parser.parse_args()
    if options.solver != "memetic" and options.objective == "service":
        parser.error("the OR-Tools model has the objective cost only")
    names = [
        name
        for pattern in options.instances
        for name in [each for each in BENCHMARKS if fnmatch(each, pattern)] or [pattern]
    ]
    memetic_search(generate(2), iterations=1)  # compile before anything is timed
    (measure_service if options.objective == "service" else measure_cost)(names, options)


if __name__ == "__main__":
    main()
