"""The fewest risks: a local search, a packing of cuts, and two exact searches for what is left."""

from contextlib import suppress

from divpath.algorithms.budget import GaveUp
from divpath.algorithms.hitting.enumeration import enumerate_paths, fits
from divpath.algorithms.hitting.packing import packed
from divpath.algorithms.hitting.rerouting import rerouted
from divpath.algorithms.hitting.risks import RiskSearch
from divpath.algorithms.incumbent import Incumbent
from divpath.algorithms.proofs import ALGORITHM, ENUMERATED, Bound
from divpath.algorithms.regional.drawing import drawing_of
from divpath.certificates.limits import MOST_STEPS
from divpath.methods.search import Search

BUDGET = 5_000  # searches of the network
PROOF_BUDGET = 1_000  # for a certificate that nobody asked for
ENUMERATION_BUDGET = 300_000
DRAWN_BUDGET = 20_000  # of the enumeration in a drawing, where paths are mostly too long for it
FIRST_ROUNDS, LATER_ROUNDS = 2, 20  # of the local search
STEPS = 5_000  # in a tree, unless ``prove`` asks for it


def run(search: Search) -> None:
    """Minimise the risks, starting from the disjoint paths that an earlier step has found."""
    instance, best = search.instance, search.best
    if not best.paths:
        return
    steps = MOST_STEPS if search.settings.prove else STEPS
    budget = search.budget(PROOF_BUDGET if search.certifying else BUDGET)
    cores = RiskSearch(best, budget, steps, checkable=search.certifying)
    drawing = instance.net.derived(drawing_of)
    if drawing is not None:
        cuts, paths, least = packed(instance, drawing)
        best.offer(paths)
        cores.pack(cuts)
        best.prove(Bound(least, ALGORITHM))
    if not search.closed:
        _reroute(search, FIRST_ROUNDS)
        with suppress(GaveUp):
            cores.ascend()
    if not search.closed and fits(instance):
        with suppress(GaveUp):
            _enumerate(search, ENUMERATION_BUDGET if drawing is None else DRAWN_BUDGET)
    if not search.settled:
        with suppress(GaveUp):
            cores.run()
    if not search.closed:
        _reroute(search, LATER_ROUNDS)


def _reroute(search: Search, rounds: int) -> None:
    for paths in rerouted(search.instance, rounds, search.best.paths):
        search.best.offer(paths)
        if search.closed:
            return


def _enumerate(search: Search, steps: float) -> None:
    """Solve for one path first: k times its number of risks is a lower bound for k paths."""
    best = search.best
    budget = search.budget(steps)
    single = Incumbent(search.instance.asking(search.objective, 1))
    for path in best.paths:
        single.offer([path])
    enumerate_paths(single, budget)
    best.prove(Bound(search.k * single.value, ENUMERATED))
    best.offer(single.paths * search.k)
    if not search.closed:
        enumerate_paths(best, budget)
        best.prove(Bound(best.value, ENUMERATED))
