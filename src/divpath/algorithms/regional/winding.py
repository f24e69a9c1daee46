"""Sufficient conditions for the bound of a tension to hold also for paths that may cross.

The bound can fail only if some path *winds*: it leaves a region, goes around a terminal, and
returns to the region. Every other path must then cross it on the way. So the bound holds if the
network has no room for that many crossings.

The tests are sufficient but not necessary: when they fail, the bound may still hold.
docs/tension.md has the proofs.
"""

from functools import cache, cached_property
from itertools import combinations

import numpy as np

from divpath.algorithms.crossing import room
from divpath.algorithms.regional.circulation import Circulation
from divpath.algorithms.regional.levels import Levels, LevelSolution
from divpath.algorithms.regional.regions import regions
from divpath.algorithms.shortest import distances
from divpath.core.arrays import Floats, Mask, Sets, ints, where
from divpath.core.darts import link_of, reverse
from divpath.core.network import Arcs

MOST_ROOM = 64  # beyond this, the ways to cross are not tried one by one
MOST_TRIES = 20_000


class Winding:
    """The tests that rule out winding, for paths that avoid the ``closed`` links.

    The *room* at a node is the most disjoint paths that can cross one path there.
    """

    def __init__(self, levels: Levels, closed: Mask | None = None) -> None:
        self.levels = levels
        self.room = room(levels.instance, levels.drawing, closed)
        if levels.instance.rotation is not None and levels.drawing.own:
            self.room[: len(levels.instance.net.nodes)] = 0
        self._can_cross = cache(self._search)

    def is_certified(self, solution: LevelSolution, closed: Mask | None = None) -> bool:
        """Return whether the room is small enough for the checker to accept the circulation."""
        return bool(self._room_left(solution, closed).sum() < solution.k - 1)

    def is_excluded(self, solution: LevelSolution, closed: Mask | None = None) -> bool:
        """Return whether the solution's bound is shown to hold for all paths.

        If counting the room is not enough, this enumerates the ways in which paths can cross.
        """
        left = self._room_left(solution, closed)
        others = solution.k - 1
        if left.sum() < others or left.sum() > MOST_ROOM:
            return bool(left.sum() < others)
        return not self._can_cross(tuple(where(left > 0).tolist()), others)

    def _room_left(self, solution: LevelSolution, closed: Mask | None) -> Floats:
        """Return the room at each node, but 0 in the `Circulation.zones`, where crossing does no
        harm.
        """
        if self.levels.opened >= 0 or solution.flow is None:
            return np.zeros(0)
        if self.room.sum() < solution.k - 1:
            return self.room
        return np.where(Circulation(self.levels, solution, closed).zones(), 0, self.room)

    def _search(self, nodes: tuple[int, ...], count: int) -> bool:
        """Return whether ``count`` disjoint paths might all cross one path at these nodes.

        If the search runs out of tries it returns True, which is the safe answer.
        """
        ways = list(dict.fromkeys(way for node in nodes for way in self._ways(node)))
        # An entry has the next way to try, the items of the crossed path, those of the crossing
        # paths, and the number of crossing paths that are still needed.
        stack = [(0, 0, 0, count)]
        tries = 0
        while stack:
            first, mine, theirs, left = stack.pop()
            tries += len(ways) - first
            if not left or tries > MOST_TRIES:
                return True
            for at, (crossed, crossing) in enumerate(ways[first:], first + 1):
                if not (crossing & (mine | crossed | theirs) or crossed & theirs):
                    stack.append((at, mine | crossed, theirs | crossing, left - 1))
        return False

    def _ways(self, node: int) -> list[tuple[int, int]]:
        """List the ways for two paths to cross at a node, as the bit set of items of each path."""
        touched = list(map(self._touched, self.levels.drawing.plane.rotation.row(node).tolist()))
        # Of four links in clockwise order, one path takes a and c, and the other takes b and d.
        ways = [(a | c, b | d) for a, b, c, d in combinations(touched, 4) if not (a | c) & (b | d)]
        return ways + [way[::-1] for way in ways]

    def _touched(self, dart: int) -> int:
        """Return a bit set of the items on a dart's link, and on the links that must follow it."""
        instance, net = self.levels.instance, self.levels.instance.net
        dart = int(self.levels.drawing.whole(ints([dart]))[0])
        links: set[int] = set()
        while link_of(dart) not in links:
            links.add(link_of(dart))
            node = net.ends[reverse(dart)]
            leaving = self._leaving.row(node).tolist()
            if len(leaving) == 2 and instance.inner[node]:
                dart = leaving[1] if leaving[0] == reverse(dart) else leaving[0]
        return sum(1 << item for item in set(instance.items_of.gather(list(links)).tolist()))

    @cached_property
    def _leaving(self) -> Sets:
        incident = self.levels.instance.net.incident
        return Sets(incident.start, incident.dart)


def common_face(levels: Levels) -> int:
    """Return a dart whose left face has both terminals on its border, or -1 if there is none.

    A path can wind only at a region that leads through this face.
    """
    plane, instance = levels.drawing.plane, levels.instance
    darts = plane.rotation.row(instance.source)
    common = darts[np.isin(plane.left[darts], plane.left[plane.rotation.row(instance.target)])]
    return int(common[0]) if len(common) else -1


def winding_surcharge(opened: Levels, solution: LevelSolution, closed: Mask | None = None) -> float:
    """Return a lower bound on how far paths exceed an opened tension's bound if one of them winds.

    Opening a face cuts some regions into pieces, and a winding path must join two pieces of one
    region. On the way it pays the reduced cost of each segment: the amount by which its length
    exceeds the circulation across it.
    """
    circulation = Circulation(opened, solution, closed)
    drawing, items = opened.drawing, opened.items
    slack = circulation.costs[:, None] - circulation.across[:, None] * [1, -1]
    # `distances` reads one length for each link, so each dart poses as a link.
    terminals = [opened.instance.source, opened.instance.target]
    darts = circulation.darts
    arcs = Arcs.of(
        drawing.ends, darts[~np.isin(drawing.ends[darts], terminals)], drawing.plane.rotation.rows
    )
    arcs = arcs._replace(dart=2 * arcs.dart)
    least = np.inf
    on_border = np.maximum(opened.sides[0::2], opened.sides[1::2]) >= drawing.plane.faces
    for item in where(np.bincount(items.owners, on_border[items.members]) > 1).tolist():
        segments = items.row(item)
        alone = Sets.sized([len(segments)], segments)
        pieces = regions(alone, opened.sides, opened.turns, int(opened.sides.max()) + 1)[1]
        if pieces.rows > 1:
            for faces in pieces.lists():
                inside = np.isin(opened.sides[2 * segments], faces)
                here, there = (
                    drawing.ends.reshape(-1, 2)[segments[part]] for part in (inside, ~inside)
                )
                for node in np.unique(here).tolist():
                    opened.instance.deadline.check()
                    least = min(least, distances(arcs, slack.ravel(), node)[there].min())
    return float(least * solution.unit)
