"""Turn a negative cycle of the regional dual into a winding walk, as a certificate (Lemma 8).

The cycle only names hubs and faces. The checker needs the links that each step crosses, which a
breadth-first search through the faces of the step's region finds.
"""

from collections import defaultdict
from itertools import islice
from typing import Any

import numpy as np

from divpath.algorithms.regional.dual import RegionalDual
from divpath.core.arrays import Ints, Sets, ints
from divpath.core.darts import link_of, reverse
from divpath.core.instance import Instance

Sides = list[tuple[int, int, int]]  # per link, its first dart and the faces on its left and right


def winding_walk(instance: Instance, dual: RegionalDual, cycle: Ints) -> list[dict[str, Any]]:
    """Return the steps of the closed walk, in the form that a result's certificate has."""
    net = instance.net
    graph = dual.graph
    faces = dual.plane.faces
    # The cycle alternates between faces and hubs. Make it start with an arc into a hub.
    if graph.head[cycle[0]] < faces:
        cycle = np.roll(cycle, 1)
    entries, exits = cycle[0::2], cycle[1::2]
    hubs = (graph.head[entries] - faces).tolist()
    ends = graph.head[exits].tolist()
    turns = (graph.turn[entries] + graph.turn[exits]).tolist()
    items = dual.hub_items[[hub for hub in hubs if hub < len(dual.hub_items)]]
    sides = _sides(dual, instance.items, items)
    steps: list[tuple[str, str, list[int]]] = []
    kind: str
    for hub, begin, end, turn in zip(hubs, ends[-1:] + ends[:-1], ends, turns, strict=True):
        if hub < len(dual.hub_items):
            item = int(dual.hub_items[hub])
            kind, name = instance.describe(item)
            darts = _through(sides[item], begin, end)
        else:
            node = int(dual.hub_nodes[hub - len(dual.hub_items)])
            kind, name = "around", net.nodes[node]
            darts = _around(dual, node, begin, end, turn + 1)
        steps.append((kind, name, darts))
    links = iter(net.links.take(link_of(ints([dart for *_, darts in steps for dart in darts]))))
    return [
        {kind: name, "crosses": [[next(links), -1 if dart & 1 else 1] for dart in darts]}
        for kind, name, darts in steps
    ]


def _sides(dual: RegionalDual, sets: Sets, items: Ints) -> dict[int, Sides]:
    """Return the faces on both sides of each item's links, looked up for all items at once."""
    links = sets.gather(items)
    left, right = dual.plane.left.reshape(-1, 2).take(links, axis=0).T.tolist()
    sides = zip((2 * links).tolist(), left, right, strict=True)
    sizes = sets.start[items + 1] - sets.start[items]
    sized = zip(items.tolist(), sizes.tolist(), strict=True)
    return {item: list(islice(sides, size)) for item, size in sized}


def _through(sides: Sides, begin: int, end: int) -> list[int]:
    """Return the darts to cross, each from left to right, to get from one face to another."""
    exits: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for dart, left, right in sides:
        exits[left].append((dart, right))
        exits[right].append((dart + 1, left))
    came = {begin: (-1, -1)}
    queue = [begin]
    for face in queue:
        for dart, right in exits[face]:
            if right not in came:
                came[right] = dart, face
                queue.append(right)
        if end in came:
            break
    crossed = []
    while end != begin:
        dart, end = came[end]
        crossed.append(dart)
    return crossed[::-1]


def _around(dual: RegionalDual, node: int, begin: int, end: int, turn: int) -> list[int]:
    """Return consecutive darts at a node that lead from one face to another with this turn."""
    darts = dual.plane.rotation.row(node)
    for first in np.flatnonzero(dual.plane.left[darts] == begin):
        swing = np.roll(darts, -first)
        arrives = (dual.plane.left[reverse(swing)] == end) & (np.cumsum(dual.turns[swing]) == turn)
        if arrives.any():
            return [int(dart) for dart in swing[: arrives.argmax() + 1]]
    raise AssertionError("a node hub joins corners of its node")
