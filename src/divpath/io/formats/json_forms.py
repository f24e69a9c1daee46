"""The kinds of JSON that hold a network, told apart by their keys."""

from xml.etree.ElementTree import Element

from divpath.core.errors import InputError
from divpath.core.network import Network
from divpath.io.building import document
from divpath.io.building.names import risk_kind
from divpath.io.files import File
from divpath.io.formats import gnpy, ietf, node_link
from divpath.io.options import Options
from divpath.io.recognition import not_read

MAP_KEYS = {"geometry", "networks", "spans"}  # one feature; the Open Fibre Data Standard
FOREIGN = {  # by a key
    "elements": "Cytoscape or Overpass JSON",
    "adjacency": "NetworkX's adjacency JSON",
    "arcs": "TopoJSON",
    "Edfa": "GNPy's equipment library",
    "path-request": "GNPy's list of services",
}


def read(file: File, options: Options) -> Network:
    """Recognise the kind of JSON by its keys, and pass it to the reader of that kind."""
    form = file.json()
    keys = form.keys() if isinstance(form, dict) else set()
    if "format" in keys:
        if str(form["format"]).startswith("divpath-result"):
            raise InputError("this is a result, not a network. Give the network's file.")
        return document.parse(form, options)
    theirs = keys & {"features", "nodes", "elements", "spans"}
    if not theirs and ("ietf-network:networks" in keys or ietf.SIGNATURE.search(file.text)):
        root = ietf.tree(Element(""), {"data": form})
        return ietf.attributed(root, options, file.warnings).network(options)
    if "features" in keys or (keys & MAP_KEYS and not keys & {"edges", "elements", "graph"}):
        from divpath.io.formats import geojson, maps

        return maps.network(geojson.opened(form, options.sheet), options)
    if "nodes" in keys and keys & {"links", "edges"}:
        # Node-link JSON has no such keys, and reading on would silently drop what they hold.
        ours = keys & {"rotation", "geographic", "source", "target"} | set(filter(risk_kind, keys))
        if ours:
            raise InputError(
                f'the file has "{min(ours)}", but lacks "format": "{document.FORMAT}".'
            )
        return node_link.attributed(form).network(options)
    topology = gnpy.topology_in(form)
    if topology is not None:
        return gnpy.attributed(topology).network(options)
    key = next(iter(FOREIGN.keys() & keys), None)
    if key is not None:
        raise not_read(FOREIGN[key])
    raise InputError(
        f'this JSON holds no network. divpath reads its own ("format": "{document.FORMAT}"), '
        "NetworkX's node-link form, GNPy's topology, RFC 8345, and a GeoJSON FeatureCollection."
    )
