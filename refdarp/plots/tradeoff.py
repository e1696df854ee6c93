"""The trade-off between the non-dominated splits (§2.3)."""

from collections.abc import Sequence
from math import floor, log10

from matplotlib import colormaps
from matplotlib.axes import Axes

from refdarp.paper.errors import InputError
from refdarp.paper.split import Decomposition
from refdarp.plots.style import INK, RED, finish

_MARKERS = "os^Dv"


def plot_tradeoff(
    ax: Axes, splits: Sequence[Decomposition], cuts: Sequence[int] | None = None
) -> None:
    """Draw the splits by TD and violation, or by TD and TRT if none has a violation.

    Parameters
    ----------
    ax, splits
        The axes to draw on, and the splits. Colour and shape show the number of vehicles.
    cuts
        The split with these cuts gets a ring.

    Raises
    ------
    InputError
        If there is no split.
    """
    if not splits:
        raise InputError("empty-list", "there is no split to draw")
    violated = not all(each.feasible for each in splits)

    def places(group: Sequence[Decomposition]) -> tuple[list[float], list[float]]:
        criteria = [each.criteria for each in group]
        return [z.TD for z in criteria], [z.violation if violated else z.TRT for z in criteria]

    fleets = sorted({each.vehicles for each in splits})
    for k, fleet in enumerate(fleets):
        name = "1 vehicle" if fleet == 1 else f"{fleet} vehicles"
        ax.plot(
            *places([each for each in splits if each.vehicles == fleet]),
            ls="",
            marker=_MARKERS[k % len(_MARKERS)],
            ms=7 if len(splits) <= 50 else 4,
            color=colormaps["viridis"](0.9 * k / max(len(fleets) - 1, 1)),
            label=name if k % (len(fleets) // 16 + 1) == 0 else "_",
        )
    if chosen := [each for each in splits if cuts is not None and each.cuts == tuple(cuts)]:
        ax.plot(*places(chosen), "o", ms=14, mfc="none", mec=RED, mew=1.5, label="chosen")
    violations = sorted(each.criteria.violation for each in splits if not each.feasible)
    if violations and violations[-1] > 30 * violations[0]:
        least, most = floor(log10(violations[0])), floor(log10(violations[-1]))
        decades = [10.0**k for k in range(least, most + 1)]
        ax.set_yscale("symlog", linthresh=decades[0], linscale=0.3)
        ax.set_yticks([0, *decades])
    if violations:
        ax.axhline(0, color=INK, lw=0.6, ls=":", label="feasible", zorder=1)
    ax.margins(0.06)
    y = "violation, VTW + VRT + VC + VTD" if violated else "total ride time, TRT"
    finish(ax, f"Non-dominated splits: {len(splits)}", "total duration, TD", y)
