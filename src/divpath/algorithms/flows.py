"""Maximum flows and minimum-cost flows in integers, one augmenting path at a time.

With breadth-first search, this is Ford and Fulkerson's maximum flow algorithm. It sends k units
through m links in O(km) time.

With Dijkstra's algorithm on reduced lengths, it is the method of successive shortest paths. After
each augmentation the flow has the least total length for its value, and k units take O(km log m)
time. For two units this is Suurballe's algorithm ("Disjoint Paths in a Network").

Both are exact. Lengths may be zero or fractional.
"""

from typing import NamedTuple

import numpy as np

from divpath.algorithms.heap import pop, push
from divpath.core.arrays import Floats, Ints, Mask, ints, where
from divpath.core.darts import reverse
from divpath.core.network import Arcs, Network
from divpath.core.reach import ORIGIN, UNREACHED
from divpath.runtime.compiled import kernel, subroutine
from divpath.runtime.deadline import Deadline

UNLIMITED = 2**30  # A capacity that no flow reaches.


class FlowGraph(NamedTuple):
    """Links with a capacity in each direction. Darts are numbered as in `Arcs`."""

    arcs: Arcs  # every link from both ends, since flow can be sent back
    ends: Ints  # (2 * links,)
    lengths: Floats  # (links,)
    capacity: Ints  # (2 * links,)

    @classmethod
    def of(cls, ends: Ints, lengths: Floats, capacity: Ints, nodes: int) -> "FlowGraph":
        """Build the graph, leaving self-loops out of its adjacency lists."""
        proper = where(np.repeat(ends[0::2] != ends[1::2], 2))
        return cls(Arcs.of(ends, proper, nodes), ends, lengths, ints(capacity))

    @classmethod
    def unit(cls, net: Network) -> "FlowGraph":
        """Return the network itself, with a capacity of 1 on each link."""
        capacity = np.tile(ints([1, not net.directed]), len(net.links))
        return cls(net.incident, net.ends.copy(), net.lengths.copy(), capacity)

    @property
    def nodes(self) -> int:
        return len(self.arcs.start) - 1

    def split(self, node_capacity: Ints) -> "FlowGraph":
        """Return the graph in which each node v has become a one-way link from 2v to 2v + 1.

        That link has the node's capacity. Dart d of this graph becomes the one-way link d of the
        new one, and the links of the nodes are numbered after those.
        """
        darts = np.arange(len(self.ends))
        nodes = np.arange(2 * self.nodes)
        between = np.column_stack([2 * self.ends + 1, 2 * self.ends[reverse(ints(darts))]]).ravel()
        forward = np.concatenate([self.capacity, node_capacity])
        return FlowGraph.of(
            ints(np.concatenate([between, nodes])),
            np.concatenate([np.repeat(self.lengths, 2), np.zeros(self.nodes)]),
            np.column_stack([forward, np.zeros_like(forward)]).ravel(),
            2 * self.nodes,
        )


class Flow:
    """A flow to ``target``, grown either by `augment` or by `augment_cheaply`, but never by both.

    ``along[link]`` is the flow from the link's first end to its second. It is negative if the flow
    runs the other way.
    """

    def __init__(self, graph: FlowGraph, target: int, potentials: Floats | None = None) -> None:
        self.graph = graph
        self.target = target
        self.along = np.zeros(len(graph.lengths), np.int32)
        self.potentials = np.zeros(graph.nodes) if potentials is None else potentials.copy()
        self._via = ints([])

    def augment(self, source: int) -> bool:
        """Send one more unit if possible, and return whether it was."""
        self._via = _augment(self.graph, self.along, source, self.target)
        return bool(self._via[self.target] != UNREACHED)

    def augment_cheaply(self, source: int) -> bool:
        """Send one more unit at the least added length if possible, and return whether it was."""
        self._via = _augment_cheaply(self.graph, self.along, self.potentials, source, self.target)
        return bool(self._via[self.target] != UNREACHED)

    def send(self, source: int, most: int, shortest: bool, deadline: Deadline) -> int:
        """Send up to ``most`` units, at the least length if ``shortest``. Return their number."""
        augment = self.augment_cheaply if shortest else self.augment
        sent = 0
        while sent < most and augment(source):
            sent += 1
            deadline.check()
        return sent

    def cut(self) -> Ints:
        """After an augmentation has failed, return the saturated darts of a minimum cut."""
        reached = self._via != UNREACHED
        tails = self.graph.ends
        heads = tails.reshape(-1, 2)[:, ::-1].ravel()
        return where(reached[tails] & ~reached[heads] & (self.graph.capacity > 0))


def unsplit(along: Ints, links: int) -> Ints:
    """Translate a flow in a `FlowGraph.split` graph back to the links of the original graph."""
    return along[0 : 2 * links : 2] - along[1 : 2 * links : 2]


@kernel
def take_path(graph: FlowGraph, along: Ints, source: int, target: int) -> Ints:
    """Remove one unit from the flow and return its simple path, dropping any cycle on the way."""
    path = np.empty(len(graph.arcs.start), np.int32)
    arrival = np.full(len(graph.arcs.start), -1, np.int32)
    node, hops = source, 0
    while node != target:
        arrival[node] = hops
        at = graph.arcs.start[node]
        while _carried(along, graph.arcs.dart[at]) <= 0:
            at += 1
        dart, node = graph.arcs.dart[at], graph.arcs.to[at]
        along[dart >> 1] -= 1 - 2 * (dart & 1)
        path[hops] = dart
        hops += 1
        while arrival[node] >= 0:
            hops -= 1
            arrival[graph.ends[path[hops]]] = -1
    return path[:hops].copy()


@subroutine
def _carried(along: Ints, dart: int) -> int:
    """Return the flow in the direction of a dart, which is negative if it runs against it."""
    amount: int = along[dart >> 1]
    return -amount if dart & 1 else amount


@subroutine
def _send(graph: FlowGraph, along: Ints, via: Ints, node: int) -> None:
    """Add one unit of flow along the path to ``node`` that the darts in ``via`` describe."""
    while via[node] >= 0:
        along[via[node] >> 1] += 1 - 2 * (via[node] & 1)
        node = graph.ends[via[node]]


@kernel
def _augment(graph: FlowGraph, along: Ints, source: int, target: int) -> Ints:
    """Search the residual graph breadth first, and augment if the target is reached.

    Returns, for each node, the dart by which it was reached, or `UNREACHED`.
    """
    arcs = graph.arcs
    via = np.full(len(arcs.start) - 1, UNREACHED, np.int32)
    queue = np.empty(len(via), np.int32)
    via[source], queue[0] = ORIGIN, source
    done, size = 0, 1
    while done < size and via[target] == UNREACHED:
        node = queue[done]
        done += 1
        for at in range(arcs.start[node], arcs.start[node + 1]):
            dart, to = arcs.dart[at], arcs.to[at]
            if via[to] == UNREACHED and _carried(along, dart) < graph.capacity[dart]:
                via[to], queue[size] = dart, to
                size += 1
    _send(graph, along, via, target)
    return via


@kernel
def _augment_cheaply(
    graph: FlowGraph, along: Ints, potentials: Floats, source: int, target: int
) -> Ints:
    """Do the same as `_augment`, but along a shortest path. It also updates the ``potentials``.

    The potentials keep all reduced lengths nonnegative, so that Dijkstra's algorithm applies
    although sending flow back has a negative length.
    """
    arcs = graph.arcs
    distance = np.full(len(potentials), np.inf)
    via = np.full(len(potentials), UNREACHED, np.int32)
    keys, nodes = np.empty(len(arcs.to) + 1), np.empty(len(arcs.to) + 1, np.int32)
    distance[source], via[source] = 0.0, ORIGIN
    size = push(keys, nodes, 0, 0.0, source)
    while size and nodes[0] != target:
        key, node = keys[0], nodes[0]
        size = pop(keys, nodes, size)
        if key > distance[node]:
            continue
        for at in range(arcs.start[node], arcs.start[node + 1]):
            dart, to = arcs.dart[at], arcs.to[at]
            if distance[to] <= key:
                continue
            carried, length = _carried(along, dart), graph.lengths[dart >> 1]
            # Rounding can push a reduced length just below zero.
            reduced = (-length if carried < 0 else length) + potentials[node] - potentials[to]
            reached = key + max(reduced, 0.0)
            if reached < distance[to] and carried < graph.capacity[dart]:
                distance[to], via[to] = reached, dart
                size = push(keys, nodes, size, reached, to)
    if via[target] != UNREACHED:
        for node in range(len(potentials)):
            potentials[node] += min(distance[node], distance[target])
        _send(graph, along, via, target)
    return via


def with_closed(graph: FlowGraph, darts: Mask) -> FlowGraph:
    """Return the same graph with a capacity of 0 on these darts."""
    return graph._replace(capacity=np.where(darts, np.int32(0), graph.capacity))
