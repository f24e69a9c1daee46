"""The ways in which paths pass through a part of a network, one panel each."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, cycle, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from divpath.core.arrays import Floats
from divpath.core.errors import printable
from divpath.core.network import Network
from divpath.display.layout import lines, places
from divpath.io.files import PathLike
from divpath.plots.figure import COLORS, WARM, drawn_on, font_size

Panel = tuple[str, Sequence[Sequence[str]]]  # a caption, and the links of each path


def draw_passages(
    net: Network,
    named: Mapping[str, str],
    panels: Sequence[Panel],
    title: str,
    path: PathLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the network once for each panel, with the labels that ``named`` gives its nodes."""
    xy = places(net)
    is_wide = np.ptp(xy[:, 0]) > 1.3 * np.ptp(xy[:, 1])
    width, height = (4.4, 3.2) if is_wide and len(net.nodes) > 15 else (2.5, 2.5)
    columns = min(len(panels), max(int(10 / width), math.isqrt(len(panels))))
    rows = math.ceil(len(panels) / columns)
    with drawn_on(ax, path, (columns * width, rows * height + 0.4)) as axes:
        axes.set_axis_off()
        axes.set_title(printable(title))
        for position, (caption, paths) in enumerate(panels):
            row, column = divmod(position, columns)
            box = (column / columns, 1 - (row + 0.9) / rows, 1 / columns, 0.88 / rows)
            panel = axes.inset_axes(box)
            _draw_panel(panel, net, xy, named, paths)
            below: dict[str, Any] = {"ha": "center", "va": "top", "transform": panel.transAxes}
            panel.text(0.5, 0, printable(caption), fontsize=font_size(8), **below)
    return axes


def _draw_panel(
    axes: Axes, net: Network, xy: Floats, named: Mapping[str, str], paths: Sequence[Sequence[str]]
) -> None:
    """Draw the part with one passage on it, and dotted lines between links that share a risk."""
    drawn = lines(net, xy)
    axes.add_collection(LineCollection(drawn, colors="#b5b5b5", lw=1, zorder=1))
    clashes = _clashes(net, drawn)
    axes.add_collection(LineCollection(clashes, colors=WARM[0], lw=1, linestyles=":", zorder=3))
    for links, color in zip(paths, cycle(COLORS)):
        taken = [drawn[net.links.position(link)] for link in links]
        axes.add_collection(LineCollection(taken, colors=color, lw=2.4, zorder=2))
    axes.scatter(xy[:, 0], xy[:, 1], s=9, c="#555555", linewidths=0, zorder=4)
    if net.directed:
        arrow = {"arrowstyle": "-|>", "color": "#555555", "linewidth": 0, "shrinkB": 0}
        for line in drawn:
            axes.annotate("", _along(line, 0.65), _along(line, 0.45), arrowprops=arrow)
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "#555555", "lw": 0.5}
    for node, label in named.items():
        x, y = xy[net.nodes.position(node)]
        axes.text(
            x,
            y,
            printable(label),
            fontsize=font_size(7),
            ha="center",
            va="center",
            bbox=box,
            zorder=5,
        )
    axes.margins(0.1)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _clashes(net: Network, drawn: list[Floats]) -> list[Floats]:
    """Return a curve between each two links that share a risk."""
    pairs = {pair for links in net.risk_sets.lists() for pair in combinations(links, 2)}
    return [_bow(drawn[one], drawn[other]) for one, other in sorted(pairs)]


def _bow(one: Floats, other: Floats) -> Floats:
    """Join the middles of two links. A straight line would be hidden where they are in line."""
    start, end = np.array(_along(one, 0.5)), np.array(_along(other, 0.5))
    across = np.array([start[1] - end[1], end[0] - start[0]])
    # The curve bends away from the closest two ends, which are one node if the links meet.
    ends = min(product(one[[0, -1]], other[[0, -1]]), key=lambda pair: math.dist(*pair))
    if across @ (start + end - ends[0] - ends[1]) < 0:
        across = -across
    share = np.linspace(0, 1, 17)[:, np.newaxis]
    curve: Floats = start + share * (end - start) + 0.6 * share * (1 - share) * across
    return curve


def _along(line: Floats, share: float) -> tuple[float, float]:
    steps = np.arange(len(line))
    x, y = (float(np.interp(share * steps[-1], steps, values)) for values in line.T)
    return x, y
