"""The regional dual: the graph whose negative cycles show that k paths do not exist.

This is its compact form (Section IV-A). It has a vertex for each face, and a vertex called a *hub*
for each region, which is joined to the region's faces in both directions.

Fix a *reference path* from s to t. A walk through the faces *turns* by +1 when it crosses that path
from left to right, and by -1 when it crosses back. For k paths, an arc costs

    weight(head) - k * turn(arc)

where a face has weight 0 and a region's hub has weight 1. A closed walk through l regions that
winds w times around s then costs l - k*w. There are k non-crossing paths exactly when no such walk
has a negative cost. If the items have capacities, the weight of a hub is its capacity.

The paper's paths may pass through a node twice, and cutting out the loop can make them cross. To
get simple paths, we also let a walk swing around an inner node, at the price of one turn. That is
valid because k simple paths pass a node at most k times. These extra vertices are the *node hubs*.
"""

from typing import NamedTuple

import numpy as np

from divpath.algorithms.regional.regions import regions, repeated
from divpath.core import reach
from divpath.core.arrays import Ints, Sets, ints, mask_of, where
from divpath.core.darts import link_of, reverse
from divpath.core.faces import Plane
from divpath.core.instance import Instance
from divpath.core.network import Network
from divpath.runtime.compiled import kernel


class Digraph(NamedTuple):
    """A weighted digraph: vertex v has the arcs ``start[v] <= arc < start[v + 1]``."""

    start: Ints
    head: Ints  # per arc
    turn: Ints  # per arc
    weight: Ints  # per vertex

    def binding(self, k: int) -> "Digraph":
        """Disable the hubs whose capacity is at least k, by giving them a huge weight.

        Such an item restricts nothing, and the paths may wind through it.
        """
        return self._replace(weight=np.where(self.weight < k, self.weight, np.int32(2**30)))

    def tails(self, arcs: Ints) -> Ints:
        return ints(self.start.searchsorted(arcs, "right") - 1)


class RegionalDual(NamedTuple):
    """The regional dual. Its vertices are the faces, then the region hubs, then the node hubs."""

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
        return repeated(self.hub_items)


class _Frame(NamedTuple):
    """The part of the dual that does not depend on the reference path, and so can be reused.

    A *spoke* joins a hub to one of its faces.
    """

    plane: Plane
    graph: Digraph  # its last arcs lead out along the spokes, in order
    entries: Ints  # per spoke, the arc that leads in along it
    spokes: Sets  # per item
    hub_items: Ints
    hub_nodes: Ints


def regional_dual(instance: Instance, plane: Plane, reference: Ints) -> RegionalDual:
    """Build the dual for a reference path, in time nearly linear in the total size of the items."""
    frame = _shared_frame(instance, plane)
    items = instance.items
    turns = np.zeros(len(plane.left), np.int32)
    turns[reference], turns[reverse(reference)] = 1, -1
    turn = frame.graph.turn.copy()
    entries = frame.entries

    def set_offsets(spokes: Ints, offsets: Ints) -> None:
        turn[len(entries) + spokes] = offsets
        turn[entries[spokes]] -= offsets

    # Only the items on the reference path have offsets.
    everything = np.arange(items.rows, dtype=np.int32)
    met = reach.meeting(items, mask_of(link_of(reference), len(turns) // 2), everything)
    crossed = Sets.sized(items.start[met + 1] - items.start[met], items.gather(met))
    _, _, offsets, separator = regions(crossed, plane.left, turns, plane.faces)
    set_offsets(frame.spokes.gather(met), offsets)

    # The turns around an inner node add up to zero, so one running sum serves all node hubs.
    around = turns[plane.rotation.gather(frame.hub_nodes)]
    last_spokes = np.arange(len(entries) - len(around), len(entries), dtype=np.int32)
    set_offsets(last_spokes, ints(np.cumsum(around) - around))

    graph = frame.graph._replace(turn=turn)
    separator = -1 if separator < 0 else int(met[separator])
    return RegionalDual(plane, turns, graph, frame.hub_items, frame.hub_nodes, separator)


def scattered_items(instance: Instance, plane: Plane) -> Ints:
    """Return the items that are not regions."""
    return repeated(_shared_frame(instance, plane).hub_items)


def _shared_frame(instance: Instance, plane: Plane) -> _Frame:
    """Build the frame, or reuse that of an earlier question with the same hubs."""
    capacities = instance.query.capacities
    if capacities is not None:
        own = _frame(instance, plane, where(instance.inner & (plane.rotation.sizes >= 3)))
        own.graph.weight[plane.faces :][: len(own.hub_items)] = capacities[own.hub_items]
        return own
    # A path can visit a node twice only if all k >= 2 paths pass there. That takes six links, or
    # links that may be shared, so only such nodes need a hub.
    wide = plane.rotation.sizes >= 6
    if instance.disjoint == "risk":
        wide[instance.net.ends[np.repeat(instance.shareable, 2)]] = True
    hub_nodes = where(wide & instance.inner & (instance.disjoint != "node"))
    if instance.disjoint == "node" or len(instance.ignored):
        return _frame(instance, plane, hub_nodes)
    frames = instance.net.derived(_frames)
    frame = frames.get(instance.disjoint)
    if frame is None or frame.plane is not plane or not np.array_equal(frame.hub_nodes, hub_nodes):
        frame = frames[instance.disjoint] = _frame(instance, plane, hub_nodes)
    return frame


def _frames(_: Network) -> dict[str, _Frame]:
    """Return an empty cache of frames, which `Network.derived` keeps with the network."""
    return {}


def _frame(instance: Instance, plane: Plane, hub_nodes: Ints) -> _Frame:
    items = instance.items
    hub_items, hubs, _, _ = regions(items, plane.left, np.zeros_like(plane.left), plane.faces)
    first_hubs = np.concatenate([[0], np.cumsum(np.bincount(hub_items, minlength=items.rows))])
    spokes = Sets(hubs.start[first_hubs], np.arange(len(hubs.members), dtype=np.int32))
    corners = plane.left[plane.rotation.gather(hub_nodes)]
    hubs = Sets.joined([hubs, Sets.sized(plane.rotation.sizes[hub_nodes], corners)])

    start, head, entries = _arcs(hubs, plane.faces)
    turn = np.zeros(len(head), np.int32)
    weight = np.zeros(len(start) - 1, np.int32)
    turn[entries[len(spokes.members) :]] = -1
    weight[plane.faces : plane.faces + len(hub_items)] = 1
    return _Frame(plane, Digraph(start, head, turn, weight), entries, spokes, hub_items, hub_nodes)


@kernel
def _arcs(hubs: Sets, faces: int) -> tuple[Ints, Ints, Ints]:
    """Return the adjacency arrays ``start`` and ``head``, and each spoke's arc into its hub."""
    count, spokes = len(hubs.start) - 1, len(hubs.members)
    start = np.zeros(faces + count + 1, np.int32)
    for face in hubs.members:
        start[face + 1] += 1
    for face in range(faces):
        start[face + 1] += start[face]
    free = start[:faces].copy()
    head, entries = np.empty(2 * spokes, np.int32), np.empty(spokes, np.int32)
    for hub in range(count):
        start[faces + hub + 1] = spokes + hubs.start[hub + 1]
        for at in range(hubs.start[hub], hubs.start[hub + 1]):
            face = hubs.members[at]
            head[spokes + at], head[free[face]], entries[at] = face, faces + hub, free[face]
            free[face] += 1
    return start, head, entries
