"""Results about weights, capacities, the longest path and the N best, each with its verdict.

The verdicts come from the oracle or from arithmetic, and not from a checker.
"""

import random

from divpath import Demand
from tests.certificates import leaves
from tests.certificates.documents import (
    BRIDGE,
    DUCT,
    THREE,
    Example,
    claim,
    demand,
    items,
    net,
    path,
)
from tests.certificates.forgeries.rankings import LONGEST, ranked, weighted
from tests.certificates.forgeries.weights import LINE, of_links
from tests.certificates.proofs import BOUND, RISKS, SHARED
from tests.certificates.unproved import FEASIBLE, UNKNOWN, WORD
from tests.formulations.cases import random_network
from tests.oracle import KINDS, Oracle, simple_paths
from tests.support import seeds


def _drawn(seed):
    rng = random.Random(seed)
    network = random_network(rng).to_dict() | {"directed": False}
    network["risks"].append({"id": "storm", "links": [link["id"] for link in network["links"]]})
    query = {"disjoint": ("node", "link", "node", "risk")[seed % 4]}
    return rng, network, query | {"ignore_unavoidable": seed % 3 > 0}


def _numbers(rng, network, choices):
    """Also for kinds that are no items, where they must change nothing."""
    return {
        kind: {row["id"]: rng.choice(choices) for row in network[kind] if rng.random() < 0.85}
        for kind in KINDS["node"]
    }


def _some_path(rng, network, ends):
    found = sorted(simple_paths(network, *ends), key=lambda own: len(own["links"]))
    return path(network, "".join(rng.choice(found[:4])["nodes"]))


def loads(seed):
    """Random paths under capacities: what they share, and what their risks weigh."""
    rng, network, query = _drawn(seed)
    ends = ["st", *("".join(rng.sample("sabct", 2)) for _ in range(3))]
    paths = [_some_path(rng, network, each) for each in ends]
    query |= {"existing": paths[2:], "capacities": _numbers(rng, network, [0, 1, 2, 3, 3])}
    query["weights"] = _numbers(rng, network, [0, 0.25, 2, 7]) if seed % 5 else None
    oracle = Oracle(network, [Demand(*each) for each in ends[:2]], **query)
    over = oracle.shared(paths[:2])
    shared = {kind: sorted(name for own, name in over if own == kind) for kind in KINDS["node"]}
    keys = FEASIBLE | {"ignored_risks": sorted(oracle.ignored), "lower_bound": None}
    query["demands"] = list(map(demand, ends[:2]))
    value = sum(map(oracle.weight, over))
    keys |= {"query": query | SHARED, "shared": shared}
    yield "proved", claim(network, "disjoint_paths", paths[:2], value, **keys)


def endless(seed):
    """That no cut is finite, by a random path among items of infinite weight."""
    rng, network, query = _drawn(seed)
    route = _some_path(rng, network, "st")
    oracle = Oracle(network, [Demand("s", "t", 2)], **query)
    held = sorted(oracle.items(route) - {("nodes", "s"), ("nodes", "t")})
    for finite in [], *([item] for item in held[-1:] + held[:1]):
        weights = _numbers(rng, network, [0, 2])
        for kind, name in held:
            weights[kind][name] = 2 if (kind, name) in finite else "inf"
        keys = {"query": query | {"weights": weights}, "ignored_risks": sorted(oracle.ignored)}
        verdict = "refused" if finite else "proved"
        yield verdict, claim(network, "min_cut", [route], status="unbounded", **keys)


def around(bound, network, problem, query, **certificate):
    """This certificate proves a bound, to one part in 10⁹, and no higher one."""
    beyond = "refused" if "tree" in certificate else "not proved"
    for verdict, factor in ("unknown", 1 + 1e-10), (beyond, 1 + 1e-7):
        keys = UNKNOWN | certificate | {"lower_bound": bound * factor}
        yield verdict, claim(network, problem, query=query, **keys)


def bounds():
    duals, toll = {"arrival": [0, 1, 3, 1, 1]}, ["bound", ["link", "s-a", 1]]
    yield from around(7.5, THREE, "disjoint_paths", LONGEST | weighted(3, 4), potentials=duals)
    yield from around(8, THREE, "disjoint_paths", LONGEST | weighted(3, 4), tree=[BOUND])
    yield from around(2.5, THREE, "k_paths", LONGEST, tree=[toll])
    leaf = [["circulation", leaves.PLAIN]]
    yield from around(66, leaves.SIDE, "disjoint_paths", weighted(3, 4), tree=leaf)
    yield from around(11, leaves.SIDE, "k_paths", LONGEST, tree=leaf)
    yield from around(16.5, leaves.SIDE, "pair", {"alpha": 0.5}, tree=leaf)
    for weight in 0.25, 4:
        query = SHARED | {"weights": {"links": weight}}
        yield from around(weight, BRIDGE, "k_paths", query, tree=[["cut", "link", "s-m"]])
        query = RISKS | {"weights": {"risks": weight}}
        yield from around(weight, DUCT, "k_paths", query, tree=[["cut", "link", "s-c"]])
    keys = leaves.pair(leaves.PLAIN, weights={"links": {"s-c": 0}})
    yield "proved", claim(leaves.SIDE, "k_paths", "sat sct", 0, **keys)
    drawn = net("s-t", xy={"s": (0, 0), "t": (1, 0)})
    for verdict, climb in ("proved", 0.5), ("refused", 0):
        entry = {"circulation": {"potentials": {"t": climb}, "steps": [], "refutes": 2}}
        yield verdict, claim(drawn, "k_paths", tree=[["circulation", entry]])


def _changed(example, **keys):
    return Example(example.network, example.result | keys)


def lesser_claims():
    """Results that claim less than a full proof would show."""
    skipping = ranked((1, 2, 3), "0 2", 2, 1, tree=False)
    yield "proved", _changed(skipping, stopped="time_limit")
    yield "proved", _changed(skipping, status="feasible")
    yield "not proved", _changed(skipping, **WORD)
    keys = FEASIBLE | {"lower_bound": None}
    roomy = RISKS | {"capacities": {"risks": 2}}
    yield "proved", claim(DUCT, "k_paths", "sat sbt", 1, query=roomy, **keys)
    one = {"k": 1, "attributes": None}
    for most in 1, [None, None]:
        yield (
            "proved",
            claim(DUCT, "k_paths", "sat", 2, query=one | {"limits": {"risks": most}}, **keys),
        )
    stored = DUCT | {"links": [link | {"attributes": {"risks": 0}} for link in DUCT["links"]]}
    yield (
        "proved",
        claim(stored, "k_paths", "sat", 2, query={"k": 1, "limits": {"risks": 0}}, **keys),
    )
    # One search would refute each of these, were there no weights or capacities.
    closed = {"capacities": {"links": 0}}
    yield "not proved", claim(LINE, "max_paths", "", 0, query=closed, **WORD)
    spare = {"cut": items(links="s-m m-t"), "query": of_links("weights", 2, 0, 3)}
    yield "not proved", claim(BRIDGE, "min_cut", "", 2, **spare, **WORD)


def edges():
    drawn = [found for draw in (loads, endless) for seed in seeds(12) for found in draw(seed)]
    return [(verdict, *example[:2]) for verdict, example in [*drawn, *bounds(), *lesser_claims()]]
