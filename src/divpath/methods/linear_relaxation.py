"""Refute k paths by the linear relaxation of the survivable flow.

Clause learning cannot count: it takes exponential time to see that k paths do not fit through
k - 1 items. A linear program sees that at once.
"""

import math

from divpath.algorithms.proofs import SOLVER
from divpath.methods.search import Search


def run(search: Search) -> None:
    """Try to refute three paths or more. For two, the relaxation seldom beats a cut."""
    if search.best.paths or search.k < 3:
        return
    from divpath.backends.driver import Driver
    from divpath.formulations.survivable import Survivable

    if Survivable.why_not(search.instance) is None:
        relaxation = Driver(Survivable(search.instance), search.instance.deadline)
        relaxation.relax()
        if relaxation.bound == math.inf:
            search.log.engine = "highs"
            search.solved(None, SOLVER)
