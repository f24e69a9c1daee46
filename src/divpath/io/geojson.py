"""A result as GeoJSON features, to lay over a map."""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from divpath.core.arrays import ints
from divpath.core.errors import InputError, InputWarning, quoted
from divpath.core.network import Network

Points = list[list[float]]


def result_to_geojson(net: Network, result: Mapping[str, Any]) -> dict[str, Any]:
    """Draw a result's paths, cut and terminals as a GeoJSON FeatureCollection.

    Parameters
    ----------
    net
        The network that the result is about. The nodes that are drawn need coordinates.
    result
        The result in its ``divpath-result/1`` form, as ``to_dict`` gives it.

    Returns
    -------
    dict
        Ready for `json.dump`. Each feature has a "role": "path", "cut", "source" or "target".
        Paths follow the links' courses, and are cut in two where they cross the antimeridian.

    Raises
    ------
    InputError
        If the result names something that the network lacks, or a node has no coordinates.

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("topohub:sndlib/polska")
    >>> drawn = result_to_geojson(net, divpath.k_paths(net, "Gdansk", "Krakow", 2).to_dict())
    >>> [feature["properties"]["role"] for feature in drawn["features"]]
    ['path', 'path', 'source', 'target']
    """
    if not net.geographic and net.xy is not None:
        message = "the coordinates are not longitude and latitude, as GeoJSON readers expect."
        warnings.warn(message, InputWarning, stacklevel=2)
    paths = result.get("paths") or []
    features = _path_features(net, paths)
    for count, step in enumerate(result.get("frontier") or [], 1):
        features += _path_features(net, step["paths"], pair=count, alpha=step["alpha"])
    cut = result.get("cut") or {}
    for kind, sets in (("risk", net.risk_sets), ("link", None)):
        for name in cut.get(kind + "s", ()):
            at = _position(net, kind, name)
            links = ints([at]) if sets is None else sets.row(at)
            lines = [part for link in links.tolist() for part in _parts(net, _line(net, link))]
            about = {"kind": kind, "id": name, "links": net.links.take(links)}
            shape = {"type": "MultiLineString", "coordinates": lines}
            features.append(_feature(shape, role="cut", **about))
    query = result.get("query") or {}
    marked = [("cut", name) for name in cut.get("nodes", ())]
    for role, end in (("source", 0), ("target", -1)):
        names = [path["nodes"][end] for path in paths] or [query.get(role)]
        marked += [(role, name) for name in dict.fromkeys(names) if name is not None]
    for role, name in marked:
        at = _position(net, "node", name)
        about = {"kind": "node", "id": name, "label": net.label(at)}
        point = {"type": "Point", "coordinates": _parts(net, [_place(net, at)])[0][0]}
        features.append(_feature(point, role=role, **about))
    summary = {key: result.get(key) for key in ("problem", "status", "value", "notes")}
    return {"type": "FeatureCollection", "divpath": summary, "features": features}


def path_geometry(net: Network, path: Mapping[str, Any]) -> dict[str, Any]:
    """Return the GeoJSON line of a path. It has several parts if it crosses the antimeridian."""
    points: Points = []
    for name, node in zip(path["links"], path["nodes"], strict=False):
        link = _position(net, "link", name)
        line = _line(net, link)[:: 1 if net.nodes[net.tails[link]] == node else -1]
        points += line[1:] if points and points[-1] == line[0] else line
    parts = _parts(net, points)
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def _path_features(
    net: Network, paths: Sequence[Mapping[str, Any]], **about: Any
) -> list[dict[str, Any]]:
    return [
        _feature(path_geometry(net, path), role="path", path=count, **about, **path)
        for count, path in enumerate(paths, 1)
    ]


def _parts(net: Network, points: Points) -> list[Points]:
    """Wrap a line's longitudes into [-180, 180], and cut it where it crosses the antimeridian."""
    if not net.geographic or not points:
        return [points]
    points = [[x if abs(x) <= 180 else (x + 180) % 360 - 180, y] for x, y in points]
    parts = [points[:1]]
    for x, y in points[1:]:
        last_x, last_y = parts[-1][-1]
        edge = math.copysign(180, last_x)
        if abs(x - last_x) <= 180:
            parts[-1].append([x, y])
        elif x == -edge:
            parts[-1].append([edge, y])
        else:
            crossing = last_y + (y - last_y) * (edge - last_x) / (x + 2 * edge - last_x)
            if last_x != edge:
                parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing], [x, y]])
    return [part for part in parts if len(part) > 1] or parts


def _feature(geometry: dict[str, Any], /, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _position(net: Network, kind: str, name: str) -> int:
    if (position := getattr(net, kind + "s").position(name)) < 0:
        raise InputError(f"the result names {kind} {quoted(name)}, which this network lacks.")
    return int(position)


def _place(net: Network, node: int) -> list[float]:
    if net.xy is None or np.isnan(net.xy[node, 0]):
        raise InputError(f"GeoJSON needs coordinates, and node {quoted(net.label(node))} has none.")
    return list(net.xy[node].tolist())


def _line(net: Network, link: int) -> Points:
    if link in net.courses:
        return list(net.courses[link].tolist())
    return [_place(net, net.tails[link]), _place(net, net.heads[link])]
