"""NetworkX graphs, in both directions."""

from typing import Any

from divpath.core.errors import InputError
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building.draft import with_warnings_issued
from divpath.io.building.forms import flat_form
from divpath.io.building.interchange import AttributedGraph, Columns, distinct_ids, own_keys
from divpath.io.building.lengths import with_lengths
from divpath.io.building.values import identifier
from divpath.io.options import Options


def from_graph(graph: Any) -> Network:
    return with_warnings_issued(with_lengths(attributed(graph).network(Options())))


def attributed(graph: Any) -> AttributedGraph:
    """Return a NetworkX graph's contents."""
    if not is_graph(graph):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}.")
    edges = graph.edges(data=True, keys=True) if graph.is_multigraph() else graph.edges(data=True)
    rows = [(str(u), str(v), key[0] if key else None, data) for u, v, *key, data in edges]
    # NetworkX forgets the order of links, and which end of an undirected one came first.
    sources = graph.graph.get("link_sources")
    if sources:
        rank = {link: at for at, link in enumerate(sources)}
        rows.sort(key=lambda row: rank.get(row[2], len(rank)))
        if not graph.is_directed():
            rows = [(v, u, k, d) if sources.get(k) == v else (u, v, k, d) for u, v, k, d in rows]
    nodes = [identifier(str(node), "a node's id") for node in graph]
    return AttributedGraph(
        nodes=nodes,
        sources=[row[0] for row in rows],
        targets=[row[1] for row in rows],
        node_data=Columns([data for _, data in graph.nodes(data=True)]),
        link_data=distinct_ids([row[3] for row in rows], [row[2] for row in rows]),
        graph=own_keys(graph.graph, nodes) | {"directed": graph.is_directed()},
        origin=Origin(format="NetworkX"),
    )


def is_graph(value: object) -> bool:
    return hasattr(value, "is_multigraph") and not isinstance(value, type)


def to_graph(net: Network) -> Any:
    import networkx as nx

    form = flat_form(net)
    graph = nx.MultiDiGraph() if form.pop("directed") else nx.MultiGraph()
    graph.add_nodes_from((node.pop("id"), node) for node in form.pop("nodes"))
    links = form.pop("links")
    graph.graph.update(form, link_sources={link["id"]: link["source"] for link in links})
    graph.add_edges_from((e.pop("source"), e.pop("target"), e.pop("id"), e) for e in links)
    return graph
