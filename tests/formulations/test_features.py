"""The integer program agrees with enumeration on every mix of a query's features."""

from collections import Counter
from itertools import combinations
from random import Random

import pytest

import divpath
from divpath import Demand, Network
from tests.support import network, seeds

NODES = "abcdefg"


def random_map(rng):
    pairs = rng.sample(list(combinations(NODES, 2)), 13)
    links = [
        {
            "id": f"e{at}",
            **dict(zip(("source", "target"), rng.sample(pair, 2), strict=True)),
            "length": rng.choice([0, 1, 1, 2.5, 4, 7]),
            "attributes": {"delay": rng.choice([0, 0.1, 0.2, 0.3, 1 / 3])},
        }
        for at, pair in enumerate([*pairs, pairs[0]])
    ]
    risks = [
        {"id": f"r{at}", "links": [link["id"] for link in rng.sample(links, 2)]}
        for at in range(rng.randint(0, 4))
    ]
    nodes = [{"id": node, "x": rng.random(), "y": rng.random()} for node in NODES]
    parts = {"nodes": nodes, "links": links, "risks": risks, "directed": rng.random() < 0.15}
    return Network.from_dict({"format": "divpath/1", **parts})


def some(rng, chance, **keywords):
    return {key: value for key, value in keywords.items() if rng.random() < chance}


def restrictions(rng, chance):
    ranges = [("hops", 3), ("hops", (3, 5)), ("delay", 0.6), ("delay", (0.6, None)), ("length", 8)]
    return some(rng, chance, avoid=[f"e{rng.randrange(14)}"], limits=dict([rng.choice(ranges)]))


def question(seed):
    """A network, a problem, what stands for its ends, and its keywords."""
    rng = Random(seed)
    net, disjoint = random_map(rng), rng.choice(["link", "node", "risk"])
    keywords = {"disjoint": disjoint, "ignore_unavoidable": rng.random() < 0.2}
    if seed % 2:
        crossing = {"non_crossing": rng.random() < 0.4}
        minimize = rng.choice(["length", "risks", "shared", None])
        discount = rng.choice(["shorter", "longer"])
        problem, own = [
            ("max_paths", crossing),
            ("k_paths", {"k": rng.randint(1, 3), "minimize": minimize, **crossing}),
            ("pair", {"alpha": rng.choice([0, 0.4]), "discount": discount}),
            ("pair_sweep", {}),
        ][seed // 2 % 4]
        return net, problem, ("a", "b"), keywords | own | restrictions(rng, 0.6)
    demands = []
    for count in rng.choice([[1], [2], [1, 1], [1, 1], [2, 1], [1, 1, 1]]):
        source, target, *via = rng.sample(NODES, rng.choice([2, 2, 2, 3, 4]))
        own = some(rng, 0.4, weight=rng.choice([0, 0.5, 3])) | restrictions(rng, 0.2)
        demands.append(Demand(source, target, count, via=via, **own))
    existing = divpath.k_paths(net, *rng.sample(NODES, 2), 1).paths
    spread = rng.choice([{"hops": 0}, {"delay": 0.1}, {"length": 2}])
    keywords |= some(rng, 0.3, spread=spread, existing=existing) | restrictions(rng, 0.15)
    keywords["minimize"] = rng.choice(["length", "length", "shared", None])
    return net, "disjoint_paths", (demands,), keywords


def summary(result):
    steps = [end for step in result.frontier or () for end in (step["shorter"], step["longer"])]
    if result.query.get("minimize") == "shared" and result.paths:
        demands = result.query.get("demands") or [{"weight": 1, "count": len(result.paths)}]
        weights = [demand["weight"] for demand in demands for _ in range(demand["count"])]
        steps = [sum(w * path.length for w, path in zip(weights, result.paths, strict=True))]
    return result.status, result.value, pytest.approx(steps)


@pytest.mark.slow
def test_the_method_and_the_handed_model_agree_with_enumeration(solver):
    seen = Counter()
    for seed in seeds(12 if solver == "highs" else 10):
        net, problem, ends, keywords = question(seed + 10_000 * (solver == "cpsat"))
        ask = getattr(divpath, problem)
        status, value, steps = summary(ask(net, *ends, method="exhaustive", **keywords))
        found = summary(ask(net, *ends, method="ilp", solver=solver, **keywords))
        assert (*found[:2], found[2].expected) == (status, pytest.approx(value), steps), seed
        seen[status] += 1
        if problem != "pair_sweep" and status != "unbounded":
            solution = divpath.formulate(problem, net, *ends, **keywords).solve(solver)
            expected = None if status == "infeasible" else pytest.approx(value or 0)
            assert solution.objective == expected, seed
    assert min(seen["optimal"], seen["infeasible"]) >= 1


# Only a detour from a to t can pass the triangle x, y, z. A cycle of flow could do so for nothing.
TRIANGLE = network("s-a a-t s-t a-x:5 x-y:0 y-z:0 z-x:0 z-t:5")


@pytest.mark.parametrize(
    ("demand", "spread", "lengths"),
    [
        (Demand("s", "t", via=["y"]), None, [11]),
        (Demand("s", "t", via=["z", "y"]), None, []),
        (Demand("s", "t", limits={"hops": (4, None)}), None, [11]),
        (Demand("s", "t", 2), {"hops": 0}, []),
    ],
)
def test_a_stray_cycle_fakes_nothing(demand, spread, lengths, solver):
    result = divpath.disjoint_paths(TRIANGLE, [demand], spread=spread, method="ilp", solver=solver)
    assert [path.length for path in result.paths] == lengths
    assert result.status == ("optimal" if lengths else "infeasible")


@pytest.mark.parametrize("scale", [1, 1e-12, 1e12])
@pytest.mark.parametrize("short_by", [0, 5e-14, 1.1e-13, 1e-12, 1e-7])
def test_a_limit_is_forgiven_just_as_by_enumeration(scale, short_by, solver):
    net = network(
        f"s-a:{0.1 * scale:f} a-t:{0.2 * scale:f}" if scale >= 1 else "s-a:1e-13 a-t:2e-13"
    )
    for limit in (0.3 * scale * (1 - short_by), (0.3 * scale * (1 + short_by), None)):
        program = {"limits": {"length": limit}, "method": "ilp", "solver": solver}
        status = "optimal" if short_by < 1e-13 else "infeasible"
        assert divpath.k_paths(net, "s", "t", 1, **program).status == status


def test_a_huge_link_does_not_blur_a_spread(solver):
    net = network("s-t:1 s-t':3 s-t'':4 s-a:1e15 a-t")
    asked = {"spread": {"length": 1}, "method": "ilp", "solver": solver}
    assert divpath.disjoint_paths(net, [Demand("s", "t", 2)], **asked).value == 7


def test_limits_decide_whether_a_count_is_unbounded():
    net = network("s-t:9 s-a a-t s-b b-t s-c:3 c-t", {"r": "s-a", "q": "s-b"})
    results = [
        divpath.max_paths(net, "s", "t", disjoint="risk", limits={"length": most}, method="ilp")
        for most in (2, 4)
    ]
    assert [(result.status, result.value) for result in results] == [
        ("optimal", 2),
        ("unbounded", None),
    ]
