"""The unit of a figure: in its cell, in a column of units, or else in the heading.

A column of units is headed as "length_unit" or "Unit of delay". A bare "unit", or any column that
mixes units, belongs to the length if it holds distances, and else to the column before it. Figures
in several units are converted to that of the heading, else to km, else to the largest of them.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from divpath.core.errors import InputError, quoted
from divpath.core.headings import (
    METRES,
    full_heading,
    is_currency,
    plain,
    sizes_like,
    split_unit,
    unit_named,
)
from divpath.io.building.names import find
from divpath.io.building.values import Place

FIGURE = r"[\d.,' \xa0\u202f]{0,30}\d(?:e[-+]?\d+)?"
SYMBOL = r"[A-Z]{0,2}\$|[€£¥￥₹₩₽]"
UNIT_AFTER = re.compile(rf"([-+]?{FIGURE})\s?({SYMBOL}|[^\W\d]{{1,12}}(?:/s)?|kr\.)")
CURRENCY_BEFORE = re.compile(rf"(-?)({SYMBOL}|[A-Z]{{3}}|kr\.?(?=\s))\s*(-?{FIGURE})")
OF_UNITS = re.compile(r"(.*?)(?:units?(?:ofmeasure(?:ment)?|of)?|uom|einheit|currency)(.*?)\d?")


def figure_and_unit(cell: Any) -> tuple[Any, str]:
    """Return a cell's figure, and the word after it or the currency before it, if there is one.

    >>> [figure_and_unit(cell) for cell in ("7,5ms", "12", "far", "$900")]
    [('7,5', 'ms'), ('12', ''), ('far', ''), ('900', '$')]
    """
    if not isinstance(cell, str) or (cell[:1].isdigit() and cell[-1:].isdigit()):
        return cell, ""
    if found := UNIT_AFTER.fullmatch(cell):
        return found[1], found[2]
    found = CURRENCY_BEFORE.fullmatch(cell)
    if found and is_currency(unit_named(found[2])):
        return found[1] + found[3], found[2]
    return cell, ""


def unit_column(name: Any, names: Iterable[Any], cells: Callable[[Any], Sequence[Any]]) -> Any:
    """Return the column that gives the units of the column ``name``, or None.

    ``cells`` is a function that gives some of the cells under a heading.
    """
    names = list(names)
    for before, other in zip([None, *names], names, strict=False):
        if other == name:
            continue
        heading = OF_UNITS.fullmatch(plain(full_heading(other)))
        if not (heading or _mixes_units(cells(other))):
            continue
        first, last = heading.groups() if heading else ("", "")
        stem = first + last
        found = set(map(unit_named, cells(other))) - {""}
        owners = _named_by(stem, [n for n in names if n != other]) if found or first else []
        if found and not owners:
            # Units belong to the column before them, but bare distances belong to the length.
            of_distance = not stem and found & METRES.keys() and "#" not in str(other)
            follows_distance = re.search("len|dist", plain(before))
            length = find(names, "length") if of_distance and not follows_distance else None
            owners = [length or before]
        if name in owners and (found or any(str(cell).isalpha() for cell in cells(other))):
            return other
    return None


def _named_by(stem: str, names: Sequence[Any]) -> list[Any]:
    """Return the column of this name, or else those whose names contain it, such as "Max delay"."""
    exact = find(names, stem)
    return [n for n in names if stem and stem in plain(n)] if exact is None else [exact]


def _mixes_units(cells: Sequence[Any]) -> bool:
    """Return whether some cells name several units of one kind, and nothing else."""
    units: set[str] = set()
    for cell in filter(lambda cell: isinstance(cell, str), cells):
        units.add(unit_named(cell))
        if not units <= sizes_like(min(units)).keys() - {""}:
            return False
    return len(units) > 1


def units_of(
    name: Any, cells: Sequence[Any], listed: Sequence[Any], place: Place
) -> tuple[Sequence[Any], list[str], str]:
    """Split a column into its figures, the unit of each, and the unit to convert them all to.

    ``listed`` is the column of units beside it, if there is one. If neither that nor any cell
    states a unit, the list of units is empty.
    """
    if not (listed or any(word and unit_named(word) for _, word in map(figure_and_unit, cells))):
        return cells, [], ""
    figures, words = zip(*map(figure_and_unit, cells), strict=True)
    headed = split_unit(str(name))[1]
    units: list[str] = []
    for row, (figure, word) in enumerate(zip(figures, words, strict=True)):
        beside = listed[row] if listed else None
        if word in ("$", "¥", "kr") and is_currency(unit_named(beside or headed)):
            word = ""  # several currencies have this sign, and the table says which is meant
        own, *others = [unit_named(w) or str(w) for w in (word, beside, headed) if w] or [""]
        # Zero is the same in any unit, and a spreadsheet's error is reported elsewhere.
        text = str(figure)
        needs_unit = re.search(r"[^\D0]", text) and not text.startswith("#")
        if needs_unit and (not own or (beside and others and others[0] != own)):
            fault = f"is in both {own} and {others[0]}" if own else "has no unit, as others have"
            raise InputError(f"{place(row)}{quoted(cells[row])} under {quoted(name)} {fault}.")
        units.append(own if needs_unit else "")
    sizes = sizes_like(headed or next(filter(None, units), ""))
    for row in (row for row, unit in enumerate(units) if unit and unit not in sizes):
        raise InputError(
            f"{place(row)}{quoted(units[row])} under {quoted(name)} does not convert to "
            f"{quoted(headed or next(filter(None, units)))}. Use one unit throughout."
        )
    largest = max(set(units) - {""}, key=lambda unit: (unit == "km", sizes[unit]), default="")
    return figures, units, headed or largest
