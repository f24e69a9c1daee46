"""Draw a small network with every risk in a colour of its own."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import cycle
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.text import Annotation

from divpath.core.arrays import Floats
from divpath.core.errors import printable
from divpath.core.network import Network
from divpath.plots.contents import Style, along
from divpath.plots.figure import drawn_on, font_size
from divpath.plots.map import MapLayers

# Pale, so that the dark lines of paths stand out on them.
RISK_COLORS = (
    *("#fdae6b", "#a6d8f0", "#f7b6d2", "#b5e0a0", "#f5e663"),
    *("#c5b0e5", "#c9a88f", "#f08080", "#7fd6c8", "#c8c8c8"),
)
STRETCH = 2.5  # of the height, so that parallel links lie well apart
MARGIN = 0.12  # the share of a link, at each end, that is left unshaded


def show(
    net: Network,
    paths: Iterable[Any] = (),
    *,
    labels: Mapping[str, object] | None = None,
    failed: Iterable[str] = (),
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Draw a small network. A link that lies in several risks has a band for each of them.

    Parameters
    ----------
    net
        The network. If it has no coordinates, it is drawn from its source to its target.
    paths
        Paths to draw on it, from `all_paths` or from a result.
    labels
        Texts for links and nodes, by their ids. By default, each link shows its length.
    failed
        Risks, links and nodes that have failed. Their links are crossed out.
    title
        A line above the picture.
    ax
        Matplotlib axes to draw on. By default, those of a new figure.

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("example:tight-additive-gap")
    >>> [text.get_text() for text in show(net, labels={}).get_legend().get_texts()]
    ['risk R1', 'risk R2', 'risk R3', 'risk R4', 'risk R5']
    """
    texts = {
        name: f"{label:g}" if isinstance(label, float) else str(label)
        for name, label in (net.link_lengths if labels is None else labels).items()
    }
    if net.xy is None and net.source is not None and net.target is not None:
        net = replace(net, xy=_from_left_to_right(net))
    lost = set(failed)
    with drawn_on(ax, None, (7, 4.2)) as axes:
        drawing = MapLayers(axes, net, Style())
        if len(set(map(frozenset, net.link_ends.values()))) < len(net.links):
            drawing.aspect *= STRETCH
        drawing.network()
        _enlarge_arrows(axes)
        _draw_paths(drawing, list(paths))
        _shade_risks(drawing, lost)
        _cross_out(drawing, lost)
        _name_nodes(drawing, texts)
        drawing.link_labels({link: texts[link] for link in net.links if link in texts})
        axes.margins(0.08, 0.15)
        drawing.finish(title)
        for text in axes.texts:  # so that the labels of links can be read on paths and bands
            if text.get_bbox_patch() is None:
                text.set_bbox({"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0})
    return axes


def _from_left_to_right(net: Network) -> Floats:
    """Put the nodes in columns, by the number of links between them and the source."""
    graph = nx.Graph(net.to_networkx())
    graph.remove_node(net.target)
    columns = list(nx.bfs_layers(graph, [net.source]))
    if unreached := set(graph).difference(*columns):
        columns.append(sorted(unreached))
    columns.append([net.target])

    place = {}
    for number, column in enumerate(columns):
        share = number / (len(columns) - 1)
        # The rows and the columns are bent, so that a long link does not run through a node.
        arch = 2 * share * (1 - share)
        heights = np.linspace(2, -2, len(column) + 2)[1:-1]
        for node, height in zip(column, heights, strict=True):
            place[node] = 6 * share - 0.4 * height**2, 1.4 * height + arch
    return np.array([place[node] for node in net.nodes], np.float64)


def _enlarge_arrows(axes: Axes) -> None:
    for text in axes.texts:
        if isinstance(text, Annotation):
            text.set_fontsize(22)  # Matplotlib scales an arrow's head with its text.


def _draw_paths(drawing: MapLayers, paths: list[Any]) -> None:
    """Draw the paths, and say in the legend that their numbers are lengths."""
    drawing.paths([{"links": path.links, "length": path.length} for path in paths])
    drawing.key = [
        (line, f"path {number}, length {path.length:g}")
        for number, ((line, _), path) in enumerate(zip(drawing.key, paths, strict=False), 1)
    ]


def _shade_risks(drawing: MapLayers, failed: set[str]) -> None:
    net = drawing.net
    color_of = dict(zip(net.risks, cycle(RISK_COLORS)))
    for link, line in zip(net.links, drawing.lines, strict=True):
        risks = net.risks_of[link]
        borders = np.linspace(MARGIN, 1 - MARGIN, len(risks) + 1)
        for risk, start, end in zip(risks, borders, borders[1:], strict=False):
            band = np.array([along(line, share) for share in np.linspace(start, end, 9)])
            drawing.axes.plot(*band.T, color=color_of[risk], lw=12, solid_capstyle="butt", zorder=0)
    for risk, color in list(color_of.items())[: len(RISK_COLORS)]:
        name = f"risk {risk} (failed)" if risk in failed else f"risk {risk}"
        drawing.key.append((Line2D([], [], color=color, lw=8), name))
    if len(color_of) > len(RISK_COLORS):
        drawing.key.append((Line2D([], [], lw=0), "further risks repeat these colours"))


def _cross_out(drawing: MapLayers, failed: set[str]) -> None:
    net = drawing.net
    cross: dict[str, Any] = {"color": "#b2182b", "marker": "x", "ms": 9, "mew": 2, "lw": 0}
    for link, line in zip(net.links, drawing.lines, strict=True):
        if failed.intersection([link, *net.risks_of[link], *net.link_ends[link]]):
            drawing.axes.plot(*along(line, 0.35), **cross, zorder=5)
    if failed:
        drawing.key.append((Line2D([], [], **cross), "lost link"))


def _name_nodes(drawing: MapLayers, labels: Mapping[str, str]) -> None:
    for node, (x, y) in zip(drawing.net.nodes, drawing.xy, strict=True):
        text = f"{node}: {labels[node]}" if node in labels else node
        outline = {"boxstyle": "round,pad=0.3", "facecolor": "white", "edgecolor": "#555555"}
        style: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": font_size(10)}
        drawing.axes.text(x, y, printable(text), bbox=outline, zorder=7, **style)
