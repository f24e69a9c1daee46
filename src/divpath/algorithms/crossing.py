"""How much room a network leaves for disjoint paths to cross. See docs/tension.md."""

import numpy as np

from divpath.algorithms.regional.drawing import Drawing
from divpath.core.arrays import Floats, Ints, Mask, Sets
from divpath.core.instance import Instance
from divpath.runtime.compiled import kernel


def room(instance: Instance, drawing: Drawing | None = None, closed: Mask | None = None) -> Floats:
    """Per node, how many disjoint paths can cross one path there, at most.

    If an item holds h of a node's d links, one path touches it and the others need two of the
    rest each. Where paths may share a link there is no limit, unless no second path can come.
    With a ``drawing``, its crossings count as nodes.
    """
    ends, items, shareable = instance.net.ends, instance.items, instance.shareable
    usable = ends[0::2] != ends[1::2]
    if closed is not None:
        usable &= ~closed
    nodes = len(instance.net.nodes)
    if drawing is not None and drawing.is_cut:
        ends, items, nodes = drawing.ends, drawing.cut_up(items), drawing.plane.rotation.rows
        usable, shareable = usable[drawing.link], shareable[drawing.link]
    degree = np.bincount(ends[np.repeat(usable, 2)], minlength=nodes)
    spare: Floats = np.maximum(degree - 2, 0) // 2 * 1.0
    at_shared = ends[np.repeat(shareable & usable, 2)]
    spare[at_shared[degree[at_shared] > 2]] = np.inf
    spare[[instance.source, instance.target]] = 0
    if spare.any():
        others = (degree - most_held(items, ends, usable, nodes)[0]) // 2
        spare = np.where((spare < np.inf) | (others == 0), np.minimum(spare, others), spare)
    return spare


@kernel
def most_held(items: Sets, ends: Ints, usable: Mask, nodes: int) -> tuple[Ints, Ints]:
    """Per node, the most of its usable links that one item holds, and such an item."""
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
