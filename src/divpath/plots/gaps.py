"""The gaps that a study measured, with the bound drawn in."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from divpath.io.files import PathLike
from divpath.plots.figure import COLORS, WARM, ShownAxes, drawn_on, font_size, new_figure

Rows = Sequence[Mapping[str, Any]]

BOUND_STYLE: Any = {"color": WARM[0], "linestyle": "--", "linewidth": 1.3}
DOT_STYLE: Any = {"s": 16, "color": COLORS[0], "alpha": 0.5, "linewidths": 0}
SIZE = 8, 3.6
MOST_BARS = 12  # more different gaps than this are drawn as a histogram
MOST_BUBBLES = 20  # more different points than this are drawn as plain dots
CURVES: dict[str, Callable[[float], float]] = {
    "2/(1+α)": lambda alpha: 2 / (1 + alpha),
    "(1+α)/2α": lambda alpha: (1 + alpha) / (2 * alpha) if alpha else np.inf,
}


class MeasuredGaps(NamedTuple):
    """What the picture shows: the rows that have a gap, and what to plot them against."""

    title: str
    rows: Rows
    measure: Literal["ratio", "difference"]
    against: Literal["alpha", "cut", "optimum"]


def draw_gaps(gaps: MeasuredGaps, path: PathLike | None, ax: Axes | None) -> Axes:
    """Draw all panels in a new figure, or the main one on the given axes. Return the main one."""
    if ax is not None:
        with drawn_on(ax, path, SIZE) as axes:
            if gaps.rows:
                _main_panel(axes, gaps)
            axes.set_title(gaps.title)
        return axes
    with new_figure(path, SIZE) as figure:
        figure.suptitle(gaps.title)
        versions = sorted({row.get("version") or "" for row in gaps.rows})
        count = len(versions) if gaps.against == "alpha" else 2
        shown = {"axes_class": ShownAxes}
        panels: list[Axes] = list(
            figure.subplots(
                1, max(count, 1), sharey=gaps.against == "alpha", squeeze=False, subplot_kw=shown
            )[0]
        )
        if gaps.rows and gaps.against == "alpha":
            _panel_for_each_version(panels, versions, gaps)
        elif gaps.rows:
            _distribution(panels[0], gaps)
            _found_against_exact(panels[1], gaps)
            handles, labels = panels[0].get_legend_handles_labels()
            figure.legend(handles, labels, loc="outside lower center", ncols=4)
    return panels[0]


def _main_panel(axes: Axes, gaps: MeasuredGaps) -> None:
    if gaps.against == "alpha":
        _panel_for_each_version([axes], [None], gaps)
    else:
        _distribution(axes, gaps)
        axes.legend(loc="best")


def _distribution(axes: Axes, gaps: MeasuredGaps) -> None:
    """Draw how many trials have each gap."""
    if gaps.against == "cut":
        _bars_of_differences(axes, gaps.rows)
    else:
        _bars_of_gaps(axes, gaps.rows, gaps.measure)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_ylabel("trials")
    axes.margins(y=0.1)


def _bars_of_differences(axes: Axes, rows: Rows) -> None:
    bound = rows[0]["bound"]
    # MF is the most disjoint paths, MF_nc the most that do not cross, and MC the minimum cut.
    differences = {
        "MF − MF_nc": [row["optimum"] - row["found"] for row in rows],
        "MC − MF": [row["cut"] - row["optimum"] for row in rows],
        "MC − MF_nc": [row["cut"] - row["found"] for row in rows],
    }
    gaps = np.arange(max(2, *differences["MC − MF_nc"]) + 1)
    for at, (name, values) in enumerate(differences.items()):
        heights = np.bincount(values, minlength=len(gaps))
        bars = axes.bar(gaps + 0.28 * (at - 1), heights, 0.28, color=COLORS[at], label=name)
        axes.bar_label(bars, fontsize=font_size(7))
    axes.axvline(np.floor(bound) + 0.5, label=f"bound {bound:g}", **BOUND_STYLE)
    axes.set(xlabel="gap", xticks=gaps)


def _bars_of_gaps(axes: Axes, rows: Rows, measure: str) -> None:
    counts = Counter(row["gap"] for row in rows)
    bounds = sorted({row["bound"] for row in rows})
    if len(counts) > MOST_BARS:
        axes.hist(list(counts.elements()), 24, color=COLORS[3])
    else:
        width = 0.08 * max(1, max(*counts, bounds[0]) - min(counts))
        bars = axes.bar(list(counts), list(counts.values()), width, color=COLORS[3])
        axes.bar_label(bars, padding=2, bbox={"color": "white", "pad": 0.5})
    name = "least bound" if len(bounds) > 1 else "bound"
    axes.axvline(bounds[0], label=f"{name} {bounds[0]:g}", **BOUND_STYLE)
    axes.set_xlabel(f"{measure} between found and optimum")


def _found_against_exact(axes: Axes, gaps: MeasuredGaps) -> None:
    """Plot the values found against the exact ones, with the line that the bound allows."""
    rows = gaps.rows
    span = _bubbles(axes, rows, gaps.against)
    bounds = sorted({row["bound"] for row in rows})
    if gaps.against == "cut":
        axes.plot(span, span - bounds[0], **BOUND_STYLE)
        axes.set(xlabel="minimum cut, MC", ylabel="non-crossing paths, MF_nc")
        return
    # The bound lies above the diagonal (1) when minimising, and below it (-1) when maximising.
    worse_side = np.sign(sum(row["found"] - row["optimum"] for row in rows))
    if worse_side and len(bounds) == 1:
        if gaps.measure == "ratio":
            axes.plot(span, span * float(bounds[0]) ** worse_side, **BOUND_STYLE)
        else:
            axes.plot(span, span + worse_side * bounds[0], **BOUND_STYLE)
    axes.set(xlabel="optimum", ylabel="found")


def _bubbles(axes: Axes, rows: Rows, column: str) -> Any:
    """Plot the values found against a column, with the number of trials at each point.

    Returns the range of both axes.
    """
    counts = Counter((row[column], row["found"]) for row in rows)
    if len(counts) > MOST_BUBBLES or isinstance(rows[0]["found"], float):
        axes.scatter([x for x, _ in counts], [y for _, y in counts], **DOT_STYLE)
    else:
        for (x, y), count in counts.items():
            area = 120 + 500 * count / max(counts.values())
            axes.scatter(x, y, area, color=COLORS[3], edgecolors="white", zorder=3)
            axes.text(x, y, f"{count:,}", ha="center", va="center_baseline", fontsize=font_size(7))
    span = np.array([0, 1.05 * max(map(max, counts)) + 0.5])
    axes.plot(span, span, color="#b5b5b5", linewidth=1)
    axes.set(xlim=span, ylim=span)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    return span


def _panel_for_each_version(
    panels: Sequence[Axes], versions: Sequence[str | None], gaps: MeasuredGaps
) -> None:
    """Plot the gaps against α. The version None stands for all of them together."""
    label, bounds = _bound_by_alpha(gaps.rows)
    for axes, version in zip(panels, versions, strict=True):
        rows = [row for row in gaps.rows if version in (None, row["version"])]
        axes.scatter([row["alpha"] for row in rows], [row["gap"] for row in rows], **DOT_STYLE)
        axes.plot(list(bounds), list(bounds.values()), label=label, **BOUND_STYLE)
        axes.set(xlabel="α", title=version or "")
    sign = "/" if gaps.measure == "ratio" else "−"
    panels[0].set_ylabel(f"cost found {sign} least cost")
    panels[-1].legend(loc="best")


def _bound_by_alpha(rows: Rows) -> tuple[str, dict[float, float]]:
    """Return the label of the bound and points on it: a smooth curve, if it is one that
    is known.
    """
    for name, curve in CURVES.items():
        if all(row["bound"] == curve(row["alpha"]) for row in rows):
            alphas = np.linspace(min(row["alpha"] for row in rows), 1, 101).tolist()
            return f"bound {name}", {alpha: curve(alpha) for alpha in alphas}
    if len({row["bound"] for row in rows}) == 1:
        return "bound", {0: rows[0]["bound"], 1: rows[0]["bound"]}
    return "bound", dict(sorted((row["alpha"], row["bound"]) for row in rows))
