"""An audit as a heat map, beside the failures that separate the most pairs."""

from collections import Counter
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from divpath.core.errors import counted, printable
from divpath.io.files import PathLike
from divpath.planning.audits.audit import culprit_name
from divpath.planning.audits.report import AuditReport
from divpath.plots.figure import WARM, new_figure
from divpath.running.journal import Row

MOST_NAMED = 70  # nodes along an axis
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


def draw_audit(report: AuditReport, path: PathLike | None = None) -> Figure:
    """The heat map of a report, saved if there is a path."""
    net, culprits = report.network, report.culprits[:MOST_CULPRITS]
    with new_figure(path, (12, 6.5) if culprits else (7.5, 6.5)) as figure:
        panels: Any = figure.subfigures(1, 2, width_ratios=(3, 2)) if culprits else [figure]
        _heat_map(panels[0].subplots(), report)
        if culprits:
            axes = panels[1].subplots()
            names = [printable(culprit_name(net, c["kind"], c["id"], 72)) for c in culprits]
            bars = axes.barh(range(len(names)), [c["pairs"] for c in culprits], 0.4, color=WARM[0])
            axes.bar_label(bars, padding=2)
            for at, name in enumerate(names):
                axes.annotate(
                    name,
                    (0, at - 0.22),
                    (3, 1),
                    textcoords="offset points",
                    va="bottom",
                    fontsize=8,
                )
            axes.set(
                xlabel="pairs that this failure separates",
                yticks=[],
                ylim=(max(len(names), 6) - 0.5, -0.8),
            )
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        pairs = counted(len(report.rows), "pair")
        figure.suptitle(
            printable(f"{net.name}: {len(report.unprotected):,} of {pairs} unprotected")
        )
    return figure


def _heat_map(axes: Axes, report: AuditReport) -> None:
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

    named = nodes if len(nodes) <= MOST_NAMED else []
    labels = [printable(net.label(net.nodes.position(node)))[:24] for node in named]
    size = min(9, 330 / len(nodes))
    axes.set_xticks(range(len(named)), labels, rotation=90, fontsize=size)
    axes.set_yticks(range(len(named)), labels, fontsize=size)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    if net.directed:
        axes.set(xlabel="target", ylabel="source")
    elif not named:
        axes.set_xlabel(f"{len(nodes):,} nodes, the most exposed first")
    shown = [Patch(color=SHADES[at], label=CLASSES[at]) for at in np.unique(classes)]
    axes.legend(handles=shown, title="paths", loc="upper left", bbox_to_anchor=(1, 1))


def _class(row: Row) -> int:
    if row["status"] not in ("optimal", "unbounded"):
        return CLASSES.index("undecided")
    if row["status"] == "unbounded" or row["paths"] >= PLENTY:
        return len(CLASSES) - 1
    return CLASSES.index(str(row["paths"]))
