"""Split a network into pieces in series, which two disjoint paths pass one after another.

A *waist* between two pieces is a node that all paths pass, or two nodes that each let one path
through: because paths may not share the node, or because a single link leads to it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from divpath.core.arrays import Ints, where
from divpath.core.instance import Instance
from divpath.core.routes import nodes_of

Waist = tuple[int, int]  # where each path is; the same node twice if both pass it


class Piece(NamedTuple):
    """The links between two waists."""

    start: Waist
    end: Waist
    links: list[int]


def pieces_in_series(instance: Instance, pair: Sequence[Ints]) -> list[Piece]:
    """Find waists along a pair of disjoint paths, in linear time. No item spans two pieces.

    A region grows from the source. It takes all the links at its nodes, except at the *tips*: the
    last node of each path that it has reached. When it can grow no more, the tips separate it from
    the target. A tip with one further link moves on alone, so a chain is never split.
    """
    net, demand = instance.net, instance.query.demands[0]
    usable = (net.tails != net.heads) & ~instance.closed(demand)
    free = set(where(usable).tolist())  # the links that the region has not taken
    links_at, items_of = net.links_at.lists(), instance.items_of.lists()
    routes = [nodes_of(net, path).tolist() for path in pair]
    places = [{node: at for at, node in enumerate(route)} for route in routes]
    first_node = len(net.risks) + len(net.links)
    # Of each risk that the region has met, the number of links that it has not taken.
    unfinished: dict[int, int] = {}
    reached = [0, 0]
    waiting = [demand.source]
    pieces: list[Piece] = []
    start = (demand.source, demand.source)
    taken: list[int] = []

    def tips() -> Waist:
        return routes[0][reached[0]], routes[1][reached[1]]

    def take(link: int) -> None:
        free.remove(link)
        taken.append(link)
        for item in items_of[link]:
            if item < first_node:
                if item not in unfinished:
                    unfinished[item] = int(usable[instance.items.row(item)].sum())
                unfinished[item] -= 1
                if not unfinished[item]:
                    del unfinished[item]
        for node in net.tails.item(link), net.heads.item(link):
            waiting.extend([*tips(), node])
            reached[:] = [
                max(at, place.get(node, 0)) for at, place in zip(reached, places, strict=True)
            ]

    def expand(node: int) -> None:
        for link in links_at[node]:
            if link in free:
                take(link)

    def admits_one_path(node: int) -> bool:
        behind = [link for link in links_at[node] if usable[link] and link not in free]
        return instance.disjoint == "node" or (len(behind) == 1 and bool(items_of[behind[0]]))

    expand(demand.source)
    while demand.target not in tips():
        if waiting:
            if (node := waiting.pop()) not in tips():
                expand(node)
            continue
        instance.deadline.check()
        waist = tips()
        in_chains = [node for node in waist if len(free.intersection(links_at[node])) == 1]
        is_narrow = waist[0] == waist[1] or all(map(admits_one_path, waist))
        if is_narrow and not in_chains and not unfinished:
            pieces.append(Piece(start, waist, taken.copy()))
            start = waist
            taken.clear()
        for node in in_chains or waist:
            expand(node)
    return [*pieces, Piece(start, (demand.target, demand.target), [*taken, *sorted(free)])]
