"""Distances and directions, in the plane or on the globe. Points are rows of (x, y)."""

from collections.abc import Sequence

import numpy as np

from divpath.core.arrays import Floats

EARTH_RADIUS_KM = 6371.0088  # the mean radius


def distances(a: Floats, b: Floats, geographic: bool) -> Floats:
    """Return straight distances, or great-circle kilometres between (longitude,
    latitude) points.
    """
    if not geographic:
        return np.asarray(np.hypot(b[:, 0] - a[:, 0], b[:, 1] - a[:, 1]))
    half = np.sin(np.radians(b - a) / 2) ** 2
    haversine = half[:, 1] + np.cos(np.radians(a[:, 1])) * np.cos(np.radians(b[:, 1])) * half[:, 0]
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def on_sphere(degrees: Floats) -> Floats:
    """Return unit vectors for rows of (longitude, latitude)."""
    east, north = np.radians(degrees).T
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], 1)


def bows(a: Floats, b: Floats) -> Floats:
    """Estimate how far each great circle strays, in km, from the straight line in degrees."""
    step = b - a
    step[:, 0] = (step[:, 0] + 180) % 360 - 180
    pole = np.cross(on_sphere(a), on_sphere(b))
    size = np.linalg.norm(pole, axis=1)
    aside = [np.abs((on_sphere(a + step * t) * pole).sum(axis=1)) for t in (0.25, 0.5, 0.75)]
    sine = np.max(aside, axis=0) / np.where(size > 1e-7, size, np.inf)
    return np.asarray(EARTH_RADIUS_KM * np.arcsin(np.minimum(sine, 1)))


def headings(a: Floats, b: Floats, geographic: bool) -> tuple[Floats, Floats]:
    """Return the east and north parts of the direction in which one leaves ``a`` for ``b``."""
    if not geographic:
        return b[:, 0] - a[:, 0], b[:, 1] - a[:, 1]
    here = np.radians(a[:, 1])
    there = np.radians(b[:, 1])
    turn = np.radians(b[:, 0] - a[:, 0])
    north = np.cos(here) * np.sin(there) - np.sin(here) * np.cos(there) * np.cos(turn)
    return np.sin(turn) * np.cos(there), north


def look_like_degrees(points: Sequence[Sequence[float]]) -> bool:
    """Guess whether coordinates are longitudes and latitudes, for a source that does not say.

    They must be in range. They must not all be integers, as the pixels of a drawing are.

    >>> look_like_degrees([(18.6, 54.2), (21, 52)]), look_like_degrees([(18, 40), (21, 7)])
    (True, False)
    """
    in_range = all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)
    return in_range and any(x % 1 or y % 1 for x, y in points)


def look_like_metres(points: Floats) -> bool:
    """Guess whether plane coordinates are in metres, as those of a national grid are."""
    return bool(np.abs(points).max(initial=0) > 100_000)


def circle(centre: Floats, radius: float, geographic: bool) -> Floats:
    """Return the outline of a disk."""
    bearing = np.linspace(0, 2 * np.pi, 91)
    if not geographic:
        return np.asarray(centre + radius * np.column_stack([np.sin(bearing), np.cos(bearing)]))
    start = np.radians(centre[1])
    arc = radius / EARTH_RADIUS_KM
    end = np.arcsin(np.sin(start) * np.cos(arc) + np.cos(start) * np.sin(arc) * np.cos(bearing))
    east = np.sin(bearing) * np.sin(arc) * np.cos(start)
    turn = np.arctan2(east, np.cos(arc) - np.sin(start) * np.sin(end))
    return np.column_stack([centre[0] + np.degrees(turn), np.degrees(end)])
