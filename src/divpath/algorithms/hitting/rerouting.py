"""Local search for paths that touch or share few items. It has no guarantee.

Each move takes one path out, and puts in the cheapest one at the prices that the others leave.
"""

from collections.abc import Iterator

import numpy as np

from divpath.algorithms.entry_prices import cheapest_walk
from divpath.algorithms.shortest import without_loops
from divpath.core.arrays import Floats, Ints, ints
from divpath.core.darts import link_of
from divpath.core.instance import Instance
from divpath.core.items import links_of

SWEEPS = 8  # over all the paths, in one round


def rerouted(instance: Instance, rounds: int, start: list[Ints]) -> Iterator[list[Ints]]:
    """Yield local optima for the fewest shared items or the fewest risks, ignoring limits and via.

    Each round settles the paths under randomly perturbed prices, and then under the true ones. For
    the fewest risks, they bid for the items that they share, and may fail to come apart.
    """
    net, sharing = instance.net, instance.query.objective.allows_sharing
    holders = instance.all_items_of
    rng = np.random.default_rng(0)
    size = instance.all_items.rows
    is_risk = np.arange(size) < len(net.risks)
    weights = _relative(instance.weights)
    # Lengths only break ties: all of them together weigh less than any item.
    tie_break = net.lengths * weights[weights > 0].min(initial=1) / (2 * net.lengths.sum() or 1)
    closed = {demand: links_of(net, demand.avoided) for demand in instance.query.demands}
    reserved = {demand: instance.reserved(demand) for demand in instance.query.demands}
    paths = list(start) or [ints([])] * len(instance.slots)
    touched = []
    for path in paths:
        instance.deadline.check()
        touched.append(np.unique(holders.gather(link_of(path))))
    users = np.bincount(np.concatenate(touched), minlength=size)
    for attempt in range(rounds):
        noise = rng.lognormal(0, 0.3 * (attempt % 4), size)
        history = np.zeros(size)
        for sweep in range(SWEEPS):
            moved = False
            for at in rng.permutation(len(paths)).tolist():
                instance.deadline.check()
                demand = instance.slots[at]
                users[touched[at]] -= 1
                if sharing:
                    others = users.copy()
                    others[reserved[demand]] += 1
                    price = np.where(others == 1, weights, 0.0)
                    if attempt and not sweep:  # a new start, away from what is crowded
                        price[others > 1] += 0.2
                        price = (price + 0.1 * (attempt % 3)) * noise
                else:
                    price = is_risk * weights * (noise if sweep < 2 else 1) + history
                    price[users > 0] += 0.25 * 2.0**sweep
                graph = net.outgoing, net.ends, holders, closed[demand]
                walk = cheapest_walk(*graph, price, tie_break, demand.source, demand.target)
                if not len(walk):
                    return
                path = without_loops(walk, net.ends)
                moved |= not np.array_equal(path, paths[at])
                paths[at], touched[at] = path, np.unique(holders.gather(link_of(path)))
                users[touched[at]] += 1
            apart = sharing or users.max(initial=0) < 2
            if moved and apart:
                yield list(paths)
            if apart and not moved and sweep > 1:
                break
            history[users > 1] += 0.25


def _relative(weights: Floats) -> Floats:
    """Divide the weights by their median, with a large number in place of infinity."""
    finite = weights[(weights > 0) & (weights < np.inf)]
    typical, most = (np.median(finite), finite.max()) if len(finite) else (1, 1)
    return np.asarray(np.minimum(weights, 1000 * most) / typical)
