"""Draw the figures of degree-six.md and degree-five.md: ``python -m manual.gadget_figures``."""

from itertools import pairwise
from pathlib import Path

from divpath import Network
from divpath.gadgets import Sat, SatFive, sat_cell, sat_parts
from divpath.gadgets.building import NetworkBuilder, lanes
from divpath.gadgets.sat_variable import NEIGHBOURS
from divpath.plots.figure import new_figure
from divpath.plots.passages import draw_passages

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def links_along(net, *stretches):
    """The links of one path, from the nodes of its stretches."""
    link = {(tail, head): link for link, tail, head in net.arcs}
    return [link[step] for nodes in stretches for step in pairwise(nodes)]


def draw(name, size, pictures):
    """Save one figure. Each picture has a network, its named nodes, a title and its paths."""
    with new_figure(IMAGES / f"{name}.png", size) as figure:
        grid = figure.subplots(1, len(pictures), squeeze=False)
        for axes, (net, named, title, paths) in zip(grid.flat, pictures, strict=True):
            links = [links_along(net, *stretches) for stretches in paths]
            labels = named if isinstance(named, dict) else {node: node for node in named}
            draw_passages(net, labels, [("", links)], title, ax=axes)


def switch_and_occurrence():
    def pair(one, other):
        return [[[one, "x", other]], [[f"{one}'", "x", f"{other}'"]]]

    switch, occurrence = sat_parts.switch(), sat_parts.occurrence()
    pictures = [
        (switch.net, switch.ports, "switch: h to e", pair("h", "e")),
        (switch.net, switch.ports, "switch: h to f", pair("h", "f")),
        (occurrence.net, occurrence.ports, "occurrence: the pair", pair("e", "f")),
        (occurrence.net, occurrence.ports, "occurrence: a lone path", [[["p", "x", "q"]]]),
    ]
    draw("degree-six-parts", (9, 2.7), pictures)


def variable():
    model, pictures = sat_parts.MODEL, []
    for value, free in ((True, "ac"), (False, "b")):
        paths = [[[model.entries[lane], *model.route(value, lane)]] for lane in (0, 1)]
        for role in free:
            left, right = model.single_ends(role)
            paths[1].append([left, model.node(role), right])
        named = {model.node(role): role for role in NEIGHBOURS}
        pictures.append((sat_parts.variable().net, named, str(value).lower(), paths))
    draw("degree-six-variable", (10, 3.9), pictures)


def whole_network(name, gadget, named, size):
    paths = [[path] for path in gadget.forward(frozenset({2}))]
    title = "(x1 or x2) and (not x1), with x1 false and x2 true"
    without_risks = Network.from_dict(gadget.network().to_dict() | {"risks": []})
    draw(name, size, [(without_risks, named, title, paths)])


def cell():
    before, after = ({rail: lanes(f"{rail}{end}") for rail in "ab"} for end in ("in", "out"))
    model, builder = sat_cell.Cell("1", before, after, {}), NetworkBuilder()
    model.add_to(builder, left=0)
    for middles, x in ((before, -2), (after, 14)):
        for middle, y in zip([*middles["a"], *middles["b"]], (2.6, 1.4, -1.4, -2.6), strict=True):
            builder.place(middle, x, y)
    net, pictures = builder.build("cell", False, source=None, target=None), []
    for value, free in ((True, "x"), (False, "y")):
        pair, lone = sat_cell.RAILS[value]
        ends = [(pair, 0), (pair, 1), (lone, 0)]
        paths = [
            [[before[rail][lane], *route, after[rail][lane]]]
            for (rail, lane), route in zip(ends, model.routes(value), strict=True)
        ]
        gates = f"{free}1", f"{free}2"
        paths[2].append(
            [model.side_end(gates[0]), *model.through(*gates, 0), model.side_end(gates[1])]
        )
        named = {model.node(role): role for role in sat_cell.PLACES}
        pictures.append((net, named, str(value).lower(), paths))
    draw("degree-five-cell", (11, 5.4), pictures)


if __name__ == "__main__":
    switch_and_occurrence()
    variable()
    cell()
    formula = ((1, 2), (-1,))
    names = ["s", "t", "z", "k0", "k1", "k2", "a1", "b1", "c1", "a2", "b2", "c2"]
    whole_network("degree-six-network", Sat(formula), names, (9, 5.4))
    names = ["s", "t", "sa", "sb", "z", "r", "k0", "l0", "k1", "l1"]
    whole_network("degree-five-network", SatFive(formula), names, (10, 5.8))
