import csv
import json
import shlex
from pathlib import Path

import pytest

from divpath.gadgets import GADGETS, SetPacking


@pytest.mark.parametrize("name", GADGETS)
@pytest.mark.slow
def test_the_suggested_command_solves_the_written_gadget(cli, name):
    size = 1 if name.startswith("sat") else 4
    made = cli(f"gadget {name} --size {size} --seed 3 -o g.json")
    _, source, advice = made.out.splitlines()
    answer = cli("", *shlex.split(advice)[4:], "--json").json()
    checked = cli(f"crosscheck {name} --network g.json --workers 1 --json", *source.split()[1:])
    (row,) = checked.json()["rows"]
    assert (made.code, checked.code, row["verdict"]) == (0, 0, "pass")
    assert row["predicted"] == (None if answer["status"] == "infeasible" else answer["value"] or 0)


def test_a_gadget_is_printed_or_saved(cli):
    printed = cli("gadget set-packing a,b b,c --coloring second --directed").json()
    about = cli("gadget set-packing a,b b,c --coloring second --directed -o g.json --json").json()
    assert printed == json.loads(Path("g.json").read_text())
    assert printed["directed"]
    assert {"id": "b", "links": ["s-set1", "s-set2"], "nodes": []} in printed["risks"]
    assert (about["nodes"], about["question"]["problem"]) == (4, "max_paths")


def test_a_given_source_is_checked_in_every_open_version(cli):
    done = cli("crosscheck partition 1 2 5 --undirected --workers 1")
    assert done.code == 0
    assert "2 of 2 checks passed" in done.out
    assert "The source is a no: 1 + 2 = 3 against 5 = 5" in done.out


@pytest.mark.slow
def test_rows_are_resumed_and_do_not_depend_on_the_workers(cli):
    line = "crosscheck two-paths --seed 5 --size 4 --json"
    cli(f"{line} --count 3 --workers 1 -o rows.csv")
    resumed = cli(f"{line} --count 6 --workers 2 -o rows.csv").json()
    assert resumed == cli(f"{line} --count 6 --workers 1").json()
    assert (resumed["yes"], resumed["no"], resumed["passed"]) == (3, 3, 6)
    with open("rows.csv", newline="") as stream:
        assert [row["task"] for row in csv.DictReader(stream)] == list("012345")


def test_a_broken_reduction_exits_1_and_can_be_replayed(cli, monkeypatch):
    monkeypatch.setattr(SetPacking, "_colors", lambda self, at: self.sets[at][1:])
    done = cli("crosscheck set-packing --count 4 --size 5 --coloring second --workers 1")
    assert done.code == 1
    replay = next(line for line in done.out.splitlines() if line.startswith("Violation"))
    again = cli("", *shlex.split(replay)[2:], "--workers", 1)
    assert again.code == 1
    assert replay in again.out


def test_no_time_exits_3_and_passes_nothing(cli):
    done = cli("crosscheck partition --count 2 --time-limit 0 --workers 1")
    assert (done.code, done.out) == (3, "partition: 0 of 2 checks passed, 2 undecided in time\n")


def test_a_missing_answer_is_pointed_out(cli):
    done = cli("crosscheck set-packing --count 2 --size 2 --workers 1")
    assert "Only no-instances were among them." in done.out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("gadget partiton", 'Did you mean "partition"'),
        ("gadget partition 1 1 --coloring first", "partition takes no --coloring"),
        ("gadget partition 1 1 --size 3", "--size is for random instances"),
        ("gadget partition --size 0", "size must be"),
        ("gadget partition -o g.txt", "must end in"),
        ("gadget set-packing -k 0", "k must be"),
        ("crosscheck partition --alpha nan", "alpha must be"),
        ("crosscheck partition --count 0", "--count must be"),
        ("crosscheck partition --time-limit -1", "--time-limit must be"),
        ("crosscheck partition --solver nope", "solver must be"),
        ("crosscheck partition --network instances/alpha-tight.json", "needs the source"),
        ("crosscheck transitions s,a", "three links"),
    ],
)
def test_bad_input_exits_2(cli, line, message):
    done = cli(line)
    assert (done.code, done.out) == (2, "")
    assert message in done.err
