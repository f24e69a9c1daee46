"""Every combination of simple paths: the oracle for tiny instances, whatever is asked."""

from divpath.algorithms.exhaustive import Enumeration
from divpath.algorithms.proofs import ALGORITHM, Bound
from divpath.core.objective import LeastCut
from divpath.methods.search import Search


def run(search: Search) -> None:
    enumeration = Enumeration(search.instance)
    best = search.best
    if isinstance(search.objective, LeastCut):
        cut = enumeration.min_cut()
        search.offer_cut(cut)
        search.count.bound_cut(Bound(search.instance.weight(cut), ALGORITHM))
    elif search.objective.counts:
        search.solved(enumeration.most_paths())
    else:
        for paths in enumeration.choices():
            best.offer(paths)
        best.prove(Bound(best.value, ALGORITHM))
        if search.objective.allows_sharing:
            best.prove_length(Bound(best.length, ALGORITHM))
