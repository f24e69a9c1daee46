"""The routes of one service, and why there are no better ones."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from divpath.batch.journal import Row
from divpath.core import items
from divpath.core.arrays import Ints
from divpath.core.demand import Commodity, Demand, Limit, limits_of, restrictions
from divpath.core.errors import InputError
from divpath.core.item_values import ItemValues
from divpath.core.network import Network
from divpath.core.result import Result
from divpath.core.routes import given_path
from divpath.core.tolerance import OPTIMALITY, below
from divpath.display import text
from divpath.display.wording import availability
from divpath.hazards.disks import Disks
from divpath.io.demands import Service
from divpath.planning.disks import disks_among
from divpath.problems.disjoint_paths import disjoint_paths
from divpath.problems.exposure import Exposure
from divpath.runtime.deadline import Deadline, within

COUNTED = {"risk": "risks", "link": "risks and links", "node": "risks, links and nodes"}


@dataclass(frozen=True)
class Planner:
    """Turns a service into its row."""

    net: Network
    disks: Disks | None
    avoided: Ints
    limits: tuple[Limit, ...]
    keywords: dict[str, Any]
    time_limit: float | None
    weights: ItemValues | None = None

    def __call__(self, service: Service) -> Row:
        """Plan the routes of one service, and return its row."""
        net = self.net
        demands = service.demands(2)
        posed = [Commodity.of(net, demand) for demand in demands]
        own = posed[0]
        ends = [posed[0].source, *(demand.target for demand in posed)]
        # A constraint is stated once for all routes, so that an explanation names it only once.
        avoided = np.union1d(self.avoided, own.avoided)
        asked = restrictions(net, avoided, _tightest(net, [*own.limits, *self.limits]))
        row: Row = {
            "service": service.id,
            "source": net.nodes[own.source],
            "target": net.nodes[own.target],
            "second_target": service.second_target,
            "constraints": " ".join(text.restrictions(net, own.to_dict(net) | asked)),
        }
        lost = items.by_kind(net, avoided)[2]
        kept = [at for at, demand in enumerate(posed) if demand.target not in lost] or [0]
        try:
            posed[kept[0]].require_unavoided(net, avoided)
            limits_of(net, asked["limits"])
        except InputError as clash:  # the service contradicts a constraint on all services
            return row | {"verdict": "no route", "why": str(clash)}
        net = net if self.disks is None else self.disks.protecting(ends)
        keywords = self.keywords | {"avoid": asked["avoid"] or (), "limits": asked["limits"]}
        demands = [replace(demands[at], avoid=(), limits=None) for at in kept]
        with within(Deadline(self.time_limit)):
            result, verdict, why = _best(net, demands, keywords, self.weights)
            if verdict == "shared" and self.weights is None and net.availability:
                why += _advice(net, demands, keywords, result)
        if len(kept) < len(posed) and verdict == "single route":
            verdict, why = "unprotected", "One of its targets is to be avoided."
        row |= {
            "verdict": verdict,
            "why": why,
            "status": result.status,
            "proof": result.proof,
            "ignored_risks": result.ignored_risks,
            "warnings": [text for text in result._warnings if text not in net.warnings],
        }
        if not result.paths:
            return row
        found = _exposure(net, result)
        return row | found.to_dict() | {"disks": disks_among(net, found._named_risks)}


def _best(
    net: Network, demands: list[Demand], keywords: dict[str, Any], weights: ItemValues | None
) -> tuple[Result, str, str]:
    """Return the best routes, with a verdict and its reason.

    They are disjoint if that is possible, and otherwise share as little as they can. If only one
    of two targets can be reached, there is one route to it.
    """
    solve: Callable[..., Result] = partial(disjoint_paths, net, **keywords)
    result = disjoint = solve(demands)
    several = sum(demand.count for demand in demands) > 1
    if several and not disjoint.paths:
        result = solve(demands, minimize="shared", weights=weights)
    if result.status == "infeasible":
        each = [solve([replace(demand, count=1)]) for demand in demands if len(demands) > 1]
        for reached, missed, demand in zip(each, each[::-1], demands[::-1], strict=False):
            if reached.paths and missed.status == "infeasible":
                target = net.label(net.find_node(demand.target))
                reason = text.why_not(net, missed)
                return reached, "unprotected", f"No route leads to {target}: {reason}"
        for alone in each:
            if alone.status == "unknown":
                return alone, "undecided", "Time ran out."
        reason = text.why_not(net, result)
        return result, "no route", reason[0].upper() + reason[1:]
    if not result.paths:
        return result, "undecided", "Time ran out."
    if result is disjoint or not any((result.shared or {}).values()):
        return result, "diverse" if several else "single route", ""
    why = ["No disjoint routes were found."]
    if disjoint.status == "infeasible":
        why = [f"No disjoint routes exist: {text.why_not(net, disjoint)}"]
    if weights is not None and result.lower_bound:
        why.append(f"No routes share a weight under {result.lower_bound:,.6g}.")
    elif (result.lower_bound or 0) > 1:
        kinds = COUNTED[keywords["disjoint"]]
        why.append(f"No routes share fewer than {result.lower_bound:,.0f} {kinds}.")
    if result.lower_bound != result.value:
        why.append("Time ran out; some may share less than these.")
    if all(path.links == result.paths[0].links for path in result.paths):
        why.append("The protection repeats the working route, so it protects nothing.")
    return result, "shared", " ".join(why)


def _advice(net: Network, demands: list[Demand], keywords: dict[str, Any], result: Result) -> str:
    """Return a sentence, if routes that share what is least likely to fail would be up
    more often.
    """
    other = disjoint_paths(net, demands, minimize="shared", weights="availability", **keywords)
    own, better = (_exposure(net, r).availability if r.paths else None for r in (result, other))
    if own is None or better is None or not below(1 - better, 1 - own, OPTIMALITY):
        return ""
    times = f"{availability(better)} of the time, not {availability(own)}"
    return f" --weights availability gives routes that are up {times}."


def _exposure(net: Network, result: Result) -> Exposure:
    routes = [given_path(net, path, "a route") for path in result.paths]
    return Exposure.of(net, routes, result.query["time_limit"])


def _tightest(net: Network, limits: Iterable[Limit]) -> list[Limit]:
    """Return the intersection of the limits on each attribute."""
    found: dict[str, Limit] = {}
    for limit in limits:
        name = limit.name if limit.counter else net.attribute_name(limit.name)
        known = found.setdefault(name, limit)
        least = max(known.least, limit.least)
        most = min(known.most, limit.most)
        found[name] = known._replace(least=least, most=most)
    return list(found.values())
