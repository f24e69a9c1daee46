"""The question as the steps `clauses`, `packing`, `prices` and `sums` see it.

They keep the paths' ends, the links that are barred to them, and the binding items. Prefixes,
limits, waypoints and crossings are left out, which can only add solutions.
"""

from collections.abc import Collection, Iterator
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from divpath.certificates import limits
from divpath.certificates.claim import positions, require
from divpath.certificates.demands import links_of
from divpath.certificates.question import StatedQuery
from divpath.certificates.trees.items import QuestionItems
from divpath.core.arrays import Mask, Sets, ints, where
from divpath.runtime import deadline

STEPS_BETWEEN_CLOCKS = 4_096


class RelaxedQuestion:
    """A relaxed question.

    ``demand_of`` gives each path's demand, and ``barred`` each demand's barred links.

    The masks ``risks``, ``links`` and ``nodes`` mark the binding items. No node at which a new path
    ends is among them.
    """

    def __init__(
        self,
        question: StatedQuery,
        items: QuestionItems,
        demand_of: list[int],
        binding: int,
        avoided: list[int],
    ) -> None:
        """Set up the question. ``avoided`` has, for each path, the items that it may not touch."""
        self.demand_of = demand_of
        self.items = items
        self._binding = binding & ~items.ends
        self.risks, self.links, self.nodes = self._by_kind(self._binding)
        self.barred: dict[int, Mask] = {}
        for at, own in dict(zip(demand_of, avoided, strict=True)).items():
            demand = question.demands[at]
            own &= ~(items.node(demand.source) | items.node(demand.target))
            self.barred[at] = links_of(question.net, *map(where, self._by_kind(own)))
        self._steps = 0
        self._read_links(question)

    def _read_links(self, question: StatedQuery) -> None:
        self.question = question
        self.net = question.net
        self.tails: list[int] = self.net.tails.tolist()
        self.heads: list[int] = self.net.heads.tolist()
        self.all_links: list[int] = where(self.net.tails != self.net.heads).tolist()
        self.links_at: list[list[int]] = [[] for _ in self.net.nodes]  # in the network's order
        for link in self.all_links:
            self.links_at[self.tails[link]].append(link)
            self.links_at[self.heads[link]].append(link)

    def merged(self, bottleneck: Any) -> "RelaxedQuestion":
        """Return the question in which each terminal has absorbed its side of these links, if any.

        A side is what the terminal reaches without them, in any direction. Each path has a part
        that leads from the one side to the other, and that part is a path of the smaller network.
        """
        if bottleneck is None:
            return self
        question, net = self.question, self.net
        lost = set(self.named_links(bottleneck, "a bottleneck"))
        require(question.one_pair, "a bottleneck cannot serve demands with different ends.")
        into = list(range(len(net.nodes)))
        for terminal in question.source, question.target:
            require(into[terminal] == terminal, "the bottleneck does not separate the terminals.")
            side = [terminal]
            for node in side:
                for link in self.links_at[node]:
                    other = self.heads[link] if self.tails[link] == node else self.tails[link]
                    if link not in lost and into[other] != terminal:
                        into[other] = terminal
                        side.append(other)
        smaller, relaxed = copy(question), copy(self)
        by_links = replace(net, risk_links=net.risk_sets, risk_nodes=Sets.empty(len(net.risks)))
        smaller.net = replace(by_links, ends=ints(into)[net.ends], xy=None, rotation=None)
        relaxed._read_links(smaller)
        return relaxed

    def _by_kind(self, items: int) -> list[Mask]:
        return np.split(self.items.as_mask(items), [self.items.first_link, self.items.first_node])

    def open_links(self, demand: int) -> set[int]:
        """Return the links that are not barred to a demand."""
        return set(self.all_links).difference(where(self.barred[demand]).tolist())

    def named_links(self, names: Any, place: str) -> list[int]:
        require(isinstance(names, list), f"{place} must be a list of links.")
        links: list[int] = positions(self.net.links, names, "link", place).tolist()
        return links

    def touched(self, links: Collection[int]) -> int:
        """Return the binding items of a path with these links."""
        items = 0
        for link in links:
            items |= self.items.holding(link)
            items |= self.items.node(self.tails[link]) | self.items.node(self.heads[link])
        return items & self._binding

    def simple_paths(self, start: int, end: int, links: Collection[int]) -> Iterator[list[int]]:
        """Yield the links of every simple path from one node to another that keeps to
        these links.
        """
        if start == end:
            yield []
            return
        taken: list[int] = []
        visited = {start: None}  # in order
        stack = [(start, iter(self.links_at[start]))]
        while stack:
            self.count_step()
            node, untried = stack[-1]
            link = next(untried, None)
            if link is None:
                stack.pop()
                visited.popitem()
                del taken[-1:]
                continue
            forwards = self.tails[link] == node
            onward = self.heads[link] if forwards else self.tails[link]
            if link not in links or onward in visited or (self.net.directed and not forwards):
                continue
            if onward == end:
                self.count_step(len(taken))
                yield [*taken, link]
            else:
                taken.append(link)
                visited[onward] = None
                stack.append((onward, iter(self.links_at[onward])))

    def count_step(self, steps: int = 1) -> None:
        """Bound the work of listing paths."""
        before = self._steps
        self._steps = self._steps + steps
        if before // STEPS_BETWEEN_CLOCKS != self._steps // STEPS_BETWEEN_CLOCKS:
            deadline.current().check()
            limits.require_at_most(limits.MOST_LABELS, self._steps, "steps to list paths")
