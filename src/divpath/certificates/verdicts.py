"""For each question, checks that a result's status, value and bounds follow from its evidence."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from divpath.certificates.alternatives import check_alternatives
from divpath.certificates.claim import (
    choice,
    field,
    finite,
    known_keys,
    number,
    positive_count,
    require,
    same,
)
from divpath.certificates.conclusions import (
    check_value,
    conclude,
    conclude_least,
    lower_bound,
    reaches,
    refute_cheaply,
    without_paths,
    without_value,
)
from divpath.certificates.demands import StatedDemand
from divpath.certificates.evidence import Evidence
from divpath.certificates.item_values import total
from divpath.certificates.paths import CheckedPaths
from divpath.certificates.question import StatedQuery
from divpath.certificates.trees.goals import LengthGoal, Pair, ProofGoal, Sweep
from divpath.core.errors import counted
from divpath.core.tolerance import OPTIMALITY, ROUNDING

SMALL_CUT = 16  # up to here, one search for each item is cheap
SOLVED = ("optimal", "feasible")
MINIMIZED = ("length", "longest", "shared", None)
DISCOUNTS = ("shorter", "longer")


def max_paths(evidence: Evidence) -> None:
    question = evidence.question
    claim = evidence.claim
    count = len(evidence.paths)
    require(claim.status != "infeasible", "a count of paths is never infeasible; it may be 0.")
    if claim.status not in SOLVED:
        without_value(evidence)
        require((claim.lower or 0) <= count, "the lower bound is above the number of paths shown.")
        return
    check_value(claim, count, claim.lower, f"there are {counted(count, 'path')}")
    upper = math.inf if claim.upper is None else claim.upper
    require(upper >= count, "the upper bound is below the number of paths shown.")
    require(claim.status != "optimal" or upper == count, "it is called optimal, but a gap is left.")
    if upper == math.inf:
        return
    proven = evidence.tree_shows(ProofGoal([int(upper) + 1])) or evidence.ceiling <= upper
    if not proven:
        refute_cheaply(question, upper)
        if upper == count and not question.non_crossing and question.is_plain:
            require(not question.finds_path(evidence.paths.claimed()), "there is a further path.")
    words = "there is at most 1 path" if upper == 1 else f"there are at most {upper:g} paths"
    conclude(evidence, words, proven)


def min_cut(evidence: Evidence) -> None:
    question = evidence.question
    claim = evidence.claim
    size = evidence.cut or 0
    require(not claim.query.get("limits"), "a cut has no limits.")
    if claim.status in ("unbounded", "unknown"):
        without_value(evidence)
    else:
        require(evidence.cut is not None and claim.status in SOLVED, "the result has no cut.")
        check_value(claim, size, claim.upper, f"the cut has {_items(question, size, 'item')}")
    if claim.status == "unbounded":
        return
    by_paths = len(evidence.paths) if question.weights is None else 0
    floor = _least_items(evidence, [1], "cut", by_paths)
    if claim.status == "optimal" and floor < size <= SMALL_CUT and question.prices is None:
        question.check_minimal(field(claim.document, "cut", dict))
    conclude_least(evidence, floor, "no cut " + _less(question, "has fewer items", "weighs less"))


def k_paths(evidence: Evidence) -> None:
    query = evidence.claim.query
    minimize = choice(query, "minimize", (*MINIMIZED, "risks"))
    _given_number_of_paths(evidence, [positive_count(query, "k")], minimize)


def disjoint_paths(evidence: Evidence) -> None:
    minimize = choice(evidence.claim.query, "minimize", MINIMIZED)
    _given_number_of_paths(
        evidence, [demand.paths for demand in evidence.question.demands], minimize
    )


def _given_number_of_paths(evidence: Evidence, counts: list[int], minimize: str | None) -> None:
    """Judge a result that asks for ``counts[d]`` paths of each demand d, under any objective."""
    claim = evidence.claim
    paths = evidence.paths
    k = sum(counts)
    if claim.status not in SOLVED:
        without_paths(evidence, counts)
        if claim.status == "infeasible":
            return
    else:
        require(len(paths) == k, f"there are {counted(len(paths), 'path')}, not {k}.")

    if minimize is None:
        numbers = claim.value, claim.lower, claim.upper
        require(claim.status != "optimal" and numbers == (None,) * 3, "nothing was minimised.")
    elif minimize == "length":
        length = paths.weighted_length()
        check_value(claim, length, claim.upper, f"the total length is {length:.12g}")
        floor = _least_length(evidence, k)
        lower = lower_bound(claim)
        if evidence.tree_shows(LengthGoal(counts, bound=lower)):
            floor = lower
        conclude_least(evidence, floor, "no paths are shorter in all than")
        check_alternatives(
            evidence, CheckedPaths.weighted_length, lambda cost: LengthGoal(counts, bound=cost)
        )
    elif minimize == "longest":
        goal = _Longest(evidence.question.demands, counts, lower_bound(claim))
        longest = goal.cost(paths.lengths) if len(paths) else 0.0
        check_value(claim, longest, claim.upper, f"the longest path costs {longest:.12g}")
        floor = goal.least if evidence.tree_shows(goal) else _least_length(evidence, k) / k
        conclude_least(evidence, floor, "in no paths is the longest shorter than")
        demands = evidence.question.demands
        check_alternatives(
            evidence, lambda own: goal.cost(own.lengths), partial(_Longest, demands, counts)
        )
    elif minimize == "risks":
        question = evidence.question
        risks = {"risks": question.net.risks.take(paths.touched_risks())}
        touched = total(question.net, question.weights, risks)
        check_value(
            claim, touched, claim.upper, f"the paths touch {_items(question, touched, 'risk')}"
        )
        floor = _least_items(evidence, counts, "risks", 0)
        conclude_least(
            evidence, floor, "no paths touch " + _less(question, "fewer risks", "less weight")
        )
    else:
        _fewest_shared(evidence, counts)


class _Longest(ProofGoal):
    """The claim that every solution has a path whose weighted length is ``least`` or more."""

    def __init__(self, demands: list[StatedDemand], counts: list[int], least: float) -> None:
        super().__init__(counts)
        self._weights = [d.weight for d, n in zip(demands, counts, strict=True) for _ in range(n)]
        self.least = least

    def cost(self, lengths: Sequence[float]) -> float:
        return max(map(float.__mul__, self._weights, lengths))

    def met(self, lengths: Sequence[float], total: float) -> bool:
        return reaches(max(self.cost(lengths), total / len(lengths)), self.least)


def _fewest_shared(evidence: Evidence, counts: list[int]) -> None:
    question = evidence.question
    claim = evidence.claim
    paths = evidence.paths
    k = sum(counts)
    if claim.status in SOLVED:
        shared = evidence.listed_shared()
        count = total(question.net, question.weights, shared)
        length = paths.weighted_length()
        check_value(claim, count, claim.upper, f"the paths share {_items(question, count, 'item')}")
        # Potentials bound only disjoint paths. Otherwise they stay unread, and so are refused.
        may_share = count or (question.weights is not None and not question.weights.all())
        shortest = reaches(0 if may_share else _least_length(evidence, k), length)
        budget = count if question.weights is None else count * (1 + ROUNDING)
        goal = LengthGoal(counts, "shared", budget, bound=length)
        shortest |= evidence.tree_shows(goal, "length_tree")
        if claim.status == "optimal":
            conclude(evidence, "no paths that share so little are shorter", shortest)
    must_share = evidence.ceiling < k and question.weights is None
    floor = _least_items(evidence, counts, "shared", 1 if must_share else 0)
    conclude_least(
        evidence, floor, "no paths share " + _less(question, "fewer items", "less weight")
    )


def _least_length(evidence: Evidence, k: int) -> float:
    return evidence.least_length(k) * min(demand.weight for demand in evidence.question.demands)


def _least_items(evidence: Evidence, counts: list[int], kind: str, floor: int) -> float:
    """Return the claimed lower bound if a tree proves it, and otherwise ``floor``."""
    lower = lower_bound(evidence.claim)
    budget: float = math.ceil(lower) - 1
    if evidence.question.prices is not None and lower != 0:
        budget = lower * (1 - OPTIMALITY)
    return lower if evidence.tree_shows(ProofGoal(counts, kind, budget)) else floor


def _items(question: StatedQuery, value: float, noun: str) -> str:
    return counted(int(value), noun) if question.prices is None else f"a weight of {value:.12g}"


def _less(question: StatedQuery, counted: str, weighed: str) -> str:
    return f"{counted if question.prices is None else weighed} than"


def pair(evidence: Evidence) -> None:
    claim = evidence.claim
    alpha = number(claim.query, "alpha")
    discount = choice(claim.query, "discount", DISCOUNTS)
    require(0 <= alpha <= 1, "alpha must lie between 0 and 1.")

    def cost_of(paths: CheckedPaths) -> float:
        discounted, full = sorted(paths.lengths, reverse=discount == "longer")
        return full + alpha * discounted

    if claim.status not in SOLVED:
        without_paths(evidence, [2])
        if claim.status == "infeasible":
            return
    else:
        require(len(evidence.paths) == 2, "a pair has two paths.")
        cost = cost_of(evidence.paths)
        check_value(claim, cost, claim.upper, f"the pair costs {cost:.12g}")
    floor = evidence.least_length(2) * ((1 + alpha) / 2 if discount == "shorter" else alpha)
    lower = lower_bound(claim)
    if evidence.tree_shows(Pair(evidence.question.net, alpha, discount, lower)):
        floor = lower
    conclude_least(evidence, floor, "no pair costs less than")
    check_alternatives(evidence, cost_of, partial(Pair, evidence.question.net, alpha, discount))


def pair_sweep(evidence: Evidence) -> None:
    claim = evidence.claim
    discount = choice(claim.query, "discount", DISCOUNTS)
    entries = field({"frontier": evidence.take("frontier")}, "frontier", list, [])
    numbers = claim.value, claim.lower, claim.upper
    require(numbers == (None,) * 3, "a sweep has no value and no bounds.")
    if claim.status not in SOLVED:
        require(not entries, f"a result that is {claim.status} has no pairs.")
        without_paths(evidence, [2])
        return
    require(entries and not len(evidence.paths), 'a sweep has pairs, all under "frontier".')
    points = [_point(evidence, entry) for entry in entries]
    none_dominated = all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(points))
    require(none_dominated, "one pair of the sweep beats another in both lengths.")
    _check_ranges(entries, points, discount)
    evidence.proves(f"{counted(len(points), 'disjoint pair')}, none beating another")
    proven = evidence.tree_shows(Sweep(evidence.question.net, points))
    if proven or claim.status == "optimal" or claim.proof == "certificate":
        conclude(evidence, "every other pair is matched or beaten by one of these", proven)


def _point(evidence: Evidence, entry: Any) -> list[float]:
    known_keys(entry, ("shorter", "longer", "alpha", "paths"), "an entry of the sweep")
    point = sorted(evidence.paths_of(entry).lengths)
    stated = number(entry, "shorter"), number(entry, "longer")
    require(len(point) == 2 and all(map(same, stated, point)), "a pair's lengths are wrong.")
    return point


def _check_ranges(entries: list[Any], points: list[list[float]], discount: str) -> None:
    """Check that each entry is best at both ends of its range of alpha, and that these cover [0,
    1].
    """
    shorter, longer = np.array(points).T
    discounted, full = (shorter, longer) if discount == "shorter" else (longer, shorter)
    ranges = []
    for at, entry in enumerate(entries):
        if entry.get("alpha") is None:
            continue
        ends = [finite(end, "alpha") for end in field(entry, "alpha", list)]
        require(len(ends) == 2 and 0 <= ends[0] <= ends[1] <= 1, "a range of alpha is malformed.")
        for end in ends:
            costs = full + end * discounted
            require(same(costs[at], costs.min()), f"pair {at + 1} is not the best at alpha {end}.")
        ranges.append(ends)
    reached = 0.0
    for start, end in sorted(ranges):
        reached = max(reached, end) if start <= reached else reached
    require(reached == 1, f"no pair is named as the best just above alpha {reached:g}.")


JUDGES = {
    judge.__name__: judge
    for judge in (max_paths, min_cut, k_paths, pair, pair_sweep, disjoint_paths)
}
