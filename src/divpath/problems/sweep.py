"""The whole trade-off between the lengths of two disjoint paths."""

import math

from divpath.algorithms.budget import Budget
from divpath.algorithms.exhaustive import Enumeration
from divpath.algorithms.pairs import dag
from divpath.algorithms.pairs.exchange import exchanged
from divpath.algorithms.pairs.goals import Frontier
from divpath.algorithms.pairs.prefixes import PrefixSearch
from divpath.core.errors import NotApplicableError, require_choice
from divpath.core.network import Network
from divpath.core.result import Result
from divpath.problems.call import Call, Findings
from divpath.problems.choice import Choice
from divpath.problems.pair import DISCOUNTS


def pair_sweep(
    net: Network,
    s: object = None,
    t: object = None,
    *,
    discount: str = "shorter",
    disjoint: str = "link",
    ignore_unavoidable: bool = False,
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = None,
) -> Result:
    """Every disjoint pair that no other beats in both lengths, as the result's ``frontier``.

    Each entry has the lengths ``shorter`` and ``longer``, the ``paths``, and the range ``alpha`` in
    which `pair` would choose it, or None. The methods are "dag" and "exhaustive";
    `divpath.problems` explains the other keywords.

    >>> import divpath
    >>> for entry in pair_sweep(divpath.read("instances/alpha-tight.json")).frontier:
    ...     print(entry["shorter"], entry["longer"], [round(end, 3) for end in entry["alpha"]])
    3.0 100.0 [0.98, 1.0]
    52.0 52.0 [0.0, 0.98]
    """
    require_choice("discount", discount, DISCOUNTS)
    require_choice("the method of a sweep", method, ("auto", "dag", "exhaustive"))
    common = disjoint, ignore_unavoidable, method, solver, time_limit
    call = Call("pair_sweep", ("dag",), net, s, t, *common, discount=discount)
    return call.answer(lambda: _Sweep(call, discount))


class _Sweep:
    def __init__(self, call: Call, discount: str) -> None:
        self.call, self.instance, self.discount = call, call.instance, discount
        self.least_sum, self.frontier = Choice(call, 2, "length"), Frontier(call.instance)
        self.complete = False

    def run(self) -> None:
        call, instance, method = self.call, self.instance, self.call.requested
        if method == "exhaustive":
            for paths in Enumeration(instance).disjoint_sets(size=2):
                self.frontier.offer(paths)
        else:
            try:
                self._dag()
            except NotApplicableError:
                if method == "dag":
                    raise
                self._search()
        self.complete = True
        if not self.frontier.steps:
            self.least_sum.take_exact(None)
            call.note_unavoidable()

    def _dag(self) -> None:
        self.call.method = "dag"
        self.call.require(dag.obstacle(self.instance))
        for paths in dag.frontier(self.instance):
            self.frontier.offer(paths)

    def _search(self) -> None:
        self.least_sum.auto()
        if paths := self.least_sum.best.paths:
            self.call.method = "prefix-search"
            for start in (paths, *exchanged(self.instance, *paths)):
                self.frontier.offer(start)
            endless = Budget(self.instance, math.inf)
            PrefixSearch(self.instance).run(self.frontier, self.least_sum.best.bound, endless)

    def findings(self) -> Findings:
        if self.least_sum.refuted:
            return self.least_sum.bracket.refutation()
        if self.least_sum.best.paths:
            self.frontier.offer(self.least_sum.best.paths)
        if not self.frontier.steps:
            return {"status": "unknown"}
        ranges = self.frontier.alpha_ranges(self.discount)
        entries = [
            {
                "shorter": shorter,
                "longer": longer,
                "alpha": ranges.get(at),
                "paths": [path.to_dict() for path in self.call.paths(paths)],
            }
            for at, (shorter, longer, paths) in enumerate(self.frontier.steps)
        ]
        status, proof = ("optimal", "algorithm") if self.complete else ("feasible", None)
        return {"status": status, "proof": proof, "frontier": entries}
