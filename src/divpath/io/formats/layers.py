"""KML, KMZ, shapefiles and GeoPackage, through pyogrio: the extra ``divpath[gis]``.

GDAL is given copies in a folder of their own, of files whose kind has been checked. So it reads
nothing that the user did not name, and follows no reference.

Lines are preferred in a layer named with one of `LINK_WORDS`, and points likewise by `NODE_WORDS`.
"""

import json
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import Any

from divpath.core import limits
from divpath.core.errors import InputError, listing, quoted
from divpath.core.headings import matching
from divpath.core.origin import Origin
from divpath.io.building.names import risk_kind, words_of
from divpath.io.files import File
from divpath.io.formats.kml import Placemarks
from divpath.io.geo import sources
from divpath.io.geo.crs import DEGREES, system_named
from divpath.io.geo.features import Layer, Map

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
LINK_WORDS = "link span edge fibre fiber cable route line"
NODE_WORDS = "node site pop vertex vertice station point"


def opened(file: File, sheet: str | None, *, lines: bool) -> Map:
    """Return the map in a file.

    With ``lines``, it has the lines of the layer ``sheet``, or the best.
    """
    try:
        import pyogrio  # noqa: F401
    except ImportError:
        raise InputError(
            "KML, KMZ, shapefiles and GeoPackage need pyogrio. Install it with: "
            'pip install "divpath[gis]"'
        ) from None
    layers = []
    formats = {}
    notes: list[str] = []
    with tempfile.TemporaryDirectory() as scratch:
        for at, (name, parts) in enumerate(_datasets(file).items()):
            stem = Path(scratch, str(at))
            if ".kml" in parts:
                formats["KML"] = layers_here = _kml(stem, name, parts[".kml"], notes)
            elif ".gpkg" in parts:
                formats["GeoPackage"] = layers_here = _geopackage(stem, parts, notes)
            else:
                formats["shapefile"] = layers_here = _shapefile(stem, name, parts, notes)
            layers += layers_here
    drawn = [layer for layer in layers if _has(layer, "LineString")] if lines else []
    dotted = [layer for layer in layers if _has(layer, "Point") and not _has(layer, "LineString")]
    # The folders of a KML file are parts of one drawing; the layers of the others are alternatives.
    whole = list(formats) == ["KML"]
    chosen = _chosen_lines(drawn, sheet, whole)
    if not lines:
        dotted = [layer for layer in layers if _has(layer, "Point")]
    if chosen or not lines:
        of_nodes = [] if whole else _named_for(dotted, NODE_WORDS)
        chosen += of_nodes or dotted
    unread = [layer.name for layer in layers if not any(layer is other for other in chosen)]
    for layer in layers if lines else ():
        if layer.name in unread and _speaks_of_risks(layer, chosen_by_user=sheet is not None):
            notes.append(
                f"the layer {quoted(layer.name)} is not read, but may hold risks or links. Name "
                "each line's risks in its attributes, or save them as a table for --risks."
            )
    origin = Origin(
        format=" and ".join(formats),
        sheet=chosen[0].name if chosen and (sheet or (len(layers) > 1 and not whole)) else None,
        unread_sheets=tuple(unread),
    )
    if whole:  # a folder that is not chosen may still hold sites
        chosen += [_points_of(layer) for layer in drawn if layer.name in unread]
    return Map(layers=chosen or [Layer([], DEGREES)], origin=origin, warnings=notes)


def _speaks_of_risks(layer: Layer, *, chosen_by_user: bool) -> bool:
    """Return whether a layer that is passed over may matter to diversity."""
    if _has(layer, "LineString"):
        return not chosen_by_user or any(map(risk_kind, words_of(layer.name)))
    columns = {key for feature in layer.features for key in feature["properties"]}
    return any(map(risk_kind, [*words_of(layer.name), *columns]))


def _chosen_lines(drawn: list[Layer], sheet: str | None, whole: bool) -> list[Layer]:
    names = list(dict.fromkeys(layer.name for layer in drawn))
    if sheet is None:
        chosen = drawn if whole or len(drawn) < 2 else _named_for(drawn, LINK_WORDS)
        if whole or len(chosen) == 1 or not drawn:
            return list(chosen)
        raise InputError(f"several layers hold lines: {listing(names, 12)}. Choose with --sheet.")
    paths = {layer.name: layer.name.split("/") for layer in drawn}
    chosen = [layer for layer in drawn if matching(sheet, [layer.name, *paths[layer.name]])]
    if not chosen:
        others = f" Those that do are {listing(names, 12)}." if names else ""
        raise InputError(f"no layer {quoted(sheet)} holds lines.{others}")
    return chosen


def _named_for(layers: Sequence[Layer], words: str) -> list[Layer]:
    def fits(layer: Layer) -> bool:
        return any(word.removesuffix("s") in words.split() for word in words_of(layer.name))

    return list(filter(fits, layers))


def _has(layer: Layer, kind: str) -> bool:
    return any(kind in shape for feature in layer.features for shape in _kinds(feature["geometry"]))


def _kinds(geometry: Any) -> Iterator[str]:
    if geometry:
        yield geometry["type"]
        for inner in geometry.get("geometries", ()):
            yield from _kinds(inner)


def _points_of(layer: Layer) -> Layer:
    kept = [at for at, one in enumerate(layer.features) if [*_kinds(one["geometry"])] == ["Point"]]
    features = [layer.features[at] for at in kept]
    places = [layer.places[at] for at in kept]
    return Layer(features, layer.system, layer.name, places)


def _datasets(file: File) -> dict[str, dict[str, bytes]]:
    """Map the name of each map in the file to the contents of its parts, by suffix."""
    if file.is_zip:
        return _unzipped(file)
    if file.data.startswith(sources.GEOPACKAGE):
        log = file.path.with_name(file.path.name + "-wal")  # edits that a GIS has not yet merged
        pending = {".gpkg-wal": File(log).data} if log.is_file() and log.stat().st_size else {}
        return {file.stem: {".gpkg": file.data} | pending}
    if sources.KML.match(file.head):
        return {file.stem: {".kml": file.data}}
    beside = (path for path in file.path.parent.iterdir() if path.stem == file.path.stem)
    parts = [path for path in beside if path.suffix.lower() in SHAPEFILE_PARTS]
    return {file.stem: {p.suffix.lower(): File(p).data for p in parts if p.stat().st_size}}


def _unzipped(file: File) -> dict[str, dict[str, bytes]]:
    found: dict[str, dict[str, bytes]] = {}
    try:
        with zipfile.ZipFile(BytesIO(file.data)) as archive:
            members = [
                (member, path)
                for member in archive.infolist()
                for path in [PurePosixPath(member.filename.replace("\\", "/"))]
                if path.suffix.lower() in (*sources.ZIPPED, *SHAPEFILE_PARTS)
                and not path.name.startswith("._")  # what macOS adds
            ]
            size = sum(member.file_size for member, _ in members)
            limits.require_within(limits.FILE_BYTES, size, "bytes when unpacked")
            folders = len({path.parent for _, path in members}) > 1
            for member, path in members:
                name = str(path.with_suffix("")) if folders else path.stem
                found.setdefault(name, {})[path.suffix.lower()] = archive.read(member)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError) as error:
        raise InputError(f"the archive cannot be unpacked: {error}.") from None
    return {name: parts for name, parts in found.items() if parts.keys() & set(sources.ZIPPED)}


def _kml(stem: Path, name: str, data: bytes, notes: list[str]) -> list[Layer]:
    source = stem.with_suffix(".xml")
    source.write_bytes(data)
    file = File(source)
    file.path = Path(f"{name}.kml")
    marks = Placemarks(file)
    notes += [*file.warnings, *marks.warnings]
    stem.with_suffix(".kml").write_bytes(marks.geometry_only())
    drawn = [one for layer in _read(stem.with_suffix(".kml"), notes) for one in layer.features]
    return marks.layers({int(one["properties"]["Name"]): one["geometry"] for one in drawn})


def _geopackage(stem: Path, parts: dict[str, bytes], notes: list[str]) -> list[Layer]:
    if not parts[".gpkg"].startswith(sources.GEOPACKAGE):
        raise InputError("the GeoPackage is damaged: it is no SQLite database.")
    for suffix, data in parts.items():
        stem.with_suffix(suffix).write_bytes(data)
    return _read(stem.with_suffix(".gpkg"), notes)


def _shapefile(stem: Path, name: str, parts: dict[str, bytes], notes: list[str]) -> list[Layer]:
    for suffix in (".shp", ".shx", ".dbf"):  # the last holds the attributes, and so the risks
        if suffix not in parts:
            raise InputError(f"a shapefile comes in parts, and {quoted(name + suffix)} is missing.")
    if not parts[".shp"].startswith(sources.SHAPEFILE):
        raise InputError(f"{quoted(name + '.shp')} is no shapefile.")
    body = int.from_bytes(parts[".dbf"][8:10], "little")
    names = [parts[".dbf"][at : at + 11] for at in range(32, body - 32, 32)]
    with suppress(UnicodeError):  # with no code page, GDAL would take UTF-8 for Latin-1
        b" ".join([*names, parts[".dbf"][body:]]).decode()
        parts.setdefault(".cpg", b"UTF-8")
    for suffix, data in parts.items():
        stem.with_suffix(suffix).write_bytes(data)
    return _read(stem.with_suffix(".shp"), notes, name)


def _read(path: Path, notes: list[str], called: str | None = None) -> list[Layer]:
    """Return every layer of a dataset, as GeoJSON features."""
    import pyogrio
    import shapely
    from pyogrio.errors import DataLayerError, DataSourceError

    layers = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            for at, (name, kind) in enumerate(pyogrio.list_layers(path)):
                meta, ids, wkb, columns = pyogrio.raw.read(
                    path, layer=at, force_2d=True, return_fids=True, datetime_as_string=True
                )
                table = dict(zip(meta["fields"], (c.tolist() for c in columns), strict=True))
                key = pyogrio.read_info(path, layer=at)["fid_column"]
                table |= {key: ids.tolist()} if key.lower() not in ("", "fid", "ogc_fid") else {}
                shapes = [None] * len(ids)
                if kind is not None:
                    shapes = shapely.to_geojson(shapely.from_wkb(wkb, on_invalid="ignore"))
                features = [
                    {
                        "geometry": shape and json.loads(shape),
                        "properties": {k: v[row] for k, v in table.items() if v[row] == v[row]},
                    }
                    for row, shape in enumerate(shapes)
                ]
                name = called or str(name)
                places = [f"layer {quoted(name)}, feature {number}" for number in ids.tolist()]
                unknown = not meta["crs"] or "Undefined" in meta["crs"]
                system = None if unknown else system_named(meta["crs"])
                layers.append(Layer(features, system, name, places))
        except (DataSourceError, DataLayerError, UnicodeError) as error:
            reason = str(error).replace(str(path), "it").partition(";")[0].rstrip(".")
            raise InputError(f"the map cannot be read: {reason}.") from None
    from_gdal = (one for one in caught if issubclass(one.category, RuntimeWarning))
    notes += dict.fromkeys(
        f"GDAL says: {one.message}".replace(str(path), "it") for one in from_gdal
    )
    return layers
