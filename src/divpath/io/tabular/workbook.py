"""The cells of an Excel workbook, xlsx or xls, as a person sees them.

`_xlsx` and `_xls` only report what a sheet holds. `_worksheet` interprets that for both.
"""

import re
import struct
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from io import BytesIO, StringIO
from itertools import islice, zip_longest
from typing import Any, NamedTuple
from zipfile import ZipFile

from divpath.core import limits
from divpath.core.errors import InputError, quoted
from divpath.core.headings import is_currency, plain, sizes_like, unit_named
from divpath.io.building.cells import UNCOMPUTED, is_number, trimmed
from divpath.io.building.names import is_about, risk_kind
from divpath.io.files import File
from divpath.io.tabular.ends import could_be_link, end_columns
from divpath.io.tabular.headers import NODE
from divpath.io.tabular.table import Row
from divpath.runtime import progress

MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')
FORMULA = re.compile(  # the attributes of a cell that has one, and the result if one is stored
    rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>\s*<(?:\w+:)?f\b(?:[^<>]*/>|[^<>]*>[^<]*</[^<>]*>)\s*"
    rb"(?:<(?:\w+:)?v\b[^<>/]*>([^<]*))?"
)
HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\s[^<>]*hidden="(?:1|true)"[^<>]*')
STYLED = re.compile(rb'<(?:\w+:)?c r="[A-Z]+(\d+)" s="(\d+)"')
RECALCULATES = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
XLS_FORMULA, XLS_END, XLS_COMPUTED = 0x06, 0x0A, 0x1C1  # the codes of records
ESCAPED = re.compile(r"_x(00[01][0-9A-Fa-f])_")  # a control character
LAST_ROW = 2**20  # Excel's


class Worksheet(NamedTuple):
    """A sheet, with its rows by number. Empty rows are left out."""

    name: str
    hidden: bool
    rows: dict[int, Row]
    set_aside: dict[int, str]  # the rows that are "hidden" or "struck through"


def worksheets(file: File) -> list[Worksheet]:
    """Return the sheets.

    A formula gives its stored result, and a merged cell counts in all its rows.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return list(_xlsx(file) if file.is_zip else _xls(file))
    except (InputError, ImportError):
        raise
    except Exception as error:  # the libraries pass on whatever their parsers raise
        if file.is_zip:
            raise InputError(f"this is not a readable xlsx workbook: {quoted(error)}.") from None
        raise InputError(
            f"this is an encrypted or damaged workbook, or no workbook: {quoted(error)}. "
            "Save it as xlsx or CSV, with no password."
        ) from None


def _xlsx(file: File) -> Iterator[Worksheet]:
    """Yield the sheets of an xlsx workbook."""
    import openpyxl
    from openpyxl.utils import coordinate_to_tuple, range_boundaries

    archive = ZipFile(BytesIO(file.data))
    size = sum(member.file_size for member in archive.infolist())
    limits.require_within(limits.FILE_BYTES, size, "unpacked bytes")
    about = b"".join(archive.read(n) for n in archive.namelist() if n.endswith("workbook.xml"))
    if b"purl.oclc.org/ooxml/spreadsheetml" in about:
        raise InputError("this is Strict Open XML. Save it as an ordinary Excel workbook, or CSV.")
    book = openpyxl.load_workbook(BytesIO(file.data), read_only=True, data_only=True)
    struck = {at for at, style in enumerate(book._cell_styles) if book._fonts[style.fontId].strike}
    for sheet in book.worksheets:
        # Streaming, openpyxl shows no merged cells, and either formulas or their results.
        markup = archive.read(sheet._worksheet_path)
        sheet.reset_dimensions()  # the declared size may be wrong
        tags = HIDDEN_ROW.findall(markup) if b"hidden=" in markup else []
        yield _worksheet(
            sheet.title,
            sheet.sheet_state != "visible",
            _rows(sheet.title, sheet.values, markup.count(b"row>")),
            map(coordinate_to_tuple, _uncomputed(markup, bool(RECALCULATES.search(about)))),
            (range_boundaries(area.decode()) for area in MERGED.findall(markup)),
            map(int, re.findall(rb'\br="(\d+)"', b" ".join(tags))),
            (
                int(n)
                for n, style in (STYLED.findall(markup) if struck else ())
                if int(style) in struck
            ),
            (
                (cell.row, cell.column, cell.number_format)
                for row in (sheet if any(map(_unit_shown, book._number_formats)) else ())
                for cell in row
                if cell.value is not None
            ),
        )


def _worksheet(
    name: str,
    hidden: bool,
    rows: dict[int, Row],
    uncomputed: Iterable[tuple[int, int]],
    merged: Iterable[tuple[int, int, int, int]],
    hidden_rows: Iterable[int],
    struck: Iterable[int],
    formats: Iterable[tuple[int, int, str]],
) -> Worksheet:
    """Return a sheet with its units, uncomputed formulas and merged cells written into its rows.

    ``struck`` has the row of each cell that is struck through. A row counts as struck through if
    two of its cells are.
    """
    _add_units(rows, formats)
    for number, column in uncomputed:
        _put(rows.setdefault(number, []), column, UNCOMPUTED)
    rows = dict(sorted(rows.items()))
    for area in merged:
        _fill(rows, *area)
    strokes = {number: "struck through" for number, cells in Counter(struck).items() if cells > 1}
    set_aside = dict.fromkeys(hidden_rows, "hidden") | strokes
    return Worksheet(name, hidden, _with_headers_joined(rows), set_aside)


def _add_units(rows: dict[int, Row], formats: Iterable[tuple[int, int, str]]) -> None:
    """Write after each figure the unit that its number format shows.

    A currency is written only in a column that shows several, which then cannot be added up.
    """
    shown = []
    currencies: dict[int, set[str]] = {}
    for number, column, form in formats:
        unit = _unit_shown(form)
        cells = rows.get(number, [])[column - 1 :]
        if unit and cells and is_number(str(cells[0])):
            shown.append((number, column, cells[0], unit))
            if is_currency(unit):
                currencies.setdefault(column, set()).add(unit)
    for number, column, figure, unit in shown:
        if len(currencies[column] if is_currency(unit) else sizes_like(unit)) > 1:
            _put(rows[number], column, f"{figure} {unit}")


@lru_cache(1024)
def _unit_shown(number_format: str) -> str:
    """Return the unit that a number format writes after the figure, the currency before it, or "".

    >>> [_unit_shown(form) for form in ('0.0" km"', '"$"#,##0', "#,##0 [$€-407]", "0.00")]
    ['km', 'USD', 'EUR', '']
    """
    form = re.sub(r"\[\$([^]-]+)[^]]*]", r"\1", number_format.partition(";")[0])
    unpadded = re.sub(r"[_*].|\[[^]]*]", "", form).strip()
    figure = r"(?i:General|[#,0?.]*[0#?](?:E[-+]0+)?)"
    found = re.fullmatch(rf"([^0#?,%]*?){figure}([^0#?,%]*)", unpadded)
    if not found:
        return ""
    before, after = (unit_named(re.sub(r'["\\]', "", text)) for text in found.groups())
    return before if is_currency(before) else after


def _uncomputed(markup: bytes, recalculates: bool) -> Iterator[str]:
    """Yield the cells with a formula but no result.

    Some writers store 0 for every result instead.
    """
    formulas = FORMULA.findall(markup) if b"f>" in markup or b"f " in markup else []
    placeholders = recalculates and all(value == b"0" for _, value in formulas)
    for attributes, value in formulas:
        cell = re.search(rb'\br="([A-Z]+\d+)"', attributes)
        if cell and (placeholders or (not value and b't="str"' not in attributes)):
            yield cell[1].decode()


def _xls(file: File) -> Iterator[Worksheet]:
    """Yield the sheets of an xls workbook."""
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            dated = 0 <= cell.value < 2_900_000  # days, up to the year 9999
            return xlrd.xldate_as_datetime(cell.value, book.datemode) if dated else "#VALUE!"
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    book = xlrd.open_workbook(
        file_contents=file.data, formatting_info=True, on_demand=True, logfile=StringIO()
    )
    struck = {xf.xf_index for xf in book.xf_list if book.font_list[xf.font_index].struck_out}
    formats = [book.format_map[xf.format_key].format_str or "" for xf in book.xf_list]
    computed = any(code == XLS_COMPUTED for code, _ in _records(book.mem, book.base))
    for sheet, start in zip(book, book._sh_abs_posn, strict=True):
        # xlrd shows only results. A writer that computes none stores empty text or 0 for them all.
        records = () if computed else _records(book.mem, start)
        formulas = [struct.unpack_from("<HH2x8sH", d) for code, d in records if code == XLS_FORMULA]
        blank = all(
            (result[0], result[6:]) == (3, b"\xff\xff") or (flags & 2 and not any(result))
            for _, _, result, flags in formulas
        )
        yield _worksheet(
            sheet.name,
            bool(sheet.visibility),
            _rows(sheet.name, (list(map(value, row)) for row in sheet), sheet.nrows),
            ((row + 1, column + 1) for row, column, _, _ in formulas if blank),
            ((left + 1, top + 1, right, end) for top, end, left, right in sheet.merged_cells),
            (at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden),
            (at for at, row in enumerate(sheet, 1) for cell in row if cell.xf_index in struck),
            (
                (at, column, formats[cell.xf_index])
                for at, row in enumerate(sheet if any(map(_unit_shown, formats)) else (), 1)
                for column, cell in enumerate(row, 1)
            ),
        )


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield the code and content of each record in the part of an xls file that starts here."""
    code = 0
    while code != XLS_END:
        code, size = struct.unpack_from("<HH", stream, at)
        yield code, stream[at + 4 : (at := at + 4 + size)]


def _rows(name: str, values: Iterable[Any], expected: int) -> dict[int, Row]:
    rows = {}
    cells = 0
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
    """Copy the value of merged cells into each of their rows.

    A heading of risks is copied into each of their columns too.
    """
    if len(rows.get(top, ())) < left:
        return
    value = rows[top][left - 1]
    heads_risks = risk_kind(value) and _heads_columns(rows, left, top, right)
    for number in range(top, min(bottom, LAST_ROW) + 1):
        for column in range(left, right + 1 if heads_risks else left + 1):
            if number in rows:
                _put(rows[number], column, value)


def _heads_columns(rows: dict[int, Row], left: int, top: int, right: int) -> bool:
    """Return whether merged cells are part of a header.

    A title, by contrast, spans the end columns.
    """
    below = rows.get(top + 1, [])
    ends = end_columns(below)
    return bool(end_columns(rows[top]) or (ends and set(ends).isdisjoint(below[left - 1 : right])))


def _with_headers_joined(rows: dict[int, Row]) -> dict[int, Row]:
    """Return the rows, with a header of two rows joined into one. Either row may name the ends."""
    line = next((n for n, row in islice(rows.items(), 50) if end_columns(row)), None)
    if line is None:
        return rows
    header = rows[line]
    below = rows.get(line + 1, [])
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
    """Return one heading from the upper and the lower cell of a header of two rows."""
    if low in (None, top):
        return top
    if top is None or risk_kind(low):
        return low
    return top if risk_kind(top) and not is_about(low) else f"{top} {low}"
