"""Rows as a CSV file for a spreadsheet."""

import csv
from collections.abc import Sequence
from io import StringIO
from pathlib import Path

from divpath.batch.journal import Row, spreadsheet_bytes
from divpath.io.building.cells import text_cell
from divpath.io.files import replacing


def write_table(rows: Sequence[Row], path: Path) -> None:
    """Write the rows as CSV under a header. No cell can be taken for a formula."""
    text = StringIO()
    writer = csv.writer(text)
    writer.writerow(rows[0])
    for row in rows:
        writer.writerow(_cell(row[column]) for column in rows[0])
    with replacing(path) as temporary:
        temporary.write_bytes(spreadsheet_bytes(text.getvalue()))


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.10g}"
    return text_cell(value) if isinstance(value, str) else value
