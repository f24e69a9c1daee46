"""Explain why there are no paths, by an irreducible infeasible set of constraints or a risk."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from divpath.algorithms.budget import GaveUp
from divpath.algorithms.proofs import Cut
from divpath.core import reach
from divpath.core.arrays import ints
from divpath.core.errors import listing
from divpath.core.instance import Instance
from divpath.core.objective import Existence
from divpath.core.query import Query
from divpath.core.result import Obstacle
from divpath.display import wording
from divpath.display.wording import figure, joined
from divpath.methods import auto
from divpath.methods.search import Search
from divpath.problems.findings import Findings
from divpath.problems.relaxations import Requirement, constraints_of, keeping, limit_of, with_limit

MOST_NAMED = 100  # unavoidable risks
CLOSE = 1e-9  # the relative precision of a nearest value


def explain(search: Search, found: Findings) -> None:
    """Add the obstacle to ``found``, and say it in the notes."""
    query, objective = search.instance.query, search.objective
    has_infinite_weight = query.weights is not None and np.isinf(query.weights).any()
    if query.capacities is not None or has_infinite_weight:
        return  # An item that every path passes then need not be an obstacle.
    if objective.counts:
        blocked = search.count.most_paths.value == 1 and query.weights is None
    else:
        blocked = search.k > 1 and (
            search.refuted or (objective.allows_sharing and search.best.value > 0)
        )
    if blocked and len(query.demands) == 1 and not query.ignore_unavoidable:
        _note_unavoidable(search)
    constraints = list(constraints_of(query))
    if objective.counts:
        has_no_paths = (
            query.question.maximises and search.closed and not search.count.most_paths.value
        )
    else:
        has_no_paths = search.refuted
    if constraints and has_no_paths:
        with suppress(GaveUp):  # the "no" stands without it
            _Diagnosis(search, constraints).report(found)


def _note_unavoidable(search: Search) -> None:
    instance, net = search.instance, search.instance.net
    terminals = instance.source, instance.target
    separators = reach.separators(net, *terminals, instance.risks, instance.deadline)
    listed = (risk for risk in separators if risk < len(instance.query.asked_net.risks))
    names = [net.risks[risk] for risk in sorted(islice(listed, MOST_NAMED))]
    if names:
        subject = f"Risk {listing(names)} is" if len(names) == 1 else f"Risks {listing(names)} are"
        others = ", among others" if len(names) == MOST_NAMED else ""
        search.log.notes.append(
            f"{subject} unavoidable{others}: on every path. "
            "--ignore-unavoidable (ignore_unavoidable=True) sets such risks aside."
        )


class _Diagnosis:
    """Finds the obstacle by asking whether paths exist under subsets of the constraints.

    It calls a solver only if the answer itself needed one.
    """

    def __init__(self, search: Search, constraints: list[Requirement]) -> None:
        self.search = search
        self.constraints = constraints
        query = search.instance.query
        objective = query.objective if query.objective.allows_sharing else Existence()
        weights = query.weights if query.has_overlap else None
        self.query = replace(query, objective=objective, ignore_unavoidable=False, weights=weights)

    def report(self, found: Findings) -> None:
        plain = self._ask([])
        if plain is not None and plain.refuted:
            proof = plain.best.bound.proof
            objective = self.search.objective
            if isinstance(proof, Cut) and not (objective.allows_sharing or objective.counts):
                found["cut"] = plain.instance.named(proof.items)
            self.search.log.notes.append("There are none without the constraints either.")
            return
        culprits = self._conflict([], self.constraints)
        nearest: dict[str, float] = {}
        for culprit in culprits:
            if culprit.kind in ("least", "most", "spread"):
                with suppress(GaveUp):
                    value = self._nearest(culprit)
                    if value is not None:
                        nearest[culprit.words] = value
        words = [culprit.words for culprit in culprits]
        reason = _sentence(culprits, nearest)
        kinds = {culprit.kind for culprit in culprits}
        if kinds <= {"demands", "existing", "avoided"} and kinds != {"avoided"}:
            bottleneck = _bottleneck(self.search.instance, keeping(self.query, culprits))
            reason = bottleneck if bottleneck and kinds == {"demands"} else f"{reason} {bottleneck}"
        reason = reason.strip()
        found["obstacle"] = Obstacle(constraints=words, nearest=nearest, reason=reason)
        self.search.log.notes.append(reason)

    def _ask(
        self, kept: Sequence[Requirement], change: Callable[[Query], Query] | None = None
    ) -> Search | None:
        """Decide whether paths exist under these constraints.

        Return None if they include no demand.
        """
        query = keeping(change(self.query) if change else self.query, kept)
        if not query.demands:
            return None
        outer = self.search.instance
        search = Search(
            replace(Instance.of(query, outer.deadline), ignored=outer.ignored), self.search.settings
        )
        auto.without_solver(search, lambda: search.closed or bool(search.best.paths))
        if not (search.closed or search.best.paths):
            if self.search.log.engine is None:
                raise GaveUp
            auto.solve(search)
        return search

    def _is_infeasible(self, kept: Sequence[Requirement]) -> bool:
        search = self._ask(kept)
        return search is not None and search.refuted

    def _conflict(self, kept: list[Requirement], doubted: list[Requirement]) -> list[Requirement]:
        """Find a minimal subset of ``doubted`` that is infeasible together with ``kept``.

        This is Junker's QuickXplain.
        """
        if len(doubted) == 1:
            return doubted
        first, second = doubted[: len(doubted) // 2], doubted[len(doubted) // 2 :]
        if self._is_infeasible(kept + first):
            return self._conflict(kept, first)
        second = self._conflict(kept + first, second)
        if self._is_infeasible(kept + second):
            return second
        return self._conflict(kept + second, first) + second

    def _nearest(self, culprit: Requirement) -> float | None:
        """Find by bisection how little this limit must be relaxed for paths to exist."""
        side = "least" if culprit.kind == "least" else "most"
        limit = limit_of(self.query, culprit)
        sign = -1 if side == "least" else 1

        def reached(value: float) -> float | None:
            """Solve with the limit at this value, and return the tightest limit that the paths
            meet.
            """
            loosened = limit._replace(**{side: value})  # type: ignore[arg-type]
            search = self._ask(self.constraints, lambda query: with_limit(query, culprit, loosened))
            if search is None or search.refuted:
                return None
            own = None if culprit.demand is None else search.instance.query.demands[culprit.demand]
            routed = zip(search.instance.slots, search.best.paths, strict=True)
            totals = [limit.total(path) for demand, path in routed if own in (None, demand)]
            if culprit.kind == "spread":
                return max(totals) - min(totals)
            return min(totals) if culprit.kind == "least" else max(totals)

        infeasible_at = getattr(limit, side)
        feasible_at = reached(0.0 if side == "least" else float(limit.values.sum()))
        while feasible_at is not None:
            just_nearer = feasible_at - sign * CLOSE * max(feasible_at, infeasible_at)
            nearer = reached(just_nearer) if sign * (just_nearer - infeasible_at) > 0 else None
            if nearer is None or sign * (feasible_at - nearer) <= 0:
                break
            middle = (infeasible_at + nearer) / 2
            halfway = reached(middle)
            infeasible_at, feasible_at = (
                (middle, nearer) if halfway is None else (infeasible_at, halfway)
            )
        return feasible_at


def _sentence(culprits: list[Requirement], nearest: dict[str, float]) -> str:
    def possible(culprit: Requirement) -> str:
        extreme = "most" if culprit.kind == "least" else "least"
        return f"{figure(nearest[culprit.words])} is the {extreme} possible"

    # A demand goes without saying beside a constraint of its own.
    owners = {culprit.demand for culprit in culprits if culprit.kind != "demands"}
    culprits = [c for c in culprits if c.kind != "demands" or c.demand not in owners]
    if len(culprits) == 1:
        words = culprits[0].words
        remedy = f"; {possible(culprits[0])}" if nearest else ""
        return f"{words[0].upper()}{words[1:]} is the obstacle{remedy}."
    remedies = [f" For {c.words}, {possible(c)}." for c in culprits if c.words in nearest]
    return f"These cannot hold together: {joined([c.words for c in culprits])}.{''.join(remedies)}"


def _bottleneck(instance: Instance, query: Query) -> str:
    """Name a demand that has no path, or an item that two paths would need. Ignore limits."""
    whole = replace(Instance.of(query), ignored=instance.ignored)
    net = query.net
    needing: dict[int, str] = {}
    for demand in query.demands:
        ends = f"from {net.label(demand.source)} to {net.label(demand.target)}"
        avoided = ints([*query.avoided, *demand.avoided])
        alone = Instance.of(replace(query, demands=(demand,), avoided=avoided))
        alone = replace(alone, ignored=instance.ignored)
        if alone.first_route is None:
            return f"No path leads {ends}."
        if query.may_share:
            continue
        reserved = whole.reserved(demand)
        terminals = (demand.source, demand.target)
        for item in reach.separators(alone.net, *terminals, alone.all_items, instance.deadline):
            name = wording.items(net, whole.named(ints([item])))
            if item in reserved:
                taken = "a path in service uses" if query.existing else "ends another path"
                return f"Every path {ends} passes {name}, which {taken}."
            if demand.count > 1 or needing.get(item) == ends:
                return f"Every path {ends} passes {name}."
            if item in needing:
                return f"Every path {needing[item]}, and {ends}, passes {name}."
            needing[item] = ends
    return ""
