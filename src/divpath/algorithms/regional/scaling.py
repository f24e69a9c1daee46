"""Find a feasible potential or a negative cycle by cost scaling.

This is Goldberg's algorithm, from "Scaling Algorithms for the Shortest Paths Problem". It is exact,
and takes O(sqrt(n) m log N) time if no cost is below -N. It gives the deterministic bound of
Theorem 2.

The costs are revealed one bit at a time and rounded up, so each scale starts with reduced costs of
at least -1. Arcs of reduced cost at most 0 are *admissible*. With their cycles contracted, they
form an acyclic graph of components, and the *depth* of a component is the most negative arcs on a
path to it.

Suppose that negative arcs enter q components. Then at least sqrt(q) of those lie at the same depth
or on one chain, and in either case a linear-time pass repairs them.
"""

import numpy as np

from divpath.algorithms.regional.dual import Digraph
from divpath.algorithms.regional.potentials import PotentialsOrCycle, costs
from divpath.core import reach
from divpath.core.arrays import Ints, Longs, Mask, Sets, ints, where
from divpath.core.darts import link_of
from divpath.core.network import Arcs
from divpath.runtime.compiled import kernel
from divpath.runtime.deadline import Deadline


def goldberg(graph: Digraph, k: int, deadline: Deadline) -> PotentialsOrCycle:
    """Return a feasible potential for the costs of k paths, or a negative cycle."""
    cost = costs(graph, k)
    tail = Sets(graph.start, graph.head).owners
    potential = np.zeros(len(graph.weight), np.int64)
    for shift in reversed(range(int(-cost.min(initial=0)).bit_length())):
        potential *= 2
        rounded = -(-cost >> shift)
        while True:
            reduced = rounded + potential[tail] - potential[graph.head]
            if reduced.min() >= 0:
                break
            deadline.check()
            step = _repair(graph, tail, reduced)
            if step.potential is None:
                return step
            potential += step.potential
    return PotentialsOrCycle(potential, None)


def _repair(graph: Digraph, tail: Ints, reduced: Longs) -> PotentialsOrCycle:
    """Return a change of potential that repairs many components, or else a negative cycle.

    The change makes no further arc negative.
    """
    head = graph.head
    negative = reduced < 0
    admissible = reduced <= 0
    component = strong_components(len(graph.weight), tail[admissible], head[admissible])
    inside = component[tail] == component[head]
    # A negative arc on a cycle of admissible arcs makes that cycle negative.
    trapped = where(negative & inside)
    if len(trapped):
        arc = trapped[0]
        return PotentialsOrCycle(
            None, np.append(_path(graph, tail, admissible, head[arc], tail[arc]), arc)
        )

    between = where(admissible & ~inside)
    leaving = Sets.grouped(component[tail[between]], between, component.max() + 1)
    depth, entry = depths(leaving, component[head], negative)
    broken = np.unique(component[head[negative]])
    per_depth = np.bincount(depth[broken])
    if per_depth.max() >= depth.max():
        # Many components lie at one depth. Lower them, and all that lie deeper, by 1.
        return PotentialsOrCycle(-(depth[component] >= per_depth.argmax()).astype(np.int64), None)

    # Otherwise there is a long chain, which one shortest-path search repairs.
    longest = int(depth.max())
    seed = np.full(len(depth), longest, np.int32)
    link = int(depth.argmax())
    while depth[link]:
        if negative[entry[link]]:
            seed[link] = longest - depth[link]
        link = component[tail[entry[link]]]
    distance, via = _dial(graph, np.maximum(reduced, 0), seed[component], longest)
    stuck = negative & (seed[component[head]] < longest) & (distance[tail] == distance[head])
    if not stuck.any():
        return PotentialsOrCycle(distance.astype(np.int64) - longest, None)

    # A chain arc stays negative only if a deeper part of the chain leads back to it cheaply.
    back = [where(stuck)[0]]
    while via[tail[back[-1]]] >= 0:
        back.append(via[tail[back[-1]]])
    level = depth[component]
    descending = admissible & (level[head] == level[tail] + negative)
    down = _path(graph, tail, descending, head[back[0]], tail[back[-1]])
    return PotentialsOrCycle(None, ints(np.concatenate([down, back[::-1]])))


def strong_components(vertices: int, tail: Ints, head: Ints) -> Ints:
    """Return the number of each vertex's strongly connected component."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    matrix = csr_array((np.ones(len(tail)), (tail, head)), shape=(vertices, vertices))
    return ints(connected_components(matrix, connection="strong")[1])


def _path(graph: Digraph, tail: Ints, allowed: Mask, source: int, target: int) -> Ints:
    """Return a path of allowed arcs from one vertex to another."""
    arcs = Arcs(graph.start, 2 * np.arange(len(tail), dtype=np.int32), graph.head)
    via = reach.search(arcs, int(source), int(target), ~allowed)
    return link_of(reach.traced(via, np.repeat(tail, 2), int(target)))


@kernel
def depths(leaving: Sets, head: Ints, negative: Mask) -> tuple[Ints, Ints]:
    """Return each component's depth, and the arc by which a deepest path enters it."""
    count = len(leaving.start) - 1
    depth, entry = np.zeros(count, np.int32), np.full(count, -1, np.int32)
    waiting = np.zeros(count, np.int32)
    for arc in leaving.members:
        waiting[head[arc]] += 1
    ready = [component for component in range(count) if not waiting[component]]
    while ready:
        component = ready.pop()
        for arc in leaving.members[leaving.start[component] : leaving.start[component + 1]]:
            to = head[arc]
            if depth[component] + negative[arc] > depth[to]:
                depth[to], entry[to] = depth[component] + negative[arc], arc
            waiting[to] -= 1
            if not waiting[to]:
                ready.append(int(to))
    return depth, entry


@kernel
def _dial(graph: Digraph, cost: Longs, seed: Ints, limit: int) -> tuple[Ints, Ints]:
    """Run Dial's algorithm: Dijkstra's, with a bucket for each distance below ``limit``."""
    distance, via = seed.copy(), np.full(len(seed), -1, np.int32)
    top = np.full(limit + 1, -1, np.int32)
    below = np.empty(len(seed) + len(cost), np.int32)
    held = np.empty(len(below), np.int32)
    for vertex in range(len(seed)):
        held[vertex], below[vertex], top[seed[vertex]] = vertex, top[seed[vertex]], vertex
    used = len(seed)
    for bucket in range(limit):
        while top[bucket] >= 0:
            vertex, top[bucket] = held[top[bucket]], below[top[bucket]]
            if distance[vertex] < bucket:
                continue
            for arc in range(graph.start[vertex], graph.start[vertex + 1]):
                head, reached = graph.head[arc], bucket + cost[arc]
                if reached < distance[head]:
                    distance[head], via[head] = reached, arc
                    held[used], below[used], top[reached] = head, top[reached], used
                    used += 1
    return distance, via
