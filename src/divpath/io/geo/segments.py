"""The straight segments of many lines, indexed by Shapely to find what lies near what.

Near one place, degrees are scaled to km, so a segment is straight as a map shows it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from divpath.core.arrays import Floats, Longs
from divpath.core.geometry import EARTH_RADIUS_KM
from divpath.io.geo.crs import System
from divpath.runtime import deadline

DEGREE_KM = EARTH_RADIUS_KM * np.pi / 180
BATCH = 2_000  # boxes in one query


class NearestPlaces(NamedTuple):
    """For pairs of a point and a line, the nearest place on the line. The closest pair is first."""

    point: Longs
    line: Longs
    position: Floats  # 2.5 is halfway from the line's vertex 2 to its vertex 3
    gap: Floats


class Segments:
    """The segments of some lines. Distances are in km, if the system's unit is known."""

    def __init__(self, lines: Sequence[ArrayLike], system: System) -> None:
        import shapely

        self.system = system
        arrays = [np.asarray(line, float).reshape(-1, 2) for line in lines]
        sizes = [max(0, len(points) - 1) for points in arrays]
        self.line = np.repeat(np.arange(len(arrays)), sizes)
        self.index = np.arange(len(self.line)) - np.searchsorted(self.line, self.line)
        self.a = np.concatenate([np.empty((0, 2)), *(points[:-1] for points in arrays)])
        ends = np.concatenate([np.empty((0, 2)), *(points[1:] for points in arrays)])
        self.step = self._short_way(ends - self.a)
        self._tree = shapely.STRtree(shapely.box(*self.a.T, *(self.a + self.step).T))
        xs = np.concatenate([self.a[:, 0], self.a[:, 0] + self.step[:, 0]])
        self._span = xs.min(initial=np.inf), xs.max(initial=-np.inf)

    @classmethod
    def of_points(cls, points: ArrayLike, system: System) -> "Segments":
        """Return each point as a line of its own."""
        return cls(list(np.repeat(np.reshape(points, (-1, 1, 2)), 2, axis=1)), system)

    def _short_way(self, steps: Floats) -> Floats:
        """Return the steps, each taking the shorter way round the globe."""
        if self.system.geographic:
            steps[:, 0] -= 360 * np.round(steps[:, 0] / 360)
        return steps

    def scales(self, points: Floats) -> Floats:
        """Return the km in one unit of each coordinate, at these points."""
        scales = np.full((len(points), 2), self.system.km or 1.0)
        if self.system.geographic:
            scales[:, 0] = np.maximum(np.cos(np.radians(points[:, 1])), 1e-6)
            scales *= DEGREE_KM
        return scales

    def near(self, a: Floats, b: Floats, reach: float) -> Iterator[tuple[Longs, Longs, Floats]]:
        """Yield the segments that may be within reach of each segment from ``a`` to ``b``, in
        batches.

        With each pair comes the start of the segment, moved round the globe if that is nearer.
        """
        import shapely

        margin = reach / np.minimum(self.scales(a), self.scales(b))
        low = np.minimum(a, b) - margin
        high = np.maximum(a, b) + margin
        for start in range(0, len(a), BATCH):
            deadline.current().check()
            rows = np.arange(start, min(start + BATCH, len(a)))
            found = []
            for turn in (0, -360, 360) if self.system.geographic else (0,):
                west, east = low[rows, 0] + turn, high[rows, 0] + turn
                asked = (east >= self._span[0]) & (west <= self._span[1])
                boxes = shapely.box(west, low[rows, 1], east, high[rows, 1])[asked]
                row, segment = self._tree.query(boxes)
                found.append((rows[asked][row], segment, self.a[segment] - (turn, 0)))
            row, segment, starts = map(np.concatenate, zip(*found, strict=True))
            yield row, segment, starts

    def nearest(self, points: ArrayLike, reach: float) -> NearestPlaces:
        """Return where each point is nearest to each line that passes within reach of it."""
        points = np.asarray(points, float).reshape(-1, 2)
        reach += 1e-9  # a point on a line is on it despite rounding
        found = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))]
        for point, segment, start in self.near(points, points, reach):
            scales = self.scales(points[point])
            away = (points[point] - start) * scales
            step = self.step[segment] * scales
            squares = np.maximum((step * step).sum(axis=1), 1e-300)
            share = np.clip((away * step).sum(axis=1), 0, squares) / squares
            gap = np.hypot(*(away - share[:, None] * step).T)
            order = np.flatnonzero(gap <= reach)
            order = order[np.argsort(gap[order], kind="stable")]
            line = self.line[segment]
            pair = point * (line.max(initial=0) + 1) + line  # one number for a point and a line
            _, first = np.unique(pair[order], return_index=True)
            at = order[first]
            found.append((point[at], line[at], self.index[segment[at]] + share[at], gap[at]))
        columns = [np.concatenate(column) for column in zip(*found, strict=True)]
        order = np.lexsort((columns[1], columns[0], columns[3]))
        return NearestPlaces(*(column[order] for column in columns))
