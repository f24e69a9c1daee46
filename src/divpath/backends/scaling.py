"""How far a floating-point engine can be trusted with the numbers of a model.

Rows of narrow integer variables are rewritten exactly, whatever their coefficients; see `digits`.
A variable that is continuous, or an integer of a wide range, allows no such thing. It is called
*inexact* here, and so is each row that has one.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from divpath.backends.matrix import Matrix
from divpath.core.arrays import Mask, where
from divpath.core.errors import NotApplicableError, quoted

WIDEST_REACH = 2**24  # an integer variable that can be larger is inexact
WIDEST_RATIO = 1e7  # of the coefficients in an inexact row, if an engine's bound is to hold
COMFORTABLE_RATIO = 1e5  # of all the numbers in a model, if that bound is to need no second look
HUGE = 1e12  # a bound beyond this leaves a float no digits for an engine's tolerance
INFINITE = 1e20  # HiGHS and SCIP take this for infinity


def inexact_columns(matrix: Matrix) -> Mask:
    return ~matrix.integer | (matrix.reach > WIDEST_REACH)


def without_huge_bounds(matrix: Matrix) -> Matrix:
    """Return a relaxation, in which a huge number that stands for "no limit" is infinite."""
    lower = np.where(matrix.lower < -HUGE, -math.inf, matrix.lower)
    upper = np.where(matrix.upper > HUGE, math.inf, matrix.upper)
    return replace(matrix, lower=lower, upper=upper)


def is_badly_scaled(matrix: Matrix) -> bool:
    """Return whether its numbers differ so much in size that an engine's verdict should be
    confirmed.
    """
    parts = [matrix.coefficients, matrix.row_lower, matrix.row_upper, matrix.lower, matrix.upper]
    if inexact_columns(matrix).any():
        parts.append(matrix.cost)
    sizes = np.abs(np.concatenate([*parts, [1]]))
    sizes = sizes[(sizes > 0) & (sizes < math.inf)]
    return bool(sizes.max() / COMFORTABLE_RATIO > sizes.min())


def untrusted_part(matrix: Matrix) -> Any:
    """Return a variable or a constraint whose numbers make an engine's bound worthless, or None."""
    inexact = inexact_columns(matrix)
    costs = np.abs(matrix.cost)
    is_huge = (matrix.lower > HUGE) | (matrix.upper < -HUGE)
    costs_too_little = (costs > 0) & (costs < costs.max(initial=0) / WIDEST_RATIO)
    column = next(iter(where(inexact & (is_huge | costs_too_little))), None)
    if column is not None:
        return matrix.variables[column]

    sizes = np.abs(matrix.coefficients)
    largest = matrix.row_maxima(sizes)
    smallest = -matrix.row_maxima(np.where(sizes > 0, -sizes, -math.inf))
    sides = np.abs([matrix.row_lower, matrix.row_upper])
    side = np.where(sides < math.inf, sides, 0).max(axis=0)
    is_inexact = matrix.row_sums(inexact[matrix.rows.members] & (sizes > 0)) > 0
    has_wide_range = (largest / WIDEST_RATIO > smallest) | (side / HUGE > largest)
    row = next(iter(where(is_inexact & has_wide_range)), None)
    if row is not None:
        return matrix.constraints[row]
    return None


def refusal(matrix: Matrix) -> NotApplicableError:
    """Return the error for a model that neither an engine nor the exact search has decided."""
    part = untrusted_part(matrix)
    if part is None:
        part = matrix.variables[int(np.argmax(inexact_columns(matrix)))]
    return NotApplicableError(
        f"no answer can be vouched for, because of {quoted(part.name)}: a solver's tolerances do "
        "not suit its numbers, and an exact search takes too long. Bring the model's numbers "
        "closer together in size, or give its variables narrow integer domains."
    )


def require_finite(matrix: Matrix, values: Any) -> None:
    """Refuse a solution in which a variable has a value that solvers take for infinity."""
    column = next(iter(where(np.abs(values) >= INFINITE)), None)
    if column is not None:
        raise NotApplicableError(
            f"the variable {quoted(matrix.variables[column].name)} reaches {values[column]:g}, "
            f"and solvers take {INFINITE:g} for infinity. Give it a smaller bound, or another unit."
        )
