"""The columns of links, nodes or risks, with a record of which have been read."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np

from divpath.core.arrays import Floats
from divpath.core.errors import InputError, quoted
from divpath.core.headings import converted, is_currency, plain, split_unit, unit_named
from divpath.core.origin import FaultyColumn
from divpath.io.building import bulk, cells, document, units
from divpath.io.building.names import find
from divpath.io.building.risk_lists import NO_RISK, decoded
from divpath.io.building.values import (
    floats,
    identifier,
    is_infinite,
    not_a_number,
    number,
    on_lines,
)
from divpath.runtime import deadline

SAMPLE = 200  # cells that tell numbers from text
WITH_DECIMAL_POINT = ("USD", "GBP", "JPY", "INR", "KRW", "CNY", "AUD", "NZD", "SGD", "HKD", "MXN")


@runtime_checkable
class LongColumns(Protocol):
    """Columns that can be looked at without making an object of every cell."""

    def first(self, heading: str, size: int) -> Sequence[Any]: ...

    def glued(self, heading: str) -> str | None: ...


class Fields:
    """The columns of one ``kind`` of row: "link", "node" or "risk"."""

    def __init__(
        self,
        kind: str,
        data: Mapping[Any, Sequence[Any]],
        lines: Sequence[int],
        decimal_marks: str,
        warnings: list[str],
    ) -> None:
        self.kind = kind
        self.data = data
        self.warnings = warnings
        self.place = on_lines(lines)
        self.numeric: list[Any] = []  # the columns that `attributes` has kept
        self.units: dict[Any, str] = {}  # of the columns whose cells state one
        self.availability_column: str | None = None
        self.faulty: list[FaultyColumn] = []
        self._lines = lines
        self._decimal_marks = decimal_marks
        self._taken: set[Any] = set()

    def take(self, name: Any) -> Sequence[Any]:
        """Return the cells of a column, which now counts as read.

        A column that is absent has none.
        """
        deadline.current().check()
        self._taken.add(name)
        return self.data[name] if name is not None and name in self.data else ()

    def first(self, name: Any, size: int = SAMPLE) -> Sequence[Any]:
        """Return the first cells of a column."""
        if isinstance(self.data, LongColumns):
            return self.data.first(name, size)
        return self.data[name][:size]

    def glued(self, name: Any) -> str | None:
        """Return a long column as one string for `bulk`, or None if it is not stored that way."""
        deadline.current().check()
        return self.data.glued(name) if isinstance(self.data, LongColumns) else None

    def ignore(self, *names: Any) -> None:
        """Count these columns as read."""
        self._taken.update(names)

    def unread(self) -> list[Any]:
        """Return the columns that hold something and have not been read."""
        left = (name for name in self.data if name not in self._taken)
        return [name for name in left if self._filled(name)]

    def _filled(self, name: Any) -> list[Any]:
        """Return some of the first cells of a column that are not empty."""
        filled = [cell for cell in self.first(name) if cell is not None]
        return filled or [cell for cell in self.data[name] if cell is not None][:SAMPLE]

    def numbers(self, name: Any, *, small: bool = False) -> Any:
        """Return a column as figures in one unit, in a form that `float` reads.

        ``small`` says that the figures, like coordinates, never have a thousands separator.
        """
        text = self.glued(name) if name is not None else None
        has_decimal_point = small or "." in self._decimal_marks
        figures = None
        if text is not None and (has_decimal_point or "." not in text):
            figures = bulk.figures_in(text)
        beside = None if name is None else units.unit_column(name, self.data, self._filled)
        self.ignore(name)
        if figures is not None and beside is None:
            return figures
        column, each, unit = units.units_of(name, self.take(name), self.take(beside), self.place)
        self.units[name] = unit
        if unit in WITH_DECIMAL_POINT:
            column = list(map(cells.without_thousands_commas, column))
        if is_currency(unit) and unit not in WITH_DECIMAL_POINT:
            column = self._for_float(column, "")  # "1.200 €" is hardly ever a fraction
        else:
            column = self._for_float(column, ".," if small else self._decimal_marks)
        if set(each) <= {unit, ""}:
            return column
        values = zip(column, map(_number_or_nan, column), each, strict=True)
        return [c if math.isnan(v) else converted(v, own or unit, unit) for c, v, own in values]

    def _for_float(self, column: Sequence[Any], decimal_marks: str) -> Sequence[Any]:
        if not len(self._lines) or not set(map(type, column)) <= {str, int, float, type(None)}:
            return column
        return cells.numbers(column, self._lines, decimal_marks)

    def availability(self, owners: Sequence[str]) -> Floats:
        """Return the rows' availabilities, from fractions or percentages.

        It is NaN where none is given.
        """
        name = find(self.data, "availability")
        if name is None:
            return np.empty(0)
        column = _without_blanks(self.data[name])
        marked = np.array([isinstance(cell, str) and cell.endswith("%") for cell in column], bool)
        column = [cell.rstrip("% \xa0") if isinstance(cell, str) else cell for cell in column]
        try:
            what = f"the availability of {self.kind}"
            values = floats(self._for_float(column, ".,"), what, owners, self.place)
            bare = values[~marked & ~np.isnan(values)]
            in_percent = (bare > 1).all() or (split_unit(str(name))[1] == "%" and (bare > 1).any())
            shares = []
            for value, is_percent in zip(values.tolist(), marked | in_percent, strict=True):
                share = float(f"{value / 100:.15g}") if is_percent else value
                shares.append(None if math.isnan(share) else share)
            values = document.chances(shares, self.kind, owners, self.place)
        except InputError as error:
            self.warnings.append(f"{quoted(name)} is not read as availability: {error}")
            self._add_fault("availability", str(error))
            return np.empty(0)
        self._check_cells(name, "availability", values, owners)
        self.ignore(name)
        self.availability_column = str(name)
        return values

    def attributes(self, owners: Sequence[str]) -> dict[str, Floats]:
        """Return every column that is left and holds numbers.

        A cell that holds no number gives NaN. Unless it is empty, its column is listed in
        ``faulty``, since a question must not take such a cell for a missing value.
        """
        found: dict[str, Floats] = {}
        for name in self.unread():
            if name == "attributes" and _are_objects(self.data[name]):
                held = list(map(decoded, self.take(name)))
                found |= document.attributes_of(held, owners, self.place)
            elif _are_numbers(self._filled(name)):
                try:
                    values = _numbers_or_nan(self.numbers(name))
                except InputError as error:
                    self.warnings.append(f"the column {quoted(name)} is not read: {error}")
                    self._add_fault(self.attribute_name(name), str(error))
                    continue
                found[self.attribute_name(name)] = values
                self.numeric.append(name)
                self._check_cells(name, self.attribute_name(name), values, owners)
            else:
                values = _numbers_or_nan(self.first(name))
                self._check_cells(name, self.attribute_name(name), values, owners)
        return found

    def _check_cells(self, column: Any, name: str, values: Floats, owners: Sequence[str]) -> None:
        """Record the first cell of a column that is not empty, and yet gave no number."""
        gaps = np.flatnonzero(np.isnan(values)).tolist()
        given = self.first(column, gaps[-1] + 1) if gaps else ()
        for row in gaps:
            if given[row] is not None:
                self._add_fault(
                    name, self.place(row) + not_a_number(self.kind, owners[row], given[row])
                )
                return

    def _add_fault(self, name: str, fault: str) -> None:
        self.faulty.append(FaultyColumn(self.kind + "s", name, fault))

    def attribute_name(self, column: Any) -> str:
        """Return the name under which a column is kept. A reserved name gets "given" before it."""
        name = identifier(str(column) or "unnamed", "the name of an attribute")
        if self.units.get(column) and not split_unit(name)[1]:
            name = f"{name} ({self.units[column]})"
        taken = ("length", "hops") if self.kind == "link" else ("availability",)
        return f"given {name}" if plain(name) in taken else name


def _without_blanks(column: Sequence[Any]) -> list[Any]:
    return [None if isinstance(c, str) and c.strip().casefold() in NO_RISK else c for c in column]


def _number_or_nan(cell: Any) -> float:
    if is_infinite(cell):
        return math.inf
    try:
        return math.nan if isinstance(cell, str) and "_" in cell else number(cell, "")
    except InputError:
        return math.nan


def _are_numbers(column: Sequence[Any]) -> bool:
    """Return whether at least half of these cells are numbers, perhaps with units."""
    sample = [cell for cell in _without_blanks(column) if cell is not None]
    if all(unit_named(word) for _, word in map(units.figure_and_unit, sample) if word):
        sample = [units.figure_and_unit(cell)[0] for cell in sample]
    numeric = sum(
        not math.isnan(_number_or_nan(cell)) or (isinstance(cell, str) and cells.is_number(cell))
        for cell in sample
    )
    return 2 * numeric >= len(sample) > 0


def _are_objects(column: Sequence[Any]) -> bool:
    """Return whether every cell is a JSON object of numbers."""
    held = [decoded(cell) for cell in column if cell is not None]
    return all(
        isinstance(values, dict) and not any(map(math.isnan, map(_number_or_nan, values.values())))
        for values in held
    )


def _numbers_or_nan(column: Sequence[Any]) -> Floats:
    """Return the cells as numbers, with NaN for each that is not one."""
    try:
        return floats(column, "", [""] * len(column), on_lines(()))
    except InputError:
        return np.array([_number_or_nan(cell) for cell in column], np.float64)
