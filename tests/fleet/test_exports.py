from importlib import import_module

import refdarp.fleet
from refdarp.examples import ambulance_and_cars


def test_split_is_the_function_and_still_offers_the_names_of_its_module():
    module = import_module("refdarp.fleet.split")
    assert refdarp.fleet.split(ambulance_and_cars, [1, 4, 2, 3, 5, 6]).splits
    assert refdarp.fleet.split.split is module.split
    assert refdarp.fleet.split.FleetDecomposition is module.FleetDecomposition
