"""The networks on which a model is checked: all the smallest, then traps, then random ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple

from divpath.core.network import Network
from divpath.studies.gaps.cases import SEEDS
from divpath.studies.sketch import Sketch
from divpath.studies.small import Sizes

LENGTHS = (0, 1, 1, 2, 3, 5, 8, 13, 40)  # a random link's length is one of these


class Trap(NamedTuple):
    """A network on which a common mistake shows.

    A node is a letter, and a link is its two nodes followed by its length: "sa5" leads from s to
    a. A risk lists its links, joined by "+".
    """

    paths: int  # it is made for this many. Each further path gets a route of its own
    links: str
    risks: str = ""


TRAPS = {
    # A cycle through each terminal satisfies constraints that count only the arcs out of s.
    "loops-at-the-terminals": Trap(1, "sa1 as1 ab50 bt1 tb1"),
    "cycles-at-the-terminals": Trap(1, "sa1 ab1 bs1 ac50 tc1 cd1 dt1"),
    "terminals-apart": Trap(1, "sa1 ab1 bs1 tc1 cd1 dt1"),
    "cycle-aside": Trap(1, "sa3 at3 ab0 bc0 ca0"),
    "dead-ends": Trap(1, "sa4 at4 sb1 ac1 da1 et1"),
    "against-the-arcs": Trap(1, "sa9 at9 sb1 cb1 ct1 ts1"),
    # Constants that are too small, and lengths that are taken for integers or for hops.
    "long-path": Trap(1, "sa1 ab1 bc1 cd1 de1 ef1 fg1 gh1 hi1 ij1 jk1 kt1 st20"),
    "large-lengths": Trap(2, "sa7000 at12000 sb25000 bt3 ab11000"),
    "fractional-lengths": Trap(2, "sa0.5 at1.25 sb2.75 bt0.125 ab0.25"),
    "many-routes": Trap(2, "sa1 at1 sb2 bt1 sc3 ct1 sd4 dt1 se5 et1 sf6 ft1 st9"),
    # What the paths may share, and what they may not.
    "shortest-path-blocks": Trap(2, "sa1 ab1 bt1 sb5 at5"),
    "bridge": Trap(2, "sa1 sb1 ba1 ac1 cd1 ct1 dt1"),
    "cut-node": Trap(2, "sa1 ab1 sb1 bc1 ct1 bt1"),
    "around-the-cut-node": Trap(2, "sa1 ab1 sb1 bc1 ct1 bt1 ac9"),
    "link-both-ways": Trap(2, "sa1 sb1 ab1 ba1 at1 bt1", "sa+bt sb+at"),
    "uneven-pair": Trap(2, "sa20 sb1 ac0 ad1 bc1 bd1 ct20 dt1"),
    # The ways in which risks and paths can meet.
    "risk-on-two-paths": Trap(2, "sa1 at1 sb2 bt2 st9", "sa+bt"),
    "risk-twice-on-a-path": Trap(2, "sa1 at1 sb2 bt2 st9", "sa+at"),
    "risk-on-every-path": Trap(2, "sa1 at1 sb2 bt2", "sa+sb"),
    "risk-of-one-link": Trap(2, "sa1 at1 sb2 bt2", "sa bt"),
    "risk-of-three-links": Trap(2, "sa1 at1 sb2 bt2 sc3 ct3 st9", "sa+sb+ct"),
    "path-through-many-risks": Trap(2, "sa1 ab1 bt1 sc2 ct2 cd1", "sa+ab ab+bt sa+bt bt+cd"),
    "link-in-two-risks": Trap(2, "sa1 at1 sb2 bt2 sc3 ct3", "sa+sb sa+ct"),
    "three-routes-in-conflict": Trap(2, "sa1 at1 sb1 bt1 sc1 ct1", "sa+bt sb+ct sc+at"),
    "paths-that-must-swap": Trap(2, "sa1 ab1 sb1 bc1 ct1 bt1", "sa+bt ab+ct"),
    "risk-against-the-link": Trap(2, "sa1 ba1 bt1 sc1 dc1 dt1 st20", "ba+dc"),
}
PARALLEL_TRAPS = {
    "parallel-links": Trap(2, "st1 st2 st5"),
    "parallel-links-in-a-row": Trap(2, "sa5 sa1 at1 at3 at9", "sa+at"),
}


@dataclass(frozen=True)
class CheckingNetworks:
    """The networks for one question. They depend on nothing but these fields."""

    directed: bool
    parallel: bool  # whether two links may join the same nodes in the same direction
    paths: int  # how many the question asks for
    count: int  # of random networks
    seed: int

    def __iter__(self) -> Iterator[Network]:
        yield from self._smallest()
        traps = TRAPS | PARALLEL_TRAPS if self.parallel else TRAPS
        for name, trap in traps.items():
            yield self._trap(trap).network(name)
        first = self.seed * SEEDS
        for number in range(first, first + self.count):
            yield self._random(Random(f"random/{number}")).network(f"random-{number}")

    def _smallest(self) -> Iterator[Network]:
        """Yield every connected graph of up to four nodes, with random lengths.

        There are two thousand directed ones. Of those with four nodes, the ones with an arc into s
        or out of t are left to the traps and the random networks.
        """
        rng = Random("smallest")
        every_graph = Sizes(4, None, self.directed, parallel=False, risks=0)
        onward = Sizes(4, None, self.directed, parallel=False, risks=0, onward=self.directed)
        for nodes, links in every_graph.levels():
            sizes = every_graph if nodes < 4 else onward
            for number, ends in enumerate(sizes.graphs(nodes, links)):
                sketch = Sketch(directed=self.directed)
                names = ["s", *(sketch.node() for _ in range(nodes - 2)), "t"]
                for tail, head in ends:
                    self._join(sketch, names[tail], names[head], rng.randint(1, 9), rng)
                yield sketch.network(f"smallest-{nodes}-{links}-{number}")

    def _trap(self, trap: Trap) -> Sketch:
        sketch = Sketch(directed=self.directed)
        nodes = {"s": "s", "t": "t"}
        links: dict[str, str] = {}
        for word in trap.links.split():
            pair = word[:2]
            length = float(word[2:])
            if pair[::-1] in links and not self.directed:
                continue  # the undirected link serves both ways
            for letter in pair:
                if letter not in nodes:
                    nodes[letter] = sketch.node()
            links[pair] = sketch.join(nodes[pair[0]], nodes[pair[1]], length)
        for risk in trap.risks.split():
            sketch.tie(links[pair] for pair in risk.split("+"))
        _add_routes(sketch, self.paths - trap.paths)
        return sketch

    def _random(self, rng: Random) -> Sketch:
        """Return a network of five to eight nodes, with random lengths and a few
        scattered risks.
        """
        sketch = Sketch(directed=self.directed)
        size = rng.randint(2, 5)
        inner = [sketch.node() for _ in range(size + 1)]
        has_cut_node = size > 3 and rng.random() < 0.4
        pairs = _two_sides(inner, rng) if has_cut_node else _ring_with_chords(inner, rng)
        if self.directed:
            pairs += [(head, tail) for tail, head in pairs if rng.random() < 0.3]
        if self.parallel:
            pairs += rng.sample(pairs, 2)
        for tail, head in pairs:
            self._join(sketch, tail, head, rng.choice(LENGTHS), rng)
        for _ in range(rng.randint(0, 5)):
            sketch.tie(rng.sample(list(sketch.ends), rng.choice([2, 2, 3])))
        _add_routes(sketch, self.paths - 2)
        return sketch

    def _join(self, sketch: Sketch, tail: str, head: str, length: float, rng: Random) -> None:
        """Add a link. An undirected one is stored either way round, as it may be in a file."""
        if not self.directed and rng.random() < 0.5:
            tail, head = head, tail
        sketch.join(tail, head, length)


def _ring_with_chords(inner: list[str], rng: Random) -> list[tuple[str, str]]:
    """Return two routes from s to t, and links across that lead toward t."""
    routes = [["s", *inner[::2], "t"], ["s", *inner[1::2], "t"]]
    ring = [pair for route in routes for pair in pairwise(route)]
    size = len(inner) - 1
    chords = rng.sample(list(combinations(["s", *inner, "t"], 2)), rng.randint(size, 2 * size))
    return list(dict.fromkeys([*ring, *chords]))


def _two_sides(inner: list[str], rng: Random) -> list[tuple[str, str]]:
    """Build a network whose routes all pass one node, so link- and node-disjointness differ."""
    middle, left, right, extra = inner[:4]
    triangles = [*combinations(["s", left, middle], 2), *combinations([middle, right, "t"], 2)]
    return [*triangles, (rng.choice(["s", left]), extra), (extra, middle)]


def _add_routes(sketch: Sketch, count: int) -> None:
    """Add short routes from s to t that share nothing with the rest."""
    for _ in range(count):
        node = sketch.node()
        sketch.join("s", node)
        sketch.join(node, "t")
