"""Long columns of text, which Arrow splits, numbers and parses without an object for each cell.

Such a column is *glued*: it is one string, with `GLUE` between its cells.

Data enter and leave Arrow as buffers. Its usual conversions import pandas, which takes longer than
reading a table of 200,000 links.
"""

from typing import Any

import numpy as np

from divpath.core import limits
from divpath.core.arrays import Floats, Ints, ints

GLUE = "\0"  # no text file holds it
LARGE = 15_000  # rows; with fewer, Arrow takes longer to load than it saves


def columns_of(lines: str, delimiter: str, rows: int, width: int) -> list[str] | None:
    """Split lines of CSV into columns, each as one string of cells joined by `GLUE`.

    Return None unless the lines form a table of this size.
    """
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
    lists = pa.ListArray.from_arrays(_to_arrow(np.arange(width + 1) * len(table)), cells)
    columns: list[str] = compute.binary_join(lists, _text(GLUE)[0]).to_pylist()
    if len(table) != rows or any("\n" in column for column in columns):
        return None
    return columns


def ends_in(sources: str, targets: str) -> tuple[list[str], Ints]:
    """Number the nodes in two glued columns.

    Return their names, and the numbers of each row's source and target in turn.
    """
    cells = _cells(sources + GLUE + targets)
    rows = np.arange(len(cells) // 2, dtype=np.int32)
    row_by_row = np.column_stack([rows, rows + len(rows)]).reshape(-1)
    return _numbered(cells.take(_to_arrow(row_by_row)))


def words_in(column: str) -> tuple[list[str], Ints, Ints]:
    """Split a glued column of lists such as "a|b".

    Return its distinct words, and the word number and the row of each occurrence.
    """
    from pyarrow import compute

    lists = compute.split_pattern(_cells(column), "|")
    sizes = np.diff(_from_arrow(lists.offsets, np.int32))
    return *_numbered(lists.values), np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)


def figures_in(column: str) -> Floats | None:
    """Parse a glued column as numbers, with NaN for empty cells.

    Return None unless every other cell is a plain number within the limits.
    """
    import pyarrow as pa
    from pyarrow import compute

    if column.encode().translate(None, b"0123456789.-e\0"):
        return None
    cells = _cells(column)
    is_empty = compute.equal(cells, _text("")[0])
    try:
        parsed = compute.if_else(is_empty, _text("nan")[0], cells).cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    figures: Floats = _from_arrow(parsed, np.float64).copy()
    return None if (np.abs(figures) > limits.MAGNITUDE).any() else figures


def _numbered(cells: Any) -> tuple[list[str], Ints]:
    """Return the distinct cells in the order of their first use, and the number of each cell."""
    encoded = cells.dictionary_encode()
    return encoded.dictionary.to_pylist(), _from_arrow(encoded.indices, np.int32)


def _cells(column: str) -> Any:
    from pyarrow import compute

    return compute.split_pattern(_text(column), GLUE).values


def _text(text: str) -> Any:
    """Return an Arrow array that holds this one string."""
    import pyarrow as pa

    data = text.encode()
    offsets = np.array([0, len(data)], np.int32)
    return pa.StringArray.from_buffers(1, pa.py_buffer(offsets), pa.py_buffer(data))


def _to_arrow(integers: Any) -> Any:
    import pyarrow as pa

    return pa.Array.from_buffers(pa.int32(), len(integers), [None, pa.py_buffer(ints(integers))])


def _from_arrow(array: Any, dtype: type) -> Any:
    """Return a NumPy view of an Arrow array of numbers that has no nulls."""
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]
