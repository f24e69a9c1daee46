"""The exact worst gap beside its bound, by the number of nodes or by α."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from divpath.core.errors import printable
from divpath.io.files import PathLike
from divpath.plots.figure import COLORS, ShownAxes, drawn_on, new_figure
from divpath.plots.gaps import BOUND_STYLE

HEIGHT, LEAST_WIDTH, PANEL_WIDTH = 3.2, 4.5, 2.4  # in inches


class WorstGap(NamedTuple):
    """The worst gap of all networks up to a size. Only a pair has a version and an α."""

    version: str | None
    alpha: float | None
    nodes: int
    gap: float
    bound: float


def draw_worst_case(
    gaps: Sequence[WorstGap],
    curve: Mapping[float, float] | None,
    title: str,
    measure: str,
    path: PathLike | None,
    ax: Axes | None,
) -> Axes:
    """Draw a panel for each version; or, on the given axes, the worst of all versions.

    A study of every α has a ``curve``, which gives the bound between the values of α that were
    measured. It is empty if the bound is not known there.
    """
    if ax is not None:
        with drawn_on(ax, path, (LEAST_WIDTH, HEIGHT)) as axes:
            _panel(axes, gaps, curve)
            axes.set(title=printable(title), ylabel=f"worst {measure}")
            axes.legend()
        return axes
    versions = sorted({own.version or "" for own in gaps}) or [""]
    with new_figure(path, (max(LEAST_WIDTH, PANEL_WIDTH * len(versions)), HEIGHT)) as figure:
        shown = {"axes_class": ShownAxes}
        grid = figure.subplots(1, len(versions), sharey=True, squeeze=False, subplot_kw=shown)
        panels: list[Axes] = list(grid[0])
        for axes, version in zip(panels, versions, strict=True):
            _panel(axes, [own for own in gaps if (own.version or "") == version], curve)
            axes.set_title(version)
        panels[0].set_ylabel(f"worst {measure}")
        panels[-1].legend()
        figure.suptitle(printable(title), wrap=True)
    return panels[0]


def _panel(axes: Axes, gaps: Sequence[WorstGap], curve: Mapping[float, float] | None) -> None:
    """Draw the gaps and the bound on one pair of axes. An infinite gap is a triangle at the top."""
    lines: dict[str, dict[float, float]] = defaultdict(dict)
    bounds: dict[float, float] = {}
    for own in sorted(gaps, key=lambda own: (own.nodes, own.alpha)):
        x = own.nodes if own.alpha is None else own.alpha
        line = lines["worst" if own.alpha is None else f"up to {own.nodes} nodes"]
        line[x] = max(own.gap, line.get(x, own.gap))
        bounds[x] = own.bound
    # A line from α = 0 to α = 1 would show gaps that were never measured, and may be false.
    joined: Any = {} if curve is None else {"linestyle": "none"}
    for (label, line), color, marker in zip(lines.items(), cycle(COLORS), cycle("os^D")):
        axes.plot(
            *zip(*line.items(), strict=True),
            marker=marker,
            color=color,
            label=label,
            mfc="none",
            **joined,
        )
        for x, gap in line.items():
            if gap == math.inf:
                axes.plot(
                    x, 1, "^", color=color, transform=axes.get_xaxis_transform(), clip_on=False
                )
    shown = bounds if curve is None else curve
    if shown:
        axes.plot(list(shown), list(shown.values()), label="bound", **BOUND_STYLE)
    is_by_alpha = any(own.alpha is not None for own in gaps)
    axes.set_xlabel("α" if is_by_alpha else "most nodes")
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=not is_by_alpha))
