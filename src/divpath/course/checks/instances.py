"""The small instances on which answers are tried. They are the same in every run."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from random import Random

from divpath.core.network import Network
from divpath.course.networks import Route, all_paths, network

Pair = tuple[Route, Route]

PLACES = {
    "s": (0, 0),
    "a": (2, 2),
    "b": (3, 0),
    "c": (2, -2),
    "d": (5, 2),
    "e": (5, -2),
    "t": (7, 0),
}
LINKS = ("sa", "sb", "sc", "ab", "bc", "ad", "bd", "be", "ce", "bt", "dt", "et")


def meshes(count: int, risks: int = 3) -> Iterator[Network]:
    """Yield one drawing, with random lengths and risks.

    Each link names its ends in a random order.
    """
    for seed in range(count):
        rng = Random(seed)
        lengths = {"-".join(rng.sample(ends, 2)): rng.randint(1, 9) for ends in LINKS}
        held = {name: rng.sample(list(lengths), rng.randint(2, 4)) for name in "WXYZ"[:risks]}
        yield network(lengths, held, PLACES)


def bow_tie(risks: int) -> Network:
    """Return a network in which all paths pass the node b, so that node-disjointness matters."""
    lengths = dict.fromkeys(["s-a", "s-c", "a-b", "c-b", "b-d", "b-e", "d-t", "e-t"], 1)
    held = zip("WXY"[:risks], (["s-a", "a-b"], ["b-d", "d-t"], ["s-c", "c-b"]), strict=False)
    return network(lengths, dict(held), PLACES)


def routes(lengths: Sequence[float], risks: Mapping[str, Sequence[str]] | None = None) -> Network:
    """Build a network whose routes have two links each, through the nodes 1, 2, and so on."""
    links = {}
    places = {"s": (-len(lengths), 0.0), "t": (len(lengths), 0.0)}
    for node, length in enumerate(lengths, 1):
        links[f"s-{node}"] = links[f"{node}-t"] = length / 2
        places[str(node)] = (0, (len(lengths) + 1) / 2 - node)
    return network(links, risks, places)


def two_pairs(first: Sequence[float], second: Sequence[float]) -> Network:
    """Build four routes, of which only the first two and the last two are disjoint."""
    risks = {f"{u} and {v}": [f"s-{u}", f"s-{v}"] for u in (1, 2) for v in (3, 4)}
    return routes([*first, *second], risks)


def corridor(sections: Sequence[Mapping[str, float]]) -> Network:
    """Return a chain of parallel links. Each is named after its risk, unless that name is empty."""
    towns = ["s", *map(str, range(1, len(sections))), "t"]
    links: dict[str, float] = {}
    risks: dict[str, list[str]] = {}
    for town, next_town, cables in zip(towns, towns[1:], sections, strict=False):
        for risk, length in cables.items():
            link = f"{town}-{next_town} {risk}".strip()
            links[link] = length
            if risk:
                risks.setdefault(risk, []).append(link)
    return network(links, risks, {town: (at, 0) for at, town in enumerate(towns)})


def knapsacks() -> Iterator[tuple[dict[str, int], dict[str, int], int, Network]]:
    """Yield instances: each risk's hours of outage and saving, the saving needed, and
    the corridor.
    """
    # On these, a search has a fractional node to prune in whichever order it takes the nodes.
    for seed in (66, 47, 30, 68, 148, 88):
        rng = Random(seed)
        hours = {risk: rng.randint(2, 12) for risk in "ABCD"}
        savings = {risk: rng.randint(2, 9) for risk in "ABCD"}
        net = corridor([{"": 1 + saving, risk: 1} for risk, saving in savings.items()])
        yield hours, savings, sum(savings.values()) // 2, net


def disjoint_pairs(net: Network) -> list[Pair]:
    """Return all disjoint pairs, each with its shorter path first."""
    return [(p, q) for p, q in combinations(all_paths(net), 2) if p.items.isdisjoint(q.items)]


def total(pair: Pair) -> float:
    return pair[0].length + pair[1].length


def min_sum_against_best(pairs: list[Pair], alpha: float) -> tuple[float, Pair]:
    """Return the approximation ratio of MIN-SUM, and its pair.

    If several pairs have the least total length, the worst of them is taken.
    """

    def cost(pair: Pair) -> float:
        return pair[1].length + alpha * pair[0].length

    least = min(map(total, pairs))
    taken = max((pair for pair in pairs if total(pair) <= least * (1 + 1e-12)), key=cost)
    return ratio(cost(taken), min(map(cost, pairs))), taken


def ratio(cost: float, optimum: float) -> float:
    if optimum == 0:
        return 1 if cost == 0 else float("inf")
    return cost / optimum
