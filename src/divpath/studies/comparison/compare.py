"""Solve one question with several formulations and engines, and hold them to one optimum."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import divpath
from divpath.batch import arguments
from divpath.batch.journal import Row
from divpath.batch.runner import Progress, Study, digest, run
from divpath.core.arguments import flag, whole
from divpath.core.errors import InputError, NotApplicableError, VerificationError, require_choice
from divpath.core.network import Network
from divpath.core.query import Query
from divpath.core.tolerance import OPTIMALITY
from divpath.io.files import PathLike
from divpath.problems.valuation import posed
from divpath.studies.comparison.report import Comparison
from divpath.studies.families import FAMILIES, Family, family_of
from divpath.studies.gaps import cases
from divpath.studies.gaps.cases import Generated, Given, PlannedTrial, Stage

COLUMNS: dict[str, type] = {
    **dict.fromkeys(("instance", "source", "target", "formulation", "solver", "status"), str),
    **dict.fromkeys(("objective", "bound", "root_bound"), float),
    **dict.fromkeys(("variables", "constraints", "nonzeros", "nodes", "cuts"), int),
    **dict.fromkeys(("build_seconds", "solve_seconds", "seconds"), float),
    "note": str,
}


def compare(
    problem: str,
    networks: Network | PathLike | Family | Iterable[Network | PathLike | Family],
    formulations: Sequence[str] | None = None,
    solvers: Sequence[str] | None = None,
    *,
    s: object = None,
    t: object = None,
    count: int = 10,
    seed: int = 0,
    size: int | None = None,
    disks: float | None = None,
    clearance: float | None = None,
    warm_start: bool = False,
    time_limit: float | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
    **question: Any,
) -> Comparison:
    """Run formulations and engines side by side, each on its model as `formulate` writes it.

    Parameters
    ----------
    problem : str
        The name of the question, as for `formulate`.
    networks
        Networks, files, or families as `generate` takes them.
    formulations : sequence of str, optional
        By default, all that take the question on the first network.
    solvers : sequence of str, optional
        By default, "highs".
    s, t, count, seed, size, disks, clearance
        As for `measure_gaps`; ``count`` is for each family, or each network without terminals.
    warm_start : bool
        Start each solve from the answer of ``method="auto"``.
    time_limit : float, optional
        Seconds for each solve.
    workers, scheduler, output, progress
        As for `measure_gaps`. Times are less even with several workers.
    **question
        The question's keywords, such as ``k=3``.

    Returns
    -------
    Comparison

    Raises
    ------
    InputError
        If an argument is wrong.
    VerificationError
        If two optima disagree, or a bound passes a solution.

    Examples
    --------
    >>> import divpath
    >>> report = compare("k_paths", divpath.read("example:luo-wang-2"), ["arc-flow", "survivable"])
    >>> [(row["objective"], round(row["root_bound"], 6)) for row in report.rows]
    [(13.0, 10.0), (13.0, 13.0)]
    """
    from divpath.formulations import registry

    solvers = _listed(solvers or "highs")
    for solver in solvers:
        arguments.require_solving(solver, time_limit)
    arguments.require_disks(disks, clearance)
    count, seed = whole("count", count, 1, cases.SEEDS), whole("seed", seed, 0)
    nets: list[Network] = []
    origins: list[Generated | Given] = []
    for given in _listed(networks):
        if callable(given) or (isinstance(given, str) and (given in FAMILIES or ".py:" in given)):
            build = family_of(given)[1]
            origins += [Generated(build, seed * cases.SEEDS + at, size) for at in range(count)]
        else:
            nets.append(given if isinstance(given, Network) else divpath.read(given))
            pairs = 1 if "demands" in question else count
            origins += cases.given_pairs(len(nets) - 1, nets[-1], s, t, pairs, seed)
    if not origins:
        raise InputError("there is nothing to compare on. Give networks, files or families.")
    stage = Stage(nets, disks, clearance)
    first = posed(stage.trial(PlannedTrial(origins[0])).net, problem, question)
    names = _listed(formulations or registry.applicable(first))
    for name in names:
        require_choice("a formulation", name, registry.PROGRAMS)

    work = _CompareWork(stage, problem, question, flag("warm_start", warm_start), time_limit)
    tasks = [(origin, name, solver) for origin in origins for name in names for solver in solvers]
    sources = [(getattr(o[0], "__name__", o[0]), *o[1:]) for o in origins]
    asked = [
        first.query.to_dict(),
        problem,
        names,
        solvers,
        disks,
        clearance,
        warm_start,
        time_limit,
    ]
    settings = {"networks": [digest(net.to_dict()) for net in nets], "asked": [sources, *asked]}
    study = Study("compare", settings, COLUMNS, work, tasks)
    rows = run(study, workers=workers, scheduler=scheduler, output=output, progress=progress)
    width = len(names) * len(solvers)
    for at in range(0, len(rows), width):
        _add_gaps(rows[at : at + width], -1 if problem == "max_paths" else 1)
    return Comparison(problem, rows)


@dataclass(frozen=True)
class _CompareWork:
    """Turns a network, a formulation and a solver into a row."""

    stage: Stage
    problem: str
    question: Mapping[str, Any]
    warm_start: bool
    time_limit: float | None

    def __call__(self, task: tuple[Generated | Given, str, str]) -> Row:
        origin, name, solver = task
        net, problem = self.stage.trial(PlannedTrial(origin)).net, self.problem
        row = {"instance": net.name, "source": net.source, "target": net.target}
        if "demands" in self.question:
            first = Query.demands_in(self.question["demands"])[0]
            row |= {"source": str(first.source), "target": str(first.target)}
        row |= {"formulation": name, "solver": solver}
        try:
            _load(solver)
            program = divpath.formulate(problem, net, formulation=name, **self.question)  # type: ignore[arg-type]
            known = getattr(divpath, problem)(net, **self.question) if self.warm_start else None
            start = (
                known if known and (known.cut if problem == "min_cut" else known.paths) else None
            )
            solution = program.solve(solver, self.time_limit, warm_start=start)
        except NotApplicableError as refusal:
            return row | {"status": "refused", "note": str(refusal)}
        stats = dict(solution.stats)
        stats["seconds"] = stats["build_seconds"] + stats["solve_seconds"]
        stats |= {"objective": solution.objective, "bound": solution.bound}
        finite = {key: v for key, v in stats.items() if v is not None and math.isfinite(v)}
        return row | {"status": solution.status, **finite}


@cache
def _load(solver: str) -> None:
    """Solve a tiny model, so that no row is charged for loading the solver and the libraries."""
    divpath.formulate(
        "k_paths", divpath.read("example:luo-wang-2"), formulation="survivable"
    ).solve(solver)
    divpath.formulate("k_paths", divpath.read("example:luo-wang-2")).solve(solver)


def _add_gaps(rows: list[Row], sense: int) -> None:
    """Check that one instance's rows agree, and give each its "root_gap" to the optimum."""

    def least(row: Row) -> float:
        """What the row proves of the cost."""
        bound = -math.inf if row["bound"] is None else sense * row["bound"]
        return math.inf if row["status"] == "infeasible" else bound

    solved = [row for row in rows if row["objective"] is not None]
    best, proved = (
        min(solved, key=lambda row: sense * row["objective"], default=None),
        max(rows, key=least),
    )
    if best and least(proved) - sense * best["objective"] > 10 * OPTIMALITY * abs(
        best["objective"]
    ):
        raise VerificationError(
            "the optima disagree on {instance}, from {source} to {target}: ".format(**best)
            + ", but ".join(
                f"{row['formulation']} on {row['solver']} gives {row['status']}, {row['objective']}"
                for row in (best, proved)
            )
            + "."
        )
    optimum = next((row["objective"] for row in rows if row["status"] == "optimal"), None)
    for row in rows:
        row["root_gap"] = None
        if optimum is not None and row["root_bound"] is not None:
            larger = max(abs(optimum), abs(row["root_bound"]))
            row["root_gap"] = (
                round(abs(optimum - row["root_bound"]) / larger, 9) if larger > 1e-9 else 0.0
            )


def _listed(given: Any) -> list[Any]:
    alone = isinstance(given, str | os.PathLike) or not isinstance(given, Iterable)
    return [given] if alone else list(given)
