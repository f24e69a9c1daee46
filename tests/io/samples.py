"""One small network in every format, and the views in which tests compare networks."""

import json
from pathlib import Path

STORED = Path(__file__).parent / "divpath-1.json"

# A triangle: a-b of length 1.5, b-c of 2 and a-c of 4. The risk, if any, holds a-b and b-c.
TRIANGLES = {
    "csv": "id,source,target,length,srlgs\ne1,1,2,1.5,r\ne2,2,3,2,r\ne3,1,3,4,\n",
    "edges": "# a triangle\n1 2 1.5\n2 3 2\n1 3 4\n",
    "gr": "c a triangle\np sp 3 3\na 1 2 1.5\na 2 3 2\nc between\na 1 3 4\n",
    "lgf": (
        "@nodes\nlabel\tcoords\n1\t(0,0)\n2\t(1, 1)\n3\t(2,0)\n"
        "@edges\n\t\tlabel\tlength\n1\t2\t7\t1.5\n2\t3\t8\t2\n1\t3\t9\t4\n@srlgs\n7 8\n"
    ),
    "gml": (
        'graph [\n node [ id 1 label "A" ]\n node [ id 2 ]\n node [ id 3 ]\n'
        ' edge [ source 1 target 2 weight 1.5 srlg "r" ]\n'
        ' edge [ source 2 target 3 weight 2 srlg "r" ]\n edge [ source 1 target 3 weight 4 ]\n]\n'
    ),
    "graphml": (
        '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '<key id="w" for="edge" attr.name="Cost"><default>4</default></key>\n'
        '<key id="s" for="edge" attr.name="srlg"/>\n<graph edgedefault="undirected">\n'
        '<node id="1"/><node id="2"/><node id="3"/>\n'
        '<edge source="1" target="2"><data key="w">1.5</data><data key="s">r</data></edge>\n'
        '<edge source="2" target="3"><data key="w">2</data><data key="s">r</data></edge>\n'
        '<edge source="1" target="3"/>\n</graph></graphml>\n'
    ),
    "json": json.dumps(
        {
            "graph": {},
            "nodes": [{"id": 1}, {"id": 2}, {"id": 3}],
            "edges": [
                {"source": 1, "target": 2, "dist": 1.5, "srlgs": ["r"]},
                {"source": 2, "target": 3, "dist": 2, "srlgs": ["r"]},
                {"source": 1, "target": 3, "dist": 4},
            ],
        }
    ),
}
GRF = "3\n0 0 1\n3 4 2\n6 0 3\n1 3\n \n3\n1 2 0\n2 3 1\n1 3 2\n \n2\n2 0 1\n1 2\n"
SNDLIB = (
    "?SNDlib native format; type: network; version: 1.0\n# a comment\n"
    "NODES (\n  A ( 10.0 50.5 )\n  B ( 10.0 51.5 )\n)\n"
    "LINKS (\n  L1 ( A B ) 0.00 0.00 7.00 156.00 ( 155.00 156.00 )\n)\n"
    "DEMANDS (\n  D1 ( A B ) 1 195.00 UNLIMITED\n)\n"
)
SNDLIB_XML = (
    '<?xml version="1.0" encoding="ISO-8859-1"?>\n<network xmlns="http://sndlib.zib.de/network">'
    '<networkStructure><nodes coordinatesType="pixel">'
    '<node id="Köln"><coordinates><x>0</x><y>0</y></coordinates></node>'
    '<node id="B"><coordinates><x>3</x><y>4</y></coordinates></node></nodes>'
    '<links><link id="L1"><source>Köln</source><target>B</target></link></links>'
    "</networkStructure></network>"
).encode("latin-1")


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **keys):
    return json.dumps({"type": "FeatureCollection", "features": features, **keys})


def links_of(net):
    """(source, target, length) per link."""
    ends = net.nodes.take(net.tails), net.nodes.take(net.heads)
    return list(zip(*ends, net.lengths.tolist(), strict=True))


def risks_of(net):
    """The ids of the links that each risk hits."""
    return {name: set(net.links.take(net.risk_sets.row(r))) for r, name in enumerate(net.risks)}
