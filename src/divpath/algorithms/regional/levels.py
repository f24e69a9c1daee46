"""The shortest k non-crossing paths, modelled as a minimum-cost tension on the regional dual.

The paths are the contour lines of a potential on the faces. So the flow along a segment is the
*tension* across it: the difference between the potentials on its two sides. This module builds the
graph of that problem, and `tension` solves it. The optimum is exact if all items are regions and no
links cross, and is otherwise a lower bound. docs/tension.md derives it.

The graph has a pair of opposite arcs for each segment, numbered like the segment's darts. They are
followed by a pair for each *spoke*, which joins a hub to one of its faces. Only the segments have
weights.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from divpath.algorithms.regional.drawing import Drawing
from divpath.algorithms.regional.dual import Digraph
from divpath.algorithms.regional.paths import JUMPS, contours
from divpath.algorithms.regional.potentials import label_correcting
from divpath.algorithms.regional.regions import regions
from divpath.algorithms.regional.tension import Pairs, minimise
from divpath.core.arrays import Floats, Ints, Longs, Mask, Sets, ints, where
from divpath.core.darts import reverse
from divpath.core.instance import Instance

PRECISION = 48  # bits in the total length of the paths from which a solve starts


class LevelSolution(NamedTuple):
    """A primal and a dual solution: potentials for k paths, and a circulation as their bound."""

    k: int
    potential: Longs | None  # None if there are no k paths
    bound: float  # infinite if there are no k paths; 0 if the length was not minimised
    flow: Longs | None = None  # per pair of arcs, along its first; None if the bound is 0
    unit: float = 1.0  # the length for which one unit of flow stands
    weight: Longs | None = None  # per segment, its length in such units; None if all count as 0


class Levels:
    """The tension problems of one instance in one drawing, for any k of 2 or more.

    ``route`` is any path from the source to the target, and serves as the reference path. If
    ``opened`` is a dart and not -1, no region leads through the face on its left.

    If the attribute ``separator`` is not -1, that item alone separates the terminals, and the
    methods must not be used.
    """

    def __init__(self, instance: Instance, drawing: Drawing, route: Ints, opened: int = -1) -> None:
        self.instance = instance
        self.drawing = drawing
        self.route = route
        self.opened = opened
        plane = drawing.plane
        net = instance.net
        items = drawing.cut_up(instance.items)
        self.items = items
        self.shareable = instance.shareable[drawing.link]
        reference = drawing.along(route)
        self.turns = np.zeros(len(plane.left), np.int32)
        self.turns[reference], self.turns[reverse(reference)] = 1, -1

        # Each side of the opened face counts as a face of its own.
        self.sides = plane.left.copy()
        face = plane.left[opened]
        border = where((plane.left == face) & (opened >= 0))
        self.sides[border] = plane.faces + np.arange(len(border))
        hub_items, hubs, offsets, self.separator = regions(
            items, self.sides, self.turns, plane.faces + len(border)
        )
        large = hubs.sizes > 2  # a hub of two faces says no more than the segment between them
        self.hub_items = hub_items[large]
        offsets = offsets[large[hubs.owners]]
        self.hubs = Sets.sized(hubs.sizes[large], hubs.gather(where(large)))

        # A path can visit a node twice only if all the paths pass there. That takes six links, or
        # links that may be shared, so only such nodes need a hub.
        wide = plane.rotation.sizes >= 6
        wide[drawing.ends[np.repeat(self.shareable, 2)]] = True
        wide[[instance.source, instance.target]] = False
        self.hub_nodes = where(wide)
        self.corners = Sets.sized(plane.rotation.sizes[wide], plane.rotation.gather(where(wide)))
        around = self.turns[self.corners.members]

        # List the arcs: first across the segments, then along the spokes of the hubs.
        faces = np.where(self.hubs.members < plane.faces, self.hubs.members, face)
        faces = np.concatenate([faces, plane.left[self.corners.members]])
        centres = np.concatenate([self.hubs.owners, self.hubs.rows + self.corners.owners])
        spokes = np.column_stack([plane.faces + centres, faces]).ravel()
        offsets = np.concatenate([offsets, np.cumsum(around) - around])
        tail = ints(np.concatenate([np.maximum(plane.left, 0), spokes]))
        self._turn = np.concatenate([self.turns, np.column_stack([offsets, -offsets]).ravel()])
        self._vertices = plane.faces + self.hubs.rows + self.corners.rows

        # An arc's tension is at most 0, 1 or k. The limit k is stored as -1, since k varies.
        self._limit = np.zeros(len(tail), np.int64)
        darts = len(plane.left)
        region_arcs = len(plane.left) + 2 * len(self.hubs.members)
        self._limit[:darts] = np.repeat(np.where(self.shareable, -1, 1), 2)
        self._limit[darts + 1 : region_arcs : 2], self._limit[region_arcs + 1 :: 2] = 1, -1
        if net.directed:
            self._limit[1:darts:2] = 0

        # Sort the arcs by tail. `_order` maps a position to its arc, and `_place` is its inverse.
        self._start, self._order = Sets.grouped(tail, np.arange(len(tail)), self._vertices)
        self._place = np.empty_like(self._order)
        self._place[self._order] = np.arange(len(tail))
        self._tail, self._head = tail[self._order], tail[reverse(self._order)]
        self._twin = self._place[reverse(self._order)]
        self._turn = self._turn[self._order].astype(np.int64)

    @cached_property
    def lengths(self) -> Floats:
        """The length of each segment."""
        return self.drawing.divided(self.instance.net.lengths, self.drawing.extent)

    def some(self, k: int, closed: Mask | None = None, start: Longs | None = None) -> LevelSolution:
        """Find any k paths that avoid the ``closed`` segments, or prove that there are none.

        The search begins at the potentials ``start``, and changes them as little as it can.
        """
        start = np.zeros(self._vertices, np.int64) if start is None else start
        excess = self.tensions(k, start) - self._limits(k, closed)
        graph = Digraph(self._start, self._head, ints(excess), np.zeros(self._vertices, np.int32))
        change, cycle = label_correcting(graph, 1, self.instance.deadline)
        if cycle is None:
            assert change is not None
            return LevelSolution(k, start + change, 0.0)
        crossed = np.bincount(self._order[cycle], minlength=len(self._order))
        return LevelSolution(k, None, math.inf, crossed[0::2] - crossed[1::2])

    def most(self, ceiling: int) -> LevelSolution:
        """Find the most paths, up to ``ceiling``. If that is one path, there are no potentials.

        A negative cycle rules out every k above its cost divided by its winding number, so the
        search jumps down to that value.
        """
        found = LevelSolution(1, None, 0.0)
        rounds = 0
        while found.k < ceiling:
            k = ceiling if rounds < JUMPS else (found.k + ceiling + 1) // 2
            solution = self.some(k)
            rounds += 1
            if solution.flow is None:
                found = solution
                continue
            flow = np.column_stack([solution.flow, -solution.flow]).ravel()[self._order].clip(0)
            cost = self._limits(0, None)
            winding = self._turn - (self._limits(1, None) - cost)
            ceiling = int(flow @ cost) // int(flow @ winding)
        return found

    def shortest(
        self, start: LevelSolution, closed: Mask | None = None, lengths: Floats | None = None
    ) -> LevelSolution:
        """Minimise the total length, starting from what `some` found with the same ``closed``."""
        k, potential = start.k, start.potential
        if potential is None:
            return start
        lengths = self.lengths if lengths is None else lengths
        total = self._total(k, potential, lengths)
        # Lengths are rounded down to a grid. If the total shrinks a lot, the grid was too coarse.
        while total > 0:
            unit = max(math.ldexp(1, math.frexp(total)[1] - PRECISION), 5e-324)
            weight = (np.minimum(lengths, 2 * total) / unit).astype(np.int64)
            graph = self.pairs(k, closed, weight)
            change, flow = minimise(graph, self.tensions(k, potential), self.instance.deadline)
            potential = potential + change
            before = total
            total = self._total(k, potential, lengths)
            if total > before / 32:
                return LevelSolution(k, potential, total, flow[self._place[0::2]], unit, weight)
        return LevelSolution(k, potential, 0.0)

    def pairs(self, k: int, closed: Mask | None, weight: Longs) -> Pairs:
        """Return the graph of the tension problem, given a weight for each segment."""
        weights = np.zeros(len(self._order), np.int64)
        weights[self._place[: len(self.turns)]] = np.repeat(weight, 2)
        return Pairs(self._start, self._head, self._twin, self._limits(k, closed), weights)

    def flows(self, k: int, potential: Longs) -> Longs:
        """Return the net number of paths that run forwards along each segment."""
        left = self.drawing.plane.left
        return potential[left[1::2]] - potential[left[0::2]] + k * self.turns[0::2].astype(np.int64)

    def lines(self, k: int, potential: Longs) -> list[Ints]:
        """Return the contour lines of a potential, from left to right, as darts of segments."""
        drawing, terminals = self.drawing, (self.instance.source, self.instance.target)
        return contours(drawing.plane, drawing.ends, self.turns, potential, k, *terminals)

    def _total(self, k: int, potential: Longs, lengths: Floats) -> float:
        return float((np.abs(self.flows(k, potential)) * lengths).sum())

    def tensions(self, k: int, potential: Longs) -> Longs:
        """Return the tension of each arc under these potentials."""
        return np.asarray(potential[self._head] - potential[self._tail] + k * self._turn)

    def _limits(self, k: int, closed: Mask | None) -> Longs:
        limit = np.where(self._limit < 0, k, self._limit)
        if closed is not None:
            limit[: len(self.turns)][np.repeat(closed, 2)] = 0
        return limit[self._order]
