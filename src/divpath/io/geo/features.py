"""From a map's features, whatever its format, to a network."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from divpath.core import limits
from divpath.core.arrays import Floats
from divpath.core.errors import InputError, counted, listing, quoted
from divpath.core.geometry import look_like_degrees, look_like_metres
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building.names import find
from divpath.io.building.values import identifier, number
from divpath.io.files import naming
from divpath.io.geo import wkt
from divpath.io.geo.attributes import system_in
from divpath.io.geo.crs import DEGREES, METRES, PLANE, System, moved
from divpath.io.geo.linework import Linework
from divpath.io.geo.parts import Line, Point, joined_parts, pieces
from divpath.io.options import Options
from divpath.io.tabular.ends import end_columns, headings_named
from divpath.runtime import progress


@dataclass
class Layer:
    """GeoJSON features in one coordinate system, which is None if the file does not say."""

    features: Sequence[Mapping[str, Any]]
    system: System | None
    name: str = ""
    places: Sequence[str] = ()  # what a message calls each feature

    def place(self, at: int) -> str:
        return self.places[at] if self.places else f"features[{at}]"


@dataclass(kw_only=True)
class Map:
    """What a reader found in a file."""

    layers: list[Layer]
    origin: Origin
    name: str = ""
    directed: bool = False
    warnings: list[str] = field(default_factory=list)

    def network(
        self, options: Options, sites: "Map | None" = None, listed: Network | None = None
    ) -> Network:
        """Build the network. The lines become links, and the points become nodes.

        ``sites`` is a second map with further points, and ``listed`` a table of further nodes. The
        lengths follow the lines, unless the options name an attribute.
        """
        reader = _Reader(self._system(options), options)
        if sites is not None:
            sites._system(options, like=self.layers[0].system)
            with naming(options.nodes):
                reader.read(sites, only_points=True)
        reader.read(self)
        if not reader.work.lines:
            raise InputError("there is no LineString among the features, so there are no links.")
        if listed is not None:
            reader.work.add_listed(moved(listed, reader.work.system))
        ends = max(reader.end_keys, key=reader.end_keys.__getitem__, default=())
        origin = replace(self.origin, ends=ends, ids=None)
        net = reader.work.network(options, origin, name=self.name, directed=self.directed)
        found = [*self.warnings, *(sites.warnings if sites else ()), *reader.warnings()]
        return replace(net, warnings=(*net.warnings, *found))

    def points(self, options: Options) -> Network:
        """Return the points alone, as a network with no links."""
        reader = _Reader(self._system(options), options)
        reader.read(self, only_points=True)
        return reader.work.sites_alone(self.origin)

    def _guessed(self, layer: Layer) -> System:
        """Return the coordinate system that a layer seems to have, where the file does not say."""
        points = list(_some_points(layer))
        if look_like_degrees(points):
            self.warnings.append(
                "the file does not say what its coordinates are, and they are read as longitude "
                "and latitude. If they are not, give --no-geographic (or geographic=False)."
            )
            return DEGREES
        return METRES if points and look_like_metres(np.array(points)) else PLANE

    def _system(self, options: Options, like: System | None = None) -> System:
        """Settle each layer's system, and return the one that the network will have."""
        for layer in self.layers:
            system = layer.system or like
            if options.geographic is False and (system is None or system.geographic):
                system = PLANE
            layer.system = system or (DEGREES if options.geographic else self._guessed(layer))
        return (self.layers[0].system or PLANE).settled(options.geographic)


def _some_points(layer: Layer) -> Iterator[Sequence[float]]:
    """Yield the first point of each feature."""
    for feature in layer.features:
        point = None
        with suppress(InputError):  # reported when the feature is read, with its place
            point = _geometry(feature).get("coordinates")
        while isinstance(point, list) and point and isinstance(point[0], list):
            point = point[0]
        if isinstance(point, list) and len(point) > 1 and set(map(type, point)) <= {int, float}:
            yield point[:2]


def _geometry(feature: Mapping[str, Any]) -> dict[str, Any]:
    return wkt.geometry(feature.get("geometry")) or part(feature, "geometry")


def part(holder: Mapping[str, Any], key: str) -> dict[str, Any]:
    """Return the object under a key, which may be absent."""
    found = holder.get(key) or {}
    if not isinstance(found, dict):
        raise InputError(f'"{key}" must be an object in braces.')
    return found


class _Reader:
    """Adds features to a `Linework`, and counts what deserves a warning."""

    def __init__(self, system: System, options: Options) -> None:
        self.work = Linework(system, options.snap)
        self.options = options
        self.end_keys: Counter[tuple[str, ...]] = Counter()
        self._skipped = self._count = 0
        self._place = ""
        self._convert = system.conversion(system)

    def read(self, source: Map, *, only_points: bool = False) -> None:
        self._count = 0
        for layer in source.layers:
            with progress.task("reading the map") as advance:
                for at, feature in enumerate(layer.features):
                    advance(at / len(layer.features))
                    self._count, self._place = self._count + 1, layer.place(at)
                    own = system_in(feature.get("geometry"), layer.system)
                    try:
                        self._convert = (PLANE if layer.system == PLANE else own).conversion(
                            self.work.system
                        )
                        self._add(feature, only_points)
                    except InputError as error:
                        raise InputError(f"{layer.place(at)}: {error}") from None
        if only_points and not self.work.sites:
            raise InputError("the map holds no points, so it gives no nodes.")

    def warnings(self) -> Iterator[str]:
        if self._skipped:
            yield f"{counted(self._skipped, 'feature')} with no point or line cannot be used."

    def _add(self, feature: Mapping[str, Any], only_points: bool) -> None:
        values = {k: v for k, v in part(feature, "properties").items() if v not in (None, "")}
        label = values.get(find(values, "label"))
        given = values.pop(find(values, "id linkid nodeid"), feature.get("id"))
        name = label if given is None else given
        name = None if name is None else identifier(name, "the id")
        shape = feature.get("geometry")
        if isinstance(shape, str) and not wkt.is_geometry(shape):
            raise InputError(f"{quoted(shape)} is no point or line.")
        geometry = _geometry(feature)
        points, parts = self._shapes(geometry)
        if self.options.ends:
            keys = headings_named(self.options.ends, values)
        else:
            keys = end_columns(values, lambda key: [values[key]])
        if parts or (keys and not points and "Line" in str(geometry.get("type", "Line"))):
            if given is None:
                values.pop(find(values, "label"), None)
            if not only_points:
                self._add_line(parts, keys or (), values | {"id": name})
            return
        if not points:
            self._skipped += 1
        for point in points:
            own = given is not None and len(points) == 1
            self.work.add_site(point, name, label, values, has_id=own)

    def _add_line(
        self, parts: list[list[Point]], keys: tuple[str, ...], values: dict[str, Any]
    ) -> None:
        ends = [self._end(values.pop(key), key) for key in keys]
        self.end_keys[keys] += bool(keys)
        called = values["id"] or f"feature-{self._count}"
        joints = frozenset(tip for points in parts for tip in (points[0], points[-1]))
        parts = joined_parts(parts)
        if ends and len(parts) > 1 and self.work.snapping is not None:
            parts = joined_parts(self.work.snapping.mended(parts))
        line = Line(parts[0] if parts else [], [*ends] or [None, None], values, joints, self._place)
        if len(parts) <= 1:
            self.work.lines.append(line)
        elif ends:
            raise InputError(
                f"the parts of the line between {listing(ends)} do not join up. If they nearly "
                "do, give --snap KM (or snap=) with the width of the gaps."
            )
        else:
            self.work.lines += pieces(
                replace(line, values=values | {"id": called}),
                parts,
                [[None, None] for _ in parts],
                geographic=self.work.system.geographic,
                length=self.options.length,
            )

    def _end(self, value: Any, key: str) -> str:
        """Return a node's name. The Open Fibre Data Standard gives the whole node instead."""
        if not isinstance(value, dict):
            return identifier(value, quoted(key))
        label = value.get("name")
        name = identifier(value.get("id", label), f"the id of {quoted(key)}")
        points, _ = self._shapes(part(value, "location"))
        values = {k: v for k, v in value.items() if k not in ("id", "location")}
        self.work.mention(name, points[0] if points else None, label, values)
        return name

    def _shapes(self, geometry: Mapping[str, Any]) -> tuple[list[Point], list[list[Point]]]:
        """Return the points and the lines of a geometry."""
        points: list[Point] = []
        lines: list[list[Point]] = []
        shapes = [geometry]
        for shape in shapes:
            kind, coordinates = shape.get("type"), shape.get("coordinates")
            if kind == "GeometryCollection" and isinstance(shape.get("geometries"), list):
                shapes += [part({"geometry": inner}, "geometry") for inner in shape["geometries"]]
            elif kind in ("Point", "MultiPoint") and coordinates != []:
                points += self._points([coordinates] if kind == "Point" else coordinates, 1)
            elif kind in ("LineString", "MultiLineString"):
                listed = [coordinates] if kind == "LineString" else coordinates
                if not isinstance(listed, list):
                    raise InputError("the line has no coordinates.")
                lines += [self._points(line, 2) for line in listed if line != []]
        return points, lines

    def _points(self, listed: Any, least: int) -> list[Point]:
        if not (
            isinstance(listed, list)
            and len(listed) >= least
            and all(isinstance(point, list) and len(point) >= 2 for point in listed)
        ):
            raise InputError("a point needs [x, y], and a line two or more of them.")
        points = self._convert(_numbers([value for point in listed for value in point[:2]]))
        if self.work.system.geographic:
            # Lines that cross the antimeridian are cut there, and must meet again.
            points[points[:, 0] == -180, 0] = 180
        return list(zip(*points.T.tolist(), strict=True))


def _numbers(values: list[Any]) -> Floats:
    if set(map(type, values)) == {float} and (np.abs(values) <= limits.MAGNITUDE).all():
        return np.array(values).reshape(-1, 2)
    return np.array([number(value, "a coordinate") for value in values]).reshape(-1, 2)
