"""Plain edge lists: two ends a line, then perhaps a length or NetworkX's ``{'weight': 3}``.

"#" and "%" begin comments. A first line that may count the nodes and links gives a warning. Inet
has those counts, then "id x y" for each node, and "end end length" for each link.
"""

import ast
import re
import unicodedata
import warnings
from itertools import chain
from typing import Any

from divpath.core.errors import InputError, listing, quoted
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building import cells
from divpath.io.building.interchange import AttributedGraph, Columns
from divpath.io.building.slips import similar_names
from divpath.io.files import File
from divpath.io.options import Options
from divpath.io.recognition import not_read
from divpath.io.tabular.ends import NO_HEADER, end_columns, is_header

WORD = re.compile(r'"([^"]*)"|(\S+)')
LONGEST_ATTRIBUTES = 100_000  # characters


def read(file: File, options: Options) -> Network:
    """Read an edge list, which may start with a header or with a preamble."""
    lines = []
    texts = []
    attributes = []
    for line, text in file.lines(("#", "%")):
        text, brace, rest = unicodedata.normalize("NFC", text).partition(" {")
        if text.strip(",; \t"):
            lines.append(line)
            texts.append(text.partition(" #")[0])
            attributes.append(_attributes("{" + rest, line) if brace else {})
    if not texts:
        raise InputError("the file holds no links.")
    separator, rows = _split(texts)
    name = "length"
    ends = None
    places: dict[str, list[str]] = {}
    first = 0
    if is_header(rows[0], chain.from_iterable(rows[1:])) and (rows[1:] or len(rows[0][0]) > 1):
        ends = end_columns(rows[0])
        if (rows[0][0], rows[0][1]) != ends or len(rows[0]) > 3:
            raise InputError(f"line {lines[0]}: separate the columns of a table by commas or tabs.")
        if len(rows[0]) > 2:
            name = rows[0][2]
        first = 1
    elif file.suffix in (".csv", ".tsv") and not _is_link(rows):
        raise InputError(f"{NO_HEADER} The first row is {listing(rows[0], 8)}.")
    else:
        places, first = _preamble(rows, file.warnings)
    lines = lines[first:]
    rows = rows[first:]
    attributes = attributes[first:]
    for line, row in zip(lines, rows, strict=True):
        if len(row) not in (2, 3) or not all(row):
            raise InputError(
                f"line {line}: expected two ends and perhaps a length, not "
                f"{quoted(' '.join(row))}. "
                'A table with other columns needs a header, with "source" and "target".'
            )
    for values, row in zip(attributes, rows, strict=True):
        if len(row) == 3:
            values[name] = row[2]
    nodes = list(dict.fromkeys(chain(places, (end for row in rows for end in row[:2]))))
    file.warnings += similar_names("nodes", Ids(nodes))
    return AttributedGraph(
        nodes=nodes,
        sources=[row[0] for row in rows],
        targets=[row[1] for row in rows],
        node_data=Columns([{"pos": places.get(node)} for node in nodes] if places else ()),
        link_data=Columns(attributes),
        origin=Origin(format="Inet" if places else "edge list", ends=ends or ()),
        decimal_marks="" if separator == ";" else ".",
        link_lines=lines,
    ).network(options)


def _split(texts: list[str]) -> tuple[str, list[list[str]]]:
    """Return the separator, and the cells of each line.

    The first line shows the separator. Spaces are taken instead if only they make a link of every
    line.
    """
    separator = _separator(texts[0])
    rows = [_cells(text, separator) for text in texts]
    if separator != " " and not _are_links(rows):
        spaced = [_cells(text, " ") for text in texts]
        in_names = not any(row[0].endswith(separator) for row in spaced if row)
        shown = any(separator not in text for text in texts) or all(len(r) == 3 for r in spaced)
        if _are_links(spaced) and in_names and shown:
            return " ", spaced
    return separator, rows


def _are_links(rows: list[list[str]]) -> bool:
    return all(len(row) == 2 or (len(row) == 3 and cells.is_number(row[2])) for row in rows)


def _preamble(rows: list[list[str]], warnings: list[str]) -> tuple[dict[str, list[str]], int]:
    """Read a first row that counts the nodes and links, if there is one.

    Return the coordinates of any nodes that follow it, and the position of the first link.
    """
    size = len(rows)
    square = all(len(row) == size and row[at] == "0" for at, row in enumerate(rows))
    if square and all(map(cells.is_number, chain.from_iterable(rows))):
        if size > 3:
            raise not_read("an adjacency matrix")
        warnings.append("the rows are read as links, but look like an adjacency matrix.")
    if len(rows[0]) != 2 or not all(cell.isdecimal() and len(cell) < 12 for cell in rows[0]):
        return {}, 0
    nodes, links = map(int, rows[0])
    if size == 1 + nodes + links and nodes and all(len(row) == 3 for row in rows[1 : nodes + 1]):
        places = {row[0]: row[1:] for row in rows[1 : nodes + 1]}
        if len(places) == nodes:  # the form of the Inet generator
            return places, nodes + 1
    if size == 1 + links > 1 and len({end for row in rows[1:] for end in row[:2]}) <= nodes:
        counts = links >= 10 or all(len(row) == 3 for row in rows[1:])
        taken, other = "a link", "the numbers of nodes and links"
        advice = "delete it."
        if counts:
            taken, other = other, taken
            advice = 'head the file "source target".'
        warnings.append(
            f"the first row, {quoted(' '.join(rows[0]))}, is read as {taken}, though it "
            f"could be {other}. If it is, {advice}"
        )
        return {}, int(counts)
    return {}, 0


def _separator(text: str) -> str:
    """Return the separator that a line shows. In "a b 1,5" the comma is a decimal mark."""
    if re.fullmatch(r"[^\s,;]+\s+[^\s,;]+(\s+[\d.,]+)?", text) and "\t" not in text:
        return " "
    return next((mark for mark in "\t;," if mark in text), " ")


def _cells(text: str, separator: str) -> list[str]:
    if separator == " " or (separator == "\t" and "\t" not in text):
        return [a or b for a, b in WORD.findall(text)] if '"' in text else text.split()
    row = [cell.strip().strip('"') for cell in text.split(separator)]
    while row and not row[-1]:
        row.pop()
    return [cell for cell in row if cell] if separator == "\t" else row


def _is_link(rows: list[list[str]]) -> bool:
    """Return whether the first row is surely no header: it ends in a number, or an end recurs."""
    later = set(chain.from_iterable(row[:2] for row in rows[1:]))
    return len(rows[0]) in (2, 3) and (
        len(rows) == 1 or cells.is_number(rows[0][-1]) or not later.isdisjoint(rows[0])
    )


def _attributes(text: str, line: int) -> dict[Any, Any]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about Python's own syntax
            values = ast.literal_eval(text) if len(text) <= LONGEST_ATTRIBUTES else None
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        values = None
    if not isinstance(values, dict):
        raise InputError(f"line {line}: {quoted(text)} is not a dictionary of plain values.")
    return values
