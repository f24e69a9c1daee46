"""Certificates made of random numbers and steps, with bounds at the edge of what they prove.

An optimum's certificate has slack in most of its terms. In these, any wrong term moves the bound.
"""

import random
from itertools import product

from divpath import NotApplicableError, k_paths
from divpath.certificates import reference
from tests.certificates.documents import claim, demand, items, net
from tests.certificates.enumeration import KINDS, Drawn
from tests.certificates.verdicts import by_reference
from tests.problems import test_tension

UNKNOWN = {"status": "unknown", "proof": None}


def at_the_edge(network, result):
    """The verdict, the network and the result, with a bound just proved and with one just not."""

    def claiming(bound):
        bounded = result | {"lower_bound": bound}
        return by_reference(network, bounded), network, bounded

    low, high = 2**-7, 128
    if claiming(low)[0] != "unknown":
        return [claiming(low)]
    if claiming(high)[0] == "unknown":
        return [claiming(high)]
    while high - low > 2**-5:
        middle = (low + high) / 2
        low, high = (middle, high) if claiming(middle)[0] == "unknown" else (low, middle)
    return [claiming(low), claiming(high)]


def random_duals(seed):
    """Potentials or a circulation, on a plane network or on a drawing with crossings."""
    rng = random.Random(seed)
    drawn, common = test_tension.draw(seed, crossed=seed % 3 == 0)
    network = {key: part for key, part in drawn.to_dict().items() if key != "hazards"}
    for link in network["links"]:
        link["length"] = rng.randint(2, 9)
    query = common | {"source": drawn.source, "target": drawn.target, "k": rng.choice([2, 2, 3])}
    result = claim(network, "k_paths", query=query | {"ignore_unavoidable": False}).result | UNKNOWN
    q = reference.ParsedQuery(reference.NetworkFile(network), result)
    far = reference.distances(
        drawn.source, lambda node: [(to, q.net.lengths[link]) for link, to in q.arcs[node]]
    )
    offset = rng.choice([0, 7, -3])

    def potential(node):
        return float(far.get(node, 5)) + offset + rng.choice([0, 0, 0, 0.5, -1, 1.25])

    if seed % 5 == 1:
        keys = ["arrival", "departure"][: 1 + (query["disjoint"] == "node")]
        potentials = {key: list(map(potential, q.net.nodes)) for key in keys}
        return network, result | {"certificate": {"potentials": potentials}}
    crossings = _planarisation(drawn, common) if seed % 3 == 0 else {}
    cuts = {link: [[at, rng.choice([0, 0.25])] for at, _ in row] for link, row in crossings.items()}
    segments = [[link, at] for link in q.ends for at in range(1 + len(cuts.get(link, ())))]
    starts = {abs(at): q.ends[link][0] for link, row in cuts.items() for at, _ in row}
    subjects = [(kind, name, q.net.holds[kind, name]) for kind, name in sorted(q.terminals()[2])]
    steps = []
    for kind, name, links in rng.sample(subjects, min(len(subjects), rng.randint(0, 3))):
        steps.append({kind: name, "crosses": [each for each in segments if each[0] in links]})
    for node in rng.sample([*q.net.nodes[2:-1], *starts], 1) if len(q.net.nodes) > 3 else ():
        passed = {
            e: [a, *(abs(at) for at, _ in cuts.get(e, ())), b] for e, (a, b) in q.ends.items()
        }
        near = [[link, at] for link, at in segments if node in passed[link][at : at + 2]]
        if rng.random() < 0.6:
            steps.append({"around": node, "crosses": near})
    for step in steps:
        weights = [-0.5, 0.25, 0.375, 0.75]
        step["crosses"] = [[s, rng.choice(weights)] for s in step["crosses"] if rng.random() < 0.8]
    circulation = {
        "potentials": {node: potential(node) for node in q.net.nodes},
        "crossings": [potential(starts[at]) for at in sorted(starts)],
        "steps": steps,
        "opened": [rng.choice(segments), rng.choice([1, -1])] if rng.random() < 0.3 else None,
    }
    certificate = {"circulation": circulation, "planarisation": cuts or None}
    return network, result | {"certificate": certificate}


def _planarisation(drawn, common):
    """Where the drawing's links cross, as the method found."""
    try:
        result = k_paths(drawn, k=2, **common, method="regional-tension").to_dict()
    except NotApplicableError:
        return {}
    return (result["certificate"] or {}).get("planarisation") or {}


def random_tree(seed):
    """A few splits and a `bound` with tolls, on a question with constraints."""
    rng = random.Random(seed)
    kind = rng.choice(["length", "demands", "demands", "pair", "grid"])
    if kind == "grid":
        network, problem, query = grid(rng)
    else:
        drawn = Drawn(seed * len(KINDS) + KINDS.index(kind))
        network, query = drawn.net, drawn.query
        problem = {"length": "k_paths", "demands": "disjoint_paths", "pair": "pair"}[kind]
    if kind == "pair":
        query |= {"alpha": rng.choice([0.25, 0.5]), "discount": rng.choice(["shorter", "longer"])}
    result = claim(network, problem, query=query).result | UNKNOWN
    q = reference.ParsedQuery(reference.NetworkFile(network), result)
    tree = reference.TreeChecker(reference.CompletionSearch(q), ordered=kind == "pair")

    def tolls(case):
        for kind, name in rng.sample(sorted(q.net.rows), rng.choice([0, 3, 6])):
            near = [end for link in sorted(q.net.holds[kind, name]) for end in q.net.ends[link]]
            node = [rng.choice(near)] if kind == "risk" else []
            toll = [kind, name, *node, rng.choice([0.25, 0.5, 1.5])]
            if (kind, name) in q.items or rng.random() < 0.1:
                yield toll

    def grow(case, depth):
        at = rng.randrange(len(case.parts))
        nodes = case.parts[at].prefix.nodes
        if not depth or tree.is_whole(case.parts[at]):
            return [["bound", *tolls(case)]]
        step = ["next", at, *(link for link, to in q.arcs[nodes[-1]] if to not in nodes)]
        if rng.random() < 0.4:
            step = ["avoid", at, *rng.choice(sorted(q.items))]
        below = [grow(each, depth - 1) for each in tree.split(case, *step)]
        if step[0] == "next" and below and below[-1] == [["bound"]]:
            del step[-1], below[-1]
        return [step, *(later for steps in below for later in steps)]

    return network, result | {"certificate": {"tree": grow(tree.root(), rng.randint(0, 3))}}


def grid(rng):
    """One path across a grid whose short links are slow."""
    names = [
        f"{x}{y}-{x + dx}{y + 1 - dx}"
        for x, y, dx in product(range(4), range(4), (0, 1))
        if max(x + dx, y + 1 - dx) < 4
    ]
    delay = {name: rng.randint(0, 5) for name in names}
    links = " ".join(f"{name}:{6 - delay[name] + rng.randint(0, 2)}" for name in names)
    network = net(links, {"r": " ".join(rng.sample(names, 2))}, delay=delay)
    source, target, avoided, *via = rng.sample([node["id"] for node in network["nodes"]], 5)
    limits = {"delay": rng.randint(4, 16)} | (
        {"hops": rng.randint(4, 8)} if rng.random() < 0.5 else {}
    )
    keys = {"via": via[: rng.choice([0, 0, 1, 2])], "avoid": items(nodes=avoided), "limits": limits}
    asked = demand([source, target], weight=rng.choice([1, 1, 0.5, 2]), **keys)
    return network, "disjoint_paths", {"demands": [asked], "disjoint": "node"}
