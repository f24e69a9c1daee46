"""A false result is rejected, with the reason."""

import json
import random
from pathlib import Path

import pytest

from divpath import (
    Network,
    VerificationError,
    k_paths,
    max_paths,
    min_cut,
    pair,
    pair_sweep,
    read,
    verify,
)
from tests.certificates.documents import places
from tests.problems import test_any_network, test_plane
from tests.support import ROOT, network, seeds

NET = network(
    "s-a a-t s-b b-t:2 s-c c-t:4 a-b",
    {"duct": "s-a s-b", "storm": "a-t b-t c-t"},
    source="s",
    target="t",
)
TIGHT = read(ROOT / "instances" / "tight-additive-gap.json")
LENIENT = {"ignore_unavoidable": True}


def path(*links, length):
    nodes = ["s", *(link[-1] for link in links)]
    return {"nodes": nodes, "links": list(links), "length": length}


VIA_A, VIA_B = path("s-a", "a-t", length=2), path("s-b", "b-t", length=3)
VIA_C = path("s-c", "c-t", length=5)


def numbers(value):
    return {"value": value, "lower_bound": value, "upper_bound": value}


def rejects(net, result, changes, reason):
    document = result.to_dict()
    verify(net, document)
    with pytest.raises(VerificationError, match=reason):
        verify(net, document | changes)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"paths": [VIA_A, VIA_B]}, 'share risk "duct"'),
        ({"paths": [VIA_C, VIA_C]}, 'share link "s-c"'),
        (numbers(3), "the value is 3, but there are 2 paths"),
        ({"lower_bound": 3}, "a bound is 3"),
        ({"upper_bound": 1}, "below the number of paths"),
        ({"upper_bound": 3}, "a gap is left"),
        ({"paths": [VIA_C], **numbers(1)}, "a further path"),
        (
            {"cut": {"risks": ["duct"], "links": ["a-b"]}},
            'does not cut: a path that starts "s" - "c"',
        ),
        ({"cut": {"risks": ["storm"]}}, "holds an ignored risk"),
        ({"cut": {"nodes": ["c"], "risks": ["duct"]}}, "holds a node"),
        ({"cut": {"risks": ["duct", "duct"], "links": ["s-c"]}}, "repeats an item"),
        ({"cut": None, "certificate": None}, "optimal by certificate, but none shows"),
        ({"proof": None}, "names no proof"),
        ({"paths": [VIA_C], "proof": "solver", **numbers(1)}, "a further path"),
        ({"ignored_risks": ["storm", "duct"]}, '"duct" is avoidable'),
        ({"ignored_risks": []}, 'share risk "storm"'),
        ({"ignored_risks": [], "paths": [VIA_A], **numbers(1)}, '"storm" is unavoidable'),
        ({"paths": [VIA_A | {"length": 1}, VIA_C]}, "has length 2, not 1"),
        ({"paths": [VIA_A | {"links": ["s-a", "b-t"]}, VIA_C]}, '"b-t" does not lead on from "a"'),
        ({"paths": [path("s-a", length=1), VIA_C]}, "does not end at the target"),
        ({"paths": [path("s-x", "x-t", length=2)]}, 'names link "s-x"'),
        ({"paths": [VIA_A | {"nodes": ["s", "b", "t"]}, VIA_C]}, "lists other nodes"),
        ({"paths": [path("s-a", "s-a", "s-b", "b-t", length=5), VIA_C]}, "visits a node twice"),
        ({"status": "unbounded", **numbers(None)}, "no path free of risks"),
        ({"status": "infeasible"}, "never infeasible"),
        ({"format": "divpath-result/9"}, '"format" cannot be'),
        ({"paths": [], "ignored_risks": ["storm"], "proof": "solver", **numbers(0)}, "more than 0"),
    ],
)
def test_a_forged_count(changes, reason):
    rejects(NET, max_paths(NET, **LENIENT), changes, reason)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        (numbers(6), "the total length is 7"),
        ({"paths": [VIA_C]}, "there are 1 path, not 2"),
        ({"paths": [VIA_B, VIA_C], **numbers(8), "certificate": None}, "none shows"),
        (
            {"status": "infeasible", "paths": [], **numbers(None), "certificate": None},
            "none shows",
        ),
        ({"certificate": {"potentials": {"arrival": [0, 1]}}}, "one finite number for each node"),
        (
            {
                "proof": "certificate",
                "certificate": {"potentials": {"arrival": [0, 0, 1e17, 0, 0]}},
            },
            "none shows",
        ),
    ],
)
def test_forged_shortest_paths(changes, reason):
    rejects(NET, k_paths(NET, **LENIENT), changes, reason)


def test_the_other_problems_forged():
    rejects(NET, min_cut(NET, **LENIENT), numbers(1), "the cut has 2 items")
    rejects(NET, min_cut(NET, **LENIENT), {"paths": [VIA_A]}, "none shows")
    padded = {"cut": {"risks": ["duct"], "links": ["s-c", "a-b"]}, "proof": "solver", **numbers(3)}
    rejects(NET, min_cut(NET, **LENIENT), padded, 'it can spare "a-b"')
    rejects(NET, pair(NET, "s", "t", 0.5, **LENIENT), numbers(4.5), "the pair costs 6")
    rejects(NET, k_paths(NET, minimize="shared"), {"shared": {}}, "not what the paths share")
    rejects(NET, k_paths(NET, minimize="risks", **LENIENT), numbers(0), "touch 1 risk")
    sweep = pair_sweep(NET, **LENIENT)
    rejects(NET, sweep, {"frontier": sweep.frontier * 2}, "beats another")
    rejects(NET, sweep, {"proof": "certificate", "certificate": None}, "none shows")


def test_a_path_against_the_direction_or_in_a_loop():
    backwards = {"nodes": ["s", "b", "a", "t"], "links": ["s-b", "a-b", "a-t"], "length": 3}
    directed = Network.from_dict(NET.to_dict() | {"directed": True})
    rejects(directed, max_paths(directed), {"paths": [backwards]}, "does not lead")
    loop = {"nodes": list("sabat"), "links": ["s-a", "a-b", "a-b", "a-t"], "length": 4}
    rejects(NET, max_paths(NET), {"paths": [loop]}, "visits a node twice")


def test_crossings_and_walks():
    apart, crossing = max_paths(TIGHT, non_crossing=True), max_paths(TIGHT)
    walk = apart.certificate["walk"]
    rejects(TIGHT, crossing, {"query": apart.query}, "cross at node")
    rejects(TIGHT, apart, {"query": crossing.query}, "does not limit paths that cross")
    rejects(TIGHT, apart, {"certificate": {"walk": walk[1:]}}, "not a closed walk")
    rejects(TIGHT, apart, {"certificate": {"walk": []}}, "does not wind")
    merged = {**walk[0], "crosses": [link for step in walk for link in step["crosses"]]}
    rejects(TIGHT, apart, {"certificate": {"walk": [merged]}}, "its item does not hold")
    jumbled = {node: [] for node in TIGHT.nodes}
    for link in TIGHT.to_dict()["links"]:
        jumbled[link["source"]].append(link["id"])
        jumbled[link["target"]].append(link["id"])
    rejects(TIGHT, apart, {"certificate": {"walk": walk, "rotation": jumbled}}, "plane embedding")


def test_the_report_separates_what_is_proved_from_what_is_trusted():
    assert verify(NET, max_paths(NET, **LENIENT)).trusted == []
    report = verify(NET, max_paths(NET, method="ilp", **LENIENT))
    assert "2 disjoint paths" in report.proved[0]
    assert ["at most 2 paths" in line and "the solver" in line for line in report.trusted] == [True]


@pytest.mark.filterwarnings("ignore::divpath.InputWarning")
def test_no_mutation_proves_a_wrong_count_or_crashes_the_checker():
    """Drop a path, claim the smaller count by certificate, and tamper at random to support it."""
    junk = [None, True, -1, 0, 1, 2.5, 10**400, float("nan"), "", "0", "e1", "r0", [], [[]], {}]
    tried = 0
    for seed in seeds(120):
        (net, common), rng = test_plane.draw(seed), random.Random(seed)
        honest = max_paths(net, non_crossing=seed % 2 == 0, **common)
        if (honest.value or 0) < 2:
            continue
        for _ in range(40):
            forged = honest.to_dict() | numbers(honest.value - 1) | {"proof": "certificate"}
            forged["paths"].pop()
            for _ in range(rng.randint(1, 3)):
                holder, key = rng.choice(
                    [*places(forged["certificate"]), *places(forged["cut"])] or [([0], 0)]
                )
                if isinstance(holder, list) and rng.random() < 0.6:
                    del holder[key]
                else:
                    holder[key] = rng.choice(json.loads(json.dumps(junk)))
            with pytest.raises(VerificationError):
                verify(net, forged)
            tried += 1
    assert tried > len(seeds(120)) * 25 / 3


@pytest.mark.filterwarnings("ignore::divpath.InputWarning")
@pytest.mark.slow
def test_a_damaged_result_raises_nothing_but_the_checkers_error():
    junk = [None, True, -1, 2.5, 10**400, float("nan"), "", "optimal", [], [[]], [{}], {}, {"a": 1}]
    rejected = 0
    for seed in seeds(40):
        (question, common, _), rng = test_any_network.draw(seed), random.Random(seed)
        results = [
            solve(*question, **common) for solve in (max_paths, min_cut, k_paths, pair_sweep)
        ]
        results += [pair(*question, 0.5, **common), k_paths(*question, minimize="risks", **common)]
        for result in results * 20:
            holder, key = rng.choice(list(places(document := result.to_dict())))
            holder[key] = rng.choice(junk)
            try:
                verify(question[0], document)
            except VerificationError:
                rejected += 1
    assert rejected > 1000


@pytest.mark.parametrize(
    "stored", sorted(Path(__file__).with_name("stored").iterdir()), ids=lambda p: p.stem
)
def test_results_in_format_1_stay_valid(stored):
    """These files are never regenerated: every later release must accept them."""
    document = json.loads(stored.read_text())
    net = read(ROOT / "instances" / f"{document['query']['network']['name']}.json")
    assert verify(net, document).proved
