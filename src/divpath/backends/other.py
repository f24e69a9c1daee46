"""Any other solver that Pyomo can drive."""

import logging
import math
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.opt import TerminationCondition as Ending

from divpath.backends.matrix import Matrix
from divpath.backends.outcome import Progress
from divpath.core.deadline import Deadline
from divpath.core.errors import DivpathError, InputError, quoted, suggestion

# What each family calls its relative gap. Left alone, most stop short of the optimum.
GAP_OPTIONS = {
    "cbc": "ratioGap",
    "cplex": "mip_tolerances_mipgap",
    "glpk": "mipgap",
    "gurobi": "MIPGap",
    "highs": "mip_rel_gap",
    "scip": "limits/gap",
    "xpress": "miprelstop",
}


def find(name: object) -> Any:
    if isinstance(name, str) and name in pyo.SolverFactory:
        with LoggingIntercept(module="pyomo", level=logging.DEBUG):
            solver = pyo.SolverFactory(name)
            if solver.available(exception_flag=False):
                return solver
        raise InputError(f'the solver {quoted(name)} is not installed. Use "highs" or "cpsat".')
    raise InputError(
        f'solver must be "highs", "cpsat" or a solver that Pyomo knows, not {quoted(name)}.'
        + suggestion(name, ["highs", "cpsat", *pyo.SolverFactory])
    )


def run(matrix: Matrix, deadline: Deadline, progress: Progress, name: str) -> None:
    cost, scale, overlooked = matrix.balanced_cost()
    model, solver = _model(matrix, cost.tolist()), find(name)
    gaps = {option: 0 for family, option in GAP_OPTIONS.items() if family in name}
    limit = {"timelimit": math.ceil(deadline.remaining)} if deadline.remaining < math.inf else {}
    results = solver.solve(model, load_solutions=False, options=gaps, **limit)
    ending = results.solver.termination_condition
    if ending in (Ending.infeasible, Ending.infeasibleOrUnbounded):
        return progress.finish(None)
    if ending not in (Ending.optimal, Ending.feasible, Ending.maxTimeLimit, Ending.userInterrupt):
        raise DivpathError(f"the solver {quoted(name)} ended with: {ending}.")

    if isinstance(bound := results.problem.lower_bound, int | float):
        progress.bounded(bound / scale - overlooked)
    if len(results.solution):
        with LoggingIntercept(module="pyomo"):
            model.solutions.load_from(results)
        solution = np.array([variable.value or 0 for variable in model.x.values()], np.float64)
        rounded = np.where(matrix.integer, np.rint(solution), solution)
        if not np.allclose(solution, rounded, rtol=0, atol=1e-4):
            raise DivpathError(f"the solver {quoted(name)} does not solve integer programs.")
        progress.found(solution)
        if ending == Ending.optimal:  # a solver whose gap we could not set is held to its bound
            best = float(matrix.cost @ rounded) - overlooked
            progress.finish(solution, best if gaps else progress.bound)
    return None


def _model(matrix: Matrix, cost: list[float]) -> Any:
    model: Any = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(cost)),
        domain=lambda _, at: pyo.Integers if matrix.integer[at] else pyo.Reals,
        bounds=lambda _, at: (matrix.lower[at], matrix.upper[at]),
    )
    model.cost = pyo.Objective(expr=pyo.quicksum(c * model.x[at] for at, c in enumerate(cost)))
    model.rows = pyo.ConstraintList()
    coefficients, lower, upper = (array.tolist() for array in matrix.balanced_rows())
    values = iter(coefficients)
    for columns, least, most in zip(matrix.rows.lists(), lower, upper, strict=True):
        model.rows.add((least, pyo.quicksum(next(values) * model.x[at] for at in columns), most))
    return model
