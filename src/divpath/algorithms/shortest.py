"""Shortest paths from one instance's source to its target, asked many times over."""

import numpy as np

from divpath.algorithms.heap import pop, push
from divpath.core.arrays import Floats, Ints, Mask, Sets, ints
from divpath.core.darts import link_of, reverse
from divpath.core.instance import Instance
from divpath.core.network import Arcs
from divpath.core.reach import ORIGIN, UNREACHED, trace
from divpath.runtime.compiled import kernel, subroutine

FEW = 2  # more searches than this repay exact estimates


class Router:
    """A* search, guided by each node's distance to the target in the whole network."""

    def __init__(self, instance: Instance, lengths: Floats | None = None) -> None:
        net = self._net = instance.net
        self._source = instance.source
        self._target = instance.target
        self.lengths = np.array(net.lengths if lengths is None else lengths, np.float64)
        self.to_target = distances(net.incoming, self.lengths, instance.target)

    def path(
        self, blocked: Mask, surcharges: Floats | None = None, start: int | None = None
    ) -> Ints | None:
        """Find a shortest path over the links that are not ``blocked``, if there is one."""
        lengths = self.lengths if surcharges is None else self.lengths + surcharges
        net = self._net
        terminals = (self._source if start is None else start, self._target)
        return shortest_path(net.outgoing, net.ends, lengths, self.to_target, blocked, *terminals)

    def length(self, path: Ints) -> float:
        return float(self.lengths[link_of(path)].sum())


def shortest_path(
    arcs: Arcs,
    ends: Ints,
    lengths: Floats,
    estimate: Floats,
    blocked: Mask,
    source: int,
    target: int,
) -> Ints | None:
    """Run A*. ``estimate`` holds distances to the target in a graph with no fewer options."""
    path = _path(arcs, ends, lengths, estimate, blocked, source, target)
    return path if len(path) else None


def without_loops(walk: Ints, ends: Ints) -> Ints:
    """Cut the cycles out of a walk, which leaves a simple path."""
    last_departure = {node: at for at, node in enumerate(ends[walk].tolist())}
    heads = ends[reverse(walk)].tolist()
    kept = [last_departure[int(ends[walk[0]])]]
    while heads[kept[-1]] != heads[-1]:
        kept.append(last_departure[heads[kept[-1]]])
    return ints(walk[kept])


@kernel
def distances(arcs: Arcs, lengths: Floats, source: int) -> Floats:
    """Return the distance from ``source`` to every node, infinite where there is no path."""
    level, free = np.zeros(len(arcs.start) - 1), np.zeros(len(lengths), np.bool_)
    return _search(arcs, lengths, level, free, source, -1)[0]


@kernel
def _path(
    arcs: Arcs,
    ends: Ints,
    lengths: Floats,
    estimate: Floats,
    blocked: Mask,
    source: int,
    target: int,
) -> Ints:
    return trace(_search(arcs, lengths, estimate, blocked, source, target)[1], ends, target)


@kernel
def detours(
    arcs: Arcs,
    incoming: Arcs,
    lengths: Floats,
    estimate: Floats,
    blocked: Mask,
    source: int,
    target: int,
    items: Sets,
    avoided: Ints,
) -> Floats:
    """For each avoided item, compute the length of the shortest path without it."""
    found, closed = np.empty(len(avoided)), blocked.copy()
    if len(avoided) > FEW:
        estimate = _search(incoming, lengths, np.zeros(len(estimate)), blocked, target, -1)[0]
    for i, item in enumerate(avoided):
        links = items.members[items.start[item] : items.start[item + 1]]
        for link in links:
            closed[link] = True
        found[i] = _search(arcs, lengths, estimate, closed, source, target)[0][target]
        for link in links:
            closed[link] = blocked[link]
    return found


@subroutine
def _search(
    arcs: Arcs, lengths: Floats, estimate: Floats, blocked: Mask, source: int, target: int
) -> tuple[Floats, Ints]:
    distance = np.full(len(estimate), np.inf)
    via = np.full(len(estimate), UNREACHED, np.int32)
    settled = np.zeros(len(estimate), np.bool_)
    keys, nodes = np.empty(len(arcs.to) + 1), np.empty(len(arcs.to) + 1, np.int32)
    distance[source], via[source] = 0.0, ORIGIN
    size = push(keys, nodes, 0, 0.0, source)
    while size and nodes[0] != target and keys[0] < np.inf:
        node = nodes[0]
        size = pop(keys, nodes, size)
        if settled[node]:
            continue
        settled[node] = True
        for at in range(np.uint32(arcs.start[node]), np.uint32(arcs.start[node + 1])):
            link, to = np.uint32(arcs.dart[at] >> 1), np.uint32(arcs.to[at])
            reached = distance[node] + lengths[link]
            if reached < distance[to] and not (blocked[link] or settled[to]):
                distance[to], via[to] = reached, arcs.dart[at]
                size = push(keys, nodes, size, reached + estimate[to], arcs.to[at])
    return distance, via
