"""HiGHS, CP-SAT and other Pyomo solvers, behind one call.

A model reaches every engine as the same matrix, so constraints that a user adds reach them too.
"""

from functools import partial
from importlib import import_module
from typing import Any

from divpath.backends.outcome import LinearOptimum, Outcome
from divpath.runtime.deadline import Deadline

__all__ = ["ENGINES", "LinearOptimum", "Outcome", "relax", "require_solver", "solve"]

ENGINES = ("highs", "cpsat")


def require_solver(solver: object) -> None:
    """Raise `InputError` unless this is None or names a solver that can run here."""
    if solver is not None and solver not in ENGINES:
        import_module("divpath.backends.other").find(solver)


def solve(
    model: Any, solver: str, deadline: Deadline | None = None, outcome: Outcome | None = None
) -> Outcome:
    """Solve a linear model, starting from the values that its variables hold.

    The best solution is loaded into the model. The ``outcome``, if one is given, is filled in even
    when this raises `KeyboardInterrupt`. A deadline that passes before the engine starts raises
    `OutOfTime`.
    """
    from pyomo.common.gc_manager import PauseGC

    from divpath.backends.closing import Closing
    from divpath.backends.matrix import Matrix

    deadline, outcome = deadline or Deadline(), outcome or Outcome()
    with PauseGC():
        closing = Closing(Matrix.of(model, deadline))
    engine = import_module(f"divpath.backends.{solver if solver in ENGINES else 'other'}")
    run = engine.run if solver in ENGINES else partial(engine.run, name=solver)
    try:
        if solver == "cpsat":
            engine.require_bounded_integers(closing.matrix)
        closing.run(run, engine.PRECISION, deadline)
    finally:
        closing.report(outcome)
    return outcome


def relax(model: Any, deadline: Deadline | None = None) -> LinearOptimum:
    """Solve a model with integrality dropped, and leave it as it is. May raise `OutOfTime`."""
    from divpath.backends.highs import lp_optimum
    from divpath.backends.matrix import Matrix

    deadline = deadline or Deadline()
    return lp_optimum(Matrix.of(model, deadline), deadline)
