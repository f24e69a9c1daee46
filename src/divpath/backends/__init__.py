"""HiGHS, CP-SAT, SCIP and other Pyomo solvers, behind one driver.

A model reaches every engine as the same matrix, so constraints that a user adds reach them too.
"""

from typing import Any

from divpath.backends.engines import ENGINES, Engine
from divpath.backends.outcome import Outcome, Unbounded
from divpath.runtime.deadline import Deadline

__all__ = ["ENGINES", "Engine", "Outcome", "Unbounded", "require_solver", "solve"]


def require_solver(solver: object) -> None:
    """Raise `InputError` unless this is None or names a solver that can run here."""
    if solver is not None:
        Engine.checked(solver)


def solve(model: Any, solver: str, deadline: Deadline | None = None) -> Outcome:
    """Solve a complete linear model, from the values that its variables hold.

    The best solution is loaded into the model. May raise `OutOfTime`.
    """
    from divpath.backends.driver import Driver
    from divpath.backends.growing import GrowingModel

    driver = Driver(GrowingModel(model), deadline or Deadline())
    with driver.running() as outcome:
        driver.solve(Engine(solver))
    return outcome
