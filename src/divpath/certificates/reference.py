"""Check a divpath result with nothing but Python's standard library.

    python -I -S reference.py NETWORK.json RESULT.json [SECONDS]

Exit status 0: the result's status and bounds are proved. 1: it is refused, as false, malformed or
too large. 2: bad usage. 3: nothing false was found, but a claim has no proof, or there
is no answer.

A number in the files stands for the nearest double, and from there on all arithmetic is exact. The
only exception is a network that leaves its lengths or its rotation to be taken from a drawing.

The parts are: reading; the network; the question and its paths; potentials; plane certificates;
refutations; proof trees; and the verdict. divpath's manual says why each rule is sound, in
certificates.md, tension.md, refutations.md and trees.md.
"""

import copy
import json
import math
import os
import sys
import threading
from bisect import bisect
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator
from fractions import Fraction
from functools import cache, lru_cache
from heapq import heappop, heappush
from itertools import accumulate, combinations, count, pairwise, product
from reprlib import repr as brief
from typing import Any, NamedTuple

CLOSE = Fraction(1, 10**9)  # a stated number, or a proved bound, may be off by this part
KEPT = Fraction(1, 10**12)  # the result's paths may pass a limit by this part
BROKEN = Fraction(1, 10**14)  # a proof may rule out only what passes a limit by more
GRAIN = 2**2148  # times this, any product of two doubles is an integer, so searches add integers

MOST_BYTES = 100_000_000  # in a file
MOST_PATHS = 1_000  # in a case of a tree
MOST_HELD = 10_000_000  # links and items in the cases from a root to a leaf
MOST_LABELS = 1_000_000  # partial paths in one search
MOST_LITERALS = 20_000_000  # in the clauses of a question
SECONDS = 600

Item = tuple[str, str]  # ("risk", id), ("link", id) or ("node", id)
Dart = tuple[tuple[str, int], int]  # ((link, number of its segment), 1 forwards or -1 backwards)
KINDS = ("risk", "link", "node")
ZERO = Fraction(0)


# Reading


class Refusal(Exception):
    """The reason why a result is not accepted."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Refusal(reason)


def record(value: Any, keys: str | None = None) -> dict[str, Any]:
    """Return a JSON object with no other keys than these. Null counts as absent."""
    require(isinstance(value, dict | None), "an object is expected where there is none")
    found = {key: entry for key, entry in (value or {}).items() if entry is not None}
    for key in found:
        require(keys is None or key in keys.split(), f"the key {key!r} has no meaning here")
    return found


def listed(value: Any) -> list[Any]:
    require(isinstance(value, list | None), "a list is expected where there is none")
    return value or []


def number(value: Any, least: float = -math.inf) -> Fraction:
    if type(value) not in (int, float) or not math.isfinite(value) or value < least:
        raise Refusal(f"{brief(value)} is not a finite number of at least {least}")
    return Fraction(value)


def integer(value: Any, least: float = 0, most: float = math.inf) -> int:
    if type(value) is not int or not least <= value <= most:
        raise Refusal(f"{brief(value)} is not a whole number from {least} to {most}")
    return value


def one_of(value: Any, *choices: Any) -> Any:
    known = any(type(value) is type(choice) and value == choice for choice in choices)
    require(known, f"{brief(value)} is none of {choices}")
    return value


def agrees(stated: Any, true: Fraction | int) -> bool:
    return abs(number(stated) - true) <= CLOSE * true


def distances(start: Any, steps: Callable[[Any], Iterable[tuple[Any, Any]]]) -> dict[Any, Any]:
    """Run Dijkstra's algorithm.

    ``steps(node)`` gives each neighbour with the cost of going there.
    """
    found: dict[Any, Any] = {}
    heap = [(0, 0, start)]
    tie = count(1)
    while heap:
        distance, _, node = heappop(heap)
        if node not in found:
            found[node] = distance
            for onward, cost in steps(node):
                heappush(heap, (distance + cost, next(tie), onward))
    return found


# The network


class SimplePath(NamedTuple):
    """A simple path, or the start of one."""

    nodes: tuple[str, ...]
    links: tuple[str, ...]


class NetworkFile:
    """A ``divpath/1`` file. Self-loops have ids, and play no other part."""

    def __init__(self, document: Any) -> None:
        self.file = file = record(document)
        require(file.get("format") == "divpath/1", "the network's format is not divpath/1")
        self.directed = one_of(file.get("directed", False), False, True)
        self.geographic = one_of(file.get("geographic", False), False, True)
        self.rows: dict[Item, dict[str, Any]] = {}  # in the order of the file
        for kind in KINDS:
            for row in map(record, listed(file.get(kind + "s"))):
                require((kind, str(row["id"])) not in self.rows, f"two {kind}s have one id")
                self.rows[kind, str(row["id"])] = row
        self.node_risks: set[Item] = set()  # those that stand for nodes in a list of ends
        self.nodes = [name for kind, name in self.rows if kind == "node"]
        self.ends: dict[str, tuple[str, str]] = {}
        self.holds: dict[Item, set[str]] = {item: set() for item in self.rows}  # an item's links
        for (kind, link), row in self.rows.items():
            if kind == "link":
                tail, head = (self.item("node", str(row[end])) for end in ("source", "target"))
                if tail != head:
                    self.ends[link] = tail[1], head[1]
                    for item in (tail, head, (kind, link)):
                        self.holds[item].add(link)
        self.holders = {link: {("link", link)} for link in self.ends}  # the link and its risks
        for risk, row in self.rows.items():
            if risk[0] == "risk":
                require(row.keys() & {"links", "nodes"}, f"risk {risk[1]} lists no members")
                members = [(k, str(name)) for k in KINDS[1:] for name in listed(row.get(k + "s"))]
                self.holds[risk] = self.links_of(self.item(*member) for member in members)
                for link in self.holds[risk]:
                    self.holders[link].add(risk)
        self.lengths = {link: number(length, 0) for link, length in self.measure().items()}

    def item(self, kind: Any, name: Any) -> Item:
        if (kind, name) not in self.rows:
            raise Refusal(f"the network has no {kind} {brief(name)}")
        return kind, name

    def items(self, lists: Any) -> list[Item]:
        """Return the items of ``{"risks": [...], "links": [...], "nodes": [...]}``."""
        lists = record(lists, "risks links nodes")
        return [self.item(kind, name) for kind in KINDS for name in listed(lists.get(kind + "s"))]

    def values(self, lists: Any) -> dict[Item, Any]:
        """Read weights or capacities.

        Each kind of item has a single value, or a value for each id.
        """
        found = {}
        for kind, given in record(lists, "risks links nodes").items():
            every = {name: given for own, name in self.rows if own == kind[:-1]}
            for name, value in (given if isinstance(given, dict) else every).items():
                found[self.item(kind[:-1], name)] = value
        return found

    def links_of(self, items: Iterable[Item]) -> set[str]:
        return {link for item in items for link in self.holds[item]}

    def touched(self, path: SimplePath, *ends: str) -> set[Item]:
        """Return a path's links, their risks, and its nodes other than ``ends``."""
        nodes = {("node", node) for node in path.nodes if node not in ends}
        return nodes.union(*(self.holders[link] for link in path.links))

    def follow(self, start: str, links: Any) -> SimplePath:
        nodes = [start]
        for link in listed(links):
            tail, head = self.ends.get(link, ("", ""))
            forwards = tail == nodes[-1]
            backwards = head == nodes[-1] and not self.directed
            require(link in self.ends and (forwards or backwards), f"{link} does not lead on")
            nodes.append(head if forwards else tail)
        require(len(set(nodes)) == len(nodes), "a path visits a node twice")
        return SimplePath(tuple(nodes), tuple(listed(links)))

    def line(self, link: str) -> list[Any] | None:
        """Return how a link is drawn, if it is."""
        ends = [self.rows["node", node] for node in self.ends[link]]
        straight = [[end["x"], end["y"]] for end in ends if "x" in end]
        return self.rows["link", link].get("course", straight if len(straight) == 2 else None)

    def heading(self, a: list[float], b: list[float]) -> tuple[float, float, float]:
        """Return the east and north parts of the initial direction from a to b, and the
        distance.
        """
        if not self.geographic:
            return b[0] - a[0], b[1] - a[1], math.dist(a, b)
        here, there, turn = map(math.radians, (a[1], b[1], b[0] - a[0]))
        east = math.sin(turn) * math.cos(there)
        north = math.cos(here) * math.sin(there) - math.sin(here) * math.cos(there) * math.cos(turn)
        up = math.sin(here) * math.sin(there) + math.cos(here) * math.cos(there) * math.cos(turn)
        return east, north, 6371.0088 * math.atan2(math.hypot(east, north), up)

    def measure(self) -> dict[str, Any]:
        """Return the links' lengths: as given, or else from the drawing, or else 1 for
        each link.
        """
        given = {link: self.rows["link", link].get("length") for link in self.ends}
        if any(length is not None for length in given.values()):
            require(None not in given.values(), "only some links have a length")
            return given
        lines = {link: self.line(link) or [] for link in self.ends}
        if not all(lines.values()):
            return dict.fromkeys(lines, 1)
        return {e: sum(self.heading(a, b)[2] for a, b in pairwise(lines[e])) for e in lines}

    def rotation(self) -> dict[str, Any]:
        """Return each node's links clockwise: as given, else as drawn."""
        rows = {node: self.rows["node", node] for node in self.nodes}
        given = record(self.file.get("rotation"))
        given |= {node: row["rotation"] for node, row in rows.items() if "rotation" in row}
        if given:
            return {node: list(map(str, listed(links))) for node, links in given.items()}
        keys = defaultdict(list)
        for at, (link, ends) in enumerate(self.ends.items()):
            line = self.line(link) or []
            require(line, "the network has neither a rotation nor a drawing")
            for node, other, points in ((*ends, line), (*ends[::-1], line[::-1])):
                onward = next((point for point in points if point != points[0]), points[0])
                east, north, _ = self.heading(points[0], onward)
                extent = abs(east) + abs(north)
                if not extent:  # a link that is a point leads east from its earlier node
                    east = 1 if self.nodes.index(node) < self.nodes.index(other) else -1
                side = 1 if (east, north) > (0, 0) else -1
                angle = 1 - side - side * north / (extent or 1)  # grows clockwise from north
                keys[node].append((angle, side * extent, side * at, link))
        return {node: [key[-1] for key in sorted(keys[node])] for node in keys}

    def has(self, name: str) -> bool:
        """Return whether a link has an attribute of this name."""
        return any(name in record(self.rows["link", e].get("attributes")) for e in self.ends)

    def attribute(self, name: str, stored: str) -> dict[str, Fraction]:
        """Return each link's value of what the query calls ``name``, and says is stored as
        ``stored``.
        """
        held = {link: record(self.rows["link", link].get("attributes")) for link in self.ends}
        heading = self.file.get("length_name", stored) if stored == "length" else stored
        asked, found = ("".join(filter(str.isalnum, text)).casefold() for text in (name, heading))
        if name.strip().casefold() in ("length", "hops"):
            fits = stored == asked
        elif self.has(name):
            fits = stored == name
        else:
            fits = found.startswith(asked)  # "delay" finds "Delay (ms)"
        require(fits, f"{name!r} does not name the attribute {stored!r}")
        if stored in ("length", "hops"):
            return self.lengths if stored == "length" else dict.fromkeys(held, Fraction(1))
        return {link: number(values.get(stored), 0) for link, values in held.items()}


# The question and its paths

IDLE = "network method solver time_limit prove formulation"  # these change no answer
COMMON = f"disjoint ignore_unavoidable avoid limits attributes capacities {IDLE}"
PATH = "nodes links length totals"
QUERIES = {
    "max_paths": "source target non_crossing shorten subroutine",
    "min_cut": "source target weights",
    "k_paths": "source target k minimize non_crossing weights best overlap",
    "pair": "source target discount alpha weights best overlap",
    "pair_sweep": "source target discount",
    "disjoint_paths": "demands minimize spread existing weights best overlap",
}


# What a limit can bound besides a total. A longer path never has less of it.
COUNTS: dict[str, Callable[[NetworkFile, SimplePath], int]] = {
    "risks": lambda net, path: sum(kind == "risk" for kind, _ in net.touched(path))
}


class PathRequest(NamedTuple):
    """What some of the paths must do."""

    source: str
    target: str
    copies: int
    weight: Fraction
    stops: tuple[str, ...]  # the nodes to pass, in order, and then the target
    barred: frozenset[str]  # links
    floors: tuple[tuple[str, Fraction], ...]  # (attribute, least total)
    ceilings: tuple[tuple[str, Fraction], ...]  # (attribute, most total)
    counts: tuple[tuple[str, Fraction], ...]  # (a key of COUNTS, its most)
    waypoints: tuple[Item, ...] = ()  # a via that is not ordered, or that holds a link
    ordered: bool = True

    def passing(self, passed: frozenset[Item] | None, link: str, node: str) -> Any:
        """Return the waypoints that have been passed after one more link and its far end.

        Return None if a waypoint or the target is reached out of order.
        """
        for item in ("link", link), ("node", node):
            if passed is not None and item in self.waypoints:
                due = item == self.waypoints[len(passed) % len(self.waypoints)] or not self.ordered
                passed = passed | {item} if due and item not in passed else None
        return None if node == self.target and passed != frozenset(self.waypoints) else passed

    def passed(self, path: SimplePath) -> Any:
        passed = frozenset[Item]()
        for link, node in zip(path.links, path.nodes[1:], strict=True):
            passed = self.passing(passed, link, node)
        return passed


class ParsedQuery:
    """A result's query, on the network without the links that it avoids."""

    def __init__(self, net: NetworkFile, result: dict[str, Any]) -> None:
        self.net = net
        self.problem = one_of(result["problem"], *QUERIES)
        self.query = query = record(result["query"], f"{COMMON} {QUERIES[self.problem]}")
        self.check_hazards(record(query.get("network")).get("hazards"))
        self.objective = self.problem  # or, for these two problems, what is minimised
        if self.problem in ("k_paths", "disjoint_paths"):
            own = "risks" if self.problem == "k_paths" else "unrouted"
            self.objective = one_of(query.get("minimize"), None, "length", "longest", "shared", own)
        if self.problem in ("pair", "pair_sweep"):
            self.discount = one_of(query["discount"], "shorter", "longer")
        self.alpha = number(query["alpha"], 0) if self.problem == "pair" else ZERO
        require(self.alpha <= 1, "alpha is above 1")
        self.disjoint = one_of(query["disjoint"], *KINDS)
        self.non_crossing = one_of(query.get("non_crossing", False), False, True)
        self.gone = net.links_of(net.items(query.get("avoid")))
        self.set_links({link: ends for link, ends in net.ends.items() if link not in self.gone})
        self.clockwise = self.rotation(None) if self.non_crossing else {}

        self.spread = {name: number(most, 0) for name, most in record(query.get("spread")).items()}
        require(self.problem != "min_cut" or not query.get("limits"), "a cut has no limits")
        if self.problem == "disjoint_paths":
            self.demands = [self.demand(entry) for entry in listed(query["demands"])]
        else:
            k = query["k"] if self.problem == "k_paths" else 2
            self.demands = [self.demand({"count": k} | {e: query[e] for e in ("source", "target")})]
        require(self.demands, "there is no demand")
        self.k = sum(demand.copies for demand in self.demands)  # a count or a cut has none
        limited = [name for each in self.demands for name, _ in each.floors + each.ceilings]
        names = {name: name for name in [*limited, *self.spread]} | record(query.get("attributes"))
        self.values = {name: net.attribute(name, stored) for name, stored in names.items()}
        self.existing = []
        for entry in listed(query.get("existing")):
            path = net.follow(record(entry, PATH)["nodes"][0], entry["links"])
            require(list(path.nodes) == entry["nodes"], "an existing path lists other nodes")
            self.existing.append(path)

        ignoring = one_of(query.get("ignore_unavoidable", False), False, True)
        self.ignored = self.unavoidable() if ignoring else set()
        kinds = KINDS[: KINDS.index(self.disjoint) + 1]
        self.items = frozenset(item for item in net.rows if item[0] in kinds) - self.ignored
        self.capacity, self.weights = self.numbers("capacities"), self.numbers("weights")
        require(all(each % 1 == 0 for each in self.capacity.values()), "a capacity is not whole")
        weighs = self.objective in ("risks", "shared") or (
            self.objective == "min_cut" and not self.capacity
        )
        self.overlap: Fraction | None = None  # the most that the paths may share, if not nothing
        if "overlap" in query:
            by_lengths = self.objective in (None, "length", "longest", "pair")
            require(by_lengths and "best" not in query, "an overlap has no meaning in this query")
            most = number(query["overlap"], 0)
            if "weights" in query:
                self.overlap = most * (1 + KEPT)
                weighs = True
            elif most >= 1:
                self.overlap = Fraction(math.floor(most))
        self.sharing = self.objective == "shared" or self.overlap is not None
        require(weighs or not self.weights, "the query has weights, but nothing to weigh")
        self.price = self.weights or (self.capacity if self.objective == "min_cut" else {})

    def numbers(self, key: str) -> dict[Item, Any]:
        """Return the weights or the capacities that are given. The others are 1."""
        given = self.net.values(self.query.get(key)).items()
        return {item: math.inf if value == "inf" else number(value, 0) for item, value in given}

    def set_links(self, ends: dict[str, tuple[str, str]]) -> None:
        self.ends = ends
        self.arcs: dict[str, list[tuple[str, str]]] = {node: [] for node in self.net.nodes}
        for link, (tail, head) in ends.items():
            self.arcs[tail].append((link, head))
            if not self.net.directed:
                self.arcs[head].append((link, tail))

    def weight(self, items: Iterable[Item]) -> Any:
        return sum(self.price.get(item, 1) for item in items)

    def cost(self, paths: list[SimplePath]) -> Fraction:
        """Return the cost of the paths: the discounted, the longest or the total
        weighted length.
        """
        lengths = list(map(self.length, paths))
        if self.objective == "pair":
            return self.pair_cost(self.alpha, *sorted(lengths))
        weights = [each.weight for each in self.demands for _ in range(each.copies)]
        weighted = list(map(Fraction.__mul__, weights, lengths))
        return max(weighted) if self.objective == "longest" else sum(weighted, ZERO)

    def check_hazards(self, stated: Any) -> None:
        own = listed(self.net.file.get("hazards"))
        same = len(listed(stated)) == len(own) and all(
            record(ours).get(key) == value
            for theirs, ours in zip(listed(stated), own, strict=True)
            for key, value in record(theirs).items()
            if key != "note"
        )
        require(
            stated is None or same,
            "the result's hazards are not those of the network's file; "
            "`divpath verify --bundle FOLDER` writes the network as it was asked about",
        )

    def demand(self, entry: Any) -> PathRequest:
        """Read and check one demand of the query."""
        entry = record(entry, "source target count weight avoid via ordered limits")
        source, target = (self.net.item("node", entry[end])[1] for end in ("source", "target"))
        ordered = one_of(entry.get("ordered", True), False, True)
        via = []
        waypoints = [
            self.net.item("link", record(own, "link")["link"])
            if isinstance(own, dict)
            else self.net.item("node", own)
            for own in listed(entry.get("via"))
        ]
        if ordered and all(kind == "node" for kind, _ in waypoints):
            via = [node for _, node in waypoints]
            waypoints = []
        distinct = set(waypoints) - {("node", source), ("node", target)}
        stops = via if via[-1:] == [target] else [*via, target]
        require(source != target, "a source is its own target")
        require(len(distinct) == len(waypoints), "a waypoint is repeated, or is an end")
        floors = []
        ceilings = []
        counts = []
        for limits in (self.query.get("limits"), entry.get("limits")):
            for name, span in record(limits).items():
                least, most = span if isinstance(span, list) else (None, span)
                if name in COUNTS and name not in record(self.query.get("attributes")):
                    require(not least, "a limit on a count has no least")
                    require(not self.net.has(name), f"{name!r} is an attribute of this network")
                    if most is not None:
                        counts.append((name, number(most)))
                    continue
                if least is not None:
                    floors.append((name, number(least)))
                if most is not None:
                    ceilings.append((name, number(most)))
        barred = frozenset(self.gone | self.net.links_of(self.net.items(entry.get("avoid"))))
        copies = integer(entry["count"], 1)
        weight = number(entry.get("weight", 1), 0)
        ranges = (*floors,), (*ceilings,), (*counts,)
        return PathRequest(
            source, target, copies, weight, (*stops,), barred, *ranges, (*waypoints,), ordered
        )

    def within_counts(self, demand: PathRequest, path: SimplePath) -> bool:
        return all(COUNTS[name](self.net, path) <= most for name, most in demand.counts)

    def terminals(self) -> tuple[str, str, frozenset[Item]]:
        """Return the one source, the one target, and the items other than those two."""
        source, target = self.demands[0][:2]
        same = all((each.source, each.target) == (source, target) for each in self.demands)
        require(same, "this certificate needs all demands to have the same ends")
        return source, target, self.items - {("node", source), ("node", target)}

    def shareable(self, link: str) -> bool:
        return self.items.isdisjoint(self.net.holders[link])

    def route(self, demand: PathRequest, barred: Collection[str]) -> list[str] | None:
        """Return the links of some path between a demand's ends that takes none of ``barred``."""
        came: dict[str, Any] = {demand.source: None}
        queue = [demand.source]
        for node in queue:
            for link, onward in self.arcs[node]:
                if link not in barred and onward not in came:
                    came[onward] = link, node
                    queue.append(onward)
        links = []
        node = demand.target
        while came.get(node):
            link, node = came[node]
            links.append(link)
        return links or None

    def unavoidable(self) -> set[Item]:
        """Return the risks that a new path cannot avoid.

        In `disjoint_paths`, a risk counts only if a second path must touch it too.
        """
        paths: Counter[Item] = Counter()
        for demand in self.demands:
            links = self.route(demand, demand.barred) or []
            for item in {item for link in links for item in self.net.holders[link]}:
                if item[0] == "risk" and not self.route(
                    demand, self.net.holds[item] | demand.barred
                ):
                    paths[item] += demand.copies
        old = Counter(item for path in self.existing for item in self.net.touched(path))
        least = 2 if self.problem == "disjoint_paths" else 1
        return {risk for risk in paths if paths[risk] + old[risk] >= least} - self.net.node_risks

    def length(self, path: SimplePath) -> Fraction:
        return sum((self.net.lengths[link] for link in path.links), ZERO)

    def total(self, path: SimplePath, name: str) -> Fraction:
        return sum((self.values[name][link] for link in path.links), ZERO)

    def pair_cost(self, alpha: Fraction, shorter: Fraction, longer: Fraction) -> Fraction:
        return longer + alpha * shorter if self.discount == "shorter" else shorter + alpha * longer

    def path(self, demand: PathRequest, links: Any) -> SimplePath:
        path = self.net.follow(demand.source, links)
        require(path.nodes[-1] == demand.target, "a path does not end at its target")
        require(demand.barred.isdisjoint(path.links), "a path takes a link that is to be avoided")
        return path

    def paths(self, entries: Any) -> tuple[list[SimplePath], set[Item]]:
        """Check a solution's paths. Return them, and the items that they share."""
        entries = listed(entries)
        paths = []
        if self.problem in ("max_paths", "min_cut"):
            demands = self.demands * len(entries)
        else:
            require(len(entries) == self.k, f"there are {len(entries)} paths, not {self.k}")
            demands = [demand for demand in self.demands for _ in range(demand.copies)]
        for demand, entry in zip(demands, entries, strict=True):
            entry = record(entry, PATH)
            path = self.path(demand, entry["links"])
            require(list(path.nodes) == entry["nodes"], "a path lists other nodes than its links'")
            require(agrees(entry["length"], self.length(path)), "a path misstates its length")
            for name, stated in record(entry.get("totals")).items():
                require(agrees(stated, self.total(path, name)), f"a path misstates its {name}")
            passed = tuple(node for node in path.nodes if node in demand.stops)
            require(passed == demand.stops, "a path does not pass its via in order")
            require(demand.passed(path) is not None, "a path does not pass its waypoints")
            for name, least in demand.floors:
                require(self.total(path, name) >= least * (1 - KEPT), f"too little {name}")
            for name, most in demand.ceilings:
                require(self.total(path, name) <= most * (1 + KEPT), f"too much {name}")
            require(self.within_counts(demand, path), "a path breaks the limit on a count")
            paths.append(path)
        for name, most in self.spread.items():
            totals = [self.total(path, name) for path in paths]
            require(max(totals) * (1 - KEPT) - min(totals) <= most, f"{name} is spread too widely")
        require(not self.any_cross(paths), "two paths cross")
        everything = paths + self.existing
        users = Counter(item for path in everything for item in self.net.touched(path))
        inner = {node for path in everything for node in path.nodes[1:-1]}
        shared = {
            item
            for item in self.items & set().union(*map(self.net.touched, paths))
            if users[item] > self.capacity.get(item, 1) and (item[0] != "node" or item[1] in inner)
        }
        within = self.overlap is None or self.weight(shared) <= self.overlap
        require(not shared or (self.sharing and within), f"paths share {brief(sorted(shared))}")
        return paths, shared

    def rotation(self, given: Any) -> dict[Any, list[str]]:
        """Return the links that are left at each node, clockwise: as ``given``, else the network's
        own.
        """
        orders = self.net.rotation() if given is None else record(given)
        clockwise = {}
        for node in self.net.nodes:
            links = self.net.holds["node", node] - self.gone
            order = orders.get(node, sorted(links) if len(links) <= 2 and given is None else [])
            clockwise[node] = [link for link in listed(order) if link in self.ends]
            require(sorted(clockwise[node]) == sorted(links), f"the rotation is wrong at {node}")
        return clockwise

    def any_cross(self, paths: list[SimplePath]) -> bool:
        """Return whether crossing is forbidden, yet a path joins another and leaves on its other
        side.
        """
        for first, second in combinations(paths if self.non_crossing else [], 2):
            turns = dict(zip(first.nodes[1:-1], pairwise(first.links), strict=True))
            came_from = None
            for node, links in zip(second.nodes[1:-1], pairwise(second.links), strict=True):
                if node in turns:
                    order = self.clockwise[node]
                    back, onward = map(order.index, turns[node])
                    arrives, leaves = (
                        (order.index(link) - onward) % len(order) < (back - onward) % len(order)
                        for link in links  # true on the right of the first path
                    )
                    if links[0] not in turns[node]:
                        came_from = arrives
                    if links[1] not in turns[node] and came_from not in (None, leaves):
                        return True
        return False


def merge_ends(net: NetworkFile, result: dict[str, Any]) -> tuple[NetworkFile, dict[str, Any]]:
    """Restate a result about lists of ends, with each list merged into its first node.

    With ``disjoint="node"``, each listed node becomes a risk that holds its links.
    """
    query = record(result["query"])
    lists = [own if isinstance(own, list) else [own] for own in (query["source"], query["target"])]
    into = {net.item("node", node)[1]: own[0] for own in lists for node in own}
    require(all(lists) and len(into) == sum(map(len, lists)), "the lists of ends are not valid")
    avoided = net.items(query.get("avoid"))
    require(not any(("node", node) in avoided for node in into), "an end is to be avoided")
    by_nodes = query["disjoint"] == "node"
    limits = record(query.get("limits"))
    # Under any of these, a path could gain by passing a second node of a list, or would miscount.
    others = "best" in query or query.get("non_crossing") or result["problem"].startswith("pair")
    others = others or any(isinstance(span, list) and span[0] for span in limits.values())
    others = others or (by_nodes and limits.keys() - record(query.get("attributes")).keys())
    require(not others, "this question takes no lists of ends")

    as_risk: dict[Item, Item] = {}
    for node in (node for own in lists if by_nodes and len(own) > 1 for node in own):
        name = f"node {node}"
        while ("risk", name) in net.rows or ("risk", name) in as_risk.values():
            name += "'"
        as_risk["node", node] = "risk", name
    risks = [item for item in net.rows if item[0] == "risk"] + list(as_risk)
    links = [
        row
        | {end: into.get(str(row[end]), row[end]) for end in ("source", "target")}
        | {"length": float(net.lengths.get(link, 0))}
        for (kind, link), row in net.rows.items()
        if kind == "link"
    ]
    listing = [{"id": as_risk.get(r, r)[1], "links": sorted(net.holds[r])} for r in risks]
    merged = NetworkFile(net.file | {"links": links, "risks": listing})
    merged.node_risks = set(as_risk.values())

    def by_kind(values: dict[Item, Any]) -> dict[str, dict[str, Any]]:
        renamed = {as_risk.get(item, item): value for item, value in values.items()}
        return {k + "s": {name: v for (own, name), v in renamed.items() if own == k} for k in KINDS}

    query |= {"source": lists[0][0], "target": lists[1][0]}
    for key in query.keys() & {"weights", "capacities"}:
        query[key] = by_kind(net.values(query[key]))
    if as_risk and query.get("minimize") == "risks":  # the new risks must not be counted
        query["weights"] = by_kind(merged.values(query.get("weights")) | dict.fromkeys(as_risk, 0))
    result = result | {"query": query, "paths": list(map(record, listed(result.get("paths"))))}
    for key in result.keys() & {"cut", "shared"}:
        items = [as_risk.get(item, item) for item in net.items(result[key])]
        result[key] = {k + "s": [name for own, name in items if own == k] for k in KINDS}
    for path in result["paths"]:
        nodes = list(net.follow(path["nodes"][0], path["links"]).nodes)
        require(nodes == path["nodes"], "a path lists other nodes than its links'")
        path["nodes"] = [into.get(node, node) for node in nodes]
    return merged, result


# Potentials


def potentials_bound(q: ParsedQuery, certificate: Any) -> Fraction:
    """Return a lower bound on the total length of k disjoint paths, by
    linear-programming duality.
    """
    source, target, _ = q.terminals()
    given = record(certificate, "arrival departure" if q.disjoint == "node" else "arrival")
    arrival, departure = (
        dict(zip(q.net.nodes, map(number, listed(values)), strict=True))
        for values in (given["arrival"], given.get("departure", given["arrival"]))
    )
    bound = q.k * (arrival[target] - departure[source])
    for link, (tail, head) in q.ends.items():
        ways = [(tail, head)] if q.net.directed else [(tail, head), (head, tail)]
        excess = max(arrival[v] - departure[u] - q.net.lengths[link] for u, v in ways)
        bound -= max(ZERO, excess) * (q.k if q.shareable(link) else 1)
    inner = set(q.net.nodes) - {source, target}
    return bound - sum(max(ZERO, departure[node] - arrival[node]) for node in inner)


# Plane certificates


def reverse(dart: Dart) -> Dart:
    return dart[0], -dart[1]


class Embedding:
    """A plane embedding. Crossings are nodes, named by numbers, that cut links into segments."""

    def __init__(self, q: ParsedQuery, rotation: Any, planarisation: Any) -> None:
        self.q = q
        self.source, self.target, self.items = q.terminals()
        self.may_cross = not q.non_crossing or rotation is not None
        self.tail: dict[Dart, Any] = {}
        self.lengths: dict[tuple[str, int], Fraction] = {}
        cuts = record(planarisation)
        passages = {}
        last = {}
        require(cuts.keys() <= q.ends.keys(), "the planarisation cuts a link that is not there")
        for link, (tail, head) in q.ends.items():
            nodes: list[Any] = [tail]
            rest = q.net.lengths[link]
            for at, (signed, length) in enumerate(listed(cuts.get(link))):
                require(integer(signed, -math.inf) not in passages, "a crossing is listed twice")
                passages[signed] = ((link, at + 1), 1), ((link, at), -1)  # onward, and back
                nodes.append(abs(signed))
                excess = number(length, 0) - rest
                require(excess <= CLOSE * q.net.lengths[link], "segments outgrow their link")
                self.lengths[link, at] = min(number(length), rest)
                rest -= self.lengths[link, at]
            last[link] = len(nodes) - 1
            self.lengths[link, last[link]] = rest
            for at, (here, there) in enumerate(pairwise([*nodes, head])):
                self.tail[(link, at), 1] = here
                self.tail[(link, at), -1] = there
        self.darts: dict[Any, list[Dart]] = {  # those that leave each node, clockwise
            node: [((e, 0), 1) if q.ends[e][0] == node else ((e, last[e]), -1) for e in links]
            for node, links in q.rotation(rotation).items()
        }
        self.crossings = range(1, len(passages) // 2 + 1)
        numbers = {sign * crossing for crossing in self.crossings for sign in (1, -1)}
        require(passages.keys() == numbers, "the crossings are not numbered from 1, in pairs")
        for crossing in self.crossings:
            plus, minus = passages[crossing], passages[-crossing]
            self.darts[crossing] = [plus[0], minus[0], plus[1], minus[1]]
        self.after = {a: b for ds in self.darts.values() for a, b in pairwise(ds + ds[:1])}
        self.left: dict[Dart, Dart] = {}  # the face on a dart's left, named by its first dart
        for first in self.tail:
            dart = first
            while dart not in self.left:
                self.left[dart] = first
                dart = self.after[reverse(dart)]
        # Euler's sum is at most 2 in each component, and is 2 just where that is plane.
        nodes = [node for node, darts in self.darts.items() if darts]
        euler = 0
        seen: set[Any] = set()
        for node in nodes:
            if node not in seen:
                seen |= self.reach(node, lambda dart: True).keys()
                euler += 2
        faces = len(set(self.left.values()))
        require(len(nodes) - len(self.lengths) + faces == euler, "the embedding is not plane")

    def head(self, dart: Dart) -> Any:
        return self.tail[reverse(dart)]

    def reach(self, start: Any, passable: Callable[[Dart], bool]) -> dict[Any, Any]:
        """Return the nodes that these darts lead to, each with the dart by which it was reached."""
        came: dict[Any, Any] = {start: None}
        queue = [start]
        for node in queue:
            for dart in self.darts[node]:
                if self.head(dart) not in came and passable(dart):
                    came[self.head(dart)] = dart
                    queue.append(self.head(dart))
        return came

    def room(self, node: Any) -> float:
        """Return the most paths that can cross a given one at this node."""
        links = [link for (link, _), _ in self.darts[node]]
        if node in (self.source, self.target) or not (self.may_cross or isinstance(node, int)):
            return 0
        held: Counter[Item] = Counter()
        for link in links:
            ends = {("node", end) for end in self.q.ends[link]}
            held.update((self.q.net.holders[link] | ends) & self.items)
        most = max(held.values(), default=0)
        if len(links) <= 2 or most >= len(links) - 1:
            return 0
        return math.inf if any(map(self.q.shareable, links)) else (len(links) - max(most, 2)) // 2

    def dart(self, name: Any, sign: Any = 1) -> Dart:
        link, at = name if isinstance(name, list) else (name, 0)
        require((link, integer(at)) in self.lengths, f"there is no segment {brief(name)}")
        return (link, at), one_of(sign, 1, -1)

    def step(self, step: Any) -> tuple[Any, list[tuple[Dart, Any]]]:
        """Check a step.

        Return the node that it goes around, and the darts that it crosses. The node is None if the
        step belongs to an item.
        """
        step = record(step, "crosses around risk link node")
        crosses = [(self.dart(name), amount) for name, amount in listed(step.pop("crosses"))]
        ((kind, name),) = step.items()
        if kind == "around":
            inner = name in self.darts and name not in (self.source, self.target)
            require(inner, "a step goes around a terminal, or around no node")
            for dart, _ in crosses:
                require(name in (self.tail[dart], self.head(dart)), "a step strays from its node")
            return name, crosses
        require((kind, name) in self.items, f"paths may share {kind} {name}, which is a step")
        for ((link, _), _), _ in crosses:
            require(link in self.q.net.holds[kind, name], f"{kind} {name} does not hold {link}")
        return None, crosses

    def walk_bound(self, walk: Any) -> int:
        """Return the most disjoint paths that a winding walk allows."""
        crossed: list[Dart] = []  # each from its left to its right
        capacities = []
        node_steps = 0
        for step in listed(walk):
            node, crosses = self.step(step)
            darts = [(segment, one_of(sign, 1, -1)) for (segment, _), sign in crosses]
            crossed += darts
            if node is None:
                (item,) = (entry for entry in step.items() if entry[0] != "crosses")
                capacities.append(int(self.q.capacity.get(item, 1)))
            else:
                node_steps += 1
                in_turn = all(self.after[a] == b for a, b in pairwise(darts))
                leaving = all(self.tail[dart] == node for dart in darts)
                require(in_turn and leaving, "a step does not go clockwise around its node")
        for a, b in pairwise(crossed + crossed[:1]):
            require(self.left[reverse(a)] == self.left[b], "the walk is not a closed walk")
        came = self.reach(self.source, lambda dart: True)
        times = Counter(crossed)
        winding, node = 0, self.target
        while came.get(node):
            winding += times[came[node]] - times[reverse(came[node])]
            node = self.tail[came[node]]
        require(abs(winding) > node_steps, "the walk does not wind around the source")
        most: int = max(1, *capacities, sum(capacities) // (abs(winding) - node_steps))
        require(not (self.q.capacity and self.may_cross), "under capacities paths may cross")
        require(sum(map(self.room, self.darts)) < most, "paths that cross could beat the walk")
        return most

    def circulation_bound(self, given: dict[str, Any], k: int) -> Fraction:
        """Return a lower bound on the length of k disjoint paths.

        With ``refutes`` all lengths are 0.
        """
        require(k >= 2, "a circulation is about two paths or more")
        potential: dict[Any, Fraction] = defaultdict(Fraction)
        for node, value in record(given.get("potentials")).items():
            potential[self.q.net.item("node", node)[1]] = number(value)
        values = map(number, listed(given.get("crossings")))
        potential.update(zip(self.crossings, values, strict=True))
        face = dict(self.left)
        if "opened" in given:
            opened = face[self.dart(*listed(given["opened"]))]
            border = [dart for dart in face if face[dart] == opened]
            on_it = {self.source, self.target} <= {self.tail[dart] for dart in border}
            require(on_it, "the opened face lacks a terminal")
            face |= {dart: dart for dart in border}

        paid = ZERO
        weights: dict[tuple[str, int], Fraction] = defaultdict(Fraction)
        for node, crosses in map(self.step, listed(given["steps"])):
            sums: dict[Any, Fraction] = defaultdict(Fraction)  # by face, or else by segment
            for dart, stated in crosses:
                weight = number(stated)
                weights[dart[0]] += weight
                if node is None:
                    sums[face[dart]] -= weight
                    sums[face[reverse(dart)]] += weight
                else:
                    sums[dart] += weight if self.tail[dart] == node else -weight
            if node is None:
                paid += sum(max(ZERO, inflow) for inflow in sums.values())
            else:
                paid += k * (max([ZERO, *sums.values()]) - min([ZERO, *sums.values()]))
        costs = {}
        for segment, length in self.lengths.items():
            length = ZERO if "refutes" in given else length
            climb = potential[self.tail[segment, -1]] - potential[self.tail[segment, 1]]
            climb -= weights.get(segment, ZERO)
            costs[segment] = max(length, climb if self.q.net.directed else abs(climb))
            paid += (costs[segment] - length) * (k if self.q.shareable(segment[0]) else 1)

        gain = potential[self.target] - potential[self.source]
        slack = KEPT * abs(gain)  # the zones have this tolerance, and each path pays for it
        if "opened" not in given:
            zones: set[Any] = set()
            for start, other, way in (
                (self.source, self.target, 1),
                (self.target, self.source, -1),
            ):
                far = self.distances(start, way, costs)
                allowed = {
                    node
                    for node in self.darts.keys() - zones - {other}
                    if node not in far
                    or way * (potential[node] - potential[start]) <= far[node] + slack
                }
                plain = {d for d in self.tail if d[0] not in weights and self.head(d) in allowed}
                zones |= self.reach(start, plain.__contains__).keys()
            room = sum(map(self.room, self.darts.keys() - zones))
            require(room < k - 1, "paths that cross could beat the circulation")
        return k * (gain - 2 * slack) - paid

    def distances(self, start: Any, way: int, costs: dict[Any, Fraction]) -> dict[Any, Any]:
        """Return the distances from ``start`` if ``way`` is 1, and those to it if ``way`` is -1."""
        ways = (way,) if self.q.net.directed else (1, -1)
        return distances(
            start, lambda v: [(self.head(d), costs[d[0]]) for d in self.darts[v] if d[1] in ways]
        )


# Refutations: by clauses, prices, a packing, tables of sums or an enumeration


class Relaxation:
    """A question with only its ends, each path's barred links, and the binding items."""

    def __init__(
        self, q: ParsedQuery, paths: list[int], barred: list[frozenset[str]], binding: set[Item]
    ) -> None:
        """Set up the relaxation.

        ``paths`` has the number of each path's demand. No binding node is an end of a path.
        """
        self.q = q
        self.net = q.net
        self.paths = paths
        self.barred = barred
        self.binding = binding
        self.demands = [q.demands[at] for at in paths]
        self.links_at: dict[str, list[str]] = {node: [] for node in q.net.nodes}
        for link, ends in q.ends.items():
            for node in ends:
                self.links_at[node].append(link)
        self.steps = 0

    def links(self, names: Any) -> list[str]:
        require(isinstance(names, list), "a list of links is expected where there is none")
        return [self.net.item("link", name)[1] for name in names]

    def merged(self, names: Any) -> "Relaxation":
        """Return the relaxation in which each side of the cut ``names`` is contracted to a
        terminal.
        """
        if names is None:
            return self
        source, target, _ = self.q.terminals()
        bottleneck = set(self.links(names))

        def neighbours(node: str) -> list[tuple[str, int]]:
            links = set(self.links_at[node]) - bottleneck
            return [(end, 0) for link in links for end in self.q.ends[link]]

        into = {node: end for end in (source, target) for node in distances(end, neighbours)}
        require(into[source] == source, "a bottleneck does not separate the terminals")
        q = copy.copy(self.q)
        ends = {link: (into.get(u, u), into.get(v, v)) for link, (u, v) in q.ends.items()}
        q.set_links({link: (u, v) for link, (u, v) in ends.items() if u != v})
        return Relaxation(q, self.paths, self.barred, self.binding)

    def touched(self, links: Iterable[str]) -> set[Item]:
        """Return the binding items of a path with these links."""
        found = set()
        for link in links:
            found |= self.net.holders.get(link, set())
            found |= {("node", node) for node in self.q.ends.get(link, ())}
        return found & self.binding

    def spend(self, steps: int) -> None:
        self.steps += steps
        require(self.steps <= MOST_HELD, "a list of paths is too large")

    def simple_paths(self, start: str, end: str, allowed: set[str]) -> Iterator[tuple[str, ...]]:
        """Yield the links of each simple path that keeps to the ``allowed`` links."""
        stack = [SimplePath((start,), ())]
        while stack:
            nodes, links = stack.pop()
            self.spend(len(nodes))
            if nodes[-1] == end:
                yield links
                continue
            for link, onward in self.q.arcs[nodes[-1]]:
                if link in allowed and onward not in nodes:
                    stack.append(SimplePath((*nodes, onward), (*links, link)))


class Clauses:
    """The clauses of a relaxation. A variable is numbered when its name is first used."""

    def __init__(self, relaxed: Relaxation) -> None:
        self.relaxed = relaxed
        self.q = relaxed.q
        self.numbers: dict[tuple[Any, ...], int] = {}
        self.clauses: list[list[int]] = []
        self.size = 0
        paths = range(len(relaxed.paths))
        for p in paths:
            self.add_degrees(p)
            self.add_order(p)
            if not relaxed.net.directed:
                self.add_chords(p)
        for kind, name in sorted(relaxed.binding):
            if kind == "link":
                self.at_most(1, [("takes", p, name) for p in paths if name in self.q.ends], None)
                continue
            self.at_most(1, [("touches", p, kind, name) for p in paths], None)
            held = sorted(relaxed.net.holds[kind, name] & self.q.ends.keys())
            links = relaxed.links_at[name] if kind == "node" else held
            for p in paths:
                touches = self.variable("touches", p, kind, name)
                takes = self.takes(p, links)
                for variable in takes:
                    self.add(-variable, touches)
                if kind == "node":
                    self.add(-touches, *takes)

    def variable(self, *name: Any) -> int:
        return self.numbers.setdefault(name, len(self.numbers) + 1)

    def takes(self, p: int, links: Iterable[str]) -> list[int]:
        return [self.variable("takes", p, link) for link in links]

    def add(self, *literals: int) -> None:
        self.clauses.append(list(literals))
        self.size += len(literals)
        require(self.size <= MOST_LITERALS, "the clauses are too large")

    def at_most(self, most: int, names: list[tuple[Any, ...]], node: str | None) -> None:
        """Add clauses that let at most ``most`` (one or two) of these variables be true.

        More than six variables are encoded by a sequential counter.
        """
        if len(names) <= 6:
            for some in combinations(names, most + 1):
                self.add(*(-self.variable(*name) for name in some))
        else:
            self.add_counter(most, names, node)

    def add_counter(self, most: int, names: list[tuple[Any, ...]], node: str | None) -> None:
        before: list[int] = []  # before[i] holds if more than i of the earlier variables do
        for name in names:
            own = self.variable(*name)
            counts = [self.variable("count", i + 1, node, *name) for i in range(most)]
            self.add(-own, counts[0])
            for i, earlier in enumerate(before):
                self.add(-earlier, counts[i])
                self.add(-own, -earlier, *counts[i + 1 : i + 2])
            before = counts

    def add_degrees(self, p: int) -> None:
        """Add the degree constraints of path p: one link at each end, and elsewhere none or two.

        The path takes no barred link.
        """
        demand = self.relaxed.demands[p]
        for variable in self.takes(p, sorted(self.relaxed.barred[p] & self.q.ends.keys())):
            self.add(-variable)
        for node, links in self.relaxed.links_at.items():
            is_end = node in (demand.source, demand.target)
            leaving = [link for link in links if self.q.ends[link][0] == node]
            entering = [link for link in links if self.q.ends[link][1] == node]
            directed = self.q.net.directed
            sides = [(leaving, entering), (entering, leaving)] if directed else [(links, links)]
            for (side, other_side), end in zip(sides, demand[:2], strict=False):
                most = 1 if directed or is_end else 2
                self.at_most(most, [("takes", p, link) for link in side], node)
                if is_end and (node == end or not directed):
                    self.add(*self.takes(p, side))
                    continue
                for link in side:
                    onward = [] if is_end else [other for other in other_side if other != link]
                    self.add(-self.variable("takes", p, link), *self.takes(p, onward))

    def add_order(self, p: int) -> None:
        """Add clauses that number the paths of one demand in the order of their first links."""
        if p == 0 or self.relaxed.paths[p - 1] != self.relaxed.paths[p]:
            return
        source = self.relaxed.demands[p].source
        links = [link for link, _ in self.q.arcs[source]]
        for own in p - 1, p:
            self.add_counter(1, [("takes", own, link) for link in links], source)
        for link in links:
            earlier, later = (
                self.variable("count", 1, source, "takes", own, link) for own in (p - 1, p)
            )
            self.add(-later, earlier)

    def add_chords(self, p: int) -> None:
        """Add clauses that make path p take a link that is free to it, if it visits
        both its ends.
        """
        relaxed = self.relaxed
        between = defaultdict(list)
        for link, ends in self.q.ends.items():
            between[frozenset(ends)].append(link)
        for nodes, links in between.items():
            inner = {("node", node) for node in nodes if node not in relaxed.demands[p][:2]}
            is_free = any(
                link not in relaxed.barred[p]
                and all(kind != "risk" for kind, _ in relaxed.touched([link]))
                for link in links
            )
            if is_free and inner and inner <= relaxed.binding:
                visits = [self.variable("touches", p, *node) for node in inner]
                self.add(*(-variable for variable in visits), *self.takes(p, links))

    def add_cut(self, demand: Any, *names: Any) -> None:
        """Add clauses that make each path of a demand take one of these links, which form a cut."""
        relaxed = self.relaxed
        links = self.relaxed.links(list(names))
        paths = [p for p, own in enumerate(relaxed.paths) if own == integer(demand)]
        way = self.q.route(relaxed.demands[paths[0]], relaxed.barred[paths[0]].union(links))
        require(way is None, "a path can avoid the links of a cut")
        for p in paths:
            self.add(*self.takes(p, [link for link in links if link in self.q.ends]))


class UnitPropagation:
    """Clauses with the literals that they force. Each clause watches its first two literals."""

    def __init__(self) -> None:
        self.true: set[int] = set()
        self.watching: dict[int, list[list[int]]] = defaultdict(list)
        self.refuted = False

    def add(self, literals: list[int]) -> list[int]:
        """Return the clause as it is kept. Emptying that list takes the clause away."""
        clause = [literal for literal in dict.fromkeys(literals) if -literal not in self.true]
        if len(clause) >= 2:
            for literal in clause[:2]:
                self.watching[literal].append(clause)
        elif not clause or self.conflict(clause, []):
            self.refuted = True
        return clause

    def implies(self, lemma: list[int]) -> bool:
        """Return whether propagation reaches a conflict once all the literals are taken to be
        false.
        """
        assigned: list[int] = []
        found = self.refuted or self.conflict([-literal for literal in lemma], assigned)
        self.true.difference_update(assigned)
        return found

    def conflict(self, assumed: list[int], assigned: list[int]) -> bool:
        """Assume these literals, and propagate. Those that become true go into ``assigned``."""
        true, watching = self.true, self.watching
        for literal in assumed:
            if -literal in true:
                return True
            if literal not in true:
                true.add(literal)
                assigned.append(literal)
        for literal in assigned:  # the list grows meanwhile
            false = -literal
            clauses = watching[false]
            watching[false] = []
            while clauses:
                clause = clauses.pop()
                if not clause:
                    continue
                if clause[0] == false:
                    clause[0] = clause[1]
                    clause[1] = false
                other = clause[0]
                if other not in true:
                    for at in range(2, len(clause)):
                        if -clause[at] not in true:
                            clause[1] = clause[at]
                            clause[at] = false
                            break
                    else:  # only the other watched literal can still be true
                        if -other in true:
                            watching[false] += [clause, *clauses]
                            return True
                        true.add(other)
                        assigned.append(other)
                watching[clause[1]].append(clause)
        return False


def check_clauses(relaxed: Relaxation, entry: Any) -> None:
    """Check that each lemma follows from the clauses, and that they end in a conflict."""
    entry = record(entry, "bottleneck cuts variables lemmas")
    formula = Clauses(relaxed.merged(entry.get("bottleneck")))
    for cut in listed(entry.get("cuts")):
        formula.add_cut(*listed(cut))
    variables = []
    for name in listed(entry.get("variables")):
        is_flat = isinstance(name, list) and all(isinstance(x, str | int | None) for x in name)
        require(is_flat, "the name of a variable is no list of strings, integers and nulls")
        variables.append(formula.variable(*name))
    literals = {sign * at: sign * x for at, x in enumerate(variables, 1) for sign in (1, -1)}
    propagation = UnitPropagation()
    kept: list[list[int]] = []
    for clause in formula.clauses:
        propagation.add(clause)
    for lemma in listed(entry.get("lemmas")):
        if isinstance(lemma, list):
            clause = [literals[integer(literal, -math.inf)] for literal in lemma]
            require(propagation.implies(clause), f"lemma {len(kept)} does not follow")
            kept.append(propagation.add(clause))
        else:
            kept[integer(lemma)].clear()
            kept.append([])
    require(propagation.refuted, "the lemmas do not lead to a conflict")


def check_prices(relaxed: Relaxation, entry: Any) -> None:
    """Check that the paths would pay more than all the items cost, each of which is sold once."""
    entry = record(entry, "bottleneck prices")
    require(len(set(relaxed.paths)) == 1, "prices are about one demand")
    relaxed = relaxed.merged(entry.get("bottleneck"))
    prices = {relaxed.net.item(kind, name): integer(x) for kind, name, x in listed(entry["prices"])}
    demand = relaxed.demands[0]
    allowed = relaxed.q.ends.keys() - relaxed.barred[0]
    total = sum(prices.values())
    for path in relaxed.simple_paths(demand.source, demand.target, allowed):
        paid = sum(prices.get(item, 0) for item in relaxed.touched(path))
        require(paid * len(relaxed.paths) > total, "a path pays too little of the prices")


def check_packing(relaxed: Relaxation, entry: Any) -> None:
    """Check that no path is missing from a list, and that too few of the list are disjoint."""
    entry = record(entry, "paths cliques branches")
    unit = 1_000_000
    require(len(set(relaxed.paths)) == 1, "a packing is about one demand")
    paths = [tuple(relaxed.links(links)) for links in listed(entry["paths"])]
    demand = relaxed.demands[0]
    allowed = relaxed.q.ends.keys() - relaxed.barred[0]
    every = set(relaxed.simple_paths(demand.source, demand.target, allowed))
    require(every.issubset(paths), "a path is missing from a packing")
    touched = [relaxed.touched(path) for path in paths]
    require(all(touched), "a path of a packing touches no binding item")
    relaxed.spend(len(paths) ** 2)
    conflicts = [{at for at, other in enumerate(touched) if own & other} for own in touched]
    cliques = []
    for members in listed(entry["cliques"]):
        clique = {integer(at) for at in listed(members)}
        require(all(clique <= conflicts[at] for at in clique), "two paths of a clique are disjoint")
        cliques.append(clique)
    cases = [(len(relaxed.paths), set(range(len(paths))))]  # the paths needed, and the candidates
    for branch in listed(entry["branches"]):
        needed, candidates = cases.pop()
        if isinstance(branch, list):
            weighted = [(cliques[integer(at)], integer(weight)) for at, weight in branch]
            covered: Counter[int] = Counter()
            for clique, weight in weighted:
                covered.update(dict.fromkeys(clique, weight))
            bound = sum(weight for _, weight in weighted)
            bound += sum(max(0, unit - covered[at]) for at in candidates)
            require(bound < needed * unit, "the weights of the cliques leave room for the paths")
        else:
            cases.append((needed, candidates - {integer(branch)}))
            cases.append((needed - 1, candidates - conflicts[branch]))
    require(not cases, "the branches of a packing do not close every case")


def waists(relaxed: Relaxation, pieces: list[set[str]]) -> list[tuple[str, str]]:
    """Return the two nodes at which the paths enter each piece, and last the target twice."""
    source, target = relaxed.demands[0][:2]
    piece_of = {link: at for at, links in enumerate(pieces) for link in links}
    joining = defaultdict(list)
    for node, links in relaxed.links_at.items():
        own = [piece_of[link] for link in links if link in piece_of]
        if node in (source, target):
            expected = 0 if node == source else len(pieces) - 1
            require(set(own) <= {expected}, "a terminal has a link outside its own piece")
        for at in range(min(own, default=0), max(own, default=0)):
            joining[at].append(node)
            require(len(joining[at]) <= 2, "more than two nodes join the pieces")
    for at, nodes in joining.items():
        for node in nodes if len(nodes) == 2 else ():
            behind = [link for link in relaxed.links_at[node] if piece_of.get(link, math.inf) <= at]
            is_narrow = len(behind) == 1 and relaxed.touched(behind)
            require(is_narrow or ("node", node) in relaxed.binding, f"both paths could pass {node}")
    inner = [(joining[at][0], joining[at][-1]) for at in range(len(pieces) - 1)]
    return [(source, source), *inner, (target, target)]


def not_dominated(entries: Iterable[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """Return the entries that are not dominated in their first two numbers.

    They are sorted so that the first number increases and the second decreases.
    """
    kept: list[tuple[int, ...]] = []
    for entry in sorted(entries):
        if not kept or entry[1] < kept[-1][1]:
            kept.append(entry)
    return kept


def cheapest_sum(relaxed: Relaxation, names: Iterable[Any]) -> list[Fraction] | None:
    """Return the lengths of the cheapest pair that shares no binding item within any one piece."""
    q = relaxed.q
    left = relaxed.q.ends.keys() - relaxed.barred[0]
    pieces: list[set[str]] = []
    for links in reversed(list(names)):  # a link that is listed twice belongs to the later piece
        pieces.insert(0, left.intersection(relaxed.links(links)))
        left -= pieces[0]
    pieces.append(left)
    scale = max([1, *(length.denominator for length in q.net.lengths.values())])

    def passages(links: set[str], start: tuple[str, ...], end: tuple[str, ...]) -> list[Any]:
        firsts, seconds = (
            [
                (int(sum(q.net.lengths[link] for link in path) * scale), relaxed.touched(path))
                for path in relaxed.simple_paths(here, there, links)
            ]
            for here, there in zip(start, end, strict=True)
        )
        relaxed.spend(len(firsts) * len(seconds))
        return not_dominated((x, y) for (x, a), (y, b) in product(firsts, seconds) if not a & b)

    def sums(table: list[Any], added: list[Any]) -> list[tuple[int, ...]]:
        require(len(table) * len(added) <= MOST_LABELS, "a table of sums is too large")
        return [(x + a, y + b) for a, b in added for x, y in table]

    def swap(table: list[Any]) -> list[tuple[int, ...]]:
        return [(y, x) for x, y in table]

    # A table has the length of the path at the first node of a waist, and that of the other.
    waiting = deque(
        (passages(links, start, end), passages(links, start, end[::-1]))
        for links, (start, end) in zip(pieces, pairwise(waists(relaxed, pieces)), strict=True)
    )
    front: list[Any] = [(0, 0)]
    back: list[Any] = [(0, 0)]
    while waiting:
        if len(front) <= len(back):
            straight, swapped = waiting.popleft()
            front = not_dominated(sums(front, straight) + swap(sums(front, swapped)))
        else:
            straight, swapped = waiting.pop()
            back = not_dominated(sums(back, straight) + sums(swap(back), swapped))

    # A pair costs the larger or the smaller of two terms, x + alpha y and y + alpha x. Along the
    # back table one rises and the other falls, so the best partner is at their crossing or an end.
    part, full = q.alpha.as_integer_ratio()
    front, back = (
        not_dominated((full * x + part * y, full * y + part * x, x, y) for x, y in table)
        for table in (front, back)
    )
    differences = [first - second for first, second, _, _ in back]
    pairs = []
    cost = max if q.discount == "shorter" else min
    for first, second, x, y in front:
        at = bisect(differences, second - first)
        for a, b, c, d in back[:1] + back[max(0, at - 1) : at + 1] + back[-1:]:
            pairs.append((cost(first + a, second + b), x + c, y + d))
    return sorted(Fraction(length, scale) for length in min(pairs)[1:]) if pairs else None


class Prefix(NamedTuple):
    """The start of a path in an enumeration. A set is written as the bits of an integer."""

    tip: str
    arcs: tuple[int, ...]  # each by its position among those that leave its node
    visited: int
    items: int  # those that it touches, or that every way on from it must touch
    length: int  # in units of 1 / scale


class Enumeration:
    """Grows the paths of one demand link by link. It knows nothing of limits or waypoints."""

    def __init__(self, q: ParsedQuery) -> None:
        self.q = q
        self.source, self.target, counted = q.terminals()
        bits = {item: 1 << at for at, item in enumerate(sorted(counted))}
        self.risks = sum(bit for (kind, _), bit in bits.items() if kind == "risk")
        self.scale = max([1, *(length.denominator for length in q.net.lengths.values())])
        self.node_bits = {node: 1 << at for at, node in enumerate(q.net.nodes)}
        self.arcs = defaultdict(list)
        entering = defaultdict(list)
        for tail, arcs in q.arcs.items():
            for link, head in arcs:
                if tail != self.target and head != self.source:
                    items = sum(bits.get(i, 0) for i in (*q.net.holders[link], ("node", head)))
                    length = int(q.net.lengths[link] * self.scale)
                    self.arcs[tail].append((head, items, length))
                    entering[head].append((tail, items, length))
        self.ahead = distances(self.target, lambda node: [(u, x) for u, _, x in entering[node]])
        self.forced, queue = (
            {self.target: 0},
            [self.target],
        )  # what every way on from a node touches
        for head in queue:
            for tail, items, _ in entering[head]:
                common = self.forced.get(tail, -1) & (items | self.forced[head])
                if common != self.forced.get(tail):
                    self.forced[tail] = common
                    queue.append(tail)

    def finds(self, k: int, budget: Any, beaten: Callable[[list[Any], Fraction], bool]) -> bool:
        """Return whether there are k paths within the budget whose lengths ``beaten`` accepts.

        The budget limits the number of shared items, or of risks touched.
        """
        if self.source not in self.forced:
            return False
        by_risks = self.q.objective == "risks"
        weight = self.q.demands[0].weight / self.scale
        first = Prefix(self.source, (), 0, self.forced[self.source], 0)
        stack = [((first,) * k, first.items if k > 1 else 0)]  # the paths, and what they share
        while stack:
            paths, shared = stack.pop()
            if by_risks:  # the paths are numbered by how many risks they touch
                sizes = accumulate(((path.items & self.risks).bit_count() for path in paths), max)
                if shared or sum(sizes) > budget:
                    continue
            elif shared.bit_count() > budget:
                continue
            if not beaten([], weight * sum(path.length + self.ahead[path.tip] for path in paths)):
                continue
            unfinished = [p for p, path in enumerate(paths) if path.tip != self.target]
            if not unfinished:
                return True
            p = min(unfinished, key=lambda p: p if by_risks else paths[p].items.bit_count())
            path = paths[p]
            others = 0
            least = 0
            for other in paths[:p] + paths[p + 1 :]:
                others |= other.items
            if p and not by_risks and paths[p - 1].arcs[: len(path.arcs)] == path.arcs:
                # The paths are in the order of their arcs.
                remaining_arcs = paths[p - 1].arcs[len(path.arcs) :]
                least = remaining_arcs[0] if remaining_arcs else 0
            for at, (head, items, length) in enumerate(self.arcs[path.tip][least:], least):
                if head in self.forced and not path.visited & self.node_bits[head]:
                    visited = path.visited | self.node_bits[head]
                    items = items | self.forced[head]
                    longer = Prefix(
                        head, (*path.arcs, at), visited, path.items | items, path.length + length
                    )
                    stack.append(((*paths[:p], longer, *paths[p + 1 :]), shared | items & others))
        return False


# Proof trees


class PathConditions(NamedTuple):
    """What a case says about one path."""

    demand: int
    prefix: SimplePath
    avoids: frozenset[Item]


class Subproblem(NamedTuple):
    """Some of the solutions: what their paths do, and which items are in and out of their set."""

    parts: tuple[PathConditions, ...]
    inside: frozenset[Item] = frozenset()
    outside: frozenset[Item] = frozenset()


class ItemCore(NamedTuple):
    """Items of which the set must hold at least ``need``."""

    members: list[Item]
    need: int


class CompletionSearch:
    """The cheapest completions of prefixes. All sums here are integers, in units of 1 / GRAIN."""

    def __init__(self, q: ParsedQuery) -> None:
        self.q = q
        self.measure, self.cheapest = cache(self._measure), lru_cache(2000)(self._cheapest)

    def _measure(self, name: str | Fraction, target: str) -> tuple[dict[str, int], dict[str, int]]:
        """Return a measure's value on each link, and its least total from each node to the target.

        The measure is the attribute of this name or, if ``name`` is a number, that multiple of the
        length.
        """
        q = self.q
        values, factor = (q.values[name], 1) if isinstance(name, str) else (q.net.lengths, name)
        each = {link: int(values[link] * factor * GRAIN) for link in q.ends}
        into = defaultdict(list)
        for node, arcs in q.arcs.items():
            for link, onward in arcs:
                into[onward].append((node, each[link]))
        return each, distances(target, into.__getitem__)

    def _cheapest(
        self,
        demand: PathRequest,
        prefix: SimplePath,
        barred: frozenset[str],
        ceilings: tuple[tuple[str, Fraction], ...],
        weight: Fraction,
        tolls: tuple[tuple[str, int], ...],
    ) -> Fraction | None:
        """Return the least cost of completing the prefix, or None if it has no completion.

        The cost is the weighted length plus the Lagrange multipliers ``tolls``. The search is A*
        over labels.
        """
        passed = tuple(node for node in prefix.nodes if node in demand.stops)
        if passed != demand.stops[: len(passed)] or not barred.isdisjoint(prefix.links):
            return None
        if not self.q.within_counts(demand, prefix):
            return None
        if passed == demand.stops and any(
            self.q.total(prefix, name) < least * (1 - BROKEN) for name, least in demand.floors
        ):
            return None
        cost, ahead = self.measure(weight, demand.target)
        toll = dict(tolls)
        limited = [self.measure(name, demand.target) for name, _ in ceilings]
        mosts = [math.floor(most / (1 - BROKEN) * GRAIN) for _, most in ceilings]
        paid = sum(cost[link] + toll.get(link, 0) for link in prefix.links)
        totals = [sum(each[link] for link in prefix.links) for each, _ in limited]
        if demand.waypoints:
            prices = {e: cost[e] + toll.get(e, 0) for e in cost if e not in barred}
            budgets = [(each, most) for (each, _), most in zip(limited, mosts, strict=True)]
            rest = self._tour(demand, prefix, prices, budgets, totals)
            return None if rest is None else Fraction(paid + rest, GRAIN)
        heap: list[tuple[int, int, list[int], str, int]] = []
        settled: dict[tuple[str, int], list[list[int]]] = defaultdict(list)
        labels = count()
        behind = set(prefix.nodes)

        def offer(paid: int, totals: list[int], node: str, stage: int) -> None:
            if node in ahead and all(
                total + rest[node] <= most
                for total, (_, rest), most in zip(totals, limited, mosts, strict=True)
            ):
                require(next(labels) < MOST_LABELS, "a search is too large")
                heappush(heap, (paid + ahead[node], paid, totals, node, stage))

        offer(paid, totals, prefix.nodes[-1], len(passed))
        while heap:
            _, paid, totals, node, stage = heappop(heap)
            if node == demand.target:
                return Fraction(paid, GRAIN)
            if any(all(map(int.__le__, cheaper, totals)) for cheaper in settled[node, stage]):
                continue
            settled[node, stage].append(totals)
            for link, onward in self.q.arcs[node]:
                in_turn = onward == demand.stops[stage]
                if link in barred or onward in behind or (onward in demand.stops and not in_turn):
                    continue
                further = [t + each[link] for t, (each, _) in zip(totals, limited, strict=True)]
                offer(paid + cost[link] + toll.get(link, 0), further, onward, stage + in_turn)
        return None

    def _tour(
        self,
        demand: PathRequest,
        prefix: SimplePath,
        prices: dict[str, int],
        budgets: list[tuple[dict[str, int], int]],
        so_far: list[int],
    ) -> int | None:
        """Return the least cost of extending a prefix to a simple path through all waypoints.

        It is the cheapest walk that repeats no watched node, once that walk repeats no node at all.
        """
        start = (prefix.nodes[-1], demand.passed(prefix))
        goal = (demand.target, frozenset(demand.waypoints))
        steps = defaultdict(list)
        into = defaultdict(list)
        queue = [start]
        for state in queue:
            require(len(queue) < MOST_LABELS, "a search is too large")
            if state != goal:
                for link, node in self.q.arcs[state[0]]:
                    onward = node, demand.passing(state[1], link, node)
                    if link in prices and node not in prefix.nodes and onward[1] is not None:
                        if onward not in into:
                            queue.append(onward)
                        steps[state].append((link, onward))
                        into[onward].append((state, prices[link]))
        ahead = distances(goal, into.__getitem__)
        watched: set[str] = set()
        labels = count(1)
        heap: list[Any] = [first := (0, 0, 0, so_far, start, ())]
        settled = defaultdict[Any, list[Any]](list)
        while heap:
            _, _, paid, totals, state, nodes = heappop(heap)
            seen = watched.intersection(nodes)
            if any(total > most for total, (_, most) in zip(totals, budgets, strict=True)):
                continue
            if state == goal:
                repeated = {node for node in nodes if nodes.count(node) > 1}
                if not repeated:
                    return int(paid)
                watched |= repeated
                heap = [first]
                settled = defaultdict(list)
            elif not any(a <= seen and all(map(int.__le__, b, totals)) for a, b in settled[state]):
                settled[state].append((seen, totals))
                for link, onward in steps[state]:
                    if onward in ahead and onward[0] not in seen:
                        require((tie := next(labels)) < MOST_LABELS, "a search is too large")
                        further = [
                            t + each[link] for t, (each, _) in zip(totals, budgets, strict=True)
                        ]
                        cost = paid + prices[link]
                        heappush(
                            heap,
                            (cost + ahead[onward], tie, cost, further, onward, (*nodes, onward[0])),
                        )
        return None


class TreeChecker:
    """Replays a tree, which shows that there is no solution of some kind.

    ``beaten(costs, total)`` says whether paths of at least these costs, and at least this total,
    could be such a solution. With a ``budget``, its set weighs no more than that. The ``known``
    solutions, with their costs, are no such solution.
    """

    def __init__(
        self,
        search: CompletionSearch,
        beaten: Callable[[list[Fraction], Fraction], bool] = lambda costs, total: True,
        ordered: bool = False,
        budget: Any = None,
        cores: Any = None,
        known: dict[Any, Fraction] | None = None,
    ) -> None:
        self.search = search
        self.q = search.q
        self.net = search.q.net
        self.beaten = beaten
        self.ordered = ordered
        self.budget = budget
        q = self.q
        self.known = known or {}
        self.new_ends = {("node", end) for each in q.demands for end in (each.source, each.target)}
        self.ends = self.new_ends | {("node", p.nodes[at]) for p in q.existing for at in (0, -1)}
        self.taken = {i for p in q.existing for i in self.net.touched(p, p.nodes[0], p.nodes[-1])}
        self.countable = frozenset(i for i in q.items if q.objective != "risks" or i[0] == "risk")
        self.single = frozenset(i for i in q.items if q.capacity.get(i, 1) <= 1)
        self.heaviest = max([1, *q.price.values()])
        self.cores = [self.core(entry) for entry in listed(cores)]

    def root(self, copies: int | None = None, out: Iterable[Item] = ()) -> Subproblem:
        require((copies or self.q.k) <= MOST_PATHS, "a tree is about too many paths")
        parts = [
            PathConditions(at, SimplePath((demand.source,), ()), frozenset())
            for at, demand in enumerate(self.q.demands)
            for _ in range(copies or demand.copies)
        ]
        return Subproblem(tuple(parts), outside=frozenset(out))

    def replay(self, steps: Any, root: Subproblem) -> None:
        remaining = iter(listed(steps))
        stack = [(iter([root]), 0)]  # the cases still to close, and the size of those above them
        while stack:
            cases, held = stack[-1]
            case = next(cases, None)
            if case is None:
                stack.pop()
            elif self.budget is None or (
                self.q.weight(case.inside) <= self.budget and case.inside.isdisjoint(case.outside)
            ):
                held += len(case.inside) + len(case.outside)
                held += sum(10 + len(part.prefix.links) + len(part.avoids) for part in case.parts)
                require(held <= MOST_HELD, "a tree is too deep")
                step = listed(next(remaining, None))
                require(step, "a tree ends while a case is still open")
                stack.append((self.split(case, *step), held))
        require(not list(remaining), "a tree goes on after its last case")

    def split(self, case: Subproblem, rule: Any, *rest: Any) -> Iterator[Subproblem]:
        """Check one step, and give its cases."""
        about_paths = ("avoid", "next", "bound", "tolls", "cut", "circulation")
        refutations = ("clauses", "prices", "packing", "sums")
        rules = () if self.q.problem == "min_cut" else about_paths + refutations
        about_sets = () if self.budget is None else ("choose", "core", "pack", "enumerate")
        step = getattr(self, "step_" + one_of(rule, *rules, *about_sets))
        return iter(step(case, *rest) or ())

    def named(self, entries: Any, allowed: frozenset[Item]) -> list[Item]:
        """Return the items written as ``kind, id, kind, id, ...``."""
        items = list(zip(entries[::2], entries[1::2], strict=True))
        require(len(set(items)) == len(items), "an item is listed twice")
        require(allowed.issuperset(items), f"{brief(items)} are not all binding, or do not count")
        return items

    def out(self, case: Subproblem) -> frozenset[Item]:
        left = math.inf if self.budget is None else self.budget - self.q.weight(case.inside)
        if left >= self.heaviest:
            return case.outside
        return case.outside | {
            i for i in self.countable - case.inside if self.q.price.get(i, 1) > left
        }

    def binding(self, case: Subproblem) -> frozenset[Item]:
        """Return the items that one path at most may touch."""
        return self.out(case) if self.q.sharing else self.single

    def is_whole(self, part: PathConditions) -> bool:
        return part.prefix.nodes[-1] == self.q.demands[part.demand].target

    def completions(
        self, case: Subproblem, lengths: bool = True, tolls: Any = (), without: Iterable[Item] = ()
    ) -> Iterator[Fraction | None]:
        """Yield each path's least weighted length and tolls of a completion, or None if it has
        none.
        """
        q = self.q
        binding = self.binding(case)
        demands = [q.demands[part.demand] for part in case.parts]
        touched = [
            self.net.touched(part.prefix, demand.source, demand.target) & binding
            for part, demand in zip(case.parts, demands, strict=True)
        ]
        for_all = ((self.taken | self.ends) & binding).union(without)
        for_all |= self.out(case) if q.objective == "risks" else set()
        done = [part.prefix for part in case.parts if self.is_whole(part)]
        spread = [(name, q.total(p, name) + most) for name, most in q.spread.items() for p in done]
        blocked = self.taken & self.new_ends & binding
        for at, (part, demand) in enumerate(zip(case.parts, demands, strict=True)):
            avoided = for_all.union(part.avoids, *touched[:at], *touched[at + 1 :])
            avoided -= {("node", demand.source), ("node", demand.target)}
            barred = demand.barred | self.net.links_of(avoided)
            ceilings = (*demand.ceilings, *spread)
            weight = demand.weight if lengths else ZERO
            prices = self.prices(demand, tolls)
            cost = self.search.cheapest(demand, part.prefix, barred, ceilings, weight, prices)
            yield None if blocked else cost

    def tolls(self, case: Subproblem, tolls: Iterable[Any]) -> Fraction:
        """Check that one path at most pays each toll, and return their sum."""
        binding = self.binding(case)
        total = ZERO
        for kind, name, *node, price in map(listed, tolls):
            item = self.net.item(kind, name)
            links = self.net.holds[item] - self.q.gone
            require(len(node) == (kind == "risk"), "a risk's toll names a node, and no other does")
            guards = {item}
            if kind == "link" and links:
                ends = {("node", end) for end in self.net.ends[name]}
                guards = self.net.holders[name] | (ends - self.ends)
            elif kind == "node":
                near = {i for link in links for i in self.net.holders[link] if i[0] == "risk"}
                guards |= {risk for risk in near if len(links - self.net.holds[risk]) <= 1}
            require(guards & binding, f"two paths could pay the toll on {kind} {name}")
            total += number(price, 0)
        return total

    def prices(self, demand: PathRequest, tolls: Any) -> tuple[tuple[str, int], ...]:
        """Return what a path of this demand pays on each link.

        To pass a node it takes two links there.
        """
        prices: Counter[str] = Counter()
        for kind, name, *node, price in tolls:
            links, halves = self.net.holds[kind, name], 2
            if kind == "node":
                halves = 0 if name in (demand.source, demand.target) else 1
            elif kind == "risk":
                links = links & self.net.holds[self.net.item("node", *node)]
                halves = 2 if node[0] in (demand.source, demand.target) else 1
            prices.update(dict.fromkeys(links, int(Fraction(price) * GRAIN) * halves // 2))
        return tuple(prices.items())

    def closed(self, case: Subproblem, tolls: Any = ()) -> bool:
        """Return whether the step ``bound`` closes a case."""
        all_tolls = self.tolls(case, tolls)
        costs = []
        for cost in self.completions(case):
            if cost is None:
                return True
            costs.append(cost)
        if self.q.any_cross([part.prefix for part in case.parts if self.is_whole(part)]):
            return True
        paths = [part.prefix for part in case.parts if self.is_whole(part)]
        listed_cost = self.known.get(key_of(paths))
        if listed_cost is not None and self.q.cost(paths) >= listed_cost * (1 - CLOSE):
            return True
        if self.ordered and self.is_whole(case.parts[1]) and costs[1] < costs[0]:
            return True
        paid = sum(filter(None, self.completions(case, tolls=tolls)), ZERO)
        return not self.beaten(costs, max(paid - all_tolls, sum(costs, ZERO)))

    def step_bound(self, case: Subproblem, *tolls: Any) -> None:
        require(self.closed(case, tolls), "a bound leaves room for a better answer")

    def step_tolls(self, case: Subproblem, *tolls: Any) -> None:
        all_tolls = self.tolls(case, tolls)
        paid = list(self.completions(case, lengths=False, tolls=tolls))
        overpaid = None in paid or sum(filter(None, paid)) > all_tolls
        require(overpaid, "the paths need not pay more than the tolls")

    def step_cut(self, case: Subproblem, *entries: Any) -> None:
        items = self.named(entries, self.binding(case))
        stopped = list(self.completions(case, without=items)).count(None)
        require(stopped > len(items), f"a cut of {len(items)} stops only {stopped} paths")

    def step_circulation(self, case: Subproblem, entry: Any) -> None:
        entry = record(entry, "circulation rotation planarisation")
        q = copy.copy(self.q)
        q.items = self.binding(case)
        given = record(entry["circulation"], "potentials crossings steps opened refutes")
        plane = Embedding(q, entry.get("rotation"), entry.get("planarisation"))
        bound = plane.circulation_bound(given, len(case.parts))
        total = bound * min(demand.weight for demand in q.demands)
        closed = (
            bound > 0 if "refutes" in given else not self.beaten([ZERO] * len(case.parts), total)
        )
        require(closed, "a circulation leaves room for a better answer")

    def relaxation(self, case: Subproblem) -> Relaxation | None:
        """Return the question with this case's binding items.

        Return None if an existing path blocks an end.
        """
        q = self.q
        binding = self.binding(case)
        if self.taken & self.new_ends & binding:
            return None
        avoided = (self.taken | self.ends) & binding
        avoided |= self.out(case) if q.objective == "risks" else set()
        paths = [part.demand for part in case.parts]
        barred = [
            demand.barred | self.net.links_of(avoided - {("node", end) for end in demand[:2]})
            for demand in map(q.demands.__getitem__, paths)
        ]
        return Relaxation(q, paths, barred, set(binding - self.new_ends))

    def step_clauses(self, case: Subproblem, entry: Any) -> None:
        if relaxed := self.relaxation(case):
            check_clauses(relaxed, entry)

    def step_prices(self, case: Subproblem, entry: Any) -> None:
        if relaxed := self.relaxation(case):
            check_prices(relaxed, entry)

    def step_packing(self, case: Subproblem, entry: Any) -> None:
        if relaxed := self.relaxation(case):
            check_packing(relaxed, entry)

    def step_sums(self, case: Subproblem, *pieces: Any) -> None:
        require(self.q.problem == "pair" and self.ordered, "sums bound only the cost of a pair")
        relaxed = self.relaxation(case)
        if lengths := relaxed and cheapest_sum(relaxed, pieces):
            require(not self.beaten(lengths, sum(lengths, ZERO)), "a sum of the tables costs less")

    def step_avoid(self, case: Subproblem, p: Any, kind: Any, name: Any) -> Iterator[Subproblem]:
        p = integer(p, 0, len(case.parts) - 1)
        item = self.named((kind, name), self.binding(case))
        everyone = set(range(len(case.parts)))
        twins = {p} if self.ordered else {at for at in everyone if case.parts[at] == case.parts[p]}
        groups = [twins, everyone - {p}]
        for group in groups[1:] if twins == everyone and len(twins) > 1 else groups:
            parts = [
                part._replace(avoids=part.avoids.union(item)) if at in group else part
                for at, part in enumerate(case.parts)
            ]
            yield case._replace(parts=tuple(parts))

    def step_next(self, case: Subproblem, p: Any, *links: Any) -> Iterator[Subproblem]:
        p = integer(p, 0, len(case.parts) - 1)
        part = case.parts[p]
        nodes, taken = case.parts[p].prefix
        require(not self.is_whole(part), "a path that is whole has no next link")
        onward = {link: node for link, node in self.q.arcs[nodes[-1]] if node not in nodes}
        require(len(onward.keys() & links) == len(links), "a next link is astray or repeated")
        for link in [*links, *(link for link in onward if link not in links)]:
            longer = part._replace(prefix=SimplePath((*nodes, onward[link]), (*taken, link)))
            child = case._replace(parts=(*case.parts[:p], longer, *case.parts[p + 1 :]))
            if link in links:
                yield child
            else:
                require(self.closed(child), f"the next link {link} is left out, but may be better")

    def core(self, entry: Any) -> ItemCore:
        """Check a core."""
        q = self.q
        if q.problem == "min_cut":
            path = q.path(q.demands[0], record(entry, "path")["path"])
            touched = self.net.touched(path) & q.terminals()[2]
            return ItemCore([item for item in self.net.rows if item in touched], 1)
        if q.objective == "risks" and "cut" in record(entry):
            items = self.named(listed(record(entry, "cut")["cut"]), q.items)
            way = next(TreeChecker(self.search).completions(self.root(), without=items))
            require(way is None, "a path can avoid the items of a core's cut")
            risks = [item for item in items if item[0] == "risk"]
            return ItemCore(risks, q.k - (len(items) - len(risks)))
        items = self.named(listed(record(entry, "items tree")["items"]), self.countable)
        # Under an overlap, a core only has to hold for the solutions that the tree rules out.
        goal = () if q.overlap is None else (self.beaten, self.ordered)
        TreeChecker(self.search, *goal).replay(entry["tree"], self.root(out=items))
        return ItemCore(items, 1)

    def put_in(self, case: Subproblem, item: Item, out: Iterable[Item] = ()) -> Subproblem:
        """Return the case with this item added to the set.

        Sharing a link also shares its risks, and those of its ends that are inner nodes.
        """
        items = {item}
        if self.q.sharing and item[0] == "link" and item[1] in self.net.ends:
            ends = {("node", end) for end in self.net.ends[item[1]]}
            items = (self.net.holders[item[1]] | (ends - self.ends)) & self.q.items
        return case._replace(inside=case.inside | items, outside=case.outside.union(out))

    def step_choose(self, case: Subproblem, kind: Any, name: Any) -> list[Subproblem]:
        (item,) = self.named((kind, name), self.countable)
        return [self.put_in(case, item), case._replace(outside=case.outside | {item})]

    def step_core(self, case: Subproblem, index: Any) -> Iterator[Subproblem]:
        members, need = self.cores[integer(index, 0, len(self.cores) - 1)]
        require(len(case.inside.intersection(members)) < need, "a core is met already")
        decided = case.inside | self.out(case)
        free = [item for item in members if item not in decided]
        return (self.put_in(case, item, free[:at]) for at, item in enumerate(free))

    def step_pack(self, case: Subproblem, *packing: Any) -> None:
        needed = ZERO
        decided = case.inside | self.out(case)
        load: dict[Item, Fraction] = defaultdict(Fraction)
        for index, weight in packing:
            members, need = self.cores[integer(index, 0, len(self.cores) - 1)]
            needed += number(weight, 0) * max(0, need - len(case.inside.intersection(members)))
            for item in set(members) - decided:
                load[item] += number(weight)
        needed -= sum(max(ZERO, each - self.q.weight([item])) for item, each in load.items())
        require(
            self.q.weight(case.inside) + needed > (self.budget or 0), "a packing fits in the budget"
        )

    def step_enumerate(self, case: Subproblem) -> None:
        q = self.q
        is_plain = len(q.demands) == 1 and not q.weights and q.overlap is None
        require(is_plain and q.problem != "min_cut", "this question has no enumeration")
        found = Enumeration(q).finds(q.k, self.budget, self.beaten)
        require(not found, "the enumeration finds a better answer")


def key_of(paths: list[SimplePath]) -> Any:
    """Return a key that identifies these paths, whatever their order."""
    return tuple(sorted(tuple(sorted(path.links)) for path in paths))


def pair_beaten(q: ParsedQuery, goal: Any) -> Callable[[list[Fraction], Fraction], bool]:
    """Return whether a pair could cost less than ``goal``, or escape every pair that a
    sweep lists.
    """
    lengths = [q.net.lengths[link] for link in q.ends]
    unit = math.gcd(*map(int, lengths)) if all(each.denominator == 1 for each in lengths) else 0

    def beaten(costs: list[Fraction], total: Fraction) -> bool:
        half = math.ceil(total / 2 / unit) * unit if unit else total / 2
        shorter = costs[0]
        longer = max(*costs, Fraction(half))
        if q.problem == "pair":
            # The cheapest two lengths give what is missing of the total to the discounted path.
            even = q.pair_cost(q.alpha, max(shorter, total - longer), longer)
            cost = min(even, q.pair_cost(q.alpha, shorter, max(longer, total - shorter)))
            return bool(cost < goal * (1 - CLOSE))
        # A pair escapes if it is below one entry's longer length and the next one's shorter.
        xs = [x * (1 - CLOSE) for x, _ in goal] + [math.inf]
        ys = [math.inf] + [y * (1 - CLOSE) for _, y in goal]
        gaps = zip(xs, ys, strict=True)
        return any(shorter < x and longer < y and total < min(x, y) + y for x, y in gaps)

    return beaten


def demand_prices(q: ParsedQuery, entry: Any) -> tuple[list[float], int]:
    """Return the least sum of multipliers on a path of each demand, and the sum of them all."""
    entry = record(entry, "links nodes")
    multiplier: Counter[Item] = Counter()
    for kind in ("link", "node"):
        for name, value in record(entry.get(f"{kind}s")).items():
            multiplier[q.net.item(kind, name)] = integer(value, 0, 10**6)
    on_nodes = any(value for (kind, _), value in multiplier.items() if kind == "node")
    is_apart = q.disjoint == "node" or (q.disjoint == "link" and not on_nodes)
    require(is_apart and not q.capacity, "two paths could pay the same multiplier")

    def steps(node: str) -> list[tuple[str, int]]:
        return [(to, multiplier["link", e] + multiplier["node", to]) for e, to in q.arcs[node]]

    prices = [
        distances(own.source, steps).get(own.target, math.inf) - multiplier["node", own.target]
        for own in q.demands
    ]
    return prices, multiplier.total()


def always_ruled_out(asked: list[int], spare: int, conflicts: list[Any], priced: list[Any]) -> bool:
    """Return whether leaving out ``spare`` paths can never make the others routable.

    That is so if the remaining paths always contain a conflict or violate a price inequality.
    """

    @cache
    def holds(kept: tuple[int, ...], spare: int) -> bool:
        # Each reason is a set of demands, and a number of their paths that must be left out.
        reasons = []
        for conflict in conflicts:
            if all(map(int.__le__, conflict, kept)):
                reasons.append(({at for at, paths in enumerate(conflict) if paths}, 1))
        for prices, total in priced:
            paying = {at for at, paths in enumerate(kept) if paths and prices[at]}
            costs = sorted(prices[at] for at in paying for _ in range(kept[at]))
            affordable = max(n for n in range(len(costs) + 1) if sum(costs[:n]) <= total)
            if affordable < len(costs):
                reasons.append((paying, len(costs) - affordable))
        separate: list[tuple[set[int], int]] = []  # no path that is left out mends two of these
        for reason in sorted(reasons, key=lambda reason: len(reason[0])):
            if not any(reason[0] & other for other, _ in separate):
                separate.append(reason)
        if not reasons:
            return False
        if max(sum(paths for _, paths in separate), *(paths for _, paths in reasons)) > spare:
            return True
        fewer = ((*kept[:at], kept[at] - 1, *kept[at + 1 :]) for at in separate[0][0])
        return all(holds(each, spare - 1) for each in fewer)

    return holds(tuple(asked), spare)


# The verdict

CERTIFICATES = (
    "walk rotation potentials circulation planarisation tree length_tree alternatives_tree cores"
)


class ResultChecker:
    """Checks a result. ``proved`` and ``unproved`` then list its claims."""

    def __init__(self, network: Any, result: Any) -> None:
        self.proved: list[str] = []
        self.unproved: list[str] = []
        result = record(result)
        require(result.get("format") == "divpath-result/1", "the format is not divpath-result/1")
        self.asked = record(result["query"])
        net = NetworkFile(network)
        if any(isinstance(self.asked.get(role), list) for role in ("source", "target")):
            net, result = merge_ends(net, result)
        self.result = result
        self.q = q = ParsedQuery(net, result)
        self.search = CompletionSearch(q)
        self.counting = q.problem in ("max_paths", "min_cut")
        no_answer = "unbounded" if self.counting else "infeasible"
        self.status = one_of(result["status"], "optimal", "feasible", "unknown", no_answer)
        if self.status == "unknown" and (self.counting or not result.get("lower_bound")):
            return
        require(self.status in ("feasible", "unknown") or "proof" in result, "no proof is named")
        stated = set(q.net.items({"risks": result.get("ignored_risks")}))
        require(stated == q.ignored, "the ignored risks are not just the unavoidable ones")
        if q.objective == "unrouted":
            self.unrouted(network)
            return
        self.certificate = record(result.get("certificate"), CERTIFICATES)
        apart = not q.capacity or q.problem == "min_cut"
        of_sets = q.objective == "risks" or q.sharing
        only_trees = self.certificate.keys() <= {"tree", "cores"} and "cut" not in result
        require(q.overlap is None or only_trees, "an overlap needs a tree")
        known = apart or self.certificate.keys() <= ({"walk"} if of_sets else {"walk", "tree"})
        require(known, "under capacities only a cut, a walk or a tree of paths is a certificate")
        # Each part is struck off as it is checked, and none may be left.
        parts = {"value", "lower_bound", "upper_bound", "cut", "shared", "guarantee"}
        self.unused = (parts & result.keys()) | self.certificate.keys()
        self.unused |= {
            key for key in ("paths", "frontier", "alternatives", "unrouted") if result.get(key)
        }
        self.most: float = math.inf  # there are no more disjoint paths
        self.total = ZERO  # k disjoint paths are no shorter in all
        self.simple_bounds()
        if self.status == "unbounded":
            paths, _ = q.paths(self.take("paths"))
            finite = {item for item in q.terminals()[2] if q.weight([item]) < math.inf}
            free = any(finite.isdisjoint(q.net.touched(path)) for path in paths)
            require(free, "no path is shown that is free of risks")
            self.proved.append("a path touches no item, so it can be taken again and again")
        elif self.status == "infeasible":
            enough = 1 if q.objective == "shared" else q.k
            if q.objective == "shared" and q.capacity and q.net.items(result.get("cut")):
                enough = 0  # paths that may share can pass even an item of capacity 0
            self.claim(self.replay("tree") or self.most < enough, "there are no such paths")
        elif self.status == "unknown":
            require(q.objective not in (None, "pair_sweep"), "nothing is minimised, or bounded")
            self.at_least(number(self.take("lower_bound")))
        elif q.problem == "pair_sweep":
            self.sweep()
        else:
            self.optimum()
        require(not self.unused, f"{sorted(self.unused)} have no meaning in this result")
        if self.unproved and result.get("proof") == "certificate":
            raise Refusal(f"it claims a certificate, but none shows that {self.unproved[0]}")

    def take(self, key: str) -> Any:
        self.unused.discard(key)
        return (self.certificate if key in CERTIFICATES.split() else self.result).get(key)

    def claim(self, holds: object, words: str) -> None:
        claims = self.proved if holds else self.unproved
        claims.append(words)

    def replay(self, key: str, copies: int | None = None, **goal: Any) -> bool:
        """Check the tree under this key, if there is one."""
        if self.q.overlap is not None:
            goal["budget"] = self.q.overlap
        if key in self.certificate:
            tree = TreeChecker(
                self.search, cores=self.take("cores") if "budget" in goal else None, **goal
            )
            tree.replay(self.take(key), tree.root(copies))
        return key in self.certificate

    def simple_bounds(self) -> None:
        """Check the cut, the walk, the potentials and the circulation."""
        q = self.q
        if "cut" in self.result:
            cut = q.net.items(self.take("cut"))
            if q.problem == "disjoint_paths" and not q.capacity:
                sharing = self.status == "infeasible" and q.objective == "shared"
                tree = TreeChecker(self.search)
                root = tree.root(out=q.items if q.objective == "shared" and not sharing else ())
                tree.step_cut(root, *(entry for item in cut for entry in item))
                self.most = 0 if sharing else q.k - 1
            else:
                require(len(set(cut) & q.terminals()[2]) == len(cut), "the cut is no set of items")
                require(not q.route(q.demands[0], q.net.links_of(cut)), "the cut leaves a path")
                require(len(q.demands) == 1, "a cut under capacities is about one demand")
                self.most = sum(q.capacity.get(item, 1) for item in cut)
            self.proved.append(f"the cut of {len(cut)} stops the paths")
        if "walk" in self.certificate:
            most = Embedding(q, self.take("rotation"), None).walk_bound(self.take("walk"))
            self.most = min(self.most, most)
            self.proved.append(f"a winding walk allows at most {most} disjoint paths")
        if "circulation" in self.certificate:
            given = record(self.take("circulation"), "potentials crossings steps opened refutes")
            plane = Embedding(q, self.take("rotation"), self.take("planarisation"))
            if "refutes" in given:
                k = integer(given["refutes"])
                require(plane.circulation_bound(given, k) > 0, "the circulation refutes nothing")
                self.most = min(self.most, k - 1)
                self.proved.append(f"a circulation allows at most {k - 1} disjoint paths")
            else:
                require(not self.counting, "a circulation for a count must refute a number")
                self.total = plane.circulation_bound(given, q.k)
        elif "potentials" in self.certificate and not self.counting:
            self.total = potentials_bound(q, self.take("potentials"))

    def optimum(self) -> None:
        """Check a solution, its value and its bounds."""
        q = self.q
        paths, shared = q.paths(self.take("paths"))
        self.proved.append(f"the {len(paths)} paths meet the query, and share {len(shared)} items")
        if q.objective == "shared" or "overlap" in q.query:
            listing = sorted(q.net.items(self.take("shared")))
            require("shared" in self.result and listing == sorted(shared), "shared is misstated")
        if q.objective is None:
            require(self.status == "feasible", "nothing is minimised, so nothing is optimal")
            return
        value: Any = len(paths) if self.counting else q.cost(paths)
        if q.objective == "min_cut":
            value = q.weight(q.net.items(self.result["cut"]))
        elif q.objective == "risks":
            touched = q.items & set().union(*map(q.net.touched, paths))
            value = q.weight(item for item in touched if item[0] == "risk")
        elif q.objective == "shared":
            value = q.weight(shared)
            apart = not shared and all(q.weights.values())
            require(apart or not self.total, "a bound on disjoint paths has no meaning here")
        require(value < math.inf, "the answer holds an item of infinite weight")
        near, far = "upper_bound", "lower_bound"  # the solution gives the one, a proof the other
        if q.objective == "max_paths":
            near, far = far, near
        for key in ("value", near, far) if self.status == "optimal" else ("value", near):
            require(agrees(self.take(key), value), f"the {key} should be {float(value):.12g}")
        self.proved.append(f"the value is {float(value):.12g}")
        if self.take(far) is None:
            return
        bound: Any = value if self.status == "optimal" else number(self.take(far))
        if q.objective == "max_paths":
            most = math.floor(bound)
            require(most >= value, "the upper bound is below the value")
            self.claim(self.replay("tree", most + 1) or self.most <= most, f"at most {most} exist")
            return
        require(bound <= value * (1 + CLOSE), "the lower bound is above the value")
        if "guarantee" in self.result:
            reached = number(self.take("guarantee"), 1) * bound >= value * (1 - CLOSE)
            require(reached, "the guarantee does not follow from the bound")
        self.at_least(bound, len(paths))
        if q.objective == "shared" and self.status == "optimal":
            budget = value * (1 + KEPT) if q.price else value
            holds = self.no_shorter("length_tree", q.cost(paths), budget=budget)
            self.claim(holds, "no paths that share as little are shorter")
        if "best" in q.query:
            self.alternatives(integer(q.query["best"], 1))

    def alternatives(self, size: int) -> None:
        """Check that they are answers, different and in order, and that none is missing."""
        q = self.q
        entries = listed(self.take("alternatives"))
        require(q.objective in ("length", "longest", "pair"), "only lengths rank answers")
        require(entries[:1] == [self.result["paths"]], "the first alternative is not the paths")
        known = {key_of(paths): q.cost(paths) for paths, _ in map(q.paths, entries)}
        require(len(known) == len(entries) <= size, "an alternative is repeated, or one too many")
        require(
            all(b >= a * (1 - CLOSE) for a, b in pairwise(known.values())), "they are out of order"
        )
        self.proved.append(f"the {len(known)} alternatives are answers, in order")
        if self.status == "optimal" and "stopped" not in self.result:
            last = max(known.values()) if len(known) == size else math.inf
            holds = self.replay("alternatives_tree", known=known, **self.cheaper(last))
            self.claim(
                holds or size == 1 or not last,
                "no other answer is better than the last alternative",
            )

    def cheaper(self, bound: Any) -> dict[str, Any]:
        """Describe the solutions that cost less than ``bound``, which a tree must rule out."""
        q = self.q
        goal = bound * (1 - CLOSE)
        if q.objective == "pair":
            return {"beaten": pair_beaten(q, bound), "ordered": True}
        if q.objective == "longest":
            return {"beaten": lambda costs, total: max(*costs, total / q.k) < goal}
        return {"beaten": lambda costs, total: total < goal}

    def at_least(self, bound: Fraction, paths: int = 0) -> None:
        """Check the lower bound of a result for the given number of paths."""
        q = self.q
        if q.objective == "length":
            holds = self.no_shorter("tree", bound)
        elif q.objective == "longest":
            goal = bound * (1 - CLOSE)
            holds = self.replay("tree", **self.cheaper(bound))
            holds |= self.total * min(d.weight for d in q.demands) / q.k >= goal
        elif q.objective == "pair":
            share = (1 + q.alpha) / 2 if q.discount == "shorter" else q.alpha
            holds = self.replay("tree", **self.cheaper(bound))
            holds |= self.total * share >= bound * (1 - CLOSE)
        else:
            known = paths if q.objective == "min_cut" else 0
            if q.objective == "shared" and self.most < q.k:
                known = 1
            if q.weights:
                known = 0
            budget = (bound * (1 - CLOSE) or -1) if q.price else math.ceil(bound) - 1
            holds = self.replay("tree", budget=budget) or known >= bound
        self.claim(holds, f"no value is below {float(bound):.12g}")

    def no_shorter(self, key: str, bound: Fraction, **budget: Any) -> bool:
        """Return whether a tree, or the bound on the total, shows that no weighted
        length is less.
        """
        goal = bound * (1 - CLOSE)
        by_tree = self.replay(key, **self.cheaper(bound), **budget)
        return by_tree or max(ZERO, self.total) * min(d.weight for d in self.q.demands) >= goal

    def unrouted(self, network: Any) -> None:
        """Check the routed paths, and each conflict, as a result about fewer demands."""
        q = self.q
        result = self.result
        entries = self.q.query["demands"]
        others = q.spread or q.query.get("ignore_unavoidable") or "best" in q.query
        require(not others and self.status != "infeasible", "paths cannot be left out like this")
        for key in ("cut", "shared", "guarantee", "frontier", "alternatives"):
            require(key not in result, f"{key} has no meaning in this result")

        def check_part(counts: list[int], **parts: Any) -> None:
            demands = [e | {"count": n} for e, n in zip(entries, counts, strict=True) if integer(n)]
            query = q.query | {"demands": demands, "minimize": None}
            ResultChecker(
                network,
                {key: result[key] for key in ("format", "problem")} | parts | {"query": query},
            )

        asked = [demand.copies for demand in q.demands]
        bound = math.ceil(number(result.get("lower_bound", 0)))
        if self.status == "unknown":
            require(not result.get("paths") and "value" not in result, "it has an answer after all")
        else:
            routed = list(asked)
            for entry in listed(result["unrouted"]):
                at = integer(
                    record(entry, "demand source target count")["demand"], 0, len(asked) - 1
                )
                require((entry["source"], entry["target"]) == q.demands[at][:2], "wrong ends")
                routed[at] -= integer(entry["count"], 1, routed[at])
            if any(routed) or result.get("paths"):
                check_part(routed, status="feasible", paths=result["paths"])
            value = q.k - sum(routed)
            stated = result["value"], result["upper_bound"]
            require(all(agrees(each, value) for each in stated), f"the value should be {value}")
            require(bound == value if self.status == "optimal" else bound <= value, "a wrong bound")
            self.proved.append(f"the paths meet the query, and {value} are left out")

        certificate = record(result.get("certificate"), "conflicts multipliers")
        conflicts = []
        for entry in listed(certificate.get("conflicts")):
            parts = record(entry, "counts cut certificate")
            conflicts.append(listed(parts.pop("counts")))
            check_part(conflicts[-1], status="infeasible", proof="certificate", **parts)
        priced = [demand_prices(q, entry) for entry in listed(certificate.get("multipliers"))]
        if (conflicts or priced) and bound > 0:
            require(always_ruled_out(asked, bound - 1, conflicts, priced), "more paths might fit")
        is_proved = conflicts or priced or bound <= 0
        require(is_proved or result.get("proof") != "certificate", "no certificate")
        self.claim(is_proved, f"no answer leaves out fewer than {bound}")

    def sweep(self) -> None:
        """Check a sweep's pairs, the ranges in which they are best, and that none is missing."""
        q = self.q
        pairs = []
        ranges = []
        for entry in listed(self.take("frontier")):
            entry = record(entry, "shorter longer alpha paths")
            x, y = sorted(map(q.length, q.paths(entry["paths"])[0]))
            require(agrees(entry["shorter"], x) and agrees(entry["longer"], y), "a pair is wrong")
            pairs.append((x, y))
            if "alpha" in entry:
                low, high = map(number, listed(entry["alpha"]))
                ranges.append((low, high, x, y))
        steps = all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(pairs))
        require(steps, "one pair of the sweep beats another, or they are out of order")
        covered = ZERO
        for low, high, x, y in sorted(ranges):
            require(0 <= low <= min(high, covered + CLOSE), "the ranges of alpha leave a gap")
            covered = max(covered, high)
            for alpha in (low, high):
                best = min(q.pair_cost(alpha, *pair) for pair in pairs)
                require(q.pair_cost(alpha, x, y) * (1 - CLOSE) <= best, "a pair is not the best")
        require(abs(covered - 1) <= CLOSE, "the ranges of alpha do not end at 1")
        self.proved.append(f"the {len(pairs)} pairs meet the query, and none beats another")
        complete = self.replay("tree", beaten=pair_beaten(q, pairs), ordered=True)
        if complete or self.status == "optimal":
            self.claim(complete, "every other pair is matched or beaten")


def check(network: Any, result: Any) -> ResultChecker:
    """Check a result against its network, both as `json.load` gives them, or raise `Refusal`."""
    try:
        return ResultChecker(network, result)
    except KeyError as error:
        raise Refusal(f"{error} is missing") from None
    except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError) as error:
        raise Refusal(f"an entry is malformed ({error})") from None
    except (RecursionError, MemoryError):
        raise Refusal("the input is too deep or too large") from None


def load(name: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), f"{name} repeats a key within an object")
        return dict(pairs)

    try:
        with open(name, "rb") as file:
            text = file.read(MOST_BYTES + 1)
        require(len(text) <= MOST_BYTES, f"{name} has more than {MOST_BYTES:,} bytes")
        return json.loads(text, object_pairs_hook=unique)
    except (OSError, ValueError, RecursionError, MemoryError) as error:
        raise Refusal(f"{name} cannot be read as JSON ({error})") from None


def say(line: str) -> None:
    """Print one line, whatever characters the ids in it hold."""
    print(line[:500].encode("unicode_escape").decode(), flush=True)


def main(arguments: list[str]) -> int:
    """Check the files on the command line, print the verdict, and return the exit code."""
    if len(arguments) not in (2, 3) or not all(map(str.isdecimal, arguments[2:])):
        say("usage: python -I -S reference.py NETWORK.json RESULT.json [SECONDS]")
        return 2
    seconds = min(float(arguments[2]) if arguments[2:] else SECONDS, threading.TIMEOUT_MAX)

    def give_up() -> None:
        say(f"REFUSED: the check takes over {seconds:.0f} s. A third argument allows more seconds.")
        os._exit(1)

    timer = threading.Timer(seconds, give_up)
    timer.start()
    try:
        verdict = check(load(arguments[0]), load(arguments[1]))
    except Refusal as refusal:
        say(f"REFUSED: {refusal}.")
        return 1
    finally:
        timer.cancel()
    q = verdict.q
    proved = not verdict.unproved and verdict.status != "unknown"
    say(f"{'PROVED' if proved else 'NOT PROVED'}: {q.problem}, {verdict.status}.")
    sizes = Counter(kind for kind, _ in q.net.rows)
    counts = ", ".join(f"{sizes[kind]} {kind}s" for kind in reversed(KINDS))
    say(f"  network: {counts}, {'directed' if q.net.directed else 'undirected'}")
    asked = {key: value for key, value in verdict.asked.items() if key not in IDLE.split()}
    say(f"  query: {json.dumps(asked)}")
    for words in verdict.proved:
        say(f"  proved: {words}")
    for words in verdict.unproved:
        say(f"  not proved: {words}")
    return 0 if proved else 3


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
