"""The LP relaxation of a matrix, kept warm in HiGHS while rows, columns and bounds change."""

import math
from typing import Any

import highspy
import numpy as np

from divpath.backends import highs
from divpath.backends.highs import Status
from divpath.backends.matrix import LOOSE, NOISE, Matrix
from divpath.backends.outcome import EngineFailure, LinearOptimum
from divpath.core.arrays import Floats, ints, where
from divpath.core.errors import DivpathError
from divpath.runtime.deadline import Deadline, OutOfTime

SLICE_SECONDS = 1.0  # the simplex method pauses this often, so that Ctrl-C is seen


class Lp:
    """The LP relaxation in HiGHS.

    After `solve`, ``duals`` has a multiplier for each row. They form a Farkas ray if the LP is
    infeasible.
    """

    def __init__(self, matrix: Matrix, deadline: Deadline) -> None:
        self.matrix = matrix
        self.deadline = deadline
        cost, self._scale, _ = matrix.balanced_cost()
        self._engine = highs.engine_for(matrix, cost, [False] * len(cost), deadline)
        self._row_scale = matrix.balanced_rows()[3]
        self._warm = False
        self.feasible = False
        self.values = np.zeros(0)
        self.duals = np.zeros(0)

    def grow(self, matrix: Matrix) -> None:
        """Take the rows and columns that have been added since. The basis stays."""
        if matrix is self.matrix:
            return
        old = self.matrix
        self.matrix = matrix
        rows = old.rows.rows
        columns = len(old.cost)
        values, least, most, self._row_scale = matrix.balanced_rows()
        end = matrix.rows.start[rows]
        if added := len(matrix.cost) - columns:
            terms = where(matrix.rows.members[:end] >= columns)
            terms = terms[np.argsort(matrix.rows.members[terms], kind="stable")]
            start = ints(matrix.rows.members[terms].searchsorted(columns + np.arange(added)))
            ranges = matrix.lower[columns:], matrix.upper[columns:]
            entries = len(terms), start, matrix.rows.owners[terms], values[terms]
            self._engine.addCols(added, np.zeros(added), *ranges, *entries)
        if added := matrix.rows.rows - rows:
            start = matrix.rows.start[rows:-1] - end
            members = matrix.rows.members[end:]
            entries = len(members), start, members, values[end:]
            status = self._engine.addRows(added, least[rows:], most[rows:], *entries)
            if status == highspy.HighsStatus.kError:
                raise EngineFailure("HiGHS refused a row that was made on demand.")

    def restrict(self, lower: Floats, upper: Floats) -> None:
        """Replace the bounds of the variables."""
        columns = ints(np.arange(len(lower)))
        status = self._engine.changeColsBounds(len(lower), columns, lower, upper)
        if status == highspy.HighsStatus.kError:
            raise EngineFailure("HiGHS refused the bounds of a variable.")

    def solve(self) -> bool:
        """Return whether it is feasible. Raises `OutOfTime`."""
        self.deadline.check()
        status = self._resume() if self._warm else None
        if status not in (Status.kOptimal, Status.kInfeasible):
            self._engine.clearSolver()
            self._allow(math.inf)
            status = highs.search(self._engine, self.matrix, self.deadline)
        if status not in (Status.kOptimal, Status.kInfeasible):
            raise OutOfTime
        self._warm, self.feasible = True, bool(status == Status.kOptimal)
        if self.feasible:
            solution = self._engine.getSolution()
            self.values = np.array(solution.col_value)
            self.duals = np.array(solution.row_dual) * self._row_scale / self._scale
        return self.feasible

    @property
    def objective(self) -> float:
        """The optimal value in the model's own sense, after `solve`.

        It is infinite if there is no solution.
        """
        cost = self._engine.getObjectiveValue() / self._scale if self.feasible else math.inf
        return self.matrix.objective(cost)

    @property
    def is_integral(self) -> bool:
        integers = self.values[self.matrix.integer[: len(self.values)]]
        return bool(np.abs(integers - np.rint(integers)).max(initial=0) <= LOOSE)

    def basis(self) -> tuple[list[int], list[int]]:
        """Return the variables that are not basic: those at a lower bound, and those at an upper
        one.

        The rows' activities count as variables, which are numbered after the columns.
        """
        basis = self._engine.getBasis()
        kinds = highspy.HighsBasisStatus
        statuses = list(enumerate([*basis.col_status, *basis.row_status] if basis.valid else []))
        at_lower = [at for at, kind in statuses if kind not in (kinds.kBasic, kinds.kUpper)]
        return at_lower, [at for at, kind in statuses if kind == kinds.kUpper]

    def find_ray(self) -> None:
        """Set ``duals`` after an infeasible solve. They are all 0 if HiGHS has no ray."""
        self._allow(math.inf)
        _, exists, ray = self._engine.getDualRay()
        if not exists:
            self.deadline.check()  # HiGHS may have had to solve the LP again to find one
        self.duals = np.array(ray) * self._row_scale if exists else 0 * self._row_scale
        empty = self.matrix.rows.sizes == 0  # HiGHS gives no ray for a row without terms
        too_low = empty & (self.matrix.row_lower > 0)
        too_high = empty & (self.matrix.row_upper < 0)
        if (too_low | too_high).any():
            self.duals = np.where(too_low, 1.0, np.where(too_high, -1.0, 0.0))

    def reduced_costs(self) -> Floats:
        """Set the duals that have the wrong sign to 0, and price the columns by the others."""
        matrix = self.matrix
        sides = np.where(self.duals > 0, matrix.row_lower, matrix.row_upper)
        self.duals = np.where(np.isfinite(sides), self.duals, 0.0)
        terms = matrix.coefficients * self.duals[matrix.rows.owners]
        priced = np.bincount(matrix.rows.members, terms, len(matrix.cost))
        return np.asarray(matrix.cost - priced if self.feasible else -priced, np.float64)

    def dual_bound(self) -> float:
        """Return the Lagrangian bound of the duals, which holds whatever HiGHS's tolerances.

        With a ray the costs count as 0, so a positive bound shows that there is no solution.
        """
        matrix = self.matrix
        reduced = self.reduced_costs()
        duals = self.duals
        reach = np.minimum(matrix.reach, 2.0**53)
        sides = np.where(duals > 0, matrix.row_lower, np.where(duals < 0, matrix.row_upper, 0))
        ends = np.where(reduced > 0, matrix.lower, np.where(reduced < 0, matrix.upper, 0))
        sizes = matrix.row_sums(np.abs(matrix.coefficients) * reach[matrix.rows.members])
        rounding = np.abs(duals) @ (4 * NOISE * sizes + 2 * matrix.row_noise)
        rounding += NOISE * np.abs(reduced * ends).sum()
        return float(duals @ sides + reduced @ ends - rounding)

    def optimum(self) -> LinearOptimum:
        """Return the last solution, in the terms of the Pyomo model."""
        matrix = self.matrix
        if not self.feasible:
            return LinearOptimum(self.objective)
        reduced = np.array(self._engine.getSolution().col_dual) / self._scale
        return LinearOptimum.of(matrix, self.objective, self.values, self.duals, reduced)

    def _resume(self) -> Any:
        """Go on from the last basis, in this thread: most such solves take milliseconds."""
        while True:
            self.deadline.check()
            self._allow(SLICE_SECONDS)
            self._engine.run()
            if (status := self._engine.getModelStatus()) != Status.kTimeLimit:
                return status

    def _allow(self, seconds: float) -> None:
        limit = self._engine.getRunTime() + min(seconds, self.deadline.remaining)  # it adds up
        if self._engine.setOptionValue("time_limit", limit) != highs.OK:
            raise DivpathError("HiGHS refused its time limit.")
