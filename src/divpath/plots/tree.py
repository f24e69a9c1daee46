"""A branch-and-bound tree.

A node shows its LP bound, and under that the variable on which it branches. So a long name stands
once, and each of the two edges needs only its side, such as "≤ 0".
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from divpath.core.errors import printable
from divpath.io.files import PathLike
from divpath.plots.figure import COLORS, WARM, drawn_on, font_size
from divpath.plots.labels import Label, frame, place

MARKS = {  # by a node's reason: its colour, its marker, and its words in the legend
    "branched": ("#8a8a8a", "o", "branched"),
    "optimal": (COLORS[1], "*", "holds the best solution"),
    "bound": (COLORS[0], "s", "pruned by its bound"),
    "infeasible": (WARM[0], "X", "infeasible"),
    "open": (WARM[1], "D", "open"),
}
FONT = 9
LETTER = 0.6 / 72  # the width of a letter, in inches for each point of the font
WIDEST, TALLEST = 16, 14  # of the figure, in inches


class DrawnNode(NamedTuple):
    """A node with the ``side`` of its parent's ``variable`` that it takes. Parents come first."""

    parent: int | None
    depth: int
    variable: str
    side: str
    bound: float
    reason: str


def draw_tree(
    nodes: Sequence[DrawnNode], title: str, path: PathLike | None, ax: Axes | None
) -> Axes:
    """Draw the tree, and label as many of its upper levels as fit."""
    points = _places(nodes)
    leaves = sum(node.reason != "branched" for node in nodes)
    levels = 1 + max(node.depth for node in nodes)
    # Two nodes that branch stand at least two leaves apart, so a name may be nearly that wide.
    letters = max(8, *(0.6 * len(node.variable) for node in nodes))
    leaf_width = letters * LETTER * font_size(FONT)
    level_height = 6.5 * font_size(FONT) / 72
    width = leaf_width * (leaves + 1)
    height = 1.2 + level_height * levels
    labelled = _labelled_levels(nodes, leaves, WIDEST / leaf_width) if width > WIDEST else levels
    if height > TALLEST:
        labelled = 1
    with drawn_on(ax, path, (min(WIDEST, max(5, width)), min(TALLEST, height))) as axes:
        edges = [
            (points[n.parent], points[at]) for at, n in enumerate(nodes) if n.parent is not None
        ]
        axes.add_collection(LineCollection(edges, colors="#b5b5b5", lw=1, zorder=1))
        area = max(6, min(70, 4000 / len(nodes)))
        for reason, (color, marker, words) in MARKS.items():
            if own := [points[at] for at, node in enumerate(nodes) if node.reason == reason]:
                size = 3 * area if marker == "*" else area
                xs, ys = zip(*own, strict=True)
                axes.scatter(xs, ys, s=size, c=color, marker=marker, label=words, zorder=2)
        axes.set(xlim=(-1, leaves), ylim=(0.3 - levels, 0.6))
        axes.set_axis_off()
        frame(axes, title, list(zip(*axes.get_legend_handles_labels(), strict=True)))
        place(axes, _labels(nodes, points, labelled))
    return axes


def _places(nodes: Sequence[DrawnNode]) -> list[tuple[float, float]]:
    """Place the leaves side by side, and each other node midway above its two children."""
    leaves = [at for at, node in enumerate(nodes) if node.reason != "branched"]
    x = [0.0] * len(nodes)
    for place_of_leaf, leaf in enumerate(leaves):
        x[leaf] = place_of_leaf
    for at, node in reversed(list(enumerate(nodes))):
        if node.parent is not None:
            x[node.parent] += x[at] / 2
    return [(x[at], -node.depth) for at, node in enumerate(nodes)]


def _labelled_levels(nodes: Sequence[DrawnNode], leaves: int, room: float) -> int:
    """Return how many upper levels get labels, in a tree that is too wide to label them all."""
    widths = Counter(node.depth for node in nodes)
    crowded = (depth for depth in sorted(widths) if widths[depth] > room * room / leaves / 2)
    return max(1, next(crowded, len(widths)))


def _labels(
    nodes: Sequence[DrawnNode], points: list[tuple[float, float]], levels: int
) -> list[Label]:
    bounds = []
    variables = {}
    sides = []
    for node, (x, y) in zip(nodes, points, strict=True):
        if node.depth >= levels:
            continue
        if math.isfinite(node.bound):
            spot = (x, y + 0.25) if node.reason == "branched" else (x, y - 0.3)
            bounds.append(Label(f"{node.bound:,.5g}", [spot], FONT, centred=True, bold=True))
        if node.parent is not None:
            above = points[node.parent][0]
            spots = [(above, y + 0.72)]
            variables[node.parent] = Label(printable(node.variable), spots, FONT - 1, centred=True)
            spots = [(above + (x - above) * share, y + 1 - share) for share in (0.55, 0.65)]
            sides.append(Label(node.side, spots, FONT - 1, centred=True))
    return [*bounds, *variables.values(), *sides]
