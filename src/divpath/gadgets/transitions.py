"""T-compatible path to k-DCP with the star property.

Theorem 1 of Bermond, Coudert, D'Angelo and Moataz, "Finding Disjoint Paths in Networks with Star
Shared Risk Link Groups". The source problem asks for a simple path from s to t that passes each
node by an allowed *transition*, a pair of its links. The gadget doubles each link into two *lanes*
with a node in the middle, and colours the lanes at each node so that two disjoint paths must run
side by side, and can turn only by allowed transitions.

The "first" and "second" colourings are the paper's. It gives the second a coloured degree of 4, or
k if that is more, but the new colours at t make it 6, and 8 once k > 2. The "repaired" colouring
reuses the four colours of a node wherever it can, which brings that down to 4, and 5 once k > 2.
"""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import combinations, pairwise, permutations, product
from random import Random
from typing import Any, ClassVar, Literal, Self

from divpath.core.arguments import whole
from divpath.core.errors import InputError, quoted, require_choice
from divpath.core.network import Network
from divpath.gadgets import shape
from divpath.gadgets.base import Claims, Gadget, Nodes
from divpath.gadgets.building import LANES, NetworkBuilder, lanes, names_in
from divpath.gadgets.declared import PartClaim
from divpath.gadgets.enumeration import Element, Elements, canonical
from divpath.gadgets.junctions import MODELS, OUTSIDE, Junction, colors_outside, junction_claim
from divpath.gadgets.search import simple_paths
from divpath.runtime.deadline import Deadline

LIMITS = {  # on CPE, EPC, and the coloured degree for k = 2 and for k > 2
    "first": (4, 2, 16, 16),
    "second": (2, 4, 6, 8),
    "repaired": (2, 4, 4, 5),
}


@dataclass(frozen=True)
class Transitions(Gadget):
    """Finding a path that avoids forbidden transitions, as a question for k disjoint paths.

    The instance must be in the family for which the problem is known to be hard. There s and t have
    three links. Every other node has three or four, and two transitions that use them all.

    Parameters
    ----------
    links : tuple of (str, str)
        A simple undirected graph.
    allowed : tuple of (str, str, str)
        ("u", "v", "w") if a path may pass v between u and w, in either direction.
    coloring : {"first", "second", "repaired"}
        Which risks keep the paths side by side.
    k : int
        How many paths are asked for, 2 or more.

    Raises
    ------
    InputError
        If the instance or its version is not as described.

    Examples
    --------
    >>> Transitions.random(Random(0), 4, k=3).question()
    {'k': 3, 'minimize': None, 'disjoint': 'risk'}
    """

    links: tuple[tuple[str, ...], ...]
    allowed: tuple[tuple[str, ...], ...]
    _: KW_ONLY
    coloring: Literal["first", "second", "repaired"] = "first"
    k: int = 2

    name = "transitions"
    problem = "k_paths"
    default_size = 6
    versions: ClassVar = {"coloring": tuple(LIMITS), "k": (2, 3, 4)}
    written_steps = (
        "For k > 2, just two of the paths pass s and t, and the others go straight from s' to t'.",
        "By induction from s, the pair runs side by side along one path of the source graph.",
        "That path is simple and compatible, and each compatible path gives such a pair.",
    )

    def __post_init__(self) -> None:
        require_choice("coloring", self.coloring, LIMITS)
        whole("k", self.k, 2, 1000)
        if len(set(map(frozenset, self.links))) < len(self.links):
            raise InputError("a link is given twice. The graph must be simple.")
        for node, turns in self._turns.items():
            around = self._neighbours.get(node, [])
            if node in ("s", "t"):
                if len(around) != 3 or turns:
                    raise InputError(f"{quoted(node)} must have three links and no transitions.")
            elif len(turns) != 2 or set().union(*turns) != set(around):
                raise InputError(
                    f"{quoted(node)} must have three or four links, and two transitions that use "
                    "them all and no others."
                )

    @classmethod
    def from_words(cls, words: Sequence[str], **version: Any) -> Self:
        what = "a link like s,a or a transition like s,a,b"
        parts = [names_in(word, what, [2, 3]) for word in words]
        links, allowed = (tuple(part for part in parts if len(part) == size) for size in (2, 3))
        return cls(links, allowed, **version)

    @classmethod
    def random(cls, rng: Random, size: int, **version: Any) -> Self:
        """Draw a graph with ``size`` inner nodes, but at least three.

        No compatible path is shorter than 3 links.
        """
        inner = [f"v{at}" for at in range(1, max(size, 3) + 1)]
        links: list[tuple[str, str]] = []
        while not _is_simple(links):  # Pair up the ends of the links at random, until they fit.
            ends = [*"sssttt", *(node for node in inner for _ in range(rng.choice((3, 4))))]
            rng.shuffle(ends)
            links = [] if len(ends) % 2 else list(zip(ends[::2], ends[1::2], strict=True))
        neighbours = _neighbours(links)
        allowed: list[tuple[str, ...]] = []
        for node in inner:
            turns = [("s", "t")]
            while not all(map(_fit, turns)):
                a, b, *others = rng.sample(neighbours[node], len(neighbours[node]))
                turns = [(a, b), (others[1] if len(others) == 2 else a, others[0])]
            allowed += [(before, node, after) for before, after in turns]
        return cls(tuple(links), tuple(allowed), **version)

    @classmethod
    def all_instances(cls, size: int, **version: Any) -> Iterator[Self]:
        """Yield the graphs of up to ``size`` inner nodes, with all transitions, up to renaming."""
        for links in _graphs(whole("the size", size, 2, 5)):
            inner = {v: around for v, around in _neighbours(links).items() if v not in ("s", "t")}
            choices = product(*(_transitions(*node) for node in inner.items()))
            forms = {canonical(sum(choice, links), ("s", "t"), _either_way) for choice in choices}
            for parts in sorted(forms):
                yield cls.from_words(list(map(",".join, parts)), **version)

    def words(self) -> list[str]:
        return list(map(",".join, (*self.links, *self.allowed)))

    def network(self) -> Network:
        builder = NetworkBuilder()
        for node, around in self._neighbours.items():
            for other, lane in product(around, LANES):
                colors = self._colors(node, other, lane)
                builder.colored_link(node, _middle(node, other, lane), colors)
        if self.k == 2:
            return builder.build(self.name, directed=False)
        for path in self._extension():
            for tail, head in pairwise(path):
                is_first = (tail, head) == ("a'1", "s")
                colors = colors_outside(self.coloring, "s", 0) if is_first else []
                builder.colored_link(tail, head, colors)
        return builder.build(self.name, directed=False, source="s'", target="t'")

    def question(self) -> dict[str, Any]:
        return {"k": self.k, "minimize": None, "disjoint": "risk"}

    def solve(self, deadline: Deadline) -> Nodes | None:
        return next(simple_paths("s", "t", self._onward, deadline), None)

    def optimum(self, witness: Nodes | None) -> float | None:
        return None if witness is None else 0  # nothing is minimised

    def forward(self, witness: Nodes) -> list[Nodes]:
        paths = [
            ["s", *(node for u, v in pairwise(witness) for node in (_middle(u, v, lane), v))]
            for lane in LANES
        ]
        if self.k == 2:
            return [*paths]
        added = self._extension()
        longer = [[*added[at][:-1], *paths[at], *added[2 + at][1:]] for at in LANES]
        return [*longer, *added[4:]]

    def backward(self, paths: Sequence[Nodes]) -> Nodes | None:
        traces = ([node for node in path if node in self._neighbours] for path in paths)
        path = next(filter(None, traces), [])
        is_compatible = all(path[at] in self._onward(path[:at]) for at in range(1, len(path)))
        joins_terminals = path[:1] == ["s"] and path[-1:] == ["t"]
        return path if is_compatible and joins_terminals else None

    def describe(self, witness: Nodes | None) -> str:
        return "no compatible path" if witness is None else " - ".join(witness)

    def claims(self, net: Network) -> Claims:
        cpe, epc, colors_for_two, colors_for_more = LIMITS[self.coloring]
        colors = colors_for_two if self.k == 2 else colors_for_more
        degrees = {"max_degree": max(8, self.k), "colored_degree": max(colors, self.k)}
        return {
            **shape.simple(net),
            **shape.colored(net, cpe=cpe, epc=epc, **degrees),
            "lanes clash just at forbidden transitions": all(self._local_properties(net)),
        }

    def parts(self) -> list[PartClaim]:
        copies: dict[str, list[dict[str, str]]] = {kind: [] for kind in MODELS}
        for junction in map(self._junction, self._neighbours):
            node, model = junction.node, MODELS[junction.kind]
            copy = {model.node: node}
            for port, other in zip(model.around, junction.neighbours_in_order(), strict=True):
                copy |= {lanes(port)[lane]: _middle(node, other, lane) for lane in LANES}
            if node in ("s", "t"):
                added = {"s": ("a'1", "a'2"), "t": ("b'1", "b'2")}[node]
                copy |= zip(OUTSIDE, added if self.k > 2 else (node, node), strict=True)
            copies[junction.kind].append(copy)
        return [junction_claim(kind, self.coloring, self.k, copies[kind]) for kind in MODELS]

    @cached_property
    def _neighbours(self) -> dict[str, list[str]]:
        return _neighbours(self.links)

    @cached_property
    def _turns(self) -> dict[str, list[set[str]]]:
        """For each node, its allowed transitions as pairs of neighbours."""
        turns: dict[str, list[set[str]]] = {node: [] for node in ("s", "t", *self._neighbours)}
        for before, node, after in self.allowed:
            if {before, after} not in turns.setdefault(node, []):
                turns[node].append({before, after})
        return turns

    def _onward(self, path: list[str]) -> list[str]:
        node, around = path[-1], self._neighbours[path[-1]]
        if len(path) == 1:
            return around
        return [other for other in around if {path[-2], other} in self._turns[node]]

    def _junction(self, node: str) -> Junction:
        return Junction(node, self._neighbours[node], self._turns[node])

    def _colors(self, node: str, other: str, lane: int) -> list[str]:
        return self._junction(node).colors(self.coloring, other, lane)

    def _extension(self) -> list[list[str]]:
        """Return the extra routes for k > 2.

        There are two from s' to s, two from t to t', and k - 2 from s' straight to t'.
        """
        return [
            *(["s'", f"a'{at}", "s"] for at in (1, 2)),
            *(["t", f"b'{at}", "t'"] for at in (1, 2)),
            *(["s'", f"w'{at}", "t'"] for at in range(3, self.k + 1)),
        ]

    def _local_properties(self, net: Network) -> Iterator[bool]:
        """Test properties 1 to 3 of the proof, in a form that holds for all three colourings."""
        colors = shape.colors_by_link(net)

        def clash(node: str, *both: tuple[str, int]) -> bool:
            one, other = (colors.get(f"{node}-{_middle(node, *lane)}", set()) for lane in both)
            return not one.isdisjoint(other)

        for node, around in self._neighbours.items():
            yield not any(clash(node, (end, 0), (end, 1)) for end in around)
            for u, w in combinations(around, 2):
                clashes = {(i, j): clash(node, (u, i), (w, j)) for i, j in product(LANES, LANES)}
                if self._junction(node).forbids(u, w):
                    yield all(clashes.values())
                else:
                    yield not clashes[0, 1] and not clashes[1, 0]


def _middle(one: str, other: str, lane: int) -> str:
    return lanes(".".join(sorted([one, other])))[lane]


def _neighbours(links: Sequence[tuple[str, ...]]) -> dict[str, list[str]]:
    neighbours: dict[str, list[str]] = {}
    for one, other in links:
        neighbours.setdefault(one, []).append(other)
        neighbours.setdefault(other, []).append(one)
    return neighbours


def _graphs(size: int) -> list[Elements]:
    """Return the family's graphs of up to ``size`` inner nodes, from the atlas of those
    of 7 nodes.
    """
    import networkx as nx

    found: dict[Elements, None] = {}
    for graph in nx.graph_atlas_g():
        if len(graph) <= size + 2 and all(degree in (3, 4) for _, degree in graph.degree):
            for s, t in permutations([node for node, degree in graph.degree if degree == 3], 2):
                name = {node: str(node) for node in graph} | {s: "s", t: "t"}
                links = [(name[u], name[v]) for u, v in graph.edges]
                found[canonical(links, ("s", "t"), _either_way)] = None
    return list(found)


def _transitions(node: str, around: list[str]) -> list[Elements]:
    """Return the three ways to give a node two transitions that use all its links."""
    turns = [(before, node, after) for before, after in combinations(around, 2)]
    return [pair for pair in combinations(turns, 2) if {*pair[0], *pair[1]} >= set(around)]


def _either_way(part: Element) -> Element:
    return min(part, part[::-1])


def _is_simple(links: list[tuple[str, str]]) -> bool:
    return bool(links) and all(map(_fit, links)) and len(set(map(frozenset, links))) == len(links)


def _fit(link: tuple[str, str]) -> bool:
    """Return whether a link is allowed: it is no self-loop, and does not join s to t."""
    return link[0] != link[1] and set(link) != {"s", "t"}
