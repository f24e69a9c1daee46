"""Find a feasible potential on the regional dual, or else a negative cycle (Section IV-B).

This is the shortest-path problem with negative arc costs. Each subroutine takes the graph and k,
and returns a `PotentialsOrCycle`. Both subroutines here are exact, and take O(nm) time in the worst
case for n vertices and m arcs.
"""

from typing import NamedTuple

import numpy as np

from divpath.algorithms.regional.dual import Digraph
from divpath.core.arrays import Ints, Longs, Mask, ints, where
from divpath.runtime.compiled import kernel
from divpath.runtime.deadline import Deadline


class PotentialsOrCycle(NamedTuple):
    """A feasible potential, or a negative cycle."""

    potential: Longs | None  # potential[head] <= potential[tail] + cost on every arc
    cycle: Ints | None  # the arcs of a negative closed walk, in order


def costs(graph: Digraph, k: int) -> Longs:
    """Return the cost of each arc for k paths: the weight of its head minus k times its turn."""
    return np.asarray(graph.weight[graph.head] - k * graph.turn.astype(np.int64))


def bellman_ford(graph: Digraph, k: int, deadline: Deadline) -> PotentialsOrCycle:
    """Run the Bellman-Ford algorithm. It is the reference for the other subroutines."""
    cost = costs(graph, k)
    vertices = len(graph.weight)
    potential = np.zeros(vertices, np.int64)
    parent = np.full(vertices, -1, np.int32)
    via = parent.copy()
    for _ in range(vertices + 1):
        deadline.check()
        if not _relax_all(graph, cost, potential, parent, via):
            return PotentialsOrCycle(potential, None)
    return PotentialsOrCycle(None, _parent_cycle(parent, via))


def label_correcting(graph: Digraph, k: int, deadline: Deadline) -> PotentialsOrCycle:
    """Run the label-correcting algorithm, with a queue of the vertices whose potentials changed.

    After each *lap* of n scans, it looks for a cycle among the parent pointers. The worst case is
    that of Bellman-Ford. But only arcs at the reference path are negative, so the changes spread
    from there in one wave around the source, and one or two laps are usually enough.
    """
    vertices = len(graph.weight)
    potential = np.zeros(vertices, np.int64)
    parent = np.full(vertices, -1, np.int32)
    via = parent.copy()
    queued = np.zeros(vertices, np.bool_)
    queue = np.empty(vertices, np.int32)
    queued[graph.tails(where(graph.turn > 0))] = True
    seeds = where(queued)
    first = 0
    size = len(seeds)
    queue[:size] = seeds
    while size:
        deadline.check()
        first, size = _lap(graph, np.int64(k), potential, parent, via, queue, queued, first, size)
        cycle = _parent_cycle(parent, via) if size else ints([])
        if len(cycle):
            return PotentialsOrCycle(None, cycle)
    return PotentialsOrCycle(potential, None)


@kernel
def _relax_all(graph: Digraph, cost: Longs, potential: Longs, parent: Ints, via: Ints) -> bool:
    """Relax every arc once, and return whether any potential changed."""
    changed = False
    for tail in range(len(potential)):
        for arc in range(graph.start[tail], graph.start[tail + 1]):
            head = graph.head[arc]
            if potential[tail] + cost[arc] < potential[head]:
                potential[head], parent[head], via[head] = potential[tail] + cost[arc], tail, arc
                changed = True
    return changed


@kernel
def _lap(
    graph: Digraph,
    k: np.int64,
    potential: Longs,
    parent: Ints,
    via: Ints,
    queue: Ints,
    queued: Mask,
    first: int,
    size: int,
) -> tuple[int, int]:
    """Scan up to n vertices from the queue, and return its new ``first`` and ``size``.

    The queue is a ring buffer that holds ``size`` entries, starting at index ``first``.
    """
    vertices = len(queue)
    for _ in range(vertices):
        if not size:
            break
        tail = queue[first]
        first, size = first + 1 if first + 1 < vertices else 0, size - 1
        queued[tail] = False
        here = potential[tail]
        # Unsigned indices spare the compiled loop its checks for negative ones.
        for arc in range(np.uint32(graph.start[tail]), np.uint32(graph.start[tail + 1])):
            head = np.uint32(graph.head[arc])
            reached = here + graph.weight[head] - k * graph.turn[arc]
            if reached < potential[head]:
                potential[head], parent[head], via[head] = reached, tail, arc
                if not queued[head]:
                    last = first + size
                    queue[last if last < vertices else last - vertices] = head
                    queued[head] = True
                    size += 1
    return first, size


def _parent_cycle(parent: Ints, via: Ints) -> Ints:
    """Return the arcs of a cycle among the parent pointers, if any. Such a cycle is negative."""
    return ints(via[_cycle_vertices(parent)[::-1]])


@kernel
def _cycle_vertices(parent: Ints) -> Ints:
    trail = np.full(len(parent), -1, np.int32)
    for origin in range(len(parent)):
        vertex = origin
        while vertex >= 0 and trail[vertex] < 0:
            trail[vertex] = origin
            vertex = parent[vertex]
        if vertex >= 0 and trail[vertex] == origin:
            trail[0], size = vertex, 1
            while parent[trail[size - 1]] != vertex:
                trail[size] = parent[trail[size - 1]]
                size += 1
            return trail[:size]
    return trail[:0]
