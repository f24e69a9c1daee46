"""Random ways down a tree, with what the reference checker makes of some steps at each case.

A verdict shows only a tree's weakest leaf. These give the exact bound of every step.
"""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from divpath.certificates import reference
from tests.certificates.documents import claim, demand, net
from tests.certificates.enumeration import KINDS, Drawn
from tests.certificates.tight import grid
from tests.plane import random_plane

FAMILIES = (
    *("length", "demands", "pair", "shared", "demands shared", "risks"),
    *("demands", "grid", "chain", "crossing"),
)


class Stop(NamedTuple):
    """A case on the way down, which is number ``taken`` of the cases of the ``step`` before it."""

    step: list
    taken: int
    edges: list  # steps, each with the greatest length that it proves; None if it is not valid
    cuts: list  # items, each list with the number of paths that cannot avoid it


def question(family, seed):
    """A network, and a result that only poses a question about it."""
    rng = random.Random(seed)
    if family == "grid":
        network, problem, query = grid(rng)
    elif family == "chain":
        network, problem, query = _chain(rng)
    elif family == "crossing":
        network, problem = random_plane(rng, 4, 8, 1).to_dict(), "k_paths"
        query = {"source": "0", "target": "3", "non_crossing": True}
    else:
        drawn = Drawn(seed * len(KINDS) + KINDS.index(family))
        network, query = drawn.net, drawn.query
        problem = "disjoint_paths" if "demands" in query else "k_paths"
        if family == "pair":
            problem = "pair"
        elif family not in ("length", "demands"):
            query |= {"minimize": family.split()[-1]}
    return network, claim(network, problem, query=query).result


def _chain(rng):
    """Parallel links that trade length against two other attributes, like a knapsack."""
    names = [f"{a}-{b}{mark}" for a, b in pairwise("sabcdt") for mark in ("", "'", "''")]
    network = net(" ".join(names) + " b-s d-b", directed=rng.random() < 0.5)
    for link in network["links"]:
        delay, cost = rng.randint(0, 4), rng.randint(0, 4)
        link |= {"length": (8 - delay - cost + rng.randint(0, 2)) / 4}
        link |= {"attributes": {"delay": delay / 4, "cost": cost / 4}}
    limits = {name: rng.randint(5, 10) / 4 for name in ["delay", "cost"][: rng.randint(1, 2)]}
    limits |= {"hops": [5, None]} if rng.random() < 0.3 else {}
    via = sorted(rng.sample("abcd", rng.choice([0, 0, 2, 3])))
    asked = demand("st", limits=limits, via=via, weight=rng.choice([0.5, 1, 2]))
    return network, "disjoint_paths", {"demands": [asked]}


@cache
def descent(family, seed):
    """A network, a result, the items that are out at the root, and the stops."""
    rng, (network, result) = random.Random(seed), question(family, seed)
    q = reference.ParsedQuery(reference.NetworkFile(network), result)
    tree = reference.TreeChecker(reference.CompletionSearch(q), ordered=family == "pair")
    share = {"shared": 0.6, "risks": 0.3}.get(q.objective, 0)
    out = [item for item in sorted(tree.countable) if rng.random() < share]
    case, step, taken, stops = tree.root(out=out), [], 0, []
    while True:
        alive = None not in tree.completions(case)
        steps = [["bound"], *(_guess(tree, case, rng) for _ in range(3))]
        binding = sorted(tree.binding(case))
        cut = rng.sample(binding, min(len(binding), 2))
        cuts = [(cut, list(tree.completions(case, without=cut)).count(None))] if alive else []
        stops.append(Stop(step, taken, [(each, _edge(tree, case, each)) for each in steps], cuts))
        unfinished = [at for at, part in enumerate(case.parts) if not tree.is_whole(part)]
        if not (alive and unfinished):
            return network, result, out, stops
        at = rng.choice(unfinished)
        step = ["next", at, *_exits(tree, case, at)]
        if binding and (rng.random() < 0.2 or not step[2:]):
            step = ["avoid", at, *rng.choice(binding)]
        cases = list(tree.split(case, *step))
        if not cases or len(stops) > 12:
            return network, result, out, stops
        hopeful = [n for n, each in enumerate(cases) if None not in tree.completions(each)]
        taken = rng.choice(hopeful if hopeful and rng.random() < 0.9 else range(len(cases)))
        case = cases[taken]


def _exits(tree, case, at):
    nodes = case.parts[at].prefix.nodes
    return [link for link, to in tree.q.arcs[nodes[-1]] if to not in nodes]


def _guess(tree, case, rng):
    """A "next" that leaves links out, or some tolls."""
    at, q = rng.randrange(len(case.parts)), tree.q
    if rng.random() < 0.4:
        return ["next", at, *(link for link in _exits(tree, case, at) if rng.random() < 0.5)]
    near = [item for item in sorted(tree.binding(case)) if q.net.holds[item] - q.gone]
    tolls = []
    for kind, name in rng.sample(near, min(len(near), rng.choice([2, 6, 12]))):
        node = rng.choice(q.ends[rng.choice(sorted(q.net.holds[kind, name] - q.gone))])
        price = rng.choice([0.25, 0.25, 0.5, 1.5])
        tolls.append([kind, name, node, price] if kind == "risk" else [kind, name, price])
    return [rng.choice(["bound", "bound", "tolls"]), *tolls]


def _edge(tree, case, step):
    totals = [math.inf]
    tree.beaten = lambda costs, total: totals.append(Fraction(total))
    try:
        list(tree.split(case, *step))
    except reference.Refusal:
        return None
    return float(min(totals))
