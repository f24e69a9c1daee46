"""HiGHS, through highspy."""

import threading
from typing import Any

import highspy
import numpy as np

from divpath.backends.digits import Precision
from divpath.backends.engines import Engine
from divpath.backends.matrix import Matrix
from divpath.backends.outcome import EngineFailure, EngineProgress, Unbounded
from divpath.backends.scaling import HUGE
from divpath.backends.watch import watched
from divpath.core.arrays import Floats
from divpath.core.errors import DivpathError, InputError, quoted
from divpath.runtime.deadline import Deadline

PRECISION = Precision(digit=12, total=36)  # its tolerances are 1e-6 and 1e-7

Status = highspy.HighsModelStatus
OK = highspy.HighsStatus.kOk
LIMITS = (Status.kTimeLimit, Status.kSolutionLimit, Status.kIterationLimit)
STOPPED = (*LIMITS, Status.kInterrupt, Status.kHighsInterrupt)


def run(matrix: Matrix, deadline: Deadline, progress: EngineProgress, settings: Engine) -> None:
    """Solve the matrix with HiGHS, and report its solutions and bounds to ``progress``."""
    cost, scale, overlooked = matrix.balanced_cost()
    engine = engine_for(matrix, cost, matrix.integer.tolist(), deadline)
    for name, value in {"output_flag": settings.log, **settings.options}.items():
        if not isinstance(value, str | int | float) or engine.setOptionValue(name, value) != OK:
            raise InputError(f"HiGHS refused the option {quoted(name)} = {quoted(value)}.")
    # HiGHS mends any other start in a search of its own, and reports that search's bounds as ours.
    if progress.solution is not None and not np.isnan(matrix.start).any():
        engine.setSolution(len(cost), np.arange(len(cost), dtype=np.int32), matrix.start)

    def note_bound(bound: float) -> None:
        progress.bounded(bound / scale - overlooked)

    engine.cbMipImprovingSolution += lambda event: progress.found(event.data_out.mip_solution)
    engine.cbMipInterrupt += lambda event: note_bound(event.data_out.mip_dual_bound)
    status = search(engine, matrix, deadline)
    discrete = matrix.integer.any()
    if discrete:
        progress.nodes = max(0, engine.getInfo().mip_node_count)
    # An option may make it call a solution optimal while a gap is left.
    if status == Status.kOptimal and not (settings.options and discrete and _has_gap(engine)):
        solution = np.array(engine.getSolution().col_value)
        rounded = matrix.cost @ matrix.rounded(solution)
        progress.finish(
            solution, min(float(rounded), engine.getObjectiveValue() / scale) - overlooked
        )
    elif status == Status.kInfeasible:
        progress.finish(None)
    else:
        if engine.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            progress.found(engine.getSolution().col_value)
        if discrete:
            note_bound(engine.getInfo().mip_dual_bound)


def _has_gap(engine: Any) -> bool:
    return bool(engine.getObjectiveValue() - engine.getInfo().mip_dual_bound > 1e-5)


def engine_for(matrix: Matrix, cost: Floats, integer: list[bool], deadline: Deadline) -> Any:
    lp = highspy.HighsLp()
    lp.num_col_ = len(cost)
    lp.num_row_ = matrix.rows.rows
    lp.col_cost_ = cost
    lp.col_lower_ = matrix.lower
    lp.col_upper_ = matrix.upper
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.rows
    lp.a_matrix_.value_, lp.row_lower_, lp.row_upper_, _ = matrix.balanced_rows()
    kinds = highspy.HighsVarType
    lp.integrality_ = [kinds.kInteger if own else kinds.kContinuous for own in integer]

    engine = highspy.Highs()
    options = {
        "output_flag": False,
        "mip_rel_gap": 0.0,  # the default calls anything within 0.01% optimal
        "mip_abs_gap": 0.0,
        "time_limit": deadline.remaining,
    }
    for name, value in options.items():
        if engine.setOptionValue(name, value) != OK:
            raise DivpathError(f"HiGHS refused the option {name}.")
    if engine.passModel(lp) == highspy.HighsStatus.kError:
        raise EngineFailure("HiGHS refused the model.")
    return engine


def search(engine: Any, matrix: Matrix, deadline: Deadline) -> Any:
    """Run HiGHS, and return its final status.

    After `OutOfTime` the engine may still be running, and must be dropped.
    """
    stopping = threading.Event()
    statuses = []
    for poll in (engine.cbMipInterrupt, engine.cbSimplexInterrupt, engine.cbIpmInterrupt):
        poll.subscribe(lambda event: event.interrupt(stopping.is_set()))

    def work() -> None:
        engine.run()
        statuses.append(engine.getModelStatus())
        highspy.Highs.resetGlobalScheduler(False)  # it belongs to this thread

    watched(work, stopping.set, deadline)
    status = statuses[0]
    if status == Status.kUnboundedOrInfeasible and (matrix.reach < HUGE).all():
        return Status.kInfeasible
    if status in (Status.kUnbounded, Status.kUnboundedOrInfeasible):
        raise Unbounded.along()
    if status not in (Status.kOptimal, Status.kInfeasible, *STOPPED):
        raise EngineFailure(f"HiGHS ended with: {engine.modelStatusToString(status)}.")
    return status
