"""Ids and numbers as files give them, one at a time and by the column."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from divpath.core import limits
from divpath.core.arrays import Floats
from divpath.core.errors import InputError, quoted, suggestion

Place = Callable[[int], str]  # what a message about the row at this position begins with


def on_lines(lines: Sequence[int]) -> Place:
    """Return a function that gives "line N: " for the position of a row, if the lines are known."""
    return lambda row: f"line {lines[row]}: " if len(lines) else ""


def number(value: Any, what: str, owner: str | None = None) -> float:
    """Return ``value`` as a finite float.

    A message calls it ``what``, followed by ``owner`` in quotes.
    """
    try:
        parsed = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        parsed = math.nan
    if abs(parsed) <= limits.MAGNITUDE:
        return parsed
    what = what if owner is None else f"{what} {quoted(owner)}"
    fault = (
        f"past the limit of {limits.MAGNITUDE:g}"
        if math.isfinite(parsed)
        else "not a finite number"
    )
    raise InputError(f"{what} is {quoted(value)}, which is {fault}.")


def is_infinite(value: Any) -> bool:
    """Return whether a value is infinity, as a number or spelt out. A weight may be infinite."""
    if isinstance(value, str):
        return value.strip().casefold().removeprefix("+") in ("inf", "infinity", "infinite", "∞")
    return isinstance(value, float | np.floating) and bool(value == math.inf)


def not_a_number(kind: str, owner: str, value: Any) -> str:
    """Return the sentence about an item whose cell should hold a number."""
    return (
        f"{kind} {quoted(owner)} has {quoted(value)}, which is not a number (up to "
        f"{limits.MAGNITUDE:g}). Correct it, or leave it empty."
    )


def identifier(value: Any, what: str) -> str:
    """Return ``value`` as an id. The numbers 7 and 7.0 are the id "7"."""
    if isinstance(value, str):
        if value and (value.isascii() or not any("\ud800" <= c <= "\udfff" for c in value)):
            return str(value)
    elif isinstance(value, int | np.integer) and not isinstance(value, bool):
        return str(value)
    elif isinstance(value, float | np.floating) and math.isfinite(value):
        return str(int(value) if value.is_integer() else value)
    if value is None or (isinstance(value, str) and not value):
        raise InputError(f"{what} is missing.")
    raise InputError(f"{what} must be text or a number, not {quoted(value)}.")


def floats(values: Sequence[Any], what: str, owners: Sequence[str], place: Place) -> Floats:
    """Parse each value as a `number`, with NaN for None. An array of floats is taken as it is."""
    if isinstance(values, np.ndarray) and values.dtype == np.float64:
        return values
    if set(map(type, values)) <= {str, float, int, type(None)}:
        try:
            parsed = np.array(values, np.float64)
        except (ValueError, OverflowError):
            pass
        else:
            others = np.count_nonzero(~(np.abs(parsed) <= limits.MAGNITUDE))
            if not others or others == values.count(None):
                return parsed
    parsed = np.full(len(values), np.nan)
    for row, value in enumerate(values):
        try:
            parsed[row] = math.nan if value is None else number(value, what, owners[row])
        except InputError as error:
            raise InputError(f"{place(row)}{error}") from None
    return parsed


def by_name(rows: Sequence[Mapping[str, float]]) -> dict[str, Floats]:
    """Return the rows' numbers as one column for each name, with NaN where a row lacks it."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: np.array([row.get(name, np.nan) for row in rows]) for name in names}


def unknown(subject: str, kind: str, name: str, known: Iterable[str]) -> InputError:
    """Return the error for a reference to a node or link that is not there."""
    hint = suggestion(name, known)
    return InputError(f"{subject} names {kind} {quoted(name)}, which does not exist.{hint}")
