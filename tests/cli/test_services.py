import csv
import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

LINKS = """id,from,to,km,Delay (ms),duct
1,A,B,1,1,north
2,B,Z,1,1,
3,A,C,2,2,north
4,C,Z,2,2,
5,A,D,5,5,
6,D,Z,5,5,
7,Z,=Y,1,1,
"""
SERVICES = """Service,From,To,Second target,Avoid,Max delay (ms),Gbps
=free,A,Z,,,,10
quick,A,Z,,,4,10
too quick,A,Z,,,1.5,10
shy,A,Z,,B; link:4,,10
homed,A,B,D,,,10
spur,B,=Y,,,,10
"""


@pytest.fixture
def plan(cli):
    Path("links.csv").write_text(LINKS)
    Path("services.csv").write_text(SERVICES)
    return lambda *words: cli("plan links.csv --demands services.csv --workers 1", *words)


def test_each_service_gets_the_best_that_it_can(plan):
    answer = plan("--json")
    rows = {row["service"]: row for row in answer.json()["rows"]}
    lengths = {name: [path["length"] for path in row["paths"] or ()] for name, row in rows.items()}
    assert answer.code == 1
    assert lengths == {
        "=free": [2, 10],
        "quick": [2, 4],
        "too quick": [],
        "shy": [10, 10],
        "homed": [1, 5],
        "spur": [2, 6],
    }
    assert [row["verdict"] for row in rows.values()] == [
        *("diverse", "shared", "no route", "shared", "diverse", "shared")
    ]
    assert rows["quick"]["shared"]["risks"] == ["north"]
    assert "limit of 4 is the obstacle; 10 is the least possible" in rows["quick"]["why"]
    assert "2 is the least possible" in rows["too quick"]["why"]
    assert "repeats the working route" in rows["shy"]["why"]
    assert rows["spur"]["why"] == "No disjoint routes exist: every route passes link 7."
    assert "do not compete for capacity" in plan().out


def test_names_stay_text_and_a_plan_can_be_assessed(plan, cli):
    plan("-o", "routes.xlsx", "-o", "routes.csv")
    sheet = load_workbook("routes.xlsx")["Routes"]
    assert (sheet["A2"].value, sheet["A2"].data_type) == ("=free", "s")
    first = next(csv.DictReader(Path("routes.csv").read_text().splitlines()))
    assert (first["service"], first["working links"], first["protection Delay (ms)"]) == (
        "'=free",
        "1; 2",
        "10.0",
    )
    assert sorted(path.name for path in Path().glob("routes*")) == ["routes.csv", "routes.xlsx"]
    for name in ("routes.csv", "routes.xlsx"):
        again = cli("assess links.csv --workers 1 --json --routes", name)
        assert (again.code, again.json()["counts"]["shared"]) == (1, 3)
        assert again.json()["rows"][1]["extra_length"] == 6


def test_a_plan_resumes(plan):
    whole = plan("--json", "-o", "rows.jsonl").json()
    lines = Path("rows.jsonl").read_text().splitlines()
    marked = json.loads(lines[0]) | {"why": "kept"}
    Path("routes.csv.partial.jsonl").write_text(json.dumps(marked) + "\n" + lines[1][:20])
    rows = plan("--json", "-o", "routes.csv").json()["rows"]
    assert (rows[0]["why"], rows[1:]) == ("kept", whole["rows"][1:])


def test_disks_on_a_map_in_two_processes(cli):
    Path("services.csv").write_text("from,to\nGdansk,Krakow\nSzczecin,Rzeszow\n")
    words = "--demands services.csv --disks 100 --clearance 150 --workers 2 -o routes.geojson"
    assert "(a disk near " in cli(f"plan topohub:sndlib/polska {words}").out
    features = json.loads(Path("routes.geojson").read_text())["features"]
    assert [f["properties"]["role"] for f in features] == ["working", "protection"] * 2
    assert features[0]["geometry"]["coordinates"][0] == [18.6, 54.2]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("from,to,max dealy\nA,Z,3\n", 'Did you mean "Delay (ms)"'),
        ("from,to,max delay (km)\nA,Z,3\n", "is in km, but"),
        ("from,to,avoid\nA,Z,nort\n", 'line 2: avoid names "nort"'),
        ("from,to,avoid\nA,Z,A\n", "is also to be avoided"),
    ],
)
def test_a_bad_service_is_named(plan, table, message):
    Path("services.csv").write_text(table)
    assert (plan().code, message in plan().err) == (2, True)


def test_a_column_that_sounds_binding_is_not_passed_over(plan):
    Path("services.csv").write_text("from,to,delay\nA,Z,3\n")
    assert '"delay" is not read' in plan().err


def test_a_warning_reaches_the_report(plan):
    Path("services.csv").write_text("from,to,diversity,min availability\nA,Z,node,0.9\n")
    plan("-o", "routes.xlsx", "--report", "plan.html")
    notes = [cell.value for cell in load_workbook("routes.xlsx")["Notes"]["A"]]
    assert any('"diversity" and "min availability" are not read' in note for note in notes)
    assert "are not read" in Path("plan.html").read_text()


@pytest.mark.parametrize(
    ("headings", "cells", "flags", "verdict", "lengths"),
    [
        ("Must avoid", "B", "", "diverse", [4, 10]),
        ("Avoid sites,Exclude ducts", "none,north", "", "shared", [10, 10]),
        ("Excluded links", "1", "", "diverse", [4, 10]),
        ("Avoid", "B - A", "", "diverse", [4, 10]),  # the link, not its ends
        ("Backup Z End", "D", "", "diverse", [2, 5]),
        ("Backup Z End", "Z", "", "diverse", [2, 10]),
        ("Backup Z End,Max latency", "D,3 ms", "", "unprotected", [2]),
        ("Backup Z End", "D", "--avoid Z", "unprotected", [5]),
        ("Max delay,Max cost,Via", "n/a,,-", "", "diverse", [2, 10]),
        ("Max delay", "12", "--limits DELAY=4", "shared", [2, 4]),
        ("Protection", "none", "", "single route", [2]),
        ("Note", "x", "--avoid A", "no route", []),
    ],
)
def test_headings_and_cells_as_people_write_them(plan, headings, cells, flags, verdict, lengths):
    Path("services.csv").write_text(f"Circuit,A End,Z End,{headings}\nx,A,Z,{cells}\n")
    (row,) = plan("--json", *flags.split()).json()["rows"]
    assert (row["verdict"], [path["length"] for path in row["paths"] or ()]) == (verdict, lengths)


def test_services_of_one_name_stay_apart(plan):
    Path("services.csv").write_text("name,from,to\nx,A,Z\nx,B,C\n")
    assert [row["service"] for row in plan("--json").json()["rows"]] == ["x", "x #2"]


def test_a_lone_route_among_disks_has_a_report(cli):
    Path("services.csv").write_text("from,to,count\nSzczecin,Rzeszow,1\n")
    words = "--demands services.csv --disks 50 --workers 1 --report plan.html"
    assert cli(f"plan topohub:sndlib/polska {words}").code == 0
    assert "a disk near" in Path("plan.html").read_text()


def test_a_row_for_each_link_is_not_a_row_for_each_route(plan, cli):
    Path("routes.csv").write_text("service,links\nx,1\nx,2\n")
    (row,) = cli("assess links.csv --routes routes.csv --workers 1 --json").json()["rows"]
    assert (row["verdict"], row["paths"][0]["nodes"]) == ("single route", ["A", "B", "Z"])


def test_routes_in_a_column_that_is_not_read(plan, cli):
    Path("routes.csv").write_text("service,working,other way\nx,1;2,3;4\n")
    answer = cli("assess links.csv --routes routes.csv --workers 1")
    assert 'the routes under "other way" are not assessed' in answer.err


def test_an_input_is_not_overwritten(plan):
    assert "is an input" in plan("-o", "services.csv").err
    assert Path("services.csv").read_text() == SERVICES


@pytest.mark.parametrize(
    ("table", "code"),
    [
        ("service,route\nx,A - B - Z\nx,A - C - Z\n", 1),
        ("service,route\nx,A - B - Z\n,Z - D - A\ny,A - C - Z\n", 0),
        ("route,note\nA > B > Z,\nZ > C > A,\n", 1),
        ("id,primary path,backup path,protected\nx,1;2,3;4,no\n", 0),
        ("service,route\nx,A-B-Z\nx,A C Z\n", 1),
        ("service,working,diverse route\nx,1;2,3;4\n", 1),
        ("service,working,protection\nx,links:1;2,none\n", 0),
        ("service,working,protection,protected\nx,1;2,,yes\n", 1),
        ("service,route,protection\nx,1;2,1+1\n", 1),
        ("service,site a,site b,working,protection\nx,Z,A,1;2,5;6\n", 0),
        ("service,from,to,working,protection\nx,A,Z,1;2,5\n", 2),  # it stops short
        ("service,from,to,second target,working,protection\nx,A,Z,D,1;2,5\n", 0),
        ("service,working,protection\nx,1,6\n", 2),  # they have no end in common
        ("service,route\nx,1\nx,2\nx,7\n", 2),
        ("service,route\nx,1\nx,3\n", 1),  # homed to B and to C, through one duct
        ("group,route\nx,1\nx,6\n", 0),
        ("service,role,seq,link\nx,w,2,2\nx,w,1,1\nx,p,1,3\nx,p,2,4\n", 1),
        ("service,role,link\nx,w,1\n,,2\n,p,5\n,,6\n", 0),
    ],
)
def test_tables_of_routes(plan, cli, table, code):
    Path("routes.csv").write_text(table)
    assert cli("assess links.csv --routes routes.csv --workers 1").code == code


def test_demands_from_flags_and_from_a_table(plan, cli):
    answer = cli("disjoint-paths links.csv --json -d A,Z,delay=4,weight=2 -d A,Z,via=D,weight=0")
    assert (answer.json()["value"], answer.json()["paths"][0]["totals"]) == (4, {"delay": 2})
    assert "delay 4 ms" in cli("disjoint-paths links.csv -s A -t Z --limits delay=3:9").out
    assert "A - D - Z" in cli("disjoint-paths links.csv -s A -t Z --existing A,B,Z").out
    assert cli("disjoint-paths links.csv -s A -t Z -k 2 --spread delay=5").code == 1
    Path("two.csv").write_text("source,target,count,avoid\nA,Z,2,B\n")
    assert cli("disjoint-paths links.csv --demands two.csv --json").json()["value"] == 14
    assert cli("max-paths links.csv -s A -t Z --avoid D --json").json()["value"] == 1


def test_a_second_source_is_not_taken_silently(plan, cli):
    assert (
        '-s/--source is given 2 times; only the last, "B"'
        in cli("pair links.csv --alpha 0.5 -s A -s B -t Z").err
    )
