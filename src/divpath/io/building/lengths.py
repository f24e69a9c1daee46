"""The lengths of a network's links: as given, as drawn, or in hops."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from divpath.core.arrays import Floats, Ints, where
from divpath.core.errors import InputError, counted, listing, quoted
from divpath.core.geometry import distances
from divpath.core.network import Network
from divpath.io.building.values import identifier

BUILT_IN_LENGTHS = ("hops", "coordinates")
UNMEASURED = ""  # the ``length_name`` of a network that `with_lengths` has yet to see


def drawn_lengths(net: Network) -> Floats:
    """Return each link's length along its course, or else between its ends.

    It is NaN if it has no place.
    """
    if net.xy is None:
        lengths = np.full(len(net.links), np.nan)
    else:
        tails = net.xy.take(net.tails, axis=0)
        heads = net.xy.take(net.heads, axis=0)
        lengths = distances(tails, heads, net.geographic)
    for link, line in net.courses.items():
        lengths[link] = distances(line[:-1], line[1:], net.geographic).sum()
    return lengths


def unplaced(net: Network) -> Ints:
    """Return the nodes that have links but no coordinates."""
    linked = np.bincount(net.ends, minlength=len(net.nodes)) > 0
    return where(linked if net.xy is None else linked & np.isnan(net.xy[:, 0]))


def lacking_coordinates(net: Network, nodes: Sequence[int]) -> str:
    """Return a clause that names these nodes, by label too where they have one."""
    shown = [(net.nodes[node], net.label(node)) for node in nodes[:3]]
    names = [name if name == label else f"{name}: {label}" for name, label in shown]
    return (
        f"there are no coordinates for {counted(len(nodes), 'node')} of {len(net.nodes):,} "
        f"({listing([*names, *nodes[3:]], 3)})"
    )


def with_lengths(net: Network, length: str | None = None) -> Network:
    """Return ``net`` with its lengths decided.

    They are those that ``length`` asks for. By default they are the file's own, or else the
    distances on the map, or else one hop for each link.
    """
    if length not in BUILT_IN_LENGTHS and net.length_name != UNMEASURED:
        return net
    if length is not None and length not in BUILT_IN_LENGTHS:
        absent = f'the links have no {quoted(length)} to use as length. Try "hops".'
        raise InputError(net.origin.length_gaps or absent)
    notes = net.warnings
    if length == "coordinates" or (length is None and (net.xy is not None or net.courses)):
        drawn = drawn_lengths(net)
        if not np.isnan(drawn).any():
            return replace(net, lengths=drawn, length_name="coordinates", length_unit=net._map_unit)
        cause = lacking_coordinates(net, unplaced(net).tolist())
        if length:
            raise InputError(f"the lengths cannot come from coordinates: {cause}.")
        notes += (f"{cause}, so every length is counted in hops.",)
    hops = np.ones(len(net.links))
    return replace(net, lengths=hops, length_name="hops", length_unit="", warnings=notes)


def with_stated_measure(net: Network, name: Any, unit: Any) -> Network:
    """Return ``net`` with the name and unit that its file states for its lengths.

    The names "hops" and "coordinates" are kept only if the lengths agree with them.
    """
    if net.length_name == UNMEASURED:
        return net
    if name in BUILT_IN_LENGTHS:
        expected = 1.0 if name == "hops" else drawn_lengths(net)
        name = name if np.allclose(net.lengths, expected, rtol=1e-9, atol=0) else None
    return replace(
        net,
        length_name=identifier(name, '"length_name"') if name else net.length_name,
        length_unit=identifier(unit, '"length_unit"') if unit else net.length_unit,
    )
