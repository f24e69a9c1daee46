"""CP-SAT, from OR-Tools. It works in integers.

Its rows have integer coefficients already. Decimal costs are scaled exactly; others are scaled to
about 15 digits and rounded down, which keeps every bound true.
"""

import math
import os
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from divpath.backends.digits import Precision
from divpath.backends.engines import Engine
from divpath.backends.matrix import Matrix, integer_scale
from divpath.backends.outcome import EngineProgress
from divpath.backends.watch import watched
from divpath.core.arrays import Floats, where
from divpath.core.errors import DivpathError, InputError, NotApplicableError, quoted
from divpath.runtime.deadline import Deadline

PRECISION = Precision(digit=24, total=52, exact=True)
ROOM = 2.0**50  # for the sum of the costs: floats and CP-SAT both hold this exactly
WORKERS = 8  # with fewer, the portfolio loses the strategies that prove bounds


def require_bounded_integers(matrix: Matrix) -> None:
    unfit = where(~matrix.integer | (matrix.reach > 2**31))
    if len(unfit):
        raise NotApplicableError(
            f"CP-SAT takes only bounded integer variables, which "
            f'{quoted(matrix.variables[unfit[0]].name)} is not. Use the solver "highs".'
        )


def run(matrix: Matrix, deadline: Deadline, progress: EngineProgress, engine: Engine) -> None:
    """Solve the matrix with CP-SAT, and report its solutions and bounds to ``progress``."""
    model, scale, error = _model(matrix, deadline)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = deadline.remaining
    solver.parameters.catch_sigint_signal = False  # its handler outlives the solve
    solver.parameters.num_workers = max(WORKERS, os.cpu_count() or 1)
    solver.parameters.log_search_progress = engine.log
    for name, value in engine.options.items():
        try:
            setattr(solver.parameters, name, value)
        except (AttributeError, TypeError, ValueError):
            raise InputError(
                f"CP-SAT refused the option {quoted(name)} = {quoted(value)}."
            ) from None
    if _may_overflow(matrix):
        solver.parameters.presolve_inclusion_work_limit = 0
    solver.best_bound_callback = lambda bound: progress.bounded((bound - error) / scale)

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        """Passes on each solution as it is found."""

        def on_solution_callback(self) -> None:
            progress.found(list(self.response_proto.solution))

    def work() -> None:
        status = solver.solve(model, Listener())
        progress.nodes = solver.num_branches
        # An option may make it call a solution optimal while a gap is left.
        if status == cp_model.OPTIMAL and solver.best_objective_bound >= solver.objective_value:
            best = (solver.objective_value - error) / scale
            progress.finish(list(solver.response_proto.solution), best)
        elif status == cp_model.INFEASIBLE:
            progress.finish(None)
        elif status == cp_model.MODEL_INVALID:
            raise DivpathError(
                f"CP-SAT refused the model: {model.validate() or solver.solution_info()}"
            )

    watched(work, solver.stop_search, deadline)


def _may_overflow(matrix: Matrix) -> bool:
    """Return whether the sum of a row can exceed 32 bits.

    Where its presolve compares the rows that include each other, CP-SAT 9.15 then overflows, and
    cuts off the optimum. See google/or-tools#5293.
    """
    sums = matrix.row_sums(np.abs(matrix.coefficients) * matrix.reach[matrix.rows.members])
    return bool(sums.max(initial=0) >= 2**30)


def _model(matrix: Matrix, deadline: Deadline) -> tuple[Any, float, float]:
    """Return the model, the scale of its objective, and how far rounding may have raised that."""
    model = cp_model.CpModel()
    proto = model.proto
    for least, most in zip(matrix.lower.tolist(), matrix.upper.tolist(), strict=True):
        proto.variables.add().domain.extend([math.ceil(least), math.floor(most)])

    start = matrix.rows.start.tolist()
    ranges = np.clip([matrix.row_lower, matrix.row_upper], -(2**61), 2**61).T.tolist()
    for row, (least, most) in enumerate(ranges):
        deadline.check()
        terms = slice(start[row], start[row + 1])
        linear = proto.constraints.add().linear
        linear.vars.extend(matrix.rows.members[terms].tolist())
        linear.coeffs.extend(matrix.coefficients[terms].astype(np.int64).tolist())
        if least <= most:
            linear.domain.extend([math.ceil(least), math.floor(most)])

    priced = where(matrix.cost != 0)
    cost, scale, error = _in_integers(
        matrix.cost[priced], matrix.lower[priced], matrix.reach[priced]
    )
    proto.objective.vars.extend(priced.tolist())
    proto.objective.coeffs.extend(cost.astype(np.int64).tolist())

    known = where((matrix.lower <= matrix.start) & (matrix.start <= matrix.upper))
    proto.solution_hint.vars.extend(known.tolist())
    proto.solution_hint.values.extend(matrix.start[known].astype(np.int64).tolist())
    return model, scale, error


def _in_integers(cost: Floats, lower: Floats, reach: Floats) -> tuple[Floats, float, float]:
    """Return integer costs, their scale, and the most that the rounding can add to the
    objective.
    """
    scale = integer_scale(cost, ROOM / reach.max(initial=1))
    if scale is not None:
        return np.rint(cost * scale), scale, 0.0
    total = np.abs(cost) @ np.maximum(reach, 1)
    scale = 2.0 ** min(1000, math.frexp(ROOM)[1] - 1 - math.frexp(total)[1])
    # Rounded down, the cost of a variable that is never negative only falls.
    return np.floor(cost * scale), scale, float(reach[lower < 0].sum())
