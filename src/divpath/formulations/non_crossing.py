"""Constraints at the nodes that keep paths from crossing. They need no plane embedding.

A path that enters a node by one link and leaves by another divides the node's other links into
those on its left and those on its right. A later path must keep to one of the two, and stay on that
side along any link that they share.
"""

from itertools import combinations
from typing import Any

import pyomo.environ as pyo

from divpath.core.arrays import Sets, where
from divpath.core.darts import link_of
from divpath.formulations.layout import Arc, Model, require_size
from divpath.formulations.routing import flow

Turn = tuple[str, str, str]  # a node, the link into it, and the link out of it


def forbid_crossings(model: Model, rotation: Sets) -> None:
    """Add the constraints that keep one path on one side of another wherever they meet."""
    layout = model.layout
    instance, net = layout.instance, layout.instance.net
    pairs = list(combinations(model.PATHS, 2))
    require_size(2 * len(pairs) * int((rotation.sizes[instance.inner].astype(float) ** 3).sum()))
    any_link = instance.query.objective.allows_sharing or instance.query.capacities is not None
    shareable = set(net.links.take(where(instance.shareable | any_link)))
    # For each turn: its two arcs, the links on its left, and the links on its right.
    turns: dict[Turn, tuple[list[Arc], list[str], list[str]]] = {}
    for node in layout.inner:
        clockwise = net.links.take(link_of(rotation.row(net.nodes.position(node))))
        if len(clockwise) < 4 and shareable.isdisjoint(clockwise):
            continue  # no room for two paths
        for into in layout.entering[node]:
            at = clockwise.index(into[0])
            others = clockwise[at + 1 :] + clockwise[:at]
            for out in layout.leaving[node]:
                if out[0] != into[0]:
                    at = others.index(out[0])
                    turns[node, into[0], out[0]] = [into, out], others[:at], others[at + 1 :]

    model.PAIRS = pyo.Set(initialize=pairs, dimen=2)
    model.TURNS = pyo.Set(initialize=list(turns), dimen=3)
    model.SIDES = pyo.Set(initialize=["left", "right"])
    model.WAYS = pyo.Set(initialize=["in", "out"])
    inner = set(layout.inner)
    between = [arc for arc in layout.darts if arc[0] in shareable and inner.issuperset(arc[1:])]
    model.SHAREABLE_ARCS = pyo.Set(initialize=between, dimen=3)
    model.on_left = pyo.Var(model.PAIRS, model.INNER_NODES, domain=pyo.Binary, dense=False)

    def keeps_to(side: str, one: int, other: int, node: str) -> Any:
        """Return an expression that is 1 if ``other`` passes the node on this side of ``one``."""
        on_left = model.on_left[one, other, node]
        return on_left if side == "left" else 1 - on_left

    @model.Constraint(model.PAIRS, model.TURNS, model.SIDES, model.WAYS)
    def path_keeps_to_one_side(
        model: Model, one: int, other: int, node: str, into: str, out: str, side: str, way: str
    ) -> Any:
        turn, left, right = turns[node, into, out]
        arcs = layout.entering[node] if way == "in" else layout.leaving[node]
        arcs = [arc for arc in arcs if arc[0] in (left if side == "left" else right)]
        if not arcs:
            return pyo.Constraint.Skip
        # The sum is 3 if the one path makes this turn, and the other uses a link on this side.
        used = flow(model, one, turn) + flow(model, other, arcs)
        return used - 2 <= keeps_to(side, one, other, node)

    @model.Constraint(model.PAIRS, model.SHAREABLE_ARCS, model.SIDES)
    def side_holds_along_a_shared_link(
        model: Model, one: int, other: int, link: str, tail: str, head: str, side: str
    ) -> Any:
        both = flow(model, one, [(link, tail, head)]) + flow(model, other, layout.along[link])
        return both + keeps_to(side, one, other, tail) - 2 <= keeps_to(side, one, other, head)
