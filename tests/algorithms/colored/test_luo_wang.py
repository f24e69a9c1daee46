"""The two counterexamples of Bermond et al., section 3, to the algorithm of Luo and Wang."""

import json

import pytest

from divpath import Network
from divpath.algorithms.colored import bounded_degree, color_sets
from divpath.algorithms.colored.structure import structure
from divpath.core.instance import pose
from tests.algorithms.brute import Brute
from tests.support import ROOT

EXAMPLES = {
    1: {"shortest": "s v0 t", "pair": ["s v1 w1 t", "s v2 w2 t"]},
    2: {"shortest": "s a v b t", "pair": ["s a z w u v b t", "s a' w u' v b' t"]},
}


def example(number, disjoint="link"):
    document = json.loads((ROOT / "instances" / f"luo-wang-{number}.json").read_text())
    return pose(Network.from_dict(document), disjoint=disjoint)


def spelt(instance, path):
    return " ".join([*instance.net.nodes.take(instance.net.ends[list(path)]), "t"])


@pytest.mark.parametrize("disjoint", ["link", "risk"])
@pytest.mark.parametrize("number", EXAMPLES)
def test_the_pair_exists(number, disjoint):
    instance = example(number, disjoint)
    brute = Brute(instance)
    assert structure(instance.net).star
    pairs = [{spelt(instance, path) for path in pair} for pair in brute.families(2)]
    assert set(EXAMPLES[number]["pair"]) in pairs
    assert brute.check_best(color_sets.k_paths(instance, 2, "length"), 2, "length")


@pytest.mark.parametrize("number", EXAMPLES)
def test_a_shortest_path_first_leaves_no_second(number):
    instance = example(number)
    brute = Brute(instance)
    least = min(brute.cost([path], "length") for path in brute.items)
    shortest = [path for path in brute.items if brute.cost([path], "length") == least]
    assert EXAMPLES[number]["shortest"] in [spelt(instance, path) for path in shortest]
    for path in shortest:
        assert all(brute.items[path] & items for items in brute.items.values())


def test_bounded_degree_solves_the_first_and_refuses_the_second():
    Brute(example(1)).check(bounded_degree.k_paths(example(1), 2), 2)
    assert bounded_degree.obstacle(example(2), 2) == 'node "v" has 5 links, more than 4'
