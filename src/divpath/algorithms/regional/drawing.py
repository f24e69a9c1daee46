"""Planarisation: make a network plane by adding a node wherever two of its links cross.

The crossings cut the links into *segments*, which are numbered link by link, from each link's
source to its target. A *stroke* is a straight piece of a link as it is drawn.

Any plane graph that results gives valid bounds, even if it differs from the true geometry. So the
points are perturbed slightly, to separate strokes that overlap. Finding the crossings takes
quadratic time at worst, and is not tried if it needs more than `MOST_COMPARISONS`.
"""

from typing import NamedTuple

import numpy as np

from divpath.core.arrays import Floats, Ints, Sets, ints, where
from divpath.core.darts import link_of
from divpath.core.faces import Plane, drawn_plane, plane_of, some_plane
from divpath.core.network import Network
from divpath.core.rotation import rotation_of

PERTURBATION = 1e-8  # The size of the perturbation, relative to the drawing's width.
MOST_COMPARISONS = 20_000_000  # The most pairs of strokes that are tested for a crossing.
BATCH = 100_000  # The pairs that are tested at once.


class Drawing(NamedTuple):
    """A plane drawing. Its nodes are those of the network, followed by the crossings.

    Its darts belong to segments, not to links.
    """

    plane: Plane
    ends: Ints  # per dart, the node that it leaves
    segments: Sets  # per link
    link: Ints  # per segment
    extent: Floats  # per segment, how long it is drawn
    own: bool  # whether the network's nodes keep their own clockwise order

    @property
    def is_cut(self) -> bool:
        """Whether any link is cut by a crossing."""
        return len(self.link) > self.segments.rows

    def cut_up(self, sets: Sets) -> Sets:
        """Convert sets of links to sets of segments."""
        if not self.is_cut:
            return sets
        counts = np.concatenate([[0], np.cumsum(self.segments.sizes[sets.members])])
        return Sets(ints(counts[sets.start]), self.segments.gather(sets.members))

    def divided(self, lengths: Floats, parts: Floats) -> Floats:
        """Divide each link's length among its segments, in proportion to ``parts``.

        The shares are reduced slightly, so that rounding cannot make their sum exceed the length.
        """
        total = np.bincount(self.link, parts)[self.link]
        share = parts / np.where(total > 0, total, 1) * (1 - 1e-13)
        return np.asarray(
            lengths[self.link] * np.where(self.segments.sizes[self.link] > 1, share, 1)
        )

    def along(self, path: Ints) -> Ints:
        """Convert a path of the network to the darts of its segments."""
        links = link_of(path)
        sizes = self.segments.sizes[links]
        segments = self.segments.gather(links)
        mirror = self.segments.start[links] + self.segments.start[links + 1] - 1
        backward = np.repeat(path % 2 == 1, sizes)
        return ints(np.where(backward, 2 * (np.repeat(mirror, sizes) - segments) + 1, 2 * segments))

    def whole(self, darts: Ints) -> Ints:
        """Convert darts of segments to the darts of the links that they are part of."""
        return ints(2 * self.link[link_of(darts)] + darts % 2)


def uncut(net: Network, plane: Plane) -> Drawing:
    """Return the drawing of a plane embedding, in which each link is a single segment."""
    links = np.arange(len(net.links), dtype=np.int32)
    segments = Sets.sized(np.ones(len(links)), links)
    own = plane is net.derived(drawn_plane)
    return Drawing(plane, net.ends, segments, links, np.ones(len(links)), own)


def as_drawn(net: Network) -> Drawing | None:
    """Return the network's own drawing, cut at any crossings, or None if that is not possible."""
    plane = net.derived(drawn_plane)
    return _planarised(net) if plane is None else uncut(net, plane)


def drawing_of(net: Network) -> Drawing | None:
    """Return the network's own drawing if possible, and otherwise any plane embedding, or None."""
    drawing = net.derived(as_drawn)
    if drawing is not None:
        return drawing
    plane = net.derived(some_plane)
    return None if plane is None else uncut(net, plane)


def _planarised(net: Network) -> Drawing | None:
    """Cut the links at their crossings.

    Return None without coordinates, or with too many crossings.
    """
    rotation = rotation_of(net)
    if rotation is None or net.xy is None or np.isnan(net.xy[net.incident.to]).any():
        return None
    owner, first, second = _strokes(net, net.xy)
    crossings = _crossings(first, second, len(net.links))
    if crossings is None:
        return None
    strokes, places = crossings

    # Each crossing is passed twice. Sorted along the links, passage i ends segment i + its link.
    passages = np.lexsort((places, strokes))
    before = np.empty(len(strokes), np.int32)
    before[passages] = np.arange(len(strokes)) + owner[strokes[passages]]
    sizes = np.bincount(owner[strokes], minlength=len(net.links)) + 1
    segments = Sets.sized(sizes, np.arange(sizes.sum()))
    outer = np.column_stack([2 * segments.start[:-1], 2 * segments.start[1:] - 1]).ravel()
    ends = np.empty(2 * len(segments.members), np.int32)
    ends[outer] = net.ends
    ends[2 * before + 1] = ends[2 * before + 2] = len(net.nodes) + np.arange(len(strokes)) // 2

    # Measure how long each segment is drawn.
    span = np.hypot(*(second - first).T)
    travelled = np.concatenate([[0], np.cumsum(span)])
    bounds = np.searchsorted(owner, np.arange(len(net.links) + 1))
    marks = np.empty(len(segments.members) + 1)
    marks[segments.start] = travelled[bounds]
    marks[before + 1] = travelled[strokes] + places * span[strokes]
    extent = np.maximum(np.diff(marks), PERTURBATION)

    # Try the network's own clockwise order at its nodes, and then that of the perturbed drawing.
    darts = net.incident.dart
    stroke = np.where(darts % 2, bounds[link_of(darts) + 1] - 1, bounds[link_of(darts)])
    east, north = ((second - first)[stroke] * (1 - 2 * (darts % 2))[:, None]).T
    perturbed = darts[np.lexsort((np.arctan2(east, north), net.ends[darts]))]
    onward = (2 * before + 2).reshape(-1, 2)
    around = Sets.sized(np.full(len(onward), 4), np.hstack([onward, onward - 1]).ravel())
    for clockwise in (rotation.members, perturbed):
        at_nodes = Sets(rotation.start, ints(outer[clockwise]))
        plane = plane_of(ends, Sets.joined([at_nodes, around]))
        if plane is not None:
            return Drawing(
                plane, ends, segments, segments.owners, extent, clockwise is not perturbed
            )
    return None


def _strokes(net: Network, xy: Floats) -> tuple[Ints, Floats, Floats]:
    """Return the strokes of all links in order, as their links, first points and second points."""
    proper = net.tails != net.heads
    bends = {link: line[1:-1] for link, line in sorted(net.courses.items()) if proper[link]}
    points = np.vstack([np.nan_to_num(xy), *bends.values()])
    if net.geographic:
        points = _projected(points, net.incident.to)
    points = points - points[net.incident.to].mean(axis=0)
    points /= np.abs(points[net.incident.to]).max() or 1.0
    points += np.random.default_rng(0).uniform(-PERTURBATION, PERTURBATION, points.shape)

    counts = np.zeros(len(net.links), np.int32)
    counts[list(bends)] = [len(line) for line in bends.values()]
    # Straight links between the same nodes fan out, in the order that `rotation_of` gives them.
    straight = where(proper & (counts == 0))
    pair = np.sort(net.ends.reshape(-1, 2)[straight], axis=1) @ np.array([len(net.nodes), 1])
    order = np.argsort(pair, kind="stable")
    rank = np.arange(len(pair)) - np.searchsorted(pair[order], pair[order])
    fanned = straight[order][rank > 0]
    rank = rank[rank > 0]
    tails, heads = points[net.tails[fanned]], points[net.heads[fanned]]
    eastward = (heads - tails) * np.sign(heads[:, :1] - tails[:, :1])
    middles = (tails + heads) / 2 + PERTURBATION * rank[:, None] * eastward[:, ::-1] * [1, -1]

    links = where(proper)
    bent = np.repeat(np.arange(len(counts)), counts)
    owner = np.concatenate([links, bent, fanned, links])
    line = np.vstack(
        [points[net.tails[links]], points[len(xy) :], middles, points[net.heads[links]]]
    )
    order = np.argsort(owner, kind="stable")
    owner, line = owner[order], line[order]
    within = where(owner[1:] == owner[:-1])
    return ints(owner[within]), line[within], line[within + 1]


def _projected(degrees: Floats, used: Ints) -> Floats:
    """Project longitudes and latitudes onto a plane.

    The projection is gnomonic, which keeps great circles straight. A map that is too wide for that
    is projected stereographically.
    """
    longitude, latitude = np.radians(degrees).T
    x = np.cos(latitude) * np.cos(longitude)
    y = np.cos(latitude) * np.sin(longitude)
    middle = np.arctan2(y[used].mean(), x[used].mean())
    front, east = (np.cos(latitude) * wave(longitude - middle) for wave in (np.cos, np.sin))
    up = np.sin(latitude)
    tilt = np.arctan2(up[used].mean(), front[used].mean())
    depth = front * np.cos(tilt) + up * np.sin(tilt)
    north = up * np.cos(tilt) - front * np.sin(tilt)
    behind = 0.0 if depth[used].min() > 0.1 else 1.001
    return np.asarray(np.column_stack([east, north]) / np.maximum(depth + behind, 1e-3)[:, None])


def _crossings(first: Floats, second: Floats, most: int) -> tuple[Ints, Floats] | None:
    """Find the points where two strokes cross. Return None if there are too many to find or keep.

    Each crossing has two consecutive entries in both arrays: a stroke, and the fraction of the way
    along it at which the crossing lies. The second stroke passes from the first one's left to its
    right.

    Each stroke is compared with those that begin within its span from west to east.
    """
    low = np.minimum(first, second)
    high = np.maximum(first, second)
    order = np.argsort(low[:, 0])
    later = np.searchsorted(low[order, 0], high[order, 0], "right") - np.arange(len(order)) - 1
    if later.sum() > MOST_COMPARISONS:
        return None

    def leftness(stroke: Ints, of: Ints) -> tuple[Floats, Floats]:
        """Return how far left of the stroke ``of`` each end of ``stroke`` lies.

        The value is exactly 0 at an end that the two strokes have in common.
        """
        x, y = (second[of] - first[of]).T
        begin, end = (first[stroke] - first[of]).T, (second[stroke] - first[of]).T
        return x * begin[1] - y * begin[0], x * end[1] - y * end[0]

    strokes, places = [], []
    for batch in np.array_split(np.arange(len(order)), 1 + later.sum() // BATCH):
        sizes = later[batch]
        beyond = np.repeat(batch + 1 + sizes - np.cumsum(sizes), sizes) + np.arange(sizes.sum())
        a = ints(order[np.repeat(batch, sizes)])
        b = ints(order[beyond])
        near = (low[a, 1] <= high[b, 1]) & (low[b, 1] <= high[a, 1])
        a, b = a[near], b[near]
        a_begins, a_ends = leftness(a, b)
        b_begins, b_ends = leftness(b, a)
        cross = (a_begins * a_ends < 0) & (b_begins * b_ends < 0)
        pairs = np.column_stack([a, b])[cross]
        begins = np.column_stack([a_begins, b_begins])[cross]
        along = begins / (begins - np.column_stack([a_ends, b_ends])[cross])
        strokes.append(np.where(begins[:, 1:] > 0, pairs, pairs[:, ::-1]))
        places.append(np.where(begins[:, 1:] > 0, along, along[:, ::-1]))
        if sum(map(len, strokes)) > most:
            return None
    return ints(np.concatenate(strokes).ravel()), np.concatenate(places).ravel()
