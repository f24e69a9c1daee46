"""The questions that have a model, and small networks to ask them of."""

from itertools import combinations

import divpath
from tests.support import network

QUESTIONS = [
    ("max_paths", {}),
    ("min_cut", {}),
    ("k_paths", {"k": 2}),
    ("k_paths", {"k": 2, "minimize": "risks"}),
    ("k_paths", {"k": 3, "minimize": "shared"}),
    ("k_paths", {"k": 2, "minimize": None}),
    ("pair", {"alpha": 0.3}),
    ("pair", {"alpha": 0.3, "discount": "longer"}),
]


def random_network(rng):
    """Six nodes. Each link at s has a risk, so that no count is unbounded."""
    links = [f"{u}-{v}" for u, v in rng.sample(list(combinations("sabcdt", 2)), 11)]
    risks = {f"r{at}": " ".join(rng.sample(links, 2)) for at in range(3)}
    risks |= {link: link for link in links if link.startswith("s")}
    lengths = " ".join(f"{link}:{rng.choice(['0', '1', '2.5', '7'])}" for link in links)
    return network(lengths, risks, source="s", target="t", directed=rng.random() < 0.3)


def optimum(problem, net, keywords):
    """The best objective by enumeration; None if there is no solution."""
    result = getattr(divpath, problem)(net, None, None, method="exhaustive", **keywords)
    return None if result.status == "infeasible" else result.value or 0
