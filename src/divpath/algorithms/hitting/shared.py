"""The fewest shared items, and the shortest paths that share so few.

Items that leave no disjoint paths if they all bind are a core: one of them must be shared. Free a
set of items that hits the known cores, and ask for paths again; a refusal gives the next core. Sets
are tried by increasing size, and at the first size with paths each set gets its shortest paths.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from divpath.algorithms.budget import Budget, GaveUp, NestedBudget
from divpath.algorithms.hitting.freed import Freed
from divpath.algorithms.hitting.refuting import Refutation, Refuter
from divpath.algorithms.hitting.search import Core, HittingNode, HittingSearch
from divpath.algorithms.incumbent import Incumbent
from divpath.algorithms.limited.search import BranchAndBound
from divpath.algorithms.proofs import ALGORITHM, SOLVER, Bound, SearchTree, Step
from divpath.core.arrays import Ints, Mask, ints, mask_of
from divpath.core.objective import Length
from divpath.core.routes import nodes_of
from divpath.core.tolerance import ROUNDING, below

FIRST_STEPS = 2_000  # of the budget, for a set's first turn
PROOF_STEPS = 2_000  # of the budget, for trees about lengths that a tension has settled

Solver = Callable[[Mask, float], None]  # offers the shortest paths that share only these items


class SharedSearch(HittingSearch):
    """The search for the fewest shared items.

    If ``checkable`` is set, it takes only steps that a proof tree can record.
    """

    def __init__(self, best: Incumbent, most_steps: int, checkable: bool) -> None:
        budget = self._for_proofs = Budget(best.instance, 0)
        super().__init__(best.instance, budget, most_steps)
        self.best = best
        self.checkable = checkable
        self.refuter = Refuter(best, budget, most_steps, checkable)
        self.solver: Solver | None = None  # for the sets that the searches leave open
        self._size: float = 0
        self._free: Mask = self.instance.weights == 0
        self._trees: dict[tuple[int, ...], list[Step] | None] = {}  # of the sets that are settled
        self._hard: list[tuple[int, ...]] = []  # the sets that have been started
        query = self.instance.query
        ends = [nodes_of(query.net, path)[[0, -1]] for path in query.existing]
        self._old_ends = set(self.instance.node_item(ints(ends).ravel()).tolist())

    def run(self, budget: Budget) -> None:
        """Solve to optimality, or raise `GaveUp` after improving the bounds. The cores are kept."""
        best = self.best
        self.budget = self.refuter.budget = budget
        self._for_proofs = NestedBudget(budget, self.instance, PROOF_STEPS)
        if self._has_no_paths():
            return
        # Both trees of a result must come from here, since they share one list of cores.
        known = best.bound.proof
        stands = best.bound.certified and not (isinstance(known, SearchTree) and known.cores)
        self.forget_trees()
        # A bound that is not proved is proved again, from the size below it.
        self._size = max(0, int(best.bound.value) if stands else int(best.bound.value) - 1)
        fewer = None  # the steps that rule out the last size
        try:
            while True:
                self._try_sets()
                if best.value == self._size:
                    break
                self._size, fewer = self._size + 1, self.steps
                best.prove(Bound(self._size, self.unchecked))
        finally:
            proof = self.proof(fewer)
            if isinstance(proof, SearchTree) and self._size == best.bound.value:
                best.bound = Bound(self._size, proof)
                stands = True
        if not best.length_bound.certified or not best.closed:
            proof = self.proof(self.steps, "length_tree") if stands else self.unchecked
            best.prove_length(Bound(best.length, proof))

    def run_weighted(self, budget: Budget) -> None:
        """Minimise the shared weight, by ever cheaper sets, and then the length of the paths."""
        best = self.best
        self.budget = self.refuter.budget = budget
        self._for_proofs = NestedBudget(budget, self.instance, PROOF_STEPS)
        if self._has_no_paths():
            return
        self.forget_trees()
        self._size = -1  # so that every set is tried for paths
        while next(self.solutions(self.budget_below(best.value)), None) is not None:
            pass
        proof = self.proof(self.steps) if 0 < best.value < np.inf else ALGORITHM
        best.bound = Bound(best.value, proof) if best.value else Bound(0)
        if best.paths:
            weights = self.instance.weights
            self._size = best.value
            self._try_sets()
            # The checker would not count an item that weighs less than its tolerance.
            lightest = weights[weights > 0].min(initial=np.inf)
            checkable = best.bound.certified and lightest > 4 * ROUNDING * best.value
            proof = self.proof(self.steps, "length_tree") if checkable else ALGORITHM
            best.prove_length(Bound(best.length, proof))

    def discover(self, node: HittingNode, missed: Sequence[Core]) -> None:
        """Learn cores that share no undecided item, up to as many as would close the node."""
        free = self._mask(self.items(node.inside))
        taken = 0
        needed = 0.0
        for core in sorted(missed, key=lambda core: (core.bits & ~node.outside).bit_count()):
            if not core.bits & taken:
                taken = taken | core.bits & ~node.outside
                needed = needed + self.least(core, node)
        while needed <= node.room:
            refutation = self.refuter.quickly(free | self._mask(self.items(taken)))
            if refutation is None:
                break
            core = self._learn(refutation)
            undecided = core.bits & ~node.outside
            taken = taken | undecided
            needed = needed + self.least(core, node)
            if not undecided:
                return
        # A full set needs no core: the search for its shortest paths may as well refuse it.
        drawn = self.refuter.drawing is not None and self.refuter.is_plain
        full = node.room <= 2 * ROUNDING * self._size
        if not needed and (not full or (self._size < self.best.value and not drawn)):
            refutation = self.refuter.exactly(free)
            if refutation is not None:
                self._learn(refutation)

    def entailed(self, item: int) -> int:
        """Return the items that must be shared if this one is.

        Sharing a link means sharing its risks, and its end nodes unless a path ends there.
        """
        instance = self.instance
        link = item - len(self.instance.net.risks)
        if not 0 <= link < len(instance.net.links):
            return self.bits([item])
        held = instance.all_items_of.row(link).tolist()
        return self.bits(other for other in held if other not in self._old_ends)

    def _has_no_paths(self) -> bool:
        """Return whether no paths exist even if every item is shared.

        The incumbent then has the proof.
        """
        refutation = None if self.best.paths else self.refuter.exactly(self.refuter.counted)
        if refutation is not None:
            steps = refutation.steps
            self.best.prove(Bound(np.inf, SearchTree(steps) if steps else ALGORITHM))
        return refutation is not None

    def _learn(self, refutation: Refutation) -> Core:
        record = partial(refutation.record, self.instance) if refutation.steps else None
        return self.learn(refutation.items.tolist(), record)

    def _mask(self, some: Ints) -> Mask:
        return mask_of(some, len(self._free)) | self._free

    def _try_sets(self) -> None:
        """Try all sets of the present size, the hard ones last."""
        size = self._size * (1 + ROUNDING) if self.instance.is_weighted else self._size
        for inside in self.solutions(size):
            key = tuple(inside.tolist())
            self.splice([["set", key]])
            if key not in self._trees and key not in self._hard:
                try:
                    self._start(key)
                except GaveUp:
                    self.budget.spend()
                    self._hard.append(key)
        while self._hard:
            self._trees[self._hard[0]] = self._finish(self._hard[0])
            del self._hard[0]
        if self.steps is None:
            return
        outline = self.steps
        self.steps = []
        for step in outline:  # each set's own tree replaces its placeholder
            self.splice(self._trees[step[1]] if step[0] == "set" else [step])

    def _start(self, key: tuple[int, ...]) -> None:
        """Settle a set by the tension or by a short branch and bound, or raise `GaveUp`."""
        tension = self.refuter.tension(self._freed(key), self._cutoff)
        if (
            tension is None
            or not tension.is_closed
            or (self.checkable and not tension.is_certified)
        ):
            budget = NestedBudget(self.budget, self.instance, FIRST_STEPS)
            self._trees[key] = self._shortest(key, budget, self.checkable)
            return
        self._trees[key] = None
        if self.steps is not None and tension.is_certified:
            self._trees[key] = [["circulation", tension.certificate()]]
        elif self.steps is not None:
            with suppress(GaveUp):
                self._trees[key] = self._shortest(key, self._for_proofs, checkable=True)

    def _finish(self, key: tuple[int, ...]) -> list[Step] | None:
        if self.solver is None or self.checkable or not self.refuter.is_plain:
            return self._shortest(key, self.budget, self.checkable)
        self.solver(self._mask(ints(key)), self._cutoff)
        self.unchecked = SOLVER
        return None

    @property
    def _cutoff(self) -> float:
        return np.inf if below(self._size, self.best.value) else self.best.length

    def _freed(self, key: tuple[int, ...]) -> Freed:
        return Freed.posed(self.instance, self._mask(ints(key)), Length())

    def _shortest(self, key: tuple[int, ...], budget: Budget, checkable: bool) -> list[Step] | None:
        """Offer the shortest paths that share only these items. The steps show none is shorter."""
        budget.spend(10)
        found = Incumbent(self._freed(key))
        found.value = self._cutoff
        try:
            BranchAndBound(found).run(budget, checkable, self.most_steps)
        finally:
            self.best.offer(found.paths)
        return found.bound.proof.steps if isinstance(found.bound.proof, SearchTree) else None
