"""The statistics of one solve of a user's model."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from divpath.backends import Outcome
from divpath.backends.driver import Driver
from divpath.backends.lp import Lp
from divpath.backends.matrix import Matrix
from divpath.backends.proofs.simplex import ExactLp
from divpath.backends.scaling import is_badly_scaled
from divpath.core.errors import DivpathError
from divpath.runtime.deadline import Attempt, Deadline

SIZES = ("variables", "constraints", "nonzeros")


@dataclass
class SolveStatistics:
    """The statistics of a solve.

    No engine reports the LP bound of a complete model, so that LP is solved only when its bound is
    asked for.
    """

    known: dict[str, Any] = field(default_factory=dict)
    unsolved: Matrix | None = None
    time_limit: float | None = None

    @classmethod
    def of(
        cls,
        outcome: Outcome,
        driver: Driver | None,
        build_seconds: float,
        solve_seconds: float,
        time_limit: float | None,
    ) -> "SolveStatistics":
        known: dict[str, Any] = dict.fromkeys(SIZES)
        if driver is not None:
            known |= zip(SIZES, outcome.sizes, strict=True)
        known |= {"root_bound": outcome.root_bound, "nodes": outcome.nodes, "cuts": outcome.cuts}
        known |= {"build_seconds": build_seconds, "solve_seconds": solve_seconds}
        if driver is None or driver.program.separates or driver.program.prices:
            return cls(known)
        return cls(known, replace(driver.written, variables=[], constraints=[]), time_limit)

    @cached_property
    def stats(self) -> dict[str, Any]:
        if self.unsolved is not None:
            with Attempt(), suppress(DivpathError):  # then the bound stays unknown
                self.known["root_bound"] = _lp_bound(self.unsolved, Deadline(self.time_limit))
            self.unsolved = None
        return self.known


def _lp_bound(matrix: Matrix, deadline: Deadline) -> float | None:
    """Return the optimum of a complete matrix's relaxation."""
    if not matrix.satisfiable or not len(matrix.cost):
        return matrix.objective(0 if matrix.satisfiable else math.inf)
    if is_badly_scaled(matrix):
        exact = ExactLp(matrix, deadline)
        vertex = exact.solve({})
        return None if vertex is None else exact.optimum(vertex).objective
    lp = Lp(matrix, deadline)
    lp.solve()
    return lp.objective
