"""Gives each file or folder that the manual links to a page, so that the links work offline."""

import shutil
from collections.abc import Iterator
from html import escape
from pathlib import Path

from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import TextLexer, find_lexer_class_for_filename
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from manual import ROOT

MAX_JSON_BYTES = 20_000  # a larger JSON file is copied into the site as it is
MAX_LINKED_ENTRIES = 20  # a larger folder only lists its entries

_linked: set[str] = set()


def link(from_page: str, path: str, line: int | None = None) -> str:
    """Return the address of a file of the repository, as seen from a page of the site."""
    _linked.add(path)
    address = f"files/{path}" if _is_large(path) else f"files/{path}.html"
    return relative_uri(from_page, address) + (f"#line-{line}" if line else "")


def _is_large(path: str) -> bool:
    return path.endswith(".json") and (ROOT / path).stat().st_size > MAX_JSON_BYTES


def _resolve_links(app: Sphinx, doctree: nodes.document) -> None:
    for reference in doctree.findall(nodes.reference):
        scheme, _, path = reference.get("refuri", "").partition(":")
        if scheme == "repository":
            reference["refuri"] = link(app.env.docname, path.partition("#")[0])


def _pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    folders = {path: _listing(path) for path in sorted(_linked) if (ROOT / path).is_dir()}
    for path in sorted(_linked):
        if _is_large(path):
            copy = Path(app.outdir, "files", path)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / path, copy)
        else:
            body = f"<h1>{escape(path)}</h1>{folders.get(path) or _highlighted(ROOT / path)}"
            yield f"files/{path}", {"title": escape(path), "body": body}, "page.html"


def _listing(folder: str) -> str:
    entries = sorted((ROOT / folder).glob("[!.]*"))
    items = []
    for entry in entries:
        if entry.is_file() and len(entries) <= MAX_LINKED_ENTRIES:
            address = link(f"files/{folder}", f"{folder}/{entry.name}")
            items.append(f'<li><a href="{address}">{escape(entry.name)}</a></li>')
        elif entry.name != "__pycache__":
            items.append(f"<li>{escape(entry.name)}</li>")
    return f"<ul>{''.join(items)}</ul>"


def _highlighted(file: Path) -> str:
    lexer = find_lexer_class_for_filename(file.name) or TextLexer
    formatter = HtmlFormatter(linenos="inline", linespans="line", cssclass="highlight whole-file")
    return highlight(file.read_text(encoding="utf-8"), lexer(stripnl=False), formatter)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _resolve_links)
    app.connect("html-collect-pages", _pages, priority=900)  # after other pages have added links
