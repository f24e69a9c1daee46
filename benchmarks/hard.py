"""Questions on which many routes tie: how many of each family close within a time limit.

    python -m benchmarks.hard [--seed N] [--seconds S] [--only FAMILY ...] [--ilp]

A question counts as closed if its CPU time is within the limit. On a busy machine, ``--slack 3``
lets the clock run three times as long; the gaps are then those at the end of that time.
"""

import argparse
import math
import random
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import divpath
from benchmarks.timing import Row, Setting, seconds
from divpath import Network
from divpath.studies.lattices import lattice

COUNTING_SECONDS = 10  # for the most paths, from which some questions take their k


class Question(NamedTuple):
    """``ask`` takes the keywords that say how to answer."""

    name: str
    ask: Callable[..., divpath.Result]


class Posed(NamedTuple):
    """A network with two terminals."""

    name: str
    net: Network
    source: str
    target: str

    def paths(self, beyond_most: int | None, **keywords: Any) -> Question:
        """Two paths, or so many more than the most that are disjoint."""
        k = 2
        if beyond_most is not None:
            most = divpath.max_paths(*self[1:], shorten=False, time_limit=COUNTING_SECONDS)
            k = max(1, len(most.paths) + beyond_most)
        return Question(f"{self.name}, k = {k}", partial(divpath.k_paths, *self[1:], k, **keywords))


@dataclass
class Generator:
    """The four families, each drawn from the seed by itself."""

    rng: random.Random

    def shortest(self) -> Iterator[Question]:
        maps = {
            "gabriel/200/0": 30,
            "gabriel/500/1": 30,
            "gabriel/500/2": 20,
            "backbone/europe": 40,
        }
        return (posed.paths(0) for posed in self._with_disks(maps, 3))

    def shared(self) -> Iterator[Question]:
        maps = {"sndlib/germany50": 30, "gabriel/200/0": 30, "gabriel/500/1": 30}
        for posed in [
            *self._with_disks(maps | {"backbone/europe": 40}, 2),
            self._scattered(self._sparse(110, 160), 7),
            self._scattered(self._sparse(200, 250), 8),
            self._scattered(self._sparse(750, 900), 8),
            self._stars(self._sparse(750, 900)),
        ]:
            yield posed.paths(1, minimize="shared")

    def risks(self) -> Iterator[Question]:
        maps = {"sndlib/germany50": 30, "gabriel/200/0": 30, "gabriel/500/1": 30}
        for posed in [
            *self._with_disks(maps, 2),
            self._stars(self._dense(1000, 3500)),
            self._scattered(self._dense(1000, 3500), 9),
        ]:
            yield posed.paths(None, minimize="risks")

    def lattice(self) -> Iterator[Question]:
        for side, size, k in (20, 3, 5), (40, 4, 8):
            document = lattice(side, side, size).to_dict()
            lengths = self.rng.choices(range(1, 101), k=len(document["links"]))
            links = [row | {"length": n} for row, n in zip(document["links"], lengths, strict=True)]
            net = Network.from_dict(document | {"links": links})
            yield Question(f"side {side}, k = {k}", partial(divpath.k_paths, net, None, None, k))
        for side, size in (30, 4), (100, 8):
            net = lattice(side, side, size)
            yield Question(f"side {side}, most paths", partial(divpath.max_paths, net))

    def _with_disks(self, radii: dict[str, int], pairs: int) -> Iterator[Posed]:
        for name, radius in radii.items():
            net = divpath.read(f"topohub:{name}")
            for _ in range(pairs):
                ends = self._terminals(net, 5)
                yield Posed(name, divpath.with_disks(net, radius, protect=ends), *ends)

    def _terminals(self, net: Network, degree: int) -> list[str]:
        """Of the nodes with so many links, one, and one of the third that is most hops from it."""
        sizes = net.links_at.sizes
        hubs = np.flatnonzero(sizes >= min(degree, np.sort(sizes)[-4])).tolist()
        source = net.nodes[self.rng.choice(hubs)]
        seen, graph = {source: None}, net.to_networkx()
        for node in (queue := [source]):
            new = [other for other in graph[node] if other not in seen]
            seen |= dict.fromkeys(new)
            queue += new
        by_hops = [node for node in seen if net.nodes.position(node) in hubs]
        return [source, self.rng.choice(by_hops[-max(1, len(by_hops) // 3) :])]

    def _sparse(self, nodes: int, links: int) -> list[tuple[int, int]]:
        """Like a carrier's map: a tree of short links, and links from its leaves to near nodes."""
        points = np.array([[self.rng.random(), self.rng.random()] for _ in range(nodes)])
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        pairs = {(int(apart[node, :node].argmin()), node) for node in range(1, nodes)}
        while len(pairs) < links:
            degrees = np.bincount(np.ravel(sorted(pairs)))
            node = min(self.rng.sample(range(nodes), 8), key=degrees.item)
            near = int(apart[node].argsort()[self.rng.randint(1, 6)])
            pairs.add((min(node, near), max(node, near)))
        return sorted(pairs)

    def _dense(self, nodes: int, links: int) -> list[tuple[int, int]]:
        ring = [(node, (node + 1) % nodes) for node in range(nodes)]
        chords = (self.rng.sample(range(nodes), 2) for _ in range(links - nodes))
        return ring + [(u, v) for u, v in chords if abs(u - v) > 1]

    def _scattered(self, pairs: list[tuple[int, int]], per_link: int) -> Posed:
        """Each risk holds links from anywhere."""
        risks = [
            self.rng.sample(range(len(pairs)), self.rng.randint(1, 2 * per_link - 1)) for _ in pairs
        ]
        return self._posed("scattered risks", pairs, risks)

    def _stars(self, pairs: list[tuple[int, int]]) -> Posed:
        """Each risk holds up to three links at one node."""
        around: dict[int, list[int]] = {}
        for link, ends in enumerate(pairs):
            for node in ends:
                around.setdefault(node, []).append(link)
        stars = (around[self.rng.choice(ends)] for ends in pairs)
        risks = [self.rng.sample(at, self.rng.randint(1, min(3, len(at)))) for at in stars]
        return self._posed("star risks", pairs, risks)

    def _posed(self, name: str, pairs: list[tuple[int, int]], risks: list[list[int]]) -> Posed:
        nodes = sorted({node for ends in pairs for node in ends})
        links = [
            {"id": f"e{at}", "source": str(u), "target": str(v), "length": self.rng.randint(1, 100)}
            for at, (u, v) in enumerate(pairs)
        ]
        listed = [{"id": f"r{at}", "links": [f"e{e}" for e in own]} for at, own in enumerate(risks)]
        document = {"nodes": [{"id": str(node)} for node in nodes], "links": links, "risks": listed}
        net = Network.from_dict({"format": "divpath/1", **document})
        return Posed(f"{len(nodes)} nodes, {name}", net, *self._terminals(net, 4))


FAMILIES = ("shortest", "shared", "risks", "lattice")


class Tally(NamedTuple):
    """How one way to answer did on a family."""

    closed: int
    certified: int
    gap: float  # the worst ratio of an upper bound to its lower bound
    seconds: float

    def __str__(self) -> str:
        gap = "no bounds on some" if self.gap == math.inf else f"worst gap {self.gap:.3f}x"
        return f"{self.closed} closed, {self.certified} certified, {gap}, {seconds(self.seconds)}"


def tally(questions: Sequence[Question], limit: float, slack: float, **how: str) -> Tally:
    closed, certified, gap, total = 0, 0, 1.0, 0.0
    for name, ask in questions:
        started = time.process_time()
        try:
            result = ask(time_limit=limit * slack, **how)
        except divpath.NotApplicableError as refusal:  # a model too large to build stays open
            print(f"  {name} {how.get('method', '')}: {refusal}", file=sys.stderr)
            gap = math.inf
            continue
        spent = time.process_time() - started
        lower, upper = result.lower_bound, result.upper_bound
        if result.status not in ("optimal", "infeasible"):
            gap = max(gap, upper / lower if lower and upper else math.inf)
        elif spent <= limit:
            closed, certified = closed + 1, certified + (result.proof == "certificate")
        total += spent
        outcome = f"{result.status} [{lower}, {upper}] {result.proof or ''}"
        print(f"  {name} {how.get('method', '')}: {outcome} {seconds(spent)}", file=sys.stderr)
    return Tally(closed, certified, gap, total)


def rows(
    seed: int, limit: float, names: Sequence[str], ilp: bool = False, slack: float = 1
) -> Iterator[Row]:
    for family in names:
        questions = list(getattr(Generator(random.Random(f"{family} {seed}")), family)())
        ours = tally(questions, limit, slack)
        row = Row(f"{family}: {len(questions)} questions, seed {seed}, {limit:g} s each", str(ours))
        if ilp:
            theirs = tally(questions, limit, slack, method="ilp")
            row = row._replace(beside="ilp", theirs=str(theirs))
        yield row


def families(setting: Setting) -> Iterator[Row]:
    return rows(1, 10, FAMILIES)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.hard", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--slack", type=float, default=1)
    parser.add_argument("--only", nargs="+", choices=FAMILIES, default=FAMILIES)
    parser.add_argument("--ilp", action="store_true", help="ask the integer program too")
    given = parser.parse_args()
    warnings.simplefilter("ignore", divpath.InputWarning)
    for row in rows(given.seed, given.seconds, given.only, given.ilp, given.slack):
        print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    main()
