"""A time axis that reads like the user's clock."""

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from refdarp.model.notation import Clock

_STEPS = 1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440  # minutes
_MOST_TICKS = {"24-hour": 10, "12-hour": 8, "date": 8, "unix": 6}


def show_clock(ax: Axes, clock: Clock) -> None:
    """Put the ticks of the x axis on round times, and write them as the instance does."""
    first, last = ax.get_xlim()
    minute = clock.minute
    least = (last - first) / minute / _MOST_TICKS[clock.form]
    step = minute * next((each for each in _STEPS if each >= least), 1440 * (least // 1440 + 1))
    ax.xaxis.set_major_locator(MultipleLocator(step, offset=-clock.origin % step))

    def text(moment: float, _: object) -> str:
        day, _, time = clock.show(moment).partition("T")
        return f"{time}\n{day}" if time else day

    ax.xaxis.set_major_formatter(FuncFormatter(text))
