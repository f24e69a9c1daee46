"""A model that the user has written, in the place of one of our formulations."""

import math
import os
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from divpath.backends import linear
from divpath.backends.growing import GrowingModel, Point
from divpath.backends.linear import Lazy
from divpath.backends.matrix import LOOSE
from divpath.core.errors import InputError, InputWarning, NotApplicableError, quoted
from divpath.core.instance import Instance
from divpath.core.objective import Existence
from divpath.core.query import Query
from divpath.methods.search import Settings
from divpath.modelling import foreign
from divpath.modelling.formulation import Formulation
from divpath.modelling.solutions import Solution
from divpath.problems.solving import answer
from divpath.runtime.deadline import Deadline

AGREE = 1e-6  # relative: a model may have continuous variables, and then a solver's tolerance
KINDS = (
    "a Pyomo model, a pair (model, lazy), a PuLP problem, a gurobipy model, or the path of an LP "
    "or MPS file"
)


class OwnFormulation(Formulation):
    """A model that the user wrote.

    The meaning of its variables is unknown, so only its optimum is compared with the question's.

    ``built`` is whatever the user's ``build`` has returned.
    """

    def __init__(self, built: object, instance: Instance, clock: Deadline) -> None:
        program, lazy = program_of(built)
        _require_objective(program.model, instance.query)
        super().__init__(program, instance, clock.elapsed, lazy)

    @property
    def _knows_the_variables(self) -> bool:
        return False

    def _start_from(self, warm_start: object) -> None:
        raise NotApplicableError(
            "a warm start needs the meaning of the model's variables, which only its author "
            "knows. Give the variables their values instead: a solve starts from those."
        )

    def _examined(
        self, solution: Solution, _: Any, check: bool, solver: str, deadline: Deadline
    ) -> Solution:
        if not check or (solution.status == "unknown" and solution.bound is None):
            return solution
        query = self._instance.query
        least, most = _cost_of_the_question(query, deadline)
        violation = _disagreement(query, solution, least, most)
        if violation is not None:
            message = (
                f"The model's optimum differs from the question's: {violation} If you changed the "
                "question on purpose, call solve(check=False)."
            )
            warnings.warn(message, InputWarning, stacklevel=3)
        elif solution.status in ("optimal", "infeasible") and _exceeds(most, least):
            message = (
                "The time ran out before the model's optimum was compared with the question's."
            )
            warnings.warn(message, InputWarning, stacklevel=3)
        return replace(solution, violation=violation)


def program_of(built: object) -> tuple[GrowingModel, Lazy | None]:
    """Convert what a user's ``build`` returned into a model for the driver, and its ``lazy``."""
    given, lazy = built if isinstance(built, tuple | list) and len(built) == 2 else (built, None)
    if lazy is not None and not callable(lazy):
        raise InputError(
            f"in the pair (model, lazy), lazy must be a function of the model, not {quoted(lazy)}."
        )
    if isinstance(given, Formulation):
        return given._program, linear.both(given._lazy, lazy)
    model = _as_pyomo(given)
    fractional = getattr(lazy, "fractional", False)
    if lazy is not None and foreign.is_from("pulp", "LpProblem", given):
        lazy = foreign.pulp_lazy(given, lazy)
    elif lazy is not None:
        lazy = linear.returning(lazy)
    if lazy is not None and fractional:
        return _SeparatedModel(model, lazy), lazy
    return GrowingModel(model), lazy


def _as_pyomo(given: Any) -> Any:
    if isinstance(given, pyo.Block):
        if not given.is_constructed():
            raise InputError(
                "build returned an AbstractModel, which has no data yet. Return "
                "model.create_instance(data), or write a ConcreteModel."
            )
        return given
    if isinstance(given, str | os.PathLike):
        return foreign.from_file(given)
    if foreign.is_from("pulp", "LpProblem", given):
        return foreign.from_pulp(given)
    if foreign.is_from("gurobipy", "Model", given):
        return foreign.from_gurobi(given)
    advice = " Does it end with `return model`?" if given is None else ""
    raise InputError(f"build returned {quoted(given)}, not {KINDS}.{advice}")


def _require_objective(model: Any, query: Query) -> None:
    """Check that the objective has the question's sense.

    A yes-or-no question needs no objective.
    """
    if isinstance(query.objective, Existence):
        if not list(model.component_data_objects(pyo.Objective, active=True)):
            model._no_objective = pyo.Objective(expr=0)
        return
    objective = linear.sole_objective(model)
    maximises = query.question.maximises
    if objective.is_minimizing() == maximises and not pyo.is_constant(objective.expr):
        has, needs = ("minimise", "maximise") if maximises else ("maximise", "minimise")
        raise InputError(
            f"the objective has the wrong sense: the model {has}s, and {query.problem} {needs}s."
        )


class _SeparatedModel(GrowingModel):
    """A model whose ``lazy`` has declared that it separates fractional solutions too."""

    separates = True

    def __init__(self, model: Any, lazy: Callable[[Any], Any]) -> None:
        super().__init__(model)
        self._lazy = lazy
        if model.component("_cuts") is None:
            model._cuts = pyo.ConstraintList()

    def separate(self, point: Point) -> list[Any]:
        """Keep the cuts that are broken by more than an LP's tolerance, or this would not end."""
        point.matrix.load(point.values)
        rows = self.model._cuts
        kept = []
        for row in linear.added_to(rows, self._lazy(self.model)):
            scale = np.abs(linear.linear_form(row, row.body).linear_coefs).max(initial=1)
            if row.slack() < -LOOSE * scale:
                kept.append(row)
            else:
                del rows[row.index()]
        return kept


def _cost_of_the_question(query: Query, deadline: Deadline) -> tuple[float, float]:
    """Return lower and upper bounds on the question's optimum, negated if it maximises.

    They are infinite if it has no solution.
    """
    limit = None if math.isinf(deadline.remaining) else deadline.remaining
    result = answer(query, Settings(time_limit=limit))
    if result.status in ("infeasible", "unbounded"):  # what has no cut has an infeasible model
        cost = -math.inf if query.question.maximises else math.inf
        return cost, cost
    if isinstance(query.objective, Existence):
        return 0, (0 if result.paths else math.inf)
    least = -math.inf if result.lower_bound is None else result.lower_bound
    most = math.inf if result.upper_bound is None else result.upper_bound
    return (-most, -least) if query.question.maximises else (least, most)


def _disagreement(query: Query, solution: Solution, least: float, most: float) -> str | None:
    """Return how the model contradicts a question whose cost lies between ``least`` and
    ``most``.
    """
    sign = -1 if query.question.maximises else 1
    found = math.inf if solution.objective is None else sign * solution.objective
    proved = -math.inf if solution.bound is None else sign * solution.bound
    if isinstance(query.objective, Existence):
        found = math.inf if solution.objective is None else 0
        proved = 0
    if solution.status in ("optimal", "infeasible"):
        proved = found

    def described(cost: float, kind: str) -> str:
        if math.isinf(cost):
            return "no solution" if cost > 0 else "no finite optimum"
        if isinstance(query.objective, Existence):
            return "a solution"
        return f"{kind} {sign * cost + 0:.10g}"

    def sentence(fault: str, own: str, right: str) -> str:
        return f"the model is too {fault}: it has {own}, and the question has {right}."

    attained = "the optimum" if solution.status == "optimal" else "a solution of"
    bounded = "the optimum" if solution.status == "optimal" else "the bound"
    is_open = _exceeds(most, least)
    if _exceeds(least, found):
        right = described(least, "the bound" if is_open else "the optimum")
        return sentence("loose", described(found, attained), right)
    if _exceeds(proved, most):
        right = described(most, "a solution of" if is_open else "the optimum")
        return sentence("tight", described(proved, bounded), right)
    return None


def _exceeds(one: float, other: float) -> bool:
    """Return whether ``one`` exceeds ``other`` by more than a tolerance.

    Two integers are compared exactly.
    """
    if float(one).is_integer() and float(other).is_integer():
        return one > other
    return one > other and not math.isclose(one, other, rel_tol=AGREE, abs_tol=1e-9)
