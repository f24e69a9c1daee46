"""The geometry of capsules, in the plane and on the sphere.

A *capsule* is the set of points within a radius of a segment. Its outline lies on four curves: a
circle around each end, and a parallel on each side.

The intersections of these curves that a surface returns may include points that are not on an
outline, since the caller checks every point anyway. It never omits one that is.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from divpath.core.arrays import Floats, Ints

Index = Any  # an int, or an array of them


class Capsules(ABC):
    """Segments from ``a`` to ``b``, each with a radius, on a surface about one unit across."""

    a: Floats
    b: Floats
    radii: Floats

    @abstractmethod
    def distances(self, points: Floats, which: Index) -> Floats:
        """Return the distances from points, of shape (..., dimensions), to the segments ``which``.

        The two shapes are broadcast against each other.
        """

    def chord(self, distance: float) -> float:
        """Convert a distance on the surface to the length of the straight line in space."""
        return distance

    @abstractmethod
    def landmarks(self, own: Ints) -> Floats:
        """Return, for each capsule, the four points where the curves of its outline join."""

    @abstractmethod
    def crossings(self, own: Ints, others: Ints) -> Floats:
        """Return, for each pair of capsules, the points where their curves meet or come nearest.

        A point that does not exist is NaN.
        """

    @abstractmethod
    def charts(self, which: Ints) -> tuple[Floats, Floats, float]:
        """Return flat squares that cover these capsules: their middles, axes and half side."""

    @abstractmethod
    def from_chart(self, points: Floats) -> Floats:
        """Map points of a chart to the surface."""

    @abstractmethod
    def coordinates(self, points: Floats) -> Floats:
        """Convert points of the surface to the network's coordinates."""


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
    """Rotate plane vectors by a quarter turn to the left."""
    return a[..., ::-1] * (-1.0, 1.0)


def _on_circle(centre: Floats, u: Floats, v: Floats, radius: Floats, cosine: Floats) -> Floats:
    """Return the two points of a circle whose angle from ``u`` has this cosine.

    ``u`` and ``v`` are perpendicular unit vectors in the circle's plane. A cosine outside the range
    from -1 to 1 is clipped to it.
    """
    cosine = cosine.clip(-1, 1)
    middle = centre + u * (radius * cosine)[..., None]
    aside = v * (radius * np.sqrt(1 - cosine**2))[..., None]
    return np.stack([middle + aside, middle - aside], axis=-2)


class PlaneCapsules(Capsules):
    """Capsules in the plane, which is moved to ``origin`` and shrunk by ``scale``."""

    def __init__(self, a: Floats, b: Floats, radii: Floats, origin: Floats, scale: float) -> None:
        a = (a - origin) / scale
        b = (b - origin) / scale
        radii = radii / scale
        self.a = a
        self.b = b
        self.radii = radii
        self._origin = origin
        self._scale = scale
        self._lengths = _norm(b - a)
        self._along = _unit(np.where(self._lengths[:, None] > 0, b - a, (1.0, 0.0)))
        self._centres = np.stack([a, b], axis=1)
        self._normals = np.stack([_left(self._along), -_left(self._along)], axis=1)
        self._offsets = _dot(self._normals, a[:, None]) + radii[:, None]  # normal . x = offset

    def distances(self, points: Floats, which: Index) -> Floats:
        x = points[..., 0] - self.a[which, 0]
        y = points[..., 1] - self.a[which, 1]
        east, north = self._along[which, 0], self._along[which, 1]
        ahead = x * east + y * north
        beyond = ahead - ahead.clip(0, self._lengths[which])
        return np.asarray(np.sqrt(beyond**2 + (y * east - x * north) ** 2))

    def charts(self, which: Ints) -> tuple[Floats, Floats, float]:
        ends = self._centres[which].reshape(-1, 2)
        low = ends.min(axis=0)
        high = ends.max(axis=0)
        half = (high - low).max() / 2 + self.radii[which].max()
        return (low + high)[None] / 2, np.eye(2)[None], half * 1.01

    def from_chart(self, points: Floats) -> Floats:
        return points

    def coordinates(self, points: Floats) -> Floats:
        return points * self._scale + self._origin

    def landmarks(self, own: Ints) -> Floats:
        aside = self._normals[own] * self.radii[own, None, None]
        points: Floats = self._centres[own, :, None] + aside[:, None]
        return points.reshape(-1, 4, 2)

    def crossings(self, own: Ints, others: Ints) -> Floats:
        # The array axes are the pair, the first capsule's curve, and the second capsule's curve.
        # The circles have the centres p and q, and the radii r and s. The lines are m . x = c and
        # n . x = d.
        p, q = self._centres[own][:, :, None], self._centres[others][:, None]
        r, s = self.radii[own][:, None, None], self.radii[others][:, None, None]
        m, n = self._normals[own][:, :, None], self._normals[others][:, None]
        c, d = self._offsets[own][:, :, None], self._offsets[others][:, None]
        gap = _norm(q - p)
        towards = _unit(q - p)
        # Walking along our line from its foot keeps the point on it, however shallow the angle.
        foot = m * c[..., None]
        walk = (d - _dot(n, foot)) / _dot(n, _left(m))
        # Circle with circle, circle with line, line with circle, and line with line.
        found = [
            _on_circle(p, towards, _left(towards), r, (r * r - s * s + gap**2) / (2 * r * gap)),
            _on_circle(p, n, _left(n), r, (d - _dot(n, p)) / r),
            _on_circle(q, m, _left(m), s, (c - _dot(m, q)) / s),
            foot + _left(m) * walk[..., None],
        ]
        return np.concatenate([points.reshape(len(others), -1, 2) for points in found], axis=1)


def _cross(a: Floats, b: Floats) -> Floats:
    """Return the cross product, without the overhead of `numpy.cross` on small arrays."""
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def _axis(p: Floats, q: Floats) -> Floats:
    """Return the cross product of unit vectors, accurate also where they are nearly equal or
    opposite.
    """
    return _cross(p, q - p * np.sign(_dot(p, q))[..., None])


class SphereCapsules(Capsules):
    """Capsules on the unit sphere. The ends are unit vectors, and the radii are angles.

    A segment is an arc of a great circle, and its parallels are circles around that circle's poles.
    """

    def __init__(self, a: Floats, b: Floats, radii: Floats) -> None:
        self.a = a
        self.b = b
        self.radii = radii
        poles = _axis(a, b)
        self._arcs = _norm(poles) > 0
        any_pole = _cross(a, np.eye(3)[np.abs(a).argmin(axis=1)])
        self._poles = _unit(np.where(self._arcs[:, None], poles, any_pole))
        self._leaving, self._arriving = _cross(self._poles, a), _cross(self._poles, b)
        self._centres = np.stack([a, b, self._poles, -self._poles], axis=1)
        self._angles = np.stack([radii, radii, np.pi / 2 - radii, np.pi / 2 - radii], axis=1)

    def distances(self, points: Floats, which: Index) -> Floats:
        def of(table: Floats) -> Floats:
            return np.asarray(table.take(which, axis=0))

        beside = (_dot(points, of(self._leaving)) > 0) & (_dot(points, of(self._arriving)) < 0)
        chord = np.minimum(_norm(points - of(self.a)), _norm(points - of(self.b)))
        beside &= self._arcs[which]
        sine = np.where(beside, np.abs(_dot(points, of(self._poles))), chord / 2)
        return np.asarray(np.arcsin(np.minimum(sine, 1)) * (2 - beside))

    def chord(self, distance: float) -> float:
        return float(2 * np.sin(min(distance, np.pi) / 2))

    def charts(self, which: Ints) -> tuple[Floats, Floats, float]:
        """Return one tangent plane if the capsules are close together, else the six faces of a
        cube.
        """
        ends = self._centres[which, :2].reshape(-1, 3)
        middle = _unit(ends.min(axis=0) + ends.max(axis=0) + ends[0] * 1e-9)
        angle = 2 * np.arcsin(min(1, _norm(ends - middle).max() / 2)) + self.radii[which].max()
        if angle < 1:
            east = _unit(_cross(middle, np.eye(3)[np.abs(middle).argmin()]))
            return middle[None], np.array([[east, _cross(middle, east)]]), np.tan(angle * 1.01)
        faces = np.concatenate([np.eye(3), -np.eye(3)])
        return faces, np.stack([np.roll(faces, turn, axis=1) for turn in (1, 2)], axis=1), 1.0

    def from_chart(self, points: Floats) -> Floats:
        return _unit(points)

    def coordinates(self, points: Floats) -> Floats:
        x, y, z = points.T
        angles = np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))
        return np.asarray(np.degrees(np.stack(angles, axis=-1)))

    def landmarks(self, own: Ints) -> Floats:
        ends, poles = self._centres[own, :2, None], self._centres[own, None, 2:]
        radii = self.radii[own, None, None, None]
        points: Floats = ends * np.cos(radii) + poles * np.sin(radii)
        return points.reshape(-1, 4, 3)

    def crossings(self, own: Ints, others: Ints) -> Floats:
        p, q = self._centres[own][:, :, None], self._centres[others][:, None]
        r, s = self._angles[own][:, :, None], self._angles[others][:, None]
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
