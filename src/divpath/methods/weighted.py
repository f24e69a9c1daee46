"""Items with weights: the searches for hitting sets, each below the best weight found so far."""

from divpath.algorithms.cuts import CutSearch, terminal_cut
from divpath.algorithms.hitting.packing import packed
from divpath.algorithms.hitting.rerouting import rerouted
from divpath.algorithms.hitting.risks import RiskSearch
from divpath.algorithms.hitting.search import cheaper_than
from divpath.algorithms.hitting.shared import SharedSearch
from divpath.algorithms.proofs import Bound
from divpath.algorithms.regional.drawing import drawing_of
from divpath.certificates.limits import MOST_STEPS
from divpath.core.objective import Length
from divpath.methods import auto
from divpath.methods.search import Search

BUDGET = {"cut": 5_000, "count": 500, "risks": 5_000, "shared": 100_000}  # searches of the network
ROUNDS = 2  # of the local search
STEPS = 20_000  # in the trees of a result, unless ``prove`` asks for them


def run(search: Search) -> None:
    """Minimise the weight. The first run records its tree, so only ``prove`` asks for a second."""
    if search.certifying and not search.settings.prove:
        return
    objective, best = search.objective, search.best
    budget = search.budget(BUDGET[objective.feature])
    steps = MOST_STEPS if search.settings.prove else STEPS
    if objective.counts:
        cut(search)
    elif objective.allows_sharing:
        _reroute(search)
        SharedSearch(best, steps, search.certifying).run_weighted(budget)
    else:
        _least_risks(search, RiskSearch(best, budget, steps, search.certifying))


def _least_risks(search: Search, cores: RiskSearch) -> None:
    """Minimise the risks. In a drawing, the tension mostly gives paths and a bound that meet."""
    instance = search.instance
    best = search.best
    drawing = search.instance.net.derived(drawing_of)
    cuts: dict[tuple[int, ...], float] = {}
    if drawing is not None and instance.first_route is not None:
        cuts, paths, _ = packed(instance, drawing)
        best.offer(paths)
        cores.pack(cuts)
    if not best.paths:
        _shortest_first(search)
    if not search.settled:
        _reroute(search)
        cores.pack(cuts)
    if not search.settled:
        cores.run()


def _reroute(search: Search) -> None:
    for paths in rerouted(search.instance, ROUNDS, search.best.paths):
        search.best.offer(paths)


def cut(search: Search) -> None:
    """Find the cut of minimum weight. Under capacities it bounds the number of paths."""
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
