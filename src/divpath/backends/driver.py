"""Solve a model exactly: cutting planes and pricing on its LP, and then runs of an engine.

An integer solution of the rows so far counts only when the model has turned it into an answer, and
the user's lazy constraints hold. A model is solved only when the bound meets such a solution, so
no way of stopping early can be taken for optimality or for infeasibility.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from divpath.backends import linear, scaling
from divpath.backends.closing import Closing
from divpath.backends.columns import ColumnGeneration
from divpath.backends.engines import Engine
from divpath.backends.growing import AddedColumn, GrowingModel, Point
from divpath.backends.linear import Lazy
from divpath.backends.lp import Lp
from divpath.backends.matrix import LOOSE, NOISE, Matrix
from divpath.backends.outcome import EngineFailure, LinearOptimum, Outcome, Unbounded
from divpath.backends.proofs.search import ProofSearch
from divpath.backends.proofs.simplex import ExactLp
from divpath.core.arrays import Floats
from divpath.core.errors import DivpathError, InputError
from divpath.runtime.deadline import Attempt, Deadline, OutOfTime

GRACE_SECONDS = 0.3  # past the time limit, to examine the last solutions
CONFIRMING_WORK = 500_000  # nodes times nonzeros, in a tree that only confirms an engine's verdict


class Driver:
    """One solve of a model. It ends early once its bound is ``enough``.

    ``enough``, ``value`` and ``bound`` are in terms of `Matrix.cost`.
    """

    def __init__(
        self,
        program: GrowingModel,
        deadline: Deadline,
        lazy: Lazy | None = None,
        enough: float = math.inf,
    ) -> None:
        self.program = program
        self.deadline = deadline
        self.lazy = lazy
        self.enough = enough
        with PauseGC():
            self.matrix = Matrix.of(program.model, deadline, keep_empty_rows=program.prices)
        self.written = self.matrix  # before anything is made on demand
        self.value = math.inf
        self.bound = -math.inf
        self.outcome = Outcome()
        self._best: Floats | None = None
        self._engine_has_run = False
        self._lp: Lp | None = None
        self._pricing = ColumnGeneration(program)

    @property
    def has_enough(self) -> bool:
        return self.enough <= self.bound < math.inf

    @property
    def is_closed(self) -> bool:
        """Whether the bound meets the best solution, or shows that there is none."""
        return self.bound >= self.value or self._closing().closed

    @property
    def best(self) -> Floats | None:
        """The best solution, extended to the variables that have been added since it was found."""
        if self._best is not None and len(self._best) < len(self.matrix.cost):
            self._restore()
            self._best = self.matrix.read()
        return self._best

    @contextmanager
    def limited(self, deadline: Deadline) -> Iterator[None]:
        """Use another deadline within the ``with`` block."""
        own = self.deadline
        self.deadline = deadline
        try:
            yield
        finally:
            self.deadline = own

    @contextmanager
    def running(self) -> Iterator[Outcome]:
        """Provide the context of a solve.

        However the block ends, the best solution is left in the model and reported.
        """
        model = self.program.model
        model._on_demand = pyo.Block()
        model._on_demand.rows = pyo.ConstraintList()
        try:
            yield self.outcome
        finally:
            self._report()
            model.del_component("_on_demand")

    def relax(self) -> LinearOptimum:
        """Solve the LP, with rows and columns made until none is missing. Raises `OutOfTime`."""
        matrix = self.matrix
        if not matrix.satisfiable:
            return LinearOptimum(matrix.sense * math.inf)
        if not matrix.variables and not self.program.prices:
            return self.relax() if self.separate(np.zeros(0)) else LinearOptimum(matrix.constant)
        lp = self._lp = Lp(matrix, self.deadline)
        while self.matrix.satisfiable:
            lp.grow(self.matrix)
            if not lp.solve():
                lp.find_ray()
            if self.program.prices:
                columns, bound = self._pricing.price(lp, self.deadline)
            else:
                columns = []
                bound = lp.dual_bound()
            self._raise_bound(lp, bound)
            if self._add_columns(columns):
                continue
            if self.has_enough or not (lp.feasible and self.separate(lp.values)):
                break
        optimum = lp.optimum() if self.matrix.satisfiable else self.relax()
        self.outcome.root_bound = optimum.objective
        return optimum

    def solve_lp(self) -> LinearOptimum:
        """Do the same as `relax`, but solve the LP of a badly scaled model again in exact
        fractions.
        """
        if self.program.prices or not scaling.is_badly_scaled(self.matrix):
            return self.relax()
        optimum = None
        with suppress(EngineFailure, Unbounded):
            optimum = self.relax()
        while self.matrix.satisfiable:
            lp = ExactLp(self.matrix, self.deadline)
            vertex = lp.solve({})
            if vertex is None:
                if optimum is None or scaling.untrusted_part(self.matrix) is not None:
                    raise scaling.refusal(self.matrix)
                return optimum
            values = lp.floats(vertex.x or {})
            scaling.require_finite(self.matrix, values)
            if vertex.x is None or not self.separate(values):
                return lp.optimum(vertex)
        return self.relax()

    def solve(self, engine: Engine) -> None:
        """Find the optimum and prove it, inside `running`. Raises `OutOfTime` if it is stopped.

        Where an engine's tolerances matter, an exact tree confirms its verdict or takes over.
        """
        failure = self.run_engine(engine)
        if self._is_inexact and not self.has_enough:
            if not self.is_closed:
                if not self.search_tree().finished and not self.is_closed:
                    raise OutOfTime
            elif scaling.is_badly_scaled(self.matrix):
                self.search_tree(CONFIRMING_WORK / (len(self.matrix.coefficients) + 100))
        self.conclude(failure)

    def run_engine(self, engine: Engine) -> DivpathError | None:
        """Run the engine. If it fails and the exact search may still succeed, return the error."""
        try:
            self._run_rounds(engine)
        except (EngineFailure, Unbounded) as failure:
            if not self._is_inexact:
                raise
            self.bound = -math.inf
            return failure
        return None

    def search_tree(self, most_nodes: float = math.inf, to_write: bool = False) -> ProofSearch:
        """Branch and bound in exact fractions, from the best solution so far."""
        search = ProofSearch(self)
        search.run(most_nodes, to_write)
        if search.is_closed:
            self.bound = self.value
        elif not self.is_closed:
            search.bound_open_leaves(Deadline(self.deadline.remaining + GRACE_SECONDS))
            self.bound = max(self.bound, float(search.bound))
        return search

    def conclude(self, failure: DivpathError | None) -> None:
        """Raise an error unless the answer of the solve can be trusted."""
        if self.best is not None:
            scaling.require_finite(self.matrix, self.best)
        is_open = self._is_inexact and not self.is_closed and not self.has_enough
        if is_open and (failure is not None or self.best is None):
            raise scaling.refusal(self.matrix) from failure

    def separate(self, values: Floats) -> bool:
        """Add the model's own rows that these values break. Return whether there were any."""
        return self._add(self.program.separate(Point(self.matrix, values, self.deadline)))

    def examine(self, candidate: Floats, on_a_tie: bool = False) -> bool:
        """Accept an integer solution, or add constraints that cut it off.

        Return whether it, or a repaired solution that is no worse, is feasible.
        """
        matrix, program = self.matrix, self.program
        solution = self._feasible_version(candidate)
        if solution is None or self.separate(solution):
            return False
        matrix.load(solution)
        if program.repair(self.deadline) and matrix.broken(repaired := matrix.read()) is None:
            if self._add(self._lazy_rows()):
                return False
            value = float(matrix.cost @ repaired)
            size = np.abs(matrix.cost) @ np.abs(solution)
            if value < self.bound - LOOSE * size:
                self.bound = -math.inf  # an engine's bound was false
            if value < self.value or on_a_tie:
                self._best, self.value, self.outcome.answer = repaired, value, program.decode()
            if value - matrix.cost @ solution <= NOISE * size:
                return True
        point = Point(matrix, solution, self.deadline)
        if not self._add(program.cut_off(point, program.model._on_demand)):
            raise DivpathError("the model has a solution that is no answer, and cannot cut it off.")
        return False

    @property
    def _is_inexact(self) -> bool:
        """Whether an engine's tolerances matter, and the exact tree can take the model."""
        return not self.program.prices and bool(scaling.inexact_columns(self.matrix).any())

    def _run_rounds(self, engine: Engine) -> None:
        """Run the engine again for as long as its solutions call for more rows or columns."""
        engine.require(self.matrix)
        self.examine(self.matrix.start)
        if self.program.separates or self.program.prices:
            self.relax()
        if self._lp is not None and self._lp.feasible and self._lp.is_integral:
            self.examine(self._lp.values)
        while not self.has_enough:
            engine.require(self.matrix)
            closing = self._closing()
            before = self.matrix
            lacks_rows = self.program.separates or self.lazy is not None
            try:
                closing.run(engine, self.deadline, self if lacks_rows else None)
            finally:
                examination = self._take(closing)
            if not examination.finished:
                raise OutOfTime
            if self.matrix is not before and not self.is_closed:
                continue
            if self._pricing.missing_bound >= self._closing().cutoff:
                return
            self._enumerate(closing.bound)

    def _feasible_version(self, candidate: Floats) -> Floats | None:
        """Return the candidate with its integers rounded, if it then meets the rows.

        Continuous values that meet them only within an engine's tolerance are computed anew.
        """
        matrix = self.matrix
        if len(candidate) < len(matrix.cost):  # the variables that came later are not all 0 in it
            return None
        solution = matrix.rounded(candidate)
        if not matrix.satisfiable or matrix.broken(solution, loosely=True) is not None:
            return None
        solution = np.clip(solution, matrix.lower, matrix.upper)
        if matrix.broken(solution) is None:
            return solution
        return ExactLp(matrix, self.deadline).polished(solution)

    def _add(self, constraints: list[Any]) -> bool:
        """Put new constraints of the model into the matrix. Return whether there were any."""
        if constraints:
            self.matrix = self.matrix.with_constraints(constraints, self.deadline)
        return bool(constraints)

    def _lazy_rows(self) -> list[Any]:
        """Return those of the user's constraints that the variables' values break."""
        if self.lazy is None:
            return []
        rows = self.program.model._on_demand.rows
        added = linear.added_to(rows, self.lazy(self.program.model))
        if added and not self._breaks(added):
            raise InputError(
                "lazy returned only constraints that the solution meets. Return those that it "
                "breaks, or none."
            )
        return added

    def _breaks(self, constraints: list[Any]) -> bool:
        larger = self.matrix.with_constraints(constraints, self.deadline)
        return not larger.satisfiable or larger.broken(larger.read()) is not None

    def _closing(self) -> Closing:
        """Set up a `Closing` of the current matrix, with the best solution and the best bound."""
        return Closing(self.matrix, self.best, self.bound)

    def _take(self, closing: Closing) -> Attempt:
        """Take the bound and the solutions of a round.

        The solutions are examined even when the time is up.
        """
        self._engine_has_run |= len(closing.runs) > 1
        for run in closing.runs:
            if run.nodes is not None:
                self.outcome.nodes = (self.outcome.nodes or 0) + run.nodes
        self.bound = max(self.bound, min(closing.bound, self._pricing.missing_bound))
        solutions = [found for run in closing.runs for found in run.solutions]
        grace = Deadline(self.deadline.remaining + GRACE_SECONDS)
        with Attempt() as examination, self.limited(grace):
            for solution in reversed(solutions):
                if closing.matrix.cost @ solution < self.value:
                    self.examine(solution)
        return examination

    def _raise_bound(self, lp: Lp, bound: float) -> None:
        if lp.feasible:
            self.bound = max(self.bound, bound)
        elif bound > 0:
            self.bound = math.inf

    def _enumerate(self, bound: float) -> None:
        """Add the columns that could improve on the incumbent.

        ``bound`` is the bound over the columns that are there already.
        """
        assert self._lp is not None
        cutoff = self._closing().cutoff
        if not self._add_columns(self._pricing.enumerate(self._lp, cutoff, self.deadline)):
            self.bound = max(self.bound, min(bound, cutoff))

    def _add_columns(self, columns: list[AddedColumn]) -> bool:
        if columns:
            self.matrix = self.matrix.with_columns([(new.variable, new.rows) for new in columns])
        return bool(columns)

    def _restore(self) -> None:
        """Set every variable to the best solution, those that the matrix lacks included."""
        assert self._best is not None
        if self.program.separates or self.program.prices:
            self.program.start_from(self.outcome.answer)
        self.matrix.load(self._best)

    def _report(self) -> None:
        matrix, outcome = self.matrix, self.outcome
        outcome.proved = self.is_closed
        outcome.solved = self._best is not None
        bound = min(self.bound if matrix.satisfiable else math.inf, self.value)
        if outcome.proved:
            closing = self._closing()
            bound = self.value if closing.unit else min(closing.bound, self.value)
        if outcome.solved:
            self._restore()
        outcome.bound = None if bound == -math.inf else matrix.objective(bound)
        outcome.sizes = len(matrix.cost), matrix.rows.rows, len(matrix.coefficients)
        if outcome.nodes is None and not self._engine_has_run:
            outcome.nodes = 0
        outcome.cuts = matrix.rows.rows - self.written.rows.rows
