"""Heuristics that turn the paths of a planarised drawing into paths of the network.

A path of the drawing is called a *line*. At a point where two links cross, a line may turn from one
link into the other, which no real path can do. The caller checks whether the repaired paths are
disjoint.
"""

from itertools import pairwise

import numpy as np

from divpath.algorithms.regional.drawing import Drawing
from divpath.algorithms.shortest import Router, without_loops
from divpath.core.arrays import Ints, Mask, ints, mask_of
from divpath.core.darts import link_of, reverse
from divpath.core.instance import Instance


def straightened(instance: Instance, drawing: Drawing, lines: list[Ints]) -> list[Ints]:
    """Make paths from lines that together use only complete links.

    Where two lines touch at a crossing and turn away from each other, the paths go straight on.
    """
    net = instance.net
    firsts = []
    following: dict[int, list[int]] = {}  # For each dart, those that follow it at a real node.
    for line in lines:
        darts = drawing.whole(line).tolist()
        at_node = drawing.ends[line[1:]] < len(net.nodes)
        firsts.append(darts[0])
        for (dart, after), is_real in zip(pairwise(darts), at_node.tolist(), strict=True):
            if is_real:
                following.setdefault(dart, []).append(after)
    paths = []
    for dart in firsts:
        walk = [dart]
        while following.get(walk[-1]):
            walk.append(following[walk[-1]].pop(0))
        if net.ends[reverse(walk[-1])] == instance.target:
            paths.append(without_loops(ints(walk), net.ends))
    return paths


def rerouted(
    instance: Instance, drawing: Drawing, lines: list[Ints], router: Router, closed: Mask
) -> list[Ints]:
    """Replace each line in turn by the shortest path that is disjoint from the others.

    The lines that turn at a crossing go first. The list is empty if some line cannot be replaced.
    """
    paths = [drawing.whole(line) for line in lines]
    links = len(instance.net.links)
    turns = [
        len(line) != drawing.segments.sizes[np.unique(link_of(path))].sum()
        for line, path in zip(lines, paths, strict=True)
    ]
    for at in sorted(range(len(paths)), key=lambda at: not turns[at]):
        others = instance.touched(np.concatenate(paths[:at] + paths[at + 1 :]))
        path = router.path(closed | mask_of(instance.items.gather(others), links))
        if path is None:
            return []
        paths[at] = path
    return paths
