"""A linear Pyomo model as arrays: what every engine is given, and what its answer is held to."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from divpath.backends import linear
from divpath.core.arrays import Floats, Mask, Sets, where
from divpath.runtime.deadline import Deadline

NOISE = 1e-14  # relative: what a constraint forgives, so that 0.1 + 0.2 <= 0.3 holds
LOOSE = 1e-6  # the same, where a variable is continuous and so an engine's own tolerance rules
MOST_UNITS = 1e13  # a sum of so many units is still right to the unit, for all its noise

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
    def of(cls, model: Any, deadline: Deadline) -> "Matrix":
        variables: list[Any] = []
        column: dict[int, int] = {}

        def terms(component: Any, expression: Any) -> tuple[list[int], list[float], float]:
            deadline.check()
            form = linear.linear_form(component, expression)
            for variable in form.linear_vars:
                if id(variable) not in column:
                    column[id(variable)] = len(variables)
                    variables.append(variable)
            return [column[id(v)] for v in form.linear_vars], form.linear_coefs, form.constant

        constraints, rows, coefficients, bounds, satisfiable = [], [], [], [], True
        for constraint in linear.constraints(model):
            least, body, most = constraint.to_bounded_expression(evaluate_bounds=True)
            columns, values, constant = terms(constraint, body)
            noise = NOISE * (abs(constant) + max(abs(least or 0), abs(most or 0)))
            least, most = (bound - constant for bound in linear.interval(least, most))
            satisfiable &= least <= most and (bool(columns) or least - noise <= 0 <= most + noise)
            if columns:
                constraints.append(constraint)
                rows.append(columns)
                coefficients += values
                bounds.append((least, most, noise))

        objective = linear.sole_objective(model)
        columns, values, constant = terms(objective, objective.expr)
        sense, cost = int(objective.sense), np.zeros(len(variables))
        cost[columns] = sense * np.array(values, np.float64)
        lower, upper, integer = _columns_of([linear.domain(variable) for variable in variables])
        row_lower, row_upper, row_noise = _columns_of(bounds)
        return cls(
            variables=variables,
            lower=lower,
            upper=upper,
            integer=integer > 0,
            start=np.array([variable.value for variable in variables], np.float64),
            cost=cost,
            constant=float(constant),
            sense=sense,
            constraints=constraints,
            rows=Sets.of(rows),
            coefficients=np.array(coefficients, np.float64),
            row_lower=row_lower,
            row_upper=row_upper,
            row_noise=row_noise,
            satisfiable=satisfiable and bool((lower <= upper).all()),
        )

    @cached_property
    def reach(self) -> Floats:
        """Per column, the largest size of its value."""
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

    def broken(self, solution: Floats) -> Any:
        """A variable or a constraint of the model that these values break, or None."""
        outside = ~(np.abs(np.clip(solution, self.lower, self.upper) - solution) <= LOOSE)
        if outside.any():
            return self.variables[outside.argmax()]
        terms = self.coefficients * solution[self.rows.members]
        continuous = ~self.integer[self.rows.members]
        sums, sizes = self.row_sums(terms), self.row_sums(np.abs(terms))
        units = self.row_sums(np.abs(self.coefficients) * continuous)
        allowed = 2 * self.row_noise + np.where(units, LOOSE * (sizes + units), 3 * NOISE * sizes)
        failed = where((sums < self.row_lower - allowed) | (sums > self.row_upper + allowed))
        return self.constraints[failed[0]] if len(failed) else None

    def within(self, cost: float) -> "Matrix":
        """Fix variables by a bound: each integer keeps the values that this cost can pay for.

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
        """With more rows, after those of its own that are ``kept``."""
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
        """Coefficients and row bounds that absolute tolerances suit, and each row's scale."""
        largest = self.row_maxima(np.abs(self.coefficients))
        whole = (self.row_sums(self.coefficients % 1 != 0) == 0) & (largest <= 2**20)
        scale = np.where(whole, 1.0, 2.0 ** np.minimum(1000, 10 - np.frexp(largest)[1]))
        coefficients = self.coefficients * scale[self.rows.owners]
        return coefficients, self.row_lower * scale, self.row_upper * scale, scale

    def balanced_cost(self) -> tuple[Floats, float, float]:
        """Scaled costs, their scale, and what a floating-point engine may overlook in a bound."""
        largest = np.abs(self.cost).max()
        scale = whole_scale(self.cost, 1e6 * np.abs(self.cost).sum() / (largest or 1))
        if scale is not None and self.integer[self.cost != 0].all():
            return np.rint(self.cost * scale), scale, 1e-3 / scale
        scale = 2.0 ** min(1000, 22 - math.frexp(largest)[1])
        return self.cost * scale, scale, 1e-4 / scale


def whole_scale(values: Floats, room: float) -> float | None:
    """A factor that makes decimal numbers whole, with a sum of sizes within ``room``."""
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
