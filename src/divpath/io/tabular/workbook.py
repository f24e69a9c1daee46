"""The cells of an Excel workbook, xlsx or xls, as a person sees them."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from io import BytesIO, StringIO
from itertools import islice, zip_longest
from typing import Any, NamedTuple
from zipfile import ZipFile

from divpath.core import limits
from divpath.core.errors import InputError, quoted
from divpath.core.headings import plain
from divpath.io.building.cells import UNCOMPUTED, trimmed
from divpath.io.building.names import is_about, risk_kind
from divpath.io.files import File
from divpath.io.tabular.ends import could_be_link, end_columns
from divpath.io.tabular.headers import NODE
from divpath.io.tabular.table import Row
from divpath.runtime import progress
from divpath.runtime.deadline import OutOfTime

MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')
FORMULA = re.compile(  # the attributes of a cell that has one, and the result if one is stored
    rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>\s*<(?:\w+:)?f\b(?:[^<>]*/>|[^<>]*>[^<]*</[^<>]*>)\s*"
    rb"(?:<(?:\w+:)?v\b[^<>/]*>([^<]*))?"
)
HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\s[^<>]*hidden="(?:1|true)"[^<>]*')
STYLED = re.compile(rb'<(?:\w+:)?c r="[A-Z]+(\d+)" s="(\d+)"')
ESCAPED = re.compile(r"_x(00[01][0-9A-Fa-f])_")  # a control character
LAST_ROW = 2**20  # Excel's


class Worksheet(NamedTuple):
    """A sheet, with its rows by number. Empty rows are left out."""

    name: str
    hidden: bool
    rows: dict[int, Row]
    set_aside: dict[int, str]  # the rows that are "hidden" or "struck through"


def worksheets(file: File) -> list[Worksheet]:
    """The sheets. A formula gives its stored result, and a merged cell counts in all its rows."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return list(_xlsx(file) if file.is_zip else _xls(file))
    except (InputError, OutOfTime, ImportError):
        raise
    except Exception as error:  # the libraries pass on whatever their parsers raise
        if file.is_zip:
            raise InputError(f"this is not a readable xlsx workbook: {quoted(error)}.") from None
        raise InputError(
            f"this is an encrypted or damaged workbook, or no workbook: {quoted(error)}. "
            "Save it as xlsx or CSV, with no password."
        ) from None


def _xlsx(file: File) -> Iterator[Worksheet]:
    import openpyxl
    from openpyxl.utils import range_boundaries

    archive = ZipFile(BytesIO(file.data))
    size = sum(member.file_size for member in archive.infolist())
    limits.require_within(limits.FILE_BYTES, size, "unpacked bytes")
    book = openpyxl.load_workbook(BytesIO(file.data), read_only=True, data_only=True)
    struck = {at for at, style in enumerate(book._cell_styles) if book._fonts[style.fontId].strike}
    for sheet in book.worksheets:
        # Streaming, openpyxl shows no merged cells, and either formulas or their results.
        markup = archive.read(sheet._worksheet_path)
        sheet.reset_dimensions()  # the declared size may be wrong
        rows = _rows(sheet.title, sheet.values, markup.count(b"row>"))
        for cell in _uncomputed(markup, bool(book.calculation and book.calculation.fullCalcOnLoad)):
            column, number, _, _ = range_boundaries(cell)
            _put(rows.setdefault(number, []), column, UNCOMPUTED)
        rows = dict(sorted(rows.items()))
        for area in MERGED.findall(markup):
            _fill(rows, *range_boundaries(area.decode()))
        hidden, rows = sheet.sheet_state != "visible", _with_headers_joined(rows)
        yield Worksheet(sheet.title, hidden, rows, _set_aside(markup, struck, rows))


def _set_aside(markup: bytes, struck: set[int], rows: dict[int, Row]) -> dict[int, str]:
    """The rows that are hidden, or in which two cells or more have a style that is ``struck``."""
    tags = HIDDEN_ROW.findall(markup) if b"hidden=" in markup else []
    numbers = (re.search(rb'\br="(\d+)"', tag) for tag in tags)
    cells = STYLED.findall(markup) if struck else []
    strokes = Counter(int(number) for number, style in cells if int(style) in struck)
    return {int(number[1]): "hidden" for number in numbers if number} | {
        number: "struck through" for number in rows if strokes[number] > 1
    }


def _uncomputed(markup: bytes, recalculates: bool) -> Iterator[str]:
    """The cells with a formula but no result. Some writers store 0 for every result instead."""
    formulas = FORMULA.findall(markup) if b"f>" in markup or b"f " in markup else []
    placeholders = recalculates and all(value == b"0" for _, value in formulas)
    for attributes, value in formulas:
        cell = re.search(rb'\br="([A-Z]+\d+)"', attributes)
        if cell and (placeholders or (not value and b't="str"' not in attributes)):
            yield cell[1].decode()


def _xls(file: File) -> Iterator[Worksheet]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    book = xlrd.open_workbook(file_contents=file.data, formatting_info=True, logfile=StringIO())
    for sheet in book.sheets():
        rows = _rows(sheet.name, (list(map(value, row)) for row in sheet), sheet.nrows)
        for top, bottom, left, right in sheet.merged_cells:
            _fill(rows, left + 1, top + 1, right, bottom)
        hidden = {at + 1: "hidden" for at, row in sheet.rowinfo_map.items() if row.hidden}
        yield Worksheet(sheet.name, bool(sheet.visibility), _with_headers_joined(rows), hidden)


def _rows(name: str, values: Iterable[Any], expected: int) -> dict[int, Row]:
    rows, cells = {}, 0
    with progress.task(f"Reading the sheet {quoted(name)}") as advance:
        for number, raw in zip(range(1, LAST_ROW + 1), values, strict=False):
            cells += len(raw)
            limits.require_within(limits.CELLS, cells, "cells")
            advance(min(1, number / (expected + 1)))
            row = list(map(_value, raw))
            while row and row[-1] is None:
                row.pop()
            if row:
                rows[number] = row
    return rows


def _value(cell: Any) -> Any:
    if cell is None or type(cell) in (int, float):
        return cell
    text = ESCAPED.sub(lambda code: chr(int(code[1], 16)), str(cell))
    return trimmed(text.replace("\0", "")) or None


def _put(row: Row, column: int, value: Any) -> None:
    row += [None] * (column - len(row))
    row[column - 1] = value


def _fill(rows: dict[int, Row], left: int, top: int, right: int, bottom: int) -> None:
    """A cell that spans several rows belongs to each, and a heading of risks to each column."""
    if len(rows.get(top, ())) < left:
        return
    value = rows[top][left - 1]
    heads_risks = risk_kind(value) and _heads_columns(rows, left, top, right)
    for number in range(top, min(bottom, LAST_ROW) + 1):
        for column in range(left, right + 1 if heads_risks else left + 1):
            if number in rows:
                _put(rows[number], column, value)


def _heads_columns(rows: dict[int, Row], left: int, top: int, right: int) -> bool:
    """Whether merged cells are in a header, or above one but not above its ends as a title is."""
    below = rows.get(top + 1, [])
    ends = end_columns(below)
    return bool(end_columns(rows[top]) or (ends and set(ends).isdisjoint(below[left - 1 : right])))


def _with_headers_joined(rows: dict[int, Row]) -> dict[int, Row]:
    """The rows, with a header of two rows made one. Its ends may be in either, or in both."""
    line = next((n for n, row in islice(rows.items(), 50) if end_columns(row)), None)
    if line is None:
        return rows
    header, below = rows[line], rows.get(line + 1, [])
    ends = end_columns(header) or ()
    pairs = list(zip_longest(header, below))
    merged = all(end in below for end in ends) and not could_be_link(list(map(str, header)))
    under = {low for top, low in pairs if top in ends}  # "Site" under both "A end" and "Z end"
    if merged or (len(under) == 1 and plain(under.pop()) in NODE.split()):
        joined = [top if top in ends else _heading(top, low) for top, low in pairs]
        return {n: row for n, row in rows.items() if n != line} | {line + 1: joined}
    above = rows.get(line - 1, [])
    if len(above) - above.count(None) < 2:
        return rows
    grouped = {top for top in above if risk_kind(top) and above.count(top) > 1}
    joined = [
        _heading(top, low) if top in grouped or low is None else low
        for top, low in zip_longest(above, header)
    ]
    return rows | {line: joined}


def _heading(top: Any, low: Any) -> Any:
    if low in (None, top):
        return top
    if top is None or risk_kind(low):
        return low
    return top if risk_kind(top) and not is_about(low) else f"{top} {low}"
