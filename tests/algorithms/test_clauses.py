"""Clause learning against brute force, with both checkers on every refutation."""

import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from pysat.solvers import Glucose4

from divpath import Demand, Network, NotApplicableError, disjoint_paths, k_paths, max_paths
from divpath.algorithms.clauses import learning
from divpath.gadgets import Transitions
from divpath.methods import clauses
from tests.algorithms.refuting import checked, rules
from tests.oracle import Oracle
from tests.problems import demands, test_any_network
from tests.support import ROOT, network, seeds
from tests.test_docs import blocks

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")


def pigeonhole(holes):
    """One more demand than there are nodes in the middle, each of which lets one path pass."""
    links = [f"s{p}-h{h} h{h}-t{p}" for p in range(holes + 1) for h in range(holes)]
    return network(" ".join(links), directed=True), [
        Demand(f"s{p}", f"t{p}") for p in range(holes + 1)
    ]


@pytest.mark.slow
def test_several_demands_against_brute_force():
    seen = Counter()
    for seed in seeds(120):
        document, asked, keywords = demands.draw(seed)
        asked = [replace(demand, via=(), limits=None) for demand in asked]
        keywords |= {"minimize": None, "limits": None, "spread": None}
        net = Network.from_dict(document)
        result = checked(disjoint_paths, net, asked, **keywords, method="clauses")
        exists = Oracle(document, asked, **keywords).optimum() is not None
        assert (result.status, result.proof) == (
            "feasible" if exists else "infeasible",
            "certificate",
        )
        seen[net.directed, keywords["disjoint"], *rules(result)] += 1
    for kind in product((False, True), ("link", "node", "risk")):
        assert seen[kind]
        assert seen[*kind, "clauses"]


def test_the_most_paths_against_brute_force():
    refuted = 0
    for seed in seeds(60):
        question, common, _ = test_any_network.draw(seed)
        result = checked(max_paths, *question, **common, method="clauses")
        exact = max_paths(*question, **common, method="exhaustive")
        assert (result.status, result.value) == (exact.status, exact.value)
        assert result.proof == "certificate"
        refuted += "clauses" in rules(result)
    assert refuted > len(seeds(60)) / 3


@pytest.mark.slow
def test_nodes_and_risks_with_many_links_and_many_paths():
    """Over six variables, a cardinality constraint has a counter."""
    for seed in seeds(2):
        rng = random.Random(seed)
        links = [f"{u}-{v}" for u, v in product("abcdefgh", "mn")] + [f"s-{u}" for u in "abcdefgh"]
        links += [f"{v}-t" + "'" * copy for v in "mn" for copy in range(rng.randint(3, 4))]
        net = network(" ".join(links), {"r": " ".join(rng.sample(links, 3))}, directed=seed % 2 > 0)
        result = checked(max_paths, net, "s", "t", method="clauses")
        assert result.value == max_paths(net, "s", "t").value
        assert rules(result) == ["clauses"]


@pytest.mark.slow
def test_grids_with_node_disjoint_demands():
    """These have chords and chains, and their refutations need lemmas."""
    seen = Counter()
    cells = [f"{row}{column}" for row, column in product("abcd", range(4))]
    links = [f"{u}-{v}" for at, u in enumerate(cells) for v in cells[at + 4 : at + 5]]
    links += [
        f"{u}-{v}" for at, u in enumerate(cells) for v in cells[at + 1 : at + 2] if at % 4 < 3
    ]
    for seed in seeds(14):
        rng = random.Random(seed)
        net = network(" ".join(links), {"r": " ".join(rng.sample(links, 3))})
        ends = rng.sample(cells, 4)
        asked, keywords = [Demand(*ends[:2]), Demand(*ends[2:])], {"disjoint": "node"}
        result = checked(disjoint_paths, net, asked, **keywords, minimize=None, method="clauses")
        exists = next(Oracle(net.to_dict(), asked, **keywords).solutions(), None) is not None
        assert result.status == ("feasible" if exists else "infeasible")
        seen[result.status] += 1
    assert min(seen["feasible"], seen["infeasible"]) > 1


def test_lists_of_ends():
    net = network("a-m b-m a-n b-n m-c m-d n-c n-d a-d", {"x": "a-d b-n"})
    for disjoint, most in ("link", 4), ("node", 2):
        result = checked(
            max_paths, net, ["a", "b"], ["c", "d"], disjoint=disjoint, method="clauses"
        )
        assert (result.value, rules(result)) == (most, ["clauses"])


@pytest.mark.slow
def test_the_reduction_from_forbidden_transitions():
    for seed in seeds(6):
        gadget = Transitions.random(random.Random(seed), 6)
        result = checked(k_paths, gadget.network(), "s", "t", 2, minimize=None, method="clauses")
        exact = k_paths(gadget.network(), "s", "t", 2, minimize=None, method="ilp")
        assert result.status == exact.status


@pytest.mark.parametrize(
    "keywords",
    [
        {"capacities": {"links": 2}},
        {"overlap": 1},
        {"limits": {"hops": 1}},
        {"minimize": "shared"},
    ],
    ids=str,
)
def test_what_the_clauses_do_not_say_is_refused(keywords):
    with pytest.raises(NotApplicableError, match='"clauses" does not apply'):
        k_paths(network("s-a a-t"), "s", "t", 2, method="clauses", **keywords)


def test_a_model_that_is_too_large_is_refused(monkeypatch):
    net = network("s-a a-t s-b b-t s-t")
    monkeypatch.setattr(clauses, "MOST_LITERALS", 100)
    with pytest.raises(NotApplicableError, match="literals, and the limit is 100"):
        k_paths(net, "s", "t", 2, method="clauses")
    monkeypatch.setattr(clauses, "MOST_LITERALS", 400)  # enough for two paths, but not for four
    with pytest.raises(NotApplicableError, match="literals, and the limit is 400"):
        max_paths(net, "s", "t", method="clauses")


def test_a_time_limit_leaves_the_question_open():
    net, asked = pigeonhole(13)
    keywords = {"disjoint": "node", "minimize": None, "method": "clauses"}
    result = checked(disjoint_paths, net, asked, **keywords, time_limit=0.2)
    assert (result.status, result.stopped) == ("unknown", "time_limit")


@pytest.mark.parametrize("limit", ["MOST_PROVED_CONFLICTS", "MOST_PROOF_LITERALS"])
def test_a_proof_that_is_too_long_is_dropped(monkeypatch, limit):
    monkeypatch.setattr(learning, limit, 1)
    monkeypatch.setattr(learning, "PROPAGATIONS_IN_A_SLICE", 100)
    net, asked = pigeonhole(6)
    result = disjoint_paths(net, asked, disjoint="node", minimize=None, method="clauses")
    assert (result.status, result.proof, result.certificate) == ("infeasible", "algorithm", None)


def test_the_function_on_the_page_of_the_model():
    (source,) = [b for b in blocks(ROOT / "models" / "clauses.md", "python") if "def build" in b]
    names, seen = {}, set()
    exec(source, names)
    for seed in seeds(20):
        document, asked, _ = demands.draw(seed)
        document["directed"] = False
        ends = [(demand.source, demand.target) for demand in asked * 2]
        exists = next(Oracle(document, [Demand(*pair) for pair in ends]).solutions(), None)
        with Glucose4(bootstrap_with=names["build"](Network.from_dict(document), ends)) as solver:
            assert solver.solve() == (exists is not None)
        seen.add(exists is None)
    assert len(seen) == 2
