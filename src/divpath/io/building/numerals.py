"""Text that holds nothing but numbers, read at array speed."""

from typing import NamedTuple

import numpy as np

from divpath.core import limits
from divpath.core.arrays import Floats, Ints
from divpath.io.building.values import number
from divpath.runtime.compiled import kernel

Bytes = np.ndarray[tuple[int, ...], np.dtype[np.uint8]]
SPACE, NEWLINE, MINUS, POINT, ZERO = b" \n-.0"


class Numerals(NamedTuple):
    """Every number in a text, and the line that each is on."""

    values: Floats
    lines: Ints

    @classmethod
    def of(cls, text: bytes) -> "Numerals":
        values, lines, hard = _scan(np.frombuffer(text, np.uint8))
        for at, first, last in hard.tolist():
            word = text[first:last].decode(errors="replace")
            try:
                values[at] = float(word)
            except ValueError:
                values[at] = np.nan
            if not abs(values[at]) <= limits.MAGNITUDE:
                number(word, f"line {lines[at]}: a value")  # raises
        return cls(values, lines)


@kernel
def _scan(text: Bytes) -> tuple[Floats, Ints, Ints]:
    """The values and lines of the words, and (index, start, end) of those left to `float`.

    Up to 15 digits and a power of ten are both exact, so their quotient is correctly rounded.
    """
    most = len(text) // 2 + 1  # pages that are never written cost nothing
    values, lines = np.empty(most), np.empty(most, np.int32)
    hard = np.empty((most, 3), np.int32)
    at, line, count, hard_count = 0, 1, 0, 0
    while at < len(text):
        if text[at] <= SPACE:
            line += 1 if text[at] == NEWLINE else 0
            at += 1
            continue
        first, sign = at, 1.0
        if text[at] == MINUS:
            at, sign = at + 1, -1.0
        whole, digits, point, simple = 0, 0, -1, True
        while at < len(text) and text[at] > SPACE:
            digit = int(np.int64(text[at])) - ZERO
            if 0 <= digit <= 9 and digits < 15:
                whole, digits = 10 * whole + digit, digits + 1
            elif text[at] == POINT and point < 0:
                point = digits
            else:
                simple = False
            at += 1
        values[count] = sign * whole if point < 0 else sign * whole / 10 ** (digits - point)
        lines[count] = line
        if not simple or digits == 0:
            hard[hard_count, 0], hard[hard_count, 1], hard[hard_count, 2] = count, first, at
            hard_count += 1
        count += 1
    return values[:count], lines[:count], hard[:hard_count]
