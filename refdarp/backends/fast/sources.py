"""Which source files a compiled kernel may depend on."""

import ast
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[3]


def with_imports(source: Path) -> set[Path]:
    """Return a file, and all that it imports in turn from refdarp or from its own folder."""
    found, waiting = set(), [source]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imported_by(path)
    return found


@cache
def _imported_by(source: Path) -> list[Path]:
    names: list[tuple[int, str]] = []  # the dots in front of a module's name, and the name
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            names += ((0, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names.append((node.level, module := node.module or ""))
            names += ((node.level, f"{module}.{alias.name}") for alias in node.names)
    files: list[Path] = []
    for level, name in names:
        ours = not level and name.partition(".")[0] == "refdarp"
        stem = (_ROOT if ours else source.parents[max(level - 1, 0)]).joinpath(*name.split("."))
        files += stem.with_suffix(".py"), stem / "__init__.py"
    return [path for path in files if path.is_file()]
