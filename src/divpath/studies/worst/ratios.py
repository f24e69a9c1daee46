"""The worst gap over the cells of one network: Dinkelbach's method against each rival solution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from divpath.studies.worst.cells import Array, Cell, whole
from divpath.studies.worst.runs import Range, Terms, scaled

NEAR = Fraction(99, 100)  # of a supremum that is not attained, a witness reaches this share
HUGE = 100  # and of an infinite one, this much
TRIES = 20  # cells that tie, in which whole lengths are looked for


@dataclass
class Worst:
    """The supremum of the gap so far, and the lengths and the choices of a witness."""

    gap: Any = -math.inf
    attained: bool = False
    lengths: Sequence[Fraction] = ()
    script: Sequence[int] = ()

    @property
    def rank(self) -> tuple[Any, bool, bool]:
        return self.gap, self.attained, all(length.denominator == 1 for length in self.lengths)


class Rivals:
    """The solutions that an answer is measured against, in the pieces where their costs are linear.

    A piece is a cost, with the inequalities under which it is the solution's.
    """

    def __init__(
        self, pieces: list[tuple[Terms, list[Terms]]], span: Range, ratio: bool, bound: Any
    ) -> None:
        self.span, self.ratio, self.bound = span, ratio, bound
        self.conditions = [scaled(rows) if rows else None for _, rows in pieces]
        self.unit = math.lcm(*(term.denominator for cost, _ in pieces for term in cost))
        self.costs = whole([[int(term * self.unit) for term in cost] for cost, _ in pieces])
        self.worst, self._tries = Worst(), TRIES

    def offer(self, cell: Cell, script: Sequence[int], gap: Any) -> None:
        """A gap that holds throughout a cell."""
        if (gap, True, True) > self.worst.rank and (gap > self.worst.gap or self._tries):
            self._keep(gap, True, cell, script)

    def measure(self, cell: Cell, script: Sequence[int], cost: Terms) -> None:
        """Raise the worst gap to that of an answer with this cost, anywhere in the cell."""
        if not self.worst.lengths:
            self.offer(cell, script, Fraction(self.ratio))
        own, unit = scaled([cost, (1,) * len(cost)])
        own, costs = whole(own * whole([self.unit])), whole(self.costs * unit[:1])
        if self.ratio:
            tops, bottoms = np.broadcast_to(own, costs.shape), costs
        else:
            tops, bottoms = whole(own - costs), np.zeros_like(costs, object)
            bottoms[:, -1] = int(unit[0]) * self.unit
            bottoms = whole(bottoms)
        left = np.arange(len(costs))
        while len(left) and not (self.worst.gap == math.inf and self._is_settled):
            gap, settled = self.worst.gap, self._is_settled
            if settled:
                left = left[~self.span.negative_or_zero(_excess(tops[left], bottoms[left], gap))]
            while len(left) and (gap, settled) == (self.worst.gap, self._is_settled):
                at, left = left[0], left[1:]
                piece = cell if self.conditions[at] is None else cell.cut(self.conditions[at], 0)
                if piece is not None:
                    self._against(piece, script, tops[at], bottoms[at])

    @property
    def _is_settled(self) -> bool:
        """Whether a tie could not give a better witness."""
        return self.worst.attained and (self.worst.rank[2] or not self._tries)

    def _against(self, cell: Cell, script: Sequence[int], top: Array, bottom: Array) -> None:
        gap = self.worst.gap
        while gap < math.inf and cell.rises(_excess(top, bottom, gap)):
            above, below = cell.at_vertex(np.stack([top, bottom])).tolist()
            gap = Fraction(above, below) if below else math.inf
        if gap == self.worst.gap and self._is_settled:
            return None
        if gap == Fraction(self.ratio):
            return self.offer(cell, script, gap)
        if (tie := cell.cut([top, _excess(top, bottom, gap)], [1, 0])) is not None:
            self._keep(gap, True, tie, script)
        elif gap > self.worst.gap:
            near = max(HUGE, 2 * self._finite_bound) if gap == math.inf else gap * NEAR
            if gap > self.bound:  # then the witness must violate it too
                near = max(near, self.bound)
            part = cell.cut([_excess(top, bottom, Fraction(near))], 1)
            assert part is not None
            self._keep(gap, False, part, script)
        return None

    @property
    def _finite_bound(self) -> Any:
        return self.bound if self.bound < math.inf else 0

    def _keep(self, gap: Any, attained: bool, cell: Cell, script: Sequence[int]) -> None:
        self._tries = TRIES if gap > self.worst.gap else max(0, self._tries - 1)
        found = Worst(gap, attained, lengths_in(cell, self.span, gap > self.ratio), script)
        self.worst = max(self.worst, found, key=lambda worst: worst.rank)


def lengths_in(cell: Cell, span: Range, small: bool = True) -> list[Fraction]:
    """Lengths in a cell. ``small`` ones are the least whole ones, or else halves, and so on."""
    *y, scale = cell.point()
    for parts in (1, 2, 4, 12) if small and span.least.denominator == 1 else ():
        if (found := _whole_point(cell, parts)) is not None:
            y, scale = found, Fraction(parts)
            break
    return [span.least + Fraction(own) / scale for own in y]


def _whole_point(cell: Cell, scale: int) -> list[Any] | None:
    from scipy.optimize import LinearConstraint, milp

    rows = cell.rows.astype(np.float64)
    inside = LinearConstraint(rows[:, :-1], cell.strict - scale * rows[:, -1])
    ones = np.ones(rows.shape[1] - 1)
    options = {"node_limit": 200, "presolve": False}  # undoing a presolve, HiGHS may print
    found = milp(ones, constraints=inside, integrality=ones, options=options).x
    y = None if found is None else [round(value) for value in found]
    return y if y is not None and cell.holds([*y, scale]) else None


def _excess(top: Array, bottom: Array, gap: Any) -> Array:
    """A form that is positive where top / bottom is more than the gap; at infinity, never."""
    if gap == math.inf:
        return -bottom
    above, below = whole([gap.denominator, gap.numerator])[:, None]
    return whole(top * above - bottom * below)
