"""Paths that may share a few items, against brute force and both checkers."""

import math
import random

import pytest

from divpath import Demand, InputError, disjoint_paths, formulate, k_paths, pair
from tests.certificates.verdicts import by_both
from tests.oracle import Oracle
from tests.problems import demands as drawn
from tests.support import network, seeds
from tests.tallies import usual

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")  # of parallel links

# Each of the three stages has a short link and a longer one.
STAGES = network("s-a:1 s-a':2 a-b:1 a-b':4 b-t:1 b-t':8")


def draw(seed):
    document, demands, keywords = drawn.draw(seed)
    rng = random.Random(seed)
    keywords["minimize"] = rng.choice(["length", "length", "longest", None])
    keywords["overlap"] = rng.randint(0, 3)
    if rng.random() < 0.4:
        links = {link["id"]: rng.choice([0, 0.5, 1, 2, math.inf]) for link in document["links"]}
        keywords["weights"] = {"links": links}
    if rng.random() < 0.1:
        keywords["capacities"] = {"links": {"e0": 2, "e1": 0, "e2": 3}}
    return document, demands, keywords


def check(seed, **how):
    document, demands, keywords = draw(seed)
    result = disjoint_paths(drawn.network(document), demands, **keywords, **how)
    answers = Oracle(document, demands, **keywords).answers(keywords["minimize"])
    assert (result.status == "infeasible") == (not answers)
    if answers and keywords["minimize"]:
        assert (result.status, result.value) == ("optimal", pytest.approx(answers[0][0]))
    verdict = by_both(document, result)
    assert verdict == "proved" or result.proof != "certificate"
    return result


def test_auto_proves_the_optimum():
    results = [check(seed, prove=True) for seed in seeds(120)]
    plain = [result for result in results if "capacities" not in result.query]
    assert {result.proof for result in plain} == {"certificate"}
    assert sum(bool(result.shared and any(result.shared.values())) for result in results) > usual(
        15
    )


@pytest.mark.parametrize("method", ["ilp", "exhaustive"])
def test_the_other_exact_methods(method):
    for seed in seeds(25):
        check(seed, method=method)


@pytest.mark.parametrize(("method", "count"), [("auto", 50), ("ilp", 10)])
def test_pairs(method, count):
    for seed in seeds(count):
        document, (demand, *_), keywords = draw(seed)
        asked = {key: keywords.get(key) for key in ("disjoint", "overlap", "weights")}
        oracle, ends = Oracle(document, **asked), (demand.source, demand.target)
        lengths = (
            sorted(oracle.total(path, "length") for path in paths)
            for paths in oracle.solutions([Demand(*ends)] * 2)
        )
        least = min((longer + shorter / 4 for shorter, longer in lengths), default=None)
        result = pair(drawn.network(document), *ends, 0.25, **asked, method=method)
        assert result.value == least
        assert by_both(document, result) == "proved" or method == "ilp"


def test_the_length_falls_as_more_may_be_shared():
    results = [k_paths(STAGES, "s", "t", overlap=most) for most in range(4)]
    assert [result.value for result in results] == [17, 10, 7, 6]
    assert [result.shared["links"] for result in results[:2]] == [[], ["b-t"]]
    assert "Paths may share at most 2 items." in str(results[2])
    assert formulate("k_paths", STAGES, "s", "t", overlap=1).solve().objective == 10


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"overlap": -1}, "overlap must be a finite number, 0 or more, not -1"),
        ({"overlap": 10**400}, "overlap must be a finite number"),
        ({"limits": {"length": 10**400}}, "is too large: the limit"),
        ({"overlap": "2"}, "overlap must be"),
        ({"overlap": math.nan}, "overlap must be"),
        ({"overlap": 1, "minimize": "shared"}, 'together with minimize="shared"'),
        ({"overlap": 1, "best": 2}, "together with best"),
    ],
)
def test_a_wrong_overlap_is_named(keywords, message):
    with pytest.raises(InputError, match=message):
        k_paths(STAGES, "s", "t", **keywords)


def _asking(overlap):
    return lambda result: result["query"].update(overlap=overlap)


def _with_the_proof_for_disjoint_paths(result):
    result.update(k_paths(STAGES, "s", "t", overlap=0).to_dict())
    result["query"]["overlap"] = 1


def _with_an_empty_core(result):
    cores = [{"items": [], "tree": [["bound"]]}]
    result["certificate"] = {"tree": [["pack", [0, 2]]], "cores": cores}


FORGERIES = {
    "more is shared than allowed": _asking(0),
    "the tree leaves room under a larger overlap": _asking(2),
    "potentials of disjoint paths": _with_the_proof_for_disjoint_paths,
    "a core that is too small": _with_an_empty_core,
    "the shared items are misstated": lambda result: result["shared"].update(links=[]),
    "a negative overlap": _asking(-1),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused(name):
    result = k_paths(STAGES, "s", "t", overlap=1).to_dict()
    assert by_both(STAGES, result) == "proved"
    FORGERIES[name](result)
    assert by_both(STAGES, result) == "refused"
