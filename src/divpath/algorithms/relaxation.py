"""The flow relaxation: paths that are disjoint in links or nodes, but may share risks.

Every set of disjoint paths is such a flow. So the maximum flow is an upper bound on their number,
the minimum-cost flow is a lower bound on their length, and a minimum cut of the flow is a cut of
the instance. If the flow's paths happen to share no risk, they are optimal.

Each path takes one search for an augmenting path; see `divpath.algorithms.flows`.
"""

from typing import NamedTuple

import numpy as np

from divpath.algorithms.flows import UNLIMITED, Flow, FlowGraph, take_path, unsplit
from divpath.algorithms.proofs import Potentials
from divpath.core.arrays import Ints, ints
from divpath.core.darts import link_of
from divpath.core.instance import Instance
from divpath.core.network import Network


class Routing(NamedTuple):
    """The paths of a flow, with the certificate that it is the largest or the shortest."""

    paths: list[Ints]
    cut: Ints | None  # A cut with as many items as there are paths, if no further path fits.
    potentials: Potentials | None  # The dual solution, if the length was minimised.


class Relaxation:
    """The flow graph of an instance. With ``disjoint="node"`` each node is split in two."""

    def __init__(self, instance: Instance) -> None:
        net = instance.net
        self.instance = instance
        # `plain` has the network's own nodes. `graph` is the one in which the flow is computed.
        self.plain = self.graph = net.derived(FlowGraph.unit)
        self.is_split = instance.disjoint == "node"
        if self.is_split:
            self.graph = net.derived(_split_nodes)
        elif instance.disjoint == "risk":
            room = np.where(np.repeat(instance.shareable, 2), np.int32(UNLIMITED), np.int32(1))
            self.plain = self.graph = self.plain._replace(capacity=self.plain.capacity * room)

    def departure(self, node: int) -> int:
        """Return the node of the flow graph at which flow leaves this node of the network."""
        return 2 * node + 1 if self.is_split else node

    def arrival(self, node: int) -> int:
        """Return the node of the flow graph at which flow enters this node of the network."""
        return 2 * node if self.is_split else node

    def route(self, most: int, shortest: bool = False) -> Routing:
        """Find up to ``most`` paths; if ``shortest``, of the least length for their number."""
        instance = self.instance
        flow = Flow(self.graph, self.arrival(instance.target))
        sent = flow.send(self.departure(instance.source), most, shortest, instance.deadline)
        cut = self.items_of_cut(flow.cut()) if sent < most else None
        potentials = flow.potentials
        if self.is_split:
            arrival, departure = potentials[0::2], potentials[1::2]
        else:
            arrival = departure = potentials
        paths = self._paths(flow, sent)
        return Routing(paths, cut, Potentials(arrival, departure) if shortest else None)

    def _paths(self, flow: Flow, count: int) -> list[Ints]:
        """Decompose the flow into ``count`` simple paths."""
        along = flow.along
        source = self.instance.source
        target = self.instance.target
        along = unsplit(along, len(self.plain.lengths)) if self.is_split else along.copy()
        return [take_path(self.plain, along, source, target) for _ in range(count)]

    def items_of_cut(self, darts: Ints) -> Ints:
        """Return one item for each link or node that a cut of the flow graph crosses."""
        instance = self.instance
        links = link_of(darts)
        if self.is_split:
            nodes = links - len(self.plain.ends)
            own = (
                instance.link_item(link_of(links[nodes < 0])),
                instance.node_item(nodes[nodes >= 0]),
            )
            return ints(np.concatenate(own))
        if instance.disjoint == "link":
            return instance.link_item(links)
        return np.unique(instance.items_of.members[instance.items_of.start[links]])


def _split_nodes(net: Network) -> FlowGraph:
    return net.derived(FlowGraph.unit).split(np.ones(len(net.nodes), np.int32))
