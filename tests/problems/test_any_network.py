"""Every method of every problem against brute force, on random networks with any risks."""

import random
from collections import Counter
from itertools import combinations_with_replacement

import pytest

from divpath import Network, NotApplicableError, k_paths, max_paths, min_cut, pair, pair_sweep
from divpath.methods import registry
from tests.algorithms.brute import Brute, random_dag, random_instance, random_links, random_stars
from tests.steps import keep_steps
from tests.support import seeds
from tests.tallies import MEETS_RARE_CASES

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")  # of parallel links


def named(problem):
    """Its methods, but for the two that answer everything."""
    return [name for name in registry.named(problem) if name not in ("ilp", "exhaustive")]


def draw(seed):
    """A network, the arguments that pose a question on it, and the brute-force oracle."""
    print("seed", seed)
    rng = random.Random(seed)
    if seed % 5 == 0:
        instance = random_dag(rng)
    else:
        nodes, directed = rng.randint(3, 7), rng.random() < 0.4
        count = rng.randint(nodes, min(3 * nodes, 13) + 6 * directed)
        links = random_links(rng, nodes, count)
        risks = random_stars(rng, links, rng.randint(0, 4))
        risks += [
            rng.sample(range(len(links)), rng.randint(2, 3)) for _ in range(rng.randint(0, 5))
        ]
        instance = random_instance(rng, links, risks, nodes - 1, directed)
    net = instance.net
    common = {"disjoint": instance.disjoint, "ignore_unavoidable": bool(len(instance.ignored))}
    return (net, "0", net.nodes[instance.target]), common, Brute(instance)


def attempts(solve, methods, *arguments, **options):
    for method in methods:
        try:
            yield method, solve(*arguments, method=method, **options)
        except NotApplicableError:
            assert method not in ("auto", "ilp", "exhaustive")


def assert_answers(result, optimum, method):
    """``optimum`` is None where there are no such paths."""
    if method in ("auto", "ilp", "exhaustive"):
        assert result.status == ("infeasible" if optimum is None else "optimal")
    if optimum is None:
        assert result.status in ("infeasible", "unknown")
    elif result.status == "optimal":
        assert result.value == pytest.approx(optimum, rel=1e-12)
    else:
        assert result.status in ("feasible", "unknown")
        assert result.lower_bound <= optimum + 1e-12
        assert result.upper_bound is None or optimum <= result.upper_bound + 1e-12


def least_cut(brute):
    paths, size = list(brute.items.values()), 0

    def can_hit(missed, room):
        return not missed or (
            room > 0
            and any(can_hit([p for p in missed if item not in p], room - 1) for item in missed[0])
        )

    while not can_hit(paths, size):
        size += 1
    return size


def check_counts(seed, methods, seen, **options):
    question, common, brute = draw(seed)
    for solve, oracle in [(max_paths, Brute.most), (min_cut, least_cut)]:
        applicable = [
            method for method in methods if method in ("auto", *registry.named(solve.__name__))
        ]
        optimum = None if brute.unbounded else oracle(brute)
        for method, result in attempts(solve, applicable, *question, **common, **options):
            if brute.unbounded:
                assert result.status == "unbounded"
            else:
                assert_answers(result, optimum, method)
            seen[result.method] += 1


def check_k_paths(seed, methods, seen, **options):
    question, common, brute = draw(seed)
    k = 1 + (seed % 7 + 2) // 3
    for minimize in ("length", "risks", None):
        optimum = min((brute.cost(paths, minimize) for paths in brute.families(k)), default=None)
        ask = {"minimize": minimize, **common, **options}
        for method, result in attempts(k_paths, methods, *question, k, **ask):
            if minimize:
                assert_answers(result, optimum, method)
            elif result.status != "unknown" or method not in ("regional-dual", "regional-tension"):
                assert result.status == ("infeasible" if optimum is None else "feasible")
            seen[result.method, optimum is not None] += 1


def check_pair(seed, methods, seen, **options):
    question, common, brute = draw(seed)
    points, alpha = brute.frontier(), [0, 0.1, 1 / 3, 0.5, 0.9, 1][seed % 6]
    for discount, costs in [
        ("shorter", [longer + alpha * shorter for shorter, longer in points]),
        ("longer", [shorter + alpha * longer for shorter, longer in points]),
    ]:
        ask = {"discount": discount, **common, **options}
        for method, result in attempts(pair, methods, *question, alpha, **ask):
            assert_answers(result, min(costs, default=None), method)
            if method == "min-sum" and costs and discount == "shorter":
                assert result.guarantee == pytest.approx(2 / (1 + alpha))
            if result.guarantee:
                assert result.value <= result.guarantee * min(costs) + 1e-12
            seen[result.method] += 1


def test_counts():
    seen = Counter()
    for seed in seeds(140):
        check_counts(seed, ["auto", "exhaustive", *named("max_paths")], seen)
    assert set(seen) >= {*named("max_paths"), "negotiation", "cut-search"}


def test_k_paths():
    seen, methods = Counter(), named("k_paths")
    for seed in seeds(120):
        check_k_paths(seed, ["auto", "exhaustive", *methods], seen)
    if MEETS_RARE_CASES:
        assert set(seen) >= {(method, exist) for method in methods for exist in (False, True)}


def test_pair():
    seen = Counter()
    for seed in seeds(150):
        check_pair(seed, ["auto", "exhaustive", "min-sum", "dag"], seen)
    if MEETS_RARE_CASES:
        assert set(seen) >= {"min-sum", "exchange", "prefix-search", "dag"}


@pytest.mark.parametrize("check", [check_counts, check_k_paths, check_pair])
def test_the_programs(check, solver):
    seen = Counter()
    for seed in seeds(24):
        check(seed, ["ilp"], seen, solver=solver)
    assert seen


@pytest.mark.parametrize("check", [check_counts, check_k_paths, check_pair])
def test_another_pyomo_solver(check):
    seen = Counter()
    for seed in seeds(6):
        check(seed, ["ilp"], seen, solver="appsi_highs")
    assert seen


@pytest.mark.parametrize("check", [check_counts, check_k_paths, check_pair])
def test_interpreted(check, interpreted):
    seen = Counter()
    for seed in range(30):
        check(seed, ["auto"], seen)
    assert seen


@pytest.mark.parametrize("last_resort", ["conflict-search", "ilp"])
def test_auto_when_the_quick_steps_fail(monkeypatch, last_resort):
    kept = {last_resort, "min-sum", "ilp"}
    keep_steps(monkeypatch, lambda step: step.name in kept)
    counts, choices, pairs = Counter(), Counter(), Counter()
    for seed in seeds(30 if last_resort == "ilp" else 60):
        check_counts(seed, ["auto"], counts)
        check_k_paths(seed, ["auto"], choices)
        check_pair(seed, ["auto"], pairs)
    assert all([counts[last_resort], choices[last_resort, True], choices[last_resort, False]])


def test_sweep():
    sizes = Counter()
    for seed in seeds(140):
        question, common, brute = draw(seed)
        discount = ["shorter", "longer"][seed % 2]
        methods = ["auto", "exhaustive", "dag"]
        for _, result in attempts(pair_sweep, methods, *question, discount=discount, **common):
            entries = result.frontier or []
            assert result.status == ("optimal" if entries else "infeasible")
            assert [(entry["shorter"], entry["longer"]) for entry in entries] == brute.frontier()
            ends = [
                end for span in sorted(e["alpha"] for e in entries if e["alpha"]) for end in span
            ]
            assert not entries or [0, *ends[1::2]] == [*ends[0::2], 1]
            sizes[len(entries)] += 1
    assert min(sizes[0], sizes[1]) > 0
    if MEETS_RARE_CASES:
        assert sizes[2]


@pytest.mark.parametrize(
    "options",
    [{}, {"method": "exhaustive"}, {"method": "ilp"}, {"method": "ilp", "solver": "highs"}],
)
def test_fewest_shared_items_then_least_length(options):
    values = Counter()
    for seed in seeds(30):
        question, common, brute = draw(seed)
        k = 2 + (seed % 3 == 0 and len(brute.items) < 25)

        def rank(paths, brute=brute):
            users = Counter(item for path in paths for item in brute.items[path])
            return sum(count > 1 for count in users.values()), brute.cost(paths, "length")

        best = min(map(rank, combinations_with_replacement(brute.items, k)), default=None)
        result = k_paths(*question, k, minimize="shared", **common, **options)
        assert result.status == ("optimal" if best else "infeasible")
        if best:
            assert (result.value, sum(path.length for path in result.paths)) == best
            assert sum(map(len, result.shared.values())) == result.value
        values[result.value] += 1
    assert {0, 1, 2} <= set(values)


def test_non_crossing_under_any_rotation(solver):
    """Directed networks, scattered risks and drawings with crossings all get exact answers."""
    lower = 0
    for seed in seeds(25):
        (net, *terminals), common, _ = draw(seed)
        document, rng = net.to_dict(), random.Random(seed)
        for node in document["nodes"]:
            node["x"], node["y"] = rng.random(), rng.random()
        question, options = (Network.from_dict(document), *terminals), {"solver": solver, **common}
        methods = ["auto", "ilp", "exhaustive"]
        results = [
            r for _, r in attempts(max_paths, methods, *question, non_crossing=True, **options)
        ]
        assert {result.status for result in results} in ({"optimal"}, {"unbounded"})
        assert len({result.value for result in results}) == 1
        lower += results[0].value != max_paths(*question, **common).value
    if MEETS_RARE_CASES:
        assert lower
