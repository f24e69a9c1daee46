"""A bound on the risks that k paths touch: each path touches an item of its own in every cut.

In a drawing, the best packing of cuts is a circulation on the regional dual. The paths are contour
lines of a potential on the faces, and touch a region if the potential is not level there. So give
each region its lowest and its highest level, and minimise the sum of the differences. That is a
minimum-cost tension, whose circulation splits into closed walks around the source: the cuts. A walk
that winds more than once is worth more than its cut, but only where paths have no room to cross.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from divpath.algorithms.crossing import room
from divpath.algorithms.hitting.freed import Freed
from divpath.algorithms.regional.drawing import Drawing
from divpath.algorithms.regional.levels import Levels
from divpath.algorithms.regional.regions import regions
from divpath.algorithms.regional.tension import Pairs, minimise
from divpath.core import reach
from divpath.core.arrays import Ints, Longs, Sets, ints, mask_of, where
from divpath.core.darts import link_of, reverse
from divpath.core.instance import Instance

UNIT = 60  # the weight of a risk, which the pieces of a scattered one divide among them
SLACK = 1 << 30  # a limit that is never reached


class Packing(NamedTuple):
    """Cuts with weights, and the paths from the same tension, of which there may be too few."""

    cuts: dict[tuple[int, ...], float]
    paths: list[Ints]
    least: int  # the value of the tension if that bounds all paths, and else 0


def needed(instance: Instance, cut: tuple[int, ...]) -> int:
    """Return the least number of risks of this cut that the paths must touch."""
    return len(instance.slots) - sum(item >= len(instance.net.risks) for item in cut)


def least_risks(instance: Instance, cuts: dict[tuple[int, ...], float]) -> float:
    """Compute the lower bound that a packing of cuts gives by weak duality."""
    load: dict[int, float] = {}
    risks = len(instance.net.risks)
    for cut, weight in cuts.items():
        load.update({item: load.get(item, 0) + weight for item in cut if item < risks})
    gain = sum(weight * needed(instance, cut) for cut, weight in cuts.items())
    least = gain - sum(max(0, total - instance.weights.item(item)) for item, total in load.items())
    return least if instance.is_weighted else math.ceil(least - 1e-6)


def _units(instance: Instance) -> tuple[Longs, float]:
    """Return each item's weight as an integer, and the integer that stands for 1."""
    weights = instance.weights
    most = weights[np.isfinite(weights)].max(initial=0)
    unit = UNIT * (2.0 ** (32 - math.frexp(most)[1]) if instance.is_weighted else 1)
    return np.minimum(weights * unit, 2.0**44).astype(np.int64), unit


def packed(instance: Instance, drawing: Drawing) -> Packing:
    """Find the best packing of cuts in a drawing. The instance must have a path."""
    k = len(instance.slots)
    net = instance.net
    route = instance.first_route
    assert route is not None
    alone = list(
        reach.separators(net, instance.source, instance.target, instance.items, instance.deadline)
    )
    units, unit = _units(instance)
    cuts = Counter[tuple[int, ...]](
        {(item,): int(units[item]) for item in alone if item < len(net.risks)}
    )
    if alone:  # then there is only one path, and it must touch these
        instance = Freed.posed(
            instance, mask_of(alone, instance.items.rows), instance.query.objective
        )
    levels = Levels(instance, drawing, route)
    plane = drawing.plane
    start: Longs | None = np.zeros(plane.faces, np.int64)
    if k > 1 and levels.separator < 0:
        start = levels.some(k).potential
    paths: list[Ints] = []
    least = 0
    if start is not None and levels.separator < 0:
        tension = _Tension(levels, k, start[: plane.faces], units)
        if room(instance, drawing).sum() < k - 1:
            least = math.ceil(tension.cost / unit)
        for winding, items, amount in tension.walks():
            if winding > 0 and needed(instance, items) > 0:
                cuts[items] += amount
        for line in levels.lines(k, tension.potential):
            path = instance.route(~mask_of(drawing.link[link_of(line)], len(net.links)))
            if path is not None:
                paths.append(path)
    return Packing({cut: amount / unit for cut, amount in cuts.items()}, paths, least)


class _Tension:
    """The minimum-cost tension problem whose dual is the packing of cuts.

    Its vertices are the faces, each region's lowest level, and each region's highest. The first
    pairs of arcs lead from a lowest level to its highest.
    """

    def __init__(self, levels: Levels, k: int, start: Longs, units: Longs) -> None:
        instance, plane = levels.instance, levels.drawing.plane
        self._items, hubs, offsets, _ = regions(levels.items, plane.left, levels.turns, plane.faces)
        lowest = plane.faces + np.arange(hubs.rows)
        highest = lowest + hubs.rows
        faces = hubs.members
        owners = hubs.owners
        backward = 2 * where((plane.left[0::2] >= 0) & instance.net.directed) + 1
        tail = np.concatenate([lowest, highest[owners], faces, plane.left[backward]])
        head = np.concatenate([highest, faces, lowest[owners], plane.left[reverse(backward)]])
        turn = np.concatenate(
            [np.zeros(hubs.rows, np.int64), offsets, -offsets, levels.turns[backward]]
        )
        limit, weight = np.zeros((2, len(tail)), np.int64)
        limit[: hubs.rows] = 1 if k > 1 else SLACK
        pieces = np.bincount(self._items)[self._items]
        is_risk = self._items < len(instance.net.risks)
        weight[: hubs.rows] = np.where(is_risk, units[self._items] // pieces, 0)
        self._tail = tail
        self._head = head
        self._turn = turn

        potential = np.concatenate([start, np.full(hubs.rows, SLACK), np.full(hubs.rows, -SLACK)])
        np.minimum.at(potential, lowest[owners], start[faces] + k * offsets)
        np.maximum.at(potential, highest[owners], start[faces] + k * offsets)
        tension = potential[head] - potential[tail] + k * turn

        first, order = Sets.grouped(_both(tail, head), np.arange(2 * len(tail)), len(potential))
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        limits = _both(limit, np.full(len(limit), SLACK))[order]
        heads = ints(_both(head, tail)[order])
        twin = place[reverse(order)]
        graph = Pairs(first, heads, twin, limits, weight[link_of(order)])
        change, flow = minimise(graph, _both(tension, -tension)[order], instance.deadline)
        self.potential = potential + change
        self._flow = flow[place[0::2]]
        self.cost = int(weight @ (self.potential[head] - self.potential[tail]))

    def walks(self) -> Iterator[tuple[int, tuple[int, ...], int]]:
        """Split the circulation into cycles. Yield the winding number, items and flow of each."""
        used = where(self._flow > 0)
        left = dict(zip(used.tolist(), self._flow[used].tolist(), strict=True))
        leaving = Sets.grouped(self._tail[used], used, len(self.potential)).lists()
        heads = self._head.tolist()
        for vertex in self._tail[used].tolist():
            while leaving[vertex]:
                walk: list[int] = []
                reached: dict[int, int] = {}
                at = vertex
                while at not in reached:
                    reached[at] = len(walk)
                    walk.append(leaving[at][-1])
                    at = heads[walk[-1]]
                cycle = walk[reached[at] :]
                amount = min(map(left.__getitem__, cycle))
                for arc in cycle:
                    left[arc] -= amount
                    if not left[arc]:
                        leaving[self._tail[arc]].pop()
                items = self._items[[arc for arc in cycle if arc < len(self._items)]]
                yield int(self._turn[cycle].sum()), tuple(np.unique(items).tolist()), amount


def _both(along: Longs, back: Longs) -> Longs:
    """Interleave the values for the first and the second arc of each pair."""
    return np.column_stack([along, back]).ravel()
