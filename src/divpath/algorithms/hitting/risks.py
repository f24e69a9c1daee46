"""The fewest risks that disjoint paths touch, as a set that hits every core.

A link is *open* if all its risks are in the set. While too few paths fit through the open links, a
cut gives the next core; after that, branch and bound does.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from divpath.algorithms.budget import Budget
from divpath.algorithms.flows import Flow, with_closed
from divpath.algorithms.hitting.packing import least_risks, needed
from divpath.algorithms.hitting.refuting import Refutation, listed
from divpath.algorithms.hitting.search import MARGIN, Core, HittingNode, HittingSearch
from divpath.algorithms.incumbent import Incumbent
from divpath.algorithms.limited.search import BranchAndBound
from divpath.algorithms.proofs import Bound, Proof, SearchTree, Step
from divpath.algorithms.relaxation import Relaxation
from divpath.core import reach
from divpath.core.arrays import Ints, Mask, ints, mask_of, where
from divpath.core.darts import link_of
from divpath.core.objective import Existence


class RiskSearch(HittingSearch):
    """Searches for the fewest risks, from an incumbent that has paths."""

    def __init__(self, best: Incumbent, budget: Budget, most_steps: int, checkable: bool) -> None:
        super().__init__(best.instance, budget, most_steps)
        self.best = best
        self.checkable = checkable
        self._risks, self._flows = self.instance.risks, Relaxation(self.instance)
        self._risks_of = self._risks.transposed(len(self.instance.net.links))

    def pack(self, cuts: dict[tuple[int, ...], float]) -> None:
        """Bound the incumbent by these cuts with their weights."""
        step = ["pack", *([self._learn_cut(cut), weight] for cut, weight in cuts.items())]
        least = least_risks(self.instance, cuts)
        if self.instance.is_weighted:  # under weights, a tree can prove only the optimum itself
            enough = least * (1 - MARGIN) > self.budget_below(self.best.value) and self.best.paths
            least = self.best.value if enough else 0
        if least > 0:
            self.best.prove(Bound(least, self._tree([step])))

    def ascend(self) -> None:
        """Raise the bound by dual ascent: find cuts that share no risk, one after another."""
        cuts = {}
        bought = np.zeros(self._risks.rows, np.bool_)
        outside = np.zeros(self._risks.rows, np.bool_)
        try:
            while cut := self._cut(bought, outside):
                cuts[cut] = 1.0
                bought[[item for item in cut if item < len(bought)]] = True
        finally:
            self.pack(cuts)

    def run(self) -> None:
        """Solve to optimality, or raise `GaveUp`."""
        while next(self.solutions(self.budget_below(self.best.value)), None) is not None:
            pass  # `discover` has offered its paths
        self.best.prove(Bound(self.best.value, self._tree(self.steps if self.best.paths else None)))

    def discover(self, node: HittingNode, missed: Sequence[Core]) -> None:
        inside = mask_of(self.items(node.inside), self._risks.rows)
        outside = mask_of(self.items(node.outside), self._risks.rows)
        inside |= self.instance.weights[: len(inside)] == 0
        bought = inside.copy()
        lacking = 0.0
        known = len(self.cores)
        while lacking <= node.room and (cut := self._cut(bought, outside)):
            core = self._learn_cut(cut)
            lacking += self.least(core, node)
            undecided = self.items(core.bits & ~node.inside & ~node.outside)
            if not len(undecided):
                return
            bought[undecided] = True
        if not missed and known == len(self.cores):
            self._refute(inside, outside)

    def _tree(self, steps: list[Step] | None) -> Proof:
        """Write a proof with a list of cores of its own, since a result has only one tree."""
        self.forget_trees()
        return self.proof(steps)

    def _learn_cut(self, cut: tuple[int, ...]) -> Core:
        def record() -> dict[str, Any]:
            return {"cut": listed(self.instance, ints(cut))}

        risks = [item for item in cut if item < self._risks.rows]
        return self.learn(risks, record, needed(self.instance, cut))

    def _closed(self, bought: Mask) -> Mask:
        return mask_of(self._risks.gather(where(~bought)), len(self.instance.net.links))

    def _cut(self, bought: Mask, outside: Mask) -> tuple[int, ...]:
        """Find a cut by a flow through the links whose risks are all ``bought``.

        It is empty if all the paths fit through those links.
        """
        instance = self.instance
        flows = self._flows
        closed = self._closed(bought)
        k = len(instance.slots)
        graph = flows.graph
        self.budget.spend(k + 2)
        shut = np.zeros(len(graph.ends), np.bool_)
        width = 4 if flows.is_split else 2  # darts of the flow graph for each link
        shut[: width * len(closed)] = np.repeat(closed, width)
        flow = Flow(with_closed(graph, shut), flows.arrival(instance.target))
        if flow.send(flows.departure(instance.source), k, False, instance.deadline) == k:
            return ()
        saturated = flow.cut()
        flow.graph = graph  # so that the same cut now lists the closed links too
        closed_links = np.setdiff1d(flow.cut(), saturated) // width
        closing_risks = self._cover(closed_links, bought, outside)
        return tuple(np.union1d(flows.items_of_cut(saturated), closing_risks).tolist())

    def _cover(self, links: Ints, bought: Mask, outside: Mask) -> Ints:
        """Cover these links greedily with risks that are not bought, those ``outside`` first."""
        left = set(links.tolist())
        chosen = []
        holders = {link: self._risks_of.row(link).tolist() for link in left}
        held: dict[int, set[int]] = {}
        for link, risks in holders.items():
            for risk in risks:
                if not bought[risk]:
                    held.setdefault(risk, set()).add(link)
        for risk in sorted(held, key=lambda risk: (not outside[risk], -len(held[risk]))):
            if held[risk] & left:
                left -= held[risk]
                chosen.append(risk)
        return ints(chosen)

    def _refute(self, inside: Mask, outside: Mask) -> None:
        """Offer paths that touch only the risks ``inside``, or learn a core that rules them out."""
        instance = self.instance
        net = self.instance.net
        closed = self._closed(inside)
        reached = reach.search(net.outgoing, instance.source, -1, closed) != reach.UNREACHED
        darts = net.outgoing.dart
        border = link_of(darts[reached[net.ends[darts]] & closed[link_of(darts)]])
        core = np.sort(self._cover(border, inside, outside))
        demands = (replace(instance.query.demands[0], avoided=core),)
        query = replace(instance.query, objective=Existence(), demands=demands)
        found = Incumbent(replace(instance, query=query))
        self.budget.spend(10)
        BranchAndBound(found).run(self.budget, self.checkable, self.most_steps)
        if found.paths:
            self.best.offer(found.paths)
            return
        proof = found.bound.proof
        refutation = Refutation(core, proof.steps if isinstance(proof, SearchTree) else None)
        self.learn(
            core.tolist(), partial(refutation.record, instance) if refutation.steps else None
        )
