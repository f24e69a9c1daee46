"""Compiled tests of an answer: are the paths simple, what do they share, and do they cross?"""

import numpy as np

from divpath.core.arrays import Ints, Sets
from divpath.runtime.compiled import kernel, subroutine

# The caller supplies the arrays ``visitor`` and ``user``, filled with zeros. Few of their entries
# are touched, and NumPy gets zeroed memory more cheaply than compiled code does.
NOBODY, SEVERAL = 0, -1  # in ``user``; any other entry is the number of a path


@kernel
def are_simple(paths: Sets, ends: Ints, sources: Ints, targets: Ints, visitor: Ints) -> bool:
    """Return whether each path leads from its source to its target, and visits no node twice."""
    for path in range(len(sources)):
        node = sources[path]
        visitor[node] = path + 1
        for dart in paths.members[paths.start[path] : paths.start[path + 1]]:
            if ends[dart] != node or visitor[ends[dart ^ 1]] == path + 1:
                return False
            node = ends[dart ^ 1]
            visitor[node] = path + 1
        if node != targets[path]:
            return False
    return True


@kernel
def shared_items(
    paths: Sets, new: int, ends: Ints, risks_of: Sets, first_link: int, with_nodes: bool, user: Ints
) -> Ints:
    """Return the items that two paths touch, in any order.

    The paths after the first ``new`` are those in service, and count as one. A node is shared only
    if it is an inner node of one of the paths. ``user`` records which path touches each item.
    """
    first_node, darts = first_link + len(ends) // 2, paths.members
    shared, size = np.empty(len(user), np.int32), 0
    for path in range(len(paths.start) - 1):
        owner = min(path, new) + 1
        for dart in darts[paths.start[path] : paths.start[path + 1]]:
            link = dart >> 1
            size = _use(user, first_link + link, owner, shared, size)
            for held in range(risks_of.start[link], risks_of.start[link + 1]):
                if user[risks_of.members[held]] != owner:  # mostly it is, from the link before
                    size = _use(user, risks_of.members[held], owner, shared, size)
            if with_nodes:
                _use(user, first_node + ends[dart], owner, shared, size)
                _use(user, first_node + ends[dart ^ 1], owner, shared, size)
    if not with_nodes:
        return shared[:size]
    for path in range(len(paths.start) - 1):
        for dart in darts[paths.start[path] + 1 : paths.start[path + 1]]:
            if user[first_node + ends[dart]] == SEVERAL:
                shared[size], user[first_node + ends[dart]] = first_node + ends[dart], NOBODY
                size += 1
    return shared[:size]


@subroutine
def _use(user: Ints, item: int, owner: int, shared: Ints, size: int) -> int:
    """Note one more use of an item. If that makes it shared, list it and return the new size."""
    if user[item] == NOBODY:
        user[item] = owner
    elif user[item] != owner and user[item] != SEVERAL:
        user[item], shared[size] = SEVERAL, item
        return size + 1
    return size


@kernel
def any_cross(paths: Sets, ends: Ints, rotation: Sets) -> bool:
    """Return whether a path meets another, perhaps follows it, and leaves on its far side.

    The paths are simple, and have the same two ends.
    """
    darts, place = paths.members, np.zeros(len(ends), np.int32)
    for at in range(len(rotation.members)):
        place[rotation.members[at]] = at
    # A passage through an inner node is the position of the dart that leaves it.
    latest, earlier = np.full(len(rotation.start), -1, np.int32), np.empty(len(darts), np.int32)
    for path in range(len(paths.start) - 1):
        last = paths.start[path + 1]
        for mine in range(paths.start[path] + 1, last):
            theirs = earlier[mine] = latest[ends[darts[mine]]]
            latest[ends[darts[mine]]] = mine
            while theirs >= 0:
                back = darts[mine - 1] ^ 1
                if back != darts[theirs] and back != darts[theirs - 1] ^ 1:  # here they meet
                    at, beside = mine, theirs
                    while at < last and darts[at] == darts[beside]:
                        at, beside = at + 1, beside + 1
                    while at < last and darts[at] == darts[beside - 1] ^ 1:
                        at, beside = at + 1, beside - 1
                    came = _is_left(place, back, darts, theirs)
                    if at < last and came != _is_left(place, darts[at], darts, beside):
                        return True
                theirs = earlier[theirs]
    return False


@subroutine
def _is_left(place: Ints, dart: int, darts: Ints, passage: int) -> bool:
    """Return whether a dart leaves a node on the left of the path that passes through it there."""
    at, back, onward = place[dart], place[darts[passage - 1] ^ 1], place[darts[passage]]
    return bool(back < at < onward or at < onward < back or onward < back < at)
