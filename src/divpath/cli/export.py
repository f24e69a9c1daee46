"""The command that writes an integer program, and measures its LP relaxation."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Argument, Exit, Option

import divpath
from divpath.cli import output
from divpath.cli.constraints import Demands, Overlap, Weights, WithCapacities, item_values
from divpath.cli.loading import Reading, load
from divpath.cli.numbers import fraction
from divpath.cli.options import Json, NetworkFile, Plot, Solving, TerminalSets
from divpath.cli.routing import READING_SECONDS, load_demands
from divpath.core.errors import InputError, counted, require_choice
from divpath.methods.registry import minimized
from divpath.runtime.deadline import Attempt, Deadline, within

if TYPE_CHECKING:
    from divpath.core.result import Result
    from divpath.modelling.formulation import Formulation
    from divpath.modelling.solutions import Solution

PROBLEMS = ("max-paths", "min-cut", "k-paths", "pair", "disjoint-paths")


@dataclass(frozen=True)
class Own:
    """The keywords that only some problems take."""

    non_crossing: Annotated[bool, Option("--non-crossing", help="For max-paths and k-paths.")] = (
        False
    )
    k: Annotated[
        int | None, Option("-k", "--k", metavar="K", help="For k-paths [2] and disjoint-paths [1].")
    ] = None
    minimize: Annotated[
        str | None,
        Option(metavar=minimized("k_paths"), help="For k-paths and disjoint-paths [length]."),
    ] = None
    alpha: Annotated[
        float | None, Option(metavar="A", parser=fraction, help="For pair, which needs it.")
    ] = None
    discount: Annotated[
        str | None, Option(metavar="shorter|longer", help="For pair [shorter].")
    ] = None
    overlap: Overlap = None
    weights: Weights = None

    def of(self, problem: str) -> dict[str, Any]:
        from divpath.problems.posing import KEYWORDS

        given = {key: v for key, v in vars(self).items() if v is not None and v is not False}
        if problem == "disjoint-paths":
            given.pop("k", None)  # it is a demand's count
        for key in given.keys() - KEYWORDS[problem.replace("-", "_")].keys():  # the first, if any
            raise InputError(f"{problem} takes no --{key.replace('_', '-')}.")
        if problem == "pair" and self.alpha is None:
            raise InputError("pair needs --alpha A, a number from 0 to 1.")
        given |= item_values("weights", self.weights)
        if self.minimize is not None and self.minimize.lower() == "none":
            given["minimize"] = None
        return given


def export(
    problem: Annotated[str, Argument(metavar="PROBLEM", help=f"One of {', '.join(PROBLEMS)}.")],
    file: NetworkFile,
    terminals: TerminalSets,
    *,
    destination: Annotated[
        Path | None,
        Option(
            "-o",
            "--output",
            metavar="FILE",
            help="Save it: .lp, .mps, .vipr or .cnf; else it is printed.",
        ),
    ] = None,
    relax: Annotated[
        bool, Option("--relax", help="Report the LP bound, the optimum and the gap between them.")
    ] = False,
    prove: Annotated[
        bool, Option("--prove", help="Solve it, and write it with its proof, as VIPR.")
    ] = False,
    plot: Plot = None,
    own: Own,
    demands: Demands,
    constraints: WithCapacities,
    common: Solving,
    reading: Reading,
    as_json: Json = False,
) -> None:
    """Write a problem's integer program, prove its optimum, or measure its LP relaxation.

    With --relax, --plot draws the fractional solution and its duals; with --prove, the tree.
    A .cnf file gets the clauses that say whether the paths exist, for a SAT solver.

    --formulation also takes your own model, as mine.py:build or as an LP or MPS file. The exit
    code is 1 if its optimum differs from the question's.
    """
    since_start = Deadline()  # Loading the solvers counts against the time limit too.
    from divpath.backends import require_solver
    from divpath.cli.export_clauses import write_clauses
    from divpath.modelling.formulate import formulate
    from divpath.studies.crashes import user_code

    require_choice("the problem", problem, PROBLEMS)
    if destination and destination.suffix.lower() == ".vipr" and not prove:
        raise InputError("a .vipr file holds a proof. Add --prove.")
    if prove and relax:
        raise InputError("give --prove or --relax, not both.")
    output.require_destination(destination, (".vipr",) if prove else (".lp", ".mps", ".cnf"))
    as_clauses = destination is not None and destination.suffix.lower() == ".cnf"
    if as_clauses and (relax or common.formulation):
        raise InputError("a .cnf file holds clauses, so it takes no --relax and no --formulation.")
    output.require_destination(plot, output.PLOTS)
    require_solver(common.solver)
    if not (relax or prove) and (common.solver, common.time_limit, plot) != (None, None, None):
        raise InputError("--plot, --solver and --time-limit apply only with --relax or --prove.")
    if as_json and destination is None and not relax:
        raise InputError("--json needs something to report on. Give -o FILE, --relax or both.")
    name = problem.replace("-", "_")
    keywords = own.of(problem)
    keywords |= {"disjoint": common.disjoint, "ignore_unavoidable": common.ignore_unavoidable}
    formulation = _formulation(common.formulation)
    limit = common.time_limit
    clock = Deadline(None if limit is None else max(limit - since_start.elapsed, READING_SECONDS))
    with Attempt() as building, within(clock), user_code(formulation):
        question = _question(problem, file, reading, terminals, demands, own.k)
        if problem == "disjoint-paths":
            keywords |= demands.keywords(question[0])
        keywords |= constraints.keywords(question[0])
        if destination and as_clauses:
            return write_clauses(name, question, keywords, destination, as_json)
        program = formulate(cast(Any, name), *question, **keywords, formulation=formulation)
    if not building.finished:
        output.complain("The time ran out before the model was built.")
        raise Exit(output.UNDECIDED)
    if limit is not None:
        common = replace(common, time_limit=min(limit, clock.remaining))
    with user_code(formulation):
        if prove:
            solution = program.solve(common.solver or "highs", common.time_limit, prove=True)
            return _report_proof(solution, destination, plot, as_json)
        if destination is None and not relax:
            return print(program._text("lp"), end="")
        report, lines = _write(program, problem, destination)
        if relax:
            ask = partial(getattr(divpath, name), *question, **keywords)
            figures, table = _relax(program, common, plot, ask)
            report |= figures
            lines += table
    if as_json:
        output.say_json(report)
    else:
        output.say(*lines)
    if report.get("violation"):
        raise Exit(output.DISPROVED)
    if relax and "unknown" in (report["lp_status"], report["status"]):
        raise Exit(output.UNDECIDED)
    return None


COMMANDS: dict[str, Callable[..., None]] = {"export": export}


def _question(
    problem: str,
    file: Any,
    reading: Reading,
    terminals: TerminalSets,
    demands: Demands,
    k: int | None,
) -> tuple[Any, ...]:
    """Return the network with its terminals, or with its list of demands."""
    if problem == "disjoint-paths":
        return load_demands(file, reading, terminals.as_one_pair(problem), demands, k)
    for key, default in vars(type(demands)()).items():
        if getattr(demands, key) != default:
            raise InputError(f"{problem} takes no --{key}. disjoint-paths does.")
    return load(file, reading, terminals), terminals.source, terminals.target


def _formulation(name: str | None) -> Any:
    """Return the name of one of ours, the path of a file, or the function that ``file.py:build``
    names.
    """
    from divpath.modelling.formulate import is_model_file
    from divpath.studies.loading import named

    if name is None or is_model_file(name) or not (":" in name or name.endswith(".py")):
        return name
    return named("--formulation", name if ":" in name else f"{name}:build", {})


def _write(
    program: "Formulation", problem: str, destination: Path | None
) -> tuple[dict[str, Any], list[str]]:
    """Save the model if there is a destination. Return its size, for JSON and as text."""
    from divpath.backends.linear import sole_objective

    sizes = {"variables": program.model.nvariables(), "constraints": program.model.nconstraints()}
    size = ", ".join(counted(number, noun[:-1]) for noun, number in sizes.items())
    report: dict[str, Any] = {"problem": problem.replace("-", "_"), "file": None, **sizes}
    if destination is None:
        return report, [f"{problem}: {size}"]
    program.write(destination)
    maximises = not sole_objective(program.model).is_minimizing()
    negated = maximises and destination.suffix.lower() == ".mps"
    lines = [f"Wrote {destination}: {size}"]
    if remark := program._incompleteness():
        output.complain(f"warning: {remark}")
    if negated:
        lines.append("MPS cannot maximise, so the file's optimum is minus the number of paths.")
    return report | {"file": str(destination), "negated": negated}, lines


def _relax(
    program: "Formulation", common: Solving, plot: Path | None, ask: Callable[..., "Result"]
) -> tuple[dict[str, Any], list[str]]:
    """Return the LP bound beside the optimum, for JSON and as text.

    ``ask`` answers the question.
    """
    deadline = Deadline(common.time_limit)
    lp = program.solve_lp(common.time_limit)
    if plot and lp.status == "optimal":
        lp.draw(plot)
    elif plot:
        output.complain(f"warning: {plot} is not drawn: the LP relaxation is {lp.status}.")
    if program._knows_the_variables:
        result = ask(solver=common.solver, time_limit=deadline.remaining)
        report = _gap(lp.objective, *_optimum(result))
        return report, [*_described(report), *(f"Note: {note}" for note in result.notes)]
    solution = program.solve(common.solver or "highs", deadline.remaining)
    if solution.status in ("optimal", "infeasible"):
        report = _gap(lp.objective, solution.status, solution.objective)
    else:
        report = _gap(lp.objective, "unknown", None)
    return report | {"violation": solution.violation}, _described(report)


def _report_proof(
    solution: "Solution", destination: Path | None, plot: Path | None, as_json: bool
) -> None:
    if solution._proved is None:
        output.complain("The time ran out before a proof could be written and checked.")
        raise Exit(output.UNDECIDED)
    tree = solution._proved.tree
    closed = solution.status in ("optimal", "infeasible")
    if plot:
        tree.draw(plot)
    if destination is None:
        print(solution._proved.text, end="")
    else:
        solution.write_proof(destination)
        keys = "status", "objective", "bound", "proof", "violation"
        report = {key: getattr(solution, key) for key in keys}
        if as_json:
            output.say_json({"file": str(destination), **report, "nodes": len(tree)})
        else:
            output.say(solution._title(), f"Wrote {destination}. {tree._title()}.")
    if solution.violation:
        raise Exit(output.DISPROVED)
    if not closed or solution.proof != "certificate":
        output.complain("The tree is not closed, so the file proves only a bound.")
        raise Exit(output.UNDECIDED)


def _optimum(result: "Result") -> tuple[str, float | None]:
    """Return the status and the optimum that a model of this result's question has."""
    if result.status in ("infeasible", "unbounded"):  # what has no cut has an infeasible model
        return "infeasible", None
    if result.status == "optimal" or (result.paths and result.value is None):
        return "optimal", result.value or 0
    return "unknown", None


def _gap(bound: float | None, status: str, optimum: float | None) -> dict[str, Any]:
    """Return the ``gap``, the difference of bound and optimum, and the ``ratio``, their
    quotient.
    """
    lp_status = "optimal"
    gap = None
    ratio = None
    if bound is None:
        lp_status = "unknown"
    elif math.isinf(bound):
        lp_status, bound = "infeasible", None
    elif optimum is not None:
        if math.isclose(bound, optimum, rel_tol=1e-9):
            bound = optimum
        less, more = sorted([bound, optimum])
        gap = more - less
        if less == more:
            ratio = 1.0
        elif less > 0:
            ratio = more / less
    figures = {"lp_bound": bound, "optimum": optimum, "gap": gap, "ratio": ratio}
    return {"lp_status": lp_status, "status": status, **figures}


def _described(report: dict[str, Any]) -> list[str]:
    def figure(key: str, status: str) -> str:
        return report[status] if report[key] is None else f"{report[key]:,.8g}"

    rows = [("LP bound", figure("lp_bound", "lp_status")), ("optimum", figure("optimum", "status"))]
    if report["gap"] is not None:
        gap = f"{report['gap']:,.8g}"
        if report["gap"] and report["ratio"]:
            gap += f" (a factor of {report['ratio']:.4g})"
        rows.append(("integrality gap", gap))
    return output.table(rows, "<<")
