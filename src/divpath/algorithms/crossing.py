"""An upper bound on how many disjoint paths can cross a given path at each node.

This number is the *room* of the node. If the total room is less than k - 1, then allowing k paths
to cross cannot make them shorter, so a bound for non-crossing paths holds for all paths. That is
Theorem 1 of docs/tension.md. The room is computed from the degrees and one pass over the items.
"""

import numpy as np

from divpath.algorithms.regional.drawing import Drawing
from divpath.core.arrays import Floats, Ints, Mask, Sets
from divpath.core.instance import Instance
from divpath.runtime.compiled import kernel


def room(instance: Instance, drawing: Drawing | None = None, closed: Mask | None = None) -> Floats:
    """Return, for each node, the most disjoint paths that can cross one path there.

    Suppose that an item contains h of a node's d links. Only one path touches that item, and each
    other path through the node needs two of the remaining d - h links. At a link that paths may
    share the room is infinite, unless no second path can pass the node at all.

    With a ``drawing``, its crossings count as nodes. The ``closed`` links do not count.
    """
    ends = instance.net.ends
    items = instance.items
    shareable = instance.shareable
    usable = ends[0::2] != ends[1::2]
    if closed is not None:
        usable &= ~closed
    nodes = len(instance.net.nodes)
    if drawing is not None and drawing.is_cut:
        ends = drawing.ends
        items = drawing.cut_up(items)
        nodes = drawing.plane.rotation.rows
        usable, shareable = usable[drawing.link], shareable[drawing.link]
    degree = np.bincount(ends[np.repeat(usable, 2)], minlength=nodes)
    spare: Floats = np.maximum(degree - 2, 0) // 2 * 1.0
    at_shared = ends[np.repeat(shareable & usable, 2)]
    spare[at_shared[degree[at_shared] > 2]] = np.inf
    spare[[instance.source, instance.target]] = 0
    if spare.any():
        # The paths that do not touch the largest item need two links outside it.
        others = (degree - most_held(items, ends, usable, nodes)[0]) // 2
        spare = np.where((spare < np.inf) | (others == 0), np.minimum(spare, others), spare)
    return spare


@kernel
def most_held(items: Sets, ends: Ints, usable: Mask, nodes: int) -> tuple[Ints, Ints]:
    """Return, for each node, the most of its usable links in one item, and such an item."""
    most, held = np.zeros(nodes, np.int32), np.zeros(nodes, np.int32)
    counted_for, holder = np.full(nodes, -1, np.int32), np.full(nodes, -1, np.int32)
    for item in range(len(items.start) - 1):
        for link in items.members[items.start[item] : items.start[item + 1]]:
            if usable[link]:
                for node in ends[2 * link : 2 * link + 2]:
                    held[node] = held[node] + 1 if counted_for[node] == item else 1
                    counted_for[node] = item
                    if held[node] >= most[node]:
                        most[node], holder[node] = held[node], item
    return most, holder
