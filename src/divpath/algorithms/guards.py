"""A tighter flow bound, from nodes that at most one path can pass.

A risk *guards* a node if it contains all the node's links, or all but one. Every path through the
node then touches that risk, so the node can be given a capacity of 1 even where paths may share
nodes. The resulting maximum flow is still an upper bound on the number of disjoint paths, and its
minimum cut is still a cut. It takes O(km) time for k paths.
"""

import numpy as np

from divpath.algorithms.colored.node_flow import node_flow
from divpath.algorithms.crossing import most_held
from divpath.algorithms.relaxation import Relaxation, Routing
from divpath.core.arrays import Ints, ints
from divpath.core.instance import Instance

NONE = -1


def guards(instance: Instance) -> Ints:
    """Return, for each node, a risk that guards it, or `NONE`. Only inner nodes have guards."""
    net, risks = instance.net, instance.risks
    held, holder = most_held(risks, net.ends, net.tails != net.heads, len(net.nodes))
    holds = (held >= net.links_at.sizes - 1) & (held > 0) & instance.inner
    return np.where(holds, holder, np.int32(NONE))


def guarded_flow(instance: Instance, guard: Ints, most: int) -> Routing:
    """Find up to ``most`` paths that may share risks, but do not share a guarded node.

    If there are fewer, the result has a cut, in which a guard stands for its node.
    """
    relaxation = Relaxation(instance)
    found = node_flow(instance, relaxation.plain, guard != NONE, most)
    if len(found.paths) == most:
        return Routing(found.paths, None, None)
    links, nodes = found.cut(relaxation.plain)
    cut = np.union1d(relaxation.items_of_cut(ints(2 * links)), guard[nodes])
    return Routing(found.paths, ints(cut), None)
