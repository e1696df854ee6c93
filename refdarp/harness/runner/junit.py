"""JUnit XML, which CI services read."""

from collections.abc import Iterable
from typing import Literal, NamedTuple
from xml.etree import ElementTree


class JUnitCase(NamedTuple):
    """One test in the report."""

    group: str
    name: str
    tag: Literal["failure", "error", "skipped"] | None  # None for a pass
    message: str = ""
    text: str = ""
    seconds: float | None = None  # None if the case was not run


def junit_xml(suite_name: str, cases: Iterable[JUnitCase]) -> bytes:
    """Return the report. The time of the suite is the sum of the times of its cases."""
    suite, total = ElementTree.Element("testsuite", name=suite_name), 0.0
    for group, name, tag, message, text, seconds in cases:
        test = ElementTree.SubElement(suite, "testcase", classname=_xml(group), name=_xml(name))
        test.set("time", f"{seconds or 0:.6f}")
        total += seconds or 0
        if tag:
            ElementTree.SubElement(test, tag, message=_xml(message)).text = _xml(text)
    suite.set("tests", str(len(suite)))
    suite.set("time", f"{total:.6f}")
    for attribute, kind in ("failures", "failure"), ("errors", "error"), ("skipped", "skipped"):
        suite.set(attribute, str(len(suite.findall(f"testcase/{kind}"))))
    ElementTree.indent(suite)
    return bytes(ElementTree.tostring(suite, encoding="utf-8", xml_declaration=True)) + b"\n"


def _xml(text: str) -> str:
    """Replace the characters that XML cannot hold, even when they are escaped."""
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)
