"""The worst case of a guarantee on one network, over all lengths and all choices."""

import math
import random
import traceback
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from divpath.algorithms.exhaustive import Enumeration
from divpath.batch.journal import Row
from divpath.core.darts import link_of
from divpath.core.errors import InputError, NotApplicableError, VerificationError
from divpath.problems.valuation import checked_record
from divpath.runtime.deadline import OutOfTime
from divpath.studies.crashes import user_code
from divpath.studies.gaps.judge import HOLDS, SKIPPED, UNDECIDED, VIOLATED, Judge, is_number
from divpath.studies.gaps.trial import Trial
from divpath.studies.worst.ratios import Rivals, Worst, lengths_in
from divpath.studies.worst.runs import DIFFERS, AlgorithmRun, Replay, Terms
from divpath.studies.worst.symbolic import SymbolicLength, Unfollowed, exact

MOST_SOLUTIONS = 20_000
REPLAYED = 50  # one run in so many is repeated on plain numbers
OUTSIDE: Any = object()  # in place of an answer, where the lengths are outside the class

Paths = Sequence[Sequence[str]]


class WrongAnswer(Exception):
    """The algorithm has crashed, or its answer is not valid."""

    def __init__(self, fault: str, note: str, trace: str | None = None) -> None:
        self.fields = {"fault": fault, "note": note, "traceback": trace}


class Examination:
    """`row` says what was found. A witness has been replayed, and solved again by `Judge`."""

    def __init__(self, judge: Judge, trial: Trial, run: AlgorithmRun) -> None:
        self.judge, self.guarantee, self.trial = judge, judge.guarantee, trial
        self.run, self.span, self.instance = run, run.span, judge.instance(trial)
        self.objective = self.instance.query.objective
        self.by_bound: dict[Any, Rivals] = {}  # the bound may differ from cell to cell
        self.records: dict[Any, Any] = {}
        self.cells = 0
        self.claimed: tuple[Any, ...] | None = None  # the bound, once it is known to be fixed
        self.kind = "cut" if self.guarantee.problem == "min_cut" else "paths"

    def row(self) -> Row:
        row: Row = {"verdict": HOLDS}
        states = _random_states()
        try:
            try:
                self.explore()
            except OutOfTime:
                row = {"verdict": UNDECIDED, "note": "time ran out"}
            except (Unfollowed, NotApplicableError) as reason:
                row = {"verdict": UNDECIDED, "note": str(reason).rstrip(".")}
            if states != _random_states():
                raise Unfollowed("the algorithm draws random numbers. Choose by trial.any")
            row = self._with_witness(row)
        except WrongAnswer as wrong:
            row = self._with_fault(wrong)
        except Unfollowed as reason:
            row = {"verdict": UNDECIDED, "note": str(reason)}
        by_order = (self.run.by_order and not self.judge.ours) or not self.run.by_trial
        return row | {"cells": self.cells, "by_order": by_order and row["verdict"] != SKIPPED}

    def explore(self) -> None:
        run, trial = self.run, self.run.trial(self.trial, lambda: self.solutions)
        for bound, record, cost in run.every(lambda: self._once(trial)):
            if record is OUTSIDE or not (record or self._optimum is not None):
                continue
            if self.cells % REPLAYED == 0 and self.judge.runs_user_code:
                lengths = lengths_in(run.cell, self.span, small=False)
                if self._replay(lengths, run.script) != record:
                    raise Unfollowed(DIFFERS)
            self.cells += 1
            if bound not in self.by_bound:
                ratio = self.guarantee.measure == "ratio"
                self.by_bound[bound] = Rivals(self._pieces, self.span, ratio, bound)
            if cost is not None:
                self.by_bound[bound].measure(run.cell, run.script, cost)
            else:
                self.by_bound[bound].offer(run.cell, run.script, self._gap(record, self._optimum))

    def _once(self, trial: Any) -> tuple[Any, Any, Terms | None]:
        """The bound, the checked answer, and its cost if that depends on the lengths."""
        if self.claimed is None:
            by_order, bound = self.run.by_order, self._bound(trial)
            self.claimed = None if self.run.made else (bound,)
            self.run.by_order = by_order
        else:
            (bound,) = self.claimed
        record = OUTSIDE if bound is None else self._answer(trial)
        if record is OUTSIDE or not record or not self.objective.by_lengths:
            return bound, record, None
        if "paths" not in record:
            raise Unfollowed("the algorithm returns a number, and not its paths")
        by_order, cost = self.run.by_order, self._cost(trial, [p["links"] for p in record["paths"]])
        self.run.by_order = by_order
        return bound, record, cost

    def _bound(self, trial: Any) -> Any:
        """None outside the class."""
        with user_code(self.guarantee):
            if self.guarantee.obstacle(self._seen_by_algorithm(trial).net):
                return None
            bound: Any = self.guarantee.bound(trial) if self.judge.bound is None else None
            if type(bound) is SymbolicLength:
                raise InputError("worst_case takes no bound that depends on the lengths.")
        return exact(self.judge.allowed(trial))

    def _seen_by_algorithm(self, trial: Any) -> Any:
        """Our own counts do not depend on the lengths, so they may read them."""
        plain = self.judge.ours and not self.objective.by_lengths
        return self.trial if plain else trial

    def _answer(self, trial: Any) -> Any:
        """The algorithm's answer as a checked result, or None if it finds none."""
        try:
            answer: Any = self.guarantee._every_run(self._seen_by_algorithm(trial))
            answer = list(answer) if isinstance(answer, Iterator) else answer
        except NotApplicableError:
            return OUTSIDE
        except Exception as error:
            if trial._run.failure is not None:
                raise Unfollowed(trial._run.failure) from None
            theirs = error.__traceback__ and error.__traceback__.tb_next
            trace = "".join(traceback.format_exception(type(error), error, theirs)).rstrip()
            note = f"the algorithm crashed: it raised {error!r}"
            raise WrongAnswer(type(error).__name__, note, trace) from None
        if type(answer) is SymbolicLength:
            raise Unfollowed("the algorithm returns a length, and not its paths")
        if is_number(answer):
            return {"value": exact(answer)} if math.isfinite(answer) else None
        answer = getattr(answer, self.kind, answer)
        if (key := repr(answer)) not in self.records:
            try:
                self.records[key] = checked_record(self.instance, answer)
            except VerificationError as error:
                raise WrongAnswer("paths", str(error).rstrip(".")) from None
        return self.records[key]

    def _cost(self, trial: Any, paths: Paths) -> Terms:
        lengths = [trial.length(path) for path in paths]
        terms: Terms = self.objective.of_lengths(self.instance, lengths)._terms
        return terms

    def _gap(self, record: Any, optimum: Any) -> Any:
        if record is None:
            return math.inf
        if optimum is None:  # a number, such as an LP bound, where there is no solution
            return Fraction(self.judge.no_gap)
        row = {"found": Fraction(record["value"]), "optimum": Fraction(optimum), **self._others}
        return exact(self.guarantee._gap(row))

    @cached_property
    def _counts(self) -> dict[str, Any]:
        """The optima of a question that counts."""
        optima = self.judge.optima(self.trial, prove=True)
        if any(result.status == "unbounded" for result in optima.values()):
            return {"optimum": None}
        return {column: result.value and exact(result.value) for column, result in optima.items()}

    @property
    def _others(self) -> dict[str, Any]:
        return {key: value for key, value in self._counts.items() if key != "optimum"}

    @property
    def _optimum(self) -> Any:
        """None if there is no solution."""
        if self.objective.by_lengths:
            return True if self.solutions else None
        return self._counts["optimum"]

    @cached_property
    def solutions(self) -> list[Paths]:
        instance, links = self.instance.until(self.run.deadline), self.trial.net.links
        choices = list(islice(Enumeration(instance).choices(), MOST_SOLUTIONS + 1))
        if len(choices) > MOST_SOLUTIONS:
            raise Unfollowed(f"a network has over {MOST_SOLUTIONS:,} solutions")
        plain = instance.query.features == {self.objective.feature}
        kept = choices if plain else filter(instance.feasible, choices)
        return [[links.take(link_of(path)) for path in paths] for paths in kept]

    @cached_property
    def _pieces(self) -> list[tuple[Terms, list[Terms]]]:
        """Each solution's cost in each of its cells, found as those of an algorithm are."""
        pieces: list[tuple[Terms, list[Terms]]] = []
        run = AlgorithmRun(self.trial.net, self.span, self.run.deadline)
        trial, known = run.trial(self.trial, list), len(run.root.rows)
        for paths in self.solutions if self.objective.by_lengths else ():
            for cost in run.every(lambda paths=paths: self._cost(trial, paths)):  # type: ignore[misc]
                pieces.append((cost, list(map(tuple, run.cell.rows[known:].tolist()))))
        return pieces

    def _replay(self, lengths: Sequence[Fraction], script: Sequence[int]) -> Any:
        floats = all(
            length.denominator & (length.denominator - 1) == 0 and length.numerator < 2**40
            for length in lengths
        )
        replay = Replay(self.run, list(map(float, lengths)) if floats else lengths, script)
        trial = replay.trial(self.trial, lambda: self.solutions)
        outside = self.claimed is None and self._bound(trial) is None
        return OUTSIDE if outside else self._answer(trial)

    def _with_witness(self, row: Row) -> Row:
        if not self.by_bound:
            return row if row["verdict"] != HOLDS else {"verdict": SKIPPED}
        if not (self.objective.by_lengths or self.run.by_lengths):  # then any lengths are a witness
            for rivals in self.by_bound.values():
                rivals.worst.lengths = [Fraction(exact(x)) for x in self.trial.net.lengths.tolist()]
        worst = max((rivals.worst for rivals in self.by_bound.values()), key=lambda w: w.rank)
        broken = [rivals for bound, rivals in self.by_bound.items() if rivals.worst.gap > bound]
        shown = max(broken or self.by_bound.values(), key=lambda rivals: rivals.worst.rank)
        row |= {"gap": str(worst.gap), "attained": worst.attained, "bound": str(shown.bound)}
        row |= {"verdict": VIOLATED, "fault": "gap"} if broken else {}
        return row | self._witness(
            shown.worst, self._replay(shown.worst.lengths, shown.worst.script)
        )

    def _witness(self, worst: Worst, record: Any) -> Row:
        """Measure the gap once more, on plain numbers and against the package's own optimum."""
        if record is OUTSIDE:
            raise Unfollowed(DIFFERS)
        trial = self._at(worst.lengths)
        if record and self.kind in record:
            record = checked_record(self.judge.instance(trial), record[self.kind])
        row: Row = {"network": trial.net.to_dict(), "lengths": list(map(str, worst.lengths))}
        row |= {"answer": record if record and self.kind in record else None}
        if self.objective.by_lengths and worst.gap > self.judge.no_gap:
            optimum = self.judge.optima(trial)["optimum"].value
            gap = (
                self.guarantee._gap({"found": record["value"], "optimum": optimum})
                if record
                else math.inf
            )
            if not (
                math.isclose(gap, worst.gap, rel_tol=1e-9)
                if worst.attained
                else gap <= worst.gap * (1 + 1e-9)
            ):
                raise Unfollowed(DIFFERS)
        return row | {"found": record and float(record["value"])}

    def _with_fault(self, wrong: WrongAnswer) -> Row:
        """A crash or an invalid answer counts only if plain numbers give it too."""
        lengths = lengths_in(self.run.cell, self.span)
        try:
            self._replay(lengths, self.run.script)
        except WrongAnswer as again:
            if again.fields["fault"] == wrong.fields["fault"]:
                witness = {
                    "network": self._at(lengths).net.to_dict(),
                    "lengths": list(map(str, lengths)),
                }
                return {
                    "verdict": VIOLATED,
                    "gap": "inf",
                    "attained": True,
                    **witness,
                    **again.fields,
                }
        except Unfollowed:
            pass
        note = f"on symbolic lengths alone, {wrong.fields['note']}"
        return {"verdict": UNDECIDED, **wrong.fields, "fault": None, "note": note}

    def _at(self, lengths: Sequence[Fraction]) -> Trial:
        return replace(self.trial, net=with_lengths(self.trial.net, lengths))


def with_lengths(net: Any, lengths: Sequence[Any]) -> Any:
    values = np.array(list(map(float, lengths)))
    return replace(net, lengths=values, length_name="length", length_unit="")


def _random_states() -> tuple[Any, ...]:
    state: Any = np.random.get_state()
    return random.getstate(), state[1].tobytes(), state[2]
