"""GeoJSON, and the two forms of the Open Fibre Data Standard: its GeoJSON and its package."""

from collections.abc import Mapping, Sequence
from typing import Any

from divpath.core.errors import InputError, listing, quoted
from divpath.core.headings import matching
from divpath.core.origin import Origin
from divpath.io.building.document import objects
from divpath.io.geo.crs import DEGREES, system_named
from divpath.io.geo.features import Layer, Map, part

OFDS = "Open Fibre Data Standard"


def opened(form: Any, sheet: str | None) -> Map:
    """Return the features of a FeatureCollection; or of a package's network, which ``sheet`` may
    name.
    """
    if isinstance(form, dict) and "features" in form:
        return _collection(form, objects(form, "features"))
    if isinstance(form, dict) and form.get("type") == "Feature":
        return _collection(form, [form])
    if isinstance(form, dict) and ("networks" in form or "spans" in form):
        return _package(objects(form, "networks") if "networks" in form else [form], sheet)
    raise InputError("this JSON is no GeoJSON FeatureCollection.")


def _collection(form: Mapping[str, Any], features: Sequence[Mapping[str, Any]]) -> Map:
    crs = form.get("crs")
    if crs and not isinstance(crs, str):
        about = part(part(form, "crs"), "properties")
        crs = f"EPSG:{about['code']}" if "code" in about else about.get("name", about.get("href"))
    system = system_named(str(crs)) if crs else DEGREES
    rows = [row for feature in features if isinstance(row := feature.get("properties"), dict)]
    spans = [row for row in rows if any(isinstance(row.get(end), dict) for end in ("start", "end"))]
    found = Map(
        layers=[Layer(features, system)],
        origin=Origin(format=OFDS if spans else "GeoJSON"),
        name=str(form.get("name") or ""),
    )
    if system is None:
        found.warnings.append(f"the coordinate system {quoted(crs)} is not known.")
    return _with_directions(found, rows if spans else [])


def _package(networks: Sequence[Mapping[str, Any]], sheet: str | None) -> Map:
    """Return one network of an Open Fibre Data Standard package.

    Ids are unique only within a network.
    """
    named = {str(one.get("name") or one.get("id") or ""): one for one in networks}
    chosen = list(named) if sheet is None else matching(sheet, named)
    if len(chosen) != 1 or len(named) < len(networks):
        raise InputError(
            f"the package has the networks {listing(list(named), 12)}. Choose one with --sheet."
            if named
            else "the package has no network."
        )
    one = named[chosen[0]]
    layers = []
    for key, shape in (("nodes", "location"), ("spans", "route")):
        rows = objects(one, key)
        features = [
            {"geometry": row.get(shape), "properties": {k: v for k, v in row.items() if k != shape}}
            for row in rows
        ]
        layers.append(Layer(features, DEGREES, places=[f"{key}[{at}]" for at in range(len(rows))]))
    origin = Origin(format=OFDS, sheet=chosen[0] if len(named) > 1 else None)
    return _with_directions(Map(layers=layers, origin=origin, name=chosen[0]), rows)


def _with_directions(found: Map, spans: Sequence[Mapping[str, Any]]) -> Map:
    """Return the map, marked as directed if all of its spans are."""
    marks = [span.get("directed") is True for span in spans if "start" in span]
    found.directed = bool(marks) and all(marks)
    if any(marks) and not found.directed:
        found.warnings.append(
            f"{sum(marks):,} of the {len(marks):,} spans are directed, but all are read as "
            "undirected. To read them all as directed, give --directed (or directed=True)."
        )
    return found
