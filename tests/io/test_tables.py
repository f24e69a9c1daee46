import csv
import json
import warnings
from io import BytesIO

import openpyxl
import pytest

import divpath
from divpath import InputError, InputWarning
from divpath.io.tabular import roles
from tests.io.samples import links_of, risks_of

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "id,source,target,km,srlgs\nL1,Zürich,Lyon,1200.5,duct|bridge\nL2,Lyon,Nice,3,duct\n"
GERMAN = CLEAN.replace(",", ";").replace("1200.5", "1.200,5")
LINKS = [("Zürich", "Lyon", 1200.5), ("Lyon", "Nice", 3)]
RISKS = {"duct": {"L1", "L2"}, "bridge": {"L1"}}


def workbook(rows, merge=None):
    book = openpyxl.Workbook()
    book.active.append(["Notes come first"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    book.save(stream := BytesIO())
    return stream.getvalue()


SAVED_AS = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decomposed": CLEAN.replace("ü", "u\u0308"),
    "german": "sep=;\n" + GERMAN,
    "french": GERMAN.replace("1.200", "1\u202f200"),
    "thousands": CLEAN.replace("1200.5", '"1,200.5"'),
    "synonyms": CLEAN.replace("id,source,target,km,srlgs", "Link ID,FROM,To,Cost,SRLG"),
    "ends": CLEAN.replace("source,target,km", "A-End,Z-End,Length (km)"),
    "title and gaps": "Our fibre,,\n\n" + CLEAN.replace("\n", "\n,,,,\n\n"),
    "spaces": CLEAN.replace(",", " , "),
    "repeats and commas": CLEAN.replace("duct|bridge", '"duct, bridge; duct"'),
    "two risk columns": CLEAN.replace("srlgs", "SRLG 1,SRLG 2").replace("|", ","),
    "xlsx": workbook([["Our fibre"], [], *csv.reader(CLEAN.splitlines())]),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_saved_table_reads_as_the_clean_one(read, form):
    net = read("links.csv", SAVED_AS[form])
    assert (links_of(net), risks_of(net), net.directed) == (LINKS, RISKS, False)


def test_a_legacy_code_page_is_read_and_named(read):
    with pytest.warns(InputWarning, match="line 2.*Windows-1252.*Zürich"):
        assert links_of(read("links.csv", CLEAN.encode("cp1252"))) == LINKS


@pytest.mark.parametrize("name", ["É", "€5", "µs", "Cœur", "b"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_the_shortest_files_are_decoded_too(read, encoding, name):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        net = read("n.txt", f"a {name}\n".encode(encoding))
    assert list(net.nodes) == ["a", name]


@pytest.mark.parametrize(
    ("declared", "encoding"), [("ISO-8859-2", "latin2"), ("UTF-16", "utf-8"), ("UTF-8", "utf-16")]
)
def test_xml_is_decoded_as_it_is_saved(read, declared, encoding):
    graph = '<graphml><graph><node id="Łódź"/></graph></graphml>'
    text = f'<?xml version="1.0" encoding="{declared}"?>{graph}'
    net = read("n.graphml", text.encode(encoding))
    assert (list(net.nodes), net.warnings) == (["Łódź"], ())


def test_workbook_numbers_are_names_and_merged_cells_reach_every_row(read):
    rows = [["from", "to", "srlg"], [1, 2.0, 7], [2, 3, None], [3, 1, None]]
    assert risks_of(read("links.xlsx", workbook(rows, "C2:C3"))) == {"7": {"1-2", "2-3"}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("1200.5", '"1,200"'), 'line 2: "1,200" may have a decimal mark'),
        (GERMAN.replace("1.200,5", "1.200"), 'line 2: "1.200" may have a decimal mark'),
        (GERMAN.replace(";3;", ";3.5;"), "line 3: .* different decimal marks"),
        (CLEAN.replace("1200.5", "1200,5"), "line 2: the row has 6 cells"),
        (CLEAN.replace("1200.5", "n/a"), 'line 2: the length of link "L1" is "n/a"'),
        (CLEAN.replace("duct|", '"duct|'), "line 2: .* quote is not closed"),
        (CLEAN.replace("L2", "L1"), 'line 3: two links have the id "L1"'),
        (CLEAN + "Total,,,1203.5\n", 'line 4: the cell under "source" is empty'),
        (CLEAN.replace("srlgs", "KM"), "line 1: two columns are headed"),
        (CLEAN.replace("source", "here"), "no header row names the two ends"),
        ("here,there\nLyon,Nice\n", "no header row names the two ends"),
        (CLEAN.encode() + "L3,Zürich,Nice,1\n".encode("cp1252"), "line 4: .* not UTF-8"),
        (CLEAN.encode("utf-16-be"), "line 1: there is a zero byte.* UTF-16, save it as UTF-8"),
    ],
)
def test_what_is_ambiguous_is_refused_with_file_line_and_cause(read, text, message):
    with pytest.raises(InputError, match=f"links.csv. {message}"):
        read("links.csv", text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("3,duct", "3,Duct"), '"duct" and "Duct" are read as two risks'),
        (CLEAN.replace("L2,Lyon", "L2,LYON."), '"Lyon" and "LYON." are read as two nodes'),
        (CLEAN.replace("|", " "), '"duct bridge" is read as one risk'),
        (CLEAN.replace("srlgs", "cables"), 'the column "cables" is not read'),
        (CLEAN.replace(",3,", ",,"), '"km" is missing on 1 link of 2'),
    ],
)
def test_slips_that_fake_diversity_are_pointed_out(read, text, message):
    with pytest.warns(InputWarning, match=message):
        assert len(read("links.csv", text).warnings) == 1


def test_both_directions_warn_unless_read_as_directed(read):
    text = "src,dst\nx,y\ny,x\n"
    for directed in (None, False):
        with pytest.warns(InputWarning, match="both directions"):
            assert not read("links.csv", text, directed=directed).directed
    assert read("links.csv", text, directed=True).directed


def test_a_misspelt_length_gets_a_suggestion(read):
    with pytest.raises(InputError, match='Did you mean "delay"'):
        read("links.csv", CLEAN.replace("km", "delay"), length="dealy")


def test_published_link_tables(shared_data):
    path = shared_data / "link-tables" / "kdl.star.csv"
    net = divpath.read(path, directed=True)
    rows = list(csv.DictReader(path.read_text().splitlines()))
    assert links_of(net) == [(r["SourceID"], r["DestinationID"], int(r["Cost"])) for r in rows]
    rows = [row for row in rows if row["SRLGNum"] != "0"]
    listed = {(risk, r["LinkID"]) for r in rows for risk in r["SRLGs"].split("|") if risk}
    assert {(risk, link) for risk, links in risks_of(net).items() for link in links} == listed


def test_a_node_table_gives_lengths_and_labels(read, saved):
    nodes = saved("nodes.csv", "ID;Name;Lat;Lon\nx;Quito;0;-78,500\ny;;1,0;-78,5\n")
    net = read("links.csv", "from,to\nx,y\n", nodes=nodes)
    assert (net.lengths[0], net.length_unit) == (pytest.approx(111.195, abs=1e-3), "km")
    assert (net.label(0), net.read_options) == ("Quito", {"nodes": str(nodes)})


def test_a_node_table_that_misses_is_pointed_out(read, saved):
    with pytest.warns(InputWarning) as caught:
        net = read("links.csv", "from,to\nx,y\n", nodes=saved("n.csv", "id,x,y\nx,0,0\nz,1,1\n"))
    assert [str(warning.message) for warning in caught] == list(net.warnings)
    assert '"z"' in net.warnings[0]
    assert '"y"' in net.warnings[1]
    with pytest.raises(InputError, match="csv: the table has none of the network's nodes"):
        read("links.csv", "from,to\nx,y\n", nodes=saved("n.csv", "id,x,y\nz,1,1\n"))


def test_parallel_links_on_one_line_warn_until_a_risk_ties_them(read, saved):
    nodes = saved("nodes.csv", "id,x,y\nx,0,0\ny,1,1\n")
    with pytest.warns(InputWarning, match='"x-y" and "x-y#2" have the same geometry'):
        read("links.csv", "from,to\nx,y\nx,y\n", nodes=nodes)
    assert not read("links.csv", "from,to,srlg\nx,y,r\nx,y,r\n", nodes=nodes).warnings


@pytest.mark.parametrize(
    "text",
    [
        "risk,links\nflood,L1|L2\n",
        "SRLG;Link\nflood;L1\nflood;L2\n",
        "id,links\nflood,L1 L2\n",
        "id,srlgs\nL1,flood\nL2,flood\nL2,\n",
        "risk,from,to\nflood,Lyon,Zürich\nflood,Lyon,Nice\n",
        "risk,nodes\nflood,Lyon\n",
        json.dumps({"format": "divpath/1", "risks": [{"id": "flood", "nodes": ["Lyon"]}]}),
        json.dumps([{"id": "flood", "links": ["L1", "L2"]}]),
        json.dumps({"flood": [["Lyon", "Nice"], "L1"]}),
    ],
)
def test_risk_files(read, saved, text):
    net = read("links.csv", CLEAN, risks=saved("risks", text))
    assert risks_of(net) == RISKS | {"flood": {"L1", "L2"}}


def test_a_risk_file_is_checked_for_near_namesakes(read, saved):
    with pytest.warns(InputWarning, match='"duct" and "DUCT" are read as two risks'):
        read("links.csv", CLEAN, risks=saved("risks.csv", "risk,link\nDUCT,L2\n"))


def test_a_node_pair_stands_for_all_links_between_the_two(read, saved):
    net = read("n.txt", "1 2\n2 1\n2 3\n", risks=saved("r.json", "[[[1, 2]], [[3, 2]]]"))
    assert risks_of(net) == {"srlg-1": {"1-2", "2-1"}, "srlg-2": {"2-3"}}


def test_published_node_pairs(shared_data):
    net = divpath.read(shared_data / "formats/mc2.lgf", risks=shared_data / "formats/mc2.lgf.srlg")
    assert net.risk_sets.sizes.tolist() == [4, 3, 4, 5, 3]
    assert risks_of(net)["srlg-5"] == {"18", "19", "20"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("risk,link\nr,L1\nr,L22\n", 'line 3: risk "r" names link "L22".*Did you mean "L2"'),
        ("risk,link\nr,L1\n,L2\n", 'line 3: the cell under "risk" is empty'),
        ("risk,link\nr,L1\nq,\n", 'line 3: risk "q" has no member'),
        ("risk,link\nduct,L1\n", 'a different risk called "duct"'),
        ('[[["Zürich", "Nice"]]]', "but there is none"),
        ('[[["Zürich"]]]', "list of node pairs"),
        ("[]", "no risks"),
    ],
)
def test_bad_risk_files(read, saved, text, message):
    with pytest.raises(InputError, match=f"risks.txt.*{message}"):
        read("links.csv", CLEAN, risks=saved("risks.txt", text))


def test_demands(saved):
    path = saved("demands.csv", "Demands\nSrc;Dst;Gbit/s\nLyon;'=Nice;10\n\n1;2;5\n")
    with roles.opened(path, roles.DEMANDS) as table:
        assert (list(table.names("Src")), list(table.names("Dst"))) == (
            ["Lyon", "1"],
            ["=Nice", "2"],
        )
