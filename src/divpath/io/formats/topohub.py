"""The real and synthetic topologies that the TopoHub package ships."""

import json
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from divpath.core.errors import InputError, suggestion
from divpath.core.geometry import look_like_degrees
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.formats import node_link
from divpath.io.options import Options

PREFIX = "topohub:"


def read(key: str, options: Options) -> Network:
    form = json.loads(_path(key).read_bytes())
    nodes, links = form["nodes"], form["edges"]
    names = {node["id"]: node.get("name") for node in nodes}
    if all(names.values()) and len(set(names.values())) == len(names):
        for node in nodes:
            node["id"] = node.pop("name")
        for link in links:
            link["source"], link["target"] = names[link["source"]], names[link["target"]]

    # TopoHub takes the pixels of SNDlib's schematic drawings for degrees, so "dist" is void there.
    group = key.partition("/")[0]
    pixels = group == "sndlib" and not look_like_degrees([node["pos"] for node in nodes])
    if pixels:
        for link in links:
            del link["dist"]
    form["edges"] = [{k: v for k, v in link.items() if not k.startswith("ecmp")} for link in links]
    form["graph"] = {"name": key, "geographic": not pixels and group != "gabriel"}
    net = replace(node_link.attributed(form), origin=Origin(format="TopoHub")).network(options)
    return replace(net, length_unit="km") if net.geographic and net.length_name == "dist" else net


def _path(key: str) -> Path:
    spec = find_spec("topohub")
    if spec is None or spec.origin is None:
        raise InputError("the package topohub is not installed. Run: pip install topohub")
    folder = Path(spec.origin).parent / "data"
    parts = key.split("/")
    if all(part.replace("-", "").replace("_", "").isalnum() and len(part) < 99 for part in parts):
        path = folder.joinpath(*parts).with_suffix(".json")
        if path.is_file():
            return path
    keys = sorted(p.relative_to(folder).with_suffix("").as_posix() for p in folder.rglob("*.json"))
    hint = suggestion(key, keys) or ' Names look like "sndlib/polska" or "topozoo/Abilene".'
    raise InputError(f"TopoHub has no such topology.{hint}")
