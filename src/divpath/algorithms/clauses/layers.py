"""Small cuts between the layers of a breadth-first search.

Every path takes a link of each cut. The other clauses imply that, but a solver would have to learn
it anew for each stage of a long, narrow network.
"""

from collections.abc import Iterator

from divpath.core.arrays import Mask
from divpath.core.darts import link_of
from divpath.core.demand import Commodity
from divpath.core.instance import Instance

MOST_LINKS = 8  # in a cut that is worth a clause

Arc = tuple[int, int]  # a link, and the node that it leads to


def layer_cuts(instance: Instance, demand: Commodity, barred: Mask) -> Iterator[list[int]]:
    """Yield sets of links that, with the ``barred`` ones, separate the ends of the demand.

    The network may fall into several parts without its source. Each part is searched alone, and its
    cuts include the first links that lead into the other parts.
    """
    start, darts, heads = (column.tolist() for column in instance.net.outgoing)
    is_barred = barred.tolist()

    def arcs_from(node: int) -> list[Arc]:
        arcs = ((link_of(darts[at]), heads[at]) for at in range(start[node], start[node + 1]))
        return [(link, head) for link, head in arcs if not is_barred[link] and head != node]

    def layers(arcs: list[Arc]) -> Iterator[tuple[list[Arc], set[int]]]:
        """Yield the arcs into each layer, and the nodes reached so far.

        The search does not go on from the target.
        """
        reached = {demand.source}
        while arcs:
            instance.deadline.check()
            layer = dict.fromkeys(head for _, head in arcs)
            reached.update(layer)
            yield arcs, reached
            layer.pop(demand.target, None)
            arcs = [arc for node in layer for arc in arcs_from(node) if arc[1] not in reached]

    first_arcs = arcs_from(demand.source)
    waiting = first_arcs if len(first_arcs) <= MOST_LINKS else []
    while waiting:
        *_, (_, part) = layers(waiting[:1])
        part = part - {demand.target} | {waiting[0][1]}  # a link straight to the target is a part
        inside = [arc for arc in first_arcs if arc[1] in part]
        elsewhere = [link for link, head in first_arcs if head not in part]
        waiting = [arc for arc in waiting if arc[1] not in part]
        for depth, (arcs, reached) in enumerate(layers(inside)):
            if depth and len(arcs) + len(elsewhere) <= MOST_LINKS:
                yield [link for link, _ in arcs] + elsewhere
            if demand.target in reached:
                break
