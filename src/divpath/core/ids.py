"""The ids of a network's nodes, links or risks, and their positions."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import repeat
from operator import itemgetter
from typing import overload

import numpy as np
from numpy.typing import NDArray

from divpath.core.arrays import Ints, Longs, ints
from divpath.runtime.compiled import kernel

MANY = 2_000  # From this many numerals on, compiled loops convert them faster than Python does.
SPACE = ord(" ")
ZERO = ord("0")


class Ids(Sequence[str]):
    """Distinct strings in a fixed order.

    A `range` stands for its numbers written in decimal. Those strings are built on demand, so one
    question about a huge network does not pay for all its ids. They are stored once the number of
    strings built exceeds twice the number of ids.

    >>> Ids(["a", "b"]).positions(["b", "z"]).tolist(), Ids(range(1, 4)).positions(["3"]).tolist()
    ([1, -1], [2])
    """

    def __init__(self, names: Iterable[str] | range) -> None:
        self._names = names if isinstance(names, range) else tuple(names)
        self._spelled = 0

    def __len__(self) -> int:
        return len(self._names)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return list(map(str, self._names[index]))
        return str(self._names[index])

    def __iter__(self) -> Iterator[str]:
        return map(str, self._names) if isinstance(self._names, range) else iter(self._names)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.position(name) >= 0

    def __repr__(self) -> str:
        return f"Ids({self[:8]}{' ...' if len(self) > 8 else ''})"

    def take(self, positions: Ints) -> list[str]:
        """Return the ids at these positions."""
        names = self._names
        if not isinstance(names, range):
            taken: list[str] = self._array.take(positions).tolist()
            return taken
        self._spelled += len(positions)
        if self._spelled > 2 * len(names):
            self._names = tuple(self)
        numbers = names.start + names.step * positions.astype(np.int64)
        if len(numbers) < MANY or names.start < 0:
            return list(map(str, numbers.tolist()))
        return _numerals(numbers).tobytes().decode().split()

    def position(self, name: str) -> int:
        """Return the position of an id, or -1 if there is no such id."""
        numbers = self._names
        if not isinstance(numbers, range):
            return self._lookup.get(name, -1)
        try:
            return numbers.index(int(name)) if str(int(name)) == name else -1
        except ValueError:
            return -1

    def positions(self, names: Sequence[str]) -> Ints:
        """Return the position of each id, or -1 for one that is unknown."""
        numbers = self._names
        if not isinstance(numbers, range):
            with suppress(KeyError):
                if len(names) > 1:  # `itemgetter` is the fast way, but fails on an unknown name
                    return np.fromiter(itemgetter(*names)(self._lookup), np.int32, len(names))
            return np.fromiter(map(self._lookup.get, names, repeat(-1)), np.int32, len(names))
        if len(names) >= MANY and numbers.start >= 0:  # mostly, every name is found
            text = " ".join(names).encode(errors="replace")
            found = _numbers(np.frombuffer(text + b" ", np.uint8), len(names)) - numbers.start
            if numbers.step == 1 and found.min() >= 0 and found.max() < len(self):
                return ints(found)
        return np.fromiter(map(self.position, names), np.int32, len(names))

    @cached_property
    def _array(self) -> NDArray[np.object_]:
        return np.fromiter(self._names, object, len(self))

    @cached_property
    def _lookup(self) -> dict[str, int]:
        return dict(zip(self, range(len(self)), strict=True))


class EndIds(Ids):
    """The ids "a-b" of links that are named after their ends. They are built only when needed.

    >>> EndIds(Ids(["a", "b", "c"]), ints([0, 1, 1, 2]))
    Ids(['a-b', 'b-c'])
    """

    def __init__(self, nodes: Ids, ends: Ints) -> None:
        self._nodes = nodes
        self._ends = ends.reshape(-1, 2)

    @cached_property
    def _names(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(self._spell(self._ends))

    def _spell(self, ends: Ints) -> list[str]:
        tails, heads = (self._nodes.take(ends[:, side]) for side in (0, 1))
        return list(map("-".join, zip(tails, heads, strict=True)))

    def __len__(self) -> int:
        return len(self._ends)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if "_names" in vars(self):  # all the ids have been built and cached
            return super().__getitem__(index)
        names = self._spell(self._ends[index].reshape(-1, 2))
        return names if isinstance(index, slice) else names[0]

    def take(self, positions: Ints) -> list[str]:
        if "_names" in vars(self):
            return super().take(positions)
        return self._spell(self._ends[positions])


@kernel
def _numerals(numbers: Longs) -> NDArray[np.uint8]:
    """Write numbers of 0 or more in decimal, separated by spaces."""
    at = 20 * len(numbers)
    text = np.empty(at, np.uint8)
    for number in numbers[::-1]:
        text[at - 1], at = SPACE, at - 1
        while True:
            text[at - 1], number, at = ZERO + number % 10, number // 10, at - 1
            if not number:
                break
    return text[at:]


@kernel
def _numbers(text: NDArray[np.uint8], count: int) -> Longs:
    """Read what `_numerals` writes. The result holds a -1 unless it is ``count`` plain numerals."""
    numbers, found, number, digits = np.full(count, -1, np.int64), 0, 0, 0
    for byte in text:
        if byte == SPACE and digits and found < count:
            numbers[found], found, number, digits = number, found + 1, 0, 0
        elif ZERO <= byte <= ZERO + 9 and (number or not digits) and digits < 18:
            number, digits = 10 * number + int(np.int64(byte)) - ZERO, digits + 1
        else:
            numbers[0] = -1
            break
    return numbers
