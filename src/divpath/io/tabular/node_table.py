"""A table of nodes, which gives them coordinates, labels, numbers and risks."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from divpath.core.arrays import Floats, Sets
from divpath.core.errors import InputError, counted, listing, quoted
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.io.building.additions import Additions
from divpath.io.building.interchange import AttributedGraph
from divpath.io.building.lengths import UNMEASURED
from divpath.io.building.names import find
from divpath.io.files import File
from divpath.io.geo.crs import moved, system_of
from divpath.io.geo.sources import has_layers, table_of_shapes
from divpath.io.options import Options
from divpath.io.tabular import headers
from divpath.io.tabular.roles import NODES, table_in
from divpath.io.tabular.table import Table

if TYPE_CHECKING:
    from divpath.io.geo.features import Map


def map_of_nodes(file: File) -> "Map | None":
    """Return the map in a file of nodes. Return None if the file is a table."""
    from divpath.io.formats import geojson, layers

    if has_layers(file):
        return layers.opened(file, None, lines=False)
    if not file.is_zip and re.match(r'\s*\{\s*"', file.head):
        return geojson.opened(file.json(), None)
    return table_of_shapes(file)


def extend(net: Network, file: File, options: Options) -> Network:
    """Return ``net`` with what the file says of its nodes, and with any nodes that only the file
    has.
    """
    drawn = map_of_nodes(file)
    if drawn is not None:
        return with_nodes(net, drawn.points(options), file.path.name)
    table = table_in(file, NODES)
    sites = nodes_in(table, options)
    if sites.xy is None and not (sites.availability or sites.node_attributes):
        faults = [column.fault for column in sites.origin.faulty_columns[:1]]
        raise InputError(
            " See ".join(["the table holds no coordinates, nor other numbers.", *faults])
        )
    return with_nodes(net, sites, table.source)


def nodes_in(table: Table, options: Options) -> Network:
    """Return the table as a network with no links."""
    node = str(headers.of_nodes(list(table)))
    label = find(table.without(node), "label name nodename sitename city")
    data = dict(table.without(node, label))
    if label is not None:
        data["label"] = table.names(label, required=False)
    return AttributedGraph(
        nodes=table.names(node),
        node_data=data,
        node_lines=table.lines,
        decimal_marks=table.decimal_marks,
    ).network(Options(geographic=options.geographic, risk_columns=options.risk_columns))


def with_nodes(net: Network, sites: Network, source: str) -> Network:
    """Return ``net`` with what ``sites``, a network with no links, says of its nodes."""
    positions, added = _matched(net, sites)

    def merged(old: Floats | None, new: Floats) -> Floats:
        values = np.full((len(net.nodes) + len(added), *new.shape[1:]), np.nan)
        values[: len(net.nodes)] = np.nan if old is None else old
        values[positions] = np.where(np.isnan(new), values[positions], new)
        return values

    xy = net.xy
    geographic = net.geographic
    availability = dict(net.availability)
    if sites.xy is not None:
        if net.courses and (net.geographic or net.projection or net.xy is not None):
            sites = moved(sites, system_of(net))
        if sites.projection or sites.geographic:
            net = replace(net, **system_of(sites).fields())
        assert sites.xy is not None
        geographic = sites.geographic
        xy = merged(net.xy if geographic == net.geographic else None, sites.xy)
    elif xy is not None:
        xy = merged(xy, np.full((len(positions), 2), np.nan))
    gaps = np.full(len(positions), np.nan)
    if "nodes" in availability or "nodes" in sites.availability:
        chances = sites.availability.get("nodes", gaps)
        availability["nodes"] = merged(availability.get("nodes"), chances)
    attributes = {
        name: merged(net.node_attributes.get(name), sites.node_attributes.get(name, gaps))
        for name in {**net.node_attributes, **sites.node_attributes}
    }
    labels = [*(net.labels or [None] * len(net.nodes)), *[None] * len(added)]
    for node, label in zip(positions, sites.labels or (), strict=False):
        labels[node] = label or labels[node]
    unreached = f"no link reaches {counted(len(added), 'node')} of {source}: {listing(added, 3)}."
    ids = [*net.nodes, *added]
    places = {
        site: tuple(ids[positions[sites.nodes.position(row)]] for row in rows)
        for site, rows in sites.sites.items()
    }
    net = replace(
        net,
        sites={**net.sites, **places},
        nodes=Ids(ids) if added else net.nodes,
        xy=xy,
        geographic=geographic,
        availability=availability,
        node_attributes=attributes,
        labels=tuple(labels) if any(labels) else None,
        rotation=net.rotation and Sets.joined([net.rotation, Sets.empty(len(added))]),
        length_name=UNMEASURED if net.length_name == "coordinates" else net.length_name,
        origin=replace(
            net.origin,
            risks=tuple(dict.fromkeys([*net.origin.risks, *sites.origin.risks])),
            nodes_from=(*net.origin.nodes_from, source),
            unread_of_nodes=(*net.origin.unread_of_nodes, *sites.origin.unread_of_nodes),
            faulty_columns=(
                *net.origin.faulty_columns,
                *(column.within(source) for column in sites.origin.faulty_columns),
            ),
        ),
        warnings=(*net.warnings, *sites.warnings, *([unreached] if added else [])),
    )
    if not sites.risks:
        return net
    additions = Additions(net)
    for risk, rows in zip(sites.risks, sites.risk_nodes.lists(), strict=True):
        additions.add(risk, nodes=[net.nodes[positions[row]] for row in rows])
    return additions.network(source, merge=True)


def _matched(net: Network, table: Network) -> tuple[list[int], list[str]]:
    """Return the position of each row's node, and the ids of the rows that add a new node.

    A row matches a node by id, or else by label.
    """
    labelled: dict[str | None, list[int]] = {}
    for node, label in enumerate(net.labels or ()):
        labelled.setdefault(label, []).append(node)
    positions = []
    added: list[str] = []
    for row, name in enumerate(table.nodes):
        found = [n for n in map(net.nodes.position, (name, table.label(row))) if n >= 0][:1]
        found = found or labelled.get(name, [])
        if len(found) > 1:
            ids = listing([net.nodes[node] for node in found])
            raise InputError(f"several nodes are called {quoted(name)}. Use their ids: {ids}.")
        positions.append(found[0] if found else len(net.nodes) + len(added))
        if not found:
            added.append(name)
    if len(added) == len(positions):
        raise InputError(
            f"the table has none of the network's nodes. It has {listing(added, 3)}; "
            f"the network has {listing(net.nodes, 3)}."
        )
    return positions, added
