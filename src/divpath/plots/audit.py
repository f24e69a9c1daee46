"""An audit as a heat map, beside the failures that separate the most pairs; or by radius."""

import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from divpath.core.errors import printable
from divpath.io.files import PathLike
from divpath.plots.figure import COLORS, WARM, ShownAxes, drawn_on, font_size, new_figure

NARROW = 7  # inches, below which panels stand one above the other
LEAST_FONT = 4.5  # points
MOST_CELLS = 500  # along an axis; past that, a cell shows the worst of several pairs
MOST_FAILURES = 12
PLENTY = 6  # paths, from which on all counts look alike

# From the worst to the best.
CLASSES = ["0", "1", "undecided", *map(str, range(2, PLENTY)), f"{PLENTY} or more"]
SHADES = [
    *map(to_rgba, ("#5c0a14", WARM[0], "#b5b5b5")),
    *colormaps["Blues"](np.linspace(0.25, 1, PLENTY - 1)),
    to_rgba("white"),  # not asked
]


Row = Mapping[str, Any]


@dataclass(frozen=True)
class AuditedPairs:
    """What the plot of an audit shows."""

    title: str
    rows: Sequence[Row]  # each with its "source", "target", "status", "paths" and any "radius"
    labels: Mapping[str, str]  # of the nodes, by id
    directed: bool
    failures: Sequence[tuple[str, int]]  # each name, with the number of pairs that it separates
    by_radius: Sequence[Row]  # each with its "radius", "stretch" and "first_stretch"
    radius_unit: str


def draw_audit(
    audit: AuditedPairs, path: PathLike | None, ax: Axes | None, width: float | None
) -> Axes:
    """Draw all panels in a new figure, or the main one on the given axes. Return the main one.

    ``width`` is that of a new figure, in inches.
    """
    has_radii = len(audit.by_radius) > 1
    if ax is not None:
        with drawn_on(ax, path, (0, 0)) as axes:
            if has_radii:
                _pairs_by_radius(axes, audit)
            else:
                _heat_map(axes, audit, axes.bbox.width / axes.figure.dpi, narrow=False)
            axes.set_title(printable(audit.title))
        return axes
    if has_radii:
        return _figure_by_radius(audit, path, width or 9)
    return _figure_of_pairs(audit, path, width or (12 if audit.failures else 7.5))


def _figure_by_radius(audit: AuditedPairs, path: PathLike | None, width: float) -> Axes:
    narrow = width < NARROW
    height, grid = (1.5 * width, (2, 1)) if narrow else (0.4 * width, (1, 2))
    with new_figure(path, (width, height)) as figure:
        _add_title(figure, audit.title)
        panels: list[Axes] = list(figure.subplots(*grid, subplot_kw={"axes_class": ShownAxes}))
        _pairs_by_radius(panels[0], audit)
        _stretch_by_radius(panels[1], audit)
    return panels[0]


def _figure_of_pairs(audit: AuditedPairs, path: PathLike | None, width: float) -> Axes:
    """Return the heat map, with the bars of the failures beside it, or under it in a
    narrow figure.
    """
    narrow = width < NARROW
    failures = audit.failures[:MOST_FAILURES]
    map_side = 0.6 * width if failures and not narrow else min(width, 7.5)
    bars_height = 0.6 + 0.3 * len(failures) if failures else 0
    height = map_side + 0.5 + bars_height if narrow else 0.9 * map_side
    with new_figure(path, (width, height)) as figure:
        _add_title(figure, audit.title)
        panels: Any = [figure]
        if failures and narrow:
            panels = figure.subfigures(2, height_ratios=(map_side + 0.3, bars_height))
            _failures(panels[1].subplots(), failures, width, least_rows=1)
        elif failures:
            panels = figure.subfigures(1, 2, width_ratios=(3, 2))
            _failures(panels[1].subplots(), failures, width - map_side, least_rows=6)
        axes: Axes = panels[0].add_subplot(axes_class=ShownAxes)
        _heat_map(axes, audit, map_side, narrow)
    return axes


def _add_title(figure: Figure, title: str) -> None:
    figure.suptitle(textwrap.fill(printable(title), int(11 * figure.get_figwidth())))


def _radius_label(audit: AuditedPairs) -> str:
    return f"radius ({audit.radius_unit})" if audit.radius_unit else "radius"


def _pairs_by_radius(axes: Axes, audit: AuditedPairs) -> None:
    """Draw, for each radius, a stacked bar of the pairs by their number of paths."""
    radii = [summary["radius"] for summary in audit.by_radius]
    found = Counter((row["radius"], _class(row)) for row in audit.rows)
    names = [f"{radius:g}" for radius in radii]
    below = np.zeros(len(radii))
    for level in sorted({level for _, level in found}):
        pairs = [found[radius, level] for radius in radii]
        axes.bar(names, pairs, bottom=below, color=SHADES[level], label=CLASSES[level])
        below += pairs
    axes.set(xlabel=_radius_label(audit), ylabel="pairs")
    axes.locator_params(nbins=6, integer=True, axis="y")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.legend(title="paths", loc="upper left", bbox_to_anchor=(1, 1), reverse=True)


def _stretch_by_radius(axes: Axes, audit: AuditedPairs) -> None:
    lines = {"stretch": "all paths", "first_stretch": "each pair's shortest"}
    for (key, label), color, marker in zip(lines.items(), COLORS, "os", strict=False):
        points = np.array([(summary["radius"], summary[key]) for summary in audit.by_radius], float)
        axes.plot(*points.T, marker=marker, color=color, label=label)
    axes.set(xlabel=_radius_label(audit), ylabel="mean stretch", ylim=(1, None))
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1))


def _failures(
    axes: Axes, failures: Sequence[tuple[str, int]], inches: float, least_rows: int
) -> None:
    bars = axes.barh(range(len(failures)), [pairs for _, pairs in failures], 0.4, color=WARM[0])
    axes.bar_label(bars, padding=2)
    letters = int(15 * inches)
    size = font_size(8)
    for at, (name, _) in enumerate(failures):
        shown = printable(name if len(name) <= letters else name[: letters - 3] + "...")
        axes.annotate(
            shown, (0, at - 0.22), (3, 1), textcoords="offset points", va="bottom", size=size
        )
    rows = max(len(failures), least_rows)
    axes.set(xlabel="pairs that this failure separates", yticks=[], ylim=(rows - 0.5, -0.8))
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True))


def _heat_map(axes: Axes, audit: AuditedPairs, inches: float, narrow: bool) -> None:
    """Draw the pairs as a matrix of their numbers of paths, the most exposed nodes first."""
    rows = audit.rows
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
        np.array(SHADES)[grid if audit.directed else np.minimum(grid, grid.T)],
        interpolation="nearest",
    )

    size = min(9, 45 * inches / len(nodes))
    named = nodes if size >= LEAST_FONT else []
    letters = 12 if narrow else 24
    labels = [printable(audit.labels[node])[:letters] for node in named]
    axes.set_xticks(range(len(named)), labels, rotation=90, fontsize=size)
    axes.set_yticks(range(len(named)), labels, fontsize=size)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    if audit.directed:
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
