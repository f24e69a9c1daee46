"""The exhaustive searches behind `Part`.

A *segment* is a simple path between two ports. The segments of one path have no node in common,
since the path is simple. Segments of different paths have no *item* in common: no link, no risk
and, if the paths are node-disjoint, no node. Sets are held as the bits of integers.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from divpath.core.errors import InputError
from divpath.core.network import Network
from divpath.gadgets.passage import Pair, Passage
from divpath.runtime import deadline

MOST_STEPS = 10_000_000
MOST_WAYS = 100_000
MOST_PASSAGES = 200_000


class Segment(NamedTuple):
    end: str
    nodes: int
    items: int
    links: tuple[str, ...]


class Way(NamedTuple):
    """One way for one path to pass: the pairs of ports that it joins, and the items it takes."""

    pairs: tuple[Pair, ...]
    items: int


class PartSearch:
    """One search in a part. ``ports`` are in rank order: in a directed part, the entries first."""

    def __init__(self, net: Network, ports: Sequence[str], node_disjoint: bool) -> None:
        self.net = net
        self.rank = {port: rank for rank, port in enumerate(ports)}
        self.steps = 0
        self.deadline = deadline.current()
        self.node_bit = {node: 1 << position for position, node in enumerate(net.nodes)}
        item_bit: dict[tuple[str, str], int] = {}
        self.items_of: dict[str, int] = {}
        for link, ends in net.link_ends.items():
            items = {("link", link), *(("risk", risk) for risk in net.risks_of[link])}
            if node_disjoint:
                items |= {("node", node) for node in ends}
            bits = (item_bit.setdefault(item, 1 << len(item_bit)) for item in sorted(items))
            self.items_of[link] = sum(bits)

    def routes(self, passage: Passage) -> list[list[str]] | None:
        """Return the links that each path takes in a passage, or None if it is impossible."""
        wanted = [(path, pair) for path, pairs in enumerate(passage) for pair in pairs]

        def completed(chosen: list[tuple[int, Segment]]) -> list[tuple[int, Segment]] | None:
            if len(chosen) == len(wanted):
                return chosen
            path, (start, end) = wanted[len(chosen)]
            own_nodes = others_items = 0
            for owner, segment in chosen:
                if owner == path:
                    own_nodes |= segment.nodes
                else:
                    others_items |= segment.items
            for segment in self._segments(start, own_nodes, others_items, end):
                found = completed([*chosen, (path, segment)])
                if found is not None:
                    return found
            return None

        chosen = completed([])
        if chosen is None:
            return None
        links: list[list[str]] = [[] for _ in passage]
        for path, segment in chosen:
            links[path] += segment.links
        return links

    def passages(self, k: int) -> set[Passage]:
        """Return every passage of at most ``k`` paths, by combining the ways of single paths."""
        ways = self._all_ways()
        taking: dict[int, int] = defaultdict(int)  # for each item, the ways that take it
        joining: dict[tuple[Pair, ...], int] = defaultdict(int)  # likewise for each set of pairs
        for position, way in enumerate(ways):
            self._step()
            joining[way.pairs] |= 1 << position
            for item in _members(way.items):
                taking[item] |= 1 << position

        # For each passage found so far, the ways that one more path can add to it.
        additions: dict[Passage, int] = defaultdict(int)

        def extend(passage: Passage, candidates: int) -> None:
            additions[passage] |= candidates
            if len(passage) + 1 == k:
                return
            for position in _members(candidates):
                excluded = (2 << position) - 1  # Ways are added in the order of the list.
                for item in _members(ways[position].items):
                    self._step(1 + len(ways) // 10_000)
                    excluded |= taking[item]
                if candidates & ~excluded:
                    extend((*passage, ways[position].pairs), candidates & ~excluded)

        extend((), (1 << len(ways)) - 1)
        found: set[Passage] = {()}
        for passage, candidates in additions.items():
            while candidates:
                self._step()
                pairs = ways[candidates.bit_length() - 1].pairs
                found.add((*passage, pairs))
                candidates &= ~joining[pairs]
            if len(found) > MOST_PASSAGES:
                raise _too_large(f"it has over {MOST_PASSAGES:,} passages")
        return found

    def _all_ways(self) -> list[Way]:
        """List the ways of one path, sorted by the ranks of their ports."""
        ports = list(self.rank)
        ways: list[Way] = []

        def extend(way: Way, own_nodes: int, first_rank: int) -> None:
            for rank in range(first_rank, len(ports)):
                for segment in self._segments(ports[rank], own_nodes, 0):
                    if self.rank[segment.end] > rank:
                        pair = (ports[rank], segment.end)
                        ways.append(Way((*way.pairs, pair), way.items | segment.items))
                        if len(ways) > MOST_WAYS:
                            raise _too_large(f"one path can pass in over {MOST_WAYS:,} ways")
                        extend(ways[-1], own_nodes | segment.nodes, rank + 1)

        extend(Way((), 0), 0, 0)
        return sorted(ways, key=lambda way: [self.rank[p] for pair in way.pairs for p in pair])

    def _segments(
        self, start: str, closed_nodes: int, closed_items: int, end: str | None = None
    ) -> Iterator[Segment]:
        """Yield every segment from a port that keeps off these nodes and items.

        If its ``end`` is given, short segments come first and dead ends are not entered.
        """
        if self.node_bit[start] & closed_nodes:
            return
        stack = [Segment(start, self.node_bit[start], 0, ())]
        while stack:
            node, nodes, items, links = stack.pop()
            arcs = self.net.arcs_from[node]
            if end is not None:
                hops = self._hops_to(end, nodes | closed_nodes, closed_items)
                arcs = [arc for arc in arcs if arc[2] in hops]
                arcs.sort(key=lambda arc: -hops[arc[2]])
            for link, _, head in arcs:
                self._step()
                bit, taken = self.node_bit[head], self.items_of[link]
                if bit & (nodes | closed_nodes) or taken & closed_items:
                    continue
                longer = Segment(head, nodes | bit, items | taken, (*links, link))
                if head not in self.rank:
                    stack.append(longer)
                elif end in (None, head):
                    yield longer

    def _hops_to(self, end: str, closed_nodes: int, closed_items: int) -> dict[str, int]:
        """Return the distance to ``end`` of each node that can still reach it."""
        hops = {end: 0}
        queue = [end]
        for node in queue:
            self._step(len(self.net.arcs_to[node]))
            for link, tail, _ in self.net.arcs_to[node]:
                is_closed = self.node_bit[tail] & closed_nodes or self.items_of[link] & closed_items
                if tail not in hops and not is_closed:
                    hops[tail] = hops[node] + 1
                    queue.append(tail)
        return hops

    def _step(self, count: int = 1) -> None:
        self.steps += count
        self.deadline.check()
        if self.steps > MOST_STEPS:
            raise _too_large(f"the search takes over {MOST_STEPS:,} steps")


def _members(bits: int) -> Iterator[int]:
    while bits:
        position = bits.bit_length() - 1
        yield position
        bits ^= 1 << position


def _too_large(why: str) -> InputError:
    return InputError(f"this part is too large to try every way: {why}. Split it into parts.")
