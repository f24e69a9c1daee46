"""Extract the linear parts of a Pyomo model for an engine, and refuse any other constraint."""

import math
import sys
from collections.abc import Callable, Collection, Container, Iterable, Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.relational_expr import RelationalExpression
from pyomo.core.expr.visitor import identify_mutable_parameters, identify_variables
from pyomo.repn import generate_standard_repn

from divpath.core.errors import InputError, printable, quoted
from divpath.runtime.deadline import Deadline

Lazy = Callable[[Any], Any]  # reads the values in a model, and returns violated constraints

NOISE = 1e-14  # the relative tolerance of a constraint, so that 0.1 + 0.2 <= 0.3 holds
INTEGRAL = 1e-5  # an integer variable may be fixed this far from an integer, as a solver left it
NOT_A_NUMBER = (ArithmeticError, TypeError, ValueError)  # what Pyomo raises when it evaluates one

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
    """Yield the active constraints.

    Raises `InputError` if another kind of component, such as a disjunction, restricts the
    solutions.
    """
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
    """Add the constraints that a user's ``lazy`` has returned to the Pyomo list ``rows``."""
    return [rows.add(constraint) for constraint in _listed(given)]


def returning(lazy: Lazy, count: Callable[[Any], int] | None = None) -> Lazy:
    """Wrap the user's ``lazy``, to refuse it if it adds constraints instead of returning them.

    A solve that has started would not see those, and would accept the solution that breaks them.
    ``count`` gives the number of a model's constraints, if it is not a Pyomo model.
    """
    count = count or _count_constraints

    def checked(model: Any) -> Any:
        before = count(model)
        given = lazy(model)
        if isinstance(given, Iterator):
            given = list(given)
        is_empty = given is None or (isinstance(given, Collection) and not len(given))
        if is_empty and count(model) > before:
            raise InputError(
                "lazy added a constraint to the model, where a solve that has started does not see "
                "it. Return the constraint instead."
            )
        return given

    return checked


def _count_constraints(model: Any) -> int:
    return sum(len(part) for part in model.component_objects(pyo.Constraint, active=True))


def both(first: Lazy | None, second: Lazy | None) -> Lazy | None:
    """Combine two separation routines into one that returns the constraints of both."""
    if first is None or second is None:
        return first or second
    return lambda model: _listed(first(model)) + _listed(second(model))


def _listed(given: object) -> list[Any]:
    """Return the constraints that ``lazy`` has returned: none, one or several."""
    # Pyomo also takes a single constraint as a tuple (lower bound, body, upper bound).
    single = isinstance(given, tuple) and len(given) == 3 and not _is_relation(given[1])
    if single or not isinstance(given, Iterable) or _is_relation(given):
        given = [] if given is None else [given]
    listed = list(given)
    for constraint in listed:
        if not _is_relation(constraint) and not isinstance(constraint, tuple):
            raise InputError(
                f"lazy returned {quoted(constraint)}, which is no constraint. Return inequalities "
                "in the variables of the model that it is given, not in their values."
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
    """Return Pyomo's standard form of an expression, which belongs to ``component`` and must be
    linear.
    """
    try:
        form = generate_standard_repn(expression, quadratic=False)
        is_finite = form.is_linear() and math.isfinite(sum(form.linear_coefs, form.constant))
    except NOT_A_NUMBER as error:
        raise _no_number(component, error) from None
    if not form.is_linear():
        raise InputError(f"{quoted(component.name)} is not linear.")
    if not is_finite:
        raise _no_number(component)
    return form


def bounded_form(constraint: Any) -> tuple[float, Any, float]:
    """Return a constraint's lower bound, the standard form of its body, and its upper bound."""
    try:
        least, body, most = constraint.to_bounded_expression(evaluate_bounds=True)
        least, most = _interval(least, most)
    except NOT_A_NUMBER as error:
        raise _no_number(constraint, error) from None
    return least, linear_form(constraint, body), most


def domain(variable: Any) -> tuple[float, float, bool]:
    """Return a variable's lower and upper bound, and whether it is an integer variable."""
    integer = variable.is_integer()
    if not integer and not variable.is_continuous():
        raise InputError(
            f"the domain of {quoted(variable.name)} has holes. Give it an interval of integers or "
            "of reals, and choose among the values with binary variables."
        )
    least, most = _bounds(variable)
    if integer and (least, most) != (0, 1):
        least = -_floor(-least)  # rounded up
        most = _floor(most)
    return least, most, integer


def has_room(least: float, most: float) -> bool:
    """Return whether the interval from ``least`` to ``most`` contains a finite number."""
    return least <= most and least < math.inf and most > -math.inf


def settle_other_variables(model: Any, columns: Container[int], deadline: Deadline) -> bool:
    """Return whether the variables that no engine sees have values within their domains.

    Those are the fixed ones, and those in no row that cost nothing. Each of the latter gets a
    value, so that every expression of the model can be evaluated. ``columns`` has the ``id`` of
    each other variable.
    """
    all_fit = True
    for variable in model.component_data_objects(pyo.Var, active=True, sort=False):
        if id(variable) in columns:
            continue
        deadline.check()
        value = variable.value
        if not variable.is_integer() and not variable.is_continuous():  # a domain with holes
            all_fit &= not variable.fixed or value is None or value in variable.domain
            continue
        least, most, integer = domain(variable)
        if variable.fixed:
            all_fit &= value is None or _fits(value, least, most, integer)
        elif not has_room(least, most):
            all_fit = False
        elif value is None or not _fits(value, least, most, integer):
            variable.set_value(min(max(0, least), most), skip_validation=True)
    return all_fit


def _fits(value: float, least: float, most: float, integer: bool) -> bool:
    """Return whether a value lies within the bounds, and is an integer if it must be."""
    if not math.isfinite(value):
        return False
    if integer:
        return abs(value - round(value)) <= INTEGRAL and least <= round(value) <= most
    return least - NOISE * abs(value) <= value <= most + NOISE * abs(value)


def _floor(bound: float) -> float:
    """Round a bound down to an integer, with a tolerance under which 0.3 / 0.1 counts as 3."""
    if math.isinf(bound):
        return bound
    nearest = round(bound)
    return float(nearest if abs(bound - nearest) <= NOISE * abs(bound) else math.floor(bound))


def _bounds(variable: Any) -> tuple[float, float]:
    try:
        return _interval(*variable.bounds)
    except NOT_A_NUMBER as error:
        raise _no_number(variable, error) from None


def _interval(least: float | None, most: float | None) -> tuple[float, float]:
    """Convert bounds to floats. If they cross by a rounding error alone, make them equal."""
    least = -math.inf if least is None else float(least)
    most = math.inf if most is None else float(most)
    if not least <= most:
        if math.isnan(least) or math.isnan(most):
            raise ValueError("a bound is NaN")
        if math.isclose(least, most, rel_tol=NOISE):
            return most, most
    return least, most


def _no_number(component: Any, error: Exception | None = None) -> InputError:
    """Return the error for a coefficient or a bound that is not a finite number.

    It names the cause.
    """
    if component.ctype is pyo.Var:
        expressions = [component.lower, component.upper]
    else:
        expressions = [component.expr]
    for expression in expressions:
        fixed = (x for x in identify_variables(expression) if x.fixed)
        for part in (*identify_mutable_parameters(expression), *fixed):
            value = part(exception=False)
            if not (isinstance(value, int | float) and abs(value) <= sys.float_info.max):
                state = "has no value" if value is None else "is not a finite number"
                return InputError(
                    f"{quoted(part.name)} {state}, and {quoted(component.name)} depends on it."
                )
    message = f"{quoted(component.name)} has a coefficient or a bound that is not a finite number"
    if error is not None and str(error):
        message += f" ({printable(str(error).splitlines()[0])})"
    return InputError(f"{message}.")
