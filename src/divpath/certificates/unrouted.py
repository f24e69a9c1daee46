"""Results of ``minimize="unrouted"``, which reduce to results about fewer demands.

The routed paths must answer the question without the others. Each conflict must be a certified "no"
to the question with so many paths of each demand. The bound holds if every way to leave out fewer
paths keeps a whole conflict.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

from divpath.certificates import limits
from divpath.certificates.claim import Claim, field, known_keys, require
from divpath.certificates.conclusions import check_value, conclude_least, lower_bound
from divpath.certificates.evidence import Evidence
from divpath.certificates.report import Report
from divpath.core.errors import VerificationError, counted
from divpath.runtime import deadline

Counts = tuple[int, ...]  # a number of paths for each demand
Check = Callable[[Mapping[str, Any]], Report]  # checks another result about the same network


def judge_unrouted(evidence: Evidence, check: Check) -> None:
    """The ``evidence`` is that of the result without its paths, which are checked here."""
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
    floor = math.ceil(lower_bound(claim)) if conflicts else 0
    if conflicts:
        evidence.proves(f"{counted(len(conflicts), 'selection')} of the paths cannot be routed")
        _require_a_conflict_in_each(asked, floor - 1, conflicts)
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
    """A result about whether so many paths of each demand exist."""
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


def _require_a_conflict_in_each(asked: Counts, spare: int, conflicts: list[Counts]) -> None:
    """Go through the ways to leave out up to ``spare`` paths that break up some conflict."""
    conflicts = sorted(conflicts, key=sum)
    stack, seen = [(asked, spare)], {asked}
    while stack:
        deadline.current().check()
        kept, spare = stack.pop()
        contained = [own for own in conflicts if all(map(int.__le__, own, kept))]
        require(contained, f"no conflict rules out the paths {list(kept)}.")
        # Conflicts that have no demand in common each need a further path to be left out.
        used, separate = set[int](), 0
        for conflict in contained:
            demands = {at for at, count in enumerate(conflict) if count}
            if used.isdisjoint(demands):
                used |= demands
                separate += 1
        if separate > spare:
            continue
        for at, count in enumerate(contained[0]):
            fewer = (*kept[:at], kept[at] - 1, *kept[at + 1 :])
            if count and fewer not in seen:
                seen.add(fewer)
                stack.append((fewer, spare - 1))
        limits.require_at_most(limits.MOST_STEPS, len(seen), "selections of paths")
