"""Improve the best paths by rerouting one of them, or two, while the others stay where they are."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from divpath.algorithms.shorten import shorten
from divpath.core.instance import Instance
from divpath.core.objective import Length
from divpath.core.tolerance import below
from divpath.methods import auto
from divpath.methods.search import Search

FEW_PATHS = 8  # up to here every two are tried together; beyond, neighbours only


def run(search: Search) -> None:
    """Shorten each path, and then reroute pairs of paths until no pair improves."""
    best, instance = search.best, search.instance
    if not best.paths:
        return
    paths = list(best.paths)
    shorten(instance, paths, instance.rotation)
    best.offer(paths)
    if search.k <= 3:
        return  # the exact search is as quick as a round of rerouting pairs
    places = range(search.k)
    if search.k <= FEW_PATHS:
        pending = list(combinations(places, 2))
    else:
        pending = list(pairwise([*places, 0]))  # neighbours in a cycle
    unimproved = 0
    while unimproved < len(pending) and not search.closed:
        before = best.value
        _reroute(search, pending[0])
        pending.append(pending.pop(0))
        unimproved = 0 if below(best.value, before) else unimproved + 1


def _reroute(search: Search, moved: tuple[int, ...]) -> None:
    """Find the shortest pair that avoids the other paths, in place of these two."""
    instance = search.instance
    paths = list(search.best.paths)
    kept = np.concatenate([path for at, path in enumerate(paths) if at not in moved])
    avoided = np.union1d(instance.query.avoided, instance.touched(kept))
    query = replace(instance.query.asking(Length(), 2), avoided=avoided, ignore_unavoidable=False)
    rest = replace(Instance.of(query, instance.deadline), ignored=instance.ignored)
    inner = Search(rest, search.settings)
    inner.best.offer([paths[at] for at in moved])
    auto.without_solver(inner, lambda: inner.closed)
    for at, path in zip(moved, inner.best.paths, strict=True):
        paths[at] = path
    search.best.offer(paths)
