"""Paths that may share a few items: find any such paths, and then the best."""

from divpath.algorithms.hitting.overlap import OverlapSearch
from divpath.certificates.limits import MOST_STEPS
from divpath.core.objective import Existence
from divpath.methods.search import Search

BUDGET = 150_000  # searches of the network
STEPS = 50_000  # in the trees of a result, unless ``prove`` asks for them


def run(search: Search) -> None:
    """It records its trees at once, so only ``prove`` makes a second run worth while."""
    if search.certifying and not search.settings.prove:
        return
    budget = search.budget(BUDGET)
    steps = MOST_STEPS if search.settings.prove else STEPS
    if not search.best.paths:
        existence = search.within(search.instance.asking(Existence()))
        OverlapSearch(existence.best, steps, search.certifying).run(budget)
        if existence.refuted:
            search.solved(None, existence.best.bound.proof)
        search.best.offer(existence.best.paths)
    if search.best.paths and not search.settled:
        OverlapSearch(search.best, steps, search.certifying).run(budget)
