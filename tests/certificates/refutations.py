"""Random certificates, on which both checkers must agree with each other and with brute force.

Each function takes a seed, and returns whether they do.
"""

import random
from itertools import pairwise, product
from unittest.mock import patch

from pysat.solvers import Minisat22

from divpath import Demand, VerificationError
from divpath.certificates import reference
from divpath.certificates.trees import clauses
from divpath.certificates.trees.propagation import check_lemmas
from tests.certificates.documents import claim, demand, items, net
from tests.certificates.verdicts import by_divpath, by_reference
from tests.oracle import Oracle, simple_paths


def _small_network(rng, most_links):
    ends = [rng.sample("stabc", 2) for _ in range(rng.randint(5, most_links))]
    links = [f"{u}-{v}" + "'" * at for at, (u, v) in enumerate([*ends, "sa", "ab", "bt", "cc"])]
    risks = {f"r{at}": " ".join(rng.sample(links, rng.randint(1, 3))) for at in range(3)}
    lengths = [f"{link}:{rng.randint(0, 12) / 4}" for link in links]
    return net(" ".join(lengths), risks, directed=rng.random() < 0.4)


def _verdicts(example):
    return {by_divpath(*example[:2]), by_reference(*example[:2])}


def _holds_up_to(bound, step, network, problem, **keys):
    """Whether both checkers accept this lower bound, and refuse one that is a ``step`` higher."""
    return all(
        _verdicts(claim(network, problem, status="unknown", proof=None, lower_bound=own, **keys))
        == {verdict}
        for own, verdict in ((bound, "unknown"), (bound + step, "refused"))
        if own
    )


def clauses_agree(seed):
    """They build the same clauses, which are satisfiable just if the paths exist."""
    rng = random.Random(seed)
    network = _small_network(rng, 16)
    avoided = rng.choice(network["links"])["id"]
    asked = [Demand("s", "t", rng.choice([1, 2, 2, 7]), avoid=[avoided])]
    stated = [demand("st", asked[0].count, avoid=items(links=avoided))]
    if rng.random() < 0.5:
        asked.append(Demand(*rng.sample("stabc", 2)))
        stated.append(demand(asked[1].source + asked[1].target))
    disjoint = rng.choice(["link", "node", "node", "risk"])
    record = {"cuts": [[0, *(link["id"] for link in network["links"])]]}
    if len(asked) == 1 and rng.random() < 0.4:
        side = {"s", rng.choice("abc")}
        crossing = [e for e in network["links"] if (e["source"] in side) != (e["target"] in side)]
        at_target = [e for e in network["links"] if "t" in (e["source"], e["target"])]
        record["bottleneck"] = [link["id"] for link in crossing + at_target]
    query = {"demands": stated, "disjoint": disjoint}
    example = claim(network, "disjoint_paths", query=query, tree=[["clauses", record]])

    built = []

    def spying_on(module, name):
        class Spy(getattr(module, name)):
            def __init__(self, relaxed):
                super().__init__(relaxed)
                built.append(self)

        return patch.object(module, name, Spy)

    with spying_on(clauses, "QuestionClauses"), spying_on(reference, "Clauses"):
        verdicts = _verdicts(example)
    ours, theirs = built
    with Minisat22(bootstrap_with=ours.clauses) as solver:
        satisfiable = solver.solve()
    exists = next(Oracle(network, asked, disjoint=disjoint).solutions(), None) is not None
    return (
        len(verdicts) == 1
        and _by_names(ours.clauses, ours.names) == _by_names(theirs.clauses, list(theirs.numbers))
        and (satisfiable == exists or (satisfiable and "bottleneck" in record))
    )


def _by_names(formula, names):
    return {frozenset((x > 0, names[abs(x) - 1]) for x in clause) for clause in formula}


def _forced(formula, assumed):
    """What unit propagation finds, in the plainest way. None is a conflict."""
    true = set(assumed)
    while not any(-literal in true for literal in true):
        rests = [{x for x in clause if -x not in true} for clause in formula]
        if not all(rests):
            return None
        units = set().union(*(rest for rest in rests if len(rest) == 1))
        if units <= true:
            return true
        true |= units
    return None


def propagation_agrees(seed):
    """They accept random lemmas just if plain propagation does."""
    rng, size = random.Random(seed), 7

    def clause(length):
        return [rng.choice((1, -1)) * rng.randint(1, size) for _ in range(length)]

    formula = [clause(rng.choice([2, 3, 3, 3, 4, 4])) for _ in range(rng.randint(30, 60))]
    known, units, lemmas, valid = dict(enumerate(formula, -len(formula))), [], [], True
    for _ in range(60):
        forced = _forced([*known.values(), *units], [])
        if forced is None or not valid:
            break
        units, lemma = [[literal] for literal in forced], clause(rng.randint(1, 3))
        is_implied = _forced([*known.values(), *units], [-x for x in lemma]) is None
        if lemmas and rng.random() < 0.1:
            lemmas.append(rng.randrange(len(lemmas)))
            known.pop(lemmas[-1], None)
        elif is_implied or rng.random() < 0.05:
            valid, known[len(lemmas)] = is_implied, lemma
            lemmas.append(lemma)
    refutes = _forced([*known.values(), *units], []) is None
    expected = "does not follow" if not valid else "" if refutes else "lead to a conflict"

    class Given:
        clauses = formula

        def __init__(self, _): ...

        def variable(self, number):
            return number

        def merged(self, _): ...

    numbers, reasons = list(range(1, size + 1)), ["", ""]
    try:
        check_lemmas(formula, size, numbers, lemmas)
    except VerificationError as error:
        reasons[0] = str(error)
    try:
        with patch.object(reference, "Clauses", Given):
            record = {"variables": [[number] for number in numbers], "lemmas": lemmas}
            reference.check_clauses(Given(None), record)
    except reference.Refusal as error:
        reasons[1] = str(error)
    return all(expected in reason if expected else not reason for reason in reasons)


def packings_agree(seed):
    """Random branches with random leaves are accepted just if their bounds, done plainly, hold."""
    rng, unit = random.Random(seed), 1_000_000
    network, disjoint = _small_network(rng, 8), rng.choice(["link", "node"])
    oracle = Oracle(network, [Demand("s", "t")], disjoint=disjoint)
    paths = simple_paths(network, "s", "t")
    touched = [oracle.items(path) - {("nodes", "s"), ("nodes", "t")} for path in paths]
    every = sorted(set().union(*touched))
    cliques = [[at for at, own in enumerate(touched) if item in own] for item in every]
    branches = []

    def most(candidates, depth):
        if depth and candidates:
            branches.append(path := rng.choice(candidates))
            taken = most([at for at in candidates if not touched[at] & touched[path]], depth - 1)
            return max(1 + taken, most([at for at in candidates if at != path], depth - 1))
        chosen = rng.sample(range(len(cliques)), rng.randint(0, 3))
        branches.append(leaf := [[at, rng.choice([0, unit // 2, unit - 1, unit])] for at in chosen])
        covered = [sum(weight for c, weight in leaf if at in cliques[c]) for at in candidates]
        return (sum(w for _, w in leaf) + sum(max(0, unit - own) for own in covered)) // unit

    bound = most(list(range(len(paths))), rng.randint(0, 2))
    record = {"paths": [path["links"] for path in paths], "cliques": cliques, "branches": branches}
    prices = {item: rng.randint(0, 3) for item in every}
    cheapest = min(sum(map(prices.get, own)) for own in touched)
    priced = {"prices": [[kind[:-1], name, price] for (kind, name), price in prices.items()]}
    steps = [(["packing", record], bound)]
    if cheapest:
        steps.append((["prices", priced], sum(prices.values()) // cheapest))
    return all(
        _verdicts(claim(network, "k_paths", query={"k": k, "disjoint": disjoint}, tree=[step]))
        == {verdict}
        for step, most_paths in steps
        for k, verdict in ((most_paths, "refused"), (most_paths + 1, "proved"))
    )


def sums_agree(seed):
    """Where no risk spans two pieces, the tables prove the optimum and no more."""
    rng = random.Random(seed)
    disjoint, before, pieces, risks = rng.choice(["link", "link", "node", "risk"]), "ss", [], {}
    for at, after in enumerate(["ab", "cd", "ef", "tt"][rng.randint(0, 2) :]):
        if disjoint != "node" and rng.random() < 0.5:
            after = after[0] * 2
        ends = list(zip(before, after[:: rng.choice([1, -1])], strict=True))
        if disjoint == "node" or after[0] == after[1]:  # else one link leads to each node
            ends += [(rng.choice(before), rng.choice(after)) for _ in range(rng.randint(0, 2))]
        else:
            risks |= {f"own{at}{v}": f"{u}-{v}" + "'" * n for n, (u, v) in enumerate(ends)}
        pieces.append([f"{u}-{v}" + "'" * n for n, (u, v) in enumerate(ends)])
        if len(ends) > 2:
            risks[f"r{at}"] = " ".join(pieces[-1][1:3])
        before = after
    links = [f"{link}:{rng.randint(0, 40) / 4}" for piece in pieces for link in piece]
    network = net(" ".join(links), risks, directed=rng.random() < 0.5)
    alpha, discount = rng.choice([0, 0.25, 0.5, 1]), rng.choice(["shorter", "longer"])
    oracle = Oracle(network, [Demand("s", "t", 2)], disjoint=disjoint)
    pairs = [sorted(oracle.total(path, "length") for path in own) for own in oracle.solutions()]
    optimum = min(y + alpha * x if discount == "shorter" else x + alpha * y for x, y in pairs)
    query = {"alpha": alpha, "discount": discount, "disjoint": disjoint}
    return _holds_up_to(optimum, 0.01, network, "pair", query=query, tree=[["sums", *pieces[:-1]]])


def splits_agree(seed):
    """With many pieces, the best pair lies where the two terms of the cost cross."""
    rng = random.Random(seed)
    stages = [(f"{u}-{v}", f"{u}-{v}'") for u, v in pairwise("sabcdefgt")]
    lengths = [(rng.randint(0, 999), rng.randint(0, 99)) for _ in stages]
    links = [f"{a}:{x} {b}:{y}" for (a, b), (x, y) in zip(stages, lengths, strict=True)]
    alpha, total = rng.choice([0, 0.25, 0.5]), sum(map(sum, lengths))
    pairs = [sorted([own, total - own]) for own in map(sum, product(*lengths))]
    optimum = min(longer + alpha * shorter for shorter, longer in pairs)
    steps = [["sums", *map(list, stages[:-1])]]
    return _holds_up_to(
        optimum, 0.01, net(" ".join(links)), "pair", query={"alpha": alpha}, tree=steps
    )


def enumerations_agree(seed):
    """An enumeration proves the fewest items, and the least length for so many, and no more."""
    rng = random.Random(seed)
    network, k = _small_network(rng, 7), rng.choice([1, 2, 2, 3])
    disjoint, minimize = rng.choice(["link", "node", "risk"]), rng.choice(["risks", "shared"])
    oracle = Oracle(network, [Demand("s", "t", k)], disjoint=disjoint)
    query, steps = {"k": k, "disjoint": disjoint, "minimize": minimize}, [["enumerate"]]
    answers = oracle.answers(minimize)
    if not answers:
        keys = {"status": "unknown", "proof": None, "lower_bound": 99}
        return _verdicts(claim(network, "k_paths", query=query, tree=steps, **keys)) == {"unknown"}
    value, length = answers[0]
    agree = _holds_up_to(value, 1, network, "k_paths", query=query, tree=steps)
    for paths in oracle.solutions(may_share=True) if minimize == "shared" else ():
        shared = oracle.shared(paths)
        if len(shared) == value and rng.random() < 0.5:
            routes = [path | {"length": oracle.total(path, "length")} for path in paths]
            listed = {kind: [name for own, name in shared if own == kind] for kind in items()}
            keys = {"query": query, "shared": listed, "length_tree": steps}
            example = claim(network, "k_paths", routes, value, tree=steps if value else [], **keys)
            is_shortest = sum(route["length"] for route in routes) == length
            agree &= _verdicts(example) == {"proved" if is_shortest else "refused"}
    return agree


def tours_agree(seed):
    """Through waypoints, the step `bound` proves the shortest simple path's length and no more."""
    rng = random.Random(seed)
    network = _small_network(rng, 10)
    links = [link["id"] for link in network["links"] if link["source"] != link["target"]]
    via = rng.sample([rng.choice(links), *"abc"], rng.randint(1, 2))
    ordered, limits = set(via) - set("abc") and rng.random() < 0.5, {"hops": rng.randint(3, 4)}
    avoided = rng.choice([link for link in links if link not in via])
    asked = Demand("s", "t", via=via, ordered=bool(ordered), limits=limits, avoid=[avoided])
    oracle = Oracle(network, [asked])
    stated = demand("st", ordered=bool(ordered), limits=limits, avoid=items(links=avoided))
    stated |= {"via": [name if name in "abc" else {"link": name} for name in via], "weight": 0.5}
    keys = {"query": {"demands": [stated]}, "tree": rng.choice([[["bound"]], [["next", 0]]])}
    lengths = [oracle.total(path, "length") / 2 for path in oracle.paths(asked)]
    if not lengths:
        return _verdicts(claim(network, "disjoint_paths", **keys)) == {"proved"}
    return _holds_up_to(min(lengths), 0.01, network, "disjoint_paths", **keys)


def unrouted_agree(seed):
    """On a line, conflicts and multipliers prove what a list of all selections of paths shows."""
    rng, nodes = random.Random(seed), "abcdef"
    links = [f"{u}-{v}" for u, v in pairwise(nodes)]
    spans = [sorted(rng.sample(range(len(nodes)), 2)) for _ in range(5)]
    asked = [rng.choice([1, 1, 2]) for _ in spans]
    conflicts = []
    for at in rng.choices(range(len(links)), k=rng.randint(0, 5)):
        users = [d for d, (u, v) in enumerate(spans) if u <= at < v for _ in range(asked[d])]
        if len(users) > 1:
            chosen = rng.sample(users, 2)
            counts = [chosen.count(d) for d in range(len(spans))]
            conflicts.append({"counts": counts, "cut": items(links=links[at])})
    multipliers = [
        {
            kind: {name: rng.choice([0, 1, 3]) for name in rng.sample(names, 2)}
            for kind, names in (("links", links), ("nodes", nodes))
        }
        for _ in range(rng.randint(0, 2))
    ]

    def is_allowed(kept):
        for own in multipliers:
            prices = [
                sum(own["links"].get(link, 0) for link in links[u:v])
                + sum(own["nodes"].get(node, 0) for node in nodes[u + 1 : v])
                for u, v in spans
            ]
            total = sum(own["links"].values()) + sum(own["nodes"].values())
            if sum(map(int.__mul__, prices, kept)) > total:
                return False
        return not any(all(map(int.__le__, own["counts"], kept)) for own in conflicts)

    most = max(map(sum, filter(is_allowed, product(*(range(count + 1) for count in asked)))))
    stated = [demand(nodes[u] + nodes[v], n) for (u, v), n in zip(spans, asked, strict=True)]
    return not (conflicts or multipliers) or _holds_up_to(
        sum(asked) - most,
        1,
        net(" ".join(links)),
        "disjoint_paths",
        query={"demands": stated, "minimize": "unrouted", "disjoint": "node"},
        certificate={"conflicts": conflicts, "multipliers": multipliers},
    )


REFUTATIONS = {
    tours_agree: 40,
    unrouted_agree: 30,
    clauses_agree: 12,
    propagation_agrees: 40,
    packings_agree: 20,
    sums_agree: 30,
    splits_agree: 10,
    enumerations_agree: 25,
}
