"""An exact algorithm for disjoint paths when there are few risks, of any shape.

This is Theorem 2 and Corollary 1 of Bermond, Coudert, D'Angelo and Moataz, "Finding Disjoint Paths
in Networks with Star Shared Risk Link Groups". A set of *colours* is *realizable* if some path uses
no other colours. List the realizable sets, and then choose k disjoint ones by dynamic programming.
With C colours, that takes at most 2^C shortest paths and O(k 3^C) steps over subsets, and usually
far fewer.

The paper gives every link a colour. Here only the risks are colours at first, which is a
relaxation. So if it finds no paths, there are none, and if its optimal paths are disjoint, they are
optimal. If they share a link or node that they may not share, that item becomes a colour too, and
the search runs again. That never happens in "risk" mode, nor in "link" mode if every link is in a
risk.

>>> from divpath.core.instance import pose
>>> from divpath.core.network import Network
>>> pairs = ["sa", "sb", "sc", "at", "bt", "ct"]
>>> net = Network.from_dict({
...     "format": "divpath/1", "nodes": [{"id": name} for name in "sabct"],
...     "links": [{"id": u + v, "source": u, "target": v} for u, v in pairs],
...     "risks": [{"id": "dig", "links": ["sa", "bt"]}, {"id": "flood", "links": ["sb", "ct"]}],
... })
>>> sorted(net.links.take(path >> 1) for path in max_paths(pose(net, "s", "t")))
[['sa', 'at'], ['sc', 'ct']]
"""

import numpy as np

from divpath.algorithms.flows import UNLIMITED
from divpath.algorithms.relaxation import Relaxation
from divpath.algorithms.shortest import Router
from divpath.core.arrays import Floats, Ints, Mask, ints, where
from divpath.core.darts import link_of
from divpath.core.errors import NotApplicableError
from divpath.core.instance import Instance
from divpath.runtime.compiled import kernel

MOST_RISKS = 20  # more are refused at once
MOST_COLORS = 22  # the risks with the links and nodes that had to join them


def obstacle(instance: Instance) -> str | None:
    """Return the reason why this algorithm does not apply, if that is known before it runs."""
    return too_many(int(np.count_nonzero(instance.risks.sizes)))


def too_many(risks: int) -> str | None:
    return f"there are {risks:,} risks, more than {MOST_RISKS}" if risks > MOST_RISKS else None


def k_paths(instance: Instance, k: int, minimize: str | None = None) -> list[Ints] | None:
    """Return ``k`` disjoint paths, or None if there are none.

    ``minimize`` may be "length" or "risks", for the paths with the least total of that kind.
    """
    # Try the flow first. It keeps paths apart on all links and nodes without any colours.
    paths = Relaxation(instance).route(k, shortest=minimize == "length").paths
    if len(paths) < k:
        return None
    counts_risks = minimize == "risks" and len(instance.risks.members)
    if not counts_risks and not len(_shared(instance, paths)):
        return paths
    return _Palette(instance, minimize).paths(k)


def max_paths(instance: Instance) -> list[Ints]:
    """Return as many disjoint paths as possible. Their number must be finite."""
    flow = Relaxation(instance).route(UNLIMITED).paths
    if not len(_shared(instance, flow)):
        return flow
    palette = _Palette(instance, None)
    best = flow[:1]
    while len(best) < len(flow) and (paths := palette.paths(len(best) + 1)):
        best = paths
    return best


def _shared(instance: Instance, paths: list[Ints]) -> Ints:
    """Return the items that more than one of the paths touch."""
    return where(np.bincount(np.concatenate([ints([]), *map(instance.touched, paths)])) > 1)


class _Palette:
    """The items that count as colours so far. A set of colours is stored as a bit set."""

    def __init__(self, instance: Instance, minimize: str | None) -> None:
        self.instance = instance
        self.minimize = minimize
        self.router = Router(instance)
        self.colors = 0
        self.of_link = np.zeros(len(instance.net.links), np.int64)
        for risk in where(instance.risks.sizes > 0):
            self._add(risk)
        self.listed = (1 << self.colors) - 1
        self.costs = self._realizable()

    def paths(self, k: int) -> list[Ints] | None:
        """Return ``k`` disjoint paths or None, adding colours until the paths share nothing."""
        while (sets := self._packing(k)) is not None:
            paths = self._realized(sets)
            shared = _shared(self.instance, paths)
            if not len(shared):
                return paths
            self._add(shared[0])
            self.costs = self._realizable()
        return None

    def _add(self, item: int) -> None:
        if self.colors == MOST_COLORS:
            raise NotApplicableError(
                "the risks, with the links and nodes that the paths compete for, "
                f"number more than {MOST_COLORS}"
            )
        self.of_link[self.instance.items.row(item)] |= 1 << self.colors
        self.colors += 1

    def _outside(self, allowed: int) -> Mask:
        """Mark the links that have a colour outside the ``allowed`` set."""
        outside: Mask = self.of_link & ~allowed != 0
        return outside

    def _cost(self, path: Ints, used: int) -> float:
        if self.minimize == "risks":
            return (used & self.listed).bit_count()
        return self.router.length(path) if self.minimize == "length" else 0.0

    def _realizable(self) -> dict[int, float]:
        """Return realizable sets, each with the cost of a path that has exactly its colours.

        The colours of any path contain one of these sets that costs no more.

        One shortest-path search settles all the sets that contain the colours of the path that it
        finds. The remaining sets are partitioned by the first of those colours that they lack, so
        no set is searched twice.
        """
        costs: dict[int, float] = {}
        # An entry (allowed, kept) stands for the subsets of `allowed` that contain `kept`.
        pending = [((1 << self.colors) - 1, 0)]
        while pending:
            self.instance.deadline.check()
            allowed, kept = pending.pop()
            path = self.router.path(self._outside(allowed))
            if path is None:
                continue
            used = int(np.bitwise_or.reduce(self.of_link[link_of(path)]))
            costs[used] = self._cost(path, used)
            while undecided := used & ~kept:
                color = undecided & -undecided  # the lowest bit
                pending.append((allowed ^ color, kept))
                kept |= color
        return costs

    def _packing(self, k: int) -> list[int] | None:
        """Return the cheapest ``k`` disjoint realizable sets, or None if there are too few."""
        # If there are more paths than colours, the surplus paths must have no colour at all.
        colorless = max(k - self.colors, 0)
        if colorless and 0 not in self.costs:
            return None
        # least[j][A] is the least cost of j disjoint sets within A.
        least = [np.zeros(1 << self.colors)]
        while len(least) < k - colorless:
            least.append(np.full(1 << self.colors, np.inf))
            for used, cost in self.costs.items():
                self.instance.deadline.check()
                _extend(least[-2], least[-1], used, float(cost))
        sets = [0] * colorless
        free = (1 << self.colors) - 1
        for rest in reversed(least[: k - colorless]):
            options = (
                (cost + rest[free ^ colors], colors)
                for colors, cost in self.costs.items()
                if not colors & ~free
            )
            total, used = min(options, default=(np.inf, 0))
            if total == np.inf:
                return None
            sets.append(used)
            free ^= used
        return sets

    def _realized(self, sets: list[int]) -> list[Ints]:
        """Return a cheapest path within each set, avoiding the earlier paths where that is free."""
        instance = self.instance
        paths = []
        taken = np.zeros(len(self.of_link), np.bool_)
        for used in sets:
            instance.deadline.check()
            path = self.router.path(self._outside(used) | taken)
            if path is None or self._cost(path, used) > self.costs[used]:
                path = self.router.path(self._outside(used))
            assert path is not None
            paths.append(path)
            taken[instance.items.gather(instance.touched(path))] = True
        return paths


@kernel
def _extend(before: Floats, after: Floats, used: int, cost: float) -> None:
    """Do one step of the dynamic program, for the set ``used`` and its ``cost``.

    For each set A that is disjoint from ``used``, lower ``after[A | used]`` to ``before[A] + cost``
    if that is less.
    """
    others = rest = (len(before) - 1) ^ used
    while True:
        after[rest | used] = min(after[rest | used], before[rest] + cost)
        if rest == 0:
            return
        rest = (rest - 1) & others
