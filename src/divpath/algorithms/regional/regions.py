"""Find the faces that each set of links connects, and whether the set is a single region.

Each link joins the faces on its two sides. The faces of a set are merged by union-find, which
always relabels the smaller class, so a set of n links takes O(n log n) time.
"""

import numpy as np

from divpath.core.arrays import Ints, Sets
from divpath.core.faces import Plane
from divpath.runtime.compiled import kernel, subroutine


def scattered(sets: Sets, plane: Plane) -> Ints:
    """Return the indices of the link sets that are not regions."""
    return repeated(regions(sets, plane.left, np.zeros_like(plane.left), plane.faces)[0])


def repeated(ordered: Ints) -> Ints:
    """Return the values that occur more than once in a sorted array."""
    return np.unique(ordered[1:][ordered[1:] == ordered[:-1]])


@kernel
def regions(items: Sets, left: Ints, turns: Ints, faces: int) -> tuple[Ints, Sets, Ints, int]:
    """Split the items into their connected pieces. Each piece is a hub of the regional dual.

    Returns four things:

    - the item of each hub;
    - the faces of each hub;
    - the *offset* of each of those faces, which is the total turn of a walk to it from the hub;
    - an item that winds around the source and so separates the terminals, or -1 if there is none.
    """
    room = 2 * len(items.members)
    hub_items, hub_start = np.empty(room // 2, np.int32), np.zeros(room // 2 + 1, np.int32)
    hub_faces, offsets = np.empty(room, np.int32), np.empty(room, np.int32)
    # Each item's faces are merged in a union-find forest; `ring` lists each tree's faces.
    root, offset = np.full(faces, -1, np.int32), np.empty(faces, np.int32)
    ring, size = np.empty(faces, np.int32), np.empty(faces, np.int32)
    hubs, filled, separator = 0, 0, -1
    for item in range(len(items.start) - 1):
        first, last = items.start[item], items.start[item + 1]
        for at in range(first, last):
            dart = 2 * items.members[at]
            a, b = left[dart], left[dart + 1]
            if a < 0:
                continue
            for face in (a, b):
                if root[face] < 0:
                    root[face], offset[face], ring[face], size[face] = face, 0, face, 1
            shift = offset[a] + turns[dart] - offset[b]
            if root[a] == root[b]:
                if shift and separator < 0:
                    separator = item
            elif size[root[a]] >= size[root[b]]:
                _absorb(root, offset, ring, size, root[a], root[b], shift)
            else:
                _absorb(root, offset, ring, size, root[b], root[a], -shift)
        for at in range(first, last):
            face = left[2 * items.members[at]]
            if face >= 0 and root[face] >= 0:
                while root[face] >= 0:
                    hub_faces[filled], offsets[filled], root[face] = face, offset[face], -1
                    face, filled = ring[face], filled + 1
                hub_items[hubs], hub_start[hubs + 1] = item, filled
                hubs += 1
    return (
        hub_items[:hubs],
        Sets(hub_start[: hubs + 1], hub_faces[:filled]),
        offsets[:filled],
        separator,
    )


@subroutine
def _absorb(
    root: Ints, offset: Ints, ring: Ints, size: Ints, big: int, small: int, shift: int
) -> None:
    """Merge the class ``small`` into the class ``big``, and add ``shift`` to its offsets."""
    face = small
    for _ in range(size[small]):
        root[face] = big
        offset[face] += shift
        face = ring[face]
    ring[big], ring[small] = ring[small], ring[big]
    size[big] += size[small]
