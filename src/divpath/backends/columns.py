"""Column generation, with a lower bound on the solutions that use a column not yet generated.

A solution that uses a missing column costs at least the LP's bound plus that column's reduced cost.
So once the LP is solved, only columns with a reduced cost below the optimality gap are needed.
"""

import math

import numpy as np

from divpath.backends.growing import AddedColumn, GrowingModel
from divpath.backends.lp import Lp
from divpath.backends.outcome import EngineFailure
from divpath.runtime.deadline import Deadline

COLUMNS_PER_ROUND = 20
FIRST_POOL = 200  # columns added after the first integer round; each later round doubles this
PRICED = 1e-9  # relative to the largest dual: a reduced cost above minus this counts as 0


class ColumnGeneration:
    """The state of column generation.

    No solution that uses a column not yet generated costs less than ``missing_bound``.
    """

    def __init__(self, program: GrowingModel) -> None:
        self.program = program
        self._pool = FIRST_POOL
        self._lp_bound = self.missing_bound = -math.inf if program.prices else math.inf

    def price(self, lp: Lp, deadline: Deadline) -> tuple[list[AddedColumn], float]:
        """Return new columns of negative reduced cost, and the Lagrangian bound over all columns.

        If the LP is infeasible the duals are a Farkas ray, and a positive bound proves that.
        """
        bound = lp.dual_bound()
        most = max(1, self.program.most_columns)
        if not lp.feasible and bound <= 0:
            raise EngineFailure('HiGHS gave no ray to price by. Try formulation="arc-flow".')
        slack = PRICED * np.abs(lp.duals).max(initial=0) if lp.feasible else bound / (2 * most)
        columns = self._columns(lp, -slack, COLUMNS_PER_ROUND, deadline)
        # A solution has at most `most` columns, and none has a lower reduced cost than the first.
        bound += most * (columns[0].reduced_cost if columns else -slack)
        if lp.feasible:
            self._lp_bound = self.missing_bound = bound
        elif bound > 0:
            self._lp_bound = self.missing_bound = math.inf
        return columns, bound

    def enumerate(self, lp: Lp, cutoff: float, deadline: Deadline) -> list[AddedColumn]:
        """Return the cheapest new columns that a solution of a cost under ``cutoff`` could use."""
        columns = self._columns(lp, cutoff - self._lp_bound, self._pool, deadline)
        may_be_more = len(columns) == self._pool
        self.missing_bound = self._lp_bound + columns[-1].reduced_cost if may_be_more else cutoff
        self._pool *= 2
        return columns

    def _columns(self, lp: Lp, below: float, most: int, deadline: Deadline) -> list[AddedColumn]:
        duals = dict(zip(map(id, lp.matrix.constraints), lp.duals.tolist(), strict=True))
        return self.program.price(lambda row: duals.get(id(row), 0.0), below, most, deadline)
