"""The problem on one network: which answers are valid, what they cost, and their rivals."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, islice
from numbers import Real
from types import NoneType
from typing import Any, NamedTuple

from divpath.algorithms.exhaustive import Enumeration
from divpath.certificates import worst_case as checker
from divpath.core.darts import link_of
from divpath.core.errors import InputError, VerificationError, quoted
from divpath.core.instance import Instance
from divpath.core.result import Result
from divpath.problems.valuation import checked_record
from divpath.runtime.deadline import Deadline
from divpath.studies.crashes import user_code
from divpath.studies.gaps import answers
from divpath.studies.gaps.chance import exact
from divpath.studies.gaps.judge import Judge
from divpath.studies.gaps.trial import Trial
from divpath.studies.worst.following import Unfollowed
from divpath.studies.worst.symbolic import SymbolicLength, length_terms, terms_of

MOST_SOLUTIONS = 20_000
FEW_LINKS, FEW_PATHS = 10, 3  # Up to this size, listing the solutions is quicker than a solver.
PLAIN_KEYWORDS = {"k", "disjoint", "minimize", "discount", "shorten"}
COUNTED = {"max_paths": "paths", "min_cut": "cut"}
MINIMIZED = {"length": "length", "longest": "longest", "risks": "risks", "unrouted": "routed"}


class Answer(NamedTuple):
    """An answer of the algorithm, or a rival solution. A number has neither paths nor a cut."""

    paths: tuple[tuple[int, ...], ...] | None = None  # by link positions; empty if left out
    cut: Mapping[str, list[str]] | None = None
    value: Any = None  # a number or a form, unless it follows from the paths' lengths
    is_stated: bool = False  # nothing shows it to be feasible, so it may beat the optimum


def plain_question(judge: Judge) -> dict[str, Any]:
    """Return the question as a proof has it.

    Its objective is "stated" unless the checker can list the solutions for itself, which it can for
    divpath's questions without constraints or weights.
    """
    guarantee, question = judge.guarantee, judge.guarantee.question
    paths = {"k_paths": question.get("k", 2), "pair": 2}.get(guarantee.problem, 1)
    if guarantee.problem == "pair":
        objective: str | None = f"discount-{question.get('discount', 'shorter')}"
    else:
        objective = COUNTED.get(guarantee.problem) or MINIMIZED.get(
            question.get("minimize", "length")
        )
    is_plain = (
        objective in checker.OBJECTIVES
        and paths in range(1, checker.MOST_PATHS + 1)
        and set(question) <= PLAIN_KEYWORDS
        and not judge.has_own_exact_side
        and len(guarantee._exact_problems()) == 1
    )
    if not is_plain:
        objective, paths = "stated", 1
    return {"objective": objective, "paths": paths, "maximise": judge.maximises}


def numbered(trial: Trial) -> dict[str, Any]:
    """Return the trial's network as a proof has it, with nodes, links and risks by
    their positions.
    """
    net = trial.net
    demands: Any = trial.demands or [(net.source, net.target)]
    has_node_risks = len(net.risk_nodes.members) > 0
    return {
        "nodes": len(net.nodes),
        "directed": net.directed,
        "links": net.ends.reshape(-1, 2).tolist(),
        "demands": [list(map(net.nodes.position, demand)) for demand in demands],
        "risks": (net.risk_sets if has_node_risks else net.risk_links).lists(),
    }


def problem_on(
    judge: Judge, question: Mapping[str, Any], trial: Trial, deadline: Deadline
) -> "PosedProblem":
    """Return the guarantee's problem on this network.

    ``question`` is the judge's `plain_question`.
    """
    if judge.has_own_exact_side:
        return OwnProblem(judge, trial, deadline)
    paths = question["paths"] * max(1, len(trial.demands))
    is_small = len(trial.net.links) <= FEW_LINKS and paths <= FEW_PATHS
    if question["objective"] in checker.COUNTS and is_small:
        return SmallCount(judge, trial, deadline, question)
    return PosedProblem(judge, trial, deadline)


class PosedProblem:
    """One of divpath's questions. A ``view`` is the trial as the current run has it."""

    def __init__(self, judge: Judge, trial: Trial, deadline: Deadline) -> None:
        self.judge = judge
        self.trial = trial
        self.deadline = deadline
        self._checked: dict[str | None, Answer | None] = {}

    @cached_property
    def instance(self) -> Instance:
        return self.judge.instance(self.trial)

    def answer(self, given: Any, view: Any) -> Answer | None:
        """Return what the algorithm returned, checked.

        Return None if it says that there is no solution.

        Raises `VerificationError` if it is not a solution.
        """
        if type(given) is list:
            return self._in_any_form(given, view)
        if type(given) is SymbolicLength or answers.is_number(given):
            return self._number(given)
        if isinstance(given, Result) and given.stopped:
            raise Unfollowed("the algorithm ran out of time")
        return self._in_any_form(given, view)

    def _in_any_form(self, given: Any, view: Any) -> Answer | None:
        return self.judge.in_any_form(self.trial, given, lambda own: self._solution(own, view))

    def cost(self, answer: Answer, view: Any) -> Any:
        """Return its value: a number, or a length of the current run.

        Finding it may compare lengths.
        """
        if answer.value is None:
            lengths = list(map(view._run.total, answer.paths or ()))
            return self.instance.query.objective.of_lengths(self.instance, lengths)
        return view._run.value(answer.value) if type(answer.value) is tuple else answer.value

    def rivals(self, view: Any) -> Sequence[Answer]:
        """Return the solutions, among which is an optimal one for any lengths."""
        return self.solutions

    def link_ids(self, answer: Answer) -> list[list[str]]:
        links = self.trial.net.links
        return [[links[link] for link in path] for path in answer.paths or ()]

    @cached_property
    def solutions(self) -> list[Answer]:
        if not self.instance.query.objective.by_lengths:
            optimum = self.solved_optimum()
            return [] if optimum is None else [Answer(value=optimum)]
        instance = self.instance.until(self.deadline)
        choices = list(islice(Enumeration(instance).choices(), MOST_SOLUTIONS + 1))
        if len(choices) > MOST_SOLUTIONS:
            raise Unfollowed(f"a network has over {MOST_SOLUTIONS:,} solutions")
        if instance.query.features != {instance.query.objective.feature}:
            choices = list(filter(instance.feasible, choices))
        return [Answer(tuple(tuple(link_of(p).tolist()) for p in paths)) for paths in choices]

    def solved_optimum(self, prove: bool = True) -> Any:
        """Return the optimum by divpath's solvers, or None if there is none."""
        remaining = self.deadline.remaining
        judge = replace(self.judge, time_limit=remaining if remaining < math.inf else None)
        results = list(judge.optima(self.trial, prove=prove).values())
        if any(result.stopped for result in results):
            self.deadline.check()
            raise Unfollowed("the exact solve did not finish")
        if any(result.status == "unbounded" or result.value is None for result in results):
            return None
        return exact(judge.reported(self.trial, results[-1].value))

    def _number(self, given: Any) -> Answer | None:
        if type(given) is SymbolicLength:
            return Answer(value=terms_of(given, len(self.trial.net.links)), is_stated=True)
        return Answer(value=exact(given), is_stated=True) if math.isfinite(given) else None

    def _solution(self, given: Any, view: Any) -> Answer | None:
        spelling = repr(given) if type(given) in (list, tuple, dict) else None
        if spelling not in self._checked or spelling is None:
            self._checked[spelling] = self._from_record(checked_record(self.instance, given))
        return self._checked[spelling]

    def _from_record(self, record: Mapping[str, Any] | None) -> Answer | None:
        if record is None:
            return None
        value = None
        if not self.instance.query.objective.by_lengths:
            value = exact(self.judge.reported(self.trial, record["value"]) or 0)
        if "cut" in record:
            return Answer(cut=record["cut"], value=value)
        paths = [self._positions(path["links"]) for path in record["paths"]]
        first_of_demand = list(
            accumulate((d.count for d in self.instance.query.demands), initial=0)
        )
        for entry in record.get("unrouted", ()):
            at = first_of_demand[entry["demand"]]
            paths[at:at] = [()] * entry["count"]
        return Answer(tuple(paths), value=value)

    def _positions(self, links: Iterable[str]) -> tuple[int, ...]:
        return tuple(map(self.trial.net.links.position, links))


class SmallCount(PosedProblem):
    """A question whose value is a count of paths or risks, on a tiny network.

    There may be millions of those, and the checker's enumeration is far quicker than a solver.
    The study's witness is still solved by divpath's own methods, and must agree.
    """

    def __init__(
        self, judge: Judge, trial: Trial, deadline: Deadline, question: Mapping[str, Any]
    ) -> None:
        super().__init__(judge, trial, deadline)
        case = {"disjoint": trial.disjoint}
        self.small = checker.SmallInstance(numbered(trial), case, question, deadline)

    @cached_property
    def solutions(self) -> list[Answer]:
        return [] if self.small.optimum is None else [Answer(value=self.small.optimum)]

    def _solution(self, given: Any, view: Any) -> Answer | None:
        is_new_list = type(given) is list and repr(given) not in self._checked
        if (
            is_new_list
            and self.small.objective != "cut"
            and {*map(type, given)} <= {list, NoneType}
        ):
            # Any other spelling, and the wording of a fault, is left to the general check.
            with suppress(checker.FalseBound):
                paths = tuple(self._positions(map(str, path or ())) for path in given)
                self.small.require_feasible(paths)
                self._checked[repr(given)] = Answer(paths, value=self.small.count(paths))
        return super()._solution(given, view)


class OwnProblem(PosedProblem):
    """A problem of the user's, whose `Guarantee` lists the solutions or gives the optimum."""

    def __init__(self, judge: Judge, trial: Trial, deadline: Deadline) -> None:
        super().__init__(judge, trial, deadline)
        self.member = "solutions" if judge.guarantee._defines("solutions") else "optimum"
        self._listed: list[Answer] = []
        self._listed_for: Any = None  # one run; or True, if they are the same for all lengths
        self._keys: set[Any] | None = None  # of the solutions, if an answer can be looked up

    def rivals(self, view: Any) -> Sequence[Answer]:
        run = view._run
        if self._listed_for not in (True, (run, run.number)):
            questions = run.questions
            with run.apart_from_algorithm():
                self._listed = self._list(view.apart())
            self._listed_for = (run, run.number) if run.has_asked_since(questions) else True
        return self._listed

    def cost(self, answer: Answer, view: Any) -> Any:
        if answer.value is not None:
            return super().cost(answer, view)
        paths = self.link_ids(answer)
        value = self.judge.own_value(view, paths if answer.cut is None else answer.cut)
        return value if type(value) is SymbolicLength else exact(value)

    def _list(self, view: Any) -> list[Answer]:
        guarantee = self.judge.guarantee
        with user_code(guarantee):
            returned = answers.unpacked(getattr(guarantee, self.member)(view))
        if self.member == "optimum":
            returned = [] if returned is None else [returned]
        elif not isinstance(returned, list | tuple | set | frozenset):
            raise InputError(f"solutions returned {quoted(returned)}, not a list of answers.")
        if len(returned) > MOST_SOLUTIONS:
            raise Unfollowed(f"a network has over {MOST_SOLUTIONS:,} solutions")
        others = [own for own in returned if not isinstance(own, Real)]
        self._keys = None
        if self.member == "solutions" and len(others) == len(returned):
            self._keys = {self.judge.solution_key(self.trial, own) for own in others}
        listed = (
            self._number(own) if isinstance(own, Real) else self._read(own, view)
            for own in returned
        )
        return [own for own in listed if own is not None]

    def _solution(self, given: Any, view: Any) -> Answer | None:
        rivals = self.rivals(view)
        nothing = Answer((), value=0) if self.judge.maximises and rivals else None
        if given is None:
            return nothing
        try:
            key = answers.answer_key(self.trial.net, given)
        except InputError as fault:
            raise VerificationError(str(fault)) from None
        if self._keys is None:
            return self._read(given, view)._replace(is_stated=True) if key or nothing else None
        if key in self._keys:
            return self._read(given, view)
        if not key:
            return nothing
        raise VerificationError("the algorithm's answer is not among the solutions")

    def _read(self, given: Any, view: Any) -> Answer:
        """Return a cut, a list of paths, or a set of links, which is worth their total length."""
        net = self.trial.net
        given = self.judge.own_answer(self.trial, given)
        if isinstance(given, Mapping):
            return Answer(cut={kind: list(map(str, names)) for kind, names in given.items()})
        paths = tuple(map(self._positions, answers.link_lists(net, given)))
        if not answers.is_link_set(net, given):
            return Answer(paths)
        return Answer(paths, value=length_terms(paths[0], len(net.links), view._run.span.least))
