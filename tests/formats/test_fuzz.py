"""Whatever the bytes, a reader returns a valid value or raises `InputError`."""

import os
import re
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refdarp.experiments.benchmarks import example
from refdarp.formats.instances import read_instance, write_instance
from refdarp.formats.plans import read_plan, write_solution
from refdarp.paper.errors import InputError
from tests.formats.samples import named_example, saved, solution_of
from tests.formats.test_instance_json import ROADS

ROUNDS = int(os.environ.get("REFDARP_FUZZ_ROUNDS", "500"))
PIECES = [
    *[
        "0",
        "1",
        "-1",
        "11",
        "0.5",
        "1,5",
        "1e999",
        "1e-999",
        "1e9",
        "NaN",
        "Infinity",
        "null",
        "true",
        "[]",
        "{}",
        "[[1]]",
        '""',
        '"\\ud800"',
    ],
    *'[]{}(),;:#"-.\n\r\t\0 é²٣\u2028\x1c\ufeff',
    *("", "9" * 5000, "1e" + "9" * 30, "[" * 3000, "node", "vehicle", "Cost", "Route #1:"),
]
EXAMPLE = example()


def read_both(path):
    for read in read_instance, lambda path: read_plan(path, EXAMPLE):
        try:
            value = read(path)  # an instance validates itself
        except InputError as error:
            assert str(error).startswith(f"{path}: ") and len(str(error)) < 600
            continue
        for route in getattr(value, "routes", ()):
            assert all(type(node) is int for node in route.stops)
            for column in filter(None, (route.A, route.W, route.B, route.D, route.R, route.load)):
                assert len(column) == len(route.stops) + 2
                assert all(abs(each.value) < float("inf") for each in column)


@given(st.binary() | st.text() | st.lists(st.sampled_from(PIECES)).map("".join))
def test_noise(tmp_path, content):
    read_both(saved(tmp_path, content))


@pytest.mark.parametrize(
    "name", ["roads", "day.txt", "day.json", "plan.json", "plan.res", "plan.sol", "plan.csv"]
)
def test_damaged_files(tmp_path, name):
    path = saved(tmp_path, ROADS, name)
    if name.startswith("day"):
        write_instance(named_example() if "json" in name else EXAMPLE, path)
    elif name.startswith("plan"):
        write_solution(named_example(), solution_of(EXAMPLE), path)
    tokens = re.findall(r'"\w*"|[\w.]+|.', path.read_text(encoding="utf-8"), re.DOTALL)
    random = Random(name)
    for _ in range(ROUNDS):
        damaged = list(tokens)
        for _ in range(random.choice([1, 1, 2, 4])):
            at, length = random.randrange(len(damaged) + 1), random.choice([0, 1, 1, 1, 9, 999])
            damaged[at : at + length] = [random.choice(random.choice([PIECES, tokens]))]
        read_both(saved(tmp_path, "".join(damaged)))
