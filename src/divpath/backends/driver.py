"""Solve a model exactly: rounds of cuts and prices on its LP, then rounds of an engine.

A whole solution of the rows so far counts only when the model has turned it into an answer, and
the user's lazy constraints hold. Columns that were never priced in are covered by a bound: a
solution that uses one costs at least the LP's bound plus that column's reduced cost.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from divpath.backends import linear
from divpath.backends.closing import Closing
from divpath.backends.engines import Engine
from divpath.backends.growing import AddedColumn, GrowingModel, Point
from divpath.backends.linear import Lazy
from divpath.backends.lp import Lp
from divpath.backends.matrix import NOISE, Matrix
from divpath.backends.outcome import LinearOptimum, Outcome
from divpath.core.arrays import Floats
from divpath.core.errors import DivpathError, InputError
from divpath.runtime.deadline import Deadline, OutOfTime

GRACE_SECONDS = 0.3  # past the time limit, to examine the last solutions
COLUMNS_PER_ROUND = 20
FIRST_POOL = 200  # columns added after the first integer round; each later round doubles this
PRICED = 1e-9  # relative to the largest dual: a reduced cost above minus this counts as 0


class Driver:
    """One solve of a model. It ends early, and unfinished, once its bound is ``enough``.

    That, ``value`` and ``bound`` are in terms of `Matrix.cost`.
    """

    def __init__(
        self,
        program: GrowingModel,
        deadline: Deadline,
        lazy: Lazy | None = None,
        enough: float = math.inf,
    ) -> None:
        self.program, self.deadline, self.lazy, self.enough = program, deadline, lazy, enough
        with PauseGC():
            self.matrix = Matrix.of(program.model, deadline, keep_empty_rows=program.prices)
        self.written = self.matrix  # before anything is made on demand
        self.value, self.bound = math.inf, -math.inf
        self.outcome = Outcome()
        self._best: Floats | None = None
        self._ran = False  # whether an engine has
        self._lp: Lp | None = None
        self._priced_bound = self._missing_bound = -math.inf if program.prices else math.inf

    @property
    def lp(self) -> Lp:
        """The relaxation of the matrix as it now is."""
        if self._lp is None:
            self._lp = Lp(self.matrix, self.deadline)
        elif self._lp.matrix is not self.matrix:
            self._lp.grow(self.matrix)
        self._lp.deadline = self.deadline
        return self._lp

    @property
    def has_enough(self) -> bool:
        return self.enough <= self.bound < math.inf

    @property
    def best(self) -> Floats | None:
        """The best solution, with values for the variables that have come since."""
        if self._best is not None and len(self._best) < len(self.matrix.cost):
            self._restore()
            self._best = self.matrix.read()
        return self._best

    @contextmanager
    def limited(self, deadline: Deadline) -> Iterator[None]:
        """Work to another deadline within the block."""
        own, self.deadline = self.deadline, deadline
        try:
            yield
        finally:
            self.deadline = own

    @contextmanager
    def running(self) -> Iterator[Outcome]:
        """Whatever ends the block, the best solution is left in the model, and reported."""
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
            missing = self.program.separate(Point(matrix, np.zeros(0), self.deadline))
            return self.relax() if self.add(missing) else LinearOptimum(matrix.constant)
        while True:
            lp = self.lp
            if not lp.solve():
                lp.find_ray()
            bound = lp.dual_bound()
            if self.program.prices and self._price(bound):
                continue
            if not self.program.prices:
                self._raise_bound(bound)
            if self.has_enough or not (lp.feasible and self.separate(lp.values)):
                break
            if not self.matrix.satisfiable:
                break
        optimum = lp.optimum() if self.matrix.satisfiable else self.relax()
        self.outcome.root_bound = optimum.objective
        return optimum

    def solve(self, engine: Engine) -> None:
        """Find the optimum and prove it, inside `running`. May raise `OutOfTime`."""
        engine.require(self.matrix)
        self.examine(self.matrix.start)
        if self.program.separates or self.program.prices:
            self.relax()
        if self._lp is not None and self._lp.feasible and self._lp.is_whole:
            self.examine(self._lp.values)
        pool, outcome = FIRST_POOL, self.outcome
        while not self.has_enough:
            closing, before = self._closing(), self.matrix
            try:
                closing.run(engine, self.deadline, self if self._lacks_rows else None)
            finally:
                self._take(closing)
            if not (closing.finished or closing.closed):
                return
            if self.matrix is not before and not self._closing().closed:
                continue
            if self._missing_bound < self._closing().cutoff:
                self._enumerate(pool, closing.bound)
                pool *= 2
                continue
            outcome.finished, outcome.proved = True, closing.closed or self._closing().closed
            return

    def separate(self, values: Floats) -> bool:
        """Add the model's own rows that these values break. Say whether there were any."""
        return self.add(self.program.separate(Point(self.matrix, values, self.deadline)))

    def examine(self, solution: Floats, on_a_tie: bool = False) -> bool:
        """Keep a whole solution, or add rows against it. Say whether it, or a better one, holds."""
        matrix, program = self.matrix, self.program
        if len(solution) < len(matrix.cost):  # the variables that came later are not all 0 in it
            return False
        solution = np.where(matrix.integer, np.rint(solution), solution) + 0.0
        if not matrix.satisfiable or matrix.broken(solution) is not None or self.separate(solution):
            return False
        matrix.load(solution)
        if program.repair(self.deadline) and matrix.broken(repaired := matrix.read()) is None:
            if self.add(self._lazy_rows()):
                return False
            if (value := float(matrix.cost @ repaired)) < self.value or on_a_tie:
                self._best, self.value, self.outcome.answer = repaired, value, program.decode()
            if value - matrix.cost @ solution <= NOISE * (np.abs(matrix.cost) @ np.abs(solution)):
                return True
        point = Point(matrix, solution, self.deadline)
        if not self.add(program.cut_off(point, program.model._on_demand)):
            raise DivpathError("the model has a solution that is no answer, and cannot cut it off.")
        return False

    def add(self, constraints: list[Any]) -> bool:
        """Put new constraints of the model into the matrix. Say whether there were any."""
        if constraints:
            self.matrix = self.matrix.with_constraints(constraints, self.deadline)
        return bool(constraints)

    @property
    def _lacks_rows(self) -> bool:
        return self.program.separates or self.lazy is not None

    def _lazy_rows(self) -> list[Any]:
        """Those of the user's constraints that the variables' values break."""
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
        """The matrix as it now is, with the best solution and the best bound."""
        start = self.matrix.start if self.best is None else self.best
        return Closing(replace(self.matrix, start=start), self.bound)

    def _take(self, closing: Closing) -> None:
        """Learn from a round. Its solutions are examined even when the time is up."""
        self._ran |= len(closing.runs) > 1
        for run in closing.runs:
            if run.nodes is not None:
                self.outcome.nodes = (self.outcome.nodes or 0) + run.nodes
        self.bound = max(self.bound, min(closing.bound, self._missing_bound))
        solutions = [found for run in closing.runs for found in run.solutions]
        try:
            with self.limited(Deadline(self.deadline.remaining + GRACE_SECONDS)):
                for solution in reversed(solutions):
                    if closing.matrix.cost @ solution < self.value:
                        self.examine(solution)
        except OutOfTime:
            if closing.finished:
                raise

    def _raise_bound(self, bound: float) -> None:
        if self.lp.feasible:
            self.bound = max(self.bound, bound)
        elif bound > 0:
            self.bound = math.inf

    def _price(self, bound: float) -> bool:
        """Add the columns of negative reduced cost, and note the bound. Say if there were any."""
        lp, most = self.lp, max(1, self.program.most_columns)
        slack = PRICED * np.abs(lp.duals).max(initial=0) if lp.feasible else bound / (2 * most)
        if not lp.feasible and bound <= 0:
            raise DivpathError('HiGHS gave no ray to price by. Try formulation="arc-flow".')
        columns = self._columns(-slack, COLUMNS_PER_ROUND)
        bound += most * (columns[0].reduced_cost if columns else -slack)
        self._raise_bound(bound)
        self._priced_bound = self._missing_bound = bound if lp.feasible else self.bound
        return bool(columns)

    def _enumerate(self, most: int, bound: float) -> None:
        """Add the columns that the gap leaves room for. The present ones have this ``bound``."""
        cutoff = self._closing().cutoff
        columns = self._columns(cutoff - self._priced_bound, most)
        full = len(columns) == most
        self._missing_bound = self._priced_bound + columns[-1].reduced_cost if full else cutoff
        if not columns:
            self.bound = max(self.bound, min(bound, cutoff))

    def _columns(self, below: float, most: int) -> list[AddedColumn]:
        assert self._lp is not None
        rows = map(id, self._lp.matrix.constraints)
        duals = dict(zip(rows, self._lp.duals.tolist(), strict=True))
        columns = self.program.price(
            lambda row: duals.get(id(row), 0.0), below, most, self.deadline
        )
        if columns:
            self.matrix = self.matrix.with_columns([column[1:] for column in columns])
        return columns

    def _restore(self) -> None:
        """Set every variable to the best solution, those that the matrix lacks included."""
        assert self._best is not None
        if self.program.separates or self.program.prices:
            self.program.start_from(self.outcome.answer)
        self.matrix.load(self._best)

    def _report(self) -> None:
        matrix, outcome, closing = self.matrix, self.outcome, self._closing()
        bound = min(self.bound if matrix.satisfiable else math.inf, self.value)
        if self._best is not None:
            self._restore()
            bound = self.value if outcome.proved and closing.unit else bound
        outcome.solved = self._best is not None
        outcome.bound = None if bound == -math.inf else matrix.objective(bound)
        outcome.sizes = len(matrix.cost), matrix.rows.rows, len(matrix.coefficients)
        outcome.nodes = 0 if outcome.nodes is None and not self._ran else outcome.nodes
        outcome.cuts = matrix.rows.rows - self.written.rows.rows
