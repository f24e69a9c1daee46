"""Paths that bid for the items that they share: a first incumbent, with no guarantee."""

import numpy as np

from divpath.algorithms.heuristics import negotiate
from divpath.algorithms.shortest import Router
from divpath.core.objective import Length
from divpath.methods.search import Search


def run(search: Search) -> None:
    """Negotiate for more and more paths. The step in their number doubles after each success."""
    instance = search.instance
    if isinstance(search.objective, Length):
        search.offer(negotiate(instance, Router(instance), search.k))
    if search.counted:
        return
    count = search.count
    by_hops = Router(instance, np.ones(len(instance.net.links)))
    k, stride = search.next_count, 1
    while not search.counted and len(count.paths) < k <= count.most_paths.value:
        search.offer(negotiate(instance, by_hops, k))
        if len(count.paths) < k and k == search.next_count:
            return
        stride = 2 * stride if len(count.paths) >= k else 1
        k = int(min(len(count.paths) + max(1, stride // 2), count.most_paths.value))
