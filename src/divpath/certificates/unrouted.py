"""Results of ``minimize="unrouted"``, which reduce to results about fewer demands.

The routed paths must answer the question without the others. Each conflict must be a certified "no"
to the question for its numbers of paths. Each set of multipliers gives an inequality on
the routed paths. The bound holds if every way to leave out fewer paths keeps a whole conflict, or
violates an inequality.
"""

import math
from collections.abc import Callable, Mapping
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from divpath.certificates import limits
from divpath.certificates.claim import Claim, field, known_keys, positions, require
from divpath.certificates.conclusions import check_value, conclude_least, lower_bound
from divpath.certificates.evidence import Evidence
from divpath.certificates.question import StatedQuery
from divpath.certificates.report import Report
from divpath.certificates.trees.searches import distances_to
from divpath.core.errors import VerificationError, counted
from divpath.runtime import deadline

Counts = tuple[int, ...]  # a number of paths for each demand
Check = Callable[[Mapping[str, Any]], Report]  # checks another result about the same network

LARGEST_MULTIPLIER = 10**6  # so that all sums of them are exact


class Inequality(NamedTuple):
    """The routed paths, each at the price of its demand, cost ``total`` at most."""

    prices: list[float]
    total: float


def judge_unrouted(evidence: Evidence, check: Check) -> None:
    """Check a result that leaves some paths unrouted.

    The ``evidence`` is that of the result without its paths, which are checked here.
    """
    claim, question = evidence.claim, evidence.question
    require(claim.status in ("optimal", "feasible", "unknown"), "any paths may be left out.")
    require(
        not (question.spread or question.ignores or "best" in claim.query),
        'minimize="unrouted" takes no spread, no best, and ignores no risk.',
    )
    require(claim.document.get("cut") is None, "a cut has no meaning in a result of this kind.")
    asked = tuple(demand.paths for demand in question.demands)
    paths = field(claim.document, "paths", list, [])
    if claim.status == "unknown":
        require(not paths and claim.value is None, "a result that is unknown has no answer.")
    else:
        routed = _routed(claim, asked, evidence.take("unrouted"))
        require(len(paths) == sum(routed), "the paths are not those that are said to be routed.")
        if paths:
            answer = _about(claim, routed, status="feasible", paths=paths)
            evidence.report.proved.extend(check(answer).proved)
        left_out = sum(asked) - sum(routed)
        check_value(claim, left_out, claim.upper, f"it leaves out {counted(left_out, 'path')}")

    records = field({"conflicts": evidence.take("conflicts")}, "conflicts", list, [])
    conflicts = [_conflict(claim, asked, record, check) for record in records]
    records = field({"multipliers": evidence.take("multipliers")}, "multipliers", list, [])
    inequalities = [_inequality(question, record) for record in records]
    floor = math.ceil(lower_bound(claim)) if conflicts or inequalities else 0
    if conflicts:
        evidence.proves(f"{counted(len(conflicts), 'selection')} of the paths cannot be routed")
    if floor:
        _require_each_ruled_out(asked, floor - 1, conflicts, inequalities)
    conclude_least(evidence, floor, "no answer leaves out fewer paths than")


def _routed(claim: Claim, asked: Counts, records: Any) -> Counts:
    routed = list(asked)
    require(isinstance(records, list), '"unrouted" must list the paths that are left out.')
    for record in records:
        known_keys(record, ("demand", "source", "target", "count"), "an unrouted demand")
        at, count = field(record, "demand", int), field(record, "count", int)
        require(0 <= at < len(asked) and 0 < count <= routed[at], "no such path can be left out.")
        stated = claim.query["demands"][at]
        same_ends = all(record.get(end) == stated[end] for end in ("source", "target"))
        require(same_ends, f"the ends of the unrouted demand {at} are misstated.")
        routed[at] -= count
    return tuple(routed)


def _about(claim: Claim, counts: Counts, **parts: Any) -> dict[str, Any]:
    """Build a result for the question whether ``counts[d]`` paths of each demand d exist."""
    pairs = zip(claim.query["demands"], counts, strict=True)
    demands = [demand | {"count": count} for demand, count in pairs if count]
    query = claim.query | {"demands": demands, "minimize": None}
    return {"format": claim.document["format"], "problem": claim.problem, "query": query, **parts}


def _conflict(claim: Claim, asked: Counts, record: Any, check: Check) -> Counts:
    known_keys(record, ("counts", "cut", "certificate"), "a conflict")
    counts = tuple(field(record, "counts", list))
    integers = all(type(count) is int and count >= 0 for count in counts)
    require(integers and len(counts) == len(asked), "a conflict needs a count for each demand.")
    proof = {key: record.get(key) for key in ("cut", "certificate")}
    try:
        check(_about(claim, counts, status="infeasible", proof="certificate", **proof))
    except VerificationError as error:
        raise type(error)(f"the conflict {list(counts)}: {error}") from None
    return counts


def _inequality(question: StatedQuery, record: Any) -> Inequality:
    """Check a set of multipliers, and return the inequality that they give.

    A demand's price is the least sum of multipliers on the links and inner nodes of one of its
    paths.
    """
    net = question.net
    known_keys(record, ("links", "nodes"), "a set of multipliers")
    of_links, of_nodes = np.zeros(len(net.links)), np.zeros(len(net.nodes))
    for kind, ids, values in ("link", net.links, of_links), ("node", net.nodes, of_nodes):
        given = field(record, f"{kind}s", dict, {})
        in_range = all(
            type(own) is int and 0 <= own <= LARGEST_MULTIPLIER for own in given.values()
        )
        require(in_range, f"a multiplier must be an integer from 0 to {LARGEST_MULTIPLIER:,}.")
        values[positions(ids, list(given), kind, "a set of multipliers")] = list(given.values())
    is_apart = question.disjoint == "node" or (question.disjoint == "link" and not of_nodes.any())
    require(is_apart and question.capacities is None, "two paths could pay the same multiplier.")
    costs = of_links + (of_nodes[net.tails] + of_nodes[net.heads]) / 2
    nothing_lost = np.zeros(len(net.links), np.bool_)
    prices = []
    for demand in question.demands:
        deadline.current().check()
        ahead, _ = distances_to(
            net.incoming, costs, nothing_lost, demand.target, len(net.nodes) + 1
        )
        at_ends = of_nodes[demand.source] + of_nodes[demand.target]
        prices.append(float(ahead[demand.source] - at_ends / 2))
    return Inequality(prices, float(of_links.sum() + of_nodes.sum()))


def _violations(
    kept: Counts, conflicts: list[Counts], inequalities: list[Inequality]
) -> list[tuple[set[int], int]]:
    """List the conflicts and inequalities that these paths violate.

    Each is given by its demands, and by the number of their paths that must be left out.
    """
    found = [
        ({at for at, count in enumerate(conflict) if count}, 1)
        for conflict in conflicts
        if all(map(int.__le__, conflict, kept))
    ]
    for prices, total in inequalities:
        cheapest_first = sorted(prices[at] for at, count in enumerate(kept) for _ in range(count))
        too_many = sum(paid > total for paid in accumulate(cheapest_first))
        if too_many:
            found.append(({at for at, count in enumerate(kept) if count and prices[at]}, too_many))
    return sorted(found, key=lambda violation: len(violation[0]))


def _require_each_ruled_out(
    asked: Counts, spare: int, conflicts: list[Counts], inequalities: list[Inequality]
) -> None:
    """Go through the ways to leave out up to ``spare`` paths that could mend a violation."""
    stack = [(asked, spare)]
    seen = {asked}
    while stack:
        deadline.current().check()
        kept, spare = stack.pop()
        violations = _violations(kept, conflicts, inequalities)
        require(violations, f"nothing rules out the paths {list(kept)}.")
        # Violations that have no demand in common each need paths of their own to be left out.
        used: set[int] = set()
        needed = 0
        for demands, paths in violations:
            if used.isdisjoint(demands):
                used |= demands
                needed += paths
        if max(needed, *(paths for _, paths in violations)) > spare:
            continue
        for at in violations[0][0]:
            fewer = (*kept[:at], kept[at] - 1, *kept[at + 1 :])
            if fewer not in seen:
                seen.add(fewer)
                stack.append((fewer, spare - 1))
        limits.require_at_most(limits.MOST_STEPS, len(seen), "selections of paths")
