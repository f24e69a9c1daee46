"""GEXF, as Gephi and NetworkX write it."""

from typing import Any
from xml.etree.ElementTree import Element

from divpath.core.errors import InputError, quoted
from divpath.core.origin import Origin
from divpath.io.building.interchange import AttributedGraph, Columns, distinct_ids
from divpath.io.markup import line_of, name_at

KINDS = {"directed": True, "undirected": False, "mutual": False}


def attributed(root: Element) -> AttributedGraph:
    """Read the nodes and links of a GEXF document, with their attributes."""
    graph = root.find("graph")
    if graph is None:
        raise InputError("the GEXF file holds no <graph>.")
    nodes, links = list(graph.iter("node")), list(graph.iter("edge"))
    node_rows = _values(graph, "node", nodes)
    link_rows = _values(graph, "edge", links)
    for node, row in zip(nodes, node_rows, strict=True):
        for position in node.findall("position"):
            row.setdefault("pos", (position.get("x"), position.get("y")))
        if node.get("label") != node.get("id"):
            row.setdefault("label", node.get("label"))
    weighted = any("weight" in link.attrib for link in links)
    for link, row in zip(links, link_rows, strict=True):
        row.pop("networkx_key", None)
        row.setdefault("label", link.get("label"))
        if weighted:  # Gephi leaves out a weight of 1
            row.setdefault("weight", link.get("weight", "1"))
    return AttributedGraph(
        nodes=[name_at(node, "id") for node in nodes],
        sources=[name_at(link, "source") for link in links],
        targets=[name_at(link, "target") for link in links],
        node_data=Columns(node_rows),
        link_data=distinct_ids(link_rows, [link.get("id") for link in links]),
        graph={"name": graph.get("name"), "directed": _directed(graph, links)},
        origin=Origin(format="GEXF"),
        node_lines=[line_of(node) for node in nodes],
        link_lines=[line_of(link) for link in links],
    )


def _values(graph: Element, kind: str, elements: list[Element]) -> list[dict[str, Any]]:
    """Return the attributes of each node or edge by their titles, with the defaults filled in."""
    declared = graph.findall(f"attributes[@class='{kind}']/attribute")
    titles = {name_at(key, "id"): key.get("title") or name_at(key, "id") for key in declared}
    defaults = {titles[name_at(key, "id")]: key.findtext("default") for key in declared}
    rows = []
    for element in elements:
        row: dict[str, Any] = {}
        for value in element.findall("attvalues/attvalue"):
            key = value.get("for") or name_at(value, "id")
            title = titles.get(key, key)
            first_value = row.setdefault(title, value.get("value"))
            if first_value != value.get("value"):
                raise InputError(
                    f"line {line_of(value)}: {quoted(title)} changes over time. "
                    "Export the graph as it is at one moment."
                )
        rows.append(defaults | row)
    return rows


def _directed(graph: Element, links: list[Element]) -> bool:
    """Return whether the links are directed. A mixture of both kinds is refused."""
    default = graph.get("defaultedgetype", "undirected")
    found = set()
    for element in links or [graph]:  # without links, the graph's default decides
        kind = element.get("type", default)
        if kind.casefold() not in KINDS:
            raise InputError(f"line {line_of(element)}: {quoted(kind)} is not a type of edge.")
        found.add(KINDS[kind.casefold()])
        if len(found) > 1:
            raise InputError(
                f"line {line_of(element)}: directed and undirected links are mixed. "
                "Write each undirected link as two directed ones that share a risk."
            )
    return found.pop()
