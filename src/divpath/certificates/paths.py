"""Checks that each path is simple and meets its constraints, and finds what the paths share."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from divpath.certificates.claim import field, known_keys, number, positions, require, same
from divpath.certificates.demands import ACCEPTED, StatedDemand
from divpath.certificates.question import StatedQuery
from divpath.core.arrays import Floats, Ints, Mask, Sets, ints, where
from divpath.core.darts import link_of, reverse
from divpath.core.errors import VerificationError, counted, quoted
from divpath.core.network import Network
from divpath.runtime.compiled import kernel, subroutine

NOBODY, SEVERAL = -1, -2  # the users of a link or a risk
ASTRAY, REPEATS, STOPS_SHORT = 1, 2, 3  # the faults of a path
PATH_KEYS = ("nodes", "links", "length", "totals")
NO_PATHS = Sets.empty(0)


class CheckedPaths:
    """Simple paths that meet their demands, with their lengths and totals as stated.

    ``all`` holds the darts of each.
    """

    def __init__(self, question: StatedQuery, records: list[Any]) -> None:
        self.question = question
        self._demands = _demand_of_each(question, len(records))
        self.all = NO_PATHS
        self.lengths: list[float] = []
        if not records:
            return
        ends = ints([demand[:2] for demand in self._demands])
        self.all = _read(question.whole, records, ends, "path")
        self.lengths = self._totals(question.net.lengths)
        for at, (record, length) in enumerate(zip(records, self.lengths, strict=True), 1):
            stated = number(record, "length")
            if not same(stated, length):
                raise VerificationError(f"path {at} has length {length:.12g}, not {stated:.12g}.")
        self._check_totals(records)
        if question.constrained:
            self._check_routes()

    def __len__(self) -> int:
        return self.all.rows

    @cached_property
    def existing(self) -> Sets:
        return existing_paths(self.question)

    def weighted_length(self) -> float:
        return sum(d.weight * length for d, length in zip(self._demands, self.lengths, strict=True))

    def touched_risks(self) -> Ints:
        """Return the risks that some path touches, other than the ignored ones."""
        return where((self._users[1] != NOBODY) & ~self.question.ignored)

    def shared(self) -> dict[str, list[str]]:
        """Return the items that two paths touch, unless both are existing paths."""
        question, net = self.question, self.question.net
        if question.capacities is not None:
            return self._overloaded(question.capacities)
        shared: dict[str, list[str]] = {"risks": [], "links": [], "nodes": []}
        of_links, of_risks, several = self._users
        if several:
            shared["risks"] = net.risks.take(where((of_risks == SEVERAL) & ~question.ignored))
            if question.disjoint != "risk":
                shared["links"] = net.links.take(where(of_links == SEVERAL))
        if question.disjoint == "node":
            shared["nodes"] = net.nodes.take(self.meeting_nodes())
        return shared

    def _overloaded(self, capacities: Floats) -> dict[str, list[str]]:
        """Return the items that a new path touches and that are on more paths than
        their capacity.
        """
        question, net = self.question, self.question.whole
        users = np.zeros((2, len(capacities)), np.int64)  # the new paths, and the existing ones
        risks, links, nodes = np.split(users, [len(net.risks), len(net.risks) + len(net.links)], 1)
        passed = np.zeros(len(net.nodes), np.bool_)
        for age, paths in enumerate((self.all, self.existing)):
            for own in (link_of(paths.row(at)) for at in range(paths.rows)):
                risks[age, net.derived(risks_of_links).gather(own)] += 1
                links[age, own] += 1
            passes, ends = visits(net, paths)
            nodes[age], passed = passes + ends, passed | (passes > 0)
        counted = [~question.ignored, np.full(len(net.links), question.disjoint != "risk")]
        counted.append(passed & (question.disjoint == "node"))
        over = (users.sum(axis=0) > capacities) & (users[0] > 0) & np.concatenate(counted)
        parts = np.split(over, [len(net.risks), len(net.risks) + len(net.links)])
        kinds = zip(("risks", "links", "nodes"), parts, strict=True)
        return {kind: getattr(net, kind).take(where(own)) for kind, own in kinds}

    def meeting_nodes(self) -> Ints:
        """Return the nodes that a new path has in common with another path, unless both
        end there.
        """
        passes, ends = visits(self.question.whole, self.all)
        if not self.question.existing_records:
            visited = self.question.whole.ends[self.all.members]
            return np.unique(visited[(passes[visited] > 0) & (passes[visited] + ends[visited] > 1)])
        old_passes, old_ends = visits(self.question.whole, self.existing)
        met = (passes > 0) & (passes + ends + old_passes + old_ends > 1)
        return where(met | ((ends > 0) & (old_passes > 0)))

    def claimed(self) -> Mask:
        """Return, for each link, whether a further path between the same terminals would have to
        avoid it.
        """
        question, darts = self.question, self.all.members
        claimed = question.hit_by(self.touched_risks())
        claimed[link_of(darts)] |= question.disjoint != "risk"
        if question.disjoint == "node":
            nodes = question.net.ends[darts]
            claimed[question.net.links_at.gather(nodes[question.inner[nodes]])] = True
        return claimed

    def check_disjoint(self) -> None:
        for kind, names in self.shared().items():
            if names:
                raise VerificationError(f"two paths share {kind[:-1]} {quoted(names[0])}.")

    @cached_property
    def _users(self) -> tuple[Ints, Ints, bool]:
        net, old = self.question.whole, self.existing.members
        new = _without_third_copies(self.all)
        return _find_users(net.derived(risks_of_links), len(net.risks), new, old)

    def _totals(self, values: Floats) -> list[float]:
        sums = np.add.reduceat(values.take(link_of(self.all.members)), self.all.start[:-1])
        return list(sums.tolist())

    def _check_totals(self, records: list[Any]) -> None:
        totals = {name: self._totals(values) for name, values in self.question.attributes.items()}
        for at, (record, demand) in enumerate(zip(records, self._demands, strict=True)):
            stated = field(record, "totals", dict, {})
            known_keys(stated, totals, f'"totals" of path {at + 1}')
            for name in stated:
                if not same(number(stated, name), totals[name][at]):
                    raise VerificationError(f"path {at + 1} misstates its total of {quoted(name)}.")
            for limit in demand.limits:
                total = totals[limit.name][at]
                if not limit.allows(total):
                    raise VerificationError(
                        f"path {at + 1} breaks the limit on {quoted(limit.name)}: {total:.15g}."
                    )
        for name, spread in self.question.spread.items():
            within = max(totals[name]) * (1 - ACCEPTED) <= min(totals[name]) + spread
            require(within, f"the totals of {quoted(name)} differ by more than the spread.")

    def _check_routes(self) -> None:
        net = self.question.whole
        for at, demand in enumerate(self._demands):
            links = link_of(self.all.row(at))
            for avoided in (self.question.avoided, demand.avoided):
                if avoided is not None and avoided[links].any():
                    name = quoted(net.links[links[avoided[links].argmax()]])
                    raise VerificationError(f"path {at + 1} takes {name}, which is to be avoided.")
            require(demand.counts_hold(net, links), f"path {at + 1} breaks the limit on a count.")
            if demand.via:
                passed = iter(net.ends[self.all.row(at)[1:]].tolist())
                in_order = all(node in passed for node in demand.via)
                require(in_order, f'path {at + 1} does not pass its "via" in order.')
            if demand.waypoints:
                passes = _passes_waypoints(net, demand, self.all.row(at))
                require(passes, f'path {at + 1} does not pass its "via" as it is asked to.')


def _passes_waypoints(net: Network, demand: StatedDemand, darts: Ints) -> bool:
    along = []
    for dart in darts.tolist():
        along += [("link", link_of(dart)), ("node", net.ends.item(reverse(dart)))]
    passed = tuple(entry for entry in along if entry in demand.waypoints)
    return passed == demand.waypoints if demand.ordered else len(passed) == len(demand.waypoints)


def existing_paths(question: StatedQuery) -> Sets:
    """Return the darts of the paths in service. They may use what the query avoids."""
    net, records = question.whole, question.existing_records
    if not records:
        return NO_PATHS
    listed = [field(record, "nodes", list) for record in records]
    require(all(listed), "an existing path has no nodes.")
    names = [nodes[at] for nodes in listed for at in (0, -1)]
    ends = positions(net.nodes, names, "node", "an existing path").reshape(-1, 2)
    return _read(net, records, ends, "existing path")


def visits(net: Network, paths: Sets) -> tuple[Ints, Ints]:
    """Return, for each node, how many of the paths pass it, and how many end at it."""
    darts = paths.members
    size = len(net.nodes)
    first = np.bincount(net.ends[darts[paths.start[:-1]]], minlength=size)
    last = np.bincount(net.ends[reverse(darts[paths.start[1:] - 1])], minlength=size)
    return ints(np.bincount(net.ends[darts], minlength=size) - first), ints(first + last)


def _demand_of_each(question: StatedQuery, paths: int) -> Sequence[StatedDemand]:
    if not question.has_demands or not paths:
        return question.demands[:1] * paths
    asked = sum(demand.paths for demand in question.demands)
    require(paths == asked, f"there are {counted(paths, 'path')}, not {asked}.")
    return [demand for demand in question.demands for _ in range(demand.paths)]


def _read(net: Network, records: list[Any], ends: Ints, noun: str) -> Sets:
    """Return the darts of each path, and check that its listed nodes agree with its links."""
    for record in records:
        known_keys(record, PATH_KEYS, "a path")
    listed = [field(record, "links", list) for record in records]
    links = positions(net.links, [*chain(*listed)], "link", "a path")
    paths = follow(net, Sets.sized(list(map(len, listed)), links), ends, noun)
    reached = net.nodes.take(net.ends.take(reverse(paths.members)))
    start = paths.start.tolist()
    for at, record in enumerate(records):
        source = net.nodes[ends[at, 0]]
        if field(record, "nodes", list) != [source, *reached[start[at] : start[at + 1]]]:
            raise VerificationError(f"{noun} {at + 1} lists other nodes than its links pass.")
    return paths


def follow(net: Network, links: Sets, ends: Ints, noun: str) -> Sets:
    """Return the darts of each list of links, which must be a simple path between its row of
    ``ends``.
    """
    darts, fault, path, link, node = _follow(net.ends, len(net.nodes), net.directed, links, ends)
    if fault == ASTRAY:
        names = quoted(net.links[link]), quoted(net.nodes[node])
        raise VerificationError(f"{noun} {path + 1}: {names[0]} does not lead on from {names[1]}.")
    if fault:
        wrong = "visits a node twice" if fault == REPEATS else "does not end at the target"
        raise VerificationError(f"{noun} {path + 1} {wrong}.")
    return Sets(links.start, darts)


@kernel
def _follow(
    leaves: Ints, nodes: int, directed: bool, links: Sets, ends: Ints
) -> tuple[Ints, int, int, int, int]:
    """Follow each list of links from its source.

    Return the darts, and then the code of the first fault (0 if there is none) with its path, link
    and node.
    """
    darts, visitor = links.members + links.members, np.zeros(nodes, np.int32)
    for path in range(len(ends)):
        node = ends[path, 0]
        visitor[node] = path + 1
        for at in range(links.start[path], links.start[path + 1]):
            if leaves[darts[at]] != node and not directed:
                darts[at] += 1
            if leaves[darts[at]] != node:
                return darts, ASTRAY, path, links.members[at], node
            node = leaves[darts[at] ^ 1]
            if visitor[node] == path + 1:
                return darts, REPEATS, path, links.members[at], node
            visitor[node] = path + 1
        if node != ends[path, 1] or links.start[path] == links.start[path + 1]:
            return darts, STOPS_SHORT, path, 0, node
    return darts, 0, 0, 0, 0


def risks_of_links(net: Network) -> Sets:
    return net.risk_sets.transposed(len(net.links))


def _without_third_copies(paths: Sets) -> Sets:
    """Empty the third and later copies of a path. Two copies already share all that it touches."""
    copies: Counter[bytes] = Counter()
    kept = []
    for at in range(paths.rows):
        darts = paths.row(at).tobytes()
        copies[darts] += 1
        kept.append(copies[darts] <= 2)
    return paths if all(kept) else paths.only(np.array(kept))


@kernel
def _find_users(risks_of: Sets, risks: int, paths: Sets, existing: Ints) -> tuple[Ints, Ints, bool]:
    """Find the path that uses each link and each risk, or else `NOBODY` or `SEVERAL`.

    The third value returned says whether any link or risk has several paths.

    The existing paths count as one, after the last.
    """
    of_links = np.full(len(risks_of.start) - 1, NOBODY, np.int32)
    of_risks, several = np.full(risks, NOBODY, np.int32), False
    new = len(paths.start) - 1
    for path in range(new + 1):
        darts = paths.members[paths.start[path] : paths.start[path + 1]] if path < new else existing
        for dart in darts:
            link = dart >> 1
            several |= _use(of_links, link, path)
            for at in range(risks_of.start[link], risks_of.start[link + 1]):
                several |= _use(of_risks, risks_of.members[at], path)
    return of_links, of_risks, several


@subroutine
def _use(users: Ints, item: int, path: int) -> bool:
    """Enter the path as a user of the item, and say whether it has another."""
    another = users[item] != NOBODY and users[item] != path
    users[item] = SEVERAL if another else path
    return bool(another)
