"""A directed low-diameter decomposition, which `near_linear` uses to divide its graph.

It removes a few arcs at random, so that each remaining strongly connected component is either much
smaller than its part was, or has a small diameter. It is from Bringmann, Cassis and Fischer,
"Negative-Weight Single-Source Shortest Paths in Near-Linear Time: Now Faster!". This version
decomposes many parts at once.

Each part has a parameter κ, its *reach*. A vertex is *light* if the ball of radius κ/4 out of it,
or into it, appears from sampling to contain at most 3/5 of its part. Around each light vertex, a
ball with a geometrically distributed radius is carved out, and the arcs that leave it (or enter it)
are cut. An arc of length l is cut with probability O(l log n / κ). A component that stays strongly
connected is small, or else has no light vertex, and then any two of its vertices are within κ/2 of
each other.
"""

import math
from typing import NamedTuple

import numpy as np

from divpath.algorithms.heap import pop, push
from divpath.algorithms.regional.scaling import depths, strong_components
from divpath.core.arrays import Ints, Longs, Sets, ints, where
from divpath.runtime.compiled import kernel
from divpath.runtime.deadline import Deadline

# The number of samples and the rate of the radii, both as multiples of log n. The paper's proofs
# need larger values. They affect only the running time.
SAMPLES, RATE = 1, 2
SMALL_REACH = 2


class Parts(NamedTuple):
    """A partition of the vertices."""

    part: Ints  # per vertex
    reach: Longs  # per part
    rank: Ints  # per part; it rises along each arc between two parts that was not cut


def decompose(
    tail: Ints,
    head: Ints,
    length: Longs,
    parts: Parts,
    rng: "np.random.Generator",
    deadline: Deadline,
) -> Parts:
    """Split each part whose reach exceeds `SMALL_REACH`, given the arcs inside those parts.

    Every other part falls apart into single vertices.
    """
    vertices = len(parts.part)
    log = math.log2(len(parts.part) + 1)
    members = Sets.grouped(parts.part, np.arange(vertices), len(parts.reach))
    large = where(parts.reach > SMALL_REACH)
    reach = parts.reach[parts.part]
    out, into = (Sets.grouped(ends, np.arange(len(ends)), vertices) for ends in (tail, head))
    forward, backward = (out, head, length), (into, tail, length)

    samples = math.ceil(SAMPLES * log)
    ball = np.full(vertices, -1, np.int32)
    for way, opposite, first in (forward, backward, 0), (backward, forward, vertices):
        hits = np.zeros(vertices, np.int32)
        for _ in range(samples):
            deadline.check()
            drawn = members.members[members.start[large] + rng.integers(members.sizes[large])]
            near = np.full(vertices, -1, np.int32)
            _carve(*opposite, drawn, reach[drawn] // 4, near, 0)
            hits += near >= 0
        light = where((5 * hits <= 3 * samples) & (reach > SMALL_REACH))
        radii = rng.geometric(np.minimum(1, RATE * log / reach[light])) - 1
        _carve(*way, light, np.minimum(radii, reach[light] // 4), ball, first)

    # Balls are numbered as they were carved: first those out of a vertex, then those into one.
    ball[ball < 0] = 2 * vertices
    leaves = (ball[tail] < ball[head]) & (ball[tail] < vertices)
    enters = (ball[head] < ball[tail]) & (ball[head] >= vertices)
    tail, head = tail[~(leaves | enters)], head[~(leaves | enters)]
    part = strong_components(vertices, tail, head)
    sizes = np.bincount(part)
    between = where(part[tail] != part[head])
    leaving = Sets.grouped(part[tail[between]], between, len(sizes))
    rank = depths(leaving, part[head], np.ones(len(head), np.bool_))[0]

    parent = np.empty(len(sizes), np.int32)
    parent[part] = parts.part
    halved = 4 * sizes > 3 * members.sizes[parent]
    return Parts(ints(part), np.minimum(parts.reach[parent] // (1 + halved), sizes), rank)


@kernel
def _carve(
    arcs: Sets, to: Ints, length: Longs, centres: Ints, radii: Longs, ball: Ints, first: int
) -> None:
    """Grow a ball around each centre in turn, among the vertices that are in no ball yet.

    The balls are numbered from ``first``, and ``ball`` receives each vertex's number.
    """
    distance = np.full(len(ball), np.inf)
    keys, waiting = np.empty(len(to) + 2), np.empty(len(to) + 2, np.int32)
    for at, centre in enumerate(centres):
        size = push(keys, waiting, 0, 0.0, centre)
        while size:
            far, vertex = keys[0], waiting[0]
            size = pop(keys, waiting, size)
            if ball[vertex] >= 0:
                continue
            ball[vertex] = first + at
            for arc in arcs.members[arcs.start[vertex] : arcs.start[vertex + 1]]:
                reached = far + length[arc]
                if reached <= radii[at] and reached < distance[to[arc]] and ball[to[arc]] < 0:
                    distance[to[arc]] = reached
                    size = push(keys, waiting, size, reached, to[arc])
