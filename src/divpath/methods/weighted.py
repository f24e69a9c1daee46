"""Items with weights: the searches for hitting sets, in a budget that falls with each answer."""

from divpath.algorithms.cuts import CutSearch, terminal_cut
from divpath.algorithms.hitting.rerouting import rerouted
from divpath.algorithms.hitting.risks import RiskSearch
from divpath.algorithms.hitting.search import cheaper_than
from divpath.algorithms.hitting.shared import SharedSearch
from divpath.algorithms.proofs import Bound
from divpath.certificates.limits import MOST_STEPS
from divpath.core.objective import Length
from divpath.methods import auto
from divpath.methods.search import Search

BUDGET = {"cut": 5_000, "count": 500, "risks": 5_000, "shared": 100_000}  # searches of the network
ROUNDS = 2  # of the local search
STEPS = 20_000  # in the trees of a result, unless ``prove`` asks for them


def run(search: Search) -> None:
    """It records its tree at once, so only ``prove`` makes it worth a second run."""
    if search.certifying and not search.settings.prove:
        return
    objective, best = search.objective, search.best
    budget = search.budget(BUDGET[objective.feature])
    steps = MOST_STEPS if search.settings.prove else STEPS
    if objective.counts:
        cut(search)
        return
    if not (objective.allows_sharing or best.paths):
        _shortest_first(search)
    if search.settled:
        return
    for paths in rerouted(search.instance, ROUNDS, best.paths):
        best.offer(paths)
    if objective.allows_sharing:
        SharedSearch(best, steps, search.certifying).run_weighted(budget)
    else:
        RiskSearch(best, budget, steps, search.certifying).run()


def cut(search: Search) -> None:
    """The cheapest cut. Under capacities it bounds the number of paths."""
    instance, count = search.instance, search.count
    if count.unbounded or instance.route(~instance.shareable) is not None:
        return
    search.offer_cut(terminal_cut(instance))
    steps = MOST_STEPS if search.settings.prove else STEPS
    budget = search.budget(BUDGET["cut" if search.objective.feature == "cut" else "count"])
    cuts = CutSearch(instance, count.paths, budget, every=True, most_steps=steps)
    while (found := cuts.within(cheaper_than(count.cut_size))) is not None:
        search.offer_cut(found)
    count.bound_cut(Bound(count.cut_size, cuts.proof(cuts.steps)))


def _shortest_first(search: Search) -> None:
    """Start from the shortest paths, or learn that there are none."""
    shortest = search.within(search.instance.asking(Length()))
    try:
        auto.without_solver(shortest, lambda: shortest.closed or bool(shortest.best.paths))
        if shortest.refuted:
            auto.certify(shortest)
    finally:
        search.best.offer(shortest.best.paths)
        if shortest.refuted:
            search.solved(None, shortest.best.bound.proof)
