"""Cyclic, deep and huge results are refused. A replay that is interrupted accepts nothing."""

from dataclasses import replace
from unittest.mock import patch

import pytest

from divpath import InputError, Network, VerificationError, k_paths, verify
from divpath.certificates import limits
from divpath.certificates.trees import completions
from divpath.runtime.deadline import Deadline, OutOfTime, within
from tests.certificates.documents import CROSS, THREE, claim, demand, net
from tests.certificates.forgeries import refutations
from tests.certificates.proofs import PROOFS


def check(example, time_limit=None, **changes):
    network = Network.from_dict(example.network)
    return verify(network, example.result | changes, time_limit=time_limit)


def long_proof(steps):
    """Valid, as a chain of so many needless steps."""
    tree = [["avoid", 0, "link", "s-a"]] + [["avoid", 1, "link", "s-c"], ["next", 0]] * steps
    return claim(THREE, "k_paths", "sat sbt", 5, tree=[*tree, ["next", 0]])


@pytest.mark.parametrize("key", ["certificate", "query", "notes", "obstacle"])
def test_a_result_that_holds_itself(key):
    loop = {}
    loop["tree"] = [loop]
    with pytest.raises(limits.TooLarge, match="holds itself"):
        check(PROOFS["next"], **{key: loop})


def test_deep_nesting():
    nested = []
    for _ in range(100_000):
        nested = [nested]
    with pytest.raises(limits.TooLarge, match="nested more than 16 levels"):
        check(PROOFS["next"], certificate={"tree": nested})


def test_a_small_object_that_unfolds_to_billions():
    wide = [[[0] * 100_000] * 1000] * 100
    with pytest.raises(limits.TooLarge, match="values"):
        check(PROOFS["next"], certificate={"tree": wide})


def test_a_tree_deeper_than_pythons_stack():
    assert not check(long_proof(1200)).trusted


@pytest.mark.parametrize(
    ("limit", "words"),
    [("MOST_STEPS", "steps"), ("MOST_DEPTH", "to a leaf"), ("MOST_LABELS", "partial paths")],
)
def test_a_tree_past_a_limit(limit, words):
    with patch.object(limits, limit, 1), pytest.raises(limits.TooLarge, match=words):
        check(long_proof(2))


def test_a_tree_about_a_billion_paths():
    with pytest.raises(limits.TooLarge, match="paths in a tree"):
        check(claim(THREE, "k_paths", query={"k": 10**9}, tree=[["bound"]]))


def test_a_time_limit_interrupts_the_replay():
    with within(Deadline(0)), pytest.raises(OutOfTime):
        check(long_proof(200))


def test_the_steps_of_all_trees_count_together():
    example = PROOFS["fewest shared items"]  # 1 step in its core, 1 in one tree and 3 in the other
    with patch.object(limits, "MOST_STEPS", 5):
        assert not check(example).trusted
    with patch.object(limits, "MOST_STEPS", 4), pytest.raises(limits.TooLarge, match="steps"):
        check(example)


def test_a_via_with_too_many_stages():
    asked = {"demands": [demand("st", via=["a", "b", "c"])]}
    example = claim(THREE, "disjoint_paths", query=asked, tree=[["bound"]])
    with patch.object(limits, "MOST_LABELS", 14), pytest.raises(limits.TooLarge, match="a via"):
        check(example)


def test_a_search_with_too_many_comparisons():
    asked = {"demands": [demand("st", via=["a"], limits={"hops": 9})]}
    example = claim(net("s-a a-b b-c c-d d-t"), "disjoint_paths", query=asked, tree=[["bound"]])
    with (
        patch.object(limits, "MOST_COMPARISONS", 0),
        pytest.raises(limits.TooLarge, match="and 0 comparisons"),
    ):
        check(example)


def test_a_larger_network_allows_more_values():
    network, document = Network.from_dict(THREE), {"values": [0] * 229}  # 5 nodes and 6 links
    with patch.object(limits, "MOST_ENTRIES", 10):
        limits.check_size(network, document)
        with pytest.raises(limits.TooLarge, match="230 values"):
            limits.check_size(network, document | {"another": 0})


def test_the_trees_of_a_result_object_are_measured_too():
    network, loop = Network.from_dict(THREE), []
    loop.append(loop)
    result = k_paths(network, "s", "t", 2, method="exhaustive")
    assert verify(network, replace(result, certificate=None)).proved
    with pytest.raises(limits.TooLarge, match="holds itself"):
        verify(network, replace(result, certificate={"tree": loop}))


def crowd(paths):
    query = {"k": paths, "disjoint": "risk", "minimize": None, "non_crossing": True}
    return claim(CROSS, "k_paths", "smt " * paths, status="feasible", query=query)


def many_cores(cores):
    _, result, _ = example = PROOFS["a packing"]
    certificate = result["certificate"] | {"cores": result["certificate"]["cores"] * (cores // 3)}
    return example._replace(result=result | {"certificate": certificate})


@pytest.mark.parametrize("build", [long_proof, many_cores, crowd])
def test_a_long_check_is_given_up_at_its_time_limit(build):
    with pytest.raises(limits.TooLarge, match=r"limit of 0 s\. Nothing was found to be false"):
        check(build(258), time_limit=0)
    assert check(build(12), time_limit=0) == check(build(12), time_limit=600)


def test_a_long_search_is_given_up_at_the_time_limit():
    hurry = patch.object(completions, "labels_worth", lambda *_: 0)
    with hurry, pytest.raises(limits.TooLarge, match="time limit"):
        check(PROOFS["avoid"], time_limit=0)


def test_the_arguments_are_checked():
    with pytest.raises(InputError, match="time_limit must be a number of seconds"):
        check(PROOFS["next"], time_limit=-1)
    with pytest.raises(InputError, match="etwork"):
        verify(THREE, PROOFS["next"].result)
    with pytest.raises(VerificationError, match="a JSON object"):
        verify(Network.from_dict(THREE), [])


def test_what_the_answer_does_not_rest_on_is_listed_as_not_checked():
    example = PROOFS["the step cut"]
    query = example.result["query"] | {"network": {"unit": "miles"}}
    report = check(
        example, query=query, obstacle={"constraints": ["a limit"]}, remark="none", no=None
    )
    assert not report.trusted
    assert str(report).split("\n")[-3:] == [
        "not checked: the explanation of what stands in the way",
        'not checked: the key "remark"',
        'not checked: the unit "miles": this network\'s is ""',
    ]


@pytest.mark.parametrize(
    ("proof", "limit", "most", "words"),
    [
        ("lemmas", "MOST_LITERALS", 50, "literals in the clauses"),  # met while they are built
        ("an enumeration of risks", "MOST_LABELS", 20, "items in all the paths"),
    ],
)
def test_a_refutation_past_a_limit(proof, limit, most, words):
    with patch.object(limits, limit, most), pytest.raises(limits.TooLarge, match=words):
        check(refutations.PROOFS[proof])
