"""Check a user's model on one network: build it, solve it, and compare with the exact optimum."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

import pyomo.environ as pyo

import divpath
from divpath.backends import Engine, scaling
from divpath.backends.driver import Driver
from divpath.backends.linear import linear_form, sole_objective
from divpath.backends.outcome import Unbounded
from divpath.batch.journal import Row
from divpath.core.errors import (
    NotApplicableError,
    VerificationError,
    listing,
)
from divpath.core.network import Network
from divpath.core.objective import Existence, Length
from divpath.modelling.own import program_of
from divpath.problems.valuation import checked_value
from divpath.runtime.deadline import Attempt, Deadline
from divpath.studies.crashes import user_code
from divpath.studies.gaps.answers import UsageError
from divpath.studies.gaps.judge import Judge
from divpath.studies.gaps.trial import Trial
from divpath.studies.gaps.verdicts import SKIPPED, VIOLATED, EarlyVerdict, crash, described
from divpath.studies.model_check import variables
from divpath.studies.watchdog import StillRunning, endless, watched

T = TypeVar("T")
Build = Callable[[Network, str, str], Any]

SECONDS = 20  # for one solve of the model
TOLERANCE = 1e-6  # a model may have continuous variables, which a solver only approximates


class TooSlow(UsageError):
    """The model is not solved in the time that a small network should take."""


class _Solved(NamedTuple):
    """A Pyomo model, whose variables hold its optimal solution if it has one."""

    model: Any
    optimum: float | None  # None if it is infeasible, and infinite if it is unbounded
    maximises: bool


@dataclass(frozen=True)
class ModelJudge(Judge):
    """The judge of a user's model on one trial. Its guarantee serves only to name the question."""

    _: KW_ONLY
    build: Build
    model_solver: str
    parallel: bool  # whether the model must handle parallel links
    isolated: bool  # whether it must handle nodes that have no link
    known_optima: dict[Network, float | None] = field(default_factory=dict)

    def exact_optimum(self, trial: Trial) -> float | None:
        """Return the question's optimum, or None if it has no solution."""
        if trial.net not in self.known_optima:
            row: Row = {"optimum": None}
            self._solve(trial, row)
            self.known_optima[trial.net] = row["optimum"]
        return self.known_optima[trial.net]

    def reported(self, trial: Trial, value: Any) -> Any:
        return value

    def record(self, trial: Trial) -> None:
        return None

    def _try(self, trial: Trial, row: Row) -> None:
        row |= {"bound": 0, "solution": None}
        self._require_in_class(trial.net)
        row["optimum"] = optimum = self.exact_optimum(trial)
        built = _watched(partial(self._built, trial), trial, "build")
        solved = _watched(partial(self._solved, built, trial), trial, "the model")
        if solved.optimum is not None and math.isfinite(solved.optimum):
            row["found"] = solved.optimum
        # The dual of an LP is unbounded where the LP has no solution.
        no_solution = -math.inf if self.kind.maximises else math.inf
        if not _agree(None if solved.optimum == no_solution else solved.optimum, optimum):
            raise self._refutation(solved, optimum)
        if optimum is not None:
            row["solution"] = self._checked_solution(solved.model, trial, optimum)
            row["gap"] = 0.0

    def _require_in_class(self, net: Network) -> None:
        """Skip a network with parallel links or isolated nodes, unless the model must handle them.

        Shrinking a counterexample can produce such networks.
        """
        pairs = {ends if net.directed else frozenset(ends) for ends in net.link_ends.values()}
        if len(pairs) < len(net.links) and not self.parallel:
            raise EarlyVerdict(SKIPPED, "it has parallel links")
        if not net.links_at.sizes.all() and not self.isolated:
            raise EarlyVerdict(SKIPPED, "a node has no link")

    def _built(self, trial: Trial) -> Any:
        """Call the user's ``build``, and turn its exceptions into a verdict."""
        net = trial.net
        s = str(trial.net.source)
        t = str(trial.net.target)
        try:
            return self.build(net, s, t)
        except NotApplicableError as error:
            raise EarlyVerdict(SKIPPED, str(error).rstrip(".")) from None
        except (Exception, SystemExit) as error:
            # Pyomo refuses "the arcs out of s add up to 1" if there are none, though it is right.
            if trial.shortest_path() is None:
                raise EarlyVerdict(SKIPPED, "build fails where no path leads from s to t") from None
            raise crash("build", error) from None

    def _solved(self, built: Any, trial: Trial) -> _Solved:
        """Solve what ``build`` returned. An unbounded model gets an infinite optimum."""
        try:
            program, lazy = program_of(built)
            model = program.model
            if isinstance(self.instance(trial).query.objective, Existence):
                _drop_objective(model)
            objective = sole_objective(model)
            maximises = not objective.is_minimizing()
            try:
                is_feasible = self._optimise(program, lazy, trial)
            except Unbounded:  # or infeasible, which a solver may not tell apart
                _drop_objective(model)
                is_feasible = self._optimise(program, lazy, trial)
                best = math.inf if maximises else -math.inf
                return _Solved(model, best if is_feasible else None, maximises)
        except NotApplicableError as refusal:
            raise UsageError(str(refusal)) from None
        return _Solved(model, _value(objective) if is_feasible else None, maximises)

    def _optimise(self, program: Any, lazy: Any, trial: Trial) -> bool:
        """Leave an optimal solution in the model, and say whether there is one."""
        engine = Engine(self.model_solver)
        with Attempt() as attempt, user_code(self.build):
            driver = Driver(program, Deadline(SECONDS), lazy)
            engine.require(driver.matrix)
            with driver.running() as outcome:
                if not scaling.is_badly_scaled(driver.matrix):
                    driver.relax()  # this settles most tiny models before a solver could start
                driver.solve(engine)
        if not attempt.finished:
            raise TooSlow(f"on {described(trial)}, the model takes over {SECONDS} s to solve.")
        return outcome.solved

    def _refutation(self, solved: _Solved, optimum: float | None) -> EarlyVerdict:
        """Return the verdict on a model whose optimum is not the question's."""
        found = solved.optimum
        values = f"it has {_in_words(found)}, and the question {_in_words(optimum)}"
        if solved.maximises != self.kind.maximises and found is not None:
            senses = ("maximises", "minimises") if solved.maximises else ("minimises", "maximises")
            note = f"the objective has the wrong sense: the model {senses[0]}, and "
            note += f"{self.kind.name} {senses[1]}. So {values}"
            return EarlyVerdict(VIOLATED, note, "sense")
        if found is None or optimum is None:
            is_loose = optimum is None
        else:
            is_loose = (found > optimum) == self.kind.maximises
        fault = "loose" if is_loose else "tight"
        return EarlyVerdict(VIOLATED, f"the model is too {fault}: {values}", fault)

    def _checked_solution(self, model: Any, trial: Trial, optimum: float) -> str:
        """Check that the model's solution is an optimal answer.

        Return "valid", or "unread" if the solution cannot be read from the variables.
        """
        if self.kind.seeks_cut:
            return self._checked_cut(model, trial)
        instance = self.instance(trial)
        net = trial.net
        paths = int(optimum) if self.kind.maximises else len(instance.slots)
        by_length = isinstance(instance.query.objective, Length)
        used = variables.used_links(model, net, paths, by_length)
        if used is None:
            return "unread"
        question = self.question(trial)
        if question.get("avoid") or question.get("ignore_unavoidable"):
            return "unread"  # with fewer links, these would mean something else
        unused = [link for link in net.links if link not in used]
        # The solution is right if its links alone allow the optimum.
        solve = getattr(divpath, self.kind.name)
        best = solve(net, **question | {"avoid": {"links": unused}})
        within = None if best.status == "infeasible" else best.value or 0
        if not _agree(within, optimum):
            links = listing([link for link in net.links if link in used], 20) or "no link"
            note = f"the model's optimum is right, but its solution is not: it uses {links}, "
            raise EarlyVerdict(VIOLATED, note + "which hold no optimal paths", "paths")
        return "valid"

    def _checked_cut(self, model: Any, trial: Trial) -> str:
        cut = variables.failing_items(model, trial.net, with_nodes=trial.disjoint == "node")
        if cut is None:
            return "unread"
        try:
            checked_value(self.instance(trial), cut)
        except VerificationError as error:
            note = f"the model's optimum is right, but its solution is no cut: {error}"
            raise EarlyVerdict(VIOLATED, note.rstrip("."), "paths") from None
        return "valid"


def _watched(code: Callable[[], T], trial: Trial, what: str) -> T:
    try:
        return watched(code, None)
    except StillRunning as stopped:
        raise endless(what, described(trial), stopped, has_limit=False) from None


def _drop_objective(model: Any) -> None:
    """Replace the objective by 0, so that every feasible solution is optimal."""
    model.del_component("_no_objective")
    for objective in model.component_data_objects(pyo.Objective, active=True):
        objective.deactivate()
    model._no_objective = pyo.Objective(expr=0)


def _value(objective: Any) -> float:
    """Evaluate the objective. A variable that has no value is in no constraint, and counts as 0."""
    form = linear_form(objective, objective.expr)
    terms = zip(form.linear_coefs, form.linear_vars, strict=True)
    return float(form.constant + sum(cost * (variable.value or 0) for cost, variable in terms))


def _agree(found: float | None, optimum: float | None) -> bool:
    if found is None or optimum is None:
        return found is optimum
    return math.isclose(found, optimum, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def _in_words(optimum: float | None) -> str:
    if optimum is None:
        return "no solution"
    return f"the optimum {optimum:.10g}" if math.isfinite(optimum) else "an unbounded objective"
