import sys
from pathlib import Path

import openpyxl
import pytest

from divpath import io
from divpath.cli import study_options
from divpath.planning.audits import audit as audits
from tests.support import network

ABILENE = "audit topohub:sndlib/abilene --workers 1"


def test_the_table_names_the_pairs_and_the_culprit(cli):
    outcome = cli(f"{ABILENE} --top 2")
    assert outcome.code == 0
    assert outcome.out.startswith("sndlib/abilene: 11 of 66 pairs unprotected\n")
    assert outcome.out.count("link ATLAM5-ATLAng\n") == 3
    assert "and 9 more" in outcome.out


@pytest.mark.parametrize(
    ("words", "code"), [("--require 2", 0), ("--require 3", 1), ("--time-limit 0", 3)]
)
def test_demands_and_exit_codes(cli, words, code):
    Path("demands.csv").write_text("source,target\nSTTLng,NYCMng\n")
    outcome = cli(f"{ABILENE} --demands demands.csv --json {words}")
    assert (outcome.code, outcome.json()["pairs"]) == (code, 1)


def test_names_stay_text_in_the_table_the_file_and_the_heat_map(cli):
    io.write(network("=A1-$x^$ $x^$-c", {"\x1b[2J$\\frac$": "$x^$-c"}), "odd.json")
    outcome = cli("audit odd.json --workers 1 -o rows.csv --plot map.svg")
    assert outcome.code == 0
    assert "\x1b" not in outcome.out + Path("rows.csv").read_text()
    assert "\n0,'=A1,$x^$,1," in Path("rows.csv").read_text()
    assert "$x^$" in Path("map.svg").read_text(encoding="utf-8")


def test_ctrl_c_keeps_the_rows_and_says_how_to_resume(cli, monkeypatch):
    solve, calls = audits.max_paths, []

    def interrupted(*arguments, **keywords):
        calls.append(arguments)
        if len(calls) == 5:
            raise KeyboardInterrupt
        return solve(*arguments, **keywords)

    monkeypatch.setattr(audits, "max_paths", interrupted)
    outcome = cli(f"{ABILENE} -o rows.jsonl")
    assert (outcome.code, outcome.out) == (130, "")
    assert "resumes from rows.jsonl" in outcome.err
    assert cli(f"{ABILENE} -o rows.jsonl").code == 0
    assert (len(calls), len(Path("rows.jsonl").read_text().splitlines())) == (67, 66)


@pytest.mark.parametrize(("terminal", "shown"), [(False, "audit: 30 of 30"), (True, "30/30")])
def test_progress_goes_to_standard_error(cli, monkeypatch, terminal, shown):
    monkeypatch.setattr(study_options, "LOG_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    outcome = cli("audit instances/alpha-tight.json --workers 1 --json")
    assert shown in outcome.err
    assert outcome.json()["pairs"] == 30


@pytest.mark.parametrize(
    "words", ["--demands none.csv", "--disks -1", "--clearance 5", "--disjoint edge", "--top -1"]
)
def test_bad_input_is_one_message(cli, words):
    outcome = cli(f"{ABILENE} {words}")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)


def test_demands_come_from_the_sheet_of_services(cli):
    book = openpyxl.Workbook()
    book.active.title = "Links"
    for name, pairs in (("Links", ["ab", "bc", "ca", "cd"]), ("Services", ["ad"])):
        sheet = book[name] if name in book else book.create_sheet(name)
        for row in [("from", "to"), *pairs]:
            sheet.append(tuple(row))
    book.save("plan.xlsx")
    outcome = cli("audit plan.xlsx --demands plan.xlsx --workers 1")
    assert "1 of 1 pair unprotected" in outcome.out
    assert 'Demands from "Services" of plan.xlsx' in outcome.out


def test_the_report_shows_routes_and_disks_and_redoes_rows_that_lack_them(cli):
    Path("demands.csv").write_text("source,target\nParis,Berlin\nDublin,Athens\n")
    line = "audit topohub:sndlib/nobel-eu --demands demands.csv --disks 150 --workers 1 -o r.csv"
    assert cli(line).code == cli(f"{line} --report audit.html").code == 0
    page = Path("audit.html").read_text()
    assert page.index('"Dublin - Athens","verdict":"unprotected"') < page.index("Paris - Berlin")
    assert "a disk near" in page
    assert page.count('"routes":[{"nodes"') == 2


@pytest.mark.slow
def test_several_radii(cli):
    line = "audit topohub:sndlib/polska --non-crossing --disks"
    done = cli(line, "20,40", "--disks", "60", "--json", "--plot", "radii.png")
    assert [one["radius"] for one in done.json()["radii"]] == [20, 40, 60]
    assert len(done.json()["rows"]) == 3 * 66
    for words in (["1,000"], ["20,x"], ["20,40", "--report", "page.html"]):
        assert cli(line, *words).code == 2
