"""The shortest route of one path at one search node, with the items that it touches.

A *completion* is the shortest walk that extends a prefix under the upper limits and over the via.
It is a relaxation of a *true path*, which is also simple and meets all the other limits.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from divpath.algorithms.budget import Budget
from divpath.algorithms.limited.both_ends import BothEnds
from divpath.algorithms.limited.completions import NO_PENALTIES, Completions
from divpath.algorithms.limited.estimates import Measures
from divpath.algorithms.limited.pulse import PathLimits, Pulse, PulseProgress
from divpath.algorithms.limited.risk_limit import RiskLimit
from divpath.algorithms.limited.tours import Tours
from divpath.algorithms.shortest import detours, shortest_path
from divpath.core.arrays import Floats, Ints, Mask, Sets, ints
from divpath.core.darts import link_of, reverse
from divpath.core.demand import Commodity
from divpath.core.instance import Instance
from divpath.core.objective import Existence
from divpath.core.tolerance import LIMIT
from divpath.runtime.compiled import kernel

MOST_REMEMBERED = 20_000  # routes
STEPS_PER_SLICE = 10  # of the budget, for a slice of a long search
GUESS_SLICES = 8

Darts = tuple[int, ...]
Ranges = tuple[tuple[float, float], ...]  # per measure, the least and the most total


class Request(NamedTuple):
    """The constraints of a search node on one path."""

    prefix: Darts
    avoided: frozenset[int]
    ranges: Ranges

    @property
    def most(self) -> Floats:
        return np.array([most for _, most in self.ranges])

    def avoiding(self, *items: Iterable[int]) -> "Request":
        return Request(self.prefix, self.avoided.union(*items), self.ranges)


class Route(NamedTuple):
    """A walk for a path, prefix included."""

    darts: Darts
    length: float
    totals: tuple[float, ...]  # per measure: those of the spread, then those of other limits
    touched: frozenset[int]
    is_simple: bool
    meets_risk_limit: bool

    def completes(self, request: Request) -> bool:
        spans = zip(self.totals, request.ranges, strict=True)
        return (
            self.darts[: len(request.prefix)] == request.prefix
            and self.touched.isdisjoint(request.avoided)
            and all(total <= most * (1 + LIMIT) for total, (_, most) in spans)
        )

    def is_path(self, ranges: Ranges) -> bool:
        """Return whether it is a *true path*: simple, and within the lower limits and that on
        risks.

        A completion need not be any of these.
        """
        if not (self.is_simple and self.meets_risk_limit):
            return False
        spans = zip(self.totals, ranges, strict=True)
        return all(total >= least * (1 - LIMIT) for total, (least, _) in spans)


class Routes:
    """Finds the routes of one demand, and caches them: many search nodes ask for the same.

    Without limits or via it uses plain A*, which is quicker to run and to compile.
    """

    def __init__(self, instance: Instance, demand: Commodity, others: Sequence["Routes"]) -> None:
        query = instance.query
        self.instance = instance
        self.demand = demand
        self.budget = Budget(instance, math.inf)
        name_of = query.net.attribute_name
        spans = {name_of(limit.name): (0.0, math.inf) for limit in query.spread}
        self.spread = [min(s.most for s in query.spread if name_of(s.name) == n) for n in spans]
        for limit in query.limits_of(demand):
            least, most = spans.get(name_of(limit.name), (0.0, math.inf))
            spans[name_of(limit.name)] = max(least, limit.least), min(most, limit.most)
        self.ranges: Ranges = tuple(spans.values())
        self.is_plain = not (spans or demand.via or demand.waypoints)
        on_risks = [limit.most for limit in query.counts_of(demand) if limit.name == "risks"]
        self.risk_limit = None
        if on_risks and not demand.waypoints:
            self.risk_limit = RiskLimit(instance, demand, min(on_risks) * (1 + LIMIT))
        costs_nothing = isinstance(query.objective, Existence)
        self._any_will_do = costs_nothing or not demand.weight
        self._known: dict[Request, Route | float] = {}
        self._paths: dict[Request, Route | float] = {}
        self._detours: dict[Request, dict[int, float]] = {}
        stops = demand.via, demand.waypoints, demand.ordered
        ends = demand.source, demand.target
        self._kind = ends, stops, demand.avoided.tolist(), list(spans), on_risks
        for other in others:
            if other._kind == self._kind:
                self.search: Completions = other.search
                self._known = other._known
                self._detours = other._detours
                return
        measures = Measures.named(instance.net, ("hops" if costs_nothing else "length", *spans))
        if demand.waypoints:
            self.search = Tours(instance, demand, measures)
        else:
            course = demand.source, (*demand.via, demand.target)
            closed = instance.closed(demand)
            self.search = Completions(instance.net, *course, measures, closed, instance.deadline)
        self.search.pause = lambda: self.budget.spend(STEPS_PER_SLICE)
        if self.is_plain:
            self.search.estimates.complete()

    def beside(self, others: Sequence[Route], shared: Ranges = ()) -> Ranges:
        """Narrow the demand's ranges to the totals that the spread allows, given the other paths.

        ``shared`` has ranges of the spread's measures that hold for all paths.
        """
        if not (self.spread and (others or shared)):
            return self.ranges
        ranges = list(self.ranges)
        for measure, spread in enumerate(self.spread):
            totals = [route.totals[measure] for route in others]
            spans = [(total * (1 - LIMIT) - spread, total + spread) for total in totals]
            leasts, mosts = zip(
                ranges[measure], *spans, *shared[measure : measure + 1], strict=True
            )
            ranges[measure] = max(leasts), min(mosts)
        return tuple(ranges)

    def tip(self, prefix: Darts) -> int:
        return int(self.instance.net.ends[reverse(prefix[-1])]) if prefix else self.demand.source

    def closed(self, request: Request) -> Mask:
        """Mark the links that the rest of the path cannot take."""
        net = self.instance.net
        avoided = np.fromiter(request.avoided, np.int32)
        closed = self.search.closed.copy()
        if len(avoided):
            _close(closed, self.instance.items, avoided)
        if request.prefix:
            _close(closed, net.links_at, net.ends[list(request.prefix)])
        return closed

    def completion(self, request: Request, cutoff: float = math.inf) -> Route | None:
        """Find the shortest completion below the cutoff. The checker can confirm its length."""
        return _recall(self._known, request, cutoff, lambda: self._shortest(request, cutoff))

    def path(
        self, request: Request, cutoff: float, report: Callable[[PulseProgress], None] | None = None
    ) -> Route | None:
        """Find the shortest true path below the cutoff, or any one if its length costs nothing."""
        return _recall(self._paths, request, cutoff, lambda: self._path(request, cutoff, report))

    def guess(self, request: Request) -> Route | None:
        """Look briefly for a true path. None does not say that there is none."""
        return self._path(request, math.inf, slices=GUESS_SLICES)

    def penalised(self, request: Request, penalties: Floats) -> float:
        """Return the least cost of a completion whose links cost their length plus a penalty."""
        darts = self._darts(request, penalties=penalties)
        if darts is None:
            return math.inf
        return float(
            self.search.measures[0, link_of(darts)].sum() + penalties[link_of(darts)].sum()
        )

    def detours(self, request: Request, items: Sequence[int], cutoff: float) -> dict[int, float]:
        """Map each of these items, and perhaps others, to the least length if it is avoided too."""
        if len(self._detours) > MOST_REMEMBERED:
            self._detours.clear()
        known = self._detours.setdefault(request, {})
        search = self.search
        new = [item for item in items if item not in known]
        if new and self.is_plain:
            self.budget.spend(len(new))
            lengths = search.measures[0]
            ends = (self.tip(request.prefix), self.demand.target)
            graph = search.net.outgoing, search.net.incoming, lengths, search.estimates.ahead[0, 0]
            found = detours(*graph, self.closed(request), *ends, self.instance.items, ints(new))
            so_far = lengths[link_of(ints(request.prefix))].sum() if request.prefix else 0.0
            known.update(zip(new, (found + so_far).tolist(), strict=True))
        else:
            for item in new:
                route = self.completion(request.avoiding([item]), cutoff)
                known[item] = route.length if route else cutoff
        return known

    def _path(
        self,
        request: Request,
        cutoff: float,
        report: Callable[[PulseProgress], None] | None = None,
        slices: int | None = None,
    ) -> Route | None:
        """Find a feasible simple path below the cutoff.

        This tries the shortest completion, then heuristics, and then an exact search.
        """
        if any(least * (1 - LIMIT) > most * (1 + LIMIT) for least, most in request.ranges):
            return None
        route = self.completion(request, cutoff)
        known = None
        if route is None or route.is_path(request.ranges):
            return route
        for guess in self._guesses(request, route, cutoff):
            if guess.length < cutoff and guess.completes(request) and guess.is_path(request.ranges):
                known, cutoff = guess, guess.length
                if report:
                    report(PulseProgress(ints(known.darts), route.length))
                if self._any_will_do or slices:
                    return known
        search, limits = self._limits(request)
        if not route.is_simple or self.risk_limit:
            self.budget.spend()
            darts = search.shortest(
                limits.most, limits.closed, prefix=limits.prefix, cutoff=cutoff, simple=True
            )
            route = None if darts is None else self._route(darts)
            if route is None or route.is_path(request.ranges):
                return route or known
        if self.risk_limit:
            limits = limits._replace(risks=self.risk_limit.bounds)
        darts = None
        is_reversible = not (self.demand.via or request.prefix or limits.least.any())
        if self.risk_limit and is_reversible and not (self._any_will_do or slices):
            reports = BothEnds(search, limits, cutoff, self.risk_limit).reports(route.length)
        else:
            reports = Pulse(search, limits, cutoff).reports(route.length, self._any_will_do)
        for progress in islice(reports, slices):
            if report:
                report(progress._replace(darts=None) if progress.darts is darts else progress)
            darts = progress.darts
            if darts is not None and self._any_will_do:
                break
            self.budget.spend(STEPS_PER_SLICE)
        return known if darts is None else self._route(darts)

    def _limits(self, request: Request) -> tuple[Completions, PathLimits]:
        """Pose the search for a true path. The shares of the risks are one more measure in it."""
        search, ranges = self.search, request.ranges
        if self.risk_limit:
            search, ranges = self._search_with_shares, (*ranges, (0.0, self.risk_limit.most))
        least, most = (np.array([span[side] for span in ranges], np.float64) for side in (0, 1))
        closed = self.closed(request) if request.avoided else search.closed
        return search, PathLimits(ints(request.prefix), closed, least, most)

    @cached_property
    def _search_with_shares(self) -> Completions:
        assert self.risk_limit
        plain = self.search
        measures = Measures.of(plain.net, [*plain.measures, self.risk_limit.shares()])
        stops = plain.stops.tolist()
        search = Completions(plain.net, plain.source, stops, measures, plain.closed, plain.deadline)
        search.pause = plain.pause
        return search

    def _guesses(self, request: Request, walk: Route, cutoff: float) -> Iterator[Route]:
        """Yield what heuristics make of a completion that is not a true path."""
        if not walk.is_simple:
            mended = self._leg_by_leg(request, walk, cutoff)
            if mended:
                yield mended
        if self.risk_limit and not (self.demand.via or request.prefix):
            for path in self.risk_limit.guesses(self.search.measures[0], self.closed(request)):
                self.budget.spend(2)
                yield self._route(path)

    def _leg_by_leg(self, request: Request, walk: Route, cutoff: float) -> Route | None:
        """Try to make a walk simple: keep it up to each via in turn, and route the rest anew."""
        for stop in self.demand.via:
            reached = self.instance.net.ends[list(walk.darts)].tolist().index(stop)
            if reached > len(request.prefix):
                request = request._replace(prefix=walk.darts[:reached])
                onward = self.completion(request, cutoff)
                if onward is None:
                    return None
                walk = onward
        return walk if walk.is_path(request.ranges) else None

    def _shortest(self, request: Request, cutoff: float) -> Route | None:
        darts = self._darts(request, cutoff)
        return None if darts is None else self._route(darts)

    def _darts(
        self, request: Request, cutoff: float = math.inf, penalties: Floats = NO_PENALTIES
    ) -> Ints | None:
        self.budget.spend()
        search = self.search
        prefix = ints(request.prefix)
        tip = self.tip(request.prefix)
        if not self.is_plain:
            closed = self.closed(request) if request.avoided else None
            return search.shortest(
                request.most, closed, prefix=prefix, penalties=penalties, cutoff=cutoff
            )
        if tip == self.demand.target:
            return prefix
        lengths = search.measures[0] + penalties if len(penalties) else search.measures[0]
        graph = search.net.outgoing, search.net.ends, lengths, search.estimates.ahead[0, 0]
        rest = shortest_path(*graph, self.closed(request), tip, self.demand.target)
        return np.concatenate([prefix, rest]) if rest is not None and len(prefix) else rest

    def _route(self, walk: Ints) -> Route:
        links = link_of(walk)
        instance = self.instance
        length, *totals = self.search.measures[:, links].sum(axis=1).tolist()
        touched = instance.items_of.gather(links).tolist() if len(instance.slots) > 1 else ()
        is_simple = not len(self.search.repeated(walk))
        meets_risk_limit = self.risk_limit is None or self.risk_limit.holds(walk)
        darts = tuple(walk.tolist())
        return Route(darts, length, tuple(totals), frozenset(touched), is_simple, meets_risk_limit)


def _recall(
    memory: dict[Request, Route | float],
    request: Request,
    cutoff: float,
    find: Callable[[], Route | None],
) -> Route | None:
    """Look up a route, or find and cache it. A failure is cached as the cutoff that it had."""
    known = memory.get(request, -math.inf)
    if not isinstance(known, Route) and known < cutoff:
        if len(memory) > MOST_REMEMBERED:
            memory.clear()
        known = memory[request] = find() or cutoff
    return known if isinstance(known, Route) and known.length < cutoff else None


@kernel
def _close(closed: Mask, sets: Sets, rows: Ints) -> None:
    for row in rows:
        for at in range(sets.start[row], sets.start[row + 1]):
            closed[sets.members[at]] = True
