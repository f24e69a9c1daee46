"""Long columns of text, worked on as bytes so that no cell becomes a Python object.

A column is one string, with `GLUE` between its cells.
"""

import numpy as np

from divpath.core.arrays import Floats, Ints, Longs
from divpath.core.errors import InputError
from divpath.io.building.numerals import Bytes, Numerals
from divpath.runtime.compiled import kernel

GLUE = "\0"  # no text file holds it
LARGE = 40_000  # rows; with fewer, Numba takes longer to load than it saves
LONGEST_CELL = 100_000  # bytes
NEWLINE, QUOTE, SPACE, BAR = b'\n" |'


def columns_of(lines: str, delimiter: str, width: int) -> list[str] | None:
    """The columns of whole lines, if each has ``width`` cells, plain or simply quoted."""
    text, start = _transposed(_bytes(lines), ord(delimiter), width)
    if not len(start):
        return None
    return [text[start[at] : start[at + 1] - 1].tobytes().decode() for at in range(width)]


def words_in(column: str, *, lists: bool = False) -> tuple[list[str], Ints, Ints]:
    """The distinct words, and the number and row of each use. In ``lists``, bars part words."""
    distinct, codes, rows = _numbered(_bytes(column + GLUE), BAR if lists else 0)
    return distinct[:-1].tobytes().decode().split(GLUE), codes, rows


def figures_in(column: str) -> Floats | None:
    """The cells as numbers, with NaN for empty ones, if all are plain figures."""
    text = column.encode()
    if text.translate(None, b"0123456789.-e\0"):
        return None
    try:
        values, lines = Numerals.of(text.replace(b"\0", b"\n"))
    except InputError:
        return None
    figures = np.full(column.count(GLUE) + 1, np.nan)
    figures[lines - 1] = values
    return figures


def _bytes(text: str) -> Bytes:
    return np.frombuffer(text.encode(), np.uint8)


@kernel
def _transposed(text: Bytes, delimiter: int, width: int) -> tuple[Bytes, Longs]:
    """The cells by column, each ended by a zero, and where each column starts; or nothing."""
    glued, start = np.zeros(len(text), np.uint8), np.zeros(width + 1, np.int64)
    free = start.copy()
    for copying in (False, True):
        at, column = 0, 0
        while at < len(text):
            while text[at] == SPACE:
                at += 1
            quoted = text[at] == QUOTE
            first = last = at + 1 if quoted else at
            while text[last] != (QUOTE if quoted else delimiter) and text[last] != NEWLINE:
                last += 1
            at = last + 1 if quoted and text[last] == QUOTE else last
            ending = NEWLINE if column == width - 1 else delimiter
            if text[at] != ending or (quoted and at == last) or last - first > LONGEST_CELL:
                return glued, start[:0]
            if copying:
                for offset in range(last - first):
                    glued[free[column] + offset] = text[first + offset]
            free[column] += last - first + 1
            at, column = at + 1, 0 if column == width - 1 else column + 1
        if not copying:
            for column in range(width):
                start[column + 1] = start[column] + free[column]
                free[column] = start[column]
    return glued, start


@kernel
def _numbered(text: Bytes, separator: int) -> tuple[Bytes, Ints, Ints]:
    """Number the words by a hash table with linear probing. ``text`` ends in a zero."""
    words = 0
    for byte in text:
        words += 1 if byte == 0 or byte == separator else 0
    size = 2
    while size < 2 * words:
        size *= 2
    slots = np.zeros(size, np.int32)  # a word's number, plus one
    codes, rows = np.empty(words, np.int32), np.empty(words, np.int32)
    distinct, start = np.empty(len(text), np.uint8), np.zeros(words + 1, np.int64)
    first, row, known = 0, 0, 0
    for word in range(words):
        last, digest = first, 0
        while text[last] != 0 and text[last] != separator:
            # The last byte is only added, so that numbered names share a line of the cache.
            digest = (digest * 16777619) & 0xFFFFFFFF
            digest = (digest ^ (digest >> 15)) + int(np.int64(text[last]))
            last += 1
        slot, length = digest & (size - 1), last - first
        while slots[slot]:
            other, same = start[slots[slot] - 1], 0
            while same < length and distinct[other + same] == text[first + same]:
                same += 1
            if same == length and distinct[other + same] == 0:
                break
            slot = (slot + 1) & (size - 1)
        if not slots[slot]:
            for offset in range(length):
                distinct[start[known] + offset] = text[first + offset]
            distinct[start[known] + length] = 0
            start[known + 1] = start[known] + length + 1
            known += 1
            slots[slot] = known
        codes[word], rows[word] = slots[slot] - 1, row
        row += 1 if text[last] == 0 else 0
        first = last + 1
    return distinct[: start[known]], codes, rows
