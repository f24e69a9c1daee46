"""The minimum-cost tension problem, solved exactly by the primal-dual method.

The problem is to give each vertex an integer potential. The *tension* of an arc is
``potential[head] - potential[tail]`` plus a constant. Arcs come in opposite pairs. Each arc has an
upper limit on its tension, and each pair costs its weight times the absolute value of its tension.
The dual problem is a minimum-cost circulation: potentials are optimal exactly when slopes
(subgradients) of these costs can be chosen so that they form a circulation.

The method starts from feasible potentials and any slopes, which leave some vertices with an excess
and others with a deficit. It then alternates between two steps:

1. Lower each potential by the vertex's distance to a deficit, found by Dijkstra's algorithm.
2. Send a maximum flow from the excesses, by Goldberg and Tarjan's push-relabel method.

The potentials stay feasible, and each round lowers those of all the vertices that still have an
excess. All arithmetic is in integers.
"""

from typing import NamedTuple

import numpy as np

from divpath.algorithms.heap import pop, push
from divpath.core.arrays import Ints, Longs
from divpath.runtime.compiled import kernel, subroutine
from divpath.runtime.deadline import Deadline

ENDLESS = 1 << 61  # The slope of a tension that is at its limit. It stands for infinity.


class Pairs(NamedTuple):
    """Arcs in opposite pairs: vertex v has the arcs ``start[v] <= arc < start[v + 1]``."""

    start: Ints
    head: Ints  # per arc
    twin: Ints  # per arc, the opposite one
    limit: Longs  # per arc; not negative
    weight: Longs  # per arc; the same for its twin


def minimise(graph: Pairs, tension: Longs, deadline: Deadline) -> tuple[Longs, Longs]:
    """Given feasible tensions, return the optimal change of each potential, and the circulation.

    The weights times the absolute values of the given tensions must add up to less than 2^59.
    """
    vertices = len(graph.start) - 1
    tension = tension.copy()
    change = np.zeros(vertices, np.int64)
    excess = np.zeros(vertices, np.int64)
    spare = _start(graph, tension, excess)
    while excess.any():
        change -= _lower(graph, tension, spare, excess)
        deadline.check()
        while _push(graph, spare, excess):
            deadline.check()
    slope = np.where(tension < 0, -graph.weight, graph.weight)
    return change, np.where(tension == graph.limit, ENDLESS, slope) - spare


@subroutine
def _slope(graph: Pairs, arc: int, tension: int) -> int:
    """Return the cost of raising an arc's tension by one, which is the arc's capacity for flow."""
    if tension == graph.limit[arc]:
        return ENDLESS
    return int(-graph.weight[arc] if tension < 0 else graph.weight[arc])


@kernel
def _start(graph: Pairs, tension: Longs, excess: Longs) -> Longs:
    """Start from the slopes of least size: fill in ``excess``, and return residual capacities."""
    spare = np.empty(len(tension), np.int64)
    for arc in range(len(tension)):
        flow = np.sign(tension[arc]) * graph.weight[arc]
        excess[graph.head[arc]] += flow
        spare[arc] = _slope(graph, arc, tension[arc]) - flow
    return spare


@kernel
def _lower(graph: Pairs, tension: Longs, spare: Longs, excess: Longs) -> Longs:
    """Run Dijkstra's algorithm backwards from the deficits, until it has reached every excess.

    The length of an arc is how far its tension can rise before its flow would have to rise too.
    This updates the tensions and the residual capacities ``spare``, and returns how far each
    potential fell.
    """
    vertices = len(excess)
    distance, settled = np.full(vertices, ENDLESS, np.int64), np.zeros(vertices, np.bool_)
    keys, later = np.empty(len(tension) + 1), np.empty(len(tension) + 1, np.int32)
    now = np.empty(vertices, np.int32)  # a stack of the vertices at the present distance
    level, stacked, size, waiting = 0, 0, 0, 0
    for vertex in range(vertices):
        waiting += excess[vertex] > 0
        if excess[vertex] < 0:
            distance[vertex], now[stacked] = 0, vertex
            stacked += 1
    while waiting:
        if stacked:
            stacked -= 1
            vertex = now[stacked]
        else:
            vertex = later[0]
            size = pop(keys, later, size)
        if settled[vertex]:
            continue
        settled[vertex], level = True, distance[vertex]
        waiting -= excess[vertex] > 0
        for back in range(graph.start[vertex], graph.start[vertex + 1]):
            tail, arc = graph.head[back], graph.twin[back]
            if distance[tail] <= level:
                continue
            if spare[arc]:
                distance[tail], now[stacked] = level, tail
                stacked += 1
                continue
            bend = 0 if tension[arc] < 0 and graph.weight[arc] else graph.limit[arc]
            if level + bend - tension[arc] < distance[tail]:
                distance[tail] = level + bend - tension[arc]
                size = push(keys, later, size, float(distance[tail]), tail)

    for vertex in range(vertices):
        distance[vertex] = min(distance[vertex], level)
    for tail in range(vertices):
        for arc in range(graph.start[tail], graph.start[tail + 1]):
            rise = distance[tail] - distance[graph.head[arc]]
            if rise:
                spare[arc] -= _slope(graph, arc, tension[arc])
                tension[arc] += rise
                spare[arc] += _slope(graph, arc, tension[arc])
    return distance


@kernel
def _push(graph: Pairs, spare: Longs, excess: Longs) -> bool:
    """Run one phase of push-relabel, and return whether some excess may still reach a deficit.

    The phase labels each vertex with its number of hops to a deficit. It then pushes and relabels
    until it has scanned about as many arcs as the graph has.
    """
    start, head, twin, vertices = graph.start, graph.head, graph.twin, len(excess)
    label, order = np.full(vertices, vertices, np.int32), np.empty(vertices, np.int32)
    found = 0
    for vertex in range(vertices):
        if excess[vertex] < 0:
            label[vertex], order[found] = 0, vertex
            found += 1
    for at in range(vertices):
        if at == found:
            break
        vertex = order[at]
        # Unsigned indices spare the compiled loops their checks for negative ones.
        for arc in range(np.uint32(start[vertex]), np.uint32(start[vertex + 1])):
            other = np.uint32(head[arc])
            if label[other] == vertices and spare[np.uint32(twin[arc])]:
                label[other], order[found] = label[vertex] + 1, other
                found += 1

    queue, first, size = np.empty(vertices, np.int32), 0, 0  # a ring, the farthest first
    for at in range(found - 1, -1, -1):
        if excess[order[at]] > 0:
            queue[size] = order[at]
            size += 1
    work = len(head)
    while size and work > 0:
        vertex = queue[first]
        first, size = first + 1 if first + 1 < vertices else 0, size - 1
        left = excess[vertex]
        while left and label[vertex] < vertices:
            lowest = vertices
            work -= start[vertex + 1] - start[vertex]
            for arc in range(np.uint32(start[vertex]), np.uint32(start[vertex + 1])):
                if not spare[arc]:
                    continue
                other = np.uint32(head[arc])
                if label[other] >= label[vertex]:
                    lowest = min(lowest, label[other] + 1)
                    continue
                sent = min(left, spare[arc])
                spare[arc] -= sent
                spare[np.uint32(twin[arc])] += sent
                if -sent < excess[other] <= 0:
                    last = first + size
                    queue[last if last < vertices else last - vertices] = other
                    size += 1
                excess[other] += sent
                left -= sent
                if not left:
                    break
            if left:
                label[vertex] = lowest
        excess[vertex] = left
    return size > 0
