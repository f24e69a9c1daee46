"""A network as a table of links."""

import csv
import math
from collections.abc import Iterable
from io import StringIO
from itertools import chain
from typing import Any

import numpy as np

from divpath.core.arrays import Floats
from divpath.core.errors import counted, listing
from divpath.core.headings import plain, unit_named
from divpath.core.network import Network
from divpath.io.building.cells import text_cell, trimmed
from divpath.io.building.forms import can_be_column, named
from divpath.io.building.names import find
from divpath.io.building.risk_lists import risk_cell


def dumps(net: Network) -> tuple[str, list[str]]:
    """Return the link table as text, and a list of what it cannot hold."""
    columns: dict[str, Iterable[Any]] = {
        "id": map(text_cell, net.links),
        "source": map(text_cell, net.nodes.take(net.tails)),
        "target": map(text_cell, net.nodes.take(net.heads)),
    }
    kept = _kept(net)
    length = "km" if net.length_unit == "km" else "length"
    if length in kept and np.array_equal(net.attributes[length], net.lengths):
        kept.remove(length)
    if plain(length) in map(plain, kept) or find([length, *kept], "length") != length:
        length = "length"  # which no other heading outranks
    if net.length_name != "hops" or find(kept, "length"):
        columns[length] = net.lengths.tolist()
    if length == "length" and unit_named(net.length_unit) and not find(kept, "lengthunit"):
        columns["length_unit"] = [net.length_unit] * len(net.links)
    columns |= {text_cell(name): _figures(net.attributes[name]) for name in kept}
    if "links" in net.availability:
        columns["availability"] = _figures(net.availability["links"])
    if net.risks:
        rows = named(net.risk_sets.transposed(len(net.links)), net.risks)
        columns["risks"] = (text_cell(risk_cell(row)) for row in rows)
    text = StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    return text.getvalue(), _losses(net)


def _kept(net: Network) -> list[str]:
    """Return the attributes that can have a column, since they would be read back as they are."""
    # Of several names that differ only in their spelling, the first is kept.
    alone = {plain(name): name for name in reversed(list(net.attributes)) if can_be_column(name)}
    return [name for name in net.attributes if name in alone.values()]


def _figures(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _losses(net: Network) -> list[str]:
    omitted = [name for name in net.attributes if name not in _kept(net)]
    alone = len(net.nodes) - len(set(net.ends.tolist()))
    untidy = [
        name
        for name in chain(net.nodes, net.links)
        if name != trimmed(name) or not name.isprintable()
    ]
    losses = {
        "that the links are directed (read it with --directed, or directed=True)": net.directed,
        "coordinates": net.xy is not None,
        "the courses of links": net.courses,
        "node labels": net.labels,
        "the sites": net.sites,
        f"attributes called {listing(omitted)}": omitted,
        "the attributes of nodes": net.node_attributes,
        "the attributes of risks": net.risk_attributes,
        "the availabilities of nodes": "nodes" in net.availability,
        "the availabilities of risks": "risks" in net.availability,
        "the rotation": net.rotation is not None,
        "the default terminals": net.source or net.target,
        "the hazard records (their risks are kept)": net.hazards,
        "the nodes of risks (their links are listed instead)": len(net.risk_nodes.members),
        "risks that hit no link": not net.risk_sets.sizes.all(),
        f"{counted(alone, 'node')} without links": alone,
        f"the exact spelling of {listing(untidy, 3)}": untidy,
    }
    return [loss for loss, applies in losses.items() if applies]
