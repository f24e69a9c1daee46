"""The regional algorithm, both engines and enumeration, on random plane multigraphs."""

import random
from collections import Counter
from functools import partial
from itertools import permutations

import pytest

from divpath import Network, NotApplicableError, k_paths, max_paths, min_cut, read
from divpath.algorithms.regional.paths import SUBROUTINES
from divpath.certificates import reference
from divpath.methods import regional
from tests.oracle import KINDS
from tests.plane import random_plane
from tests.steps import keep_steps
from tests.support import ROOT, network, seeds
from tests.tallies import MEETS_RARE_CASES, usual

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")  # of parallel links


def draw(seed):
    print("seed", seed)
    rng = random.Random(seed)
    nodes = rng.randint(2, 7)
    links = rng.randint(nodes, min(15, 3 * nodes))
    net = random_plane(rng, nodes, links, rng.choice([0, 1, 2, 3, 4, 6, 8]), (2, 2, 2, 3, 4))
    disjoint = rng.choice(["link", "link", "link", "node", "risk", "risk"])
    return net, {"disjoint": disjoint, "ignore_unavoidable": rng.random() < 0.6}


def truth(net, common):
    """MF_nc, MF and MC by enumeration."""
    common = {**common, "method": "exhaustive"}
    results = max_paths(net, non_crossing=True, **common), max_paths(net, **common)
    return [result.value for result in (*results, min_cut(net, **common))]


def exact(result):
    assert result.status in ("optimal", "unbounded")
    return result.value


def compare(drawn):
    gaps = Counter()
    for seed in drawn:
        net, common = draw(seed)
        apart, most, cut = truth(net, common)
        for subroutine in ("queue", "bellman-ford", "scaling"):
            result = max_paths(
                net, non_crossing=True, method="regional-dual", subroutine=subroutine, **common
            )
            assert (exact(result), result.proof) == (apart, "certificate")
        assert exact(max_paths(net, non_crossing=True, **common)) == apart
        assert exact(max_paths(net, **common)) == most
        assert exact(min_cut(net, **common)) == cut
        assert exact(min_cut(net, method="regional-dual", **common)) == cut
        if cut is not None:
            assert cut - 2 <= apart <= most <= cut
            bounded = max_paths(net, method="regional-dual", **common)
            assert apart == bounded.lower_bound <= most <= bounded.upper_bound <= cut
            gaps[apart < most, most < cut] += 1
    return gaps


def test_the_algorithm_agrees_with_enumeration():
    gaps = compare(seeds(250))
    if MEETS_RARE_CASES:
        assert gaps[True, False]
        assert gaps[False, True]


def test_the_algorithm_takes_capacities():
    seen = Counter()
    for seed in seeds(200):
        (net, common), rng = draw(seed), random.Random(seed)
        common["capacities"] = {
            kind: {name: rng.choice([1, 1, 2, 2, 3]) for name in getattr(net, kind)}
            for kind in KINDS[common["disjoint"]][: rng.randint(1, 3)]
        }
        if len(net.links) > 11:
            continue
        ask = partial(max_paths, net, non_crossing=True, **common)
        result = ask(method="regional-dual", subroutine=rng.choice(list(SUBROUTINES)))
        assert (exact(result), result.proof) == (ask(method="exhaustive").value, "certificate")
        assert reference.check(net.to_dict(), result.to_dict()).unproved == []
        if result.value:
            ask = partial(k_paths, net, non_crossing=True, minimize=None, **common)
            assert ask(k=result.value).paths
            assert ask(k=result.value + 1, method="regional-dual").status == "infeasible"
        seen["walk" in (result.certificate or {})] += 1
    assert min(seen[True], seen[False]) > usual(20)


@pytest.mark.parametrize(("seed", "most"), [(90, 3), (1218, 2), (1758, 3)])
def test_a_region_with_room_for_all_paths_does_not_bind(seed, most):
    rng = random.Random(seed)
    nodes = rng.randint(3, 8)
    sizes = rng.randint(nodes, 2 * nodes + 2), rng.randint(1, 3), (3, 4, 5, 6, 7)
    net = random_plane(rng, nodes, *sizes)
    risks = {name: rng.choice([2, 2, 3]) for name in net.risks}
    capacities = {"risks": risks, "links": {name: rng.choice([1, 1, 2]) for name in net.links}}
    for method in ("regional-dual", "exhaustive"):
        result = max_paths(net, non_crossing=True, capacities=capacities, method=method)
        assert exact(result) == most


def test_one_network_answers_for_many_terminals():
    """What a query leaves cached on the network must not bend the next."""
    for seed in seeds(10):
        net = draw(seed)[0]
        for s, t in permutations(net.nodes[:4], 2):
            for disjoint in ("link", "risk"):
                ask = partial(max_paths, net, s, t, non_crossing=True, disjoint=disjoint)
                assert exact(ask(method="regional-dual")) == exact(ask(method="exhaustive"))


def test_interpreted(interpreted):
    assert compare(range(25))


def test_the_programs_agree_with_enumeration(solver):
    for seed in seeds(30):
        net, common = draw(seed)
        program = {"method": "ilp", "solver": solver, **common}
        results = max_paths(net, non_crossing=True, **program), max_paths(net, **program)
        assert list(map(exact, (*results, min_cut(net, **program)))) == truth(net, common)


def test_larger_networks_agree_with_the_programs():
    for seed in seeds(3):
        rng = random.Random(seed)
        net = random_plane(rng, 14, 44, 25)
        for solve, options in [(max_paths, {"non_crossing": True}), (max_paths, {}), (min_cut, {})]:
            options |= {"ignore_unavoidable": True}
            assert exact(solve(net, **options)) == exact(solve(net, method="ilp", **options))


def test_the_subroutines_agree_on_large_networks():
    for seed in seeds(6):
        net = random_plane(random.Random(seed), 30, 220, 150, sizes=(2, 3, 6))
        common = {"non_crossing": True, "ignore_unavoidable": True}
        results = [
            max_paths(net, subroutine=s, **common) for s in ("queue", "bellman-ford", "scaling")
        ]
        assert len(set(map(exact, results))) == 1


def test_a_path_may_not_loop_around_the_source():
    """Algorithm 2 as printed counts two paths here: one of them passes v twice."""
    document = network(
        "s-v s-v' v-t v-t' v-a a-b b-v",
        {"region": "s-v a-b v-t'", "other": "s-v'"},
        source="s",
        target="t",
    ).to_dict()
    document["risks"].append({"id": "third", "links": ["v-t"]})
    document["rotation"] = {
        "s": ["s-v", "s-v'"],
        "v": ["s-v'", "s-v", "v-a", "v-t'", "v-t", "b-v"],
        "t": ["v-t", "v-t'"],
        "a": ["v-a", "a-b"],
        "b": ["a-b", "b-v"],
    }
    values = []
    for inner, outer in [("s-v", "v-t'"), ("s-v", "v-t")]:
        document["risks"][0]["links"] = [inner, "a-b", outer]
        net = Network.from_dict(document)
        result = max_paths(net, non_crossing=True, method="regional-dual")
        assert result.value == max_paths(net, non_crossing=True, method="exhaustive").value
        values.append((result.value, any("around" in step for step in result.certificate["walk"])))
    assert (1, True) in values


@pytest.mark.parametrize("method", ["auto", "ilp", "exhaustive"])
def test_the_additive_bound_is_tight(method):
    net = read(ROOT / "instances" / "tight-additive-gap.json")
    results = max_paths(net, non_crossing=True, method=method), max_paths(net, method=method)
    assert list(map(exact, (*results, min_cut(net, method=method)))) == [1, 3, 3]


def test_the_dual_alone_leaves_the_gap_open():
    net = read(ROOT / "instances" / "tight-additive-gap.json")
    result = max_paths(net, method="regional-dual")
    assert (result.status, result.lower_bound, result.upper_bound) == ("feasible", 1, 3)
    assert k_paths(net, k=2, method="regional-dual").status == "unknown"
    assert k_paths(net, k=4, method="regional-dual").status == "infeasible"


def test_shortening_ends_where_no_path_can_improve():
    shortened = 0
    for seed in seeds(100):
        net, common = draw(seed)
        for apart in (False, True):
            before, after = (
                max_paths(net, non_crossing=apart, shorten=shorten, **common)
                for shorten in (False, True)
            )
            gain = sum(p.length for p in before.paths) - sum(p.length for p in after.paths)
            assert before.value == after.value
            assert gain >= 0
            shortened += gain > 0
            if after.value == 1:
                assert after.paths[0].length == k_paths(net, k=1).value
    assert shortened > usual(20)


@pytest.mark.parametrize(
    ("net", "reason"),
    [
        (network("s-t", directed=True), "directed"),
        (network("s-a s-b s-c t-a t-b t-c u-a u-b u-c"), "not planar"),
        (
            network("s-t s-t' s-t'' s-t'''", {"r": "s-t s-t''"}, xy={"s": (0, 0), "t": (1, 0)}),
            'risk "r" is not a region',
        ),
    ],
)
def test_the_dual_says_why_it_does_not_apply(net, reason):
    with pytest.raises(NotApplicableError, match=reason):
        max_paths(net, "s", "t", method="regional-dual")


@pytest.mark.parametrize(("risk", "waits"), [("s-a b-t", True), ("s-a a-t", False)])
def test_a_planarity_test_waits_if_the_risks_are_scattered(monkeypatch, risk, waits):
    monkeypatch.setattr(regional, "QUICK_NODES", 0)
    net = network("s-a a-t s-b b-t s-c c-t", {"dig": risk})
    for step in "regional:redrawn", "regional:redrawn_late":
        with monkeypatch.context() as patch:
            keep_steps(patch, lambda own, step=step: own.code == step)
            result = max_paths(net, "s", "t")
        assert result.value == (2 if waits else 3)
        assert (result.method == "regional-dual") == (waits == step.endswith("late"))
