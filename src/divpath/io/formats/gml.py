"""GML, with the habits of the Internet Topology Zoo that NetworkX's parser refuses.

Labels and keys may repeat, and parallel links need no ``multigraph 1``. A link's course is the
list of ``point`` blocks under its ``points``, or under the ``Line`` of its ``graphics``.
"""

import math
import re
from collections.abc import Callable
from html import unescape
from typing import Any
from unicodedata import normalize

from divpath.core import limits
from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building.interchange import AttributedGraph, Columns, distinct_ids, own_keys
from divpath.io.building.names import find
from divpath.io.building.values import identifier, number
from divpath.io.files import STRIDE, File
from divpath.io.geo.parts import Point
from divpath.io.options import Options

TOKEN = re.compile(r'\n|#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
ENTITY = re.compile(r"&#?\w{1,30};")
LIST_MARK = "_networkx_list_start"


class Block(dict[str, Any]):
    """The keys and values between a pair of brackets. A key that repeats gets a list of values."""

    line = 1

    def add(self, key: str, value: Any) -> None:
        if value == LIST_MARK:
            self[key] = []
        elif key not in self:
            self[key] = value
        elif isinstance(self[key], list):
            self[key].append(value)
        else:
            self[key] = [self[key], value]

    def blocks(self, key: str) -> list["Block"]:
        found = self.get(key, [])
        found = found if isinstance(found, list) else [found]
        if not all(isinstance(block, Block) for block in found):
            raise InputError(f'line {self.line}: each "{key}" here must be followed by brackets.')
        return found

    def name(self, key: str) -> str:
        return identifier(self.get(key), f'line {self.line}: "{key}"')


def read(file: File, options: Options) -> Network:
    """Read the one graph in a GML file."""
    with file.progress() as advance:
        graphs = _parse(normalize("NFC", file.text), advance).blocks("graph")
    if len(graphs) != 1:
        raise InputError(f'a GML file must hold one "graph [ ... ]", not {len(graphs)}.')
    graph = graphs[0]
    nodes, links = graph.blocks("node"), graph.blocks("edge")
    for node in nodes:
        for drawing in node.blocks("graphics"):
            node.update({key: drawing[key] for key in "xy" if key in drawing and key not in node})
        node.pop("graphics", None)
    ids = [node.name("id") for node in nodes]
    _add_courses(links, dict(zip(ids, nodes, strict=True)))
    switches = {key: graph.get(key, "0") for key in ("directed", "geographic")}
    for key, value in switches.items():
        if value not in ("0", "1"):
            raise InputError(f'"{key}" must be 0 or 1, not {quoted(value)}.')
    stated = {key: value for key, value in graph.items() if isinstance(value, str)}
    return AttributedGraph(
        nodes=ids,
        sources=[link.name("source") for link in links],
        targets=[link.name("target") for link in links],
        node_data=Columns(nodes),
        link_data=distinct_ids(links, [link.get("key") for link in links]),
        graph=own_keys({"name": stated.get("label")} | stated, ids)
        | {key: value == "1" for key, value in switches.items()},
        origin=Origin(format="GML"),
        node_lines=[node.line for node in nodes],
        link_lines=[link.line for link in links],
    ).network(options)


def _add_courses(links: list[Block], nodes: dict[str, Block]) -> None:
    """Turn each link's points into its "course", which runs from its source to its target."""
    in_degrees = any(find(node, "longitude") for node in nodes.values())
    for link in links:
        if isinstance(link.get(key := find(link, "points")), Block):
            line = link.pop(key)
        elif isinstance(link.get("graphics"), Block) and not in_degrees:  # these are in pixels
            line = link["graphics"].get("Line")
        else:
            continue
        points = line.blocks(find(line, "point")) if isinstance(line, Block) else []
        if not points:
            continue
        course = []
        for point in points:
            place = _place(point)
            if place is None:
                raise InputError(f"line {point.line}: the point lacks a coordinate.")
            course.append(place)
        source, target = (
            _place(nodes.get(link.name(end), Block())) for end in ("source", "target")
        )
        link["course"] = _between(course, source, target) if source and target else course


def _place(block: Block) -> Point | None:
    for meanings in (("longitude", "latitude"), ("x", "y")):
        x, y = (block.get(find(block, meaning)) for meaning in meanings)
        if x not in (None, "") and y not in (None, ""):
            what = f"line {block.line}: a coordinate"
            return number(x, what), number(y, what)
    return None


def _between(points: list[Point], source: Point, target: Point) -> list[Point]:
    """Return the line from the source through the points to the target.

    Some files list only bends.
    """
    forward = math.dist(source, points[0]) + math.dist(points[-1], target)
    backward = math.dist(source, points[-1]) + math.dist(points[0], target)
    if backward < forward:
        points = points[::-1]
    return [source, *(point for point in points if point not in (source, target)), target]


def _parse(text: str, advance: Callable[[float], None]) -> Block:
    """Parse GML into nested blocks, and report the progress to ``advance``."""
    stack = [Block()]
    key = None
    line = 1
    for match in TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
            if line % STRIDE == 0:
                advance(match.end() / len(text))
        elif token[0] == "#":
            continue
        elif key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None:
            if not (token[0].isalpha() or token[0] == "_"):
                raise InputError(f"line {line}: expected a key, not {quoted(token)}.")
            key = token
        elif token in ("]", '"'):
            raise InputError(f"line {line}: {quoted(key)} has no value, or a quote is not closed.")
        elif token == "[":
            block = Block()
            block.line = line
            stack[-1].add(key, block)
            stack.append(block)
            limits.require_within(limits.NESTING, len(stack) - 1, "levels of brackets")
            key = None
        else:
            if token[0] == '"':
                line += token.count("\n")
                token = ENTITY.sub(lambda entity: unescape(entity[0]), token[1:-1])
            stack[-1].add(key, token)
            key = None
    if key is not None or len(stack) > 1:
        raise InputError(f"line {stack[-1].line}: the file ends before this bracket is closed.")
    return stack[0]
