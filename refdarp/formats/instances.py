"""Read and write instances. The content tells the format on reading, the extension on writing."""

from pathlib import Path

from refdarp.formats.classic import format_classic as format_instance
from refdarp.formats.classic import parse_classic
from refdarp.formats.files import naming, read_text, write_atomically
from refdarp.formats.instance_json import format_instance_json, parse_instance_json
from refdarp.formats.json_text import looks_like_json
from refdarp.formats.limits import MAX_REQUESTS
from refdarp.formats.text import without_comment_lines
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance

__all__ = ["MAX_REQUESTS", "format_instance", "is_json_path", "read_instance", "write_instance"]

_MISLEADING = {".csv", ".png", ".res", ".sol", ".svg", ".vrp", ".xls", ".xlsx", ".xml", ".yaml"}


def read_instance(path: str | Path) -> Instance:
    """Read classic text or JSON. An instance with no name of its own takes the file's."""
    text = without_comment_lines(read_text(path, any_code_page=True))
    parse = parse_instance_json if looks_like_json(text) or is_json_path(path) else parse_classic
    with naming(path):
        return parse(text, Path(path).stem)


def write_instance(instance: Instance, path: str | Path) -> None:
    """Write JSON to a `.json` file, and otherwise classic text, if that can hold the instance."""
    with naming(path):
        if Path(path).suffix.lower() in _MISLEADING:
            raise InputError("bad-extension", "write an instance to .json, or classic text to .txt")
        text = format_instance_json(instance) if is_json_path(path) else format_instance(instance)
    write_atomically(path, text)


def is_json_path(path: str | Path) -> bool:
    return Path(path).suffix.lower() == ".json"
