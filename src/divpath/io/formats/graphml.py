"""GraphML, as the Internet Topology Zoo, NetworkX, yEd and divpath write it."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any
from xml.etree.ElementTree import Element

from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building.forms import flat_form
from divpath.io.building.interchange import AttributedGraph, Columns, distinct_ids, own_keys
from divpath.io.building.names import risk_kind
from divpath.io.building.risk_lists import risk_cell, risk_names
from divpath.io.markup import line_of, name_at

TYPES = {float: "double", bool: "boolean"}
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
ESCAPES = str.maketrans({c: f"&#{ord(c)};" for c in '&<>"\t\n\r'})


class Keys:
    """The attributes that a file declares."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.findall("key"):
            name = self._names[name_at(key, "id")] = key.get("attr.name") or name_at(key, "id")
            for tag, defaults in self._defaults.items():
                if key.get("for", "all") in (tag, "all") and key.findtext("default"):
                    defaults[name] = key.findtext("default", "")

    def values(self, element: Element) -> dict[str, Any]:
        values: dict[str, Any] = dict(self._defaults[element.tag])
        given = set()
        for data in element.findall("data"):
            key = name_at(data, "key")
            if len(data):
                values = _drawing(data) | values
            else:
                name = self._names.get(key, key)
                if name in given and risk_kind(name) and data.text:  # two keys of one name
                    values[name] = risk_names(values[name]) + risk_names(data.text)
                elif name not in given or data.text:
                    values[name] = data.text
                given.add(name)
        return values


def _drawing(data: Element) -> dict[str, Any]:
    """Return the position and label in yEd's markup."""
    shape = data.find(".//Geometry")
    if shape is None:
        return {}
    return {
        "x": shape.get("x"),
        "y": shape.get("y"),
        "label": data.findtext(".//NodeLabel", "").strip(),
    }


def attributed(root: Element) -> AttributedGraph:
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"a GraphML file must hold one <graph>, not {len(graphs)}.")
    graph = graphs[0]
    keys = Keys(root)
    hyperedge = graph.find(".//hyperedge")
    if hyperedge is not None:
        raise InputError(f"line {line_of(hyperedge)}: a link has two ends. Split this hyperedge.")
    nodes, links = list(graph.iter("node")), list(graph.iter("edge"))
    ids = [name_at(node, "id") for node in nodes]
    stated = keys.values(graph)
    stated["geographic"] = str(stated.get("geographic")).strip().lower() in ("true", "1")
    return AttributedGraph(
        nodes=ids,
        sources=[name_at(link, "source") for link in links],
        targets=[name_at(link, "target") for link in links],
        node_data=Columns([keys.values(node) for node in nodes]),
        link_data=distinct_ids([keys.values(e) for e in links], [e.get("id") for e in links]),
        graph=own_keys({"name": stated.get("label")} | stated, ids)
        | {"directed": _directed(graph, links)},
        origin=Origin(format="GraphML"),
        node_lines=[line_of(node) for node in nodes],
        link_lines=[line_of(link) for link in links],
    )


def _directed(graph: Element, links: list[Element]) -> bool:
    default = graph.get("edgedefault", "undirected")
    if default not in ("directed", "undirected"):
        raise InputError(f'edgedefault must be "directed" or "undirected", not {quoted(default)}.')
    usual = str(default == "directed")
    kinds = {link.get("directed", usual).lower() in ("true", "1"): link for link in links}
    if len(kinds) > 1:
        raise InputError(
            f"line {line_of(kinds[default != 'directed'])}: directed and undirected links are "
            "mixed. Write each undirected link as two directed ones that share a risk."
        )
    return next(iter(kinds), default == "directed")


def dumps(net: Network) -> tuple[str, list[str]]:
    """Return the network as GraphML, and a list of what that cannot hold."""
    text, replaced = NOT_XML.subn(lambda c: ascii(c[0])[1:-1], "\n".join(_lines(flat_form(net))))
    return text + "\n", ["control characters in names (they are spelt out)"] if replaced else []


def _lines(form: dict[str, Any]) -> Iterator[str]:
    direction = "directed" if form.pop("directed") else "undirected"
    parts = {"node": form.pop("nodes"), "edge": form.pop("links")}
    own = {"graph": (), "node": ("id",), "edge": ("id", "source", "target")}
    form = {key: value for key, value in form.items() if value}
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    keys: dict[tuple[str, str], str] = {}
    for tag, rows in ({"graph": [form]} | parts).items():
        values = {name: v for row in rows for name, v in row.items() if name not in own[tag]}
        for at, (name, value) in enumerate(values.items()):
            keys[tag, name] = f"{tag}-{name if name.isascii() and name.isidentifier() else at}"
            yield (
                f' <key id="{keys[tag, name]}" for="{tag}" attr.name="{name.translate(ESCAPES)}" '
                f'attr.type="{TYPES.get(type(value), "string")}"/>'
            )
    yield f' <graph edgedefault="{direction}">{_data(keys, "graph", form)}'
    for tag, rows in parts.items():
        for row in rows:
            ids = " ".join(f'{key}="{row.pop(key).translate(ESCAPES)}"' for key in own[tag])
            if "risks" in row:
                row["risks"] = risk_cell(row["risks"])
            yield f"  <{tag} {ids}>{_data(keys, tag, row)}</{tag}>"
    yield " </graph>\n</graphml>"


def _data(keys: Mapping[tuple[str, str], str], tag: str, values: Mapping[str, Any]) -> str:
    texts = {name: v if isinstance(v, str) else json.dumps(v) for name, v in values.items()}
    return "".join(
        f'<data key="{keys[tag, name]}">{text.translate(ESCAPES)}</data>'
        for name, text in texts.items()
    )
