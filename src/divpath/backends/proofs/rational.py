"""A matrix in exact fractions, and the bounds that multipliers on its rows give.

A float stands for its shortest decimal, so 0.1 is one tenth, as the user wrote it.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from divpath.backends.matrix import Matrix
from divpath.core.arrays import Floats, where
from divpath.runtime.deadline import Deadline

Number = Any  # an int or a Fraction; as a bound, also an infinite float
Vector = dict[int, Number]
Box = Mapping[int, tuple[Number, Number]]  # the ranges of the variables that were branched on

DIGITS = 12  # of the largest multiplier; the others are rounded to the same place


class DualSolution(NamedTuple):
    """Multipliers on the rows, the reduced costs that they leave, and the bound that both give.

    In a ``ray`` the costs count as 0, and an infinite bound shows that there is no solution.
    """

    bound: Number
    rows: Vector
    reduced: Vector
    ray: bool


@lru_cache(100_000)
def exact(value: float) -> Number:
    if not math.isfinite(value):
        return value
    return int(value) if value.is_integer() and abs(value) < 1e16 else Fraction(repr(value))


class Rational:
    """The rows, sides, ranges and costs of a matrix, which may grow."""

    def __init__(self, matrix: Matrix, deadline: Deadline) -> None:
        self.rows: list[Vector] = []
        self.sides: list[tuple[Number, Number]] = []
        self.ranges: list[tuple[Number, Number]] = []
        self.cost = {
            column: exact(matrix.cost.item(column)) for column in where(matrix.cost != 0).tolist()
        }
        self.unit: Number = 0  # what the cost of every solution is a multiple of, if anything
        if matrix.integer[list(self.cost)].all() and self.cost:
            scale = math.lcm(*(cost.denominator for cost in self.cost.values()))
            self.unit = Fraction(math.gcd(*(int(c * scale) for c in self.cost.values())), scale)
        self.grow(matrix, deadline)

    def grow(self, matrix: Matrix, deadline: Deadline) -> None:
        """Take the rows and the columns that have been added since."""
        for row in range(len(self.rows), matrix.rows.rows):
            deadline.check()
            terms = slice(*matrix.rows.start[row : row + 2])
            values = map(exact, matrix.coefficients[terms].tolist())
            self.rows.append(dict(zip(matrix.rows.members[terms].tolist(), values, strict=True)))
        rows, columns = len(self.sides), len(self.ranges)
        self.sides += _pairs(matrix.row_lower[rows:], matrix.row_upper[rows:])
        self.ranges += _pairs(matrix.lower[columns:], matrix.upper[columns:])
        self.matrix = matrix

    def value(self, x: Vector) -> Number:
        return dot(self.cost, x)

    def rounded_up(self, bound: Number) -> Number:
        """Return the least cost that a solution can have, given this bound."""
        if not self.unit or isinstance(bound, float):
            return bound
        return math.ceil(bound / self.unit) * self.unit

    def admit(self, x: Vector, deadline: Deadline) -> bool:
        """Widen each row that this solution violates by rounding alone.

        Return whether any changed.
        """
        totals = []
        for row in self.rows:
            deadline.check()
            totals.append(dot(row, x))
        before = self.sides
        self.sides = [
            (min(least, total), max(most, total))
            for total, (least, most) in zip(totals, before, strict=True)
        ]
        return self.sides != before

    def from_floats(self, duals: Floats, box: Box, ray: bool) -> DualSolution:
        """Round an LP's multipliers to short decimals, and return their exact `dual` solution."""
        largest = np.abs(duals).max(initial=0)
        if not 1e-200 < largest < 1e200:
            return self.dual({}, box, ray)
        place = math.floor(math.log10(largest)) - DIGITS
        units = np.rint(duals / 10.0**place)
        integers = {row: int(units[row]) for row in where(units != 0).tolist()}
        return self.dual(integers, box, ray, Fraction(10) ** place)

    def dual(self, factors: Vector, box: Box, ray: bool, scale: Number = 1) -> DualSolution:
        """Return the Lagrangian bound of these multipliers, which is valid whatever they are."""
        sums: Vector = defaultdict(int)
        rows: Vector = {}
        bound: Number = 0
        for row, factor in factors.items():
            least, most = self.sides[row]
            side = most if factor < 0 else least
            if factor and not isinstance(side, float):
                rows[row], bound = factor * scale, bound + factor * side
                for column, value in self.rows[row].items():
                    sums[column] -= factor * value
        reduced = {} if ray else dict(self.cost)
        for column, total in sums.items():
            if total:
                reduced[column] = reduced.get(column, 0) + total * scale
        bound *= scale
        reduced = {column: cost for column, cost in reduced.items() if cost}
        for column, cost in reduced.items():
            least, most = box.get(column) or self.ranges[column]
            end = most if cost < 0 else least
            if isinstance(end, float):  # only an infinite bound is a float
                return DualSolution(-math.inf, rows, reduced, ray)
            if end:
                bound += cost * end
        if ray:
            bound = math.inf if bound > 0 else -math.inf
        return DualSolution(bound, rows, reduced, ray)


def solved(system: Iterable[tuple[Vector, Number]], deadline: Deadline) -> Vector:
    """Solve sparse equations by Gaussian elimination. Unknowns that stay free are left out.

    >>> solved([({0: 1, 1: 1}, 1), ({0: 1, 1: -2}, 0)], Deadline())
    {1: Fraction(1, 3), 0: Fraction(2, 3)}
    """
    equations = [[dict(terms), side] for terms, side in system]
    holders = defaultdict(set)
    for at, (terms, _) in enumerate(equations):
        for unknown in terms:
            holders[unknown].add(at)
    shortest = sorted((len(terms), at) for at, (terms, _) in enumerate(equations))
    pivots: dict[int, int] = {}
    while shortest:
        deadline.check()
        size, at = heapq.heappop(shortest)
        terms, side = equations[at]
        if at in pivots or size != len(terms) or not terms:
            continue
        pivots[at] = pivot = min(terms, key=lambda unknown: len(holders[unknown]))
        for other in [other for other in holders[pivot] if other not in pivots]:
            row = equations[other][0]
            factor = Fraction(row[pivot]) / terms[pivot]
            equations[other][1] -= factor * side
            for unknown, value in terms.items():
                row[unknown] = row.get(unknown, 0) - factor * value
                holders[unknown].add(other)
                if not row[unknown]:
                    del row[unknown]
                    holders[unknown].discard(other)
            heapq.heappush(shortest, (len(row), other))
    x: Vector = {}
    for at, pivot in reversed(pivots.items()):
        terms, side = equations[at]
        x[pivot] = Fraction(side - dot(terms, x)) / terms[pivot]
    return x


def dot(terms: Vector, x: Vector) -> Number:
    return sum(value * x[at] for at, value in terms.items() if x.get(at))


def _pairs(least: Floats, most: Floats) -> list[tuple[Number, Number]]:
    return list(zip(map(exact, least.tolist()), map(exact, most.tolist()), strict=True))
