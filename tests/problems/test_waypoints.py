"""Waypoints in any order, and links as waypoints, against brute force and both checkers."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from divpath import Demand, InputError, disjoint_paths, formulate, with_node_failures
from tests.certificates.verdicts import by_both
from tests.oracle import Oracle, simple_paths
from tests.problems import demands as drawn
from tests.support import network, seeds
from tests.tallies import usual

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")  # of parallel links

# The shortest walk through a and b goes back and forth over x; a path has to go round.
SPIDER = network("s-x x-t x-a x-b a-b:5 s-b:9 a-t:8")


def draw(seed):
    """The waypoints are mostly taken from some path, so that many questions have an answer."""
    document, demands, keywords = drawn.draw(seed)
    rng, demands = random.Random(seed), demands[:2]
    for at, demand in enumerate(demands[: rng.randint(1, 2)]):
        paths = simple_paths(document, demand.source, demand.target) or [{"nodes": [], "links": []}]
        names = [
            name for path in rng.choices(paths, k=rng.choice([1, 1, 2])) for name in _inner(path)
        ]
        names = sorted(set(names) - {*demand.avoid, *keywords["avoid"]})
        via = rng.sample(names, min(len(names), rng.randint(1, 3)))
        demands[at] = replace(demand, via=via, ordered=rng.random() < 0.3)
    if rng.random() < 0.15 and keywords["minimize"] != "shared":
        keywords["overlap"] = 2
    return document, demands, keywords


def _inner(path):
    return [*path["nodes"][1:-1], *path["links"]]


def check(seed, **how):
    document, demands, keywords = draw(seed)
    result = disjoint_paths(drawn.network(document), demands, **keywords, **how)
    answers = Oracle(document, demands, **keywords).answers(keywords["minimize"])
    assert (result.status == "infeasible") == (not answers)
    if answers and keywords["minimize"]:
        assert (result.status, result.value) == ("optimal", pytest.approx(answers[0][0]))
    assert by_both(document, result) == "proved" or result.proof != "certificate"
    return result


def test_auto_proves_the_optimum():
    results = [check(seed, prove=True) for seed in seeds(150)]
    assert {(result.proof, result.solver) for result in results} == {("certificate", None)}
    assert Counter(result.status for result in results)["optimal"] > usual(30)


@pytest.mark.parametrize("method", ["ilp", "exhaustive"])
def test_the_other_exact_methods(method):
    for seed in seeds(25):
        check(seed, method=method)


def test_the_model_alone_is_exact():
    for seed in seeds(40):
        document, (demand, *_), _ = draw(seed)
        demand = replace(demand, count=1, weight=1)
        answers = Oracle(document, [demand]).answers("length")
        solution = formulate("disjoint_paths", drawn.network(document), [demand]).solve()
        assert solution.objective == (pytest.approx(answers[0][0]) if answers else None)


def test_the_order_is_free_and_the_path_stays_simple():
    free = disjoint_paths(SPIDER, [Demand("s", "t", via=["a", "b"], ordered=False)])
    assert (free.value, free.paths[0].nodes) == (15, ["s", "x", "b", "a", "t"])
    assert disjoint_paths(SPIDER, [Demand("s", "t", via=["a", "b"])]).status == "infeasible"


@pytest.mark.parametrize("name", ["s-b", "link:s-b", {"link": "s-b"}])
def test_a_waypoint_may_be_a_link(name):
    result = disjoint_paths(SPIDER, [Demand("s", "t", via=[name])])
    assert result.paths[0].links == ["s-b", "x-b", "x-t"]
    assert result.query["demands"][0]["via"] == [{"link": "s-b"}]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"via": ["s-b", "s-b"]}, '"s-b" twice'),
        ({"via": ["t"], "ordered": False}, '"t", which is an end'),
        ({"via": ["s-b"], "avoid": ["s-b"]}, '"s-b" is in via, and is also to be avoided'),
        ({"via": ["link:s-c"]}, 'there is no link "s-c"'),
        ({"via": [{"risk": "duct"}]}, "a waypoint is a name"),
        ({"ordered": "no"}, "ordered must be True or False"),
    ],
)
def test_a_wrong_waypoint_is_named(keywords, message):
    with pytest.raises(InputError, match=message):
        disjoint_paths(SPIDER, [Demand("s", "t", **keywords)])


@pytest.mark.parametrize(
    ("asked", "claimed"),
    [
        ({"via": ["a", "b"]}, {"ordered": False}),  # "no path", though one exists in another order
        ({"via": ["a", "b"], "ordered": False}, {"ordered": True}),  # a path out of order
        ({"via": ["a"], "ordered": False}, {"via": ["a", {"link": "s-b"}]}),  # a link is missed
        ({"via": ["s-b", "a"], "ordered": False}, {"via": ["a"]}),  # there is a shorter path
        ({"via": ["s-b"]}, {"via": [{"link": "s-b"}, {"link": "s-b"}]}),
    ],
)
def test_an_answer_to_another_question_is_refused(asked, claimed):
    result = disjoint_paths(SPIDER, [Demand("s", "t", **asked)]).to_dict()
    assert by_both(SPIDER, result) == "proved"
    result["query"]["demands"][0].update(claimed)
    assert by_both(SPIDER, result) == "refused"


def test_a_risk_is_no_waypoint():
    net = with_node_failures(SPIDER)
    with pytest.raises(InputError, match="A waypoint is a node or a link"):
        disjoint_paths(net, [Demand("s", "t", via=[net.risks[0]])])
