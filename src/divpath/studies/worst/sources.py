"""Where the networks of a task come from: all graphs of a size, lines of graph6, or files."""

import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice, permutations, product
from pathlib import Path
from typing import Any, NamedTuple

from divpath.core.arrays import Sets
from divpath.core.errors import InputError, quoted
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.io import read
from divpath.io.files import File
from divpath.runtime.deadline import Deadline
from divpath.studies.gaps.trial import TerminalPair
from divpath.studies.small import Shape, Sizes
from divpath.studies.worst.replays import with_lengths
from divpath.studies.worst.symmetry import (
    MOST_RENAMED,
    Extras,
    Placed,
    Renaming,
    other_namings,
    placements,
    renaming,
)

GRAPH6 = (".g6", ".graph6", ".s6", ".sparse6")
LINES = 50  # of graph6, in one task
LEAST_CHARACTER = "?"  # that graph6 uses
MANY_NODES = "~"  # Its greatest character, with which a line of over 62 nodes starts.


class Case(NamedTuple):
    """A network with its demands.

    A generated network also has ``placed``, by which it can be renamed.
    """

    net: Network
    demands: tuple[TerminalPair, ...]
    placed: Placed | None = None

    @classmethod
    def of(cls, placed: Placed, length: Any) -> "Case":
        shape = placed.shape
        graph = _graph(shape._replace(name="", risks=()), length)
        links = range(len(shape.ends))
        hits = [[link for link in links if risk >> link & 1] for risk in shape.risks]
        net = replace(
            graph,
            name=shape.name,
            risks=Ids(f"r{number}" for number in range(1, len(hits) + 1)),
            risk_links=Sets.of(hits),
            risk_nodes=Sets.empty(len(hits)),
        )
        # These tables take longer to work out than many algorithms take to run.
        vars(net).update(
            arcs_from=graph.arcs_from, arcs_to=graph.arcs_to, link_ends=graph.link_ends
        )
        pairs = [(0, shape.nodes - 1), *placed.demands]
        return cls(net, tuple(TerminalPair(net.nodes[s], net.nodes[t]) for s, t in pairs), placed)

    def other_namings(self, length: Any) -> Iterator[tuple["Case", Renaming]]:
        if self.placed is not None:
            for placed, relabelling in other_namings(self.placed):
                yield Case.of(placed, length), relabelling


@lru_cache(maxsize=100)
def _graph(shape: Shape, length: Any) -> Network:
    return with_lengths(shape.network(), [length] * len(shape.ends))


class ShareOfNetworks(NamedTuple):
    """Part ``number`` of the graphs of one size, which are dealt out in turn to ``of`` parts."""

    sizes: Sizes
    extras: Extras
    nodes: int
    links: int
    number: int
    of: int

    def cases(self, length: Any, deadline: Deadline) -> Iterator[Case]:
        """Yield the networks, with this length on every link."""
        graphs = enumerate(self.sizes.graphs(self.nodes, self.links, deadline))
        for number, ends in islice(graphs, self.number, None, self.of):
            name = f"small-{self.nodes}-{self.links}-{number}"
            graph = Shape(name, self.nodes, ends, self.sizes.directed)
            for placed in placements(graph, self.extras, deadline):
                yield Case.of(placed, length)


class Listed(NamedTuple):
    """Networks that the user gave, or lines of graph6, with each choice of terminals."""

    given: Sequence[Network | str]
    extras: Extras
    nodes: int
    links: int

    def cases(self, length: Any, deadline: Deadline) -> Iterator[Case]:
        for given in self.given:
            if isinstance(given, str):
                yield from self._of_graph(graph6(given), length, deadline)
            else:
                yield from self._of_network(with_lengths(given, [length] * len(given.links)))

    def _of_graph(self, graph: Shape, length: Any, deadline: Deadline) -> Iterator[Case]:
        for s, t in permutations(range(graph.nodes), 2):
            order = [s, *(node for node in range(graph.nodes) if node not in (s, t)), t]
            numbers = list(map(order.index, range(graph.nodes)))
            between = graph._replace(ends=renaming(graph.ends, False, numbers).ends)
            for placed in placements(between, self.extras, deadline):
                case = Case.of(placed, length)
                yield case if graph.nodes <= MOST_RENAMED else case._replace(placed=None)

    def _of_network(self, net: Network) -> Iterator[Case]:
        pairs: Iterable[Any] = permutations(net.nodes, 2)
        if self.extras.demands > 1:
            ways: Iterable[Any] = product(pairs, repeat=self.extras.demands)
        elif net.source is None or net.target is None:
            ways = ([pair] for pair in pairs)
        else:
            ways = [[(net.source, net.target)]]
        for way in ways:
            demands = tuple(TerminalPair(*pair) for pair in way)
            yield Case(replace(net, source=demands[0].source, target=demands[0].target), demands)


def given_networks(networks: Any, extras: Extras) -> list[Listed]:
    """Return a task for each network, and one for every few lines of graph6 of one size."""
    is_one = isinstance(networks, Network | str | bytes | os.PathLike)
    lines_by_size: dict[tuple[int, int], list[str]] = defaultdict(list)
    tasks = []
    for given in [networks] if is_one or not isinstance(networks, Iterable) else networks:
        lines = _graph6_in(given)
        if lines is None:
            if extras.risks or extras.labels:
                raise InputError(
                    "risks and labels are added to small networks and to graph6, not to files."
                )
            net = given if isinstance(given, Network) else read(given)
            tasks.append(Listed([net], extras, len(net.nodes), len(net.links)))
        for line in lines or ():
            graph = graph6(line)
            if graph.ends:  # without links there is no path
                lines_by_size[graph.nodes, len(graph.ends)].append(line)
    for size, lines in lines_by_size.items():
        for first in range(0, len(lines), LINES):
            tasks.append(Listed(lines[first : first + LINES], extras, *size))
    if not tasks:
        raise InputError("networks is empty, or holds only graphs without links.")
    return tasks


def graph6(line: str) -> Shape:
    """Return the graph of a line of graph6, or of sparse6, which starts with a colon."""
    import networkx as nx

    is_sparse = line.startswith(":")
    code = line.removeprefix(":")
    refusal = InputError(f"{quoted(line)} is not a graph in graph6 or sparse6.")
    if not code or not all(LEAST_CHARACTER <= character <= MANY_NODES for character in code):
        raise refusal
    if code.startswith(MANY_NODES):
        raise InputError(f"{quoted(line)} has over 62 nodes, which is far too many.")
    try:
        graph = (nx.from_sparse6_bytes if is_sparse else nx.from_graph6_bytes)(line.encode())
    except nx.NetworkXError:
        raise refusal from None
    if not is_sparse and len(graph):
        # NetworkX ignores bits beyond the last pair of nodes. Writing the line again shows them.
        written = nx.to_graph6_bytes(graph, header=False)
        if written.strip() != line.encode():
            raise refusal
    if nx.number_of_selfloops(graph):
        raise InputError(f"{quoted(line)} has a self-loop, which a small network may not have.")
    return Shape(line, len(graph), tuple(graph.edges()))


def _graph6_in(given: Any) -> list[str] | None:
    """Return the lines of graph6 that were given, or None for any other kind of input."""
    if isinstance(given, bytes):
        text = given.decode("utf-8-sig", "replace")
    elif isinstance(given, str) and given == "-":
        text = sys.stdin.read()
    elif isinstance(given, str | os.PathLike) and Path(given).suffix.lower() in GRAPH6:
        text = File(given).text
    else:
        return None
    lines = text.replace(">>graph6<<", "").replace(">>sparse6<<", "").split()
    if not lines:
        raise InputError("the graph6 input is empty.")
    return lines
