"""Two node-disjoint paths, or a node or link that shows that there are none.

The algorithm is exact, needs no flow, and takes O(m) time for m links. It is from Karaata, "An
Algorithm for Finding Two Node-Disjoint Paths in Arbitrary Graphs".

Take any path, the *spine*, and number its nodes by their *positions* from the source. A *link path*
is a detour that leaves the spine at its *origin*, and next meets it at its *terminus*, as far ahead
as possible. Suppose that a chain of link paths reaches the target, and that each starts before the
previous one ends. Then the odd ones and the even ones, each joined by pieces of the spine, form two
disjoint paths. If the chain cannot be continued, every path passes its last terminus. The argument
holds in directed networks too.

The paper's listings lose link paths that start at a terminus, that end by a link outside the
forest, or that join neighbours on the spine. This module follows its Definition 1 instead.

>>> from divpath.core.instance import pose
>>> pairs = ["sa", "ab", "bt", "sx", "xb", "ay", "yt"]
>>> net = Network.from_dict({
...     "format": "divpath/1", "nodes": [{"id": name} for name in "sabxyt"],
...     "links": [{"id": u + v, "source": u, "target": v} for u, v in pairs],
... })
>>> paths, cut = two_paths(pose(net, "s", "t", disjoint="node"))
>>> [net.links.take(path >> 1) for path in paths], cut
([['sx', 'xb', 'bt'], ['sa', 'ay', 'yt']], None)
"""

from typing import NamedTuple

import numpy as np

from divpath.algorithms.colored.structure import binding
from divpath.core.arrays import Ints, Mask, ints, where
from divpath.core.darts import link_of, reverse
from divpath.core.errors import quoted
from divpath.core.instance import Instance
from divpath.core.network import Arcs, Network
from divpath.core.reach import UNREACHED
from divpath.runtime.compiled import kernel


class Forest(NamedTuple):
    """A search tree from each node of the spine, with the nodes that no earlier tree reaches."""

    via: Ints  # per node: the dart from its parent, `UNREACHED`, or -2 - position on the spine
    reach: Ints  # per position but the last: the terminus of its link path, or 0
    landing: Ints  # per position but the last: the dart by which that link path ends


def obstacle(instance: Instance, k: int) -> str | None:
    """Return the reason why this algorithm does not apply, or None if it does."""
    if k != 2:
        return f"it finds 2 paths, not {k}"
    if instance.disjoint != "node":
        return f"it finds node-disjoint paths, but disjoint is {quoted(instance.disjoint)}"
    risks = where(binding(instance).links.sizes > 0)
    if len(risks):
        return f"two node-disjoint paths might share risk {quoted(instance.net.risks[risks[0]])}"
    return None


def two_paths(instance: Instance) -> tuple[list[Ints], Ints | None]:
    """Return two paths and None, or else as many paths as exist and a cut of that many items."""
    net, spine = instance.net, instance.first_route
    if spine is None:
        return [], ints([])
    forest = _forest(net, spine, np.zeros(len(net.links), np.bool_))
    origins, terminus = _link_paths(forest.reach)
    if terminus == len(spine):
        return [_weave(forest, net.ends, spine, origins[side::2].copy()) for side in (0, 1)], None
    if len(spine) == 1:
        return [spine], instance.link_item(link_of(spine))
    return [spine], instance.node_item(net.ends[spine[[max(terminus, 1)]]])


def cut_nodes(net: Network, spine: Ints, blocked: Mask) -> Ints:
    """Return the inner nodes of ``spine`` that every path between its ends must pass.

    The ``blocked`` links count as removed.
    """
    farthest = np.maximum.accumulate(_forest(net, spine, blocked).reach)[:-1]
    return ints(net.ends[spine[1:][farthest <= np.arange(1, len(spine))]])


def _forest(net: Network, spine: Ints, blocked: Mask) -> Forest:
    closed = blocked.copy()
    closed[link_of(spine)] = True
    return Forest(
        *_grow(net.outgoing, ints(net.ends[np.append(spine, reverse(spine[-1]))]), closed)
    )


@kernel
def _grow(arcs: Arcs, roots: Ints, closed: Mask) -> tuple[Ints, Ints, Ints]:
    """Phases 1 and 2: grow the forest, and find how far along the spine each tree reaches."""
    last = len(roots) - 1
    via = np.full(len(arcs.start) - 1, UNREACHED, np.int32)
    for position in range(last + 1):
        via[roots[position]] = -2 - position
    reach, landing = np.zeros(last, np.int32), np.zeros(last, np.int32)
    queue = np.empty(len(via), np.int32)
    for position in range(last):
        queue[0] = roots[position]
        done, size = 0, 1
        while done < size:
            node = queue[done]
            done += 1
            for at in range(np.uint32(arcs.start[node]), np.uint32(arcs.start[node + 1])):
                dart, to = arcs.dart[at], np.uint32(arcs.to[at])
                if via[to] >= 0 or closed[dart >> 1]:
                    continue
                if via[to] == UNREACHED:
                    via[to], queue[size] = dart, to
                    size += 1
                elif -2 - via[to] > reach[position]:
                    reach[position], landing[position] = -2 - via[to], dart
                    if reach[position] == last:  # no later tree can do better
                        return via, reach, landing
    return via, reach, landing


@kernel
def _link_paths(reach: Ints) -> tuple[Ints, int]:
    """Phase 3: choose the chain of link paths. Return their origins and the last terminus."""
    origins = np.zeros(len(reach), np.int32)
    count, terminus, best = 1, int(reach[0]), 0
    for position in range(len(reach)):
        if position == terminus:
            if reach[best] <= terminus:
                break
            origins[count], terminus = best, int(reach[best])
            count += 1
        # After the choice above: a link path from a terminus competes for the next place.
        if reach[position] > reach[best]:
            best = position
    return origins[:count], terminus


@kernel
def _weave(forest: Forest, ends: Ints, spine: Ints, origins: Ints) -> Ints:
    """Phase 4: return the spine with the link paths at ``origins`` as detours.

    The path is built backwards from the target.
    """
    path = np.empty(len(forest.via), np.int32)
    at, position, pending = len(path), len(spine), len(origins)
    while position > 0:
        if pending and forest.reach[origins[pending - 1]] == position:
            pending -= 1
            position = int(origins[pending])
            dart = forest.landing[position]
            while dart >= 0:
                at -= 1
                path[at], dart = dart, forest.via[ends[dart]]
        else:
            at, position = at - 1, position - 1
            path[at] = spine[position]
    return path[at:].copy()
