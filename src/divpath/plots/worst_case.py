"""The exact worst gap by the number of nodes, beside its bound."""

import math
from collections import defaultdict
from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from divpath.core.errors import printable
from divpath.io.files import PathLike
from divpath.plots.figure import COLORS, new_figure
from divpath.plots.gaps import BOUND_STYLE
from divpath.studies import WorstCase
from divpath.studies.worst.tasks import number


def draw_worst_case(report: WorstCase, path: PathLike | None = None) -> Figure:
    """For a pair, a panel for each version, over α. An infinite gap is a triangle at the top."""
    sizes = [row for row in report._by_size() if row["gap"] is not None]
    versions = sorted({row["version"] for row in sizes}) or [None]
    across = "nodes" if versions == [None] else "alpha"
    with new_figure(path, (max(4.5, 2.4 * len(versions)), 3.2)) as figure:
        panels = figure.subplots(1, len(versions), sharey=True, squeeze=False)[0]
        for axes, version in zip(panels, versions, strict=True):
            lines, bounds = defaultdict[str, dict[float, float]](dict), {}
            for row in (row for row in sizes if row["version"] == version):
                label = "worst" if across == "nodes" else f"up to {row['nodes']} nodes"
                lines[label][row[across]] = float(number(row["gap"]))
                bounds[row[across]] = float(number(row["bound"] or "inf"))
            for (label, gaps), color, marker in zip(lines.items(), cycle(COLORS), cycle("os^D")):
                axes.plot(
                    list(gaps),
                    list(gaps.values()),
                    marker=marker,
                    color=color,
                    label=label,
                    mfc="none",
                )
                top = axes.get_xaxis_transform()
                for x in (x for x, gap in gaps.items() if gap == math.inf):
                    axes.plot(x, 1, "^", color=color, transform=top, clip_on=False)
            axes.plot(list(bounds), list(bounds.values()), label="bound", **BOUND_STYLE)
            axes.set(title=version, xlabel="α" if across == "alpha" else "most nodes")
            axes.xaxis.set_major_locator(MaxNLocator(4, integer=across == "nodes"))
        panels[0].set_ylabel(f"worst {report.measure}")
        panels[-1].legend()
        figure.suptitle(printable(report.headline), wrap=True)
    return figure
