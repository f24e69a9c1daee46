"""Weights, capacities and the N best, each beside the plain question."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import networkx as nx

import divpath
from benchmarks.models import pairs
from benchmarks.timing import Row, Setting, faster, once, require_same, within

BACKBONES = {"germany50": 30, "janos-us": 100, "cost266": 80}  # with the radius of their disks
PAIRS = 100
WEIGHTED: list[tuple[Callable[..., Any], dict[str, Any]]] = [
    (divpath.min_cut, {}),
    (divpath.k_paths, {"minimize": "risks"}),
    (divpath.k_paths, {"k": 3, "minimize": "shared"}),
]


def differing(_: Setting) -> Iterator[Row]:
    posed = [one for name, r in BACKBONES.items() for one in pairs(f"sndlib/{name}", r, PAIRS)]
    rng = random.Random(0)
    weights = [{"risks": {risk: rng.randint(1, 10) for risk in net.risks}} for net, _, _ in posed]

    def each(
        ask: Callable[..., Any], weighted: bool = False, **keywords: Any
    ) -> tuple[float, list[Any]]:
        extras = [{"weights": own} if weighted else {} for own in weights]
        asked = [
            partial(ask, *one, time_limit=10, **keywords, **extra)
            for one, extra in zip(posed, extras, strict=True)
        ]
        asked[0]()
        return once(lambda: [question() for question in asked])

    plain, heavy = (
        [each(ask, weighted, **own) for ask, own in WEIGHTED] for weighted in (False, True)
    )
    results = [result for _, own in heavy for result in own]
    certified = sum(result.proof == "certificate" for result in results) / len(results)
    work = f"{len(results)} weighted questions, {certified:.1%} certified"
    yield within(work, sum(t for t, _ in heavy), "without weights", sum(t for t, _ in plain))

    two = {"capacities": {"risks": 2}}
    results = each(divpath.max_paths, **two)[1] + each(divpath.k_paths, k=3, **two)[1]
    closed = sum(result.stopped is None for result in results) / len(results)
    yield Row(f"{len(results)} questions with risks of capacity 2", f"{closed:.1%} closed in 10 s")
    yield within(
        "the 10 best pairs", each(divpath.k_paths, best=10)[0], "the best", each(divpath.k_paths)[0]
    )

    ours, results = each(divpath.k_paths, k=1, best=100)
    graphs = [(nx.Graph(net.to_networkx()), s, t) for net, s, t in posed]
    theirs, lists = once(
        lambda: [list(islice(nx.shortest_simple_paths(*one, "length"), 100)) for one in graphs]
    )
    for result, paths, (graph, _, _) in zip(results, lists, graphs, strict=True):
        last = nx.path_weight(graph, paths[-1], "length")
        require_same(round(result.alternatives[-1][0].length, 6), round(last, 6))
    yield faster("the 100 best single paths", ours, "NetworkX", theirs)
