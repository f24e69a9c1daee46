"""The fewest shared items: none if there are disjoint paths, and else by cores and hitting sets."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from divpath.algorithms.budget import GaveUp
from divpath.algorithms.hitting.enumeration import enumerate_paths, fits
from divpath.algorithms.hitting.rerouting import rerouted
from divpath.algorithms.hitting.shared import SharedSearch
from divpath.algorithms.proofs import ENUMERATED, Bound, Cut, SearchTree
from divpath.certificates.limits import MOST_STEPS
from divpath.core.objective import Length
from divpath.methods import auto, programs
from divpath.methods.search import Search

BUDGET = 400_000  # searches of the network; a solver is seldom quicker on this question
FIRST_BUDGET = 8_000  # if that leaves the count open, the local search and the enumeration go first
ENUMERATION_BUDGET, FEW_PATHS = 400_000, 3
FIRST_ROUNDS, LATER_ROUNDS = 1, 40  # of the local search
STEPS = 20_000  # in the trees of a result, unless ``prove`` asks for them


def disjoint_first(search: Search) -> None:
    instance, best = search.instance, search.best
    if len(instance.query.demands) == 1:
        best.offer(search.count.paths[:1] * search.k)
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
    instance, best, prove = search.instance, search.best, search.settings.prove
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
