"""The terms of a study: which question is asked, what is claimed, and how answers are valued."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import divpath
from divpath.core.arguments import real
from divpath.core.errors import VerificationError
from divpath.core.instance import Instance
from divpath.core.query import Query
from divpath.core.questions import QUESTIONS, Question
from divpath.core.result import Result
from divpath.problems.valuation import checked_value, posed
from divpath.studies import guarantees
from divpath.studies.crashes import user_code
from divpath.studies.gaps import answers, forms
from divpath.studies.gaps.answers import UsageError, is_number
from divpath.studies.gaps.protocol import Guarantee, Trial
from divpath.studies.gaps.trial import TerminalPair

T = TypeVar("T")
Algorithm = Callable[..., Any]
Bound = float | Callable[[float], float]


@dataclass(frozen=True)
class Terms:
    """A guarantee, with what the study replaces in it, and how optima are found."""

    guarantee: Guarantee
    algorithm: Algorithm | None = None  # the user's, in place of the guarantee's
    bound: Bound | None = None  # likewise
    exact: str = "ilp"
    solver: str | None = None
    time_limit: float | None = None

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
        """Whether the question minimises the unrouted paths.

        The gap is then measured in routed paths.
        """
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
        """Return the largest gap that is claimed."""
        with user_code(self.guarantee, self.bound):
            if self.bound is None:
                bound = self.guarantee.bound(trial)
            else:
                bound = self.bound(trial.alpha or 0) if callable(self.bound) else self.bound
        return real("the bound", bound, -math.inf, math.inf, "a number")

    def with_demands(self, trial: Trial) -> Trial:
        """Return the trial with the demands that the guarantee's question lists, if it
        lists any.
        """
        if trial.demands or "demands" not in self.guarantee.question:
            return trial
        net = trial.net
        pairs = []
        for demand in self.instance(trial).query.demands:
            pair = TerminalPair(net.nodes[demand.source], net.nodes[demand.target])
            pairs += [pair for _ in range(demand.count)]
        return replace(trial, demands=tuple(pairs))

    def question(self, trial: Trial) -> dict[str, Any]:
        """Return the keywords of the question."""
        keywords = {**self.guarantee.question, "disjoint": trial.disjoint}
        if trial.alpha is not None:
            keywords["alpha"] = trial.alpha
        if self.places_demands:
            keywords["demands"] = Query.demands_in(trial.demands)
        return keywords

    def instance(self, trial: Trial) -> Instance:
        return posed(trial.net, self.guarantee.problem, self.question(trial))

    def optima(self, trial: Trial, **options: Any) -> dict[str, Result]:
        """Solve the questions exactly, and return the results by their columns.

        There are none if the guarantee supplies its own optimum.
        """
        if self.has_own_exact_side:
            return {}
        options |= {**self.question(trial), "solver": self.solver, "time_limit": self.time_limit}
        return {
            column: getattr(divpath, problem)(trial.net, **options)
            for column, problem in self.guarantee._exact_problems().items()
        }

    def reported(self, trial: Trial, value: Any) -> Any:
        """Return a value of the question as the rows give it: paths that are routed,
        not left out.
        """
        if self.counts_routed and value is not None:
            return len(self.with_demands(trial).demands) - value
        return value

    def in_any_form(self, trial: Trial, answer: Any, check: Callable[[Any], T]) -> T:
        """Check an algorithm's answer. One that fails as it stands is read in the other forms."""
        if self.has_own_exact_side:
            return check(self.own_answer(trial, answer))
        try:
            return check(answer)
        except VerificationError:
            if self.kind.seeks_cut:
                return check(forms.as_cut(trial.net, answer))
            return check(forms.as_paths(trial.net, answer, self._ends(trial)))

    def own_answer(self, trial: Trial, answer: Any) -> Any:
        """Return an answer of the user's own problem, in a form that `own_value` takes."""
        net = trial._plain_net
        if isinstance(answer, Mapping):
            return forms.as_cut(net, answer)
        if not answers.is_collection(answer) or answers.is_link_set(net, answer):
            return answer
        is_guessed = self.asks_our_question and not self.guarantee._defines("problem")
        if is_guessed and forms.is_direct_edge(net, answer):
            raise UsageError(
                f"the answer {answer} may be a list of paths or a set of links. "
                "For paths, set `problem`. For a set of links, give their ids."
            )
        return forms.as_own_answer(net, answer, self._ends(trial))

    def solution_key(self, trial: Trial, solution: Any) -> Any:
        """Return the key of one of the guarantee's `solutions`. A fault in it refutes no claim."""
        try:
            return answers.answer_key(trial._plain_net, self.own_answer(trial, solution))
        except VerificationError as fault:
            raise UsageError(f"one of your solutions cannot be read: {fault}") from None

    def _ends(self, trial: Trial) -> forms.Ends:
        """Return the source and the target of each path that is asked for."""
        if self.kind.has_demands:
            return self.with_demands(trial).demands
        net = trial._plain_net
        return [(str(net.source), str(net.target))]

    def own_value(self, trial: Trial, answer: Any) -> Any:
        """Return the value of an answer of the user's own problem, unchecked.

        Lengths may be symbolic.
        """
        if isinstance(answer, float) or is_number(answer):  # a symbolic length passes for a float
            return answer
        net = trial._plain_net
        answer = self.own_answer(trial, answers.unpacked(answer))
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

    def _is_valued_by_length(self, trial: Trial, answer: Any) -> bool:
        """Return whether an answer of the user's own problem is worth the total length of its
        links.
        """
        if not self.asks_our_question:
            return True
        return answers.is_link_set(trial.net, answer) and len(answer) > 0
