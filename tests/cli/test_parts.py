from pathlib import Path

import pytest

import divpath
from tests.support import network


@pytest.fixture(autouse=True)
def _star(cli):
    divpath.write(network("x-a x-b x-c x-d x-e"), "star.json")


def test_found_risks_are_saved_and_their_passages_listed(cli):
    wanted = ["--allow", "a,c / b,d", "--forbid", "a,* / b,*"]
    found = cli("find-risks star.json -o new.json --json", *wanted)
    assert (found.code, found.json()["status"], found.json()["minimal"]) == (0, "found", True)
    listed = cli("passages new.json --json --plot new.png").json()["passages"]
    from_a_and_b = [p for p in listed if [path[0][0] for path in p if path] == ["a", "b"]]
    assert from_a_and_b == [[[["a", "c"]], [["b", "d"]]]]
    assert Path("new.png").exists()


def test_a_name_may_be_quoted(cli):
    Path("cities.csv").write_text("source,target\nx,New York\nx,A/B\nx,c\nx,d'\n")
    wanted = ["--allow", """ "New York", c/"A/B",d' """, "--forbid", '"New York",* / c,*']
    assert cli("find-risks cities.csv --json", *wanted).json()["memberships"] == 2


def test_two_entries_are_no_pair(cli):
    Path("arcs.csv").write_text("source,target\na,x\nb,x\nx,c\nx,d\n")
    done = cli("find-risks arcs.csv --directed --forbid a,b/c,d")
    assert done.code == 2
    assert '"a" and "b" are both entries' in done.err


def test_none_exits_1_and_no_time_exits_3(cli):
    assert cli("find-risks star.json --forbid a,b -o new.json").code == 1
    assert cli("find-risks star.json --allow a,b --time-limit 0").code == 3
    assert not Path("new.json").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("find-risks star.json", "say how the part must behave"),
        ("find-risks star.json --allow a-b", "is not a passage"),
        ("find-risks star.json --allow a,q", '"q" is not a port'),
        ("find-risks star.json --forbid a,b/a,c", 'names the port "a" twice'),
        ("passages star.json --ports a,x", '"x" has 5 links'),
        ("passages instances/alpha-tight.json", "has no ports"),
    ],
)
def test_bad_input_exits_2(cli, line, message):
    done = cli(line)
    assert (done.code, done.out) == (2, "")
    assert message in done.err
