"""Turns each mention of a rule into a link, and each symbol such as B_j into a subscripted one."""

import re
from collections.abc import Callable

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from manual.evidence import RULE

_SYMBOL = re.compile(r"\b([A-Za-zλ]|margin)_(?:\(([^)]+)\)|([a-z0-9]{1,3})\b)")


def _link(rule: re.Match[str]) -> nodes.Node:
    target = {"refdomain": "std", "reftype": "rule", "reftarget": rule[0], "refwarn": True}
    return addnodes.pending_xref("", nodes.inline("", rule[0]), **target)


def _subscripted(symbol: re.Match[str]) -> nodes.Node:
    index = nodes.subscript("", symbol[2] or symbol[3])
    return nodes.inline("", symbol[1], index, classes=["symbol"])


def _replace(
    doctree: nodes.document, pattern: re.Pattern[str], make: Callable[[re.Match[str]], nodes.Node]
) -> None:
    for text in list(doctree.findall(nodes.Text)):
        if isinstance(text.parent, nodes.paragraph) and pattern.search(text):
            parts: list[nodes.Node] = []
            end = 0
            for match in pattern.finditer(text):
                parts += nodes.Text(text[end : match.start()]), make(match)
                end = match.end()
            text.parent.replace(text, [*parts, nodes.Text(text[end:])])


def _improve(app: Sphinx, doctree: nodes.document) -> None:
    _replace(doctree, RULE, _link)
    _replace(doctree, _SYMBOL, _subscripted)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _improve)
