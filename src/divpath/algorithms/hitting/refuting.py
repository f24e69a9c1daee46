"""Find an infeasible core: a few items that leave no disjoint paths if none of them is shared.

An item *binds* if paths may not share it, and is *free* if they may.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from divpath.algorithms.budget import Budget, GaveUp, NestedBudget
from divpath.algorithms.cuts import CutSearch, terminal_cut
from divpath.algorithms.heuristics import negotiate
from divpath.algorithms.hitting.freed import Freed
from divpath.algorithms.incumbent import Incumbent
from divpath.algorithms.limited.search import BranchAndBound
from divpath.algorithms.proofs import Proof, SearchTree, Step
from divpath.algorithms.regional.drawing import drawing_of
from divpath.algorithms.regional.levels import Levels
from divpath.algorithms.regional.search import TurnSearch
from divpath.algorithms.relaxation import Relaxation
from divpath.algorithms.shortest import Router
from divpath.core import items, reach
from divpath.core.arrays import Ints, Mask, ints, mask_of, where
from divpath.core.instance import Instance
from divpath.core.objective import Existence

CUT_STEPS, THOROUGH_CUT_STEPS, SEARCH_STEPS = 100, 5_000, 300  # of the budget, for one try
SOLVES = 300  # of a tension, for one set
DRAWN_LINKS = 150  # in a smaller network, a cut is found sooner than the faces are


class Refutation(NamedTuple):
    """An infeasible core, with the steps of its proof if there is one."""

    items: Ints
    steps: list[Step] | None

    def record(self, instance: Instance) -> dict[str, Any]:
        return {"items": listed(instance, self.items), "tree": self.steps}


def listed(instance: Instance, some: Ints) -> list[str]:
    """Write items as they stand in a tree."""
    return [entry for item in some.tolist() for entry in instance.describe(item)]


class Refuter:
    """Finds cores of one instance, whichever of its items are ``free``.

    Any paths that it finds on the way are offered to the incumbent.
    """

    def __init__(self, best: Incumbent, budget: Budget, most_steps: int, checkable: bool) -> None:
        self.best = best
        self.budget = budget
        self.most_steps = most_steps
        self.instance = best.instance
        self.checkable = checkable
        instance, query = self.instance, self.instance.query
        usable = np.ones(instance.all_items.rows, np.bool_)
        usable[instance.link_item(where(instance.net.tails == instance.net.heads))] = False
        self._reserved = {d: (own := instance.reserved(d))[usable[own]] for d in query.demands}
        self.reserved = mask_of(np.concatenate(list(self._reserved.values())), len(usable))
        self.counted = usable & (instance.all_items.sizes > 0) | self.reserved
        large = len(instance.net.links) > DRAWN_LINKS
        self.drawing = instance.net.derived(drawing_of) if large else None
        self.is_plain = query.features <= {"shared", "item-weights"} and len(instance.slots) > 1
        self._cuts = []
        for ends in dict.fromkeys((slot.source, slot.target) for slot in instance.slots):
            twins = [slot for slot in instance.slots if (slot.source, slot.target) == ends]
            demands = (replace(twins[0], count=len(twins)),)
            alone = replace(instance, query=replace(query, demands=demands))
            if len(twins) > 1:
                self._cuts.append(CutSearch(alone, [], budget, every=True))

    def quickly(self, free: Mask, thorough: bool = False) -> Refutation | None:
        """Look for a cheap core: reserved items that block a demand, or too small a cut."""
        for demand, reserved in self._reserved.items():
            barred = reserved[~free[reserved]]
            if len(barred):
                ends = demand.source, demand.target
                needed = self._needed(
                    barred, *ends, items.links_of(self.instance.net, demand.avoided)
                )
                if needed is not None:
                    return Refutation(needed, [["bound"]])
        for cuts in self._cuts:
            alone = Freed.posed(cuts.instance, free | ~self.counted, Existence())
            for cut in self._small_cuts(alone, cuts, thorough):
                if cut is not None and len(cut) < len(alone.slots):
                    needed = self._needed(
                        cut, alone.source, alone.target, mask_of([], len(alone.net.links))
                    )
                    assert needed is not None
                    return Refutation(needed, [["cut", *listed(self.instance, needed)]])
        return None

    def exactly(self, free: Mask) -> Refutation | None:
        """Find an infeasible core among the items that are not ``free``.

        Return None if paths exist.
        """
        freed = Freed.posed(self.instance, free, Existence())
        tension = self.tension(freed, any_paths=True)
        if tension and tension.paths:
            return None
        with suppress(GaveUp):
            return self._shrunk(
                self._searched(free, NestedBudget(self.budget, freed, SEARCH_STEPS))
            )
        # Branch and bound is slow to see a cut, so cheaper ways go between its two turns.
        if self.is_plain and self._negotiated(freed):
            return None
        cut = self.quickly(free, thorough=True)
        return cut or self._shrunk(self._searched(free, self.budget))

    def _negotiated(self, freed: Freed) -> bool:
        self.budget.spend(20 * len(freed.slots))
        paths = negotiate(freed, Router(freed, np.ones(len(freed.net.links))), len(freed.slots))
        return self.best.offer(paths) and freed.feasible(paths)

    def _shrunk(self, found: Refutation | None) -> Refutation | None:
        """Drop from a core the items without which it is still infeasible."""
        if found is None:
            return None
        # Items that a step names are mostly needed. The others are dropped in ever smaller groups.
        named = self._named(found.steps or [])
        doubtful = found.items[~named[found.items]].tolist()
        groups = [doubtful] if doubtful else []
        while groups:
            group = np.intersect1d(groups.pop(), found.items).tolist()
            smaller = None
            fewer = ~mask_of(np.setdiff1d(found.items, group), len(named))
            if group:
                with suppress(GaveUp):
                    smaller = self._searched(
                        fewer, NestedBudget(self.budget, self.instance, SEARCH_STEPS)
                    )
            if smaller and (smaller.steps or not found.steps):
                found = smaller
            elif len(group) > 1:
                groups += [group[: len(group) // 2], group[len(group) // 2 :]]
        return found

    def tension(
        self, freed: Freed, cutoff: float = math.inf, any_paths: bool = False
    ) -> TurnSearch | None:
        """Solve the minimum-cost tension. Needs an embedding and one unconstrained demand."""
        route = self.instance.first_route
        if self.drawing is None or route is None or not self.is_plain:
            return None
        self.budget.spend(100)
        turns = TurnSearch(Levels(freed, self.drawing, route), len(freed.slots), cutoff=cutoff)
        try:
            turns.run(NestedBudget(self.budget, freed, SOLVES), any_paths)
        finally:
            if turns.paths:
                self.best.offer(turns.paths)
        return turns

    def _small_cuts(self, alone: Freed, cuts: CutSearch, thorough: bool) -> Iterator[Ints | None]:
        """Yield cuts that may be small enough, starting with those that are cheapest to find."""
        self.budget.spend(10)
        k = len(alone.slots)
        route = cuts.instance.first_route
        if route is None or alone.route(~alone.shareable) is not None:
            return
        yield terminal_cut(alone)
        yield Relaxation(alone).route(k).cut
        suspects = alone.items.sizes > 0
        if self.drawing is not None and not thorough:
            self.budget.spend(20)
            suspects = mask_of(_winding_walk(Levels(alone, self.drawing, route), k), len(suspects))
        if suspects.any():
            cuts.budget = NestedBudget(
                self.budget, alone, THOROUGH_CUT_STEPS if thorough else CUT_STEPS
            )
            with suppress(GaveUp):
                yield cuts.within(k - 1, ~cuts.bits(where(suspects).tolist()))

    def _needed(self, cut: Ints, source: int, target: int, lost: Mask) -> Ints | None:
        """Reduce these items to a minimal cut. Return None if they are not a cut."""
        net = self.instance.net

        def separates(some: Ints) -> bool:
            self.budget.spend(0.5)
            return reach.route(net, source, target, lost | items.links_of(net, some)) is None

        if not separates(cut):
            return None
        for item in np.sort(cut)[::-1].tolist():
            cut = cut[cut != item] if separates(cut[cut != item]) else cut
        return np.sort(cut)

    def _searched(self, free: Mask, budget: Budget) -> Refutation | None:
        """Decide by branch and bound whether there are paths. If not, return a core."""
        budget.spend(10)
        found = Incumbent(Freed.posed(self.instance, free, Existence()))
        BranchAndBound(found).run(budget, self.checkable, max(self.most_steps, 5_000))
        if found.paths:
            self.best.offer(found.paths)
            return None
        assert found.bound.value == math.inf
        return self.core(free, found.bound.proof)

    def core(self, free: Mask, proof: Proof) -> Refutation:
        """Collect the binding items on which a proof of infeasibility rests."""
        binding = self.counted & ~free
        if not isinstance(proof, SearchTree):
            return Refutation(where(binding), None)
        cited = self.reserved | self._named(proof.steps) | self._passed(proof.steps)
        return Refutation(where(binding & cited), proof.steps)

    def _named(self, steps: list[Step]) -> Mask:
        """Mark the items that the steps "avoid" and "cut" name."""
        names: dict[str, list[str]] = {"risks": [], "links": [], "nodes": []}
        for rule, *entries in steps:
            if rule not in ("avoid", "cut"):
                continue
            named = entries[1:] if rule == "avoid" else entries
            for kind, name in zip(named[::2], named[1::2], strict=True):
                names[kind + "s"].append(name)
        net = self.instance.net
        risks, links, nodes = (getattr(net, kind).positions(names[kind]) for kind in names)
        found = risks, self.instance.link_item(links), self.instance.node_item(nodes)
        return mask_of(np.concatenate(found), len(self.counted))

    def _passed(self, steps: list[Step]) -> Mask:
        """Mark the items that a prefix may touch, or that a multiplier may rest on."""
        instance, net = self.instance, self.instance.net
        links: list[str] = []
        nodes: list[str] = []
        tips: list[int] = []
        for rule, *entries in steps:
            if rule == "next":
                links += entries[1:]
                tips.append(instance.slots[entries[0]].source)
            if rule in ("bound", "tolls"):
                for multiplier in entries:
                    (links if multiplier[0] == "link" else nodes).append(multiplier[-2])
        ends = net.ends.reshape(-1, 2)[net.links.positions(links)].ravel()
        near = net.links_at.gather(np.concatenate([ints(tips), ends, net.nodes.positions(nodes)]))
        return mask_of(instance.all_items_of.gather(near), len(self.counted))


def _winding_walk(levels: Levels, k: int) -> Ints:
    """List the items on a winding walk that rules out k non-crossing paths, if there is one."""
    if levels.separator >= 0:
        return ints([levels.separator])
    flow = levels.some(k).flow
    if flow is None:
        return ints([])
    link, hubs = levels.drawing.link, levels.hubs
    across = flow[: len(link)]
    spokes = flow[len(link) : len(link) + len(hubs.members)]
    crossed = levels.instance.items_of.gather(link[across != 0])
    return np.concatenate([levels.hub_items[hubs.owners[spokes != 0]], crossed])
