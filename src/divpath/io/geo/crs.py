"""Coordinate reference systems, as pyproj understands them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from divpath.core.arrays import Floats
from divpath.core.errors import InputError, quoted
from divpath.core.headings import METRES as IN_METRES
from divpath.core.network import Network
from divpath.io.building.lengths import UNMEASURED

MOST_DISTORTION = 0.05


@dataclass(frozen=True)
class System:
    """What a map's coordinates mean. Pairs are always east, then north."""

    geographic: bool
    km: float | None = None  # in one unit of a projection, if that is known
    crs: Any = field(default=None, compare=False)  # pyproj's, which is slow to compare
    name: str = ""

    @property
    def in_degrees(self) -> bool:
        """Whether the coordinates are degrees from Greenwich: not grads, nor from Rome."""
        if self.crs is None or not self.geographic:
            return self.geographic
        degrees = "degree" in self.crs.axis_info[0].unit_name.lower()
        return degrees and not self.crs.prime_meridian.longitude

    def settled(self, geographic: bool | None) -> "System":
        """Return the system that a network drawn in this one gets, given the option
        ``geographic``.
        """
        if self.geographic if geographic is None else geographic:
            return self if self.in_degrees else DEGREES
        return PLANE if self.geographic else self

    def fields(self) -> dict[str, Any]:
        """Return the fields in which a `Network` records a stated projection."""
        if self.crs is None or self.km is None:
            return {"projection": "", "plane_unit": ""}
        units = (unit for unit, size in IN_METRES.items() if abs(size / self.km - 1000) < 0.1)
        return {"projection": self.name, "plane_unit": next(units, self.crs.axis_info[0].unit_name)}

    @property
    def unit(self) -> str:
        """What follows a distance in a message."""
        return " km" if self.geographic or self.km else ""

    @lru_cache(maxsize=32)  # noqa: B019
    def conversion(self, to: "System") -> Callable[[Floats], Floats]:
        """Return the function that takes rows of coordinates to another system."""
        if self == to:
            return lambda points: points
        if any(system.crs is None and not system.geographic for system in (self, to)):
            if self.geographic and not to.geographic:
                raise InputError("the layers or files use different kinds of coordinates.")
            return lambda points: points
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        try:
            source, target = self.crs or "EPSG:4326", to.crs or "EPSG:4326"
            transform = Transformer.from_crs(source, target, always_xy=True).transform
        except ProjError as error:
            raise InputError(f"the coordinates cannot be converted: {error}") from None

        def converted(points: Floats) -> Floats:
            moved = np.stack(transform(*points.T.tolist()), axis=1)
            if not (np.isfinite(moved) | np.isnan(points)).all():
                raise InputError("the coordinates lie outside their reference system.")
            return moved

        return converted

    def distortions(self, points: Floats) -> Iterator[str]:
        """Yield a warning if the projection's distances are far from true at these points."""
        if self.crs is None or not self.crs.is_projected:
            return
        from pyproj import Proj
        from pyproj.exceptions import ProjError

        try:
            projection = Proj(self.crs)
            factors = projection.get_factors(*projection(points[:, 0], points[:, 1], inverse=True))
        except ProjError:
            return
        scales = np.concatenate([factors.meridional_scale, factors.parallel_scale])
        worst = max(scales[np.isfinite(scales)], key=lambda scale: abs(scale - 1), default=1)
        if abs(worst - 1) > MOST_DISTORTION:
            yield (
                f"{quoted(self.crs.name)} makes distances here up to {worst:.2f} times their true "
                "size, and lengths and disks follow it. For true km, give --geographic (or "
                "geographic=True)."
            )


DEGREES, PLANE, METRES = System(True), System(False), System(False, km=0.001)


def system_of(net: Network) -> System:
    """Return the system of a network that has been read, from whatever format."""
    if net.geographic or net.projection:
        return DEGREES if net.geographic else system_named(net.projection) or PLANE
    return System(False, IN_METRES.get(net._map_unit, 0) / 1000 or None)


def moved(sites: Network, to: System) -> Network:
    """Convert a table of nodes to the coordinate system of the lines.

    Plain x and y are taken to be in that system already.
    """
    own = system_of(sites)
    if sites.xy is None or (own.geographic and to.geographic):
        return sites
    if to.geographic and own == PLANE and (np.abs(sites.xy) > (360, 90)).any():
        raise InputError("the table and the links' courses use different kinds of coordinates.")
    return placed(sites, own, to)


def placed(net: Network, own: System, to: System) -> Network:
    """Convert a network from one system to another. Lengths from coordinates are measured anew."""
    convert = own.conversion(to)
    xy = None if net.xy is None else convert(net.xy)
    courses = {link: convert(course) for link, course in net.courses.items()}
    name = UNMEASURED if own != to and net.length_name == "coordinates" else net.length_name
    return replace(
        net, xy=xy, courses=courses, length_name=name, geographic=to.geographic, **to.fields()
    )


def stated(name: object, notes: list[str]) -> System | None:
    """Return the system that a file names, if it names one. One that is not known gives a note."""
    system = system_named(str(name).removesuffix(".0")) if name else None
    if name and system is None:
        notes.append(f"the coordinate system {quoted(name)} is not known.")
    return system


@lru_cache(maxsize=32)
def system_named(name: str) -> System | None:
    """Return the system with this code, URN, PROJ string or WKT, if pyproj knows it."""
    if name.strip().upper() in ("EPSG:4326", "URN:OGC:DEF:CRS:OGC:1.3:CRS84"):
        return DEGREES  # the usual ones, which are not worth loading pyproj for
    import warnings

    from pyproj import CRS
    from pyproj.exceptions import CRSError

    # Old versions of OSMnx and GeoPandas wrote "{'init': 'epsg:4326'}" and "+init=epsg:4326".
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        try:
            crs = CRS.from_user_input(name.strip().replace("'", '"') if "{" in name else name)
        except (CRSError, ValueError):
            return None
    if crs.is_geographic or not crs.axis_info:
        return System(crs.is_geographic, None, crs, name)
    return System(False, crs.axis_info[0].unit_conversion_factor / 1000, crs, name)
