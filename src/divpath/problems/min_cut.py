"""The fewest items whose loss separates the terminals."""

from divpath.algorithms.colored import span_one
from divpath.algorithms.cuts import terminal_cut
from divpath.algorithms.exhaustive import Enumeration
from divpath.core.network import Network
from divpath.core.result import Result
from divpath.problems import programs
from divpath.problems.bracket import Bracket
from divpath.problems.call import Call, Findings
from divpath.problems.counting import Counting
from divpath.problems.max_paths import unbounded
from divpath.problems.regional import Regional


def min_cut(
    net: Network,
    s: object = None,
    t: object = None,
    *,
    disjoint: str = "link",
    ignore_unavoidable: bool = False,
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = None,
) -> Result:
    """The fewest risks, and links or nodes as ``disjoint`` counts them, that part ``s`` from ``t``.

    The result's paths are disjoint, so no cut is smaller than their number. The methods are
    "regional-dual", "flow", "ilp" and "exhaustive"; `divpath.problems` explains the other keywords.

    >>> import divpath
    >>> min_cut(divpath.read("instances/tight-additive-gap.json")).value
    3
    """
    common = disjoint, ignore_unavoidable, method, solver, time_limit
    call = Call("min_cut", ("regional-dual", "flow"), net, s, t, *common)
    return call.answer(lambda: _Search(call))


class _Search:
    def __init__(self, call: Call) -> None:
        self.call, self.bracket = call, Bracket(call.instance)

    def run(self) -> None:
        _cut(self.call, self.bracket)
        if self.bracket.ceiling == 1:
            self.call.note_unavoidable()

    def findings(self) -> Findings:
        call, bracket = self.call, self.bracket
        if bracket.unbounded:
            return unbounded(call, bracket)
        cut = terminal_cut(call.instance) if bracket.cut is None else bracket.cut
        closed = len(cut) == bracket.floor
        return {
            "status": "optimal" if closed else "feasible",
            "value": len(cut),
            "lower_bound": bracket.floor,
            "upper_bound": len(cut),
            "paths": call.paths(bracket.paths),
            "cut": call.instance.named(cut),
            "proof": bracket.floor_proof if closed else None,
        }


def _cut(call: Call, bracket: Bracket) -> None:
    method = call.requested
    regional = Regional.named(bracket) if method == "regional-dual" else None
    call.require(regional if isinstance(regional, str) else None)
    call.require(span_one.obstacle(call.instance) if method == "flow" else None)
    if bracket.cut_is_least():
        return
    if isinstance(regional, Regional):
        regional.cut()
    elif method == "flow":
        Counting(call, bracket).flow_case()
    elif method == "exhaustive":
        bracket.offer_cut(cut := Enumeration(call.instance).min_cut())
        bracket.raise_floor(len(cut), "algorithm")
    elif method == "ilp":
        programs.cut(call, bracket)
    else:
        Counting(call, bracket).cut()
