"""Pose a question as an integer program, start it from the best answer so far, and solve it.

Pyomo and the engines are imported here, on first use: most questions never get this far.
"""

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from divpath import backends
from divpath.algorithms.cuts import terminal_cut
from divpath.core.arrays import Ints
from divpath.core.deadline import OutOfTime
from divpath.core.errors import DivpathError
from divpath.core.incumbent import Incumbent
from divpath.core.tolerance import below
from divpath.problems.bracket import Bracket
from divpath.problems.call import Call

FOR_COUNTS, FOR_LENGTHS = "cpsat", "highs"  # the default engines
WHOLE = 1e-6  # a bound on a count is rounded after this allowance
DISAGREEMENT = 1e-6  # a solver's bound may not pass a known solution by more


def count(call: Call, bracket: Bracket, slots: int) -> None:
    """Settle the number of paths, which is known to be ``slots`` at most."""
    from divpath.formulations import k_paths, max_paths

    with building():
        if bracket.wanted:
            model = k_paths.build(bracket.instance, bracket.wanted, None)
        else:
            model = max_paths.build(bracket.instance, slots, bracket.rotation)
            max_paths.start_from(model, bracket.paths)

    def learn(outcome: backends.Outcome) -> None:
        if outcome.solved:
            bracket.offer(max_paths.read_paths(model))
        if bracket.wanted and outcome.bound == math.inf:
            bracket.limit(bracket.wanted - 1, "solver")
        elif not bracket.wanted and outcome.bound is not None:
            _require_agreement(outcome.bound + WHOLE >= len(bracket.paths))
            bracket.limit(min(slots, math.floor(outcome.bound + WHOLE)), "solver")

    _solve(call, model, FOR_COUNTS, learn)


def cut(call: Call, bracket: Bracket) -> None:
    from divpath.formulations import min_cut

    start = terminal_cut(bracket.instance) if bracket.cut is None else bracket.cut
    bracket.offer_cut(start)
    with building():
        model = min_cut.build(bracket.instance)
        min_cut.start_from(model, start)

    def learn(outcome: backends.Outcome) -> None:
        if outcome.solved:
            bracket.offer_cut(min_cut.read_cut(model))
        if outcome.bound is not None:
            _require_agreement(
                bracket.cut is not None and outcome.bound - WHOLE <= len(bracket.cut)
            )
            bracket.raise_floor(math.ceil(outcome.bound - WHOLE), "solver")

    _solve(call, model, FOR_COUNTS, learn)


def least(
    call: Call,
    best: Incumbent,
    model: Any,
    start_from: Callable[[Any, Sequence[Ints]], None],
    weights: Sequence[float] | None = None,
) -> None:
    """Minimise a path model that admits ``best``'s paths and all better ones.

    The objective is a count, unless ``weights`` say for each path what a unit of its length costs
    at the least.
    """
    from divpath.formulations import routing

    def learn(outcome: backends.Outcome) -> None:
        if outcome.solved:
            best.offer(routing.read_paths(model))
        if (bound := outcome.bound) is not None:
            if weights is None and bound < math.inf:
                bound = math.ceil(bound - WHOLE)
            _require_agreement(not below(best.value, bound, DISAGREEMENT))
            best.prove(min(bound, best.value), "solver")

    def solve() -> None:
        if best.paths:
            start_from(model, best.paths)
        _solve(call, model, FOR_COUNTS if weights is None else FOR_LENGTHS, learn)

    solve()
    # Beside a huge length, the differences between small ones are lost in an engine's tolerance.
    while weights and not best.closed and routing.close_dearer(model, weights, best.value):
        solve()


@contextmanager
def building() -> Iterator[None]:
    """Keep Pyomo from logging a time limit or Ctrl-C that reaches it through a rule."""
    from pyomo.common.gc_manager import PauseGC

    logger = logging.getLogger("pyomo.core")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with PauseGC():  # it would search millions of new objects, and find no garbage
            yield
    finally:
        logger.disabled = was_disabled


def _solve(call: Call, model: Any, default: str, learn: Callable[[backends.Outcome], None]) -> None:
    call.engine, outcome = call.solver or default, backends.Outcome()
    try:
        backends.solve(model, call.engine, call.instance.deadline, outcome)
    finally:
        learn(outcome)
    if not outcome.finished:
        raise OutOfTime


def _require_agreement(holds: bool) -> None:
    if not holds:
        raise DivpathError("the solver's bound contradicts a known solution. Try another solver.")
