"""The allowances for rounding are those that docs/certificates.md states."""

import math

import numpy as np
import pytest

from divpath import VerificationError, verify
from divpath.certificates.demands import values_of
from divpath.certificates.potentials import length_bound
from divpath.certificates.trees.cases import Case
from divpath.certificates.trees.goals import LengthGoal, Pair, ProofGoal
from divpath.certificates.trees.guides import better_guides
from divpath.certificates.trees.searches import Guide, Trip, cheapest
from divpath.certificates.trees.sets import SetSteps, VerifiedCore
from divpath.core.arrays import ints
from tests.certificates.documents import THREE, claim, demand, net
from tests.certificates.proofs import PROOFS
from tests.certificates.test_parts import posed
from tests.certificates.test_steps import attempt, trees_of
from tests.certificates.verdicts import by_divpath, loaded

HUGE = 2.0**52
NONE = np.frombuffer(bytes(2), np.uint8)  # barred; in the type that the kernels are compiled for


def test_potentials_lose_a_share_of_all_their_terms():
    network = net("s-t:1024")
    question = posed(network, claim(network, "k_paths").result)
    bound = length_bound(question, {"arrival": [0, HUGE]}, 1)
    assert bound == pytest.approx(1024 - 1e-14 * 2 * HUGE, abs=0.01)


def test_tolls_lose_a_rounding_for_each_term():
    """The costs sum to 2^52, so each term takes off 1. There are 5 nodes, 3 stages and 3 paths."""
    network = net("s-a:0 a-b:0 b-t:0 s-t:0 t-c:0")
    demands = [demand("st", via=["a", "b"]), demand("st"), demand("tc")]
    trees = trees_of(network, claim(network, "disjoint_paths", query={"demands": demands}).result)
    steps = trees._path_steps(ProofGoal([1, 1, 1]))
    tolls = trees._tolls.read([["link", "t-c", HUGE]] + [["link", "t-c", 0]] * 6, -1)
    surplus = steps._surplus(steps.root, steps._barred(steps.root), tolls, weighted=False)
    assert surplus == -(4 * 3 * 5 + 2 * 7 + 3)


@pytest.mark.parametrize("share", [0.9, 1.1])
def test_a_packing_loses_a_share_of_all_its_terms(share):
    """The cores gain w + 3 and have an excess of w, so they need 3 items, less 2w / 10^14."""
    trees = trees_of(THREE, claim(THREE, "k_paths").result)
    sets = SetSteps(
        trees._items,
        ProofGoal([1], "cut", 1),
        [VerifiedCore.of([1]), VerifiedCore.of([2]), VerifiedCore.of([4])],
    )
    packing = [[0, share * 1e14 + 1], [1, 1], [2, 1]]
    assert (attempt(sets.pack, Case(()), packing) is None) == (share > 1)


@pytest.mark.parametrize("weight", [0.9e-11, 1.1e-11])
def test_a_packing_loses_a_share_for_each_item(weight):
    trees = trees_of(THREE, claim(THREE, "k_paths").result)
    sets = SetSteps(
        trees._items, ProofGoal([1], "cut", 0), [VerifiedCore.of(1 << at for at in range(1000))]
    )
    assert (attempt(sets.pack, Case(()), [[0, weight]]) is None) == (weight < 1e-11)


def test_a_guide_with_rates_may_be_too_high_by_rounding():
    """The one path, of length 2, uses all of the limit. The rate makes that worth 10^15."""
    network = loaded(net("s-a a-t"))
    trip = Trip(0, 2, ints([]), np.array([[0.0, 1]]))
    blend = np.array([1, 1, 0]) * 1e15 * (1 + 5e-12)
    guide = Guide(np.zeros(3), np.zeros((1, 3)), np.array([1e15]), blend)
    search = network.outgoing, network.risk_sets, trip, NONE, values_of(network, "length")
    assert cheapest(*search, guide, 0, 0, np.array([[0.0], [1]]), 3.0, 99, 99) == 2


def test_rounding_makes_no_rate_negative():
    """Which of the two paths is longer depends on the end from which the lengths are added."""
    network = loaded(net("s-a:0.1 a-b:0.2 b-t:0.3 s-c:0.3 c-d:0.2 d-t:0.1"))
    trip = Trip(0, 3, ints([]), np.array([[2.0, 0, 0, 0, 0, 0]]))
    *_, last = better_guides(network, trip, NONE, values_of(network, "length"), 0, np.ones(1))
    assert last[0].rates == [0]


def test_a_total_that_is_too_high_by_rounding_is_not_rounded_up_further():
    assert Pair(loaded(THREE), 0, "shorter", 0).longer([0, 0], math.nextafter(8, 9)) < 4.1


def test_a_common_divisor_divides_the_largest_lengths():
    network = loaded(net(f"s-t:{2**62} s-t':{2**63 + 2**11}"))
    assert Pair(network, 0, "shorter", 0).longer([0, 0], 2.0**12) == 2**11


def test_a_length_is_proved_to_one_part_in_a_billion():
    goal = LengthGoal([1], bound=1000)
    assert goal.met([], 1000 * (1 - 0.9e-9))
    assert not goal.met([], 1000 * (1 - 1.1e-9))


@pytest.mark.parametrize("side", [-1, 1])
def test_a_path_may_pass_a_limit_by_a_trace_and_a_tree_must_not_rule_that_out(side):
    network = net("s-t:8")
    for past, shown, ruled_out in [(2e-14, 1, 0), (5e-13, 1, 1), (2e-12, 0, 1)]:
        span = [None, 8 * (1 - past)] if side > 0 else [8 * (1 + past), None]
        query = {"k": 1, "minimize": None, "limits": {"length": span}}
        result = claim(network, "k_paths", "st", status="feasible", query=query).result
        assert (by_divpath(network, result) == "proved") == shown
        for tree in [["next", 0, "s-t"], ["bound"]], [["bound"]]:
            result = claim(network, "k_paths", query=query, tree=tree).result
            sees_it = side > 0 or len(tree) > 1  # a completion need not reach a least
            assert (by_divpath(network, result) == "proved") == (ruled_out and sees_it)


@pytest.mark.parametrize("shorter", [0, 1e-13, 1e-12])
def test_only_a_clearly_shorter_second_path_closes_a_case_of_a_pair(shorter):
    network = net(f"s-t:8 s-t':{8 * (1 - shorter)}")
    result = claim(network, "pair").result
    steps = trees_of(network, result)._path_steps(Pair(loaded(network), 0, "shorter", 99))
    case = next(steps.next(steps.root, [1, "s-t'", "s-t"]))
    assert (attempt(steps.bound, case, []) is None) == (shorter < 5e-13)


@pytest.mark.parametrize("potential", [1e280, math.inf, math.nan])
def test_potentials_that_could_overflow_are_refused(potential):
    network, result, _ = PROOFS["potentials"]
    certificate = {"potentials": {"arrival": [0, 1, potential, 1, 1]}}
    with pytest.raises(VerificationError, match="finite number"):
        verify(loaded(network), result | {"certificate": certificate})
