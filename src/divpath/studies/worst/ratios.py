"""Maximise the gap over the cells of one network, by Dinkelbach's method for each rival.

A *cell* is a polyhedron of lengths on which the algorithm makes the same choices. A *rival* is a
feasible solution with which the algorithm's answer is compared. A *form* is an affine function of
the lengths, stored as its coefficients. A *script* lists the choices that lead to a cell.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from divpath.studies.worst.cells import Array, Cell, Range, integers, scaled
from divpath.studies.worst.points import small_lengths
from divpath.studies.worst.symbolic import Terms

NEAR = Fraction(99, 100)  # If the supremum is not attained, a witness reaches this share of it.
HUGE = 100  # If the supremum is infinite, a witness reaches this gap.
TRIES = 20  # Of the cells that tie for the worst gap, this many are tried for integer lengths.


class Piece(NamedTuple):
    """A linear piece of a solution's cost.

    It applies where all the ``conditions`` are 0 or more.
    """

    cost: Terms
    conditions: Sequence[Terms] = ()


class Rivals:
    """The linear pieces of the rival solutions' costs, scaled to integers by ``unit``."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = pieces
        self.conditions = [scaled(rows) if rows else None for _, rows in pieces]
        self.unit = math.lcm(*(term.denominator for cost, _ in pieces for term in cost))
        self.costs = integers([[int(term * self.unit) for term in cost] for cost, _ in pieces])


@dataclass
class Worst:
    """A supremum of the gap, and the lengths and the choices that make a witness for it."""

    gap: Any
    attained: bool
    cell: Cell
    script: Sequence[int]
    span: Range
    is_gap: bool  # whether the algorithm does worse than the optimum

    @cached_property
    def lengths(self) -> list[Fraction]:
        return small_lengths(self.cell, self.span, try_integers=self.is_gap)

    @property
    def has_integer_lengths(self) -> bool:
        return self.cell.is_whole_range or all(x.denominator == 1 for x in self.lengths)


class GapSearch:
    """The search for the ``worst`` gap over the cells that are passed to it.

    With a ``tolerance`` it sees only the interior of each cell, where no length is 0 and no
    comparison is a tie. The cell of ``worst`` then holds gaps within the tolerance of the supremum.
    """

    def __init__(self, span: Range, is_ratio: bool, bound: Any, tolerance: Any = None) -> None:
        self.span = span
        self.is_ratio = is_ratio
        self.bound = bound
        self.tolerance = tolerance
        self.no_gap = 1 if is_ratio else 0
        self.worst: Worst | None = None
        self._tries = TRIES

    @property
    def gap(self) -> Any:
        return -math.inf if self.worst is None else self.worst.gap

    def offer(self, cell: Cell, script: Sequence[int], gap: Any) -> None:
        """Record a gap that is constant throughout a cell, if it is the worst so far."""
        is_of_use = gap > self.gap or (gap == self.gap and not self._is_settled)
        if is_of_use and (part := self._usable(cell)) is not None:
            self._keep(gap, True, part, script)

    def measure(
        self, cell: Cell, script: Sequence[int], cost: Terms, rivals: Rivals, is_below: bool
    ) -> None:
        """Find the worst gap in the cell between the cost and a rival, and keep it if it is worse.

        The gap is that by which the cost lies above the rival; or, if ``is_below``, below it.
        """
        usable = self._usable(cell)
        if usable is None:
            return
        if self.worst is None:
            self._keep(Fraction(self.no_gap), True, usable, script)
        tops, bottoms = self._quotients(cost, rivals, is_below)
        left = np.arange(len(tops))  # the rivals that are still to be tried
        while len(left) and not (self.gap == math.inf and self._is_settled):
            # Each time the gap grows, drop the rivals that cannot beat it anywhere in the range.
            gap, is_settled = self.gap, self._is_settled
            if is_settled:
                left = left[~self.span.negative_or_zero(_excess(tops[left], bottoms[left], gap))]
            # Try the rivals one by one, until the worst gap or its status changes.
            while len(left) and (gap, is_settled) == (self.gap, self._is_settled):
                at, left = left[0], left[1:]
                conditions = rivals.conditions[at]
                piece = usable if conditions is None else self._usable(usable.cut(conditions, 0))
                if piece is not None:
                    self._against(piece, script, tops[at], bottoms[at])

    def _quotients(self, cost: Terms, rivals: Rivals, is_below: bool) -> tuple[Array, Array]:
        """Return the gap to each rival as a numerator and a denominator, which are linear forms."""
        # Scaling a row of ones together with the cost reveals the factor that was used.
        own, unit = scaled([cost, (1,) * len(cost)])
        theirs = integers(rivals.costs * unit[:1])
        own = np.broadcast_to(integers(own * integers([rivals.unit])), theirs.shape)
        larger, smaller = (theirs, own) if is_below else (own, theirs)
        if self.is_ratio:
            return larger, smaller
        constants = np.zeros_like(theirs, object)
        constants[:, -1] = int(unit[0]) * rivals.unit
        return integers(larger - smaller), integers(constants)

    def _usable(self, cell: Cell | None) -> Cell | None:
        """Return the part of the cell in which a witness may lie."""
        return cell if cell is None or self.tolerance is None else cell.interior()

    @property
    def _is_settled(self) -> bool:
        """Whether a tie with the worst gap could not give a better witness."""
        if self.worst is None or self.tolerance is not None:
            return True
        return self.worst.attained and (not self._tries or self.worst.has_integer_lengths)

    def _against(self, cell: Cell, script: Sequence[int], top: Array, bottom: Array) -> None:
        """Raise the worst gap to the supremum of top / bottom in the cell."""
        gap = self.gap
        while gap < math.inf and cell.rises(_excess(top, bottom, gap)):
            above, below = cell.at_vertex(np.stack([top, bottom])).tolist()
            gap = Fraction(above, below) if below > 0 else math.inf
        if gap == self.gap and self._is_settled:
            return
        if gap == self.no_gap:
            self.offer(cell, script, gap)
            return
        reaching = None if self.tolerance else cell.cut([top, _excess(top, bottom, gap)], [1, 0])
        if reaching is not None:
            self._keep(gap, True, reaching, script)
        elif gap > self.gap:
            part = cell.cut([_excess(top, bottom, Fraction(self._near(gap)))], 1)
            assert part is not None
            self._keep(gap, False, part, script)

    def _near(self, supremum: Any) -> Any:
        """Return the gap that a witness must exceed, if it does not reach the supremum."""
        if supremum == math.inf:
            near = HUGE if self.tolerance is None else 1 / self.tolerance
            return near if self.bound == math.inf else max(near, 2 * self.bound)
        near = supremum * NEAR if self.tolerance is None else supremum - self.tolerance
        near = max(near, self.no_gap)
        return max(near, self.bound) if supremum > self.bound else near  # so that it violates too

    def _keep(self, gap: Any, attained: bool, cell: Cell, script: Sequence[int]) -> None:
        """Keep a larger gap, or an equal one with a better witness."""
        found = Worst(gap, attained, cell, script, self.span, gap > self.no_gap)
        if self.worst is None or gap > self.worst.gap:
            self.worst = found
            self._tries = TRIES
            return
        self._tries = max(0, self._tries - 1)
        if attained and (not self.worst.attained or found.has_integer_lengths):
            self.worst = found


def _excess(top: Array, bottom: Array, gap: Any) -> Array:
    """Return a linear form that is positive exactly where top / bottom exceeds the gap.

    For an infinite gap, it is nowhere positive.
    """
    if gap == math.inf:
        return -bottom
    above, below = integers([gap.denominator, gap.numerator])[:, None]
    return integers(top * above - bottom * below)
