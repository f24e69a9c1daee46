"""An audit as a heat map, beside the failures that separate the most pairs; or by radius."""

import textwrap
from collections import Counter
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from divpath.batch.journal import Row
from divpath.core.errors import printable
from divpath.io.files import PathLike
from divpath.planning.audits.audit import culprit_name
from divpath.planning.audits.report import AuditReport
from divpath.plots.figure import COLORS, WARM, new_figure

NARROW = 7  # inches, below which panels stand one above the other
LEAST_FONT = 4.5  # points
MOST_CELLS = 500  # along an axis; past that, a cell shows the worst of several pairs
MOST_CULPRITS = 12
PLENTY = 6  # paths, from which on all counts look alike

# From the worst to the best.
CLASSES = ["0", "1", "undecided", *map(str, range(2, PLENTY)), f"{PLENTY} or more"]
SHADES = [
    *map(to_rgba, ("#5c0a14", WARM[0], "#b5b5b5")),
    *colormaps["Blues"](np.linspace(0.25, 1, PLENTY - 1)),
    to_rgba("white"),  # not asked
]


def draw_audit(
    report: AuditReport, path: PathLike | None = None, width: float | None = None
) -> Figure:
    """The plot of a report, so many inches wide, and saved if there is a path."""
    radii, culprits = report.by_radius, report.culprits[:MOST_CULPRITS]
    width = width or (9 if len(radii) > 1 else 12 if culprits else 7.5)
    narrow = width < NARROW
    if len(radii) > 1:
        height = 1.5 * width if narrow else 0.4 * width
    else:
        side = min(width, 7.5) if narrow or not culprits else 0.6 * width  # of the heat map's panel
        bars = 0.6 + 0.3 * len(culprits)
        height = side + 0.5 + bars * bool(culprits) if narrow else 0.9 * side
    with new_figure(path, (width, height)) as figure:
        figure.suptitle(textwrap.fill(printable(report.headline), int(11 * width)))
        if len(radii) > 1:
            _by_radius(figure.subplots(*(2, 1) if narrow else (1, 2)), report)
            return figure
        panels: Any = [figure]
        if culprits and narrow:
            panels = figure.subfigures(2, height_ratios=(side + 0.3, bars))
        elif culprits:
            panels = figure.subfigures(1, 2, width_ratios=(3, 2))
        _heat_map(panels[0].subplots(), report, side, narrow)
        if culprits:
            room = width if narrow else width - side
            _culprits(panels[1].subplots(), report, int(15 * room), 1 if narrow else 6)
    return figure


def _by_radius(panels: Any, report: AuditReport) -> None:
    """The pairs by their number of paths, and the stretch."""
    summaries, unit = report.by_radius, " (km)" * report.network.geographic
    found = Counter((row["radius"], _class(row)) for row in report.rows)
    names, below = [f"{one['radius']:g}" for one in summaries], np.zeros(len(summaries))
    for level in sorted({level for _, level in found}):
        pairs = [found[one["radius"], level] for one in summaries]
        panels[0].bar(names, pairs, bottom=below, color=SHADES[level], label=CLASSES[level])
        below += pairs
    panels[0].set(xlabel="radius" + unit, ylabel="pairs")
    panels[0].locator_params(nbins=6, integer=True, axis="y")
    panels[0].xaxis.set_major_locator(MaxNLocator(6, integer=True))
    panels[0].legend(title="paths", loc="upper left", bbox_to_anchor=(1, 1), reverse=True)
    lines = {"stretch": "all paths", "first_stretch": "each pair's shortest"}
    for (key, label), color, marker in zip(lines.items(), COLORS, "os", strict=False):
        points = np.array([(one["radius"], one[key]) for one in summaries], float)
        panels[1].plot(*points.T, marker=marker, color=color, label=label)
    panels[1].set(xlabel="radius" + unit, ylabel="mean stretch", ylim=(1, None))
    panels[1].legend(loc="lower left", bbox_to_anchor=(0, 1))


def _culprits(axes: Axes, report: AuditReport, letters: int, least_rows: int) -> None:
    culprits = report.culprits[:MOST_CULPRITS]
    bars = axes.barh(range(len(culprits)), [c["pairs"] for c in culprits], 0.4, color=WARM[0])
    axes.bar_label(bars, padding=2)
    for at, one in enumerate(culprits):
        name = printable(culprit_name(report.network, one["kind"], one["id"], letters))
        axes.annotate(name, (0, at - 0.22), (3, 1), textcoords="offset points", va="bottom", size=8)
    rows = max(len(culprits), least_rows)
    axes.set(xlabel="pairs that this failure separates", yticks=[], ylim=(rows - 0.5, -0.8))
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True))


def _heat_map(axes: Axes, report: AuditReport, inches: float, narrow: bool) -> None:
    net, rows = report.network, report.rows
    classes = np.array([_class(row) for row in rows])
    total, seen = Counter[str](), Counter[str]()
    for row, level in zip(rows, classes.tolist(), strict=True):
        for node in (row["source"], row["target"]):
            total[node] += level
            seen[node] += 1
    nodes = sorted(seen, key=lambda node: total[node] / seen[node])  # the most exposed first
    cells = min(len(nodes), MOST_CELLS)
    place = {node: at * cells // len(nodes) for at, node in enumerate(nodes)}
    down, across = ([place[row[end]] for row in rows] for end in ("source", "target"))
    grid = np.full((cells, cells), len(CLASSES))
    np.minimum.at(grid, (down, across), classes)
    axes.imshow(
        np.array(SHADES)[grid if net.directed else np.minimum(grid, grid.T)],
        interpolation="nearest",
    )

    size = min(9, 45 * inches / len(nodes))
    named = nodes if size >= LEAST_FONT else []
    labels = [
        printable(net.label(net.nodes.position(node)))[: 12 if narrow else 24] for node in named
    ]
    axes.set_xticks(range(len(named)), labels, rotation=90, fontsize=size)
    axes.set_yticks(range(len(named)), labels, fontsize=size)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    if net.directed:
        axes.set(xlabel="target", ylabel="source")
    elif not named:
        axes.set_xlabel(f"{len(nodes):,} nodes, the most exposed first")
    shown = [Patch(color=SHADES[at], label=CLASSES[at]) for at in np.unique(classes)]
    above = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 4, "columnspacing": 1}
    place_of_key: Any = above if narrow else {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    axes.legend(handles=shown, title="paths", handlelength=1, **place_of_key)


def _class(row: Row) -> int:
    if row["status"] not in ("optimal", "unbounded"):
        return CLASSES.index("undecided")
    if row["status"] == "unbounded" or row["paths"] >= PLENTY:
        return len(CLASSES) - 1
    return CLASSES.index(str(row["paths"]))
