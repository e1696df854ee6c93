"""JUnit XML, which CI services read."""

from collections.abc import Iterable
from typing import Literal, NamedTuple
from xml.etree import ElementTree


class JUnitCase(NamedTuple):
    group: str
    name: str
    tag: Literal["failure", "error", "skipped"] | None  # None for a pass
    message: str = ""
    text: str = ""


def junit_xml(suite_name: str, cases: Iterable[JUnitCase]) -> bytes:
    suite = ElementTree.Element("testsuite", name=suite_name)
    for group, name, tag, message, text in cases:
        test = ElementTree.SubElement(suite, "testcase", classname=_xml(group), name=_xml(name))
        if tag:
            ElementTree.SubElement(test, tag, message=_xml(message)).text = _xml(text)
    suite.set("tests", str(len(suite)))
    for attribute, kind in ("failures", "failure"), ("errors", "error"), ("skipped", "skipped"):
        suite.set(attribute, str(len(suite.findall(f"testcase/{kind}"))))
    ElementTree.indent(suite)
    return bytes(ElementTree.tostring(suite, encoding="utf-8", xml_declaration=True)) + b"\n"


def _xml(text: str) -> str:
    """Drop what XML cannot hold, even escaped."""
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)
