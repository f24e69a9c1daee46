"""A feasible potential or a negative cycle in near-linear expected time (Theorem 17).

The algorithm is from Bringmann, Cassis and Fischer, "Negative-Weight Single-Source Shortest Paths
in Near-Linear Time: Now Faster!", which simplifies that of Bernstein, Nanongkai and Wulff-Nilsen.
It is Las Vegas: chance affects the time, never the truth of the answer.

Each scale takes a third off the most negative cost. It rounds the costs to *weights* of at least
-1, adding 1 to each, so that without a negative cycle a path of weight 0 or less has no more arcs
than its part's reach. Decompose, solve the smaller parts, and order them. Then only cut arcs are
negative, a shortest path has O(log n) of them, and as many rounds of Dijkstra's algorithm find it.

A walk of weight 0 or less with too many arcs closes into a negative cycle, which stands in for the
paper's search for a threshold.
"""

from typing import NamedTuple

import numpy as np

from divpath.algorithms.heap import pop, push
from divpath.algorithms.regional.decomposition import SMALL_REACH, Parts, decompose
from divpath.algorithms.regional.dual import Digraph
from divpath.algorithms.regional.potentials import PotentialsOrCycle, costs
from divpath.algorithms.shortest import shortest_path
from divpath.core.arrays import Ints, Longs, Sets, ints, where
from divpath.core.darts import link_of
from divpath.core.network import Arcs
from divpath.runtime.compiled import kernel
from divpath.runtime.deadline import Deadline


def near_linear(
    graph: Digraph, k: int, deadline: Deadline, seed: int = 0, patience: int | None = None
) -> PotentialsOrCycle:
    """Find a potential by scaling, with ``patience`` rounds (log n) before each decomposition."""
    vertices = len(graph.weight)
    patience = vertices.bit_length() if patience is None else patience
    solver, factor = _Scales(graph, costs(graph, k), deadline, seed), 3 * vertices + 1
    potential = np.zeros(vertices, np.int64)
    while True:
        reduced = factor * solver.cost + potential[solver.tail] - potential[graph.head]
        lowest = int(reduced.min(initial=0))
        if lowest >= -3:
            break
        unit = -lowest // 3 + 1
        verdict = solver.scale(1 - (-reduced // unit), patience)
        if verdict.potential is None:
            return verdict
        potential += unit * verdict.potential
    # Raising what is still negative to 0 adds less than `factor` to any path.
    weight = factor * solver.cost - np.minimum(reduced, 0)
    labels = _Labels.of(vertices)
    _round(solver.leaving, graph.head, weight, potential, labels, solver.everyone, 0)
    return PotentialsOrCycle(labels.distance // factor, None)


class _Labels(NamedTuple):
    """Per vertex, the best walk to it from anywhere."""

    distance: Longs
    hops: Longs
    arc: Ints  # its last arc, or -1
    before: Longs  # the number of the record of the walk without that arc
    record: Longs  # the number of the record made at its last scan, or -1

    @classmethod
    def of(cls, vertices: int) -> "_Labels":
        distance, hops, before = (np.zeros(vertices, np.int64) for _ in range(3))
        return cls(distance, hops, np.full(vertices, -1, np.int32), before, before - 1)


class _Scales:
    """One graph, whose weights change from scale to scale."""

    def __init__(self, graph: Digraph, cost: Longs, deadline: Deadline, seed: int) -> None:
        self.head, self.cost, self.deadline = graph.head, cost, deadline
        self.leaving = Sets(graph.start, np.arange(len(cost), dtype=np.int32))
        self.tail, self.rng = self.leaving.owners, np.random.default_rng(seed)
        self.everyone = np.arange(len(graph.weight), dtype=np.int32)

    def scale(self, weight: Longs, patience: int) -> PotentialsOrCycle:
        """The distances under weights of -1 or more, or a cycle of negative cost."""
        vertices = len(self.everyone)
        whole = Parts(np.zeros(vertices, np.int32), np.array([vertices]), ints([0]))
        potential = np.zeros(vertices, np.int64)
        verdict = self._distances(weight, whole, potential, patience)
        if verdict.potential is not None or verdict.cycle is not None:
            return verdict

        levels = [whole]
        while levels[-1].reach.max() > SMALL_REACH:
            parts = levels[-1]
            arcs = self._inside(parts)
            arcs = arcs[parts.reach[parts.part[self.tail[arcs]]] > SMALL_REACH]
            graph = self.tail[arcs], self.head[arcs], np.maximum(weight[arcs], 0)
            levels.append(decompose(*graph, parts, self.rng, self.deadline))
        for parts in reversed(levels):
            verdict = self._distances(weight, parts, potential)
            if verdict.potential is None:
                break
            # No distance is below -n, so this makes no arc between two of the parts negative.
            potential = verdict.potential - (vertices + 1) * parts.rank[parts.part].astype(np.int64)
        return verdict

    def _inside(self, parts: Parts) -> Ints:
        return where(parts.part[self.tail] == parts.part[self.head])

    def _distances(
        self, weight: Longs, parts: Parts, potential: Longs, rounds: int = -1
    ) -> PotentialsOrCycle:
        """The distances inside each part. An empty verdict if the ``rounds`` do not suffice."""
        inside, vertices = self._inside(parts), len(potential)
        leaving = Sets.grouped(self.tail[inside], inside, vertices)
        labels, most_hops = _Labels.of(vertices), parts.reach[parts.part]
        active, records, count = self.everyone, list[Longs](), 0
        while len(active):
            self.deadline.check()
            if len(records) == rounds:
                return PotentialsOrCycle(None, None)
            active, made = _round(leaving, self.head, weight, potential, labels, active, count)
            records.append(made)
            count += len(made)
            for vertex in active[labels.hops[active] > most_hops[active]][:1].tolist():
                cycle = self._closed(_walk(np.concatenate(records), labels, vertex), weight)
                if self.cost[cycle].sum() < 0:
                    return PotentialsOrCycle(None, cycle)
                # The samples misled, and the part is wider than its reach.
                most_hops[parts.part == parts.part[vertex]] *= 2
        return PotentialsOrCycle(labels.distance, None)

    def _closed(self, walk: Ints, weight: Longs) -> Ints:
        """A cycle within the walk, which gained by it; or else the walk and the best way back."""
        left_at: dict[int, int] = {}
        for at, (tail, head) in enumerate(np.column_stack([self.tail, self.head])[walk].tolist()):
            left_at[tail] = at
            if head in left_at:
                return walk[left_at[head] : at + 1]
        arcs = Arcs(self.leaving.start, 2 * self.leaving.members, self.head)
        graph = arcs, np.repeat(self.tail, 2), np.maximum(weight, 0.0), np.zeros(len(self.everyone))
        ends = int(self.head[walk[-1]]), int(self.tail[walk[0]])
        back = shortest_path(*graph, np.zeros(len(weight), np.bool_), *ends)
        return ints([]) if back is None else np.concatenate([walk, link_of(back)])


def _walk(records: Longs, labels: _Labels, vertex: int) -> Ints:
    arcs, arc, before = [], labels.arc[vertex], labels.before[vertex]
    while arc >= 0:
        arcs.append(arc)
        arc, before = records[before]
    return ints(arcs[::-1])


@kernel
def _round(
    leaving: Sets,
    head: Ints,
    weight: Longs,
    potential: Longs,
    labels: _Labels,
    active: Ints,
    count: int,
) -> tuple[Ints, Longs]:
    """Dijkstra's algorithm from the active vertices, by distance less potential.

    No vertex is scanned twice. Returns those that improved after their scan, which only an arc
    that is negative under the potential can cause; and a record (arc, before) for each scan.
    """
    distance, room = labels.distance, len(active) + len(leaving.members) + 1
    keys, waiting, size = np.empty(room), np.empty(room, np.int32), 0
    for vertex in active:
        size = push(keys, waiting, size, float(distance[vertex] - potential[vertex]), vertex)
    records, made = np.empty((len(distance), 2), np.int64), 0
    again, stale = np.empty(len(leaving.members), np.int32), 0
    while size:
        tail = waiting[0]
        size = pop(keys, waiting, size)
        if labels.record[tail] >= count:
            continue
        records[made, 0], records[made, 1] = labels.arc[tail], labels.before[tail]
        labels.record[tail], here, hops = count + made, distance[tail], labels.hops[tail] + 1
        made += 1
        for arc in leaving.members[leaving.start[tail] : leaving.start[tail + 1]]:
            to = head[arc]
            if here + weight[arc] >= distance[to]:
                continue
            # A vertex whose label is still the recorded one is not yet listed.
            row = labels.record[to] - count
            if row < 0:
                size = push(keys, waiting, size, float(here + weight[arc] - potential[to]), to)
            elif records[row, 0] == labels.arc[to] and records[row, 1] == labels.before[to]:
                again[stale] = to
                stale += 1
            distance[to], labels.hops[to] = here + weight[arc], hops
            labels.arc[to], labels.before[to] = arc, labels.record[tail]
    return again[:stale].copy(), records[:made].copy()
