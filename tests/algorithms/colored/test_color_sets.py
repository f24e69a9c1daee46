from collections import Counter

import pytest

from divpath.algorithms.colored import color_sets
from divpath.core.errors import NotApplicableError
from divpath.core.instance import pose
from divpath.runtime.deadline import Deadline, OutOfTime
from tests.algorithms.brute import Brute, build, cases, random_instance, random_links
from tests.support import network, seeds


def draw(rng):
    nodes = rng.randint(2, 7)
    links = random_links(rng, nodes, rng.randint(3, 12))
    risks = [rng.sample(range(len(links)), rng.randint(1, 3)) for _ in range(rng.randint(0, 5))]
    return random_instance(rng, links, risks, nodes - 1, directed=rng.random() < 0.3)


def compare(drawn):
    seen = Counter()
    for instance, brute in cases(drawn, draw):
        assert color_sets.obstacle(instance) is None
        for k in (1, 2, 3):
            for minimize in (None, "length", "risks"):
                paths = color_sets.k_paths(instance, k, minimize)
                seen[k, brute.check_best(paths, k, minimize)] += 1
        if not brute.unbounded:
            brute.check(color_sets.max_paths(instance), brute.most())
    return seen


def test_agrees_with_brute_force():
    assert len(compare(seeds(120))) == 6


def test_interpreted(interpreted):
    assert compare(range(12))


def test_a_risk_free_route_serves_any_number_of_paths():
    instance = pose(network("s-t s-a:2 a-t:2", {"dig": "s-t"}), "s", "t", disjoint="risk")
    paths = color_sets.k_paths(instance, 40, "length")
    assert sorted(map(instance.length, paths)) == [1] + [4] * 39
    assert set(map(instance.length, color_sets.k_paths(instance, 40, "risks"))) == {4}


def test_links_outside_the_risks_do_not_count():
    side = 12
    links = [(at, at + 1) for at in range(side * side) if (at + 1) % side]
    links += [(at, at + side) for at in range(side * side - side)]
    into_target = [link for link, ends in enumerate(links) if ends[1] == side * side - 1]
    net = build(range(side * side), links, [[0, link] for link in into_target])
    assert color_sets.k_paths(pose(net, 0, side * side - 1), 2, "length") is None


def test_too_many_risks_are_refused_at_once():
    net = build([0, 1], [(0, 1)] * 21, [[link] for link in range(21)])
    assert color_sets.obstacle(pose(net, 0, 1)) == "there are 21 risks, more than 20"


def test_a_contested_link_becomes_a_colour(monkeypatch):
    instance = pose(network("s-t:0 s-a s-t':9 a-t s-t'':5", {"dig": "s-a s-t''"}), "s", "t")
    assert Brute(instance).check_best(color_sets.k_paths(instance, 3, "length"), 3, "length")
    monkeypatch.setattr(color_sets, "MOST_COLORS", 1)
    with pytest.raises(NotApplicableError, match="more than 1"):
        color_sets.k_paths(instance, 3, "length")


def test_stops_at_the_deadline():
    with pytest.raises(OutOfTime):
        color_sets.k_paths(pose(network("s-t s-t'"), "s", "t", deadline=Deadline(0)), 2)
