"""Refute paths that could exist only by crossing, by an integer program on their bottleneck.

A winding walk rules out k non-crossing paths, and separates the terminals. Merge the source's side
of it into the source, and the target's into the target. What is left of k disjoint paths is still k
disjoint paths, so if this small network has none, neither has the whole.
"""

from dataclasses import replace

import numpy as np

from divpath.algorithms.proofs import SOLVER, Bound
from divpath.core import reach
from divpath.core.arrays import Mask, Sets
from divpath.core.faces import drawn_plane
from divpath.core.instance import Instance
from divpath.core.objective import Existence
from divpath.methods import programs
from divpath.methods.regional import Regional
from divpath.methods.search import Search

FEWEST_PATHS = 5  # the conflict search refutes fewer as quickly, and with a certificate
MOST_FLOWS = 10_000  # paths times links of the small network
LARGEST_PART = 0.5  # of the links; beyond it, the whole network is no harder


def run(search: Search) -> None:
    instance, plane = search.instance, search.instance.net.derived(drawn_plane)
    if plane is None or search.counted or (k := search.next_count) < FEWEST_PATHS:
        return
    crossed = Regional(search, plane).tightest()
    if crossed is None:
        return
    small = merged(instance.asking(Existence(), k), crossed)
    links = np.count_nonzero(small.net.tails != small.net.heads)
    is_small = links <= min(MOST_FLOWS / k, LARGEST_PART * len(crossed))
    if is_small and programs.refutes(search.within(small)):
        search.bound_paths(Bound(k - 1, SOLVER))


def merged(instance: Instance, crossed: Mask) -> Instance:
    """Each terminal takes in what it reaches without these links, which must separate the two."""
    net = instance.net
    into = np.arange(len(net.nodes), dtype=np.int32)
    for terminal in instance.source, instance.target:
        into[reach.search(net.incident, terminal, -1, crossed) != reach.UNREACHED] = terminal
    assert into[instance.source] == instance.source
    net = replace(net, risk_links=net.risk_sets, risk_nodes=Sets.empty(len(net.risks)))
    small = replace(net, ends=into[net.ends], xy=None, rotation=None)
    return replace(instance, net=small, query=replace(instance.query, net=small))
