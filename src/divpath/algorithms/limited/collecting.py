"""Lower bounds on the length of a path that must still collect some amount of an attribute.

They guide the depth-first search under a lower limit. The amounts are rounded to a few *levels*,
and dynamic programming fills in one level after another.
"""

import math
from typing import NamedTuple

import numpy as np

from divpath.algorithms.limited.completions import Completions
from divpath.core.arrays import Floats, Ints, Mask
from divpath.core.network import Arcs
from divpath.runtime.compiled import kernel

MOST_LEVELS, MOST_WORK = 1024, 4_000_000  # the work is levels times arcs
SLICE = 50_000  # arcs between two looks at the clock


class CollectingWalks(NamedTuple):
    """A table of the shortest walks to the target that collect given amounts of one measure.

    Walks do not turn straight back, so each node keeps the best two with different next nodes.
    """

    measure: int  # 0 if there is no table
    unit: float  # of the measure, per level
    lengths: Floats  # (levels, nodes, 2)
    following: Ints  # (levels, nodes) the next node of the best


NO_WALKS = CollectingWalks(0, 1.0, np.empty((0, 0, 2)), np.empty((0, 0), np.int32))


def levels_for(arcs: Arcs) -> int:
    """Return the number of levels that a network of this size can afford."""
    return max(8, min(MOST_LEVELS, MOST_WORK // max(1, len(arcs.to))))


def collecting_walks(
    search: Completions, closed: Mask, least: Floats, ahead: Floats
) -> CollectingWalks:
    """Fill in the table for the lower limit that is furthest from being met."""
    arcs = search.net.outgoing
    nodes = len(search.net.nodes)
    asked = np.flatnonzero(least)
    measure = 1 + int(asked[np.argmin(ahead[1 + asked, 0, search.source] / least[asked])])
    amounts = search.measures[measure]
    needed = float(least[measure - 1])
    levels = levels_for(arcs)
    is_integer = needed < levels - 1 and not (amounts % 1).any()
    unit = 1.0 if is_integer else max(needed / (levels - 2), 1e-300)
    # Rounding up only lets a walk collect sooner, so the lengths stay lower bounds.
    gains = np.ceil(np.minimum(amounts, unit * levels) / unit).clip(1).astype(np.int32)
    levels = math.ceil(needed / unit) + 1
    lengths = np.full((levels, nodes, 2), np.inf)
    lengths[0, :, 0] = ahead[0, -1]
    walks = CollectingWalks(measure, unit, lengths, np.full((levels, nodes), -1, np.int32))
    target = int(search.stops[-1])
    at_once = 1 + SLICE // len(arcs.to)
    for first in range(1, levels, at_once):
        search.deadline.check()
        until = min(first + at_once, levels)
        _fill_levels(arcs, search.measures[0], gains, closed, target, walks, first, until)
    return walks


@kernel
def _fill_levels(
    arcs: Arcs,
    lengths: Floats,
    gains: Ints,
    closed: Mask,
    target: int,
    walks: CollectingWalks,
    first: int,
    until: int,
) -> None:
    """Fill in these levels, given those below."""
    start, darts, heads = arcs
    _, _, table, following = walks
    for level in range(first, until):
        for node in range(len(start) - 1):
            best, second, chosen = np.inf, np.inf, -1
            for at in range(start[node], start[node + 1]):
                link, to = darts[at] >> 1, heads[at]
                if closed[link] or node == target:
                    continue
                left = max(0, level - gains[link])
                length = lengths[link] + table[left, to, int(following[left, to] == node)]
                if length < best:
                    best, second, chosen = length, second if to == chosen else best, to
                elif to != chosen:
                    second = min(second, length)
            table[level, node, 0], table[level, node, 1] = best, second
            following[level, node] = chosen
