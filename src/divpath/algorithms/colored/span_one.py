"""The risks for which disjoint paths are still a flow problem.

The algorithm is exact, and also gives a minimum cut. On m links it finds k paths in O(km) time, or
the shortest k paths with a further logarithmic factor.

Bermond, Coudert, D'Angelo and Moataz ("Finding Disjoint Paths in Networks with Star Shared Risk
Link Groups") name two such cases. In one, each risk has one link (EPC = 1). In the other, the risks
are stars and each link has one risk (CPE = 1). The condition used here covers both: the risks that
a flow might share are stars, and if two stars at one centre overlap, then some star, possibly one
of the two, contains them both.

Each maximal star gets a *hub*: a new node of capacity 1 that takes over the star's links from the
centre, and is joined to the centre by a link of length 0.

>>> from divpath.core.instance import pose
>>> pairs = ["sa", "sb", "sc", "at", "bt", "ct"]
>>> net = Network.from_dict({
...     "format": "divpath/1", "nodes": [{"id": name} for name in "sabct"],
...     "links": [{"id": u + v, "source": u, "target": v} for u, v in pairs],
...     "risks": [{"id": "card", "links": ["sa", "sb"]}],
... })
>>> instance = pose(net, "s", "t")
>>> paths, cut, _ = route(instance, 3, shortest=False)
>>> len(paths), instance.named(cut)
(2, {'risks': ['card'], 'links': ['sc'], 'nodes': []})
"""

import numpy as np

from divpath.algorithms.colored.node_flow import node_flow
from divpath.algorithms.colored.structure import Stars, binding
from divpath.algorithms.flows import UNLIMITED, FlowGraph
from divpath.algorithms.relaxation import Relaxation, Routing
from divpath.algorithms.shortest import without_loops
from divpath.core.arrays import Ints, ints, where
from divpath.core.errors import listing, quoted
from divpath.core.instance import Instance
from divpath.core.network import Network


def obstacle(instance: Instance) -> str | None:
    """Return the reason why the instance is not a flow problem, or None if it is one."""
    net = instance.net
    stars = binding(instance)
    if not len(stars.links.members):
        return None
    reason = stars.obstacle(net)
    if reason:
        return reason
    owners = stars.links.owners
    largest = _largest(net, stars)
    # All the links of a star must belong to the same maximal star as its first link.
    leading = largest[stars.links.start[owners]]
    mismatched = where(largest != leading)
    if not len(mismatched):
        return None
    at = mismatched[0]
    risk = owners[at]
    other = largest[at] if largest[at] != risk else leading[at]
    return (
        f"risks {listing(net.risks.take(np.sort([risk, other])))} overlap at node "
        f"{quoted(net.label(stars.centres[risk]))}, and no risk holds them both"
    )


def route(instance: Instance, most: int, shortest: bool = False) -> Routing:
    """Find up to ``most`` disjoint paths. If ``shortest``, they have the least total length for
    their number.

    The result has potentials only if no risk needed a hub.
    """
    net = instance.net
    stars = binding(instance)
    relaxation = Relaxation(instance)
    if not len(stars.links.members):
        return relaxation.route(most, shortest)
    risks, hub_of = np.unique(_largest(net, stars), return_inverse=True)
    graph = _with_hubs(relaxation.plain, stars.darts(net), ints(hub_of), stars.centres[risks])
    single = np.concatenate(
        [instance.inner & (instance.disjoint == "node"), np.ones(len(risks), np.bool_)]
    )
    found = node_flow(instance, graph, single, most, shortest)
    # A path through two hubs of one centre visits that centre twice.
    paths = [without_loops(path[path < len(net.ends)], net.ends) for path in found.paths]
    if len(paths) == most:
        return Routing(paths, None, None)
    links, nodes = found.cut(graph)
    hubs = nodes - len(net.nodes)
    if instance.disjoint == "risk":
        own = instance.items_of.members[instance.items_of.start[links]]
    else:
        own = np.concatenate([instance.link_item(links), instance.node_item(nodes[hubs < 0])])
    return Routing(paths, ints(np.union1d(risks[hubs[hubs >= 0]], own)), None)


def _largest(net: Network, stars: Stars) -> Ints:
    """Return, for each link of each star, the largest star at the same centre that has the link."""
    by_size = np.argsort(stars.links.sizes, kind="stable")
    rank = np.argsort(by_size)
    darts = stars.darts(net)
    top = np.zeros(len(net.ends), np.int64)
    np.maximum.at(top, darts, rank[stars.links.owners])
    return ints(by_size[top[darts]])


def _with_hubs(graph: FlowGraph, darts: Ints, hubs: Ints, centres: Ints) -> FlowGraph:
    """Return the graph in which each of ``darts`` starts at its hub. Hubs follow the nodes."""
    ends = graph.ends.copy()
    ends[darts] = graph.nodes + hubs
    spokes = np.column_stack([centres, graph.nodes + np.arange(len(centres))]).ravel()
    return FlowGraph.of(
        ints(np.concatenate([ends, spokes])),
        np.concatenate([graph.lengths, np.zeros(len(centres))]),
        np.concatenate([graph.capacity, np.full(len(spokes), UNLIMITED, np.int32)]),
        graph.nodes + len(centres),
    )
