"""Reduced-cost fixing: find the links that no short set of disjoint paths can use.

The dual solution of a minimum-cost flow gives, for each link, a lower bound on every solution that
uses it. A link whose bound exceeds the incumbent's length can be removed. All the bounds together
take two shortest-path searches.
"""

import numpy as np

from divpath.algorithms.proofs import Potentials
from divpath.algorithms.shortest import distances
from divpath.core.arrays import Floats
from divpath.core.instance import Instance


def least_total_through(instance: Instance, potentials: Potentials, k: int) -> Floats:
    """Return, for each link, a lower bound on the length of k disjoint paths that use it.

    Put a Lagrange multiplier on each link and node, and add it to the length. Disjoint paths use
    each of them at most once. So their true length is at least their penalised length minus the sum
    of all multipliers. One path must use the given link, and the other k - 1 are no shorter than a
    shortest path. The flow's potentials give the multipliers that make the bound tight for the flow
    itself.
    """
    net = instance.net
    arrival = potentials.arrival
    departure = potentials.departure
    tails, heads = net.tails, net.heads
    difference = arrival[heads] - departure[tails]
    if not net.directed:
        difference = np.maximum(difference, arrival[tails] - departure[heads])
    # Only the links that cannot be shared, and the inner nodes, get a multiplier.
    on_link = np.maximum(difference - net.lengths, 0) * ~instance.shareable
    on_node = np.maximum(departure - arrival, 0) * instance.inner
    penalised = net.lengths + on_link + (on_node[tails] + on_node[heads]) / 2

    from_source = distances(net.outgoing, penalised, instance.source)
    to_target = distances(net.incoming, penalised, instance.target)
    to_and_from = from_source[tails] + to_target[heads]
    if not net.directed:
        to_and_from = np.minimum(to_and_from, from_source[heads] + to_target[tails])
    return np.asarray(
        to_and_from
        + penalised
        + (k - 1) * from_source[instance.target]
        - on_link.sum()
        - on_node.sum()
    )
