"""Read a path that a user gives by its nodes or by its links."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from divpath.core.arrays import Ints, ints
from divpath.core.darts import link_of, reverse
from divpath.core.errors import InputError, listing, quoted, suggestion
from divpath.core.items import listed
from divpath.core.network import Network


def given_paths(net: Network, paths: object, what: str) -> list[Ints]:
    """Return the darts of each of a user's paths. Errors call a path ``what``, with its number."""
    paths = listed(paths)
    if any(isinstance(path, str | int) for path in paths):
        raise InputError(f"expected a list of paths; each {what} is a list of nodes or link ids.")
    return [given_path(net, path, f"{what} {at}") for at, path in enumerate(paths, 1)]


def given_path(net: Network, path: object, what: str) -> Ints:
    """Return the darts of a path: a list of nodes or of link ids, or a result's path.

    A list that could be read as nodes or as links is refused if both readings are valid and differ.
    """
    if isinstance(path, Mapping) or hasattr(path, "links"):
        record = path if isinstance(path, Mapping) else vars(path)
        nodes, links = listed(record.get("nodes")), listed(record.get("links"))
        start = net.find_node(nodes[0]) if nodes else None
        return _by_links(net, links, what, start) if links else _by_nodes(net, nodes, what)
    names = listed(path)
    if not names:
        raise InputError(f"{what} is empty. Give its nodes, or the ids of its links.")
    readings, refusals = [], []
    for reading in (_by_nodes, _by_links):
        try:
            readings.append(reading(net, names, what))
        except InputError as refusal:
            refusals.append(refusal)
    if not readings:
        links = [name for name in names if str(name) in net.links and str(name) not in net.nodes]
        as_nodes, as_links = refusals
        raise as_links if links else as_nodes
    if not np.array_equal(readings[0], readings[-1]):
        raise InputError(
            f"{what} is a path both as nodes and as links. "
            'Put "nodes:" or "links:" before it; in Python, {"nodes": [...]} or {"links": [...]}.'
        )
    return readings[0]


def nodes_of(net: Network, path: Ints) -> Ints:
    """Return the nodes that a path visits, in order."""
    return ints(net.ends[np.append(path, reverse(path[-1:]))])


def turned(path: Ints) -> Ints:
    """Return the path reversed."""
    return ints(reverse(path[::-1]))


def darts_between(net: Network, here: int, there: int) -> Ints:
    """Return the darts that lead directly from one node to the other."""
    start, dart, to = net.outgoing
    leaving = slice(start[here], start[here + 1])
    return ints(dart[leaving][to[leaving] == there])


def _by_nodes(net: Network, names: list[object], what: str) -> Ints:
    try:
        nodes = [net.find_node(name) for name in names]
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    if len(nodes) < 2:
        raise InputError(f"{what} has no link: it needs two nodes or more.")
    darts = []
    for here, there in pairwise(nodes):
        joining = darts_between(net, here, there)
        between = f"from {quoted(net.label(here))} to {quoted(net.label(there))}"
        if not len(joining):
            raise InputError(f"{what}: no link leads {between}.")
        if len(joining) > 1:
            ids = listing(net.links.take(link_of(joining)))
            raise InputError(f"{what}: links {ids} each lead {between}. Give the path by link ids.")
        darts.append(joining[0])
    return _simple(net, ints(darts), what)


def _by_links(net: Network, names: list[object], what: str, start: int | None = None) -> Ints:
    links = net.links.positions(list(map(str, names))).tolist()
    for name, link in zip(names, links, strict=True):
        if link < 0:
            hint = suggestion(name, net.links)
            raise InputError(f"{what}: there is no link {quoted(name)}.{hint}")
    ends = net.ends.reshape(-1, 2)[links].tolist()
    if start is None:
        backwards = len(links) > 1 and ends[0][1] not in ends[1] and not net.directed
        start = ends[0][1] if backwards else ends[0][0]
    node = start
    darts = []
    for link, (tail, head) in zip(links, ends, strict=True):
        if node != tail and (node != head or net.directed):
            name = quoted(net.links[link])
            label = quoted(net.label(node))
            raise InputError(f"{what}: link {name} does not lead on from {label}.")
        darts.append(2 * link + (node != tail))
        node = head if node == tail else tail
    return _simple(net, ints(darts), what)


def _simple(net: Network, path: Ints, what: str) -> Ints:
    nodes, visits = np.unique(nodes_of(net, path), return_counts=True)
    if visits.max() > 1:
        raise InputError(f"{what} visits {quoted(net.label(nodes[visits.argmax()]))} twice.")
    return path
