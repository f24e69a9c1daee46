"""The rotation system: the clockwise order of the links at each node, which defines a crossing."""

import numpy as np

from divpath.core.arrays import Floats, Ints, Sets
from divpath.core.darts import link_of
from divpath.core.geometry import headings
from divpath.core.network import Network
from divpath.runtime.compiled import kernel, subroutine


def rotation_of(net: Network) -> Sets | None:
    """Return the darts at each node in clockwise order, as the file gives or draws them.

    Return None if the network has neither a rotation system nor a drawing.
    """
    return net.rotation if net.rotation is not None else net.derived(_drawn_rotation)


def _drawn_rotation(net: Network) -> Sets | None:
    start, darts, to = net.incident
    if net.xy is None or np.isnan(net.xy[:, 0])[to].any():
        return None
    here = net.xy.take(net.ends[darts], axis=0)
    there = net.xy.take(to, axis=0)
    if net.courses:
        for at, dart in enumerate(darts.tolist()):
            course = net.courses.get(link_of(dart))
            if course is not None:
                line = course[::-1] if dart & 1 else course
                here[at], there[at] = line[0], line[np.argmax((line != line[0]).any(axis=1))]
    east, north = headings(here, there, net.geographic)
    return Sets(start, _clockwise(start, darts, to, east, north))


@kernel
def _clockwise(start: Ints, darts: Ints, to: Ints, east: Floats, north: Floats) -> Ints:
    """Sort each node's darts by direction.

    Links that overlap fan out by length, then by number, in opposite orders at their two ends.
    That draws parallel links, and a link over a chain of nodes, without a crossing.
    """
    keys = np.empty((len(darts), 3))
    ordered = darts.copy()
    for node in range(len(start) - 1):
        first, last = start[node], start[node + 1]
        for at in range(first, last):
            x, y = east[at], north[at]
            span = abs(x) + abs(y)
            if span == 0:
                x = 1.0 if node < to[at] else -1.0
            # A ratio in place of an angle: equal directions then give equal keys.
            slope = y / (abs(x) + abs(y))
            side = 1.0 if x > 0 or (x == 0 and y > 0) else -1.0
            keys[at, 0] = -slope if side > 0 else 2 + slope
            keys[at, 1] = side * span
            keys[at, 2] = side * darts[at]
        gap = last - first
        while gap > 1:  # Shell's sort: quick on four darts, and safe on a hundred thousand
            gap = max(1, gap * 5 // 11)
            for at in range(first + gap, last):
                while at - gap >= first and _precedes(keys, at, at - gap):
                    for column in range(3):
                        keys[at, column], keys[at - gap, column] = (
                            keys[at - gap, column],
                            keys[at, column],
                        )
                    ordered[at], ordered[at - gap] = ordered[at - gap], ordered[at]
                    at -= gap
    return ordered


@subroutine
def _precedes(keys: Floats, a: int, b: int) -> bool:
    for column in range(3):
        if keys[a, column] != keys[b, column]:
            return bool(keys[a, column] < keys[b, column])
    return False
