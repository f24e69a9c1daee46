"""DIMACS graphs: "p sp NODES LINKS", then "a FROM TO LENGTH" for each directed link.

The undirected kinds "p edge" and "p tw" have no lengths. An edge that they list twice is one
link. Links are numbered from 1.
"""

import re

import numpy as np

from divpath.core import limits
from divpath.core.arrays import Ints, Longs, Sets, ints
from divpath.core.errors import InputError, counted, quoted
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building.lengths import UNMEASURED
from divpath.io.building.names import length_attribute
from divpath.io.building.numerals import Numerals
from divpath.io.files import File
from divpath.io.options import Options

HEADER = re.compile(r"(?m)^[ \t]*p[ \t]+(\w+)[ \t]+([0-9]{1,30})[ \t]+([0-9]{1,30})[ \t]*$")
NO_NUMBERS = re.compile(r"\n[ \t]*(?:[c#].*|[ae](?=[ \t]))")
WIDTHS = {"sp": 3, "edge": 2, "col": 2, "tw": 2}


def read(file: File, options: Options) -> Network:
    """Read a DIMACS graph of the kind "sp", "edge" or "tw"."""
    header = HEADER.search(file.text)
    if header is None:
        raise InputError('the line "p sp NODES LINKS" is missing.')
    kind = header[1]
    nodes = int(header[2])
    links = int(header[3])
    width = WIDTHS.get(kind)
    if width is None:
        raise InputError(f'the problem is {quoted(kind)}, but divpath reads "sp", "edge" and "tw".')
    limits.require_within(limits.NODES, nodes, "nodes")
    limits.require_within(limits.LINKS, links, "links")
    body = "\n" + file.text[: header.start()] + file.text[header.end() :]
    values, lines = Numerals.of(NO_NUMBERS.sub("\n", body)[1:].encode())

    first = np.flatnonzero(np.diff(lines, prepend=0))
    wrong = np.diff(first, append=len(lines)) != width
    if wrong.any():
        raise InputError(f"line {lines[first[wrong][0]]}: expected a link, as {width} numbers.")
    rows = values.reshape(-1, width)
    lines = lines[first]
    ends = rows[:, :2]
    wrong = ((ends < 1) | (ends > nodes) | (ends % 1 != 0)).any(axis=1)
    if wrong.any():
        raise InputError(f"line {lines[wrong][0]}: the nodes are numbered from 1 to {nodes}.")
    wrong = rows[:, -1] < 0
    if wrong.any():
        raise InputError(f"line {lines[wrong][0]}: the length is negative.")
    kept = np.arange(len(rows)) if kind == "sp" else _first_listings(ints(ends), nodes)
    if links not in (len(rows), len(kept)):
        raise InputError(
            f"the header promises {counted(links, 'link')}, but there are {len(rows):,}."
        )
    ids = Ids(range(1, len(rows) + 1))
    if len(kept) < len(rows):
        file.warnings.append(
            f"{counted(len(rows) - len(kept), 'line')} of {len(rows):,} repeat an edge, as in a "
            "list of both directions. Each edge is read once."
        )
        ids = Ids(ids.take(ints(kept)))
        ends = ends[kept]
    name = length_attribute(["length"] if kind == "sp" else [], options.length)
    return Network(
        directed=kind == "sp",
        nodes=Ids(range(1, nodes + 1)),
        links=ids,
        risks=Ids(()),
        ends=ints(ends - 1).reshape(-1),
        lengths=rows[:, 2].copy() if name else np.ones(len(ids)),
        length_name=name or UNMEASURED,
        risk_links=Sets.empty(0),
        risk_nodes=Sets.empty(0),
        origin=Origin(format="DIMACS"),
    )


def _first_listings(ends: Ints, nodes: int) -> Longs:
    """Return the rows in which each edge is first listed.

    Many files list every edge from both ends.
    """
    keys = ends.min(axis=1).astype(np.int64) * (nodes + 1) + ends.max(axis=1)
    return np.sort(np.unique(keys, return_index=True)[1])
