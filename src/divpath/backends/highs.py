"""HiGHS, through highspy."""

import math
import threading
from typing import Any

import highspy
import numpy as np

from divpath.backends.digits import Precision
from divpath.backends.matrix import Matrix
from divpath.backends.outcome import LinearOptimum, Progress
from divpath.backends.watch import watched
from divpath.core.arrays import Floats
from divpath.core.errors import DivpathError
from divpath.runtime.deadline import Deadline, OutOfTime

PRECISION = Precision(digit=12, total=36)  # its tolerances are 1e-6 and 1e-7

Status = highspy.HighsModelStatus
STOPPED = (Status.kTimeLimit, Status.kInterrupt, Status.kHighsInterrupt)


def run(matrix: Matrix, deadline: Deadline, progress: Progress) -> None:
    cost, scale, overlooked = matrix.balanced_cost()
    engine = _engine(matrix, cost, matrix.integer.tolist(), deadline)
    # HiGHS mends any other start in a search of its own, and reports that search's bounds as ours.
    if progress.solution is not None and not np.isnan(matrix.start).any():
        engine.setSolution(len(cost), np.arange(len(cost), dtype=np.int32), matrix.start)

    def note_bound(bound: float) -> None:
        progress.bounded(bound / scale - overlooked)

    engine.cbMipImprovingSolution += lambda event: progress.found(event.data_out.mip_solution)
    engine.cbMipInterrupt += lambda event: note_bound(event.data_out.mip_dual_bound)
    status = _search(engine, matrix, deadline)
    if status == Status.kOptimal:
        solution = np.array(engine.getSolution().col_value)
        rounded = matrix.cost @ np.where(matrix.integer, np.rint(solution), solution)
        progress.finish(
            solution, min(float(rounded), engine.getObjectiveValue() / scale) - overlooked
        )
    elif status == Status.kInfeasible:
        progress.finish(None)
    elif status is not None:
        if engine.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            progress.found(engine.getSolution().col_value)
        if matrix.integer.any():
            note_bound(engine.getInfo().mip_dual_bound)


def lp_optimum(matrix: Matrix, deadline: Deadline) -> LinearOptimum:
    if not matrix.satisfiable or not matrix.variables:
        return LinearOptimum(matrix.constant if matrix.satisfiable else matrix.sense * math.inf)
    cost, scale, _ = matrix.balanced_cost()
    engine = _engine(matrix, cost, [False] * len(cost), deadline)
    status = _search(engine, matrix, deadline)
    if status == Status.kInfeasible:
        return LinearOptimum(matrix.sense * math.inf)
    if status != Status.kOptimal:
        raise OutOfTime
    solution = engine.getSolution()
    rate = matrix.sense / scale
    duals = rate * np.array(solution.row_dual) * matrix.balanced_rows()[3]

    def beside(parts: list[Any], numbers: Any) -> list[tuple[Any, float]]:
        return list(zip(parts, (np.array(numbers) + 0.0).tolist(), strict=True))

    return LinearOptimum(
        float(matrix.sense * engine.getObjectiveValue() / scale + matrix.constant) + 0.0,
        beside(matrix.variables, solution.col_value),
        beside(matrix.constraints, duals),
        beside(matrix.variables, rate * np.array(solution.col_dual)),
    )


def _engine(matrix: Matrix, cost: Floats, integer: list[bool], deadline: Deadline) -> Any:
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(cost), matrix.rows.rows
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = cost, matrix.lower, matrix.upper
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.rows
    lp.a_matrix_.value_, lp.row_lower_, lp.row_upper_, _ = matrix.balanced_rows()
    kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    lp.integrality_ = [kinds[whole] for whole in integer]

    engine = highspy.Highs()
    options = {
        "output_flag": False,
        "mip_rel_gap": 0.0,  # the default calls anything within 0.01% optimal
        "mip_abs_gap": 0.0,
        "time_limit": deadline.remaining,
    }
    for name, value in options.items():
        if engine.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise DivpathError(f"HiGHS refused the option {name}.")
    if engine.passModel(lp) == highspy.HighsStatus.kError:
        raise DivpathError("HiGHS refused the model.")
    return engine


def _search(engine: Any, matrix: Matrix, deadline: Deadline) -> Any:
    """The final status, or None if the engine is still winding down."""
    stopping, statuses = threading.Event(), []
    for poll in (engine.cbMipInterrupt, engine.cbSimplexInterrupt, engine.cbIpmInterrupt):
        poll.subscribe(lambda event: event.interrupt(stopping.is_set()))

    def work() -> None:
        engine.run()
        statuses.append(engine.getModelStatus())
        highspy.Highs.resetGlobalScheduler(False)  # it belongs to this thread

    watched(work, stopping.set, deadline)
    status = statuses[0] if statuses else None
    if status == Status.kUnboundedOrInfeasible and np.isfinite([matrix.lower, matrix.upper]).all():
        return Status.kInfeasible
    if status not in (None, Status.kOptimal, Status.kInfeasible, *STOPPED):
        raise DivpathError(f"HiGHS ended with: {engine.modelStatusToString(status)}.")
    return status
