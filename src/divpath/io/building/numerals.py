"""The numbers of a .grf or DIMACS file, each with its line.

NumPy and Arrow have parsers, but they are too slow here: with the quickest, Arrow's, it takes at
least a third longer to read and solve the benchmark's lattices. ``benchmarks/reading.py`` compares
this one with NumPy's.
"""

from typing import NamedTuple

import numpy as np

from divpath.core import limits
from divpath.core.arrays import Floats, Ints
from divpath.io.building.values import number
from divpath.runtime.compiled import kernel

Bytes = np.ndarray[tuple[int, ...], np.dtype[np.uint8]]
SPACE, NEWLINE, MINUS, POINT, ZERO = b" \n-.0"
EXACT = 2**53 - 1  # holds 15 digits, and keeps a longer word from overflowing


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
    """Parse the words of a text as numbers.

    Return their values, their lines, and the (index, start, end) of each word that is left to
    `float`. A word of up to 15 digits is an exact integer divided by an exact power of ten, so its
    value is correctly rounded.
    """
    most = 1
    for at in range(len(text)):
        most += 1 if text[at] <= SPACE else 0
    values, lines = np.empty(most), np.empty(most, np.int32)
    hard = np.empty((most, 3), np.int32)  # pages that are never written cost nothing
    line, count, hard_count = 1, 0, 0
    first, whole, others, point = 0, 0, 0, -1  # of the word: `others` are its bytes but digits
    for at in range(len(text) + 1):
        byte = int(np.int64(text[at])) if at < len(text) else SPACE
        if ZERO <= byte <= ZERO + 9:
            whole = (10 * whole + byte - ZERO) & EXACT
        elif byte > SPACE:
            others, point = others + 1, at if byte == POINT else point
        else:
            if at > first:
                value, digits = float(whole), at - first - others
                if others or digits > 15:
                    negative = int(text[first] == MINUS)
                    if others == negative + (point >= 0) and 0 < digits <= 15:
                        value *= 1 - 2 * negative
                        value /= 10 ** (at - point - 1) if point >= 0 else 1
                    else:
                        hard[hard_count, 0], hard[hard_count, 1] = count, first
                        hard[hard_count, 2], hard_count = at, hard_count + 1
                values[np.uint32(count)], lines[np.uint32(count)] = value, line
                count += 1
            line += byte == NEWLINE
            first, whole, others, point = at + 1, 0, 0, -1
    return values[:count], lines[:count], hard[:hard_count]
