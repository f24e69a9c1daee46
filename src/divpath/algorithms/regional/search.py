"""The shortest k disjoint paths in a drawn network, by a tension and by branch and bound.

If no links cross, a minimum-cost tension gives the shortest non-crossing paths, and `winding` tests
whether its bound holds for all paths.

If links cross, the tension is only a relaxation, because it lets a path turn from one link into the
other at the crossing. The search first moves each link's length onto the segments that such paths
use. That keeps the bound valid, and often stops the turning. Then it branches on a crossing: one
link is closed, or the other is, or both are used.

The branching can take exponential time, so it runs on a budget. It keeps a valid lower bound
throughout, and may end with a gap. See "Drawings with crossings" in docs/tension.md.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np

from divpath.algorithms.budget import Budget, GaveUp
from divpath.algorithms.regional.circulation import Circulation
from divpath.algorithms.regional.levels import Levels, LevelSolution
from divpath.algorithms.regional.mending import rerouted, straightened
from divpath.algorithms.regional.winding import Winding, common_face, winding_surcharge
from divpath.algorithms.shortest import Router, distances
from divpath.core.arrays import Floats, Ints, Mask, ints, mask_of, where
from divpath.core.darts import link_of
from divpath.core.tolerance import ROUNDING, below

# A *shift* is one step of moving lengths between the segments of links.
FIRST_SHIFTS = 60  # The most shifts at the root.
LATER_SHIFTS = 3  # The most shifts at any other node.
IDLE_SHIFTS = 6  # The ascent stops after this many shifts in a row that do not raise the bound.
PATIENCE = 40  # The nodes to try for better paths, once the gap seems certain to stay open.


class Loop(NamedTuple):
    """A way for a path to cross itself. The tension sees that path with the loop cut out."""

    segments: Ints  # from the crossing to one end of each link
    between: float  # the distance between those ends


@dataclass(frozen=True, eq=False)
class TurnNode:
    """A branch-and-bound node: the paths that avoid ``closed`` once their ``loops`` are cut out."""

    closed: Mask  # per segment
    lengths: Floats  # per segment
    solution: LevelSolution
    proven: float = 0.0  # a bound for these paths; the solution's own may not hold for them all
    both: frozenset[int] = frozenset()  # crossings at which the paths use both links
    loops: tuple[Loop, ...] = ()

    @cached_property
    def estimate(self) -> float:
        """The tension's bound plus the length of the longest loop.

        One loop may lie inside another, so their lengths cannot be added up.
        """
        loops = (self.lengths[loop.segments].sum() + loop.between for loop in self.loops)
        return float(self.solution.bound + max(loops, default=0))


class TurnSearch:
    """Branch and bound on crossings. It keeps the best ``paths``, their ``value`` and a ``bound``.

    The bound holds for any k disjoint paths of the instance that avoid the ``closed`` links. It is
    infinite if there are none. Solutions of length ``cutoff`` or more are not searched for.
    """

    def __init__(
        self, levels: Levels, k: int, *, closed: Mask | None = None, cutoff: float = math.inf
    ) -> None:
        self.levels = levels
        self.k = k
        self.instance = levels.instance
        self.drawing = levels.drawing
        self.paths: list[Ints] = []
        self.value = cutoff
        self.bound = 0.0
        self._closed = mask_of([], len(self.instance.net.links)) if closed is None else closed
        self._winding = Winding(levels, closed)
        self._proof: tuple[Levels, LevelSolution] | None = None
        self._loops = cache(self._ways_to_loop)

    @property
    def is_closed(self) -> bool:
        """Whether the gap between the bound and the incumbent is closed."""
        return not below(self.bound, self.value)

    @property
    def is_certified(self) -> bool:
        """Whether one circulation proves the bound."""
        return self._proof is not None and not below(self._proof[1].bound, self.bound)

    def certificate(self) -> dict[str, Any]:
        assert self._proof is not None
        return Circulation(*self._proof).certificate()

    def run(self, budget: Budget, any_paths: bool = False) -> None:
        """Search until the gap is closed, no node can be split, or the budget of solves is spent.

        With ``any_paths``, stop at the first feasible solution.
        """
        if self.levels.separator >= 0:
            self.bound = math.inf
            return
        closed = self._closed[self.drawing.link]
        start = self.levels.some(self.k, closed)
        self._offer(self.levels, start)
        if any_paths and self.paths:
            return
        with suppress(GaveUp):
            root = self._solved(TurnNode(closed, self.levels.lengths, start), FIRST_SHIFTS, budget)
            self._prove(self.levels, root.solution, root.proven)
            if root.proven < root.estimate:
                root = self._opened(root)
            self._branch(root, budget, any_paths)

    def _offer(self, levels: Levels, solution: LevelSolution) -> None:
        """Offer a tension's paths as the incumbent, if they do not turn at any crossing."""
        if solution.potential is not None and not len(self._turns(solution)):
            lines = levels.lines(self.k, solution.potential)
            drawing = self.drawing
            self._keep(straightened(self.instance, drawing, lines) if drawing.is_cut else lines)

    def _mend(self, solution: LevelSolution) -> None:
        """Reroute a tension's paths so that they do not turn, and offer the result."""
        if solution.potential is not None:
            lines = self.levels.lines(self.k, solution.potential)
            self._keep(rerouted(self.instance, self.drawing, lines, self._router, self._closed))

    @cached_property
    def _router(self) -> Router:
        return Router(self.instance)

    def _keep(self, paths: list[Ints]) -> None:
        """Make these paths the incumbent if they are feasible and shorter."""
        instance = self.instance
        value = sum(map(self.instance.length, paths))
        better = len(paths) == self.k and value < self.value
        if better and not len(instance.shared(paths)) and instance.fit(paths):
            self.paths = paths
            self.value = value

    def _prove(self, levels: Levels, solution: LevelSolution, bound: float) -> None:
        """Raise the bound, and keep the solution as a certificate if it can be checked."""
        self.bound = max(self.bound, bound)
        checkable = solution.flow is not None and not self._closed.any()
        if checkable and (levels.opened >= 0 or self._winding.is_certified(solution)):
            self._proof = levels, solution

    def _opened(self, root: TurnNode) -> TurnNode:
        """Bound all paths by a tension in which the face that has both terminals is opened."""
        face = common_face(self.levels)
        if face < 0:
            return root
        opened = Levels(self.instance, self.drawing, self.levels.route, face)
        solution = opened.shortest(opened.some(self.k, root.closed), root.closed, root.lengths)
        self._offer(opened, solution)
        self._prove(opened, solution, solution.bound)
        goal = min(root.estimate, self.value)
        if solution.weight is not None and below(solution.bound, goal) and goal < math.inf:
            winding = solution.bound + winding_surcharge(opened, solution, root.closed)
            self.bound = max(self.bound, min(root.estimate, winding))
        return replace(root, proven=self.bound)

    def _branch(self, root: TurnNode, budget: Budget, any_paths: bool) -> None:
        """Branch best first, but depth first until there are paths."""
        order = count()
        left_open = math.inf
        patience = PATIENCE
        queue = [(root.estimate, next(order), root)]
        try:
            while queue and patience and not (self.is_closed or (any_paths and self.paths)):
                if self.paths:
                    _, _, node = queue[0]  # the least estimate
                else:
                    _, _, node = max(queue, key=lambda entry: entry[1])  # the newest node
                children = self._children(node, budget)
                left_open = left_open if children else min(left_open, node.proven)
                if below(left_open, self.value) or node.proven == 0:
                    patience -= 1
                children.sort(key=lambda child: -child.estimate)
                entries = [(child.estimate, next(order), child) for child in children]
                # In one step: wherever Ctrl-C strikes, the queue holds the node or all its parts.
                queue = sorted([entry for entry in queue if entry[2] is not node] + entries)
        finally:
            least = min([left_open, self.value, *(node.proven for _, _, node in queue)])
            self.bound = max(self.bound, least)

    def _children(self, node: TurnNode, budget: Budget) -> list[TurnNode]:
        """Branch on a crossing at which the node's paths turn. A leaf has no children."""
        if below(node.estimate, self.value):
            self._mend(node.solution)
        turns = [at for at in self._turns(node.solution).tolist() if at not in node.both]
        if not turns or not below(node.estimate, self.value):
            return []
        lengths, link = self.instance.net.lengths, self.drawing.link
        crossing = max(turns, key=lambda crossing: lengths[link[self._onward(crossing)]].min())
        both = replace(node, both=node.both | {crossing})
        loops = self._loops(crossing)
        splits = [(node, link == closed) for closed in np.unique(link[self._onward(crossing)])]
        splits += [
            (replace(both, loops=(*node.loops, loop)), mask_of(loop.segments, len(link)))
            for loop in loops
        ]
        children = [] if loops else [both]
        for child, more in splits:
            if below(child.estimate, self.value) or child.proven < node.estimate:
                closed = node.closed | more
                start = self.levels.some(self.k, closed, node.solution.potential)
                unsolved = replace(child, closed=closed, solution=start)
                children.append(self._solved(unsolved, LATER_SHIFTS, budget))
            else:
                children.append(self._with_proof(child))
        return children

    def _solved(self, node: TurnNode, shifts: int, budget: Budget) -> TurnNode:
        """Solve a node, and raise its bound by up to ``shifts`` steps of subgradient ascent.

        Each step moves length towards the segments that the paths use.
        """
        levels = self.levels
        best = None
        last_rise = 0
        for step in range(1, shifts + 2):
            budget.spend()
            solution = levels.shortest(node.solution, node.closed, node.lengths)
            self._offer(levels, solution)
            node = replace(node, solution=solution)
            if best is None or below(best.estimate, node.estimate):
                last_rise = step
            if best is None or not below(node.estimate, best.estimate):
                best = node
            if solution.potential is None or not len(self._turns(solution)):
                break
            if not below(best.estimate, self.value) or step - last_rise >= IDLE_SHIFTS:
                break
            link_lengths = self.instance.net.lengths
            used = levels.flows(self.k, solution.potential) != 0
            parts = (node.lengths + 1e-3 * link_lengths[self.drawing.link]) * np.exp(
                used / step**0.5
            )
            node = replace(node, lengths=self.drawing.divided(link_lengths, parts))
        assert best is not None
        return self._with_proof(best)

    def _with_proof(self, node: TurnNode) -> TurnNode:
        """Accept the node's estimate as a proven bound, if no winding path can undercut it."""
        holds = self._winding.is_excluded(node.solution, node.closed)
        return replace(node, proven=max(node.proven, node.estimate)) if holds else node

    def _turns(self, solution: LevelSolution) -> Ints:
        """Return the crossings at which the flow along a link changes, so that some path turns."""
        if solution.potential is None or not self.drawing.is_cut:
            return ints([])
        flows = self.levels.flows(self.k, solution.potential)
        link = self.drawing.link
        changes = where((flows[1:] != flows[:-1]) & (link[1:] == link[:-1]))
        return np.unique(self.drawing.ends[2 * changes + 1])

    def _onward(self, crossing: int) -> Ints:
        """Return the segment after the crossing, for each of its two links."""
        return link_of(self.drawing.plane.rotation.row(crossing)[:2])

    def _ways_to_loop(self, crossing: int) -> list[Loop]:
        """Return the ways in which one path can use both links of a crossing.

        The list is empty if two different paths might use them instead.
        """
        instance = self.instance
        net = self.instance.net
        onward = self._onward(crossing)
        links = self.drawing.link[onward].tolist()
        holders = instance.items_of.gather(links)
        if links[0] == links[1] or len(np.unique(holders)) == len(holders):
            return []
        lengths = np.where(self._closed | mask_of(links, len(net.links)), np.inf, net.lengths)
        first, second = net.ends.reshape(-1, 2)[links].tolist()
        between = [distances(net.incident, lengths, end)[second] * (1 - ROUNDING) for end in first]
        rows = map(self.drawing.segments.row, links)
        one, other = ((row[row < at], row[row >= at]) for row, at in zip(rows, onward, strict=True))
        ends = product((0, 1), repeat=2)
        return [Loop(np.concatenate([one[i], other[j]]), between[i][j]) for i, j in ends]
