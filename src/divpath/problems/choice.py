"""The search for the cheapest k disjoint paths, and the steps by which "auto" carries it out."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from divpath.algorithms import conflicts
from divpath.algorithms.budget import Budget, GaveUp
from divpath.algorithms.colored import color_sets, dag, span_one
from divpath.algorithms.heuristics import compatible, negotiate
from divpath.algorithms.pricing import least_total_through
from divpath.algorithms.relaxation import Potentials, Relaxation, Routing
from divpath.algorithms.shortest import Router
from divpath.core.arrays import Ints, Mask
from divpath.core.errors import NotApplicableError
from divpath.core.incumbent import Incumbent
from divpath.core.instance import Instance
from divpath.core.tolerance import OPTIMALITY
from divpath.problems import programs
from divpath.problems.bracket import Bracket
from divpath.problems.call import Call, Findings
from divpath.problems.counting import CONFLICT_BUDGET, Counting

FEW_RISKS = 12  # up to here the sets of colours are quicker than a solver


def cost_function(instance: Instance, minimize: str | None) -> Callable[[Sequence[Ints]], float]:
    def risks(paths: Sequence[Ints]) -> int:
        touched = instance.touched(np.concatenate(paths))
        return int((touched < len(instance.net.risks)).sum())

    if minimize == "length":
        return lambda paths: sum(map(instance.length, paths))
    return risks if minimize == "risks" else lambda paths: 0


class Choice:
    def __init__(self, call: Call, k: int, minimize: str | None) -> None:
        self.call, self.instance, self.k, self.minimize = call, call.instance, k, minimize
        self.best = Incumbent(cost_function(self.instance, minimize))
        self.potentials: Potentials | None = None
        self._bracket: Bracket | None = None

    @property
    def bracket(self) -> Bracket:
        """Whether there are k paths at all, and if not, why."""
        if self._bracket is None:
            self._bracket = Bracket(self.instance, wanted=self.k)
        return self._bracket

    @property
    def refuted(self) -> bool:
        return self._bracket is not None and self._bracket.refuted

    def settled(self) -> bool:
        return self.refuted or self.best.closed

    def auto(self) -> None:
        length: list[tuple[str, Callable[[], None]]] = [
            ("flow", self._relaxation),
            ("flow", self._flow_case),
            ("cut-search", lambda: Counting(self.call, self.bracket).single_item()),
            ("negotiation", self._negotiation),
        ]
        self.call.until(
            self.settled,
            [
                *(length if self.minimize == "length" else []),
                ("flow", self._existence),
                ("conflict-search", self._conflicts),
                ("dag", self._dag),
                ("color-sets", self._color_sets),
                ("ilp", lambda: self.program(self.useless_links(self.best.value))),
            ],
        )

    def take_found(self) -> None:
        """Take up the paths that the question of existence has turned up."""
        if self._bracket is not None and len(self._bracket.paths) >= self.k:
            self.best.offer(sorted(self._bracket.paths, key=self.instance.length)[: self.k])

    def take_exact(self, paths: list[Ints] | None) -> None:
        """The answer of an exact algorithm."""
        if paths is None:
            return self.bracket.limit(self.k - 1, "algorithm")
        self.best.offer(paths)
        return self.best.prove(self.best.value, "algorithm")

    def take_flow(self, routing: Routing, exact: bool) -> None:
        """A flow that is the answer if ``exact``, and else a bound that may happen to be one."""
        if len(routing.paths) < self.k:
            return self.bracket.offer_cut(routing.cut)
        if exact or len(compatible(self.instance, routing.paths)) == self.k:
            self.best.offer(routing.paths)
        if self.minimize == "length":
            self.potentials = routing.potentials or self.potentials
            proof = "algorithm" if routing.potentials is None else "certificate"
            self.best.prove(self.best.cost(routing.paths), proof)
        return None

    def program(self, closed: Mask | None = None) -> None:
        from divpath.formulations import k_paths

        with programs.building():
            model = k_paths.build(self.instance, self.k, self.minimize, closed)
        weights = [1.0] * self.k if self.minimize == "length" else None
        programs.least(self.call, self.best, model, k_paths.start_from, weights)
        if self.best.bound == math.inf:
            self.bracket.limit(self.k - 1, "solver")

    def useless_links(self, total: float, kept: Sequence[Ints] = ()) -> Mask | None:
        """The links on no set of paths whose length is ``total`` or less, nor on those ``kept``."""
        if self.potentials is None:
            return None
        useless = least_total_through(self.instance, self.potentials, self.k) > total * (
            1 + OPTIMALITY
        )
        for path in (*self.best.paths, *kept):
            useless[path >> 1] = False
        return useless

    def findings(self, best: Incumbent | None = None) -> Findings:
        """The result, for this search or for another ``best`` that builds on it."""
        best = best or self.best
        if self.refuted:
            return self.bracket.refutation()
        found: Findings = {
            "certificate": self._certificate() if best.proof == "certificate" else None
        }
        if not best.paths:
            bound = None if self.minimize is None else best.bound
            return {"status": "unknown", "lower_bound": bound}
        found["paths"] = self.call.paths(best.paths)
        if self.minimize is None:
            return {"status": "feasible", "proof": "certificate", **found}
        value = best.cost(best.paths)
        return {
            "status": "optimal" if best.closed else "feasible",
            "value": value,
            "lower_bound": value if best.closed else min(best.bound, value),
            "upper_bound": value,
            "proof": best.proof if best.closed else None,
            **found,
        }

    def _certificate(self) -> dict[str, Any] | None:
        if self.potentials is None:
            return None
        heights = {"arrival": self.potentials.arrival.tolist()}
        if self.instance.disjoint == "node":
            heights["departure"] = self.potentials.departure.tolist()
        return {"potentials": heights}

    def _relaxation(self) -> None:
        exact = not len(self.instance.risks.members)
        self.take_flow(Relaxation(self.instance).route(self.k, shortest=True), exact)

    def _flow_case(self) -> None:
        if span_one.obstacle(self.instance) is None:
            self.take_flow(span_one.route(self.instance, self.k, shortest=True), exact=True)

    def _negotiation(self) -> None:
        self.bracket.admit(negotiate(self.instance, Router(self.instance), self.k))
        self.take_found()

    def _existence(self) -> None:
        try:
            Counting(self.call, self.bracket).count()
        finally:
            self.take_found()

    def _conflicts(self) -> None:
        if self.minimize == "length":
            with suppress(GaveUp):
                budget = Budget(self.instance, CONFLICT_BUDGET)
                conflicts.shortest_paths(self.instance, self.k, self.best, budget)

    def _dag(self) -> None:
        if dag.obstacle(self.instance) is None:
            with suppress(NotApplicableError):
                self.take_exact(dag.k_paths(self.instance, self.k, self.minimize))

    def _color_sets(self) -> None:
        if np.count_nonzero(self.instance.risks.sizes) <= FEW_RISKS:
            with suppress(NotApplicableError):
                self.take_exact(color_sets.k_paths(self.instance, self.k, self.minimize))
