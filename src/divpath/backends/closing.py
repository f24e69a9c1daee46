"""Close the gap of an integer program with an engine whose answers are checked.

The engine gets the rows in small integers, without the variables that cost more than the best
solution. If its tolerance on the costs still leaves a gap, it is asked for a better solution by a
constraint, which is exact. If it breaks a constraint or contradicts a solution, it gets smaller
numbers still.
"""

import math
from dataclasses import replace

import numpy as np

from divpath.backends.digits import LEAST_BITS, Precision, rewritten
from divpath.backends.engines import Engine
from divpath.backends.matrix import LOOSE, MOST_UNITS, Matrix, integer_scale
from divpath.backends.outcome import EngineFailure, EngineProgress, Separator
from divpath.backends.scaling import untrusted_part, without_huge_bounds
from divpath.core.arrays import Floats, where
from divpath.core.errors import quoted
from divpath.core.tolerance import OPTIMALITY
from divpath.runtime.deadline import Deadline, OutOfTime


class Closing:
    """The best checked solution of a matrix, and the best bound, over the runs of an engine."""

    def __init__(self, matrix: Matrix, solution: Floats | None, bound: float) -> None:
        self.matrix = matrix
        self.best = EngineProgress(matrix, solution)
        self.bound = max(bound, matrix.least_cost)
        self.discrete = bool(matrix.integer.all())
        self.open = matrix.within(self.best.value)  # what may hold a better solution
        if not matrix.satisfiable:
            self.best = EngineProgress(matrix)
            self.bound = math.inf
        self.runs = [self.best]

    @property
    def closed(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def cutoff(self) -> float:
        """A solution is better than the best only if it costs less than this."""
        if unit := self.unit:
            return self.best.value - unit / 2
        tolerance = OPTIMALITY / 10 if self._has_integer_costs else LOOSE
        return self.best.value - tolerance * self._size()

    @property
    def unit(self) -> float:
        """A number of which every objective value is a multiple, or 0 if none can be relied on."""
        cost = self.open.cost
        scale = integer_scale(cost, MOST_UNITS * len(cost)) if self._has_integer_costs else None
        if scale is None or max(self._size(), np.abs(cost).max(initial=0)) * scale > MOST_UNITS:
            return 0.0
        return 1 / scale

    def run(self, engine: Engine, deadline: Deadline, separator: Separator | None) -> None:
        """Run the engine until the gap is closed, or it can do no better.

        Raises `OutOfTime` if the clock, or an option of the user's, stops it before that.
        """
        cutoff, precision = math.inf, engine.precision
        while not self.closed:
            before = self.open
            self.best = EngineProgress(self.matrix, self.best.solution, separator)
            self.runs.append(self.best)
            sound = self._round(engine, precision, deadline, cutoff)
            if not self.best.finished and not self.closed:
                raise OutOfTime
            if not sound:
                precision = _coarser(precision, self.best)
            elif not _shrunk(before, self.open):
                if not self.discrete or self.best.solution is None or self.cutoff >= cutoff:
                    return
                cutoff = self.cutoff

    @property
    def _has_integer_costs(self) -> bool:
        """Whether only integer variables have a cost."""
        return bool(self.matrix.integer[self.matrix.cost != 0].all())

    def _round(
        self, engine: Engine, precision: Precision, deadline: Deadline, cutoff: float
    ) -> bool:
        """Run the engine once, on the solutions that cost ``cutoff`` at most.

        Say whether its answer is sound: its solution is feasible, and its bound does not exceed it.
        """
        posed = without_huge_bounds(self.open)
        last = self.best
        known = self.best.solution
        if cutoff < math.inf:
            priced = where(posed.cost != 0)
            row = priced.tolist(), posed.cost[priced].tolist(), -math.inf, cutoff
            posed = replace(posed.with_rows([row]), start=np.full(len(posed.cost), np.nan))
        elif known is not None:
            posed = replace(posed, start=known)
        posed, trusted = rewritten(posed, precision, deadline)
        trusted &= precision.exact or untrusted_part(self.open) is None
        try:
            engine.run(posed, deadline, last)
        finally:
            bound = min(last.bound, cutoff)
            allowed = (OPTIMALITY if self.discrete else LOOSE) * self._size()
            ends_on_a_broken_solution = last.finished and last.broken is not None
            sound = bound <= last.value + allowed and not ends_on_a_broken_solution
            if sound and trusted:
                self.bound = max(self.bound, bound)
            self.open = self.matrix.within(last.value)
        return sound

    def _size(self) -> float:
        """Return the magnitude of the objective, to which the tolerances on the cost
        are relative.
        """
        solution = self.best.solution
        cost = np.abs(self.open.cost)
        if solution is None:
            return 0.0
        size = float(cost @ np.abs(solution))
        if self._has_integer_costs:
            return size
        return size + float(cost[cost > 0].min(initial=1))  # the optimum may be 0


def _shrunk(before: Matrix, after: Matrix) -> bool:
    """Return whether fixing variables has removed so much cost that an engine sees finer
    differences.
    """
    old, new = (np.abs(m.cost) @ np.minimum(m.reach, 2.0**53) for m in (before, after))
    return bool(new < old / 2)


def _coarser(precision: Precision, last: EngineProgress) -> Precision:
    if precision.digit > LEAST_BITS:
        return precision._replace(digit=max(LEAST_BITS, precision.digit * 2 // 3))
    fault = "bound contradicts a known solution"
    if last.broken is not None:
        fault = f"solution, once rounded, breaks {quoted(last.broken.name)}"
    raise EngineFailure(
        f"the solver's {fault}. Bring the model's coefficients closer together, give its "
        "variables narrow integer domains, or try another solver."
    )
