"""The command that measures an approximation guarantee."""

import shlex
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from divpath.cli import output
from divpath.cli.loading import Reading, load
from divpath.cli.numbers import fraction
from divpath.cli.options import Clearance, Disks, IgnoreUnavoidable, Json, Plot, Solver
from divpath.cli.study_options import (
    Latex,
    Running,
    Seed,
    file_argument,
    proof_line,
    save_latex,
    save_proof,
    showing_crashes,
)
from divpath.core.errors import InputError

if TYPE_CHECKING:
    from divpath.studies import GapReport, Witness

STEPS = 200

Alphas = Annotated[
    list[float] | None,
    Option("--alpha", metavar="A", parser=fraction, help="Only this α. May be repeated."),
]
Versions = Annotated[
    list[str] | None,
    Option("--version", metavar="NAME", help="[un]directed-link or -node. May be repeated."),
]
Bound = Annotated[
    float | None,
    Option(metavar="GAP", parser=fraction, help="Test this claim in place of the paper's."),
]
Worst = Annotated[
    Path | None, Option(metavar="FILE", help="Save the worst network here [worst-STUDY.json].")
]


@dataclass(frozen=True)
class GapKeywords:
    """The keywords of `divpath.studies.measure_gaps` that are passed on as they are."""

    count: Annotated[
        int, Option(metavar="N", help="How many networks, pairs in each file, or climbs.")
    ] = 40
    seed: Seed = 0
    families: Annotated[
        list[str] | None,
        Option("--family", metavar="NAME", help="Only this one, or module:name. May be repeated."),
    ] = None
    size: Annotated[int | None, Option(metavar="N", help="Of generated networks [2 to 5].")] = None
    alphas: Alphas = None
    versions: Versions = None
    discount: Annotated[
        str | None, Option(metavar="shorter|longer", help="For alpha; longer is alpha-plus.")
    ] = None
    demands: Annotated[
        int | None, Option(metavar="N", help="For disjoint paths: how many to place [2].")
    ] = None
    s: Annotated[str | None, Option("-s", "--source", metavar="NODE", help="In the files.")] = None
    t: Annotated[str | None, Option("-t", "--target", metavar="NODE", help="In the files.")] = None
    disks: Disks = None
    clearance: Clearance = None
    ignore_unavoidable: IgnoreUnavoidable = False
    algorithm: Annotated[
        str | None, Option(metavar="MODULE:NAME", help="Your function of (net, s, t) instead.")
    ] = None
    bound: Bound = None
    exact: Annotated[
        str, Option(metavar="ilp|exhaustive|auto", help="How the optimum is found.")
    ] = "ilp"
    prove: Annotated[
        bool, Option("--prove", help="Save the worst network's optimum with a certificate.")
    ] = False
    solver: Solver = None
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For each solve, and each run of your code.")
    ] = None


@showing_crashes()
def gaps(
    study: Annotated[str, Argument(metavar="STUDY", help="One of those above.")],
    files: Annotated[
        list[str] | None, Argument(metavar="[FILES]", help="Networks; else it generates some.")
    ] = None,
    *,
    design: GapKeywords,
    demand: Annotated[
        list[str] | None,
        Option("-d", "--demand", metavar="S,T", help="This demand instead. May be repeated."),
    ] = None,
    search: Annotated[
        bool, Option("--search", help="Climb toward the worst case, and shrink it.")
    ] = False,
    steps: Annotated[int | None, Option(metavar="N", help=f"Of each climb [{STEPS}].")] = None,
    worst: Worst = None,
    latex: Latex = None,
    reading: Reading,
    running: Running,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Run an approximation algorithm beside the exact optimum.

    \b
    additive     non-crossing paths, all paths and the minimum cut differ by 2 at most
    alpha        MIN-SUM is within 2/(1+α) of the best pair
    alpha-plus   and within (1+α)/2α where the longer path is discounted
    degree-4     with star risks at degree 4, half the most paths are found
    module:name  your own divpath.studies.Guarantee

    Exits with 1 if the guarantee is violated, with 2 if your code crashed, and with 3 if some
    trial ran out of time.
    """
    from divpath.io.demands import demand_in
    from divpath.studies import measure_gaps
    from divpath.studies.gaps.wording import tally

    output.require_destination(plot, output.PLOTS)
    output.require_destination(latex, (".tex",))
    output.require_destination(worst, (".json",))
    if steps is not None and (not search or steps < 1):
        raise InputError("--steps goes with --search, and must be 1 or more.")
    if not files and reading != Reading():
        raise InputError("the options for reading a network need a file.")
    nets = [load(file, reading) for file in files or ()]
    arguments = dict(vars(design))
    if demand:
        if not nets or design.demands is not None:
            raise InputError("--demand names the nodes of a file, and replaces --demands N.")
        arguments["demands"] = [demand_in(text, nets[0]) for text in demand]
    with running.keywords(f"gaps {study}") as keywords, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the algorithm crashed")  # it is printed below
        climbs = (steps or STEPS) if search else 0
        report = measure_gaps(study, nets, search=climbs, **arguments, **keywords)
    if report.verdict == "skipped":
        raise InputError(f'"{study}" applies to none of the trials: {report.rows[0]["note"]}.')

    replay = None
    checks: dict[str, str] = {}
    if report.worst is not None:
        default = Path(f"worst-{report.study.rpartition(':')[2]}.json")
        path, checks = save_witness(report.worst, worst or default, files or [])
        replay = _replay(report, report.worst.row, path, design)
    if as_json:
        output.say_json(report.to_dict() | {"replay": replay, "verify": checks})
    else:
        _describe(report, replay, checks)
    save_latex(report, latex)
    if plot:
        report.draw(plot)
    if report.crashes and "violated" not in tally(report):
        raise Exit(output.BAD_INPUT)
    if report.verdict != "holds":
        raise Exit(output.DISPROVED if report.verdict == "violated" else output.UNDECIDED)


COMMANDS: dict[str, Callable[..., None]] = {"gaps": gaps}


def save_witness(worst: "Witness", path: Path, inputs: list[str]) -> tuple[Path, dict[str, str]]:
    """Write the network, its proved optimum and the algorithm's answer.

    Returns the network's file, and the command that checks each of the others.
    """
    path = _save(worst, path, inputs)
    records = {column: result.to_dict() for column, result in worst.proofs.items()}
    if worst.answer and worst.proofs:
        records["found"] = worst.answer
    return path, {key: save_proof(record, path, key) for key, record in records.items()}


def _save(worst: "Witness", path: Path, inputs: list[str]) -> Path:
    """Write the network, under another name if this is an input file. Return the name."""
    from divpath import io

    if path.exists() and any(Path(file).exists() and path.samefile(file) for file in inputs):
        if io.read(path).to_dict() == worst.network.to_dict():
            return path
        return _save(worst, path.with_stem(path.stem + "-2"), inputs)
    io.write(worst.network, path)
    return path


def _replay(report: "GapReport", row: dict[str, Any], path: Path, design: GapKeywords) -> str:
    """Return the command that runs the worst trial again."""
    options = {"alpha": row.get("alpha"), "version": row.get("version"), "bound": design.bound}
    options |= {"algorithm": design.algorithm}
    options |= {"exact": None if design.exact == "ilp" else design.exact, "solver": design.solver}
    words = ["divpath", "gaps", report.study, file_argument(path)]
    for source, target in row.get("demands") or ():
        words += ["--demand", f"{source},{target}"]
    for name, value in options.items():
        if value is not None:
            words += [f"--{name}", str(value).removesuffix(".0")]
    return shlex.join(words)


def _describe(report: "GapReport", replay: str | None, checks: dict[str, str]) -> None:
    output.say(*str(report).split("\n"))
    if report.worst is not None:
        output.say(*(report.worst.row.get("traceback") or "").splitlines(), f"Replay it: {replay}")
        for key, result in report.worst.proofs.items():
            output.say(proof_line(key, result, checks[key]))
    if "found" in checks:
        output.say(f"The algorithm's own answer: {checks['found']}")
    if report.verdict == "holds":
        output.say(
            f"Trials prove nothing. For all small networks: divpath worst-case {report.study}"
        )
