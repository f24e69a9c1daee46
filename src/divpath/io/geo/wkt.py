"""Geometry in a cell or an attribute: WKT, PostGIS's EWKT or hex WKB, or a Shapely object."""

import json
import re
import struct
from typing import Any

from divpath.core.errors import InputError, quoted
from divpath.io.geo.parts import joined_parts

TEXT = re.compile(
    r"\s*(?:SRID=(\d+)\s*;\s*)?((?:MULTI)?(?:LINESTRING|POINT)[\sZM]*(?:\(|EMPTY).*)", re.I | re.S
)
NONE = ("NULL", "NONE", "NAN", "NA", "N/A", "-", "\\N", "GEOMETRYCOLLECTION EMPTY")
HEX = re.compile(r"(?:\\x)?((?:010[1245]|0000|0020)[0-9A-F]{38,})", re.I)


def is_geometry(value: Any) -> bool:
    if isinstance(value, str):
        return bool(TEXT.fullmatch(value) or HEX.fullmatch(value))
    return hasattr(value, "__geo_interface__")


def crs_of(value: Any) -> str | None:
    """Return the coordinate system that a geometry names, if it names one."""
    text, binary = (
        form.fullmatch(value) if isinstance(value, str) else None for form in (TEXT, HEX)
    )
    code = int(text[1] or 0) if text else 0
    if binary:
        head = bytes.fromhex(binary[1][:18])
        kind, code = struct.unpack_from("<II" if head[0] else ">II", head, 1)
        if not kind & 0x20000000:  # the flag that an SRID follows
            return None
    return f"EPSG:{code}" if code else None


def geometry(value: Any) -> dict[str, Any]:
    """Return the value as a GeoJSON geometry. It is empty if it is no geometry."""
    if hasattr(value, "__geo_interface__"):
        return dict(json.loads(json.dumps(value.__geo_interface__)))
    text = TEXT.fullmatch(value) if isinstance(value, str) else None
    binary = HEX.fullmatch(value) if isinstance(value, str) and not text else None
    if not text and not binary:
        return {}
    import shapely
    from shapely import from_wkb, from_wkt

    try:
        shape = from_wkt(" ".join(text[2].split())) if text else from_wkb(binary and binary[1])
    except shapely.errors.ShapelyError as error:
        reason = str(error).partition("Exception: ")[2].strip()
        raise InputError(f"the geometry {quoted(value)} is damaged: {reason}.") from None
    return dict(json.loads(shapely.to_geojson(shapely.force_2d(shape))))


def course(value: Any) -> list[list[float]] | None:
    """Return the points of a line. Return None if the value is no line, or an empty one.

    >>> course("LINESTRING Z (1 2 0, 3 4.5 0)"), course("along the river")
    ([[1.0, 2.0], [3.0, 4.5]], None)
    """
    shape = geometry(value)
    if shape.get("type") not in ("LineString", "MultiLineString") or not shape["coordinates"]:
        return None
    listed = [shape["coordinates"]] if shape["type"] == "LineString" else shape["coordinates"]
    parts = joined_parts([[(x, y) for x, y, *_ in part] for part in listed if part], wraps=True)
    if len(parts) != 1:
        raise InputError(f"the parts of the line {quoted(value)} do not join up.")
    return [list(point) for point in parts[0]]


def point(value: Any) -> list[float] | None:
    """Return the coordinates of a point. Return None if the value is no point, or an empty one."""
    shape = geometry(value)
    return list(shape["coordinates"][:2]) or None if shape.get("type") == "Point" else None
