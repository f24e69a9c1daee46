"""Route each path alone, and branch on an item that two of them touch."""

import math
from dataclasses import replace

from divpath.algorithms.budget import Slices
from divpath.algorithms.hitting.freed import Freed
from divpath.algorithms.limited.search import BranchAndBound
from divpath.core.features import Feature
from divpath.core.objective import Existence, Length, Risks, TradeOffs
from divpath.methods import flow
from divpath.methods.groups import PATH_CONSTRAINTS
from divpath.methods.search import Search

# Budgets count searches of the network.
BUDGET = 40_000  # about the time that a solver needs to get going
LONG_BUDGET = 200_000  # under the constraints on which a solver is slow to prove anything
HARD_FOR_A_SOLVER = {Feature.LOWER_LIMIT, Feature.RISK_LIMIT, Feature.SPREAD}
PROOF_BUDGET, PROOF_LINKS = 1_000, 500  # for a certificate that nobody asked for; less if larger
MOST_PROOF_LINKS = 25_000  # in a larger network, such a certificate is not looked for
MOST_LINKS_ONE_BY_ONE = 5_000  # the same, where its tree has to grow the paths link by link
LONG_SEARCH = 300  # for one path; it has then tried more links than such a tree can hold
STEPS, MOST_STEPS = 5_000, 1_000_000  # in a tree: by default, and under ``prove``


def run(search: Search) -> Slices:
    objective, features = search.objective, search.instance.query.features
    is_constrained = bool(features & PATH_CONSTRAINTS)
    needs_a_start = not (
        isinstance(objective, Existence) or (is_constrained and isinstance(objective, Length))
    )
    if needs_a_start and not search.best.paths:
        yield from _find_any(search)
    if search.settled or isinstance(objective, Risks) or (needs_a_start and not search.best.paths):
        return
    if search.certifying:
        yield from _certify(search)
    else:
        yield from _solve(search, LONG_BUDGET if features & HARD_FOR_A_SOLVER else BUDGET)


def unconstrained_flow(search: Search) -> None:
    """Solve the minimum-cost flow that ignores the constraints.

    It gives a lower bound, and its paths may happen to be feasible.
    """
    if search.k > 1 and search.instance.query.features & PATH_CONSTRAINTS:
        flow.shortest(search)


def without_roomy_items(search: Search) -> Slices:
    """Solve the relaxation without the items of capacity 2 or more. For two paths it is exact."""
    instance, query = search.instance, search.instance.query
    assert query.capacities is not None
    plain = replace(instance, query=replace(query, capacities=None))
    relaxed = search.within(Freed.posed(plain, query.capacities > 1, search.objective))
    relaxed.certifying = search.certifying
    relaxed.best.offer(search.best.paths)
    try:
        yield from run(relaxed)
    finally:
        search.best.offer(relaxed.best.paths)
        search.best.prove(relaxed.best.bound)


def _solve(search: Search, steps: float) -> Slices:
    if isinstance(search.objective, TradeOffs):
        steps = math.inf  # no solver could take over
    budget = search.budget(steps)
    yield from BranchAndBound(search.best).slices(budget, most_steps=_most_steps(search))
    if search.k == 1 and search.instance.query.features & HARD_FOR_A_SOLVER:
        search.tree_is_too_large = budget.spent > LONG_SEARCH


def _certify(search: Search) -> Slices:
    links = len(search.instance.net.links)
    features = search.instance.query.features
    steps = PROOF_BUDGET / max(1.0, links / PROOF_LINKS)
    most_links = MOST_LINKS_ONE_BY_ONE if features & HARD_FOR_A_SOLVER else MOST_PROOF_LINKS
    if search.settings.prove or (links <= most_links and not search.tree_is_too_large):
        tree = BranchAndBound(search.best)
        yield from tree.slices(search.budget(steps), checkable=True, most_steps=_most_steps(search))


def _most_steps(search: Search) -> int:
    return MOST_STEPS if search.settings.prove else STEPS


def _find_any(search: Search) -> Slices:
    """Decide existence first: any paths are found, or refuted, sooner than the best ones."""
    existence = search.within(search.instance.asking(Existence()))
    existence.certifying = search.certifying
    is_sweep = isinstance(search.objective, TradeOffs) and not search.certifying
    for work in _solve(existence, math.inf) if is_sweep else run(existence):
        yield work
        if search.best.paths:  # another method has found some in its turn
            return
    if existence.refuted:
        search.solved(None, existence.best.bound.proof)
    elif existence.best.paths:
        search.offer(existence.best.paths)
