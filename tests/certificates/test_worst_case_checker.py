"""The checker of worst cases: a forgery for each rule, and files that it must refuse."""

import json
import random

import pytest

from divpath.certificates import worst_case as checker
from divpath.cli import run
from tests.support import ROOT


def stored(name):
    return json.loads((ROOT / f"tests/promises/stored/claim-{name}.json").read_text())


def parts(value):
    """All the objects and lists within a JSON value."""
    if isinstance(value, dict | list):
        yield value
        for own in value.values() if isinstance(value, dict) else value:
            yield from parts(own)


def having(proof, key, value=None):
    """The objects among the networks that have this key, and perhaps this value for it."""
    found = [own for own in parts(proof["networks"]) if isinstance(own, dict) and key in own]
    return [own for own in found if value in (None, own[key])]


def setting(key, new, where=None, value=None):
    """A forgery that sets a key in each object that has the key ``where``."""

    def forge(proof):
        for own in having(proof, where or key, value):
            own[key] = new(own[key]) if callable(new) else new

    return forge


def claiming(**fields):
    return lambda proof: proof.update(fields)


def widening(**fields):
    return lambda proof: proof["scope"].update(fields)


def as_case(**fields):
    return lambda proof: proof["cases"][0].update(fields)


def becoming(kind, new):
    def forge(proof):
        having(proof, "kind", kind)[-1].update(new)

    return forge


def without_last(children):
    return dict(list(children.items())[:-1]) if isinstance(children, dict) else children[:-1]


FORGERIES = {
    "a smaller bound": ("random", claiming(bound="11/5"), "does not prove the bound"),
    "a smaller bound on a count": ("cut", claiming(bound="3/2"), "does not prove the bound"),
    "a bound that fails inside": (
        "alpha",
        claiming(bound="(20-alpha+alpha^2)/(10+10*alpha)"),
        "does not prove the bound",
    ),
    "a negative denominator": ("alpha", claiming(bound="2/(1-2*alpha)"), "not shown positive"),
    "a negative bound": ("random", claiming(bound="-1"), "bound is negative"),
    "a larger bound in a network": ("random", setting("bound", "9", "tree"), "above that of"),
    "a wider range": ("random", claiming(lengths=["1", "4"]), "does not prove the bound"),
    "no upper end": ("random", claiming(lengths=["1", None]), "not"),
    "the other measure": ("alpha", claiming(measure="difference"), "does not prove the bound"),
    "the other sense": ("random", lambda p: p["question"].update(maximise=True), "sense"),
    "a network less": ("random", lambda p: p["networks"].pop(), "is missing"),
    "no networks": ("random", claiming(networks=[]), "is missing"),
    "a given network less": ("trees", widening(given=2), "is missing"),
    "a case without networks": ("trees", lambda p: p["cases"].extend(p["cases"]), "no network"),
    "more nodes": ("random", widening(nodes=4), "is missing"),
    "more links": ("alpha", widening(links=5), "is missing"),
    "parallel links": ("random", widening(links=3, parallel=True), "is missing"),
    "risks": ("random", widening(risks=1), "is missing"),
    "more labels": ("cut", widening(labels=3), "is missing"),
    "fewer labels": ("cut", widening(labels=1), "more risks than"),
    "more demands": ("random", widening(demands=2), "is missing"),
    "the other direction": ("random", as_case(directed=True), "wrong direction"),
    "another disjointness": ("alpha", as_case(disjoint="node"), "not disjoint"),
    "no multipliers": ("alpha", setting("multipliers", [], "answers"), "not"),
    "a negative multiplier": ("alpha", setting("multipliers", [[1, 0, -1]], "answers"), "positive"),
    "a negative divisor": ("alpha", setting("multipliers", [[-1]], "answers"), "positive"),
    "a row from elsewhere": ("alpha", setting("multipliers", [[1, 99, 1]], "answers"), "not there"),
    "a live branch": ("alpha", becoming("answer", {"kind": "empty", "multipliers": [1]}), "empty"),
    "a rival's condition": ("random", setting("multipliers", [1, -1, 1], "kind", "empty"), "empty"),
    "a comparison's outcome less": (
        "random",
        setting("children", without_last, "kind", "compare"),
        "lacks an outcome",
    ),
    "a candidate's outcome less": (
        "alpha",
        setting("children", lambda own: own[:-1] or own, "kind", "least"),
        "lacks its outcome",
    ),
    "no outcome": ("alpha", becoming("answer", {"kind": "any", "children": []}), "no outcome"),
    "a solution denied": ("alpha", becoming("answer", {"kind": "unsolvable"}), "but has one"),
    "all outside": (
        "random",
        setting("tree", {"kind": "outside", "reason": "none"}),
        "nothing is proved",
    ),
    "no path": ("random", setting("paths", [[0, 0]]), "not a path"),
    "a path less": ("alpha", setting("paths", lambda own: own[:1]), "wrong number of paths"),
    "a path twice": ("alpha", setting("paths", lambda own: [own[0], own[0]]), "not disjoint"),
    "the other path as the longer": ("alpha", setting("piece", 0), "shown to be the longest"),
    "no cut": ("cut", setting("cut", {"links": [], "nodes": [], "risks": []}), "leaves a path"),
    "chances of less than 1": ("random", setting("chance", "1/9"), "not a distribution"),
    "splits out of order": ("alpha", setting("splits", ["2"], "answers"), "not in order"),
    "a number far too small": ("trees", setting("number", ["0"] * 4), "does not prove the bound"),
    "a number far too large": ("trees", setting("number", ["9"] * 4), "does not prove the bound"),
    "an answer without rivals": ("trees", setting("rivals", []), "no solution"),
}


@pytest.mark.parametrize(("name", "forge", "reason"), FORGERIES.values(), ids=FORGERIES)
def test_a_forgery_is_false(name, forge, reason):
    proof = stored(name)
    forge(proof)
    with pytest.raises(checker.FalseBound, match=reason):
        checker.ClaimChecker(proof, 60)


def test_a_tie_is_not_left_out():
    proof = stored("random")
    network = proof["networks"][0]
    network["forms"].append([1, -1])  # the one link's length, less its least length
    last = len(network["forms"]) - 1
    empty = {"kind": "empty", "multipliers": [1, 0, 1]}
    answer = {"kind": "answer", "answers": [{"paths": [[0]]}], "multipliers": []}
    network["tree"] = {"kind": "compare", "form": last, "children": {"<": empty, ">=": answer}}
    checker.ClaimChecker(proof, 60)
    network["tree"]["children"] = {"<=": empty, ">": answer}
    with pytest.raises(checker.FalseBound, match="not shown to be empty"):
        checker.ClaimChecker(proof, 60)


def test_what_is_outside_the_class_is_said_to_be_trusted():
    proof = stored("random")
    proof["networks"][0]["tree"] = {"kind": "outside", "reason": "too small"}
    assert any("too small" in line for line in checker.ClaimChecker(proof, 60).trusted)


def test_a_damaged_file_never_crashes_the_checker(tmp_path):
    rng, file = random.Random(0), tmp_path / "claim.json"
    junk = [None, True, -1, 10**400, 0.5, "", "1/0", "9" * 999, [], [[]], {}, {"kind": "any"}]
    codes = set()
    for _ in range(200):
        proof = stored(rng.choice(["random", "cut", "trees"]))
        part = rng.choice([own for own in parts(proof) if own])
        part[rng.choice(list(part) if isinstance(part, dict) else range(len(part)))] = rng.choice(
            junk
        )
        file.write_text(json.dumps(proof))
        codes.add(checker.main([str(file)]))
    assert {1, 2} <= codes <= {0, 1, 2}


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("MOST_BYTES", "bytes"),
        ("MOST_LISTS", "lists"),
        ("MOST_RIVALS", "paths"),
        ("MOST_RENAMED", "size"),
    ],
)
def test_a_file_past_a_limit_is_refused(limit, words, monkeypatch):
    monkeypatch.setattr(checker, limit, 1)
    with pytest.raises(checker.MalformedClaim, match=words):
        checker.check(ROOT / "tests/promises/stored/claim-alpha.json")


def test_the_exit_codes_of_verify(tmp_path, capsys):
    file, proof = tmp_path / "claim.json", stored("random")
    for text, flags, code in [
        (json.dumps(proof | {"bound": "2"}), [], 1),
        (json.dumps(proof | {"bound": "2"}), ["--json"], 1),
        (json.dumps(proof), ["--time-limit", "0"], 2),
        (json.dumps(proof)[:-9], [], 2),
        (json.dumps(proof | {"bound": "1e999999999"}), [], 2),
        (f'{{"format": "{checker.FORMAT}", "networks": ' + "[" * 100_000, [], 2),
        (json.dumps({"format": checker.FORMAT, "verdict": "proved"}), [], 2),
    ]:
        file.write_text(text)
        assert run(["verify", str(file), *flags]) == code
    assert "--proof FILE" in capsys.readouterr().err
