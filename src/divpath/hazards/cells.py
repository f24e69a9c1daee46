"""Find every maximal set of links that one disk can hit, by a quadtree search.

A disk hits a segment exactly when its centre is in the segment's *capsule*, which is the set of
points within one radius of it. A protected zone is a capsule too, but one that centres must stay
out of. A *corner* is a point where the outlines of two capsules meet, or two curves of one outline.
The centres that hit a maximal set form a region that has a corner, so trying all corners would find
every such set.

Most corners are of no interest. So the search repeatedly divides the surface into four *cells*, and
drops a cell once a disk that it has already found hits all the links within reach of the cell. It
tries the corners of a cell only when few outlines pass through it. No maximal set is missed.
``docs/disk-geometry.md`` has the details.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from divpath.core.arrays import Floats, Ints, Longs, Mask, mask_of, where
from divpath.core.errors import InputError
from divpath.hazards.surfaces import Capsules
from divpath.runtime import deadline, progress

LinkSet = tuple[int, ...]  # in ascending order
ZONE = -1  # The owner of a capsule that is a protected zone, and not part of a link.
FEW_OUTLINES = 4  # With at most this many outlines, trying a cell's corners beats dividing it.
FEW_PAIRS = 200  # With this few pairs of outlines in a batch of cells, all corners are tried.
PATIENCE = 2  # The cells to spend on each outline, if dividing does not separate the outlines.
SMALLEST_CELL = 1e-7  # A cell that is smaller than this many radii is not divided.
BATCH = 100_000  # The number of distances that are computed at once.
MOST_MEMBERS = 50_000_000  # The most links in all the sets together.
CROWDED = (
    "too many links lie within reach of one disk to list the failures exactly. "
    "Use a smaller radius, or cut out the region of interest."
)
QUARTERS = np.array([[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]])


class Hits:
    """Sets of links, each with the centre of a disk that hits it."""

    def __init__(self) -> None:
        self.centres: dict[LinkSet, Floats] = {}
        self._holders: dict[int, set[frozenset[int]]] = defaultdict(set)  # by link
        self._covered: set[LinkSet] = {()}  # a cache of the sets for which `covers` was true
        self._members = 0

    def covers(self, links: LinkSet) -> bool:
        """Return whether one of the sets contains all these links."""
        if links in self._covered:
            return True
        if not any(self._supersets(links)):
            return False
        if len(self._covered) > BATCH:
            self._covered = {()}
        self._covered.add(links)
        return True

    def add(self, links: LinkSet, centre: Floats) -> None:
        """Add a set, unless an existing set contains it."""
        if self.covers(links):
            return
        self.centres[links] = centre.copy()
        members = frozenset(links)
        for link in links:
            self._holders[link].add(members)
        self._members += len(links)
        if self._members > MOST_MEMBERS:
            raise InputError(CROWDED)

    def extend(self, rows: dict[LinkSet, int], centres: Floats) -> None:
        """Add each set with its row of ``centres``, the largest first."""
        for links in sorted(rows, key=len, reverse=True):
            self.add(links, centres[rows[links]])

    def maximal(self) -> dict[LinkSet, Floats]:
        """Return the sets that no other set contains, in lexicographic order."""
        return {
            links: self.centres[links]
            for links in sorted(self.centres)
            if not any(len(other) > len(links) for other in self._supersets(links))
        }

    def _supersets(self, links: LinkSet) -> Iterator[frozenset[int]]:
        holders = self._holders
        rarest = min(map(holders.__getitem__, links), key=len)
        return filter(frozenset(links).issubset, rarest & holders[links[0]] & holders[links[-1]])


class Cells(NamedTuple):
    """A batch of squares of one size, with the capsules that may reach into each.

    The squares lie on *charts*, which are flat maps of the surface. An *entry* is a cell together
    with one of its capsules.
    """

    half: float  # half a side
    share: float  # of the whole search, for the progress bar
    middles: Floats  # (cells, dimensions), on the chart
    axes: Floats  # (cells, 2, dimensions)
    outlines: Longs  # (cells,) how many outlines passed through the parent
    stalled: Longs  # (cells,) for how many rounds that number has not fallen
    cell: Longs  # (entries,) ascending
    capsule: Ints  # (entries,) ascending within a cell, and so by link

    @property
    def reach(self) -> float:
        """An upper bound on the distance from a cell's middle to any of its points.

        It is half the diagonal, since distances on the surface are no longer than on a chart.
        """
        return self.half * 1.4143

    def only(self, kept: Mask) -> "Cells":
        """Return the cells that ``kept`` marks, renumbered."""
        entries = kept[self.cell]
        return Cells(
            self.half,
            self.share * kept.mean(),
            self.middles[kept],
            self.axes[kept],
            self.outlines[kept],
            self.stalled[kept],
            (np.cumsum(kept) - 1)[self.cell[entries]],
            self.capsule[entries],
        )

    def quartered(self) -> "Cells":
        """Divide each cell into four, which inherit its capsules."""
        count = len(self.middles)
        half = self.half / 2
        middles = self.middles + (QUARTERS * half @ self.axes).swapaxes(0, 1)
        return Cells(
            half,
            self.share,
            middles.reshape(4 * count, -1),
            np.concatenate([self.axes] * 4),
            np.concatenate([self.outlines] * 4),
            np.concatenate([self.stalled] * 4),
            (self.cell + count * np.arange(4)[:, None]).ravel(),
            np.concatenate([self.capsule] * 4),
        )


class DiskSearch:
    """The search over some capsules, which are sorted by their ``owners``, with the zones last."""

    def __init__(self, capsules: Capsules, owners: Ints) -> None:
        self.capsules = capsules
        self.owners = owners
        self.slack = capsules.radii * 1e-9 + 1e-14  # a disk that just touches a link hits it

    def inside(self, points: Floats, zones: Ints) -> Mask:
        """Return, for each point and zone, whether the zone forbids a centre at that point."""
        apart = self.capsules.distances(points[:, None], zones)
        return apart < self.capsules.radii[zones] - self.slack[zones]

    def run(self, which: Ints) -> dict[LinkSet, Floats]:
        """Return the maximal sets, each with a centre, considering only the capsules ``which``.

        ``which`` must be in ascending order, and must start with the capsule of a link.
        """
        middles, axes, half = self.capsules.charts(which[self.owners[which] != ZONE])
        count = len(middles)
        cell = np.repeat(np.arange(count), len(which))
        zeros = np.zeros(count, np.int64)
        stack = [Cells(half, 1.0, middles, axes, zeros, zeros, cell, np.tile(which, count))]
        hits = Hits()
        done = 0.0
        # Curves that never meet give NaN, which passes no test.
        with np.errstate(all="ignore"), progress.task("placing disks") as advance:
            while stack:
                advance(done)
                cells = stack.pop()
                if len(cells.cell) > BATCH and len(cells.middles) > 1:
                    first = np.arange(len(cells.middles)) < len(cells.middles) // 2
                    stack += [cells.only(~first), cells.only(first)]
                    continue
                left = self._round(cells, hits, self.capsules.radii[which[0]])
                done += cells.share - left.share
                if len(left.middles):
                    stack.append(left.quartered())
        return hits.maximal()

    def _round(self, cells: Cells, hits: Hits, radius: float) -> Cells:
        """Try the middles, and the corners where that is cheap. Returns the cells still open."""
        count = len(cells.middles)
        cell = cells.cell
        capsule = cells.capsule
        centres = self.capsules.from_chart(cells.middles)
        # The depth is how far the cell's middle lies inside the capsule. Outside, it is negative.
        depth = self.capsules.radii[capsule] - self.capsules.distances(centres[cell], capsule)
        margin = cells.reach + 2 * self.slack[capsule]
        near = depth >= -margin
        contains_cell = (depth > margin)[near]
        cell = cell[near]
        capsule = capsule[near]
        depth = depth[near]
        owner = self.owners[capsule]
        zone = owner == ZONE
        starts = _run_starts(cell, owner)
        group = np.cumsum(starts) - 1  # the entries of one link in one cell

        # A middle that hits every link in reach settles its cell, and often others.
        live = np.bincount(cell[zone & contains_cell], minlength=count) == 0
        reachable = _link_sets(cell, owner, ~zone & live[cell], count)
        missed = np.bincount(group[depth >= 0], minlength=starts.sum()) == 0
        unsettled = mask_of(cell[starts][missed & ~zone[starts]], count)
        unsettled[cell[zone & (depth > 0)]] = True
        hits.extend({reachable[at]: at for at in where(live & ~unsettled).tolist()}, centres)
        live &= unsettled
        live[live] = [not hits.covers(reachable[at]) for at in where(live).tolist()]

        # Where one capsule holds the whole cell, the others of its link make no difference.
        representative = np.full(len(cell), -1)
        representative[group[contains_cell]] = np.flatnonzero(contains_cell)
        kept = live[cell] & (
            (representative[group] < 0) | (representative[group] == np.arange(len(cell)))
        )
        cell = cell[kept]
        capsule = capsule[kept]
        outline = ~contains_cell[kept]

        outlines = np.bincount(cell[outline], minlength=count)
        stalled = (cells.stalled + 1) * ((outlines == cells.outlines) & (cells.reach < radius))
        cells = cells._replace(outlines=outlines, stalled=stalled, cell=cell, capsule=capsule)
        # A round that separates no outlines doubles the cells along them. Stop dividing once that
        # costs as much as trying the corners.
        last = (outlines <= FEW_OUTLINES) | (2.0**stalled >= PATIENCE * outlines)
        if outlines @ outlines <= 2 * FEW_PAIRS or cells.reach < SMALLEST_CELL * radius:
            last[:] = True
        if (live & last).any():
            self._try_corners(cells, centres, outline & last[cell], hits)
        return cells.only(live & ~last)

    def _try_corners(self, cells: Cells, centres: Floats, chosen: Mask, hits: Hits) -> None:
        """Try each corner that the ``chosen`` entries make within their cell."""
        capsules = self.capsules
        cell = cells.cell[chosen]
        capsule = cells.capsule[chosen]

        def attempt(points: Floats, at: Longs, *outlines: Ints) -> None:
            gaps = points - centres[at, None]
            rows, columns = np.nonzero((gaps**2).sum(axis=2) <= capsules.chord(cells.reach) ** 2)
            points = points[rows, columns]
            good = np.ones(len(rows), np.bool_)
            for which in outlines:
                off = capsules.distances(points, which[rows]) - capsules.radii[which[rows]]
                good &= np.abs(off) <= self.slack[which[rows]]
            self._try_points(points[good], at[rows][good], cells, hits)

        attempt(capsules.landmarks(capsule), cell)
        later = np.arange(1, len(cell) + 1)
        for own, other in _ranges(later, np.searchsorted(cell, cell, "right"), BATCH // 32):
            pair = capsule[own], capsule[other]
            attempt(capsules.crossings(*pair), cell[own], *pair)

    def _try_points(self, points: Floats, at: Longs, cells: Cells, hits: Hits) -> None:
        """Record what a disk hits from each point, which lies in the cell that ``at`` names."""
        bounds = np.searchsorted(cells.cell, at), np.searchsorted(cells.cell, at, "right")
        for point, entry in _ranges(*bounds, BATCH):
            capsule = cells.capsule[entry]
            depth = self.capsules.radii[capsule] - self.capsules.distances(points[point], capsule)
            owner, slack = self.owners[capsule], self.slack[capsule]
            tried = points[point[0] : point[-1] + 1]
            point = point - point[0]
            barred = np.bincount(point[(owner == ZONE) & (depth > slack)], minlength=len(tried))
            hit = (owner != ZONE) & (depth >= -slack) & (barred == 0)[point]
            sets = _link_sets(point, owner, hit, len(tried))
            hits.extend({links: row for row, links in enumerate(sets)}, tried)


def _run_starts(rows: Longs, links: Ints) -> Mask:
    """Mark the first entry of each run of entries with the same row and link."""
    starts = np.ones(len(rows), np.bool_)
    starts[1:] = (rows[1:] != rows[:-1]) | (links[1:] != links[:-1])
    return starts


def _link_sets(rows: Longs, links: Ints, chosen: Mask, count: int) -> list[LinkSet]:
    """Return each row's distinct links among the chosen entries, which are sorted by both."""
    rows, links = rows[chosen], links[chosen]
    first = _run_starts(rows, links)
    members = tuple(links[first].tolist())
    bounds = np.searchsorted(rows[first], np.arange(count + 1)).tolist()
    return list(map(members.__getitem__, map(slice, bounds, bounds[1:])))


def _ranges(starts: Longs, stops: Longs, most: int) -> Iterator[tuple[Longs, Longs]]:
    """Yield all pairs (i, j) with ``starts[i] <= j < stops[i]``, as two arrays.

    They come in batches of about ``most`` pairs, and the pairs of one i are never split.
    """
    sizes = stops - starts
    totals = np.cumsum(sizes)
    row = done = 0
    while len(totals) and done < totals[-1]:
        deadline.current().check()
        end = min(int(np.searchsorted(totals, done + most)) + 1, len(totals))
        rows = np.repeat(np.arange(row, end), sizes[row:end])
        yield rows, np.arange(done, totals[end - 1]) + (stops - totals)[rows]
        row = end
        done = int(totals[end - 1])
