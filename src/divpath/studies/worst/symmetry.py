"""Enumerate the risks, labels and demands of a small graph up to symmetry, and relabel its nodes.

A risk is an integer with a bit for each link that it hits. A family of risks is sorted, so two
families that differ only in the names of their risks are equal.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations, permutations, product
from typing import NamedTuple

from divpath.runtime.deadline import Deadline
from divpath.studies.small import Ends, Shape

COUNTLESS = 10**100  # estimates are capped at this value
MOST_RENAMED = 8  # A given graph with more nodes keeps its names, and its symmetries are not used.


class Extras(NamedTuple):
    """The numbers of risks, labels and demands to place on each graph in every possible way."""

    risks: int = 0  # the most risks in a family
    labels: int = 0  # in place of `risks`: the number of risks, of which each link gets one
    demands: int = 1  # the first of which joins the source to the target

    def estimate(self, nodes: int, links: int) -> int:
        """Estimate the number of placements, without regard to the symmetries of the graph."""
        used = min(self.labels, links)
        count = max(1, used**links // math.factorial(used))
        for size in range(1, min(self.risks, 2**links - 1) + 1):
            if count < COUNTLESS:
                count += math.comb(2**links - 1, size)
            else:
                break
        return int(min(COUNTLESS, count * math.perm(nodes, 2) ** (self.demands - 1)))


class Placed(NamedTuple):
    """A small network, and the demands that it has besides that of its source and target."""

    shape: Shape
    demands: Ends = ()


class Renaming(NamedTuple):
    """A permutation of a graph's nodes, with its effect on the links and on a risk."""

    nodes: Sequence[int]
    ends: Ends
    risk: Callable[[int], int]

    def of(self, risks: Sequence[int], demands: Ends) -> tuple[tuple[int, ...], Ends]:
        """Return the images of these risks and demands."""
        nodes = self.nodes
        new_risks = tuple(sorted(map(self.risk, risks)))
        new_demands = tuple((nodes[s], nodes[t]) for s, t in demands)
        return new_risks, new_demands


def renaming(ends: Ends, directed: bool, nodes: Sequence[int]) -> Renaming:
    """Give node v the number ``nodes[v]``, and sort the links by their new ends."""
    moved = [(nodes[u], nodes[v]) for u, v in ends]
    if not directed:
        moved = [(min(pair), max(pair)) for pair in moved]
    order = sorted(range(len(ends)), key=moved.__getitem__)
    return Renaming(nodes, tuple(moved[link] for link in order), _reordering(order))


def placements(graph: Shape, extras: Extras, deadline: Deadline) -> Iterator[Placed]:
    """Yield one placement of the risks and demands from each orbit under the graph's symmetries."""
    if extras == Extras():
        yield Placed(graph)
        return
    symmetries = list(_symmetries(graph))
    pairs = list(permutations(range(graph.nodes), 2))
    # The placements still to come that are symmetric to one that has been yielded.
    ahead: set[tuple[tuple[int, ...], Ends]] = set()
    for demands in product(pairs, repeat=extras.demands - 1):
        for risks in _families(len(graph.ends), extras):
            if (risks, demands) in ahead:
                ahead.remove((risks, demands))
                continue
            orbit = {(risks, demands)}
            unvisited = [(risks, demands)]
            while unvisited:
                deadline.check()
                member = unvisited.pop()
                images = {symmetry.of(*member) for symmetry in symmetries} - orbit
                orbit |= images
                unvisited += images
            ahead |= orbit - {(risks, demands)}
            name = "-".join([graph.name, *(f"r{risk}" for risk in risks)])
            yield Placed(graph._replace(name=name, risks=risks), demands)


def other_namings(placed: Placed) -> Iterator[tuple[Placed, Renaming]]:
    """Yield the network under each other permutation of its inner nodes, with its links sorted
    anew.
    """
    shape = placed.shape
    seen = {(shape.ends, shape.risks, placed.demands)}
    for own in _renamings(shape.nodes, shape.ends, shape.directed):
        risks, demands = own.of(shape.risks, placed.demands)
        if (own.ends, risks, demands) not in seen:
            seen.add((own.ends, risks, demands))
            name = f"{shape.name}-naming-{len(seen)}"
            yield Placed(Shape(name, shape.nodes, own.ends, shape.directed, risks), demands), own


@lru_cache(maxsize=1)
def _renamings(nodes: int, ends: Ends, directed: bool) -> list[Renaming]:
    """Return all the permutations of the inner nodes, with the identity first."""
    orders = permutations(range(1, nodes - 1))
    return [renaming(ends, directed, (0, *inner, nodes - 1)) for inner in orders]


def _symmetries(graph: Shape) -> Iterator[Renaming]:
    """Yield the automorphisms that fix the terminals, and the exchanges of two parallel links."""
    if graph.nodes <= MOST_RENAMED:
        renamings = _renamings(graph.nodes, graph.ends, graph.directed)
        yield from (own for own in renamings[1:] if own.ends == graph.ends)
    for link in range(1, len(graph.ends)):
        if graph.ends[link - 1] == graph.ends[link]:
            order = [*range(link - 1), link, link - 1, *range(link + 1, len(graph.ends))]
            yield Renaming(range(graph.nodes), graph.ends, _reordering(order))


def _reordering(order: Sequence[int]) -> Callable[[int], int]:
    """Return the function that renumbers a risk's bits when the links are put in this order."""

    @cache
    def moved(risk: int) -> int:
        return sum(1 << place for place, link in enumerate(order) if risk >> link & 1)

    return moved


def _families(links: int, extras: Extras) -> Iterator[tuple[int, ...]]:
    """Yield each family of risks that the extras ask for, on this number of links."""
    if extras.labels:
        return _partitions(links, extras.labels)
    sizes = range(min(extras.risks, 2**links - 1) + 1)
    return (family for size in sizes for family in _sets_below(2**links, size))


def _sets_below(end: int, size: int) -> Iterator[tuple[int, ...]]:
    """Yield the sets of ``size`` positive integers below ``end``, without holding them
    in memory.
    """
    if size == 0:
        yield ()
        return
    for last in range(size, end):
        for others in combinations(range(1, last), size - 1) if size > 1 else [()]:
            yield (*others, last)


def _partitions(links: int, most: int) -> Iterator[tuple[int, ...]]:
    """Yield the partitions of the links into at most ``most`` risks."""
    if links == 0:
        yield ()
        return
    last = 1 << (links - 1)
    for risks in _partitions(links - 1, most):
        for at, risk in enumerate(risks):
            yield (*risks[:at], *risks[at + 1 :], risk | last)
        if len(risks) < most:
            yield (*risks, last)
