"""Quick ways to find disjoint paths, with no guarantee."""

import numpy as np

from divpath.algorithms.shortest import Router
from divpath.core.arrays import Ints, ints, where
from divpath.core.darts import link_of
from divpath.core.instance import Instance


def greedy(instance: Instance, most: int) -> list[Ints]:
    """Take a shortest path, then the shortest that is disjoint from it, and so on."""
    router = Router(instance)
    blocked = np.zeros(len(instance.net.links), np.bool_)
    paths: list[Ints] = []
    while len(paths) < most and (path := router.path(blocked)) is not None:
        instance.deadline.check()
        paths.append(path)
        blocked[instance.items.gather(instance.touched(path))] = True
    return paths


def negotiate(instance: Instance, router: Router, k: int, rounds: int = 12) -> list[Ints]:
    """Let k paths bid for the items they share, until they share none or the rounds are over.

    An item's price grows with the other paths on it, and with how often it has been contested. This
    is the negotiated congestion of circuit routers.
    """
    items = instance.items
    links = len(instance.net.links)
    sizes = items.sizes
    nothing = np.zeros(links, np.bool_)
    users, history = np.zeros(items.rows), np.zeros(items.rows)
    paths, touched = [ints([])] * k, [ints([])] * k
    pressure = float(router.to_target[instance.source]) / 20 or 1.0
    for _ in range(rounds):
        for at in range(k):
            instance.deadline.check()
            users[touched[at]] -= 1
            price = users * pressure + history
            priced = where(price > 0)
            prices = price[priced].repeat(sizes[priced])
            surcharges = np.bincount(items.gather(priced), prices, links)
            path = router.path(nothing, np.asarray(surcharges, np.float64))
            assert path is not None
            paths[at], touched[at] = path, instance.items_of.gather(link_of(path))
            users[touched[at]] += 1  # once for an item, however often it is listed
        if users.max() <= 1:
            break
        history[users > 1] += pressure / 2
        pressure *= 1.6
    return paths
