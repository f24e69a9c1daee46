from collections import Counter
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

from divpath.algorithms.pairs import link_paths
from divpath.core.demand import Commodity
from divpath.core.instance import Instance, pose
from divpath.core.objective import MostPaths
from divpath.core.query import Query
from tests.algorithms.brute import Brute, build, cases, random_instance, random_links, random_stars
from tests.support import network, seeds


def draw(rng):
    nodes = rng.randint(2, 12)
    links = random_links(rng, nodes, rng.randint(nodes - 1, nodes + 6))
    risks = random_stars(rng, links, rng.randint(0, 2))
    return random_instance(rng, links, risks, nodes - 1, rng.random() < 0.3, ["node"])


def draw_ladder(rng):
    """A long spine with short detours, so that many link paths are chained."""
    end = rng.randint(3, 9)
    links, fresh = list(pairwise(range(end + 1))), end + 1
    for origin in rng.choices(range(end), k=end + 1):
        terminus = min(end, origin + rng.randint(1, 3))
        links += pairwise([origin, *range(fresh, fresh + terminus - origin), terminus])
        fresh += terminus - origin
    return random_instance(rng, links, [], end, rng.random() < 0.5, ["node"])


def compare(drawn, draw):
    seen = Counter()
    for instance, brute in cases(drawn, draw):
        if link_paths.obstacle(instance, 2) is not None:
            continue
        paths, cut = link_paths.two_paths(instance)
        brute.check(paths, len(paths))
        assert (cut is None) == (len(paths) == 2)
        if cut is not None:
            brute.check_cut(cut, len(paths))
        if paths:
            net = instance.net
            found = link_paths.cut_nodes(net, paths[0], np.zeros(len(net.links), bool))
            inner = [set(net.ends[list(path[1:])]) for path in brute.items]
            assert set(found) == set.intersection(*inner)
        seen[len(paths)] += 1
    return seen


def test_agrees_with_brute_force():
    assert set(compare(seeds(300), draw)) == {0, 1, 2}
    assert set(compare(seeds(100), draw_ladder)) == {1, 2}


def test_interpreted(interpreted):
    assert compare(range(40), draw)
    assert compare(range(20), draw_ladder)


@pytest.mark.slow
def test_agrees_with_networkx_on_its_atlas():
    for graph in nx.graph_atlas_g()[2:]:
        if not nx.is_connected(graph):
            continue
        net = build(graph, list(graph.edges))
        blocks = [block for block in nx.biconnected_components(graph) if len(block) > 2]
        for s, t in combinations(graph, 2):
            query = Query(net, "max_paths", (Commodity(s, t),), MostPaths(), "node")
            paths, cut = link_paths.two_paths(Instance(net, query))
            assert (cut is None) == any({s, t} <= block for block in blocks)
            walks = [[*net.ends[path].tolist(), t] for path in paths]
            assert all(walk[0] == s and nx.is_simple_path(graph, walk) for walk in walks)
            if cut is None:
                assert walks[0] != walks[1]
                assert set(walks[0]) & set(walks[1]) == {s, t}
            elif (item := int(cut[0])) < len(net.links):
                assert set(net.ends[2 * item : 2 * item + 2]) == {s, t}
            else:
                assert not nx.has_path(nx.restricted_view(graph, [item - len(net.links)], []), s, t)


@pytest.mark.parametrize(
    "links",
    [
        pytest.param(
            "s-a a-b b-c c-t s-x x-b a-y y-c b-z z-t", id="a link path starts at a terminus"
        ),
        pytest.param("s-a a-t s-x x-y y-t", id="a link path ends outside the forest"),
        pytest.param("s-t s-x x-t", id="adjacent terminals"),
        pytest.param("s-t s-t'", id="parallel links"),
    ],
)
def test_pairs_that_the_printed_listings_miss(links):
    instance = pose(network(links), "s", "t", disjoint="node")
    paths, cut = link_paths.two_paths(instance)
    Brute(instance).check(paths, 2)
    assert cut is None


@pytest.mark.parametrize(
    ("links", "kind", "name"),
    [
        ("s-a a-v s-b b-v v-c c-t v-d d-t", "nodes", "v"),
        ("s-a a-t a-b b-t", "nodes", "a"),
        ("s-t s-a t-b", "links", "s-t"),
    ],
)
def test_a_stalled_chain_gives_the_cut(links, kind, name):
    instance = pose(network(links), "s", "t", disjoint="node")
    paths, cut = link_paths.two_paths(instance)
    assert len(paths) == len(cut) == 1
    assert instance.named(cut)[kind] == [name]


def test_a_long_ring_needs_no_recursion():
    net = build(range(20_000), [*pairwise(range(20_000)), (19_999, 0)])
    paths, _ = link_paths.two_paths(pose(net, 0, 7_000, disjoint="node"))
    assert sorted(map(len, paths)) == [7_000, 13_000]


def test_obstacles():
    def reason(risks, k=2, disjoint="node"):
        net = network("s-a s-b a-t b-t", risks)
        return link_paths.obstacle(pose(net, "s", "t", disjoint=disjoint), k)

    assert reason({"inner": "s-a a-t", "lone": "s-b"}) is None
    assert reason({}, k=3) == "it finds 2 paths, not 3"
    assert reason({}, disjoint="link") == 'it finds node-disjoint paths, but disjoint is "link"'
    assert reason({"card": "s-a s-b"}) == 'two node-disjoint paths might share risk "card"'
