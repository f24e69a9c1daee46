"""A result about lists of sources and targets, restated as one about two merged nodes.

The nodes of each list are merged into its first node. With ``disjoint="node"``, each listed node
becomes a risk that holds its links. ``docs/certificates.md`` says why nothing is lost by that.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from divpath.certificates.claim import Claim, field, positions, require
from divpath.certificates.demands import Attributes, named_items
from divpath.certificates.item_values import KINDS, read_values
from divpath.core.arrays import Sets, ints
from divpath.core.network import Network

ROLES = ("source", "target")


def has_end_sets(claim: Claim) -> bool:
    return any(isinstance(claim.query.get(role), list) for role in ROLES)


def merge_ends(net: Network, claim: Claim) -> tuple[Network, Claim]:
    """Return the network and the claim to check in the place of these."""
    query = claim.query
    lists: list[list[Any]] = [
        query[role] if isinstance(query.get(role), list) else [query.get(role)] for role in ROLES
    ]
    sources, targets = (positions(net.nodes, own, "node", "the query").tolist() for own in lists)
    ends = sources + targets
    require(sources and targets and len(set(ends)) == len(ends), "the lists of ends are not valid.")
    _require_no_gain_by_passing(net, claim)
    avoided = named_items(net, query.get("avoid") or {}, '"avoid"')[2]
    require(set(ends).isdisjoint(avoided.tolist()), "an end is to be avoided.")

    node_risks: dict[str, str] = {}  # by the id of the node
    if query.get("disjoint") == "node":
        for node in (node for own in lists if len(own) > 1 for node in own):
            risk = f"node {node}"
            while risk in net.risks or risk in node_risks.values():
                risk += "'"
            node_risks[node] = risk
    stated = {role: own[0] for role, own in zip(ROLES, lists, strict=True)}
    for key in ("weights", "capacities"):
        values = _values(net, query, key, node_risks)
        if values is not None:
            stated[key] = values
    document = dict(claim.document, query=query | stated)
    document["paths"] = [
        _path(net, own, *lists) for own in field(claim.document, "paths", list, [])
    ]
    for key in ("cut", "shared"):
        if document.get(key) is not None:
            document[key] = _items(net, document[key], node_risks)
    return _network(net, sources, targets, node_risks), Claim.of(document)


def _require_no_gain_by_passing(net: Network, claim: Claim) -> None:
    query = claim.query
    known = claim.problem in ("max_paths", "min_cut", "k_paths")
    require(known and query.get("best") is None, "this question takes no lists of ends.")
    require(not query.get("non_crossing"), "paths from lists of ends cannot be kept from crossing.")
    for name, span in field(query, "limits", dict, {}).items():
        has_least = isinstance(span, list | tuple) and any(span[:1])
        counts_nodes = query.get("disjoint") == "node" and Attributes(net, query).is_count(name)
        require(not (has_least or counts_nodes), "lists of ends take no such limit.")


def _values(net: Network, query: Mapping[str, Any], key: str, node_risks: dict[str, str]) -> Any:
    """Return the weights or the capacities, in which a risk that stands for a node has
    its value.
    """
    uncounted = bool(node_risks) and key == "weights" and query.get("minimize") == "risks"
    values = read_values(net, query, key)
    if values is None and not uncounted:
        return None
    if values is None:
        values = np.ones(len(net.risks) + len(net.links) + len(net.nodes))
    numbers = iter("inf" if value == math.inf else value for value in values.tolist())
    by_kind = {kind: {name: next(numbers) for name in getattr(net, kind)} for kind in KINDS}
    for node, risk in node_risks.items():
        by_kind["risks"][risk] = 0 if uncounted else by_kind["nodes"][node]
    return by_kind


def _path(net: Network, record: Any, sources: list[str], targets: list[str]) -> dict[str, Any]:
    """Check the ends of a path, and return the path with the merged nodes as its ends."""
    nodes, links = field(record, "nodes", list), field(record, "links", list)
    require(len(nodes) > 1 and links, "a path has no link.")
    for at, listed in (0, sources), (-1, targets):
        link = positions(net.links, [links[at]], "link", "a path").item(0)
        on_link = nodes[at] in net.nodes.take(net.ends[2 * link : 2 * link + 2])
        require(on_link and nodes[at] in listed, "a path does not join a source to a target.")
    return dict(record, nodes=[sources[0], *nodes[1:-1], targets[0]])


def _items(net: Network, record: Any, node_risks: dict[str, str]) -> dict[str, list[str]]:
    risks, links, nodes = named_items(net, record, "a list of items")
    names = net.nodes.take(nodes)
    return {
        "risks": net.risks.take(risks) + [node_risks[own] for own in names if own in node_risks],
        "links": net.links.take(links),
        "nodes": [own for own in names if own not in node_risks],
    }


def _network(
    net: Network, sources: list[int], targets: list[int], node_risks: dict[str, str]
) -> Network:
    ends = net.ends.copy()
    for listed in sources, targets:
        ends[np.isin(ends, listed)] = listed[0]
    held = [net.links_at.row(net.nodes.position(node)) for node in node_risks]
    links = Sets.sized(ints(list(map(len, held))), np.concatenate([ints([]), *held]))
    plain = replace(net, risk_links=net.risk_sets, risk_nodes=Sets.empty(len(net.risks)))
    extended = plain.with_risks(list(node_risks.values()), links)
    return replace(extended, ends=ends, xy=None, rotation=None, courses={})
