"""Every released name still imports by its old path.

`names.txt` has a line for each released module: the module, then its functions, classes, members
and constants without a leading underscore.
"""

import ast
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from refdarp import _moved

ROOT = Path(__file__).parents[2]
LINES = Path(__file__).with_name("names.txt").read_text().splitlines()
RELEASED = {module: names for module, *names in map(str.split, LINES)}


def has(module, dotted):
    name, _, member = dotted.partition(".")
    if not hasattr(module, name):
        return False
    owner = getattr(module, name)
    return (
        not member
        or hasattr(owner, member)
        or any(member in vars(base).get("__annotations__", ()) for base in owner.__mro__)
    )


def test_every_name_imports_by_its_old_path():
    modules = {path: import_module(path) for path in RELEASED}
    lost = [
        (path, n) for path, names in RELEASED.items() for n in names if not has(modules[path], n)
    ]
    assert lost == []


def test_each_way_to_import_works_in_a_new_process():
    script = """
import refdarp
assert refdarp.solving.solve is refdarp.solve and refdarp.solution.Solution is refdarp.Solution
import refdarp.oracles.plan_check
assert refdarp.oracles.plan_check.check is refdarp.check
from refdarp import plan
assert plan.Plan is refdarp.Plan
from refdarp.harness.asking import *
assert Verdict.__name__ == "AnswerVerdict"
from refdarp.fleet import split
assert split.split is split and split.FleetDecomposition is refdarp.fleet.FleetDecomposition
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def test_a_constant_is_set_through_its_old_path(monkeypatch):
    old, present = map(import_module, ["refdarp.best_cut.paths", "refdarp.solvers.best_cut.paths"])
    monkeypatch.setattr(present, "STEP_LIMIT", 0)  # so that it is restored
    old.STEP_LIMIT = 7
    assert present.STEP_LIMIT == 7


def test_a_pickle_finds_its_class():
    assert pickle.loads(b"crefdarp.plan\nPlan\n.") is import_module("refdarp").Plan


def test_what_never_existed_does_not_import():
    with pytest.raises(ModuleNotFoundError):
        import_module("refdarp.search.nothing")
    assert not hasattr(import_module("refdarp.plan"), "nothing")


def test_our_own_code_uses_no_old_path():
    old = {f"refdarp.{key}".replace(":", ".") for key in _moved._MOVED}
    old.remove("refdarp.harness.strategies")  # still the public path
    used = {
        (str(path), name)
        for folder in ("refdarp", "tools", "tests")
        for path in (ROOT / folder).rglob("*.py")
        if "released" not in path.parts
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ImportFrom)
        for name in (f"{node.module}.{alias.name}" for alias in node.names)
        if any(name.rsplit(".", k)[0] in old for k in range(name.count(".")))
    }
    assert used == set()
