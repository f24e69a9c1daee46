"""The array types, and `Sets`: lists of integers in compressed sparse row form."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from divpath.runtime.compiled import kernel

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def ints(values: ArrayLike) -> Ints:
    """Convert to 32-bit integers, the one index type, so that each kernel is compiled once."""
    return np.ascontiguousarray(values, dtype=np.int32)


def where(mask: Mask) -> Ints:
    """Return the indices at which the mask is true."""
    return mask.nonzero()[0].astype(np.int32)


def mask_of(indices: ArrayLike, size: int) -> Mask:
    """Return a mask of this size that is true at these indices."""
    mask = np.zeros(size, np.bool_)
    mask[ints(indices)] = True
    return mask


class Sets(NamedTuple):
    """Numbered lists of integers: list ``i`` is ``members[start[i]:start[i + 1]]``.

    >>> sets = Sets.of([[2, 0], [], [0]])
    >>> sets.lists(), sets.transposed(3).lists()
    ([[2, 0], [], [0]], [[0, 2], [], [0]])
    """

    start: Ints
    members: Ints

    @classmethod
    def of(cls, lists: Iterable[Sequence[int]]) -> "Sets":
        lists = list(lists)
        members = np.fromiter(chain.from_iterable(lists), np.int32)
        return cls.sized([len(row) for row in lists], members)

    @classmethod
    def sized(cls, sizes: ArrayLike, members: ArrayLike) -> "Sets":
        """Cut ``members`` into consecutive lists of these sizes."""
        sizes = ints(sizes)
        start = np.zeros(len(sizes) + 1, np.int32)
        np.add.accumulate(sizes, out=start[1:])
        return cls(start, ints(members))

    @classmethod
    def empty(cls, rows: int) -> "Sets":
        return cls(np.zeros(rows + 1, np.int32), np.empty(0, np.int32))

    @classmethod
    def grouped(cls, keys: ArrayLike, values: ArrayLike, rows: int) -> "Sets":
        """List ``i`` holds the values whose key is ``i``, in their given order."""
        return cls(*_group(ints(keys), ints(values), rows))

    @classmethod
    def joined(cls, families: Sequence["Sets"]) -> "Sets":
        """Put the lists of several families one after another."""
        return cls.sized(
            np.concatenate([family.sizes for family in families]),
            np.concatenate([family.members for family in families]),
        )

    @property
    def rows(self) -> int:
        return len(self.start) - 1

    @property
    def sizes(self) -> Ints:
        return self.start[1:] - self.start[:-1]

    @property
    def owners(self) -> Ints:
        """For each entry of ``members``, the list it is in."""
        return np.arange(self.rows, dtype=np.int32).repeat(self.sizes)

    def row(self, i: int) -> Ints:
        return self.members[self.start[i] : self.start[i + 1]]

    def lists(self) -> list[list[int]]:
        start, members = self.start.tolist(), self.members.tolist()
        return [members[start[i] : start[i + 1]] for i in range(self.rows)]

    def gather(self, rows: ArrayLike) -> Ints:
        """Return the members of these lists, concatenated."""
        return _gather(self, ints(rows))

    def only(self, kept: Mask) -> "Sets":
        """Empty the lists that are not ``kept``. Every list keeps its number."""
        return Sets.sized(self.sizes * kept, self.gather(where(kept)))

    def transposed(self, universe: int) -> "Sets":
        """Return, for each integer below ``universe``, the lists that hold it."""
        return Sets.grouped(self.members, self.owners, universe)

    def distinct(self, universe: int) -> "Sets":
        """Return the same lists, each without its repeats."""
        return Sets(*_distinct(self, universe))


@kernel
def _group(keys: Ints, values: Ints, rows: int) -> tuple[Ints, Ints]:
    """Sort the values by their keys, with a counting sort."""
    start = np.zeros(rows + 2, np.int32)
    for key in keys:
        start[key + 2] += 1
    for row in range(2, rows + 2):
        start[row] += start[row - 1]
    members = np.empty(len(keys), np.int32)
    for i in range(len(keys)):
        members[start[keys[i] + 1]] = values[i]
        start[keys[i] + 1] += 1
    return start[: rows + 1], members


@kernel
def _gather(sets: Sets, rows: Ints) -> Ints:
    size = 0
    for row in rows:
        size += sets.start[row + 1] - sets.start[row]
    gathered = np.empty(size, np.int32)
    size = 0
    for row in rows:
        for at in range(sets.start[row], sets.start[row + 1]):
            gathered[size] = sets.members[at]
            size += 1
    return gathered


@kernel
def _distinct(sets: Sets, universe: int) -> tuple[Ints, Ints]:
    last_row = np.full(universe, -1, np.int32)
    start = np.zeros(len(sets.start), np.int32)
    members = np.empty(len(sets.members), np.int32)
    size = 0
    for row in range(len(start) - 1):
        for at in range(sets.start[row], sets.start[row + 1]):
            member = sets.members[at]
            if last_row[member] != row:
                last_row[member] = row
                members[size] = member
                size += 1
        start[row + 1] = size
    return start, members[:size]
