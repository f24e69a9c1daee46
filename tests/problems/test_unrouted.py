"""The maximum disjoint paths problem, against brute force and both checkers."""

import random
from collections import Counter
from copy import deepcopy

import pytest

from divpath import Demand, InputError, disjoint_paths, formulate, k_paths
from divpath.problems.valuation import checked_value, posed
from tests.certificates.verdicts import by_both
from tests.oracle import Oracle
from tests.problems import demands as drawn
from tests.support import network, seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")  # of parallel links

LINE = network("a-b b-c c-d")
CROWD = [Demand("a", "d"), Demand("a", "b"), Demand("b", "c"), Demand("c", "d", 2)]


def draw(seed):
    document, demands, keywords = drawn.draw(seed)
    rng, nodes = random.Random(seed), [node["id"] for node in document["nodes"]]
    demands += [Demand(*rng.sample(nodes, 2)) for _ in range(rng.randint(0, 2))]
    ends = {node for demand in demands for node in (demand.source, demand.target)}
    keywords |= {"minimize": "unrouted", "spread": None, "ignore_unavoidable": False}
    keywords["avoid"] = [name for name in keywords["avoid"] if name not in ends]
    if keywords["disjoint"] == "link" and rng.random() < 0.2:
        keywords["capacities"] = {"links": {"e0": 2, "e1": 0, "e2": 3}}
    return document, demands, keywords


def check(seed, **how):
    document, demands, keywords = draw(seed)
    result = disjoint_paths(drawn.network(document), demands, **keywords, **how)
    fewest = Oracle(document, demands, **keywords).fewest_unrouted()
    assert (result.status, result.value) == ("optimal", fewest)
    assert sum(entry["count"] for entry in result.unrouted) == fewest
    verdict = by_both(document, result)
    assert verdict == ("proved" if result.proof == "certificate" else "not proved")
    return result


def test_auto_proves_the_optimum():
    results = [check(seed, prove=True) for seed in seeds(60)]
    plain = [result for result in results if "capacities" not in result.query]
    assert {result.proof for result in plain} == {"certificate"}
    assert len(Counter(result.value for result in results)) > 3


@pytest.mark.parametrize("method", ["ilp", "exhaustive"])
@pytest.mark.slow
def test_the_other_exact_methods(method):
    for seed in seeds(25):
        check(seed, method=method)


def test_the_model_alone_is_exact():
    for seed in seeds(25):
        document, demands, keywords = draw(seed)
        solution = formulate("disjoint_paths", drawn.network(document), demands, **keywords).solve()
        assert solution.objective == Oracle(document, demands, **keywords).fewest_unrouted()


def test_the_answer_names_those_left_out():
    result = disjoint_paths(LINE, CROWD, minimize="unrouted")
    assert [(own["demand"], own["count"]) for own in result.unrouted] == [(0, 1), (3, 1)]
    assert "3 of 5 disjoint paths for 4 demands routed: optimal" in str(result)
    assert "Left out: demand 1 (a to d); 1 path of demand 4 (c to d)." in str(result)


@pytest.mark.parametrize("method", ["auto", "ilp"])
def test_a_path_may_pass_the_end_of_a_demand_that_is_left_out(method):
    net, demands = network("a-b b-c x-y"), [Demand("a", "c"), Demand("b", "x")]
    result = disjoint_paths(net, demands, minimize="unrouted", disjoint="node", method=method)
    assert [path.nodes for path in result.paths] == [["a", "b", "c"]]


def test_an_outside_answer_is_valued_however_it_marks_the_gaps():
    instance = posed(LINE, "disjoint_paths", {"demands": CROWD, "minimize": "unrouted"})
    assert checked_value(instance, [None, ["a", "b"], [], ["c", "d"], None]) == 3
    assert checked_value(instance, [["a", "b", "c", "d"]]) == 4
    assert checked_value(instance, []) == 5
    assert checked_value(instance, disjoint_paths(LINE, CROWD, minimize="unrouted")) == 2


@pytest.mark.parametrize("other", [{"spread": {"hops": 1}}, {"ignore_unavoidable": True}])
def test_what_it_does_not_take_is_named(other):
    with pytest.raises(InputError, match=f"does not work together with {next(iter(other))}"):
        disjoint_paths(LINE, CROWD, minimize="unrouted", **other)


def _one_more_left_out(result):
    del result["paths"][0]
    result["unrouted"].append({"demand": 1, "source": "a", "target": "b", "count": 1})
    result.update(value=3, lower_bound=3, upper_bound=3)


def _first(result, key):
    return result["certificate"][key][0]


# The relaxation routes half a unit of each demand both ways round, so this needs a conflict.
RING, ACROSS = network("a-b b-c c-d d-a"), [Demand("a", "c"), Demand("b", "d")]

FORGERIES = {
    "a worse answer": _one_more_left_out,
    "no certificate": lambda result: result.update(certificate=None),
    "too few multipliers": lambda result: result.update(
        certificate={"multipliers": [{"links": {"a-b": 1}}]}
    ),
    "a negative multiplier": lambda result: _first(result, "multipliers").update(nodes={"a": -1}),
    "a fractional multiplier": lambda result: _first(result, "multipliers").update(
        links=dict.fromkeys(LINE.links, 0.5)
    ),
    "a node that may be shared": lambda result: _first(result, "multipliers").update(
        nodes={"b": 1}
    ),
    "links that may be shared": lambda result: result["query"].update(disjoint="risk"),
    "a link with room for more": lambda result: result["query"].update(
        capacities={"links": {"c-d": 3}}
    ),
    "a path that is not shown": lambda result: result["paths"].pop(),
    "a wrong value": lambda result: result.update(value=1),
    "other ends": lambda result: result["unrouted"][0].update(target="b"),
    "a demand that is not named": lambda result: result["unrouted"].pop(),
}
FORGED_CONFLICTS = {
    "no conflict": lambda result: result["certificate"].update(conflicts=[]),
    "it can be routed": lambda result: _first(result, "conflicts").update(counts=[0, 1]),
    "a negative count": lambda result: _first(result, "conflicts").update(counts=[1, -1]),
    "multipliers that the paths can just pay": lambda result: result.update(
        certificate={"multipliers": [{"links": dict.fromkeys(RING.links, 1)}]}
    ),
}


@pytest.mark.parametrize("name", FORGERIES | FORGED_CONFLICTS)
def test_a_forgery_is_refused(name):
    net, demands = (LINE, CROWD) if name in FORGERIES else (RING, ACROSS)
    result = deepcopy(disjoint_paths(net, demands, minimize="unrouted").to_dict())
    assert by_both(net, result) == "proved"
    (FORGERIES | FORGED_CONFLICTS)[name](result)
    assert by_both(net, result) == "refused"


def test_k_paths_points_to_the_right_question():
    with pytest.raises(InputError, match="is for disjoint_paths"):
        k_paths(LINE, *LINE.nodes.take([0, 1]), minimize="unrouted")
