"""`tools/run`, with a stand-in for the installer."""

import shutil
import subprocess
from pathlib import Path

import pytest

STAND_IN = 'use_environment() { shift; echo "$@"; exit; }\n'


@pytest.mark.parametrize(
    ("arguments", "extras"),
    [
        ("evaluate example --steps", ""),
        ("plot example -o routes.png", "plot"),
        ("solve example --backend=fast", "fast"),
        ("solve example --method memetic", "fast"),
        ("solve example --method exact", "exact fast"),
        ("convert fleet.json --bookings Monday.XLSX", "excel"),
        ("judge -- ./solver --exact --mode fast plot", ""),
        ("judge --exact -- ./solver plot", "exact fast"),
        ("verify -- refdarp adapter --backend fast", "fast"),
    ],
)
def test_it_installs_the_extras_that_the_command_needs(tmp_path, arguments, extras):
    script = shutil.copy(Path(__file__).parents[1] / "tools" / "run", tmp_path)
    (tmp_path / "environment.sh").write_text(STAND_IN)
    printed = subprocess.check_output(["sh", script, *arguments.split()], text=True)
    assert printed.strip() == extras
