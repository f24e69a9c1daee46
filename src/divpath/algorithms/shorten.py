"""A local search that shortens disjoint paths.

Each path in turn is replaced by the shortest one that the other paths allow, until none improves.
The paths stay disjoint, and they stay non-crossing if that is asked for. The result is a local
optimum: its total length need not be the least possible. Each step takes one shortest-path search,
or several if crossings must be avoided.

Bérczi-Kovács, Gyimesi, Vass and Tapolcai shorten their paths by such a heuristic in Table I of
"Efficient Algorithm for Region-Disjoint Survivable Routing in Backbone Networks".
"""

from collections.abc import Iterator

import numpy as np

from divpath.algorithms.shortest import Router, shortest_path
from divpath.core.arrays import Ints, Mask, Sets, ints, mask_of
from divpath.core.darts import link_of, reverse
from divpath.core.feasibility import any_cross
from divpath.core.instance import Instance
from divpath.core.network import Arcs
from divpath.core.tolerance import below


def shorten(
    instance: Instance, paths: list[Ints], rotation: Sets | None = None, closed: Mask | None = None
) -> None:
    """Shorten ``paths`` in place, without using the ``closed`` links.

    If a ``rotation`` is given, no new path crosses another.
    """
    router = Router(instance)
    # A path *claims* all the links of the items that it touches. No other path may use those.
    claims = [np.unique(instance.items.gather(instance.touched(path))) for path in paths]
    claimants = np.zeros(len(instance.net.links), np.int32) if closed is None else ints(closed)
    for claim in claims:
        claimants[claim] += 1

    unimproved = 0
    for turn in _back_and_forth(len(paths)):
        if unimproved >= 2 * len(paths) - 1:
            return
        instance.deadline.check()
        claimants[claims[turn]] -= 1
        blocked = claimants > 0
        current = router.length(paths[turn])
        path = router.path(blocked)
        if rotation is not None and path is not None and below(router.length(path), current):
            others = paths[turn + 1 :] + paths[:turn]
            # The paths that the new one crosses become fences, which the next search stays beside.
            # The first and the last are added first: they are the nearest, and usually suffice.
            fences: list[Ints] = []
            while path is not None:
                crossed = _crossed(instance, rotation, path, others)
                if not crossed:
                    break
                fences.append(crossed[0])
                if len(crossed) > 1:
                    fences.append(crossed[-1])
                path = _beside(instance, router, rotation, fences, blocked)
        unimproved += 1
        if path is not None and below(router.length(path), current):
            paths[turn] = path
            unimproved = 0
            claims[turn] = np.unique(instance.items.gather(instance.touched(path)))
        claimants[claims[turn]] += 1


def _back_and_forth(count: int) -> Iterator[int]:
    """Yield 0, 1, ..., count - 1, then back down, and so on without end.

    A path that moves makes room for its neighbours, so gains spread in both directions.
    """
    while count:
        yield from range(count)
        yield from range(count - 2, 0, -1)


def _crossed(instance: Instance, rotation: Sets, path: Ints, others: list[Ints]) -> list[Ints]:
    """Return those of the other paths that ``path`` crosses."""
    ends = instance.net.ends
    visited = mask_of(ends[path[1:]], len(instance.net.nodes))
    met = [other for other in others if visited[ends[other]].any()]
    pairs = (Sets.sized([len(path), len(other)], np.concatenate([path, other])) for other in met)
    return [
        other for other, pair in zip(met, pairs, strict=True) if any_cross(pair, ends, rotation)
    ]


def _beside(
    instance: Instance, router: Router, rotation: Sets, others: list[Ints], blocked: Mask
) -> Ints | None:
    """Return the shortest path that shares no link with the others and crosses none of them.

    Each node on the other paths is split into a copy for each side, so that no path can cross
    there. A path that visits two copies of one node would not be simple. In that case the search
    branches: it closes one copy or the other, and tries again.
    """
    net = instance.net
    blocked = blocked.copy()
    ends = net.ends.copy()
    origin = list(range(len(net.nodes)))
    for other in others:
        blocked[link_of(other)] = True
        for back, onward in zip(reverse(other[:-1]).tolist(), other[1:].tolist(), strict=True):
            node = int(net.ends[onward])
            copies = {}
            clockwise = rotation.row(node).tolist()
            ring = clockwise + clockwise  # Twice around, so that a slice can pass the end.
            first = ring.index(back)
            for dart in ring[first + 1 : ring.index(onward, first)]:  # those on its left
                if not blocked[link_of(dart)]:
                    if ends[dart] not in copies:
                        copies[ends[dart]] = len(origin)
                        origin.append(node)
                    ends[dart] = copies[ends[dart]]
    arcs = Arcs.of(ends, net.outgoing.dart, len(origin))
    original = ints(origin)
    graph = arcs, ends, router.lengths, router.to_target[original]

    best = None
    open_cases = [blocked]
    while open_cases:
        instance.deadline.check()
        closed = open_cases.pop()
        path = shortest_path(*graph, closed, instance.source, instance.target)
        if path is None or (best is not None and router.length(path) >= router.length(best)):
            continue
        nodes, visits = np.unique(net.ends[path], return_counts=True)
        if visits.max() == 1:
            best = path
            continue
        for side in ends[path[net.ends[path] == nodes[visits.argmax()]]][:2]:
            open_cases.append(closed | (ends == side).reshape(-1, 2).any(axis=1))
    return best
