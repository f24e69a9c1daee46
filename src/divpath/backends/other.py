"""Any other solver that Pyomo can drive."""

import logging
import math
import re
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.common.tempfiles import TempfileManager
from pyomo.opt import TerminationCondition as Ending

from divpath.backends.digits import Precision
from divpath.backends.engines import Engine
from divpath.backends.matrix import Matrix
from divpath.backends.outcome import EngineProgress, Unbounded
from divpath.core.errors import DivpathError, InputError, printable, quoted, suggestion
from divpath.runtime.deadline import Deadline

PRECISION = Precision(digit=8, total=32)  # most have an integrality tolerance of 1e-5
# Relative: GLPK drops a branch that gains less than half of this, and cbc prints 8 digits.
PRUNED = 2e-7
PRINTED = 1e-5  # relative: a bound may have been read from a log, with few digits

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
# The families for which some of Pyomo's plug-ins drop the keyword ``timelimit``.
TIME_OPTIONS = {
    "cplex": "timelimit",
    "gurobi": "TimeLimit",
    "mosek": "dparam.optimizer_max_time",
    "scip": "limits/time",
    "xpress": "maxtime",
}
LOOSENING = re.compile("gap|stop|tol|inc|allow|ratio", re.IGNORECASE)  # in an option's name
STOPPED = (Ending.feasible, Ending.maxTimeLimit, Ending.intermediateNonInteger)

ONE_AT_A_TIME = threading.RLock()  # Pyomo's capture of output and its files are process-wide


def find(name: object) -> Any:
    if isinstance(name, str) and name in pyo.SolverFactory:
        with _silenced():
            solver = pyo.SolverFactory(name)
            if solver.available(exception_flag=False):
                return solver
        way = 'Run pip install "divpath[scip]", or use' if name.startswith("scip") else "Use"
        raise InputError(f'the solver {quoted(name)} is not installed. {way} "highs" or "cpsat".')
    raise InputError(
        f'solver must be "highs", "cpsat" or a solver that Pyomo knows, not {quoted(name)}.'
        + suggestion(name, ["highs", "cpsat", *pyo.SolverFactory])
    )


def run(matrix: Matrix, deadline: Deadline, progress: EngineProgress, engine: Engine) -> None:
    """Solve the matrix through Pyomo, and report the solution and the bound to ``progress``."""
    name = engine.name
    cost, scale, overlooked = matrix.balanced_cost()
    model = _model(matrix, cost.tolist(), deadline)
    solver = find(name)
    gaps = {option: 0 for family, option in GAP_OPTIONS.items() if family in name}
    exact = bool(gaps) and not any(LOOSENING.search(option) for option in engine.options)
    limit = math.ceil(deadline.remaining) if deadline.remaining < 1e6 else None
    deadline.check()
    results, late = _solve(solver, engine, model, gaps | dict(engine.options), limit)
    if results is None:
        return
    ending = results.solver.termination_condition
    if ending == Ending.userInterrupt:
        raise KeyboardInterrupt
    # cbc reports a time-out in its preprocessing as infeasibility, so a late verdict is none.
    stopped = late or ending in STOPPED
    bounded = np.isfinite(matrix.reach[matrix.cost != 0]).all()
    refuted = ending == Ending.infeasible or (bounded and ending == Ending.infeasibleOrUnbounded)
    if refuted and not stopped:
        progress.finish(None)
        return
    if not stopped and ending in (Ending.unbounded, Ending.infeasibleOrUnbounded):
        raise Unbounded.along()
    if not stopped and (ending != Ending.optimal or not len(results.solution)):
        raise DivpathError(f"the solver {quoted(name)} ended with: {ending}.")

    bound = results.problem.lower_bound
    if isinstance(bound, int | float) and (ending == Ending.maxTimeLimit or not stopped):
        progress.bounded((bound - PRINTED * abs(bound)) / scale - overlooked)
    if not len(results.solution):
        return
    with _silenced():
        results.solver.status = pyo.SolverStatus.ok  # or Pyomo may refuse to load it
        model.solutions.load_from(results)
    solution = np.array([variable.value or 0 for variable in model.x.values()], np.float64)
    solution = np.clip(solution, matrix.lower, matrix.upper)
    rounded = matrix.rounded(solution)
    if stopped:
        progress.found(solution)
    elif not np.allclose(solution, rounded, rtol=0, atol=1e-4):
        raise DivpathError(f"the solver {quoted(name)} does not solve integer programs.")
    else:  # a solver whose gap we could not set is held to its bound
        best = min(float(matrix.cost @ rounded), float(matrix.cost @ solution))
        if "glpk" in name or not matrix.integer.all():
            overlooked += PRUNED * abs(best)
        progress.finish(solution, best - overlooked if exact else progress.bound)


def _solve(
    solver: Any, engine: Engine, model: Any, options: dict[str, Any], limit: int | None
) -> tuple[Any, bool]:
    """Run the solver.

    Return Pyomo's results, or None if the solver was killed or failed at its time limit, and
    whether it used up its time.
    """
    name = engine.name
    keywords = dict[str, Any]({"tee": True} if engine.log else {})
    if limit is not None:
        keywords["timelimit"] = limit
        options = options | {key: limit for family, key in TIME_OPTIONS.items() if family in name}
    clock = Deadline(None if limit is None else 0.9 * limit)
    results = None
    try:
        with _silenced(engine.log), _tidied():
            if hasattr(solver, "set_instance"):  # a persistent interface
                solver.set_instance(model)
            results = solver.solve(model, load_solutions=False, options=options, **keywords)
    except subprocess.TimeoutExpired:
        pass  # Pyomo kills a solver about a second after its limit
    except Exception as failure:  # each solver has errors of its own
        if clock.remaining:
            reason = printable(" ".join(str(failure).split()))
            raise DivpathError(f"the solver {quoted(name)} failed: {reason}") from failure
    return results, not clock.remaining


@contextmanager
def _silenced(log: bool = False) -> Iterator[None]:
    """Swallow licence banners and logs, whether Python or a solver's own library prints them."""
    with ONE_AT_A_TIME:
        quiet = LoggingIntercept(module="pyomo", level=logging.DEBUG)
        with capture_output(capture_fd=True) as output, quiet:
            yield
        if log:
            sys.stdout.write(output.getvalue())


@contextmanager
def _tidied() -> Iterator[None]:
    """Remove the files that Pyomo leaves behind when a solver fails or is killed."""
    ours = TempfileManager.push()
    try:
        yield
    finally:
        while TempfileManager.pop() is not ours:
            pass


def _model(matrix: Matrix, cost: list[float], deadline: Deadline) -> Any:
    model: Any = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(cost)),
        domain=lambda _, at: pyo.Integers if matrix.integer[at] else pyo.Reals,
        bounds=lambda _, at: (matrix.lower[at], matrix.upper[at]),
    )
    # Stands in every sum, since some solvers mishandle an empty objective, row or model.
    model.nothing = pyo.Var(bounds=(0, 0))
    terms = (c * model.x[at] for at, c in enumerate(cost))
    model.cost = pyo.Objective(expr=pyo.quicksum(terms) + model.nothing)
    model.rows = pyo.ConstraintList()
    coefficients, lower, upper, _ = (array.tolist() for array in matrix.balanced_rows())
    values = iter(coefficients)
    for columns, least, most in zip(matrix.rows.lists(), lower, upper, strict=True):
        deadline.check()
        body = pyo.quicksum(next(values) * model.x[at] for at in columns)
        model.rows.add((least, body + model.nothing, most))
    model.rows.add(model.nothing <= 0)
    return model
