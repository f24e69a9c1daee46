"""Files that are easily misread, each with the answer that is right."""

import json
import pickle
from io import BytesIO
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import divpath
from divpath import InputError, Network
from divpath.cli import run
from tests.io.samples import book, collection, feature, links_of, risks_of

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")

FAULTS = Path(__file__).parent / "faults"
RING = (FAULTS / "ring.csv").read_text()
BY_RISK = {"risks": "weight", "links": 100}


def ring(risks):
    return divpath.read(FAULTS / "ring.csv", risks=risks)


def cut(net, **keywords):
    return divpath.min_cut(net, "Kiln", "Quay", **keywords)


def with_cell(cell):
    return f'risk,links,weight\nvault,L1|L3,"{cell}"\nford,L2|L4,7\n'


@pytest.mark.parametrize("cell", ["inf", "Infinity", "∞", "+INF"])
def test_a_weight_may_be_infinite(saved, read, cell):
    net = ring(saved("risks.csv", with_cell(cell)))
    copies = [read(f"n.{form}", divpath.io.dumps(net, form)) for form in ("json", "graphml")]
    assert [cut(one, weights=BY_RISK).value for one in (net, *copies)] == [7, 7, 7]


@pytest.mark.parametrize("form", ["json", "graphml", "csv"])
def test_an_infinite_weight_of_a_link_is_written_back(read, form):
    net = read("n.csv", "from,to,repair\nKiln,Mill,inf\nMill,Quay,3\n")
    again = read(f"again.{form}", divpath.io.dumps(net, form))
    assert cut(again, weights="repair").value == 3
    with pytest.raises(InputError, match="finite number"):
        divpath.k_paths(again, "Kiln", "Quay", 1, limits={"repair": 9})


@pytest.mark.parametrize("keyword", ["weights", "capacities"])
@pytest.mark.parametrize("cell", ["#DIV/0!", "n/a", "about 9", "-inf", "nan", "1e400", "9-12"])
def test_a_cell_that_is_no_number_is_refused_where_it_is_used(saved, keyword, cell):
    net = ring(saved("risks.csv", with_cell(cell)))
    assert cut(net).value == 1
    with pytest.raises(InputError, match=f'risks.csv, line 2: risk "vault" has "{cell}"'):
        cut(net, **{keyword: BY_RISK})


def test_such_a_cell_is_found_in_every_kind_of_table(read, saved):
    links = "from,to,toll\nKiln,Mill,4\nMill,Quay,5\n"
    risks = {"risks": [{"id": "r", "links": ["Kiln-Mill"], "toll": "tbd"}]}
    for net in (
        read("n.csv", links.replace("5", "tbd")),
        read("n.csv", links, nodes=saved("nodes.csv", "id,x,y,toll\nMill,0,0,tbd\nKiln,1,1,2\n")),
        read("n.csv", links, risks=saved("r.csv", "risk,links,toll\nr,Kiln-Mill,tbd\n")),
        read("n.csv", links, risks=saved("r.json", json.dumps(risks))),
        read("n.xlsx", book(Links=links, Risks="risk,links,toll\nr,Kiln-Mill,tbd\n")),
        divpath.read(nx.Graph([("Kiln", "Mill", {"toll": 4}), ("Mill", "Quay", {"toll": "tbd"})])),
    ):
        with pytest.raises(InputError, match='has "tbd"'):
            cut(net, weights="toll")


def test_an_empty_cell_gets_a_note(saved):
    result = cut(ring(saved("risks.csv", with_cell(""))), weights=BY_RISK)
    assert result.value == 1
    assert '"weight" is empty for 1 risk ("vault"), so each counts as 1' in " ".join(result.notes)


@pytest.mark.parametrize("name", ["Ford, east bank", "Ford; east", "a|b", "A7 km12"])
@pytest.mark.parametrize("heading", ["risk", "SRLGs"])
def test_a_row_of_a_risk_table_is_one_risk(saved, heading, name):
    text = (FAULTS / "comma-name.csv").read_text().replace("Ford, east bank", name)
    net = ring(saved("risks.csv", text.replace("risk,", f"{heading},")))
    assert list(net.risks) == [name, "vault"]
    assert divpath.k_paths(net, "Kiln", "Quay", minimize="shared", weights=BY_RISK).value == 16


@pytest.mark.parametrize("text", ['link,risk\nL1,"a, b"\n', 'from,to,risk\nKiln,Mill,"a, b"\n'])
def test_a_row_of_a_link_still_lists_its_risks(saved, text):
    assert risks_of(ring(saved("risks.csv", text))) == {"a": {"L1"}, "b": {"L1"}}


@pytest.mark.parametrize(
    "text",
    [
        "risk,from,to\na|b,Mill,Quay\nb|c,Barn,Quay\n",
        'srlg,link\n"a,b",L2\nb,L4\n',
    ],
)
def test_names_that_would_share_a_risk_as_lists_get_a_warning(saved, text):
    assert 'lists that have "b" in common' in ring(saved("risks.csv", text)).warnings[0]


def test_a_weight_that_goes_to_each_part_of_a_name_gets_a_warning(saved):
    (warning,) = ring(saved("risks.csv", 'link,risk,weight\nL2,"Ford, east",7\n')).warnings
    assert "is read as 2 risks, each with the numbers of this row" in warning


CABLES = "e1,c1,H1,H2\ne1,c1,H1,H2\nc1,c2,H2,H2\nc2,e2,H2,H3\n"


@pytest.mark.parametrize(
    "rows",
    [CABLES, CABLES.replace("H1", "Hall 1", 1), "e1,c1,H1,H2\nc2,e2,H2,H3\n"],
    ids=["clean", "a room is misspelt", "no device recurs"],
)
@pytest.mark.parametrize("device", ["Device", "Switch", "Equipment", "ROADM"])
@pytest.mark.parametrize("place", ["Location", "Site", "Room"])
def test_devices_are_finer_than_their_places(read, device, place, rows):
    net = read("n.csv", f"{device} A,{device} B,{place} A,{place} B\n{rows}")
    assert list(net.nodes) == ["e1", "c1", "c2", "e2"]


def test_devices_that_have_the_same_names_at_every_site_are_not_the_ends(read):
    rows = "sw1,sw1,Elm,Fir\nsw2,sw2,Elm,Fir\nsw1,sw2,Fir,Oak\n"
    net = read("n.csv", f"Switch A,Switch B,Site A,Site B\n{rows}")
    assert list(net.nodes) == ["Elm", "Fir", "Oak"]


def test_the_finer_pair_of_headings_names_the_ends():
    net = divpath.read(FAULTS / "devices-and-rooms.csv")
    result = divpath.max_paths(net, "edge1", "edge2")
    assert result.value == 1
    assert 'ends "Device A" and "Device B", not "Location A" and "Location B"' in str(result)
    assert divpath.max_paths(net, "Hall 1", "Hall 2").value == 2


@pytest.mark.parametrize("ends", ["Location A,Location B", ("location a", "LOCATION B")])
def test_the_ends_can_be_chosen(ends):
    net = divpath.read(FAULTS / "devices-and-rooms.csv", ends=ends)
    assert list(net.nodes) == ["Hall 1", "Hall 2", "Hall 3"]


def test_the_ends_may_have_any_headings(read, saved, capsys):
    text = "Our fibre\n\nhere,there,km\nKiln,Quay,4\n"
    line = feature("LineString", [[0, 0], [0, 1]], here="Kiln", there="Quay", km=4)
    for name, content in {
        "n.csv": text,
        "n.xlsx": book(S=text),
        "n.json": collection(line),
    }.items():
        net = read(name, content, ends="there,here", length="km")
        assert links_of(net) == [("Quay", "Kiln", 4)]
        with pytest.raises(InputError, match='columns "here" and "yonder"'):
            read(name, content, ends="here,yonder")
    file, result = str(saved("n.csv", text)), str(saved("result.json", ""))
    assert (
        run(["max-paths", file, "--ends", "here,there", "-s", "Kiln", "-t", "Quay", "-o", result])
        == 0
    )
    assert run(["verify", file, result]) == 0
    for wrong in ("here", "a,b,c", ("a", "a"), (1, 2)):
        with pytest.raises(InputError, match="ends must be the headings of two columns"):
            read("n.csv", text, ends=wrong)


def test_ports_and_coefficients_are_not_ends(read):
    text = "from,to,a,b,src_host,dst_host\nx,y,1,2,p,q\nx,y,3,2,r,s\nx,y,1,2,t,u\n"
    assert list(read("n.csv", text).nodes) == ["x", "y"]


def test_the_points_of_a_link_are_its_course():
    net = divpath.with_disks(divpath.read(FAULTS / "courses.gml"), 20, protect=["Kiln", "Quay"])
    assert divpath.max_paths(net, "Kiln", "Quay").value == 2


@pytest.mark.parametrize("holder", ["points [ {} ]", "Points [ {} ]", "graphics [ Line [ {} ] ]"])
def test_a_course_may_list_only_its_bends_in_either_order(read, holder):
    bends = holder.format("point [ x 4 y 3 ] point [ x 0 y 3 ]")
    text = (
        f"graph [ node [ id 0 x 0 y 0 ] node [ id 1 x 4 y 0 ] edge [ source 0 target 1 {bends} ] ]"
    )
    assert read("n.gml", text).lengths.tolist() == [10]


@pytest.mark.parametrize("form", ['General" {}"', 'General\\ "{}"', '0" {}"', '0.0E+00" {}"'])
def test_a_number_format_gives_the_unit(read, form):
    workbook = openpyxl.Workbook()
    for row in (["from", "to", "length"], ["a", "b", 800], ["b", "c", 2]):
        workbook.active.append(row)
    for cell, unit in (("C2", "m"), ("C3", "km")):
        workbook.active[cell].number_format = form.format(unit)
    workbook.save(stream := BytesIO())
    net = read("n.xlsx", stream.getvalue())
    assert (net.lengths.tolist(), net.length_unit) == ([0.8, 2], "km")


@pytest.mark.parametrize("second", ['"$"#,##0', "#,##0\\ [$€-407]", "[$£-809]#,##0.00"])
def test_currencies_in_number_formats_are_not_mixed(read, second):
    workbook = openpyxl.Workbook()
    for row in (["from", "to", "km", "toll"], ["Kiln", "b", 1, 9], ["b", "Quay", 1, 8]):
        workbook.active.append(row)
    workbook.active["D2"].number_format = '"$"#,##0'
    workbook.active["D3"].number_format = second
    workbook.save(stream := BytesIO())
    net = read("n.xlsx", stream.getvalue())
    if second.startswith('"$"'):
        assert cut(net, weights="toll").value == 8
    else:
        with pytest.raises(InputError, match='does not convert to "USD"'):
            cut(net, weights="toll")


@pytest.mark.parametrize("order", [1, -1])
def test_the_template_with_the_lowest_priority_number_wins(read, order):
    form = json.loads((FAULTS / "ietf-template-priority.json").read_text())
    link = form["ietf-network:networks"]["network"][0]["ietf-network-topology:link"][0]
    link["ietf-te-topology:te"]["te-link-template"] = ["default", "subsea"][::order]
    net = read("n.json", json.dumps(form))
    assert (divpath.k_paths(net, "s", "t").value, net.warnings) == (12, ())


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("node-down", '"oper-status" (down) of node "a"'),
        ("matrix", '"connectivity-matrices" of node "a"'),
        ("node-srlg", '"connectivity-matrices/…/path-srlgs-lists" of node "a"'),
        ("shared-port", '"supporting-termination-point" of node "s"'),
        ("info-source", '"information-source-entry" of link "s-a"'),
    ],
)
def test_one_warning_names_what_an_ietf_topology_says_in_vain(name, named):
    (warning,) = divpath.read(FAULTS / f"ietf-{name}.json").warnings
    assert named in warning


def test_that_warning_also_names_flags_shared_ports_and_what_the_network_itself_holds(read):
    form = json.loads((FAULTS / "ietf-template-priority.json").read_text())
    network = form["ietf-network:networks"]["network"][0]
    network["node"][3]["vendor:overload"] = [None]
    network["vendor:srlg-groups"] = [{"id": 1, "member": ["s-b", "s-c"]}]
    network["ietf-network-topology:link"][4]["source"]["source-tp"] = "to-b"
    (warning,) = read("n.json", json.dumps(form)).warnings
    assert '"overload" of node "b"' in warning
    assert '"srlg-groups" of the network' in warning
    assert 'a shared port of node "s" ("to-b")' in warning


def test_the_names_of_supporting_links_draw_no_warning(read):
    links = [
        {"link-id": name, "source": {"source-node": "a"}, "destination": {"dest-node": "b"}}
        | {"supporting-link": [{"network-ref": "fibre", "link-ref": name}]}
        for name in ("f1", "f2")
    ]
    net = read("n.json", json.dumps({"network": [{"network-id": "ip", "link": links}]}))
    assert (list(net.risks), net.warnings) == (["fibre/f1", "fibre/f2"], ())


@pytest.mark.parametrize(
    ("cells", "values", "unit"),
    [
        (["$900", "$1,200"], [900, 1200], "USD"),
        (["120,50 €", "1.200,00\xa0€"], [120.5, 1200], "EUR"),
        (["USD900", "USD 1,200"], [900, 1200], "USD"),
        (["€ 7", "8 EUR"], [7, 8], "EUR"),
        (["£1,200.50", "-£3"], [1200.5, -3], "GBP"),
        (["CHF 1'200", "CHF 0"], [1200, 0], "CHF"),
    ],
)
def test_a_currency_is_a_unit(read, cells, values, unit):
    net = read("n.csv", 'from,to,km,toll\na,b,1,"{}"\nb,c,1,"{}"\n'.format(*cells))
    assert (net.attribute("toll").tolist(), net.unit_of("toll")) == (values, unit)


@pytest.mark.parametrize(
    ("cells", "message"), [(["$9", "9 €"], "does not convert"), (["1.200 €", "9 €"], "thousands")]
)
def test_doubtful_amounts_are_refused_where_they_are_used(read, cells, message):
    net = read("n.csv", "from,to,km,toll\nKiln,b,1,{}\nb,Quay,1,{}\n".format(*cells))
    with pytest.raises(InputError, match=message):
        cut(net, weights="toll")


def test_a_flag_may_name_any_heading(capsys):
    words = ["min-cut", str(FAULTS / "dollars.csv"), "-s", "Kiln", "-t", "Quay", "--json"]
    assert run([*words, "--weights", "links=cost to cut,nodes=5"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == 650


@pytest.mark.parametrize("keyword", ["weights", "capacities"])
@pytest.mark.parametrize(
    "given",
    [{"links": 10**400}, {"L1": -(10**5000)}, {"links": {"L1": 1e300}}],
    ids=["kind", "id", "nested"],
)
def test_a_huge_number_is_refused_by_its_limit(keyword, given):
    with pytest.raises(InputError, match=r"limit of 1e\+100"):
        cut(ring(None), **{keyword: given})


def test_capacities_that_allow_billions_of_paths_are_refused(saved):
    huge = {"links": 2**31 - 1}
    with pytest.raises(InputError, match="more than 10,000 paths"):
        divpath.max_paths(ring(None), "Kiln", "Quay", capacities=huge)
    assert cut(ring(None), capacities=huge).value == 2**32 - 2
    net = ring(saved("risks.csv", "risk,links\nford,L2|L4\n"))
    assert divpath.max_paths(net, "Kiln", "Quay", capacities=huge | {"ford": 3}).value == 3


@pytest.mark.slow
def test_a_narrow_place_between_huge_capacities_decides(read):
    net = read("n.csv", "from,to,risk\ns,a,\na,b,x|y\na,b,y|z\na,b,x|z\nb,t,\n")
    result = divpath.max_paths(net, "s", "t", capacities={"links": 2**31 - 1, "risks": 3})
    assert (result.status, result.value) == ("optimal", 4)


def test_a_site_is_an_end(read, capsys):
    net = divpath.read(FAULTS / "degrees.json")
    copies = [read(f"n.{form}", divpath.io.dumps(net, form)) for form in ("json", "graphml")]
    copies += [pickle.loads(pickle.dumps(net)), Network.from_networkx(net.to_networkx())]
    for one in (net, *copies):
        result = divpath.max_paths(one, "kiln", "Quay", disjoint="node")
        assert result.value == 2
        assert (
            'The source "kiln" is a site that stands for 2 nodes: "kiln-d1" and "kiln-d2".'
            in result.notes
        )
    assert run(["k-paths", str(FAULTS / "degrees.json"), "-s", "kiln", "-t", "quay"]) == 0
    assert '"quay" is a site' in capsys.readouterr().out
    with pytest.raises(InputError, match="sites that have several"):
        divpath.pair(net, "kiln", "quay", alpha=0.5)
    with pytest.raises(InputError, match='"kiln" is a site that stands for the nodes'):
        divpath.disjoint_paths(net, [("kiln", "quay-d1")])


def test_nodes_may_name_their_site(read, saved):
    nodes = saved("nodes.csv", "id,site,x,y\nMill,Town,0,0\nBarn,Town,0,1\nQuay,,1,1\nKiln,,2,0\n")
    assert divpath.k_paths(read("n.csv", RING, nodes=nodes), "Town", "Quay").value == 9


def test_nodes_with_one_label_are_no_site():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: "Columbia", 1: "Columbia"}, "label")
    with pytest.raises(InputError, match='2 nodes are called "Columbia"'):
        divpath.max_paths(divpath.read(graph), "Columbia", 2)
