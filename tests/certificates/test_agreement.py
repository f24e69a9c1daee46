"""The two checkers agree, and neither accepts a proof that has been spoilt."""

import random
from collections import Counter
from functools import cache

import pytest

import divpath
from divpath import Demand
from tests.certificates import test_trees
from tests.certificates.agreement import FAMILIES, improved, results, tampered
from tests.certificates.edges import edges
from tests.certificates.enumeration import KINDS
from tests.certificates.forgeries.zones import BOUNDS
from tests.certificates.parts import PARTS
from tests.certificates.tight import at_the_edge, random_duals, random_tree
from tests.certificates.verdicts import borderline, by_divpath, by_reference, loaded
from tests.support import seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")
each_family = pytest.mark.parametrize("family", FAMILIES)


@cache
def answers(family):
    quick = {"demands": 30, "drawn": 6}.get(family, 4)
    start = 20 if family == "drawn" else 0  # few drawings are cut at their crossings; these are
    return [found for seed in seeds(quick) for found in results(family, start + seed)]


def certified(family):
    """The results with a certificate, and those whose trees were grown from random steps."""
    found = list(answers(family))
    if family == "limited":
        found += [(drawn.net, own) for kind in KINDS for drawn, own in test_trees.proofs(kind)]
    return [(n, r) for n, r in found if r["proof"] == "certificate" and r["certificate"]]


@pytest.mark.slow
@each_family
def test_they_agree_on_every_result(family):
    verdicts = Counter()
    for network, result in answers(family) + certified(family):
        verdict = by_reference(network, result)
        assert verdict == by_divpath(network, result) != "refused", (network, result)
        assert verdict == "proved" or result["proof"] != "certificate"
        verdicts[verdict] += 1
    assert verdicts["proved"] > verdicts["not proved"] > 0


@pytest.mark.slow
def test_the_results_hold_every_kind_of_certificate():
    kinds = {key for family in FAMILIES for _, r in certified(family) for key in r["certificate"]}
    assert kinds == {
        *("potentials", "walk", "rotation", "circulation", "planarisation"),
        *("tree", "length_tree", "cores"),
    }


@pytest.mark.parametrize("agrees", PARTS)
def test_their_parts_agree(agrees):
    for seed in seeds(PARTS[agrees]):
        assert agrees(seed), seed


@pytest.mark.parametrize("draw", [random_duals, random_tree])
def test_a_random_certificate_proves_the_same_bound_to_both(draw):
    verdicts = Counter()
    for seed in seeds(40):
        for verdict, network, result in at_the_edge(*draw(seed)):
            assert by_divpath(network, result) == verdict, (network, result)
            verdicts[verdict] += 1
    assert min(verdicts["unknown"], verdicts.total() - verdicts["unknown"]) > len(seeds(40)) / 4


@pytest.mark.parametrize("name", BOUNDS)
def test_room_in_a_zone_does_not_count(name):
    network, result, _ = BOUNDS[name]
    assert by_divpath(network, result) == by_reference(network, result) == "unknown"


def test_stored_borderline_results_keep_their_verdicts():
    for verdict, network, result in borderline():
        assert by_divpath(network, result) == by_reference(network, result) == verdict


def test_weights_capacities_and_rankings_at_their_edges():
    for verdict, network, result in edges():
        assert by_divpath(network, result) == by_reference(network, result) == verdict, result


@pytest.mark.slow
@each_family
def test_they_prove_the_same_tampered_results(family):
    rng, proved = random.Random(0), Counter()
    for network, honest in certified(family):
        result = tampered(network, honest, rng)
        verdicts = [check(network, result) == "proved" for check in (by_divpath, by_reference)]
        assert verdicts[0] == verdicts[1], (network, result)
        # A refutation by clauses has much that it can do without, so many changes leave it valid.
        if not any(step[0] == "clauses" for step in honest["certificate"].get("tree", ())):
            proved[verdicts[0]] += 1
    assert proved[False] > proved[True]


@pytest.mark.slow
def test_a_tree_with_a_subtree_cut_off_is_refused():
    rng, tried = random.Random(0), 0
    for network, result in (found for family in FAMILIES for found in certified(family)):
        for key in {"tree", "length_tree"} & result["certificate"].keys():
            steps = result["certificate"][key]
            if steps:  # the steps from any one to the end are some whole subtrees
                certificate = result["certificate"] | {key: steps[: rng.randrange(len(steps))]}
                forged = result | {"certificate": certificate}
                assert by_divpath(network, forged) == by_reference(network, forged) == "refused"
                tried += 1
    assert tried > 100


@pytest.mark.slow
@each_family
def test_a_proof_fails_once_there_is_a_better_answer(family):
    rng, better = random.Random(0), 0
    for network, result in certified(family)[:: 5 if family == "limited" else 1]:
        for _ in range(3):
            changed = improved(network, result, rng)
            verdict = by_reference(changed, result)
            assert verdict == by_divpath(changed, result), (changed, result)
            if is_beaten(changed, result):
                assert verdict == "refused", (changed, result)
                better += 1
    assert better


def is_beaten(network, result):
    """Whether the query, asked again of this network by enumeration, has another answer."""
    query = {key: value for key, value in result["query"].items() if value is not None}
    for key in "network", "attributes", "prove", "subroutine":
        query.pop(key, None)
    if "demands" in query:
        query["demands"] = [Demand(**demand) for demand in query["demands"]]
    else:
        query["s"], query["t"] = query.pop("source"), query.pop("target")
    solve = getattr(divpath, result["problem"])
    again = solve(loaded(network), **query | {"method": "exhaustive"}).to_dict()
    return outcome(again) != pytest.approx(outcome(result), rel=1e-6)


def outcome(result):
    pairs = [entry[key] for entry in result.get("frontier") or () for key in ("shorter", "longer")]
    return [result["status"] == "infeasible", result["value"] or 0, *pairs]
