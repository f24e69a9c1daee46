import networkx as nx
import pytest

import divpath
from divpath import InputError, InputWarning
from tests.io.samples import GEXF, GNPY, N2P, book, links_of, risks_of

pytestmark = pytest.mark.filterwarnings("error")

EDGES = (
    "id,source,target,cost,reverse_cost,cost_s,reverse_cost_s\n1,a,b,4,3,40,30\n2,b,c,-1,5,-1,50\n"
)


def test_net2plan_gives_the_lowest_layer_and_its_groups(read):
    net = read("n.n2p", N2P)
    assert (links_of(net), net.directed) == ([("Elm", "Fir", 80), ("Fir", "Elm", 81)], True)
    assert (risks_of(net), net.origin.sheet) == ({"srg-6": {"4", "5"}}, "WDM")
    assert (net.availability["risks"][0], net.length_unit) == (pytest.approx(0.99), "km")
    with pytest.warns(InputWarning, match="list links of another layer"):
        assert links_of(read("n.n2p", N2P, sheet="ip")) == [("Elm", "Fir", 90)]


def test_the_first_version_of_net2plan(read):
    net = read(
        "n.n2p",
        '<network><physicalTopology><node name="a"/><node name="b"/>'
        '<link originNodeId="0" destinationNodeId="1" linkLengthInKm="7"/></physicalTopology>'
        '<srgInfo><srg mttf="9" mttr="1"><nodeEntry id="1"/></srg></srgInfo></network>',
    )
    assert (links_of(net), risks_of(net)) == ([("a", "b", 7)], {"srg-0": {"0"}})


def test_gnpy_lines_become_links(read):
    net = read("n.json", GNPY)
    assert links_of(net) == [("roadm Elm", "roadm Fir", 80.5), ("roadm Fir", "roadm Elm", 70)]
    assert (list(net.links), net.directed, net.find_node("Elm")) == (["f1", "f3"], True, 0)


def test_a_gnpy_workbook_whose_directions_differ(read):
    content = book(Links="Node A,Node Z,Distance (km),Distance (km)\nElm,Fir,80,81\nFir,Oak,5,")
    with pytest.warns(InputWarning, match="line 2: .* differ on 1 link"):
        assert read("n.xlsx", content).lengths.tolist() == [80, 5]


def test_gexf(read, tmp_path):
    net = read("n.gexf", GEXF)
    assert (links_of(net), net.directed) == ([("a", "b", 3), ("a", "b", 1)], True)
    assert (risks_of(net), net.label(0)) == ({"p": {"e", "f"}, "q": {"f"}}, "Elm")
    nx.write_gexf(nx.MultiGraph([(1, 2, {"km": 2.5, "duct": "D"})] * 2), tmp_path / "nx")
    net = divpath.read(tmp_path / "nx")
    assert (links_of(net), net.risk_sets.lists()) == ([("1", "2", 2.5)] * 2, [[0, 1]])


def test_pgrouting_rows_hold_two_directions(read, saved):
    net = read("n.csv", EDGES, risks=saved("r.csv", "risk,link\nflood,1\n"))
    assert (links_of(net), net.directed) == ([("a", "b", 4), ("b", "a", 3), ("c", "b", 5)], True)
    assert net.attribute("cost_s").tolist() == [40, 30, 50]
    assert risks_of(net) == {"flood": {"1", "1:reverse"}}
    assert links_of(read("n.csv", EDGES, directed=False)) == [("b", "a", 3), ("c", "b", 5)]


def test_a_first_row_of_counts_is_no_link(read):
    with pytest.warns(InputWarning, match="read as the numbers of nodes and links"):
        assert links_of(read("n.txt", "3 2\n1 2 5\n2 3 7\n")) == [("1", "2", 5), ("2", "3", 7)]


def test_lemon_escapes(read):
    net = read("n.lgf", '@nodes\nlabel\n"a\\x41\\101\\\\\\""\nb\\n\n@edges\n-\n')
    assert list(net.nodes) == ['aAA\\"', "b\n"]


@pytest.mark.parametrize(
    ("name", "content", "called"),
    [
        ("n", "%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 5\n", "Matrix Market"),
        ("n", "*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", "Pajek"),
        ("n", "digraph g {\na -> b\n}\n", "Graphviz DOT"),
        ("n", "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "adjacency matrix"),
        ("n", "<osm/>", "OpenStreetMap"),
        ("n", b"PAR1\0\0", "Parquet"),
        ("n.yaml", "nodes: a\nlinks: b\n", "YAML"),
        ("n.adjlist", "1 2 3\n2 3\n", "adjacency list"),
    ],
)
def test_a_format_that_is_not_read_is_named(read, name, content, called):
    with pytest.raises(InputError, match=f"this is .*{called}.*which divpath does not read"):
        read(name, content)
