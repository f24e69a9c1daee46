"""Label setting, against a list of all the walks and against plain Dijkstra."""

import math
import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from divpath.algorithms.limited.completions import Completions
from divpath.algorithms.limited.estimates import Measures
from divpath.core.arrays import ints
from tests.support import network, seeds


def random_network(rng, nodes, links):
    pairs = [*pairwise(range(nodes)), *(rng.sample(range(nodes), 2) for _ in range(links))]
    pairs = [tuple(pair) for pair in pairs]
    primes = ["'" * pairs[:at].count(pair) for at, pair in enumerate(pairs)]
    words = [f"{a}-{b}{p}:{rng.randrange(9)}" for (a, b), p in zip(pairs, primes, strict=True)]
    return network(" ".join(words), directed=rng.random() < 0.3)


def completions(net, source, stops, amounts):
    measures = Measures.of(net, [net.lengths, *amounts])
    return Completions(net, source, stops, measures, np.zeros(len(net.links), np.bool_))


def walks(net, node, stops, barred, closed, seen=()):
    """All the ways over the stops that repeat no node within a stage."""
    if not stops:
        yield []
        return
    arcs = net.outgoing
    for at in range(arcs.start[node], arcs.start[node + 1]):
        dart, to = int(arcs.dart[at]), int(arcs.to[at])
        if closed[dart >> 1] or to in barred or to in seen or to in stops[1:]:
            continue
        if to == stops[0]:
            rests = walks(net, to, stops[1:], {*barred, to}, closed)
        else:
            rests = walks(net, to, stops, barred, closed, {*seen, to})
        yield from ([dart, *rest] for rest in rests)


@pytest.mark.parametrize("seed", seeds(150))
def test_the_completion_is_the_cheapest_of_all(seed):
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    net = random_network(rng, 7, 6)
    source, *stops = rng.sample(range(7), rng.choice([2, 2, 3, 4]))
    amounts = numbers.integers(0, 6, (rng.randrange(3), len(net.links))).astype(float)
    most = numbers.integers(4, 20, len(amounts))
    search = completions(net, source, stops, amounts)
    for simple in (False, True):
        closed = numbers.random(len(net.links)) < 0.1
        penalties = numbers.integers(0, 3, len(net.links)).astype(float)
        prefix = next(walks(net, source, stops, {source}, closed), [])[: rng.randrange(2)]
        behind = [source, *(net.ends[dart ^ 1] for dart in prefix)]
        left = [stop for stop in stops if stop not in behind]
        costs = {}
        for rest in walks(net, behind[-1], left, set(behind), closed):
            walk = ints(prefix + rest)
            repeats = len(set(net.ends[walk])) < len(walk)
            if (amounts[:, walk >> 1].sum(axis=1) <= most).all() and not (simple and repeats):
                costs[tuple(walk)] = (net.lengths + penalties)[walk >> 1].sum()
        asked = {"prefix": ints(prefix), "penalties": penalties, "simple": simple}
        found, least = search.shortest(most, closed, **asked), min(costs.values(), default=math.inf)
        assert (math.inf if found is None else costs[tuple(found)]) == least
        assert search.shortest(most, closed, cutoff=least, **asked) is None


def test_estimates_that_cover_part_of_a_large_network_lose_nothing():
    grid, rng = nx.grid_2d_graph(30, 30), random.Random(1)
    nx.set_edge_attributes(grid, {edge: rng.randint(1, 9) for edge in grid.edges}, "weight")
    words = [f"{a}_{b}-{c}_{d}:{w}" for (a, b), (c, d), w in grid.edges(data="weight")]
    net = network(" ".join(words))
    for ends in [(0, 0), (29, 29)], [(3, 4), (9, 9)]:
        source, target = (net.find_node(f"{a}_{b}") for a, b in ends)
        hops = nx.shortest_path_length(grid, *ends)
        search = completions(net, source, [target], [np.ones(len(words))])
        staircase = nx.DiGraph(list(grid.edges(data=True)))  # only right and up
        assert net.lengths[search.shortest(np.array([hops])) >> 1].sum() == nx.dijkstra_path_length(
            staircase, *ends
        )
        assert search.shortest(np.array([hops - 1.0])) is None
