import networkx as nx
import pytest

from divpath import InputError, Network, hazards, max_paths, with_neighbourhoods, with_node_failures
from tests.support import network, seeds


def failing_nodes(net):
    return {risk["id"]: set(risk["nodes"]) for risk in net.to_dict()["risks"]}


def test_every_unprotected_node_fails_with_its_links():
    net = with_node_failures(network("s-a a-b b-t", {"node-a": "s-a"}), protect=["s", "t"])
    assert failing_nodes(net) == {"node-a": set(), "node-a#2": {"a"}, "node-b": {"b"}}
    assert net.risk_sets.lists() == [[0], [0, 1], [1, 2]]
    assert net.hazards[0]["note"] == "Any one node other than s or t may fail."


@pytest.mark.parametrize("hops", [0, 2, 4, 10**30])
def test_neighbourhoods_are_the_balls_that_spare_the_protected(hops):
    for seed in seeds(15):
        graph = nx.relabel_nodes(nx.gnm_random_graph(14, 14, seed, directed=seed % 2), str)
        net = with_neighbourhoods(Network.from_networkx(graph), hops, protect=["0"])
        balls = {n: set(nx.ego_graph(graph, n, hops // 2, undirected=True)) for n in graph}
        expected = {f"near-{n}": b for n, b in balls.items() if "0" not in b and graph.degree(n)}
        assert failing_nodes(net) == expected


@pytest.mark.parametrize("hops", range(6))
def test_two_nodes_share_a_neighbourhood_just_if_they_are_so_near(hops):
    for seed in seeds(10):
        graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(16, 2, 0.4, seed=seed), str)
        balls = failing_nodes(with_neighbourhoods(Network.from_networkx(graph), hops)).values()
        for u, distances in nx.all_pairs_shortest_path_length(graph):
            for v, distance in distances.items():
                assert any({u, v} <= ball for ball in balls) == (distance <= hops)


def test_paths_that_are_one_separated_are_not_adjacent():
    net = network("s-a s-b s-c a-t b-t c-t a-b s-c' c-t'")
    apart = with_neighbourhoods(net, 1, protect=["s", "t"])
    assert failing_nodes(apart) == {"near-a-b": {"a", "b"}, "near-c": {"c"}}
    assert [max_paths(each, "s", "t").value for each in (net, apart)] == [4, 2]


def test_records_repeat():
    net = network("s-a a-b b-c c-d d-t")
    for made in (with_node_failures(net, protect=["s"]), with_neighbourhoods(net, 1, protect="t")):
        assert hazards.apply(net, made.hazards[0]).to_dict() == made.to_dict()


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ("disks", "must be an object"),
        ({"kind": ["disks"]}, "must be one of"),
        ({"kind": "disks", "protect": [], "radius": 1}, 'no "clearance"'),
        ({"kind": "node-failures", "protect": [], "hops": 1}, 'no use for "hops"'),
        ({"kind": "node-failures", "protect": "a"}, "must list ids"),
        ({"kind": "node-failures", "protect": [["a"]]}, "must list ids"),
        ({"kind": "neighbourhoods", "protect": [], "hops": 1.5}, "whole number"),
        ({"kind": "neighbourhoods", "protect": [], "hops": -1}, "whole number"),
    ],
)
def test_bad_records_are_refused(record, message):
    with pytest.raises(InputError, match=message):
        hazards.apply(network("a-b"), record)
