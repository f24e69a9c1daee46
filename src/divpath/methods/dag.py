"""Acyclic networks with star risks: paths as one path in a product graph."""

from divpath.algorithms.colored import dag
from divpath.algorithms.colored.structure import components, structure
from divpath.algorithms.pairs.dag import frontier
from divpath.algorithms.proofs import ALGORITHM, Bound
from divpath.core.network import Network
from divpath.core.objective import Discounted, TradeOffs
from divpath.methods.search import Search

obstacle = dag.obstacle


def network_obstacle(net: Network) -> str | None:
    if not net.directed:
        return "the network is undirected"
    if components(net, "strong") < len(net.nodes):
        return "the network has a directed cycle"
    return net.derived(structure).obstacle(net)


def run(search: Search) -> None:
    instance, objective = search.instance, search.objective
    if objective.counts:
        search.solved(dag.max_paths(instance))
    elif isinstance(objective, Discounted | TradeOffs):
        for pair in frontier(instance):
            search.best.offer(pair)
        search.best.prove(Bound(search.best.value, ALGORITHM))
    else:
        search.solved(dag.k_paths(instance, search.k, objective.to_dict()["minimize"]))
