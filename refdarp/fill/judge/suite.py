"""The golden cases of `judge`: what each must show, and the search for an instance that does."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from math import inf, isclose
from typing import Any, TypeAlias
from zlib import crc32

from refdarp.checker.plan_check import check
from refdarp.fill.judge import equal, mixed, variations
from refdarp.fill.judge.equal import Ranges
from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.formats.instance_json import format_instance_json, parse_problem_json
from refdarp.harness.generators.dice import Dice
from refdarp.judge.golden import AnyGroup, Record, make_record
from refdarp.judge.reference import Reference, computed, enumerated
from refdarp.oracles.optimum import MAX_REQUESTS
from refdarp.paper.problem import Instance

MARGIN = 0.1
"""The optimum must stay the same if all time limits move this far, so tolerances do not matter."""

SAVING = 0.02
"""By default, ignoring a recipe's constraint must save at least this share of the cost."""

_Draw: TypeAlias = Callable[[Dice], Problem]
_Ignore: TypeAlias = Callable[[Any], Problem]  # turns a drawn problem into what a bad solver sees


@dataclass(frozen=True)
class Recipe:
    id: str
    about: str
    draw: _Draw
    ignore: _Ignore | None = None
    has_plan: bool = True
    needs_upgrade: bool = False
    saving: float = SAVING
    also: tuple[_Ignore, ...] = ()  # more mistakes that the case must catch, like `ignore`


def _cheaper(name: str, count: int, words: str, draw: _Draw, ignore: _Ignore) -> list[Recipe]:
    about = f"Ignoring {words} gives a cheaper plan."
    return [Recipe(f"{name}-{k}", about, draw, ignore) for k in range(1, count + 1)]


def _without_plan(name: str, words: str, draw: _Draw, ignore: _Ignore) -> Recipe:
    about = f"No plan exists. Ignoring {words} gives one."
    return Recipe(f"no-plan-{name}", about, draw, ignore, has_plan=False)


def _small() -> Iterator[Recipe]:
    roomy = Ranges(capacity=(6, 6), max_ride=(90, 90), max_duration=(480, 480), opens=(60, 400))
    yield Recipe("plain", "An easy instance.", partial(equal.draw, 4, roomy))
    for name, each in equal.CONSTRAINTS.items():
        cases = _cheaper(name, 3, each.words, partial(equal.draw, 4, each.ranges), each.ignore)
        yield from cases
        if name in ("capacity", "ride", "duration"):
            yield replace(cases[0], id=f"{name}-4", draw=partial(equal.draw, 6, each.ranges))
    for name in "capacity", "late-pickup", "ride", "duration", "fleet":
        each = equal.CONSTRAINTS[name]
        draw = partial(equal.draw, 4, replace(each.ranges, vehicles=(1, 1)))
        yield _without_plan(name, each.words, draw, each.ignore)


def _mid_sized() -> Iterator[Recipe]:
    # A tight maximum trip duration makes the proof slow, so only a small instance has one.
    names = ["ride", "duration", *["return", "capacity", "groups"] * 2]
    names += ["ride", "capacity", "groups"]
    for requests, name in zip(range(10, 31, 2), names, strict=True):
        vehicles, day = 2 + requests // 10, 60 + 14 * requests
        ranges = Ranges(
            vehicles=(vehicles, vehicles),
            capacity={"capacity": (2, 2), "groups": (6, 6)}.get(name, (3, 3)),
            max_ride=(27, 33),
            max_duration=(day // 2, 3 * day // 4) if name == "duration" else (1440, 1440),
            service=(3, 3),
            load=(1, 6) if name == "groups" else (1, 1),
            opens=(60, day),
            closing=(day, day + 20) if name == "return" else (1440, 1440),
        )
        constraint, draw = equal.CONSTRAINTS[name], partial(equal.draw, requests, ranges)
        ignore = _longer_rides if name == "ride" else constraint.ignore
        (recipe,) = _cheaper(name, 1, constraint.words, draw, ignore)
        yield replace(recipe, id=f"{requests}-requests", saving=SAVING / 4)


def _longer_rides(instance: Instance) -> Instance:
    """Relax the maximum ride time. Removing it saves at least as much, but is slow to prove."""
    return replace(instance, max_ride=tuple(limit + 10 for limit in instance.max_ride))


def _mixed_fleet() -> Iterator[Recipe]:
    draw = partial(mixed.draw, 4)
    for name, each in mixed.CONSTRAINTS.items():
        for recipe in _cheaper(name, 2, each.words, draw, each.ignore):
            if name == "upgrade":
                about = f"{recipe.about} The optimum needs an upgrade."
                recipe = replace(recipe, about=about, needs_upgrade=True)
            yield recipe
    for name in "trip-limit", "resources":
        each = mixed.CONSTRAINTS[name]
        yield _without_plan(name, each.words, draw, each.ignore)


def _varied(table: dict[str, variations.Variation], *without_plan: str) -> Iterator[Recipe]:
    for name, each in table.items():
        for k in range(1, each.count + 1):
            yield Recipe(f"{name}-{k}", each.about, each.draw, also=each.mistakes)
    # These also catch a heuristic that would not find the cheaper plan of the cases above.
    for name in without_plan:
        each = replace(table[name], ranges=replace(table[name].ranges, vehicles=(1, 1)))
        about = f"No plan exists. {each.about}"
        yield Recipe(f"no-plan-{name}", about, each.draw, has_plan=False, also=each.mistakes)


def recipes(group: AnyGroup) -> list[Recipe]:
    made = {
        "small": _small(),
        "varied": _varied(variations.CLASSIC, "service-by-request", "closing-row"),
        "beyond-classic": _varied(variations.BEYOND_CLASSIC, "delivery-service"),
        "mid-sized": _mid_sized(),
        "mixed-fleet": _mixed_fleet(),
    }
    return [replace(recipe, id=f"{group}/{recipe.id}") for recipe in made[group]]


def drawn(recipe: Recipe, seed: int) -> Problem:
    """Return the problem as it reads back from a file, which may renumber its places."""
    problem = recipe.draw(Dice(crc32(f"{recipe.id} {seed}".encode())))
    return parse_problem_json(format_instance_json(problem), "")


def attempt(recipe: Recipe, seed: int) -> Record | None:
    """Return the case that a seed gives, if it shows what the recipe wants."""
    problem = drawn(recipe, seed)
    best = prove(problem)
    if (best.plan is not None) != recipe.has_plan:
        return None
    for ignore in filter(None, (recipe.ignore, *recipe.also)):
        cheat = prove(ignore(problem))
        if not cheat.plan or _cost(cheat) > (1 - recipe.saving) * _cost(best):
            return None
        if check(problem, cheat.plan).routes_feasible:
            return None
    if isinstance(problem, FleetInstance):
        if recipe.needs_upgrade and _cost(prove(replace(problem, upgrades=()))) <= _cost(best):
            return None
        nearby: list[Problem] = [mixed.widened(problem, by) for by in (-MARGIN, MARGIN)]
    else:
        nearby = [equal.widened(problem, by) for by in (-MARGIN, MARGIN)]
    if not all(isclose(_cost(prove(each)), _cost(best)) for each in nearby):
        return None
    return make_record(recipe.id, recipe.about, seed, problem, best)


def search(recipe: Recipe) -> Record:
    """Return the case of the first seed that suits."""
    return next(filter(None, (attempt(recipe, seed) for seed in count())))


def prove(problem: Problem) -> Reference:
    reference = enumerated(problem) if problem.n <= MAX_REQUESTS else computed(problem, 3600)
    assert reference.proven
    return reference


def _cost(reference: Reference) -> float:
    return inf if reference.cost is None else reference.cost


def agree(stored: Record, fresh: Record | None) -> bool:
    """Return whether two cases are the same, even if they hold different optimal plans."""
    return (
        fresh is not None
        and (stored.id, stored.about, stored.problem) == (fresh.id, fresh.about, fresh.problem)
        and isclose(_cost(stored.reference), _cost(fresh.reference))
    )
