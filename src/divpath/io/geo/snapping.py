"""Joining what a map draws close together: tips to sites, tips to tips, and nodes to lines."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from divpath.core.errors import counted, listing
from divpath.core.geometry import distances
from divpath.io.geo.crs import System
from divpath.io.geo.parts import Line, Point, coordinate_id
from divpath.io.geo.segments import Segments


class SplitPoint(NamedTuple):
    """A place at which to split a line, which then passes through ``point``."""

    position: float  # as in `NearestPlaces`
    point: Point
    node: str | None

    def course_to(self, other: "SplitPoint", points: list[Point]) -> list[Point]:
        between = points[math.floor(self.position) + 1 : math.ceil(other.position)]
        return [self.point, *between, other.point]


class Snapping:
    """Finds what lies within ``reach`` of what, and records what it has joined."""

    def __init__(self, system: System, reach: float) -> None:
        self.system = system
        self.reach = reach
        self._to_sites: list[Point] = []
        self._to_tips: list[Point] = []
        self._to_lines: list[str] = []
        self._widest = 0.0

    def tips(self, tips: Sequence[Point], sites: Sequence[Point]) -> dict[Point, Point]:
        """Return where each tip moves: to the nearest site in reach, or else to a tip that stays in
        place.

        So no tip moves further than the reach, however many lie in a row.
        """
        lines_at = Counter(tips)
        tips = [tip for tip, _ in lines_at.most_common()]
        moves: dict[Point, Point] = {}

        def move(tip: Point, to: Point, gap: float, account: list[Point]) -> None:
            moves[tip] = to
            if to != tip:
                account += [to] * lines_at[tip]
                self._widest = max(self._widest, gap)

        nearest = Segments.of_points(sites, self.system).nearest(tips, self.reach)
        for tip, site, _, gap in zip(*nearest, strict=True):
            if tips[tip] not in moves:
                move(tips[tip], sites[site], gap, self._to_sites)
        tips = [tip for tip in tips if tip not in moves]
        neighbours = defaultdict(list)
        nearest = Segments.of_points(tips, self.system).nearest(tips, self.reach)
        for tip, other, _, gap in zip(*nearest, strict=True):
            neighbours[tips[tip]].append((tips[other], gap))
        for tip in tips:
            staying = (pair for pair in neighbours[tip] if moves.get(pair[0]) == pair[0])
            place, gap = next(staying, (tip, 0.0))
            move(tip, place, gap, self._to_tips)
        return moves

    def mended(self, parts: list[list[Point]]) -> list[list[Point]]:
        """Return the parts of one line, extended to meet where their tips are within reach."""
        moves = self.tips([part[end] for part in parts for end in (0, -1)], [])
        mended = ([moves[part[0]], *part, moves[part[-1]]] for part in parts)
        return [[point for point, _ in groupby(part)] for part in mended]

    def cuts(
        self, lines: Sequence[Line], places: Mapping[str, Point | None]
    ) -> dict[int, list[SplitPoint]]:
        """Return, for each line, the places where it passes within reach of a node."""
        first = {point: name for name, point in reversed(list(places.items())) if point}
        points = list(first)
        cuts = defaultdict(list)
        nearest = Segments([line.points for line in lines], self.system).nearest(points, self.reach)
        for at, index, position, gap in zip(*(column.tolist() for column in nearest), strict=True):
            point, line = points[at], lines[index]
            if first[point] in line.ends or not 0 < position < len(line.points) - 1:
                continue
            # Of two sites side by side, a line that ends at one does not also serve the other.
            ends = [places[str(name)] or point for name in line.ends]
            if self._apart(point, ends) <= min(self.reach, 2 * gap):
                continue
            cuts[index].append(SplitPoint(position, point, first[point]))
            self._to_lines.append(first[point])
            self._widest = max(self._widest, gap)
        return cuts

    def _apart(self, point: Point, others: Sequence[Point]) -> float:
        gaps = distances(np.array([point]), np.array(others), self.system.geographic)
        return float(gaps.min() * (self.system.km or 1))

    def report(self, label: Callable[[str], str], names: Mapping[Point | None, str]) -> str:
        """Return one sentence on all that was joined."""

        def at(places: Sequence[str]) -> str:
            return listing(list(map(label, dict.fromkeys(places))), 3)

        sites = [names[p] for p in self._to_sites]
        tips = list(map(coordinate_id, self._to_tips))
        joined = []
        if sites:
            joined.append(f"joined {counted(len(sites), 'line end')} to sites ({at(sites)})")
        if tips:
            joined.append(f"joined {counted(len(tips), 'line end')} to others (at {at(tips)})")
        if passed := self._to_lines:
            joined.append(f"split lines at {counted(len(passed), 'place')} (to pass {at(passed)})")
        unit = self.system.unit
        if not joined:
            return f"snapping within {self.reach:g}{unit} found nothing to join."
        return (
            f"snapping within {self.reach:g}{unit} {'; '.join(joined)}. "
            f"The widest gap was {round(self._widest, 6):.3g}{unit}."
        )
