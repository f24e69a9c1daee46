"""Small files that gave wrong answers or were refused, each with its right value."""

import json
import shutil
from pathlib import Path

import pytest

import divpath
from divpath.cli import run
from divpath.io.building.cells import text_cell

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")


@pytest.fixture
def say(capsys, monkeypatch, tmp_path):
    """The exit code of a command, its output, and all that it says."""
    shutil.copytree(Path(__file__).parent / "files", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def call(line):
        if ".zip" in line or ".kml" in line:
            pytest.importorskip("pyogrio")
        code = run(line.split())
        out, err = capsys.readouterr()
        return code, out, out + err

    return call


@pytest.mark.parametrize(
    ("question", "length", "unit", "said"),
    [
        ("unit-column.csv -s Kiln -t Quay", 1.35, "km", ""),
        ("mixed-units.csv -s Kiln -t Quay", 12.8, "km", ""),
        ("contract-dates.csv -s Kiln -t Quay", 27, "km", ""),
        ("feet.geojson -s Depot -t Hall", 9846.4, "ft", "within 65.6 ft of each other"),
        ("mercator.csv -s A -t B", 13418.7, "m", "times their true size"),
        ("mercator.csv -s A -t B --geographic", 9.953, "km", ""),
        ("whole-degrees.csv -s A -t B", 123.94, "km", ""),
        ("ways.csv -s 1 -t 3", 0.02, "", '--length "length_m"'),
        ("ways.csv -s 1 -t 3 --length length_m", 1671, "m", ""),
        ("no-codepage.zip -s Zürich -t B", 9.953, "km", ""),
        ("zero-formula.xlsx -s A -t D", 10, "km", ""),
        ("struck.xls -s A -t D", 22.5, "km", 'line 3 of "Links" is struck through'),
        ("ietf-topology.json -s kiln -t quay", 20, "", ""),
    ],
)
def test_the_shortest_path(say, question, length, unit, said):
    _, out, text = say(f"k-paths -k 1 --json {question}")
    result = json.loads(out)
    assert result["value"] == pytest.approx(length, rel=1e-3)
    assert result["query"]["network"]["unit"] == unit
    assert said in text


@pytest.mark.parametrize(
    ("question", "paths", "said"),
    [
        ("display-name.kml -s Kiln -t Quay", 1, ""),
        ("cut-names.zip -s A -t D", 1, ""),
        ("ietf-topology.json -s kiln -t quay", 1, ""),
        ("srid-and-xy.csv -s 1 -t 4 --disks 2.5", 2, "radius 2.5 km"),
        ("feet.geojson -s Depot -t Hall --disks 65.6", 1, "radius 65.6 ft"),
        ("overlap-unnamed.geojson -s Kiln -t Mill", 2, 'use "town1" and "town2", which run along'),
        ("no-arrows.graphml -s A -t C", 0, "only their directions leave no path from A to C"),
        ("no-arrows.graphml -s A -t C --undirected", 1, ""),
    ],
)
def test_the_most_paths(say, question, paths, said):
    _, out, text = say(f"max-paths --json {question}")
    assert json.loads(out)["value"] == paths
    assert said in text


@pytest.mark.parametrize(
    ("question", "facts", "said"),
    [
        ("contract-dates.csv", {"nodes": 3}, ""),
        ("device-headings.csv", {"nodes": 3, "links": 3}, ""),
        ("rome-meridian.geojson --nodes rome-nodes.geojson --snap 0.02", {"nodes": 4}, ""),
        ("same-cost.csv", {"directed": False, "links": 3}, ""),
        ("empty-line.geojson", {"links": 4}, "1 feature with no point or line"),
        ("cut-names.zip", {"risks": 3}, '"availability": "availabili"'),
        ("cut-names.zip --risk-columns shared_duc", {"risks": 3}, '"destinatio"'),
    ],
)
def test_what_is_read(say, question, facts, said):
    _, out, text = say(f"info --json {question}")
    assert {key: json.loads(out)[key] for key in facts} == facts
    assert said in text


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("dates.xls", 'line 3: the length of link "B-D" is "2026-05-12'),
        ("formula.xls", "a formula with no stored value"),
        ("strict.xlsx", "Strict Open XML"),
        ("closed-edge.csv", "In pgRouting a negative cost closes the edge"),
    ],
)
def test_a_refusal_names_its_cause(say, name, cause):
    code, _, text = say(f"info {name}")
    assert code == 2
    assert cause in text


def test_the_advice_on_snapping_helps(say):
    _, out, text = say("info --json snap-advice.csv --snap 0.1")
    snap = text.partition("give --snap ")[2].split()[0]
    _, after, text = say(f"info --json snap-advice.csv --snap {snap}")
    assert json.loads(after)["components"] < json.loads(out)["components"]
    assert "in the middle of others" not in text


def test_plans_and_assessments_name_the_overlaps_of_their_own_paths(say):
    Path("wanted.csv").write_text("id,from,to\nS1,Kiln,Mill\n")
    Path("routes.csv").write_text("service,working,protection\nS1,town1,town2\n")
    for line in ("plan {} --demands wanted.csv", "assess {} --routes routes.csv"):
        text = say(line.format("overlap-unnamed.geojson"))[2]
        assert 'S1: paths 1 and 2 use "town1" and "town2"' in text
    net = divpath.read("overlap-unnamed.geojson")
    assert '"town1" and "town2"' in str(divpath.assess(net, [["town1"], ["town2"]]))


@pytest.mark.parametrize("name", ["#N/A", "'#REF!", "two\nlines", "tab\there", "no\xa0break"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_our_own_files_are_read_back(say, name, suffix):
    links = [{"id": id, "source": name, "target": "b"} for id in (name + "'", "L\n2")]
    form = {"format": "divpath/1", "nodes": [{"id": name}, {"id": "b"}], "links": links}
    net = divpath.Network.from_dict(form | {"risks": [{"id": name, "links": ["L\n2"]}]})
    divpath.write(net, "net.csv")
    again = divpath.read("net.csv")
    assert [*again.nodes, *again.links, *again.risks] == [*net.nodes, *net.links, *net.risks]
    Path("wanted.csv").write_text(f'from,to\n"{text_cell(name)}",b\n')
    say(f"plan net.csv --demands wanted.csv -o plan.{suffix}")
    assert "1 of 1 service diverse" in say(f"assess net.csv --routes plan.{suffix}")[2]


def test_the_service_sheet_of_gnpy(say):
    Path("s.csv").write_text(
        "route id,Source,Destination,routing: disjoint from,routing: path\nr7,Kiln,Quay,r8,Mill\n"
    )
    text = say("plan mixed-units.csv --demands s.csv")[2]
    assert "r7" in text
    assert '"routing: disjoint from" and "routing: path" are not read' in text


def test_a_line_that_names_a_missing_point_is_named(say):
    Path("m.csv").write_text(
        "WKT,name,from,to\nPOINT (1 2),Elm,,\nPOINT (3 4),Fir,,\n"
        '"LINESTRING (1 2, 3 4)",L,Elm,Fit\n'
    )
    assert 'line 4: the line names the point "Fit"' in say("info m.csv --snap 0")[2]


def test_an_unknown_key_of_a_risk_is_kept_or_pointed_out():
    risks = [{"id": "r", "nodes": ["a"], "owner": "Rail", "depth": 2}]
    form = {"format": "divpath/1", "nodes": [{"id": "a"}], "links": [], "risks": risks}
    net = divpath.Network.from_dict(form)
    assert list(net.risk_attributes) == ["depth"]
    assert '"owner" of the risks is not read' in net.warnings[0]
