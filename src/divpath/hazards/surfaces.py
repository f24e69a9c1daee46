"""Capsules in the plane and on the sphere: all points within a radius of a segment.

A capsule's outline lies on four curves: a circle about each end, and a parallel on each side. A
surface may offer crossings that are not on an outline, since the caller measures every point
anyway; it never leaves out one that is.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from divpath.core.arrays import Floats, Mask

Index = Any  # an int, or an array of them


class Capsules(ABC):
    """Segments from ``a`` to ``b``, each with a radius, on a surface about one unit across."""

    a: Floats
    b: Floats
    radii: Floats
    bulge: Floats  # how far each segment strays from the straight line between its ends

    @abstractmethod
    def distances(self, points: Floats, which: Index) -> Floats:
        """From points (..., dimensions) to segments; the two shapes are broadcast."""

    def within(self, points: Floats, which: Index, reach: Floats) -> Mask:
        """Per point and segment, whether they are at most that segment's ``reach`` apart."""
        return self.distances(points[:, None], which) <= reach

    @abstractmethod
    def landmarks(self, own: int) -> Floats:
        """The four points where the curves of one outline join."""

    @abstractmethod
    def crossings(self, own: int, others: Index) -> Floats:
        """Per other capsule, where its curves meet or come nearest to ours. NaN stands for none."""


def _dot(a: Floats, b: Floats) -> Floats:
    total: Floats = a[..., 0] * b[..., 0]
    for axis in range(1, a.shape[-1]):
        total += a[..., axis] * b[..., axis]
    return total


def _norm(a: Floats) -> Floats:
    return np.sqrt(_dot(a, a))


def _unit(a: Floats) -> Floats:
    return a / _norm(a)[..., None]


def _left(a: Floats) -> Floats:
    return a[..., ::-1] * (-1.0, 1.0)


def _on_circle(centre: Floats, u: Floats, v: Floats, radius: Floats, cosine: Floats) -> Floats:
    """The two points of a circle whose angle from ``u`` has this cosine, or the nearest to it."""
    cosine = cosine.clip(-1, 1)
    middle = centre + u * (radius * cosine)[..., None]
    aside = v * (radius * np.sqrt(1 - cosine**2))[..., None]
    return np.stack([middle + aside, middle - aside], axis=-2)


class PlaneCapsules(Capsules):
    def __init__(self, a: Floats, b: Floats, radii: Floats) -> None:
        self.a, self.b, self.radii, self.bulge = a, b, radii, np.zeros(len(a))
        self._lengths = _norm(b - a)
        self._along = _unit(np.where(self._lengths[:, None] > 0, b - a, (1.0, 0.0)))
        self._centres = np.stack([a, b], axis=1)
        self._normals = np.stack([_left(self._along), -_left(self._along)], axis=1)
        self._offsets = _dot(self._normals, a[:, None]) + radii[:, None]  # normal . x = offset

    def distances(self, points: Floats, which: Index) -> Floats:
        x, y = points[..., 0] - self.a[which, 0], points[..., 1] - self.a[which, 1]
        east, north = self._along[which, 0], self._along[which, 1]
        ahead = x * east + y * north
        beyond = ahead - ahead.clip(0, self._lengths[which])
        return np.asarray(np.sqrt(beyond**2 + (y * east - x * north) ** 2))

    def landmarks(self, own: int) -> Floats:
        points: Floats = self._centres[own, :, None] + self._normals[own] * self.radii[own]
        return points.reshape(-1, 2)

    def crossings(self, own: int, others: Index) -> Floats:
        # Axes: the other capsule, our curve, its curve.
        p, q = self._centres[own][None, :, None], self._centres[others][:, None]
        r, s = self.radii[own], self.radii[others][:, None, None]
        m, n = self._normals[own][None, :, None], self._normals[others][:, None]
        c, d = self._offsets[own][None, :, None], self._offsets[others][:, None]
        gap, towards = _norm(q - p), _unit(q - p)
        # Walking along our line from its foot keeps the point on it, however shallow the angle.
        foot = m * c[..., None]
        walk = (d - _dot(n, foot)) / _dot(n, _left(m))
        found = [
            _on_circle(p, towards, _left(towards), r, (r * r - s * s + gap**2) / (2 * r * gap)),
            _on_circle(p, n, _left(n), r, (d - _dot(n, p)) / r),
            _on_circle(q, m, _left(m), s, (c - _dot(m, q)) / s),
            foot + _left(m) * walk[..., None],
        ]
        return np.concatenate([points.reshape(len(others), -1, 2) for points in found], axis=1)


def on_sphere(degrees: Floats) -> Floats:
    """Unit vectors for rows of (longitude, latitude)."""
    east, north = np.radians(degrees).T
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], 1)


def _cross(a: Floats, b: Floats) -> Floats:
    """`numpy.cross`, without its overhead on small arrays."""
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def _axis(p: Floats, q: Floats) -> Floats:
    """The cross product of unit vectors, accurate also where they are nearly equal or opposite."""
    return _cross(p, q - p * np.sign(_dot(p, q))[..., None])


class SphereCapsules(Capsules):
    """Ends are unit vectors and radii are angles. A parallel is a circle about the arc's pole."""

    def __init__(self, a: Floats, b: Floats, radii: Floats) -> None:
        self.a, self.b, self.radii, self.bulge = a, b, radii, 1 - _norm(a + b) / 2
        poles = _axis(a, b)
        self._arcs = _norm(poles) > 0
        any_pole = _cross(a, np.eye(3)[np.abs(a).argmin(axis=1)])
        self._poles = _unit(np.where(self._arcs[:, None], poles, any_pole))
        self._leaving, self._arriving = _cross(self._poles, a), _cross(self._poles, b)
        self._centres = np.stack([a, b, self._poles, -self._poles], axis=1)
        self._angles = np.stack([radii, radii, np.pi / 2 - radii, np.pi / 2 - radii], axis=1)

    def distances(self, points: Floats, which: Index) -> Floats:
        beside = (_dot(points, self._leaving[which]) > 0) & (
            _dot(points, self._arriving[which]) < 0
        )
        chord = np.minimum(_norm(points - self.a[which]), _norm(points - self.b[which]))
        beside &= self._arcs[which]
        sine = np.where(beside, np.abs(_dot(points, self._poles[which])), chord / 2)
        return np.asarray(np.arcsin(sine.clip(max=1)) * np.where(beside, 1, 2))

    def within(self, points: Floats, which: Index, reach: Floats) -> Mask:
        # Matrix products settle most pairs many times faster, but are too coarse for close calls.
        by_end = np.maximum(points @ self.a[which].T, points @ self.b[which].T) - np.cos(reach)
        beside = np.minimum(points @ self._leaving[which].T, points @ -self._arriving[which].T)
        by_side = np.minimum(beside, np.sin(reach) - np.abs(points @ self._poles[which].T))
        margin = np.maximum(by_end, by_side)
        hits: Mask = margin > 0
        rows, columns = np.divmod(np.flatnonzero(np.abs(margin) < 1e-14), len(which))
        if len(rows):
            hits[rows, columns] = self.distances(points[rows], which[columns]) <= reach[columns]
        return hits

    def landmarks(self, own: int) -> Floats:
        ends, poles, radius = self._centres[own, :2], self._centres[own, 2:], self.radii[own]
        points: Floats = ends[:, None] * np.cos(radius) + poles * np.sin(radius)
        return points.reshape(-1, 3)

    def crossings(self, own: int, others: Index) -> Floats:
        p, q = self._centres[own][None, :, None], self._centres[others][:, None]
        r, s = self._angles[own][None, :, None], self._angles[others][:, None]
        # Working on the smaller circle, and with 1 - cos, keeps a radius of a metre accurate.
        swap = (s < r)[..., None]
        p, q, r, s = np.where(swap, q, p), np.where(swap, p, q), np.minimum(r, s), np.maximum(r, s)
        axis = _axis(p, q)
        towards = _unit(_cross(axis, p))
        own_drop, other_drop = 2 * np.sin(r / 2) ** 2, 2 * np.sin(s / 2) ** 2
        gap_drop = _dot(q - p, q - p) / 2
        cosine = (own_drop + gap_drop - other_drop - own_drop * gap_drop) / (
            np.sin(r) * _norm(axis)
        )
        points = _on_circle(
            p * np.cos(r)[..., None], towards, _cross(p, towards), np.sin(r), cosine
        )
        return points.reshape(len(others), -1, 3)
