"""Pose a question as an integer program, start it from the best answer so far, and solve it.

Pyomo and the engines are imported here, on first use: most questions never get this far.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from divpath.algorithms.cuts import terminal_cut
from divpath.algorithms.flows import UNLIMITED
from divpath.algorithms.heuristics import greedy
from divpath.algorithms.proofs import SOLVER, Bound
from divpath.algorithms.ranking import Ranking
from divpath.algorithms.reduced_costs import least_total_through
from divpath.algorithms.relaxation import Relaxation
from divpath.backends import Engine, Outcome
from divpath.core.arrays import Ints, Mask, ints, where
from divpath.core.darts import link_of
from divpath.core.errors import DivpathError
from divpath.core.instance import Instance
from divpath.core.objective import Discounted, Existence, LeastCut, Length, TradeOffs
from divpath.core.tolerance import LIMIT, OPTIMALITY, ROUNDING, below
from divpath.methods.search import Search
from divpath.runtime.deadline import Deadline

if TYPE_CHECKING:
    from divpath.formulations.program import Program

INTEGRAL = 1e-6  # a bound on a count is rounded after this allowance

Offer = Callable[[Sequence[Ints]], bool]  # takes paths, and says whether they are feasible


def run(search: Search) -> None:
    """Answer the question by an integer program. Raises `OutOfTime`."""
    instance = search.instance
    objective = search.objective
    best = search.best
    if objective.counts:
        return _cut(search) if isinstance(objective, LeastCut) else _count(search)
    if objective.leaves_out:
        best.offer([ints([])] * search.k)
    if not best.paths and len(instance.query.demands) == 1:
        start = greedy(instance, search.k)
        best.offer(start + start[:1] * (search.k - len(start)))
    automatic = search.settings.method == "auto"
    if automatic and not best.paths and objective.feature in ("length", "risks"):
        any_paths = search.within(instance.asking(Existence()))
        run(any_paths)  # a model without an objective is shown to be infeasible sooner
        if any_paths.refuted:
            search.solved(None, SOLVER)
        best.offer(any_paths.best.paths)
    if search.closed:
        return None
    return _sweep(search) if isinstance(objective, TradeOffs) else _minimize(search)


def refutes(search: Search) -> bool:
    """Return whether the paths are infeasible.

    This tries the LP relaxation of the survivable flow first, and then the arc-flow model.
    """
    from divpath.backends.driver import Driver
    from divpath.formulations.arc_flow import ArcFlow
    from divpath.formulations.survivable import Survivable

    search.log.engine = "highs"
    relaxation = Driver(Survivable(search.instance), search.instance.deadline)
    relaxation.relax()
    if relaxation.bound == math.inf:
        return True
    return not _route(search, ArcFlow(search.instance), search.best.offer)


def shortest_sharing(search: Search, free: Mask, cutoff: float) -> None:
    """Offer the shortest paths that share only the ``free`` items, if they beat the cutoff."""
    capacities = np.where(free, float(search.k), 1.0)
    query = replace(search.instance.query.asking(Length()), capacities=capacities)
    part = search.within(replace(search.instance, query=query))
    program = _built(part)
    if part.best.offer(search.best.paths):
        program.start_from(part.best.paths)
    try:
        _route(part, program, part.best.offer, integral=False, enough=cutoff)
    finally:
        search.best.offer(part.best.paths)


def require_formulation(instance: Instance, name: str | None) -> None:
    """Raise unless this is None, or names a formulation that takes the question."""
    if name is not None:
        from divpath.formulations import registry

        registry.find(instance.until(Deadline()), name)


def slots_for(search: Search) -> int | None:
    """Return the most disjoint paths that there may be.

    Return None if their number is unbounded.
    """
    from divpath.formulations.arc_flow import ArcFlow

    instance = search.instance
    capacities = instance.query.capacities
    if instance.route(~instance.shareable) is None:
        if capacities is not None:
            return int(instance.weight(terminal_cut(instance)))
        return len(Relaxation(instance).route(UNLIMITED).paths)
    if not search.count.unbounded:  # the limits rule out one such path, but perhaps not all
        program = ArcFlow(instance.asking(Existence(), 1), ~instance.shareable)
        _route(search, program, _counting(search))
    return None if search.count.unbounded else int(instance.weight(where(instance.risks.sizes > 0)))


def _built(search: Search, closed: Mask | None = None, slots: int | None = None) -> "Program":
    """Return the formulation that was asked for, or else the best for the question."""
    from divpath.formulations import registry

    instance, name = search.instance, search.settings.formulation
    paths = slots or search.k
    known = search.count.paths if search.objective.counts else search.best.paths
    kind = registry.find(instance, name) if name else registry.best(instance, paths, len(known) < 2)
    return kind(instance, closed, slots)


def _minimize(search: Search) -> None:
    objective, best = search.objective, search.best
    program = _built(search, _useless_links(search))

    def minimize(
        known: Callable[[], float], prove: Callable[[Bound], None], integral: bool
    ) -> None:
        def bounded(bound: float) -> None:
            bound = math.ceil(bound - INTEGRAL) if integral and bound < math.inf else bound
            _require_agreement(not below(known(), bound, OPTIMALITY))
            prove(Bound(min(bound, known()), SOLVER))

        if best.paths:
            program.start_from(best.paths)
        _route(search, program, best.offer, bounded, integral)

    if not best.value_is_least:
        minimize(lambda: best.value, best.prove, search.instance.has_whole_costs)
    if objective.allows_sharing and not search.closed:
        program.then_minimize_length(best.value)
        minimize(lambda: best.length, best.prove_length, False)


def rank(search: Search, ranking: Ranking) -> None:
    """Solve the arc-flow model again and again, with the answers so far excluded."""
    from divpath.formulations.arc_flow import ArcFlow

    program = ArcFlow(search.instance)
    done = Ranking(search.instance, ranking.size)

    def is_new(paths: Sequence[Ints]) -> bool:
        return ranking.offer(paths) and not done.is_already_ranked(paths)

    while not ranking.closed:
        paths = _route(search, program, is_new, integral=False)
        cost = search.objective.cost(search.instance, paths) if paths else math.inf
        ranking.prove(Bound(min(cost, ranking.value), SOLVER))
        done.size += 1
        done.offer(paths)


def _useless_links(search: Search) -> Mask | None:
    """Mark the links that no better paths can use, by reduced-cost fixing on the shortest flow."""
    objective = search.objective
    demand, *others = search.instance.query.demands
    share = 0.0  # paths cost at least this share of their total length
    if isinstance(objective, Discounted):
        share = objective.share_of_total
    elif isinstance(objective, Length):
        share = demand.weight
    if search.potentials is None or others or not share:
        return None
    least = least_total_through(search.instance, search.potentials, search.k)
    useless = least > search.best.value / share * (1 + OPTIMALITY)
    for path in search.best.paths:
        useless[link_of(path)] = False
    return useless


def _sweep(search: Search) -> None:
    """Find the Pareto frontier by the epsilon-constraint method.

    Each round minimises the shorter length and then the longer. The next round requires both
    lengths to be below that longer one.
    """
    from divpath.formulations import routing

    program = _built(search)
    model = program.model

    def least(path: int) -> float | None:
        model.cost.expr = routing.length(model, path)
        paths = _route(search, program, search.best.offer, integral=False)
        return search.instance.length(paths[path - 1]) if paths else None

    while (shorter := least(2)) is not None:
        model.most[2] = shorter
        longer = least(1)
        _require_agreement(longer is not None)
        if not longer:
            break
        model.most[1] = model.most[2] = longer * (1 - ROUNDING)
    search.best.prove(Bound(math.inf, SOLVER))


def _count(search: Search) -> None:
    instance, count = search.instance, search.count
    slots = slots_for(search) if count.most_paths.value == math.inf else int(count.most_paths.value)
    if slots is None:
        return
    search.offer(greedy(instance, slots))
    program = _built(search, slots=slots)
    program.start_from(count.paths)

    def bounded(bound: float) -> None:
        _require_agreement(bound + INTEGRAL >= len(count.paths))
        search.bound_paths(Bound(min(slots, math.floor(bound + INTEGRAL)), SOLVER))

    _route(search, program, _counting(search), bounded)


def _counting(search: Search) -> Offer:
    def offer(paths: Sequence[Ints]) -> bool:
        search.offer(paths)
        return search.instance.fit(paths)

    return offer


def _cut(search: Search) -> None:
    count, integral = search.count, search.instance.has_whole_costs
    start = terminal_cut(search.instance) if count.cut is None else count.cut
    search.offer_cut(start)
    program = _built(search, slots=1)
    program.start_from(start)

    def bounded(bound: float) -> None:
        bound = math.ceil(bound - INTEGRAL) if integral else bound
        _require_agreement(not below(count.cut_size, bound, OPTIMALITY))
        count.bound_cut(Bound(min(bound, count.cut_size), SOLVER))

    _solve(search, program, lambda _: search.offer_cut(program.decode()), bounded, integral)


def _route(
    search: Search,
    program: "Program",
    offer: Offer,
    bounded: Callable[[float], None] = lambda bound: None,
    integral: bool = True,
    enough: float = math.inf,
) -> list[Ints]:
    """Solve a path model, and return its paths in the model's order.

    The model's tolerance on a limit is at least the query's, so its bounds are true. Paths that it
    alone admits are excluded by a lazy constraint. ``integral`` says that every cost is an integer.
    """
    from divpath.formulations import routing

    def excluded(model: Any) -> Any:
        paths = program.decode()
        return None if not paths or offer(paths) else routing.excluded(model)

    if program.model.component("tolerance") is not None:
        program.model.tolerance = LIMIT
    return _solve(search, program, excluded, bounded, integral, enough).answer or []


def _solve(
    search: Search,
    program: "Program",
    found: Callable[[Any], Any],
    bounded: Callable[[float], None],
    integral: bool,
    enough: float = math.inf,
) -> Outcome:
    """Solve the program, and report its solutions and its bound even if it is interrupted.

    By default CP-SAT counts in a complete model, and HiGHS does the rest.
    """
    from divpath.backends.driver import Driver

    default = "cpsat" if integral and not (program.separates or program.prices) else "highs"
    search.log.engine = search.settings.solver or default
    driver = Driver(program, search.instance.deadline, found, enough)
    try:
        with driver.running() as outcome:
            driver.solve(Engine(search.log.engine))
    finally:
        if driver.outcome.bound is not None:
            bounded(driver.outcome.bound)
    if not outcome.proved and not driver.has_enough:
        raise DivpathError("the solver ended without closing its gap. Try another solver.")
    return outcome


def _require_agreement(holds: bool) -> None:
    if not holds:
        raise DivpathError("the solver's bound contradicts a known solution. Try another solver.")
