"""A cell: the lengths for which an algorithm makes the same choices. Its LPs are solved exactly.

Lengths are homogeneous. A point is z = (y, τ) ≥ 0 with a sum of 1, and stands for the lengths
``least + y / τ``. So a cell is a polytope even where lengths have no upper end, and a linear form
is a vector of integers.

A strict inequality is a·z ≥ δ for a symbolic, tiny δ, as in Dutertre and de Moura, "A Fast Linear-
Arithmetic Solver for DPLL(T)". The simplex method pivots in integers, by Bland's rule. Each
bound, and each "no such lengths", is confirmed from its multipliers apart from the pivoting.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from divpath.core.errors import DivpathError

Array = Any  # of integers: int64, or Python's own once they grow
SMALL = 2**24  # sums of products of such numbers fit in 64 bits


class Range(NamedTuple):
    """The interval in which every length lies. ``width`` is None if it has no upper end."""

    least: Any
    width: Fraction | None

    @property
    def most(self) -> Any:
        return None if self.width is None else self.least + self.width

    @property
    def plain_length(self) -> Any:
        """A length for all links where their lengths do not matter. It is 0 only if it must be."""
        return self.least or (1 if self.width is None else min(1, self.width))

    def negative_or_zero(self, forms: Array) -> Array:
        """Return, for each form, whether the range alone keeps it from being positive."""
        if self.width is None:
            return (forms <= 0).all(axis=-1)
        above, below = integers([self.width.numerator, self.width.denominator])[:, None]
        return np.maximum(forms[..., :-1], 0).sum(axis=-1) * above + forms[..., -1] * below <= 0

    def from_zero(self, terms: Sequence[Any]) -> list[Any]:
        """Return a form of a cell, rewritten as a form in the lengths themselves."""
        *coefficients, constant = terms
        return [*coefficients, constant - self.least * sum(coefficients)]

    def from_least(self, forms: Array) -> Array:
        """Rewrite forms in the lengths as forms of a cell. This is the inverse of `from_zero`.

        To keep them in integers, they are multiplied by the denominator of the least length.
        """
        above, below = integers([self.least.numerator, self.least.denominator])[:, None]
        rows = forms * below
        constants = rows[..., -1:] + forms[..., :-1].sum(axis=-1, keepdims=True) * above
        return integers(np.concatenate([rows[..., :-1], constants], axis=-1))


class Multipliers(NamedTuple):
    """Nonnegative multiples of a cell's labelled rows. Their sum is ``total / divisor``."""

    divisor: int
    factors: dict[int, int]  # by label
    total: Array


@dataclass
class Cell:
    """The polyhedron ``rows @ z >= δ * strict``, with a simplex dictionary at one of its vertices.

    Row i of ``table`` gives its slack, times ``divisor``: a constant, a multiple of δ, and
    multiples of the slacks of the ``tight`` rows, which are 0 at the vertex. A row's label is its
    number in a written proof. The rows that only keep the lengths in their range have None.
    """

    rows: Array
    strict: Array
    table: Array
    tight: list[int]
    labels: tuple[int | None, ...]
    divisor: int = 1
    is_whole_range: bool = False

    @classmethod
    def box(cls, links: int, width: Fraction | None) -> "Cell":
        """Return the cell of all lengths in a range. Its width is None if it has no upper end."""
        known = _box(links, width)  # copied, since pivoting changes a cell
        tight = list(known.tight)
        return cls(known.rows, known.strict, known.table, tight, known.labels, known.divisor, True)

    @property
    def links(self) -> int:
        return int(self.rows.shape[1]) - 1

    def cut(self, rows: Any, strict: Any) -> "Cell | None":
        """Return the part that meets these inequalities too. Return None if it is empty."""
        part = self.labelled_cut(rows, strict, None)
        return part if isinstance(part, Cell) else None

    def labelled_cut(
        self, rows: Any, strict: Any, labels: Sequence[int] | None
    ) -> "Cell | Multipliers":
        """Do the same as `cut`, but if the part is empty, return the multipliers that show it."""
        rows = integers(rows).reshape(-1, self.rows.shape[1])
        strict = np.broadcast_to(np.asarray(strict, np.int64), len(rows))
        added = self._in_slacks(rows)
        added[:, 1] -= strict.astype(added.dtype) * self.divisor
        cell = Cell(
            np.concatenate([self.rows, rows]),
            np.concatenate([self.strict, strict]),
            _widened(np.concatenate([self.table, added])),
            list(self.tight),
            (*self.labels, *([None] * len(rows) if labels is None else labels)),
            self.divisor,
        )
        broken = cell._restore()
        if broken is None:
            return cell
        factors = [cell.divisor, *(-cell.table[broken, 2:]).tolist()]
        return cell._multipliers([broken, *cell.tight], factors, 1)

    def closure(self) -> "Cell":
        """Return the cell with its boundary."""
        table = self.table.copy()
        table[:, 1] = 0
        strict = np.zeros_like(self.strict)
        return Cell(self.rows, strict, table, list(self.tight), self.labels, self.divisor)

    def interior(self) -> "Cell | None":
        """Return the cell without its boundary, where no length is 0 and no comparison is a tie."""
        return self.cut(self.rows[self.rows.any(axis=1)], 1)

    def proof_of(self, form: Array) -> Multipliers | None:
        """Return multipliers that show a form to be nowhere negative, or None if it is negative
        somewhere.

        The form less their sum is nowhere negative on the whole range of lengths.
        """
        if self.rises(-form):
            return None
        factors = self._in_slacks(form[None])[0, 2:].tolist()
        return self._multipliers(self.tight, factors, self.divisor)

    def _multipliers(self, rows: list[int], factors: list[int], divisor: int) -> Multipliers:
        by_label: dict[int, int] = {}
        kept = [0] * len(rows)
        for at, (row, factor) in enumerate(zip(rows, factors, strict=True)):
            label = self.labels[row]
            if factor and label is not None:
                by_label[label] = by_label.get(label, 0) + factor
                kept[at] = factor
        return Multipliers(divisor, by_label, _product(integers(kept), self.rows[rows]))

    def rises(self, form: Array) -> bool:
        """Return whether a linear form is positive somewhere in the cell.

        If it is, the cell's vertex is then one that maximises it.
        """
        while True:
            row = self._in_slacks(form[None])[0]
            rising = (row[2:] > 0).nonzero()[0].tolist()
            if not rising:
                if row[0] <= 0:
                    self._confirm(form, row)
                return bool(row[0] > 0)
            # Bland's rule chooses the column, and the ratio test chooses the row.
            column = 2 + min(rising, key=self.tight.__getitem__)
            falling = (self.table[:, column] < 0).nonzero()[0]
            entries = zip(
                falling.tolist(), self.table[falling][:, [0, 1, column]].tolist(), strict=True
            )
            leaving, (room, delta, rate) = next(entries)
            for at, (a, b, own) in entries:
                if (a * -rate, b * -rate) < (room * -own, delta * -own):
                    leaving = at
                    room = a
                    delta = b
                    rate = own
            self._pivot(leaving, column)

    def at_vertex(self, forms: Array) -> Array:
        """Evaluate linear forms at the vertex, with δ = 0. The values have a common denominator."""
        return _product(forms, self.table[: self.rows.shape[1], 0])

    def point(self) -> list[Fraction]:
        """Return a point that meets the strict inequalities too."""
        slacks = self.table[:, :2].tolist()
        delta = min([Fraction(1), *(Fraction(a, -2 * b) for a, b in slacks if b < 0)])
        return [a + b * delta for a, b in slacks[: self.rows.shape[1]]]

    def holds(self, z: list[Any]) -> bool:
        """Return whether the point lies in the cell."""
        values = self.rows.astype(object) @ np.array(z, object)
        return bool(((values > 0) | ((values == 0) & (self.strict == 0))).all())

    def _in_slacks(self, forms: Array) -> Array:
        """Return the forms as rows of the simplex dictionary, in terms of the tight
        rows' slacks.
        """
        return _product(forms, self.table[: self.rows.shape[1]])

    def _restore(self) -> int | None:
        """Pivot until no slack is negative. If that cannot be, return a row that stays negative."""
        while True:
            constant, delta = self.table[:, 0], self.table[:, 1]
            broken = (constant < 0) | ((constant == 0) & (delta < 0))
            if not broken[at := int(broken.argmax())]:
                return None
            row = self.table[at]
            rising = (row[2:] > 0).nonzero()[0].tolist()
            if not rising:
                self._confirm(self.rows[at], row)
                strictly = self.strict[at] or (self.strict[self.tight] * row[2:]).any()
                _require(row[0] < 0 or (row[0] == 0 and strictly))
                return at
            self._pivot(at, 2 + min(rising, key=self.tight.__getitem__))

    def _pivot(self, at: int, column: int) -> None:
        """Make a row tight in place of the column's. Dividing by the last pivot is exact."""
        table, divisor = self.table, self.divisor
        row = table[at]
        entering = table[:, column]
        pivot = int(table[at, column])
        new = (table * pivot - entering[:, None] * row) // divisor
        new[:, column] = entering
        self.table, self.divisor = _widened(new if pivot > 0 else -new), abs(pivot)
        self.tight[column - 2] = at

    def _confirm(self, form: Array, row: Array) -> None:
        """Check the dual solution: the form plus nonnegative multiples of the tight rows is
        constant.
        """
        total = _product(form[:, None], integers([self.divisor])) - _product(
            row[2:], self.rows[self.tight]
        )
        _require(self.divisor > 0 and (row[2:] <= 0).all() and (total == row[0]).all())


@lru_cache(maxsize=100)
def _box(links: int, width: Fraction | None) -> Cell:
    size = links + 1
    table = np.zeros((size, 2 + links), np.int64)
    table[:links, 2:] = np.eye(links)
    table[links, 0] = 1
    table[links, 2:] = -1
    rows = np.eye(size, dtype=np.int64)
    strict = np.zeros(size, np.int64)
    simplex = Cell(rows, strict, table, list(range(links)), (None,) * size)
    upper_ends = []
    if width is not None:
        for link in range(links):
            row = [0] * links + [width.numerator]
            row[link] = -width.denominator
            upper_ends.append(row)
    positive_scale = [0] * links + [1]
    cell = simplex.cut([positive_scale, *upper_ends], [1] + [0] * len(upper_ends))
    assert cell is not None
    return cell


def integers(numbers: Any) -> Array:
    """Convert to an integer array whose type is wide enough for products not to overflow."""
    array = np.asarray(numbers)
    if array.dtype != np.int64:  # NumPy makes floats of some large integers
        array = np.array(numbers, object)
        return array.astype(np.int64) if np.abs(array).max(initial=0) < SMALL else array
    return _widened(array)


def scaled(forms: Sequence[Sequence[Any]]) -> Array:
    """Return the forms, times one positive number that makes all their terms integers."""
    if np.asarray(forms).dtype == np.int64:
        return integers(forms)
    scale = math.lcm(*(term.denominator for form in forms for term in form))
    return integers([[int(term * scale) for term in form] for form in forms])


def _widened(array: Array) -> Array:
    """Return the array, in Python's own integers if its entries are too large for
    64-bit products.
    """
    fits = array.dtype == object or np.abs(array).max(initial=0) < SMALL
    return array if fits else array.astype(object)


def _product(a: Array, b: Array) -> Array:
    return _widened(a @ b)


def _require(holds: object) -> None:
    if not holds:
        raise DivpathError("the multipliers of an LP do not confirm its bound. This is a bug.")
