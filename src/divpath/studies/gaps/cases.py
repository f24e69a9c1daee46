"""The trials of a study. They are planned first, and each network is built only when needed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from random import Random
from typing import NamedTuple

import numpy as np

from divpath.core.arrays import Sets, ints, mask_of, where
from divpath.core.ids import Ids
from divpath.core.instance import pose
from divpath.core.network import Network
from divpath.hazards import with_disks
from divpath.studies.families import Family, generate
from divpath.studies.gaps.trial import TerminalPair, Trial

SEEDS = 1_000_000  # instance i of a study with seed S has the seed S * SEEDS + i


class Generated(NamedTuple):
    """The arguments of `generate`."""

    family: Family
    seed: int
    size: int | None


class Given(NamedTuple):
    """A pair of nodes in a network that the user gave."""

    network: int  # its place among the study's networks
    source: str
    target: str


class PlannedTrial(NamedTuple):
    """A trial before its network is built."""

    origin: Generated | Given
    alpha: float | None = None
    version: str | None = None
    placement: int = 0  # the seed from which its demands are drawn, if the study places them


@dataclass(frozen=True)
class Stage:
    """Builds the network of a planned trial. It holds only the risks that are not ignored."""

    networks: Sequence[Network] = ()
    disks: float | None = None
    clearance: float | None = None
    ignore_unavoidable: bool = False
    disjoint: str = "link"  # unless the trial has a version, which says so itself
    demands: int | tuple[TerminalPair, ...] = ()  # how many to place at random, or which

    def trial(self, case: PlannedTrial) -> Trial:
        origin = case.origin
        net = generate(*origin) if isinstance(origin, Generated) else self._posed(origin)
        direction, disjoint = case.version.split("-") if case.version else (None, self.disjoint)
        if direction == "directed" and not net.directed:
            net = _both_ways(net)
        elif direction == "undirected" and net.directed:
            net = replace(net, directed=False)
        if self.ignore_unavoidable:
            net = _without_unavoidable(net)
        return Trial(net, case.alpha, disjoint, demands=self._demands(net, case.placement))

    def _demands(self, net: Network, seed: int) -> tuple[TerminalPair, ...]:
        if isinstance(self.demands, int):
            rng = Random(f"demands/{seed}")
            nodes = list(net.nodes)
            return tuple(TerminalPair(*rng.sample(nodes, 2)) for _ in range(self.demands))
        return tuple(
            TerminalPair(net.nodes[net.find_node(source)], net.nodes[net.find_node(target)])
            for source, target in self.demands
        )

    def _posed(self, given: Given) -> Network:
        net = replace(self.networks[given.network], source=given.source, target=given.target)
        if self.disks is None:
            return net
        return with_disks(net, self.disks, protect=given[1:], clearance=self.clearance)


def given_pairs(at: int, net: Network, s: object, t: object, most: int, seed: int) -> list[Given]:
    """Return the terminals that are given, or else the network's own, or else a sample of its
    pairs.
    """
    if (s, t, net.source, net.target) != (None,) * 4:
        posed = pose(net, s, t)
        return [Given(at, net.nodes[posed.source], net.nodes[posed.target])]
    pairs = islice(_shuffled_pairs(net, Random(f"{seed}/{at}")), most)
    return [Given(at, net.nodes[u], net.nodes[v]) for u, v in sorted(pairs)]


def _shuffled_pairs(net: Network, rng: Random) -> Iterator[tuple[int, int]]:
    nodes = len(net.nodes)
    seen: set[tuple[int, int]] = set()
    total = math.perm(nodes, 2) if net.directed else math.comb(nodes, 2)
    while len(seen) < total:
        u, v = rng.sample(range(nodes), 2)
        pair = (u, v) if net.directed or u < v else (v, u)
        if pair not in seen:
            seen.add(pair)
            yield pair


def variants(alphas: Sequence[float], versions: Sequence[str]) -> list[tuple[float, str]]:
    """Pair every α with every version, in an order in which even the first few differ in both.

    >>> variants([0, 1], "ab")
    [(0, 'a'), (1, 'b'), (0, 'b'), (1, 'a')]
    """
    return [
        (alpha, versions[(at + shift) % len(versions)])
        for shift in range(len(versions))
        for at, alpha in enumerate(alphas)
    ]


def _both_ways(net: Network) -> Network:
    """Return a directed network with each link and its reverse, which the same risks hit."""
    links = len(net.links)
    risks = net.risk_sets
    suffix = "'"
    while any(link + suffix in net.links for link in net.links):
        suffix += "'"
    members = np.stack([risks.members, risks.members + links], axis=1).ravel()
    return replace(
        net,
        directed=True,
        links=Ids([*net.links, *(link + suffix for link in net.links)]),
        ends=ints(np.concatenate([net.ends, net.ends.reshape(-1, 2)[:, ::-1].ravel()])),
        lengths=np.tile(net.lengths, 2),
        attributes={name: np.tile(values, 2) for name, values in net.attributes.items()},
        availability={
            kind: np.tile(values, 2) if kind == "links" else values
            for kind, values in net.availability.items()
        },
        risk_links=Sets.sized(2 * risks.sizes, members),
        courses={**net.courses, **{links + at: line[::-1] for at, line in net.courses.items()}},
        rotation=None,
    )


def _without_unavoidable(net: Network) -> Network:
    kept = where(~mask_of(pose(net, ignore_unavoidable=True).ignored, len(net.risks)))
    links, nodes = (
        Sets.sized(sets.sizes[kept], sets.gather(kept)) for sets in (net.risk_links, net.risk_nodes)
    )
    return replace(
        net,
        risks=Ids(net.risks.take(kept)),
        risk_links=links,
        risk_nodes=nodes,
        risk_attributes={name: values[kept] for name, values in net.risk_attributes.items()},
        availability={
            kind: values[kept] if kind == "risks" else values
            for kind, values in net.availability.items()
        },
    )
