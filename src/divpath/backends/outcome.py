"""What an engine has found so far, and what that says about the model."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from divpath.core.arrays import Floats

if TYPE_CHECKING:
    from divpath.backends.matrix import Matrix


@dataclass
class Outcome:
    """``bound`` is in the model's own sense: no solution is better. It may be infinite."""

    finished: bool = False  # the search ran to its end
    solved: bool = False  # a solution was loaded into the model
    bound: float | None = None


class Progress:
    """Filled in by an engine's thread, in terms of `Matrix.cost`."""

    def __init__(self) -> None:
        self.solution: Floats | None = None
        self.bound, self.finished = -math.inf, False

    def found(self, solution: ArrayLike) -> None:
        self.solution = np.array(solution, np.float64)

    def bounded(self, bound: float) -> None:
        if math.isfinite(bound):
            self.bound = max(self.bound, bound)

    def finish(self, solution: ArrayLike | None, bound: float = 0.0) -> None:
        """The end of the search. With no solution, the model is infeasible."""
        self.solution = None if solution is None else np.array(solution, np.float64)
        self.bound, self.finished = math.inf if solution is None else bound, True

    def report(self, matrix: "Matrix", outcome: Outcome) -> None:
        finished, bound, solution = self.finished, self.bound, self.solution
        if solution is not None:
            values = np.where(matrix.integer, np.rint(solution), solution).tolist()
            for variable, value in zip(matrix.variables, values, strict=True):
                variable.set_value(value, skip_validation=True)
        outcome.finished, outcome.solved = finished, solution is not None
        outcome.bound = None if bound == -math.inf else matrix.sense * bound + matrix.constant
