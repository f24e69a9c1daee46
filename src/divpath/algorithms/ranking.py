"""The N best answers. A search that reports to a `Ranking` goes on until it has them all."""

import heapq
import math
from collections.abc import Sequence

import numpy as np

from divpath.algorithms.budget import Budget
from divpath.algorithms.incumbent import Incumbent
from divpath.algorithms.proofs import ALGORITHM, Bound
from divpath.algorithms.shortest import distances
from divpath.core.arrays import Ints, ints
from divpath.core.darts import link_of
from divpath.core.instance import Instance

Key = tuple[tuple[int, ...], ...]  # a set of paths, each a set of links


class Ranking(Incumbent):
    """An incumbent that keeps the best ``size`` answers.

    Its ``value`` is the cost of the last of them, and is infinite until there are that many.

    So a bound on it says that no answer outside the list costs less.
    """

    def __init__(self, instance: Instance, size: int) -> None:
        super().__init__(instance)
        self.size = size
        self.answers: dict[Key, tuple[float, list[Ints]]] = {}

    def offer(self, paths: Sequence[Ints]) -> bool:
        feasible = self.instance.feasible(paths)
        if feasible:
            self.keep(paths, self.objective.cost(self.instance, paths))
        return feasible

    def keep(self, paths: Sequence[Ints], cost: float) -> None:
        """Add feasible paths to the ranking. Ties are broken in favour of the earlier answer."""
        key = _key(paths)
        answers = self.answers
        if cost >= self.value or (key in answers and cost >= answers[key][0]):
            return
        answers[key] = cost, list(paths)
        if not self.paths:
            self.paths = list(paths)
        if len(answers) > self.size:
            dearest = max(reversed(answers), key=lambda own: answers[own][0])
            del answers[dearest]
        if len(answers) == self.size:
            self.value = max(cost for cost, _ in answers.values())

    def is_already_ranked(self, paths: Sequence[Ints]) -> bool:
        known = self.answers.get(_key(paths))
        return known is not None and known[0] <= self.objective.cost(self.instance, paths)

    def others(self) -> list[list[Ints]]:
        """Return the ranked answers other than the first one kept, which is the best."""
        first = _key(self.paths)
        rest = sorted(
            (own for key, own in self.answers.items() if key != first), key=lambda own: own[0]
        )
        return [paths for _, paths in rest[: self.size - 1]]


def shortest_paths(ranking: Ranking, budget: Budget) -> None:
    """Rank single paths without constraints, by extending the prefix with the least bound.

    It is quick until prefixes wander into dead ends, and then raises `GaveUp`.
    """
    instance, net = ranking.instance, ranking.instance.net
    ahead = distances(net.incoming, np.array(net.lengths), instance.target).tolist()
    start, darts, heads = (array.tolist() for array in net.outgoing)
    lengths = net.lengths.tolist()
    # An entry: the bound, minus the number of links, the length, the darts and the nodes.
    heap: list[tuple[float, int, float, tuple[int, ...], tuple[int, ...]]]
    heap = [(0.0, 0, 0.0, (), (instance.source,))]
    while heap and heap[0][0] < ranking.value:
        budget.spend(0.05)
        _, depth, length, path, nodes = heapq.heappop(heap)
        if nodes[-1] == instance.target:
            found = ints(path)
            ranking.keep([found], instance.length(found))
            continue
        for at in range(start[nodes[-1]], start[nodes[-1] + 1]):
            if (head := heads[at]) not in nodes and ahead[head] < math.inf:
                longer = length + lengths[link_of(darts[at])]
                entry = longer + ahead[head], depth - 1, longer, (*path, darts[at]), (*nodes, head)
                heapq.heappush(heap, entry)
    ranking.prove(Bound(ranking.value, ALGORITHM))


def _key(paths: Sequence[Ints]) -> Key:
    return tuple(sorted(tuple(sorted(link_of(path).tolist())) for path in paths))
