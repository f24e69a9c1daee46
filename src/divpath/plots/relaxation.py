"""A model's solution on its network: whole paths, or the fractional flows and duals of its LP."""

from collections import defaultdict
from itertools import cycle
from typing import Any, cast

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from divpath.core.errors import InputError
from divpath.display import html
from divpath.display.notebook import DRAWN_LINKS
from divpath.io.files import PathLike
from divpath.modelling.solutions import ZERO, LpSolution, Solution
from divpath.plots.figure import COLORS, WARM, drawn_on
from divpath.plots.map import KEYED, Labels, MapLayers, Style

FULL_WIDTH, LABELLED = 6.0, 40  # the points of a unit of flow, and the most links with a label
PRICED = {"risk_has_one_owner": "risk", "link_has_one_path": "link", "node_has_one_path": "node"}


def draw_solution(
    solution: Solution | LpSolution,
    path: PathLike | None,
    ax: Axes | None,
    style: Style = Style(),  # noqa: B008
) -> Axes:
    query = solution._query
    if query is None:
        raise InputError(f"there is no solution to draw: the status is {solution.status}.")
    with drawn_on(ax, path, (7, 5) if len(query.net.nodes) <= 20 else (8.5, 7.5)) as axes:
        drawing = MapLayers(axes, query.net, style)
        link_labels = style.link_labels
        drawing.network()
        if isinstance(solution, Solution):
            drawing.paths([route.to_dict() for route in solution.paths])
            drawing.failures("cut", cast(Any, solution.cut or {}))
        else:
            fractions = _draw_flows(
                drawing, solution.values.get("uses") or solution.values.get("flow", {})
            )
            link_labels = link_labels or fractions
            _draw_items(drawing, solution)
        drawing.zones()
        ends = (end for demand in query.demands for end in (demand.source, demand.target))
        drawing.names(list(dict.fromkeys(ends)))
        drawing.link_labels(link_labels)
        drawing.finish(solution._title())
    return axes


def inline(solution: Solution | LpSolution) -> str:
    """The picture as HTML. Nothing, if the network is too large for one."""
    if solution._query is None or len(solution._query.net.links) > DRAWN_LINKS:
        return ""
    try:
        return html.picture(draw_solution(solution, None, None).figure, solution._title())
    except InputError:  # it has no coordinates, and too many nodes to lay out
        return ""


def _draw_flows(drawing: MapLayers, uses: dict[Any, float]) -> Labels:
    """A link is as wide as its flow, in one band for each path. Returns the fractions as labels."""
    shares: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for (*numbers, link, _, _), value in uses.items():
        if value > ZERO:
            shares[link][numbers[0] if numbers else 1] += value
    paths = sorted({path for own in shares.values() for path in own})
    for path, color in zip(paths, cycle(COLORS)):
        links = [link for link, own in shares.items() if path in own]
        inside = [sum(v for other, v in shares[link].items() if other >= path) for link in links]
        widths = [FULL_WIDTH * drawing.scale * flow for flow in inside]
        segments = [drawing.lines[drawing.net.links.position(link)] for link in links]
        drawing.axes.add_collection(LineCollection(segments, colors=color, lw=widths, zorder=3))
        if len(paths) <= KEYED:
            drawing.key.append((Line2D([], [], color=color, lw=2.5), f"flow {path}"))
    labels = {
        link: "+".join(f"{own[path]:.2g}" for path in sorted(own))
        for link, own in shares.items()
        if min(own.values()) < 1 - ZERO
    }
    return labels if len(labels) <= LABELLED else False


def _draw_items(drawing: MapLayers, lp: LpSolution) -> None:
    """Shade the items that fail in part, and those whose scarcity has a price."""
    net, axes = drawing.net, drawing.axes
    failing = lp.values.get("fails", {}).items()
    marks = [(kind, name, "fails", value) for (kind, name), value in failing]
    for constraint, kind in PRICED.items():
        marks += [(kind, name, "dual", dual) for name, dual in lp.duals.get(constraint, {}).items()]
    marks = sorted((mark for mark in marks if abs(mark[3]) > ZERO), key=lambda mark: -abs(mark[3]))
    for rank, (kind, name, role, value) in enumerate(marks):
        alpha = 0.15 + 0.35 * abs(value / marks[0][3])
        style: dict[str, Any] = {"color": WARM[rank % len(WARM)], "alpha": alpha, "zorder": 2}
        if kind == "node":
            node = net.nodes.position(name)
            axes.scatter(drawing.xy[node, 0], drawing.xy[node, 1], s=420, linewidths=0, **style)
            name = net.label(node)
        else:
            position = (net.risks if kind == "risk" else net.links).position(name)
            links = net.risk_sets.row(position).tolist() if kind == "risk" else [position]
            segments = [drawing.lines[link] for link in links]
            axes.add_collection(LineCollection(segments, lw=14 * drawing.scale, **style))
        if rank < KEYED:
            drawing.key.append(
                (Line2D([], [], lw=8, **style), f"{kind} {name}: {role} {value:.4g}")
            )
