"""One solve of a comparison: a formulation on a network, with a solver."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import divpath
from divpath.batch.journal import Row
from divpath.core.errors import DivpathError, InputError, NotApplicableError
from divpath.core.network import Network
from divpath.core.query import Query
from divpath.core.questions import QUESTIONS
from divpath.runtime.deadline import Deadline
from divpath.studies.comparison.formulations import is_own
from divpath.studies.crashes import user_code
from divpath.studies.gaps.cases import Generated, Given, PlannedTrial, Stage
from divpath.studies.watchdog import StillRunning, endless, watched

if TYPE_CHECKING:
    from divpath.modelling.formulation import Formulation

Origin = Generated | Given

COLUMNS: dict[str, type] = {
    **dict.fromkeys(("instance", "source", "target", "formulation", "solver", "status"), str),
    **dict.fromkeys(("objective", "bound", "root_bound"), float),
    **dict.fromkeys(("variables", "constraints", "nonzeros", "nodes", "cuts"), int),
    **dict.fromkeys(("build_seconds", "solve_seconds", "seconds"), float),
    "note": str,
    "own": bool,
}


@dataclass(frozen=True)
class CompareWork:
    """Turns a network, the name of a formulation and a solver into a row."""

    stage: Stage
    problem: str
    question: Mapping[str, Any]
    formulations: Mapping[str, Any]
    warm_start: bool
    time_limit: float | None

    def __call__(self, task: tuple[Origin, str, str]) -> Row:
        origin, name, solver = task
        net = self._network(origin)
        formulation = self.formulations[name]
        row = self._place(net) | {"formulation": name, "solver": solver, "own": is_own(formulation)}
        try:
            with user_code(formulation if callable(formulation) else None):
                return row | self._measured(net, formulation, solver)
        except NotApplicableError as refusal:
            return row | {"status": "refused", "note": str(refusal)}
        except StillRunning as stopped:
            if self.time_limit is None:
                raise endless(name, net.name or "a network", stopped) from None
            return row | {"status": "unknown", "note": "The time ran out while building the model."}
        except DivpathError as error:
            if not row["own"]:
                raise
            raise InputError(f"{name}, on {net.name or 'a network'}: {error}") from None

    def exact_row(self, origin: Origin) -> Row:
        """Return what the question's own function finds, in the form of a row."""
        net = self._network(origin)
        result = getattr(divpath, self.problem)(net, **self.question, time_limit=self.time_limit)
        maximises = QUESTIONS[self.problem].maximises
        row = self._place(net) | {"formulation": self.problem, "solver": "auto"}
        row |= {
            "status": "infeasible" if result.status == "unbounded" else result.status,
            "objective": result.value,
            "bound": result.upper_bound if maximises else result.lower_bound,
        }
        if self._asks_existence and result.paths:
            row |= {"status": "optimal", "objective": 0}
        return row

    @property
    def _asks_existence(self) -> bool:
        return self.question.get("minimize", "length") is None

    def _network(self, origin: Origin) -> Network:
        return self.stage.trial(PlannedTrial(origin)).net

    def _place(self, net: Network) -> Row:
        source, target = net.source, net.target
        if "demands" in self.question:
            first = Query.demands_in(self.question["demands"])[0]
            source, target = str(first.source), str(first.target)
        return {"instance": net.name, "source": source, "target": target}

    def _measured(self, net: Network, formulation: Any, solver: str) -> Row:
        """Build the model, solve its LP relaxation and solve it, all within the time limit."""
        _load(solver)
        start = self._start(net) if self.warm_start and not is_own(formulation) else None
        deadline = Deadline(self.time_limit)
        program = self._built(net, formulation)
        root_bound = None
        if not (program._program.separates or program._program.prices):
            root_bound = program.lp_bound(self._share(deadline, 1 / 2))
        check = not is_own(formulation)  # the comparison itself checks the user's optimum
        solution = program.solve(solver, self._share(deadline, 1), check, warm_start=start)
        figures: Row = {"objective": solution.objective, "bound": solution.bound}
        figures |= solution._run.known
        if root_bound is not None:
            figures["root_bound"] = root_bound
        figures["seconds"] = figures["build_seconds"] + figures["solve_seconds"]
        figures = {
            key: value
            for key, value in figures.items()
            if value is not None and math.isfinite(value)
        }
        if self._asks_existence:  # the user's model may have any objective, and it means nothing
            figures |= {key: 0.0 for key in ("objective", "bound", "root_bound") if key in figures}
        return {"status": solution.status, **figures}

    def _built(self, net: Network, formulation: Any) -> "Formulation":
        problem: Any = self.problem
        build = partial(divpath.formulate, problem, net, formulation=formulation, **self.question)
        if self.time_limit is None and not is_own(formulation):
            return build()
        return watched(build, self.time_limit)

    def _share(self, deadline: Deadline, share: float) -> float | None:
        """Return this share of the time that is left."""
        return None if self.time_limit is None else share * deadline.remaining

    def _start(self, net: Network) -> Any:
        result = getattr(divpath, self.problem)(net, **self.question, time_limit=self.time_limit)
        answer = result.cut if QUESTIONS[self.problem].seeks_cut else result.paths
        return result if answer else None


@cache
def _load(solver: str) -> None:
    """Solve tiny models, so that no row is charged for loading the solver and the libraries."""
    net = divpath.read("example:luo-wang-2")
    for formulation in ("survivable", "arc-flow"):
        divpath.formulate("k_paths", net, formulation=formulation).solve(solver)
