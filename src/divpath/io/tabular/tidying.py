"""Removing the rows that reports and exports add to a table: units, rules and notes."""

import re
from collections.abc import Sequence
from typing import Any

from divpath.core.errors import quoted
from divpath.core.headings import sizes_like, split_unit, unit_named
from divpath.io.building.cells import require_values
from divpath.io.building.risk_lists import risk_names
from divpath.io.building.values import on_lines
from divpath.io.tabular.ends import end_columns
from divpath.io.tabular.table import Table

# A rule, or the count of rows that a database prints.
DECORATION = re.compile(r"[-+=:` ]{3,}|\(\d+ rows?(?: affected)?\)")

Cells = dict[str, Any]


def with_units(table: Table) -> Table:
    """Return the table, with a first row that holds nothing but units made part of the headings."""
    first = {h: cell for h in table for cell in table.first(h, 1) if cell not in (None, "-")}
    named = end_columns(table) or list(table)[:1]
    if not (first and first.keys().isdisjoint(named) and all(map(unit_named, first.values()))):
        return table
    units = {h: unit_named(cell) for h, cell in first.items() if not split_unit(h)[1]}
    header = [
        f"{cell} ({units[h]})" if len(sizes_like(units.get(h, ""))) > 1 else cell
        for h, cell in zip(table, table.header, strict=True)
    ]
    joined = Table(header, table.lines[0], table.decimal_marks)
    joined.extend(table.lines[1:], [table[heading][1:] for heading in table])
    joined.name = table.name
    joined.above = table.above
    joined.fault = table.fault
    return joined


def tidied(
    table: Table, ends: Sequence[str], ids: str | None, risks: Sequence[str], warnings: list[str]
) -> Table | None:
    """Return the table with one row a link, or None if it has that already.

    A row that only adds risks to a link is joined to it. Rules, units and notes are left out.
    """
    for heading in risks:
        require_values(table[heading], heading, on_lines(table.lines))
    rows = list(table.rows())
    whole = [line for line, row in rows if all(row[end] is not None for end in ends)]
    if not whole:
        return None
    kept: dict[int, Cells] = {}
    by_id: dict[Any, Cells] = {}
    previous, above = table.header_line, None
    for line, row in rows:
        filled = {heading: cell for heading, cell in row.items() if cell is not None}
        follows = line == previous + 1
        previous = line
        if all(DECORATION.fullmatch(str(cell)) for cell in filled.values()):
            continue
        text = " ".join(map(str, filled.values()))
        units = line < whole[0] and filled.keys().isdisjoint(ends) and not re.search(r"\d", text)
        note = line > whole[-1] and not follows and len(filled) == 1 and " " in text
        own = by_id.get(row[ids]) if ids and ids in filled else None
        if follows and filled.keys() <= set(risks):
            own = above
        if own and risks and all(h in risks or own[h] == cell for h, cell in filled.items()):
            for heading in risks:
                own[heading] = risk_names(own[heading]) + risk_names(row[heading])
        elif units or note:
            warnings.append(f"line {line}, {quoted(text)}, names no ends and is not read.")
        else:
            kept[line] = above = row
            by_id.setdefault(ids and row[ids], row)
    if not kept or len(kept) == len(rows):
        return None
    return table.with_rows(kept)
