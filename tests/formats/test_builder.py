import numpy as np
import pytest

from refdarp.formats.builder import build_instance
from refdarp.formats.instances import read_instance, write_instance
from tests.formats.samples import refusal

LISTS = {
    "depot": [0, 0],
    "depot_window": [0, 600],
    "pickups": [[1, 0], [2, 0]],
    "deliveries": [[5, 0], [2, 8]],
    "pickup_windows": [[10, 20], [30, 40.5]],
    "loads": [1.0, 2.0],
    "delivery_service": [3, 4],
    "request_names": ["Ada", "Bo"],
}


def build(**changes):
    return build_instance(**{"vehicles": 1, "capacity": 4, **LISTS, **changes})


def test_lists_and_arrays_give_the_same_instance(tmp_path):
    instance = build()
    assert (instance.load, instance.service) == ((0, 1, 2, -1, -2), (0, 0, 0, 3, 4))
    assert instance.latest == (600, 20, 40.5, 600, 600)
    arrays = build(vehicles=np.int64(1), **{key: np.array(value) for key, value in LISTS.items()})
    write_instance(arrays, tmp_path / "a.json")
    assert arrays == instance == read_instance(tmp_path / "a.json")


def test_matrices_and_a_limit_of_each_kind():
    times = np.array([[0, 5, 9], [6, 0, 8], [7, 12, 0]])
    instance = build(
        depot=0,
        pickups=range(1, 3),
        deliveries=np.array([2, 1]),
        time_matrix=times,
        cost_matrix=times / 2,
        max_ride=[20, None],
        max_ride_factor=[None, 2],
    )
    assert (instance.max_ride, instance.cost(2, 4)) == ((20, 24), 6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"loads": [1]}, "loads needs 2 entries"),
        ({"loads": 1.5}, "requests[0].load"),
        ({"request_names": "ab"}, "request_names needs 2 entries"),
        ({"request_names": {"a", "b"}}, "no order"),
        ({"pickup_windows": (0, 60)}, "requests[0].pickup.window"),
        ({"pickups": [[0, np.nan], [1, 1]]}, "requests[0].pickup.at[1]"),
        ({"depot": 0}, "needs `time_matrix`"),
    ],
)
def test_bad_values_are_named(change, message):
    assert message in refusal(build, **change)
