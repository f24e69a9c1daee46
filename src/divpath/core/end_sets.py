"""Lists of sources and of targets, which are reduced to one source and one target.

The nodes of each list are merged into its first node, and every link keeps its number. No path
gains by passing a second node of a list, so the answers stay the same. Where paths may not share
nodes, each listed node becomes a risk that holds its links, so that it still serves one path.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from divpath.core import items, lookup
from divpath.core.arrays import Floats, Ints, Sets, ints
from divpath.core.errors import InputError, counted, listing, quoted
from divpath.core.features import Feature
from divpath.core.items import Items
from divpath.core.network import Network
from divpath.core.result import Path

if TYPE_CHECKING:
    from divpath.core.query import Query


def end_nodes(net: Network, role: str, given: object) -> list[int]:
    """Return the nodes that a source or a target stands for. None means the network's own."""
    nodes: list[int] = []
    for name in _names(net, role, given):
        site = lookup.site(net, name)
        nodes += [net.find_node(name)] if site is None else map(net.find_node, net.sites[site])
    return list(dict.fromkeys(nodes))


def site_notes(net: Network, role: str, given: object) -> Iterator[str]:
    """Yield, for each site that is named as a source or a target, a note that lists its nodes."""
    for name in _names(net, role, given):
        if site := lookup.site(net, name):
            nodes = net.sites[site]
            yield (
                f"The {role} {quoted(site)} is a site that stands for "
                f"{counted(len(nodes), 'node')}: {listing(nodes, 30)}."
            )


def _names(net: Network, role: str, given: object) -> list[object]:
    given = getattr(net, role) if given is None else given
    if given is None:
        raise InputError(f"no {role} was given (-{role[0]}), and the network names none.")
    # A node from NetworkX may be a tuple, whose id is the text of that tuple.
    is_list = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    if not is_list or str(given) in net.nodes:
        return [given]
    names = sorted(given, key=str) if isinstance(given, set | frozenset) else items.listed(given)
    if not names:
        raise InputError(f"the list of {role}s is empty. Give one node or more.")
    return list(names)


@dataclass(frozen=True, eq=False)
class EndSets:
    """The two lists of a merged query, and the ``original`` query between their first nodes."""

    original: "Query"
    sources: list[int]
    targets: list[int]
    node_risks: dict[str, str]  # the id of each risk that stands for a node, with that node's id

    def to_dict(self) -> dict[str, Any]:
        """Return the record of the query as the user asked it, with its lists."""
        record = self.original.to_dict()
        nodes = self.original.net.nodes
        for role, own in ("source", self.sources), ("target", self.targets):
            if len(own) > 1:
                record[role] = nodes.take(ints(own))
        return record

    def restored(self, found: Mapping[str, Any]) -> dict[str, Any]:
        """Translate the paths and the items of a result back to the user's network."""
        restored = dict(found)
        restored["paths"] = [self._with_own_ends(path) for path in found.get("paths", ())]
        for key in ("cut", "shared"):
            if found.get(key):
                restored[key] = self._with_nodes(found[key])
        return restored

    def _with_own_ends(self, path: Path) -> Path:
        net = self.original.net

        def end(link: str, listed: list[int]) -> str:
            at = net.links.position(link)
            tail, head = int(net.tails[at]), int(net.heads[at])
            return net.nodes[tail if tail in listed else head]

        source = end(path.links[0], self.sources)
        target = end(path.links[-1], self.targets)
        return replace(path, nodes=[source, *path.nodes[1:-1], target])

    def _with_nodes(self, named: Items) -> Items:
        nodes = [self.node_risks[risk] for risk in named["risks"] if risk in self.node_risks]
        risks = [risk for risk in named["risks"] if risk not in self.node_risks]
        return Items(risks=risks, links=named["links"], nodes=[*named["nodes"], *nodes])


def merged(query: "Query", sources: list[int], targets: list[int]) -> "Query":
    """Merge each list into one node. ``query`` is between the first nodes of the lists."""
    net = query.net
    listed = [node for own in (sources, targets) if len(own) > 1 for node in own]
    for node in set(listed).intersection(items.by_kind(net, query.avoided)[2].tolist()):
        raise InputError(f"{quoted(net.label(node))} is an end, and is also to be avoided.")
    as_risks = ints(listed if query.disjoint == "node" else [])
    node_risks = _risk_ids(net, as_risks)
    first_link = len(net.risks)
    first_node = len(net.risks) + len(net.links)

    def with_node_risks(values: Floats | None) -> Floats | None:
        if values is None:
            return None
        return np.insert(values, first_link, values[first_node + as_risks])

    weights = query.weights
    if node_risks and query.objective.feature == Feature.RISKS:  # the new risks must not be counted
        weights = np.ones(first_node + len(net.nodes)) if weights is None else weights.copy()
        weights[first_node + as_risks] = 0
    return replace(
        query,
        net=_merged_network(net, sources, targets, list(node_risks), as_risks),
        avoided=ints(np.where(query.avoided < first_link, 0, len(as_risks)) + query.avoided),
        weights=with_node_risks(weights),
        capacities=with_node_risks(query.capacities),
        end_sets=EndSets(query, sources, targets, node_risks),
    )


def _risk_ids(net: Network, nodes: Ints) -> dict[str, str]:
    """Certificates name these risks, so both checkers choose their ids by the same rule."""
    ids: dict[str, str] = {}
    for node in net.nodes.take(nodes):
        risk = f"node {node}"
        while risk in net.risks or risk in ids:
            risk += "'"
        ids[risk] = node
    return ids


def _merged_network(
    net: Network, sources: list[int], targets: list[int], risk_ids: list[str], as_risks: Ints
) -> Network:
    """Return the network with merged ends. It has no coordinates: they have no place."""
    into = np.arange(len(net.nodes), dtype=np.int32)
    into[sources], into[targets] = sources[0], targets[0]
    links = Sets.sized(net.links_at.sizes[as_risks], net.links_at.gather(as_risks))
    by_links = replace(net, risk_links=net.risk_sets, risk_nodes=Sets.empty(len(net.risks)))
    return replace(
        by_links.with_risks(risk_ids, links),
        ends=into[net.ends],
        xy=None,
        rotation=None,
        courses={},
    )
