"""One trial: run the algorithm, check its answer, solve exactly, and give a verdict."""

import math
import random
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np

import divpath
from divpath.batch.journal import Row
from divpath.core.arguments import real
from divpath.core.errors import (
    InputError,
    InputWarning,
    NotApplicableError,
    VerificationError,
    quoted,
)
from divpath.core.instance import Instance
from divpath.core.query import Query
from divpath.core.questions import QUESTIONS, Question
from divpath.core.result import Result
from divpath.core.tolerance import OPTIMALITY, below
from divpath.problems.valuation import checked_record, checked_value, posed
from divpath.studies import guarantees
from divpath.studies.crashes import user_code
from divpath.studies.gaps import answers, chance
from divpath.studies.gaps.answers import UsageError as UsageError
from divpath.studies.gaps.answers import is_number as is_number
from divpath.studies.gaps.protocol import Guarantee, Trial
from divpath.studies.gaps.trial import TerminalPair
from divpath.studies.watchdog import StillRunning, endless, watched

HOLDS, VIOLATED, UNDECIDED, SKIPPED = VERDICTS = "holds", "violated", "undecided", "skipped"
FAULTS = (None, "gap", "paths", "optimum", "loose", "tight")  # any other is an exception's name
SETTLED = ("optimal", "infeasible")

Algorithm = Callable[..., Any]
Bound = float | Callable[[float], float]


def crashed(row: Row) -> bool:
    return row["fault"] not in FAULTS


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
    def kind(self) -> Question:
        """The kind of question that the guarantee names."""
        return QUESTIONS[self.guarantee.problem]

    @cached_property
    def has_own_exact_side(self) -> bool:
        """Whether the guarantee's `optimum` or `solutions` stands in for our exact solve."""
        return self.guarantee._defines("optimum") or self.guarantee._defines("solutions")

    @cached_property
    def asks_our_question(self) -> bool:
        """Whether a list of paths is an answer to ``problem``, and is valued as one."""
        return self.guarantee._defines("problem") or not self.guarantee._defines("solutions")

    @property
    def places_demands(self) -> bool:
        """Whether the study chooses the demands, as the guarantee's question lists none."""
        return self.kind.has_demands and "demands" not in self.guarantee.question

    @property
    def counts_routed(self) -> bool:
        """Whether the question leaves out as few paths as it can. The gap is in those it routes."""
        return self.guarantee.question.get("minimize") == "unrouted"

    @property
    def maximises(self) -> bool:
        """Whether larger values, as the rows give them, are better."""
        if self.guarantee.sense is not None:
            return self.guarantee.sense == "max"
        return self.asks_our_question and (self.kind.maximises or self.counts_routed)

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

    def with_demands(self, trial: Trial) -> Trial:
        """The trial with the demands that the guarantee's question lists, if it lists any."""
        if trial.demands or "demands" not in self.guarantee.question:
            return trial
        net, pairs = trial.net, []
        for demand in self.instance(trial).query.demands:
            pair = TerminalPair(net.nodes[demand.source], net.nodes[demand.target])
            pairs += [pair for _ in range(demand.count)]
        return replace(trial, demands=tuple(pairs))

    def question(self, trial: Trial) -> dict[str, Any]:
        """The keywords of the question."""
        keywords = {**self.guarantee.question, "disjoint": trial.disjoint}
        if trial.alpha is not None:
            keywords["alpha"] = trial.alpha
        if self.places_demands:
            keywords["demands"] = Query.demands_in(trial.demands)
        return keywords

    def instance(self, trial: Trial) -> Instance:
        return posed(trial.net, self.guarantee.problem, self.question(trial))

    def optima(self, trial: Trial, **options: Any) -> dict[str, Result]:
        """The exact side's results, by their columns. There are none if the user brings it."""
        if self.has_own_exact_side:
            return {}
        options |= {**self.question(trial), "solver": self.solver, "time_limit": self.time_limit}
        return {
            column: getattr(divpath, problem)(trial.net, **options)
            for column, problem in self.guarantee._exact_problems().items()
        }

    def reported(self, trial: Trial, value: Any) -> Any:
        """A value of the question as the rows give it: paths that are routed, not left out."""
        if self.counts_routed and value is not None:
            return len(self.with_demands(trial).demands) - value
        return value

    def own_value(self, trial: Trial, answer: Any) -> Any:
        """The value of an answer of the user's own problem, unchecked. Lengths may be symbolic."""
        if isinstance(answer, float) or is_number(answer):  # a symbolic length passes for a float
            return answer
        net, answer = trial._plain_net, answers.unpacked(answer)
        plain = replace(Trial(net, trial.alpha, trial.disjoint), demands=trial.demands)
        if self._is_valued_by_length(plain, answer):
            return sum(trial.length(links) for links in answers.link_lists(net, answer))
        instance = self.instance(plain)
        objective = instance.query.objective
        if objective.by_lengths:
            lengths = [trial.length(links) for links in answers.link_lists(net, answer)]
            if len(lengths) != len(instance.slots):
                raise UsageError(
                    f"an answer has {len(lengths)} paths, but {self.guarantee.problem} asks for "
                    f"{len(instance.slots)}. Set `question`, or give the answer's value."
                )
            return objective.of_lengths(instance, lengths)
        if self.kind.maximises or self.counts_routed:
            return sum(1 for links in answers.link_lists(net, answer) if links)
        return checked_value(instance, answer)

    def record(self, trial: Trial) -> dict[str, Any] | None:
        """The algorithm's answer in the form of a result, if it gives just one, and a valid one."""
        trial = replace(self.with_demands(trial), solver=self.solver, time_limit=self.time_limit)
        expected = _Verdict, VerificationError, chance.TooManyOutcomes
        with suppress(*expected), warnings.catch_warnings(action="ignore"):
            probability, answer = next(chance.outcomes(partial(self._answer, trial)))
            if probability == 1 and not is_number(answer) and not self.has_own_exact_side:
                return checked_record(self.instance(trial), answer)
        return None

    def _is_valued_by_length(self, trial: Trial, answer: Any) -> bool:
        """Whether an answer of the user's own problem is worth the total length of its links."""
        if not self.asks_our_question:
            return True
        return answers.is_link_set(trial.net, answer) and len(answer) > 0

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
        random_state = _random_state()
        found = self._expected(trial, row)
        is_one_draw = random_state != _random_state()
        row["found"] = float(found) if isinstance(found, Stated) else found
        if self.has_own_exact_side:
            row["optimum"] = self._own_optimum(trial)
        else:
            self._solve(trial, row)
        if fault := self.guarantee._fault(row):
            raise _Verdict(VIOLATED, fault[1], fault[0])

        pair = self.kind.has_alpha
        if row["optimum"] is None and (found is None or isinstance(found, Stated)):
            note = "there are no two disjoint paths" if pair else "there is no solution"
            raise _Verdict(SKIPPED, note)
        if row["found"] is None:
            note = f"the algorithm finds no {'pair' if pair else 'solution'}, but there is one"
            if row.get("outcomes"):
                note = f"with positive probability, {note}"
            raise _Verdict(VIOLATED, note, "gap")
        if not isinstance(found, Stated) and self._beats(row):
            raise _Verdict(VIOLATED, "checked paths beat the exact side's optimum", "optimum")
        gap = self.guarantee._gap(row)
        row["gap"] = None if gap == math.inf else gap
        # A difference of lengths is only as exact as the lengths are.
        scale = 0 if self.no_gap else row["optimum"]
        if below(scale + bound, scale + gap, OPTIMALITY):
            if is_one_draw:
                note = "one random run is past the bound. Draw by trial.random, for the expectation"
                raise _Verdict(UNDECIDED, note)
            raise _Verdict(VIOLATED, f"the gap is {gap:.10g}, more than {bound:.10g}", "gap")

    def _solve(self, trial: Trial, row: Row) -> None:
        try:
            optima = self.optima(trial, method=self.exact)
        except NotApplicableError as error:  # too large to enumerate
            raise _Verdict(UNDECIDED, str(error)) from None
        for column, best in optima.items():
            if best.status in SETTLED:
                row[column] = self.reported(trial, best.value)
        if optima["optimum"].status == "feasible" and optima["optimum"].proof:
            row["optimum"] = 0  # there is nothing to minimise
            return
        if any(best.status == "unbounded" for best in optima.values()):
            raise _Verdict(SKIPPED, "a path touches no risk, so the optimum is unbounded")
        if any(best.status not in SETTLED for best in optima.values()):
            raise _Verdict(UNDECIDED, "the exact solve ran out of time")

    def _own_optimum(self, trial: Trial) -> float | None:
        """The value of the guarantee's `optimum`, or else of the best of its `solutions`."""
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
            raise _Verdict(SKIPPED, str(error).rstrip(".")) from None

    def _beats(self, row: Row) -> bool:
        """Whether the algorithm's value is better than the optimum."""
        if row["optimum"] is None:
            return True
        if not self.maximises:
            return below(row["found"], row["optimum"], 10 * OPTIMALITY)
        is_past_cut = row["optimum"] > row.get("cut", math.inf)
        return is_past_cut or below(row["optimum"], row["found"], 10 * OPTIMALITY)

    def _expected(self, trial: Trial, row: Row) -> float | None:
        """The algorithm's value; if it draws by `Trial.random`, the expectation over all draws."""
        value_of = self._valuation(trial)  # first, since a wrong question is no crash
        try:
            runs = chance.outcomes(partial(self._answer, trial))
            values = [(probability, value_of(answer)) for probability, answer in runs]
        except chance.TooManyOutcomes as reason:
            raise _Verdict(UNDECIDED, str(reason)) from None
        if len(values) == 1:
            return values[0][1]
        row["outcomes"] = len(values)
        failures = sum(value is None for _, value in values)
        if failures == len(values) or (failures and not self.maximises):
            return None
        mean = float(sum(probability * Fraction(value or 0) for probability, value in values))
        return Stated(mean) if any(isinstance(value, Stated) for _, value in values) else mean

    def _valuation(self, trial: Trial) -> Callable[[Any], float | None]:
        """The function that checks an answer and gives its value, or None for "no solution"."""
        instance = self.instance(trial)
        is_listed = self.guarantee._defines("solutions") and (
            not self.guarantee._defines("optimum")
        )
        feasible: set[Any] = set()

        def value_of(answer: Any) -> float | None:
            if isinstance(answer, Result) and answer.stopped:
                raise _Verdict(UNDECIDED, "the algorithm ran out of time")
            if is_number(answer):  # an infinite one says that there is no solution
                return Stated(answer) if math.isfinite(answer) else None
            try:
                if self.has_own_exact_side and answer is not None:
                    if is_listed:
                        return self._listed_value(trial, answer, feasible)
                    is_cut = isinstance(answer, Mapping)
                    if not is_cut and self._is_valued_by_length(trial, answer):
                        return Stated(self.own_value(trial, answer))
                elif self.has_own_exact_side:
                    return None
                value: float | None = self.reported(trial, checked_value(instance, answer))
            except (VerificationError, InputError) as error:
                if answers.is_ambiguous(trial.net, answer):
                    note = "the answer names nodes that parallel links join. Give link ids"
                    raise _Verdict(SKIPPED, note) from None
                if isinstance(error, InputError):
                    raise
                raise _Verdict(VIOLATED, str(error).rstrip("."), "paths") from None
            return value

        return value_of

    def _listed_value(self, trial: Trial, answer: Any, feasible: set[Any]) -> float | None:
        """The value of an answer that must be among the guarantee's `solutions`.

        ``feasible`` keeps their keys, so that they are listed once for all outcomes of the draws.
        """
        if not feasible:
            for solution in self._call_exact_side(trial, "solutions"):
                is_value = is_number(solution)
                feasible.add(None if is_value else answers.answer_key(trial.net, solution))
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
        """What one run of the algorithm returns."""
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
            return list(answer) if isinstance(answer, Iterator) else answer
        except NotApplicableError as error:
            raise _Verdict(SKIPPED, str(error).rstrip(".")) from None
        except UsageError:
            raise
        except Exception as error:
            theirs = error.__traceback__ and error.__traceback__.tb_next
            trace = "".join(traceback.format_exception(type(error), error, theirs)).rstrip()
            note = f"the algorithm crashed: it raised {error!r}"
            raise _Verdict(VIOLATED, note, type(error).__name__, traceback=trace) from None

    def _watched(self, code: Callable[[], Any], trial: Trial, what: str) -> Any:
        """Call the user's code. If it loops, the trial is undecided, or else the study ends."""
        try:
            return watched(code, self.time_limit)
        except StillRunning as stopped:
            if self.time_limit is None:
                raise endless(what, described(trial), stopped) from None
            raise _Verdict(UNDECIDED, f"on {described(trial)}, {what} {stopped}") from None


def described(trial: Trial) -> str:
    """The trial's network and terminals, in words."""
    net = trial.net
    return f"{net.name or 'a network'}, from {net.source} to {net.target}"


def _random_state() -> tuple[Any, ...]:
    """The states of the global generators of Python and NumPy. A draw changes one of them."""
    state: Any = np.random.get_state()
    return random.getstate(), state[1].tobytes(), state[2]
