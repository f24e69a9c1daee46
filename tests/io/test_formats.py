import gzip
import json
import random
import subprocess
import sys
import warnings

import networkx as nx
import numpy as np
import pytest

import divpath
from divpath import InputError, InputWarning
from divpath.io.building.numerals import Numerals
from tests.io.samples import GRF, SNDLIB, SNDLIB_XML, TRIANGLES, links_of, risks_of

pytestmark = pytest.mark.filterwarnings("error")
TRIANGLE = [("1", "2", 1.5), ("2", "3", 2), ("1", "3", 4)]


@pytest.mark.parametrize("suffix", TRIANGLES)
@pytest.mark.parametrize("form", ["named", "unnamed", "windows", "gzipped"])
def test_every_format_gives_the_triangle(read, suffix, form):
    text = TRIANGLES[suffix]
    name, content = {
        "named": (f"n.{suffix}", text),
        "unnamed": ("n.txt", text),
        "windows": ("N", text.replace("\n", "\r\n").encode("utf-16")),
        "gzipped": (f"n.{suffix}.gz", gzip.compress(text.encode())),
    }[form]
    net = read(name, content)
    assert links_of(net) == TRIANGLE
    assert net.directed == (suffix == "gr")
    assert net.risk_sets.lists() == ([] if suffix in ("edges", "gr") else [[0, 1]])


@pytest.mark.parametrize(
    ("name", "nodes", "links", "length"),
    [
        ("Interoute.gml", 110, 158, "hops"),
        ("Kdl.gml", 754, 899, "hops"),
        ("Cogentco.graphml", 197, 245, "hops"),
        ("polska.txt", 12, 18, "coordinates km"),
        ("germany50.xml", 50, 88, "coordinates km"),
        ("atlanta.xml", 15, 22, "coordinates"),
        ("att-phys.gml", 383, 483, "coordinates"),
        ("mc2.lgf", 12, 23, "coordinates"),
        ("us-24.scattered-risks.lgf", 24, 42, "coordinates"),
        ("eu_network.grf", 24, 42, "coordinates"),
        ("lattice-5x5.grf", 27, 50, "coordinates"),
    ],
)
def test_published_files_open_under_any_name(shared_data, read, name, nodes, links, length):
    path = shared_data / "formats" / name
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        nets = divpath.read(path), read("unnamed", path.read_bytes())
    for net in nets:
        assert (len(net.nodes), len(net.links)) == (nodes, links)
        assert f"{net.length_name} {net.length_unit}".strip() == length


@pytest.mark.parametrize("tier", ["compiled", "interpreted"])
def test_numerals_agree_with_float(request, tier):
    if tier == "interpreted":
        request.getfixturevalue("interpreted")
    rng = random.Random(0)
    words = [f"{rng.uniform(-1e4, 1e4):.{rng.randrange(18)}f}" for _ in range(500)]
    words += ["1e3", "+4", ".5", "5.", "-0", "0.000000000000000000001", "-.5", "9" * 25, "9" * 16]
    values, lines = Numerals.of("\n".join(words).encode())
    assert values.tolist() == [float(word) for word in words]
    assert lines.tolist() == list(range(1, len(words) + 1))


@pytest.mark.parametrize("word", ["-", ".", "-.", "1-2", "1.2.3", "--1", "1.-2", "1x", "٣x"])
def test_what_is_no_numeral_is_refused(word):
    with pytest.raises(InputError, match="line 2"):
        Numerals.of(f"1 2\n3 {word} 4".encode())


def test_grf(read):
    net = read("n.grf", GRF)
    assert links_of(net) == [("1", "2", 5), ("2", "3", 5), ("1", "3", 6)]
    assert (net.source, net.target) == ("1", "3")
    assert risks_of(net) == {"1": {"0", "1"}, "2": {"2"}}


def test_grf_ids_come_in_any_order(read):
    net = read("n.grf", "2\n0 0 9\n0 2 4\n4 9\n1\n4 9 70\n1\n1 70\n")
    assert (links_of(net), risks_of(net)) == ([("4", "9", 2)], {"1": {"70"}})


def test_grf_capacities_are_not_links(read):
    assert risks_of(read("n.grf", GRF.replace("2 0 1\n", "2 0 1 1\n"))) == risks_of(read("g", GRF))
    with pytest.warns(InputWarning, match="capacities other than 1"):
        net = read("n.grf", GRF.replace("2 0 1\n", "2 0 1 2\n"))
    assert risks_of(net)["1"] == {"0", "1"}
    assert net.item_attribute("capacity")["risks"].tolist() == [2, 1]


def test_lemon_arcs_are_directed_and_name_their_terminals(read):
    text = '@nodes\nlabel name\n0 "New York"\n1 b\n@arcs\n\t\t-\n0 1\n@attributes\nsource 0\n'
    net = read("n.lgf", text)
    assert (net.directed, net.source, net.label(0)) == (True, "0", "New York")


def test_gml_as_the_zoo_writes_it(read):
    nodes = 'node [ id 0 label "A &amp; B" ] node [ id 1 label "A &amp; B" ]'
    links = "edge [ source 0 target 1 ] " * 2 + "edge [ source 1 target 1 ]"
    net = read("n.gml", f'graph [ Source "a # map" {nodes} {links} ]')
    assert list(net.links) == ["0-1", "0-1#2", "1-1"]
    with pytest.raises(InputError, match=r'2 nodes are called "A & B".*"0" and "1"'):
        net.find_node("A & B")


def test_sndlib(read):
    net = read("n.txt", SNDLIB)
    assert (net.lengths[0], net.length_unit) == (pytest.approx(111.195, abs=1e-3), "km")
    assert read("n.txt", SNDLIB, length="routing_cost").lengths.tolist() == [7]
    assert links_of(read("n.xml", SNDLIB_XML)) == [("Köln", "B", 5)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a b\nb c\n", [("a", "b", 1), ("b", "c", 1)]),
        ("a,b,3\nb,c,4\n", [("a", "b", 3), ("b", "c", 4)]),
        ("x,a\ns,t\nt,x\n", [("x", "a", 1), ("s", "t", 1), ("t", "x", 1)]),
        ("from to km\nx y 1,5\n", [("x", "y", 1.5)]),
        ("New York\tBoston\t3\n", [("New York", "Boston", 3)]),
        ('% konect\n"New York" Boston 3 # note\n', [("New York", "Boston", 3)]),
    ],
)
def test_edge_lists_lose_no_link_to_a_header(read, text, expected):
    assert links_of(read("n.txt", text)) == expected


@pytest.mark.parametrize("writer", [nx.write_gml, nx.write_graphml, nx.write_edgelist, None])
def test_what_networkx_writes(tmp_path, writer):
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([(0, 1, 2.5), (0, 1, 3), (1, 2, 4)])
    path = tmp_path / "graph"
    if writer:
        writer(graph, path)
    else:
        path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    assert links_of(divpath.read(path)) == [("0", "1", 2.5), ("0", "1", 3), ("1", "2", 4)]


def test_networkx_graphs():
    graph = nx.DiGraph([((0, 0), 1, {"srlg": {7, 8}, "delay": np.float32(2)})])
    nx.set_node_attributes(graph, {(0, 0): np.array([0, 0]), 1: (3, 4)}, "pos")
    net = divpath.read(graph)
    assert (net.directed, links_of(net)) == (True, [("(0, 0)", "1", 5)])
    assert list(net.risks) == ["7", "8"]
    assert divpath.read(graph, length="delay", directed=False).lengths.tolist() == [2]
    with pytest.raises(InputError, match='two nodes have the id "1"'):
        divpath.read(nx.Graph([(1, "1")]))


@pytest.mark.parametrize(
    ("key", "first", "geographic", "length"),
    [
        ("sndlib/nobel-eu", "Amsterdam", True, "dist km"),
        ("sndlib/atlanta", "N1", False, "coordinates"),
        ("sndlib/india35", "0", False, "coordinates"),
        ("gabriel/25/0", "R0", False, "dist"),
        ("backbone/africa", "6272", True, "dist km"),
    ],
)
def test_topohub(key, first, geographic, length):
    net = divpath.read(f"topohub:{key}")
    assert (net.nodes[0], net.geographic) == (first, geographic)
    assert f"{net.length_name} {net.length_unit}".strip() == length


def test_topohub_suggests_a_name():
    with pytest.raises(InputError, match='Did you mean "sndlib/nobel-eu"'):
        divpath.read("topohub:sndlib/nobel_eu")


def test_a_small_backbone_loads_no_heavy_library(monkeypatch):
    monkeypatch.delenv("DIVPATH_COMPILE", raising=False)
    script = (
        "import divpath, sys; divpath.with_disks(divpath.read('topohub:sndlib/nobel-eu'), 100);"
        "print(*{'matplotlib', 'networkx', 'numba', 'openpyxl', 'scipy'} & set(sys.modules))"
    )
    assert not subprocess.check_output([sys.executable, "-c", script], text=True).strip()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("n.grf", GRF.replace("2 3 1\n", "2 9 1\n"), 'line 9: there is no node "9"'),
        ("n.grf", GRF.replace("3 4 2", "3 x 2"), 'line 3: a value is "x"'),
        ("n.grf", GRF.replace("3 4 2", "3 4 1"), 'line 3: two nodes have the id "1"'),
        ("n.grf", GRF.replace("2 0 1\n", "3 0 1\n"), "line 13: the risk promises 3 links"),
        ("n.grf", GRF[:-4], "line 12: the file promises 2 risks"),
        ("n.lgf", TRIANGLES["lgf"] + "7 99\n", 'line 13: risk "srlg-2" names link "99"'),
        ("n.gr", TRIANGLES["gr"].replace("a 2 3", "a 2 4"), "line 4: the nodes are numbered"),
        ("n.gr", TRIANGLES["gr"].replace("a 1 3 4\n", ""), "promises 3 links, but there are 2"),
        ("n.gml", TRIANGLES["gml"].replace("2 target 3", "2 target 4"), 'line 6: .* node "4"'),
        ("n.gml", TRIANGLES["gml"][:-2], "ends before this bracket is closed"),
        ("n.graphml", TRIANGLES["graphml"].replace("1.5", "x"), 'line 7: the length .* is "x"'),
        ("n.graphml", TRIANGLES["graphml"].replace('t="3"/', 't="3" directed="true"/'), "mixed"),
        ("n.xml", "<html/>", "neither GraphML nor SNDlib"),
        ("n.json", '{"nodes": [], "links": [], "risks": []}', 'lacks "format"'),
        ("n.json", '{"format": "divpath-result/1"}', "a result, not a network"),
        ("n.json", '{\n"nodes": [,', "line 2: not valid JSON"),
        ("n.txt", "a b\nc d 1 2\n", "line 2: expected two ends"),
    ],
)
def test_errors_say_where_and_what(read, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(name, text)
