"""Networks that are small enough to type, and to solve by listing their paths."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import networkx as nx

from divpath.core.errors import InputError, quoted
from divpath.core.network import Network

MOST_PATHS = 20_000


@dataclass(frozen=True, repr=False)
class Route:
    """A simple path from s to t, with its total length and the risks that it touches."""

    nodes: list[str]
    links: list[str]
    length: float
    risks: frozenset[str]

    @property
    def items(self) -> frozenset[str]:
        """Its links and its risks: all that it may not share with another path."""
        return self.risks.union(self.links)

    def __repr__(self) -> str:
        risks = ", ".join(sorted(self.risks)) or "none"
        return f"{'-'.join(self.nodes)} (length {self.length:g}, risks: {risks})"


def network(
    links: Mapping[str, float],
    risks: Mapping[str, Sequence[str]] | None = None,
    places: Mapping[str, tuple[float, float]] | None = None,
) -> Network:
    """Make an undirected network whose source is "s" and whose target is "t".

    Parameters
    ----------
    links
        The length of each link. A link is named by its ends, as in "s-a". To tell parallel links
        apart, add a space and any text, as in "s-a north".
    risks
        The links of each risk. Here a link may also be named from its other end, as in "a-s".
    places
        Where to draw each node. By default the nodes are laid out.

    Examples
    --------
    >>> net = network({"s-a": 1, "a-t": 2, "s-t": 5}, {"duct": ["s-a", "s-t"]})
    >>> all_paths(net)
    [s-a-t (length 3, risks: duct), s-t (length 5, risks: duct)]
    """
    if not isinstance(links, Mapping):
        raise InputError('links must give the length of each link, as in {"s-a": 1, "a-t": 2}.')
    if not isinstance(risks, Mapping | None):
        raise InputError('risks must give the links of each risk, as in {"duct": ["s-a", "s-b"]}.')
    rows = []
    nodes = ["s", "t"]
    link_named = {}
    for name, length in links.items():
        ends = re.fullmatch(r"([^- ]+)-([^- ]+)( .+)?", str(name))
        if ends is None:
            raise InputError(
                f'link {quoted(name)} must be named by its two ends, as in "s-a" or "s-a north".'
            )
        rows.append({"id": name, "source": ends[1], "target": ends[2], "length": length})
        nodes += [ends[1], ends[2]]
        link_named[name] = name
        link_named.setdefault(f"{ends[2]}-{ends[1]}{ends[3] or ''}", name)
    coordinates = {node: {"x": x, "y": y} for node, (x, y) in (places or {}).items()}
    document = {
        "format": "divpath/1",
        "source": "s",
        "target": "t",
        "nodes": [{"id": node, **coordinates.get(node, {})} for node in dict.fromkeys(nodes)],
        "links": rows,
        "risks": [_risk(risk, held, link_named) for risk, held in (risks or {}).items()],
    }
    return Network.from_dict(document)


def _risk(name: object, links: object, link_named: Mapping[str, str]) -> dict[str, object]:
    if isinstance(links, str) or not isinstance(links, Iterable):
        raise InputError(f'risk {quoted(name)} must have a list of links, as in ["s-a", "s-b"].')
    return {"id": str(name), "links": [link_named.get(str(link), link) for link in links]}


def all_paths(net: Network) -> list[Route]:
    """List the simple paths from the network's source to its target, the shortest first.

    Each has ``nodes``, ``links``, a ``length``, a set of ``risks``, and a set of ``items``, which
    are its links and its risks together.
    """
    if net.source is None or net.target is None:
        raise InputError("the network names no source and target.")
    listed = nx.all_simple_edge_paths(net.to_networkx(), net.source, net.target)
    paths = []
    for steps in islice(listed, MOST_PATHS + 1):
        links = [link for _, _, link in steps]
        nodes = [net.source, *(head for _, head, _ in steps)]
        length = sum(net.link_lengths[link] for link in links)
        risks = frozenset(risk for link in links for risk in net.risks_of[link])
        paths.append(Route(nodes, links, length, risks))
    if len(paths) > MOST_PATHS:
        raise InputError(f"the network has over {MOST_PATHS:,} paths, which are too many to list.")
    return sorted(paths, key=lambda path: path.length)
