"""A network's links, arcs and risks as plain dictionaries by id, for writing a model."""

from typing import TYPE_CHECKING

from divpath.core.arrays import Sets
from divpath.core.darts import link_of, reverse

if TYPE_CHECKING:
    from divpath.core.network import Network

Arc = tuple[str, str, str]  # a link, the node at which it is entered, and the node it leads to


def link_ends(net: "Network") -> dict[str, tuple[str, str]]:
    ends = zip(net.nodes.take(net.tails), net.nodes.take(net.heads), strict=True)
    return dict(zip(net.links, ends, strict=True))


def link_lengths(net: "Network") -> dict[str, float]:
    return dict(zip(net.links, net.lengths.tolist(), strict=True))


def arcs(net: "Network") -> list[Arc]:
    darts = net.outgoing.dart.copy()
    darts.sort()
    tails = net.nodes.take(net.ends[darts])
    heads = net.nodes.take(net.ends[reverse(darts)])
    return list(zip(net.links.take(link_of(darts)), tails, heads, strict=True))


def arcs_by(net: "Network", place: int) -> dict[str, list[Arc]]:
    """Return the arcs, grouped by their link (place 0), their tail (1) or their head (2)."""
    keys = net.links if place == 0 else net.nodes
    grouped: dict[str, list[Arc]] = {key: [] for key in keys}
    for arc in net.arcs:
        grouped[arc[place]].append(arc)
    return grouped


def links_of_risks(net: "Network") -> dict[str, list[str]]:
    return {risk: net.links.take(net.risk_sets.row(at)) for at, risk in enumerate(net.risks)}


def risks_of_links(net: "Network") -> dict[str, list[str]]:
    holders: Sets = net.risk_sets.transposed(len(net.links))
    return {link: net.risks.take(holders.row(at)) for at, link in enumerate(net.links)}
