"""What the driver asks of a model whose rows and columns are made on demand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from divpath.backends.matrix import Matrix
from divpath.core.arrays import Floats
from divpath.runtime.deadline import Deadline

Dual = Callable[[Any], float]  # of a Pyomo constraint


@dataclass(frozen=True)
class Point:
    """A solution of a matrix, integer or fractional."""

    matrix: Matrix
    values: Floats
    deadline: Deadline

    def of(self, variables: Sequence[Any], absent: str = "ub") -> Floats:
        """Return the values of these variables.

        A variable that is in no row is at its ``absent`` bound, unless it is fixed.
        """
        column = self.matrix.column
        values = self.values.tolist()

        def value(variable: Any) -> Any:
            if id(variable) in column:
                return values[column[id(variable)]]
            return variable.value if variable.fixed else getattr(variable, absent)

        return np.array([value(variable) for variable in variables], np.float64)


class AddedColumn(NamedTuple):
    """A variable that was added to a model. It costs nothing, and is 0 in earlier solutions."""

    reduced_cost: float
    variable: Any
    rows: list[Any]  # the constraints in which it has the coefficient 1


class GrowingModel:
    """A Pyomo model with the hooks that make it exact. This base class is a complete model."""

    separates = False  # it lacks rows, which `separate` adds
    prices = False  # it lacks columns, which `price` adds
    most_columns = 0  # the most priced columns that one solution can use
    branch_first: tuple[str, ...] = ()  # the names of the variables that a proof prefers

    def __init__(self, model: Any) -> None:
        self.model = model

    def separate(self, point: Point) -> list[Any]:
        """Add rows that this point breaks, and return them."""
        return []

    def price(self, dual: Dual, below: float, most: int, deadline: Deadline) -> list[AddedColumn]:
        """Add up to ``most`` columns of reduced cost under ``below``, the least first."""
        return []

    def repair(self, deadline: Deadline) -> bool:
        """Turn the integer solution that the variables hold into an answer, if it contains one."""
        return True

    def cut_off(self, point: Point, scratch: Any) -> list[Any]:
        """Return rows against the point that `repair` has just failed on, or has made worse.

        They go into the block ``scratch``, mostly into its list ``rows``, and last for one solve.
        """
        return []

    def decode(self) -> Any:
        """Return the answer that the variables hold, after `repair`."""

    def start_from(self, answer: Any) -> bool:
        """Give the variables the values of an answer. Return False if their bounds forbid that."""
        return True
