"""Branch and bound, in which a leaf is closed only by a bound in exact fractions.

HiGHS solves each node's LP. Where its solution is fractional and its bound is too weak, or where
its rounded duals close the node, that is enough. Every other node goes to the exact simplex method.
"""

import heapq
import math
from dataclasses import dataclass, field
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from divpath.backends.matrix import LOOSE
from divpath.backends.proofs.rational import Box, DualSolution, Number, Vector, exact
from divpath.backends.proofs.simplex import ExactLp
from divpath.core.arrays import Floats, Ints, where
from divpath.runtime.deadline import Attempt, Deadline, OutOfTime

if TYPE_CHECKING:
    from divpath.backends.driver import Driver

MOST_NODES = 20_000  # the proof of such a tree nears the checker's limit on size
TIE = 1e-9  # relative: an LP bound this near the best solution may equal it
WRITING = 6  # writing and checking a leaf takes up to this many times as long as bounding it


@dataclass(eq=False)
class Node:
    """A box of the variables. A leaf's ``dual`` is its own, or that of a node above it."""

    box: Box
    parent: "Node | None" = None
    bound: float = -math.inf  # of its LP
    dual: DualSolution | None = None
    duals: tuple[Ints, Floats] | None = None  # the LP's rows and multipliers, while it is open
    split: tuple[int, int] = (-1, 0)  # a column, and its greatest value in the first child
    fraction: float = 0.5  # the fractional part of that column's value in the LP
    children: list["Node"] = field(default_factory=list)
    reason: str = "open"


class ProofSearch:
    """Best-first, with pseudocost branching. ``value`` is the exact cost of ``solution``.

    That solution is the driver's best one. Solutions that the search finds go to the driver first.
    """

    def __init__(self, driver: "Driver") -> None:
        self.driver = driver
        self.deadline = driver.deadline
        self.lp = ExactLp(driver.matrix, self.deadline)
        self.model = self.lp.model
        self.solution: Vector | None = None
        self.value: Number = math.inf
        self.root = Node({})
        self.nodes = [self.root]
        self.finished = False  # whether `run` has ended for another reason than the clock
        self._unsolved = [self.root]  # the leaves whose LP is still to be solved
        self._taken: Floats | None = None  # the driver's solution that ``solution`` stands for
        self._gains: dict[tuple[int, int], list[float]] = {}  # per column and side: sum and count
        self._leaf_seconds = 0.0

    @property
    def bound(self) -> Number:
        """The least cost that the leaves allow. A leaf without a bound allows any."""
        if not self.driver.matrix.satisfiable:
            return math.inf
        leaves = (node for node in self.nodes if not node.children)
        least = min(-math.inf if leaf.dual is None else leaf.dual.bound for leaf in leaves)
        return min(self.model.rounded_up(least), self.value)

    @property
    def is_closed(self) -> bool:
        """Whether the tree proves that the driver's best solution is optimal, or that there is
        none.
        """
        return self._taken is self.driver.best and bool(self.bound == self.value)

    def run(self, most_nodes: float = math.inf, to_write: bool = False) -> None:
        """Grow the tree until it is closed, or reaches the limit on nodes, or the time is up.

        If the proof is ``to_write``, time is left for that. What the tree proves is read from its
        leaves, however it has ended.
        """
        with Attempt() as attempt:
            self._take_solution()
            self._grow(min(most_nodes, MOST_NODES), to_write)
        self.finished = attempt.finished

    def bound_open_leaves(self, deadline: Deadline) -> None:
        """Give each open leaf the bound of the last duals that it has."""
        self.model.grow(self.driver.matrix, deadline)
        for node in self.nodes:
            if not node.children and node.dual is None:
                deadline.check()
                dual = self._rounded_dual(node)
                if not self._closes(node, dual):
                    node.dual = dual

    def _grow(self, most_nodes: float, to_write: bool) -> None:
        newest = count(0, -1)  # among equal bounds, the search goes deeper
        waiting: list[tuple[float, int, Node]] = []
        while self.driver.matrix.satisfiable and (self._unsolved or waiting):
            if self._unsolved:
                node = self._unsolved.pop(0)
                self._evaluate(node)
                self._update_pseudocost(node)
                if node.dual is None and node.split[0] >= 0:
                    heapq.heappush(waiting, (node.bound, next(newest), node))
                continue
            if len(self.nodes) >= most_nodes:
                return
            leaves = len(self.nodes) / 2
            if to_write and self.deadline.remaining < WRITING * self._leaf_seconds * leaves:
                raise OutOfTime
            self._branch(heapq.heappop(waiting)[2])

    def _branch(self, node: Node) -> None:
        column, most = node.split
        least, greatest = node.box.get(column) or self.model.ranges[column]
        for ends in ((least, most), (most + 1, greatest)):
            child = Node({**node.box, column: ends}, node, node.bound, duals=node.duals)
            node.children.append(child)
        self.nodes += node.children
        self._unsolved += node.children
        node.reason = "branched"
        node.duals = None

    def _evaluate(self, node: Node) -> None:
        """Solve its LP, with the rows that are made on demand. Close it, or choose its split."""
        before = None
        while node.dual is None and self.driver.matrix is not before:
            before = self.driver.matrix
            if not before.satisfiable:
                return  # a row without variables is the whole proof
            self.model.grow(before, self.deadline)
            if not self._decide_in_floats(node) and self.driver.matrix is before:
                self._decide_exactly(node)

    def _decide_in_floats(self, node: Node) -> bool:
        """Return whether HiGHS's solution was enough to close the node, cut it or split it."""
        lp = self.lp.approximate(node.box)
        if lp is None:
            return False
        if not lp.feasible:
            return self._closes(node, self.model.from_floats(lp.duals, node.box, ray=True))
        values = lp.values
        rows = where(lp.duals != 0)
        node.bound = float(lp.matrix.cost @ values)
        node.duals = (rows, lp.duals[rows])
        if self._closes_by_bound(node):
            return True
        if lp.is_integral:
            self.driver.examine(values)
            self._take_solution()
            return self._closes_by_bound(node)
        if self._may_close(node):
            return False
        if not self.driver.separate(values):
            self._choose_split(node, values)
        return True

    def _decide_exactly(self, node: Node) -> None:
        driver = self.driver
        vertex = self.lp.solve(node.box)
        if vertex is None:
            node.split = self._any_split(node)
            return
        if vertex.x is not None:
            node.bound = float(vertex.dual.bound)
        if self._closes(node, vertex.dual) or vertex.x is None:
            return
        x = vertex.x
        values = self.lp.floats(vertex.x)
        fractional = [at for at in where(self.model.matrix.integer).tolist() if x[at] % 1]
        if fractional:
            if not driver.separate(values):
                column = min(fractional, key=lambda at: abs(x[at] % 1 - 0.5))
                node.split = column, math.floor(x[column])
            return
        self._offer(x)
        self._take_solution()
        if not self._closes(node, vertex.dual):
            node.split = self._any_split(node)

    def _may_close(self, node: Node) -> bool:
        """Return whether the node's floating-point bound is close enough to the incumbent to prune
        it.
        """
        best = float(self.value)
        unit = float(self.model.unit)
        if math.isinf(best):
            return False
        return node.bound >= best - 0.999 * unit - TIE * max(abs(best), abs(node.bound))

    def _closes_by_bound(self, node: Node) -> bool:
        """Try to prune the node by the LP's duals, if they may suffice.

        The first node is always tried, to measure how long that takes.
        """
        if self._leaf_seconds and not self._may_close(node):
            return False
        clock = Deadline()
        dual = self._rounded_dual(node)
        self._leaf_seconds = 0.9 * (self._leaf_seconds or clock.elapsed) + 0.1 * clock.elapsed
        return self._closes(node, dual)

    def _rounded_dual(self, node: Node) -> DualSolution:
        duals = np.zeros(len(self.model.rows))
        if node.duals is not None:
            rows, multipliers = node.duals
            duals[rows] = multipliers
        return self.model.from_floats(duals, node.box, ray=False)

    def _closes(self, node: Node, dual: DualSolution) -> bool:
        if self.model.rounded_up(dual.bound) < self.value:
            return False
        node.dual = dual
        node.duals = None
        node.bound = math.inf if dual.ray else node.bound
        node.reason = "infeasible" if dual.ray else "bound"
        return True

    def _choose_split(self, node: Node, values: Floats) -> None:
        """Branch where both bounds are expected to rise most, among the preferred variables."""
        matrix, names = self.driver.matrix, self.driver.program.branch_first
        fractions = np.where(matrix.integer, values % 1, 0)
        columns = where((fractions > LOOSE / 2) & (fractions < 1 - LOOSE / 2)).tolist()
        preferred = [
            at for at in columns if matrix.variables[at].parent_component().local_name in names
        ]
        typical = np.mean([total / times for total, times in self._gains.values()] or [1]) or 1

        def score(column: int) -> float:
            gains = (self._gains.get((column, side), [typical, 1]) for side in (0, 1))
            down, up = (max(total / times, 1e-3 * typical) for total, times in gains)
            return float(down * up * fractions[column] * (1 - fractions[column]))

        column = max(preferred or columns, key=score)
        node.split = (column, math.floor(values[column]))
        node.fraction = fractions[column]

    def _update_pseudocost(self, node: Node) -> None:
        """Record how much the bound has risen for each unit that the split moved its variable."""
        if (parent := node.parent) is None:
            return
        side = parent.children.index(node)
        rise = min(node.bound, float(self.value)) - parent.bound
        if math.isfinite(rise):
            gains = self._gains.setdefault((parent.split[0], side), [0, 0])
            gains[0] += max(0, rise) / abs(side - parent.fraction)
            gains[1] += 1

    def _any_split(self, node: Node) -> tuple[int, int]:
        """Return a split of the most costly integer variable that is not fixed yet, if there is
        one.
        """
        integers = where(self.model.matrix.integer).tolist()
        for column in sorted(integers, key=lambda at: -abs(self.model.cost.get(at, 0))):
            least, most = node.box.get(column) or self.model.ranges[column]
            if least < most:
                return column, int(min(max(0, least), most - 1))
        return -1, 0

    def _offer(self, x: Vector) -> None:
        """Give the driver an exact solution, which may be better by less than floats can tell."""
        values = self.lp.floats(x)
        self.driver.examine(values, on_a_tie=True)
        best = self.driver.best
        if best is not None and np.array_equal(best, values):
            self.solution, self.value, self._taken = x, self.model.value(x), best

    def _take_solution(self) -> None:
        """Make the driver's best solution exact. Its continuous part becomes a vertex."""
        driver, model = self.driver, self.model
        model.grow(driver.matrix, self.deadline)
        if driver.best is None or driver.best is self._taken:
            return
        if not model.matrix.integer.all() and (x := self.lp.completed(driver.best)) is not None:
            self._offer(x)
            model.grow(driver.matrix, self.deadline)
        best = driver.best
        if best is not self._taken:
            x = dict(enumerate(map(exact, best.tolist())))
            if model.admit(x, self.deadline):
                self._reopen()
            self.solution, self.value, self._taken = x, model.value(x), best

    def _reopen(self) -> None:
        """Solve every closed leaf again, since a row has become wider."""
        for node in self.nodes:
            if node.dual is not None:
                node.dual = None
                node.reason = "open"
                self._unsolved.append(node)
