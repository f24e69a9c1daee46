"""The command that writes an integer program, and measures its LP relaxation."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Argument, Exit, Option

import divpath
from divpath.cli import output
from divpath.cli.constraints import Demands, Overlap, Weights, WithCapacities, item_values
from divpath.cli.loading import Reading, load
from divpath.cli.numbers import fraction
from divpath.cli.options import Json, NetworkFile, Plot, Solving, TerminalSets
from divpath.cli.routing import load_demands
from divpath.core.errors import InputError, counted, require_choice
from divpath.methods.registry import minimized

if TYPE_CHECKING:
    from divpath.core.result import Result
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
        for key in given.keys() - KEYWORDS[problem.replace("-", "_")].keys():
            raise InputError(f"{problem} takes no --{key.replace('_', '-')}.")
        if problem == "pair" and self.alpha is None:
            raise InputError("pair needs --alpha A, a number from 0 to 1.")
        given |= item_values("weights", self.weights)
        return given | ({"minimize": None} if (self.minimize or "").lower() == "none" else {})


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
            help="Save it: .lp, .mps or .vipr; else it is printed.",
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
    """
    from divpath.backends import require_solver
    from divpath.modelling.formulate import formulate
    from divpath.runtime.deadline import Deadline

    require_choice("the problem", problem, PROBLEMS)
    if destination and destination.suffix.lower() == ".vipr" and not prove:
        raise InputError("a .vipr file holds a proof. Add --prove.")
    if prove and relax:
        raise InputError("give --prove or --relax, not both.")
    output.require_destination(destination, (".vipr",) if prove else (".lp", ".mps"))
    output.require_destination(plot, output.PLOTS)
    require_solver(common.solver)
    if not (relax or prove) and (common.solver, common.time_limit, plot) != (None, None, None):
        raise InputError("--plot, --solver and --time-limit apply only with --relax or --prove.")
    if as_json and destination is None and not relax:
        raise InputError("--json needs something to report on. Give -o FILE, --relax or both.")
    name, keywords = problem.replace("-", "_"), own.of(problem)
    keywords |= {"disjoint": common.disjoint, "ignore_unavoidable": common.ignore_unavoidable}
    question: tuple[Any, ...]
    if problem == "disjoint-paths":
        question = load_demands(file, reading, terminals.as_one_pair(problem), demands, own.k)
        keywords |= demands.keywords(question[0])
    else:
        for key, default in vars(type(demands)()).items():
            if getattr(demands, key) != default:
                raise InputError(f"{problem} takes no --{key}. disjoint-paths does.")
        question = load(file, reading, terminals), terminals.source, terminals.target
    keywords |= constraints.keywords(question[0])
    program = formulate(cast(Any, name), *question, **keywords, formulation=common.formulation)
    if prove:
        return _prove(
            program.solve(common.solver or "highs", common.time_limit, prove=True),
            destination,
            plot,
            as_json,
        )
    if destination is None and not relax:
        return print(program._text("lp"), end="")

    sizes = {"variables": program.model.nvariables(), "constraints": program.model.nconstraints()}
    report: dict[str, Any] = {"problem": name, "file": destination and str(destination), **sizes}
    size = ", ".join(counted(number, noun[:-1]) for noun, number in sizes.items())
    lines = [f"Wrote {destination}: {size}" if destination else f"{problem}: {size}"]
    if destination:
        program.write(destination)
        report["negated"] = name == "max_paths" and destination.suffix.lower() == ".mps"
        if report["negated"]:
            lines.append("MPS cannot maximise, so the file's optimum is minus the number of paths.")
    if relax:
        deadline, lp = Deadline(common.time_limit), program.solve_lp(common.time_limit)
        if plot and lp.status == "optimal":
            lp.draw(plot)
        elif plot:
            output.complain(f"warning: {plot} is not drawn: the LP relaxation is {lp.status}.")
        solving = {"solver": common.solver, "time_limit": deadline.remaining}
        result = getattr(divpath, name)(*question, **keywords, **solving)
        report |= _gap(lp.objective, result)
        lines += [*_described(report), *(f"Note: {note}" for note in result.notes)]
    if as_json:
        output.say_json(report)
    else:
        output.say(*lines)
    if relax and "unknown" in (report["lp_status"], report["status"]):
        raise Exit(output.UNDECIDED)
    return None


COMMANDS: dict[str, Callable[..., None]] = {"export": export}


def _prove(
    solution: "Solution", destination: Path | None, plot: Path | None, as_json: bool
) -> None:
    if solution._proved is None:
        output.complain("The time ran out before there was anything to prove.")
        raise Exit(output.UNDECIDED)
    tree, closed = solution._proved.tree, solution.status in ("optimal", "infeasible")
    if plot:
        tree.draw(plot)
    if destination is None:
        print(solution._proved.text, end="")
    else:
        solution.write_proof(destination)
        keys = "status", "objective", "bound", "proof"
        report = {key: getattr(solution, key) for key in keys}
        if as_json:
            output.say_json({"file": str(destination), **report, "nodes": len(tree)})
        else:
            output.say(solution._title(), f"Wrote {destination}. {tree._title()}.")
    if not closed or solution.proof != "certificate":
        output.complain("The tree is not closed, so the file proves only a bound.")
        raise Exit(output.UNDECIDED)


def _gap(bound: float | None, result: "Result") -> dict[str, Any]:
    """The ``gap`` is the larger of bound and optimum minus the smaller; the ``ratio``, over it."""
    lp_status = "unknown" if bound is None else "infeasible" if math.isinf(bound) else "optimal"
    if result.status in ("infeasible", "unbounded"):  # what has no cut has an infeasible model
        status, optimum = "infeasible", None
    elif result.status == "optimal" or (result.paths and result.value is None):
        status, optimum = "optimal", result.value or 0
    else:
        status, optimum = "unknown", None
    gap = ratio = None
    if bound is None or math.isinf(bound):
        bound = None
    elif optimum is not None:
        bound = optimum if math.isclose(bound, optimum, rel_tol=1e-9) else bound
        less, more = sorted([bound, optimum])
        gap, ratio = more - less, 1 if less == more else more / less if less > 0 else None
    figures = {"lp_bound": bound, "optimum": optimum, "gap": gap, "ratio": ratio}
    return {"lp_status": lp_status, "status": status, **figures}


def _described(report: dict[str, Any]) -> list[str]:
    def figure(key: str, status: str) -> str:
        return report[status] if report[key] is None else f"{report[key]:,.8g}"

    rows = [("LP bound", figure("lp_bound", "lp_status")), ("optimum", figure("optimum", "status"))]
    if report["gap"] is not None:
        ratio = f" (a factor of {report['ratio']:.4g})" if report["gap"] and report["ratio"] else ""
        rows.append(("integrality gap", f"{report['gap']:,.8g}{ratio}"))
    return output.table(rows, "<<")
