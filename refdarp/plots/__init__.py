"""Pictures, each drawn on a matplotlib axis of yours. They need the extra `plot`."""

from refdarp.backends.extras import require_extra

require_extra("plot", "drawing")

from refdarp.plots.graph import plot_graph  # noqa: E402
from refdarp.plots.load import plot_load  # noqa: E402
from refdarp.plots.routes import plot_routes  # noqa: E402
from refdarp.plots.timetable import plot_timetable  # noqa: E402
from refdarp.plots.tradeoff import plot_tradeoff  # noqa: E402

__all__ = ["plot_graph", "plot_load", "plot_routes", "plot_timetable", "plot_tradeoff"]
