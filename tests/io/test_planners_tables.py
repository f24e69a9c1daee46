"""Tables as planners keep them: each is read rightly, or says what may hide a shared risk."""

import json
import pickle
from io import BytesIO

import networkx as nx
import openpyxl
import pytest
from openpyxl.styles import Font

import divpath
from divpath import InputError, InputWarning
from divpath.core.arrays import ints
from divpath.core.origin import reading_summary
from divpath.problems.misreads import answer_warnings
from tests.io.samples import book, risks_of

pytestmark = pytest.mark.filterwarnings("error")

LINKS = "id,from,to,km\nL1,s,a,1\nL2,s,b,2\n"
BOTH = {"L1", "L2"}


def links(headings, first, second):
    return f"id,from,to,km,{headings}\nL1,s,a,1,{first}\nL2,s,b,2,{second}\n"


@pytest.mark.parametrize(
    ("text", "risks"),
    [
        (links("Rohr-Nr", 7, 7), {"7": BOTH}),
        (links("Groupe de risque", 7, 7), {"7": BOTH}),
        (links("A-end duct,Z-end duct", "7,", ",7"), {"7": BOTH}),
        (links("srlg", '"(2:7,8)"', "(1:7)"), {"7": BOTH, "8": {"L1"}}),
        (links("duct", r"\N", "<Null>"), {}),
        (links("duct", "p\nL1,s,a,1,q", "q"), {"p": {"L1"}, "q": BOTH}),
        (links("duct", "p\n,,,,q", "q"), {"p": {"L1"}, "q": BOTH}),
        ("id|from|to|duct\n--+--+--+--\nL1|s|a|p\nL2|s|b|p\n(2 rows)\n", {"p": BOTH}),
        ("id,CLLI A,CLLI Z,duct\nL1,s,a,p\nL2,s,b,p\n", {"p": BOTH}),
        (links("duct", '="007"', "007"), {"007": BOTH}),
        (
            links("duct", "Mill (east)", "Mill (west)"),
            {"Mill (east)": {"L1"}, "Mill (west)": {"L2"}},
        ),
        (links("A port,Cable 1,Cable 2", "1/1,C1,C2", "1/1,C3,C4"), {}),
        (links("duct", "L1", "L1"), {"L1": BOTH}),
        (links("Vendor,Installed,Risk level", "N,2020-01-02,low", "N,2020-01-02,low"), {}),
        (links("Notes,Route length", "duct 40 mm,3", "new,3"), {}),
    ],
)
def test_read_in_silence(read, text, risks):
    net = read("n.csv", text)
    assert (set(net.links), risks_of(net)) == (BOTH, risks)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (links("Shares duct with", "L2", ""), 'link "L1" names link "L2"'),
        (links("Shared duct", "L2", "L1"), 'link "L1" names link "L2"'),
        ("id,from,to,Same route as\n1,s,a,2\n2,s,b,\n", 'link "1" names link "2"'),
        (links("Notes", "in the same trench as the spur", ""), '"Notes" is not read'),
        (links("srlg,", "7,8", "8,"), '"column 6" is not read'),
        (links("Right of way", 4, 4), '"Right of way" is not read'),
        (links("primary_du", 4, 4), '"primary_du" is not read'),
        (links("Via", "M1 > M2", "M2 > M3"), '"Via" is not read'),
        (links("duct", "D1?", "D1"), "are read as two risks"),
        (links("duct", "Elm-Fir", "Fir-Elm"), "are read as two risks"),
        (links("duct", "D1(40%)", "D1(10%)"), "are read as two risks"),
        (links("srlg", "SRLG7", "7"), "are read as two risks"),
        (links("duct", "\u04101", "A1"), "are read as two risks"),
        (links("duct", "D1_D3_D7", "D3"), "a list or a range"),
        (links("duct", "D1 to D3", "D2"), "a list or a range"),
        (links("duct", "1.23457E+11", "7"), "rounded by a spreadsheet"),
        (links("Cable 1,Cable 2", "1,2", "3,1"), '--risk-columns "Cable 1,Cable 2"'),
        (links("duct", "D1>D2", "D1"), '">" does not separate'),
        (links("duct", "Duct 1 Duct 2", "Duct 1"), "a space does not separate"),
        (links("duct", '"D1,2"', "D2"), 'If it means "D2"'),
        (links("duct", "101102", "101|103"), "a spreadsheet made it of a list"),
        (links("duct", "2024-01-02 00:00:00", "1"), "a spreadsheet made it of a list"),
        (links("risk", "0.1", "0.1"), "may be grades"),
        (links("Duct A,Duct B", "x,", ",x"), "the marks under"),
        (links("Status", "live", "Planned"), '"Planned" .*L2.* may not be in service'),
        (links("in_service", "0", "1"), "L1.* may not be in service"),
        ("duct,from,to\nD1,s,a\n,s,b\n", "same as above"),
        (LINKS + "\nExported on Monday\n", "line 5.* is not read"),
        (LINKS.replace("L1", ",,,(route length)\nL1"), "line 2.* is not read"),
    ],
)
def test_pointed_out(read, text, message):
    with pytest.warns(InputWarning, match=message):
        assert len(read("n.csv", text).links) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (links("duct", "p\nL1,s,a,9,q", "q"), 'two links have the id "L1"'),
        (links("duct", "p\nDuct 7", "q"), 'line 3: the cell under "from" is empty'),
        (",A,B,C\nA,0,1,0\nB,1,0,1\nC,0,1,0\n", "an adjacency matrix"),
    ],
)
def test_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read("n.csv", text)


@pytest.mark.parametrize(
    ("text", "merges"),
    [
        (",Ends,,Ducts,\nid,From,To,First,Second\nL1,s,a,1,5\nL2,s,b,5,", ["B1:C1", "D1:E1"]),
        ("id,From,To,Ducts,\n,,,1,2\nL1,s,a,1,5\nL2,s,b,5,", ["A1:A2", "B1:B2", "C1:C2", "D1:E1"]),
        (",,,Duct,\nid,From,To,ID,Length\nL1,s,a,1|5,9\nL2,s,b,5,9", ["D1:E1"]),
        ("id,A end,Z end,\n,Site,Site,Duct\nL1,s,a,1|5\nL2,s,b,5", []),
        ("SRLG list\nid,From,To,Duct,km\nL1,s,a,1|5,9\nL2,s,b,5,9", ["A1:E1"]),
        ("id,From,To,Duct\nL1,s,a,1\n,,,5\nL2,s,b,5", ["A2:A3", "B2:B3", "C2:C3"]),
    ],
)
def test_merged_headings_and_links(read, text, merges):
    net = read("n.xlsx", book(merges=merges, Links=text))
    assert (list(net.nodes), risks_of(net)) == (list("sab"), {"1": {"L1"}, "5": BOTH})


@pytest.mark.parametrize("how", ["hidden", "struck through"])
def test_rows_that_were_set_aside(read, how):
    workbook = openpyxl.load_workbook(BytesIO(book(Links=LINKS)))
    workbook.active.row_dimensions[3].hidden = how == "hidden"
    for cell in workbook.active[3]:
        cell.font = Font(strike=how != "hidden")
    workbook.save(stream := BytesIO())
    with pytest.warns(InputWarning, match=f'line 3 of "Links" is {how}, but is read'):
        assert set(read("n.xlsx", stream.getvalue()).links) == BOTH


@pytest.mark.parametrize(
    "sheets",
    [
        {"Sheet2": "Name,Members\nD1,L1;L2"},
        {"Sheet2": "D1,L1,L2"},
        {"Sheet2": "Link,D1\nL1,x\nL2,x"},
        {"Sheet2": "Link,Cable\nL1,C\nL2,C"},
        {"Cables": "Duct,Links\nD1,L1;L2"},
        {"Sites": "Site,Flood zone\na,F\nb,F"},
    ],
)
def test_members_on_a_sheet_of_any_name(read, sheets):
    with pytest.warns(InputWarning, match="may hold risks, but is not read"):
        read("n.xlsx", book(Links=LINKS, **sheets))


def test_sheets_that_only_describe(read, saved):
    text = links("Ducts", "D1", "D1")
    net = read("n.xlsx", book(Links=text, Ducts="Duct,Owner\nD1,us", Costs="Link,EUR\nL1,3\nL2,4"))
    assert risks_of(net) == {"D1": BOTH}
    with pytest.warns(InputWarning, match='no node "M1"'):
        net = read("n.xlsx", book(Links=text, Ducts="Duct,From,To\nD1,M1,M2"))
    assert risks_of(net) == {"D1": BOTH}
    chances = "Duct,Availability\nD1,0.5"
    net = read("n.xlsx", book(Links=text, Ducts=chances))
    assert 'risks from "Ducts", the sheet "Ducts"' in reading_summary(net)
    net = read("n.csv", text, risks=saved("ducts.csv", chances))
    assert (risks_of(net), net.availability["risks"].tolist()) == ({"D1": BOTH}, [0.5])


def test_risks_of_sites(read, saved):
    net = read("n.xlsx", book(Links=LINKS, Sites="Site,SRLG\ns,\na,F\nb,F"))
    assert net.risk_sets.lists() == [[0, 1]]
    nodes = saved("sites.csv", "site,x,y,Flood zone\ns,0,0,\na,1,0,F\nb,0,1,F\n")
    with pytest.warns(InputWarning, match='If nodes .* --risk-columns "Flood zone"'):
        assert not read("n.csv", LINKS, nodes=nodes).risks
    net = read("n.csv", LINKS, nodes=nodes, risk_columns="flood zone")
    assert net.risk_sets.lists() == [[0, 1]]
    with pytest.raises(InputError, match='Did you mean "Flood zone"'):
        read("n.csv", LINKS, nodes=nodes, risk_columns="flod zone")


def test_a_chosen_heading_that_stands_twice_means_both_columns(read):
    net = read("n.csv", links("Cable id,Cable id", "p,q", "q,"), risk_columns="cable id")
    assert risks_of(net) == {"p": {"L1"}, "q": BOTH}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("link,duct,bridge\nL1,1,B\nL2,,B\n", 'the column "bridge" is not read'),
        ("risk,from,to,from 2,to 2\nD,s,a,s,b\n", 'only "from" and "to" are read as ends'),
    ],
)
def test_what_a_file_of_risks_leaves_unread(read, saved, text, message):
    with pytest.warns(InputWarning, match=message):
        read("n.csv", LINKS, risks=saved("risks.csv", text))


def test_a_list_of_risks_under_another_key(read, saved):
    risks = saved("risks.json", '{"srlgs": [{"id": "D", "links": ["L1", "L2"]}]}')
    assert risks_of(read("n.csv", LINKS, risks=risks)) == {"D": BOTH}


def test_each_chosen_column_of_ticks_is_a_risk(read):
    net = read("n.csv", links("D1,D2", "x,", "X,x"), risk_columns="D1,D2")
    assert risks_of(net) == {"D1": BOTH, "D2": {"L2"}}


def test_a_link_that_is_listed_once_for_each_of_its_ducts(read):
    net = read("n.csv", "from,to,km,duct\ns,t,7,p\ns,t,7,q\n")
    assert "listed twice" in answer_warnings(net, [ints([0]), ints([2])])[0]


@pytest.mark.parametrize("values", [{"tags": {"duct": "p"}}, {"srlgs": [{"id": "p"}]}])
def test_risks_inside_objects(values):
    assert risks_of(divpath.read(nx.MultiGraph([("s", "t", values)] * 2))) == {
        "p": {"s-t", "s-t#2"}
    }


@pytest.mark.parametrize(("name", "ends"), [("id", ("from", "to")), ("key", ("source", "target"))])
def test_node_link_json_of_other_libraries(read, name, ends):
    edge = dict(zip(ends, "st", strict=True)) | {"attributes": {"duct": "p"}}
    form = {"nodes": [{name: "s"}, {name: "t"}], "edges": [edge]}
    assert risks_of(read("n.json", json.dumps(form))) == {"p": {"s-t"}}


def test_a_row_number_is_no_id_and_a_price_no_length(read):
    net = read("n.csv", "gid,from,to,Cost (EUR)\n1,s,a,900\n")
    assert (list(net.links), net.length_name) == (["s-a"], "hops")


@pytest.mark.parametrize(
    ("rows", "ids"),
    [
        ("s,a\na,t\nt,a", ["s-a", "a-t", "t-a"]),
        ("s,a\ns,a\na,t", ["s-a", "s-a#2", "a-t"]),
        ("s-a,t\ns,a-t\ns,t", ["s-a-t", "s-a-t#2", "s-t"]),
    ],
)
def test_links_called_after_their_ends(read, rows, ids):
    own = pickle.loads(pickle.dumps(read("n.csv", f"from,to\n{rows}\n", directed=True))).links
    for _ in range(2):  # before and after all are spelled out
        assert (own[-1], own[:2], own.take(ints([2, 0]))) == (ids[2], ids[:2], ids[::-2])
        assert (list(own), own.position(ids[1])) == (ids, 1)
