"""A heuristic for a path that touches few items: it pays for an item only when it enters it.

What a link costs depends on the links before it, so Dijkstra's search runs over darts and not over
nodes. It keeps one walk for each dart, and so may miss the cheapest.
"""

import numpy as np

from divpath.algorithms.heap import pop, push
from divpath.core.arrays import Floats, Ints, Mask, Sets
from divpath.core.network import Arcs
from divpath.runtime.compiled import kernel

MEMORY = 6  # an item is not paid for again within this many links


@kernel
def cheapest_walk(
    arcs: Arcs,
    ends: Ints,
    holders: Sets,
    closed: Mask,
    price: Floats,
    link_costs: Floats,
    source: int,
    target: int,
) -> Ints:
    """Find a cheap walk, or return an empty one if there is none.

    It pays the ``link_costs`` of its links, and the ``price`` of each item that it enters.
    ``holders`` lists the items of each link.
    """
    cost, before = np.full(len(ends), np.inf), np.full(len(ends), -1, np.int32)
    settled, paid_by = np.zeros(len(ends), np.bool_), np.full(len(price), -2, np.int32)
    keys, darts = np.empty(2 * len(ends) + 2), np.empty(2 * len(ends) + 2, np.int32)
    size, dart, node, so_far = 0, -1, source, 0.0
    while node != target:
        recent = dart
        for _ in range(MEMORY):
            if recent >= 0:
                for at in range(holders.start[recent >> 1], holders.start[(recent >> 1) + 1]):
                    paid_by[holders.members[at]] = dart
                recent = before[recent]
        for arc in range(arcs.start[node], arcs.start[node + 1]):
            onward, link = arcs.dart[arc], arcs.dart[arc] >> 1
            if closed[link] or settled[onward] or arcs.to[arc] == source or onward == dart ^ 1:
                continue
            reached = so_far + link_costs[link]
            for at in range(holders.start[link], holders.start[link + 1]):
                if paid_by[holders.members[at]] != dart:
                    reached += price[holders.members[at]]
            if reached < cost[onward]:
                if size + 1 == len(keys):
                    keys, darts = np.concatenate((keys, keys)), np.concatenate((darts, darts))
                cost[onward], before[onward] = reached, dart
                size = push(keys, darts, size, reached, onward)
        while size and settled[darts[0]]:
            size = pop(keys, darts, size)
        if not size:
            return darts[:0].copy()
        dart = darts[0]
        settled[dart], node, so_far = True, ends[dart ^ 1], cost[dart]
    hops = len(darts)
    while dart >= 0:
        hops -= 1
        darts[hops], dart = dart, before[dart]
    return darts[hops:].copy()
