"""Flows in which some nodes have a capacity of 1.

Each node is split into an entry and an exit, joined by a link that has the node's capacity. The
rest is an ordinary flow, with the guarantees and running times of `divpath.algorithms.flows`.
"""

from typing import NamedTuple

import numpy as np

from divpath.algorithms.flows import UNLIMITED, Flow, FlowGraph, take_path, unsplit
from divpath.core.arrays import Ints, Mask, ints
from divpath.core.darts import link_of
from divpath.core.instance import Instance


class NodeFlow(NamedTuple):
    """Paths, and the flow that they were taken from."""

    paths: list[Ints]  # in the darts of the graph
    flow: Flow  # in the graph with its nodes split

    def cut(self, graph: FlowGraph) -> tuple[Ints, Ints]:
        """Return the links and the nodes of a minimum cut. The flow must be a maximum one."""
        crossed = link_of(self.flow.cut())
        darts = len(graph.ends)
        return link_of(crossed[crossed < darts]), crossed[crossed >= darts] - darts


def node_flow(
    instance: Instance, graph: FlowGraph, single: Mask, most: int, shortest: bool = False
) -> NodeFlow:
    """Find up to ``most`` paths between the terminals, with at most one on each ``single`` node.

    If ``shortest``, they have the least total length for their number.
    """
    source, target = instance.source, instance.target
    # In the split graph, node v has the entry 2v and the exit 2v + 1.
    flow = Flow(graph.split(ints(np.where(single, 1, UNLIMITED))), 2 * target)
    sent = flow.send(2 * source + 1, most, shortest, instance.deadline)
    along = unsplit(flow.along, len(graph.lengths))
    return NodeFlow([take_path(graph, along, source, target) for _ in range(sent)], flow)
