"""Clause learning: whether the paths exist, and so how many there are."""

import math

from divpath.algorithms.budget import Budget
from divpath.algorithms.clauses.encoding import MOST_LITERALS, estimated_literals
from divpath.algorithms.clauses.learning import ClauseLearning
from divpath.algorithms.proofs import Bound
from divpath.core.errors import NotApplicableError
from divpath.core.instance import Instance
from divpath.core.objective import Existence
from divpath.methods.search import Search


def obstacle(instance: Instance) -> str | None:
    return _too_large(instance, 2 if instance.query.objective.counts else len(instance.slots))


def run(search: Search) -> None:
    take_turn(search, Budget(search.instance, math.inf))


def take_turn(search: Search, budget: Budget) -> None:
    """Go on where the last turn stopped. With another objective, this only finds some paths."""
    if not search.objective.counts:
        if not search.best.paths:
            _decide(search, search.instance, budget)
        return
    while not search.settled:
        known = len(search.count.paths)
        _decide(search, search.instance.asking(Existence(), known + 1), budget)
        if len(search.count.paths) == known:
            return


def _decide(search: Search, question: Instance, budget: Budget) -> None:
    """Find the paths that the question asks for, or refute them."""
    k, unfinished = len(question.slots), search.instance.derived(_unfinished)
    if k not in unfinished:
        if (reason := _too_large(question, k)) is not None:
            raise NotApplicableError(f'"clauses" does not apply: {reason}. Use "auto".')
        unfinished.clear()
        unfinished[k] = ClauseLearning(question)
    paths = unfinished[k].solve(budget)
    if paths is not None:
        search.offer(paths)
    elif search.objective.counts:
        search.bound_paths(Bound(k - 1, unfinished[k].refutation()))
    else:
        search.solved(None, unfinished[k].refutation())
    del unfinished[k]


def _unfinished(_: Instance) -> dict[int, ClauseLearning]:
    """The solver that was stopped, by its number of paths."""
    return {}


def _too_large(instance: Instance, paths: int) -> str | None:
    size = estimated_literals(instance, paths)
    if size <= MOST_LITERALS:
        return None
    return f"its model would have about {size:,} literals, and the limit is {MOST_LITERALS:,}"
