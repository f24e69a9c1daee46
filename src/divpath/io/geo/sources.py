"""Which files are maps, and the last step of reading a network with courses."""

import re
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from typing import TYPE_CHECKING

from divpath.core.network import Network
from divpath.io.files import File
from divpath.io.geo.crs import system_of
from divpath.io.options import Options

if TYPE_CHECKING:
    from divpath.io.geo.features import Map

KML = re.compile(r"\s*(<!--.*?-->\s*|<[?!][^>]*>\s*)*+<(\w+:)?kml\b", re.S)
SHAPES = re.compile(r"(?:LINESTRING|POINT)[\sZM]*\(|\b010[1245]0000[0-9A-F]{34}", re.I)
SHAPEFILE, GEOPACKAGE = b"\0\0\x27\x0a", b"SQLite format 3\0"
FORMATS = ("GeoJSON", "Open Fibre Data Standard", "KML", "shapefile", "GeoPackage", "WKT table")
ZIPPED = (".kml", ".shp", ".gpkg")


def has_layers(file: File) -> bool:
    """Return whether the file is KML, KMZ, a shapefile or a GeoPackage, perhaps zipped."""
    if file.is_zip:
        import zipfile

        with suppress(zipfile.BadZipFile, ValueError, NotImplementedError):
            names = zipfile.ZipFile(BytesIO(file.data)).namelist()
            return any(name.lower().endswith(ZIPPED) for name in names)
        return file.suffix == ".kmz"
    binary = file.data.startswith((SHAPEFILE, GEOPACKAGE))
    return binary or file.suffix == ".dbf" or bool(KML.match(file.head))


def finished(net: Network, options: Options) -> Network:
    """Finish reading a network of any format: orient its links' courses, and warn of their faults.

    Its files of nodes and of risks must have been read.
    """
    found: list[str] = []
    is_map = net.origin.format.startswith(FORMATS)
    if options.snap is not None and not is_map:
        found.append("snapping applies to maps whose lines are drawn, so nothing was joined.")
    if net.courses:
        from divpath.io.geo import attributes, gaps, overlaps

        if net.origin.format and not is_map:
            net = attributes.with_placed_ends(net, options)
            found += gaps.far_from_their_ends(net, system_of(net))
        net = overlaps.with_overlaps(net, options.snap if is_map else None, found)
    if net.xy is not None and net.projection:
        sample = net.xy[:: len(net.xy) // 100 + 1]  # at most 100 nodes
        found += system_of(net).distortions(sample)
    return replace(net, warnings=(*net.warnings, *found)) if found else net


def table_of_shapes(file: File) -> "Map | None":
    """Return the map in a text table with a column of WKT.

    Return None if the file is no such table.
    """
    if file.is_workbook or not SHAPES.search(file.head):
        return None
    from divpath.io.formats import drawn_tables

    return drawn_tables.opened(file)
