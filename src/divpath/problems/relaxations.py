"""List the constraints of a query one by one, and relax the query by dropping some of them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from divpath.core import items
from divpath.core.arrays import Ints, ints
from divpath.core.demand import Limit
from divpath.core.network import Network
from divpath.core.query import Query
from divpath.display.wording import figure


@dataclass(frozen=True, eq=False)
class Requirement:
    """One thing that a query asks, which could be dropped."""

    words: str
    kind: str  # a field of the query or of a demand; for a limit, "least" or "most"
    demand: int | None = None  # whose it is; None if it holds for all
    which: int = 0  # the item, the node, or the place in its list


def constraints_of(query: Query) -> Iterator[Requirement]:
    """Yield the constraints, the demands first, so that a conflict names few of the others."""
    net = query.net
    several = len(query.demands) > 1
    ends = [f"{net.label(demand.source)} to {net.label(demand.target)}" for demand in query.demands]
    alike = Counter(ends)

    def owner(demand: int | None) -> str:
        if demand is None or not several:
            return ""
        return f" ({ends[demand]})" if alike[ends[demand]] == 1 else f" (demand {demand + 1})"

    def of_paths(
        avoided: Ints, limits: Sequence[Limit], demand: int | None
    ) -> Iterator[Requirement]:
        whose = owner(demand)
        for item in avoided.tolist():
            yield Requirement(f"avoiding {_called(net, item)}{whose}", "avoided", demand, item)
        for at, limit in enumerate(limits):
            if limit.least:
                words = f"the lower {limit.name} limit of {figure(limit.least)}{whose}"
                yield Requirement(words, "least", demand, at)
            if limit.most < math.inf:
                words = f"the {limit.name} limit of {figure(limit.most)}{whose}"
                yield Requirement(words, "most", demand, at)

    if several:
        for at, between in enumerate(ends):
            yield Requirement(f"demand {at + 1} ({between})", "demands", at)
    for at in range(len(query.existing)):
        yield Requirement(f"existing path {at + 1}", "existing", which=at)
    yield from of_paths(query.avoided, query.limits, None)
    for at, demand in enumerate(query.demands):
        for place, node in enumerate(demand.via, 1):
            turn = f" as waypoint {place}" if len(demand.via) > 1 else ""
            yield Requirement(f"passing {net.label(node)}{turn}{owner(at)}", "via", at, node)
        for item in demand.waypoints:
            yield Requirement(f"passing {_called(net, item)}{owner(at)}", "waypoints", at, item)
        yield from of_paths(demand.avoided, demand.limits, at)
    for at, limit in enumerate(query.spread):
        yield Requirement(f"the {limit.name} spread of {figure(limit.most)}", "spread", which=at)
    if query.non_crossing:
        yield Requirement("the ban on crossing", "non_crossing")


def _called(net: Network, item: int) -> str:
    kind, name = items.describe(net, item)
    return net.label(net.nodes.position(name)) if kind == "node" else f"{kind} {name}"


def keeping(query: Query, kept: Sequence[Requirement]) -> Query:
    """Return the query with these constraints alone."""
    keys = {(constraint.kind, constraint.demand, constraint.which) for constraint in kept}

    def avoided(some: Ints, demand: int | None) -> Ints:
        return ints([item for item in some.tolist() if ("avoided", demand, item) in keys])

    def limits(some: Sequence[Limit], demand: int | None) -> tuple[Limit, ...]:
        loosened = (
            limit._replace(
                least=limit.least if ("least", demand, at) in keys else 0.0,
                most=limit.most if ("most", demand, at) in keys else math.inf,
            )
            for at, limit in enumerate(some)
        )
        return tuple(limit for limit in loosened if limit.least or limit.most < math.inf)

    demands = [
        replace(
            demand,
            weight=1.0,
            avoided=avoided(demand.avoided, at),
            via=tuple(node for node in demand.via if ("via", at, node) in keys),
            waypoints=tuple(item for item in demand.waypoints if ("waypoints", at, item) in keys),
            limits=limits(demand.limits, at),
        )
        for at, demand in enumerate(query.demands)
        if len(query.demands) == 1 or ("demands", at, 0) in keys
    ]
    return replace(
        query,
        demands=tuple(demands),
        avoided=avoided(query.avoided, None),
        limits=limits(query.limits, None),
        spread=tuple(s for at, s in enumerate(query.spread) if ("spread", None, at) in keys),
        existing=tuple(p for at, p in enumerate(query.existing) if ("existing", None, at) in keys),
        non_crossing=("non_crossing", None, 0) in keys,
    )


def limit_of(query: Query, constraint: Requirement) -> Limit:
    if constraint.kind == "spread":
        return query.spread[constraint.which]
    holder = query if constraint.demand is None else query.demands[constraint.demand]
    return holder.limits[constraint.which]


def with_limit(query: Query, constraint: Requirement, limit: Limit) -> Query:
    """Return the query with this limit in the place of the constraint's."""

    def put(limits: tuple[Limit, ...]) -> tuple[Limit, ...]:
        return (*limits[: constraint.which], limit, *limits[constraint.which + 1 :])

    if constraint.kind == "spread":
        return replace(query, spread=put(query.spread))
    if constraint.demand is None:
        return replace(query, limits=put(query.limits))
    demands = list(query.demands)
    demands[constraint.demand] = replace(
        demands[constraint.demand], limits=put(demands[constraint.demand].limits)
    )
    return replace(query, demands=tuple(demands))
