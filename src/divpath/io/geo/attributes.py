"""Geometry and coordinate systems among the columns of a table or the attributes of a graph."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from divpath.core.arrays import Floats
from divpath.core.errors import InputError, listing, quoted
from divpath.core.geometry import distances, look_like_degrees
from divpath.core.network import Network
from divpath.io.building.draft import require_on_globe
from divpath.io.building.fields import Fields
from divpath.io.building.names import find
from divpath.io.building.risk_lists import decoded
from divpath.io.geo import wkt
from divpath.io.geo.crs import PLANE, System, stated, system_named
from divpath.io.geo.parts import Line, shared_tips
from divpath.io.options import Options

SAMPLE = 20  # cells that show whether a column holds geometry


def geometry_column(data: Mapping[Any, Sequence[Any]]) -> Any:
    """Return the column that holds geometry, if one does.

    A column with a name such as "wkt" is searched in full, and one such as "route" only in its
    first cells.
    """
    named = find(data, "geometry")
    if named is not None and any(map(wkt.is_geometry, data[named])):
        return named
    others = (find(data, word) for word in ("course", "route", "shape", "path", "location"))
    found = (name for name in others if name and any(map(wkt.is_geometry, data[name][:SAMPLE])))
    return next(found, None)


def stated_system(data: Mapping[Any, Sequence[Any]], crs: Any, notes: list[str]) -> System | None:
    """Return the coordinate system that is stated: by an SRID, by a column "crs", or else by
    ``crs``.
    """
    shapes, codes = (data[n] if n else () for n in (geometry_column(data), find(data, "crs")))
    named = {str(code).removesuffix(".0"): None for code in codes if code}
    if (
        len(named) > 1
        and len(set(map(system_named, named))) > 1
        and not all(map(wkt.crs_of, shapes or [None]))
    ):
        raise InputError(
            f"the rows are in several coordinate systems: {listing(list(named), 3)}. "
            "Convert them to one, or start each geometry with its own SRID=...;"
        )
    return stated(next(filter(None, chain(map(wkt.crs_of, shapes), codes)), crs), notes)


def system_in(cell: Any, usual: System | None) -> System:
    """Return the system of one geometry, whose SRID may differ from the others'."""
    name = wkt.crs_of(cell)
    return (system_named(name) if name else None) or usual or PLANE


def points_in(fields: Fields, own: System | None, to: System) -> list[list[float] | None]:
    """Return the point of each node in the column of geometry.

    It is empty if there is no such column.
    """
    return _parsed(fields, geometry_column(fields.data), wkt.point, own, to)


def courses_in(fields: Fields, own: System | None, to: System) -> list[Any]:
    """Return, for each link, its "course" if it has one, else the line in its column of geometry.

    Lines are converted to the system of the nodes, which OSMnx's projected graphs need.
    """
    name = geometry_column(fields.data)
    other = find(fields.data, "course")
    drawn = other not in (None, name) and any(map(_is_list, fields.data[other]))
    listed = [] if not drawn else [_moved(decoded(c), own, to) for c in fields.take(other)]
    if name is None:
        return listed
    courses = _parsed(fields, name, wkt.course, own, to)
    return [line if given is None else given for line, given in zip_longest(courses, listed)]


def _is_list(cell: Any) -> bool:
    """Return whether a cell is a list.

    A "course" that is a word or a number is no line, but a bearing or the like.
    """
    return cell.startswith("[") if isinstance(cell, str) else hasattr(cell, "__len__")


def _parsed(fields: Fields, name: Any, parse: Any, own: System | None, to: System) -> list[Any]:
    found = []
    for row, cell in enumerate(fields.take(name)):
        try:
            if cell is not None and not wkt.is_geometry(cell) and str(cell).upper() not in wkt.NONE:
                raise InputError(f"{quoted(cell)} under {quoted(name)} is no WKT point or line.")
            found.append(_moved(parse(cell), system_in(cell, own), to))
        except InputError as error:
            raise InputError(f"{fields.place(row)}{error}") from None
    return found


def _moved(shape: Any, own: System | None, to: System) -> Any:
    """Convert a point or a line to another system.

    Any other value is returned unchanged, for its reader to refuse.
    """
    if own is None or shape is None or own == to or PLANE in (own, to):
        return shape
    try:
        points = np.array(shape, np.float64).reshape(-1, 2)
    except (TypeError, ValueError):
        return shape
    return own.conversion(to)(points).reshape(np.shape(shape)).tolist()


def with_placed_ends(net: Network, options: Options) -> Network:
    """Turn each course to run from source to target, and put unplaced nodes at its tips.

    Where only the courses have coordinates, they are taken as degrees if they look like degrees.
    """
    tips = {link: course[[0, -1]].tolist() for link, course in net.courses.items()}
    geographic = net.geographic
    if net.xy is None and options.geographic is None and not net.projection:
        geographic |= look_like_degrees(np.concatenate(list(net.courses.values())).tolist())
    if geographic:
        owners = np.repeat(list(tips), 2)
        points = np.concatenate(list(tips.values()))
        require_on_globe(points, lambda at: f"the course of link {quoted(net.links[owners[at]])}")
    xy = np.full((len(net.nodes), 2), np.nan) if net.xy is None else net.xy.copy()
    if np.isnan(xy[net.ends, 0]).any():
        rows = zip(net.nodes, xy.tolist(), strict=True)
        places = {name: None if np.isnan(x) else (x, y) for name, (x, y) in rows}
        lines = [
            Line([(x, y) for x, y in pair], [*net.nodes.take(net.ends[2 * link :][:2])], {})
            for link, pair in tips.items()
        ]
        for name, tip in shared_tips(lines, places).items():
            xy[net.nodes.position(name)] = tip
    drawn = np.array(list(tips.values()))
    ends = xy[net.ends.reshape(-1, 2)[list(tips)]]

    def gaps(tips: Floats) -> Floats:
        apart = distances(tips.reshape(-1, 2), ends.reshape(-1, 2), geographic)
        return np.asarray(apart.reshape(-1, 2).sum(axis=1))

    backwards = gaps(drawn[:, ::-1]) < gaps(drawn)
    courses = {
        link: course[::-1].copy() if turned else course
        for (link, course), turned in zip(net.courses.items(), backwards, strict=True)
    }
    return replace(net, xy=xy, geographic=geographic, courses=courses)
