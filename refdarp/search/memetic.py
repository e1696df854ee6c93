"""The memetic algorithm over node lists that the paper's §5 proposes."""

from collections.abc import Iterator, Sequence
from itertools import count
from math import inf
from random import Random
from typing import get_args

from refdarp.backends.registry import get_backend
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance, Node, Progress
from refdarp.paper.validation import validate_order
from refdarp.search.budget import Budget
from refdarp.search.crossover import cross
from refdarp.search.improvement import improve
from refdarp.search.network import Network, build_network
from refdarp.search.population import Individual, survivors
from refdarp.search.results import Findings
from refdarp.search.tuning import SERVICE_HASTE, SERVICE_WEIGHTS, TUNING, Tuning
from refdarp.solution import Objective, Solution

DEFAULT_SECONDS = 10.0
MAX_REQUESTS = 3000  # each matrix then takes 0.3 GB


def memetic_search(
    instance: Instance,
    *,
    objective: Objective = "cost",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    order: Sequence[int] | None = None,
    progress: Progress | None = None,
    tuning: Tuning = TUNING,
) -> Solution:
    """Search on from the insertion heuristic's list, for `seconds` or for `iterations`.

    The same `seed` and `iterations` give the same plan. Ctrl-C returns the best plan so far.

    >>> print(memetic_search(two_requests, iterations=100))
    feasible: 1 of 2 vehicles, cost 8.00, TD 46.00, TWT 34.00, TRT 40.00
    """
    _validate(instance, objective, seconds, iterations, seed, order)
    _compile()
    budget = Budget(seconds or DEFAULT_SECONDS, iterations, progress)
    with budget.ending_at_ctrl_c():
        built = get_backend("fast").insertion_heuristic(instance, order)
        findings = Findings(instance, objective, built.covering_trips(instance))
        network = build_network(instance, objective)
        vehicles = min(instance.vehicles, instance.n)
        for each in _evolve(network, objective, built.sequence, vehicles, budget, tuning, seed):
            findings.add(each)
        return findings.solution(budget.done, budget.interrupted)


def _evolve(
    network: Network,
    objective: Objective,
    first_list: Sequence[Node],
    vehicles: int,
    budget: Budget,
    tuning: Tuning,
    seed: int,
) -> Iterator[Individual]:
    """Yield individuals until the budget is spent, and at least one."""
    random = Random(seed)
    population: list[Individual] = []
    for birth in count():
        if objective == "service":
            wait_weight, ride_weight = SERVICE_WEIGHTS[birth % len(SERVICE_WEIGHTS)]
            network = network._replace(wait_weight=wait_weight, ride_weight=ride_weight)
        founding = len(population) < tuning.population and budget.spent < tuning.founding
        if founding or not population:
            nodes = first_list
            life, heats = tuning.founder_life, (tuning.founder_heat, tuning.founder_final_heat)
        else:
            parents = random.sample(population, min(2, len(population)))
            nodes = cross(network, parents[0], parents[-1], hour=random.choice(network.likely))
            life, heats = tuning.child_life, (tuning.child_heat, tuning.child_final_heat)
        slices = budget.slices(life * network.n // (SERVICE_HASTE if objective == "service" else 1))
        child = improve(network, nodes, vehicles, heats, slices, tuning, random)
        yield child
        if budget.spent >= 1:
            return
        population = survivors(network, [*population, child], tuning)


def _compile() -> None:
    """Search a toy instance, so that compiling is over before the clock starts."""
    toy = Instance(
        vehicles=1,
        capacity=1,
        max_duration=9,
        max_ride=(9,),
        coordinates=((0, 0), (0, 1), (1, 0)),
        load=(0, 1, -1),
        service=(0, 0, 0),
        earliest=(0, 0, 0),
        latest=(9, 9, 9),
        return_window=(0, 9),
    )
    nodes = get_backend("fast").insertion_heuristic(toy).sequence
    improve(build_network(toy, "cost"), nodes, 1, (1.0, 1.0), [(0.0, 1)], TUNING, Random(0))


def _validate(
    instance: Instance,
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
    if seconds is not None and not 0 < seconds < inf:
        raise InputError("bad-option", f"seconds is {seconds}, not a finite number above 0")
    if iterations is not None and (not isinstance(iterations, int) or iterations < 1):
        raise InputError("bad-option", f"iterations is {iterations}, not a whole number from 1 up")
    if not isinstance(seed, int) or seed < 0:
        raise InputError("bad-option", f"the seed is {seed}, not a whole number from 0 up")
    if order is not None:
        validate_order(instance, order)
    if instance.n > MAX_REQUESTS:
        message = f"the memetic search takes up to {MAX_REQUESTS} requests, not {instance.n}"
        raise InputError("too-large", message)
