"""The question as the steps `clauses`, `packing` and `sums` see it.

They keep the paths' ends, the links that are barred to them, and the binding items. Prefixes,
limits, waypoints and crossings are left out, which can only add solutions.
"""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from divpath.certificates import limits
from divpath.certificates.claim import positions, require
from divpath.certificates.demands import links_of
from divpath.certificates.question import StatedQuery
from divpath.certificates.trees.items import QuestionItems
from divpath.core.arrays import Mask, where
from divpath.runtime import deadline

STEPS_BETWEEN_CLOCKS = 4_096


class RelaxedQuestion:
    """``demand_of`` gives each path's demand, and ``barred`` each demand's barred links.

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
        """``avoided`` has, for each path, the items that it may not touch."""
        self.question, self.net, self.demand_of = question, question.net, demand_of
        self._items, self._binding = items, binding & ~items.ends
        self.risks, self.links, self.nodes = self._by_kind(self._binding)
        self.barred: dict[int, Mask] = {}
        for at, own in dict(zip(demand_of, avoided, strict=True)).items():
            demand = question.demands[at]
            own &= ~(items.node(demand.source) | items.node(demand.target))
            self.barred[at] = links_of(self.net, *map(where, self._by_kind(own)))
        self.tails: list[int] = self.net.tails.tolist()
        self.heads: list[int] = self.net.heads.tolist()
        self.all_links: list[int] = where(self.net.tails != self.net.heads).tolist()
        self._steps = 0

    def _by_kind(self, items: int) -> list[Mask]:
        return np.split(self._items.as_mask(items), [self._items.first_link, self._items.first_node])

    @cached_property
    def links_at(self) -> list[list[int]]:
        """Per node, its links in the network's order."""
        found: list[list[int]] = [[] for _ in self.net.nodes]
        for link in self.all_links:
            found[self.tails[link]].append(link)
            found[self.heads[link]].append(link)
        return found

    def open_links(self, demand: int) -> set[int]:
        """The links that are not barred to a demand."""
        return set(self.all_links).difference(where(self.barred[demand]).tolist())

    def named_links(self, names: Any, place: str) -> list[int]:
        require(isinstance(names, list), f"{place} must be a list of links.")
        links: list[int] = positions(self.net.links, names, "link", place).tolist()
        return links

    def touched(self, links: Collection[int]) -> int:
        """The binding items of a path with these links."""
        items = 0
        for link in links:
            items |= self._items.holding(link)
            items |= self._items.node(self.tails[link]) | self._items.node(self.heads[link])
        return items & self._binding

    def simple_paths(self, start: int, end: int, links: Collection[int]) -> Iterator[list[int]]:
        """The links of every simple path from one node to another that keeps to these links."""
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
        before, self._steps = self._steps, self._steps + steps
        if before // STEPS_BETWEEN_CLOCKS != self._steps // STEPS_BETWEEN_CLOCKS:
            deadline.current().check()
            limits.require_at_most(limits.MOST_LABELS, self._steps, "steps to list paths")
