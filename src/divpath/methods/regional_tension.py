"""The shortest paths, or the most, by a minimum-cost tension on the regional dual.

It is exact for non-crossing paths where the drawing is plane and every item is a region, directed
or not. Elsewhere it gives paths and a bound, which mostly meet. docs/tension.md says when.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from divpath.algorithms.crossing import room
from divpath.algorithms.proofs import ALGORITHM, Bound, Proof
from divpath.algorithms.regional.drawing import Drawing, as_drawn, drawing_of, uncut
from divpath.algorithms.regional.levels import Levels
from divpath.algorithms.regional.search import TurnSearch
from divpath.algorithms.regional.winding import MOST_ROOM
from divpath.core.arrays import Ints, ints
from divpath.core.faces import drawn_plane
from divpath.core.instance import Instance
from divpath.core.network import Network
from divpath.core.objective import Length
from divpath.core.tolerance import below
from divpath.methods import flow
from divpath.methods.search import Search

SOLVES = 5_000  # of a tension, before "auto" goes on to its next method


@dataclass(frozen=True, eq=False)
class CirculationProof(Proof):
    """A circulation on the regional dual. It is written out only if the result needs it."""

    write: Callable[[], dict[str, Any]]

    def certificate(self, instance: Instance) -> dict[str, Any]:
        return self.write()


def obstacle(instance: Instance) -> str | None:
    return network_obstacle(instance.net)


def network_obstacle(net: Network) -> str | None:
    if net.derived(drawing_of) is None:
        return "the network has no drawing with few crossings, and no plane embedding was found"
    return None


def run(search: Search) -> None:
    if search.k == 1 and isinstance(search.objective, Length):
        flow.shortest(search)
    _ask(search, search.instance.net.derived(drawing_of), 10 * SOLVES)
    if not search.closed:
        search.log.notes.append('The tension leaves a gap; "auto" closes it.')


def plane(search: Search) -> None:
    """Find the shortest paths in a plane drawing. If there are none, leave the proof to a cut."""
    net = search.instance.net
    if net.derived(drawn_plane) is not None:
        _ask(search, net.derived(as_drawn), SOLVES, refute=False)


def drawn(search: Search) -> None:
    """Use the network's own drawing for what `plane` has left, if the bound is likely to hold."""
    net = search.instance.net
    shortest = isinstance(search.objective, Length)
    done = shortest and search.best.paths and net.derived(drawn_plane) is not None
    if not done and _is_wanted(search) and _is_promising(search.instance):
        _ask(search, net.derived(as_drawn), SOLVES)


def elsewhere(search: Search) -> None:
    """Try what `drawn` has not: a drawing with crossings that no risk covers, or any embedding."""
    if _is_wanted(search) and not _is_promising(search.instance):
        _ask(search, search.instance.net.derived(drawing_of), SOLVES // 10)


def shortest_like(instance: Instance, paths: list[Ints]) -> list[Ints] | None:
    """Find the shortest set of as many non-crossing paths as ``paths``, by one tension problem.

    Return None if they are infeasible, or longer than ``paths``.
    """
    plane = instance.net.derived(drawn_plane)
    if len(paths) < 2 or plane is None:
        return None
    levels = Levels(instance, uncut(instance.net, plane), paths[0])
    k = len(paths)
    potential = levels.shortest(levels.some(k)).potential
    if potential is None:
        return None
    found = levels.lines(k, potential)
    longer = below(sum(map(instance.length, paths)), sum(map(instance.length, found)))
    return found if instance.fit(found) and not longer else None


def _is_wanted(search: Search) -> bool:
    answered = search.closed if isinstance(search.objective, Length) else search.counted
    return not answered and search.next_count > 1


def _is_promising(instance: Instance) -> bool:
    drawing = instance.net.derived(as_drawn)
    if drawing is None or not drawing.is_cut:
        return drawing is not None
    return bool(room(instance, drawing)[len(instance.net.nodes) :].sum() <= MOST_ROOM)


def _ask(search: Search, drawing: Drawing | None, solves: int, refute: bool = True) -> None:
    instance = search.instance
    shortest = isinstance(search.objective, Length)
    route = instance.first_route
    if route is None:
        return search.offer_cut(ints([]))
    if drawing is None or not _is_wanted(search):
        return None
    levels = Levels(instance, drawing, route)
    if levels.separator >= 0:
        search.offer_cut(ints([levels.separator]))
    elif search.objective.counts:
        _count(search, levels, solves)
    else:
        cutoff = search.best.value if shortest else math.inf
        turns = TurnSearch(levels, search.k, cutoff=cutoff)
        try:
            turns.run(search.budget(solves), any_paths=not shortest)
        finally:
            if turns.paths:
                search.offer(turns.paths)
            if turns.bound == math.inf and refute:
                search.solved(None, _proof(turns))
            elif turns.bound < math.inf and shortest:
                search.best.prove(Bound(turns.bound, _proof(turns)))
    return None


def _count(search: Search, levels: Levels, solves: int) -> None:
    """Try the most paths that the tension allows. If those fail, add one path at a time."""
    instance = search.instance
    budget = search.budget(solves)
    ceiling = len(instance.items.members) + 1
    if not instance.shareable.any():
        ceiling = int(instance.net.links_at.sizes[[instance.source, instance.target]].min())
    most = levels.most(int(min(ceiling, search.count.most_paths.value))).k

    def exist(k: int) -> bool:
        turns = TurnSearch(levels, k)
        turns.run(budget, any_paths=True)
        search.offer(turns.paths)
        if turns.bound == math.inf:
            search.bound_paths(Bound(k - 1, _proof(turns)))
        return bool(turns.paths)

    for k in (most, most + 1):
        if k >= search.next_count and not search.counted:
            exist(k)
    while not search.counted and search.next_count < most and exist(search.next_count):
        pass


def _proof(turns: TurnSearch) -> Proof:
    if turns.bound == 0:
        return Proof()
    return CirculationProof(turns.certificate) if turns.is_certified else ALGORITHM
