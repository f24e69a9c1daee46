"""One trial: run the algorithm, check its answer, solve exactly, and give a verdict."""

import math
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import divpath
from divpath.batch.journal import Row
from divpath.core.arguments import real
from divpath.core.errors import InputError, InputWarning, NotApplicableError, VerificationError
from divpath.core.instance import Instance
from divpath.core.result import Result
from divpath.core.tolerance import OPTIMALITY, below
from divpath.problems.valuation import checked_record, checked_value, posed
from divpath.studies import guarantees
from divpath.studies.crashes import user_code
from divpath.studies.gaps.protocol import Guarantee, Trial

HOLDS, VIOLATED, UNDECIDED, SKIPPED = VERDICTS = "holds", "violated", "undecided", "skipped"
FAULTS = (None, "gap", "paths", "optimum", "loose", "tight")  # any other is an exception's name
SETTLED = ("optimal", "infeasible")

Algorithm = Callable[..., Any]
Bound = float | Callable[[float], float]


def is_number(answer: Any) -> bool:
    return isinstance(answer, Real) and not isinstance(answer, bool) and answer == answer


def crashed(row: Row) -> bool:
    return row["fault"] not in FAULTS


class UsageError(InputError):
    """Raised within an algorithm, it stops the study and is no crash."""


class Stated(float):
    """A number that an algorithm gave in place of an answer."""


class _Verdict(Exception):
    """Ends a trial early. ``fault`` says in what way a guarantee is violated."""

    def __init__(self, verdict: str, note: str, fault: str | None = None, **more: str) -> None:
        self.fields = {"verdict": verdict, "fault": fault, "note": note, **more}


@dataclass(frozen=True)
class Judge:
    """Turns a trial into its row."""

    guarantee: Guarantee
    algorithm: Algorithm | None = None  # the user's, in place of the guarantee's
    bound: Bound | None = None  # likewise
    exact: str = "ilp"
    solver: str | None = None
    time_limit: float | None = None

    def __call__(self, trial: Trial) -> Row:
        net = trial.net
        row: Row = {
            "instance": net.name,
            "source": net.source,
            "target": net.target,
            **({} if trial.alpha is None else {"alpha": trial.alpha, "version": trial.version}),
            "nodes": len(net.nodes),
            "links": len(net.links),
            "risks": len(net.risks),
            **dict.fromkeys(("found", *self.guarantee._exact_problems(), "gap", "bound")),
            "verdict": HOLDS,
            **dict.fromkeys(("fault", "note")),
            **({"traceback": None} if self.runs_user_code else {}),
        }
        try:
            with warnings.catch_warnings():
                if trial.alpha is not None or net.name.endswith("-edited"):
                    warnings.simplefilter("ignore", InputWarning)  # the study made those links
                self._try(replace(trial, solver=self.solver, time_limit=self.time_limit), row)
        except _Verdict as verdict:
            return row | verdict.fields
        return row

    @property
    def ours(self) -> bool:
        """Whether the guarantee is one of the package's."""
        return type(self.guarantee).__module__ == guarantees.__name__

    @property
    def runs_user_code(self) -> bool:
        return self.algorithm is not None or not self.ours

    @property
    def no_gap(self) -> int:
        """The gap of an exact algorithm."""
        return 1 if self.guarantee.measure == "ratio" else 0

    def allowed(self, trial: Trial) -> float:
        """The largest gap that is claimed."""
        with user_code(self.guarantee, self.bound):
            if self.bound is None:
                bound = self.guarantee.bound(trial)
            else:
                bound = self.bound(trial.alpha or 0) if callable(self.bound) else self.bound
        return real("the bound", bound, -math.inf, math.inf, "a number")

    def question(self, trial: Trial) -> dict[str, Any]:
        """The keywords of the question."""
        alpha = {} if trial.alpha is None else {"alpha": trial.alpha}
        return {**self.guarantee.question, **alpha, "disjoint": trial.disjoint}

    def instance(self, trial: Trial) -> Instance:
        return posed(trial.net, self.guarantee.problem, self.question(trial))

    def optima(self, trial: Trial, **options: Any) -> dict[str, Result]:
        """The exact side's results, by their columns."""
        options |= {**self.question(trial), "solver": self.solver, "time_limit": self.time_limit}
        return {
            column: getattr(divpath, problem)(trial.net, **options)
            for column, problem in self.guarantee._exact_problems().items()
        }

    def record(self, trial: Trial) -> dict[str, Any] | None:
        """The algorithm's answer in the form of a result, if it gives a valid one."""
        with suppress(_Verdict, VerificationError), warnings.catch_warnings(action="ignore"):
            answer = self._answer(trial)
            return None if is_number(answer) else checked_record(self.instance(trial), answer)
        return None

    def _try(self, trial: Trial, row: Row) -> None:
        with user_code(self.guarantee):
            obstacle = self.guarantee.obstacle(trial.net)
        if obstacle and not self.ours:  # the user's bound need not make sense outside their class
            raise _Verdict(SKIPPED, str(obstacle))
        bound = self.allowed(trial)
        if bound == math.inf:
            raise _Verdict(SKIPPED, "the bound is infinite, so nothing is claimed")
        row["bound"] = bound
        if obstacle:
            raise _Verdict(SKIPPED, obstacle)
        found = self._found(trial)
        row["found"] = float(found) if isinstance(found, Stated) else found
        self._solve(trial, row)
        if fault := self.guarantee._fault(row):
            raise _Verdict(VIOLATED, fault[1], fault[0])

        pair = self.guarantee.problem == "pair"
        if row["optimum"] is None and (found is None or isinstance(found, Stated)):
            note = "there are no two disjoint paths" if pair else "there is no solution"
            raise _Verdict(SKIPPED, note)
        if row["found"] is None:
            note = f"the algorithm finds no {'pair' if pair else 'solution'}, but there is one"
            raise _Verdict(VIOLATED, note, "gap")
        if not isinstance(found, Stated) and self._beats(row):
            raise _Verdict(VIOLATED, "checked paths beat the exact side's optimum", "optimum")
        gap = self.guarantee._gap(row)
        row["gap"] = None if gap == math.inf else gap
        # A difference of lengths is only as exact as the lengths are.
        scale = 0 if self.no_gap else row["optimum"]
        if below(scale + bound, scale + gap, OPTIMALITY):
            raise _Verdict(VIOLATED, f"the gap is {gap:.10g}, more than {bound:.10g}", "gap")

    def _solve(self, trial: Trial, row: Row) -> None:
        try:
            optima = self.optima(trial, method=self.exact)
        except NotApplicableError as error:  # too large to enumerate
            raise _Verdict(UNDECIDED, str(error)) from None
        row |= {column: best.value for column, best in optima.items() if best.status in SETTLED}
        if (
            optima["optimum"].status == "feasible" and optima["optimum"].proof
        ):  # nothing to minimise
            row["optimum"] = 0
            return
        if any(best.status == "unbounded" for best in optima.values()):
            raise _Verdict(SKIPPED, "a path touches no risk, so the optimum is unbounded")
        if any(best.status not in SETTLED for best in optima.values()):
            raise _Verdict(UNDECIDED, "the exact solve ran out of time")

    def _beats(self, row: Row) -> bool:
        if row["optimum"] is None:
            return True
        if self.guarantee.problem == "max_paths":
            return not row["found"] <= row["optimum"] <= row.get("cut", math.inf)
        return below(row["found"], row["optimum"], 10 * OPTIMALITY)

    def _found(self, trial: Trial) -> float | None:
        """The value of the algorithm's answer, once it is checked."""
        instance = self.instance(trial)  # first, since a wrong one is no crash
        try:
            answer = self._answer(trial)
            if isinstance(answer, Result) and answer.stopped:
                raise _Verdict(UNDECIDED, "the algorithm ran out of time")
            if is_number(answer):  # an infinite one says that there is no solution
                return Stated(answer) if math.isfinite(answer) else None
            return checked_value(instance, answer)
        except VerificationError as error:
            raise _Verdict(VIOLATED, str(error).rstrip("."), "paths") from None

    def _answer(self, trial: Trial) -> Any:
        if not self.runs_user_code:
            return self.guarantee.algorithm(trial)
        net = trial.net
        rest = () if trial.alpha is None else (trial.alpha, trial.disjoint)
        try:
            if self.algorithm is None:
                answer = self.guarantee.algorithm(trial)
            else:
                answer = self.algorithm(net, net.source, net.target, *rest)
            # A generator runs, and may fail, only now.
            lazy = isinstance(answer, Iterator)
            return list(answer) if lazy else answer
        except NotApplicableError as error:
            raise _Verdict(SKIPPED, str(error).rstrip(".")) from None
        except UsageError:
            raise
        except Exception as error:
            theirs = error.__traceback__ and error.__traceback__.tb_next
            trace = "".join(traceback.format_exception(type(error), error, theirs)).rstrip()
            note = f"the algorithm crashed: it raised {error!r}"
            raise _Verdict(VIOLATED, note, type(error).__name__, traceback=trace) from None
