"""The minimum regional cut: the fewest regions whose loss separates s from t.

A minimal cut is a cycle of the dual graph that winds once around s, and any closed walk that winds
at all separates s from t. So it is enough to find a shortest closed walk that winds an odd number
of times. The shortest such walk through a given hub is found by one breadth-first search, which
labels each vertex with the parity of its total turn.

The result is exact when every item is a region. It takes O(hm) time for m arcs and h hubs on the
reference path. Usually the first search already meets the lower bound.
"""

from collections.abc import Iterator

import numpy as np

from divpath.algorithms.regional.dual import Digraph, RegionalDual
from divpath.algorithms.regional.paths import Optimum
from divpath.core.arrays import Ints, Longs, Mask
from divpath.core.instance import Instance
from divpath.runtime.compiled import kernel


def cut_floor(dual: RegionalDual, best: Optimum) -> int:
    """Return a lower bound on the size of a cut, given the most non-crossing paths, k.

    A cut of only k regions would be a cycle of cost 0, so all its arcs would be *tight*: they would
    have a reduced cost of 0. If there is no such cycle, the bound is k + 1.
    """
    if best.potential is None:
        return best.k + 1
    if _has_tight_cycle(dual.graph, best.k, best.potential, dual.regional_vertices):
        return best.k
    return best.k + 1


def shrinking_cuts(instance: Instance, dual: RegionalDual, floor: int) -> Iterator[Ints]:
    """Yield smaller and smaller cuts, of which the last is a minimum one.

    The search stops early when a cut reaches the lower bound ``floor``.
    """
    graph = dual.graph
    faces = dual.plane.faces
    vertices = dual.regional_vertices
    spokes = slice(graph.start[faces], graph.start[vertices])
    odd = (np.flatnonzero(graph.turn[spokes] & 1) + spokes.start).astype(np.int32)
    removed = np.arange(len(graph.weight)) >= vertices
    size = vertices + 1
    for hub in np.unique(graph.tails(odd)).tolist():
        instance.deadline.check()
        walk = _odd_walk(graph, removed, hub, size)
        removed[hub] = True  # every walk through it has been considered
        if len(walk):
            hubs = np.unique(walk[walk >= faces])
            size = len(hubs)
            yield np.unique(dual.hub_items[hubs - faces])
            if size <= floor:
                return


@kernel
def _odd_walk(graph: Digraph, removed: Mask, origin: int, limit: int) -> Ints:
    """Return the vertices of a shortest closed walk through ``origin`` with an odd winding number.

    The array is empty if there is no such walk with fewer than ``limit`` hubs.
    """
    parity = np.full(len(removed), -1, np.int8)
    parent, queue = np.empty(len(removed), np.int32), np.empty(len(removed), np.int32)
    parity[origin], parent[origin], queue[0] = 0, -1, origin
    done, size = 0, 1
    for _ in range(limit - 1):  # two searches that meet after d steps close a walk of d hubs
        layer, done = queue[done:size], size
        for tail in layer:
            for arc in range(graph.start[tail], graph.start[tail + 1]):
                head, side = graph.head[arc], (parity[tail] + graph.turn[arc]) & 1
                if removed[head] or parity[head] == side:
                    continue
                if parity[head] < 0:
                    parity[head], parent[head], queue[size] = side, tail, head
                    size += 1
                    continue
                walk, size = np.empty(2 * len(queue), np.int32), 0
                for vertex in (tail, head):
                    while vertex >= 0:
                        walk[size], vertex, size = vertex, parent[vertex], size + 1
                return walk[:size]
    return queue[:0]


@kernel
def _has_tight_cycle(graph: Digraph, k: int, potential: Longs, vertices: int) -> bool:
    """Repeatedly remove the vertices that no tight arc enters. If any remain, there is a cycle."""
    tight, entering = np.zeros(len(graph.head), np.bool_), np.zeros(vertices, np.int32)
    for tail in range(vertices):
        for arc in range(graph.start[tail], graph.start[tail + 1]):
            head = graph.head[arc]
            reached = potential[tail] + graph.weight[head] - np.int64(k) * graph.turn[arc]
            if head < vertices and reached == potential[head]:
                tight[arc] = True
                entering[head] += 1
    free = [vertex for vertex in range(vertices) if not entering[vertex]]
    left = vertices
    while free:
        tail, left = free.pop(), left - 1
        for arc in range(graph.start[tail], graph.start[tail + 1]):
            if tight[arc]:
                entering[graph.head[arc]] -= 1
                if not entering[graph.head[arc]]:
                    free.append(int(graph.head[arc]))
    return left > 0
