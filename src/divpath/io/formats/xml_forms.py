"""The kinds of XML that hold a network, told apart by their root elements."""

from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.io import markup
from divpath.io.files import File
from divpath.io.formats import gexf, graphml, ietf, net2plan, sndlib
from divpath.io.options import Options
from divpath.io.recognition import not_read

FOREIGN = {  # by the root
    "osm": "OpenStreetMap XML",
    "gpx": "a GPX file",
    "svg": "an SVG drawing",
    "Workbook": "an Excel 2003 XML spreadsheet",
    "mxfile": "a draw.io diagram",
    "gxl": "a GXL graph",
    "graph": "an XGMML graph",
    "domain": "a TOTEM topology",
    "net": "a SUMO road network",
}


def read(file: File, options: Options) -> Network:
    root = markup.parse(file)
    if root.tag == "graphml":
        return graphml.attributed(root).network(options)
    if root.tag == "gexf":
        return gexf.attributed(root).network(options)
    if root.find("networkStructure") is not None:
        return sndlib.from_xml(root).network(options)
    if net2plan.fits(root):
        return net2plan.attributed(root, options, file.warnings).network(options)
    if any(root.find(f".//{key}-id") is not None for key in ("network", "topology")):
        return ietf.attributed(root, options, file.warnings).network(options)
    if root.tag in FOREIGN:
        raise not_read(FOREIGN[root.tag])
    raise InputError(
        f"this XML is neither GraphML nor SNDlib, GEXF or Net2Plan: its root is {quoted(root.tag)}."
    )
