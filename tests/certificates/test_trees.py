"""Trees prove all that is true and nothing else, and are refused when damaged."""

import random
from copy import deepcopy
from functools import cache

import pytest

from divpath import Network, VerificationError, k_paths, pair, verify
from tests.certificates.documents import places
from tests.certificates.enumeration import KINDS, Drawn
from tests.certificates.guessing import Guesser
from tests.support import seeds

pytestmark = pytest.mark.slow  # a few seeds would not give each kind a tree
each_kind = pytest.mark.parametrize("kind", KINDS)


@cache
def attempts(kind):
    """Per claim about a random question: that, the result, if it is true, and if it got a tree."""
    found = []
    for seed in seeds(12):
        drawn = Drawn(seed * len(KINDS) + KINDS.index(kind))
        for result, true in list(drawn.claims()):
            proved = Guesser(drawn.net, result, random.Random(seed)).fill()
            found.append((drawn, result, true, proved))
    return found


def proofs(kind):
    return [(drawn, result) for drawn, result, _, proved in attempts(kind) if proved]


@each_kind
def test_just_the_true_claims_have_a_tree(kind):
    for drawn, result, true, proved in attempts(kind):
        assert proved == true, (drawn.net, result)
        if proved:
            assert not verify(Network.from_dict(drawn.net), result).trusted
    assert {true for _, _, true, _ in attempts(kind)} == {True, False}


@each_kind
def test_a_tree_with_a_subtree_cut_off_is_rejected(kind):
    rng, tried = random.Random(0), 0
    for drawn, result in proofs(kind):
        for key in ("tree", "length_tree"):
            steps = result["certificate"].get(key)
            if steps:
                # The steps from any one to the end are some whole subtrees.
                shortened = result["certificate"] | {key: steps[: rng.randrange(len(steps))]}
                with pytest.raises(VerificationError, match="still open"):
                    verify(Network.from_dict(drawn.net), result | {"certificate": shortened})
                tried += 1
    assert tried > 4


@each_kind
def test_a_proof_fails_in_a_network_with_a_better_answer(kind):
    """Each demand gains private routes of no length. The result's own paths stay valid."""
    tried = 0
    for drawn, result in proofs(kind):
        lengths = [entry["longer"] for entry in result.get("frontier") or ()]
        lengths += [path["length"] for path in result["paths"] if kind == "shared"]
        if result["status"] == "optimal" and not (result["value"] or any(lengths)):
            continue
        if any(demand["via"] for demand in drawn.demands) or drawn.existing:
            continue
        better = deepcopy(drawn.net)
        for at, demand in enumerate(drawn.demands * 6):
            ends = {key: demand[key] for key in ("source", "target")}
            better["links"].append(
                {"id": f"new{at}", **ends, "length": 0, "attributes": {"delay": 3}}
            )
        with pytest.raises(VerificationError):
            verify(Network.from_dict(better), result)
        tried += 1
    assert tried


@each_kind
def test_a_damaged_tree_raises_nothing_but_the_checkers_error(kind):
    junk = [None, True, -1, 0, 99, 2.5, 10**5000, float("nan"), "", "link", "s-a", [], [[]], {}]
    rng, rejected = random.Random(1), 0
    for drawn, result in proofs(kind):
        net = Network.from_dict(drawn.net)
        for _ in range(8):
            damaged = deepcopy(result)
            holder, key = rng.choice(list(places(damaged[rng.choice(["certificate", "query"])])))
            holder[key] = rng.choice(junk)
            try:
                verify(net, damaged)
            except VerificationError:
                rejected += 1
    assert rejected > 20


@pytest.mark.filterwarnings("ignore::divpath.InputWarning")
def test_the_searches_own_trees_fail_once_a_link_off_the_paths_is_short_enough():
    tried = 0
    for seed in seeds(40):
        document = Drawn(seed).net
        ask = (
            (lambda net: pair(net, "s", "t", 0.5))
            if seed % 2
            else (lambda net: k_paths(net, "s", "t"))
        )
        result = ask(Network.from_dict(document))
        if result.status != "optimal" or "tree" not in (result.certificate or ()):
            continue
        used = {link for path in result.paths for link in path.links}
        for changed in sorted({link["id"] for link in document["links"]} - used):
            links = [
                link | {"length": 0} if link["id"] == changed else link
                for link in document["links"]
            ]
            better = Network.from_dict(document | {"links": links})
            if ask(better).value < result.value:
                with pytest.raises(VerificationError, match="better answer"):
                    verify(better, result)
                tried += 1
    assert tried > 5
