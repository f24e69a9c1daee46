"""A heuristic that rebalances two disjoint paths by exchanging segments between them.

Between two nodes at which the paths meet, they can swap their segments without changing the total
length. Finding the most even split is a subset-sum problem, the same one that makes α⁻-MIN-SUM hard
even on a chain of parallel links. It is solved by a dynamic program that keeps a limited number of
partial sums. That is exact for up to 14 segments, and has no guarantee beyond.
"""

import numpy as np

from divpath.algorithms.shortest import without_loops
from divpath.core.arrays import Floats, Ints, Mask
from divpath.core.instance import Instance

MOST_SUMS = 1 << 14  # The most partial sums that the dynamic program keeps.


def exchanged(instance: Instance, one: Ints, other: Ints) -> list[list[Ints]]:
    """Return the most even and the most uneven pair that exchanging segments can make."""
    segments = _segments(instance, one, other)
    group = _tied(instance, segments)
    excess = np.bincount(group, [instance.length(a) - instance.length(b) for a, b in segments])
    pairs = []
    for swapped in (_most_even(instance, np.asarray(excess, np.float64)), excess > 0):
        sides = [
            pair[::-1] if swapped[g] else pair for pair, g in zip(segments, group, strict=True)
        ]
        walks = (np.concatenate(side) for side in zip(*sides, strict=True))
        pairs.append([without_loops(walk, instance.net.ends) for walk in walks])
    return pairs


def _segments(instance: Instance, one: Ints, other: Ints) -> list[tuple[Ints, Ints]]:
    """Split both paths at the inner nodes that they pass in the same order."""
    ends = instance.net.ends
    place = {node: at for at, node in enumerate(ends[other].tolist())}
    mine, theirs = [0], [0]
    for at, node in enumerate(ends[one].tolist()):
        if place.get(node, 0) > theirs[-1]:
            mine.append(at)
            theirs.append(place[node])
    return list(zip(np.split(one, mine[1:]), np.split(other, theirs[1:]), strict=True))


def _tied(instance: Instance, segments: list[tuple[Ints, Ints]]) -> list[int]:
    """Return the group of each pair of segments, by union-find.

    Segments that touch the same item must be exchanged together, or the paths could share it.
    """
    leader = list(range(len(segments)))
    first_seen: dict[int, int] = {}

    def find(at: int) -> int:
        while leader[at] != at:
            leader[at] = leader[leader[at]]
            at = leader[at]
        return at

    for at, segment in enumerate(segments):
        for item in instance.touched(np.concatenate(segment)).tolist():
            leader[find(at)] = find(first_seen.setdefault(item, at))
    return list(map(find, range(len(segments))))


def _most_even(instance: Instance, excess: Floats) -> Mask:
    """Choose which terms of ``excess`` to negate, so that the sum is as near to zero as possible.

    The largest terms come first, and each step keeps the partial sums that are nearest to zero.
    """
    order = [group for group in np.argsort(-np.abs(excess)).tolist() if excess[group]]
    # Beyond 50 terms, fewer sums are kept for each, which limits the total work.
    most_kept = max(64, MOST_SUMS * 50 // max(50, len(order)))
    sums = np.zeros(1)
    origins = []
    for group in order:
        instance.deadline.check()
        both = np.concatenate([sums + excess[group], sums - excess[group]])
        distinct, origin = np.unique(both, return_index=True)
        nearest = np.argsort(np.abs(distinct))[:most_kept]
        origins.append((origin[nearest], len(sums)))
        sums = distinct[nearest]
    # Trace the best sum back. An origin in the second half of `both` means a negated term.
    swapped = np.zeros(len(excess), np.bool_)
    at = 0
    for group, (origin, before) in zip(order[::-1], origins[::-1], strict=True):
        swapped[group], at = divmod(int(origin[at]), before)
    return swapped
