"""Pose a question as an integer program, start it from the best answer so far, and solve it.

Pyomo and the engines are imported here, on first use: most questions never get this far.
"""

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from divpath import backends
from divpath.algorithms.cuts import terminal_cut
from divpath.algorithms.flows import UNLIMITED
from divpath.algorithms.heuristics import greedy
from divpath.algorithms.pricing import least_total_through
from divpath.algorithms.proofs import SOLVER, Bound
from divpath.algorithms.relaxation import Relaxation
from divpath.core.arrays import Ints, Mask
from divpath.core.darts import link_of
from divpath.core.errors import DivpathError
from divpath.core.objective import Discounted, Existence, LeastCut, Length, TradeOffs
from divpath.core.tolerance import LIMIT, OPTIMALITY, ROUNDING, below
from divpath.methods.search import Search
from divpath.runtime.deadline import OutOfTime

FOR_COUNTS, FOR_LENGTHS = "cpsat", "highs"  # the default engines
WHOLE = 1e-6  # a bound on a count is rounded after this allowance

Offer = Callable[[Sequence[Ints]], bool]  # takes paths, and says whether they are feasible


def run(search: Search) -> None:
    instance, objective, best = search.instance, search.objective, search.best
    if objective.counts:
        return _cut(search) if isinstance(objective, LeastCut) else _count(search)
    if not best.paths and len(instance.query.demands) == 1:
        start = greedy(instance, search.k)
        best.offer(start + start[:1] * (search.k - len(start)))
    automatic = search.settings.method == "auto"
    if automatic and not best.paths and objective.feature in ("length", "risks"):
        any_paths = search.within(instance.asking(Existence()))
        run(any_paths)  # CP-SAT refutes sooner
        if any_paths.refuted:
            search.solved(None, SOLVER)
        best.offer(any_paths.best.paths)
    if search.closed:
        return None
    return _sweep(search) if isinstance(objective, TradeOffs) else _choose(search)


def slots_for(search: Search) -> int | None:
    """The most disjoint paths that there may be. None if there is no end to them."""
    from divpath.formulations import k_paths

    instance = search.instance
    if instance.route(~instance.shareable) is None:
        return len(Relaxation(instance).route(UNLIMITED).paths)
    if not search.count.unbounded:  # the limits rule out one such path, but perhaps not all
        with building():
            model = k_paths.build(instance.asking(Existence(), 1), ~instance.shareable)
        _route(search, model, FOR_COUNTS, _counting(search))
    return None if search.count.unbounded else int((instance.risks.sizes > 0).sum())


def _choose(search: Search) -> None:
    from divpath.formulations import k_paths, pair

    objective, best = search.objective, search.best
    formulation = pair if isinstance(objective, Discounted) else k_paths
    with building():
        model = formulation.build(search.instance, _useless_links(search))

    def minimize(known: Callable[[], float], prove: Callable[[Bound], None], whole: bool) -> None:
        def bounded(bound: float) -> None:
            bound = math.ceil(bound - WHOLE) if whole and bound < math.inf else bound
            _require_agreement(not below(known(), bound, OPTIMALITY))
            prove(Bound(min(bound, known()), SOLVER))

        if best.paths:
            formulation.start_from(model, best.paths)
        _route(search, model, FOR_COUNTS if whole else FOR_LENGTHS, best.offer, bounded)

    if not best.value_is_least:
        minimize(lambda: best.value, best.prove, objective.is_whole)
    if objective.allows_sharing and not search.closed:
        with building():
            k_paths.then_minimize_length(model, int(best.value))
        minimize(lambda: best.length, best.prove_length, False)


def _useless_links(search: Search) -> Mask | None:
    """The links that, at the shortest flow's prices, are on no better paths."""
    objective, (demand, *others) = search.objective, search.instance.query.demands
    share = demand.weight * isinstance(objective, Length)  # of their length, paths cost at least
    share = objective.share_of_total if isinstance(objective, Discounted) else share
    if search.potentials is None or others or not share:
        return None
    least = least_total_through(search.instance, search.potentials, search.k)
    useless = least > search.best.value / share * (1 + OPTIMALITY)
    for path in search.best.paths:
        useless[link_of(path)] = False
    return useless


def _sweep(search: Search) -> None:
    """Minimise the shorter length, then the longer; and again, with both below that longer one."""
    import pyomo.environ as pyo

    from divpath.formulations import pair, routing

    with building():
        model = pair.sweeping(search.instance)
        model.cost = pyo.Objective(expr=0)

    def least(path: int) -> float | None:
        model.cost.expr = routing.length(model, path)
        paths = _route(search, model, FOR_LENGTHS, search.best.offer)
        return search.instance.length(paths[path]) if paths else None

    while (shorter := least(2)) is not None:
        model.most[2] = shorter
        longer = least(1)
        _require_agreement(longer is not None)
        if not longer:
            break
        model.most[1] = model.most[2] = longer * (1 - ROUNDING)
    search.best.prove(Bound(math.inf, SOLVER))


def _count(search: Search) -> None:
    from divpath.formulations import max_paths

    instance, count = search.instance, search.count
    slots = slots_for(search) if count.most_paths.value == math.inf else int(count.most_paths.value)
    if slots is None:
        return
    search.offer(greedy(instance, slots))
    with building():
        model = max_paths.build(instance, max(1, slots))
        max_paths.start_from(model, count.paths)

    def bounded(bound: float) -> None:
        _require_agreement(bound + WHOLE >= len(count.paths))
        search.bound_paths(Bound(min(slots, math.floor(bound + WHOLE)), SOLVER))

    _route(search, model, FOR_COUNTS, _counting(search), bounded)


def _counting(search: Search) -> Offer:
    def offer(paths: Sequence[Ints]) -> bool:
        search.offer(paths)
        return search.instance.fit(paths)

    return offer


def _cut(search: Search) -> None:
    from divpath.formulations import min_cut

    count = search.count
    start = terminal_cut(search.instance) if count.cut is None else count.cut
    search.offer_cut(start)
    with building():
        model = min_cut.build(search.instance)
        min_cut.start_from(model, start)
    with _solved(search, model, FOR_COUNTS) as outcome:
        if outcome.solved:
            search.offer_cut(min_cut.read_cut(model))
        if outcome.bound is not None:
            _require_agreement(count.cut is not None and outcome.bound - WHOLE <= len(count.cut))
            count.bound_cut(Bound(math.ceil(outcome.bound - WHOLE), SOLVER))


def _route(
    search: Search,
    model: Any,
    engine: str,
    offer: Offer,
    bounded: Callable[[float], None] = lambda bound: None,
) -> dict[int, Ints]:
    """Solve a path model, and return its paths by number.

    The model forgives a limit at least as much as the query does, so its bounds are true. Paths
    that it alone admits are excluded, and it is solved again.
    """
    from divpath.formulations import routing

    if hasattr(model, "tolerance"):
        model.tolerance = LIMIT
    while True:
        with _solved(search, model, engine) as outcome:
            paths = routing.read_paths(model) if outcome.solved else {}
            feasible = not paths or offer(list(paths.values()))
            if outcome.bound is not None:
                bounded(outcome.bound)
        if feasible:
            return paths
        routing.exclude(model, paths)


@contextmanager
def _solved(search: Search, model: Any, default: str) -> Iterator[backends.Outcome]:
    """Solve, and let the block learn from the outcome before a time limit or Ctrl-C unwinds."""
    search.log.engine, outcome = search.settings.solver or default, backends.Outcome()
    try:
        backends.solve(model, search.log.engine, search.instance.deadline, outcome)
    except (OutOfTime, KeyboardInterrupt):
        yield outcome
        raise
    yield outcome
    if not outcome.finished:
        raise OutOfTime
    if not outcome.proved:
        raise DivpathError("the solver ended without closing its gap. Try another solver.")


@contextmanager
def building() -> Iterator[None]:
    """Keep Pyomo from logging a time limit or Ctrl-C that reaches it through a rule."""
    from pyomo.common.gc_manager import PauseGC

    logger = logging.getLogger("pyomo.core")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with PauseGC():  # it would search millions of new objects, and find no garbage
            yield
    finally:
        logger.disabled = was_disabled


def _require_agreement(holds: bool) -> None:
    if not holds:
        raise DivpathError("the solver's bound contradicts a known solution. Try another solver.")
