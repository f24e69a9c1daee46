"""Warnings that the size of the disks does not suit the map, usually because of a wrong unit.

Such disks hit too few links, so routes look diverse when they are not.
"""

from collections.abc import Iterator

import numpy as np

from divpath.core.arrays import Floats, Sets
from divpath.core.errors import counted, quoted
from divpath.core.geometry import bows, look_like_degrees, look_like_metres
from divpath.core.network import Network
from divpath.io.building.lengths import drawn_lengths

# A radius below this fraction of the median link is suspect. Kilometres that are read as metres
# come out below it.
TINY_RADIUS_RATIO = 1e-3
TINY_RADIUS_KM = 0.001  # On the globe, a radius below this is less than the width of a trench.
MOST_DEVIATION = 0.1  # How far a great circle may be from the line that a map shows, in radii.


def scale_warnings(net: Network, radius: float) -> Iterator[str]:
    """Yield the warnings about a radius that can be given before any disk is placed."""
    if net.xy is None or not net.links:
        return
    stated = net._map_unit or net.read_options.get("geographic") is not None
    if net.geographic:
        if radius < TINY_RADIUS_KM:
            yield f"the radius is in km, so {radius:g} is less than a metre."
        yield from _long_segments(net, radius)
    elif _may_be_degrees(net.xy[net.ends]) and not stated:
        yield (
            "the coordinates look like longitude and latitude, but are read as x and y in a "
            f"plane, so a radius of {radius:,.10g} means that many degrees. For km, read the "
            "network with --geographic (or geographic=True); --no-geographic confirms the plane."
        )
    else:
        typical = float(np.median(drawn_lengths(net)))
        on_grid = typical > 1000 and look_like_metres(net.xy[net.ends])
        if radius < TINY_RADIUS_RATIO * typical or (on_grid and radius < 100):
            unit = net._map_unit
            if unit:
                advice = f"The coordinates are in {unit}: give the radius in {unit}."
            else:
                advice = "If the coordinates are metres, give the radius in metres."
            yield (
                f"the radius, {radius:,.10g}, is in the units of the coordinates, in which a "
                f"typical link is {typical:,.0f} long. Such disks hit next to nothing but links "
                f"that meet. {advice}"
            )


def swallowed_warnings(net: Network, disks: Sets, clearance: float) -> Iterator[str]:
    """Warn if the protected zones leave fewer than a quarter of the links in reach of a disk."""
    hit = np.count_nonzero(np.bincount(disks.members))
    if 4 * hit < len(net.links):
        unit = net._map_unit or "the units of the coordinates"
        yield (
            f"disks hit {f'only {hit:,}' if hit else 'none'} of the "
            f"{counted(len(net.links), 'link')}, because none is centred within {clearance:,.10g} "
            f"of a protected node. The radius and the clearance are in {unit}: check them, or "
            "give a smaller --clearance."
        )


def _may_be_degrees(points: Floats) -> bool:
    """Return whether the points look like longitudes and latitudes.

    Points within 1 of the origin do not count. Drawings in the unit square are common, and networks
    in the Gulf of Guinea are not.
    """
    return bool(np.abs(points).max() > 1) and look_like_degrees(points.tolist())


def _long_segments(net: Network, radius: float) -> Iterator[str]:
    """Warn if a segment that a map shows as straight has a great circle far from that line."""
    if not net.courses:
        return
    lines = net.courses.values()
    links = np.repeat(list(net.courses), [len(line) - 1 for line in lines])
    a, b = (np.concatenate([line[at] for line in lines]) for at in (np.s_[:-1], np.s_[1:]))
    aside = bows(a, b)
    strays = np.unique(links[aside > MOST_DEVIATION * radius])
    if len(strays):
        link = links[aside.argmax()]
        yield (
            f"link {quoted(net.links[link])} has a segment so long that its great circle, which "
            f"disks follow, runs {aside.max():,.3g} km from the straight line in longitude and "
            f"latitude that a map shows ({counted(len(strays), 'such link')} in all). If the "
            "straight line is meant, add points along it."
        )
