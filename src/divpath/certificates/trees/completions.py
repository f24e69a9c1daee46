"""One path of a case: its prefix, and the cheapest way to complete it."""

import math
from typing import NamedTuple

import numpy as np

from divpath.certificates import limits
from divpath.certificates.demands import StatedDemand, links_of, values_of
from divpath.certificates.question import StatedQuery
from divpath.certificates.trees.guides import (
    NOTHING,
    better_guides,
    distances,
    first_ball,
    labels_worth,
)
from divpath.certificates.trees.items import QuestionItems
from divpath.certificates.trees.searches import GAVE_UP, Guide, Trip, cheapest
from divpath.certificates.trees.tours import TourSearch
from divpath.core.arrays import Floats, ints, where
from divpath.core.darts import link_of
from divpath.runtime import deadline

# A total counts as past a limit by this share of it. That is less than the methods allow
# themselves, and more than the 1e-14 that a proof must leave, with room for rounding each way.
BEYOND = 5e-14
ASTRAY = -1  # the stage of a prefix that has met a node of its via, or its target, too early
NO_TOTALS = np.empty((2, 0))

Totals = tuple[float, ...]  # one for each of the question's attributes


class Partial(NamedTuple):
    """A partial path in a case of the tree. Equal partial paths are called *twins*."""

    demand: int
    avoids: int  # the items given to it by "avoid" steps
    touched: int  # the prefix's links, their risks, and its nodes other than the path's ends
    tip: int
    whole: bool
    stage: int  # how many nodes of the via the prefix has passed; or a bit for each waypoint
    length: float
    totals: Totals


class PrefixCompletions:
    """Extends prefixes, and finds their cheapest completions."""

    def __init__(self, question: StatedQuery, items: QuestionItems) -> None:
        self._net = question.net
        self._demands = question.demands
        self._items = items
        self._attributes = question.attributes
        self._lengths = values_of(question.whole, "length")
        self.weights = [demand.weight for demand in self._demands]
        self.avoided = [
            0 if d.avoided is None else items.link_set(d.avoided) for d in self._demands
        ]
        self._spread = tuple(question.spread.get(name, math.inf) for name in self._attributes)
        ranges = [[_range(demand, name) for name in self._attributes] for demand in self._demands]
        self._least = [tuple(least for least, _ in row) for row in ranges]
        self._most = [tuple(most for _, most in row) for row in ranges]
        self._exits: dict[int, dict[int, int]] = {}
        self._trips: dict[tuple[int, tuple[int, ...]], tuple[Trip, Guide, int]] = {}
        self._tours: dict[int, TourSearch] = {}
        self._known: dict[tuple[int, int, int, Totals], tuple[float, float]] = {}

    def start(self, demand: int) -> Partial:
        nothing = (0.0,) * len(self._attributes)
        return Partial(demand, 0, 0, self._demands[demand].source, False, 0, 0.0, nothing)

    def exits(self, path: Partial) -> dict[int, int]:
        """Return the links that can extend the prefix, each with the node that it leads to."""
        if path.tip not in self._exits:
            start, darts, to = self._net.outgoing
            arcs = slice(start[path.tip], start[path.tip + 1])
            links = link_of(darts[arcs]).tolist()
            self._exits[path.tip] = dict(zip(links, to[arcs].tolist(), strict=True))
        source = self._demands[path.demand].source
        passed = path.touched >> self._items.first_node
        exits = self._exits[path.tip].items()
        return {link: node for link, node in exits if node != source and not passed >> node & 1}

    def extended(self, path: Partial, link: int, node: int) -> Partial:
        demand = self._demands[path.demand]
        stage = path.stage
        totals = path.totals
        whole = node == demand.target
        touched = path.touched | self._items.holding(link)
        if not whole:
            touched |= self._items.node(node)
        if demand.waypoints:
            passed = None if stage == ASTRAY else self._tour(path.demand).passing(stage, link, node)
            stage = ASTRAY if passed is None else passed
        elif whole:
            stage = stage if stage == len(demand.via) else ASTRAY
        elif node in demand.via:
            stage = stage + 1 if stage == demand.via.index(node) else ASTRAY
        if totals:
            pairs = zip(totals, self._attributes.values(), strict=True)
            totals = tuple(total + values.item(link) for total, values in pairs)
        length = path.length + self._lengths.item(link)
        return Partial(path.demand, path.avoids, touched, node, whole, stage, length, totals)

    def most(self, path: Partial, paths: tuple[Partial, ...]) -> Totals:
        """Return the upper limit on each attribute, from the path's demand and from the spread."""
        most = self._most[path.demand]
        if most and min(self._spread) < math.inf:
            for other in paths:
                if other.whole:
                    rows = zip(most, other.totals, self._spread, strict=True)
                    most = tuple(min(own, total + spread) for own, total, spread in rows)
        return most

    def ahead(self, demand: int) -> Floats:
        """Return, for each node, a lower bound on the length from there to the demand's target."""
        return distances(self._net, self._demands[demand].target, "length", self._lengths)

    def shortest(self, path: Partial, barred: int, most: Totals, cutoff: float) -> float:
        """Return the length of the shortest completion. From the cutoff on it may be infinite."""
        key = path.demand, path.touched, barred, most
        length, searched_to = self._known.get(key, (math.inf, -math.inf))
        if length == math.inf and searched_to < cutoff:
            if len(self._known) > self._items.cache_size:
                self._known.clear()
            length = path.length + self._rest(path, barred, most, cutoff - path.length)
            self._known[key] = length, cutoff
        return length

    def cheapest(
        self, path: Partial, barred: int, most: Totals, prices: Floats, weight: float
    ) -> float:
        """Return the least of weight × length + prices over the completions."""
        costs = weight * self._lengths + prices
        paid = sum(map(costs.item, self._items.links_in(path.touched)))
        return float(paid) + self._rest(path, barred, most, math.inf, costs, weight)

    def _rest(
        self,
        path: Partial,
        barred: int,
        most: Totals,
        cutoff: float,
        costs: Floats | None = None,
        weight: float = 1.0,
    ) -> float:
        """Return the least that a completion adds to the prefix, in length or in these ``costs``.

        No link's cost is below its length times the weight.
        """
        if path.touched & barred or path.stage == ASTRAY:
            return math.inf
        if path.whole:
            rows = zip(self._least[path.demand], path.totals, most, strict=True)
            fits = all(a * (1 - BEYOND) <= total <= b * (1 + BEYOND) for a, total, b in rows)
            return 0.0 if fits else math.inf
        costs = self._lengths if costs is None else costs
        if self._demands[path.demand].waypoints:
            return self._rest_of_tour(path, barred, most, cutoff, costs, weight)
        limited: tuple[int, ...] = ()
        totals = NO_TOTALS
        if most:
            limited = tuple(at for at, limit in enumerate(most) if limit < math.inf)
            totals = np.array(
                [[path.totals[at] for at in limited], [most[at] * (1 + BEYOND) for at in limited]]
            )
        net = self._net
        trip, guide, labels = self._trip(path.demand, limited)
        if weight != 1:
            ahead = weight * guide.cost if weight else np.zeros(len(net.nodes))
            guide = guide._replace(cost=ahead)
        bits = self._items.as_bytes(barred | path.touched & self._items.nodes)
        question = net.outgoing, net.risk_sets, trip, bits, costs

        def search(guide: Guide, labels: float, known: float = math.inf) -> float:
            work = int(min(labels, limits.MOST_LABELS)), limits.MOST_COMPARISONS
            start = path.tip, path.stage, totals
            cost = float(cheapest(*question, guide, *start, min(known, cutoff), *work))
            return min(known, cost) if known < cutoff else cost

        cost = search(guide, labels)
        if cost != GAVE_UP:
            return cost
        for better in better_guides(net, trip, bits, costs, path.tip, totals[1] - totals[0]):
            deadline.current().check()
            cost = search(*better)
            if cost != GAVE_UP:
                return cost
        raise limits.TooLarge(
            f"the checker's limit for one completion is {limits.MOST_LABELS:,} partial paths "
            f"and {limits.MOST_COMPARISONS:,} comparisons, and this one needs more."
        )

    def _rest_of_tour(
        self, path: Partial, barred: int, most: Totals, cutoff: float, costs: Floats, weight: float
    ) -> float:
        demand, items = self._demands[path.demand], self._items
        # The prefix's nodes are barred, and the path's own ends never are.
        own = items.node(path.tip) | items.node(demand.source) | items.node(demand.target)
        lost = items.as_mask((barred | path.touched & items.nodes) & ~own)
        parts = map(where, np.split(lost, [items.first_link, items.first_node]))
        costs = np.where(links_of(self._net, *parts), math.inf, costs)
        budgets = [
            (values.tolist(), total, limit * (1 + BEYOND))
            for values, total, limit in zip(
                self._attributes.values(), path.totals, most, strict=True
            )
            if limit < math.inf
        ]
        start = path.tip, path.stage
        return self._tour(path.demand).cheapest(start, costs.tolist(), weight, budgets, cutoff)

    def _tour(self, demand: int) -> TourSearch:
        if demand not in self._tours:
            self._tours[demand] = TourSearch(self._net, self._demands[demand], self._lengths)
        return self._tours[demand]

    def _trip(self, demand: int, limited: tuple[int, ...]) -> tuple[Trip, Guide, int]:
        """Return the data and the guide for this demand's searches, and their limit on labels."""
        if (demand, limited) not in self._trips:
            net, asked = self._net, self._demands[demand]
            states = len(net.nodes) * len(asked.via)
            limits.require_at_most(limits.MOST_LABELS, states, "nodes × nodes of a via")
            names = [list(self._attributes)[at] for at in limited]
            rows = [self._attributes[name] for name in names]
            uses = (
                rows[0][None] if len(rows) == 1 else np.reshape(rows, (len(rows), len(net.links)))
            )
            needs = np.empty((len(rows), len(net.nodes)))
            for at, name in enumerate(names):
                needs[at] = distances(net, asked.target, net.attribute_name(name), rows[at])
            trip = Trip(asked.source, asked.target, ints(asked.via), uses)
            guide = Guide(self.ahead(demand), needs, NOTHING, NOTHING)
            self._trips[demand, limited] = trip, guide, labels_worth(net, first_ball(net), trip)
        return self._trips[demand, limited]


def _range(demand: StatedDemand, name: str) -> tuple[float, float]:
    """Return the range of this attribute that all of the demand's limits allow."""
    own = [limit for limit in demand.limits if limit.name == name]
    return max([0.0, *(each.least for each in own)]), min([math.inf, *(each.most for each in own)])
