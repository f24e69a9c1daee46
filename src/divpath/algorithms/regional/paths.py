"""The maximum number of non-crossing region-disjoint paths (Algorithms 1 and 2).

For k of 2 or more, k such paths exist exactly when the regional dual has no negative cycle under
the costs for k (Theorem 7). So the algorithm searches for the largest such k, with O(log K) calls
of a shortest-path subroutine if it starts from the upper bound K. The answer is exact. A feasible
potential for k gives the paths, and a negative cycle for k + 1 proves that there are no more.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from divpath.algorithms.regional.dual import Digraph, RegionalDual
from divpath.algorithms.regional.near_linear import near_linear
from divpath.algorithms.regional.potentials import PotentialsOrCycle, bellman_ford, label_correcting
from divpath.algorithms.regional.scaling import goldberg
from divpath.core.arrays import Ints, Longs, Sets, ints
from divpath.core.faces import Plane
from divpath.core.instance import Instance
from divpath.runtime.compiled import kernel
from divpath.runtime.deadline import Deadline

SUBROUTINES: dict[str, Callable[[Digraph, int, Deadline], PotentialsOrCycle]] = {
    "queue": label_correcting,
    "bellman-ford": bellman_ford,
    "scaling": goldberg,
    "near-linear": near_linear,
}
JUMPS = 6  # After this many rounds the search bisects, which keeps their number logarithmic.


class Optimum(NamedTuple):
    """The maximum number of non-crossing paths, with the certificates for both bounds."""

    k: int  # the most non-crossing paths
    potential: Longs | None  # feasible for k; None if k is 1, for which there need be none
    cycle: Ints  # negative for k + 1; empty if k is the ceiling that was given


def optimum(
    instance: Instance, dual: RegionalDual, subroutine: str = "queue", ceiling: int = 0
) -> Optimum:
    """Find the largest k whose costs have no negative cycle.

    A negative cycle through l regions that winds w times rules out every k above l / w, so the
    search jumps down to that value. Two or three rounds are usually enough.

    ``ceiling`` is an upper limit on k. It must be given if the items have capacities.
    """
    graph, decide = dual.graph, SUBROUTINES[subroutine]
    if ceiling:
        high = ceiling
    elif instance.shareable.any():  # too many for certain, so the first round leaves a cycle
        high = len(dual.hub_items) + 1
    else:
        high = int(dual.plane.rotation.sizes[[instance.source, instance.target]].min()) + 1
    low = 1
    potential = None
    cycle = ints([])
    rounds = 0
    while low < high:
        k = high if rounds < JUMPS else (low + high + 1) // 2
        verdict = decide(graph.binding(k), k, instance.deadline)
        rounds += 1
        if verdict.cycle is None:
            low, potential = k, verdict.potential
        else:
            cycle = verdict.cycle
            weights = graph.weight[graph.head[cycle]]
            windings = int(graph.turn[cycle].sum())
            high = max(int(weights.max()), int(weights.sum()) // windings)
    return Optimum(low, potential, cycle)


def level_paths(instance: Instance, dual: RegionalDual, k: int, potential: Longs) -> list[Ints]:
    """Return the k paths that a feasible potential describes, from left to right (Lemma 9).

    Think of the potential as a height on the faces, which rises by k with each turn around the
    source. The paths are its contour lines, one for each level modulo k. The height varies by at
    most 1 over a region, so at most one of the paths meets it.
    """
    terminals = instance.source, instance.target
    return contours(dual.plane, instance.net.ends, dual.turns, potential, k, *terminals)


def contours(
    plane: Plane, ends: Ints, turns: Ints, potential: Longs, k: int, source: int, target: int
) -> list[Ints]:
    """Return the k contour lines from the source to the target, sorted by their levels."""
    levels, lines = _contours(plane, ends, turns, potential, np.int64(k), source, target)
    return [lines.row(line) for line in np.argsort(levels).tolist()]


@kernel
def _contours(
    plane: Plane, ends: Ints, turns: Ints, potential: Longs, k: np.int64, source: int, target: int
) -> tuple[Longs, Sets]:
    """Follow one contour line of each level from the source. Return the levels and the lines."""
    left, nodes = plane.left, len(plane.rotation.start) - 1
    rise = np.zeros(len(left), np.int64)  # across each dart, from its left to its right
    room = nodes
    for dart in plane.rotation.members:
        rise[dart] = potential[left[dart ^ 1]] + k * turns[dart] - potential[left[dart]]
        room += max(rise[dart], 0)

    levels, done = np.empty(k, np.int64), np.zeros(k, np.bool_)
    start, darts = np.zeros(k + 1, np.int32), np.empty(room, np.int32)
    visited, found = np.zeros(nodes, np.bool_), 0
    for first in plane.rotation.members[
        plane.rotation.start[source] : plane.rotation.start[source + 1]
    ]:
        for step in range(1, rise[first] + 1):
            level = (potential[left[first]] + step) % k
            if done[level]:
                continue
            dart, depth, size = first, np.int64(step), start[found]
            while True:
                node = ends[dart ^ 1]
                darts[size] = dart
                size += 1
                visited[ends[dart]] = True
                while visited[node]:  # cut out the loop
                    size -= 1
                    visited[ends[darts[size]]] = False
                if node in (source, target):
                    break
                # The line goes on where the potential, followed clockwise, is back at its level.
                dart = plane.following[dart ^ 1]
                while rise[dart] < depth:
                    depth -= rise[dart]
                    dart = plane.following[dart]
            for at in range(start[found], size):
                visited[ends[darts[at]]] = False
            if node == target:
                levels[found], done[level], start[found + 1] = level, True, size
                found += 1
    return levels, Sets(start, darts[: start[k]].copy())
