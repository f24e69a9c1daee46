"""An integer program in the user's hands: solve it, relax it, write it, look at it."""

import math
from dataclasses import replace
from pathlib import PurePath
from typing import Any, Literal

import pyomo.environ as pyo

from divpath import backends
from divpath.backends import export
from divpath.backends.linear import sole_objective
from divpath.core.arguments import flag, seconds
from divpath.core.arrays import Ints
from divpath.core.errors import InputError, VerificationError, counted
from divpath.core.instance import Instance
from divpath.core.objective import Existence, LeastCut
from divpath.core.result import labelled
from divpath.display import html, notebook
from divpath.display.wording import MODEL_OPTIMUM
from divpath.formulations import cycles, min_cut, routing
from divpath.io.files import PathLike, replacing
from divpath.methods.search import Log, Search, Settings
from divpath.problems.findings import Findings
from divpath.problems.solutions import LpSolution, Solution
from divpath.problems.solving import checked
from divpath.runtime.deadline import Deadline, OutOfTime

NOTE = "This solves a model that may have been changed, so no optimality is claimed."


class Formulation:
    """A question's integer program. `formulate` returns it.

    Attributes
    ----------
    model
        The Pyomo model. Anything linear may be added to it, fixed in it or deactivated.

    Examples
    --------
    >>> import divpath
    >>> divpath.formulate("k_paths", divpath.read("example:luo-wang-2"))
    <Formulation k_paths: 70 variables, 75 constraints>
    """

    def __init__(self, instance: Instance, model: Any) -> None:
        self._instance, self.model = instance, model

    def solve(
        self, solver: str = "highs", time_limit: float | None = None, *, check: bool = True
    ) -> Solution:
        """Solve the model as it stands.

        The paths are simple and meet every constraint by themselves, with no help from a stray
        cycle of flow. The model's variables are left at the solution.

        Parameters
        ----------
        solver
            "highs", "cpsat" or the name of another solver that Pyomo can drive.
        time_limit
            In seconds.
        check
            Whether the answer must still be one to the question. Pass False for a model that is
            loosened on purpose.

        Returns
        -------
        Solution

        Raises
        ------
        VerificationError
            If ``check`` is set, and the answer is not one to the question.
        InputError
            If a part of the model is not linear, or the solver is unknown.
        NotApplicableError
            If CP-SAT is given a variable that is not a bounded integer.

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
        backends.require_solver(solver)
        deadline, solver, check = _deadline(time_limit), solver or "highs", flag("check", check)
        try:
            outcome = self._solve_without_cycles(solver, deadline)
        except OutOfTime:
            return Solution("unknown")
        if not outcome.solved:
            return Solution("infeasible" if outcome.proved else "unknown")
        found, result, violation = self._findings(), None, None
        log = Log("ilp", solver, [MODEL_OPTIMUM if outcome.proved else NOTE])
        try:
            result = checked(Search(self._instance, Settings("ilp"), log), found)
        except VerificationError as error:
            violation = str(error)
            if check:
                raise VerificationError(
                    f"{violation} The model's answer is not one to the question. If you loosened "
                    "the model on purpose, call solve(check=False)."
                ) from None
        return Solution(
            "optimal" if outcome.proved else "feasible",
            float(pyo.value(sole_objective(self.model))),
            outcome.bound,
            result and replace(result, seconds=deadline.elapsed),
            paths=found.get("paths", []),
            cut=found.get("cut"),
            violation=violation,
            _query=self._instance.query,
        )

    def solve_lp(self, time_limit: float | None = None) -> LpSolution:
        """Solve the LP relaxation of the model as it stands, which is left unchanged.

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
        try:
            optimum = backends.relax(self.model, _deadline(time_limit))
        except OutOfTime:
            return LpSolution("unknown")
        if math.isinf(optimum.objective):
            return LpSolution("infeasible", optimum.objective)
        variables = self.model.component_data_objects(pyo.Var)
        fixed = [(variable, float(variable.value)) for variable in variables if variable.fixed]
        parts = [*optimum.values, *fixed], optimum.duals, optimum.reduced_costs
        values, duals, costs = map(_by_name, parts)
        return LpSolution("optimal", optimum.objective, values, duals, costs, self._instance.query)

    def lp_bound(self, time_limit: float | None = None) -> float | None:
        """The optimum of the LP relaxation alone.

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
        text = export.dumps(self.model, suffix if format is None else format)
        with replacing(path) as temporary:
            temporary.write_bytes(text.encode("ascii"))

    def __repr__(self) -> str:
        return f"<Formulation {self._summary()}>"

    def _repr_html_(self) -> str:
        """A row for each part of the model, with one member written out; and the network."""
        rows = []
        for kind in (pyo.Objective, pyo.Var, pyo.Constraint):
            for part in filter(len, self.model.component_objects(kind)):
                members = [member for member in part.values() if member.active]
                state = kind.__name__.lower().replace("var", "variable")
                example = _written_out(members[0]) if members else "inactive"
                rows.append((part.name, state, f"{len(members):,}", example))
        header = "name", "kind", "number", "the first"
        title = html.paragraph(self._summary(), strong=True)
        return title + html.table(rows, header) + notebook.picture(self._instance.query.net)

    def _summary(self) -> str:
        sizes = {"variable": self.model.nvariables(), "constraint": self.model.nconstraints()}
        return f"{self._instance.query.problem}: " + ", ".join(map(counted, sizes.values(), sizes))

    def _solve_without_cycles(self, solver: str, deadline: Deadline) -> backends.Outcome:
        """A flow may meet "pass this node" by a cycle off its path. Forbid those that turn up."""
        model = self.model
        model._cycles = pyo.ConstraintList()
        try:
            while True:
                outcome = backends.solve(model, solver, deadline)
                routed = outcome.solved and hasattr(model, "PATHS")
                needed = cycles.drop(model, sole_objective(model)) if routed else []
                if not needed:
                    return outcome
                deadline.check()
                for nodes in needed:
                    cycles.forbid(model, nodes, model._cycles)
        finally:
            model.del_component(model._cycles)

    def _findings(self) -> Findings:
        instance = self._instance
        if isinstance(instance.query.objective, LeastCut):
            cut = min_cut.read_cut(self.model)
            return {"status": "feasible", "cut": instance.named(cut), **_costing(len(cut))}
        paths = list(routing.read_paths(self.model).values())
        named = labelled(instance.net, paths, list(instance.query.totalled))
        return {"status": "feasible", "paths": named, **_measured(instance, paths)}


def _measured(instance: Instance, paths: list[Ints]) -> Findings:
    """The value of these paths as an answer to the plain question."""
    objective = instance.query.objective
    if objective.counts:
        return {"value": len(paths), "lower_bound": len(paths)}
    if isinstance(objective, Existence) or len(paths) != len(instance.slots):
        return {}
    shared = instance.named(instance.shared(paths)) if objective.allows_sharing else None
    return _costing(objective.cost(instance, paths)) | {"shared": shared}


def _costing(value: float) -> Findings:
    return {"value": value, "upper_bound": value}


def _by_name(numbers: list[tuple[Any, float]]) -> dict[str, dict[Any, float]]:
    named: dict[Any, dict[Any, float]] = {}
    names = pyo.ComponentMap()  # a name takes long to spell
    for member, number in numbers:
        part = member.parent_component()
        if part not in names:
            names[part] = part.name
        named.setdefault(names[part], {})[member.index()] = number
    return named


def _written_out(member: Any) -> str:
    if member.ctype is pyo.Var:
        return f"{member.name} in {member.domain}"
    text = str(member.expr)
    if member.ctype is pyo.Objective:
        text = f"{'minimise' if member.is_minimizing() else 'maximise'} {text}"
    return text if len(text) <= 140 else f"{text[:90]} ... {text[-45:]}"


def _deadline(time_limit: float | None) -> Deadline:
    return Deadline(seconds("time_limit", time_limit))
