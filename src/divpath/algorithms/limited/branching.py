"""The branch-and-bound nodes of a search for several paths: bounds, branches and the tree.

``docs/trees.md`` defines the steps, completions and twins, and says why each step is sound.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from divpath.algorithms.incumbent import Incumbent
from divpath.algorithms.limited.goal import SearchGoal
from divpath.algorithms.limited.multipliers import GuardedFlow, Multipliers
from divpath.algorithms.limited.routes import Darts, Ranges, Request, Route, Routes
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
class ConflictNode:
    """A branch-and-bound node. Until it is routed, its routes and bounds are its parent's."""

    paths: Sequence[Restriction]
    routes: list[Route | None]
    lengths: list[float]  # per path, a lower bound; infinite if that path closes the node
    claimed: frozenset[int] = NOTHING  # by any prefix
    total: float = 0.0  # the bound that the multipliers give
    multipliers: Multipliers | None = None
    ranges: Ranges = ()  # for all paths, per measure of the spread
    is_routed: bool = False
    split: tuple[int, int | None] | None = None  # the path, and the item if the step is "avoid"
    children: Sequence["ConflictNode"] = ()

    def child(self, paths: Sequence[Restriction]) -> "ConflictNode":
        inherited = (
            list(self.routes),
            list(self.lengths),
            self.claimed,
            self.total,
            self.multipliers,
        )
        return ConflictNode(paths, *inherited, self.ranges)


class Branching:
    """Bounds and splits the search nodes of one question."""

    def __init__(self, best: Incumbent) -> None:
        self.instance = best.instance
        self.goal = SearchGoal(best)
        self.of_demands: list[Routes] = []
        for demand in self.instance.query.demands:
            self.instance.deadline.check()
            self.of_demands.append(Routes(self.instance, demand, self.of_demands))
        self.routes = [routes for routes in self.of_demands for _ in range(routes.demand.count)]
        self.order = sorted(range(len(self.routes)), key=lambda at: -self.goal.weights[at])

    def root(self) -> ConflictNode:
        k = len(self.routes)
        return ConflictNode([Restriction()] * k, [None] * k, [0.0] * k)

    def lower_bound(self, node: ConflictNode, lagrangian: bool = True) -> float:
        return self.goal.lower_bound(node.lengths, node.total if lagrangian else 0.0)

    def is_closed(self, node: ConflictNode, lagrangian: bool = True) -> bool:
        return self.lower_bound(node, lagrangian) == math.inf

    def request(self, node: ConflictNode, at: int) -> Request:
        path, routes = node.paths[at], self.routes[at]
        claims = node.claimed - path.claimed
        ranges = routes.ranges
        if self.instance.query.spread:
            others = [i for i, other in enumerate(node.paths) if other.is_whole and i != at]
            ranges = routes.beside(
                [route for i in others if (route := node.routes[i])], node.ranges
            )
        return Request(path.prefix, path.avoided | claims if claims else path.avoided, ranges)

    def route(self, node: ConflictNode) -> None:
        """Give each path its shortest completion, unless one of them closes the node."""
        whole = [at for at in self.order if node.paths[at].is_whole]
        cutoffs = self.goal.cutoffs(node.lengths)
        node.is_routed = True
        for at in dict.fromkeys([*whole, *self.order]):
            request = self.request(node, at)
            route = node.routes[at]
            if not (route and route.completes(request)):
                route = self.routes[at].completion(request, cutoffs[at])
            if route is None or (node.paths[at].is_whole and not route.is_path(request.ranges)):
                node.lengths[at] = math.inf
                return
            node.routes[at], node.lengths[at] = route, max(route.length, node.lengths[at])
        may_cross = self.instance.query.non_crossing and len(whole) > 1
        if may_cross and not self.instance.fit([ints(node.paths[at].prefix) for at in whole]):
            node.lengths[0] = math.inf

    @cached_property
    def pricing(self) -> GuardedFlow | None:
        """The source of multipliers.

        It is None unless all paths have the same target and weight.
        """
        weights = set(self.goal.weights)
        demands = self.instance.query.demands
        if len(weights) > 1 or 0 in weights or len({demand.target for demand in demands}) > 1:
            return None
        return GuardedFlow(self.instance, self.routes[0].search.estimates.ahead[0, -1])

    def relax(self, node: ConflictNode) -> None:
        """Raise the bound on the total by a Lagrangian relaxation, priced by a flow."""
        if self.pricing is None:
            return
        asked = [(routes, self.request(node, at)) for at, routes in enumerate(self.routes)]
        going = [each for each, path in zip(asked, node.paths, strict=True) if not path.is_whole]
        closed = np.logical_and.reduce([routes.closed(request) for routes, request in set(going)])
        self.routes[0].budget.spend(len(going))
        multipliers = self.pricing.multipliers(
            [routes.tip(request.prefix) for routes, request in going], closed
        )
        if multipliers is None:
            return
        per_link = multipliers.per_link(self.instance.net)
        costs = {each: each[0].penalised(each[1], per_link) for each in set(asked)}
        total = sum(costs[each] for each in asked) - float(multipliers.prices.sum())
        if self.goal.weights[0] * total > node.total:
            node.total = self.goal.weights[0] * total
            node.multipliers = multipliers

    def sides(self, node: ConflictNode, keeper: int) -> list[list[int]]:
        """Return, for each child, the paths that must avoid the item.

        In one child they are the ``keeper`` and its twins, and in the other child they are all
        paths but the keeper.
        """
        paths, routes = node.paths, self.routes
        twins = [
            at
            for at in ([keeper] if self.goal.is_pair else range(len(paths)))
            if routes[at] is routes[keeper] and paths[at] == paths[keeper]
        ]
        others = [at for at in range(len(paths)) if at != keeper]
        return [others] if len(twins) == len(paths) else [twins, others]

    def split_by_item(self, node: ConflictNode, keeper: int, item: int) -> None:
        node.split = (keeper, item)
        node.children = []
        for side in self.sides(node, keeper):
            paths = list(node.paths)
            changed = {path: path._replace(avoided=path.avoided | {item}) for path in set(paths)}
            for at in side:
                paths[at] = changed[paths[at]]
            node.children.append(node.child(paths))

    def broken_spread(self, routes: Sequence[Route]) -> tuple[int, float] | None:
        """Find a measure in which the routes break the spread, and a total to branch on."""
        for measure, spread in enumerate(self.routes[0].spread):
            totals = [route.totals[measure] for route in routes]
            if below(min(totals) + spread, max(totals), OPTIMALITY):
                return measure, (min(totals) + max(totals) - spread) / 2
        return None

    def split_by_total(self, node: ConflictNode, measure: int, middle: float) -> None:
        """Branch on whether the least total exceeds ``middle``. No step of a tree says this."""
        spread = self.routes[0].spread
        ranges = node.ranges or ((0.0, math.inf),) * len(spread)
        least, most = ranges[measure]
        node.children = node.child(node.paths), node.child(node.paths)
        halves = (least, middle + spread[measure]), (middle, most)
        for child, half in zip(node.children, halves, strict=True):
            child.ranges = *ranges[:measure], half, *ranges[measure + 1 :]

    def split_by_link(self, node: ConflictNode, at: int) -> None:
        """Make a child for each next link of a path, unless the estimates close it at once."""
        net = self.instance.net
        path = node.paths[at]
        routes = self.routes[at]
        start, darts, heads = net.outgoing
        tip = routes.tip(path.prefix)
        closed = routes.closed(self.request(node, at))
        prefix = ints(path.prefix)
        lengths = routes.search.measures[0]
        behind = {tip, *net.ends[prefix].tolist()}
        so_far = lengths[link_of(prefix)].sum()
        stops = [stop for stop in routes.search.stops.tolist() if stop not in behind]
        ahead = routes.search.estimates.ahead[0, -len(stops)]
        leaving = slice(*start[tip : tip + 2])
        node.split = (at, None)
        node.children = []
        counts = self.instance.query.counts_of(routes.demand)
        for dart, to in zip(darts[leaving].tolist(), heads[leaving].tolist(), strict=True):
            if closed[link_of(dart)] or to in stops[1:]:
                continue
            claimed = path.claimed.union(self.instance.items_of.row(link_of(dart)).tolist())
            longer = Restriction((*path.prefix, dart), path.avoided, claimed, to == stops[-1])
            child = node.child([*node.paths[:at], longer, *node.paths[at + 1 :]])
            least = float(so_far + lengths[link_of(dart)] + ahead[to])
            child.claimed, child.lengths[at] = node.claimed | claimed, max(least, node.lengths[at])
            if not all(limit.holds(ints(longer.prefix)) for limit in counts):
                continue
            if longer.is_whole:
                child.routes[at] = None  # the others' spread is about this path, not the parent's
            if not self.is_closed(child, lagrangian=False):
                node.children.append(child)

    def steps(self, root: ConflictNode) -> Iterator[Step]:
        """Yield the steps of the tree, pruned with the best paths that are now known."""
        net = self.instance.net
        stack = [root]
        while stack:
            node = stack.pop()
            if self.is_closed(node, lagrangian=False):
                yield ["bound"]
            elif node.multipliers and self.is_closed(node):
                yield ["bound", *node.multipliers.listed(net, self.goal.weights[0])]
            else:
                assert node.split
                at, item = node.split
                children = node.children
                if item is None:
                    children = [c for c in children if not self.is_closed(c, lagrangian=False)]
                    links = [link_of(child.paths[at].prefix[-1]) for child in children]
                    yield ["next", at, *net.links.take(ints(links))]
                else:
                    yield ["avoid", at, *self.instance.describe(item)]
                stack += reversed(children)
