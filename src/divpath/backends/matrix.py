"""A linear Pyomo model as arrays, and the scaling that keeps an engine's answer true to it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from divpath.core.arrays import Floats, Mask, Sets
from divpath.core.deadline import Deadline
from divpath.core.errors import InputError, quoted


@dataclass(frozen=True)
class Matrix:
    """Minimise ``cost @ x``; the model's objective is ``sense * (cost @ x) + constant``.

    Row i has the columns ``rows.row(i)``. Fixed variables have become constants.
    """

    variables: list[Any]
    lower: Floats
    upper: Floats
    integer: Mask
    start: Floats  # NaN where a variable has no value yet
    cost: Floats
    constant: float
    sense: int
    rows: Sets
    coefficients: Floats  # beside ``rows.members``
    row_lower: Floats
    row_upper: Floats
    satisfiable: bool  # False if a constraint with no variables is false

    @classmethod
    def of(cls, model: Any, deadline: Deadline) -> "Matrix":
        variables: list[Any] = []
        column: dict[int, int] = {}

        def linear(component: Any, expression: Any) -> tuple[list[int], list[float], float]:
            deadline.check()
            form = linear_form(component, expression)
            for variable in form.linear_vars:
                if id(variable) not in column:
                    column[id(variable)] = len(variables)
                    variables.append(variable)
            return [column[id(v)] for v in form.linear_vars], form.linear_coefs, form.constant

        rows, coefficients, bounds, satisfiable = [], [], [], True
        for constraint in model.component_data_objects(pyo.Constraint, active=True):
            least, body, most = constraint.to_bounded_expression(evaluate_bounds=True)
            columns, values, constant = linear(constraint, body)
            least, most = _interval(least, most)
            if columns:
                rows.append(columns)
                coefficients += values
                bounds.append((least - constant, most - constant))
            else:
                satisfiable &= least <= constant <= most

        objective = sole_objective(model)
        columns, values, constant = linear(objective, objective.expr)
        sense, cost = int(objective.sense), np.zeros(len(variables))
        cost[columns] = sense * np.array(values, np.float64)
        ranges = np.array([_interval(*variable.bounds) for variable in variables]).reshape(-1, 2)
        row_ranges = np.array(bounds, np.float64).reshape(-1, 2)
        return cls(
            variables=variables,
            lower=ranges[:, 0],
            upper=ranges[:, 1],
            integer=np.array([variable.is_integer() for variable in variables], np.bool_),
            start=np.array([variable.value for variable in variables], np.float64),
            cost=cost,
            constant=float(constant),
            sense=sense,
            rows=Sets.of(rows),
            coefficients=np.array(coefficients, np.float64),
            row_lower=row_ranges[:, 0],
            row_upper=row_ranges[:, 1],
            satisfiable=satisfiable,
        )

    def balanced_rows(self) -> tuple[Floats, Floats, Floats]:
        """Coefficients and row bounds, scaled so that absolute tolerances ignore the unit."""
        largest = np.zeros(self.rows.rows)
        np.maximum.at(largest, self.rows.owners, np.abs(self.coefficients))
        whole = np.ones(self.rows.rows, np.bool_)
        whole[self.rows.owners[self.coefficients % 1 != 0]] = False
        scale = np.where(
            whole & (largest <= 1024), 1.0, 2.0 ** np.minimum(1000, 10 - np.frexp(largest)[1])
        )
        return (
            self.coefficients * scale[self.rows.owners],
            self.row_lower * scale,
            self.row_upper * scale,
        )

    def balanced_cost(self) -> tuple[Floats, float, float]:
        """Scaled costs, their scale, and what a floating-point engine may overlook in a bound."""
        scale = whole_scale(
            self.cost, 1e6 * np.abs(self.cost).sum() / (np.abs(self.cost).max() or 1)
        )
        if scale is not None and self.integer[self.cost != 0].all():
            return np.rint(self.cost * scale), scale, 0.0
        scale = 2.0 ** min(1000, 22 - math.frexp(np.abs(self.cost).max())[1])
        return self.cost * scale, scale, 1e-5 / scale


def sole_objective(model: Any) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model must have one active objective, not {len(objectives)}.")
    return objectives[0]


def linear_form(component: Any, expression: Any) -> Any:
    """Pyomo's standard form of an expression, which belongs to ``component`` and must be linear."""
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        raise InputError(f"{quoted(component.name)} is not linear.")
    return form


def whole_scale(values: Floats, room: float) -> float | None:
    """A factor that makes decimal numbers whole, with a sum of sizes within ``room``."""
    sizes = np.abs(values[values != 0])
    if not len(sizes):
        return 1.0
    if sizes.min() < 1e-280:
        return None
    scale = 10.0 ** -math.floor(math.log10(sizes.min()))
    while scale * sizes.sum() <= room:
        scaled = sizes * scale
        if np.allclose(scaled, np.rint(scaled), rtol=1e-15, atol=0):
            return scale
        scale *= 10
    return None


def _interval(least: float | None, most: float | None) -> tuple[float, float]:
    return -math.inf if least is None else least, math.inf if most is None else most
