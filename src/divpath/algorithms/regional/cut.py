"""The minimum regional cut: the shortest closed walk that winds an odd number of times around s.

A minimal cut is a cycle of the dual graph that winds once, and any walk that winds at all separates
s from t. The shortest odd walk through a hub is found by one breadth-first search that labels each
vertex with the parity of its turn. It is exact when every item is a region, and takes O(hm) time
for h hubs on the reference path; usually the first search meets the lower bound.
"""

from collections.abc import Iterator

import numpy as np

from divpath.algorithms.regional.dual import Digraph, RegionalDual
from divpath.algorithms.regional.paths import Optimum
from divpath.core.arrays import Ints, Longs, Mask
from divpath.core.instance import Instance
from divpath.runtime.compiled import kernel


def cut_floor(dual: RegionalDual, best: Optimum) -> int:
    """Bound odd walks from below. One of k steps would cost 0, and so use only tight arcs."""
    if best.potential is None:
        return best.k + 1
    return best.k + (
        not _has_tight_cycle(dual.graph, best.k, best.potential, dual.regional_vertices)
    )


def shrinking_cuts(instance: Instance, dual: RegionalDual, floor: int) -> Iterator[Ints]:
    """Ever smaller cuts. The last is a minimum one."""
    graph, faces, vertices = dual.graph, dual.plane.faces, dual.regional_vertices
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
    """The vertices of a shortest odd closed walk from ``origin`` with under ``limit`` hubs."""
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
    """Peel off the vertices that no tight arc enters, and see whether any are left."""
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
