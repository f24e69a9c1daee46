"""The faces of a plane network."""

from typing import NamedTuple

import numpy as np

from divpath.core.arrays import Ints, Sets
from divpath.core.network import Network
from divpath.core.rotation import rotation_of
from divpath.runtime.compiled import kernel

SEARCHED_NODES = 5_000  # NetworkX's planarity test takes about a second here


class Plane(NamedTuple):
    """An embedding without crossings, and its faces."""

    rotation: Sets  # per node, its darts clockwise
    following: Ints  # per dart, the next one clockwise at its node
    left: Ints  # per dart, the face on its left; -1 for a self-loop
    faces: int


def drawn_plane(net: Network) -> Plane | None:
    """Return the embedding that the network's drawing gives, or None if links cross in it."""
    rotation = rotation_of(net)
    return None if rotation is None else plane_of(net.ends, rotation)


def some_plane(net: Network) -> Plane | None:
    """Return the drawn embedding or, failing that, one that a planarity test finds quickly."""
    plane = net.derived(drawn_plane)
    if plane is None and len(net.nodes) <= SEARCHED_NODES:
        rotation = planar_rotation(net)
        plane = None if rotation is None else plane_of(net.ends, rotation)
    return plane


def planar_rotation(net: Network) -> Sets | None:
    """Return a rotation system without crossings, whatever the drawing.

    Return None if there can be none.
    """
    bundles: dict[tuple[int, int], list[int]] = {}
    darts = net.incident.dart
    ends = zip(net.ends[darts].tolist(), net.incident.to.tolist(), strict=True)
    for dart, pair in zip(darts.tolist(), ends, strict=True):
        bundles.setdefault(pair, []).append(dart)
    if len(bundles) > 6 * len(net.nodes):  # more links than Euler's formula allows
        return None

    import networkx as nx

    graph = nx.empty_graph(len(net.nodes))
    graph.add_edges_from(bundles)
    planar, embedding = nx.check_planarity(graph)
    if not planar:
        return None
    # Parallel links take opposite orders at their two ends.
    return Sets.of(
        [
            dart
            for other in embedding.neighbors_cw_order(node)
            for dart in sorted(bundles[node, other], reverse=node > other)
        ]
        for node in graph
    )


def plane_of(ends: Ints, rotation: Sets) -> Plane | None:
    """Return the embedding with this rotation system, or None if it is not planar."""
    following, left, faces, genus = _trace_faces(rotation, ends)
    return Plane(rotation, following, left, faces) if genus == 0 else None


@kernel
def _trace_faces(rotation: Sets, ends: Ints) -> tuple[Ints, Ints, int, int]:
    """Trace the faces, and return ``following``, ``left``, their number and the genus.

    By Euler's formula, nodes - links + faces = 2 - 2 * genus in each connected component.
    """
    start, darts = rotation.start, rotation.members
    following = np.full(len(ends), -1, np.int32)
    for node in range(len(start) - 1):
        for at in range(start[node], start[node + 1]):
            following[darts[at]] = darts[at + 1 if at + 1 < start[node + 1] else start[node]]

    left, faces = np.full(len(ends), -1, np.int32), 0
    for first in darts:
        dart = first
        while left[dart] < 0:
            left[dart], dart = faces, following[dart ^ 1]
        if left[first] == faces:  # the face is a new one
            faces += 1

    twice_genus = len(darts) // 2 - faces
    seen, stack = np.zeros(len(start) - 1, np.bool_), np.empty(len(start), np.int32)
    for root in range(len(seen)):
        if seen[root] or start[root] == start[root + 1]:
            continue
        seen[root], stack[0], size = True, root, 1
        twice_genus += 2
        while size:
            size -= 1
            twice_genus -= 1
            node = stack[size]
            for at in range(start[node], start[node + 1]):
                other = ends[darts[at] ^ 1]
                if not seen[other]:
                    seen[other], stack[size] = True, other
                    size += 1
    return following, left, faces, twice_genus // 2
