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
    labels = [label or "" for label in net.labels or ()]
    folded = text.strip().casefold()
    found = [node for node, label in enumerate(labels) if label and label == text] or [
        node
        for node, own in enumerate(net.nodes)
        if folded in (own.casefold(), net.label(node).strip().casefold())
    ]
    if len(found) > 1:
        raise InputError(
            f"{len(found)} nodes are called {quoted(text)}. "
            f"Give one of their ids: {listing(net.nodes.take(ints(found)), most=30)}."
        )
    if not found:
        hint = suggestion(text, [*filter(None, labels), *net.nodes[:20_000]])
        hint = hint or (f" The nodes are {listing(net.nodes)}." if net.nodes else "")
        raise InputError(f"there is no node {quoted(text)}.{hint}")
    return found[0]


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
    found, known = {}, list[str]()
    for kind in kinds:
        require_choice("a kind of item", kind, tables)
        table = dict(tables[kind])
        if kind in net.availability:
            table["availability"] = net.availability[kind]
        known += table
        if matching(name, table):
            found[kind] = table[meant(name, tuple(table), "")]
    if not found:
        meant(name, tuple(known), f"the {' or '.join(kinds)} have no numeric attribute {{}}.")
    return found


def attribute(net: "Network", name: str) -> Floats:
    """See `Network.attribute`."""
    stored = attribute_name(net, name)
    if stored == "hops":
        return np.ones(len(net.links))
    values = net.lengths if stored == "length" else net.attributes[stored]
    if np.isnan(values.sum()):
        missing = where(np.isnan(values))
        raise InputError(
            f"{quoted(stored)} is missing on {counted(len(missing), 'link')} of "
            f"{len(values):,} ({listing(net.links.take(missing), 3)}). "
            "Give every link a number."
        )
    return values
