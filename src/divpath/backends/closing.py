"""Close the gap of an integer program with an engine that is not taken at its word.

The engine gets the rows in small whole numbers, without the variables that cost more than the best
solution. If its tolerance on the costs still leaves a gap, it is asked for a better solution by a
constraint, which is exact. If it breaks a constraint or contradicts a solution, it gets smaller
numbers still.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from divpath.backends.digits import LEAST_BITS, Precision, rewritten
from divpath.backends.matrix import LOOSE, MOST_UNITS, Matrix, whole_scale
from divpath.backends.outcome import Outcome, Progress
from divpath.core.arrays import where
from divpath.core.errors import DivpathError, quoted
from divpath.core.tolerance import OPTIMALITY
from divpath.runtime.deadline import Deadline

Engine = Callable[[Matrix, Deadline, Progress], None]


class Closing:
    """The best checked solution of a matrix, and the best bound, over the runs of an engine."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix, self.best = matrix, Progress(matrix, matrix.start)
        self.bound, self.finished = matrix.least_cost, False
        self.discrete = bool(matrix.integer.all())
        self.open = matrix.within(self.best.value)  # what may hold a better solution
        if not matrix.satisfiable:
            self.best, self.bound = Progress(matrix), math.inf

    @property
    def closed(self) -> bool:
        if self.best.solution is None:
            return self.bound == math.inf
        return self.bound >= self._cutoff()

    def run(self, engine: Engine, precision: Precision, deadline: Deadline) -> None:
        cutoff = math.inf
        while not self.closed:
            before = self.open
            last, sound = self._round(engine, precision, deadline, cutoff)
            if not last.finished:
                return
            if not sound:
                precision = _coarser(precision, last)
            elif not _shrunk(before, self.open):
                if not self.discrete or self.best.solution is None or self._cutoff() >= cutoff:
                    break
                cutoff = self._cutoff()
        self.finished = True

    def report(self, outcome: Outcome) -> None:
        """Load the best solution into the model, and say how good it is."""
        matrix, solution, bound = self.matrix, self.best.solution, min(self.bound, self.best.value)
        if solution is not None:
            for variable, value in zip(matrix.variables, solution.tolist(), strict=True):
                variable.set_value(value, skip_validation=True)
            if self.closed and self._unit():
                bound = self.best.value
        outcome.finished, outcome.proved = self.finished or self.closed, self.closed
        outcome.solved = solution is not None
        outcome.bound = None if bound == -math.inf else matrix.sense * bound + matrix.constant

    def _round(
        self, engine: Engine, precision: Precision, deadline: Deadline, cutoff: float
    ) -> tuple[Progress, bool]:
        """Run the engine once, on the solutions within ``cutoff``. Say whether it made sense."""
        posed, known = self.open, self.best.solution
        if cutoff < math.inf:
            priced = where(posed.cost != 0)
            row = priced.tolist(), posed.cost[priced].tolist(), -math.inf, cutoff
            posed = replace(posed.with_rows([row]), start=np.full(len(posed.cost), np.nan))
        elif known is not None:
            posed = replace(posed, start=known)
        posed, trusted = rewritten(posed, precision, deadline)
        last = self.best = Progress(self.matrix, known)
        try:
            engine(posed, deadline, last)
        finally:
            bound = min(last.bound, cutoff)
            allowed = (OPTIMALITY if self.discrete else LOOSE) * self._size()
            sound = bound <= last.value + allowed and not (
                last.finished and last.broken is not None
            )
            if sound and trusted:
                self.bound = max(self.bound, bound)
            self.open = self.matrix.within(last.value)
        return last, sound

    def _size(self) -> float:
        """What a tolerance on the cost is relative to."""
        solution, cost = self.best.solution, np.abs(self.open.cost)
        if solution is None:
            return 0.0
        return float(cost @ np.abs(solution) + cost[~self.matrix.integer].sum())

    def _unit(self) -> float:
        """What every cost is a multiple of, or 0 if there is nothing that can be relied on."""
        cost = self.open.cost
        scale = whole_scale(cost, MOST_UNITS * len(cost)) if self.discrete else None
        if scale is None or max(self._size(), np.abs(cost).max(initial=0)) * scale > MOST_UNITS:
            return 0.0
        return 1 / scale

    def _cutoff(self) -> float:
        """A solution is better than the best only if it costs less than this."""
        share = OPTIMALITY / 10 if self.discrete else LOOSE
        return self.best.value - (self._unit() / 2 or share * self._size())


def _shrunk(before: Matrix, after: Matrix) -> bool:
    """Whether so much cost has gone that an engine will now see finer differences."""
    old, new = (np.abs(m.cost) @ np.minimum(m.reach, 2.0**53) for m in (before, after))
    return bool(new < old / 2)


def _coarser(precision: Precision, last: Progress) -> Precision:
    if precision.digit > LEAST_BITS:
        return precision._replace(digit=max(LEAST_BITS, precision.digit * 2 // 3))
    fault = "bound contradicts a known solution"
    if last.broken is not None:
        fault = f"solution, once rounded, breaks {quoted(last.broken.name)}"
    raise DivpathError(
        f"the solver's {fault}. Bring the model's coefficients closer together, give its "
        "variables narrow integer domains, or try another solver."
    )
