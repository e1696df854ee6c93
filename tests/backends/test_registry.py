import sys

import pytest

from refdarp.backends.reference import ReferenceBackend
from refdarp.backends.registry import backend_names, get_backend
from refdarp.paper.errors import InputError


@pytest.fixture
def _plugin(tmp_path, monkeypatch):
    folder = tmp_path / "plugin-1.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text("Name: plugin\nVersion: 1\n")
    (folder / "entry_points.txt").write_text(
        "[refdarp.backends]\n"
        "mine = refdarp.backends.reference:ReferenceBackend\n"
        "broken = no_such_module:Backend\n"
        "reference = no_such_module:Backend\n"
    )
    monkeypatch.syspath_prepend(tmp_path)


@pytest.mark.usefixtures("_plugin")
def test_another_package_adds_backends_and_replaces_none():
    assert backend_names() == ["reference", "fast", "broken", "mine"]
    assert isinstance(get_backend("mine"), ReferenceBackend)
    assert isinstance(get_backend("reference"), ReferenceBackend)
    with pytest.raises(InputError, match=r"'broken'.*no_such_module"):
        get_backend("broken")


def test_an_unknown_name_gets_the_choices():
    with pytest.raises(InputError, match="choose from reference, fast"):
        get_backend("quick")


def test_without_the_extra_fast_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.raises(InputError, match=r"pip install .*\[fast\]"):
        get_backend("fast")
