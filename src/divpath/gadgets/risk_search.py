"""A CP-SAT model that chooses the risks of a part. It shares no code with `Part`.

A *routing* of a passage gives each pair of ports a path, and would be disjoint if there were no
risks. It *survives* the risks if no two links of different paths *clash*, that is, share a risk.
An allowed passage needs a routing that survives, and a forbidden one must have none.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

from divpath.core.errors import InputError
from divpath.core.network import Network
from divpath.runtime.deadline import Deadline

MOST_CANDIDATES = 50_000  # risks
MOST_STEPS = 2_000_000  # in listing the routings
MOST_TERMS = 3_000_000  # in the constraints of the routings

Risk = tuple[str, ...]  # its links, sorted
Wanted = Sequence[Sequence[tuple[str, str]]]  # for each path, the pairs of ports that it joins


class RiskLimits(NamedTuple):
    star: bool
    links_per_risk: int | None
    risks_per_link: int | None


class Outcome(NamedTuple):
    risks: list[Risk] | None  # the best that were found
    is_final: bool  # whether they are proved best, or it is proved that there are none


class RiskSearch:
    """One search. Its methods raise `OutOfTime`, and `InputError` if it is far too large."""

    def __init__(
        self, net: Network, node_disjoint: bool, limits: RiskLimits, deadline: Deadline
    ) -> None:
        from ortools.sat.python import cp_model

        self.net = net
        self.node_disjoint = node_disjoint
        self.deadline = deadline
        self.steps = self.terms = 0
        self.model = model = cp_model.CpModel()
        self.chosen = {risk: model.new_bool_var("") for risk in self._candidates(limits)}
        holding: dict[Risk, list[Any]] = defaultdict(list)  # by one link, and by two
        for risk, variable in self.chosen.items():
            deadline.check()
            for links in (*combinations(risk, 1), *combinations(risk, 2)):
                holding[links].append(variable)

        self.clash: dict[Risk, Any] = {}
        for links, variables in holding.items():
            deadline.check()
            if len(links) == 2:
                self.clash[links] = model.new_bool_var("")
                model.add_max_equality(self.clash[links], variables)
            elif limits.risks_per_link is not None:
                model.add(sum(variables) <= limits.risks_per_link)
        model.minimize(sum(len(risk) * variable for risk, variable in self.chosen.items()))

    def allow(self, passage: Wanted) -> None:
        survivors = []
        for pairs in self._pairs_at_risk(passage):
            survivors.append(self.model.new_bool_var(""))
            no_clash = [~self.clash[pair] for pair in pairs]
            self.model.add_bool_and(no_clash).only_enforce_if(survivors[-1])
        self.model.add_bool_or(survivors)

    def forbid(self, passage: Wanted) -> None:
        for pairs in self._pairs_at_risk(passage):
            self.model.add_bool_or([self.clash[pair] for pair in pairs])

    def solve(self) -> Outcome:
        from ortools.sat.python import cp_model

        from divpath.backends.watch import watched

        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = self.deadline.remaining
        solver.parameters.catch_sigint_signal = False
        solver.parameters.num_workers = 8  # With fewer, it loses the strategies that prove bounds.
        statuses = []
        watched(
            lambda: statuses.append(solver.solve(self.model)), solver.stop_search, self.deadline
        )
        if statuses in ([cp_model.OPTIMAL], [cp_model.FEASIBLE]):
            risks = [risk for risk, variable in self.chosen.items() if solver.value(variable)]
            return Outcome(risks, statuses == [cp_model.OPTIMAL])
        return Outcome(None, statuses == [cp_model.INFEASIBLE])

    def _candidates(self, limits: RiskLimits) -> list[Risk]:
        """List the sets of links that may be a risk. A risk of one link would change nothing."""
        at_node = defaultdict(set)
        for link, tail, head in self.net.arcs:
            at_node[tail].add(link)
            at_node[head].add(link)
        groups = list(at_node.values()) if limits.star else [set().union(*at_node.values())]
        subsets = []
        count = 0
        for group in groups:
            for size in range(2, min(len(group), limits.links_per_risk or len(group)) + 1):
                count += math.comb(len(group), size)
                if count > MOST_CANDIDATES:
                    raise InputError(
                        f"the search is far too large: there are over {MOST_CANDIDATES:,} possible "
                        "risks. Allow fewer links in a risk, ask for stars, or take a smaller part."
                    )
                subsets.append(combinations(sorted(group), size))
        return sorted({risk for some in subsets for risk in some})

    def _pairs_at_risk(self, passage: Wanted) -> Iterator[list[Risk]]:
        """For each routing, yield the pairs of links whose clash would end it. None is repeated."""
        segments = [(path, pair) for path, pairs in enumerate(passage) for pair in pairs]
        seen: set[frozenset[Risk]] = set()
        for routing in self._routings(segments, []):
            pairs = set[Risk]()
            for (path, _, links), (other_path, _, other_links) in combinations(routing, 2):
                if path != other_path:
                    pairs.update(tuple(sorted(pair)) for pair in product(links, other_links))
            at_risk = frozenset(pair for pair in pairs if pair in self.clash)
            self._step()
            if at_risk not in seen:
                seen.add(at_risk)
                self.terms += len(at_risk)
                yield sorted(at_risk)

    def _routings(
        self, segments: list[tuple[int, tuple[str, str]]], routed: list[Any]
    ) -> Iterator[list[Any]]:
        """Yield each completion of ``routed``, a list of (path, nodes, links) for the segments."""
        if len(routed) == len(segments):
            yield routed
            return
        path, (start, end) = segments[len(routed)]
        closed_nodes, closed_links = set[str](), set[str]()
        for owner, nodes, links in routed:
            closed_links.update(links)
            if owner == path or self.node_disjoint:
                closed_nodes.update(nodes)
        unfinished: list[tuple[list[str], list[str]]] = [([start], [])]
        while unfinished:
            self._step()
            nodes, links = unfinished.pop()
            if nodes[-1] == end and links:
                yield from self._routings(segments, [*routed, (path, nodes, links)])
                continue
            for link, _, head in self.net.arcs_from[nodes[-1]]:
                if link not in closed_links and head not in closed_nodes and head not in nodes:
                    unfinished.append(([*nodes, head], [*links, link]))

    def _step(self) -> None:
        self.deadline.check()
        self.steps += 1
        if self.steps > MOST_STEPS or self.terms > MOST_TERMS:
            raise InputError(
                "the search is far too large: the passages can be routed in too many ways. Take a "
                "smaller part."
            )
