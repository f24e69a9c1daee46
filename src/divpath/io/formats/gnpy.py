"""GNPy's topology JSON. A line of fibres and amplifiers between two ROADMs is one one-way link.

It has its first fibre's uid and its fibres' total km. ROADMs are labelled by their cities.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from divpath.core.errors import InputError, quoted, require_choice
from divpath.core.origin import Origin
from divpath.io.building.document import objects
from divpath.io.building.interchange import AttributedGraph, Columns
from divpath.io.building.values import identifier, number, unknown

WRAPPERS = ("gnpy-api:api", "gnpy-network-topology:topology", "gnpy-api:topology", "topology")
TYPES = ("Roadm", "Transceiver", "Fiber", "RamanFiber", "Fused", "Edfa", "Multiband_amplifier")
KM = {"km": 1.0, "m": 1e-3}
Element = Mapping[str, Any]


def topology_in(form: Any) -> Element | None:
    """Return the object that lists the elements and connections, if there is one."""
    if not isinstance(form, dict):
        return None
    if "elements" in form and "connections" in form:
        return form
    return next(filter(None, (topology_in(form.get(key)) for key in WRAPPERS)), None)


def attributed(form: Element) -> AttributedGraph:
    """Turn GNPy's elements into sites, and each chain of elements between two into a link."""
    elements: dict[str, Element] = {}
    for at, element in enumerate(objects(form, "elements")):
        uid = identifier(element.get("uid"), f'elements[{at}]: "uid"')
        if uid in elements:
            raise InputError(f"two elements have the uid {quoted(uid)}. Give each its own.")
        require_choice(f"the type of {quoted(uid)}", element.get("type"), TYPES)
        elements[uid] = element
    onward, backward = _connections(form, elements)
    roadms = {uid for uid, element in elements.items() if element.get("type") == "Roadm"}
    # A transceiver at a ROADM is part of that site. Its patch cord would be a bottleneck of one.
    site_of = {}
    for uid, element in elements.items():
        neighbours = {*onward[uid], *backward[uid]}
        if element.get("type") == "Transceiver":
            site_of[uid] = min(neighbours) if len(neighbours) == 1 and neighbours <= roadms else uid
        elif uid in roadms or len(onward[uid]) != 1 or len(backward[uid]) != 1:
            site_of[uid] = uid
    sites = [uid for uid, site in site_of.items() if site == uid]
    labels = {site: uid for uid, site in site_of.items() if site != uid}
    points = {uid: _point(element) for uid, element in elements.items()}
    placed = len({points[uid] for uid in sites}) > 1
    geographic = placed and all(abs(p[0]) <= 360 and abs(p[1]) <= 90 for p in points.values() if p)

    lines = []
    for site in sites:
        for step in onward[site]:
            line = [site, step]
            while line[-1] not in site_of:
                line.append(onward[line[-1]][0])
            if site_of[line[-1]] == line[-1]:
                lines.append(line)
    return AttributedGraph(
        nodes=sites,
        sources=[line[0] for line in lines],
        targets=[line[-1] for line in lines],
        node_data=Columns(
            [
                {
                    "pos": points[uid] if placed else None,
                    "label": _location(elements[uid]).get("city") or labels.get(uid),
                }
                for uid in sites
            ]
        ),
        link_data=Columns([_link(line, elements, points if placed else {}) for line in lines]),
        graph={"name": form.get("network_name"), "directed": True, "geographic": geographic},
        origin=Origin(format="GNPy"),
    )


def _connections(
    form: Element, elements: Mapping[str, Element]
) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Return, for each element, the elements after it, and the elements before it."""
    onward: dict[str, list[str]] = defaultdict(list)
    backward: dict[str, list[str]] = defaultdict(list)
    for at, connection in enumerate(objects(form, "connections")):
        source, target = (
            identifier(connection.get(key), f'connections[{at}]: "{key}"')
            for key in ("from_node", "to_node")
        )
        uid = next(iter({source, target} - elements.keys()), None)
        if uid is not None:
            raise unknown(f"connections[{at}]", "element", uid, elements)
        if target not in onward[source]:
            onward[source].append(target)
            backward[target].append(source)
    return onward, backward


def _part(holder: Element, key: str) -> Element:
    part = holder.get(key)
    return part if isinstance(part, dict) else {}


def _location(element: Element) -> Element:
    return _part(_part(element, "metadata"), "location")


def _point(element: Element) -> tuple[float, float] | None:
    x, y = (_location(element).get(key) for key in ("longitude", "latitude"))
    if x is None or y is None:
        return None
    what = "a coordinate of"
    uid = str(element["uid"])
    return number(x, what, uid), number(y, what, uid)


def _is_fibre(element: Element) -> bool:
    return str(element.get("type")).endswith("Fiber")


def _km(uid: str, fibre: Element) -> float:
    values = _part(fibre, "params")
    unit = str(values.get("length_units", "km"))
    if unit not in KM:
        raise InputError(f'the length of {quoted(uid)} is in {quoted(unit)}, not "km" or "m".')
    return number(values.get("length"), "the length of", uid) * KM[unit]


def _link(
    line: list[str], elements: Mapping[str, Element], points: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the id, length and course of a line. Its amplifiers give the course."""
    fibres = [uid for uid in line[1:] if _is_fibre(elements[uid])]
    stops = [points.get(uid) for uid in line if uid not in fibres]
    bends = [point for point in dict.fromkeys(stops[1:-1]) if point not in (stops[0], stops[-1])]
    drawn = bends and None not in stops and (0, 0) not in bends  # GNPy's default is 0, 0
    return {
        "id": fibres[0] if fibres and fibres[0] != line[-1] else None,
        "km": sum(_km(uid, elements[uid]) for uid in fibres),
        "course": [stops[0], *bends, stops[-1]] if drawn else None,
    }
