"""NetworkX's node-link JSON."""

from collections.abc import Mapping
from typing import Any

from divpath.core.errors import InputError
from divpath.core.origin import Origin
from divpath.io.building.document import flag, objects
from divpath.io.building.interchange import AttributedGraph, Columns, distinct_ids, own_keys
from divpath.io.building.values import identifier


def attributed(form: Mapping[str, Any]) -> AttributedGraph:
    """Read node-link JSON as NetworkX, D3, Graphology or vis.js writes it."""
    part = "edges" if "edges" in form else "links"
    nodes = objects(form, "nodes")
    links = objects(form, part)
    first = links[0] if links else {}
    keyed = isinstance(first.get("source"), str)  # as Graphology writes it
    ends = ("from", "to") if "from" in first and "source" not in first else ("source", "target")
    # Without ids, as D3 writes it, links give the positions of their ends.
    ids = [
        _name(node.get("id", node.get("key", at) if keyed else at), f"nodes[{at}]: the id")
        for at, node in enumerate(nodes)
    ]
    sources, targets = (
        [_name(link.get(end), f'{part}[{at}]: "{end}"') for at, link in enumerate(links)]
        for end in ends
    )
    if "from" in ends:  # as vis.js has them
        links = [{key: value for key, value in link.items() if key not in ends} for link in links]
    graph = form.get("graph") or {}
    if not isinstance(graph, dict):
        raise InputError('"graph" must be an object in braces.')
    return AttributedGraph(
        nodes=ids,
        sources=sources,
        targets=targets,
        node_data=Columns(nodes),
        link_data=distinct_ids(links, [link.get("key") for link in links]),
        graph=own_keys(graph, ids) | {"directed": flag(form, "directed")},
        origin=Origin(format="node-link JSON"),
    )


def _name(value: Any, what: str) -> str:
    """Return a node's id. A list stands for the tuple that NetworkX had."""
    return str(tuple(value)) if isinstance(value, list) else identifier(value, what)
