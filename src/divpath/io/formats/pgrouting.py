"""pgRouting's edge tables: a row has a cost each way, and a negative cost closes that way.

Without ``directed``, a table whose directions all agree is undirected. With ``directed=False`` a
row is one link, of its lower cost. x1, y1, x2 and y2 place the nodes.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from divpath.core.arrays import Ints, ints, where
from divpath.core.darts import reverse
from divpath.core.headings import plain
from divpath.io.building.additions import REVERSED
from divpath.io.building.interchange import AttributedGraph, Columns
from divpath.io.building.names import find
from divpath.io.building.values import floats, on_lines
from divpath.io.options import Options
from divpath.io.tabular.table import Table

BACK = "reversecost rcost revcost costreverse"
POINTS = (("x1", "y1"), ("x2", "y2"))


def fits(table: Table) -> bool:
    return bool(find(table, "cost") and find(table, BACK))


def directions(graph: AttributedGraph, table: Table, options: Options) -> AttributedGraph:
    """Return the open directions as links.

    If the two agree in every row, a row is one undirected link.
    """
    assert graph.ends is not None
    cost = find(table, "cost")
    place = on_lines(table.lines)
    twins = {cost: find(table, BACK)}
    twins |= {h: find(table, "reverse" + plain(h)) for h in table if h != cost}
    twins = {heading: back for heading, back in twins.items() if back is not None}
    ids = graph.link_ids(table.names(graph.origin.ids, required=False) if graph.origin.ids else ())
    there, back = (
        floats(table.numbers(h), "the cost of link", ids, place) for h in (cost, twins[cost])
    )
    directed = options.directed
    if directed is None:
        directed = any(_values(table, one) != _values(table, two) for one, two in twins.items())
    is_open = np.column_stack([~(there < 0), back >= 0])
    if not directed:  # the cheaper direction stands for the row
        is_open[:, 1] &= ~is_open[:, 0] | (back < there)
        is_open[:, 0] &= ~is_open[:, 1]
    darts = where(is_open.reshape(-1))
    rows, sides = (part.tolist() for part in np.divmod(darts, 2))

    def picked(forward: Sequence[Any], backward: Sequence[Any]) -> list[Any]:
        return [(forward, backward)[side][row] for row, side in zip(rows, sides, strict=True)]

    points = [[find(table, name) for name in pair] for pair in POINTS]
    placed = all(points[0] + points[1])
    left = table.without(*twins.values(), *(points[0] + points[1] if placed else ()))
    data = {heading: picked(table[heading], table[twins.get(heading, heading)]) for heading in left}
    second = [
        name + REVERSED if both else name
        for name, both in zip(ids, is_open[:, 0].tolist(), strict=True)
    ]
    data[graph.origin.ids or "id"] = picked(ids, second)
    return replace(
        graph,
        ends=ints(graph.ends[np.column_stack([darts, reverse(darts)])]).reshape(-1),
        node_data=_places(table, points, graph.ends, len(graph.nodes)) if placed else {},
        link_data=data,
        link_lines=picked(table.lines, table.lines),
        graph={"directed": directed},
        origin=replace(graph.origin, format="pgRouting"),
    )


def _values(table: Table, heading: str) -> list[Any]:
    """Return a column in a form for comparing: 1 equals 1.0, and all negative costs are equal."""
    cells = table.numbers(heading)
    with suppress(TypeError, ValueError):
        figures = [None if cell is None else float(cell) for cell in cells]
        return [figure if figure is None or figure >= 0 else -1 for figure in figures]
    return cells


def _places(table: Table, points: list[list[str]], ends: Ints, nodes: int) -> Columns:
    places: list[dict[str, Any]] = [{} for _ in range(nodes)]
    for side, headings in enumerate(points):
        xs, ys = (table.numbers(heading, small=True) for heading in headings)
        for node, x, y in zip(ends[side::2].tolist(), xs, ys, strict=True):
            places[node] = {"x": x, "y": y}
    return Columns(places)
