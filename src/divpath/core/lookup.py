"""The node or attribute of a network that a user means by a name."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from divpath.core.arrays import Floats, ints, where
from divpath.core.errors import InputError, counted, listing, quoted, require_choice, suggestion
from divpath.core.headings import matching, meant

if TYPE_CHECKING:
    from divpath.core.network import Network


def node(net: "Network", name: object) -> int:
    """See `Network.find_node`."""
    text = str(name)
    node = net.nodes.position(text)
    if node >= 0:
        return node
    found = _nodes_called(net, text)
    if len(found) != 1 and (site := _site(net, text)):
        if len(net.sites[site]) == 1:
            return net.nodes.position(net.sites[site][0])
        raise InputError(
            f"{quoted(site)} is a site that stands for the nodes {listing(net.sites[site], 12)}. "
            "Name one of them here. A whole site can be an end in k_paths, max_paths and min_cut."
        )
    if len(found) > 1:
        raise InputError(
            f"{len(found)} nodes are called {quoted(text)}. "
            f"Give one of their ids: {listing(net.nodes.take(ints(found)), most=30)}."
        )
    if not found:
        hint = suggestion(text, [*filter(None, net.labels or ()), *net.sites, *net.nodes[:20_000]])
        hint = hint or (f" The nodes are {listing(net.nodes)}." if net.nodes else "")
        raise InputError(f"there is no node {quoted(text)}.{hint}")
    return found[0]


def site(net: "Network", name: object) -> str | None:
    """Return the site that a name means.

    A name that fits exactly one node means that node instead.
    """
    text = str(name)
    if not net.sites or text in net.nodes or len(_nodes_called(net, text)) == 1:
        return None
    return _site(net, text)


def _site(net: "Network", text: str) -> str | None:
    if text in net.sites:
        return text
    found = [site for site in net.sites if site.casefold() == text.strip().casefold()]
    return found[0] if len(found) == 1 else None


def _nodes_called(net: "Network", text: str) -> list[int]:
    """Return the nodes with this label, or else those whose id or label it is in another letter
    case.
    """
    labelled = [node for node, label in enumerate(net.labels or ()) if label and label == text]
    folded = text.strip().casefold()
    return labelled or [
        node
        for node, own in enumerate(net.nodes)
        if folded in (own.casefold(), net.label(node).strip().casefold())
    ]


def attribute_name(net: "Network", name: str) -> str:
    """See `Network.attribute_name`."""
    if not isinstance(name, str):
        raise InputError(f"an attribute is named by text, not {quoted(name)}.")
    if name.strip().casefold() in ("length", "hops"):
        return name.strip().casefold()
    own = () if net.length_name == "coordinates" else (net.length_name,)
    known = "length", "hops", *net.attributes, *own
    found = meant(name, known, "the links have no numeric attribute {}.")
    return found if found in net.attributes or found == "hops" else "length"


def item_attribute(net: "Network", name: str, kinds: Sequence[str]) -> dict[str, Floats]:
    """See `Network.item_attribute`."""
    if not isinstance(name, str):
        raise InputError(f"an attribute is named by text, not {quoted(name)}.")
    of_links = {net.length_name: net.lengths} if net.length_name != "coordinates" else {}
    of_links |= {**net.attributes, "length": net.lengths, "hops": np.ones(len(net.links))}
    tables = {"risks": net.risk_attributes, "links": of_links, "nodes": net.node_attributes}
    kinds = [kinds] if isinstance(kinds, str) else kinds
    found = {}
    known: list[str] = []
    for kind in kinds:
        require_choice("a kind of item", kind, tables)
        table = dict(tables[kind])
        if kind in net.availability:
            table["availability"] = net.availability[kind]
        known += table
        _require_numbers(net, kind, name, list(table))
        if matching(name, table):
            found[kind] = table[meant(name, tuple(table), "")]
    if not found:
        meant(name, tuple(known), f"the {' or '.join(kinds)} have no numeric attribute {{}}.")
    return found


def _require_numbers(net: "Network", kind: str, name: str, numeric: list[str]) -> None:
    """Refuse a name that means a column in which some cell is not a number."""
    faults = {c.name: c.fault for c in net.origin.faulty_columns if c.kind == kind}
    for column in matching(name, [*numeric, *faults]):
        if column in faults:
            raise InputError(f"{quoted(column)} of the {kind} cannot be used: {faults[column]}")


def attribute(net: "Network", name: str) -> Floats:
    """See `Network.attribute`."""
    stored = attribute_name(net, name)
    if stored == "hops":
        return np.ones(len(net.links))
    values = net.lengths if stored == "length" else net.attributes[stored]
    if not np.isfinite(values).all():
        missing = where(~np.isfinite(values))
        faults = (c for c in net.origin.faulty_columns if (c.kind, c.name) == ("links", stored))
        advice = next((f"See {column.fault}" for column in faults), "")
        raise InputError(
            f"{quoted(stored)} is missing on {counted(len(missing), 'link')} of "
            f"{len(values):,} ({listing(net.links.take(missing), 3)}). "
            f"Give every link a finite number. {advice}".rstrip()
        )
    return values
