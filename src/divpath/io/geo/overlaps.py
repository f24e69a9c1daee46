"""Links that run along one course, and yet would count as diverse."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from divpath.core.arrays import Floats, Longs
from divpath.core.errors import counted, listing
from divpath.core.geometry import distances, look_like_metres
from divpath.core.network import Network
from divpath.io.geo.crs import DEGREES, PLANE, System, system_of
from divpath.io.geo.segments import Segments

SAME_COURSE_KM = 0.02  # about the two sides of a road
SAME_COURSE = 1e-5  # of the map's width, in a plane
STRETCH = 20  # widths: lines that cross or part at more than a few degrees are not close so long


def with_overlaps(net: Network, snap: float | None, warnings: list[str]) -> Network:
    """Record and warn of the links that run along one course but share no risk.

    ``snap`` is the distance within which places were taken to be one.
    """
    if len(net.courses) < 2:
        return net
    system = DEGREES
    points = np.concatenate([line[[0, -1]] for line in net.courses.values()])
    width = SAME_COURSE_KM
    if not net.geographic:
        system = PLANE
        width = SAME_COURSE * float(np.ptp(points, axis=0).max())
        km = system_of(net).km  # in one unit of the coordinates
        if not km and look_like_metres(points):
            km = 0.001
        if km:
            width = SAME_COURSE_KM / km
            snap = (snap or 0) / km
    risks = net.risk_sets.transposed(len(net.links))
    found: dict[tuple[int, int], tuple[float, float]] = {}
    for reach in sorted({width, max(width, snap or 0)}, reverse=True):
        for (a, b), length in _shared_stretches(net, system, reach).items():
            if set(risks.row(a)).isdisjoint(risks.row(b)) and not _opposite(net, a, b):
                found[a, b] = max(found.get((a, b), (0, 0)), (length, reach))
    unit = f" {net._map_unit}".rstrip()
    extents = {  # the longest first
        pair: f"within {reach:,.3g}{unit} of each other, for {float(f'{length:.3g}'):,.10g}{unit}"
        for pair, (length, reach) in sorted(found.items(), key=lambda item: item[1], reverse=True)
    }
    pairs = [pair for pair in extents if not _have_same_geometry(net, *pair)]
    for pair in pairs[:1]:
        more = f" (and {counted(len(pairs) - 1, 'more pair')} for less)" if len(pairs) > 1 else ""
        warnings.append(
            f"links {listing([net.links[link] for link in pair])} run along one course, "
            f"{extents[pair]}{more}, but no listed risk holds both. They count as diverse unless "
            f"you put them in one risk, or give --disks {found[pair][1]:.3g} or more."
        )
    named = ((net.links[a], net.links[b], extent) for (a, b), extent in extents.items())
    return replace(net, overlaps=tuple(named))


def _opposite(net: Network, a: int, b: int) -> bool:
    return net.directed and (net.tails[a], net.heads[a]) == (net.heads[b], net.tails[b])


def _have_same_geometry(net: Network, a: int, b: int) -> bool:
    """Return whether two links have exactly the same geometry, which has a warning of its own."""
    if net.directed and net.tails[a] != net.tails[b]:
        return False
    return any(np.array_equal(net.courses[a][::way], net.courses[b]) for way in (1, -1))


def _shared_stretches(net: Network, system: System, reach: float) -> dict[tuple[int, int], float]:
    """Return the pairs of links that stay within reach of each other for long, and for how long."""
    import shapely

    links = list(net.courses)
    lines = list(net.courses.values())
    sizes = [distances(line[:-1], line[1:], system.geographic).sum() for line in lines]
    # Segments much shorter than the reach would each be near very many others.
    rows = np.repeat(np.arange(len(lines)), list(map(len, lines)))
    shapes = shapely.linestrings(np.concatenate(lines), indices=rows)
    tolerance = reach / (450 if system.geographic else 4)
    simple = shapely.simplify(shapes, tolerance, preserve_topology=False)
    wraps = np.array([system.geographic and np.ptp(line[:, 0]) > 180 for line in lines])
    segments = Segments(list(map(shapely.get_coordinates, np.where(wraps, shapes, simple))), system)
    totals: dict[tuple[int, int], float] = defaultdict(float)
    for own, other, start in segments.near(segments.a, segments.a + segments.step, reach):
        pairs = segments.line[own] < segments.line[other]
        own, other = own[pairs], other[pairs]
        shares, lengths = _beside(segments, own, other, start[pairs], reach)
        keys, first, group = np.unique(
            own * len(lines) + segments.line[other], return_index=True, return_inverse=True
        )
        beside = np.minimum(np.bincount(group, shares, len(keys)), 1) * lengths[first]
        for key, length in zip(keys[beside > 0].tolist(), beside[beside > 0], strict=True):
            totals[int(segments.line[key // len(lines)]), key % len(lines)] += length

    def is_long(a: int, b: int, length: float) -> bool:
        shorter = min(sizes[a], sizes[b])
        ends = [set(net.ends[2 * links[at] : 2 * links[at] + 2].tolist()) for at in (a, b)]
        mostly = length > 0.75 * shorter and (shorter > 4 * reach or ends[0] == ends[1])
        return bool(length > STRETCH * reach or mostly)

    return {(links[a], links[b]): total for (a, b), total in totals.items() if is_long(a, b, total)}


def _beside(
    segments: Segments, own: Longs, other: Longs, start: Floats, reach: float
) -> tuple[Floats, Floats]:
    """Return the share of each ``own`` segment that is within reach of its ``other``, and its
    length.

    Points are complex numbers here, so that a rotation is a product.
    """
    scales = segments.scales(segments.a[own] + segments.step[own] / 2)

    def plane(steps: Floats) -> np.ndarray:
        return np.asarray((steps * scales) @ (1, 1j))

    away, step, axis = map(plane, (segments.a[own] - start, *segments.step[[own, other]]))
    low = np.zeros(len(own))
    high = np.ones(len(own))
    with np.errstate(all="ignore"):
        turn = np.conj(axis) / np.abs(axis)  # puts the other segment along the real axis
        at, rate = away * turn, step * turn
        for here, change, least, most in (
            (at.real, rate.real, 0, np.abs(axis)),
            (at.imag, rate.imag, -reach, reach),
        ):
            bounds = (least - here) / change, (most - here) / change
            low, high = np.maximum(low, np.minimum(*bounds)), np.minimum(high, np.maximum(*bounds))
        return np.where(high > low, high - low, 0), np.abs(step)
