"""Where one demand has few paths: list them all, and pack as many as possible."""

import math

from divpath.algorithms.listing import all_paths
from divpath.algorithms.proofs import Bound
from divpath.methods.method import Slices
from divpath.methods.search import Search

MOST_PATHS = 1_000
LISTING_STEPS = 50_000
MILLISECONDS_TO_LIST = 20.0
MOST_MILLISECONDS = 20_000.0  # after which the integer program takes over


def run(search: Search) -> Slices:
    instance = search.instance
    if len(instance.query.demands) > 1 or (search.best.paths and not search.objective.counts):
        return
    yield MILLISECONDS_TO_LIST
    paths = all_paths(instance, MOST_PATHS, LISTING_STEPS)
    if not paths or not all(len(instance.touched(path)) for path in paths):
        return  # other methods settle these: there is no path, or there are infinitely many

    from divpath.algorithms.set_packing import PathPacking  # it loads the LP solver

    packing = PathPacking(instance, paths, search.next_count)
    left = math.inf if search.certifying and search.settings.prove else MOST_MILLISECONDS
    wanted, offered = search.next_count, 0
    for cost in packing.nodes():
        if len(packing.best) > offered:
            search.offer([paths[at] for at in packing.best])
            offered = len(packing.best)
        left -= cost
        if left < 0 or (search.best.paths and not search.objective.counts):
            return
        yield cost
    search.bound_paths(Bound(max(wanted - 1, len(packing.best)), packing.certificate()))
