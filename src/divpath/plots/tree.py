"""A branch-and-bound tree."""

import math

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from divpath.core.errors import printable
from divpath.io.files import PathLike
from divpath.modelling.tree import Tree
from divpath.plots.figure import COLORS, WARM, drawn_on
from divpath.plots.labels import Label, frame, place

MARKS = {
    "branched": ("#8a8a8a", "o"),
    "optimal": (COLORS[1], "*"),
    "bound": (COLORS[0], "s"),
    "infeasible": (WARM[0], "X"),
    "open": (WARM[1], "D"),
}


def draw_tree(tree: Tree, path: PathLike | None, ax: Axes | None) -> Axes:
    leaves = [node.number for node in tree if node.reason != "branched"]
    x = {number: float(at) for at, number in enumerate(leaves)}
    for node in reversed(tree):
        if node.parent is not None:
            x[node.parent] = x.get(node.parent, 0) + x[node.number] / 2
    depth = max(node.depth for node in tree)
    size = min(12, max(4.5, 1.3 * len(leaves))), min(9, 1.8 + 0.8 * depth)
    with drawn_on(ax, path, size) as axes:
        points = [(x[node.number], -node.depth) for node in tree]
        edges = [(node, points[node.parent]) for node in tree if node.parent is not None]
        lines = [(above, points[node.number]) for node, above in edges]
        axes.add_collection(LineCollection(lines, colors="#b5b5b5", lw=1, zorder=1))
        for reason, (color, marker) in MARKS.items():
            if own := [points[node.number] for node in tree if node.reason == reason]:
                area = max(6, min(60, 3000 / len(tree))) * (3 if marker == "*" else 1)
                xs, ys = zip(*own, strict=True)
                axes.scatter(xs, ys, s=area, c=color, marker=marker, label=reason, zorder=2)
        labels = [
            Label(f"{node.bound:,.6g}", [points[node.number]], 8)
            for node in sorted(tree, key=lambda node: node.depth)
            if math.isfinite(node.bound)
        ]
        for node, (above, level) in edges:
            spots = [(above + (x[node.number] - above) * f, level - f) for f in (0.5, 0.7, 0.3)]
            labels.append(Label(printable(node.branch), spots, 7, centred=True))
        axes.set(xlim=(-0.7, len(leaves) - 0.3), ylim=(-depth - 0.5, 0.5))
        axes.set_axis_off()
        frame(axes, tree._title(), list(zip(*axes.get_legend_handles_labels(), strict=True)))
        place(axes, labels)
    return axes
