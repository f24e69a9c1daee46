"""The unit of a figure: in its cell, in a column of units, or else in the heading.

A column of units is headed as "length_unit" or "Unit of delay". A bare "unit", or any column that
mixes units, belongs to the length if it holds distances, and else to the column before it. Figures
in several units are converted to that of the heading, else to km, else to the largest of them.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from divpath.core.errors import InputError, quoted
from divpath.core.headings import METRES, plain, sizes_like, split_unit, uncut, unit_named
from divpath.io.building.names import find
from divpath.io.building.values import Place

WITH_UNIT = re.compile(r"([-+]?[\d.,' \xa0]{0,30}\d(?:e[-+]?\d+)?)\s?([^\W\d]{1,12}(?:/s)?)")
OF_UNITS = re.compile(r"(.*?)(?:units?(?:ofmeasure(?:ment)?|of)?|uom|einheit|currency)(.*?)\d?")


def parted(cell: Any) -> tuple[Any, str]:
    """A cell's figure, and the word after it, if any.

    >>> parted("7,5ms"), parted("12"), parted("far")
    (('7,5', 'ms'), ('12', ''), ('far', ''))
    """
    found = WITH_UNIT.fullmatch(cell) if isinstance(cell, str) and cell[-1:].isalpha() else None
    return (found[1], found[2]) if found else (cell, "")


def unit_column(name: Any, names: Iterable[Any], cells: Callable[[Any], Sequence[Any]]) -> Any:
    """The column that gives the units of another, or None. ``cells`` gives some of a column's."""
    names = list(names)
    for before, other in zip([None, *names], names, strict=False):
        if other == name:
            continue
        heading = OF_UNITS.fullmatch(plain(uncut(other)))
        if not (heading or _mixes_units(cells(other))):
            continue
        first, last = heading.groups() if heading else ("", "")
        stem, found = first + last, set(map(unit_named, cells(other))) - {""}
        owners = _named_by(stem, [n for n in names if n != other]) if found or first else []
        if found and not owners:
            apart = not stem and found & METRES.keys() and not re.search("len|dist", plain(before))
            owners = [(apart and "#" not in str(other) and find(names, "length")) or before]
        if name in owners and (found or any(str(cell).isalpha() for cell in cells(other))):
            return other
    return None


def _named_by(stem: str, names: Sequence[Any]) -> list[Any]:
    """The column of this name, or else those that hold it, as "Max delay" holds "delay"."""
    exact = find(names, stem)
    return [n for n in names if stem and stem in plain(n)] if exact is None else [exact]


def _mixes_units(cells: Sequence[Any]) -> bool:
    """Whether some cells name several units of one kind, and nothing else."""
    units = set[str]()
    for cell in filter(lambda cell: isinstance(cell, str), cells):
        units.add(unit_named(cell))
        if not units <= sizes_like(min(units)).keys() - {""}:
            return False
    return len(units) > 1


def units_of(
    name: Any, cells: Sequence[Any], listed: Sequence[Any], place: Place
) -> tuple[Sequence[Any], list[str], str]:
    """The cells without their units, the unit of each, and that of all. Or no units, if none."""
    lettered = any(isinstance(cell, str) and cell[-1:].isalpha() for cell in cells)
    if not (listed or (lettered and any(unit_named(parted(cell)[1]) for cell in cells))):
        return cells, [], ""
    figures, words = zip(*map(parted, cells), strict=True)
    headed, units = split_unit(str(name))[1], list[str]()
    for row, (figure, word) in enumerate(zip(figures, words, strict=True)):
        beside = listed[row] if listed else None
        own, *others = [unit_named(w) or str(w) for w in (word, beside, headed) if w] or [""]
        counts = re.search(r"[^\D0]", str(figure))  # nothing is nothing in any unit
        if counts and (not own or (beside and others and others[0] != own)):
            fault = f"is in both {own} and {others[0]}" if own else "has no unit, as others have"
            raise InputError(f"{place(row)}{quoted(cells[row])} under {quoted(name)} {fault}.")
        units.append(own if counts else "")
    sizes = sizes_like(headed or next(filter(None, units), ""))
    for row in (row for row, unit in enumerate(units) if unit and unit not in sizes):
        raise InputError(
            f"{place(row)}{quoted(units[row])} under {quoted(name)} does not convert to "
            f"{quoted(headed or next(filter(None, units)))}. Use one unit throughout."
        )
    largest = max(set(units) - {""}, key=lambda unit: (unit == "km", sizes[unit]), default="")
    return figures, units, headed or largest
