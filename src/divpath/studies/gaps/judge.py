"""One trial: run the algorithm, check its answer, solve exactly, and give a verdict."""

import math
import random
import time
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, NoReturn

import numpy as np

from divpath.batch.journal import Row
from divpath.core.errors import (
    InputError,
    InputWarning,
    NotApplicableError,
    VerificationError,
    quoted,
)
from divpath.core.result import Result
from divpath.core.tolerance import OPTIMALITY, below
from divpath.problems.valuation import checked_record, checked_value
from divpath.studies.crashes import user_code
from divpath.studies.gaps import answers, chance
from divpath.studies.gaps.answers import UsageError, is_number
from divpath.studies.gaps.forms import AmbiguousEdge
from divpath.studies.gaps.protocol import Trial
from divpath.studies.gaps.terms import Bound, Terms
from divpath.studies.gaps.verdicts import (
    HOLDS,
    SKIPPED,
    UNDECIDED,
    VIOLATED,
    EarlyVerdict,
    crash,
    crashed,
    described,
)
from divpath.studies.watchdog import StillRunning, endless, watched

__all__ = ["HOLDS", "SKIPPED", "UNDECIDED", "VIOLATED", "Bound", "Judge", "crashed", "is_number"]

SETTLED = ("optimal", "infeasible")
REPEAT_SECONDS = 0.5  # of CPU time, after which a slow algorithm is not run yet again


class Stated(float):
    """A number that an algorithm gave in place of an answer."""


@dataclass(frozen=True)
class Judge(Terms):
    """Turns a trial into its row."""

    repeats: int = 30  # how often to run the algorithm again, to see if a violation was bad luck

    def __call__(self, trial: Trial) -> Row:
        trial = self.with_demands(trial)
        net = trial.net
        row: Row = {
            "instance": net.name,
            "source": net.source,
            "target": net.target,
            **({} if trial.alpha is None else {"alpha": trial.alpha, "version": trial.version}),
            **({"demands": list(map(list, trial.demands))} if self.places_demands else {}),
            "nodes": len(net.nodes),
            "links": len(net.links),
            "risks": len(net.risks),
            **dict.fromkeys(("found", *self.guarantee._exact_problems(), "gap", "bound")),
            "verdict": HOLDS,
            **dict.fromkeys(("fault", "note")),
            **({"traceback": None, "outcomes": None} if self.runs_user_code else {}),
        }
        try:
            with warnings.catch_warnings():
                if trial.alpha is not None or net.name.endswith("-edited"):
                    warnings.simplefilter("ignore", InputWarning)  # the study made those links
                self._try(replace(trial, solver=self.solver, time_limit=self.time_limit), row)
        except EarlyVerdict as verdict:
            return row | verdict.fields
        return row

    def record(self, trial: Trial) -> dict[str, Any] | None:
        """Return the algorithm's answer in the form of a result, if it gives just one, and a valid
        one.
        """
        trial = replace(self.with_demands(trial), solver=self.solver, time_limit=self.time_limit)
        expected = EarlyVerdict, VerificationError, chance.TooManyOutcomes
        with suppress(*expected), warnings.catch_warnings(action="ignore"):
            probability, answer = next(chance.outcomes(partial(self._answer, trial)))
            if probability == 1 and not is_number(answer) and not self.has_own_exact_side:
                check = partial(checked_record, self.instance(trial))
                return self.in_any_form(trial, answer, check)
        return None

    def _try(self, trial: Trial, row: Row) -> None:
        """Fill in the row. Any verdict other than "holds" is raised as an `EarlyVerdict`."""
        with user_code(self.guarantee):
            obstacle = self._watched(
                partial(self.guarantee.obstacle, trial.net), trial, "`obstacle`"
            )
        if obstacle and not self.ours:  # the user's bound need not make sense outside their class
            raise EarlyVerdict(SKIPPED, str(obstacle))
        bound = self._watched(partial(self.allowed, trial), trial, "`bound`")
        if bound == math.inf:
            raise EarlyVerdict(SKIPPED, "the bound is infinite, so nothing is claimed")
        row["bound"] = bound
        if obstacle:
            raise EarlyVerdict(SKIPPED, obstacle)
        random_state = _random_state()
        found = self._expected(trial, row)
        has_drawn = random_state != _random_state()
        row["found"] = float(found) if isinstance(found, Stated) else found
        if self.has_own_exact_side:
            row["optimum"] = self._own_optimum(trial)
        else:
            self._solve(trial, row)

        is_pair = self.kind.has_alpha
        if row["optimum"] is None and (found is None or isinstance(found, Stated)):
            note = "there are no two disjoint paths" if is_pair else "there is no solution"
            raise EarlyVerdict(SKIPPED, note)
        if row["found"] is None:
            note = f"the algorithm finds no {'pair' if is_pair else 'solution'}, but there is one"
            if row.get("outcomes"):
                note = f"with positive probability, {note}"
            if self.maximises:  # a failure counts as 0, and other draws may make up for it
                self._refute(trial, row, note, has_drawn)
            raise EarlyVerdict(VIOLATED, note, "gap")
        if not isinstance(found, Stated) and self._beats(row):
            raise EarlyVerdict(VIOLATED, "checked paths beat the exact side's optimum", "optimum")
        gap = self.guarantee._gap(row)
        row["gap"] = None if gap == math.inf else gap
        # A difference of lengths is only as exact as the lengths are.
        scale = 0 if self.no_gap else row["optimum"]
        if below(scale + bound, scale + gap, OPTIMALITY):
            self._refute(trial, row, f"the gap is {gap:.10g}, more than {bound:.10g}", has_drawn)

    def _refute(self, trial: Trial, row: Row, note: str, has_drawn: bool) -> NoReturn:
        """Raise a violation, unless the algorithm's value may be an unlucky draw.

        ``has_drawn`` says whether it drew from a global generator.
        """
        if self.runs_user_code and (has_drawn or self._varies(trial, row["found"])):
            note = "one random run is past the bound. Draw by trial.random, for the expectation"
            raise EarlyVerdict(UNDECIDED, note)
        raise EarlyVerdict(VIOLATED, note, "gap")

    def _varies(self, trial: Trial, found: float | None) -> bool:
        """Return whether repeated runs give another value, as under a random generator of their
        own.
        """
        until = time.process_time() + REPEAT_SECONDS
        for _ in range(self.repeats):
            if self._expected(trial, {}) != found:
                return True
            if time.process_time() > until:
                break
        return False

    def _solve(self, trial: Trial, row: Row) -> None:
        """Put the exact optima into the row."""
        try:
            optima = self.optima(trial, method=self.exact)
        except NotApplicableError as error:  # too large to enumerate
            raise EarlyVerdict(UNDECIDED, str(error)) from None
        for column, best in optima.items():
            if best.status in SETTLED:
                row[column] = self.reported(trial, best.value)
        if optima["optimum"].status == "feasible" and optima["optimum"].proof:
            row["optimum"] = 0  # there is nothing to minimise
            return
        if any(best.status == "unbounded" for best in optima.values()):
            raise EarlyVerdict(SKIPPED, "a path touches no risk, so the optimum is unbounded")
        if any(best.status not in SETTLED for best in optima.values()):
            raise EarlyVerdict(UNDECIDED, "the exact solve ran out of time")

    def _own_optimum(self, trial: Trial) -> float | None:
        """Return the value of the guarantee's `optimum`, or else of the best of its `solutions`."""
        if self.guarantee._defines("optimum"):
            best = self._call_exact_side(trial, "optimum")
            listed = [] if best is None else [best]
        else:
            listed = self._call_exact_side(trial, "solutions")
        try:
            values = [self.own_value(trial, answer) for answer in listed]
        except (InputError, VerificationError) as fault:
            raise UsageError(f"your exact side, on {described(trial)}: {fault}") from None
        finite = [value for value in values if value is not None and math.isfinite(value)]
        best = max(finite, default=None) if self.maximises else min(finite, default=None)
        if best is not None and best < 0 and self.guarantee.measure == "ratio":
            raise UsageError(f'the optimum {best:g} is negative. Use measure = "difference".')
        return best if best is None or isinstance(best, int) else float(best)

    def _call_exact_side(self, trial: Trial, member: str) -> Any:
        def call() -> Any:
            returned = answers.unpacked(getattr(self.guarantee, member)(trial))
            if member == "solutions" and not isinstance(returned, list | tuple | set | frozenset):
                raise UsageError(f"solutions returned {quoted(returned)}, not a list of answers.")
            return returned

        try:
            with user_code(self.guarantee):
                return self._watched(call, trial, f"`{member}`")
        except NotApplicableError as error:
            raise EarlyVerdict(SKIPPED, str(error).rstrip(".")) from None

    def _beats(self, row: Row) -> bool:
        """Return whether the algorithm's value is better than the optimum."""
        if row["optimum"] is None:
            return True
        if not self.maximises:
            return below(row["found"], row["optimum"], 10 * OPTIMALITY)
        is_past_cut = row["optimum"] > row.get("cut", math.inf)
        return is_past_cut or below(row["optimum"], row["found"], 10 * OPTIMALITY)

    def _expected(self, trial: Trial, row: Row) -> float | None:
        """Return the algorithm's value; if it draws by `Trial.random`, the expectation over all
        draws.
        """
        value_of = self._valuation(trial)  # first, since a wrong question is no crash
        try:
            runs = chance.outcomes(partial(self._answer, trial))
            values = [(probability, value_of(answer)) for probability, answer in runs]
        except chance.TooManyOutcomes as reason:
            raise EarlyVerdict(UNDECIDED, str(reason)) from None
        if len(values) == 1:
            return values[0][1]
        row["outcomes"] = len(values)
        failures = sum(value is None for _, value in values)
        if failures == len(values) or (failures and not self.maximises):
            return None
        mean = float(sum(probability * Fraction(value or 0) for probability, value in values))
        return Stated(mean) if any(isinstance(value, Stated) for _, value in values) else mean

    def _valuation(self, trial: Trial) -> Callable[[Any], float | None]:
        """Return the function that checks an answer and gives its value, or None for
        "no solution".
        """
        instance = self.instance(trial)
        is_listed = self.guarantee._defines("solutions") and (
            not self.guarantee._defines("optimum")
        )
        feasible: set[Any] = set()

        def checked(answer: Any) -> float | None:
            if self.has_own_exact_side:
                if answer is None:
                    return None
                if is_listed:
                    return self._listed_value(trial, answer, feasible)
                if not isinstance(answer, Mapping) and self._is_valued_by_length(trial, answer):
                    return Stated(self.own_value(trial, answer))
            value: float | None = self.reported(trial, checked_value(instance, answer))
            return value

        def value_of(answer: Any) -> float | None:
            if isinstance(answer, Result) and answer.stopped:
                raise EarlyVerdict(UNDECIDED, "the algorithm ran out of time")
            if is_number(answer):  # an infinite one says that there is no solution
                return Stated(answer) if math.isfinite(answer) else None
            try:
                return self.in_any_form(trial, answer, checked)
            except (VerificationError, InputError) as error:
                if isinstance(error, AmbiguousEdge) or answers.is_ambiguous(trial.net, answer):
                    note = "the answer names nodes that parallel links join. Give link ids"
                    raise EarlyVerdict(SKIPPED, note) from None
                if isinstance(error, InputError):
                    raise
                raise EarlyVerdict(VIOLATED, str(error).rstrip("."), "paths") from None

        return value_of

    def _listed_value(self, trial: Trial, answer: Any, feasible: set[Any]) -> float | None:
        """Return the value of an answer that must be among the guarantee's `solutions`.

        ``feasible`` keeps their keys, so that they are listed once for all outcomes of the draws.
        """
        if not feasible:
            for solution in self._call_exact_side(trial, "solutions"):
                feasible.add(None if is_number(solution) else self.solution_key(trial, solution))
        try:
            key = answers.answer_key(trial.net, answer)
        except InputError as fault:
            raise VerificationError(str(fault)) from None
        if None in feasible:  # the list holds values, so the answer cannot be looked up
            return Stated(self.own_value(trial, answer))
        if key in feasible:
            value: float | None = self.own_value(trial, answer)
            return value
        if not key:
            return 0 if self.maximises and feasible else None
        raise VerificationError("the algorithm's answer is not among the solutions")

    def _answer(self, trial: Trial, draw: chance.Draw) -> Any:
        """Return what one run of the algorithm returns."""
        if not self.runs_user_code:
            return self.guarantee.algorithm(trial)
        run = partial(self._run_users_algorithm, replace(trial, _drawing=draw))
        return self._watched(run, trial, self.guarantee._subject)

    def _run_users_algorithm(self, trial: Trial) -> Any:
        net = trial.net
        try:
            if self.algorithm is None:
                answer = self.guarantee.algorithm(trial)
            elif self.kind.has_alpha:
                answer = self.algorithm(net, net.source, net.target, trial.alpha, trial.disjoint)
            else:
                answer = self.algorithm(net, net.source, net.target)
            # A generator runs, and may fail, only now.
            answer = answers.unpacked(answer)
        except NotApplicableError as error:
            raise EarlyVerdict(SKIPPED, str(error).rstrip(".")) from None
        except UsageError:
            raise
        except (Exception, SystemExit) as error:
            raise crash("the algorithm", error) from None
        expects_paths = not (self.has_own_exact_side or self.kind.seeks_cut)
        return [answer] if expects_paths and answers.is_lone_path(answer) else answer

    def _watched(self, code: Callable[[], Any], trial: Trial, what: str) -> Any:
        """Call the user's code.

        An endless loop ends the trial if there is a time limit, and otherwise it ends the study.
        """
        if not self.runs_user_code and not callable(self.bound):
            return code()
        try:
            return watched(code, self.time_limit)
        except StillRunning as stopped:
            if self.time_limit is None:
                raise endless(what, described(trial), stopped) from None
            raise EarlyVerdict(UNDECIDED, f"on {described(trial)}, {what} {stopped}") from None


def _random_state() -> tuple[Any, ...]:
    """Return the states of the global generators of Python and NumPy.

    A draw changes one of them.
    """
    state: Any = np.random.get_state()
    return random.getstate(), state[1].tobytes(), state[2]
