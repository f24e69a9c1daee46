"""The least cut, the fewest shared items and the fewest risks, against lists of all paths."""

import math
import random
from collections import Counter
from itertools import combinations, combinations_with_replacement

import pytest

import divpath
from divpath import Demand, Network
from divpath.algorithms.budget import Budget
from divpath.algorithms.hitting import enumeration, packing, refuting, shared
from divpath.algorithms.hitting.risks import RiskSearch
from divpath.algorithms.incumbent import Incumbent
from divpath.algorithms.regional.drawing import drawing_of
from divpath.core.arrays import ints
from divpath.core.instance import pose
from divpath.core.objective import Risks, Shared
from divpath.formulations import registry
from divpath.methods import fewest_risks, sharing
from divpath.studies.lattices import lattice
from tests.algorithms.brute import MODES, cases, random_instance, random_links, random_stars
from tests.algorithms.limited.test_search import draw_limits, draw_network
from tests.support import network, seeds
from tests.tallies import usual

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")


def draw(rng):
    nodes = rng.randint(4, 7)
    links = random_links(rng, nodes, rng.randint(nodes + 2, 13))
    risks = random_stars(rng, links, rng.randint(0, 6))
    risks += [rng.sample(range(len(links)), 3) for _ in range(rng.randint(0, 5))]
    return random_instance(rng, links, risks, nodes - 1, directed=rng.random() < 0.25)


def asked(function, instance, *arguments, **keywords):
    net, query = instance.net, instance.query
    ends = net.nodes[instance.source], net.nodes[instance.target]
    common = {"disjoint": query.disjoint, "ignore_unavoidable": query.ignore_unavoidable}
    return function(net, *ends, *arguments, **common, **keywords)


def rules(result):
    certificate = result.certificate or {}
    return {step[0] for key in ("tree", "length_tree") for step in certificate.get(key, ())}


def test_cuts_are_least_and_certified():
    seen = Counter()
    for instance, brute in cases(seeds(150), draw):
        if brute.unbounded:
            continue
        result, paths = asked(divpath.min_cut, instance), list(brute.items.values())
        smaller = combinations(set().union(*paths), max(0, result.value - 1))
        assert not (paths and any(all(p.intersection(cut) for p in paths) for cut in smaller))
        assert (result.status, result.proof) == ("optimal", "certificate")
        seen.update(rules(result))
    assert seen["pack"] > usual(5)


def test_a_cut_of_twice_the_paths_is_proved():
    """Each pair of three parallel links has a risk, so they give one path and need two items."""
    names = [[f"s-m{at}" + "'" * copy for copy in range(3)] for at in range(4)]
    onward = [f"m{at}-t" + "'" * copy for at in range(4) for copy in range(3)]
    risks = {"+".join(pair): " ".join(pair) for own in names for pair in combinations(own, 2)}
    net = network(" ".join([*sum(names, []), *onward]), risks)  # noqa: RUF017
    result = divpath.min_cut(net, "s", "t", prove=True)
    assert (result.value, len(result.paths), result.proof) == (8, 4, "certificate")


def least_sharing(brute, k):
    def cost(paths):
        users = Counter(item for path in paths for item in brute.items[path])
        return sum(count > 1 for count in users.values()), brute.cost(paths, "length")

    return min(map(cost, combinations_with_replacement(brute.items, k)), default=None)


@pytest.mark.parametrize("drawn", [False, True])
@pytest.mark.slow
def test_fewest_shared_then_shortest(monkeypatch, drawn):
    monkeypatch.setattr(sharing, "FIRST_ROUNDS", 0)  # it would leave the search little to find
    if drawn:
        monkeypatch.setattr(refuting, "DRAWN_LINKS", 0)
        monkeypatch.setattr(refuting, "SEARCH_STEPS", 0)
        monkeypatch.setattr(shared, "FIRST_STEPS", 0)
    seen = Counter()
    for instance, brute in cases([1000 * drawn + seed for seed in seeds(60)], draw):
        k = 3 if len(brute.items) < 25 else 2
        result = asked(divpath.k_paths, instance, k, minimize="shared")
        found = (result.value, sum(path.length for path in result.paths)) if result.paths else None
        assert found == least_sharing(brute, k)
        assert result.status in ("optimal", "infeasible")
        assert (result.solver, result.proof) == (None, "certificate")
        seen.update(rules(result))
    assert min(seen[rule] for rule in ("core", "pack", "avoid", "bound")) > usual(3)


def test_a_solver_settles_the_sets_that_the_searches_leave(monkeypatch):
    for module, name in (sharing, "FIRST_BUDGET"), (sharing, "FEW_PATHS"), (shared, "FIRST_STEPS"):
        monkeypatch.setattr(module, name, 0)
    monkeypatch.setattr(sharing, "_reroute", lambda search, rounds: None)
    monkeypatch.setattr(registry, "SMALL", 0)  # so that the survivable flow is used
    seen = Counter()
    for instance, brute in cases([2000 + seed for seed in seeds(50)], draw):
        k = 3 if len(brute.items) < 25 else 2
        result = asked(divpath.k_paths, instance, k, minimize="shared")
        found = (result.value, sum(path.length for path in result.paths)) if result.paths else None
        assert found == least_sharing(brute, k)
        assert result.status in ("optimal", "infeasible")
        assert result.proof != "algorithm" or result.solver is None
        seen[result.method, result.proof] += 1
    assert seen["hitting-set", "solver"] > usual(20)


def test_fewest_shared_with_every_feature():
    seen = Counter()
    for seed in seeds(60):
        print("seed", seed)
        rng, names, demands = random.Random(seed), list("012345"), []
        net = Network.from_dict(draw_network(rng, 6, 11))
        for count in rng.choice([[1], [2], [1, 1], [1, 1], [3], [2, 1]]):
            ends = rng.choice([["0", "1"], [rng.choice("023"), "1"], rng.sample(names, 2)])
            via = rng.sample([name for name in names if name not in ends], rng.random() < 0.2)
            own = {"via": via, "avoid": ["e0"] * (rng.random() < 0.2)}
            own["limits"] = draw_limits(rng) if rng.random() < 0.4 else None
            demands.append(Demand(*ends, count, weight=rng.choice([1, 1, 1, 0, 2.5]), **own))
        common = {
            "minimize": "shared",
            "disjoint": rng.choice(MODES),
            "spread": rng.choice([None, None, None, {"delay": 2}]),
            "existing": divpath.k_paths(net, "4", "5", 1).paths if rng.random() < 0.4 else [],
            "avoid": ["e1"] * (rng.random() < 0.2),
            "ignore_unavoidable": rng.random() < 0.2,
        }
        weights = [demand.weight for demand in demands for _ in range(demand.count)]

        def cost(result, weights=weights):
            total = sum(w * path.length for w, path in zip(weights, result.paths, strict=False))
            return result.status, result.value, total

        exact = divpath.disjoint_paths(net, demands, method="exhaustive", **common)
        result = divpath.disjoint_paths(net, demands, prove=(prove := seed % 2 == 0), **common)
        assert cost(result) == cost(exact)
        assert result.solver is None
        assert result.proof == "certificate" or not prove
        seen.update([bool(result.value), *rules(result)])
    assert min(seen[key] for key in (True, False, "core", "pack")) > usual(5)


def worst_for_risks(instance, brute, k):
    """An incumbent that holds the paths with the most risks, and the fewest there can be."""
    families = sorted(brute.families(k), key=lambda paths: brute.cost(paths, "risks"))
    best = Incumbent(instance.asking(Risks(), k))
    if families:
        assert best.offer(list(map(ints, families[-1])))
    return best, brute.cost(families[0], "risks") if families else None


def test_the_enumeration_from_a_bad_start(monkeypatch):
    monkeypatch.setattr(enumeration, "SLICE", 7)
    improved = 0
    for at, (instance, brute) in enumerate(cases(seeds(120), draw)):
        k, budget = 1 + at % (3 if len(brute.items) < 25 else 2), Budget(instance, math.inf)
        best, least = worst_for_risks(instance, brute, k)
        if best.paths:
            improved += best.value > least
            enumeration.enumerate_paths(best, budget)
            assert best.value == least
        best = Incumbent(instance.asking(Shared(), k))
        if brute.items and best.offer([ints(max(brute.items, key=len))] * k):
            enumeration.enumerate_paths(best, budget)
            assert (best.value, best.length) == least_sharing(brute, k)
    assert improved > usual(30)


def test_cuts_bound_the_risks_and_cores_find_them():
    tight = 0
    for at, (instance, brute) in enumerate(cases(seeds(150), draw)):
        best, least = worst_for_risks(instance, brute, 1 + at % (2 + (len(brute.items) < 25)))
        drawing = instance.net.derived(drawing_of)
        if best.paths and drawing:
            cuts, _, bound = packing.packed(best.instance, drawing)
            assert bound <= least
            assert all(items.intersection(cut) for cut in cuts for items in brute.items.values())
            assert packing.least_risks(best.instance, cuts) <= least
            tight += packing.least_risks(best.instance, cuts) == least > 0
        if best.paths:
            RiskSearch(best, Budget(instance, math.inf), 10_000, checkable=True).run()
            assert best.value == best.bound.value == least
    assert tight > usual(20)


@pytest.mark.parametrize(("side", "size", "k"), [(4, 2, 2), (5, 2, 2)])
def test_the_tension_is_exact_for_risks_if_paths_cannot_cross(side, size, k):
    instance = pose(lattice(side, side, size), disjoint="node").asking(Risks(), k)
    _, paths, least = packing.packed(instance, instance.net.derived(drawing_of))
    best = Incumbent(instance)
    assert best.offer(paths)
    enumeration.enumerate_paths(best, Budget(instance, math.inf))
    assert least == best.value


def test_fewest_risks_are_certified(monkeypatch):
    monkeypatch.setattr(fewest_risks, "FIRST_ROUNDS", 0)
    seen = Counter()
    for seed in seeds(60):
        print("seed", seed)
        rng = random.Random(seed)
        document = draw_network(rng, 6, 11)
        document["risks"] += [
            {
                "id": f"x{at}",
                "links": [f"e{link}" for link in rng.sample(range(11), rng.randint(1, 3))],
            }
            for at in range(rng.randint(3, 9))
        ]
        question = Network.from_dict(document), "0", "1", rng.choice([1, 2, 2, 3])
        common = {"minimize": "risks", "disjoint": rng.choice(MODES), "limits": draw_limits(rng)}
        common |= {"non_crossing": rng.random() < 0.2, "avoid": ["e1"] * (rng.random() < 0.2)}
        exact = divpath.k_paths(*question, method="exhaustive", **common)
        result = divpath.k_paths(*question, prove=True, **common)
        assert (result.status, result.value) == (exact.status, exact.value)
        assert (result.solver, result.proof) == (None, "certificate")
        seen.update(rules(result))
        seen.update(key for core in (result.certificate or {}).get("cores", ()) for key in core)
    assert min(seen[key] for key in ("core", "pack", "cut", "items")) > usual(2)
