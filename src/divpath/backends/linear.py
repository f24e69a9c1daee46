"""The parts of a Pyomo model that an engine is given. Whatever else would bind is refused."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.relational_expr import RelationalExpression
from pyomo.repn import generate_standard_repn

from divpath.core.errors import InputError, quoted

Lazy = Callable[[Any], Any]  # reads the values in a model, and returns broken constraints

PASSED_ON = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var)
BINDING_NOTHING = (
    *(pyo.Set, pyo.SetOf, pyo.RangeSet, pyo.Param, pyo.Expression, pyo.Suffix, pyo.BooleanVar),
    *(pyo.BuildAction, pyo.BuildCheck, pyo.ExternalFunction),
)
TRANSFORMATIONS = {
    "Disjunct": "gdp.bigm",
    "Disjunction": "gdp.bigm",
    "LogicalConstraint": "core.logical_to_linear",
}


def constraints(model: Any) -> Iterator[Any]:
    """The active constraints. Raises `InputError` if the model has other parts that bind."""
    for kind in model.collect_ctypes(active=True).difference(PASSED_ON, BINDING_NOTHING):
        for part in model.component_data_objects(kind, active=True):
            way = TRANSFORMATIONS.get(kind.__name__)
            advice = f'Call pyo.TransformationFactory("{way}").apply_to(model) first'
            raise InputError(
                f"{quoted(part.name)} is a {kind.__name__}, and only linear constraints reach a "
                f"solver. {advice if way else 'Write it with binary variables'}, or deactivate it."
            )
    yield from model.component_data_objects(pyo.Constraint, active=True)


def added_to(rows: Any, given: object) -> list[Any]:
    """Add what a user's ``lazy`` has returned to a list of constraints."""
    return [rows.add(constraint) for constraint in _listed(given)]


def both(first: Lazy | None, second: Lazy | None) -> Lazy | None:
    """One separation routine that returns the constraints of two."""
    if first is None or second is None:
        return first or second
    return lambda model: _listed(first(model)) + _listed(second(model))


def _listed(given: object) -> list[Any]:
    """The constraints that ``lazy`` has returned: none, one or several."""
    single = isinstance(given, tuple) and len(given) == 3 and not _is_relation(given[1])
    if single or not isinstance(given, Iterable) or _is_relation(given):
        given = [] if given is None else [given]
    listed = list(given)
    for constraint in listed:
        if not _is_relation(constraint) and not isinstance(constraint, tuple):
            raise InputError(
                f"lazy returned {quoted(constraint)}, which is no constraint. Return inequalities "
                "in the model's variables, not in their values."
            )
    return listed


def _is_relation(given: object) -> bool:
    return isinstance(given, RelationalExpression)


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
    if not math.isfinite(sum(form.linear_coefs, form.constant)):
        raise InputError(f"{quoted(component.name)} has a coefficient that is not a finite number.")
    return form


def domain(variable: Any) -> tuple[float, float, bool]:
    """A variable's least and greatest value, and whether it is an integer."""
    integer = variable.is_integer()
    if not integer and not variable.is_continuous():
        raise InputError(
            f"the domain of {quoted(variable.name)} has holes. Give it an interval of integers or "
            "of reals, and choose among the values with binary variables."
        )
    least, most = interval(*variable.bounds)
    if integer and (least, most) != (0, 1):
        least, most = float(np.ceil(least)), float(np.floor(most))
    return least, most, integer


def interval(least: float | None, most: float | None) -> tuple[float, float]:
    return -math.inf if least is None else least, math.inf if most is None else most
