"""A limit on the risks that a path touches, against a list of all the simple paths."""

import random
from collections import Counter
from itertools import pairwise, product

import pytest

import divpath
from divpath import Demand, Network
from divpath.algorithms.limited import both_ends, pulse, risk_limit, search
from divpath.algorithms.limited.routes import Request, Routes
from divpath.core.instance import Instance, pose
from divpath.core.query import Query
from tests.oracle import Oracle
from tests.steps import keep_steps
from tests.support import seeds


def layered(rng, layers, width, risks, per_link=(1,), directed=True):
    """Complete links between neighbouring layers, in scattered risks."""
    inner = [[f"{layer}.{at}" for at in range(width)] for layer in range(layers)]
    pairs = [pair for near, far in pairwise([["s"], *inner, ["t"]]) for pair in product(near, far)]
    links, members = [], {}
    for at, (u, v) in enumerate(pairs):
        link = {"id": f"e{at}", "source": u, "target": v, "length": rng.randrange(50)}
        links.append(link | {"attributes": {"delay": rng.randrange(5)}})
        for risk in rng.sample(range(risks), rng.choice(per_link)):
            members.setdefault(f"r{risk}", []).append(f"e{at}")
    return {
        "format": "divpath/1",
        "directed": directed,
        "nodes": [{"id": node} for node in dict.fromkeys(end for pair in pairs for end in pair)],
        "links": links,
        "risks": [{"id": risk, "links": own} for risk, own in members.items()],
    }


def small(rng):
    directed = rng.random() < 0.6
    per_link = rng.choice([(1,), (0, 1, 1, 2), (2, 3)])
    return layered(rng, 4, 3 if directed else 2, rng.choice([8, 14]), per_link, directed)


@pytest.fixture(autouse=True)
def search_alone(monkeypatch):
    keep_steps(monkeypatch, lambda step: step.code.startswith("conflict_search"))


@pytest.mark.parametrize("hindered", [False, True])
def test_against_all_paths(monkeypatch, hindered):
    if hindered:
        monkeypatch.setattr(pulse, "SLICE", 11)
        monkeypatch.setattr(pulse, "FIRST_DIVES", (3,))
        monkeypatch.setattr(both_ends, "PLAIN_SLICES", 1)
        monkeypatch.setattr(risk_limit, "PRICE_ROUNDS", 0)
        monkeypatch.setattr(risk_limit, "MOST_LAYERS", 3)
    monkeypatch.setattr("divpath.methods.auto.certify", lambda search: None)
    monkeypatch.setattr(search, "STEPS_FOR_A_TREE", 0)
    seen = Counter()
    for seed in seeds(30):
        rng = random.Random(seed + 1000 * hindered)
        document, demands = small(rng), []
        for count in rng.choice([[1], [1], [1], [2], [1, 1]]):
            limits = {"risks": rng.randint(2, 6)} | rng.choice([{}, {}, {"delay": (6, 11)}])
            via, avoid = rng.choice([[], [], ["2.0"]]), rng.choice([[], [], ["e4"]])
            demands.append(Demand("s", "t", count, limits=limits, via=via, avoid=avoid))
        answers = Oracle(document, demands).answers("length")
        least = min((length for _, length in answers), default=None)
        net = Network.from_dict(document)
        result = divpath.disjoint_paths(net, demands)
        assert (result.value, result.solver, result.stopped) == (least, None, None), seed
        assert bool(divpath.disjoint_paths(net, demands, minimize=None).paths) == bool(answers)
        seen[result.status] += 1
    assert min(seen["optimal"], seen["infeasible"]) >= seen.total() // 6


@pytest.mark.slow
def test_the_searches_from_both_ends_against_all_paths(monkeypatch):
    monkeypatch.setattr(pulse, "SLICE", 5)
    monkeypatch.setattr(both_ends, "PLAIN_SLICES", 1)
    monkeypatch.setattr(both_ends, "SLICES_IN_A_TURN", 100_000)
    monkeypatch.setattr(risk_limit, "PRICE_ROUNDS", 0)
    monkeypatch.setattr("divpath.methods.auto.certify", lambda search: None)
    turned, backwards = [], risk_limit.RiskLimit.backwards
    monkeypatch.setattr(
        risk_limit.RiskLimit, "backwards", lambda own: turned.append(own) or backwards(own)
    )
    for seed in seeds(60):
        rng = random.Random(seed)
        document = small(rng)
        limits = {"risks": rng.randint(3, 5)} | rng.choice([{}, {"delay": 9}])
        demands = [Demand("s", "t", limits=limits, avoid=rng.choice([[], ["e4"]]))]
        answers = Oracle(document, demands).answers("length")
        result = divpath.disjoint_paths(Network.from_dict(document), demands)
        assert result.value == min((length for _, length in answers), default=None), seed
    assert len(turned) >= len(seeds(60)) // 5


def test_a_prefix_counts_towards_the_limit():
    for seed in seeds(30):
        rng = random.Random(seed)
        document, most = small(rng), rng.randint(3, 6)
        net, demand = Network.from_dict(document), Demand("s", "t", limits={"risks": most})
        query = Query.posed("disjoint_paths", net, None, None, {"demands": [demand]})
        instance = Instance.of(query)
        route = Routes(instance, query.demands[0], []).path(Request((0,), frozenset(), ()), 1e9)
        others = [link["id"] for link in document["links"][1:] if link["source"] == "s"]
        answers = Oracle(document, [demand], avoid=others).answers("length")
        assert (route and route.length) == min((length for _, length in answers), default=None)


def test_the_shares_of_a_path_are_at_most_its_risks():
    for seed in seeds(20):
        rng = random.Random(seed)
        document = layered(rng, 3, 2, 3, (1, 2), directed=False)
        instance = pose(Network.from_dict(document), "s", "t")
        shares = risk_limit.RiskLimit(instance, instance.query.demands[0], 3).shares()
        for path in divpath.k_paths(instance.net, "s", "t", 1, best=100).alternatives:
            links = set(path[0].links)
            touched = sum(not links.isdisjoint(risk["links"]) for risk in document["risks"])
            assert sum(shares[int(link[1:])] for link in links) <= touched + 1e-9


def test_a_path_and_a_bound_are_known_long_before_the_end(monkeypatch):
    net = Network.from_dict(layered(random.Random(1), 12, 8, 150))
    reports, original = [], both_ends.BothEnds.reports

    def recorded(*arguments):
        for report in original(*arguments):
            reports.append(report)
            yield report

    monkeypatch.setattr(both_ends.BothEnds, "reports", recorded)
    monkeypatch.setattr(pulse, "SLICE", 10_000)
    result = divpath.k_paths(net, "s", "t", 1, limits={"risks": 6})
    assert result.status == "optimal"
    early = reports[len(reports) // 4]
    assert early.darts is not None
    assert divpath.k_paths(net, "s", "t", 1).value < early.bound <= result.value
