"""The simplex method in exact fractions, for the LPs that floating point cannot decide.

It starts from the basis at which HiGHS has ended, so it mostly only confirms that basis, or makes
a few pivots. Every row has a variable of its own for its activity, numbered after the columns.
While some basic variable is outside its bounds, the objective is the sum of those violations.
"""

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from divpath.backends.lp import Lp
from divpath.backends.matrix import Matrix
from divpath.backends.outcome import EngineFailure, LinearOptimum, Unbounded
from divpath.backends.proofs.rational import (
    Box,
    DualSolution,
    Number,
    Rational,
    Vector,
    dot,
    exact,
    solved,
)
from divpath.core.arrays import Floats, where
from divpath.runtime.deadline import Deadline

MOST_WORK = 3_000_000  # pivots times nonzeros, in one LP


class Vertex(NamedTuple):
    """An optimum with its duals. If the LP is infeasible, ``x`` is None and ``dual`` is a ray."""

    x: Vector | None
    dual: DualSolution


class ExactLp:
    """The relaxation of a matrix, in floats and in fractions. It has a HiGHS of its own."""

    def __init__(self, matrix: Matrix, deadline: Deadline) -> None:
        self.model = Rational(matrix, deadline)
        self.deadline = deadline
        self._lp: Lp | None = None

    def approximate(self, box: Box) -> Lp | None:
        """Return HiGHS's solution within a box, or its ray. Return None if HiGHS has failed."""
        matrix = self.model.matrix
        lower, upper = matrix.lower.copy(), matrix.upper.copy()
        for column, ends in box.items():
            lower[column], upper[column] = ends
        lp, self._lp = self._lp, None  # an engine that fails or is cut short is not used again
        try:
            lp = lp or Lp(matrix, self.deadline)
            lp.grow(matrix)
            lp.restrict(lower, upper)
            if not lp.solve():
                lp.find_ray()
        except (EngineFailure, Unbounded):
            return None
        lp.values = np.clip(lp.values, lower, upper) if lp.feasible else lp.values
        self._lp = lp
        return lp

    def solve(self, box: Box) -> Vertex | None:
        """Return the exact optimum within a box. Return None if that takes too many pivots."""
        lp = self.approximate(box)
        simplex = _Simplex(self.model, box, self.deadline)
        if lp is not None:
            simplex.start_from(*lp.basis())
        return simplex.run()

    def completed(self, solution: Floats) -> Vector | None:
        """Fix the integer variables at this solution, and optimise the continuous ones exactly.

        Return None if that gives no solution.
        """
        vertex = self.solve(self._box_around(solution))
        return None if vertex is None else vertex.x

    def polished(self, solution: Floats) -> Floats | None:
        """Do the same as `completed`, but return floats.

        HiGHS's values are accepted if they satisfy the rows up to rounding.
        """
        lp = self.approximate(self._box_around(solution))
        if lp is not None and lp.feasible and lp.matrix.broken(lp.values) is None:
            return lp.values
        x = self.completed(solution)
        return None if x is None else self.floats(x)

    def _box_around(self, solution: Floats) -> Box:
        """Return the box that fixes the integer variables at their values in this solution."""
        values = {at: exact(solution.item(at)) for at in where(self.model.matrix.integer).tolist()}
        return {column: (value, value) for column, value in values.items()}

    def floats(self, numbers: Vector, size: int | None = None) -> Floats:
        """Return a sparse exact vector as an array, by default with an entry for each column."""
        array = np.zeros(len(self.model.ranges) if size is None else size)
        array[list(numbers)] = [float(number) for number in numbers.values()]
        return array

    def optimum(self, vertex: Vertex) -> LinearOptimum:
        """Return a vertex in the terms of the Pyomo model."""
        matrix = self.model.matrix
        if vertex.x is None:
            return LinearOptimum(matrix.objective(math.inf))
        objective = matrix.sense * self.model.value(vertex.x) + exact(matrix.constant)
        duals = self.floats(vertex.dual.rows, matrix.rows.rows)
        parts = self.floats(vertex.x), duals, self.floats(vertex.dual.reduced)
        return LinearOptimum.of(matrix, float(objective), *parts)


class _Simplex:
    """A basis, given by the values of the variables that are not in it."""

    def __init__(self, model: Rational, box: Box, deadline: Deadline) -> None:
        self.model = model
        self.box = box
        self.deadline = deadline
        self.columns = len(model.ranges)
        self.ranges = [box.get(column, own) for column, own in enumerate(model.ranges)]
        self.ranges += model.sides
        self.nonbasic: Vector = {at: self._at_bound(at, False) for at in range(self.columns)}

    def start_from(self, at_lower: list[int], at_upper: list[int]) -> None:
        """Take the basis in which these variables are at their bounds, unless it is singular."""
        slack_basis = self.nonbasic
        self.nonbasic = {at: self._at_bound(at, False) for at in at_lower}
        self.nonbasic |= {at: self._at_bound(at, True) for at in at_upper}
        if len(self.nonbasic) != self.columns or len(self._point(self.nonbasic)) < len(self.ranges):
            self.nonbasic = slack_basis

    def run(self) -> Vertex | None:
        stalled = False
        for _ in range(max(3, MOST_WORK // (len(self.model.matrix.coefficients) + 100))):
            x = self._point(self.nonbasic)
            violations = self._violations(x)
            duals, reduced = self._prices(violations or self.model.cost)
            improving = [at for at, cost in reduced.items() if self._can_move(at, cost < 0)]
            if not improving:
                dual = self.model.dual(duals, self.box, ray=bool(violations))
                solution = {column: x[column] for column in range(self.columns)}
                return Vertex(None if violations else solution, dual)
            # Bland's rule, after a pivot that has not moved, keeps the method from cycling.
            steepest = max(improving, key=lambda at: abs(reduced[at]))
            entering = min(improving) if stalled else steepest
            stalled = self._pivot(x, entering, 1 if reduced[entering] < 0 else -1) == 0
        return None

    def _at_bound(self, variable: int, upper: bool) -> Number:
        """Return the bound that is asked for if it is finite, else the other one, else 0."""
        ends = self.ranges[variable]
        finite = [end for end in (ends[upper], ends[not upper]) if not isinstance(end, float)]
        return finite[0] if finite else 0

    def _can_move(self, variable: int, up: bool) -> bool:
        return bool(self.nonbasic[variable] != self.ranges[variable][up])

    def _violations(self, x: Vector) -> Vector:
        """Return the phase-one costs, which push each variable that is out of bounds
        towards them.
        """
        below = {at: -1 for at, value in x.items() if value < self.ranges[at][0]}
        return below | {at: 1 for at, value in x.items() if value > self.ranges[at][1]}

    def _tight_rows(self) -> list[int]:
        return [at - self.columns for at in self.nonbasic if at >= self.columns]

    def _point(self, values: Vector) -> Vector:
        """Return all the variables, given these values of those that are not basic."""
        rows = self.model.rows
        equations = []
        for row in self._tight_rows():
            self.deadline.check()
            unknowns = {at: value for at, value in rows[row].items() if at not in values}
            equations.append((unknowns, values[self.columns + row] - dot(rows[row], values)))
        x = values | solved(equations, self.deadline)
        for at, terms in enumerate(rows, self.columns):
            if at not in values:
                self.deadline.check()
                x[at] = dot(terms, x)
        return x

    def _prices(self, cost: Vector) -> tuple[Vector, Vector]:
        """Return the multipliers of the rows, and the reduced costs that are not 0."""
        rows, first_row = self.model.rows, self.columns
        reduced: Vector = defaultdict(int, {at: c for at, c in cost.items() if at < first_row})

        def subtract(multipliers: Vector) -> None:
            for row, factor in multipliers.items():
                self.deadline.check()
                for column, value in rows[row].items():
                    reduced[column] -= factor * value

        basic_duals = {at - first_row: -own for at, own in cost.items() if at >= first_row}
        subtract(basic_duals)
        equations: dict[int, Vector] = {
            column: {} for column in range(first_row) if column not in self.nonbasic
        }
        for row in self._tight_rows():
            for column in filter(equations.__contains__, rows[row]):
                equations[column][row] = rows[row][column]
        duals = solved(((terms, reduced[at]) for at, terms in equations.items()), self.deadline)
        subtract(duals)
        reduced |= {first_row + row: factor for row, factor in duals.items()}
        return basic_duals | duals, {at: own for at, own in reduced.items() if own}

    def _pivot(self, x: Vector, entering: int, direction: int) -> Number:
        """Move a variable until it or a basic one meets a bound. Return the length of the step."""
        rates = self._point(dict.fromkeys(self.nonbasic, 0) | {entering: direction})
        stops = []
        for at, rate in rates.items():
            least, most = self.ranges[at]
            if rate > 0 and x[at] <= most:
                bound = least if x[at] < least else most
            elif rate < 0 and x[at] >= least:
                bound = most if x[at] > most else least
            else:
                continue
            if not isinstance(bound, float):
                stops.append((Fraction(bound - x[at]) / rate, at, bound))
        if not stops:
            variables = enumerate(self.model.matrix.variables)
            priced = (x for at, x in variables if rates[at] and at in self.model.cost)
            raise Unbounded.along(next(priced, None))
        step, leaving, bound = min(stops)
        del self.nonbasic[entering]
        self.nonbasic[leaving] = bound
        return step
