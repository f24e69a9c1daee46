"""Tables of sums against brute force, with both checkers on every certificate."""

import random
from collections import Counter
from itertools import pairwise, product

import pytest

from divpath import Demand, pair
from divpath.gadgets import Partition
from divpath.methods import sums
from tests.algorithms.refuting import checked, rules
from tests.oracle import Oracle
from tests.support import network, seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")


def in_series(rng, directed):
    """Small random pieces between waists of one or two nodes, with a few risks anywhere."""
    waists = [["s"], *([f"a{at}", f"b{at}"][: rng.choice([1, 1, 2])] for at in range(2)), ["t"]]
    ends = []
    for at, (before, after) in enumerate(pairwise(waists)):
        ends += [(before[0], after[0]), (before[-1], f"m{at}"), (f"m{at}", after[-1])]
        ends += [rng.sample([*before, *after, f"m{at}"], 2) for _ in range(rng.randint(0, 2))]
    links = [f"{u}-{v}" + "'" * at for at, (u, v) in enumerate(ends)]
    starts = rng.choices(range(len(links)), k=rng.randint(0, 2))
    risks = {f"r{at}": " ".join(rng.sample(links[max(0, at - 3) : at + 2], 2)) for at in starts}
    lengths = [f"{link}:{rng.randint(0, 40) / 4}" for link in links]
    return network(" ".join(lengths), risks, directed=directed)


def least_cost(net, alpha, discount, disjoint):
    oracle = Oracle(net.to_dict(), [Demand("s", "t", 2)], disjoint=disjoint)
    pairs = [sorted(oracle.total(path, "length") for path in own) for own in oracle.solutions()]
    costs = [y + alpha * x if discount == "shorter" else x + alpha * y for x, y in pairs]
    return min(costs, default=None)


@pytest.mark.slow
def test_pieces_in_series_against_brute_force():
    seen = Counter()
    for seed in seeds(120):
        rng = random.Random(seed)
        net = in_series(rng, directed=seed % 2 > 0)
        alpha, discount = rng.choice([0, 0.3, 0.5, 1]), rng.choice(["shorter", "longer"])
        keywords = {"discount": discount, "disjoint": rng.choice(["link", "link", "node", "risk"])}
        result = checked(pair, net, "s", "t", alpha, **keywords, method="sums")
        optimum = least_cost(net, alpha, **keywords)
        assert (result.status == "infeasible") == (optimum is None)
        if rules(result) == ["sums"]:
            assert (result.status, result.value) == ("optimal", pytest.approx(optimum))
            seen[net.directed, discount] += 1
    assert len(seen) == 4
    assert seen.total() > len(seeds(120)) / 3


@pytest.mark.parametrize("directed", [False, True])
def test_the_reduction_from_partition(directed):
    net = Partition.random(random.Random(1), 7, directed=directed).network()
    result = checked(pair, net, "s", "t", 0.5, method="sums")
    exact = pair(net, "s", "t", 0.5, method="ilp")
    assert (result.status, result.value, rules(result)) == ("optimal", exact.value, ["sums"])


def numbers_in_series(numbers):
    """One path takes each number, and the other passes it for nothing."""
    nodes = ["s", *(f"v{at}" for at in range(len(numbers) - 1)), "t"]
    stages = zip(nodes, nodes[1:], numbers, strict=False)
    return network(" ".join(f"{u}-{v}:{number} {u}-{v}':0" for u, v, number in stages))


def test_tables_that_are_too_large_give_paths_and_no_bound(monkeypatch):
    numbers = random.Random(0).sample(range(10**6), 12)
    optimum = min(
        max(part, sum(numbers) - part)
        for part in map(sum, product(*((0, number) for number in numbers)))
    )
    assert checked(pair, numbers_in_series(numbers), "s", "t", 0, method="sums").value == optimum
    monkeypatch.setattr(sums, "TABLE_SIZES", (4, 8))
    result = checked(pair, numbers_in_series(numbers), "s", "t", 0, method="sums")
    assert result.status == "feasible"
    assert result.lower_bound <= optimum <= result.value


def test_a_time_limit_holds():
    numbers = random.Random(0).sample(range(10**14), 46)
    result = checked(pair, numbers_in_series(numbers), "s", "t", 0, method="sums", time_limit=0.2)
    assert (result.status, result.stopped) == ("feasible", "time_limit")
    assert result.lower_bound <= sum(numbers) / 2 <= result.value
