"""The three shortest-path subroutines on arbitrary digraphs, each answer checked by itself."""

import random
from collections import Counter

import numpy as np
import pytest

from divpath.algorithms.regional.dual import Digraph
from divpath.algorithms.regional.paths import SUBROUTINES
from divpath.algorithms.regional.potentials import costs
from divpath.core.arrays import Sets, ints
from divpath.core.deadline import Deadline
from tests.support import seeds


def draw(rng):
    """Mostly forward arcs, so that negative ones form long chains before they close a cycle."""
    vertices = rng.randint(2, 40)
    arcs = [(v, v + 1, rng.choice([0, 1, 1])) for v in range(vertices - 1) if rng.random() < 0.9]
    for _ in range(rng.randint(1, vertices)):
        u, v = rng.sample(range(vertices), 2)
        arcs.append((u, v, rng.randint(0, 1) if u < v else -rng.randint((u - v) // 2, u - v + 1)))
    tails, heads, turns = zip(*sorted(arcs), strict=True)
    start, tolls = Sets.grouped(tails, heads, vertices).start, rng.choices([0, 0, 1], k=vertices)
    return Digraph(start, ints(heads), ints(turns), ints(tolls)), ints(tails)


@pytest.mark.parametrize("name", SUBROUTINES)
def test_a_potential_is_feasible_and_a_cycle_is_negative(name):
    seen = Counter()
    for seed in seeds(600):
        graph, tails = draw(rng := random.Random(seed))
        cost = costs(graph, k := rng.choice([1, 1, 2, 5, 37]))
        potential, cycle = SUBROUTINES[name](graph, k, Deadline())
        if cycle is None:
            assert (potential[graph.head] <= potential[tails] + cost).all()
        else:
            assert (graph.head[cycle] == np.roll(tails[cycle], -1)).all()
            assert cost[cycle].sum() < 0
        seen[cycle is None] += 1
    assert min(seen[True], seen[False]) > 100
