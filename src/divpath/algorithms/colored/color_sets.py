"""Disjoint paths under few risks of any shape, exactly.

This is Theorem 2 and Corollary 1 of Bermond, Coudert, D'Angelo and Moataz, "Finding Disjoint Paths
in Networks with Star Shared Risk Link Groups": list the sets of *colours* that some path stays
within, then pick k disjoint sets. With C colours that takes at most 2^C shortest paths and
O(k 3^C) steps over subsets, and usually far fewer.

The paper gives every link a colour. Here the colours start as the listed risks alone, which drops
constraints, so "no such paths" stands, and so does an optimum whose paths turn out disjoint. If
they share a link or node that they may not, it becomes a colour too and the search runs again. That
never happens in "risk" mode, nor in "link" mode if every link is in a risk.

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
    """Why the method does not apply, if that can be told beforehand."""
    return too_many(int(np.count_nonzero(instance.risks.sizes)))


def too_many(risks: int) -> str | None:
    return f"there are {risks:,} risks, more than {MOST_RISKS}" if risks > MOST_RISKS else None


def k_paths(instance: Instance, k: int, minimize: str | None = None) -> list[Ints] | None:
    """``k`` disjoint paths, least in total "length" or "risks" if asked; None if there are none."""
    # The flow stands for the colours of all links and nodes at once, where that settles the matter.
    paths = Relaxation(instance).route(k, shortest=minimize == "length").paths
    if len(paths) < k:
        return None
    priced = minimize == "risks" and len(instance.risks.members)
    if not priced and not len(_shared(instance, paths)):
        return paths
    return _Palette(instance, minimize).paths(k)


def max_paths(instance: Instance) -> list[Ints]:
    """As many disjoint paths as there are. Their number must be bounded."""
    flow = Relaxation(instance).route(UNLIMITED).paths
    if not len(_shared(instance, flow)):
        return flow
    palette, best = _Palette(instance, None), flow[:1]
    while len(best) < len(flow) and (paths := palette.paths(len(best) + 1)):
        best = paths
    return best


def _shared(instance: Instance, paths: list[Ints]) -> Ints:
    """The items that more than one of the paths touch."""
    return where(np.bincount(np.concatenate([ints([]), *map(instance.touched, paths)])) > 1)


class _Palette:
    """The items that count as colours so far. A set of them is an integer, one bit a colour."""

    def __init__(self, instance: Instance, minimize: str | None) -> None:
        self.instance, self.minimize = instance, minimize
        self.router = Router(instance)
        self.colors, self.of_link = 0, np.zeros(len(instance.net.links), np.int64)
        for risk in where(instance.risks.sizes > 0):
            self._add(risk)
        self.listed = (1 << self.colors) - 1
        self.costs = self._realizable()

    def paths(self, k: int) -> list[Ints] | None:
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
        outside: Mask = self.of_link & ~allowed != 0
        return outside

    def _cost(self, path: Ints, used: int) -> float:
        if self.minimize == "risks":
            return (used & self.listed).bit_count()
        return {"length": self.router.length(path), None: 0.0}[self.minimize]

    def _realizable(self) -> dict[int, float]:
        """Sets with the cost of a path in each. Any path's colours hold one that costs no more.

        One search answers for all the sets that hold its path's colours. The others are divided by
        the first of those colours that they lack, so no set is searched twice.
        """
        costs: dict[int, float] = {}
        pending = [((1 << self.colors) - 1, 0)]  # the sets within the first that hold the second
        while pending:
            self.instance.deadline.check()
            allowed, kept = pending.pop()
            path = self.router.path(self._outside(allowed))
            if path is None:
                continue
            used = int(np.bitwise_or.reduce(self.of_link[link_of(path)]))
            costs[used] = self._cost(path, used)
            while undecided := used & ~kept:
                color = undecided & -undecided
                pending.append((allowed ^ color, kept))
                kept |= color
        return costs

    def _packing(self, k: int) -> list[int] | None:
        """The cheapest ``k`` disjoint realizable sets, if there are so many."""
        # Beyond one path a colour, each further path has the empty set.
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
        sets, free = [0] * colorless, (1 << self.colors) - 1
        for rest in reversed(least[: k - colorless]):
            options = ((c + rest[free ^ u], u) for u, c in self.costs.items() if not u & ~free)
            total, used = min(options, default=(np.inf, 0))
            if total == np.inf:
                return None
            sets.append(used)
            free ^= used
        return sets

    def _realized(self, sets: list[int]) -> list[Ints]:
        """A cheapest path within each set, clear of those before it where that costs nothing."""
        instance, paths = self.instance, []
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
    """Offer the set ``used`` to each of its supersets, on top of the best in the remainder."""
    others = rest = (len(before) - 1) ^ used
    while True:
        after[rest | used] = min(after[rest | used], before[rest] + cost)
        if rest == 0:
            return
        rest = (rest - 1) & others
