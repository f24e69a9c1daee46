"""The most disjoint paths among a list of all paths: a maximum set packing.

Two paths *conflict* if they touch a common item, and a *clique* is a set of paths that all conflict
with each other. Branch and bound uses the linear program with one constraint for each clique
(Padberg, "On the Facial Structure of Set Packing Polyhedra"). Its dual solutions are the leaves of
the certificate. A set of paths is written as the bits of an integer.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import highspy
import numpy as np

from divpath.algorithms.proofs import SearchTree
from divpath.core.arrays import Floats, Ints, ints
from divpath.core.darts import link_of
from divpath.core.instance import Instance

UNIT = 1_000_000  # the weights of a certificate are integer multiples of 1 / UNIT
SEPARATION_ROUNDS = 10
FEW_CANDIDATES = 64  # up to here, a clique is extended by the path that leaves it the most room
INTEGRALITY = 1e-6


def item_prices(instance: Instance, paths: Sequence[Ints]) -> list[list[Any]] | None:
    """Find item prices at which any k paths would cost more than all items together, or None.

    They are the dual solution of the linear program with one constraint for each item. It is weaker
    than the one with cliques, but suits many more paths.
    """
    touched = []
    for path in paths:
        instance.deadline.check()
        touched.append(instance.touched(path))
    if not paths or not all(map(len, touched)):
        return None
    items, rows = np.unique(np.concatenate(touched), return_inverse=True)
    starts = ints(np.cumsum([0, *map(len, touched[:-1])]))
    lp = _linear_program()
    ones = np.ones(len(paths))
    lp.setOptionValue("time_limit", instance.deadline.remaining)
    lp.addRows(len(items), np.zeros(len(items)), np.ones(len(items)), 0, [], [], [])
    lp.addCols(len(paths), -ones, 0 * ones, 2 * ones, len(rows), starts, rows, np.ones(len(rows)))
    lp.run()
    instance.deadline.check()
    duals = -np.array(lp.getSolution().row_dual)
    prices = np.rint(np.maximum(duals, 0) * UNIT).astype(np.int64)
    cheapest = np.add.reduceat(prices[rows], starts).min()
    if len(instance.slots) * cheapest <= prices.sum():
        return None
    priced = zip(items.tolist(), prices.tolist(), strict=True)
    return [[*instance.describe(item), price] for item, price in priced if price]


def _linear_program() -> highspy.Highs:
    lp = highspy.Highs()
    lp.setOptionValue("output_flag", False)
    lp.setOptionValue("presolve", "off")
    return lp


class PathPacking:
    """Branch and bound for a packing of at least ``wanted`` paths, or more than the ``best``."""

    def __init__(self, instance: Instance, paths: Sequence[Ints], wanted: int) -> None:
        self._instance = instance
        self._paths = paths
        self._wanted = wanted
        self.best: list[int] = []
        self._tree: list[int | list[list[int]]] = []
        self._cliques: list[int] = []
        self._cliques_of: list[list[int]] = [[] for _ in paths]
        self._lp = _linear_program()
        self._columns = np.arange(len(paths), dtype=np.int32)
        self._lp.addVars(len(paths), np.zeros(len(paths)), np.ones(len(paths)))
        self._lp.changeColsCost(len(paths), self._columns, -np.ones(len(paths)))

        touched = [instance.touched(path).tolist() for path in paths]
        users = defaultdict[int, int](int)
        for at, items in enumerate(touched):
            for item in items:
                users[item] |= 1 << at
        self._conflicts = [1 << at for at in range(len(paths))]
        for at, items in enumerate(touched):
            for item in items:
                self._conflicts[at] |= users[item]
        for clique in sorted(users.values(), key=int.bit_count, reverse=True):
            instance.deadline.check()
            self._add_clique(clique)

    def _add_clique(self, clique: int) -> bool:
        """Extend a clique to a maximal one, and add it. Return False if a known one holds it."""
        known = self._cliques_of[clique.bit_length() - 1]
        if any(clique & self._cliques[other] == clique for other in known):
            return False
        candidates = ~clique
        for path in _members(clique):
            candidates &= self._conflicts[path]
        while candidates:
            path = candidates.bit_length() - 1
            if candidates.bit_count() <= FEW_CANDIDATES:
                rooms = {p: self._conflicts[p] & candidates for p in _members(candidates)}
                path = max(rooms, key=lambda p: rooms[p].bit_count())
            clique |= 1 << path
            candidates &= self._conflicts[path] & ~clique
        members = list(_members(clique))
        for path in members:
            self._cliques_of[path].append(len(self._cliques))
        self._cliques.append(clique)
        self._lp.addRow(-math.inf, 1, len(members), ints(members), np.ones(len(members)))
        return True

    def _relaxation(self, candidates: int) -> tuple[Floats, Floats]:
        """Solve the linear program on these paths. Return their values, and the cliques' duals."""
        upper = np.zeros(len(self._paths))
        upper[list(_members(candidates))] = 1
        self._lp.changeColsBounds(len(upper), self._columns, np.zeros(len(upper)), upper)
        self._lp.run()
        solution = self._lp.getSolution()
        return np.array(solution.col_value), -np.array(solution.row_dual)

    def _separate(self, values: Floats) -> bool:
        """Add the violated cliques that a greedy search finds. Return whether there were any."""
        used = [path for path in _by_value(values) if values[path] > INTEGRALITY]
        found = False
        for first in used:
            self._instance.deadline.check()
            clique, candidates = 0, self._conflicts[first]
            for path in first, *used:
                if candidates >> path & 1:
                    clique |= 1 << path
                    candidates &= self._conflicts[path] & ~clique
            if values[list(_members(clique))].sum() > 1.01:
                found |= self._add_clique(clique)
        return found

    def nodes(self) -> Iterator[float]:
        """Search depth first. After each linear program, yield its estimated milliseconds."""
        everything = (1 << len(self._paths)) - 1
        cost = 0.5 + (len(self._paths) + len(self._cliques)) / 200
        for _ in range(SEPARATION_ROUNDS):
            if not self._separate(self._relaxation(everything)[0]):
                break
            yield 3 * cost
        stack: list[tuple[list[int], int]] = [([], everything)]
        while stack:
            self._instance.deadline.check()
            taken, candidates = stack.pop()
            values, duals = self._relaxation(candidates)
            self._round(taken, candidates, values)
            weights, bound = self._dual_bound(candidates, duals)
            if len(taken) + bound // UNIT < max(self._wanted, len(self.best) + 1):
                self._tree.append(weights)
            else:
                path = self._branching_path(candidates, values)
                self._tree.append(path)
                stack.append((taken, candidates & ~(1 << path)))
                stack.append(([*taken, path], candidates & ~self._conflicts[path]))
            yield cost

    def _round(self, taken: list[int], candidates: int, values: Floats) -> None:
        packing = list(taken)
        for path in _by_value(values):
            if candidates >> path & 1:
                packing.append(path)
                candidates &= ~self._conflicts[path]
        self.best = max(self.best, packing, key=len)

    def _dual_bound(self, candidates: int, duals: Floats) -> tuple[list[list[int]], int]:
        """Round the duals up to integer weights of cliques, and return these with their dual bound.

        The bound is in multiples of 1 / `UNIT`.
        """
        weights = {at: math.ceil(duals[at] * UNIT) for at in np.flatnonzero(duals > 1e-9).tolist()}
        bound = sum(weights.values())
        for path in _members(candidates):
            bound += max(0, UNIT - sum(weights.get(at, 0) for at in self._cliques_of[path]))
        return list(map(list, weights.items())), bound

    def _branching_path(self, candidates: int, values: Floats) -> int:
        """Prefer a path whose value is far from an integer, and which has many conflicts."""
        fraction = (values * (1 - values)).tolist()
        return max(
            _members(candidates),
            key=lambda path: fraction[path] * (self._conflicts[path] & candidates).bit_count(),
        )

    def certificate(self) -> SearchTree:
        """Return the proof that the search, once it has ended, has missed no packing."""
        links = self._instance.net.links
        record: dict[str, Any] = {
            "paths": [links.take(link_of(path)) for path in self._paths],
            "cliques": [list(_members(clique)) for clique in self._cliques],
            "branches": self._tree,
        }
        return SearchTree([["packing", record]])


def _members(paths: int) -> Iterator[int]:
    while paths:
        lowest = paths & -paths
        yield lowest.bit_length() - 1
        paths ^= lowest


def _by_value(values: Floats) -> list[int]:
    order: list[int] = np.argsort(-values, kind="stable").tolist()
    return order
