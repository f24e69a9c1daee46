"""The searches behind ``auto`` against both engines, on networks too large to enumerate."""

import random
from collections import Counter

import pytest

from divpath import k_paths, max_paths, min_cut, pair, pair_sweep
from tests.algorithms.brute import build
from tests.support import seeds
from tests.tallies import usual


def draw(seed):
    """A strip in which each node links to some of the next few, with risks near and far."""
    print("seed", seed)
    rng, nodes = random.Random(seed), 22
    links = [(u, v) for u in range(nodes) for v in range(u + 1, min(nodes, u + 4))]
    directed = seed % 3 == 0
    links += [(v, u) for u, v in links if directed and rng.random() < 0.5]
    risks = [
        rng.sample(range(len(links)), rng.choice([2, 2, 3])) for _ in range(rng.randint(5, 45))
    ]
    lengths = [rng.choice([rng.randint(0, 30), rng.uniform(0, 30)][: 1 + seed % 2]) for _ in links]
    net = build(range(nodes), links, risks, lengths, directed)
    return (net, 1, nodes - 2), {"disjoint": rng.choice(["link", "link", "node"])}


@pytest.mark.parametrize(
    ("solve", "options", "search"),
    [
        (max_paths, {}, "conflict-search"),
        (min_cut, {}, "cut-search"),
        (k_paths, {"k": 3}, "conflict-search"),
        (pair, {"alpha": 0.15}, "prefix-search"),
        (pair, {"alpha": 0.1, "discount": "longer"}, "prefix-search"),
    ],
)
@pytest.mark.slow
def test_auto_agrees_with_the_engines(solve, options, search, monkeypatch):
    # Clause learning would answer first. Its own tests compare it with brute force.
    monkeypatch.setattr("divpath.methods.clauses.MOST_LITERALS", 0)
    answered = Counter()
    for seed in seeds(6):
        question, common = draw(seed)
        ours = solve(*question, **options, **common)
        solver = ["highs", "cpsat"][seed // 2 % 2]
        theirs = solve(*question, method="ilp", solver=solver, **options, **common)
        assert ours.status == theirs.status
        assert ours.status in ("optimal", "infeasible")
        assert (ours.value or 0) == pytest.approx(theirs.value or 0, rel=1e-9)
        answered[ours.method] += 1
    assert answered[search]


@pytest.mark.parametrize("discount", ["shorter", "longer"])
def test_a_sweep_holds_the_best_pair_for_every_alpha(discount):
    full, checked = "longer" if discount == "shorter" else "shorter", 0
    for seed in seeds(10):
        question, common = draw(seed)
        for entry in pair_sweep(*question, discount=discount, **common).frontier or ():
            for alpha in entry["alpha"] or ():
                best = pair(*question, alpha, discount=discount, **common).value
                assert entry[full] + alpha * entry[discount] == pytest.approx(best)
                checked += 1
    assert checked > usual(20)
