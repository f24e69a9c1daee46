"""The ``divpath/1`` form of a network."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from divpath.core.draft import Draft
from divpath.core.errors import InputError
from divpath.core.network import Network

FORMAT = "divpath/1"


def from_document(document: Mapping[str, Any]) -> Network:
    if document.get("format") != FORMAT:
        raise InputError(f'"format" must be "{FORMAT}".')
    draft = Draft(geographic=document.get("geographic", False))
    for node in document["nodes"]:
        draft.add_node(str(node["id"]), node.get("x"), node.get("y"), node.get("label"))
    for link in document["links"]:
        ends = str(link["source"]), str(link["target"])
        draft.add_link(str(link["id"]), *ends, link.get("length"))
    for risk in document.get("risks", ()):
        members = (map(str, risk.get(kind, ())) for kind in ("links", "nodes"))
        draft.add_risk(str(risk["id"]), *members)
    plain = {
        key: document[key] for key in ("name", "directed", "source", "target") if key in document
    }
    return draft.build(document.get("rotation"), **plain)


def to_document(net: Network) -> dict[str, Any]:
    nodes: list[dict[str, Any]] = [{"id": name} for name in net.nodes]
    for at, node in enumerate(nodes):
        if net.xy is not None and not np.isnan(net.xy[at, 0]):
            node["x"], node["y"] = net.xy[at].tolist()
        if net.labels and net.labels[at]:
            node["label"] = net.labels[at]
    ends = net.nodes.take(net.ends)
    document: dict[str, Any] = {"format": FORMAT, "name": net.name, "directed": net.directed}
    document |= {
        key: getattr(net, key) for key in ("source", "target", "geographic") if getattr(net, key)
    }
    document["nodes"] = nodes
    document["links"] = [
        {"id": name, "source": source, "target": target, "length": length}
        for name, source, target, length in zip(
            net.links, ends[0::2], ends[1::2], net.lengths.tolist(), strict=True
        )
    ]
    document["risks"] = [
        {
            "id": name,
            "links": net.links.take(net.risk_links.row(risk)),
            "nodes": net.nodes.take(net.risk_nodes.row(risk)),
        }
        for risk, name in enumerate(net.risks)
    ]
    if net.rotation is not None:
        document["rotation"] = {
            name: net.links.take(net.rotation.row(node) >> 1) for node, name in enumerate(net.nodes)
        }
    return document
