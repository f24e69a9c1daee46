"""The regional dual in its small form (Section IV-A): faces, and one hub for each region.

Fix a *reference path* from s to t. A walk through the faces *turns* by +1 when it crosses that path
from left to right, and by -1 when it crosses back. For k paths an arc costs

    toll(head) - k * turn(arc)

where entering a region's hub has toll 1. A closed walk through l regions that winds w times around
s then costs l - k*w, and k non-crossing paths exist exactly when no such walk is negative.

The paper's paths may pass through a node twice, and cutting out the loop can make them cross. To
get simple paths, a walk may also swing around an inner node, at the price of one turn: k simple
paths pass there at most k times. Those are the *node hubs*.
"""

from typing import NamedTuple

import numpy as np

from divpath.algorithms.regional.faces import Plane
from divpath.core.arrays import Ints, Sets, ints, where
from divpath.core.compiled import kernel, subroutine
from divpath.core.instance import Instance


class Digraph(NamedTuple):
    """Vertex v has the arcs ``start[v] <= arc < start[v + 1]``."""

    start: Ints
    head: Ints  # per arc
    turn: Ints  # per arc
    toll: Ints  # per vertex

    def tails(self, arcs: Ints) -> Ints:
        return ints(np.searchsorted(self.start, arcs, side="right") - 1)


class Dual(NamedTuple):
    """The vertices are the faces, then the region hubs, then the node hubs."""

    plane: Plane
    turns: Ints  # per dart, the turn of crossing it from left to right
    graph: Digraph
    hub_items: Ints  # per region hub; an item that is no region has a hub for each of its pieces
    hub_nodes: Ints  # per node hub
    separator: int  # an item that alone separates s from t, or -1; the graph is void if so

    @property
    def regional_vertices(self) -> int:
        return self.plane.faces + len(self.hub_items)

    @property
    def scattered_items(self) -> Ints:
        """The items that are not regions."""
        return _repeated(self.hub_items)


def scattered(sets: Sets, plane: Plane) -> Ints:
    """Those of the link sets that are not regions."""
    return _repeated(_regions(sets, plane.left, np.zeros_like(plane.left), plane.faces)[0])


def _repeated(ordered: Ints) -> Ints:
    return np.unique(ordered[1:][ordered[1:] == ordered[:-1]])


def regional_dual(instance: Instance, plane: Plane, reference: Ints) -> Dual:
    """Build the dual in time linear in the total size of the items."""
    turns = np.zeros(len(plane.left), np.int32)
    turns[reference], turns[reference ^ 1] = 1, -1
    hub_items, hubs, offsets, separator = _regions(instance.items, plane.left, turns, plane.faces)

    # One path passes twice only where all k >= 2 pass, which takes six links, or shared ones.
    wide = plane.rotation.sizes >= 6
    if instance.disjoint == "risk":
        wide[instance.net.ends[np.repeat(instance.shareable, 2)]] = True
    hub_nodes = where(wide & instance.inner & (instance.disjoint != "node"))
    if len(hub_nodes):
        darts = plane.rotation.gather(hub_nodes)
        hubs = Sets.joined([hubs, Sets.sized(plane.rotation.sizes[hub_nodes], plane.left[darts])])
        # The turns around an inner node add up to zero, so one running sum serves all nodes.
        offsets = ints(np.concatenate([offsets, np.cumsum(turns[darts]) - turns[darts]]))

    graph = Digraph(*_arcs(hubs, offsets, plane.faces, len(hub_items)))
    return Dual(plane, turns, graph, hub_items, hub_nodes, separator)


@kernel
def _regions(items: Sets, left: Ints, turns: Ints, faces: int) -> tuple[Ints, Sets, Ints, int]:
    """Per hub: its item, its faces, and their offsets, the turns of walks to them from the hub."""
    room = 2 * len(items.members)
    hub_items, hub_start = np.empty(room // 2, np.int32), np.zeros(room // 2 + 1, np.int32)
    hub_faces, offsets = np.empty(room, np.int32), np.empty(room, np.int32)
    # Each item's faces are merged in a union-find forest; `ring` lists each tree's faces.
    root, offset = np.full(faces, -1, np.int32), np.empty(faces, np.int32)
    ring, size = np.empty(faces, np.int32), np.empty(faces, np.int32)
    hubs, filled, separator = 0, 0, -1
    for item in range(len(items.start) - 1):
        first, last = items.start[item], items.start[item + 1]
        for at in range(first, last):
            dart = 2 * items.members[at]
            a, b = left[dart], left[dart + 1]
            if a < 0:
                continue
            for face in (a, b):
                if root[face] < 0:
                    root[face], offset[face], ring[face], size[face] = face, 0, face, 1
            shift = offset[a] + turns[dart] - offset[b]
            if root[a] == root[b]:
                if shift and separator < 0:
                    separator = item
            elif size[root[a]] >= size[root[b]]:
                _absorb(root, offset, ring, size, root[a], root[b], shift)
            else:
                _absorb(root, offset, ring, size, root[b], root[a], -shift)
        for at in range(first, last):
            face = left[2 * items.members[at]]
            if face >= 0 and root[face] >= 0:
                while root[face] >= 0:
                    hub_faces[filled], offsets[filled], root[face] = face, offset[face], -1
                    face, filled = ring[face], filled + 1
                hub_items[hubs], hub_start[hubs + 1] = item, filled
                hubs += 1
    return (
        hub_items[:hubs],
        Sets(hub_start[: hubs + 1], hub_faces[:filled]),
        offsets[:filled],
        separator,
    )


@subroutine
def _absorb(
    root: Ints, offset: Ints, ring: Ints, size: Ints, big: int, small: int, shift: int
) -> None:
    face = small
    for _ in range(size[small]):
        root[face] = big
        offset[face] += shift
        face = ring[face]
    ring[big], ring[small] = ring[small], ring[big]
    size[big] += size[small]


@kernel
def _arcs(hubs: Sets, offsets: Ints, faces: int, regions: int) -> tuple[Ints, Ints, Ints, Ints]:
    count, spokes = len(hubs.start) - 1, len(offsets)
    start = np.zeros(faces + count + 1, np.int32)
    for face in hubs.members:
        start[face + 1] += 1
    for face in range(faces):
        start[face + 1] += start[face]
    free = start[:faces].copy()
    head, turn = np.empty(2 * spokes, np.int32), np.empty(2 * spokes, np.int32)
    toll = np.zeros(faces + count, np.int32)
    for hub in range(count):
        toll[faces + hub] = hub < regions
        start[faces + hub + 1] = spokes + hubs.start[hub + 1]
        for at in range(hubs.start[hub], hubs.start[hub + 1]):
            face = hubs.members[at]
            head[spokes + at], turn[spokes + at] = face, offsets[at]
            head[free[face]], turn[free[face]] = faces + hub, -offsets[at] - int(hub >= regions)
            free[face] += 1
    return start, head, turn, toll
