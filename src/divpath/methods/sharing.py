"""The fewest shared items: none if there are disjoint paths, and else by cores and hitting sets."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from divpath.algorithms.budget import GaveUp
from divpath.algorithms.hitting.enumeration import enumerate_paths, fits
from divpath.algorithms.hitting.rerouting import rerouted
from divpath.algorithms.hitting.shared import SharedSearch
from divpath.algorithms.limited.routes import Request, Routes
from divpath.algorithms.proofs import ENUMERATED, Bound, Cut, SearchTree
from divpath.algorithms.shortest import without_loops
from divpath.certificates.limits import MOST_STEPS
from divpath.core import reach
from divpath.core.arrays import Ints, ints
from divpath.core.darts import reverse
from divpath.core.demand import Commodity
from divpath.core.instance import Instance
from divpath.core.objective import Length
from divpath.methods import auto, programs
from divpath.methods.groups import PATH_CONSTRAINTS
from divpath.methods.search import Search

BUDGET = 400_000  # searches of the network; a solver is seldom quicker on this question
FIRST_BUDGET = 8_000  # if that leaves the count open, the local search and the enumeration go first
ENUMERATION_BUDGET, FEW_PATHS = 400_000, 3
FEW_DEMANDS = 10  # for more, a search for each might not end within a short time limit
FIRST_ROUNDS, LATER_ROUNDS = 1, 40  # of the local search
STEPS = 20_000  # in the trees of a result, unless ``prove`` asks for them


def any_paths(search: Search) -> None:
    """Route each demand as if it were alone, since paths that may share anything are an answer."""
    instance = search.instance
    paths: list[Ints] = []
    if len(instance.query.demands) > FEW_DEMANDS:
        search.best.offer(_through_one_node(instance))
    for demand in instance.query.demands:
        instance.deadline.check()
        path = _lone_path(search, demand)
        if path is None:
            return
        paths += [path] * demand.count
    search.best.offer(paths)
    if len(instance.query.demands) > 1:  # for them, the search for disjoint paths may be long
        _reroute(search, FIRST_ROUNDS)


def _through_one_node(instance: Instance) -> list[Ints]:
    """Route all demands to the first source and on from there, which takes only two searches.

    The paths are poor, and may break a constraint. The list is empty if a demand has no such path.
    """
    net, hub = instance.net, instance.source
    nothing = np.zeros(len(net.links), np.bool_)
    inwards = reach.search(net.incoming, hub, -1, nothing)
    outwards = reach.search(net.outgoing, hub, -1, nothing)
    paths: list[Ints] = []
    for demand in instance.query.demands:
        instance.deadline.check()
        if reach.UNREACHED in (inwards[demand.source], outwards[demand.target]):
            return []
        to_hub = reverse(reach.traced(inwards, net.ends, demand.source))[::-1]
        walk = np.concatenate([to_hub, reach.traced(outwards, net.ends, demand.target)])
        paths += [without_loops(walk, net.ends)] * demand.count
    return paths


def _lone_path(search: Search, demand: Commodity) -> Ints | None:
    instance = search.instance
    if not instance.query.features & PATH_CONSTRAINTS:
        return reach.route(instance.net, demand.source, demand.target, instance.closed(demand))
    routes = Routes(instance, demand, [])
    routes.budget = search.budget(FIRST_BUDGET)
    route = routes.guess(Request((), frozenset(), routes.ranges))
    return None if route is None else ints(route.darts)


def disjoint_first(search: Search) -> None:
    """Look for the shortest paths that share nothing."""
    instance, best = search.instance, search.best
    if search.closed or not instance.weights.all():  # what weighs nothing may be shared anyway
        return
    disjoint = search.within(instance.asking(Length()))
    try:
        auto.solve(disjoint)
        if disjoint.best.paths and disjoint.closed:
            auto.certify(disjoint)
    finally:
        length, proof = disjoint.best.bound
        if disjoint.refuted:
            best.prove(Bound(0) if instance.is_weighted else Bound(1, proof))
            if isinstance(proof, Cut) and len(instance.query.demands) == 1:
                search.count.offer_cut(proof.items)  # the result shows it, whatever proves more
        elif best.offer(disjoint.best.paths):
            proof = replace(proof, key="length_tree") if isinstance(proof, SearchTree) else proof
            best.prove_length(Bound(length, proof))


def run(search: Search) -> None:
    """Alternate the exact searches with the local search, from the quickest to the slowest."""
    instance = search.instance
    best = search.best
    prove = search.settings.prove
    if search.certifying and not prove:
        return  # the first search recorded all that was cheap
    cores = SharedSearch(best, MOST_STEPS if prove else STEPS, checkable=search.certifying)
    if not search.certifying:
        _reroute(search, FIRST_ROUNDS)
        with suppress(GaveUp):
            cores.run(search.budget(FIRST_BUDGET))
    if not search.closed:
        _reroute(search, LATER_ROUNDS)
    if not best.value_is_least and search.k <= FEW_PATHS and best.paths and fits(instance):
        with suppress(GaveUp):
            enumerate_paths(best, search.budget(ENUMERATION_BUDGET))
            best.prove(Bound(best.value, ENUMERATED))
            best.prove_length(Bound(best.length, replace(ENUMERATED, key="length_tree")))
    if not search.settled:
        cores.solver = partial(programs.shortest_sharing, search)
        cores.run(search.budget(BUDGET))


def _reroute(search: Search, rounds: int) -> None:
    for paths in rerouted(search.instance, rounds, search.best.paths):
        search.best.offer(paths)
