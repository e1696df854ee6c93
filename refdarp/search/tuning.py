"""The search's parameters: one set for all instances."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """Temperatures and penalties are in units of `Network.scale`."""

    population: int = 4
    founder_life: int = 900  # iterations a request
    child_life: int = 350
    founder_heat: float = 0.6
    child_heat: float = 0.3
    final_heat: float = 0.06
    most_removed: int = 11  # requests an iteration
    longest_string: int = 10  # stops
    string_share: float = 0.2  # of removals; the others take single requests
    tail_share: float = 0.1  # of iterations
    blink: float = 0.03  # the chance that an insertion overlooks a place
    penalty: float = 6.0  # for an unserved request, at first
    penalty_growth: float = 1.002  # for each iteration that it stays unserved


TUNING = Tuning()

# For the objective `service`, births take these in turn: the weights of waiting and of riding,
# against driving. TD holds the waiting too, so the first is never below 1.
SERVICE_WEIGHTS = ((10.0, 0.3), (2.0, 1.0), (30.0, 0.6), (1.0, 0.05), (5.0, 0.1), (1.0, 3.0))
