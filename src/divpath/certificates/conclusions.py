"""Compares a result's value, its bounds or its "no" with the evidence, for any question."""

import numpy as np

from divpath.certificates.claim import Claim, finite, require, same
from divpath.certificates.demands import links_of
from divpath.certificates.evidence import Evidence
from divpath.certificates.question import StatedQuery
from divpath.certificates.trees.goals import ProofGoal
from divpath.core.arrays import Floats, Mask, where
from divpath.core.darts import link_of
from divpath.core.errors import VerificationError, counted, quoted


def check_value(claim: Claim, actual: float, own_bound: float | None, fact: str) -> None:
    """Check that the value, and the bound that a solution gives, equal the ``actual`` value."""
    if claim.status != "unknown":
        require(same(claim.value, actual), f"the value is {claim.value}, but {fact}.")
        require(same(own_bound, actual), f"a bound is {own_bound}, but {fact}.")


def reaches(bound: float, value: float) -> bool:
    return bound >= value or same(bound, value)


def lower_bound(claim: Claim) -> float:
    """Check the claimed lower bound against the value and the status, and return it."""
    lower = claim.lower or 0
    if claim.value is None:
        return lower
    require(reaches(claim.value, lower), "the lower bound is above the value.")
    if claim.status == "optimal":
        require(reaches(lower, claim.value), "it is called optimal, but a gap is left.")
        return claim.value
    return min(lower, claim.value)


def conclude_least(evidence: Evidence, floor: float, nothing_below: str) -> None:
    """Judge the claimed lower bound and guarantee. ``floor`` is the bound that is proved."""
    claim = evidence.claim
    lower = lower_bound(evidence.claim)
    if claim.value is not None:
        _check_guarantee(evidence.take("guarantee"), lower, claim.value)
    elif lower <= 0:
        return
    conclude(evidence, f"{nothing_below} {lower:.10g}", reaches(floor, lower))


def _check_guarantee(guarantee: object, lower: float, value: float) -> None:
    if guarantee is not None:
        factor = finite(guarantee, "guarantee")
        require(
            reaches(factor, 1) and reaches(factor * lower, value),
            f"the guarantee of {factor:.10g} does not follow from the lower bound {lower:.10g}.",
        )


def conclude(evidence: Evidence, statement: str, proven: bool) -> None:
    """Enter a statement as proved or as trusted, if the result's ``proof`` allows that."""
    claim = evidence.claim
    if evidence.question.constrained:
        statement += ", within the constraints"
    if claim.status not in ("feasible", "unknown"):
        require(claim.proof is not None, f"it is called {claim.status}, but names no proof.")
    if proven:
        evidence.proves(statement)
    elif claim.proof == "certificate":
        raise VerificationError(
            f"it is called {claim.status} by certificate, but none shows that {statement}."
        )
    else:
        voucher = "the solver" if claim.proof == "solver" else "the method"
        method = quoted(claim.document.get("method"))
        evidence.report.trusted.append(
            f"{statement}; that rests on the word of {voucher} ({method})"
        )


def without_value(evidence: Evidence) -> None:
    """Judge a result that is unknown or unbounded. An unknown one may have a lower bound."""
    claim, paths = evidence.claim, evidence.paths
    require(claim.value is None, f"a result that is {claim.status} has no value.")
    require(claim.upper is None, f"a result that is {claim.status} has no upper bound.")
    if claim.status == "unknown":
        require(claim.proof is None, "a result that is unknown has no proof.")
        return
    require(claim.lower is None, "a result that is unbounded has no lower bound.")
    question, shareable = evidence.question, evidence.question.shareable
    if question.weights is not None:
        shareable = _never_cut(question, question.weights)
    free = any(shareable[link_of(paths.all.row(at))].all() for at in range(len(paths)))
    require(free, "it is called unbounded, but shows no path free of risks.")
    words = "no risk, so it can be taken again and again"
    words = words if question.weights is None else "nothing of finite weight, so no cut is finite"
    conclude(evidence, f"a path touches {words}", True)


def _never_cut(question: StatedQuery, weights: Floats) -> Mask:
    """Return, for each link, whether every item that holds it has an infinite weight."""
    net = question.net
    risks, links, nodes = np.split(np.isfinite(weights), [len(net.risks), -len(net.nodes)])
    links = links & (question.disjoint != "risk")
    nodes = nodes & question.inner & (question.disjoint == "node")
    return ~links_of(net, where(risks & ~question.ignored), where(links), where(nodes))


def without_paths(evidence: Evidence, counts: list[int]) -> None:
    """Judge a result that lacks its paths. ``counts`` has their number for each demand."""
    question, claim = evidence.question, evidence.claim
    require(claim.status != "unbounded", "a question for so many paths is never unbounded.")
    require(not len(evidence.paths), f"a result that is {claim.status} has no paths.")
    if claim.status == "unknown":
        without_value(evidence)
        return
    require(not evidence.take("alternatives"), "a result that is infeasible has no alternatives.")
    numbers = claim.value, claim.lower, claim.upper
    require(numbers == (None,) * 3, "a result that is infeasible has no value and no bounds.")
    k = 1 if evidence.may_share else sum(counts)
    proven = (
        evidence.tree_shows(ProofGoal(counts, apart=not evidence.may_share)) or evidence.ceiling < k
    )
    if question.has_demands:
        if not proven and not question.constrained and question.is_plain:
            lost = question.no_links() if k == 1 else ~question.shareable
            routed = all(len(question.way(lost, demand)) for demand in question.demands)
            require(not routed, "the demands have paths.")
        conclude(evidence, "the demands cannot all be met", proven)
        return
    if not proven:
        refute_cheaply(question, k - 1)
    words = f"there are fewer paths than {k}"
    if evidence.may_share and question.weights is not None and np.isinf(question.weights).any():
        words = f"there are no {sum(counts)} paths that share only a finite weight"
    conclude(evidence, words, proven)


def refute_cheaply(question: StatedQuery, most: float) -> None:
    """Refuse an unproved bound on the number of paths if a single search disproves it."""
    lost = ~question.shareable if most >= 1 else question.no_links()
    require(
        not (question.is_plain and question.finds_path(lost)),
        f"there are more than {counted(int(most), 'path')}.",
    )
