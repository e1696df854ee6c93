"""Failures as files: the instance, and beside it what the solver printed."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from refdarp.formats.files import check_output, check_writable, naming, write_atomically
from refdarp.judge.judging import Trial
from refdarp.paper.errors import InputError


def check_folder(folder: Path) -> None:
    """Raise `InputError` now if failures could not be saved. The folder need not exist yet."""
    with naming(folder):
        if folder.exists() and not folder.is_dir():
            raise InputError("bad-path", "this is a file: give --save a folder")
        trial = folder / "instance.txt" if folder.is_dir() else folder
    check_writable(trial)


def saved_path(trial: Trial, folder: Path) -> Path | None:
    """Return where a failure's instance goes. Its content names it, so no other is replaced."""
    if trial.evidence is None:
        return None
    sheet = trial.evidence.sheet
    digest = hashlib.sha256(sheet.content).hexdigest()[:8]
    return folder / f"{trial.verdict.kind}-{digest}{sheet.suffix}"


def save(trial: Trial, folder: Path, inputs: Sequence[str | Path | None]) -> None:
    path = saved_path(trial, folder)
    assert path is not None and trial.evidence is not None
    with naming(folder):
        folder.mkdir(exist_ok=True)
    log = trial.evidence.log.encode(errors="backslashreplace")
    files = {path: trial.evidence.sheet.content, path.with_suffix(".log"): log}
    for target, content in files.items():
        if not (target.is_file() and target.read_bytes() == content):  # as in a replay
            check_output(target, inputs)
            write_atomically(target, content)
