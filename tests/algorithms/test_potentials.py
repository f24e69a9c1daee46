"""The four shortest-path subroutines on arbitrary digraphs, each answer checked by itself."""

import random
from collections import Counter
from functools import partial

import numpy as np
import pytest

from divpath.algorithms.regional.decomposition import Parts, decompose
from divpath.algorithms.regional.dual import Digraph
from divpath.algorithms.regional.near_linear import near_linear
from divpath.algorithms.regional.paths import SUBROUTINES
from divpath.algorithms.regional.potentials import costs
from divpath.core.arrays import Sets, ints
from divpath.runtime.deadline import Deadline
from tests.support import seeds


def draw(rng):
    """Mostly forward arcs, so that negative ones form long chains before they close a cycle."""
    vertices = rng.randint(2, 40)
    arcs = [(v, v + 1, rng.choice([0, 1, 1])) for v in range(vertices - 1) if rng.random() < 0.9]
    for _ in range(rng.randint(1, vertices)):
        u, v = rng.sample(range(vertices), 2)
        arcs.append((u, v, rng.randint(0, 1) if u < v else -rng.randint((u - v) // 2, u - v + 1)))
    tails, heads, turns = zip(*sorted(arcs), strict=True)
    start, weights = Sets.grouped(tails, heads, vertices).start, rng.choices([0, 0, 1], k=vertices)
    return Digraph(start, ints(heads), ints(turns), ints(weights)), ints(tails)


ALL = SUBROUTINES | {"always decomposing": partial(near_linear, patience=0)}


@pytest.mark.parametrize("name", ALL)
def test_a_potential_is_feasible_and_a_cycle_is_negative(name):
    seen = Counter()
    for seed in seeds(
        250 if name in ("queue", "bellman-ford", "scaling") else 60, may_shrink=False
    ):
        graph, tails = draw(rng := random.Random(seed))
        cost = costs(graph, k := rng.choice([1, 1, 2, 5, 37]))
        potential, cycle = ALL[name](graph, k, Deadline())
        if cycle is None:
            assert (potential[graph.head] <= potential[tails] + cost).all()
        else:
            assert (graph.head[cycle] == np.roll(tails[cycle], -1)).all()
            assert cost[cycle].sum() < 0
        seen[cycle is None] += 1
    assert min(seen[True], seen[False]) > seen.total() / 6


def test_a_decomposition_cuts_few_arcs_and_makes_progress():
    """On a two-way path, balls of a radius near reach / log n leave O(log n) cuts."""
    n = 4000
    tail = ints([*range(n - 1), *range(1, n)])
    head = np.roll(tail, n - 1)
    whole = Parts(np.zeros(n, np.int32), np.array([n]), ints([0]))
    for seed in seeds(5):
        rng = np.random.default_rng(seed)
        part, reach, rank = decompose(tail, head, np.ones(len(tail), int), whole, rng, Deadline())
        cut = (part[tail] != part[head]) & (rank[part[tail]] >= rank[part[head]])
        assert 0 < cut.sum() < 6 * np.log2(n)
        assert ((np.bincount(part) <= 0.75 * n) | (reach <= n / 2)).all()
