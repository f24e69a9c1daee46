"""A table: cells under headings, and the line of each row."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from itertools import chain, count, islice
from typing import Any

import numpy as np

from divpath.core.arrays import Ints
from divpath.core.errors import InputError, quoted
from divpath.core.headings import plain
from divpath.io.building import bulk, cells
from divpath.io.building.bulk import GLUE
from divpath.io.building.values import identifier, on_lines
from divpath.io.tabular.ends import end_columns

SPACES = "\t\n\x0b\x0c\x1c\x1d\x1e\x1f"

Row = list[Any]  # a cell is trimmed text, a number, or None if it is empty
Stretch = str | Sequence[Any]  # part of a column. Text is glued together, to save memory


class Table(Mapping[str, list[Any]]):
    """The cells by heading. A repeated heading becomes "km #2", and a missing one "column 5"."""

    def __init__(self, header: Row, header_line: int, decimal_marks: str) -> None:
        self.header = header
        self.header_line = header_line
        self.decimal_marks = decimal_marks  # what "1.234" holds when nothing else tells
        self.name: str | None = None  # of the sheet or section, or the title above the header
        self.sheet: str | None = None  # once it is chosen: its name, if the file has parts
        self.source = ""  # and a phrase such as '"Sites" of plan.xlsx'
        self.hidden = False
        self.set_aside: Mapping[int, str] = {}  # per line of a sheet: "hidden", "struck through"
        self.above: list[Row] = []  # the rows before the header; all, if there is none
        self.lines = array("i")
        self.fault: str | None = None  # it matters only if this table is the one to read
        self.repeats: dict[str, list[str]] = {}  # per heading, the later columns that have it too
        self._columns: dict[str, list[Stretch]] = {}
        self._last: tuple[str, list[Any]] | None = None
        first: dict[str, str] = {}
        for at, cell in enumerate(header, 1):
            heading = f"column {at}" if cell is None else cells.name_in(" ".join(str(cell).split()))
            original = first.setdefault(plain(heading) or heading, heading)
            if original in self._columns:
                later = self.repeats.setdefault(original, [])
                heading = f"{heading} #{len(later) + 2}"
                later.append(heading)
            while heading in self._columns:
                heading += "'"
            self._columns[heading] = []

    def extend(self, lines: Sequence[int] | Ints, columns: Sequence[Stretch]) -> None:
        self.lines.frombytes(np.asarray(lines, np.intc).tobytes())
        for stretches, column in zip(self._columns.values(), columns, strict=True):
            stretches.append(column)

    def __getitem__(self, heading: str) -> list[Any]:
        if self._last is None or self._last[0] != heading:
            self._last = None
            self._last = heading, list(chain.from_iterable(map(_cells, self._columns[heading])))
        return self._last[1]

    def __contains__(self, heading: object) -> bool:
        return heading in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def first(self, heading: str, size: int) -> list[Any]:
        cells = (_cells(_start(stretch, size)) for stretch in self._columns[heading])
        return list(islice(chain.from_iterable(cells), size))

    def end_columns(self) -> tuple[str, str]:
        """Return the headings of the ends, in a table that has some.

        Dates serve if nothing else does.
        """
        ends = end_columns(self, lambda heading: self.first(heading, 50)) or end_columns(self)
        assert ends is not None
        return ends

    def last_row(self) -> Row:
        return [_cells(stretches[-1])[-1] for stretches in self._columns.values()]

    def glued(self, heading: str) -> str | None:
        """Return a long column as one string for `bulk`.

        Return None if it is short, or some cell needs care.
        """
        stretches = [part for part in self._columns[heading] if isinstance(part, str)]
        if len(self.lines) < bulk.LARGE or len(stretches) < len(self._columns[heading]):
            return None
        text = GLUE.join(stretches)
        return None if "'" in text and GLUE + "'" in GLUE + text else text

    def ends(self, source: str, target: str) -> tuple[list[str], Ints]:
        """Return the nodes that two columns name, in order of first mention, and the
        links' ends.
        """
        size = len(self.lines)
        self.check(source)
        self.check(target)
        sources, targets = self.glued(source), self.glued(target)
        if sources is not None and targets is not None:
            nodes, codes = bulk.ends_in(sources, targets)
            if "" not in nodes:
                return nodes, codes
        names = [""] * (2 * size)
        names[0::2], names[1::2] = self.names(source), self.names(target)
        position: dict[str, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(position.__getitem__, names), np.int32, len(names))
        return list(position), codes

    def without(self, *headings: str | None) -> "Table":
        """Return the table without these columns."""
        rest = copy(self)
        self._last = None
        rest._columns = {h: column for h, column in self._columns.items() if h not in headings}
        rest._last = None
        return rest

    def with_rows(self, rows: Mapping[int, Mapping[str, Any]]) -> "Table":
        """Return the same columns, with these rows by line."""
        other = self.without()
        other.lines = array("i", rows)
        other._columns = {h: [[row[h] for row in rows.values()]] for h in self}
        return other

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Yield each row's line, and its cells by heading."""
        for line, *row in zip(self.lines, *self.values(), strict=True):
            yield line, dict(zip(self, row, strict=True))

    def check(self, heading: str) -> None:
        """Refuse a column whose heading stands twice, or that holds a spreadsheet's error."""
        for other in self.repeats.get(heading, ()):
            if other in self and self.differences(heading, other):
                raise InputError(
                    f"line {self.header_line}: two columns are headed {quoted(heading)}. "
                    "Rename one."
                )
        if any(not isinstance(part, str) or "#" in part for part in self._columns[heading]):
            cells.require_values(self[heading], heading, on_lines(self.lines))

    def cells(self, heading: str) -> list[Any]:
        self.check(heading)
        return self[heading]

    def differences(self, heading: str, other: str) -> list[int]:
        """Return the lines on which the other column holds something else."""
        rows = zip(self.lines, self[heading], self[other], strict=True)
        return [line for line, one, two in rows if two is not None and two != one]

    def names(self, heading: str, *, required: bool = True) -> list[Any]:
        """Return a column as text. Unless it is ``required``, a cell may be None."""
        column = self.cells(heading)
        kinds = set(map(type, column))
        if required and type(None) in kinds:
            raise InputError(
                f"line {self.lines[column.index(None)]}: the cell under {quoted(heading)} is "
                "empty. Fill it in, or delete the row."
            )
        if kinds <= {str, type(None)}:
            return column
        return [None if cell is None else identifier(cell, "a cell") for cell in column]

    def numbers(self, heading: str, *, small: bool = False) -> list[Any]:
        """Return a column in a form that `float` reads.

        ``small`` figures have no thousands separator.
        """
        return cells.numbers(self.cells(heading), self.lines, ".," if small else self.decimal_marks)


def trimmed(text: str) -> str:
    """Return a stretch of text with each cell trimmed."""
    if not text.isascii():
        return GLUE.join(map(cells.trimmed, text.split(GLUE)))
    padded = " " in text and (f" {GLUE}" in text + GLUE or f"{GLUE} " in GLUE + text)
    if padded or any(space in text for space in SPACES):
        return GLUE.join(map(str.strip, text.split(GLUE)))
    return text


def has_gaps(text: str) -> bool:
    """Return whether some cell of a glued stretch is empty."""
    return not text or text[0] == GLUE or text[-1] == GLUE or GLUE + GLUE in text


def _start(stretch: Stretch, size: int) -> Stretch:
    return GLUE.join(stretch.split(GLUE, size)[:size]) if isinstance(stretch, str) else stretch


def _cells(stretch: Stretch) -> Sequence[Any]:
    if not isinstance(stretch, str):
        return [cells.name_in(cell) if isinstance(cell, str) else cell for cell in stretch]
    column = stretch.split(GLUE)
    if "'" in stretch:
        column = list(map(cells.name_in, column))
    return [cell or None for cell in column] if has_gaps(stretch) else column
