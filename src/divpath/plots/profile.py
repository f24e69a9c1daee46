"""A performance profile."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter, StrMethodFormatter

from divpath.io.files import PathLike
from divpath.plots.figure import COLORS, drawn_on, font_size


def draw_profile(
    times: Mapping[str, Sequence[float | None]], path: PathLike | None, ax: Axes | None
) -> Axes:
    """Draw a performance profile.

    ``times`` has each method's seconds on each instance, or None where it failed.
    """
    seconds = np.array(list(times.values()), np.float64)
    seconds[np.isnan(seconds)] = np.inf
    with np.errstate(invalid="ignore"):
        factors = seconds / seconds.min(axis=0)
    end = 1.3 * factors[np.isfinite(factors)].max(initial=2)
    with drawn_on(ax, path, (5.5, 3.5)) as axes:
        for name, own, color, dashes in zip(
            times, factors, cycle(COLORS), cycle(["-", "--", "-.", ":"])
        ):
            steps = np.unique([1, *own[np.isfinite(own)], end])
            shares = [(own <= step).mean() for step in steps]
            axes.step(steps, shares, where="post", color=color, linestyle=dashes, label=name)
        axes.set_xscale("log", base=2)
        axes.set(xlim=(1, end), ylim=(0, 1.03), ylabel="instances closed")
        axes.set_xlabel("time, as a factor of the least")
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.legend(loc="best", fontsize=font_size(8))
    return axes
