"""An integer program in the user's hands: solve it, relax it, write it, look at it."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any, Literal

import pyomo.environ as pyo

from divpath.backends import Engine, Outcome, export
from divpath.backends.driver import Driver
from divpath.backends.growing import GrowingModel
from divpath.backends.linear import Lazy, both, returning, sole_objective
from divpath.core.arguments import flag, seconds
from divpath.core.errors import (
    InputError,
    InputWarning,
    NotApplicableError,
    VerificationError,
    counted,
    quoted,
)
from divpath.core.instance import Instance
from divpath.display import html, notebook
from divpath.display.wording import MODEL_OPTIMUM
from divpath.io.files import PathLike, replacing
from divpath.methods.search import Log, Search, Settings
from divpath.modelling.answers import findings_of
from divpath.modelling.mathematics import written_out
from divpath.modelling.proving import solve_and_prove
from divpath.modelling.solutions import LpSolution, Solution
from divpath.modelling.statistics import SolveStatistics
from divpath.modelling.warm_start import given_answer
from divpath.problems.solving import checked
from divpath.runtime.deadline import Attempt, Deadline

NOTE = "This solves a model that may have been changed, so no optimality is claimed."
SHARING = ("risk_has_one_owner", "link_has_one_path", "node_has_one_path", "item_has_one_path")


class Formulation:
    """A question's integer program. `formulate` returns it.

    Attributes
    ----------
    model
        The Pyomo model. Anything linear may be added to it, fixed in it or deactivated. Of a model
        from PuLP, gurobipy or a file it is a copy, with the parts ``x``, ``rows`` and ``cost``.

    Examples
    --------
    >>> import divpath
    >>> divpath.formulate("k_paths", divpath.read("example:luo-wang-2"))
    <Formulation k_paths: 70 variables, 75 constraints>
    """

    def __init__(
        self,
        program: GrowingModel,
        instance: Instance,
        build_seconds: float,
        lazy: Lazy | None = None,
    ) -> None:
        self._program = program
        self._instance = instance
        self._lazy = lazy
        self._build_seconds = build_seconds
        self._sharing = _sharing_rows(program.model) if self._knows_the_variables else []

    @property
    def model(self) -> Any:
        """The Pyomo model."""
        return self._program.model

    @model.setter
    def model(self, model: Any) -> None:
        if self._program.separates or self._program.prices:
            raise InputError("a model that grows on demand cannot be replaced. Change it in place.")
        self._program.model = model

    def solve(
        self,
        solver: str = "highs",
        time_limit: float | None = None,
        check: bool = True,
        *,
        warm_start: Any = None,
        options: Mapping[str, Any] | None = None,
        log: bool = False,
        lazy: Lazy | None = None,
        prove: bool = False,
    ) -> Solution:
        """Solve the model as it stands.

        The paths are simple and meet every constraint by themselves, with no help from a stray
        cycle of flow. The model's variables are left at the solution.

        Parameters
        ----------
        solver
            "highs", "cpsat", "scip" or the name of another solver that Pyomo can drive.
        time_limit
            In seconds.
        check
            Whether the answer must still be one to the question. Pass False for a model that is
            loosened on purpose. A model of your own has no paths to check, so its optimum is
            compared with the question's. A difference is an `InputWarning`, and the solution's
            ``violation``.
        warm_start
            A `Result` or a `Solution` of this question, or a list of paths. If it breaks a side
            constraint it is only a hint.
        options
            The solver's own, by its own names. One that stops it early leaves a true bound.
            One that changes what the bound means is refused.
        log
            Print the solver's log.
        lazy
            Called with the model whenever its variables hold an integer solution. It returns the
            constraints that this breaks, if any. They hold for the rest of this solve.
        prove
            Prove the status and the bound too, by a branch-and-bound tree that is checked in exact
            fractions. The solver and the tree then share a time limit.

        Returns
        -------
        Solution

        Raises
        ------
        VerificationError
            If ``check`` is set, and the answer is not one to the question.
        InputError
            If a part of the model is not linear, or the solver, an option or the start is wrong.
        NotApplicableError
            If CP-SAT is given a variable that is not a bounded integer, if "paths" is to be proved,
            or if the model's numbers are beyond what can be vouched for.

        Examples
        --------
        >>> import divpath
        >>> program = divpath.formulate("k_paths", divpath.read("example:luo-wang-2"))
        >>> program.solve().objective
        13.0
        >>> program.model.risk_has_one_owner.deactivate()
        >>> program.solve(check=False).objective
        10.0
        """
        engine = Engine.checked("highs" if solver is None else solver, options, flag("log", log))
        limit = seconds("time_limit", time_limit)
        check = flag("check", check)
        if lazy is not None and not callable(lazy):
            raise InputError(f"lazy must be a function of the model, not {quoted(lazy)}.")
        if lazy is not None:
            lazy = returning(lazy)
        if flag("prove", prove) and self._program.prices:
            raise NotApplicableError(
                'a proof needs every column, and "paths" makes only some. Use "arc-flow".'
            )
        deadline = Deadline(limit)
        driver = None
        outcome = Outcome()
        proved = None
        if warm_start is not None:
            self._start_from(warm_start)
        with Attempt():  # the outcome claims only what its bound and its solution show
            driver = Driver(self._program, deadline, both(self._lazy, lazy))
            with driver.running() as outcome:
                if prove:
                    proved = solve_and_prove(driver, engine)
                else:
                    driver.solve(engine)
        run = SolveStatistics.of(outcome, driver, self._build_seconds, deadline.elapsed, limit)
        solution = replace(self._solution(outcome), _run=run, _proved=proved)
        return self._examined(solution, outcome.answer, check, engine.name, deadline)

    def solve_lp(self, time_limit: float | None = None) -> LpSolution:
        """Solve the LP relaxation of the model as it stands.

        Rows and columns that are made on demand are added until none is missing.

        Parameters
        ----------
        time_limit
            In seconds.

        Returns
        -------
        LpSolution
            The fractional values and the duals.

        Raises
        ------
        InputError
            If a part of the model is not linear.

        Examples
        --------
        >>> import divpath
        >>> lp = divpath.formulate("k_paths", divpath.read("example:luo-wang-2")).solve_lp()
        >>> lp.objective, max(value % 1 for value in lp.values["owns"].values())
        (10.0, 0.5)
        """
        deadline = Deadline(seconds("time_limit", time_limit))
        with Attempt() as attempt:
            optimum = Driver(self._program, deadline).solve_lp()
        if not attempt.finished:
            return LpSolution("unknown")
        if math.isinf(optimum.objective):
            return LpSolution("infeasible", optimum.objective)
        variables = self.model.component_data_objects(pyo.Var)
        fixed = [(variable, float(variable.value)) for variable in variables if _is_set(variable)]
        parts = [*optimum.values, *fixed], optimum.duals, optimum.reduced_costs
        values, duals, costs = map(_by_name, parts)
        return LpSolution("optimal", optimum.objective, values, duals, costs, **self._subject())

    def lp_bound(self, time_limit: float | None = None) -> float | None:
        """Return the optimum of the LP relaxation alone.

        Parameters
        ----------
        time_limit
            In seconds.

        Returns
        -------
        float or None
            Infinite if the relaxation has no solution, None if time ran out.

        Raises
        ------
        InputError
            If a part of the model is not linear.

        Examples
        --------
        >>> import divpath
        >>> divpath.formulate("k_paths", divpath.read("example:luo-wang-2")).lp_bound()
        10.0
        """
        return self.solve_lp(time_limit).objective

    def write(self, path: PathLike, format: Literal["lp", "mps"] | None = None) -> None:
        """Save the model for another solver. In MPS, a maximised objective is negated.

        If rows or columns are made on demand, the file has those so far, and says so.

        Parameters
        ----------
        path
            The file, which is replaced.
        format
            By default, as the file's suffix says.

        Raises
        ------
        InputError
            If the format is unknown, the file cannot be written, or the model is not linear.

        Examples
        --------
        >>> import divpath, tempfile
        >>> program = divpath.formulate("min_cut", divpath.read("example:luo-wang-1"))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     program.write(f"{folder}/cut.lp")
        """
        suffix = PurePath(path).suffix.lower()[1:]
        if format is None and suffix not in export.FORMATS:
            raise InputError(f"{path}: the name does not tell the format. End it in .lp or .mps.")
        text = self._text(suffix if format is None else format)
        with replacing(path) as temporary:
            temporary.write_bytes(text.encode("ascii"))

    def __repr__(self) -> str:
        return f"<Formulation {self._summary()}>"

    def _repr_html_(self) -> str:
        """Return the whole model as mathematics, and the network."""
        title = html.paragraph(self._summary(), strong=True)
        net = self._instance.query.asked_net
        labels = "risks" if len(net.links) <= notebook.LABELLED_LINKS else False
        return title + written_out(self.model) + notebook.picture(net, labels=labels)

    def _summary(self) -> str:
        variables = counted(self.model.nvariables(), "variable")
        constraints = counted(self.model.nconstraints(), "constraint")
        return f"{self._instance.query.problem}: {variables}, {constraints}"

    def _text(self, format: str) -> str:
        return export.dumps(self.model, format, self._incompleteness())

    def _incompleteness(self) -> str:
        """Say what a file of the model lacks. The text is empty if it lacks nothing."""
        incomplete = "This model is not complete: it has only the {} made on demand so far. {}"
        remark = ""
        if self._program.prices:
            remark = incomplete.format("columns", "Its optimum may be worse than the true one.")
        elif self._program.separates or self._lazy is not None:
            remark = incomplete.format("rows", "Its optimum is only a bound on the true one.")
        return remark

    @property
    def _knows_the_variables(self) -> bool:
        """Whether the values of the variables can be read as paths, or as a cut."""
        return True

    def _start_from(self, warm_start: object) -> None:
        self._program.start_from(given_answer(self._instance, warm_start))

    def _solution(self, outcome: Outcome) -> Solution:
        """Return the status, the objective and the bound of a solve."""
        if not outcome.solved and outcome.proved:
            return Solution("infeasible")
        if not outcome.solved:
            return Solution("unknown", None, outcome.bound)
        value = float(pyo.value(sole_objective(self.model))) + 0.0
        bound = outcome.bound
        if bound is not None and math.isclose(bound, value, rel_tol=1e-14):
            bound = value  # they are the same sum, in another order
        status: Any = "optimal" if outcome.proved else "feasible"
        return Solution(status, value, bound, **self._subject())

    def _subject(self) -> dict[str, Any]:
        """Return what a solution needs for its title and its picture."""
        return {"_query": self._instance.query, "_drawable": self._knows_the_variables}

    def _examined(
        self, solution: Solution, answer: Any, check: bool, solver: str, deadline: Deadline
    ) -> Solution:
        """Return the solution with its paths or its cut, which are checked against the question."""
        if solution.objective is None:
            return solution
        found = self._instance.query.as_asked(findings_of(self._instance, answer))
        solution = replace(solution, paths=found.get("paths", []), cut=found.get("cut"))
        notes = [MODEL_OPTIMUM if solution.status == "optimal" else NOTE]
        notes += self._lack_of_room(answer)
        try:
            search = Search(self._instance, Settings("ilp"), Log("ilp", solver, notes))
            result = checked(search, found)
        except VerificationError as error:
            if check:
                raise VerificationError(
                    f"{error} The model's answer is not one to the question. If you loosened "
                    "the model on purpose, call solve(check=False)."
                ) from None
            return replace(solution, violation=str(error))
        return replace(solution, result=replace(result, seconds=deadline.elapsed))

    def _lack_of_room(self, answer: Any) -> list[str]:
        """Warn if a loosened model has as many paths as the unchanged question can have."""
        slots = self._program.most_columns
        if not self._instance.query.question.maximises or len(answer) < slots:
            return []
        if _sharing_rows(self.model) == self._sharing:
            return []
        note = (
            f"The model has room for {counted(slots, 'path')} alone, and it is full. As it is "
            'loosened, more may fit. Ask with capacities, or loosen "k_paths" for a larger k.'
        )
        warnings.warn(note, InputWarning, stacklevel=4)
        return [note]


def _sharing_rows(model: Any) -> list[int]:
    """Return a fingerprint of the disjointness constraints, which shows whether they
    have changed.
    """
    parts = filter(None, map(model.component, SHARING))
    return [id(row.expr) for part in parts for row in part.values() if row.active]


def _is_set(variable: Any) -> bool:
    return bool(variable.fixed) and variable.value is not None


def _by_name(numbers: list[tuple[Any, float]]) -> dict[str, dict[Any, float]]:
    named: dict[Any, dict[Any, float]] = {}
    names = pyo.ComponentMap()  # Pyomo is slow to build a name
    for member, number in numbers:
        part = member.parent_component()
        if part not in names:
            names[part] = part.name
        named.setdefault(names[part], {})[member.index()] = number
    return named
