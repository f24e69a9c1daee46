"""Small networks, against a search through all graphs on named nodes."""

from itertools import combinations, combinations_with_replacement, permutations

import networkx as nx
import pytest

from divpath import InputError
from divpath.studies import small_networks


def canonical(nodes, ends, directed):
    inner = [node for node in nodes if node not in ("s", "t")]
    forms = []
    for order in permutations(inner):
        at = {node: n for n, node in enumerate(["s", "t", *order])}
        pairs = [(at[u], at[v]) for u, v in ends]
        forms.append(sorted(pair if directed else tuple(sorted(pair)) for pair in pairs))
    return tuple(min(forms))


@pytest.mark.parametrize(
    ("nodes", "links", "directed", "parallel"),
    [(5, 10, False, False), (4, 5, False, True), (4, 4, True, False), (3, 4, True, True)],
)
def test_each_connected_network_comes_once(nodes, links, directed, parallel):
    expected = set()
    for count in range(2, nodes + 1):
        names = "stabc"[:count]
        slots = list((permutations if directed else combinations)(names, 2))
        for size in range(1, links + 1):
            for ends in (combinations_with_replacement if parallel else combinations)(slots, size):
                graph = nx.Graph(ends)
                if len(graph) == count and nx.is_connected(graph):
                    expected.add(canonical(names, ends, directed))
    nets = list(small_networks(nodes, links, directed=directed, parallel=parallel))
    found = [canonical(net.nodes, list(net.to_networkx().edges()), directed) for net in nets]
    assert sorted(found) == sorted(expected)
    assert {(net.source, net.target, net.directed) for net in nets} == {("s", "t", directed)}
    sizes = [(len(net.nodes), len(net.links)) for net in nets]
    assert sizes == sorted(sizes)


def test_every_family_of_risks_comes_under_its_own_name():
    nets = list(small_networks(3, risks=2))
    assert len({net.name for net in nets}) == len(nets) == 2 + 3 * 7 + 29
    triangles = [net.to_dict()["risks"] for net in nets if len(net.links) == 3]
    assert len({frozenset(frozenset(r["links"]) for r in risks) for risks in triangles}) == 29


@pytest.mark.parametrize("wrong", [{"nodes": 1}, {"parallel": True}, {"links": 0}, {"risks": -1}])
def test_wrong_arguments_are_refused_before_the_first_network(wrong):
    with pytest.raises(InputError):
        small_networks(**{"nodes": 3} | wrong)
