"""List all the simple paths between two nodes, where they are few."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from divpath.algorithms.budget import Budget, GaveUp
from divpath.core.arrays import Ints, ints, where
from divpath.core.darts import reverse
from divpath.core.instance import Instance
from divpath.core.network import Network


def all_paths(instance: Instance, most: int, steps: int) -> list[Ints]:
    """List the paths of the first demand. Raise `GaveUp` if they are too many or take too long."""
    net = instance.net
    links = where((net.tails != net.heads) & ~instance.closed(instance.query.demands[0]))
    if len(links) > steps:
        raise GaveUp
    lister = PathLister(net, links.tolist(), Budget(instance, steps))
    paths = list(islice(lister.paths(instance.source, instance.target), most + 1))
    if len(paths) > most:
        raise GaveUp
    return list(map(ints, paths))


class PathLister:
    """A depth-first search on some links of a network. Each dart that it tries costs a step."""

    def __init__(self, net: Network, links: Iterable[int], budget: Budget) -> None:
        self._budget = budget
        self._leaving = defaultdict[int, list[tuple[int, int]]](list)
        for link in links:
            for dart in [2 * link] if net.directed else [2 * link, 2 * link + 1]:
                self._leaving[net.ends.item(dart)].append((dart, net.ends.item(reverse(dart))))

    def paths(self, start: int, end: int) -> Iterator[list[int]]:
        """Yield the darts of each simple path between two different nodes."""
        darts: list[int] = []
        visited = {start: None}  # in order
        stack = [iter(self._leaving[start])]
        while stack:
            self._budget.spend()
            dart, node = next(stack[-1], (None, start))
            if dart is None:
                stack.pop()
                visited.popitem()
                del darts[-1:]
            elif node == end:
                self._budget.spend(len(darts))
                yield [*darts, dart]
            elif node not in visited:
                darts.append(dart)
                visited[node] = None
                stack.append(iter(self._leaving[node]))
