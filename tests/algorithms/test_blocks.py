"""Blocks between cut nodes against brute force."""

import random
from collections import Counter

import pytest

from divpath import Demand, k_paths, max_paths, pair
from divpath.algorithms.blocks import Blocks
from divpath.core.instance import pose
from divpath.methods import blocks
from divpath.methods.groups import EXISTENCE, LENGTH, MOST_PATHS, PAIR
from divpath.methods.method import Method
from tests.algorithms.pairs.test_sums import least_cost
from tests.oracle import Oracle
from tests.support import network, seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")
BLOCKS = Method("blocks", blocks.run, partial=MOST_PATHS | EXISTENCE | LENGTH | PAIR, climbs=True)


def chain(rng, directed):
    """Three random blocks with risks in each. A few links and risks may join the blocks."""
    links, risks = [], {}
    for u, m, v in "sax", "xby", "yct":
        ends = [(u, v), (u, m), (m, v), *(rng.sample([u, m, v], 2) for _ in range(2))]
        own = [f"{a}-{b}" + "'" * at for at, (a, b) in enumerate(ends)]
        risks[f"r{m}"] = " ".join(rng.sample(own, 2))
        links += own
    links += rng.choice([[], ["c-a''''''"], ["z-b"], ["t-z", "z-a"], ["x-z"]])
    if rng.random() < 0.3:
        risks["wide"] = " ".join(rng.sample(links, 2))
    lengths = [f"{link}:{rng.randint(0, 20)}" for link in links]
    return network(" ".join(lengths), risks, directed=directed)


def test_against_brute_force(monkeypatch):
    monkeypatch.setattr(blocks, "LARGEST_BLOCK", 0.99)
    seen = Counter()
    for seed in seeds(40):
        rng = random.Random(seed)
        net, disjoint = chain(rng, directed=seed % 2 > 0), rng.choice(["link", "link", "risk"])
        if len(Blocks(pose(net, "s", "t", disjoint=disjoint)).sizes) == 1:
            continue
        alpha, discount = rng.choice([0, 0.5]), rng.choice(["shorter", "longer"])
        keywords = {"disjoint": disjoint, "method": BLOCKS}
        best = Oracle(net.to_dict(), [Demand("s", "t", 2)], disjoint=disjoint).optimum()
        for result, optimum in (
            (k_paths(net, "s", "t", 2, **keywords), None if best is None else best[1]),
            (
                pair(net, "s", "t", alpha, discount=discount, **keywords),
                least_cost(net, alpha, discount, disjoint),
            ),
        ):
            status = "infeasible" if optimum is None else "optimal"
            assert (result.status, result.value) == (status, optimum)
        if disjoint == "link":
            most = max_paths(net, "s", "t", method="exhaustive").value
            result = max_paths(net, "s", "t", **keywords)
            assert (result.status, result.value) == ("optimal", most)
        seen[net.directed] += 1
    assert len(seen) == 2


@pytest.mark.parametrize(
    ("risks", "disjoint", "sizes"),
    [
        ({"near": "s-x s-x'"}, "link", [2, 2, 2]),
        ({"wide": "s-x x-y"}, "link", [4, 2]),
        ({"wide": "s-x y-t"}, "link", [6]),
        ({}, "node", [6]),
    ],
)
def test_no_item_spans_two_blocks(risks, disjoint, sizes):
    net = network("s-x s-x' x-y x-y' y-t y-t'", risks)
    assert Blocks(pose(net, "s", "t", disjoint=disjoint)).sizes.tolist() == sizes
