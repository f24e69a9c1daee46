"""SNDlib networks, in the native format and in XML. Demands and modules are not read.

The native format's coordinates count as degrees if they are in range and not all whole.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from divpath.core.errors import InputError, quoted
from divpath.core.geometry import look_like_degrees
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building.interchange import AttributedGraph, Columns
from divpath.io.building.values import number
from divpath.io.files import File
from divpath.io.markup import line_of, name_at
from divpath.io.options import Options

WORD = r"([^\s()]+)"
NODE = re.compile(rf"{WORD}(?:\s*\(\s*{WORD}\s+{WORD}\s*\))?")
LINK = re.compile(rf"{WORD}\s*\(\s*{WORD}\s+{WORD}\s*\)([^()]*)(?:\([^()]*\))?")
# None of these is a length, so each is used only where it is asked for by name.
COSTS = ("pre_installed_capacity", "pre_installed_capacity_cost", "routing_cost", "setup_cost")


def read(file: File, options: Options) -> Network:
    nodes = list(_section(file, "NODES", NODE, "name ( x y )"))
    links = list(_section(file, "LINKS", LINK, "name ( source target ) costs ( modules )"))
    points = [
        (number(row[2], f"line {line}: x"), number(row[3], f"line {line}: y"))
        for line, row in nodes
        if row[2]
    ]
    return AttributedGraph(
        nodes=[row[1] for _, row in nodes],
        sources=[row[2] for _, row in links],
        targets=[row[3] for _, row in links],
        node_data=Columns([{"x": row[2], "y": row[3]} for _, row in nodes]),
        link_data=Columns(
            [dict(zip(COSTS, row[4].split(), strict=False), id=row[1]) for _, row in links]
        ),
        graph={"geographic": look_like_degrees(points)},
        origin=Origin(format="SNDlib"),
        node_lines=[line for line, _ in nodes],
        link_lines=[line for line, _ in links],
    ).network(options)


def _section(
    file: File, name: str, form: re.Pattern[str], shape: str
) -> Iterator[tuple[int, re.Match[str]]]:
    lines = ((line, text.partition("#")[0].strip()) for line, text in file.lines())
    if not any(re.fullmatch(rf"{name}\s*\(", text) for _, text in lines):
        raise InputError(f'the section "{name} (" is missing.')
    for line, text in lines:
        if text == ")":
            return
        row = form.fullmatch(text)
        if row is None:
            raise InputError(f'line {line}: expected "{shape}", not {quoted(text)}.')
        yield line, row
    raise InputError(f"the file ends before the section {name} is closed.")


def from_xml(root: Element) -> AttributedGraph:
    nodes = root.findall("networkStructure/nodes/node")
    links = root.findall("networkStructure/links/link")
    geographic = root.find("networkStructure/nodes[@coordinatesType='geographical']") is not None
    costs = {"routing_cost": "routingCost", "setup_cost": "setupCost"}
    return AttributedGraph(
        nodes=[name_at(node, "id") for node in nodes],
        sources=[name_at(link, "source") for link in links],
        targets=[name_at(link, "target") for link in links],
        node_data=Columns([{k: node.findtext(f"coordinates/{k}") for k in "xy"} for node in nodes]),
        link_data=Columns(
            [{k: e.findtext(tag) for k, tag in costs.items()} | {"id": e.get("id")} for e in links]
        ),
        graph={"geographic": geographic},
        origin=Origin(format="SNDlib"),
        node_lines=[line_of(node) for node in nodes],
        link_lines=[line_of(link) for link in links],
    )
