import json

import pytest

import divpath
from divpath import InputError, InputWarning
from divpath.io.geojson import result_to_geojson
from tests.io.samples import collection, feature, links_of, risks_of
from tests.support import network

pytestmark = pytest.mark.filterwarnings("error")
DEGREE = 111.19508  # km
PROJECTED = {"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}}


def line(*points, **properties):
    return feature("LineString", points, **properties)


def test_the_course_decides_the_length(read):
    text = collection(
        feature("Point", [0, 0], name="A"),
        line([0, 0, 35], [2, 0, 40], [2, 1, 20], id="bent", srlg="r", length=5),
        line([0, 0], [2, 1], id="direct", length=6),
    )
    net = read("n.geojson", text)
    assert links_of(net)[0] == ("A", "2,1", pytest.approx(3 * DEGREE))
    assert (net.length_unit, risks_of(net)) == ("km", {"r": {"bent"}})
    assert read("n.geojson", text, length="length").lengths.tolist() == [5, 6]


def test_named_ends_hold_though_lines_are_drawn_backwards(read):
    text = collection(
        line([10, 0], [0, 0], **{"from": "A", "to": "B"}),
        line([10, 0], [10, 20], **{"from": "B", "to": "C"}),
        **PROJECTED,
    )
    net = read("n.geojson", text)
    assert not net.geographic
    assert dict(zip(net.nodes, net.xy.tolist(), strict=True)) == {
        "A": [0, 0],
        "B": [10, 0],
        "C": [10, 20],
    }
    assert net.courses[0].tolist() == [[0, 0], [10, 0]]


def test_parts_that_join_up_are_one_link_even_across_the_antimeridian(read):
    parts = [[[179, 0], [180, 0]], [[-179, 0], [-180, 0]]]
    net = read("n.geojson", collection(feature("MultiLineString", parts)))
    assert links_of(net) == [("179,0", "-179,0", pytest.approx(2 * DEGREE))]


def test_parts_that_branch_are_links_of_their_own(read):
    parts = [[[0, 0], [1, 0]], [[0, 0], [0, 1]], [[0, 0], [1, 1]]]
    net = read("n.geojson", collection(feature("MultiLineString", parts, name="cable", srlg="r")))
    assert risks_of(net) == {"r": {"cable/1", "cable/2", "cable/3"}}


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (line([2, 0], [1, 0], [0, 0]), "same geometry"),
        (line([2.00001, 0], [3, 0]), "nearly coincide"),
        (line([1, 0], [1, 1]), "end in the middle of others"),
        (feature("Polygon", []), "1 feature with no point or line"),
    ],
)
def test_doubtful_drawings(read, second, message):
    with pytest.warns(InputWarning, match=message):
        read("n.geojson", collection(line([0, 0], [1, 0], [2, 0]), second))


def test_metres_are_not_taken_for_degrees(read):
    with pytest.raises(InputError, match="not in degrees"):
        read("n.geojson", collection(line([500000, 5400000], [500100, 5400000])))


def test_a_result_follows_the_courses_in_the_direction_of_travel():
    xy = {"s": (0, 0), "a": (1, 1), "t": (2, 0)}
    document = network("a-s a-t", {"r": "a-s a-t"}, xy=xy, geographic=True).to_dict()
    document["links"][0]["course"] = [[1, 1], [0, 1], [0, 0]]
    result = {
        "paths": [{"nodes": ["s", "a", "t"], "links": ["a-s", "a-t"], "length": 2}],
        "cut": {"risks": ["r"], "links": ["a-t"], "nodes": ["a"]},
    }
    drawn = json.loads(json.dumps(result_to_geojson(divpath.Network.from_dict(document), result)))
    assert [(f["properties"]["role"], f["geometry"]["coordinates"]) for f in drawn["features"]] == [
        ("path", [[0, 0], [0, 1], [1, 1], [2, 0]]),
        ("cut", [[[1, 1], [0, 1], [0, 0]], [[1, 1], [2, 0]]]),
        ("cut", [[[1, 1], [2, 0]]]),
        ("cut", [1, 1]),
        ("source", [0, 0]),
        ("target", [2, 0]),
    ]


def test_a_result_needs_coordinates():
    with pytest.raises(InputError, match='node "s" has none'):
        result_to_geojson(network("s-t"), {"paths": [{"nodes": ["s", "t"], "links": ["s-t"]}]})
