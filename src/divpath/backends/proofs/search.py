"""Branch and bound over HiGHS's LPs, in which a leaf is closed only by an exact bound."""

import heapq
import math
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from divpath.backends.driver import Driver
from divpath.backends.lp import Lp
from divpath.backends.matrix import LOOSE
from divpath.backends.proofs.rational import Box, DualSolution, Number, Rational, Vector, exact
from divpath.core.arrays import Floats, Ints, where
from divpath.runtime.deadline import Deadline, OutOfTime

MOST_NODES = 20_000  # the proof of such a tree nears the checker's limit on size
TIE = 1e-9  # relative: an LP bound this near the best solution may equal it
WRITING = 3  # writing and checking a leaf takes about so many times as long as bounding it


@dataclass(eq=False)
class Node:
    """A box of the variables. A leaf's ``dual`` is its own, or that of a node above it."""

    box: Box
    parent: "Node | None" = None
    bound: float = -math.inf  # of its LP
    dual: DualSolution | None = None
    duals: tuple[Ints, Floats] | None = None  # the LP's, while it is open
    split: tuple[int, int] = (-1, 0)  # a column, and its greatest value in the first child
    fraction: float = 0.5  # by which the LP's value passed that
    children: list["Node"] = field(default_factory=list)
    reason: str = "open"


class ProofSearch:
    """Best-first, with pseudocost branching. ``value`` is the exact cost of ``solution``."""

    def __init__(self, driver: Driver) -> None:
        self.driver, self.model = driver, Rational(driver.matrix)
        self.solution: Vector | None = None
        self.value: Number = math.inf
        self.root = Node({})
        self.nodes = [self.root]
        self._gains: dict[tuple[int, int], list[float]] = {}  # per column and side: sum and count
        self._leaf_seconds = 0.0

    def run(self) -> None:
        """Grow the tree until it is closed, or time is short. Every leaf then has a bound."""
        with suppress(OutOfTime):
            self._take_solution()
            if self.driver.matrix.satisfiable and self.model.ranges:
                self._grow()
        self._take_solution(solve=False)
        for node in self.nodes:
            if not node.children and node.dual is None:
                self._settle(node)

    def _grow(self) -> None:
        self._evaluate(self.root)
        newest = count(0, -1)  # among equal bounds, it goes deeper
        waiting = [(self.root.bound, next(newest), self.root)] * (self.root.dual is None)
        while waiting and len(self.nodes) < MOST_NODES:
            if self.driver.deadline.remaining < WRITING * self._leaf_seconds * len(self.nodes) / 2:
                return
            node = heapq.heappop(waiting)[2]
            column, most = node.split
            if column < 0:
                continue  # nothing is left to branch on, and it stays open
            least, greatest = node.box.get(column) or self.model.ranges[column]
            for ends in ((least, most), (most + 1, greatest)):
                node.children.append(Node({**node.box, column: ends}, node, node.bound))
                node.children[-1].duals = node.duals
            self.nodes += node.children
            node.reason, node.duals = "branched", None
            for side, child in enumerate(node.children):
                self._evaluate(child)
                self._learn(node, side, child)
                if child.dual is None:
                    heapq.heappush(waiting, (child.bound, next(newest), child))

    def _evaluate(self, node: Node) -> None:
        """Solve its LP, with the rows that are made on demand. Close it, or choose its split."""
        driver = self.driver
        while True:
            lp, before = self._restricted(node.box), driver.matrix
            if not lp.solve():
                lp.find_ray()
                if not self._closes(node, self.model.from_floats(lp.duals, node.box, ray=True)):
                    node.split = self._any_split(node, where(before.integer))
                return None
            node.bound = float(before.cost @ lp.values)
            node.duals = (rows := where(lp.duals != 0)), lp.duals[rows]
            if self._closes_by_bound(node):
                return None
            if lp.is_whole:
                driver.examine(lp.values)
            else:
                driver.separate(lp.values)
            if not driver.matrix.satisfiable:
                raise OutOfTime  # a row without variables is the whole proof
            if driver.matrix is before:
                return self._at_whole_point(node) if lp.is_whole else self._choose(node, lp.values)

    def _restricted(self, box: Box) -> Lp:
        matrix, lp = self.driver.matrix, self.driver.lp
        self.model.grow(matrix)
        lower, upper = matrix.lower.copy(), matrix.upper.copy()
        for column, ends in box.items():
            lower[column], upper[column] = ends
        lp.restrict(lower, upper)
        return lp

    def _closes_by_bound(self, node: Node) -> bool:
        """Try the LP's duals if they may be enough; and then, on a tie, the exact ones."""
        model, lp, best = self.model, self.driver.lp, float(self.value)
        near = node.bound >= best - float(model.unit) * 0.999 - TIE * max(
            abs(best), abs(node.bound)
        )
        if not near and self._leaf_seconds:
            return False
        clock = Deadline()
        dual = model.from_floats(lp.duals, node.box, ray=False)
        self._leaf_seconds = 0.9 * (self._leaf_seconds or clock.elapsed) + 0.1 * clock.elapsed
        return near and (
            self._closes(node, dual)
            or self._closes(node, model.dual(model.basic_duals(*lp.basis()), node.box, ray=False))
        )

    def _closes(self, node: Node, dual: DualSolution) -> bool:
        if self.model.rounded_up(dual.bound) < self.value:
            return False
        node.dual, node.duals = dual, None
        node.bound = math.inf if dual.ray else node.bound
        node.reason = "infeasible" if dual.ray else "bound"
        return True

    def _at_whole_point(self, node: Node) -> None:
        """Its LP's optimum is whole, and yet not bounded exactly: it is better, or too close."""
        model, values = self.model, self.driver.lp.values
        self._take_solution()
        self._restricted(node.box).solve()
        if self._closes_by_bound(node):
            return
        x = {at: round(values[at]) for at in where(model.matrix.integer).tolist()}
        broken = model.broken(x) if model.matrix.integer.all() else []
        for row in broken[:1]:
            for sign in (1, -1):
                if self._closes(node, model.dual({row: sign}, node.box, ray=True)):
                    return
        # It may be better by less than floats can tell.
        better = not broken and model.matrix.integer.all() and model.value(x) < self.value
        if better and self.driver.examine(values, on_a_tie=True):
            self._take_solution()
        if not self._closes(node, model.dual({}, node.box, ray=False)):
            columns = np.array(list(model.rows[broken[0]] if broken else x), np.int32)
            node.split = self._any_split(node, columns, x)

    def _choose(self, node: Node, values: Floats) -> None:
        """Branch where both bounds are expected to rise most, among the preferred variables."""
        matrix = self.driver.matrix
        fractions = np.where(matrix.integer, values % 1, 0)
        columns = where((fractions > LOOSE) & (fractions < 1 - LOOSE)).tolist()
        preferred = self.driver.program.branch_first
        named = [
            c for c in columns if matrix.variables[c].parent_component().local_name in preferred
        ]
        typical = np.mean([total / times for total, times in self._gains.values()] or [1]) or 1

        def promise(column: int) -> float:
            gains = (self._gains.get((column, side), [typical, 1]) for side in (0, 1))
            down, up = (max(total / times, 1e-3 * typical) for total, times in gains)
            return float(down * up * fractions[column] * (1 - fractions[column]))

        column = max(named or columns, key=promise)
        node.split, node.fraction = (column, math.floor(values[column])), fractions[column]

    def _learn(self, node: Node, side: int, child: Node) -> None:
        rise = min(child.bound, float(self.value)) - node.bound
        if math.isfinite(rise):
            gains = self._gains.setdefault((node.split[0], side), [0, 0])
            gains[0] += max(0, rise) / abs(side - node.fraction)
            gains[1] += 1

    def _any_split(self, node: Node, columns: Ints, x: Vector | None = None) -> tuple[int, int]:
        """A split of the dearest of these variables that is not fixed yet, those in use first."""
        x, cost = x or {}, self.model.cost
        for column in sorted(columns.tolist(), key=lambda c: (not x.get(c), -abs(cost.get(c, 0)))):
            least, most = node.box.get(column) or self.model.ranges[column]
            if least < most:
                return column, int(min(max(x.get(column, 0), least), most - 1))
        return -1, 0

    def _take_solution(self, solve: bool = True) -> None:
        """Make the driver's best solution exact. Its continuous part is a vertex of an LP."""
        best, model = self.driver.best, self.model
        model.grow(self.driver.matrix)
        if best is None or np.isnan(best).any():
            return
        integer = model.matrix.integer
        x = dict(enumerate(map(exact, best.tolist())))
        if not integer.all():
            if not solve:
                return
            lp = self._restricted({c: (x[c], x[c]) for c in where(integer).tolist()})
            if not lp.solve():
                return
            x = model.basic_point(np.where(integer, best, lp.values), *lp.basis())
            x |= {column: exact(best.item(column)) for column in where(integer).tolist()}
            inside = all(
                least <= x.get(c, 0) <= most for c, (least, most) in enumerate(model.ranges)
            )
            if not inside or any(not integer[list(model.rows[r])].all() for r in model.broken(x)):
                return
        if model.value(x) <= self.value:
            model.admit(x)
            self.solution, self.value = x, model.value(x)

    def _settle(self, node: Node) -> None:
        """Give an open leaf the bound of the last duals that it has."""
        duals = np.zeros(len(self.model.rows))
        if node.duals is not None:
            duals[node.duals[0]] = node.duals[1]
        dual = self.model.from_floats(duals, node.box, ray=False)
        if not self._closes(node, dual):
            node.dual = dual
