"""The MIN-SUM approximation: answer a discounted pair by the pair of least total length.

Its guarantee and its bound are Theorem 2 of Yang, Zheng and Lu, "Finding Two Disjoint Paths in a
Network with Normalized α⁻-MIN-SUM Objective Function".
"""

from divpath.algorithms.proofs import ALGORITHM, Bound, SearchTree
from divpath.core.objective import Discounted, Length
from divpath.methods import auto
from divpath.methods.search import Search


def run(search: Search) -> None:
    shortest = search.within(search.instance.asking(Length()))
    try:
        auto.solve(shortest)
    finally:
        _take(search, shortest)


def _take(search: Search, shortest: Search) -> None:
    """Report the shortest pair, and the bound that its length gives."""
    total, proof = shortest.best.bound
    objective = search.objective
    if shortest.refuted:
        search.solved(None, proof)
        return
    if isinstance(proof, SearchTree):
        proof = ALGORITHM  # that tree bounds the total length, and not the cost of a pair
    search.log.method, search.potentials = "min-sum", shortest.potentials
    search.best.offer(shortest.best.paths)
    if isinstance(objective, Discounted) and objective.share_of_total:
        search.best.prove(Bound(objective.share_of_total * total, proof))
        if search.settings.method == "min-sum" and shortest.closed:
            # A pair costs between `share_of_total` and `worst` times its total length.
            worst = 1 if objective.discount == "shorter" else (1 + objective.alpha) / 2
            search.guarantee = worst / objective.share_of_total  # the approximation ratio
