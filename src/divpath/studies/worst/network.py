"""The worst case of a guarantee on one network, over all lengths and all choices."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

from divpath.certificates.worst_case import COUNTS
from divpath.core.errors import InputError, NotApplicableError, VerificationError
from divpath.runtime.deadline import Deadline
from divpath.studies.crashes import user_code
from divpath.studies.gaps import answers, forms
from divpath.studies.gaps.chance import Draw, exact
from divpath.studies.gaps.judge import Judge
from divpath.studies.gaps.trial import Trial
from divpath.studies.watchdog import watched
from divpath.studies.worst.alpha import ALL, RationalFunction
from divpath.studies.worst.cells import Range, integers
from divpath.studies.worst.following import Unfollowed, user_traceback
from divpath.studies.worst.leaves import BoundFails
from divpath.studies.worst.problems import Answer, numbered, plain_question, problem_on
from divpath.studies.worst.proofs import LeafWriter, Outcome
from divpath.studies.worst.ratios import GapSearch, Piece, Rivals
from divpath.studies.worst.runs import AlgorithmRun
from divpath.studies.worst.symbolic import SymbolicLength, terms_of
from divpath.studies.worst.tree import ChoiceTree, Node
from divpath.studies.worst.views import Exploring, ExploringEveryAlpha

T = TypeVar("T")


@dataclass(frozen=True)
class Settings:
    """What is the same for all networks of a study."""

    judge: Judge
    span: Range
    writes_proof: bool = False
    tolerance: Any = None  # of a witness without zeros and ties, if one is asked for
    is_for_every_alpha: bool = False

    @cached_property
    def question(self) -> dict[str, Any]:
        return plain_question(self.judge)


class WrongAnswer(Exception):
    """The algorithm has crashed, or its answer is not valid."""

    def __init__(self, fault: str, note: str, trace: str | None = None) -> None:
        self.fields = {"fault": fault, "note": note, "traceback": trace}


class Outside(Exception):
    """The network, at the current lengths, is outside the class. The message is the reason."""


class Leaf(NamedTuple):
    """What one run has shown. A cost is a number, or a linear form in the lengths."""

    outside: str | None = None  # the reason, if the network is outside the guarantee's class
    bound: Any = None
    outcomes: Sequence[tuple[Any, Answer | None]] = ()  # each with its probability
    costs: Sequence[Any] = ()  # of those answers; none if an answer is missing
    rivals: Sequence[Answer] = ()
    best: tuple[Answer, Any] | None = None  # the optimum and its cost, if an answer is a number


@dataclass
class Searches:
    """The worst gaps under one bound: in all cells, and in their interiors."""

    exact: GapSearch
    generic: GapSearch | None = None
    both: list[GapSearch] = field(init=False)

    def __post_init__(self) -> None:
        self.both = [self.exact, self.generic] if self.generic else [self.exact]


class Examination:
    """Runs the algorithm through all the cells of one network, and measures each answer."""

    def __init__(
        self, settings: Settings, trial: Trial, deadline: Deadline, run: AlgorithmRun | None = None
    ) -> None:
        self.settings = settings
        self.judge = settings.judge
        self.span = settings.span
        self.trial = trial
        self.links = len(trial.net.links)
        self.deadline = deadline
        self.is_for_all = trial.alpha == ALL
        self.is_ours = not self.judge.runs_user_code
        # With every α, the values 0 and 1 are run for the gap, and all together for the proof.
        writes_proof = settings.writes_proof and self.is_for_all == settings.is_for_every_alpha
        self.tree = ChoiceTree(self.span) if writes_proof else None
        self.run = run or AlgorithmRun(self.links, self.span, deadline, self.tree)
        posed = replace(trial, alpha=0.5) if self.is_for_all else trial
        self.problem = problem_on(self.judge, settings.question, posed, deadline)
        self.by_bound: dict[Any, Searches] = {}  # the bound may differ from cell to cell
        self.bounds: set[str] = set()  # the finite ones, as a proof spells them
        self.cells = 0
        # If a cost is a count: the probabilities and the paths of the answers, for each leaf.
        self.answers: set[tuple[Any, ...]] = set()
        self._measured: set[Any] = set()  # the costs that are measured over the whole range
        self._fixed_bound: Any = None  # once it is known not to depend on the lengths
        self._rivals: tuple[Sequence[Answer], Rivals] | None = None

    def explore(self, inspect: Callable[[Leaf], None] | None = None) -> None:
        """Go through all runs, and show each leaf to ``inspect`` first.

        Raises `WrongAnswer`, `Unfollowed` or, for all α at once, `BoundFails`.
        """
        view = self.view(self.run)
        is_count = self.settings.question["objective"] in COUNTS
        for leaf in self.run.every(lambda: self.guarded(partial(self._leaf, view))):
            if inspect is not None:
                inspect(leaf)
            if is_count:
                self.answers.add(tuple((p, own and own.paths) for p, own in leaf.outcomes))
            if leaf.outside is None and leaf.rivals:
                self.cells += 1
                if not self.is_for_all:
                    self._measure(leaf)
            if self.is_for_all or (self.tree is not None and not self.is_violated):
                self._write(leaf)

    @property
    def is_violated(self) -> bool:
        return any(own.exact.gap > bound for bound, own in self.by_bound.items())

    def entry(self, stands_for_renamings: bool) -> Node:
        """Return the network's entry in a proof. The number of its case is added later."""
        assert self.tree is not None
        entry = numbered(self.trial) | {"renamings": stands_for_renamings}
        if self.bounds:
            entry["bound"] = max(self.bounds, key=str if self.is_for_all else Fraction)
        if self._writer.first_stated is not None:
            entry["rivals"] = self._writer.first_stated
        return entry | {"forms": list(self.tree.forms), "tree": self.tree.root}

    def view(self, run: AlgorithmRun) -> Exploring:
        """Return the trial as the code sees it in this run."""
        kind = ExploringEveryAlpha if self.is_for_all else Exploring
        return kind.of(self.trial, run, lambda: self._pairs, self.is_ours)

    def guarded(self, code: Callable[[], T]) -> T:
        """Call code that may loop. Raises `StillRunning` if it does."""
        if self.is_ours:
            return code()
        remaining = self.deadline.remaining
        return watched(code, remaining if remaining < math.inf else None)

    def outcomes(self, view: Exploring) -> list[tuple[Any, Answer | None]]:
        """Return the algorithm's checked answers, each with its probability. Raises `Outside`."""
        returned = view._run.over_all_draws(partial(self._returned, view))
        view._run.type_errors.stop()
        view._run.require_no_failure()
        try:
            return [(chance, self.problem.answer(given, view)) for chance, given in returned]
        except VerificationError as error:
            if isinstance(error, forms.AmbiguousEdge) or any(
                answers.is_ambiguous(self.trial.net, given) for _, given in returned
            ):
                note = "the answer names nodes that parallel links join. Give link ids"
                raise Unfollowed(note) from None
            raise WrongAnswer("paths", str(error).rstrip(".")) from None

    def bound(self, view: Exploring) -> Any:
        """Return the claimed gap.

        In a study of every α it is a formula, as text. Raises `Outside`.
        """
        if self._fixed_bound is not None:
            return self._fixed_bound
        run, guarantee = view._run, self.judge.guarantee
        questions = run.questions
        seen = self._seen_by_code(view.apart())
        with run.apart_from_algorithm(), user_code(guarantee, self.judge.bound):
            if reason := guarantee.obstacle(seen.net):
                raise Outside(reason)
            bound = self._bound_for_all(view) if self.is_for_all else self._single_bound(seen)
        run.type_errors.stop()
        if not run.has_asked_since(questions):
            self._fixed_bound = bound
        return bound

    def _single_bound(self, trial: Trial) -> Any:
        try:
            if self.judge.bound is None:
                bound: Any = self.judge.guarantee.bound(trial)
                if type(bound) is SymbolicLength:
                    raise InputError("worst_case takes no bound that depends on the lengths.")
                if type(bound) in (int, Fraction):
                    return bound
            return exact(self.judge.allowed(trial))
        except ZeroDivisionError:
            if self.settings.is_for_every_alpha:  # such as 1/α, which claims nothing at 0
                return math.inf
            raise

    def _bound_for_all(self, view: Exploring) -> Any:
        alpha: Any = RationalFunction([0, 1])
        bound: Any = self.judge.bound
        if bound is None:
            bound = self.judge.guarantee.bound(
                Exploring.of(replace(self.trial, alpha=alpha), view._run, list)
            )
        elif callable(bound):
            bound = bound(alpha)
        if type(bound) is SymbolicLength:
            raise InputError("worst_case takes no bound that depends on the lengths.")
        return math.inf if bound == math.inf else RationalFunction.of(bound).spelled()

    def _seen_by_code(self, view: Exploring) -> Trial:
        """Return the trial that the guarantee gets.

        Our own algorithms that count paths get the plain one, since no length changes their count.
        """
        if self.is_ours and not self.judge.kind.has_alpha:
            view._run.sees_order = True
            return self.trial
        return view

    @cached_property
    def _pairs(self) -> list[list[list[str]]]:
        """All solutions, among which our own algorithms for pairs choose."""
        try:
            return list(map(self.problem.link_ids, self.problem.solutions))
        except NotApplicableError:
            raise Unfollowed("a network has too many paths to list") from None

    def _returned(self, view: Exploring, draw: Draw) -> Any:
        """Return what the algorithm returns when its random draws are made by ``draw``."""
        object.__setattr__(view, "_drawing", draw)  # a frozen dataclass, and this one is our own
        expects_paths = not (self.judge.has_own_exact_side or self.judge.kind.seeks_cut)
        try:
            given = answers.unpacked(self.judge.guarantee._every_run(self._seen_by_code(view)))
            return [given] if expects_paths and answers.is_lone_path(given) else given
        except NotApplicableError as reason:
            view._run.require_no_failure()
            raise Outside(str(reason).rstrip(".")) from None
        except answers.UsageError:
            raise
        except Exception as error:
            view._run.require_no_failure()
            note = f"the algorithm crashed: it raised {error!r}"
            raise WrongAnswer(type(error).__name__, note, user_traceback(error)) from None
        finally:
            object.__setattr__(view, "_drawing", None)

    def _leaf(self, view: Exploring) -> Leaf:
        """Run the algorithm once, and work out the cost of its answer."""
        try:
            bound = self.bound(view)
            outcomes = self.outcomes(view)
        except Outside as reason:
            return Leaf(outside=str(reason))
        with self.run.apart_from_algorithm():
            try:
                rivals = self.problem.rivals(view)
            except NotApplicableError as reason:
                raise Unfollowed(str(reason).rstrip(".")) from None
            given = [answer for _, answer in outcomes if answer is not None]
            if not rivals or len(given) < len(outcomes):
                return Leaf(None, bound, outcomes, (), rivals)
            costs = [self._kept(self.problem.cost(answer, view)) for answer in given]
            best = None
            if any(answer.is_stated for answer in given):
                if self.is_for_all:
                    raise Unfollowed("for all alphas, the algorithm must return its paths")
                answer, cost = self.best(view)
                best = answer, self._kept(cost)
        return Leaf(None, bound, outcomes, costs, rivals, best)

    def best(self, view: Exploring) -> tuple[Answer, Any]:
        """Return an optimal solution and its cost.

        Choosing it splits the cell like any other choice.
        """
        rivals = self.problem.rivals(view)
        costs = [self.problem.cost(rival, view) for rival in rivals]
        at = view._run.least([-cost for cost in costs] if self.judge.maximises else costs)
        return rivals[at], costs[at]

    def _kept(self, cost: Any) -> Any:
        """Convert a cost to a linear form or a number.

        Unlike a symbolic length, those outlast the run.
        """
        return terms_of(cost, self.links) if type(cost) is SymbolicLength else cost

    def _form(self, cost: Any) -> Any:
        return cost if type(cost) is tuple else terms_of(cost, self.links)

    def _measure(self, leaf: Leaf) -> None:
        """Find the worst gap in the current cell, and keep it if it is the worst so far."""
        cell, script = self.run.place.cell, self.run.script
        if cell.is_whole_range and len(leaf.costs) == 1 and not leaf.best and self._has_one_goal:
            # Where only ties are broken, many runs end with the same cost.
            if leaf.costs[0] in self._measured:
                return
            self._measured.add(leaf.costs[0])
        if leaf.bound not in self.by_bound:
            new = partial(GapSearch, self.span, self.judge.guarantee.measure == "ratio", leaf.bound)
            tolerance = self.settings.tolerance
            self.by_bound[leaf.bound] = Searches(new(), new(tolerance) if tolerance else None)
        searches = self.by_bound[leaf.bound].both
        gap = self._constant_gap(leaf)
        if gap is not None:
            for search in searches:
                search.offer(cell, script, gap)
            return
        weighted = [
            [chance * term for term in self._form(cost)] if chance != 1 else self._form(cost)
            for (chance, _), cost in zip(leaf.outcomes, leaf.costs, strict=True)
        ]
        expected = tuple(map(sum, zip(*weighted, strict=True)))
        maximises = self.judge.maximises
        for search in searches:
            if leaf.best is not None:
                optimum = Rivals([Piece(self._form(leaf.best[1]))])
                self._require_sign(optimum, cell)
                search.measure(cell, script, expected, optimum, maximises)
                search.measure(cell, script, expected, optimum, not maximises)
            else:
                search.measure(cell, script, expected, self._rivals_of(leaf), maximises)

    @property
    def _has_one_goal(self) -> bool:
        """Whether all cells have the same bound and the same rivals."""
        return self._fixed_bound is not None and not self.judge.has_own_exact_side

    def _constant_gap(self, leaf: Leaf) -> Any:
        """Return the gap, if it is the same for all lengths in the cell."""
        if not leaf.costs:
            return math.inf
        optimum = leaf.rivals[0].value if len(leaf.rivals) == 1 else None
        if optimum is None or tuple in map(type, (optimum, *leaf.costs)):
            return None
        return gap_between(expectation(leaf.outcomes, leaf.costs), optimum, self.judge)

    def _require_sign(self, optimum: Rivals, cell: Any) -> None:
        """Refuse a negative optimum, for which a ratio has no meaning."""
        if self.judge.guarantee.measure == "ratio" and cell.rises(integers(-optimum.costs[0])):
            raise InputError('the optimum can be negative. Use measure = "difference".')

    def _rivals_of(self, leaf: Leaf) -> Rivals:
        if self._rivals is None or self._rivals[0] is not leaf.rivals:
            self._rivals = leaf.rivals, Rivals(self._pieces(leaf.rivals))
        return self._rivals[1]

    def _pieces(self, solutions: Sequence[Answer]) -> list[Piece]:
        """Split each solution's cost into linear pieces, by running it symbolically like an
        algorithm.
        """
        run = AlgorithmRun(self.links, self.span, self.deadline)
        view = Exploring.of(self.trial, run, list, is_ours=True)
        known = len(run.root.cell.rows)

        def cost_of(solution: Answer) -> Any:
            return terms_of(self.problem.cost(solution, view), self.links)

        return [
            Piece(cost, list(map(tuple, run.place.cell.rows[known:].tolist())))
            for solution in solutions
            for cost in run.every(partial(cost_of, solution))
        ]

    @cached_property
    def _writer(self) -> LeafWriter:
        measure = self.judge.guarantee.measure
        return LeafWriter(
            self.trial.net, self.span, self.settings.question, measure, self.trial.alpha
        )

    def _write(self, leaf: Leaf) -> None:
        """Prove the bound in the current cell. If a proof is being written, add the leaf to it."""
        place = self.run.place
        node = self._proved(leaf)
        if place.node is not None:
            place.node.update(node)

    def _proved(self, leaf: Leaf) -> Node:
        if leaf.outside is not None or leaf.bound == math.inf:
            return {"kind": "outside", "reason": leaf.outside or "the bound is infinite"}
        self._writer.meet(leaf.rivals, lambda: self._pieces(leaf.rivals))
        if not leaf.rivals:
            return self._writer.unsolvable()
        if not leaf.costs:
            raise BoundFails(Fraction(1, 2))  # an answer is missing, whatever α is
        outcomes = [
            Outcome(chance, answer, self._form(cost))
            for (chance, answer), cost in zip(leaf.outcomes, leaf.costs, strict=True)
            if answer is not None
        ]
        best = leaf.best and Outcome(1, leaf.best[0], self._form(leaf.best[1]))
        self.bounds.add(str(leaf.bound))
        return self._writer.answered(self.run.place.cell, str(leaf.bound), outcomes, best)


def expectation(outcomes: Sequence[tuple[Any, Any]], costs: Sequence[Any]) -> Any:
    """Return the expected cost. Each outcome is a probability and an answer."""
    if len(costs) == 1:
        return costs[0]
    return sum(chance * cost for (chance, _), cost in zip(outcomes, costs, strict=True))


def gap_between(found: Any, optimum: Any, judge: Judge) -> Any:
    """Return the gap of two exact numbers, of the larger against the smaller."""
    smaller, larger = sorted([found, optimum])
    if judge.guarantee.measure == "difference":
        return Fraction(larger - smaller)
    if smaller == larger:
        return Fraction(1)
    return Fraction(larger, smaller) if smaller > 0 else math.inf
