"""CP-SAT, from OR-Tools. It works in whole numbers.

Decimal coefficients are scaled exactly. Others are scaled to about 15 digits and rounded so that
the model is only relaxed, which keeps every bound true.
"""

import math
import os
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from divpath.backends.matrix import Matrix, whole_scale
from divpath.backends.outcome import Progress
from divpath.backends.watch import watched
from divpath.core.arrays import Floats, where
from divpath.core.deadline import Deadline
from divpath.core.errors import DivpathError, NotApplicableError, quoted

ROOM = 2.0**50  # for the sum of a row's sizes: floats and CP-SAT both hold this exactly
WORKERS = 8  # with fewer, the portfolio loses the strategies that prove bounds


def run(matrix: Matrix, deadline: Deadline, progress: Progress) -> None:
    model, scale, error = _model(matrix, deadline)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = deadline.remaining
    solver.parameters.catch_sigint_signal = False  # its handler outlives the solve
    solver.parameters.num_workers = max(WORKERS, os.cpu_count() or 1)
    solver.best_bound_callback = lambda bound: progress.bounded((bound - error) / scale)

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            progress.found(list(self.response_proto.solution))

    def work() -> None:
        status = solver.solve(model, Listener())
        if status == cp_model.OPTIMAL:
            best = (solver.objective_value - error) / scale
            progress.finish(list(solver.response_proto.solution), best)
        elif status == cp_model.INFEASIBLE:
            progress.finish(None)
        elif status == cp_model.MODEL_INVALID:
            raise DivpathError(f"CP-SAT refused the model: {model.validate()}")

    watched(work, solver.stop_search, deadline)


def _model(matrix: Matrix, deadline: Deadline) -> tuple[Any, float, float]:
    """The model, the scale of its objective, and how far rounding may have raised that."""
    reach = np.maximum(np.abs(matrix.lower), np.abs(matrix.upper))
    if len(unfit := where(~matrix.integer | (reach > 2**31))):
        raise NotApplicableError(
            f"CP-SAT takes only bounded integer variables, which "
            f'{quoted(matrix.variables[unfit[0]].name)} is not. Use the solver "highs".'
        )
    model = cp_model.CpModel()
    proto = model.proto
    for least, most in zip(matrix.lower.tolist(), matrix.upper.tolist(), strict=True):
        proto.variables.add().domain.extend([math.ceil(least), math.floor(most)])

    start = matrix.rows.start.tolist()
    awkward = (matrix.coefficients % 1 != 0) | (np.abs(matrix.coefficients) > 2**20)
    scaled_rows = set(matrix.rows.owners[awkward].tolist())
    ranges = zip(matrix.row_lower.tolist(), matrix.row_upper.tolist(), strict=True)
    for row, (least, most) in enumerate(ranges):
        deadline.check()
        columns = matrix.rows.members[start[row] : start[row + 1]]
        values = matrix.coefficients[start[row] : start[row + 1]]
        if row in scaled_rows:
            values, scale, error = _whole(values, reach[columns])
            slack = error + 1e-15 * scale * max(
                abs(b) for b in (least, most, 0) if math.isfinite(b)
            )
            least, most = least * scale - slack, most * scale + slack
        linear = proto.constraints.add().linear
        linear.vars.extend(columns.tolist())
        linear.coeffs.extend(values.astype(np.int64).tolist())
        least, most = (min(max(bound, -(2**61)), 2**61) for bound in (least, most))
        if math.ceil(least) <= math.floor(most):
            linear.domain.extend([math.ceil(least), math.floor(most)])

    priced = where(matrix.cost != 0)
    cost, scale, error = _whole(matrix.cost[priced], reach[priced])
    if error:  # rounded down, the cost of a variable that is never negative only falls
        cost = np.floor(matrix.cost[priced] * scale)
        error = float(reach[priced][matrix.lower[priced] < 0].sum())
    proto.objective.vars.extend(priced.tolist())
    proto.objective.coeffs.extend(cost.astype(np.int64).tolist())

    known = where(~np.isnan(matrix.start))
    proto.solution_hint.vars.extend(known.tolist())
    proto.solution_hint.values.extend(matrix.start[known].astype(np.int64).tolist())
    return model, scale, error


def _whole(values: Floats, reach: Floats) -> tuple[Floats, float, float]:
    """Whole coefficients, their scale, and the most that rounding them moves their sum."""
    room = ROOM / reach.max(initial=1)
    if (scale := whole_scale(values, room)) is not None:
        return np.rint(values * scale), scale, 0.0
    scale = 2.0 ** min(1000, math.frexp(room)[1] - 1 - math.frexp(np.abs(values).sum())[1])
    rounded = np.rint(values * scale)
    return rounded, scale, float(np.abs(rounded - values * scale) @ reach) + 1e-9
