"""Paths that may share a few items: find any such paths, and then the best."""

from divpath.algorithms.hitting.overlap import OverlapSearch
from divpath.certificates.limits import MOST_STEPS
from divpath.core.objective import Existence
from divpath.methods.search import Search

BUDGET = 150_000  # searches of the network
# Weights or a large overlap leave many more sets to try, and the integer program is then quicker.
SMALL_OVERLAP, BUDGET_FOR_MANY_SETS = 3, 12_000
STEPS = 50_000  # in the trees of a result, unless ``prove`` asks for them


def run(search: Search) -> None:
    """Solve a query with an overlap.

    The first run records its trees, so only ``prove`` asks for a second run.
    """
    if search.certifying and not search.settings.prove:
        return
    has_many_sets = search.instance.is_weighted or search.instance.query.most_shared > SMALL_OVERLAP
    budget = search.budget(BUDGET_FOR_MANY_SETS if has_many_sets else BUDGET)
    steps = MOST_STEPS if search.settings.prove else STEPS
    if not search.best.paths:
        existence = search.within(search.instance.asking(Existence()))
        OverlapSearch(existence.best, steps, search.certifying).run(budget)
        if existence.refuted:
            search.solved(None, existence.best.bound.proof)
        search.best.offer(existence.best.paths)
    if search.best.paths and not search.settled:
        OverlapSearch(search.best, steps, search.certifying).run(budget)
