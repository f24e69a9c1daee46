from collections import Counter
from itertools import pairwise

import pytest

from divpath.algorithms.colored import bounded_degree
from divpath.algorithms.colored.structure import structure
from divpath.core.instance import pose
from tests.algorithms.brute import Brute, build, cases, random_instance, random_links, random_stars
from tests.support import network, seeds
from tests.tallies import usual

BOW = "s-a s-b a-v b-v v-c v-d c-t d-t"


def draw_any(rng):
    nodes = rng.randint(2, 8)
    links = random_links(rng, nodes, rng.randint(nodes, 2 * nodes), degree=rng.choice([3, 4, 4]))
    risks = random_stars(rng, links, rng.randint(0, 6))
    return random_instance(rng, links, risks, nodes - 1, directed=rng.random() < 0.2)


def draw_chain(rng):
    """Blocks in a row, so that the paths must meet at cut nodes of degree 4."""
    links, end = [], 0
    for _ in range(rng.randint(2, 3)):
        a, b, c, d = range(end + 1, end + 5)
        block = rng.choice(
            [
                [(end, d), (end, d)],
                [(end, a), (a, d), (end, d)],
                [(end, a), (end, b), (a, b), (a, d), (b, d)],
                [(end, a), (end, b), (a, c), (b, c), (c, d), (c, b), (b, d)],
                [(end, a), (end, b), (a, b), (b, d)],
            ][: rng.choice([4, 5])]
        )
        links, end = links + block, d
    rng.shuffle(links)
    risks = random_stars(rng, links, rng.randint(1, 4), sizes=(2,))
    return random_instance(rng, links, risks, end, rng.random() < 0.3, ("link", "link", "risk"))


def compare(drawn, draw):
    seen = Counter()
    for instance, brute in cases(drawn, draw):
        degree = structure(instance.net).max_degree
        for k in (1, 2, 3, 4):
            if bounded_degree.obstacle(instance, k) is None:
                seen[k, brute.check_best(bounded_degree.k_paths(instance, k), k)] += 1
            else:
                assert degree == 4
                assert k > 2 or instance.shareable.any()
        if not brute.unbounded and bounded_degree.obstacle(instance) is None:
            paths, bound = bounded_degree.max_paths(instance)
            brute.check(paths, len(paths))
            assert min(brute.most(), 2) <= len(paths) <= brute.most() <= bound
            assert bound == len(paths) or (degree == 4 and len(paths) >= 2)
    return seen


def test_agrees_with_brute_force():
    assert len(compare(seeds(150), draw_any)) == 8


def test_agrees_with_brute_force_at_cut_nodes():
    seen = compare(seeds(150), draw_chain)
    assert min(seen[2, True], seen[2, False]) > usual(20)


def test_interpreted(interpreted):
    assert compare(range(15), draw_any)
    assert compare(range(15), draw_chain)


def test_a_failing_admissible_graph_means_try_the_next():
    for dead in "abc":
        onward = " ".join(f"{node}-t" for node in "abc" if node != dead)
        alive = "b" if dead == "a" else "a"
        net = network(f"s-a s-b s-c {onward}", {"card": f"s-{dead} s-{alive}"})
        instance = pose(net, "s", "t")
        Brute(instance).check(bounded_degree.k_paths(instance, 2), 2)


@pytest.mark.parametrize(
    ("risks", "exists"),
    [
        ({"x": "a-v v-c"}, True),
        ({"x": "a-v v-d", "y": "b-v v-c"}, True),
        ({"x": "a-v b-v"}, False),
        ({"x": "a-v v-c", "y": "a-v v-d"}, False),
        ({"x": "a-v v-c v-d"}, False),
    ],
)
def test_the_pairings_at_a_cut_node(risks, exists):
    instance = pose(network(BOW, risks), "s", "t")
    assert Brute(instance).check_best(bounded_degree.k_paths(instance, 2), 2) == exists


def test_thousands_of_cut_nodes():
    links = [ends for ends in pairwise(range(3001)) for _ in range(2)]
    risks = [[2 * at, 2 * at + 2 + at % 3 % 2] for at in range(2999)]
    instance = pose(build(range(3001), links, risks), 0, 3000)
    one, other = bounded_degree.k_paths(instance, 2)
    assert instance.net.ends[one].tolist() == instance.net.ends[other].tolist() == [*range(3000)]
    assert not set(instance.touched(one)) & set(instance.touched(other))


def test_obstacles_name_the_node():
    def reason(links, k, disjoint="link"):
        instance = pose(network(links, {"x": "a-v v-c"}), "s", "t", disjoint=disjoint)
        return bounded_degree.obstacle(instance, k)

    assert reason(BOW + " v-e", 2) == 'node "v" has 5 links, more than 4'
    assert reason(BOW + " v-e", 3, "node") is None
    assert reason(BOW, 3) == 'node "v" has 4 links and a risk on two of them, which limits k to 2'
    assert 'node "v" has 4 links, and paths may share one' in reason(BOW, 2, "risk")
