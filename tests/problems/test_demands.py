"""Demands, limits and exclusions: every method against an independent oracle, and the reasons."""

import json
from collections import Counter

import pytest

import divpath
from divpath import Demand, InputError, NotApplicableError, disjoint_paths
from tests.oracle import Oracle
from tests.problems.demands import draw, network
from tests.support import network as written
from tests.support import seeds
from tests.tallies import usual

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")  # of parallel links


def check(seed, **how):
    document, demands, keywords = draw(seed)
    net, oracle = network(document), Oracle(document, demands, **keywords)
    optimum, result = oracle.optimum(), disjoint_paths(net, demands, **keywords, **how)
    assert set(result.ignored_risks) == oracle.ignored
    assert (result.status == "infeasible") == (optimum is None)
    if optimum and keywords["minimize"]:
        slots = [demand for demand in demands for _ in range(demand.count)]
        length = sum(d.weight * path.length for d, path in zip(slots, result.paths, strict=True))
        shared = result.value if keywords["minimize"] == "shared" else 0
        assert (result.status, shared, length) == ("optimal", *optimum)
    divpath.verify(net, json.loads(json.dumps(result.to_dict(), allow_nan=False)))
    return result


def test_auto_needs_no_solver_and_proves_its_answers():
    results = [check(seed, prove=True) for seed in seeds(200)]
    assert {(result.proof, result.solver) for result in results} == {("certificate", None)}
    assert min(Counter(result.status for result in results).values()) > usual(20)


def test_enumeration():
    for seed in seeds(50):
        check(seed, method="exhaustive")


def test_the_program(solver):
    for seed in seeds(20):
        check(seed, method="ilp", solver=solver)


@pytest.mark.parametrize("method", ["auto", "exhaustive", "ilp"])
def test_the_other_questions_take_avoid_and_limits(method):
    for seed in seeds(5 if method == "ilp" else 30):
        document, demands, keywords = draw(seed)
        s, t = demands[0].source, demands[0].target
        asked = {key: keywords[key] for key in ("disjoint", "avoid")}
        asked["limits"] = keywords["limits"] or demands[0].limits
        net = network(document)
        best = [Oracle(document, [Demand(s, t, k)], **asked).optimum() for k in (1, 2, 3)]
        most = divpath.max_paths(net, s, t, **asked, method=method)
        assert most.status in ("optimal", "unbounded")
        assert (3 if most.value is None else min(3, most.value)) == sum(map(bool, best))
        two = divpath.k_paths(net, s, t, **asked, method=method)
        assert two.value == (best[1] and best[1][1])
        assert divpath.pair(net, s, t, 1, **asked, method=method).value == two.value
        sweep = divpath.pair_sweep(net, s, t, **asked, method=method).frontier or []
        assert min((e["shorter"] + e["longer"] for e in sweep), default=None) == two.value


def test_the_nearest_limit_is_the_nearest():
    told = 0
    for seed in seeds(150):
        document, demands, keywords = draw(seed)
        keywords |= {"limits": {"delay": 2}}
        result = disjoint_paths(network(document), demands, **keywords)
        nearest = (result.obstacle or {"nearest": {}})["nearest"].get("the delay limit of 2")
        if nearest is not None:
            told += 1
            for most, holds in ((nearest, True), (nearest - 1, False)):
                oracle = Oracle(document, demands, **keywords | {"limits": {"delay": most}})
                assert bool(oracle.optimum()) == holds
    assert told > usual(20)


MESH = written("s-a:1 a-t:1 s-b:2 b-t:2 s-c:5 c-d:4 d-t:4.4 a-b:1", {"duct": "s-a a-b"})


@pytest.mark.parametrize(
    ("demands", "keywords", "sentence"),
    [
        (
            [Demand("s", "t", 3)],
            {"limits": {"length": 12}},
            "The length limit of 12 is the obstacle; 13.4 is the least possible.",
        ),
        (
            [Demand("s", "t", 2)],
            {"limits": {"hops": 2}, "avoid": ["duct", "s-c"]},
            "These cannot hold together: avoiding risk duct and avoiding link s-c.",
        ),
        (
            [Demand("s", "t", limits={"hops": (4, 9)})],
            {},
            "The lower hops limit of 4 is the obstacle; 3 is the most possible.",
        ),
        (
            [Demand("s", "t", via=["c"])],
            {"existing": [["c", "d"]]},
            "These cannot hold together: existing path 1 and passing c.",
        ),
        (
            [Demand("s", "t", 2)],
            {"spread": {"length": 1}},
            "The length spread of 1 is the obstacle; 2 is the least possible.",
        ),
        (
            [Demand("c", "t"), Demand("a", "b"), Demand("c", "s", 2)],
            {},
            "These cannot hold together: demand 1 (c to t) and demand 3 (c to s).",
        ),
        (
            [Demand("s", "t"), Demand("s", "d", limits={"length": 3})],
            {},
            "The length limit of 3 (s to d) is the obstacle; 6.4 is the least possible.",
        ),
        ([Demand("s", "t", 4)], {"limits": {"hops": 2}}, "There are none without the constraints"),
    ],
)
def test_a_no_says_why(demands, keywords, sentence):
    result = disjoint_paths(MESH, demands, **keywords)
    assert result.status == "infeasible"
    assert sentence in str(result)
    assert result.obstacle or result.cut


@pytest.mark.parametrize(
    ("demand", "keywords", "message"),
    [
        (Demand("s", "t"), {"avoid": ["dukt"]}, 'no node, link or risk. Did you mean "duct"'),
        (Demand("s", "t"), {"avoid": {"risk": ["duct"]}}, 'Did you mean "risks"'),
        (Demand("s", "t"), {"avoid": "t"}, '"t" is the target, and is also to be avoided'),
        (Demand("s", "t", via=["a"]), {"avoid": ["a"]}, '"a" is in via, and is also to be avoided'),
        (Demand("s", "t", via=["a", "a"]), {}, '"a" twice'),
        (Demand("s", "t"), {"limits": {"hop": 3}}, 'Did you mean "hops"'),
        (Demand("s", "t"), {"limits": {"hops": (3, 2)}}, "the least, 3, is above the most, 2"),
        (Demand("s", "t"), {"limits": {"hops": "3"}}, "must be a number"),
        (Demand("s", "t"), {"spread": {"hops": (1, 2)}}, "must be a number"),
        (Demand("s", "t"), {"existing": [["s", "t"]]}, 'no link leads from "s" to "t"'),
        (Demand("s", "t"), {"existing": [["s-a", "b-t"]]}, '"b-t" does not lead on from'),
        (Demand("s", "t"), {"existing": ["s", "a"]}, "a list of paths"),
        (Demand("s", "t"), {"minimize": "risks"}, "minimize must be one of"),
        ("s", {}, "a list of divpath.Demand"),
    ],
)
def test_bad_constraints_are_named(demand, keywords, message):
    with pytest.raises(InputError, match=message):
        disjoint_paths(MESH, [demand], **keywords)


@pytest.mark.parametrize(
    ("ends", "keywords", "reason"),
    [
        (["sa", "sb"], {}, "Every path from s to a, and from s to b, passes link s-m."),
        (["sa", "ax"], {}, "No path leads from a to x."),
        (["ma", "sb"], {"disjoint": "node"}, "passes node m, which ends another path."),
        (["sa"], {"existing": [["s", "m"]]}, "passes link s-m, which a path in service uses."),
    ],
)
def test_what_demands_compete_for_is_named(ends, keywords, reason):
    net = written("s-m m-a m-b a-b x-y")
    result = disjoint_paths(net, [Demand(*pair) for pair in ends], **keywords)
    assert result.obstacle["reason"].endswith(reason)


def test_no_path_at_all_is_explained():
    result = divpath.max_paths(MESH, "s", "t", limits={"length": 1})
    assert (result.value, result.obstacle["nearest"]) == (0, {"the length limit of 1": 2})


def test_a_name_of_two_kinds_is_refused():
    net = written("s-a a-t s-t", {"a": "s-t"})
    with pytest.raises(InputError, match="a node and a risk"):
        divpath.max_paths(net, "s", "t", avoid=["a"])
    assert divpath.max_paths(net, "s", "t", avoid={"risks": ["a"]}).paths[0].nodes == list("sat")


def test_a_method_is_not_run_on_what_it_has_not_declared():
    with pytest.raises(NotApplicableError, match="it takes no limits"):
        divpath.k_paths(MESH, "s", "t", limits={"hops": 2}, method="flow")


def test_a_sum_that_rounds_up_is_within_its_limit():
    net = written("s-a:0.1 a-t:0.2")
    assert disjoint_paths(net, [Demand("s", "t")], limits={"length": 0.3}).status == "optimal"


def test_paths_that_meet_say_so():
    net = written("s-a s-b a-v b-v v-c v-d c-t d-t")
    assert "Paths meet at v. --disjoint node" in str(divpath.k_paths(net, "s", "t"))
    assert divpath.k_paths(MESH, "s", "t").notes == []
