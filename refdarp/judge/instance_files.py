"""The file that a solver is given. It holds the problem, and no hint of the answer."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Literal, TypeAlias

from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.formats.files import read_text
from refdarp.formats.instance_json import format_instance_json
from refdarp.formats.instances import format_instance
from refdarp.formats.json_text import looks_like_json
from refdarp.formats.text import without_comment_lines
from refdarp.judge.cases import SolverCase
from refdarp.paper.errors import InputError
from refdarp.paper.problem import Instance

Format: TypeAlias = Literal["classic", "json", "original"]
Header: TypeAlias = Literal["2n", "n+depot", "2n+depot"]
"""What the header counts, and whether a closing row repeats the depot."""


@dataclass(frozen=True)
class InstanceFile:
    name: str
    content: bytes
    problem: Problem  # as the content states it; a plan is checked against this
    copied: bool = False  # whether it is the case's own file

    @property
    def suffix(self) -> str:
        return ".json" if self.name.endswith(".json") else ".txt"

    @property
    def is_classic_copy(self) -> bool:
        return self.copied and self.suffix == ".txt"


def file_for(
    case: SolverCase, form: Format, header: Callable[[], Header], rewrite: bool
) -> InstanceFile:
    """Return the case's own file if that is in the wanted format, or else write one."""
    if case.file is None:
        return written(case.problem, form, header)
    is_json = looks_like_json(without_comment_lines(read_text(case.file, any_code_page=True)))
    mixed = isinstance(case.problem, FleetInstance)
    suits = is_json == (form == "json") or (is_json and mixed)
    stale = case.adds_depots or (rewrite and not is_json and not mixed)
    if form != "original" and (stale or not suits):
        return written(case.problem, form, header)
    # Some programs tell the kind of a benchmark from its name.
    name = case.file.name if case.benchmark else "instance.json" if is_json else "instance.txt"
    return InstanceFile(name, case.file.read_bytes(), case.problem, copied=True)


def written(problem: Problem, form: Format, header: Callable[[], Header]) -> InstanceFile:
    if form == "json" or isinstance(problem, FleetInstance):
        text = format_instance_json(replace(problem, name="instance"))
        return InstanceFile("instance.json", text.encode(), problem)
    plain = Instance(**{field.name: getattr(problem, field.name) for field in fields(Instance)})
    try:
        sent = _as_stated(plain, header())
        return InstanceFile("instance.txt", classic_text(sent, header()).encode(), sent)
    except InputError as error:
        message = error.message.replace("write a .json file", "give --format json")
        raise InputError(error.code, message) from None


def _as_stated(instance: Instance, header: Header) -> Instance:
    """For a file with no closing row, merge the depot's two time windows if no plan changes."""
    opens, closes = instance.return_window
    if header != "2n" or not opens <= instance.earliest[0] <= closes <= instance.latest[0]:
        return instance
    window = instance.earliest[0], closes  # no vehicle leaves after the last return
    return replace(instance, latest=(closes, *instance.latest[1:]), return_window=window)


def classic_text(instance: Instance, header: Header) -> str:
    """Return classic text with this header, or with a closing row if the return needs one.

    >>> from refdarp.examples import two_requests
    >>> from refdarp.judge.instance_files import classic_text
    >>> print(classic_text(two_requests, "n+depot"), end="")
    2 2 100 2 20
    0 0 0 0  0  0 100
    1 1 0 1  1  0  10
    2 2 0 1  1  0 100
    3 3 0 1 -1  0 100
    4 4 0 1 -1 50  60
    5 0 0 0  0  0 100
    """
    n, instance = instance.n, _as_stated(instance, header)
    first, *rows = format_instance(replace(instance, request_names=())).splitlines()
    if header != "2n" and len(rows) == 2 * n + 1:
        width = rows[0].index("0") + 1
        rows.append(f"{2 * n + 1:>{width}}{rows[0][width:]}")
    vehicles, _, *limits = first.split()
    first = " ".join([vehicles, str(n if header == "n+depot" else 2 * n), *limits])
    return "".join(f"{line}\n" for line in (first, *rows))
