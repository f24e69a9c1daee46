"""Whether two paths cross, and networks in which no two disjoint paths can."""

import numpy as np

from divpath.core.arrays import Ints, Sets
from divpath.core.compiled import kernel
from divpath.core.instance import Instance


class Crossings:
    """Paths cross where one meets the other, perhaps follows it, and leaves on its far side."""

    def __init__(self, ends: Ints, rotation: Sets) -> None:
        self.ends, self.rotation = ends, rotation
        self.rank = np.zeros(len(ends), np.int32)  # increases clockwise around each node
        self.rank[rotation.members] = np.arange(len(rotation.members))

    def between(self, path: Ints, other: Ints) -> bool:
        _, mine, theirs = np.intersect1d(
            self.ends[path[1:]], self.ends[other[1:]], assume_unique=True, return_indices=True
        )
        came_from_left = None  # unknown along a stretch shared since the source
        for i, j in sorted(zip(mine.tolist(), theirs.tolist(), strict=True)):
            passage = other[j] ^ 1, other[j + 1]
            if path[i] ^ 1 not in passage:
                came_from_left = self.is_left(path[i] ^ 1, *passage)
            parts = path[i + 1] not in passage
            if parts and came_from_left not in (None, self.is_left(path[i + 1], *passage)):
                return True
        return False

    def is_left(self, dart: int, back: int, onward: int) -> bool:
        """Whether a dart lies to the left of a path that leaves its node by these two."""
        at, begin, end = self.rank[dart], self.rank[back], self.rank[onward]
        return bool(begin < at < end or at < end < begin or end < begin < at)


def paths_cannot_cross(instance: Instance) -> bool:
    """The no-crossing rule: no inner node lets two disjoint paths meet and part.

    A node cannot if it has two links, or three that no two paths may share, or an item that holds
    all its links but one. The bound on non-crossing paths then holds for all paths.
    """
    net = instance.net
    degree = net.links_at.sizes
    roomy = degree > 3
    at_shared = net.ends[np.repeat(instance.shareable, 2)]
    roomy[at_shared] = degree[at_shared] > 2
    roomy &= instance.inner
    return not roomy.any() or bool(
        (_most_held(instance.items, net.ends, len(degree)) >= degree - 1)[roomy].all()
    )


@kernel
def _most_held(items: Sets, ends: Ints, nodes: int) -> Ints:
    """Per node, the most of its links that one item holds."""
    most, held = np.zeros(nodes, np.int32), np.zeros(nodes, np.int32)
    counted_for = np.full(nodes, -1, np.int32)
    for item in range(len(items.start) - 1):
        for link in items.members[items.start[item] : items.start[item + 1]]:
            if ends[2 * link] != ends[2 * link + 1]:
                for node in ends[2 * link : 2 * link + 2]:
                    held[node] = held[node] + 1 if counted_for[node] == item else 1
                    counted_for[node], most[node] = item, max(most[node], held[node])
    return most
