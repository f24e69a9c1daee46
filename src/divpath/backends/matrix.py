"""A linear Pyomo model as arrays. Each engine gets these, and its answer is checked on them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from divpath.backends import linear
from divpath.core.arrays import Floats, Mask, Sets, where
from divpath.runtime.deadline import Deadline

NOISE = linear.NOISE
LOOSE = 1e-6  # an engine's own tolerance, on continuous values and on integrality
MOST_UNITS = 1e13  # a floating-point sum of this many units is still right to the unit

Row = tuple[list[int], list[float], float, float]  # columns, coefficients, least and most


@dataclass(frozen=True)
class Matrix:
    """Minimise ``cost @ x``; the model's objective is ``sense * (cost @ x) + constant``.

    Row i has the columns ``rows.row(i)``. Fixed variables have become constants. Columns past
    ``variables``, and rows past ``constraints``, are our own additions.
    """

    variables: list[Any]
    lower: Floats
    upper: Floats
    integer: Mask
    start: Floats  # NaN where a variable has no value yet
    cost: Floats
    constant: float
    sense: int
    constraints: list[Any]
    rows: Sets
    coefficients: Floats  # beside ``rows.members``
    row_lower: Floats
    row_upper: Floats
    row_noise: Floats  # how far rounding may have moved a row's bounds
    satisfiable: bool  # False if a constraint with no variables is false, or a domain is empty

    @classmethod
    def of(cls, model: Any, deadline: Deadline, keep_empty_rows: bool = False) -> "Matrix":
        """Build the matrix of a Pyomo model.

        Set ``keep_empty_rows`` if columns may still be added to rows that have no variables.
        """
        matrix = cls._empty().with_constraints(linear.constraints(model), deadline, keep_empty_rows)
        objective = linear.sole_objective(model)
        form = linear.linear_form(objective, objective.expr)
        matrix = matrix._with_variables(form.linear_vars)
        sense = int(objective.sense)
        cost = np.zeros(len(matrix.variables))
        cost[[matrix.column[id(variable)] for variable in form.linear_vars]] = form.linear_coefs
        others_fit = linear.settle_other_variables(model, matrix.column, deadline)
        return replace(
            matrix,
            cost=sense * cost,
            constant=float(form.constant),
            sense=sense,
            satisfiable=matrix.satisfiable and others_fit,
        )

    @classmethod
    def _empty(cls) -> "Matrix":
        none = np.zeros(0)
        return cls(
            variables=[],
            lower=none,
            upper=none,
            integer=np.zeros(0, np.bool_),
            start=none,
            cost=none,
            constant=0,
            sense=1,
            constraints=[],
            rows=Sets.empty(0),
            coefficients=none,
            row_lower=none,
            row_upper=none,
            row_noise=none,
            satisfiable=True,
        )

    def with_constraints(
        self, constraints: Iterable[Any], deadline: Deadline, keep_empty_rows: bool = False
    ) -> "Matrix":
        """Return the matrix with a row for each constraint, and a column for each new variable."""
        kept = []
        sizes = []
        variables = []
        coefficients = []
        bounds = []
        satisfiable = True
        for constraint in constraints:
            deadline.check()
            least, form, most = linear.bounded_form(constraint)
            sides = [abs(side) for side in (least, most) if math.isfinite(side)]
            noise = NOISE * (abs(form.constant) + max(sides, default=0))
            least, most = least - form.constant, most - form.constant
            is_row = bool(form.linear_vars) or keep_empty_rows
            satisfiable &= linear.has_room(least, most)
            satisfiable &= is_row or least - noise <= 0 <= most + noise
            if is_row:
                kept.append(constraint)
                sizes.append(len(form.linear_vars))
                variables += form.linear_vars
                coefficients += form.linear_coefs
                bounds.append((least, most, noise))
        matrix = self._with_variables(variables)
        rows = Sets.sized(sizes, list(map(matrix.column.__getitem__, map(id, variables))))
        row_lower, row_upper, row_noise = _columns_of(bounds)
        return replace(
            matrix,
            constraints=self.constraints + kept,
            rows=Sets.joined([self.rows, rows]),
            coefficients=np.append(self.coefficients, coefficients),
            row_lower=np.append(self.row_lower, row_lower),
            row_upper=np.append(self.row_upper, row_upper),
            row_noise=np.append(self.row_noise, row_noise),
            satisfiable=matrix.satisfiable and satisfiable,
        )

    def with_columns(self, columns: list[tuple[Any, list[Any]]]) -> "Matrix":
        """Return the matrix with new variables, each with the coefficient 1 in the given
        constraints.
        """
        matrix = self._with_variables([variable for variable, _ in columns])
        position = {id(constraint): row for row, constraint in enumerate(self.constraints)}
        terms = [
            (position[id(row)], matrix.column[id(variable)])
            for variable, rows in columns
            for row in rows
            if id(row) in position  # it may have been deactivated
        ]
        rows, members = np.array(terms, np.int32).reshape(-1, 2).T
        owners = np.append(self.rows.owners, rows)
        order = np.argsort(owners, kind="stable")
        sizes = np.bincount(owners, minlength=self.rows.rows)
        return replace(
            matrix,
            rows=Sets.sized(sizes, np.append(self.rows.members, members)[order]),
            coefficients=np.append(self.coefficients, np.ones(len(rows)))[order],
        )

    def _with_variables(self, variables: Iterable[Any]) -> "Matrix":
        new = list({id(v): v for v in variables if id(v) not in self.column}.values())
        if not new:
            return self
        lower, upper, integer = _columns_of([linear.domain(variable) for variable in new])
        return replace(
            self,
            variables=self.variables + new,
            lower=np.append(self.lower, lower),
            upper=np.append(self.upper, upper),
            integer=np.append(self.integer, integer > 0),
            start=np.append(self.start, np.array([v.value for v in new], np.float64)),
            cost=np.append(self.cost, np.zeros(len(new))),
            satisfiable=self.satisfiable
            and all(map(linear.has_room, lower.tolist(), upper.tolist())),
        )

    @cached_property
    def column(self) -> dict[int, int]:
        """The column of each variable, by the variable's ``id``."""
        return dict(zip(map(id, self.variables), range(len(self.variables)), strict=True))

    def objective(self, cost: float) -> float:
        """Return the model's objective at this cost."""
        return float(self.sense * cost + self.constant) + 0.0

    def load(self, solution: Floats) -> None:
        """Give the variables these values. Those past the last value keep theirs."""
        for variable, value in zip(self.variables, solution.tolist(), strict=False):
            variable.set_value(None if math.isnan(value) else value, skip_validation=True)

    def read(self) -> Floats:
        """Return the values that the variables hold; NaN for none."""
        return np.array([variable.value for variable in self.variables], np.float64)

    @cached_property
    def reach(self) -> Floats:
        """For each column, the largest absolute value that its bounds allow."""
        return np.maximum(np.abs(self.lower), np.abs(self.upper))

    @cached_property
    def least_cost(self) -> float:
        """The bound that the variables' ranges alone give."""
        cheapest = np.where(self.cost > 0, self.lower, np.where(self.cost < 0, self.upper, 0))
        return float(self.cost @ cheapest)

    def row_sums(self, per_term: Any) -> Floats:
        return np.bincount(self.rows.owners, per_term, self.rows.rows).astype(np.float64)

    def row_maxima(self, per_term: Floats) -> Floats:
        largest = np.full(self.rows.rows, -math.inf)
        np.maximum.at(largest, self.rows.owners, per_term)
        return largest

    def rounded(self, solution: Floats) -> Floats:
        """Return the same values, with those of the integer variables rounded."""
        return np.where(self.integer, np.rint(solution), solution) + 0.0

    def broken(self, solution: Floats, loosely: bool = False) -> Any:
        """Return a variable or a constraint of the model that these values break, or None.

        Only rounding is tolerated. If ``loosely``, so is an engine's error in continuous values.
        """
        tolerance = LOOSE if loosely else 0
        excess = np.abs(np.clip(solution, self.lower, self.upper) - solution)
        outside = ~(excess <= tolerance)  # a variable without a value is outside too
        if outside.any():
            return self.variables[outside.argmax()]
        terms = self.coefficients * solution[self.rows.members]
        sums = self.row_sums(terms)
        sizes = self.row_sums(np.abs(terms))
        continuous = self.row_sums(np.abs(self.coefficients) * ~self.integer[self.rows.members])
        allowed = 2 * self.row_noise + 3 * NOISE * sizes
        allowed += np.where(continuous > 0, tolerance * (sizes + continuous), 0)
        failed = where((sums < self.row_lower - allowed) | (sums > self.row_upper + allowed))
        return self.constraints[failed[0]] if len(failed) else None

    def within(self, cost: float) -> "Matrix":
        """Tighten each integer variable's bounds to the values that it can take at this total cost.

        A huge coefficient that no good solution uses then stops hiding the small ones.
        """
        spare = cost - self.least_cost + 100 * NOISE * (abs(cost) + abs(self.least_cost))
        if not math.isfinite(spare):
            return self
        with np.errstate(all="ignore"):
            steps = np.where(self.integer, np.floor(spare / np.abs(self.cost)), math.inf)
            upper = np.where(self.cost > 0, np.minimum(self.upper, self.lower + steps), self.upper)
            lower = np.where(self.cost < 0, np.maximum(self.lower, self.upper - steps), self.lower)
        live = (lower != 0) | (upper != 0)
        return replace(
            self,
            lower=lower,
            upper=upper,
            cost=self.cost * live,
            coefficients=self.coefficients * live[self.rows.members],
        )

    def with_rows(self, added: list[Row], kept: Mask | None = None) -> "Matrix":
        """Return the matrix with the ``added`` rows after those of its own that are ``kept``."""
        kept = np.ones(self.rows.rows, np.bool_) if kept is None else kept
        terms = kept[self.rows.owners]
        own = Sets.sized(self.rows.sizes[kept], self.rows.members[terms])
        return replace(
            self,
            rows=Sets.joined([own, Sets.of([row[0] for row in added])]),
            coefficients=np.concatenate([self.coefficients[terms], *(row[1] for row in added)]),
            row_lower=np.append(self.row_lower[kept], [row[2] for row in added]),
            row_upper=np.append(self.row_upper[kept], [row[3] for row in added]),
            row_noise=np.append(self.row_noise[kept], np.zeros(len(added))),
        )

    def balanced_rows(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the coefficients and sides, scaled to suit absolute tolerances, and each row's
        scale.
        """
        largest = self.row_maxima(np.abs(self.coefficients))
        small_integers = (self.row_sums(self.coefficients % 1 != 0) == 0) & (largest <= 2**20)
        scale = np.where(small_integers, 1.0, 2.0 ** np.minimum(1000, 10 - np.frexp(largest)[1]))
        coefficients = self.coefficients * scale[self.rows.owners]
        return coefficients, self.row_lower * scale, self.row_upper * scale, scale

    def balanced_cost(self) -> tuple[Floats, float, float]:
        """Return scaled costs, their scale, and what a floating-point engine may overlook in a
        bound.
        """
        largest = np.abs(self.cost).max(initial=0)
        scale = integer_scale(self.cost, 1e6 * np.abs(self.cost).sum() / (largest or 1))
        if scale is not None and self.integer[self.cost != 0].all():
            return np.rint(self.cost * scale), scale, 1e-3 / scale
        scale = 2.0 ** min(1000, 22 - math.frexp(largest)[1])
        return self.cost * scale, scale, 1e-4 / scale


def integer_scale(values: Floats, room: float) -> float | None:
    """Return a factor that turns decimal numbers into integers, with a sum of sizes within
    ``room``.
    """
    sizes = np.abs(values[values != 0])
    if not len(sizes):
        return 1.0
    if sizes.min() < 1e-280:
        return None
    scale = 10.0 ** -math.floor(math.log10(sizes.min()))
    while scale * float(sizes.sum()) <= room:
        scaled = sizes * scale
        if np.allclose(scaled, np.rint(scaled), rtol=1e-15, atol=0):
            return scale
        scale *= 10
    return None


def _columns_of(triples: list[Any]) -> Floats:
    return np.array(triples, np.float64).reshape(-1, 3).T.copy()
