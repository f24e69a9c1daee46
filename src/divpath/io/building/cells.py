"""The cells of a table: names that must stay text, and numbers as people write them."""

import re
from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

from divpath.core.errors import InputError, quoted
from divpath.io.building.values import Place

UNCOMPUTED = "#FORMULA!"  # stands for a formula whose workbook stores no result
FAILURES = {
    UNCOMPUTED,
    "#N/A",
    "#REF!",
    "#VALUE!",
    "#NAME?",
    "#DIV/0!",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
}
FORMULA = re.compile(r"'*[=+\-@\t\r]")
PUNCTUATED = re.compile(r"[^0-9.e-]")
GROUPING = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")
EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # a thousand and more, or one and a bit
WRITTEN_WITH = {
    ".": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?([eE][-+]?\d+)?"),
    ",": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?([eE][-+]?\d+)?"),
}


def trimmed(cell: str) -> str:
    """Return a cell without outer spaces and invisible marks, and with its accents composed."""
    return cell.strip() if cell.isascii() else normalize("NFC", cell).strip().strip("\u200b\ufeff")


class LiteralText(str):
    """A name that only looks like a spreadsheet's error."""


def text_cell(name: str) -> str:
    """Escape a name that a spreadsheet would take for a formula or an error.

    `name_in` undoes it.

    >>> text_cell("=1+1"), text_cell("Lyon"), name_in(text_cell("'=1"))
    ("'=1+1", 'Lyon', "'=1")
    """
    return "'" + name if FORMULA.match(name) or name.lstrip("'") in FAILURES else name


def name_in(cell: str) -> str:
    """Return the name in a cell, without the apostrophe that `text_cell` puts before it."""
    if not cell.startswith("'") or text_cell(cell) == cell:
        return cell
    return LiteralText(cell[1:]) if cell[1:] in FAILURES else cell[1:]


def is_number(cell: str) -> bool:
    """Return whether a cell is a number, with either a decimal point or a decimal comma."""
    return any(map(str.isdigit, cell)) and any(f.fullmatch(cell) for f in WRITTEN_WITH.values())


def numbers(cells: Sequence[Any], lines: Sequence[int], usual: str) -> list[Any]:
    """Rewrite a column of numbers so that `float` reads them. Other cells stay as they are.

    The decimal mark is the one that the column's own values show. If they show none, as in "1.234",
    the mark counts as decimal if it is among the ``usual`` ones, and is refused if not.

    >>> numbers(["1.234", "7,5", None], [2, 3, 4], usual=".")
    ['1234', '7.5', None]
    """
    if "." in usual and not PUNCTUATED.search("".join(map(str, filter(None, cells)))):
        return list(cells)
    texts = {
        at: GROUPING.sub("", normalize("NFKC", name_in(cell)).replace("\u2212", "-"))
        for at, cell in enumerate(cells)
        if isinstance(cell, str) and not cell.isdecimal() and len(cell) < 100
    }
    shown: dict[str, int] = {}
    for at, text in texts.items():
        marks = [mark for mark, form in WRITTEN_WITH.items() if form.fullmatch(text)]
        if len(marks) == 1:
            shown.setdefault(marks[0], at)
    if len(shown) > 1:
        first, second = sorted(shown.values())
        raise InputError(
            f"line {lines[second]}: {quoted(cells[second])} and {quoted(cells[first])} (line "
            f"{lines[first]}) use different decimal marks. Use one throughout the column."
        )
    rewritten = list(cells)
    for at, text in texts.items():
        mark = next(iter(shown), ".")
        either = not shown and EITHER.fullmatch(text)
        mark = text[-4] if either else mark
        if either and mark not in usual:
            whole, part = text[:-4], text[-3:]
            raise InputError(
                f"line {lines[at]}: {quoted(text)} may have a decimal mark or a thousands "
                f"separator. Write {whole}{part}, or {text}0 for the fraction."
            )
        if WRITTEN_WITH[mark].fullmatch(text):
            rewritten[at] = text.replace("," if mark == "." else ".", "").replace(",", ".")
    return rewritten


def without_thousands_commas(cell: Any) -> Any:
    """Return an amount such as "1,200" without its comma, for currencies that have a
    decimal point.
    """
    return cell.replace(",", "") if isinstance(cell, str) and EITHER.fullmatch(cell) else cell


def require_values(cells: Sequence[Any], heading: object, place: Place) -> None:
    """Raise `InputError` for a cell in which a spreadsheet shows an error, or has no result."""
    for row, cell in enumerate(cells):
        if type(cell) is str and cell in FAILURES:
            fault = (
                "a formula with no stored value. Open the workbook in a spreadsheet program, and "
                "save it again"
                if cell == UNCOMPUTED
                else f"the error {cell}. Correct it, or empty the cell"
            )
            raise InputError(f"{place(row)}the cell under {quoted(heading)} holds {fault}.")
