"""The reference checker alone: its rules, its limits and its command line."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

from divpath import k_paths, max_paths, read, with_disks, write
from divpath.certificates import reference
from tests.certificates.forgeries import FORGERIES
from tests.certificates.forgeries.readings import BAD_NETWORKS, NETWORK, RESULT
from tests.certificates.proofs import PROOFS
from tests.certificates.test_limits import long_proof
from tests.certificates.verdicts import by_divpath, by_reference
from tests.support import ROOT

SOURCE = ast.parse(Path(reference.__file__).read_text())
LIMITS = {"MOST_PATHS": "too many paths", "MOST_HELD": "too deep", "MOST_LABELS": "too large"}


@pytest.mark.parametrize("name", PROOFS)
def test_a_proof(name):
    assert not reference.check(*PROOFS[name][:2]).unproved


@pytest.mark.parametrize("rule", FORGERIES)
def test_a_forgery(rule):
    """It does not search against a solver's word, since it never takes that word."""
    network, result, _ = FORGERIES[rule]
    verdict = by_reference(network, result)
    assert verdict != "proved"
    assert verdict == "refused" or result["proof"] == "solver" or result["status"] == "unknown"


def test_every_rule_alone_stops_some_forgery(monkeypatch):
    """With that one `require` switched off, the forgery is no longer refused."""
    calls = [node for node in ast.walk(SOURCE) if isinstance(node, ast.Call)]
    rules = {c.lineno: ast.unparse(c.args[1]) for c in calls if ast.unparse(c.func) == "require"}
    failed = []

    def all_but_the_first(condition, reason):
        if not condition:
            failed.append(sys._getframe(1).f_lineno)
            if failed[-1] != failed[0]:
                raise reference.Refusal(reason)

    monkeypatch.setattr(reference, "require", all_but_the_first)
    forged = [(NETWORK | change, RESULT) for change in BAD_NETWORKS.values()]
    for network, result, *_ in [*FORGERIES.values(), *forged]:
        failed.clear()
        if by_reference(network, result) != "refused" and failed:
            rules.pop(failed[0], None)
    # The limits have tests of their own. The others only name a fault that would raise anyway.
    others = [*LIMITS.values(), "bytes", "repeats a key"]
    others += ["only some links", "neither a rotation", "no segment", "still open", "paths, not"]
    others += ["in pairs", "crossing is listed twice"]
    left = [rule for rule in rules.values() if not any(words in rule for words in others)]
    assert not left, "\n".join(left)


@pytest.mark.parametrize("limit", LIMITS)
def test_a_tree_past_a_limit(monkeypatch, limit):
    monkeypatch.setattr(reference, limit, 1)
    with pytest.raises(reference.Refusal, match=LIMITS[limit]):
        reference.check(*long_proof(2)[:2])


def test_a_tree_deeper_than_pythons_stack():
    assert by_reference(*long_proof(1200)[:2]) == "proved"


@pytest.mark.parametrize("key", ["certificate", "query", "paths", "cut", "value"])
def test_a_result_that_holds_itself(key):
    loop = {}
    loop["tree"] = [loop]
    for value in loop, loop["tree"]:
        assert by_reference(NETWORK, RESULT | {key: value}) == "refused"


@pytest.mark.parametrize(
    "stored", sorted(Path(__file__).with_name("stored").iterdir()), ids=lambda path: path.stem
)
def test_results_of_the_release(stored):
    result = json.loads(stored.read_text())
    file = ROOT / "instances" / f"{result['query']['network']['name']}.json"
    expected = "proved" if result["proof"] in (None, "certificate") else "not proved"
    for network in json.loads(file.read_text()), read(file).to_dict():
        assert by_divpath(network, result) == by_reference(network, result) == expected


def test_it_imports_only_the_standard_library():
    modules = [node.module for node in ast.walk(SOURCE) if isinstance(node, ast.ImportFrom)]
    modules += [node.names[0].name for node in ast.walk(SOURCE) if isinstance(node, ast.Import)]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names


@pytest.fixture
def run(tmp_path, capsys):
    def call(result, network=NETWORK):
        for name, content in ("n", network), ("r", result):
            text = content if isinstance(content, str) else json.dumps(content)
            (tmp_path / name).write_text(text)
        return reference.main([str(tmp_path / "n"), str(tmp_path / "r")]), capsys.readouterr().out

    return call


@pytest.mark.parametrize(
    ("result", "code", "words"),
    [
        (RESULT, 0, "PROVED: max_paths, optimal."),
        (RESULT | {"cut": None, "proof": "solver"}, 3, "NOT PROVED"),
        (RESULT | {"status": "unknown"}, 3, "NOT PROVED: max_paths, unknown"),
        (RESULT | {"cut": None}, 1, "REFUSED: it claims a certificate"),
        (RESULT | {"value": float("nan")}, 1, "not a finite number"),
        (RESULT | {"value": 10**400}, 1, "malformed"),
        (RESULT | {"cut": {"links": ["\ud800\nPROVED"]}}, 1, "has no link"),
        ([], 1, "an object is expected"),
        ({"format": "divpath-result/1"}, 1, "'query' is missing"),
        ("", 1, "cannot be read as JSON"),
        ("9" * 10_000, 1, "cannot be read as JSON"),
        ("[" * 100_000, 1, "cannot be read as JSON"),
        ('{"value": 1, "value": 2}', 1, "repeats a key"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_command(run, result, code, words):
    status, out = run(result)
    assert status == code
    assert words in out.split("\n")[0]
    assert out.startswith("PROVED") == (code == 0)


def test_files_that_are_missing_or_too_large(run, monkeypatch, tmp_path):
    assert reference.main([str(tmp_path / "none")] * 2) == 1
    assert reference.main([]) == reference.main(["a", "b", "soon"]) == 2
    monkeypatch.setattr(reference, "MOST_BYTES", 100)
    assert "more than 100 bytes" in run(RESULT)[1]


def test_it_gives_up_when_its_time_is_out(tmp_path):
    for name, document in zip("nr", long_proof(20_000), strict=False):
        (tmp_path / name).write_text(json.dumps(document))
    command = [sys.executable, "-I", "-S", reference.__file__, "n", "r", "0"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.startswith("REFUSED: the check takes over 0 s")


def test_a_written_map_with_coordinates_alone(run, tmp_path):
    plain = read("topohub:sndlib/nobel-eu", length="coordinates")
    net = with_disks(plain, 100, protect=["Madrid", "Stockholm"])
    write(net, tmp_path / "net.json")
    document = json.loads((tmp_path / "net.json").read_text())
    for link in document["links"]:
        del link["length"]
    for solve in max_paths, k_paths:
        result = solve(net, "Madrid", "Stockholm", non_crossing=True).to_dict()
        assert run(result, document)[0] == 0
        code, out = run(result, plain.to_dict())
        assert (code, "--bundle" in out) == (1, True)
