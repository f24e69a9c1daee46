"""The longest path, limits on risks, weights, capacities and the N best, against brute force."""

import math
import random
from collections import Counter
from itertools import product

import pytest

import divpath
from divpath import Demand
from tests.certificates.verdicts import by_divpath, by_reference
from tests.formulations.cases import random_network
from tests.support import network, seeds

METHODS = ["auto", "ilp"]
KINDS = {"risk": ["risks"], "link": ["risks", "links"], "node": ["risks", "links", "nodes"]}


class Oracle:
    """All answers to a question, from the network's dictionary alone."""

    def __init__(self, net, disjoint="link", limits=None, weights=None, capacities=None):
        self.form, self.kinds, self.limits = net.to_dict(), KINDS[disjoint], limits or {}
        self.lengths = {link["id"]: link["length"] for link in self.form["links"]}
        self.weight, self.capacity = (
            lambda item, own=own: (own or {}).get(item[0], {}).get(item[1], 1)
            for own in (weights, capacities)
        )

    def paths(self, node, target, seen=()):
        """Each as its links and its nodes."""
        if node == target:
            yield (), (node,)
        for link in self.form["links"] if node != target else ():
            ways = [(link["source"], link["target"]), (link["target"], link["source"])]
            for tail, head in ways[: 1 if self.form["directed"] else 2]:
                if tail == node and head not in seen:
                    for links, nodes in self.paths(head, target, (*seen, node)):
                        yield (link["id"], *links), (node, *nodes)

    def items(self, path):
        risks = [risk["id"] for risk in self.form["risks"] if set(risk["links"]) & set(path[0])]
        found = {"risks": risks, "links": path[0], "nodes": path[1]}
        return {(kind, name) for kind in self.kinds for name in found[kind]}

    def allowed(self, source="s", target="t"):
        def counts(path):
            return {"hops": len(path[0]), "risks": sum(k == "risks" for k, _ in self.items(path))}

        found = self.paths(source, target)
        return [p for p in found if all(counts(p)[name] <= n for name, n in self.limits.items())]

    def shared(self, paths, existing=()):
        every = [*paths, *existing]
        users = Counter(item for path in every for item in self.items(path))
        new = {item for path in paths for item in self.items(path)}
        passed = {node for _, nodes in every for node in nodes[1:-1]}
        over = {item for item in new if users[item] > self.capacity(item)}
        return {item for item in over if item[0] != "nodes" or item[1] in passed}

    def answers(self, demands, minimize, existing=()):
        """Each set of paths once, with its cost and its length, the best first."""
        slots, found = [d for d in demands for _ in range(d.count)], {}
        for paths in product(*(self.allowed(d.source, d.target) for d in slots)):
            shared = self.shared(paths, existing)
            if shared and minimize != "shared":
                continue
            costs = [
                d.weight * sum(map(self.lengths.get, p[0]))
                for d, p in zip(slots, paths, strict=True)
            ]
            risks = {item for path in paths for item in self.items(path) if item[0] == "risks"}
            counted = {"shared": shared, "risks": risks}.get(minimize, ())
            value = {"length": sum(costs), "longest": max(costs)}.get(
                minimize, sum(map(self.weight, counted))
            )
            key = tuple(sorted(tuple(sorted(links)) for links, _ in paths))
            found[key] = min(found.get(key, (math.inf,)), (round(value, 9), sum(costs)))
        return sorted(answer for answer in found.values() if answer[0] < math.inf)

    def most_paths(self, chosen=(), first=0):
        paths = self.allowed()
        fitting = (at for at in range(first, len(paths)) if not self.shared([*chosen, paths[at]]))
        return max(
            (self.most_paths([*chosen, paths[at]], at) for at in fitting), default=len(chosen)
        )

    def least_cut(self, price):
        paths = [{i for i in self.items(p) if i[1] not in ("s", "t")} for p in self.allowed()]

        def cheapest(left):
            if not left:
                return 0
            options = (
                price(i) + cheapest([p for p in left if i not in p]) for i in min(left, key=len)
            )
            return min(options, default=math.inf)

        return cheapest(paths)


def drawn(seed):
    rng = random.Random(seed)
    return rng, random_network(rng), {"disjoint": ["link", "node", "risk"][seed % 3]}


def some_demands(rng):
    others = Demand(*rng.sample("sabt", 2), weight=rng.choice([0, 1, 2.5]))
    return (
        [Demand("s", "t", rng.choice([1, 1, 2])), others]
        if rng.random() < 0.6
        else [Demand("s", "t", 2)]
    )


def held(net, result, right, certified):
    """The result has this value, None for no paths, and both checkers accept it."""
    assert result.status == ("infeasible" if right is None else "optimal")
    assert result.value == pytest.approx(right)
    form, verdict = net.to_dict(), by_divpath(net, result.to_dict())
    assert verdict == by_reference(form, result.to_dict()) != "refused"
    assert (result.proof, verdict) == ("certificate", "proved") or not certified
    if right:
        forged = result.to_dict() | dict.fromkeys(
            ("value", "lower_bound", "upper_bound"), right + 1
        )
        assert by_divpath(net, forged) == by_reference(form, forged) == "refused"


def best_of(answers):
    return answers[0][0] if answers else None


@pytest.mark.parametrize("method", METHODS)
def test_the_longest_path(method):
    for seed in seeds(15):
        rng, net, asked = drawn(seed)
        demands, asked["limits"] = some_demands(rng), rng.choice([None, {"hops": 3}])
        right = best_of(Oracle(net, **asked).answers(demands, "longest"))
        result = divpath.disjoint_paths(net, demands, minimize="longest", method=method, **asked)
        held(net, result, right, method == "auto")
        right = best_of(Oracle(net, **asked).answers([Demand("s", "t", 3)], "longest"))
        held(
            net,
            divpath.k_paths(net, k=3, minimize="longest", method=method, **asked),
            right,
            method == "auto",
        )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("minimize", ["length", "risks", "shared"])
def test_a_limit_on_the_risks_of_a_path(minimize, method):
    for seed in seeds(9):
        rng, net, asked = drawn(seed)
        asked["limits"] = {"risks": rng.randint(1, 2)}
        oracle, sure = Oracle(net, **asked), method == "auto"
        right = best_of(oracle.answers([Demand("s", "t", 2)], minimize))
        held(net, divpath.k_paths(net, minimize=minimize, method=method, **asked), right, sure)
        held(net, divpath.max_paths(net, method=method, **asked), oracle.most_paths(), sure)


@pytest.mark.parametrize("method", METHODS)
def test_what_a_limit_on_risks_counts(method):
    risks = {"x": "s-a", "y": "a-t", "both": "s-a s-t"}
    net = network("s-a a-t s-t:5", risks, source="s", target="t")
    asked = {"k": 1, "ignore_unavoidable": True, "method": method}
    assert divpath.k_paths(net, limits={"risks": 2}, **asked).value == 5
    none = divpath.k_paths(net, limits={"risks": 0}, **asked)
    assert none.obstacle["nearest"] == {"the risks limit of 0": 1}
    assert "risks at most 0" in str(none)
    form = net.to_dict()
    for link in form["links"]:  # an attribute of that name keeps its meaning
        link["attributes"] = {"risks": 0.5}
    stored = divpath.Network.from_dict(form)
    held(stored, divpath.k_paths(stored, limits={"risks": 1}, **asked), 2, False)
