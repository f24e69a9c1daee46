"""The gaps that a study measured, with the bound drawn in."""

from collections import Counter
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from divpath.core.errors import counted
from divpath.io.files import PathLike
from divpath.plots.figure import COLORS, WARM, saved_figure
from divpath.studies import GapReport

Rows = list[dict[str, Any]]
BOUND: Any = {"color": WARM[0], "linestyle": "--", "linewidth": 1.3}


def draw_gaps(report: GapReport, path: PathLike) -> None:
    """Save a picture of the trials that have a gap."""
    rows = [row for row in report.rows if row["gap"] is not None]
    with saved_figure(path, (8, 3.6)) as figure:
        if rows:
            {"additive": _additive, "alpha": _alpha, "degree-4": _degree_4}[report.study](
                figure, rows
            )
        tally = ", ".join(f"{n:,} {verdict}" for verdict, n in report.counts.items() if n)
        trials = counted(len(report.rows), "trial")
        figure.suptitle(f"{report.study}, {trials}: {tally.replace('holds', 'hold')}")


def _additive(figure: Figure, rows: Rows) -> None:
    bars, points = figure.subplots(1, 2)
    bound = rows[0]["bound"]
    differences = {
        "MF − MF_nc": [row["optimum"] - row["found"] for row in rows],
        "MC − MF": [row["cut"] - row["optimum"] for row in rows],
        "MC − MF_nc": [row["cut"] - row["found"] for row in rows],
    }
    gaps = np.arange(max(2, *differences["MC − MF_nc"]) + 1)
    for at, (name, values) in enumerate(differences.items()):
        heights = np.bincount(values, minlength=len(gaps))
        drawn = bars.bar(gaps + 0.28 * (at - 1), heights, 0.28, color=COLORS[at], label=name)
        bars.bar_label(drawn, fontsize=7)
    bars.axvline(np.floor(bound) + 0.5, label=f"bound {bound:g}", **BOUND)
    bars.yaxis.set_major_locator(MaxNLocator(integer=True))
    bars.set(xlabel="gap", ylabel="trials", xticks=gaps)
    bars.margins(y=0.1)
    figure.legend(*bars.get_legend_handles_labels(), loc="outside lower center", ncols=4)

    reach = _bubbles(points, rows, "cut")
    points.plot(reach, reach - bound, **BOUND)
    points.set(xlabel="least cut, MC", ylabel="non-crossing paths, MF_nc")


def _degree_4(figure: Figure, rows: Rows) -> None:
    bars, points = figure.subplots(1, 2)
    bound, ratios = rows[0]["bound"], Counter(row["gap"] for row in rows)
    drawn = bars.bar(list(ratios), list(ratios.values()), 0.08, color=COLORS[3])
    bars.bar_label(drawn, padding=2, bbox={"color": "white", "pad": 0.5})
    bars.yaxis.set_major_locator(MaxNLocator(integer=True))
    bars.axvline(bound, label=f"bound {bound:g}", **BOUND)
    bars.set(xlabel="optimum / found", ylabel="trials")
    bars.margins(y=0.1)
    figure.legend(loc="outside lower center")

    reach = _bubbles(points, rows, "optimum")
    points.plot(reach, reach / bound, **BOUND)
    points.set(xlabel="most paths", ylabel="paths found")


def _bubbles(axes: Axes, rows: Rows, column: str) -> Any:
    """The paths found against a column, with the number of trials at each point."""
    counts = Counter((row[column], row["found"]) for row in rows)
    for (x, y), count in counts.items():
        area = 120 + 500 * count / max(counts.values())
        axes.scatter(x, y, area, color=COLORS[3], edgecolors="white", zorder=3)
        axes.text(x, y, f"{count:,}", ha="center", va="center_baseline", fontsize=7)
    reach = np.array([0, max(x for x, _ in counts) + 0.7])
    axes.plot(reach, reach, color="#b5b5b5", linewidth=1)
    axes.set(xlim=reach, ylim=reach)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    return reach


def _alpha(figure: Figure, rows: Rows) -> None:
    versions = sorted({row["version"] for row in rows})
    panels = figure.subplots(1, len(versions), sharey=True, squeeze=False)[0]
    bounds, label = dict(sorted((row["alpha"], row["bound"]) for row in rows)), "bound"
    if all(bound == 2 / (1 + alpha) for alpha, bound in bounds.items()):
        bounds, label = {at / 100: 2 / (1 + at / 100) for at in range(101)}, "bound 2/(1+α)"
    elif len(set(bounds.values())) == 1:
        bounds = dict.fromkeys((0, 1), rows[0]["bound"])
    for axes, version in zip(panels, versions, strict=True):
        points = [(row["alpha"], row["gap"]) for row in rows if row["version"] == version]
        axes.scatter(*zip(*points, strict=True), 16, color=COLORS[0], alpha=0.5, linewidths=0)
        axes.plot(list(bounds), list(bounds.values()), label=label, **BOUND)
        axes.set(xlabel="α", title=version)
    panels[0].set_ylabel("cost found / least cost")
    panels[-1].legend(loc="best")
