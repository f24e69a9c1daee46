"""Whether a result's status, value and bounds follow from its evidence: one judge a problem."""

import math
from itertools import pairwise

import numpy as np

from divpath.certificates.claim import Claim, choice, field, number, require, same
from divpath.certificates.evidence import Evidence, Report
from divpath.certificates.question import Question
from divpath.core.errors import counted, quoted

SMALL_CUT = 16  # up to here, one search for each item is cheap


def max_paths(question: Question, claim: Claim) -> Report:
    evidence = Evidence(question, claim)
    if claim.status in ("unbounded", "unknown"):
        return _without_value(evidence)
    require(claim.status != "infeasible", "a count of paths is never infeasible; it may be 0.")
    count = len(evidence.paths)
    _check_value(claim, count, claim.lower, f"there are {counted(count, 'path')}")
    upper = math.inf if claim.upper is None else claim.upper
    require(upper >= count, "the upper bound is below the number of paths shown.")
    require(claim.status != "optimal" or upper == count, "it is called optimal, but a gap is left.")
    if evidence.ceiling > upper:
        _refute_cheaply(question, upper)
        if upper == count and not evidence.non_crossing:
            require(not len(question.way(evidence.paths.claimed())), "there is a further path.")
    return _conclude(evidence, f"there are at most {upper:g} paths", evidence.ceiling <= upper)


def min_cut(question: Question, claim: Claim) -> Report:
    evidence = Evidence(question, claim)
    if claim.status in ("unbounded", "unknown"):
        return _without_value(evidence)
    require(evidence.cut is not None and claim.status != "infeasible", "the result has no cut.")
    size = evidence.cut or 0
    _check_value(claim, size, claim.upper, f"the cut has {counted(size, 'item')}")
    if claim.status == "optimal" and len(evidence.paths) < size <= SMALL_CUT:
        question.check_minimal(field(claim.document, "cut", dict))
    return _conclude_least(evidence, size, len(evidence.paths), "no cut has fewer items than")


def k_paths(question: Question, claim: Claim) -> Report:
    k = field(claim.query, "k", int)
    require(1 <= k < 2**31, "k must be a positive number.")
    minimize = choice(claim.query, "minimize", ("length", "risks", "shared", None))
    evidence = Evidence(question, claim, may_share=minimize == "shared")
    paths = evidence.paths
    if claim.status not in ("optimal", "feasible"):
        return _without_paths(evidence, 1 if minimize == "shared" else k)
    require(len(paths) == k, f"there are {counted(len(paths), 'path')}, not {k}.")
    if minimize is None:
        numbers = claim.value, claim.lower, claim.upper
        require(claim.status == "feasible" and numbers == (None,) * 3, "nothing was minimised.")
        return evidence.report
    total, least_total = sum(paths.lengths), evidence.least_length(k)
    if minimize == "length":
        _check_value(claim, total, claim.upper, f"the total length is {total:.12g}")
        return _conclude_least(evidence, total, least_total, "no paths are shorter in all than")
    if minimize == "risks":
        touched = len(paths.risks()[0])
        _check_value(claim, touched, claim.upper, f"the paths touch {counted(touched, 'risk')}")
        return _conclude_least(evidence, touched, 0, "no paths touch fewer risks than")

    shared, listed = paths.shared(), field(claim.document, "shared", dict)
    for kind, names in shared.items():
        agree = sorted(names) == sorted(map(str, field(listed, kind, list, [])))
        require(agree, f"the list of shared {kind} is not what the paths share.")
    count = sum(map(len, shared.values()))
    _check_value(claim, count, claim.upper, f"the paths share {counted(count, 'item')}")
    if claim.status == "optimal":
        shortest = not count and _reaches(least_total, total)
        _conclude(evidence, "no paths that share so little are shorter", shortest)
    return _conclude_least(evidence, count, evidence.ceiling < k, "no paths share fewer items than")


def pair(question: Question, claim: Claim) -> Report:
    alpha = number(claim.query, "alpha")
    require(0 <= alpha <= 1, "alpha must lie between 0 and 1.")
    discount = choice(claim.query, "discount", ("shorter", "longer"))
    evidence = Evidence(question, claim)
    if claim.status not in ("optimal", "feasible"):
        return _without_paths(evidence, 2)
    require(len(evidence.paths) == 2, "a pair has two paths.")
    discounted, full = sorted(evidence.paths.lengths, reverse=discount == "longer")
    cost = full + alpha * discounted
    _check_value(claim, cost, claim.upper, f"the pair costs {cost:.12g}")
    floor = evidence.least_length(2) * ((1 + alpha) / 2 if discount == "shorter" else alpha)
    return _conclude_least(evidence, cost, floor, "no pair costs less than")


def pair_sweep(question: Question, claim: Claim) -> Report:
    discount = choice(claim.query, "discount", ("shorter", "longer"))
    evidence, entries = Evidence(question, claim), field(claim.document, "frontier", list, [])
    if claim.status not in ("optimal", "feasible"):
        require(not entries, f"a result that is {claim.status} has no pairs.")
        return _without_paths(evidence, 2)
    require(entries and claim.value is None, "a sweep has pairs, and no value.")
    points = [sorted(evidence.paths_of(entry).lengths) for entry in entries]
    for entry, point in zip(entries, points, strict=True):
        stated = number(entry, "shorter"), number(entry, "longer")
        require(len(point) == 2 and all(map(same, stated, point)), "a pair's lengths are wrong.")
    staircase = all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(points))
    require(staircase, "one pair of the sweep beats another in both lengths.")
    discounted, full = np.array(points).T[:: 1 if discount == "shorter" else -1]
    for at, entry in enumerate(entries):
        for end in field(entry, "alpha", list, []):
            costs = full + number({"alpha": end}, "alpha") * discounted
            require(same(costs[at], costs.min()), f"pair {at + 1} is not the best at alpha {end}.")
    evidence.report.proved.append(f"{counted(len(points), 'disjoint pair')}, none beating another")
    if claim.status == "feasible":
        return evidence.report
    return _conclude(evidence, "every other pair is matched or beaten by one of these", False)


JUDGES = {judge.__name__: judge for judge in (max_paths, min_cut, k_paths, pair, pair_sweep)}


def _check_value(claim: Claim, actual: float, own_bound: float | None, fact: str) -> None:
    """The value, and the bound on the side that a solution proves, are the solution's."""
    require(same(claim.value, actual), f"the value is {claim.value}, but {fact}.")
    require(same(own_bound, actual), f"a bound is {own_bound}, but {fact}.")


def _reaches(bound: float, value: float) -> bool:
    return bound >= value or same(bound, value)


def _conclude_least(evidence: Evidence, value: float, floor: float, nothing_below: str) -> Report:
    claim, lower = evidence.claim, evidence.claim.lower or 0
    require(_reaches(value, lower), "the lower bound is above the value.")
    if claim.status == "optimal":
        require(_reaches(lower, value), "it is called optimal, but a gap is left.")
        lower = value
    return _conclude(evidence, f"{nothing_below} {lower:.10g}", _reaches(floor, lower))


def _conclude(evidence: Evidence, statement: str, proven: bool) -> Report:
    claim, report = evidence.claim, evidence.report
    if claim.status not in ("feasible", "unknown"):
        require(claim.proof is not None, f"it is called {claim.status}, but names no proof.")
        require(
            proven or claim.proof != "certificate",
            f"it is called {claim.status} by certificate, but none shows that {statement}.",
        )
    if proven:
        report.proved.append(statement)
    else:
        voucher = "the solver" if claim.proof == "solver" else "the method"
        method = quoted(claim.document.get("method"))
        report.trusted.append(f"{statement}; that rests on the word of {voucher} ({method})")
    return report


def _without_value(evidence: Evidence) -> Report:
    claim, paths = evidence.claim, evidence.paths
    require(claim.value is None, f"a result that is {claim.status} has no value.")
    require(claim.upper is None, f"a result that is {claim.status} has no upper bound.")
    if claim.status == "unknown":
        lower = claim.lower or 0
        if lower > (len(paths) if claim.problem in ("max_paths", "min_cut") else 0):
            _conclude(evidence, f"the optimum is at least {lower:.10g}", False)
        return evidence.report
    free = any(
        evidence.question.shareable[paths.all.row(at) >> 1].all() for at in range(len(paths))
    )
    require(free, "it is called unbounded, but shows no path free of risks.")
    return _conclude(evidence, "a path touches no risk, so it can be taken again and again", True)


def _without_paths(evidence: Evidence, k: int) -> Report:
    claim = evidence.claim
    require(claim.status != "unbounded", "a question for so many paths is never unbounded.")
    require(not len(evidence.paths), f"a result that is {claim.status} has no paths.")
    if claim.status == "unknown":
        return _without_value(evidence)
    require(claim.value is None, "a result that is infeasible has no value.")
    if evidence.ceiling >= k:
        _refute_cheaply(evidence.question, k - 1)
    return _conclude(evidence, f"there are fewer paths than {k}", evidence.ceiling < k)


def _refute_cheaply(question: Question, most: float) -> None:
    """Even a solver's word is not taken against a single search."""
    lost = ~question.shareable if most >= 1 else np.zeros(len(question.net.links), np.bool_)
    require(not len(question.way(lost)), f"there are more than {counted(int(most), 'path')}.")
