"""Clauses that are satisfiable if and only if the disjoint paths exist.

A variable is a positive integer, a literal is a variable or its negative, and a clause is a list of
literals of which one must be true. ``models/clauses.md`` explains the model. Each variable also has
a name, by which a proof refers to it; ``docs/refutations.md`` defines the names.
"""

from collections import defaultdict
from itertools import combinations
from typing import Any

import numpy as np

from divpath.algorithms.clauses.layers import layer_cuts
from divpath.core.arrays import where
from divpath.core.instance import Instance

Clause = list[int]
Name = tuple[Any, ...]

MOST_LITERALS = 6_000_000  # about 500 MB, in the solver and the checker together
MOST_WITHOUT_COUNTER = 6  # variables in a cardinality constraint; part of the format of a proof


def estimated_literals(instance: Instance) -> int:
    """Estimate the size of the model, without building it."""
    degrees = instance.net.links_at.sizes.astype(np.int64)
    at_nodes = (degrees * (degrees + 10)).sum()
    at_items = 2 * len(instance.items.members) + 6 * np.count_nonzero(instance.items.sizes)
    return len(instance.slots) * int(at_nodes + at_items)


class PathClauses:
    """The model for the paths that an instance asks for. It ignores limits and waypoints.

    ``takes[p][link]`` is the variable that says that path p takes the link. The clauses come in two
    lists. ``continuity`` lets a path go on at each node other than its ends, and ``selection``
    holds all others. ``cuts`` has a demand and some links, one of which each of its paths takes.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._net = instance.net
        net, demands = instance.net, instance.query.demands
        self.names: list[Name] = []  # of the variables 1, 2, ...
        self._numbers: dict[Name, int] = {}
        self.selection: list[Clause] = []
        self.continuity: list[Clause] = []
        self._tails = net.tails.tolist()
        self._heads = net.heads.tolist()
        self._links = where(net.tails != net.heads).tolist()
        self.links_at: list[list[int]] = [[] for _ in net.nodes]
        for link in self._links:
            self.links_at[self._tails[link]].append(link)
            self.links_at[self._heads[link]].append(link)

        self._demand_of = [at for at, demand in enumerate(demands) for _ in range(demand.count)]
        self._barred = [instance.closed(demand) for demand in demands]
        self.takes: list[dict[int, int]] = []
        for path in range(len(self._demand_of)):
            instance.deadline.check()
            self.takes.append(
                {link: self._variable("takes", path, net.links[link]) for link in self._links}
            )
            self._is_a_path(path)
        self._paths_are_in_order()
        self._passes: dict[int, list[int]] = {}  # per binding node, a variable for each path
        self._items_have_one_owner()
        if not net.directed:
            self._paths_have_no_chords()
        self.cuts = [
            (at, cut)
            for at, demand in enumerate(demands)
            for cut in layer_cuts(instance, demand, self._barred[at])
        ]
        for demand, cut in self.cuts:
            for takes, own in zip(self.takes, self._demand_of, strict=True):
                if own == demand:
                    self.selection.append([takes[link] for link in cut])

    def _variable(self, *name: Any) -> int:
        if name not in self._numbers:
            self.names.append(name)
            self._numbers[name] = len(self.names)
        return self._numbers[name]

    def _at_most(self, most: int, variables: list[int], node: str | None) -> list[Clause]:
        """Return clauses that let at most ``most`` of the variables be true.

        If the variables are the links at a ``node``, the counter is named after that node.
        """
        if len(variables) <= MOST_WITHOUT_COUNTER:
            return [list(some) for some in combinations([-x for x in variables], most + 1)]
        return self._counter(most, variables, node)

    def _counter(self, most: int, variables: list[int], node: str | None) -> list[Clause]:
        """Return a cardinality constraint of linear size: the sequential counter of Sinz."""
        clauses: list[Clause] = []
        before: list[int] = []  # before[i] holds if more than i of the earlier variables do
        for variable in variables:
            name = self.names[variable - 1]
            counts = [self._variable("count", i + 1, node, *name) for i in range(most)]
            clauses.append([-variable, counts[0]])
            for i, earlier in enumerate(before):
                clauses.append([-earlier, counts[i]])
                clauses.append([-variable, -earlier, *counts[i + 1 : i + 2]])
            before = counts
        return clauses

    def _is_a_path(self, path: int) -> None:
        """Add clauses that make the chosen links a path of the demand, perhaps with separate
        cycles.
        """
        demand, takes = self.instance.slots[path], self.takes[path]
        barred = self._barred[self._demand_of[path]]
        self.selection += [[-takes[link]] for link in where(barred).tolist() if link in takes]
        for node, links in enumerate(self.links_at):
            name = self._net.nodes[node]
            is_end = node in (demand.source, demand.target)
            if self._net.directed:
                leaving = [takes[link] for link in links if self._tails[link] == node]
                entering = [takes[link] for link in links if self._heads[link] == node]
                if is_end:
                    is_source = node == demand.source
                    used, unused = (leaving, entering) if is_source else (entering, leaving)
                    self.selection += [used, *self._at_most(1, used, name)]
                    self.selection += [[-variable] for variable in unused]
                else:
                    for one_side, other_side in (leaving, entering), (entering, leaving):
                        self.continuity += [[-variable, *other_side] for variable in one_side]
                        self.continuity += self._at_most(1, one_side, name)
                continue
            here = [takes[link] for link in links]
            if is_end:
                self.selection += [here, *self._at_most(1, here, name)]
            else:
                self.continuity += [[-x if x == one else x for x in here] for one in here]
                self.continuity += self._at_most(2, here, name)

    def _paths_are_in_order(self) -> None:
        """Break symmetry: the paths of a demand are numbered in the order of their first links.

        A counter at the source says, for each link, whether the path takes it or an earlier one.
        """
        net = self._net
        before: list[int] = []
        for path, demand in enumerate(self.instance.slots):
            if demand.count == 1:
                continue
            source, links = net.nodes[demand.source], self.links_at[demand.source]
            links = [e for e in links if not net.directed or self._tails[e] == demand.source]
            if len(links) <= MOST_WITHOUT_COUNTER:  # a longer list has its counter already
                self.selection += self._counter(1, [self.takes[path][e] for e in links], source)
            counts = [
                self._variable("count", 1, source, "takes", path, net.links[e]) for e in links
            ]
            if path > 0 and self._demand_of[path - 1] == self._demand_of[path]:
                self.selection += [[-x, y] for x, y in zip(counts, before, strict=True)]
            before = counts

    def _items_have_one_owner(self) -> None:
        instance = self.instance
        first_node = len(self._net.risks) + len(self._net.links)
        for item in where(instance.items.sizes > 0).tolist():
            instance.deadline.check()
            kind, name = instance.describe(item)
            links = [link for link in instance.items.row(item).tolist() if link in self.takes[0]]
            if not links:
                continue
            if kind == "link":
                owners = [takes[links[0]] for takes in self.takes]
            else:
                owners = [self._variable("touches", p, kind, name) for p in range(len(self.takes))]
                for owner, takes in zip(owners, self.takes, strict=True):
                    self.selection += [[-takes[link], owner] for link in links]
                    if kind == "node":
                        self.continuity.append([-owner, *(takes[link] for link in links)])
            if kind == "node":
                self._passes[item - first_node] = owners
            self.selection += self._at_most(1, owners, None)

    def _paths_have_no_chords(self) -> None:
        """Add clauses that forbid chords.

        A path that visits both ends of a link without risks could take that link as a shortcut.
        """
        if not self._passes:
            return
        between = defaultdict[frozenset[int], list[int]](list)
        for link in self._links:
            between[frozenset((self._tails[link], self._heads[link]))].append(link)
        has_risk = set(self.instance.risks.members.tolist())
        for path, demand in enumerate(self.instance.slots):
            self.instance.deadline.check()
            barred = self._barred[self._demand_of[path]].tolist()
            for ends, links in between.items():
                inner = ends - {demand.source, demand.target}
                is_free = any(link not in has_risk and not barred[link] for link in links)
                if is_free and inner and inner <= self._passes.keys():
                    avoids_an_end = [-self._passes[node][path] for node in inner]
                    self.continuity.append(avoids_an_end + [self.takes[path][e] for e in links])
