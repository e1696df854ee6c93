"""How commands print: results to standard output, progress to standard error."""

import json
import sys
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from refdarp.paper.problem import Progress

WIDTH = 80


def emit_json(format_name: str, payload: Mapping[str, object]) -> None:
    """Print one JSON object at full precision."""
    print(json.dumps({"format": format_name, "version": 1, **payload}))


def wrap(text: str) -> str:
    """Fold each line to the width. Continued lines keep their indent."""
    return "\n".join(
        textwrap.fill(
            line,
            WIDTH,
            subsequent_indent=" " * (len(line) - len(line.lstrip(" -"))),
            break_long_words=False,
            break_on_hyphens=False,
        )
        for line in text.split("\n")
    )


def say(text: str = "") -> None:
    """Print plain text, never read as markup."""
    print(wrap(text))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print right-aligned columns, with floats to two decimals. No figure is ever cut short."""
    cells = [list(header)]
    cells += ([f"{v:z.2f}" if isinstance(v, float) else str(v) for v in row] for row in rows)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    gap = "  " if sum(widths) + 2 * (len(widths) - 1) <= WIDTH else " "
    for row in cells:
        print(gap.join(map(str.rjust, row, widths)).rstrip())


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """Show a bar on standard error while the block runs, if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
