"""The memetic algorithm over node lists that the paper's §5 proposes."""

from collections.abc import Iterator, Sequence
from itertools import count
from math import inf
from random import Random
from typing import get_args

from refdarp.examples import two_requests
from refdarp.fleet.problem import Problem, as_fleet
from refdarp.model.solution import Objective, Solution
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Progress
from refdarp.paper.validation import validate_order
from refdarp.solvers.memetic.beginning import first_plan
from refdarp.solvers.memetic.budget import Budget
from refdarp.solvers.memetic.crossover import cross
from refdarp.solvers.memetic.improvement import improve
from refdarp.solvers.memetic.network import Network, build_network, full_lineup
from refdarp.solvers.memetic.options import validate_seconds, validate_seed
from refdarp.solvers.memetic.population import Individual, survivors
from refdarp.solvers.memetic.results import Findings
from refdarp.solvers.memetic.tuning import MAX_REQUESTS as MAX_REQUESTS
from refdarp.solvers.memetic.tuning import MAX_TYPES, SERVICE_HASTE, SERVICE_WEIGHTS, TUNING, Tuning

DEFAULT_SECONDS = 10.0


def memetic_search(
    instance: Problem,
    *,
    objective: Objective = "cost",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    order: Sequence[int] | None = None,
    progress: Progress | None = None,
    tuning: Tuning = TUNING,
    allow_unserved: bool = False,
) -> Solution:
    """Run the method `memetic` of `refdarp.solve`, which describes the parameters.

    `tuning` replaces the search's own parameters. Ctrl-C returns the best plan so far.

    >>> from refdarp.examples import two_requests
    >>> from refdarp.solvers.memetic.memetic import memetic_search
    >>> print(memetic_search(two_requests, iterations=100))
    feasible: 1 of 2 vehicles, cost 8.00, TD 46.00, TWT 34.00, TRT 40.00
    """
    _validate(instance, objective, seconds, iterations, seed, order)
    _compile()
    budget = Budget(seconds or DEFAULT_SECONDS, iterations, progress)
    with budget.ending_at_ctrl_c():
        fleet = as_fleet(instance)
        network, vehicles = build_network(fleet, objective), full_lineup(fleet)
        first = first_plan(fleet, network, order)
        findings = Findings(instance, objective, first.trips, first.types, allow_unserved)
        individuals = _evolve(
            network, objective, first, vehicles, budget, tuning, seed, allow_unserved
        )
        for each in individuals:
            findings.add(each)
        return findings.solution(budget.done, budget.interrupted)


def _evolve(
    network: Network,
    objective: Objective,
    first: Individual,
    vehicles: Sequence[int],
    budget: Budget,
    tuning: Tuning,
    seed: int,
    allow_unserved: bool,
) -> Iterator[Individual]:
    """Yield individuals until the budget is spent, and at least one."""
    random = Random(seed)
    population: list[Individual] = []
    for generation in count():
        if objective == "service":
            wait_weight, ride_weight = SERVICE_WEIGHTS[generation % len(SERVICE_WEIGHTS)]
            network = network._replace(wait_weight=wait_weight, ride_weight=ride_weight)
        founding = len(population) < tuning.population and budget.spent < tuning.founding
        if founding or not population:
            mother, nodes = first, [node for trip in first.trips for node in trip]
            life, temperatures = (
                tuning.founder_life,
                (tuning.founder_heat, tuning.founder_final_heat),
            )
        else:
            parents = random.sample(population, min(2, len(population)))
            mother, father = parents[0], parents[-1]
            nodes = cross(network, mother, father, hour=random.choice(network.likely))
            life, temperatures = tuning.child_life, (tuning.child_heat, tuning.child_final_heat)
        slices = budget.slices(life * network.n // (SERVICE_HASTE if objective == "service" else 1))
        lineup = mother.before_the_idle(vehicles)
        settling = inf
        # Generations alternate between lowering the cost and finding room for another request.
        if allow_unserved and all(each.unserved for each in population):
            settling = 0.0 if generation % 2 else tuning.settling
        child = improve(network, nodes, lineup, temperatures, slices, tuning, random, settling)
        yield child
        if budget.spent >= 1:
            return
        population = survivors(network, [*population, child], tuning)


def _compile() -> None:
    """Search a tiny instance, so that the kernels are compiled before the clock starts."""
    network = build_network(two_requests, "cost")
    (nodes,) = first_plan(as_fleet(two_requests), network, None).trips
    improve(network, nodes, 1, (1.0, 1.0), [(0.0, 1)], TUNING, Random(0))


def _validate(
    instance: Problem,
    objective: str,
    seconds: float | None,
    iterations: int | None,
    seed: int,
    order: Sequence[int] | None,
) -> None:
    if objective not in get_args(Objective):
        message = f"the objective {objective!r} is not one of {get_args(Objective)}"
        raise InputError("bad-option", message)
    if seconds is not None and iterations is not None:
        raise InputError("bad-option", "give seconds or iterations, not both")
    validate_seconds(seconds)
    if iterations is not None and (not isinstance(iterations, int) or iterations < 1):
        raise InputError("bad-option", f"iterations is {iterations}, not a whole number from 1 up")
    validate_seed(seed)
    fleet = as_fleet(instance)
    if order is not None:
        validate_order(fleet.seen_by(fleet.types[0]), order)
    if instance.n > MAX_REQUESTS:
        message = f"the memetic search takes up to {MAX_REQUESTS} requests, not {instance.n}"
        raise InputError("too-large", message)
    if (types := len(fleet.pools)) > MAX_TYPES:
        message = f"the memetic search takes up to {MAX_TYPES} different vehicle types, not {types}"
        raise InputError("too-large", message)
