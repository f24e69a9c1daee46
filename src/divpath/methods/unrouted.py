"""The maximum disjoint paths problem: route as many of the demands' paths as possible.

A *selection* says how many paths of each demand are routed. The search alternates between two
steps, as in an implicit hitting set: take a largest selection that nothing known rules out, and try
to route it. If even the multicommodity flow relaxation cannot, its duals give an inequality that
rules out this selection and most others of its size. Otherwise `auto` is asked for the paths. If
there are none, the selection is shrunk to a minimal *conflict*: a selection that cannot be routed,
so that neither can any that contains it.

The certificate lists the multipliers of the inequalities, and the conflicts with their proofs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import le
from typing import Any, NamedTuple

import numpy as np

from divpath.algorithms.budget import Budget, GaveUp
from divpath.algorithms.multicommodity import PriceInequality, violated_inequality
from divpath.algorithms.proofs import ALGORITHM, Bound, Cut, Proof
from divpath.core import reach
from divpath.core.arrays import Ints, ints
from divpath.core.instance import Instance
from divpath.core.objective import Existence
from divpath.methods import auto
from divpath.methods.search import Search

BUDGET = 3_000  # one step is one question about a selection
STEPS_PER_SELECTION = 0.02  # for a selection that is only compared with the known conflicts

Selection = tuple[int, ...]


class _Violation(NamedTuple):
    """A violated conflict or inequality: at least ``paths`` paths of these demands must be left
    out.
    """

    demands: list[int]
    paths: int


@dataclass(frozen=True, eq=False)
class Conflicts(Proof):
    """The proof of a bound: unroutable selections with their refutations, and inequalities."""

    refuted: dict[Selection, Search]
    inequalities: list[PriceInequality]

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
        multipliers = [inequality.record(instance) for inequality in self.inequalities]
        return {"conflicts": records, "multipliers": multipliers}


def run(search: Search) -> None:
    """Route the most paths.

    The first run certifies each conflict as it goes, so only ``prove`` asks for a second run.
    """
    if not search.certifying or search.settings.prove:
        _SelectionSearch(search, search.budget(BUDGET)).run()


class _SelectionSearch:
    def __init__(self, search: Search, budget: Budget) -> None:
        self.search = search
        self.budget = budget
        self.demands = search.instance.query.demands
        self.everything: Selection = tuple(demand.count for demand in self.demands)
        self.conflicts: dict[Selection, Search] = {}
        self.inequalities: list[PriceInequality] = []
        self.routable: list[Selection] = []
        self.unroutable: dict[Selection, Search] = {}

    def run(self) -> None:
        best, left_out = self.search.best, 0
        best.offer([ints([])] * self.search.k)
        best.offer(_greedy(self.search.instance))
        while left_out < best.value:
            selection = self._not_ruled_out(self.everything, left_out, set())
            if selection is None:
                left_out += 1
                best.prove(Bound(left_out, ALGORITHM))
            else:
                self._route_or_learn(selection)
        if best.value and all(map(_certified, self.conflicts.values())):
            best.prove(Bound(best.value, Conflicts(self.conflicts, self.inequalities)))

    def _not_ruled_out(
        self, selection: Selection, spare: int, seen: set[Selection]
    ) -> Selection | None:
        """Find a selection that violates nothing known, by leaving out at most ``spare`` more
        paths.
        """
        if selection in seen:
            return None
        seen.add(selection)
        self.budget.spend(STEPS_PER_SELECTION)
        violations = sorted(self._violations(selection), key=lambda own: len(own.demands))
        if not violations:
            return selection
        if _fewest_to_leave_out(violations) > spare:
            return None
        for demand in violations[0].demands:
            found = self._not_ruled_out(_changed(selection, demand, -1), spare - 1, seen)
            if found is not None:
                return found
        return None

    def _violations(self, selection: Selection) -> Iterator[_Violation]:
        for conflict in self.conflicts:
            if _within(conflict, selection):
                yield _Violation([at for at, count in enumerate(conflict) if count], 1)
        for inequality in self.inequalities:
            if paths := inequality.paths_too_many(selection):
                prices = inequality.prices
                priced = [at for at, count in enumerate(selection) if count and prices[at]]
                yield _Violation(sorted(priced, key=prices.__getitem__, reverse=True), paths)

    def _route_or_learn(self, selection: Selection) -> None:
        """Route the selection, or learn something that rules it out."""
        self.budget.spend()
        inequality = violated_inequality(self.search.instance, selection)
        if inequality is not None:
            self.inequalities.append(inequality)
        elif self._refutation(selection) is not None:
            self._learn_conflict(selection)

    def _learn_conflict(self, selection: Selection) -> None:
        """Find a minimal conflict in a selection that cannot be routed.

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

    def _refutation(self, selection: Selection) -> Search | None:
        """Return the search that refutes a selection, or else offer its paths and return None."""
        if not any(selection) or any(_within(selection, known) for known in self.routable):
            return None
        if selection in self.unroutable:
            return self.unroutable[selection]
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
            self.unroutable[selection] = inner
            return inner
        if not inner.best.paths:
            raise GaveUp
        self.routable.append(selection)
        self.search.best.offer(self._padded(selection, inner.best.paths))
        return None

    def _padded(self, selection: Selection, routed: Sequence[Ints]) -> list[Ints]:
        """Put the routed paths in their places, with an empty path for each one left out."""
        paths = []
        remaining = iter(routed)
        for demand, count in zip(self.demands, selection, strict=True):
            paths += [next(remaining) for _ in range(count)]
            paths += [ints([])] * (demand.count - count)
        return paths


def _certified(refutation: Search) -> bool:
    auto.certify(refutation)
    return refutation.certified


def _growing(selection: Selection, added: list[int]) -> Iterator[Selection]:
    """Yield the selection, and then yield it again after adding a path of each demand
    in ``added``.
    """
    yield selection
    for demand in added:
        selection = _changed(selection, demand, 1)
        yield selection


def _changed(selection: Selection, demand: int, change: int) -> Selection:
    return (*selection[:demand], selection[demand] + change, *selection[demand + 1 :])


def _within(smaller: Selection, larger: Selection) -> bool:
    return all(map(le, smaller, larger))


def _fewest_to_leave_out(violations: list[_Violation]) -> int:
    """Return a lower bound on the number of paths that must be left out.

    Violations that have no demand in common need different paths, so their numbers add up.
    """
    taken: set[int] = set()
    paths = 0
    for violation in violations:
        if taken.isdisjoint(violation.demands):
            taken.update(violation.demands)
            paths += violation.paths
    return max(paths, *(violation.paths for violation in violations))


def _greedy(instance: Instance) -> list[Ints]:
    """Route each path in turn on the fewest links that are still free, if that is feasible."""
    net = instance.net
    paths = [ints([])] * len(instance.slots)
    taken = np.zeros(len(net.links), np.bool_)
    for at, demand in enumerate(instance.slots):
        instance.deadline.check()
        path = reach.route(net, demand.source, demand.target, taken | instance.closed(demand))
        if path is not None and instance.feasible([*paths[:at], path, *paths[at + 1 :]]):
            paths[at] = path
            taken[instance.items.gather(instance.touched(path))] = True
    return paths
