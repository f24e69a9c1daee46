"""Complete enumeration: every simple path, and every way to combine the paths.

It answers every question exactly, in exponential time, and so is only for tiny instances. It gives
up beyond `MOST_PATHS` paths or `MOST_STEPS` steps. It uses no model, no bound and no theorem, so
that it can serve as an independent check on all of those.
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
        self._instance = instance
        self._steps = 0
        self._items_of = instance.all_items_of
        # Items with a capacity above 1 are left out of the bit sets. `Instance.fit` checks them.
        capacities = instance.query.capacities
        self._high_capacity = set() if capacities is None else set(where(capacities > 1).tolist())
        self._paths = {demand: self._simple_paths(demand) for demand in instance.query.demands}
        self.paths = self._paths[instance.query.demands[0]]
        self._touched = [self._item_bits(path) for path in self.paths]

    def most_paths(self) -> list[Ints]:
        """Return a largest set of compatible paths for the only demand.

        If some path touches no item, it can be repeated without limit, and it is returned alone.
        """
        instance = self._instance
        touched = self._touched
        paths = self.paths
        for route in paths:
            if not len(instance.touched(route)):
                return [route]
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
        """Yield every way to give each demand its paths.

        Choices that share an item are skipped, unless the query allows sharing.
        """
        instance, slots = self._instance, self._instance.slots
        apart = not instance.query.may_share
        options = {
            demand: [(path, self._item_bits(path) if apart else 0) for path in paths]
            for demand, paths in self._paths.items()
        }
        if instance.query.objective.leaves_out:
            for own in options.values():
                own.append((ints([]), 0))
        # An entry has the paths chosen so far, their items, and the first option to try next.
        stack: list[tuple[list[Ints], int, int]] = [([], 0, 0)]
        while stack:
            chosen, taken, first = stack.pop()
            if len(chosen) == len(slots):
                self._step(10)
                yield chosen
                continue
            demand = slots[len(chosen)]
            # The paths of one demand are chosen in order, so that each set is listed once.
            again = slots[len(chosen) + 1 : len(chosen) + 2] == [demand]
            self._step(1 + (len(options[demand]) - first) // 20)
            stack += [
                ([*chosen, path], taken | touched, at if again else 0)
                for at, (path, touched) in enumerate(options[demand][first:], first)
                if not touched & taken
            ]

    def min_cut(self) -> Ints:
        """Return a set of items of least weight that meets every path.

        Each path must touch an item. The search branches on the items of a path that is not yet
        cut.
        """
        touched = [set(self._items_of.gather(link_of(path)).tolist()) for path in self.paths]
        weight = self._instance.weight
        best = ints(sorted(set().union(*touched)))
        stack: list[tuple[list[int], list[set[int]]]] = [([], touched)]
        while stack:
            cut, missed = stack.pop()
            self._step(1 + len(missed) // 20)
            if weight(ints(cut)) >= weight(best):
                continue
            if not missed:
                best = ints(sorted(cut))
            tried: set[int] = set()
            for item in min(missed, key=len, default=()):
                stack.append(([*cut, item], [own - tried for own in missed if item not in own]))
                tried.add(item)
        return best

    def _simple_paths(self, demand: Commodity) -> list[Ints]:
        """List the simple paths that meet a demand's constraints, by depth-first search."""
        instance, arcs = self._instance, self._instance.net.outgoing
        leaving = Sets(arcs.start, arcs.dart)
        ends = instance.net.ends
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

    def _item_bits(self, path: Ints) -> int:
        """Return the items that a path touches, as an integer with one bit for each item."""
        touched = set(self._items_of.gather(link_of(path)).tolist())
        return sum(1 << item for item in touched - self._high_capacity)

    def _step(self, steps: int) -> None:
        """Count some work, and stop if the time or the step limit is exceeded."""
        self._instance.deadline.check()
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise _too_large(f"{MOST_STEPS:,} steps")


def _too_large(limit: str) -> NotApplicableError:
    return NotApplicableError(
        f'"exhaustive" is for tiny instances, and this one passes its limit of {limit}. '
        'Use "auto", which is exact too.'
    )
