"""Warnings where a map and its network disagree: what looks joined but is not, and the reverse."""

from collections.abc import Callable, Collection, Iterator

import numpy as np

from divpath.core.arrays import Floats, Mask, where
from divpath.core.errors import counted, listing
from divpath.core.geometry import distances
from divpath.core.network import Network
from divpath.io.geo.crs import System
from divpath.io.geo.parts import Point
from divpath.io.geo.segments import Segments

NEAR_KM, NEAR_UNITS = 0.011, 0.999  # the second is for a plane whose unit is not known
LOOSE = 10  # times as far counts as near, for a line's dead end or a site that has no link
ASTRAY_KM = 1.0
Advice = Callable[[float], str]  # how to close a gap of this width


def gap_warnings(
    net: Network, system: System, tips: Collection[Point], sites: int, advice: Advice
) -> list[str]:
    """Return the warnings about a map's gaps.

    ``tips`` are the ends of lines that meet no point and name no node. The first ``sites`` nodes of
    the network were drawn as points.
    """
    if net.xy is None:
        return []
    found = list(far_from_their_ends(net, system))
    if tips:
        degrees = np.bincount(net.ends, minlength=len(net.nodes))
        is_site = np.arange(len(net.nodes)) < sites
        is_tip = np.array([(x, y) in tips for x, y in net.xy.tolist()])
        loose = np.where(is_site, degrees == 0, is_tip & (degrees == 1))
        found += _near_misses(net, net.xy, system, is_tip, loose, advice)
        idle = [net.label(node) for node in where(is_site & loose)]
        if idle:
            found.append(
                f"no line ends at {counted(len(idle), 'point')} ({listing(idle, 3)}). To join "
                "lines to the points that they pass or nearly reach, give --snap KM (or snap=)."
            )
    return found


def _near_misses(
    net: Network, xy: Floats, system: System, is_tip: Mask, loose: Mask, advice: Advice
) -> Iterator[str]:
    """Warn of the ends of lines that look joined on a map, but are not."""
    near = NEAR_KM if system.unit else NEAR_UNITS
    reaches = np.where(loose, LOOSE * near if system.unit else near, near)
    asked = where(is_tip | loose & ~np.isnan(xy[:, 0]))
    nodes = where(~np.isnan(xy[:, 0]))
    linked = set(map(frozenset, net.ends.reshape(-1, 2).tolist()))
    nearest = Segments.of_points(xy[nodes], system).nearest(xy[asked], reaches.max())
    pairs = {
        frozenset(pair): gap
        for *pair, gap in zip(asked[nearest.point], nodes[nearest.line], nearest.gap, strict=True)
        if pair[0] != pair[1] and gap <= reaches[pair[0]] and frozenset(pair) not in linked
    }
    if pairs:
        more = f" (as do {counted(len(pairs) - 1, 'more pair')})" if len(pairs) > 1 else ""
        yield (
            f"{listing(list(map(net.label, sorted(next(iter(pairs))))))} nearly coincide{more}, "
            f"but are two nodes. If they are one, {advice(max(pairs.values()))}."
        )
    links = list(net.courses)
    paired = set().union(*pairs)
    nearest = Segments(list(net.courses.values()), system).nearest(xy[asked], reaches.max())
    passed = {}
    for node, line, position, gap in zip(asked[nearest.point], *nearest[1:], strict=True):
        link = links[line]
        inside = 0 < position < len(net.courses[link]) - 1 and node not in paired
        ends = net.ends[2 * link : 2 * link + 2].tolist()
        if is_tip[node] and inside and gap <= reaches[node] and node not in ends:
            passed[net.label(node)] = gap
    if passed:
        yield (
            f"lines end in the middle of others at {counted(len(passed), 'place')} "
            f"({listing(list(passed), 3)}). Lines join only at their ends: to split them there, "
            f"{advice(max(passed.values()))}."
        )


def far_from_their_ends(net: Network, system: System) -> Iterator[str]:
    """Warn of lines that end far from the nodes that they name."""
    if net.xy is None or not net.courses or not system.unit:
        return
    links = list(net.courses)
    tips = np.concatenate([line[[0, -1]] for line in net.courses.values()])
    ends = net.xy[net.ends.reshape(-1, 2)[links].ravel()]
    gaps = distances(tips, ends, net.geographic).reshape(-1, 2).max(axis=1) * (system.km or 1)
    far = sorted(where(gaps > ASTRAY_KM), key=lambda at: -gaps[at])
    if far:
        yield (
            f"the drawing of {counted(len(far), 'link')} ends up to {gaps[far[0]]:,.1f} km from "
            f"the node that is named ({listing([net.links[links[at]] for at in far], 3)}). The "
            "names decide what is joined; lengths and disks follow the drawing."
        )
