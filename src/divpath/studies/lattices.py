"""The lattices on which the regional dual's authors measure its running time."""

import numpy as np

from divpath.core import limits
from divpath.core.arguments import whole
from divpath.core.arrays import Sets, ints
from divpath.core.errors import InputError
from divpath.core.ids import Ids
from divpath.core.network import Network


def lattice(rows: int, columns: int, size: int) -> Network:
    """Build a grid with the source on its left, the target on its right, and ``size`` links a risk.

    The links along the flow are numbered first, column by column, and the risks are the first
    ``(rows - 1) * (columns - 1) + 1`` windows of consecutive numbers. As in the authors' files, a
    window may wrap from the top of one column to the bottom of the next.

    Parameters
    ----------
    rows, columns : int
        Of the grid, 2 or more.
    size : int
        The links in a risk, at most ``rows``.

    Returns
    -------
    Network
        With its terminals and a plane drawing.

    Raises
    ------
    InputError
        If a number is out of range, or the network would be too large.

    Examples
    --------
    >>> lattice(5, 5, 2)
    <Network "lattice-5x5-2": 27 nodes, 50 links, 17 risks>
    """
    rows, columns = whole("rows", rows, 2), whole("columns", columns, 2)
    size = whole("size", size, 1)
    if size > rows:
        raise InputError(f"a region of {size:,} links does not fit into a column of {rows:,} rows.")
    source = rows * columns
    target = source + 1
    windows = (rows - 1) * (columns - 1) + 1
    limits.require_within(limits.NODES, source + 2, "nodes")
    limits.require_within(limits.LINKS, windows * size, "links in risks")

    grid = np.arange(source, dtype=np.int32).reshape(columns, rows)
    # The links from column to column, those within a column, and those of the terminals.
    along = np.stack([grid[:-1], grid[1:]], axis=-1)
    across = np.stack([grid[:, :-1], grid[:, 1:]], axis=-1)
    outer = np.stack([np.full(rows, source), grid[0], grid[-1], np.full(rows, target)], axis=-1)
    ends = ints(np.concatenate([along.ravel(), across.ravel(), outer.ravel()]))

    xy = np.empty((source + 2, 2))
    xy[:source, 0], xy[:source, 1] = grid.ravel() // rows + 1, grid.ravel() % rows
    xy[source], xy[target] = (0, rows // 2), (columns + 1, rows // 2)
    lengths = np.ones(len(ends) // 2)
    lengths[-2 * rows :] = np.hypot(1, np.repeat(np.arange(rows) - rows // 2, 2))

    members = np.arange(windows, dtype=np.int32)[:, None] + np.arange(size, dtype=np.int32)
    return Network(
        name=f"lattice-{rows}x{columns}-{size}",
        nodes=Ids(range(source + 2)),
        links=Ids(range(len(lengths))),
        risks=Ids(range(windows)),
        source=str(source),
        target=str(target),
        ends=ends,
        lengths=lengths,
        length_name="coordinates",
        risk_links=Sets.sized(np.full(windows, size), members.ravel()),
        risk_nodes=Sets.empty(windows),
        xy=xy,
    )
