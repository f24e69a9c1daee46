"""The constraints. Each class says whether a query has it, and whether paths meet it.

`Query.features` and `Query.admits` go through `CONSTRAINTS` and nothing else, so a constraint
cannot be overlooked.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from divpath.core import items
from divpath.core.arrays import Ints
from divpath.core.darts import link_of
from divpath.core.features import Feature
from divpath.core.routes import nodes_of
from divpath.core.tolerance import LIMIT

if TYPE_CHECKING:
    from divpath.core.demand import Commodity
    from divpath.core.query import Query

Routed = Sequence[tuple["Commodity", Ints]]  # paths, each with its demand


class Constraint(ABC):
    """A constraint. Methods and formulations declare by its ``feature`` that they can meet it."""

    feature: ClassVar[Feature]

    @abstractmethod
    def is_in(self, query: "Query") -> bool: ...

    def admits(self, query: "Query", routed: Routed) -> bool:
        """Return whether these paths meet it.

        `Instance` tests the constraints about sharing itself.
        """
        return True


class SeveralDemands(Constraint):
    """The paths have several pairs of ends."""

    feature = Feature.SEVERAL_DEMANDS

    def is_in(self, query: "Query") -> bool:
        return len(query.demands) > 1


class DemandWeights(Constraint):
    """The lengths of some demands count more than others."""

    feature = Feature.DEMAND_WEIGHTS

    def is_in(self, query: "Query") -> bool:
        return any(demand.weight != 1 for demand in query.demands)


class OwnAvoid(Constraint):
    """One demand avoids some items. What all demands avoid is removed from the instance."""

    feature = Feature.OWN_AVOID

    def is_in(self, query: "Query") -> bool:
        return any(len(demand.avoided) for demand in query.demands)

    def admits(self, query: "Query", routed: Routed) -> bool:
        return not any(items.links_of(query.net, d.avoided)[link_of(p)].any() for d, p in routed)


class Via(Constraint):
    """A demand's paths pass some nodes, in order."""

    feature = Feature.VIA

    def is_in(self, query: "Query") -> bool:
        return any(demand.via for demand in query.demands)

    def admits(self, query: "Query", routed: Routed) -> bool:
        return all(
            demand.via == tuple(v for v in nodes_of(query.net, path).tolist() if v in demand.via)
            for demand, path in routed
        )


class Waypoints(Constraint):
    """A demand's paths pass some nodes and links, in order or in any order."""

    feature = Feature.WAYPOINTS

    def is_in(self, query: "Query") -> bool:
        return any(demand.waypoints for demand in query.demands)

    def admits(self, query: "Query", routed: Routed) -> bool:
        net = query.net
        for demand, path in routed:
            links = link_of(path) + len(net.risks)
            heads = nodes_of(net, path)[1:] + len(net.risks) + len(net.links)
            along = np.column_stack([links, heads]).ravel().tolist()
            passed = [item for item in along if item in demand.waypoints]
            if len(passed) < len(demand.waypoints):
                return False
            if demand.ordered and tuple(passed) != demand.waypoints:
                return False
        return True


class UpperLimit(Constraint):
    """A path's total of an attribute has an upper limit."""

    feature = Feature.UPPER_LIMIT

    def is_in(self, query: "Query") -> bool:
        return any(own.most < math.inf for d in query.demands for own in query.limits_of(d))

    def admits(self, query: "Query", routed: Routed) -> bool:
        return all(own.holds(path) for demand, path in routed for own in query.limits_of(demand))


class LowerLimit(UpperLimit):
    """A path's total of an attribute has a lower limit."""

    feature = Feature.LOWER_LIMIT

    def is_in(self, query: "Query") -> bool:
        return any(own.least for demand in query.demands for own in query.limits_of(demand))


class CountLimit(Constraint):
    """The number of risks that a path touches is limited. `COUNTS` lists what can be counted."""

    feature = Feature.RISK_LIMIT

    def is_in(self, query: "Query") -> bool:
        return any(map(query.counts_of, query.demands))

    def admits(self, query: "Query", routed: Routed) -> bool:
        return all(own.holds(path) for demand, path in routed for own in query.counts_of(demand))


class Spread(Constraint):
    """The totals of an attribute on any two paths differ by at most a given amount."""

    feature = Feature.SPREAD

    def is_in(self, query: "Query") -> bool:
        return bool(query.spread)

    def admits(self, query: "Query", routed: Routed) -> bool:
        for limit in query.spread:
            totals = [limit.total(path) for _, path in routed]
            if totals and max(totals) * (1 - LIMIT) - min(totals) > limit.most:
                return False
        return True


class Existing(Constraint):
    """The paths are disjoint from some that are in service."""

    feature = Feature.EXISTING

    def is_in(self, query: "Query") -> bool:
        return bool(query.existing)


class NonCrossing(Constraint):
    """No two paths cross in the drawing."""

    feature = Feature.NON_CROSSING

    def is_in(self, query: "Query") -> bool:
        return query.non_crossing


class ItemWeights(Constraint):
    """Some items count more than others."""

    feature = Feature.ITEM_WEIGHTS

    def is_in(self, query: "Query") -> bool:
        return query.weights is not None


class Capacities(Constraint):
    """Several paths may touch some items."""

    feature = Feature.CAPACITIES

    def is_in(self, query: "Query") -> bool:
        return query.capacities is not None


class Overlap(Constraint):
    """The paths may share items, up to a number or a total weight."""

    feature = Feature.OVERLAP

    def is_in(self, query: "Query") -> bool:
        return query.has_overlap


CONSTRAINTS: list[Constraint] = [
    *(SeveralDemands(), DemandWeights(), OwnAvoid(), Via(), UpperLimit(), LowerLimit()),
    *(CountLimit(), Spread(), Existing(), NonCrossing(), ItemWeights(), Capacities()),
    *(Overlap(), Waypoints()),
]
