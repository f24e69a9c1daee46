"""Each reduction holds, in every version, on yes- and no-instances."""

from itertools import combinations, product
from random import Random

import pytest

import divpath
from divpath import InputError
from divpath.algorithms.colored.structure import structure
from divpath.core.faces import drawn_plane
from divpath.gadgets import (
    GADGETS,
    Partition,
    Sat,
    SetPacking,
    Transitions,
    TwoPaths,
    crosscheck,
    sample,
)
from divpath.runtime.deadline import Deadline
from tests.support import seeds


def check_every_version(kind, rounds, size, solver=None, **fixed):
    """The findings, after asserting that each version passed on a yes and on a no."""
    versions, seen, findings = kind.every_version(**fixed), set(), []
    for number in seeds(2 * rounds * len(versions), may_shrink=False):
        gadget = sample(kind, number, size=size, **fixed)
        findings.append(found := crosscheck(gadget, solver=solver))
        assert (found.verdict, found.faults) == ("pass", []), gadget
        assert kind.from_words(gadget.words(), **gadget.version()) == gadget
        seen.add((str(gadget.version()), found.answer))
    assert len(seen) == 2 * len(versions)
    return findings


@pytest.mark.parametrize("alpha", [0, 1 / 3, 0.9])
def test_partition_in_four_versions(alpha, solver):
    findings = check_every_version(Partition, 1, 4, solver, alpha=alpha)
    assert all("planar" in found.claims for found in findings)


def test_partition_is_drawn_without_crossings():
    assert drawn_plane(Partition((3, 1, 4, 1, 5), directed=False).network()) is not None


def test_every_split_is_a_pair_of_paths_and_back():
    gadget = Partition((5, 0, 2, 2))
    for size in range(5):
        for part in map(frozenset, combinations(range(4), size)):
            assert gadget.backward(gadget.forward(part)) == part


def test_the_table_of_sums_finds_the_most_even_split():
    for seed in seeds(50):
        gadget = Partition(tuple(Random(seed).choices(range(40), k=1 + seed % 7)))
        signings = product(*((number, -number) for number in gadget.numbers))
        part = sum(gadget.numbers[at] for at in gadget.solve(Deadline()))
        assert abs(sum(gadget.numbers) - 2 * part) == min(abs(sum(row)) for row in signings)


def test_two_paths_cost_one_plus_alpha_or_two(solver):
    findings = check_every_version(TwoPaths, 8, 5, solver, alpha=0.25)
    outcomes = {(found.answer, found.optimum) for found in findings}
    assert outcomes == {("yes", 1.25), ("no", 2), ("no", None)}


def test_two_paths_through_one_node_are_only_link_disjoint():
    words = ["s1,m", "s2,m", "m,t1", "m,t2"]
    by_links, by_nodes = (
        crosscheck(TwoPaths.from_words(words, disjoint=mode)) for mode in ("link", "node")
    )
    assert (by_links.verdict, by_links.answer, by_links.optimum) == ("pass", "yes", 1.5)
    assert (by_nodes.verdict, by_nodes.answer, by_nodes.optimum) == ("pass", "no", None)


@pytest.mark.parametrize("coloring", ["first", "second", "repaired"])
def test_transitions_for_two_paths_and_more(coloring):
    findings = check_every_version(Transitions, 1, 5, coloring=coloring)
    assert all({"star property", "degree <= 8"} <= set(found.claims) for found in findings)


def test_transitions_on_the_other_engine():
    check_every_version(Transitions, 1, 4, "highs", k=2)


@pytest.mark.parametrize(
    ("coloring", "k", "measures"),
    [
        ("first", 2, (4, 2, 8, 16)),
        ("first", 20, (4, 2, 20, 20)),
        ("second", 2, (2, 4, 8, 6)),
        ("second", 3, (2, 4, 8, 8)),
        ("repaired", 2, (2, 4, 8, 4)),
        ("repaired", 3, (2, 4, 8, 5)),
        ("repaired", 6, (2, 4, 8, 6)),
    ],
)
def test_the_second_coloring_exceeds_its_printed_colored_degree(coloring, k, measures):
    """The paper says max(4, k) for the second colouring."""
    found = structure(Transitions.random(Random(0), 12, coloring=coloring, k=k).network())
    assert (found.cpe, found.epc, found.max_degree, found.colored_degree) == measures


def test_set_packing_in_both_colorings_and_as_a_dag(solver):
    findings = check_every_version(SetPacking, 2, 6, solver)
    claims = {claim for found in findings for claim in found.claims}
    assert claims >= {"star property", "EPC <= 2", "CPE <= 3", "acyclic", "planar"}


def test_set_packing_keeps_the_parameter():
    for seed in seeds(6):
        gadget = SetPacking.random(Random(seed), 7, directed=True)
        most, net = len(gadget.solve(Deadline())), gadget.network()
        answers = [divpath.k_paths(net, k=k, minimize=None, method="dag") for k in (most, most + 1)]
        assert [answer.status for answer in answers] == ["feasible", "infeasible"]
        assert len(gadget.backward([path.nodes for path in answers[0].paths])) == most


@pytest.mark.parametrize("kind", GADGETS.values())
def test_the_least_and_a_large_size_are_built_as_claimed(kind):
    for size in (1, 8 if issubclass(kind, Sat) else 60):
        gadget = kind.random(Random(size), size)
        assert all(gadget.claims(gadget.network()).values())


@pytest.mark.parametrize("kind", GADGETS.values())
def test_no_time_is_undecided(kind):
    assert crosscheck(sample(kind, 0), time_limit=0).verdict == "undecided"
    assert sample(kind, 0, time_limit=0) is None


@pytest.mark.parametrize(
    ("kind", "words", "version", "message"),
    [
        (Partition, "1 x", {}, '"x" is not a whole number'),
        (Partition, "1 2000000", {}, "from 0 to 1,000,000"),
        (Partition, "", {}, "at least one number"),
        (Partition, "1 1", {"alpha": 1}, "below 1"),
        (Partition, "1 1", {"disjoint": "risk"}, "disjoint must be"),
        (TwoPaths, "s1,t1", {}, 'none is at "s2" and "t2"'),
        (TwoPaths, "s1,t1 s2,t2 s,t1", {}, "other names"),
        (TwoPaths, "s1,t1 s2,t2 s2,t2", {}, "given twice"),
        (TwoPaths, "s1,s1", {}, "not a link"),
        (Transitions, "s,a a,t", {}, '"s" must have three links'),
        (Transitions, "s,a s,b s,c t,a t,b t,c", {}, '"a" must have three or four links'),
        (Transitions, "s,a a,s", {}, "given twice"),
        (Transitions, "s,a", {"k": 1}, "k must be"),
        (SetPacking, "a,,b", {}, "not a set"),
        (SetPacking, "a", {"coloring": "repaired"}, "coloring must be"),
    ],
)
def test_a_bad_source_instance_is_refused(kind, words, version, message):
    with pytest.raises(InputError, match=message):
        kind.from_words(words.split(), **version)


def test_a_node_with_two_links_is_outside_the_hard_family():
    words = ["s,a", "s,b", "s,c", "t,a", "t,b", "t,c", "s,a,t", "s,a,b"]
    with pytest.raises(InputError, match='"a" must have three or four links'):
        Transitions.from_words(words)
