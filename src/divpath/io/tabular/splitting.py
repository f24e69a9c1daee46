"""From the rows of a text file or a worksheet to the tables in them, each found by its header."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from io import StringIO
from itertools import chain, filterfalse, islice

import numpy as np

from divpath.core.arrays import Ints
from divpath.core.errors import InputError
from divpath.core.headings import unit_named
from divpath.io.building import bulk, cells
from divpath.io.building.bulk import GLUE
from divpath.io.files import File
from divpath.io.tabular.ends import could_be_link, end_columns
from divpath.io.tabular.table import Row, Table, has_gaps, trimmed
from divpath.io.tabular.tidying import with_units

DELIMITERS = ",;\t|"
HEADER_WITHIN = 50  # rows
BATCH, PIECE = 1024, 2**19  # rows, and characters
SECTION = re.compile(r"\w+_TABLE|\[.+\]")  # a title that begins a table, whatever its header

HeaderTest = Callable[[list[str]], object]
TitleTest = Callable[[str], object]


class Splitter:
    """Divides a sequence of rows into tables. A header after a gap or a title begins a new one."""

    def __init__(self, is_header: HeaderTest, names_table: TitleTest, decimal_marks: str) -> None:
        self.tables: list[Table] = []
        self._is_header = is_header
        self._names_table = names_table
        self._decimal_marks = decimal_marks
        self._above: list[Row] = []
        self._gap = False
        self._titles: list[tuple[int, Row]] = []  # rows of one cell, which the next row explains
        self._rows: list[tuple[int, Row]] = []

    @property
    def given_up(self) -> bool:
        """Whether so many rows have passed without a header that there is no table."""
        return not self.tables and len(self._above) >= HEADER_WITHIN

    @property
    def width(self) -> int | None:
        """The number of columns, if the next row can only continue the last table."""
        in_body = self.tables and not (self._gap or self._titles)
        return len(self.tables[-1].header) if in_body else None

    def add_columns(self, lines: Sequence[int] | Ints, columns: Iterable[str]) -> bool:
        """Add glued columns of that width in one go, if all their rows are plainly data."""
        table = self.tables[-1]
        texts = list(map(trimmed, columns))
        repeated = f"{GLUE}{table.header[0] or ''}{GLUE}" in f"{GLUE}{texts[0]}{GLUE}"
        if repeated or len(list(islice(filterfalse(has_gaps, texts), 2))) < 2:
            return False
        self._flush(glue=True)
        table.extend(lines, texts)
        return True

    def add_text(self, lines: Sequence[int], rows: list[list[str]]) -> None:
        """Add rows of raw text."""
        regular = set(map(len, rows)) == {self.width}
        if not (regular and self.add_columns(lines, map(GLUE.join, zip(*rows, strict=True)))):
            for line, row in zip(lines, rows, strict=True):
                self.add(line, [cells.trimmed(cell) or None for cell in row])
            self._flush(glue=True)

    def add(self, line: int, row: Row) -> None:
        """Add one row of trimmed cells."""
        filled = len(row) - row.count(None)
        if self.given_up:
            return
        if filled == 0:
            self._gap = True
        elif filled == 1:
            self._titles.append((line, row))
        elif self._begins_table(row):
            self._begin(line, row)
        elif not self.tables:
            self._above += [*(title for _, title in self._titles), row]
        elif not self._repeats_header(row):
            self._keep(*self._titles, (line, row))
        if filled > 1:
            self._gap = False
            self._titles = []
        elif not self.tables and len(self._titles) > 20 * HEADER_WITHIN:
            self._above += [title for _, title in self._titles]

    def finish(self) -> list[Table]:
        if self.tables:
            self._keep(*(title for title in self._titles if not SECTION.fullmatch(_text(title[1]))))
        self._flush()
        return list(map(with_units, self.tables))

    def _title(self) -> str | None:
        return _text(self._titles[-1][1]).strip("#[]: ") if self._titles else None

    def _begins_table(self, row: Row) -> bool:
        if self.tables and not (self._gap or self._titles):
            return False
        if self._titles and SECTION.fullmatch(_text(self._titles[-1][1])):
            return not unit_named(self._title())  # "[km]" under a heading
        header = ["" if cell is None else str(cell) for cell in row]
        if not self.tables:
            return bool(self._is_header(header))
        if not self._is_header(header) or any(map(cells.is_number, header)):
            return False
        title = self._title()
        table = self.tables[-1]
        named = self._names_table(title) if title else None
        numbered = not end_columns(header) and any(map(str.isdigit, "".join(header)))
        if row == table.header or could_be_link(header) or numbered:  # as is "duct-7, link 1"
            other_width = len(row) - row.count(None) > len(table.header)
            return other_width or bool(named and named != self._names_table(table.name or ""))
        return True

    def _begin(self, line: int, row: Row) -> None:
        self._flush()
        table = Table(row, line, self._decimal_marks)
        table.name = self._title()
        table.above = self._above
        self._above = []
        self.tables.append(table)

    def _repeats_header(self, row: Row) -> bool:
        """Return whether a row repeats the header, as on a new page or in a merged header of two
        rows.

        In a table of two columns, such a row may be a link.
        """
        table = self.tables[-1]
        if len(table.header) == 2 and not self._titles:
            return False
        if table.lines or self._rows:
            return row == table.header
        return all(a is None or a == b for a, b in zip(row, table.header, strict=False))

    def _keep(self, *rows: tuple[int, Row]) -> None:
        """Append rows to the last table. A comment is dropped, and an overlong row is a fault."""
        table = self.tables[-1]
        width = len(table.header)
        for line, row in rows:
            alone = row.count(None) == len(row) - 1
            if str(row[0]).startswith("#" if alone else "# ") and (alone or len(row) != width):
                continue
            if any(cell is not None for cell in row[width:]):
                table.fault = table.fault or (
                    f"line {line}: the row has {len(row)} cells, but the header has {width}. "
                    "Put a cell that holds the separator in double quotes."
                )
            self._rows.append((line, row[:width] + [None] * (width - len(row))))

    def _flush(self, *, glue: bool = False) -> None:
        if self._rows:
            lines, rows = zip(*self._rows, strict=True)
            columns = list(zip(*rows, strict=True))
            texts = [GLUE.join([cell or "" for cell in c]) for c in columns] if glue else columns
            self.tables[-1].extend(lines, texts)
            self._rows = []


def _text(row: Row) -> str:
    return next(str(cell) for cell in row if cell is not None)


def tables_in(file: File, is_header: HeaderTest, names_table: TitleTest) -> list[Table]:
    """Return every table in the file. A sheet in which none is found gives one without columns."""
    if file.is_workbook:
        return list(_in_workbook(file, is_header, names_table))
    for delimiter in DELIMITERS:
        if delimiter in file.head:
            splitter = Splitter(is_header, names_table, "" if delimiter == ";" else ".")
            with file.progress() as advance:
                _split_text(file.text, delimiter, splitter, advance)
            tables = splitter.finish()
            if any(is_header(list(table)) for table in tables):
                return _all_named(tables, "") if len(tables) > 1 else tables
    if not is_header([file.head.lstrip().partition("\n")[0][:200]]):
        return []
    rows = {line: [text.strip('"')] for line, text in file.lines()}
    return _one_column(rows, is_header)


def _one_column(rows: dict[int, Row], is_header: HeaderTest) -> list[Table]:
    """Return the table, if every row has one cell and the first of them is a header."""
    if set(map(len, rows.values())) != {1}:
        return []
    (header_line, *lines), (header, *body) = rows.keys(), rows.values()
    table = Table(header, header_line, ".")
    table.extend(lines, [[cell for (cell,) in body]])
    return [table] if is_header(list(table)) else []


def _in_workbook(file: File, is_header: HeaderTest, names_table: TitleTest) -> Iterator[Table]:
    from divpath.io.tabular.workbook import worksheets

    for sheet in worksheets(file):
        splitter = Splitter(is_header, names_table, ".")
        width = max(map(len, sheet.rows.values()), default=0)
        last = 0
        for line, row in sheet.rows.items():
            if line > last + 1:
                splitter.add(line - 1, [])
            splitter.add(line, row + [None] * (width - len(row)))
            last = line
        tables = splitter.finish() or _one_column(sheet.rows, is_header)
        if sheet.rows and not tables:
            tables = [Table([], 0, ".")]
            tables[0].above = list(sheet.rows.values())
        if len(tables) == 1:
            tables[0].name = sheet.name
        for table in _all_named(tables, f"{sheet.name}, "):
            table.hidden = sheet.hidden
            table.set_aside = sheet.set_aside
            yield table


def _all_named(tables: list[Table], sheet: str) -> list[Table]:
    """Return the tables, each with a name of its own. One that lacks it is named by its row."""
    names = [table.name for table in tables]
    for table in tables:
        if table.name is None or names.count(table.name) > 1:
            table.name = f"{sheet}{table.name or 'table'} at row {table.header_line}"
    return tables


def _split_text(
    text: str, delimiter: str, splitter: Splitter, advance: Callable[[float], None]
) -> None:
    """Pass the rows of a text to the splitter.

    A regular piece of a long text goes in as whole columns. Any other piece goes through the csv
    module, row by row.
    """
    pieces = _pieces(text, advance)
    done = 0
    is_long = text.count("\n") > bulk.LARGE
    for piece in pieces:
        size = piece.count("\n")
        if is_long and splitter.width and piece.endswith("\n"):
            columns = bulk.columns_of(piece, delimiter, size, splitter.width)
            lines = np.arange(done + 1, done + size + 1, dtype=np.int32)
            if columns and splitter.add_columns(lines, columns):
                done += size
                continue
        # A quoted cell may run on into the next piece. The reader then takes the rest of the text.
        onward = chain.from_iterable(map(StringIO, chain([piece], pieces)))
        reader = csv.reader(onward, delimiter=delimiter, skipinitialspace=True)
        size += not piece.endswith("\n")
        while reader.line_num != size:
            if splitter.given_up:
                return
            first = done + reader.line_num + 1
            rows: list[list[str]] = []
            most = min(BATCH, size - reader.line_num) if reader.line_num < size else BATCH
            try:
                rows.extend(islice(reader, most if splitter.tables else 1))
            except csv.Error as error:
                line = first + sum(1 + "".join(row).count("\n") for row in rows)
                raise InputError(f"line {line}: the row cannot be read: {error}.") from None
            if not rows:
                return
            span = range(first, done + reader.line_num + 1)
            splitter.add_text(
                span if len(span) == len(rows) else _lines(first, rows, delimiter), rows
            )
        done += size


def _pieces(text: str, advance: Callable[[float], None]) -> Iterator[str]:
    """Yield the text in pieces of whole lines.

    A StringIO of it all would take four bytes a character.

    The first pieces are short, since the one that holds the header is read row by row.
    """
    start = 0
    while start < len(text):
        advance(start / len(text))
        end = text.find("\n", start + min(PIECE, start + PIECE // 64)) + 1 or len(text)
        yield text[start:end]
        start = end


def _lines(line: int, rows: list[list[str]], delimiter: str) -> list[int]:
    """Return the first line of each row, where some cells hold line breaks."""
    lines = []
    for row in rows:
        later = [part for cell in row for part in cell.split("\n")[1:]]
        # A stray quote swallows the rows after it, which would silently lose their links.
        if any(part.count(delimiter) >= max(1, len(row) - 1) for part in later):
            raise InputError(f"line {line}: the row cannot be read: a double quote is not closed.")
        lines.append(line)
        line += 1 + len(later)
    return lines
