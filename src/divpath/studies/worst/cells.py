"""A cell: the lengths for which an algorithm makes the same choices. Its LPs are solved exactly.

Lengths are homogeneous. A point is z = (y, τ) ≥ 0 with a sum of 1, and stands for the lengths
``least + y / τ``. So a cell is a polytope even where lengths have no upper end, and a linear form
is a vector of whole numbers.

A strict inequality is a·z ≥ δ for a symbolic, tiny δ, as in Dutertre and de Moura, "A Fast Linear-
Arithmetic Solver for DPLL(T)". The simplex method pivots in whole numbers, by Bland's rule. Each
bound, and each "no such lengths", is confirmed from its multipliers apart from the pivoting.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from divpath.core.errors import DivpathError

Array = Any  # of whole numbers: int64, or Python's own once they grow
SMALL = 2**24  # sums of products of such numbers fit in 64 bits


@dataclass
class Cell:
    """The points with ``rows @ z >= δ * strict``, and a dictionary at one of its vertices.

    Row i of ``table`` gives its slack, times ``divisor``: a constant, a multiple of δ, and
    multiples of the slacks of the ``tight`` rows, which are 0 at the vertex.
    """

    rows: Array
    strict: Array
    table: Array
    tight: list[int]
    divisor: int = 1

    @classmethod
    def box(cls, links: int, width: Fraction | None) -> "Cell":
        """All lengths in a range of this width; None is no upper end."""
        size = links + 1
        table = np.zeros((size, 2 + links), np.int64)
        table[:links, 2:], table[links, 0], table[links, 2:] = np.eye(links), 1, -1
        simplex = cls(
            np.eye(size, dtype=np.int64), np.zeros(size, np.int64), table, [*range(links)]
        )
        ends = (
            [
                [-width.denominator * (at == e) for at in range(links)] + [width.numerator]
                for e in range(links)
            ]
            if width is not None
            else []
        )
        cell = simplex.cut([[0] * links + [1], *ends], [1] + [0] * len(ends))
        assert cell is not None
        return cell

    def cut(self, rows: Any, strict: Any) -> "Cell | None":
        """The part that meets these inequalities too. None if it is empty."""
        rows = whole(rows).reshape(-1, self.rows.shape[1])
        strict = np.broadcast_to(np.asarray(strict, np.int64), len(rows))
        added = self._in_slacks(rows)
        added[:, 1] -= strict.astype(added.dtype) * self.divisor
        table = _widened(np.concatenate([self.table, added]))
        parts = np.concatenate([self.rows, rows]), np.concatenate([self.strict, strict])
        cell = Cell(*parts, table, list(self.tight), self.divisor)
        return cell if cell._restore() else None

    def rises(self, form: Array) -> bool:
        """Whether a form is positive somewhere. If so, the vertex is where it is greatest."""
        while True:
            row = self._in_slacks(form[None])[0]
            rising = (row[2:] > 0).nonzero()[0].tolist()
            if not rising:
                if row[0] <= 0:
                    self._confirm(form, row)
                return bool(row[0] > 0)
            column = 2 + min(rising, key=self.tight.__getitem__)
            falling = (self.table[:, column] < 0).nonzero()[0]
            entries = zip(
                falling.tolist(), self.table[falling][:, [0, 1, column]].tolist(), strict=True
            )
            leaving, (room, delta, rate) = next(entries)
            for at, (a, b, own) in entries:
                if (a * -rate, b * -rate) < (room * -own, delta * -own):
                    leaving, room, delta, rate = at, a, b, own
            self._pivot(leaving, column)

    def at_vertex(self, forms: Array) -> Array:
        """The forms at the vertex, with δ = 0, in a common unit."""
        return _product(forms, self.table[: self.rows.shape[1], 0])

    def point(self) -> list[Fraction]:
        """A point that meets the strict inequalities too."""
        slacks = self.table[:, :2].tolist()
        delta = min([Fraction(1), *(Fraction(a, -2 * b) for a, b in slacks if b < 0)])
        return [a + b * delta for a, b in slacks[: self.rows.shape[1]]]

    def holds(self, z: list[Any]) -> bool:
        values = self.rows.astype(object) @ np.array(z, object)
        return bool(((values > 0) | ((values == 0) & (self.strict == 0))).all())

    def _in_slacks(self, forms: Array) -> Array:
        return _product(forms, self.table[: self.rows.shape[1]])

    def _restore(self) -> bool:
        """Pivot until no slack is negative. False if that cannot be."""
        while True:
            constant, delta = self.table[:, 0], self.table[:, 1]
            broken = (constant < 0) | ((constant == 0) & (delta < 0))
            if not broken[at := int(broken.argmax())]:
                return True
            row = self.table[at]
            rising = (row[2:] > 0).nonzero()[0].tolist()
            if not rising:
                self._confirm(self.rows[at], row)
                strictly = self.strict[at] or (self.strict[self.tight] * row[2:]).any()
                _require(row[0] < 0 or (row[0] == 0 and strictly))
                return False
            self._pivot(at, 2 + min(rising, key=self.tight.__getitem__))

    def _pivot(self, at: int, column: int) -> None:
        table, divisor = self.table, self.divisor
        row, entering, pivot = table[at], table[:, column], int(table[at, column])
        new = (table * pivot - entering[:, None] * row) // divisor
        new[:, column] = entering
        self.table, self.divisor = _widened(new if pivot > 0 else -new), abs(pivot)
        self.tight[column - 2] = at

    def _confirm(self, form: Array, row: Array) -> None:
        """The form, plus nonnegative multiples of the tight rows, is a constant on all points."""
        total = _product(form[:, None], whole([self.divisor])) - _product(
            row[2:], self.rows[self.tight]
        )
        _require(self.divisor > 0 and (row[2:] <= 0).all() and (total == row[0]).all())


def whole(numbers: Any) -> Array:
    """An array in which products cannot overflow."""
    array = np.asarray(numbers)
    if array.dtype != np.int64:  # NumPy makes floats of some large whole numbers
        array = np.array(numbers, object)
        return array.astype(np.int64) if np.abs(array).max(initial=0) < SMALL else array
    return _widened(array)


def _widened(array: Array) -> Array:
    fits = array.dtype == object or np.abs(array).max(initial=0) < SMALL
    return array if fits else array.astype(object)


def _product(a: Array, b: Array) -> Array:
    return _widened(a @ b)


def _require(holds: object) -> None:
    if not holds:
        raise DivpathError("the multipliers of an LP do not confirm its bound. This is a bug.")
