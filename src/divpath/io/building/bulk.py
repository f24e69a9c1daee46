"""Long columns of text, which Arrow splits, numbers and parses without an object for each cell.

Such a column is *glued*: it is one string, with `GLUE` between its cells.
"""

from typing import Any

import numpy as np

from divpath.core import limits
from divpath.core.arrays import Floats, Ints

GLUE = "\0"  # no text file holds it
LARGE = 40_000  # rows; with fewer, Arrow takes longer to load than it saves


def columns_of(lines: str, delimiter: str, rows: int, width: int) -> list[str] | None:
    """The glued columns of some lines of CSV. None unless they form a table of this size."""
    import pyarrow as pa
    from pyarrow import compute, csv

    if '"' in lines and ' "' in lines:  # Arrow would not see a quote that follows a space
        return None
    names = list(map(str, range(width)))
    try:
        table = csv.read_csv(
            pa.BufferReader(lines.encode()),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=delimiter),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    # The cells of all columns form one array, and each column is a list within it.
    cells = pa.concat_arrays([chunk for column in table.columns for chunk in column.chunks])
    lists = pa.ListArray.from_arrays(np.arange(width + 1, dtype=np.int32) * len(table), cells)
    columns: list[str] = compute.binary_join(lists, GLUE).to_pylist()
    if len(table) != rows or any("\n" in column for column in columns):
        return None
    return columns


def ends_in(sources: str, targets: str) -> tuple[list[str], Ints]:
    """The names in two glued columns, and the numbers of each row's source and target in turn."""
    cells = _cells(sources + GLUE + targets)
    rows = np.arange(len(cells) // 2, dtype=np.int32)
    row_by_row = np.column_stack([rows, rows + len(rows)]).reshape(-1)
    return _numbered(cells.take(row_by_row))


def words_in(column: str) -> tuple[list[str], Ints, Ints]:
    """For a glued column of lists such as "a|b": its words, and the number and row of each use."""
    from pyarrow import compute

    lists = compute.split_pattern(_cells(column), "|")
    sizes = np.diff(lists.offsets.to_numpy())
    return *_numbered(lists.values), np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)


def figures_in(column: str) -> Floats | None:
    """The cells of a glued column as numbers, with NaN for empty ones. None if any needs care."""
    import pyarrow as pa
    from pyarrow import compute

    if column.encode().translate(None, b"0123456789.-e\0"):
        return None
    cells = _cells(column)
    try:
        parsed = compute.if_else(compute.equal(cells, ""), None, cells).cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    figures: Floats = parsed.to_numpy(zero_copy_only=False, writable=True)
    return None if (np.abs(figures) > limits.MAGNITUDE).any() else figures


def _numbered(cells: Any) -> tuple[list[str], Ints]:
    """The distinct cells in the order of their first use, and the number of each cell."""
    encoded = cells.dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def _cells(column: str) -> Any:
    from pyarrow import compute

    return compute.split_pattern([column], GLUE).values
