"""Every small network with a source and a target, once up to isomorphism.

The method is Read's orderly generation. A graph is a sorted list of *slots*, the pairs of nodes
that its links join. It is canonical if no renaming of the inner nodes gives a smaller list. A
canonical list without its last slot is canonical too, so a depth-first search finds each once and
needs no record of what it has seen.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from divpath.core.arguments import flag, whole
from divpath.core.errors import InputError
from divpath.core.network import Network
from divpath.runtime.deadline import Deadline

MOST_NODES = 10  # each graph is compared with its (nodes - 2)! renamings
LETTERS = "abcdefghijklmnopqr"  # the names of inner nodes

Ends = tuple[tuple[int, int], ...]


def small_networks(
    nodes: int,
    links: int | None = None,
    *,
    directed: bool = False,
    parallel: bool = False,
    risks: int = 0,
) -> Iterator[Network]:
    """Yield each connected network of 2 to ``nodes`` nodes once, up to isomorphism.

    An isomorphism keeps the source "s" and the target "t". The networks come by their number of
    nodes and then of links. All lengths are 1, and there are no self-loops.

    Parameters
    ----------
    nodes : int
        The most nodes, from 2 to 10.
    links : int, optional
        The most links. It is needed with ``parallel``.
    directed : bool
        Whether links are one-way. Such a network is connected if it is so without its directions,
        and two opposite links are not parallel.
    parallel : bool
        Whether several links may join the same two nodes.
    risks : int
        Yield each network with every family of at most this many risks, which are different
        nonempty sets of links. Families that a symmetry maps to each other all appear.

    Returns
    -------
    iterator of Network

    Raises
    ------
    InputError
        If an argument is wrong.

    Examples
    --------
    >>> [sum(1 for _ in small_networks(nodes)) for nodes in (2, 3, 4, 5)]
    [1, 5, 28, 190]
    >>> [list(net.links) for net in small_networks(2, 2, parallel=True)]
    [['s-t'], ['s-t', 's-t#2']]
    """
    return (shape.network() for shape in Sizes.of(nodes, links, directed, parallel, risks))


class Shape(NamedTuple):
    """A small network in a few integers. Its first node is the source, and its last the target."""

    name: str
    nodes: int
    ends: Ends
    directed: bool = False
    risks: tuple[int, ...] = ()  # each has a bit for each link that it hits

    def network(self) -> Network:
        """Return the network, with the nodes s, a, b and so on to t, and all lengths 1."""
        inner = range(self.nodes - 2)
        names = ["s", *(LETTERS[at] if at < len(LETTERS) else f"v{at}" for at in inner), "t"]
        copies: Counter[tuple[int, int]] = Counter()
        links = []
        for u, v in self.ends:
            copies[u, v] += 1
            link = f"{names[u]}-{names[v]}"
            if copies[u, v] > 1:
                link += f"#{copies[u, v]}"
            links.append({"id": link, "source": names[u], "target": names[v], "length": 1})
        risks = []
        for number, risk in enumerate(self.risks, 1):
            hit = [link["id"] for at, link in enumerate(links) if risk >> at & 1]
            risks.append({"id": f"r{number}", "links": hit})
        return Network.from_dict(
            {
                "format": "divpath/1",
                "name": self.name,
                "directed": self.directed,
                "source": "s",
                "target": "t",
                "nodes": [{"id": name} for name in names],
                "links": links,
                "risks": risks,
            }
        )


@dataclass(frozen=True)
class Sizes:
    """The shapes up to a size, which may be gone through any number of times."""

    nodes: int
    links: int | None
    directed: bool
    parallel: bool
    risks: int
    onward: bool = False  # no link leads into the source or out of the target

    @classmethod
    def of(
        cls, nodes: int, links: int | None, directed: bool, parallel: bool, risks: int
    ) -> "Sizes":
        """Check the arguments of `small_networks`."""
        links = None if links is None else whole("links", links, 1)
        if flag("parallel", parallel) and links is None:
            raise InputError("with parallel links there is no end of networks. Give `links` too.")
        nodes = whole("nodes", nodes, 2, MOST_NODES)
        risks = whole("risks", risks, 0)
        return cls(nodes, links, flag("directed", directed), parallel, risks)

    def __iter__(self) -> Iterator[Shape]:
        for nodes, links in self.levels():
            for number, ends in enumerate(self.graphs(nodes, links)):
                shape = Shape(f"small-{nodes}-{links}-{number}", nodes, ends, self.directed)
                yield from with_risks(shape, self.risks)

    def levels(self) -> Iterator[tuple[int, int]]:
        """Yield the numbers of nodes and of links that occur, in order."""
        for nodes in range(2, self.nodes + 1):
            most = math.inf if self.parallel else len(self._slots(nodes))
            for links in range(nodes - 1, int(min(most, self.links or most)) + 1):
                yield nodes, links

    def estimate(self, nodes: int, links: int) -> int:
        """Estimate how many graphs have this size, without building them."""
        slots = len(self._slots(nodes))
        if self.parallel:  # then a slot may be chosen again
            slots += links - 1
        return max(1, math.comb(slots, links) // math.factorial(nodes - 2))

    def graphs(self, nodes: int, links: int, deadline: Deadline | None = None) -> Iterator[Ends]:
        """Return the connected graphs of exactly this size."""
        slots = self._slots(nodes)
        at = np.zeros((nodes, nodes), np.int8)
        for slot, (u, v) in enumerate(slots):
            at[u, v] = slot
            if not self.directed:
                at[v, u] = slot
        names = np.array([(0, *inner, nodes - 1) for inner in permutations(range(1, nodes - 1))])
        tails, heads = np.transpose(slots)
        renamed = at[names[:, tails], names[:, heads]]  # (renamings, slots)

        def extend(chosen: list[int], parts: Sequence[int]) -> Iterator[Ends]:
            """Yield the connected graphs that extend the ``chosen`` links.

            ``parts`` gives each node the number of its connected component.
            """
            if deadline is not None:
                deadline.check()
            left = links - len(chosen)
            if len(set(parts)) - 1 > left or not _is_least(chosen, renamed):
                return
            if not left:
                yield tuple(slots[slot] for slot in chosen)
                return
            first = 0
            if chosen:
                first = chosen[-1] if self.parallel else chosen[-1] + 1
            for slot in range(first, len(slots) - (0 if self.parallel else left - 1)):
                one, other = (parts[node] for node in slots[slot])
                yield from extend([*chosen, slot], [one if p == other else p for p in parts])

        return extend([], range(nodes))

    def _slots(self, nodes: int) -> list[tuple[int, int]]:
        """Return the pairs of nodes that a link may join."""
        pairs = list((permutations if self.directed else combinations)(range(nodes), 2))
        if self.onward:
            return [(u, v) for u, v in pairs if v != 0 and u != nodes - 1]
        return pairs


def with_risks(shape: Shape, most: int) -> Iterator[Shape]:
    """Yield the shape with each family of risks up to the given size."""
    yield shape
    for count in range(1, min(most, 2 ** len(shape.ends) - 1) + 1):
        for risks in combinations(range(1, 2 ** len(shape.ends)), count):
            name = "-".join([shape.name, *(f"r{risk}" for risk in risks)])
            yield shape._replace(name=name, risks=risks)


def _is_least(chosen: list[int], renamed: np.ndarray) -> bool:
    """Return whether no renaming gives a smaller sorted list of slots."""
    if not chosen:
        return True
    differences = np.sort(renamed[:, chosen], axis=1) - np.array(chosen, np.int8)
    first = (differences != 0).argmax(axis=1)
    return bool(differences[np.arange(len(first)), first].min() >= 0)
