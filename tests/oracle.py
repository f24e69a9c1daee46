"""The brute-force oracle: it lists all paths of a document, and uses nothing of divpath."""

import math
from collections import Counter
from functools import cache
from itertools import combinations

KINDS = {"risk": ["risks"], "link": ["risks", "links"], "node": ["risks", "links", "nodes"]}


def simple_paths(document, source, target):
    """Each as its "nodes" and its "links"."""
    arcs = []
    for link in document["links"]:
        ends = link["source"], link["target"]
        arcs += [(*way, link["id"]) for way in (ends, ends[::-1])[: 2 - document["directed"]]]

    def grow(nodes, links):
        if nodes[-1] == target:
            yield {"nodes": nodes, "links": links}
            return
        for tail, head, link in arcs:
            if tail == nodes[-1] and head not in nodes:
                yield from grow([*nodes, head], [*links, link])

    return list(grow([source], []))


def _passes(path, demand):
    if not demand.via:
        return True
    along = [name for step in zip(path["links"], path["nodes"][1:], strict=True) for name in step]
    passed = [name for name in along if name in demand.via]
    return passed == list(demand.via) if demand.ordered else len(passed) == len(demand.via)


class Oracle:
    """All answers to a question, which has the keywords of ``disjoint_paths``.

    An item is a kind and an id. Weights and capacities are by kind, and then by id.
    """

    def __init__(self, document, demands=(), **keywords):
        self.document, self.demands, self.keywords = document, demands, keywords
        self.links = {link["id"]: link for link in document["links"]}
        self.existing = keywords.get("existing") or []
        self.slots = [demand for demand in demands for _ in range(demand.count)]
        self._risks, self.ignored = cache(self._risks), set()
        if keywords.get("ignore_unavoidable"):
            self.ignored = {r["id"] for r in document["risks"] if self._unavoidable(r["id"])}

    def weight(self, item):
        return (self.keywords.get("weights") or {}).get(item[0], {}).get(item[1], 1)

    def capacity(self, item):
        return (self.keywords.get("capacities") or {}).get(item[0], {}).get(item[1], 1)

    def risks(self, path):
        return self._risks(tuple(path["links"]))

    def _risks(self, links):
        return {r["id"] for r in self.document["risks"] if not set(r["links"]).isdisjoint(links)}

    def items(self, path):
        """They include the path's own ends."""
        found = path | {"risks": self.risks(path) - self.ignored}
        kinds = KINDS[self.keywords.get("disjoint", "link")]
        return {(kind, name) for kind in kinds for name in found[kind]}

    def total(self, path, name):
        if name == "risks":
            return len(self.risks(path))
        links = [self.links[link] for link in path["links"]]
        return sum(
            {"hops": 1, "length": e["length"], **e.get("attributes", {})}[name] for e in links
        )

    def _open_paths(self, demand):
        avoided = {*demand.avoid, *self.keywords.get("avoid", ())}
        paths = simple_paths(self.document, demand.source, demand.target)
        return [p for p in paths if not avoided & {*p["nodes"], *p["links"], *self.risks(p)}]

    def _unavoidable(self, risk):
        options = [(demand.count, self._open_paths(demand)) for demand in self.demands]
        new = sum(n for n, paths in options if paths and all(risk in self.risks(p) for p in paths))
        return new and new + sum(risk in self.risks(path) for path in self.existing) > 1

    def paths(self, demand):
        """Those that meet the demand's constraints, and the question's."""
        limits = [*(demand.limits or {}).items(), *(self.keywords.get("limits") or {}).items()]
        spans = [(name, *(span if isinstance(span, tuple) else (0, span))) for name, span in limits]
        return [
            path
            for path in self._open_paths(demand)
            if _passes(path, demand)
            and all(a <= self.total(path, n) <= (math.inf if b is None else b) for n, a, b in spans)
        ]

    def shared(self, paths):
        """The items over their capacity. Paths that all end at a node do not share it."""
        every = [*paths, *self.existing]
        users = Counter(item for path in every for item in self.items(path))
        new = {item for path in paths for item in self.items(path)}
        passed = {node for path in every for node in path["nodes"][1:-1]}
        over = {item for item in new if users[item] > self.capacity(item)}
        return {item for item in over if item[0] != "nodes" or item[1] in passed}

    def _within_overlap(self, paths):
        shared, most = self.shared(paths), self.keywords.get("overlap")
        return not shared or (most is not None and sum(map(self.weight, shared)) <= most)

    def _within_spread(self, paths):
        for name, most in (self.keywords.get("spread") or {}).items():
            totals = [self.total(path, name) for path in paths]
            if max(totals) - min(totals) > most:
                return False
        return True

    def solutions(self, slots=None, may_share=False):
        """Each choice of a path for each slot. The paths of one demand come in one order only."""
        slots = self.slots if slots is None else slots
        options = [self.paths(demand) for demand in slots]

        def grow(chosen, last):
            if len(chosen) == len(slots):
                yield chosen
                return
            slot = len(chosen)
            for at in range(
                last * (slot > 0 and slots[slot] is slots[slot - 1]), len(options[slot])
            ):
                paths = (*chosen, options[slot][at])
                if (may_share or self._within_overlap(paths)) and self._within_spread(paths):
                    yield from grow(paths, at)

        return grow((), 0)

    def answers(self, minimize):
        """For each set of paths its cost and its weighted length, the best first."""
        found = {}
        for paths in self.solutions(may_share=minimize == "shared"):
            costs = [
                demand.weight * self.total(path, "length")
                for demand, path in zip(self.slots, paths, strict=True)
            ]
            value = {"length": sum(costs), "longest": max(costs)}.get(minimize, 0)
            if minimize in ("shared", "risks"):
                risks = {item for path in paths for item in self.items(path) if item[0] == "risks"}
                value = sum(map(self.weight, risks if minimize == "risks" else self.shared(paths)))
            key = tuple(sorted(tuple(sorted(path["links"])) for path in paths))
            found[key] = min(found.get(key, (math.inf,)), (round(value, 9), sum(costs)))
        return sorted(answer for answer in found.values() if answer[0] < math.inf)

    def optimum(self):
        """The fewest shared items and the least weighted length. None if there are no paths."""
        sharing = self.keywords.get("minimize") == "shared"
        return min(self.answers("shared" if sharing else None), default=None)

    def fewest_unrouted(self):
        """The fewest paths to leave out so that the others have a solution."""
        for left_out in range(len(self.slots)):
            for kept in combinations(self.slots, len(self.slots) - left_out):
                if next(self.solutions(list(kept)), None):
                    return left_out
        return len(self.slots)

    def most_paths(self):
        """For the first demand. There must be a most."""
        count = 0
        while next(self.solutions([self.demands[0]] * (count + 1)), None):
            count += 1
        return count

    def least_cut(self, price):
        demand = self.demands[0]
        ends = {("nodes", demand.source), ("nodes", demand.target)}

        def cheapest(left):
            if not left:
                return 0
            options = (
                price(item) + cheapest([path for path in left if item not in path])
                for item in min(left, key=len)
            )
            return min(options, default=math.inf)

        return cheapest([self.items(path) - ends for path in self.paths(demand)])
