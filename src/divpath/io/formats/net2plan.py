"""Net2Plan's ``.n2p`` designs: the nodes, the one-way links of one layer, and the SRGs.

An SRG's mean times give its availability. Node names become the ids where all are distinct.
Coordinates count as degrees if they are in range and not all whole.
"""

from typing import Any
from xml.etree.ElementTree import Element

from divpath.core.errors import InputError, listing, quoted
from divpath.core.geometry import look_like_degrees
from divpath.core.headings import matching
from divpath.core.origin import Origin
from divpath.io.building.interchange import AttributedGraph, Columns
from divpath.io.building.values import number
from divpath.io.markup import line_of, name_at
from divpath.io.options import Options

NUMBERS = ("lengthInKm", "capacity", "propagationSpeedInKmPerSecond")
OLD_NAMES = {"linkLengthInKm": "lengthInKm", "linkCapacityInErlangs": "capacity"}
ENDS = ("originNodeId", "destinationNodeId")


def fits(root: Element) -> bool:
    return root.tag == "network" and any(
        root.find(path) is not None for path in ("physicalTopology", "layer", "node[@xCoord]")
    )


def attributed(root: Element, options: Options, warnings: list[str]) -> AttributedGraph:
    """Read the nodes, the links of one layer, and the shared risk groups of a Net2Plan design."""
    old = root.find("physicalTopology")  # the first version, where positions are ids
    layer = _layer(root, options.sheet) if old is None else old
    nodes = (root if old is None else old).findall("node")
    links = layer.findall("link")
    if not links:
        raise InputError("this Net2Plan file has no links. Is it a traffic matrix?")
    names = _names(nodes)
    link_ids = [link.get("id", str(at)) for at, link in enumerate(links)]
    sources, targets = (
        [names.get(name_at(link, end), name_at(link, end)) for link in links] for end in ENDS
    )
    rows = [_values(link) | {"id": name} for link, name in zip(links, link_ids, strict=True)]
    points = [
        tuple(
            number(node.get(key, 0), f"line {line_of(node)}: {key}") for key in ("xCoord", "yCoord")
        )
        for node in nodes
    ]
    placed = len(set(points)) > 1
    down = [name for name, link in zip(link_ids, links, strict=True) if link.get("isUp") == "false"]
    down += [
        name for name, n in zip(names.values(), nodes, strict=True) if n.get("isUp") == "false"
    ]
    if down:
        warnings.append(f"the file marks {listing(down)} as down, but all are read as usable.")
    groups = [*root.findall("srg"), *root.findall("srgInfo/srg")]
    others = {link.get("id") for link in root.findall("layer/link")} - set(link_ids)
    risks = _risks(groups, names, layer, others, warnings)
    layers = [name for name in map(_name, root.findall("layer")) if name != _name(layer)]
    return AttributedGraph(
        nodes=list(names.values()),
        sources=sources,
        targets=targets,
        node_data=Columns(
            [
                {"pos": point if placed else None, "label": node.get("name")}
                for node, point in zip(nodes, points, strict=True)
            ]
        ),
        link_data=Columns(rows),
        graph={
            "name": root.get("name"),
            "directed": True,
            "geographic": placed and look_like_degrees(points),
            "risks": risks,
        },
        origin=Origin(
            format="Net2Plan", sheet=_name(layer) if layers else None, unread_sheets=tuple(layers)
        ),
        node_lines=[line_of(node) for node in nodes],
        link_lines=[line_of(link) for link in links],
        risk_lines=[line_of(group) for group in groups],
    )


def _name(layer: Element) -> str:
    return layer.get("name") or layer.get("id", "")


def _layer(root: Element, asked: str | None) -> Element:
    """Return the layer that is asked for, or else the lowest with links.

    The default breaks ties.
    """
    layers = root.findall("layer")
    if asked is not None:
        found = matching(asked, map(_name, layers))
        if len(found) != 1:
            names = listing(list(map(_name, layers)))
            raise InputError(f"there is no one layer {quoted(asked)}. The layers are {names}.")
        return next(layer for layer in layers if _name(layer) == found[0])
    carried = {coupling.get("upperLayerLinkId") for coupling in root.findall("layerCouplingDemand")}
    hit = {link for group in root.findall("srg") for link in group.get("links", "").split()}

    def merits(layer: Element) -> tuple[bool, ...]:
        links = {link.get("id") for link in layer.findall("link")}
        default = layer.get("isDefaultLayer") == "true"
        return bool(links), links.isdisjoint(carried), not links.isdisjoint(hit), default

    return max(layers, key=merits, default=root)


def _names(elements: list[Element], prefix: str = "") -> dict[str, str]:
    """Return, for each element's id, its id in divpath: its name if all names differ, or else its
    id.
    """
    ids = [element.get("id", str(at)) for at, element in enumerate(elements)]
    if len(set(ids)) < len(ids):
        raise InputError(
            f"line {line_of(elements[0])}: two of the <{elements[0].tag}> have one id."
        )
    names = [element.get("name", "") for element in elements]
    distinct = all(names) and len(set(names)) == len(names)
    return dict(zip(ids, names if distinct else [prefix + name for name in ids], strict=True))


def _values(link: Element) -> dict[str, Any]:
    """Return a link's figures and its user's attributes.

    Names that begin with "$$$" are Net2Plan's.
    """
    own = {OLD_NAMES.get(key, key): value for key, value in link.attrib.items()}
    extra = {pair.get("key", "$$$"): pair.get("value") for pair in link.findall("attribute")}
    if link.get("linkLengthInKm") is not None:  # the first version has them among the others
        extra |= {key: v for key, v in own.items() if key not in ENDS and key[0] != "#"}
    extra = {key: value for key, value in extra.items() if not key.startswith("$$$")}
    return extra | {key: own[key] for key in NUMBERS if key in own}


def _risks(
    groups: list[Element],
    nodes: dict[str, str],
    layer: Element,
    other_links: set[str | None],
    warnings: list[str],
) -> list[dict[str, Any]]:
    """Convert the shared risk groups to risks, without their links in other layers."""
    risks, elsewhere = [], []
    for name, group in zip(_names(groups, "srg-").values(), groups, strict=True):
        if group.get("isDynamic") == "true":
            warnings.append(f"{quoted(name)} is computed by Net2Plan, so its members are not read.")
        links = group.get("links", "").split()
        links += [name_at(entry, "id") for entry in group.findall("linkEntry")]
        links += [
            name_at(entry, "linkId")
            for entry in group.findall("link")
            if entry.get("layerId", layer.get("id")) == layer.get("id")
        ]
        own = group.get("nodes", "").split()
        own += [name_at(e, "id") for e in (*group.findall("nodeEntry"), *group.findall("node"))]
        if not other_links.isdisjoint(links):
            elsewhere.append(name)
        risks.append(
            {
                "id": name,
                "links": [link for link in links if link not in other_links],
                "nodes": [nodes.get(node, node) for node in own],
                "availability": _availability(group),
            }
        )
    if elsewhere:
        warnings.append(
            f"the SRGs {listing(elsewhere, 3)} list links of another layer. They are not carried "
            f"over to the links of {quoted(_name(layer))} that ride on those."
        )
    return risks


def _availability(group: Element) -> float | None:
    """Return the share of the time that a group is up, from its mean times to fail and
    to repair.
    """
    try:
        up = float(group.get("meanTimeToFailInHours") or group.get("mttf", ""))
        down = float(group.get("meanTimeToRepairInHours") or group.get("mttr", ""))
    except ValueError:
        return None
    return 1 / (1 + down / up) if up > 0 and 0 <= down < float("inf") else None
