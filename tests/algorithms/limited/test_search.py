"""The case search on every mix of the features, against a list of all the simple paths."""

import random
from collections import Counter

import pytest

import divpath
from divpath import Demand, Network
from divpath.algorithms.limited import collecting, completions, estimates, pulse, search
from tests.oracle import Oracle, simple_paths
from tests.steps import keep_steps
from tests.support import seeds
from tests.tallies import usual


def draw_network(rng, nodes, links):
    scale = rng.choice([1, 1, 0.125, 1e6])
    rows = [
        dict(zip(("source", "target"), map(str, rng.sample(range(nodes), 2)), strict=True))
        | {"id": f"e{at}", "length": scale * rng.randrange(12)}
        | {"attributes": {"delay": rng.randrange(12) / 2}}
        for at in range(links)
    ]
    risks = [[row["id"] for row in rng.sample(rows, 2)] for _ in range(rng.choice([0, 2, 4]))]
    return {
        "format": "divpath/1",
        "directed": rng.random() < 0.25,
        "nodes": [{"id": str(at), "x": rng.random(), "y": rng.random()} for at in range(nodes)],
        "links": rows,
        "risks": [{"id": f"r{at}", "links": members} for at, members in enumerate(risks)],
    }


def draw_limits(rng):
    spans = {"delay": [rng.randint(5, 14), (rng.randint(3, 9), rng.randint(9, 12)), (8, None)]}
    spans["hops"] = [rng.randint(2, 4), (3, 4)]
    return {name: rng.choice(choices) for name, choices in spans.items() if rng.random() < 0.3}


@pytest.fixture(autouse=True)
def search_alone(monkeypatch):
    """No quicker method answers in its place."""
    keep_steps(monkeypatch, lambda step: step.code.startswith("conflict_search"))


def check_demands(seed, seen):
    rng = random.Random(seed)
    document, disjoint = draw_network(rng, 7, 16), rng.choice(["link", "node", "risk"])
    names, demands = list("0123456"), []
    for count in rng.choice([[1], [2], [1, 1], [1, 1], [3], [2, 1]]):
        ends = rng.choice([["0", "1"], [rng.choice("023"), "1"], rng.sample(names, 2)])
        via = rng.sample([n for n in names if n not in ends], rng.choice([0, 0, 0, 1, 2]))
        own = {"via": via, "limits": draw_limits(rng), "avoid": ["e0"] * (rng.random() < 0.2)}
        demands.append(Demand(*ends, count, weight=rng.choice([1, 1, 1, 0, 2.5]), **own))
    spread = rng.choice([{}, {}, {"delay": 1}, {"hops": 0, "delay": 3}])
    existing = simple_paths(document, "5", "6")[:1] * (rng.random() < 0.15)
    net, common = Network.from_dict(document), {"spread": spread, "existing": existing}
    answers = Oracle(document, demands, disjoint=disjoint, **common).answers("length")
    costs = [length for _, length in answers]
    for minimize, prove in ("length", False), ("length", True), (None, True):
        result = divpath.disjoint_paths(
            net, demands, minimize=minimize, disjoint=disjoint, prove=prove, **common
        )
        assert result.solver is None, seed
        assert result.proof == "certificate" or not prove, seed
        assert (result.status == "infeasible") == (not costs), seed
        assert not (costs and minimize) or (result.status, result.value) == ("optimal", min(costs))
        seen[result.status] += 1
        seen.update(step[0] for step in (result.certificate or {}).get("tree", ()))


def test_demands():
    seen = Counter()
    for seed in seeds(70):
        check_demands(seed, seen)
    assert min(seen[key] for key in ("optimal", "infeasible", "avoid", "next", "bound")) > usual(20)


def test_demands_depth_first_and_in_tiny_slices(monkeypatch):
    monkeypatch.setattr(search, "MOST_QUEUED", -1)
    monkeypatch.setattr(pulse, "SLICE", 7)
    monkeypatch.setattr(pulse, "FIRST_DIVES", (3,))
    monkeypatch.setattr(completions, "SLICE", 5)
    monkeypatch.setattr(completions, "WORK_BEFORE_RATES", 0.001)
    monkeypatch.setattr(pulse, "STEPS_PER_NODE", 1)
    monkeypatch.setattr(estimates, "first_ball", lambda nodes: 1)
    monkeypatch.setattr(collecting, "MOST_WORK", 0)
    for seed in seeds(20):
        check_demands(10**6 + seed, Counter())


@pytest.mark.parametrize("eager", [False, True])
def test_pairs_sweeps_and_counts_under_limits(monkeypatch, eager):
    if eager:
        monkeypatch.setattr(search, "SPLITS_PER_RELAXATION", 0)
    for seed in seeds(8):
        rng = random.Random(seed + 1000 * eager)
        document, disjoint = draw_network(rng, 8, 16), rng.choice(["link", "node"])
        limits = draw_limits(rng)
        oracle = Oracle(document, [Demand("0", "1", 2)], disjoint=disjoint, limits=limits)
        pairs = oracle.solutions()
        points = {tuple(sorted(oracle.total(path, "length") for path in pair)) for pair in pairs}
        asked = Network.from_dict(document), "0", "1"
        common = {"disjoint": disjoint, "limits": limits, "prove": True}
        alpha, discount = rng.choice([0, 0.25, 1]), rng.choice(["shorter", "longer"])
        pair = divpath.pair(*asked, alpha, discount=discount, **common)
        costs = [y + alpha * x if discount == "shorter" else x + alpha * y for x, y in points]
        assert pair.value == min(costs, default=None), seed
        sweep = divpath.pair_sweep(*asked, **common)
        best = [p for p in points if sum(x <= p[0] and y <= p[1] for x, y in points) == 1]
        assert [(e["shorter"], e["longer"]) for e in sweep.frontier or ()] == sorted(best), seed
        most = divpath.max_paths(*asked, **common)
        assert most.value == oracle.most_paths(), seed
        assert {pair.proof, sweep.proof, most.proof} == {"certificate"}, seed


def test_paths_that_must_not_cross():
    for seed in seeds(15):
        rng = random.Random(seed)
        asked = Network.from_dict(draw_network(rng, 6, 12)), "0", "1", rng.choice([2, 3])
        common = {"non_crossing": True, "disjoint": rng.choice(["link", "risk"])}
        result = divpath.k_paths(*asked, prove=True, **common)
        assert result.value == divpath.k_paths(*asked, method="exhaustive", **common).value, seed
        assert result.proof == "certificate", seed
