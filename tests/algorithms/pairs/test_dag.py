from collections import Counter

import pytest

from divpath.algorithms.pairs import dag
from divpath.core.errors import NotApplicableError
from divpath.core.instance import pose
from tests.algorithms.brute import build, cases, random_dag, random_instance, random_stars
from tests.support import network, seeds

TIGHT = "s-a:5 s-b:1 a-c:0 a-d:1 b-c:1 b-d:1 c-t:5 d-t:1"


def lengths(instance):
    return [tuple(map(instance.length, pair)) for pair in dag.frontier(instance)]


def partition(numbers):
    """Both paths pass every node, and each number goes to one of them."""
    links = [(at, at + 1) for at in range(len(numbers)) for _ in range(2)]
    sizes = [size for number in numbers for size in (number, 0)]
    return pose(build(range(len(numbers) + 1), links, [], sizes, True), 0, len(numbers))


def random_chain(rng):
    """Bundles of parallel links in a row, which give long frontiers."""
    links = [(at, at + 1) for at in range(4) for _ in range(rng.choice([2, 2, 3]))]
    return random_instance(rng, links, random_stars(rng, links, 1), 4, directed=True)


def compare(drawn, draw=random_dag):
    seen = Counter()
    for instance, brute in cases(drawn, draw):
        assert dag.obstacle(instance) is None
        pairs = dag.frontier(instance)
        for pair in pairs:
            brute.check(pair, 2)
        assert [tuple(map(instance.length, pair)) for pair in pairs] == brute.frontier()
        seen[min(len(pairs), 3)] += 1
    return seen


def test_agrees_with_brute_force():
    assert set(compare(seeds(600)) + compare(seeds(40), random_chain)) == {0, 1, 2, 3}


def test_interpreted(interpreted):
    assert compare(range(20))


def test_alpha_is_applied_once():
    points, alpha = lengths(pose(network(TIGHT, directed=True), "s", "t", disjoint="node")), 0.5

    def as_printed(point):
        labels = [(x, alpha * y) for x, y in (point, point[::-1])]
        return min(max(label) + alpha * min(label) for label in labels)

    assert min(points, key=lambda point: point[1] + alpha * point[0]) == (7, 7)
    assert min(points, key=as_printed) == (3, 10)


def test_labels_start_at_zero():
    assert lengths(pose(network("s-t:0 s-a:0 a-t:0", directed=True), "s", "t")) == [(0, 0)]


def test_the_labels_of_a_state_grow_with_the_total_length():
    assert lengths(partition([2**i for i in range(8)])) == [(x, 255 - x) for x in range(128)]


def test_rounding_leaves_no_beaten_pair():
    shorter, longer = zip(*lengths(partition([0.1, 0.2, 0.3, 0.4, 0.7, 1.1])), strict=True)
    assert list(shorter) == sorted(set(shorter))
    assert list(longer) == sorted(set(longer), reverse=True)
    assert {round(10 * length) for length in shorter} == set(range(15))


def test_obstacles():
    assert dag.obstacle(pose(network(TIGHT), "s", "t")) == "the network is undirected"
    net = network(TIGHT, {"r": "s-a d-t"}, directed=True)
    assert dag.obstacle(pose(net, "s", "t")) == 'risk "r" is not a star: its links share no node'


def test_gives_up_at_its_limit(monkeypatch):
    monkeypatch.setattr(dag, "MOST_LABELS", 100)
    with pytest.raises(NotApplicableError, match="limit of 100 labels"):
        dag.frontier(partition([2**i for i in range(8)]))
