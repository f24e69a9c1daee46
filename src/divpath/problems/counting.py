"""The steps by which "auto" closes a `Bracket`, from the cheapest to the solver."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from divpath.algorithms import conflicts
from divpath.algorithms.budget import Budget, GaveUp
from divpath.algorithms.colored import bounded_degree, dag, span_one
from divpath.algorithms.cuts import CutSearch, terminal_cut
from divpath.algorithms.flows import UNLIMITED
from divpath.algorithms.heuristics import negotiate
from divpath.algorithms.regional.faces import drawn_plane, some_plane
from divpath.algorithms.relaxation import Relaxation
from divpath.algorithms.shortest import Router
from divpath.core import reach
from divpath.core.arrays import Ints, ints
from divpath.core.errors import NotApplicableError
from divpath.problems import programs
from divpath.problems.bracket import Bracket
from divpath.problems.call import Call, Step
from divpath.problems.regional import Regional

# In searches of the network. Each is about the time that a solver needs to get going.
CUT_BUDGET = 2_000
CONFLICT_BUDGET = 20_000


class Counting:
    def __init__(self, call: Call, bracket: Bracket, subroutine: str = "queue") -> None:
        self.call, self.bracket, self.instance = call, bracket, bracket.instance
        self.subroutine = subroutine
        self._cuts: CutSearch | None = None

    def count(self) -> None:
        """Find how many paths there are, or whether there are enough."""
        bracket = self.bracket
        plane_first = [("regional-dual", lambda: self._drawn(Regional.count))]
        flow_first: list[Step] = [("flow", self.flow_case)]
        self.call.until(
            bracket.counted,
            [
                *(flow_first + plane_first if bracket.rotation is None else plane_first),
                ("flow", self._relaxation),
                ("cut-search", self.single_item),
                ("bounded-degree", self._bounded_degree),
                ("negotiation", self._negotiation),
                ("cut-search", self._settling_cut),
                ("regional-dual", lambda: self._redrawn(Regional.count)),
                ("conflict-search", self._conflicts),
                ("dag", self._dag),
                ("ilp", lambda: programs.count(self.call, bracket, int(bracket.ceiling))),
            ],
        )
        if bracket.ceiling_proof != "certificate" and (bracket.refuted or not bracket.wanted):
            self._settling_cut()  # an answer is better with its reason

    def cut(self) -> None:
        """Find a smallest cut."""
        self.call.until(
            self.bracket.cut_is_least,
            [
                ("flow", self.flow_case),
                ("regional-dual", lambda: self._drawn(Regional.cut)),
                ("flow", self._relaxation),
                ("cut-search", self.single_item),
                ("negotiation", self._negotiation),
                ("cut-search", self._least_cut),
                ("regional-dual", lambda: self._redrawn(Regional.cut)),
                ("ilp", lambda: programs.cut(self.call, self.bracket)),
            ],
        )

    def flow_case(self) -> None:
        if span_one.obstacle(self.instance) is None:
            paths, cut, _ = span_one.route(self.instance, self.bracket.wanted or UNLIMITED)
            self.bracket.offer(paths)
            self.bracket.offer_cut(cut)

    def single_item(self) -> None:
        instance = self.instance
        if len(self.bracket.paths) < 2:
            terminals = instance.source, instance.target
            for item in reach.separators(
                instance.net, *terminals, instance.items, instance.deadline
            ):
                return self.bracket.offer_cut(ints([item]))
            self.bracket.raise_floor(2, "algorithm")
        return None

    def _drawn(self, ask: Callable[[Regional], None]) -> None:
        if (plane := self.instance.net.derived(drawn_plane)) is not None:
            ask(Regional(self.bracket, plane, self.subroutine))

    def _redrawn(self, ask: Callable[[Regional], None]) -> None:
        net = self.instance.net
        if net.derived(drawn_plane) is None and (plane := net.derived(some_plane)) is not None:
            ask(Regional(self.bracket, plane, self.subroutine))

    def _relaxation(self) -> None:
        self.bracket.offer_cut(terminal_cut(self.instance))
        paths, cut, _ = Relaxation(self.instance).route(self._hoped())
        self.bracket.admit(paths)
        self.bracket.offer_cut(cut)

    def _hoped(self) -> int:
        return self.bracket.wanted or int(self.bracket.ceiling)

    def _bounded_degree(self) -> None:
        bracket, instance = self.bracket, self.instance
        if bounded_degree.obstacle(instance) is None:
            paths, ceiling = bounded_degree.max_paths(instance)
            bracket.admit(paths)
            bracket.limit(ceiling, "algorithm")

    def _negotiation(self) -> None:
        bracket, instance = self.bracket, self.instance
        router = Router(instance, np.ones(len(instance.net.links)))
        k, stride = bracket.next_count, 1
        while not bracket.counted():
            bracket.admit(negotiate(instance, router, k))
            if len(bracket.paths) < k and k == bracket.next_count:
                return
            stride = 2 * stride if len(bracket.paths) >= k else 1
            k = min(len(bracket.paths) + max(1, stride // 2), self._hoped())

    def _cut_within(self, size: int) -> None:
        if self._cuts is None:
            budget = Budget(self.instance, CUT_BUDGET)
            self._cuts = CutSearch(self.instance, self.bracket.paths, budget)
        if (cut := self._cuts.within(size)) is None:
            self.bracket.raise_floor(size + 1, "algorithm")
        self.bracket.offer_cut(cut)

    def _settling_cut(self) -> None:
        if self.bracket.floor <= self.bracket.useful_ceiling:
            with suppress(GaveUp, RecursionError):
                self._cut_within(self.bracket.useful_ceiling)

    def _least_cut(self) -> None:
        with suppress(GaveUp, RecursionError):
            while not self.bracket.cut_is_least():
                self._cut_within(self.bracket.floor)

    def _conflicts(self) -> None:
        budget = Budget(self.instance, CONFLICT_BUDGET)
        with suppress(GaveUp):
            self._climb(lambda k: conflicts.some_paths(self.instance, k, budget))

    def _dag(self) -> None:
        if dag.obstacle(self.instance) is None:
            with suppress(NotApplicableError):
                self._climb(lambda k: dag.k_paths(self.instance, k))

    def _climb(self, find: Callable[[int], list[Ints] | None]) -> None:
        """Ask an exact method for one more path, until it finds none or its paths cross."""
        bracket = self.bracket
        while not bracket.counted():
            if (paths := find(k := bracket.next_count)) is None:
                return bracket.limit(k - 1, "algorithm")
            bracket.admit(paths)
            if len(bracket.paths) < k:
                break
        return None
