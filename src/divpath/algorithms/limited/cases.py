"""The cases of a search for several paths: how they are bounded, split and written down.

``docs/trees.md`` defines cases, completions, twins and tolls, and says why each step is sound.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from divpath.algorithms.incumbent import Incumbent
from divpath.algorithms.limited.goal import Goal
from divpath.algorithms.limited.routes import Darts, Ranges, Request, Route, Routes
from divpath.algorithms.limited.tolls import Pricing, Tolls
from divpath.algorithms.proofs import Step
from divpath.core.arrays import ints
from divpath.core.darts import link_of
from divpath.core.tolerance import OPTIMALITY, below

NOTHING = frozenset[int]()


class Restriction(NamedTuple):
    """What the steps so far have decided about one path."""

    prefix: Darts = ()
    avoided: frozenset[int] = NOTHING
    claimed: frozenset[int] = NOTHING  # the items that the prefix touches
    is_whole: bool = False


@dataclass(eq=False, slots=True)
class Case:
    """A node of the search tree. Until it is routed, its routes and bounds are its parent's."""

    paths: Sequence[Restriction]
    routes: list[Route | None]
    lengths: list[float]  # per path, a lower bound; infinite if that path closes the case
    claimed: frozenset[int] = NOTHING  # by any prefix
    total: float = 0.0  # the bound that the tolls give
    tolls: Tolls | None = None
    ranges: Ranges = ()  # for all paths, per measure of the spread
    is_routed: bool = False
    split: tuple[int, int | None] | None = None  # the path, and the item if the step is "avoid"
    children: Sequence["Case"] = ()

    def child(self, paths: Sequence[Restriction]) -> "Case":
        inherited = list(self.routes), list(self.lengths), self.claimed, self.total, self.tolls
        return Case(paths, *inherited, self.ranges)


class Cases:
    """The rules of the tree, for the question of one incumbent."""

    def __init__(self, best: Incumbent) -> None:
        self.instance, self.goal = best.instance, Goal(best)
        self.of_demands: list[Routes] = []
        for demand in self.instance.query.demands:
            self.of_demands.append(Routes(self.instance, demand, self.of_demands))
        self.routes = [routes for routes in self.of_demands for _ in range(routes.demand.count)]
        self.order = sorted(range(len(self.routes)), key=lambda at: -self.goal.weights[at])

    def root(self) -> Case:
        k = len(self.routes)
        return Case([Restriction()] * k, [None] * k, [0.0] * k)

    def lower_bound(self, case: Case, tolled: bool = True) -> float:
        return self.goal.lower_bound(case.lengths, case.total if tolled else 0.0)

    def is_closed(self, case: Case, tolled: bool = True) -> bool:
        return self.lower_bound(case, tolled) == math.inf

    def request(self, case: Case, at: int) -> Request:
        path, routes = case.paths[at], self.routes[at]
        claims, ranges = case.claimed - path.claimed, routes.ranges
        if self.instance.query.spread:
            others = [i for i, other in enumerate(case.paths) if other.is_whole and i != at]
            ranges = routes.beside(
                [route for i in others if (route := case.routes[i])], case.ranges
            )
        return Request(path.prefix, path.avoided | claims if claims else path.avoided, ranges)

    def route(self, case: Case) -> None:
        """Give each path its shortest completion, unless one of them closes the case."""
        whole = [at for at in self.order if case.paths[at].is_whole]
        cutoffs, case.is_routed = self.goal.cutoffs(case.lengths), True
        for at in dict.fromkeys([*whole, *self.order]):
            request, route = self.request(case, at), case.routes[at]
            if not (route and route.completes(request)):
                route = self.routes[at].completion(request, cutoffs[at])
            if route is None or (case.paths[at].is_whole and not route.is_path(request.ranges)):
                case.lengths[at] = math.inf
                return
            case.routes[at], case.lengths[at] = route, max(route.length, case.lengths[at])
        may_cross = self.instance.query.non_crossing and len(whole) > 1
        if may_cross and not self.instance.fit([ints(case.paths[at].prefix) for at in whole]):
            case.lengths[0] = math.inf

    @cached_property
    def pricing(self) -> Pricing | None:
        """There is a flow to price if all paths have the same target and weight."""
        weights, demands = set(self.goal.weights), self.instance.query.demands
        if len(weights) > 1 or 0 in weights or len({demand.target for demand in demands}) > 1:
            return None
        return Pricing(self.instance, self.routes[0].search.estimates.ahead[0, -1])

    def toll(self, case: Case) -> None:
        """Raise the bound on the total by the tolls of a flow from the tips of the prefixes."""
        if self.pricing is None:
            return
        asked = [(routes, self.request(case, at)) for at, routes in enumerate(self.routes)]
        going = [each for each, path in zip(asked, case.paths, strict=True) if not path.is_whole]
        closed = np.logical_and.reduce([routes.closed(request) for routes, request in set(going)])
        self.routes[0].budget.spend(len(going))
        tolls = self.pricing.tolls(
            [routes.tip(request.prefix) for routes, request in going], closed
        )
        if tolls is None:
            return
        per_link = tolls.per_link(self.instance.net)
        costs = {each: each[0].tolled(each[1], per_link) for each in set(asked)}
        total = sum(costs[each] for each in asked) - float(tolls.prices.sum())
        if self.goal.weights[0] * total > case.total:
            case.total, case.tolls = self.goal.weights[0] * total, tolls

    def sides(self, case: Case, keeper: int) -> list[list[int]]:
        """Who avoids an item in each case of "avoid": the keeper and its twins; or all others."""
        paths, routes = case.paths, self.routes
        twins = [
            at
            for at in ([keeper] if self.goal.is_pair else range(len(paths)))
            if routes[at] is routes[keeper] and paths[at] == paths[keeper]
        ]
        others = [at for at in range(len(paths)) if at != keeper]
        return [others] if len(twins) == len(paths) else [twins, others]

    def split_by_item(self, case: Case, keeper: int, item: int) -> None:
        case.split, case.children = (keeper, item), []
        for side in self.sides(case, keeper):
            paths = list(case.paths)
            changed = {path: path._replace(avoided=path.avoided | {item}) for path in set(paths)}
            for at in side:
                paths[at] = changed[paths[at]]
            case.children.append(case.child(paths))

    def broken_spread(self, routes: Sequence[Route]) -> tuple[int, float] | None:
        """A measure in which the routes clearly break the spread, and the middle of the excess."""
        for measure, spread in enumerate(self.routes[0].spread):
            totals = [route.totals[measure] for route in routes]
            if below(min(totals) + spread, max(totals), OPTIMALITY):
                return measure, (min(totals) + max(totals) - spread) / 2
        return None

    def split_by_total(self, case: Case, measure: int, middle: float) -> None:
        """The least total is at most ``middle``, or at least that. No step of a tree says so."""
        spread = self.routes[0].spread
        ranges = case.ranges or ((0.0, math.inf),) * len(spread)
        least, most = ranges[measure]
        case.children = case.child(case.paths), case.child(case.paths)
        halves = (least, middle + spread[measure]), (middle, most)
        for child, half in zip(case.children, halves, strict=True):
            child.ranges = *ranges[:measure], half, *ranges[measure + 1 :]

    def split_by_link(self, case: Case, at: int) -> None:
        """Make a case for each next link of a path, unless the estimates close it at once."""
        net, path, routes = self.instance.net, case.paths[at], self.routes[at]
        start, darts, heads = net.outgoing
        tip, closed = routes.tip(path.prefix), routes.closed(self.request(case, at))
        prefix, lengths = ints(path.prefix), routes.search.measures[0]
        behind, so_far = {tip, *net.ends[prefix].tolist()}, lengths[link_of(prefix)].sum()
        stops = [stop for stop in routes.search.stops.tolist() if stop not in behind]
        ahead, leaving = routes.search.estimates.ahead[0, -len(stops)], slice(*start[tip : tip + 2])
        case.split, case.children = (at, None), []
        for dart, to in zip(darts[leaving].tolist(), heads[leaving].tolist(), strict=True):
            if closed[link_of(dart)] or to in stops[1:]:
                continue
            claimed = path.claimed.union(self.instance.items_of.row(link_of(dart)).tolist())
            longer = Restriction((*path.prefix, dart), path.avoided, claimed, to == stops[-1])
            child = case.child([*case.paths[:at], longer, *case.paths[at + 1 :]])
            least = float(so_far + lengths[link_of(dart)] + ahead[to])
            child.claimed, child.lengths[at] = case.claimed | claimed, max(least, case.lengths[at])
            if longer.is_whole:
                child.routes[at] = None  # the others' spread is about this path, not the parent's
            if not self.is_closed(child, tolled=False):
                case.children.append(child)

    def steps(self, root: Case) -> Iterator[Step]:
        """The tree, cut back to what is needed now that the best paths are known."""
        net, stack = self.instance.net, [root]
        while stack:
            case = stack.pop()
            if self.is_closed(case, tolled=False):
                yield ["bound"]
            elif case.tolls and self.is_closed(case):
                yield ["bound", *case.tolls.listed(net, self.goal.weights[0])]
            else:
                assert case.split
                (at, item), children = case.split, case.children
                if item is None:
                    children = [c for c in children if not self.is_closed(c, tolled=False)]
                    links = [link_of(child.paths[at].prefix[-1]) for child in children]
                    yield ["next", at, *net.links.take(ints(links))]
                else:
                    yield ["avoid", at, *self.instance.describe(item)]
                stack += reversed(children)
