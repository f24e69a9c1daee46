"""Route each path alone, and split the question on an item that two of them touch."""

import math
from dataclasses import replace

from divpath.algorithms.hitting.freed import Freed
from divpath.algorithms.limited.search import BranchAndBound
from divpath.core.objective import Existence, Length, Risks, TradeOffs
from divpath.methods import flow
from divpath.methods.search import Search

# Budgets count searches of the network.
BUDGET = 40_000  # about the time that a solver needs to get going
BUDGET_WITH_RANGES = 200_000  # a solver is slow to prove anything under a least limit or a spread
PROOF_BUDGET, PROOF_LINKS = 1_000, 500  # for a certificate that nobody asked for; less if larger
STEPS, MOST_STEPS = 5_000, 1_000_000  # in a tree: by default, and under ``prove``
CONSTRAINTS = {"most", "least", "count-limit", "spread", "via", "waypoints"}


def run(search: Search) -> None:
    objective, features = search.objective, search.instance.query.features
    has_totals = bool(features & CONSTRAINTS)
    at_once = isinstance(objective, Existence) or (has_totals and isinstance(objective, Length))
    if not (search.best.paths or at_once):
        _find_any(search)
    if search.settled or isinstance(objective, Risks) or not (search.best.paths or at_once):
        return
    if search.certifying:
        _certify(search)
    else:
        _solve(search, BUDGET_WITH_RANGES if features & {"least", "spread"} else BUDGET)


def unconstrained_flow(search: Search) -> None:
    """The shortest flow bounds several paths under any constraints, and may happen to meet them."""
    if search.k > 1 and search.instance.query.features & CONSTRAINTS:
        flow.shortest(search)


def without_roomy_items(search: Search) -> None:
    """Leave out the items of capacity 2 or more. For two paths that changes nothing."""
    instance, query = search.instance, search.instance.query
    assert query.capacities is not None
    plain = replace(instance, query=replace(query, capacities=None))
    relaxed = search.within(Freed.posed(plain, query.capacities > 1, search.objective))
    relaxed.certifying = search.certifying
    relaxed.best.offer(search.best.paths)
    try:
        run(relaxed)
    finally:
        search.best.offer(relaxed.best.paths)
        search.best.prove(relaxed.best.bound)


def _solve(search: Search, steps: float) -> None:
    endless = isinstance(search.objective, TradeOffs)  # no solver could take over
    budget = search.budget(math.inf if endless else steps)
    BranchAndBound(search.best).run(budget, most_steps=_most_steps(search))


def _certify(search: Search) -> None:
    size = max(1.0, len(search.instance.net.links) / PROOF_LINKS)
    steps = PROOF_BUDGET / size
    if search.settings.prove or steps >= 20:
        budget = search.budget(steps)
        BranchAndBound(search.best).run(budget, checkable=True, most_steps=_most_steps(search))


def _most_steps(search: Search) -> int:
    return MOST_STEPS if search.settings.prove else STEPS


def _find_any(search: Search) -> None:
    """Any paths are found sooner than the best. That there is no pair is proved of two twins."""
    existence = search.within(search.instance.asking(Existence()))
    existence.certifying = search.certifying
    if isinstance(search.objective, TradeOffs) and not search.certifying:
        _solve(existence, math.inf)
    else:
        run(existence)
    if existence.refuted:
        search.solved(None, existence.best.bound.proof)
    elif existence.best.paths:
        search.offer(existence.best.paths)
