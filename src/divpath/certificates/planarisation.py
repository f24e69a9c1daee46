"""The plane graph in which a certificate is drawn, checked by Euler's formula and no geometry.

It is the network, perhaps with a node at each crossing. Those cut the links into *segments*, which
are numbered link by link, each from its link's source. The crossings follow the network's nodes.
"""

from typing import Any, NamedTuple

import numpy as np

from divpath.certificates.claim import field, finite, positions, require
from divpath.core.arrays import Ints, Sets, ints
from divpath.core.errors import VerificationError
from divpath.core.network import Network
from divpath.core.rotation import rotation_of
from divpath.runtime.compiled import kernel


class Faces(NamedTuple):
    """The faces that a rotation traces."""

    clockwise: Ints  # per dart, the next at its node
    left: Ints  # per dart, the least dart of the face on its left; -1 for a self-loop
    plane: bool


class PlaneGraph:
    """The plane graph given by a certificate's ``rotation`` and ``planarisation``.

    Either of them may be None.
    """

    def __init__(self, net: Network, rotation: Any = None, planarisation: Any = None) -> None:
        self.net = net
        self.ends = net.ends
        self.nodes = len(net.nodes)
        self.first = np.arange(len(net.links) + 1, dtype=np.int32)  # per link, its first segment
        self.parts: dict[int, list[float]] = {}  # per cut link, its segments' lengths but the last
        rings = rotation_of(net) if rotation is None else _rotation(net, rotation)
        if rings is None:
            faces = None
        elif planarisation is not None:
            rings = self._cut(rings, planarisation)
            faces = _faces(self.ends, rings)
        else:
            faces = net.derived(_own_faces) if rotation is None else _faces(net.ends, rings)
        if faces is None or not faces.plane:
            raise VerificationError("the certificate needs a plane embedding, and has none.")
        self.faces = faces

    @property
    def link(self) -> Ints:
        """The link to which each segment belongs."""
        return np.repeat(np.arange(len(self.net.links), dtype=np.int32), np.diff(self.first))

    def segments(self, names: list[Any]) -> Ints:
        """Return the segments of these names.

        A link's id names its first segment, and ``[id, n]`` the one after its nth crossing.
        """
        pairs = [name if isinstance(name, list) else (name, 0) for name in names]
        valid = all(
            len(pair) == 2 and type(pair[1]) is int and 0 <= pair[1] < 2**31 for pair in pairs
        )
        require(valid, "a segment is a link's id, or its id and a number.")
        links = positions(self.net.links, [pair[0] for pair in pairs], "link", "the certificate")
        numbers = ints([pair[1] for pair in pairs])
        require((numbers < np.diff(self.first)[links]).all(), "a link has no such segment.")
        return ints(self.first[links] + numbers)

    def _cut(self, rings: Sets, planarisation: Any) -> Sets:
        """Cut the links, and return the rotation with the crossings in it."""
        net = self.net
        passed: dict[int, list[int]] = {}
        require(isinstance(planarisation, dict), "a planarisation lists the crossings by link.")
        links = positions(net.links, list(planarisation), "link", "the planarisation").tolist()
        for link, name in zip(links, planarisation, strict=True):
            entries = field(planarisation, name, list)
            valid = all(isinstance(e, list) and len(e) == 2 and type(e[0]) is int for e in entries)
            require(valid, "a crossing is a signed number and a length.")
            require(net.tails[link] != net.heads[link], "the planarisation cuts a self-loop.")
            passed[link] = [entry[0] for entry in entries]
            self.parts[link] = [finite(entry[1], "length") for entry in entries]
        signed = sorted(crossing for row in passed.values() for crossing in row)
        count = len(signed) // 2
        paired = signed == [*range(-count, 0), *range(1, count + 1)]
        require(paired, "each crossing must be passed twice, once with each sign.")

        sizes = np.ones(len(net.links), np.int32)
        sizes[links] += ints([len(passed[link]) for link in links])
        self.first = ints(np.concatenate([[0], np.cumsum(sizes)]))
        outer = np.column_stack([2 * self.first[:-1], 2 * self.first[1:] - 1]).ravel()
        self.ends, around = np.empty(2 * self.first[-1], np.int32), np.empty((count, 4), np.int32)
        self.ends[outer], self.nodes = net.ends, len(net.nodes) + count
        for link, row in passed.items():
            for segment, crossing in enumerate(row, self.first[link] + 1):
                onward = 2 * segment
                back = 2 * segment - 1
                self.ends[[onward, back]] = len(net.nodes) + abs(crossing) - 1
                around[abs(crossing) - 1, int(crossing < 0) :: 2] = onward, back
        at_nodes = Sets(rings.start, ints(outer[rings.members]))
        return Sets.joined([at_nodes, Sets.sized(np.full(count, 4), around.ravel())])


def _rotation(net: Network, lists: Any) -> Sets:
    rows = []
    for node, name in enumerate(net.nodes):
        links = positions(net.links, field(lists, name, list, []), "link", "the rotation")
        complete = sorted(links.tolist()) == sorted(net.links_at.row(node).tolist())
        require(complete, "the certificate's rotation must list each node's links, each once.")
        rows.append((2 * links + (net.tails[links] != node)).tolist())
    return Sets.of(rows)


def _own_faces(net: Network) -> Faces | None:
    rotation = rotation_of(net)
    return None if rotation is None else _faces(net.ends, rotation)


def _faces(ends: Ints, rotation: Sets) -> Faces:
    start, darts = rotation
    after = np.arange(1, len(darts) + 1)
    busy = start[1:] > start[:-1]
    after[start[1:][busy] - 1] = start[:-1][busy]
    clockwise = np.full(len(ends), -1, np.int32)
    clockwise[darts] = darts[after]
    left, faces = _orbits(clockwise)
    # Euler: nodes - links + faces is 2 for each plane component, and less for any other.
    spanning = _forest_size(ends, rotation.rows)
    components = int(busy.sum()) - spanning
    return Faces(clockwise, left, int(busy.sum()) - len(darts) // 2 + faces == 2 * components)


@kernel
def _orbits(clockwise: Ints) -> tuple[Ints, int]:
    least, count = np.full(len(clockwise), -1, np.int32), 0
    for first in range(len(clockwise)):
        if clockwise[first] >= 0 and least[first] < 0:
            least[first], dart, count = first, clockwise[first ^ 1], count + 1
            while dart != first:
                least[dart], dart = first, clockwise[dart ^ 1]
    return least, count


@kernel
def _forest_size(ends: Ints, nodes: int) -> int:
    leader, size = np.arange(nodes, dtype=np.int32), 0
    for dart in range(0, len(ends), 2):
        a, b = ends[dart], ends[dart + 1]
        while leader[a] != leader[b]:  # Rem's union-find
            if leader[a] < leader[b]:
                a, b = b, a
            size += leader[a] == a
            above, leader[a] = leader[a], leader[b]
            a = above
    return size
