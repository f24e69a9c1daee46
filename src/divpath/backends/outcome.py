"""What an engine has found so far, and what that says about the model."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from divpath.core.arrays import Floats
from divpath.core.errors import DivpathError, quoted

if TYPE_CHECKING:
    from divpath.backends.matrix import Matrix


class EngineFailure(DivpathError):
    """An engine failed on a model's numbers, or its answer did not pass the check."""


class Unbounded(DivpathError):
    """The LP relaxation is unbounded. So the model is unbounded too, or else it is infeasible."""

    @classmethod
    def along(cls, variable: Any = None) -> "Unbounded":
        which = "a variable" if variable is None else quoted(variable.name)
        return cls(
            f"the model is unbounded, unless it has no solution: {which} can improve the "
            "objective without limit. Give it a bound, even if a lazy constraint would limit it."
        )


@dataclass
class Outcome:
    """How a solve ended. ``bound`` is in the model's own sense, and may be infinite."""

    proved: bool = False  # the solution is optimal, or there is none
    solved: bool = False  # a solution was loaded into the model
    bound: float | None = None  # no solution is better
    answer: Any = None  # what the solution decodes to
    root_bound: float | None = None  # the optimum of the LP, if that was solved
    nodes: int | None = None  # of the engine's search trees, if it reports them
    cuts: int = 0  # the rows that were made on demand
    sizes: tuple[int, int, int] = (0, 0, 0)  # variables, constraints and nonzeros, at the end


@dataclass(frozen=True)
class LinearOptimum:
    """The optimum of an LP relaxation. The objective is infinite if there is no solution."""

    objective: float
    values: list[tuple[Any, float]] = field(default_factory=list)  # by Pyomo variable
    duals: list[tuple[Any, float]] = field(default_factory=list)  # by Pyomo constraint
    reduced_costs: list[tuple[Any, float]] = field(default_factory=list)

    @classmethod
    def of(
        cls, matrix: "Matrix", objective: float, values: Floats, duals: Floats, reduced: Floats
    ) -> "LinearOptimum":
        """Build the optimum.

        The duals and the reduced costs are given in terms of `Matrix.cost`.
        """

        def paired(parts: list[Any], numbers: Floats) -> list[tuple[Any, float]]:
            return list(zip(parts, (numbers + 0.0).tolist(), strict=False))

        return cls(
            objective,
            paired(matrix.variables, values),
            paired(matrix.constraints, matrix.sense * duals),
            paired(matrix.variables, matrix.sense * reduced),
        )


class Separator(Protocol):
    """What a branch-and-cut engine may ask of the driver from inside its tree."""

    matrix: "Matrix"

    def separate(self, values: Floats) -> bool: ...

    def examine(self, candidate: Floats) -> bool: ...


class EngineProgress:
    """One run of an engine, filled in by its thread, in terms of `Matrix.cost`.

    No solution is kept until it has been rounded and has met the model as the user wrote it.
    """

    def __init__(
        self, matrix: "Matrix", solution: Floats | None = None, separator: Separator | None = None
    ) -> None:
        self._matrix = matrix
        self.separator = separator
        self.solutions: list[Floats] = []  # each is better than the one before
        self.nodes: int | None = None
        self.solution: Floats | None = None
        self.value = math.inf
        self.bound = -math.inf
        self.finished = False
        self.broken: Any = None  # what the last solution broke
        if solution is not None:
            self.found(solution)

    def found(self, solution: ArrayLike) -> None:
        matrix = self._matrix
        values = matrix.rounded(np.array(solution, np.float64)[: len(matrix.cost)])
        self.broken = matrix.broken(values, loosely=True)
        if self.broken is None and matrix.cost @ values < self.value:
            self.solution, self.value = values, float(matrix.cost @ values)
            self.solutions.append(values)

    def bounded(self, bound: float) -> None:
        if math.isfinite(bound):
            self.bound = max(self.bound, bound)

    def finish(self, solution: ArrayLike | None, bound: float = math.inf) -> None:
        """Record the end of the search.

        If there is no solution, the engine's model is infeasible.
        """
        self.broken = None
        if solution is not None:
            self.found(solution)
        self.bound = bound
        self.finished = True
