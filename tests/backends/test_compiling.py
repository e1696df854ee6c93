import os
import subprocess
import sys

import pytest

IMPORT = "from refdarp.backends.fast.compiling import kernel\n"


def write_callee(folder, value):
    (folder / "callee.py").write_text(f"{IMPORT}@kernel\ndef inner(): return {value}\n")


@pytest.fixture
def run(tmp_path):
    """Run a kernel that calls one in another file; return its result and the notices printed."""
    write_callee(tmp_path, 1)
    (tmp_path / "caller.py").write_text(
        f"{IMPORT}from callee import inner\n"
        "def outer(): return inner()\n"
        "outer.__module__ = 'refdarp.backends'\n"
        "print(kernel(outer)())\n"
    )

    def run(home):
        unset = "NUMBA_CACHE_DIR", "XDG_CACHE_HOME"
        variables = {name: value for name, value in os.environ.items() if name not in unset}
        variables |= {"HOME": str(home), "TMPDIR": str(tmp_path)}
        command = [sys.executable, "-B", tmp_path / "caller.py"]
        done = subprocess.run(command, env=variables, capture_output=True, text=True, check=True)
        return int(done.stdout), done.stderr.count("Compiling")

    return run


def test_a_changed_callee_is_compiled_again(run, tmp_path):
    assert run(tmp_path) == (1, 1)
    write_callee(tmp_path, 2)
    assert run(tmp_path) == (2, 1)


def test_compiles_once_with_no_writable_home_and_writes_nothing_by_the_source(run, tmp_path):
    home = tmp_path / "callee.py" / "home"  # not even root can make a folder inside a file
    assert [run(home), run(home)] == [(1, 1), (1, 0)]
    assert not (tmp_path / "__pycache__").exists()
