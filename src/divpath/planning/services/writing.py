"""A plan or an assessment as a table, a workbook or map features."""

import csv
import io
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from divpath.batch.journal import Row
from divpath.core.errors import printable
from divpath.core.network import Network
from divpath.io.building.cells import FAILURES, text_cell
from divpath.io.geojson import path_geometry
from divpath.planning.services.rows import records, role

CELL_TEXT = 32_767  # the most characters that a workbook's cell holds
FILLS = {"shared": "FDE3D0", "unprotected": "FDE3D0", "no route": "F8CFCF", "undecided": "EEEEEE"}


def write_csv(path: Path, routes: list[Row]) -> None:
    rows = _table(routes)
    plain = all(str(cell).isascii() for row in rows for cell in row)
    # Without the mark, Excel reads UTF-8 as the local code page.
    with path.open(
        "w", encoding="utf-8" if plain else "utf-8-sig", newline="", errors="replace"
    ) as file:
        csv.writer(file).writerows(
            [text_cell(c) if isinstance(c, str) else c for c in row] for row in rows
        )


def write_workbook(path: Path, routes: list[Row], points: list[Row], notes: list[str]) -> None:
    """Write a workbook with sheets for the routes, the single points of failure and the notes."""
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill

    points = [{**point, "services": "; ".join(point["services"])} for point in points]
    sheets = {"Routes": routes, "Single points": points, "Notes": [{"note": n} for n in notes]}
    book = Workbook()
    book.remove(book.active)
    for title, flat in sheets.items():
        sheet = book.create_sheet(title)
        for line, row in enumerate(_table(flat) if flat else [["none"]], 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(line, column)
                if isinstance(value, str):
                    cell.value = _for_workbook(value)[:CELL_TEXT] or None
                    cell.data_type = "s" if value else "n"  # a name is no formula
                else:
                    cell.value = value
                width = sheet.column_dimensions[cell.column_letter]
                width.width = max(
                    width.width or 0, min(len(str(value)) + 2, 150 if title == "Notes" else 48)
                )
                if line == 1:
                    cell.font = Font(bold=True)
                elif list(flat[0])[column - 1] == "verdict" and value in FILLS:
                    cell.fill = PatternFill("solid", fgColor=FILLS[value])
                elif list(flat[0])[column - 1] == "availability":
                    cell.number_format = "0.00000000"
        sheet.freeze_panes = "B2" if title == "Routes" else "A2"
    book["Routes"].auto_filter.ref = book["Routes"].dimensions
    book.save(packed := io.BytesIO())  # an archive that fails to close complains at the exit
    path.write_bytes(packed.getvalue())


def _for_workbook(text: str) -> str:
    """Return text that XML can hold, and that is read back as it is."""
    text = re.sub("[\0-\x08\x0b-\x1f]", lambda found: f"_x{ord(found[0]):04X}_", text)
    text = re.sub("[\ud800-\udfff\ufffe\uffff]", lambda found: printable(found[0]), text)
    return text_cell(text) if text.lstrip("'") in FAILURES else text


def write_geojson(
    path: Path, net: Network, rows: list[Row], headline: str, notes: list[str]
) -> None:
    features = []
    for row, record in zip(rows, records(net, rows), strict=True):
        about = {
            key: value
            for key, value in record.items()
            if not key.startswith(("working", "protection"))
        }
        drawn = [
            (path_geometry(net, route), {"role": role(place), **route})
            for place, route in enumerate(row["paths"] or ())
        ]
        for geometry, own in drawn or [(None, {})]:  # type: ignore[list-item]
            features.append({"type": "Feature", "properties": about | own, "geometry": geometry})
    summary = {"summary": headline, "notes": notes}
    collection = {"type": "FeatureCollection", "divpath": summary, "features": features}
    path.write_text(json.dumps(collection, allow_nan=False) + "\n", encoding="utf-8")


def _table(flat: Sequence[dict[str, Any]]) -> list[list[Any]]:
    return [list(flat[0]), *(list(record.values()) for record in flat)]
