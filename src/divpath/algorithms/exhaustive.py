"""Every simple path, and every way to combine them: the oracle for tiny instances.

It uses no model, no bound and no theorem, so that it can check all of those.
"""

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement
from math import comb

import numpy as np

from divpath.algorithms.crossing import Crossings
from divpath.core.arrays import Ints, Sets, ints, mask_of
from divpath.core.errors import NotApplicableError
from divpath.core.instance import Instance

MOST_PATHS = 20_000
MOST_STEPS = 5_000_000


class Enumeration:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._steps = instance, 0
        self._items_of = instance.all_items_of
        self.paths = self._simple_paths()
        self._touched = [self._bits(path) for path in self.paths]

    def disjoint_sets(
        self, rotation: Sets | None = None, size: int | None = None
    ) -> Iterator[list[Ints]]:
        """Every set of disjoint paths (of this ``size``); with a ``rotation``, non-crossing."""
        crossings = None if rotation is None else Crossings(self._instance.net.ends, rotation)
        touched, paths = self._touched, self.paths
        stack: list[tuple[list[Ints], list[int]]] = [([], list(range(len(paths))))]
        while stack:
            chosen, candidates = stack.pop()
            if size in (None, len(chosen)):
                yield chosen
            if len(chosen) == size:
                continue
            for at, path in enumerate(candidates):
                self._step(1 + (len(candidates) - at) // 20)
                # A path that touches no item is disjoint from itself, and may be taken again.
                rest = [other for other in candidates[at:] if not touched[path] & touched[other]]
                if crossings:
                    rest = [
                        other for other in rest if not crossings.between(paths[path], paths[other])
                    ]
                stack.append(([*chosen, paths[path]], rest))

    def all_sets(self, size: int) -> Iterator[list[Ints]]:
        """Every choice of ``size`` paths, disjoint or not."""
        self._step(10 * comb(len(self.paths) + size - 1, size))
        for chosen in combinations_with_replacement(self.paths, size):
            self._step(0)
            yield list(chosen)

    def min_cut(self) -> Ints:
        """The fewest items that meet every path. Each path must touch one."""
        instance = self._instance
        items = np.unique(self._items_of.gather(np.concatenate([ints([]), *self.paths]) >> 1))
        for size in range(len(items) + 1):
            for cut in combinations(items.tolist(), size):
                self._step(1)
                bits = sum(1 << item for item in cut)
                if all(bits & touched for touched in self._touched):
                    return ints(cut)
        raise AssertionError(f"a path of {instance.net} touches no item")

    def _simple_paths(self) -> list[Ints]:
        instance, arcs = self._instance, self._instance.net.outgoing
        leaving, ends = Sets(arcs.start, arcs.dart), instance.net.ends
        visited = mask_of([instance.source], leaving.rows)
        paths: list[Ints] = []
        path: list[int] = []
        stack = [leaving.row(instance.source).tolist()]
        while stack:
            self._step(1)
            if not stack[-1]:
                stack.pop()
                if path:
                    visited[ends[path.pop() ^ 1]] = False
                continue
            dart = stack[-1].pop()
            if (node := ends[dart ^ 1]) == instance.target:
                paths.append(ints([*path, dart]))
                if len(paths) > MOST_PATHS:
                    raise _too_large(f"{MOST_PATHS:,} simple paths")
            elif not visited[node]:
                visited[node] = True
                path.append(dart)
                stack.append(leaving.row(node).tolist())
        return paths

    def _bits(self, path: Ints) -> int:
        return sum(1 << item for item in set(self._items_of.gather(path >> 1).tolist()))

    def _step(self, steps: int) -> None:
        self._instance.deadline.check()
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise _too_large(f"{MOST_STEPS:,} steps")


def _too_large(limit: str) -> NotApplicableError:
    return NotApplicableError(
        f'"exhaustive" is for tiny instances, and this one passes its limit of {limit}. '
        'Use "auto", which is exact too.'
    )
