"""Directed 2DP to the gap between 1 + α and 2 in α⁻-MIN-SUM.

Theorem 4 of Yang, Zheng and Lu, "Finding Two Disjoint Paths in a Network with Normalized
α⁻-MIN-SUM Objective Function". 2DP asks for disjoint paths from s1 to t1 and from s2 to t2. The
gadget joins s to s1 and s2, and t1 and t2 to t; only ``s-s1`` and ``t2-t`` have a length, of 1. The
wanted paths take one of those each and cost 1 + α. If the ends are swapped, one path takes both and
the pair costs 2. The paper leaves out that there may be no pair at all, which is a no as well.
"""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import chain, pairwise, permutations
from random import Random
from typing import Any, ClassVar, Literal, Self

import divpath
from divpath.core.arguments import whole
from divpath.core.errors import InputError, listing, require_choice
from divpath.core.network import Network
from divpath.gadgets import shape
from divpath.gadgets.base import Claims, Gadget, Nodes
from divpath.gadgets.building import NetworkBuilder, names_in, require_alpha
from divpath.gadgets.enumeration import Element, Elements, grown
from divpath.gadgets.search import simple_paths
from divpath.runtime.deadline import Deadline, OutOfTime

TERMINALS = ("s1", "t1", "s2", "t2")
ADDED = {("s", "s1"): 1, ("s", "s2"): 0, ("t1", "t"): 0, ("t2", "t"): 1}  # links, with lengths

Linkage = tuple[Nodes, Nodes]  # disjoint paths from s1 and from s2; to t1 and t2 in either order


@dataclass(frozen=True)
class TwoPaths(Gadget):
    """Joining s1 to t1 and s2 to t2 disjointly, as a question for the best pair of paths.

    Parameters
    ----------
    links : tuple of (str, str)
        A simple directed graph with the nodes s1, t1, s2 and t2, and without s and t.
    alpha : float
        The discount, at least 0 and below 1.
    disjoint : {"link", "node"}
        What the two paths may not share.

    Raises
    ------
    InputError
        If the instance or its version is not as described.

    Examples
    --------
    >>> from divpath.gadgets import crosscheck
    >>> crosscheck(TwoPaths((("s1", "t2"), ("s2", "t1")))).answer
    'no'
    """

    links: tuple[tuple[str, ...], ...]
    _: KW_ONLY
    alpha: float = 0.5
    disjoint: Literal["link", "node"] = "link"

    name = "two-paths"
    problem = "pair"
    default_size = 8
    versions: ClassVar = {"disjoint": ("link", "node")}

    def __post_init__(self) -> None:
        require_alpha(self.alpha)
        require_choice("disjoint", self.disjoint, self.versions["disjoint"])
        nodes = {node for link in self.links for node in link}
        missing = [node for node in TERMINALS if node not in nodes]
        if missing:
            raise InputError(f"each end needs a link; none is at {listing(missing)}.")
        if nodes & {"s", "t"}:
            raise InputError('the gadget adds the nodes "s" and "t". Give yours other names.')
        if len(set(self.links)) < len(self.links):
            raise InputError("a link is given twice. The graph must be simple.")

    @classmethod
    def from_words(cls, words: Sequence[str], **version: Any) -> Self:
        return cls(tuple(names_in(word, "a link like s1,a", [2]) for word in words), **version)

    @classmethod
    def random(cls, rng: Random, size: int, **version: Any) -> Self:
        """Draw paths from s1 to t2 and from s2 to t1, and ``size`` more links.

        One link may then be deleted.
        """
        inner = [f"v{at}" for at in range(1, size + 1)]
        half = rng.randint(0, size)
        links = [*pairwise(["s1", *inner[:half], "t2"]), *pairwise(["s2", *inner[half:], "t1"])]
        for _ in range(size):
            links.append((rng.choice(["s1", "s2", *inner]), rng.choice([*inner, "t1", "t2"])))
        spare = [link for link in links if not set(link) & set(TERMINALS)]
        lost = rng.choice(spare) if spare and rng.random() < 0.4 else None
        kept = dict.fromkeys(link for link in links if link[0] != link[1] and link != lost)
        return cls(tuple(kept), **version)

    @classmethod
    def all_instances(cls, size: int, **version: Any) -> Iterator[Self]:
        """Yield the directed graphs of up to ``size`` links, up to renaming their inner nodes."""

        def additions(links: Elements) -> Iterator[Element]:
            """Yield each new link that leaves enough links for every terminal to get one."""
            for link in permutations({*TERMINALS, *chain(*links), "new", "newer"}, 2):
                missing = set(TERMINALS).difference(link, *links)
                if link not in links and len(missing) <= 2 * (size - len(links) - 1):
                    yield link

        for links in grown(whole("the size", size, 2, 5), additions, TERMINALS, tuple):
            if set(TERMINALS) <= set(chain(*links)):
                yield cls(links, **version)

    def words(self) -> list[str]:
        return list(map(",".join, self.links))

    def network(self) -> Network:
        builder = NetworkBuilder()
        for tail, head in (*ADDED, *self.links):
            builder.link(tail, head, ADDED.get((tail, head), 0))
        return builder.build(self.name, directed=True)

    def question(self) -> dict[str, Any]:
        return {"alpha": self.alpha, "discount": "shorter", "disjoint": self.disjoint}

    def solve(self, deadline: Deadline) -> Linkage | None:
        """Try each first path, and look for the second in what it leaves."""
        import networkx as nx

        graph = nx.DiGraph(self.links)
        for one, other in (("t1", "t2"), ("t2", "t1")):
            for first in simple_paths("s1", one, lambda path: graph[path[-1]], deadline):
                nodes = first if self.disjoint == "node" else []
                rest = nx.restricted_view(graph, nodes, list(pairwise(first)))
                if "s2" in rest and other in rest and nx.has_path(rest, "s2", other):
                    return first, nx.shortest_path(rest, "s2", other)
        return None

    def is_yes(self, witness: Linkage | None) -> bool:
        return witness is not None and witness[0][-1] == "t1"

    def optimum(self, witness: Linkage | None) -> float | None:
        if witness is None:
            return None
        return 1 + self.alpha if self.is_yes(witness) else 2

    def forward(self, witness: Linkage) -> list[Nodes]:
        return [["s", *path, "t"] for path in witness]

    def backward(self, paths: Sequence[Nodes]) -> Linkage | None:
        first, second = sorted(list(path[1:-1]) for path in paths)
        steps = [*pairwise(first), *pairwise(second)]
        used = [*first, *second] if self.disjoint == "node" else steps
        ends = first[:1] + second[:1] + sorted(first[-1:] + second[-1:])
        valid = set(steps) <= set(self.links) and len(set(used)) == len(used)
        return (first, second) if valid and ends == ["s1", "s2", "t1", "t2"] else None

    def describe(self, witness: Linkage | None) -> str:
        if witness is None:
            return "no disjoint paths, even with the ends swapped"
        paths = " and ".join(" - ".join(path) for path in witness)
        return paths if self.is_yes(witness) else f"only with the ends swapped, as {paths}"

    def claims(self, net: Network) -> Claims:
        lengths = sorted(net.lengths[net.lengths > 0].tolist())
        return {
            **shape.simple(net),
            "directed": net.directed,
            "two links of length 1 and the rest 0": lengths == [1, 1],
        }

    def _routed_answer(self, solver: str | None, deadline: Deadline) -> bool:
        builder = NetworkBuilder()
        for tail, head in self.links:
            builder.link(tail, head)
        result = divpath.disjoint_paths(
            builder.build("2DP", directed=True, source="s1", target="t1"),
            [divpath.Demand("s1", "t1"), divpath.Demand("s2", "t2")],
            minimize=None,
            disjoint=self.disjoint,
            solver=solver,
            time_limit=deadline.remaining,
        )
        if result.status == "unknown":
            raise OutOfTime
        return bool(result.paths)
