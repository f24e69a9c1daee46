"""Every simple path, and every way to combine them: the oracle for tiny instances.

It uses no model, no bound and no theorem, so that it can check all of those.
"""

from collections.abc import Iterator

from divpath.core.arrays import Ints, Sets, ints, mask_of, where
from divpath.core.darts import link_of, reverse
from divpath.core.demand import Commodity
from divpath.core.errors import NotApplicableError
from divpath.core.instance import Instance

MOST_PATHS = 20_000
MOST_STEPS = 5_000_000


class Enumeration:
    """The simple paths of each demand that meet its own constraints."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._steps = instance, 0
        self._items_of = instance.all_items_of
        capacities = instance.query.capacities  # `Instance.fit` sees to the items that have room
        self._roomy = set() if capacities is None else set(where(capacities > 1).tolist())
        self._paths = {demand: self._simple_paths(demand) for demand in instance.query.demands}
        self.paths = self._paths[instance.query.demands[0]]
        self._touched = [self._bits(path) for path in self.paths]

    def most_paths(self) -> list[Ints]:
        """A largest set of the one demand's paths that fit; or a path that touches no item."""
        instance, touched, paths = self._instance, self._touched, self.paths
        for free in (path for path in paths if not len(instance.touched(path))):
            return [free]
        plain = instance.rotation is None and instance.query.capacities is None
        best: list[Ints] = []
        stack: list[tuple[list[Ints], list[int]]] = [([], list(range(len(paths))))]
        while stack:
            chosen, candidates = stack.pop()
            best = max(best, chosen, key=len)
            for at, path in enumerate(candidates):
                self._step(1 + (len(candidates) - at) // 20)
                if plain or instance.fit([*chosen, paths[path]]):
                    rest = [
                        other for other in candidates[at:] if not touched[path] & touched[other]
                    ]
                    stack.append(([*chosen, paths[path]], rest))
        return best

    def choices(self) -> Iterator[list[Ints]]:
        """Every way to give each demand its paths, but for those that plainly share an item."""
        instance, slots = self._instance, self._instance.slots
        apart = not instance.query.may_share
        options = {
            demand: [(path, self._bits(path) * apart) for path in paths]
            for demand, paths in self._paths.items()
        }
        if instance.query.objective.leaves_out:
            for own in options.values():
                own.append((ints([]), 0))
        stack: list[tuple[list[Ints], int, int]] = [
            ([], 0, 0)
        ]  # paths, their items, where to go on
        while stack:
            chosen, taken, first = stack.pop()
            if len(chosen) == len(slots):
                self._step(10)
                yield chosen
                continue
            demand = slots[len(chosen)]
            again = slots[len(chosen) + 1 : len(chosen) + 2] == [demand]
            self._step(1 + (len(options[demand]) - first) // 20)
            stack += [
                ([*chosen, path], taken | touched, at * again)
                for at, (path, touched) in enumerate(options[demand][first:], first)
                if not touched & taken
            ]

    def min_cut(self) -> Ints:
        """The lightest set of items that meets every path. Each path must touch one."""
        touched = [set(self._items_of.gather(link_of(path)).tolist()) for path in self.paths]
        weight, best = self._instance.weight, ints(sorted(set().union(*touched)))
        stack: list[tuple[list[int], list[set[int]]]] = [([], touched)]
        while stack:
            cut, missed = stack.pop()
            self._step(1 + len(missed) // 20)
            if weight(ints(cut)) >= weight(best):
                continue
            if not missed:
                best = ints(sorted(cut))
            tried = set[int]()
            for item in min(missed, key=len, default=()):
                stack.append(([*cut, item], [own - tried for own in missed if item not in own]))
                tried.add(item)
        return best

    def _simple_paths(self, demand: Commodity) -> list[Ints]:
        instance, arcs = self._instance, self._instance.net.outgoing
        leaving, ends = Sets(arcs.start, arcs.dart), instance.net.ends
        visited = mask_of([demand.source], leaving.rows)
        paths: list[Ints] = []
        path: list[int] = []
        stack = [leaving.row(demand.source).tolist()]
        while stack:
            self._step(1)
            if not stack[-1]:
                stack.pop()
                if path:
                    visited[ends[reverse(path.pop())]] = False
                continue
            dart = stack[-1].pop()
            node = ends[reverse(dart)]
            if node == demand.target:
                paths.append(ints([*path, dart]))
                if len(paths) > MOST_PATHS:
                    raise _too_large(f"{MOST_PATHS:,} simple paths")
            elif not visited[node]:
                visited[node] = True
                path.append(dart)
                stack.append(leaving.row(node).tolist())
        return [path for path in paths if instance.query.admits([(demand, path)])]

    def _bits(self, path: Ints) -> int:
        touched = set(self._items_of.gather(link_of(path)).tolist())
        return sum(1 << item for item in touched - self._roomy)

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
