"""Rows with any coefficients, rewritten exactly as rows of small integers.

An engine cannot see a term of 1 beside one of 10**12: it lies within the tolerance. So such a row
is added up as on paper, with one row for each digit and an integer variable for each carry. In
base 10, ``53 x + 28 y <= 71`` becomes ``3 x + 8 y <= 1 + 10 c`` and ``5 x + 2 y + c <= 7``. These
have the same integer solutions, and a solution that breaks one of them breaks it by 1 or more.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from divpath.backends.matrix import MOST_UNITS, NOISE, Matrix, Row, integer_scale
from divpath.backends.scaling import WIDEST_RATIO, WIDEST_REACH
from divpath.core.arrays import Floats, Ints, Mask, where
from divpath.runtime.deadline import Deadline

LEAST_BITS = 3


class Precision(NamedTuple):
    """What an engine computes without error, in bits."""

    digit: int  # a coefficient
    total: int  # the sum of a row
    exact: bool = False  # it works in integers, with no tolerance


def rewritten(matrix: Matrix, precision: Precision, deadline: Deadline) -> tuple[Matrix, bool]:
    """Rewrite the program with small coefficients.

    Return it, and whether an engine's bound on it can be trusted.

    A row is left as it is if a variable in it is continuous, or has too wide a range.
    """
    sizes = np.abs(matrix.coefficients)
    columns = matrix.rows.members
    largest = matrix.row_maxima(sizes)
    smallest = -matrix.row_maxima(np.where(sizes > 0, -sizes, -math.inf))

    # The wider the ranges of a row's variables, the fewer bits are left for a digit.
    reach = np.where(matrix.integer, matrix.reach, math.inf)
    spans = matrix.row_sums(np.where(sizes > 0, reach[columns], 0))
    bits = np.minimum(precision.digit, np.floor(precision.total - np.log2(1 + spans)))
    has_room = bits >= (LEAST_BITS if precision.exact else precision.digit)

    has_integer_variables = matrix.row_sums(~matrix.integer[columns]) == 0
    integral = has_integer_variables & (matrix.row_sums(sizes % 1 != 0) == 0)
    split = has_room & ~(integral & (largest <= 2.0**bits))

    untrusted = ~has_room & (largest / WIDEST_RATIO > smallest)
    if not precision.exact:
        untrusted |= split & (spans > WIDEST_REACH)

    least = matrix.row_lower - matrix.row_noise
    most = matrix.row_upper + matrix.row_noise
    adder = _Adder(matrix)
    for row in where(split).tolist():
        deadline.check()
        terms = np.arange(*matrix.rows.start[row : row + 2])
        terms = terms[sizes[terms] > 0]
        for sign, bound in ((1, most[row]), (-1, -least[row])):
            if bound < math.inf:
                values = sign * matrix.coefficients[terms]
                numbers, limit = _in_integers(values, bound, matrix.lower[columns[terms]] >= 0)
                adder.add(columns[terms], numbers, limit, int(bits[row]))

    lower, upper, start = np.array(adder.carries, np.float64).reshape(-1, 3).T
    matrix = replace(
        matrix,
        lower=np.append(matrix.lower, lower),
        upper=np.append(matrix.upper, upper),
        start=np.append(matrix.start, start),
        integer=np.append(matrix.integer, np.ones(len(start), np.bool_)),
        cost=np.append(matrix.cost, np.zeros(len(start))),
        row_lower=np.where(integral, _inward(matrix.row_lower, least), matrix.row_lower),
        row_upper=np.where(integral, -_inward(-matrix.row_upper, -most), matrix.row_upper),
    )
    return matrix.with_rows(adder.rows, ~split), not untrusted.any()


def _inward(least: Floats, widened: Floats) -> Floats:
    """Return the least integer that a lower bound allows."""
    return np.maximum(np.floor(least), np.ceil(widened))


def _in_integers(values: Floats, most: float, never_negative: Mask) -> tuple[list[int], int]:
    """Rewrite ``values @ x <= most`` in integers.

    The only tolerance is for the rounding errors in the values.
    """
    scale = integer_scale(values, MOST_UNITS)
    if scale is not None:
        numbers = [round(value * scale) for value in values.tolist()]
        limit = Fraction(most) * Fraction(scale)
        limit += abs(limit) / 10**15
    else:
        noisy = never_negative & ((values % 1 != 0) | (np.abs(values) > 2**53))
        exact = list(map(Fraction, (values - NOISE * np.abs(values) * noisy).tolist()))
        denominator = max(value.denominator for value in exact)  # all are powers of two
        numbers = [int(v * denominator) for v in exact]
        limit = Fraction(most) * denominator
    common = math.gcd(*numbers) or 1
    return [number // common for number in numbers], limit // common


class _Adder:
    """Collects the rows of the digits, and each carry's least, greatest and starting value."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.rows: list[Row] = []
        self.carries: list[Floats] = []

    def add(self, columns: Ints, numbers: list[int], limit: int, bits: int) -> None:
        """Add ``numbers @ x[columns] <= limit`` as one row for each digit in base ``2**bits``."""
        matrix = self.matrix
        base = 1 << bits
        lower, upper = matrix.lower[columns], matrix.upper[columns]
        span = sum(abs(n) * int(r) for n, r in zip(numbers, matrix.reach[columns], strict=True))
        if limit >= span:
            return
        length = max((abs(number).bit_length() for number in numbers), default=1)
        places = (length + bits - 1) // bits  # rounded up
        shift = places * bits - length if places > 1 else 0  # so that the first digit is full
        rest = [abs(n) << shift for n in numbers]
        limit = max(limit, -span - 1) << shift
        signs = np.array([1.0 if number > 0 else -1.0 for number in numbers])
        carried: list[int] = []  # the column of the carry from the place before, if there is one
        for _ in range(places - 1):
            digits = signs * [number % base for number in rest]
            ends = digits * lower, digits * upper
            sums = [
                np.minimum(*ends).sum(),
                np.maximum(*ends).sum(),
                digits @ matrix.start[columns],
            ]
            carry = len(matrix.cost) + len(self.carries)
            before = self.carries[-1] if carried else 0
            self.carries.append(np.ceil((np.array(sums) + before - limit % base) / base))
            values = [*digits, *[1] * len(carried), -base]
            self.rows.append(([*columns, *carried, carry], values, -math.inf, limit % base))
            rest = [number >> bits for number in rest]
            limit = limit >> bits
            carried = [carry]
        values = [*(signs * rest), *[1] * len(carried)]
        self.rows.append(([*columns, *carried], values, -math.inf, limit))
