"""The nodes of the gadget `Transitions`: their colours, and the parts that they form."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from divpath.gadgets.building import LANES, NetworkBuilder, lanes
from divpath.gadgets.declared import PartClaim
from divpath.gadgets.part import Part
from divpath.gadgets.passage import other_exits, side_by_side

SPLITS = (("12", "34"), ("13", "24"), ("14", "23"))  # Table 1: four colours over two lanes
STEM = ("1", "4")  # for each lane, the colour that the first two splits agree on
OUTSIDE = ("o1", "o2")  # the ports by which the paths come to s, or go on from t


class Junction(NamedTuple):
    """A node of the source graph, its neighbours, and its transitions as pairs of neighbours."""

    node: str
    around: Sequence[str]
    turns: Sequence[set[str]]

    @property
    def kind(self) -> str:
        if self.node in ("s", "t"):
            return "start" if self.node == "s" else "end"
        return "switch" if len(self.around) == 3 else "crossing"

    def forbids(self, one: str, other: str) -> bool:
        """Return whether the lanes to two neighbours must share a colour.

        At s all lanes must, and at t none.
        """
        return self.node != "t" and one != other and {one, other} not in self.turns

    def colors(self, coloring: str, other: str, lane: int) -> list[str]:
        """Return the colours of a lane towards ``other``.

        They all have their centre at this node.
        """
        in_table = self.kind in ("start", "crossing")
        if coloring == "repaired" or (coloring == "second" and in_table):
            groups = [{end} for end in self.around] if self.node == "s" else self.turns
            splits = [SPLITS[position] for position, group in enumerate(groups) if other in group]
            split = splits[0] if len(splits) == 1 else STEM
            return [f"{self.node}:{color}" for color in split[lane]]
        rivals = (
            end for rival in self.around if self.forbids(other, rival) for end in lanes(rival)
        )
        return [f"{self.node}:{'|'.join(sorted([lanes(other)[lane], end]))}" for end in rivals]

    def neighbours_in_order(self) -> list[str]:
        """Return the neighbours, in an order that is the same for all junctions of one kind."""
        if not self.turns:
            return list(self.around)
        first, second = self.turns
        return [*sorted(first - second), *sorted(second - first), *(first & second)]


MODELS = {
    "start": Junction("s", "efh", []),
    "switch": Junction("v", "efh", [{"e", "h"}, {"f", "h"}]),
    "crossing": Junction("v", "efgh", [{"e", "f"}, {"g", "h"}]),
    "end": Junction("t", "efh", []),
}
STATEMENTS = {
    "start": "Two paths can leave s by the two lanes of any link, and in no other way.",
    "switch": "At a node with three links, the pair can go on just by an allowed transition.",
    "crossing": "At a node with four links, the pair can go on just by an allowed transition.",
    "end": "The pair can reach t by the two lanes of any link.",
}


def colors_outside(coloring: str, node: str, port: int) -> list[str]:
    """Return the shared colours of the two links that k > 2 adds at s and at t."""
    return ["s:1"] if (coloring, node, port) == ("repaired", "s", 0) else []


def junction_claim(
    kind: str, coloring: str, k: int, copies: Sequence[Mapping[str, str]]
) -> PartClaim:
    """State properties 1 to 3 of the paper's proof as claims about passages."""
    model = MODELS[kind]
    part = _part(kind, coloring, k > 2)
    # For each pair of ports by which the paths may come, the pairs by which they may leave.
    onward: dict[Sequence[str], list[Sequence[str]]] = {OUTSIDE: list(map(lanes, model.around))}
    if model.turns:
        onward = {
            lanes(one): [lanes(other) for other in model.around if {one, other} in model.turns]
            for one in model.around
        }
    allowed = [side_by_side(entry, out) for entry, exits in onward.items() for out in exits]
    forbidden = []
    if kind != "end":
        for entry, exits in onward.items():
            forbidden += other_exits(part.ports, entry, exits)
    return PartClaim(kind, STATEMENTS[kind], part, copies, allowed=allowed, forbidden=forbidden)


@cache
def _part(kind: str, coloring: str, has_outside: bool) -> Part:
    model = MODELS[kind]
    builder = NetworkBuilder()
    ports = []
    for other, lane in product(model.around, LANES):
        ports.append(lanes(other)[lane])
        builder.colored_link(model.node, ports[-1], model.colors(coloring, other, lane))
    if not model.turns:
        for position, port in enumerate(OUTSIDE):
            colors = colors_outside(coloring, model.node, position) if has_outside else []
            builder.colored_link(model.node, port, colors)
        ports += OUTSIDE
    builder.place_around(model.node, _in_a_circle(kind, ports))
    return Part(builder.build(kind, directed=False, source=None, target=None), ports)


def _in_a_circle(kind: str, ports: list[str]) -> list[str]:
    """Return the order in which to draw the ports, so that a crossing's transitions go straight."""
    if kind != "crossing":
        return ports
    return [*lanes("e"), *lanes("g"), *lanes("f")[::-1], *lanes("h")[::-1]]
