"""Find a feasible potential or a negative cycle by a randomised scaling algorithm (Theorem 17).

The algorithm is from Bringmann, Cassis and Fischer, "Negative-Weight Single-Source Shortest Paths
in Near-Linear Time: Now Faster!", which simplifies that of Bernstein, Nanongkai and Wulff-Nilsen.
It is a Las Vegas algorithm: chance affects its running time, but the answer is always correct. Its
expected time is near-linear. We use fewer samples than the paper, so its proof of that bound does
not apply as it stands; see docs/tension.md.

Each scale reduces the most negative cost by a third. It rounds the costs and adds 1 to each, which
gives *weights* of at least -1. Unless there is a negative cycle, a path of weight 0 or less then
has no more arcs than the *reach* of its part, which is the paper's parameter κ. The scale
decomposes the graph, solves the smaller parts, and orders them. After that only the cut arcs are
negative. A shortest path is expected to have O(log n) of those, and as many rounds of Dijkstra's
algorithm find it.

If a walk of weight 0 or less has too many arcs, it is closed into a negative cycle. This replaces
the paper's search for a threshold.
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
    """Return a feasible potential for the costs of k paths, or a negative cycle.

    Each scale first tries ``patience`` rounds of Dijkstra's algorithm, by default about log n. It
    decomposes the graph only if those are not enough.
    """
    vertices = len(graph.weight)
    patience = vertices.bit_length() if patience is None else patience
    solver = _Scales(graph, costs(graph, k), deadline, seed)
    factor = 3 * vertices + 1
    potential = np.zeros(vertices, np.int64)
    while True:
        reduced = factor * solver.cost + potential[solver.tail] - potential[graph.head]
        lowest = int(reduced.min(initial=0))
        if lowest >= -3:
            break
        unit = -lowest // 3 + 1
        rounded_up = -(-reduced // unit)
        verdict = solver.scale(rounded_up + 1, patience)
        if verdict.potential is None:
            return verdict
        potential += unit * verdict.potential
    # Raising what is still negative to 0 adds less than `factor` to any path.
    weight = factor * solver.cost - np.minimum(reduced, 0)
    labels = _Labels.of(vertices)
    _round(solver.leaving, graph.head, weight, potential, labels, solver.everyone, 0)
    return PotentialsOrCycle(labels.distance // factor, None)


class _Labels(NamedTuple):
    """For each vertex, the shortest known walk to it from any vertex."""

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
    """The scaling phases on one graph. Only the weights change from one phase to the next."""

    def __init__(self, graph: Digraph, cost: Longs, deadline: Deadline, seed: int) -> None:
        self.head = graph.head
        self.cost = cost
        self.deadline = deadline
        self.leaving = Sets(graph.start, np.arange(len(cost), dtype=np.int32))
        self.tail = self.leaving.owners
        self.rng = np.random.default_rng(seed)
        self.everyone = np.arange(len(graph.weight), dtype=np.int32)

    def scale(self, weight: Longs, patience: int) -> PotentialsOrCycle:
        """Return the distances under weights of -1 or more, or else a cycle of negative cost."""
        vertices = len(self.everyone)
        one_part = Parts(np.zeros(vertices, np.int32), np.array([vertices]), ints([0]))
        potential = np.zeros(vertices, np.int64)
        verdict = self._distances(weight, one_part, potential, patience)
        if verdict.potential is not None or verdict.cycle is not None:
            return verdict

        levels = [one_part]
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
        """Return the arcs whose two ends lie in the same part."""
        return where(parts.part[self.tail] == parts.part[self.head])

    def _distances(
        self, weight: Longs, parts: Parts, potential: Longs, rounds: int = -1
    ) -> PotentialsOrCycle:
        """Return the distances inside each part, or a negative cycle.

        If ``rounds`` rounds are not enough, both fields of the result are None.
        """
        inside = self._inside(parts)
        vertices = len(potential)
        leaving = Sets.grouped(self.tail[inside], inside, vertices)
        labels = _Labels.of(vertices)
        most_hops = parts.reach[parts.part]
        active = self.everyone
        records: list[Longs] = []
        count = 0
        while len(active):
            self.deadline.check()
            if len(records) == rounds:
                return PotentialsOrCycle(None, None)
            active, made = _round(leaving, self.head, weight, potential, labels, active, count)
            records.append(made)
            count += len(made)
            too_many_hops = active[labels.hops[active] > most_hops[active]]
            if len(too_many_hops):
                vertex = int(too_many_hops[0])
                cycle = self._closed(_walk(np.concatenate(records), labels, vertex), weight)
                if self.cost[cycle].sum() < 0:
                    return PotentialsOrCycle(None, cycle)
                # The samples misled, and the part is wider than its reach.
                most_hops[parts.part == parts.part[vertex]] *= 2
        return PotentialsOrCycle(labels.distance, None)

    def _closed(self, walk: Ints, weight: Longs) -> Ints:
        """Return a cycle within the walk, or else the walk followed by a shortest way back."""
        left_at: dict[int, int] = {}
        for at, (tail, head) in enumerate(np.column_stack([self.tail, self.head])[walk].tolist()):
            left_at[tail] = at
            if head in left_at:
                return walk[left_at[head] : at + 1]
        # `shortest_path` takes links with two darts each, so arc a is passed as dart 2a.
        arcs = Arcs(self.leaving.start, 2 * self.leaving.members, self.head)
        graph = arcs, np.repeat(self.tail, 2), np.maximum(weight, 0.0), np.zeros(len(self.everyone))
        ends = int(self.head[walk[-1]]), int(self.tail[walk[0]])
        back = shortest_path(*graph, np.zeros(len(weight), np.bool_), *ends)
        return ints([]) if back is None else np.concatenate([walk, link_of(back)])


def _walk(records: Longs, labels: _Labels, vertex: int) -> Ints:
    """Trace the recorded walk that ends at this vertex, and return its arcs in order."""
    arcs = []
    arc = labels.arc[vertex]
    before = labels.before[vertex]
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
    """Run Dijkstra's algorithm from the active vertices, in order of distance minus potential.

    No vertex is scanned twice. Returns the vertices that improved after their scan, which only an
    arc of negative reduced weight can cause. It also returns a record (arc, before) for each scan,
    from which walks can be traced.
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
