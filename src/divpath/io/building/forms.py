"""A network as plain data: the ``divpath/1`` form, and the same with flat attributes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from itertools import pairwise
from typing import Any

from divpath.core.arrays import Floats, Sets
from divpath.core.darts import link_of
from divpath.core.headings import plain
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.io.building.document import FORMAT, KEYS
from divpath.io.building.names import find, risk_kind


def named(sets: Sets, ids: Ids) -> list[list[str]]:
    """Return each list of positions as a list of ids."""
    names = ids.take(sets.members)
    return [names[first:last] for first, last in pairwise(sets.start.tolist())]


def to_document(net: Network) -> dict[str, Any]:
    """Return the network in the ``divpath/1`` form."""
    document: dict[str, Any] = {"format": FORMAT, "name": net.name, "directed": net.directed}
    optional = ("source", "target", "geographic", "length_name", "length_unit")
    document |= {key: getattr(net, key) for key in optional if getattr(net, key)}
    if net.projection:
        document["crs"] = net.projection

    nodes: list[dict[str, Any]] = [{"id": name} for name in net.nodes]
    for node, (x, y) in zip(nodes, [] if net.xy is None else net.xy.tolist(), strict=False):
        if not math.isnan(x):
            node["x"] = x
            node["y"] = y
    for node, label in zip(nodes, net.labels or (), strict=False):
        if label:
            node["label"] = label
    ends = net.nodes.take(net.ends)
    links = [
        {"id": name, "source": source, "target": target, "length": length}
        for name, source, target, length in zip(
            net.links, ends[0::2], ends[1::2], net.lengths.tolist(), strict=True
        )
    ]
    for link, line in net.courses.items():
        links[link]["course"] = line.tolist()
    members = named(net.risk_links, net.links), named(net.risk_nodes, net.nodes)
    risks = [
        {"id": name, "links": own_links, "nodes": own_nodes}
        for name, own_links, own_nodes in zip(net.risks, *members, strict=True)
    ]
    document |= {"nodes": nodes, "links": links, "risks": risks}
    for kind, attributes in _attributes(net).items():
        for name, values in attributes.items():
            for row, value in _given(document[kind], values):
                row.setdefault("attributes", {})[name] = "inf" if value == math.inf else value
    for kind, values in net.availability.items():
        for row, value in _given(document[kind], values):
            row["availability"] = value
    if net.rotation is not None:
        orders = named(Sets(net.rotation.start, link_of(net.rotation.members)), net.links)
        document["rotation"] = dict(zip(net.nodes, orders, strict=True))
    if net.sites:
        document["sites"] = {site: list(members) for site, members in net.sites.items()}
    if net.hazards:
        document["hazards"] = [deepcopy(dict(record)) for record in net.hazards]
    return document


def _attributes(net: Network) -> dict[str, Mapping[str, Floats]]:
    return {"links": net.attributes, "nodes": net.node_attributes, "risks": net.risk_attributes}


def _given(rows: Sequence[dict[str, Any]], values: Floats) -> Iterator[tuple[Any, float]]:
    """Return each row that has a value, with that value."""
    return (pair for pair in zip(rows, values.tolist(), strict=True) if not math.isnan(pair[1]))


def can_be_column(name: str, kind: str = "links") -> bool:
    """Return whether a column with this attribute's name would be read back as that attribute."""
    meanings = (
        ["link"] if kind == "links" else ["label", "longitude", "latitude", "x y", "position"]
    )
    return not (
        plain(name) in (*KEYS[kind], "key", "hops", "")
        or risk_kind(name)
        or any(find([name], meaning) for meaning in (*meanings, "availability", "geometry"))
        or not name.isprintable()
    )


def flat_form(net: Network) -> dict[str, Any]:
    """Return the ``divpath/1`` form with risks, rotation and attributes moved onto the nodes and
    links.

    That is how GraphML and NetworkX hold them.
    """
    form = net.to_dict()
    for kind, members in (("links", net.risk_links), ("nodes", net.risk_nodes)):
        held = named(members.transposed(len(form[kind])), net.risks)
        for row, risks in zip(form[kind], held, strict=True):
            if risks:
                row["risks"] = risks
    for node, order in zip(form["nodes"], form.pop("rotation", {}).values(), strict=False):
        node["rotation"] = order
    for kind in ("links", "nodes"):
        flat = {name for name in _attributes(net)[kind] if can_be_column(name, kind)}
        if flat:
            for row in form[kind]:
                values = row.pop("attributes", {})
                row |= {name: value for name, value in values.items() if name in flat}
                nested = {name: value for name, value in values.items() if name not in flat}
                if nested:
                    row["attributes"] = nested
    for risk in form["risks"]:  # these keep their order and numbers, and the empty ones
        del risk["links"], risk["nodes"]
    del form["format"]
    return form
