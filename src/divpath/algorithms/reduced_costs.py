"""Links that no short set of disjoint paths can use, found from the prices of a shortest flow."""

import numpy as np

from divpath.algorithms.proofs import Potentials
from divpath.algorithms.shortest import distances
from divpath.core.arrays import Floats
from divpath.core.instance import Instance


def least_total_through(instance: Instance, potentials: Potentials, k: int) -> Floats:
    """Per link, a lower bound on the total length of k disjoint paths of which one uses it.

    Put a Lagrange multiplier on each link and node. Disjoint paths pay each once at most, so their
    length is at least their penalised length less all the multipliers. The flow's potentials give
    the multipliers that make this tight.
    """
    net, arrival, departure = instance.net, potentials.arrival, potentials.departure
    tails, heads = net.tails, net.heads
    difference = arrival[heads] - departure[tails]
    if not net.directed:
        difference = np.maximum(difference, arrival[tails] - departure[heads])
    on_link = np.maximum(difference - net.lengths, 0) * ~instance.shareable
    on_node = np.maximum(departure - arrival, 0) * instance.inner
    penalised = net.lengths + on_link + (on_node[tails] + on_node[heads]) / 2

    there = distances(net.outgoing, penalised, instance.source)
    onward = distances(net.incoming, penalised, instance.target)
    ends = there[tails] + onward[heads]
    if not net.directed:
        ends = np.minimum(ends, there[heads] + onward[tails])
    return np.asarray(
        ends + penalised + (k - 1) * there[instance.target] - on_link.sum() - on_node.sum()
    )
