"""The best paths under a limit on the number or the weight of the items that they share.

Fix the set of items that may be shared, and what is left is a question about disjoint paths. Its
branch-and-bound tree shows that no paths beat the incumbent, and mostly names only a few items.
Those are a *core*: better paths must share one of them. The search for an implicit hitting set ends
when no set within the overlap hits every core. A core stays true as the incumbent improves.
"""

from collections.abc import Sequence

from divpath.algorithms.budget import Budget
from divpath.algorithms.hitting.freed import Freed
from divpath.algorithms.hitting.refuting import Refutation
from divpath.algorithms.hitting.search import Core, HittingNode
from divpath.algorithms.hitting.shared import SharedSearch
from divpath.algorithms.incumbent import Incumbent
from divpath.algorithms.limited.search import BranchAndBound
from divpath.algorithms.proofs import Bound
from divpath.core.arrays import Mask
from divpath.core.objective import Existence


class OverlapSearch(SharedSearch):
    """The exact search for a query with an ``overlap``, whose objective is a length or none."""

    def run(self, budget: Budget) -> None:
        """Solve to optimality, or raise `GaveUp` after improving the incumbent's bounds."""
        best = self.best
        self.budget = self.refuter.budget = budget
        self._size = self.instance.query.most_shared
        best.prove(self._solved(self.refuter.counted).bound)  # the bound if all may be shared
        if best.closed and (best.certified or not self.checkable):
            return
        if next(self.solutions(self._size), None) is not None:
            return  # a set without a core: it has paths, and any paths will do
        best.prove(Bound(best.value, self.proof(self.steps)))

    def discover(self, node: HittingNode, missed: Sequence[Core]) -> None:
        """Learn a core that the set misses, by solving the question in which only the set is
        shared.
        """
        if missed:
            return
        free = self._mask(self.items(node.inside))
        refutation = self._refutation(free)
        if refutation is not None:
            self._learn(refutation)

    def _refutation(self, free: Mask) -> Refutation | None:
        if isinstance(self.best.objective, Existence):
            return self.refuter.quickly(free) or self.refuter.exactly(free)
        return self.refuter.quickly(free) or self.refuter.core(free, self._solved(free).bound.proof)

    def _solved(self, free: Mask) -> Incumbent:
        """Search to the end for paths that share only these items and beat the incumbent."""
        self.budget.spend(10)
        found = Incumbent(Freed.posed(self.instance, free, self.best.objective))
        found.value = self.best.value
        try:
            BranchAndBound(found).run(self.budget, self.checkable, self.most_steps)
        finally:
            self.best.offer(found.paths)
        return found
