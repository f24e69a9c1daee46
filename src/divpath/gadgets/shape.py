"""Claims about a network's shape that several gadgets make."""

from divpath.algorithms.colored.structure import structure
from divpath.core.network import Network
from divpath.gadgets.base import Claims

MEASURES = {"max_degree": "degree", "cpe": "CPE", "epc": "EPC", "colored_degree": "coloured degree"}


def simple(net: Network) -> Claims:
    graph = net.to_networkx()
    repeats = any(graph.number_of_edges(tail, head) > 1 for tail, head in graph.edges())
    return {"simple graph": not repeats and all(tail != head for tail, head in graph.edges())}


def planar(net: Network) -> Claims:
    import networkx as nx

    return {"planar": nx.is_planar(nx.Graph(net.to_networkx()))}


def acyclic_if(directed: bool, net: Network) -> Claims:
    import networkx as nx

    if not directed:
        return {"undirected": not net.directed}
    return {"acyclic": nx.is_directed_acyclic_graph(net.to_networkx())}


def colors_by_link(net: Network) -> dict[str, set[int]]:
    colors = net.risk_sets.transposed(len(net.links)).lists()
    return dict(zip(net.links, map(set, colors), strict=True))


def colored(net: Network, **limits: int) -> Claims:
    """Return the star property, a colour on every link, and upper limits on the `MEASURES`."""
    found = structure(net)
    return {
        "star property": found.star,
        "every link coloured": all(colors_by_link(net).values()),
        **{
            f"{MEASURES[key]} <= {most}": getattr(found, key) <= most
            for key, most in limits.items()
        },
    }
