"""The longest path, limits on risks, weights, capacities and the N best, against brute force."""

import math
import random
from dataclasses import replace

import networkx as nx
import pytest

import divpath
from divpath import Demand
from divpath.cli import run
from tests.certificates.verdicts import by_divpath, by_reference
from tests.formulations.cases import random_network
from tests.oracle import KINDS, Oracle, simple_paths
from tests.plane import random_plane
from tests.support import network, seeds

METHODS = ["auto", "ilp"]


def oracle_of(net, demands=1, **keywords):
    """A number stands for so many paths from s to t."""
    demands = [Demand("s", "t", demands)] if isinstance(demands, int) else demands
    return Oracle(net.to_dict(), demands, **keywords)


def drawn(seed):
    rng = random.Random(seed)
    return rng, random_network(rng), {"disjoint": ["link", "node", "risk"][seed % 3]}


def some_demands(rng):
    others = Demand(*rng.sample("sabt", 2), weight=rng.choice([0, 1, 2.5]))
    return (
        [Demand("s", "t", rng.choice([1, 1, 2])), others]
        if rng.random() < 0.6
        else [Demand("s", "t", 2)]
    )


def held(net, result, right, certified):
    """The result has this value, None for no paths, and both checkers accept it."""
    assert result.status == ("infeasible" if right is None else "optimal")
    assert result.value == pytest.approx(right)
    form, verdict = net.to_dict(), by_divpath(net, result.to_dict())
    assert verdict == by_reference(form, result.to_dict()) != "refused"
    assert (result.proof, verdict) == ("certificate", "proved") or not certified
    if right:
        forged = result.to_dict() | dict.fromkeys(
            ("value", "lower_bound", "upper_bound"), right + 1
        )
        assert by_divpath(net, forged) == by_reference(form, forged) == "refused"


def best_of(answers):
    return answers[0][0] if answers else None


@pytest.mark.parametrize("method", METHODS)
def test_the_longest_path(method):
    for seed in seeds(15):
        rng, net, asked = drawn(seed)
        demands, asked["limits"] = some_demands(rng), rng.choice([None, {"hops": 3}])
        right = best_of(oracle_of(net, demands, **asked).answers("longest"))
        result = divpath.disjoint_paths(net, demands, minimize="longest", method=method, **asked)
        held(net, result, right, method == "auto")
        right = best_of(oracle_of(net, 3, **asked).answers("longest"))
        held(
            net,
            divpath.k_paths(net, k=3, minimize="longest", method=method, **asked),
            right,
            method == "auto",
        )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("minimize", ["length", "risks", "shared"])
def test_a_limit_on_the_risks_of_a_path(minimize, method):
    for seed in seeds(9):
        rng, net, asked = drawn(seed)
        asked["limits"] = {"risks": rng.randint(1, 2)}
        oracle, sure = oracle_of(net, 2, **asked), method == "auto"
        right = best_of(oracle.answers(minimize))
        held(net, divpath.k_paths(net, minimize=minimize, method=method, **asked), right, sure)
        held(net, divpath.max_paths(net, method=method, **asked), oracle.most_paths(), sure)


@pytest.mark.parametrize("method", METHODS)
def test_what_a_limit_on_risks_counts(method):
    risks = {"x": "s-a", "y": "a-t", "both": "s-a s-t"}
    net = network("s-a a-t s-t:5", risks, source="s", target="t")
    asked = {"k": 1, "ignore_unavoidable": True, "method": method}
    assert divpath.k_paths(net, limits={"risks": 2}, **asked).value == 5
    none = divpath.k_paths(net, limits={"risks": 0}, **asked)
    assert none.obstacle["nearest"] == {"the risks limit of 0": 1}
    assert "risks at most 0" in str(none)
    form = net.to_dict()
    for link in form["links"]:  # an attribute of that name keeps its meaning
        link["attributes"] = {"risks": 0.5}
    stored = divpath.Network.from_dict(form)
    held(stored, divpath.k_paths(stored, limits={"risks": 1}, **asked), 2, False)


def numbers(rng, net, disjoint, choices):
    return {
        kind: {name: rng.choice(choices) for name in getattr(net, kind) if rng.random() < 0.7}
        for kind in KINDS[disjoint]
    }


WEIGHTS = [[2, 3, 5], [0, 0.1, 0.2, 0.3, 1e-5], [0, 1, 4, math.inf]]


def in_service(rng, net):
    """None or one existing path."""
    paths = simple_paths(net.to_dict(), *rng.sample("sabct", 2))
    return rng.sample(paths, 1) if paths and rng.random() < 0.4 else []


@pytest.mark.parametrize("method", [*METHODS, "exhaustive"])
@pytest.mark.parametrize("minimize", ["risks", "shared"])
def test_weights(minimize, method):
    for seed in seeds(9):
        rng, net, asked = drawn(seed)
        asked["weights"] = numbers(rng, net, asked["disjoint"], WEIGHTS[seed // 3 % 3])
        asked["limits"] = rng.choice([None, None, {"hops": 3}])
        k = rng.choice([2, 2, 3])
        answers = oracle_of(net, k, **asked).answers(minimize)
        result = divpath.k_paths(net, k=k, minimize=minimize, method=method, **asked)
        held(net, result, best_of(answers), method == "auto" and bool(answers))
        if minimize == "shared":
            assert not answers or sum(p.length for p in result.paths) == pytest.approx(
                answers[0][1]
            )
            demands, existing = some_demands(rng), in_service(rng, net)
            asked |= {"minimize": minimize, "method": method, "existing": existing}
            right = best_of(oracle_of(net, demands, **asked).answers(minimize))
            held(net, divpath.disjoint_paths(net, demands, **asked), right, False)


@pytest.mark.parametrize("method", [*METHODS, "exhaustive"])
@pytest.mark.parametrize("key", ["weights", "capacities"])
def test_the_cheapest_cut(key, method):
    for seed in seeds(9):
        rng, net, asked = drawn(seed)
        choices = WEIGHTS[seed // 3 % 3] if key == "weights" else [0, 1, 2, 3]
        asked[key] = numbers(rng, net, asked["disjoint"], choices)
        oracle, result = oracle_of(net, **asked), divpath.min_cut(net, method=method, **asked)
        right = oracle.least_cut(oracle.weight if key == "weights" else oracle.capacity)
        if right == math.inf:
            assert result.status == "unbounded"
            assert by_reference(net.to_dict(), result.to_dict()) == "proved"
        else:
            held(net, result, right, method == "auto")


@pytest.mark.parametrize("formulation", [None, "survivable", "paths", "exhaustive"])
def test_capacities(formulation):
    how = {"method": "exhaustive"} if formulation == "exhaustive" else {"formulation": formulation}
    how |= {"method": "ilp"} if how.get("formulation") else {}
    for seed in seeds(6):
        rng, net, asked = drawn(seed)
        asked["capacities"] = numbers(rng, net, asked["disjoint"], [0, 1, 1, 2, 2, 2])
        oracle = oracle_of(net, 3, **asked)
        held(net, divpath.max_paths(net, **asked, **how), oracle.most_paths(), False)
        for minimize in ["length", "risks", "shared"][: 1 if formulation == "paths" else 3]:
            right = best_of(oracle.answers(minimize))
            held(net, divpath.k_paths(net, k=3, minimize=minimize, **asked, **how), right, False)
        for minimize in ["length", "shared"] * (formulation in (None, "exhaustive")):
            demands, existing = some_demands(rng), in_service(rng, net)
            result = divpath.disjoint_paths(
                net, demands, minimize=minimize, existing=existing, **asked, **how
            )
            answers = oracle_of(net, demands, existing=existing, **asked).answers(minimize)
            held(net, result, best_of(answers), False)


def test_the_items_without_room_prove_what_two_paths_can_do():
    for seed in seeds(30):
        rng, net, asked = drawn(seed)
        asked["capacities"] = numbers(rng, net, asked["disjoint"], [1, 1, 2, 3])
        asked["limits"] = rng.choice([None, {"hops": 3}])
        oracle = oracle_of(net, 2, **asked)
        for minimize in ("length", "longest"):
            right = best_of(oracle.answers(minimize))
            held(net, divpath.k_paths(net, minimize=minimize, **asked), right, True)
        right = divpath.pair(net, alpha=0.5, method="exhaustive", **asked).value
        held(net, divpath.pair(net, alpha=0.5, **asked), right, True)
        held(net, divpath.max_paths(net, **asked), oracle.most_paths(), False)
        demands, existing = some_demands(rng), in_service(rng, net)
        right = best_of(oracle_of(net, demands, existing=existing, **asked).answers("length"))
        held(net, divpath.disjoint_paths(net, demands, existing=existing, **asked), right, False)


def test_a_tree_may_not_keep_paths_off_an_item_with_room():
    net = network("s-a a-t s-b b-t s-t:9", {"duct": "s-a s-b"}, source="s", target="t")
    forged = divpath.k_paths(net, capacities={"s-t": 2}).to_dict()
    assert (forged["value"], by_divpath(net, forged)) == (11, "proved")
    forged["query"]["capacities"]["risks"] = {"duct": 2}
    assert by_divpath(net, forged) == by_reference(net.to_dict(), forged) == "refused"


def test_prove_says_why_an_answer_has_no_certificate():
    net = network("s-a a-t s-b b-t s-c c-t s-t:9", {"duct": "s-a s-b s-c"}, source="s", target="t")
    result = divpath.k_paths(net, k=3, capacities={"duct": 2}, prove=True)
    assert (result.value, result.proof) == (13, "solver")
    assert "export --prove" in result.notes[-1]
    none = divpath.k_paths(net, minimize="shared", weights={"duct": 2}, limits={"length": 1})
    held(net, none, None, True)


def test_a_cut_bounds_the_count_under_capacities():
    net = network("s-a a-t s-b b-t s-c c-t", {"duct": "s-a s-b s-c"}, source="s", target="t")
    result = divpath.max_paths(net, capacities={"duct": 2})
    held(net, result, 2, True)
    assert result.cut["risks"] == ["duct"]
    forged = result.to_dict()
    forged["query"]["capacities"]["risks"]["duct"] = 3
    assert by_divpath(net, forged) == by_reference(net.to_dict(), forged) == "refused"


@pytest.mark.parametrize("method", [*METHODS, "exhaustive"])
@pytest.mark.parametrize("minimize", ["length", "longest"])
def test_the_n_best(minimize, method):
    for seed in seeds(6):
        rng, net, asked = drawn(seed)
        demands, size = some_demands(rng), rng.choice([1, 3, 6])
        asked["limits"] = rng.choice([None, {"hops": 3}])
        right = [cost for cost, _ in oracle_of(net, demands, **asked).answers(minimize)[:size]]
        result = divpath.disjoint_paths(
            net, demands, minimize=minimize, best=size, method=method, **asked
        )
        weights = [demand.weight for demand in demands for _ in range(demand.count)]
        costs = [
            [w * path.length for w, path in zip(weights, own, strict=True)]
            for own in result.alternatives
        ]
        assert list(map(sum if minimize == "length" else max, costs)) == pytest.approx(right)
        held(net, result, right[0] if right else None, method == "auto")
        if len(right) > 2 and method == "auto":
            for forged in result.alternatives[::2], [*result.alternatives[:2], result.paths]:
                changed = replace(result, alternatives=forged).to_dict()
                assert by_divpath(net, changed) == by_reference(net.to_dict(), changed) == "refused"


def test_the_best_single_paths_and_pairs():
    net = divpath.read("topohub:sndlib/polska")
    graph = nx.Graph(net.to_networkx())
    ranked = nx.shortest_simple_paths(graph, "Gdansk", "Krakow", "length")
    right = [nx.path_weight(graph, path, "length") for path in ranked]
    for size in 5, 25, 1000:
        found = divpath.k_paths(net, "Gdansk", "Krakow", 1, best=size).alternatives
        assert [path.length for (path,) in found] == pytest.approx(right[:size])
    asked = {"alpha": 0.3, "best": 7}
    result, slow = (
        divpath.pair(net, "Gdansk", "Krakow", method=m, **asked) for m in ("auto", "exhaustive")
    )
    assert result.alternatives == slow.alternatives
    held(net, result, slow.value, True)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"minimize": "shared", "weights": {"s-a": -1}}, '"s-a" in weights'),
        ({"minimize": "shared", "weights": {"duct": 2}}, 'names "duct"'),
        ({"minimize": "risks", "weights": "cost"}, 'no numeric attribute "cost"'),
        ({"weights": {"s-a": 2}}, "weights are for min_cut"),
        ({"capacities": {"links": {"s-a": 1.5}}}, 'capacity of link "s-a" is 1.5'),
        ({"best": 0}, "best"),
        ({"best": 2, "minimize": "risks"}, "by their lengths"),
    ],
)
def test_bad_numbers_are_named(keywords, words):
    with pytest.raises(divpath.InputError, match=words):
        divpath.k_paths(network("s-a a-t s-t"), "s", "t", **keywords)


def test_a_plan_says_when_availability_would_choose_better(tmp_path, capsys):
    form = network("s-a a-t s-b b-t s-c:5 c-t", source="s", target="t").to_dict()
    ducts = {"old": ("s-a s-b", 0.9), "new": ("a-t c-t", 0.99999), "far": ("b-t s-c", 0.99)}
    form["risks"] = [
        {"id": n, "links": e.split(), "availability": a} for n, (e, a) in ducts.items()
    ]
    net, demands = divpath.Network.from_dict(form), [Demand("s", "t")]
    (plain,) = divpath.studies.plan(net, demands).rows
    (better,) = divpath.studies.plan(net, demands, weights="availability").rows
    assert (plain["shared"]["risks"], better["shared"]["risks"]) == (["old"], ["new"])
    assert "--weights availability" in plain["why"]
    divpath.write(net, file := tmp_path / "net.json")
    for flags, words in [
        ("k-paths --minimize shared --weights old=3,far=0.5 --weights links=inf", "weight 0.5"),
        ("min-cut --weights risk:old=0.25", "A cut of 1.25"),
        ("max-paths --capacities risks=2", "3 paths"),
        ("k-paths -k 1 --best 9 --limits risks=2", "There are 3 answers in all"),
    ]:
        command, *rest = flags.split()
        assert run([command, str(file), *rest]) == 0
        assert words in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore::divpath.InputWarning")
def test_weighted_risks_in_a_drawing():
    for seed in seeds(20):
        rng = random.Random(seed)
        net = random_plane(rng, rng.randint(4, 7), rng.randint(8, 12), 5)
        weights = numbers(rng, net, "risk", WEIGHTS[seed % 3])
        asked = {"k": rng.choice([1, 2, 2]), "minimize": "risks", "weights": weights}
        right = divpath.k_paths(net, method="exhaustive", **asked).value
        held(net, divpath.k_paths(net, **asked), right, right is not None)


@pytest.mark.parametrize("formulation", ["potentials", "path-cover"])
def test_an_item_that_costs_nothing_is_in_the_cut(formulation):
    net = network("s-a a-t s-t", source="s", target="t")
    keywords = {"weights": {"s-t": 0}, "formulation": formulation}
    assert divpath.min_cut(net, method="ilp", **keywords).value == 1
    assert divpath.formulate("min_cut", net, **keywords).solve(prove=True).objective == 1


def test_weights_are_not_worded_as_counts():
    net = divpath.read("example:luo-wang-2")
    cut = divpath.min_cut(net, weights={"risks": 0.5, "links": 3})
    assert "no cut weighs less than 1" in str(divpath.verify(net, cut))
    none = divpath.k_paths(net, k=3, minimize="shared", weights={"risks": math.inf})
    assert str(none).startswith("No 3 paths from s to t that share a finite weight")
    assert "only a finite weight" in str(divpath.verify(net, none))
