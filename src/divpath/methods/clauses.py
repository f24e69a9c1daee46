"""Clause learning: whether the paths exist, and so how many there are."""

import math

from divpath.algorithms.clauses.encoding import MOST_LITERALS, estimated_literals
from divpath.algorithms.clauses.learning import ClauseLearning
from divpath.core.errors import NotApplicableError
from divpath.core.instance import Instance
from divpath.methods.method import Slices
from divpath.methods.search import Search

LITERALS_IN_A_MILLISECOND = 2_000  # while the model is built
MOST_MILLISECONDS = 20_000.0  # under "auto", after which the integer program takes over


def obstacle(instance: Instance) -> str | None:
    size = estimated_literals(instance)
    if size <= MOST_LITERALS:
        return None
    return f"its model would have about {size:,} literals, and the limit is {MOST_LITERALS:,}"


def run(search: Search) -> Slices:
    """Find the paths or refute them. Under an objective, any paths are only a first solution."""
    instance, settings = search.instance, search.settings
    if search.best.paths:
        return
    if (reason := obstacle(instance)) is not None:  # the model grows as a count climbs
        if settings.method == "auto" or search.certifying:
            return
        raise NotApplicableError(f'"clauses" does not apply: {reason}. Use "auto".')
    is_capped = settings.method == "auto" and not (search.certifying and settings.prove)
    left = MOST_MILLISECONDS if is_capped else math.inf
    yield estimated_literals(instance) / LITERALS_IN_A_MILLISECOND
    learning = ClauseLearning(instance)
    for cost in learning.slices():
        yield cost
        left -= cost
        if left < 0 or search.best.paths:
            return
    if learning.paths is None:
        search.solved(None, learning.refutation())
    else:
        search.offer(learning.paths)
