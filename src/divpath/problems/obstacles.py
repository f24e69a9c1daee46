"""Why there are no paths: a least set of constraints that cannot hold together, or one risk."""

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
CLOSE = 1e-9  # a nearest value is found to this share of itself


def explain(search: Search, found: Findings) -> None:
    """Add the obstacle to ``found``, and say it in the notes."""
    query, objective = search.instance.query, search.objective
    if query.capacities is not None or (
        query.weights is not None and np.isinf(query.weights).any()
    ):
        return  # an item that every path passes is then no reason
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
        none = query.question.maximises and search.closed and not search.count.most_paths.value
    else:
        none = search.refuted
    if constraints and none:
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
        search.log.notes.append(
            f"{subject} unavoidable{', among others' * (len(names) == MOST_NAMED)}: on every path. "
            "--ignore-unavoidable (ignore_unavoidable=True) sets such risks aside."
        )


class _Diagnosis:
    """Asks whether paths exist under fewer constraints. It uses a solver only if the answer did."""

    def __init__(self, search: Search, constraints: list[Requirement]) -> None:
        self.search, self.constraints, query = search, constraints, search.instance.query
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
        nearest = dict[str, float]()
        for culprit in culprits:
            if culprit.kind in ("least", "most", "spread"):
                with suppress(GaveUp):
                    value = self._nearest(culprit)
                    nearest |= {} if value is None else {culprit.words: value}
        words, reason = [culprit.words for culprit in culprits], _sentence(culprits, nearest)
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
        """The closed search under these constraints. None if they include no demand."""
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

    def _clash(self, kept: Sequence[Requirement]) -> bool:
        search = self._ask(kept)
        return search is not None and search.refuted

    def _conflict(self, kept: list[Requirement], doubted: list[Requirement]) -> list[Requirement]:
        """A least part of ``doubted`` that clashes with ``kept``: Junker's QuickXplain."""
        if len(doubted) == 1:
            return doubted
        first, second = doubted[: len(doubted) // 2], doubted[len(doubted) // 2 :]
        if self._clash(kept + first):
            return self._conflict(kept, first)
        second = self._conflict(kept + first, second)
        return (
            second if self._clash(kept + second) else self._conflict(kept + second, first) + second
        )

    def _nearest(self, culprit: Requirement) -> float | None:
        """The value nearest to this limit under which there are paths, all else as it is."""
        side = "least" if culprit.kind == "least" else "most"
        limit, sign = limit_of(self.query, culprit), -1 if side == "least" else 1

        def reached(value: float) -> float | None:
            """What paths under this value of the limit really need, if there are any."""
            loosened = limit._replace(**{side: value})  # type: ignore[arg-type]
            search = self._ask(self.constraints, lambda query: with_limit(query, culprit, loosened))
            if search is None or search.refuted:
                return None
            own = None if culprit.demand is None else search.instance.query.demands[culprit.demand]
            routed = zip(search.instance.slots, search.best.paths, strict=True)
            totals = [limit.total(path) for demand, path in routed if own in (None, demand)]
            return {"least": min(totals), "most": max(totals)}.get(
                culprit.kind, max(totals) - min(totals)
            )

        failing = getattr(limit, side)
        holding = reached(0.0 if side == "least" else float(limit.values.sum()))
        while holding is not None:
            just_nearer = holding - sign * CLOSE * max(holding, failing)
            nearer = reached(just_nearer) if sign * (just_nearer - failing) > 0 else None
            if nearer is None or sign * (holding - nearer) <= 0:
                break
            middle = (failing + nearer) / 2
            halfway = reached(middle)
            failing, holding = (middle, nearer) if halfway is None else (failing, halfway)
        return holding


def _sentence(culprits: list[Requirement], nearest: dict[str, float]) -> str:
    def possible(culprit: Requirement) -> str:
        extreme = "most" if culprit.kind == "least" else "least"
        return f"{figure(nearest[culprit.words])} is the {extreme} possible"

    # A demand goes without saying beside a constraint of its own.
    owners = {culprit.demand for culprit in culprits if culprit.kind != "demands"}
    culprits = [c for c in culprits if c.kind != "demands" or c.demand not in owners]
    if len(culprits) == 1:
        words = culprits[0].words
        return f"{words[0].upper()}{words[1:]} is the obstacle" + (
            f"; {possible(culprits[0])}." if nearest else "."
        )
    remedies = [f" For {c.words}, {possible(c)}." for c in culprits if c.words in nearest]
    return f"These cannot hold together: {joined([c.words for c in culprits])}.{''.join(remedies)}"


def _bottleneck(instance: Instance, query: Query) -> str:
    """A demand with no path at all, or one item that two paths would need. Limits are left out."""
    whole, net = replace(Instance.of(query), ignored=instance.ignored), query.net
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
        reserved, terminals = whole.reserved(demand), (demand.source, demand.target)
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
