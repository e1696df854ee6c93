"""`spec/api.md` is the one list of what is public."""

import re
from importlib import import_module
from inspect import isclass, isfunction
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
_, *PARTS = re.split(r"^## `(.*)`$", (ROOT / "spec/api.md").read_text(encoding="utf-8"), flags=re.M)
LISTED = {
    module: re.findall(r"`(\w+)`", text)
    for module, text in zip(PARTS[::2], PARTS[1::2], strict=True)
}


@pytest.mark.parametrize("name", LISTED)
def test_a_public_module_exports_what_the_page_lists(name):
    module = import_module(name)
    assert sorted(module.__all__) == sorted(LISTED[name])
    defined = [
        each for each in map(vars(module).get, LISTED[name]) if isfunction(each) or isclass(each)
    ]
    assert [each for each in defined if not each.__doc__] == []


def test_no_other_module_has_a_list_of_public_names():
    with_a_list = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for path in ROOT.glob("refdarp/**/*.py")
        if re.search(r"^__all__\b", path.read_text(encoding="utf-8"), re.M)
    }
    assert with_a_list == set(LISTED)
