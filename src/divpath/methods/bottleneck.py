"""Refute paths that could exist only by crossing, by solving only their bottleneck.

A winding walk rules out k non-crossing paths, and separates the terminals. Merge the source's side
of it into the source, and the target's into the target. What is left of k disjoint paths is still k
disjoint paths, so if this small network has none, neither has the whole. Prices of the items, or
else clause learning, show that with a certificate. An integer program is the last resort.
"""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate

import numpy as np

from divpath.algorithms.budget import GaveUp
from divpath.algorithms.clauses.learning import ClauseLearning
from divpath.algorithms.listing import all_paths
from divpath.algorithms.proofs import SOLVER, Bound, Proof, SearchTree
from divpath.core import reach
from divpath.core.arrays import Mask, Sets, where
from divpath.core.faces import drawn_plane
from divpath.core.instance import Instance
from divpath.core.objective import Existence
from divpath.methods import clauses, programs
from divpath.methods.regional import Regional
from divpath.methods.search import Search

FEWEST_PATHS = 5  # the conflict search refutes fewer as quickly, and with a certificate
MOST_FLOWS = 10_000  # paths times links of the small network
LARGEST_PART = 0.5  # of the links; beyond it, the whole network is no harder
MOST_PATHS, LISTING_STEPS = 20_000, 1_000_000  # for the prices
LEARNING_MILLISECONDS = 2_000.0  # estimated, unless ``prove`` asks for the certificate


def run(search: Search) -> None:
    instance = search.instance
    plane = search.instance.net.derived(drawn_plane)
    if plane is None or search.counted or (k := search.next_count) < FEWEST_PATHS:
        return
    crossed = Regional(search, plane).tightest()
    if crossed is None:
        return
    small = merged(instance.asking(Existence(), k), crossed)
    links = np.count_nonzero(small.net.tails != small.net.heads)
    if links > min(MOST_FLOWS / k, LARGEST_PART * len(crossed)):
        return
    proof = _refutation(search.within(small), crossed)
    if proof is not None:
        search.bound_paths(Bound(k - 1, proof))


def _refutation(small: Search, crossed: Mask) -> Proof | None:
    """Return a proof that the small network has no such paths, or None if it may have some."""
    from divpath.algorithms.set_packing import item_prices  # it loads the LP solver

    instance = small.instance
    bottleneck = small.instance.net.links.take(where(crossed))
    with suppress(GaveUp):
        small.log.method = "set-packing"
        prices = item_prices(instance, all_paths(instance, MOST_PATHS, LISTING_STEPS))
        if prices is not None:
            return SearchTree([["prices", {"bottleneck": bottleneck, "prices": prices}]])
    if clauses.obstacle(instance) is None:
        small.log.method, learning = "clauses", ClauseLearning(instance)
        most = math.inf if small.settings.prove else LEARNING_MILLISECONDS
        if all(spent <= most for spent in accumulate(learning.slices())):
            return None if learning.paths else learning.refutation(bottleneck)
    small.log.method = "ilp"
    return SOLVER if programs.refutes(small) else None


def merged(instance: Instance, crossed: Mask) -> Instance:
    """Contract each side of the cut ``crossed`` into its terminal."""
    net = instance.net
    into = np.arange(len(net.nodes), dtype=np.int32)
    for terminal in instance.source, instance.target:
        into[reach.search(net.incident, terminal, -1, crossed) != reach.UNREACHED] = terminal
    assert into[instance.source] == instance.source
    net = replace(net, risk_links=net.risk_sets, risk_nodes=Sets.empty(len(net.risks)))
    small = replace(net, ends=into[net.ends], xy=None, rotation=None)
    return replace(instance, net=small, query=replace(instance.query, net=small))
