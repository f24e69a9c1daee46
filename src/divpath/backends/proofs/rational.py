"""A matrix in exact fractions, and the bounds that multipliers on its rows give.

A float stands for its shortest decimal, so 0.1 is one tenth, as the user wrote it.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from divpath.backends.matrix import Matrix
from divpath.core.arrays import Floats, where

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
    """It follows a matrix that grows."""

    def __init__(self, matrix: Matrix) -> None:
        self.rows: list[Vector] = []
        self.sides: list[list[Number]] = []
        self.ranges: list[tuple[Number, Number]] = []
        self.cost = {
            column: exact(matrix.cost.item(column)) for column in where(matrix.cost != 0).tolist()
        }
        self.unit: Number = 0  # what the cost of every solution is a multiple of, if anything
        if matrix.integer[list(self.cost)].all() and self.cost:
            scale = math.lcm(*(cost.denominator for cost in self.cost.values()))
            self.unit = Fraction(math.gcd(*(int(c * scale) for c in self.cost.values())), scale)
        self.grow(matrix)

    def grow(self, matrix: Matrix) -> None:
        self.matrix, first = matrix, len(self.rows)
        for row in range(first, matrix.rows.rows):
            terms = slice(*matrix.rows.start[row : row + 2])
            values = map(exact, matrix.coefficients[terms].tolist())
            self.rows.append(dict(zip(matrix.rows.members[terms].tolist(), values, strict=True)))
        self.sides += map(list, _pairs(matrix.row_lower[first:], matrix.row_upper[first:]))
        self.ranges += _pairs(matrix.lower[len(self.ranges) :], matrix.upper[len(self.ranges) :])

    def value(self, x: Vector) -> Number:
        return _dot(self.cost, x)

    def rounded_up(self, bound: Number) -> Number:
        """The least cost that a solution can have, given this bound."""
        if not self.unit or isinstance(bound, float):
            return bound
        return math.ceil(bound / self.unit) * self.unit

    def broken(self, x: Vector) -> list[int]:
        """The rows that a point breaks."""
        pairs = enumerate(zip(self.rows, self.sides, strict=True))
        return [at for at, (row, (least, most)) in pairs if not least <= _dot(row, x) <= most]

    def admit(self, x: Vector) -> None:
        """Move each side that this solution misses, by rounding alone, out to the solution."""
        for at in self.broken(x):
            total, (least, most) = _dot(self.rows[at], x), self.sides[at]
            self.sides[at] = [min(least, total), max(most, total)]

    def from_floats(self, duals: Floats, box: Box, ray: bool) -> DualSolution:
        """`dual` for an LP's multipliers, once they are rounded to short decimals."""
        largest = np.abs(duals).max(initial=0)
        if not 1e-200 < largest < 1e200:
            return self.dual({}, box, ray)
        place = math.floor(math.log10(largest)) - DIGITS
        units = np.rint(duals / 10.0**place)
        whole = {row: int(units[row]) for row in where(units != 0).tolist()}
        return self.dual(whole, box, ray, Fraction(10) ** place)

    def dual(self, factors: Vector, box: Box, ray: bool, scale: Number = 1) -> DualSolution:
        """Any multipliers give a true bound: the variables' ranges take up what they leave."""
        sums: Vector = defaultdict(int)
        rows, bound = {}, 0
        for row, factor in factors.items():
            side = self.sides[row][factor < 0]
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
            end = (box.get(column) or self.ranges[column])[cost < 0]
            if isinstance(end, float):
                return DualSolution(-math.inf, rows, reduced, ray)
            if end:
                bound += cost * end
        return DualSolution(
            (math.inf if bound > 0 else -math.inf) if ray else bound, rows, reduced, ray
        )

    def basic_duals(self, columns: Sequence[int], rows: Sequence[int]) -> Vector:
        """The multipliers on the tight rows of a basis that leave its columns no reduced cost."""
        equations: dict[int, Vector] = {column: {} for column in columns}
        for row in rows:
            for column in equations.keys() & self.rows[row].keys():
                equations[column][row] = self.rows[row][column]
        return solved((terms, self.cost.get(column, 0)) for column, terms in equations.items())

    def basic_point(self, near: Floats, columns: Sequence[int], rows: Sequence[int]) -> Vector:
        """The vertex of a basis. Its tight rows are at the side that the point ``near`` is at."""
        basic = set(columns)
        x = {at: exact(value) for at, value in enumerate(near.tolist()) if at not in basic}
        equations = []
        for row in rows:
            terms = self.rows[row]
            total = sum(float(value) * near[column] for column, value in terms.items())
            side = min(self.sides[row], key=lambda side: abs(side - total))
            equations.append(({c: terms[c] for c in basic & terms.keys()}, side - _dot(terms, x)))
        return x | solved(equations)


def solved(system: Iterable[tuple[Vector, Number]]) -> Vector:
    """Solve sparse equations by Gaussian elimination. Unknowns that stay free are left out.

    >>> solved([({0: 1, 1: 1}, 1), ({0: 1, 1: -2}, 0)])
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
        size, at = heapq.heappop(shortest)
        terms, side = equations[at]
        if at in pivots or size != len(terms) or not terms:
            continue
        pivots[at] = pivot = min(terms, key=lambda unknown: len(holders[unknown]))
        for other in holders[pivot] - pivots.keys():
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
        x[pivot] = Fraction(side - _dot(terms, x)) / terms[pivot]
    return x


def _dot(terms: Vector, x: Vector) -> Number:
    return sum(value * x[at] for at, value in terms.items() if x.get(at))


def _pairs(least: Floats, most: Floats) -> list[tuple[Number, Number]]:
    return list(zip(map(exact, least.tolist()), map(exact, most.tolist()), strict=True))
