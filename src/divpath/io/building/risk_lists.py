"""Lists of risks in one cell or attribute, and whole columns of them."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, count
from typing import Any, NamedTuple
from unicodedata import normalize

import numpy as np

from divpath.core.arrays import Ints, Sets, ints
from divpath.core.errors import InputError
from divpath.io.building import bulk
from divpath.io.building.values import Place, identifier

NO_RISK = {
    *("", "-", "--", "\u2013", "\u2014", "none", "null", "nan", "n/a", "n.a.", "nil"),
    *("\\n", "<null>", "<na>"),  # as PostgreSQL, ArcGIS and pandas write nothing
}
SEPARATOR = re.compile(r"[|;,\r\n\t\uff0c\uff1b\uff5c\u3001]")
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
OGR_LIST = re.compile(r"\((\d{1,6}):(.*)\)")  # "(2:a,b)": GDAL's, where a format has no lists
TIDY = re.compile(r"[\w|.#:/-]*", re.ASCII)  # the usual cell, which needs none of the slower care


def decoded(value: Any) -> Any:
    """Parse a value that is a JSON list or object in text. Return any other value as it is."""
    if isinstance(value, str) and value.startswith(("[", "{")):
        with suppress(ValueError, RecursionError):
            return json.loads(value) or []  # PostgreSQL writes an empty list as {}
    return value


def risk_names(cell: Any) -> list[str]:
    """Return the risks that one attribute names. Spaces separate only words that all hold a digit.

    >>> risk_names("duct 7|bridge; 4, 5"), risk_names("S1 S2"), risk_names('["a|b"]')
    (['duct 7', 'bridge', '4', '5'], ['S1', 'S2'], ['a|b'])
    """
    if isinstance(cell, str) and TIDY.fullmatch(cell):
        return [name for name in cell.split("|") if name.casefold() not in NO_RISK]
    if isinstance(cell, str) and cell in ('"', "''"):  # "as above", which must not mean none
        return [cell]
    cell = decoded(cell)
    if isinstance(cell, str):
        cell = normalize("NFC", cell).translate(INVISIBLE).strip()
        cell = cell[1:] if cell.startswith('="') else cell  # which keeps a spreadsheet off "007"
        counted = OGR_LIST.fullmatch(cell)
        if counted and int(counted[1]) == counted[2].count(",") + bool(counted[2]):
            cell = counted[2]
        cell = cell[1:-1] if cell[:1] + cell[-1:] in ("[]", "{}", "()") else cell
        names: list[str] = []
        for part in SEPARATOR.split(cell):
            words = part.strip().strip("'\"").split()
            several = len(words) > 1 and all(re.search(r"\d", word) for word in words)
            names += words if several else [" ".join(words)]
        return [identifier(name, "a risk") for name in names if name.casefold() not in NO_RISK]
    cell = sorted(cell, key=str) if isinstance(cell, (set, frozenset)) else cell
    listed = cell if isinstance(cell, (list, tuple, np.ndarray)) else [cell]
    listed = [n.get("id", n.get("name", n)) if isinstance(n, dict) else n for n in listed]
    return [identifier(name, "a risk") for name in listed if name is not None]


def risk_cell(names: list[str]) -> str:
    """Return one cell that lists these risks: with bars between them, or as JSON if
    that is unsafe.
    """
    joined = "|".join(names)
    safe = joined.isascii() and not joined.startswith("[") and risk_names(joined) == names
    return joined if safe else json.dumps(names)


class Mentions(NamedTuple):
    """The risks that the rows of a column name: row ``rows[i]`` names ``names[codes[i]]``."""

    names: list[str]  # in the order of their first mention
    codes: Ints
    rows: Ints

    @classmethod
    def of(cls, cells: Sequence[Any], place: Place) -> "Mentions":
        """Return the mentions in a column."""
        lists = []
        for row, cell in enumerate(cells):
            try:
                lists.append([] if cell is None else risk_names(cell))
            except InputError as error:
                raise InputError(f"{place(row)}{error}") from None
        code_of: dict[str, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(code_of.__getitem__, chain.from_iterable(lists)), np.int32)
        rows = np.repeat(np.arange(len(lists), dtype=np.int32), ints(list(map(len, lists))))
        return cls(list(code_of), codes, rows)

    @classmethod
    def in_bulk(cls, column: str) -> "Mentions | None":
        """Return the mentions in a glued column.

        Return None if its cells must be read one by one.
        """
        words, codes, rows = bulk.words_in(column.replace(";", "|").replace(",", "|"))
        text = "|".join(words)
        if TIDY.fullmatch(text):
            folded = words if text.islower() else text.lower().split("|")
            if NO_RISK.isdisjoint(folded):
                return cls(words, codes, rows)
            blank = np.fromiter(map(NO_RISK.__contains__, folded), bool)
            return cls(words, codes, rows).only(~blank[codes])
        if re.search(r"(?:^|\|)\W*[\[{(]", text):  # brackets enclose a whole cell
            return None
        inner = cls.of(words, lambda _: "")
        names = Sets.sized(np.bincount(inner.rows, minlength=len(words)), inner.codes)
        return cls(inner.names, names.gather(codes), np.repeat(rows, names.sizes[codes]))

    @classmethod
    def joined(cls, columns: Sequence["Mentions"]) -> "Mentions":
        """Return the mentions of several columns, row by row."""
        if len(columns) == 1:
            return columns[0]
        code_of: dict[str, int] = defaultdict(count().__next__)
        codes = [ints([code_of[name] for name in c.names])[c.codes] for c in columns]
        rows = np.concatenate([ints([]), *(column.rows for column in columns)])
        order = np.argsort(rows, kind="stable")
        merged = np.concatenate([ints([]), *codes])[order]
        return cls(list(code_of), merged, rows[order]).renumbered()

    def only(self, kept: Any) -> "Mentions":
        """Return the mentions that a mask keeps."""
        return Mentions(self.names, self.codes[kept], self.rows[kept]).renumbered()

    def renumbered(self) -> "Mentions":
        """Return the same mentions, with unused names dropped and the others in order of first
        mention.
        """
        size = len(self.codes)
        first = np.full(len(self.names), size)
        np.minimum.at(first, self.codes, np.arange(size))
        order = np.argsort(first, kind="stable")[: np.count_nonzero(first < size)]
        rank = np.zeros(len(self.names), np.int32)
        rank[order] = np.arange(len(order))
        names = list(map(self.names.__getitem__, order.tolist()))
        return Mentions(names, rank[self.codes], self.rows)
