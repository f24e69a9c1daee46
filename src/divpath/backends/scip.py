"""SCIP, through pyscipopt. It adds the rows that are made on demand inside one tree."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT

from divpath.backends.digits import Precision
from divpath.backends.engines import Engine
from divpath.backends.matrix import Matrix
from divpath.backends.outcome import EngineFailure, EngineProgress, Separator, Unbounded
from divpath.core.arrays import Floats
from divpath.core.errors import InputError, quoted
from divpath.runtime.deadline import Deadline

PRECISION = Precision(digit=8, total=32)  # its tolerance of 1e-6 is relative to a row's sides
LAST = -5_000_000  # the priority of a handler that runs after those of integrality and linear rows
# These reason from the rows that SCIP has been given, as if there were no others.
WITHOUT_ALL_ROWS = {
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
}


def run(matrix: Matrix, deadline: Deadline, progress: EngineProgress, engine: Engine) -> None:
    """Solve the matrix with SCIP, and report the solution and the bound to ``progress``."""
    cost, scale, overlooked = matrix.balanced_cost()
    scip = pyscipopt.Model()
    scip.hideOutput(not engine.log)
    x = [
        scip.addVar(vtype="I" if integer else "C", lb=_finite(least), ub=_finite(most), obj=price)
        for integer, least, most, price in zip(
            matrix.integer.tolist(), matrix.lower, matrix.upper, cost, strict=True
        )
    ]
    _add_rows(scip, x, matrix, 0, deadline)
    handler = None if progress.separator is None else _Handler(scip, x, progress.separator)
    if progress.solution is not None and not np.isnan(matrix.start).any():
        start = scip.createSol()
        for variable, value in zip(x, matrix.start.tolist(), strict=True):
            start[variable] = value
        scip.addSol(start)
    for name, value in engine.options.items():
        try:
            scip.setParam(name, value)
        except (LookupError, TypeError, ValueError):
            raise InputError(f"SCIP refused the option {quoted(name)} = {quoted(value)}.") from None
    scip.setParam("limits/time", min(scip.getParam("limits/time"), deadline.remaining))
    if handler is not None:
        scip.setParams(WITHOUT_ALL_ROWS)
    try:
        scip.optimize()
    except Exception as error:  # pyscipopt has no class of its own for these
        raise EngineFailure(f"SCIP failed: {error}") from None

    status = scip.getStatus()
    progress.nodes = scip.getNTotalNodes()
    best = [scip.getBestSol()[variable] for variable in x] if scip.getNSols() else None
    if handler is not None and handler.failure is not None:
        raise handler.failure
    if status == "optimal" and best is not None:
        rounded = matrix.cost @ matrix.rounded(np.array(best))
        least = min(float(rounded), scip.getDualbound() / scale)
        if not matrix.integer.all():
            overlooked += 1e-9 * abs(least)
        progress.finish(best, least - overlooked)
    elif status == "infeasible" or (status == "inforunbd" and np.isfinite(matrix.reach).all()):
        progress.finish(None)
    elif status in ("unbounded", "inforunbd"):
        raise Unbounded.along()
    else:
        if best is not None:
            progress.found(best)
        if not scip.isInfinity(abs(scip.getDualbound())):
            progress.bounded(scip.getDualbound() / scale - overlooked)
        if status == "userinterrupt":
            raise KeyboardInterrupt


def _add_rows(scip: Any, x: list[Any], matrix: Matrix, first: int, deadline: Deadline) -> None:
    coefficients, least, most, _ = matrix.balanced_rows()
    for row in range(first, matrix.rows.rows):
        deadline.check()
        terms = slice(*matrix.rows.start[row : row + 2])
        pairs = zip(coefficients[terms].tolist(), matrix.rows.members[terms].tolist(), strict=True)
        body = pyscipopt.quicksum(value * x[column] for value, column in pairs)
        if math.isfinite(least[row]) or math.isfinite(most[row]):
            scip.addCons(pyscipopt.ExprCons(body, _finite(least[row]), _finite(most[row])))


def _finite(bound: float) -> float | None:
    return float(bound) if math.isfinite(bound) else None


class _Handler(pyscipopt.Conshdlr):  # type: ignore[misc]
    """A constraint handler that asks the driver.

    Should the model gain variables, which a running SCIP cannot take, the handler accepts
    everything from then on. SCIP then solves a relaxation, and the driver starts another round.
    """

    def __init__(self, scip: Any, x: list[Any], separator: Separator) -> None:
        self.x = x
        self.separator = separator
        self.columns = len(separator.matrix.cost)
        self.passed_on = separator.matrix.rows.rows
        self.failure: BaseException | None = None
        priorities = {"enfopriority": LAST, "chckpriority": LAST, "sepapriority": 1}
        scip.includeConshdlr(self, "divpath", "rows on demand", sepafreq=1, **priorities)
        scip.addPyCons(scip.createCons(self, "on_demand"))

    def conscheck(self, _: Any, solution: Any, *__: Any) -> dict[str, Any]:
        holds = self._ask(self.separator.examine, solution)
        return {"result": SCIP_RESULT.INFEASIBLE if holds is False else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        self._ask(self.separator.examine)
        return {"result": SCIP_RESULT.CONSADDED if self._pass_on() else SCIP_RESULT.FEASIBLE}

    consenfops = consenfolp

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        self._ask(self.separator.separate)
        return {"result": SCIP_RESULT.CONSADDED if self._pass_on() else SCIP_RESULT.DIDNOTFIND}

    def conslock(self, _: Any, kind: Any, up: int, down: int) -> None:
        for variable in self.x:
            self.model.addVarLocksType(variable, kind, up + down, up + down)

    @property
    def _follows(self) -> bool:
        return self.failure is None and len(self.separator.matrix.cost) == self.columns

    def _ask(self, question: Callable[[Floats], bool], solution: Any = None) -> bool | None:
        """Ask the driver about a solution, by default the LP's.

        Return None if it gives no answer.
        """
        if not self._follows:
            return None
        try:
            values = [self.model.getSolVal(solution, x) for x in self.x[: self.columns]]
            return question(np.array(values))
        except BaseException as failure:  # it cannot pass through SCIP's C code
            self.failure = failure
            self.model.interruptSolve()
            return None

    def _pass_on(self) -> bool:
        """Give SCIP the rows that it lacks. Return whether there were any."""
        matrix, first = self.separator.matrix, self.passed_on
        if not self._follows or first == matrix.rows.rows:
            return False
        _add_rows(self.model, self.x, matrix, first, Deadline())
        self.passed_on = matrix.rows.rows
        return True
