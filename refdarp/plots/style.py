"""What the pictures share."""

from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from refdarp.fleet.problem import FleetInstance, Problem
from refdarp.formats.text import printable

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, PINK, SKY, RED = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
)
INK, GREY = "#222222", "#aaaaaa"


def colour(index: int) -> str:
    return (BLUE, ORANGE, GREEN, PINK, SKY, RED)[index % 6]


def label(name: str, width: int = 28) -> str:
    """Return a user's name, short and printable. Draw it with `parse_math=False`."""
    text = printable(name)
    return text if len(text) <= width else text[: width - 1] + "…"


def vehicle_label(problem: Problem, vehicle: int) -> str:
    name = problem.type_of(vehicle).name if isinstance(problem, FleetInstance) else ""
    return f"vehicle {vehicle} ({label(name, 20)})" if name else f"vehicle {vehicle}"


def finish(ax: Axes, title: str, x: str = "", y: str = "", legend_below: bool = False) -> None:
    """Add the title, the names of the axes, and a legend of whatever has a label."""
    ax.set_title(title, loc="left", fontsize=11, parse_math=False)
    ax.set(xlabel=x, ylabel=y)
    ax.spines[["top", "right"]].set_visible(False)
    handles, labels = ax.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):
        below = ScaledTranslation(0, -0.45 if legend_below else 0, ax.figure.dpi_scale_trans)
        legend = ax.legend(
            entries.values(),
            entries.keys(),
            loc="upper left",
            bbox_to_anchor=(0, 0) if legend_below else (1, 1),
            bbox_transform=ax.transAxes + below,
            ncols=4 if legend_below else 1,
            frameon=False,
            fontsize=9,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
