"""Overlaps, sets of ends, waypoints in any order and unrouted demands, on random draws."""

import random
import statistics
from collections.abc import Callable, Iterator
from functools import partial

import divpath
from benchmarks.risks import BACKBONES
from benchmarks.timing import Row, Setting, once, seconds

DRAWS, LIMIT = 100, 10

Question = Callable[..., divpath.Result]


def _overlap(overlap: int, net: divpath.Network, radius: float, rng: random.Random) -> Question:
    ends = rng.sample(list(net.nodes), 2)
    with_disks = divpath.with_disks(net, radius, protect=ends)
    return partial(divpath.k_paths, with_disks, *ends, k=2, overlap=overlap)


def _sets(net: divpath.Network, radius: float, rng: random.Random) -> Question:
    ends = rng.sample(list(net.nodes), 6)
    with_disks = divpath.with_disks(net, radius, protect=ends)
    return partial(divpath.k_paths, with_disks, ends[:3], ends[3:], k=rng.choice([2, 3]))


def _waypoints(net: divpath.Network, radius: float, rng: random.Random) -> Question:
    """A path through four waypoints, and a second one that is disjoint from it."""
    s, t, *via = rng.sample(list(net.nodes), 6)
    demands = [divpath.Demand(s, t, via=via, ordered=False), divpath.Demand(s, t)]
    return partial(divpath.disjoint_paths, divpath.with_disks(net, radius, protect=[s, t]), demands)


def _unrouted(net: divpath.Network, _: float, rng: random.Random) -> Question:
    demands = [divpath.Demand(*rng.sample(list(net.nodes), 2)) for _ in range(10)]
    return partial(divpath.disjoint_paths, net, demands, minimize="unrouted")


KINDS = {
    **{f"an overlap of {overlap}": partial(_overlap, overlap) for overlap in (1, 2, 3)},
    "sets of three ends": _sets,
    "four waypoints": _waypoints,
    "10 demands, unrouted": _unrouted,
}


def draws(kind: str, count: int = DRAWS, seed: int = 0) -> Iterator[Question]:
    for name, radius in BACKBONES.items():
        net, rng = divpath.read(f"topohub:sndlib/{name}"), random.Random(seed)
        for _ in range(count):
            yield KINDS[kind](net, radius, rng)


def closed_and_certified(_: Setting) -> Iterator[Row]:
    for kind in KINDS:
        times, results = zip(
            *(once(partial(ask, time_limit=LIMIT)) for ask in draws(kind)), strict=True
        )
        closed = sum(result.status in ("optimal", "infeasible") for result in results)
        certified = sum(result.proof == "certificate" for result in results)
        yield Row(
            f"{kind}, {len(results)} draws",
            f"{closed} closed, {certified} certified; "
            f"median {seconds(statistics.median(times))}, worst {seconds(max(times))}",
        )
