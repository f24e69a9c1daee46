"""A model's solution on its network: its paths, or the fractional flows and duals of its LP."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from divpath.core.network import Network
from divpath.io.files import PathLike
from divpath.plots.figure import COLORS, WARM, drawn_on
from divpath.plots.map import KEYED, Labels, MapLayers, Style

FULL_WIDTH = 6.0  # of a link that carries one unit of flow, in points
MOST_LABELLED = 40  # links with a fractional flow; of more, none gets a label
FRACTIONAL = 1 - 1e-7  # a flow under this is a fraction

Flows = Mapping[str, Mapping[int, float]]  # by the id of a link, and then by the number of a path


class ShadedItem(NamedTuple):
    """A risk, a link or a node with a number. The ``role`` says what that is, such as "dual"."""

    kind: str
    name: str
    role: str
    value: float


@dataclass(frozen=True)
class SolutionPicture:
    """What there is to draw. ``terminals`` are positions of nodes; all else goes by ids."""

    net: Network
    title: str
    terminals: list[int]
    paths: Sequence[Mapping[str, Any]] = ()
    cut: Mapping[str, Any] = field(default_factory=dict)
    flows: Flows = field(default_factory=dict)
    shaded: Sequence[ShadedItem] = ()


def draw_solution(
    picture: SolutionPicture, path: PathLike | None, ax: Axes | None, style: Style | None = None
) -> Axes:
    style = style or Style()
    with drawn_on(ax, path, (7, 5) if len(picture.net.nodes) <= 20 else (8.5, 7.5)) as axes:
        drawing = MapLayers(axes, picture.net, style)
        drawing.network()
        drawing.paths(list(picture.paths))
        drawing.failures("cut", picture.cut)
        _draw_flows(drawing, picture.flows)
        _shade(drawing, picture.shaded)
        drawing.zones()
        drawing.names(picture.terminals)
        drawing.link_labels(style.link_labels or _fractions(picture.flows))
        drawing.finish(picture.title)
    return axes


def _draw_flows(drawing: MapLayers, flows: Flows) -> None:
    """Draw each link as wide as its flow, in one band for each path, the later ones inside."""
    paths = sorted({path for shares in flows.values() for path in shares})
    for path, color in zip(paths, cycle(COLORS)):
        links = [link for link, shares in flows.items() if path in shares]
        inside = [sum(v for other, v in flows[link].items() if other >= path) for link in links]
        widths = [FULL_WIDTH * drawing.scale * flow for flow in inside]
        segments = [drawing.lines[drawing.net.links.position(link)] for link in links]
        drawing.axes.add_collection(LineCollection(segments, colors=color, lw=widths, zorder=3))
        if len(paths) <= KEYED:
            drawing.key.append((Line2D([], [], color=color, lw=2.5), f"flow {path}"))


def _fractions(flows: Flows) -> Labels:
    """Return a label for each link on which some flow is a fraction."""
    labels = {
        link: "+".join(f"{shares[path]:.2g}" for path in sorted(shares))
        for link, shares in flows.items()
        if min(shares.values()) < FRACTIONAL
    }
    return labels if len(labels) <= MOST_LABELLED else False


def _shade(drawing: MapLayers, items: Sequence[ShadedItem]) -> None:
    """Shade the items: the larger an item's number, the darker its shade."""
    net, axes = drawing.net, drawing.axes
    items = sorted(items, key=lambda item: -abs(item.value))
    for rank, (kind, name, role, value) in enumerate(items):
        alpha = 0.15 + 0.35 * abs(value / items[0].value)
        style: dict[str, Any] = {"color": WARM[rank % len(WARM)], "alpha": alpha, "zorder": 2}
        if kind == "node":
            node = net.nodes.position(name)
            axes.scatter(drawing.xy[node, 0], drawing.xy[node, 1], s=420, linewidths=0, **style)
            name = net.label(node)
        else:
            position = net.risks.position(name) if kind == "risk" else net.links.position(name)
            links = net.risk_sets.row(position).tolist() if kind == "risk" else [position]
            segments = [drawing.lines[link] for link in links]
            axes.add_collection(LineCollection(segments, lw=14 * drawing.scale, **style))
        if rank < KEYED:
            entry = f"{kind} {name}: {role} {value:.4g}"
            drawing.key.append((Line2D([], [], lw=8, **style), entry))
