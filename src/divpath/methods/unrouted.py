"""The maximum disjoint paths problem: route as many of the demands' paths as possible.

A *selection* says how many paths of each demand are routed. A *conflict* is a selection that cannot
be routed, and then neither can any selection that contains it. The search alternates between two
steps, as in an implicit hitting set: take a largest selection that contains no known conflict, and
ask `auto` for its paths. If there are none, the selection is shrunk to a new minimal conflict.

The certificate lists the conflicts, each with the proof that it cannot be routed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import le
from typing import Any

from divpath.algorithms.budget import Budget, GaveUp
from divpath.algorithms.proofs import ALGORITHM, Bound, Cut, Proof
from divpath.core.arrays import Ints, ints
from divpath.core.instance import Instance
from divpath.core.objective import Existence
from divpath.methods import auto
from divpath.methods.search import Search

BUDGET = 3_000  # one step is one question about a selection
STEPS_PER_SELECTION = 0.02  # for a selection that is only compared with the known conflicts

Selection = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Conflicts(Proof):
    """Selections that cannot be routed, each with the finished search that shows it."""

    refuted: dict[Selection, Search]

    def certificate(self, instance: Instance) -> dict[str, Any]:
        records = []
        for selection, search in self.refuted.items():
            proof = search.best.bound.proof
            record: dict[str, Any] = {"counts": list(selection)}
            if isinstance(proof, Cut):
                record["cut"] = instance.named(proof.items)
            else:
                record["certificate"] = proof.certificate(search.instance)
            records.append(record)
        return {"conflicts": records}


def run(search: Search) -> None:
    """It certifies each conflict as it goes, so only ``prove`` makes a second run worth while."""
    if not search.certifying or search.settings.prove:
        _SelectionSearch(search, search.budget(BUDGET)).run()


class _SelectionSearch:
    def __init__(self, search: Search, budget: Budget) -> None:
        self.search, self.budget = search, budget
        self.demands = search.instance.query.demands
        self.everything: Selection = tuple(demand.count for demand in self.demands)
        self.conflicts: dict[Selection, Search] = {}
        self.routable: list[Selection] = []

    def run(self) -> None:
        best, left_out = self.search.best, 0
        best.offer([ints([])] * self.search.k)
        while left_out < best.value:
            selection = self._without_conflicts(self.everything, left_out, set())
            if selection is None:
                left_out += 1
                best.prove(Bound(left_out, ALGORITHM))
            else:
                self._route_or_learn(selection)
        if best.value and all(map(_certified, self.conflicts.values())):
            best.prove(Bound(best.value, Conflicts(self.conflicts)))

    def _without_conflicts(
        self, selection: Selection, spare: int, seen: set[Selection]
    ) -> Selection | None:
        """A selection that contains no conflict, by leaving out at most ``spare`` more paths."""
        if selection in seen:
            return None
        seen.add(selection)
        self.budget.spend(STEPS_PER_SELECTION)
        contained = sorted((own for own in self.conflicts if _within(own, selection)), key=sum)
        if not contained:
            return selection
        if _count_disjoint(contained) > spare:
            return None
        for demand, count in enumerate(contained[0]):
            if count:
                found = self._without_conflicts(_changed(selection, demand, -1), spare - 1, seen)
                if found is not None:
                    return found
        return None

    def _route_or_learn(self, selection: Selection) -> None:
        """Route the selection, or find a minimal conflict in it.

        Paths are added one by one until they cannot be routed. The last one belongs to the
        conflict, and the search starts again with it. Small selections are the quickest to refute.
        """
        needed: Selection = (0,) * len(selection)
        candidates = [demand for demand, count in enumerate(selection) for _ in range(count)]
        while True:
            for at, growing in enumerate(_growing(needed, candidates)):
                refutation = self._refutation(growing)
                if refutation is None:
                    continue
                if at == 0:
                    self.conflicts[growing] = refutation
                    return
                needed = _changed(needed, candidates[at - 1], 1)
                candidates = candidates[: at - 1]
                break
            else:
                return

    def _refutation(self, selection: Selection) -> Search | None:
        """The search that shows that there are no paths. If there are, it offers them instead."""
        if not any(selection) or any(_within(selection, known) for known in self.routable):
            return None
        self.budget.spend()
        instance = self.search.instance
        counted = zip(self.demands, selection, strict=True)
        demands = tuple(replace(demand, count=count) for demand, count in counted if count)
        query = replace(instance.query, demands=demands, objective=Existence())
        inner = self.search.within(replace(instance, query=query))
        method = self.search.log.method
        try:
            auto.without_solver(inner, lambda: inner.closed)
        finally:
            self.search.log.method = method
        if inner.refuted:
            return inner
        if not inner.best.paths:
            raise GaveUp
        self.routable.append(selection)
        self.search.best.offer(self._padded(selection, inner.best.paths))
        return None

    def _padded(self, selection: Selection, routed: Sequence[Ints]) -> list[Ints]:
        """The routed paths in their places, with an empty path for each that is left out."""
        paths, remaining = [], iter(routed)
        for demand, count in zip(self.demands, selection, strict=True):
            paths += [next(remaining) for _ in range(count)]
            paths += [ints([])] * (demand.count - count)
        return paths


def _certified(refutation: Search) -> bool:
    auto.certify(refutation)
    return refutation.certified


def _growing(selection: Selection, added: list[int]) -> Iterator[Selection]:
    """The selection, and then with a further path of each of these demands in turn."""
    yield selection
    for demand in added:
        selection = _changed(selection, demand, 1)
        yield selection


def _changed(selection: Selection, demand: int, change: int) -> Selection:
    return (*selection[:demand], selection[demand] + change, *selection[demand + 1 :])


def _within(smaller: Selection, larger: Selection) -> bool:
    return all(map(le, smaller, larger))


def _count_disjoint(conflicts: list[Selection]) -> int:
    """Greedily count conflicts that have no demand in common. Each costs a path of its own."""
    taken, count = set[int](), 0
    for conflict in conflicts:
        demands = {demand for demand, paths in enumerate(conflict) if paths}
        if taken.isdisjoint(demands):
            taken |= demands
            count += 1
    return count
