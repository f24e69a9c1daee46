"""The command that runs formulations and solvers side by side."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from typer import Argument, Exit, Option

from divpath.cli import output
from divpath.cli.constraints import WithCapacities
from divpath.cli.export import PROBLEMS, Own
from divpath.cli.loading import Reading, load
from divpath.cli.options import Clearance, Disjoint, Disks, IgnoreUnavoidable, Json, Plot
from divpath.cli.study_options import Latex, Running, Seed, save_latex, showing_crashes
from divpath.core.errors import VerificationError, require_choice


@dataclass(frozen=True)
class CompareKeywords:
    """The keywords of `divpath.studies.compare` that are passed on as they are."""

    formulations: Annotated[
        list[str] | None,
        Option(
            "--formulation",
            metavar="NAME",
            help="One of ours, or your own as mine.py:build or an LP or MPS file. May be repeated.",
        ),
    ] = None
    solvers: Annotated[
        list[str] | None, Option("--solver", metavar="NAME", help="[highs]. May be repeated.")
    ] = None
    s: Annotated[str | None, Option("-s", "--source", metavar="NODE", help="In the files.")] = None
    t: Annotated[str | None, Option("-t", "--target", metavar="NODE", help="In the files.")] = None
    count: Annotated[
        int, Option(metavar="N", help="How many networks of a family, or pairs in a file.")
    ] = 10
    seed: Seed = 0
    size: Annotated[int | None, Option(metavar="N", help="Of generated networks.")] = None
    disks: Disks = None
    clearance: Clearance = None
    disjoint: Disjoint = "link"
    ignore_unavoidable: IgnoreUnavoidable = False
    warm_start: Annotated[bool, Option("--warm-start", help="Start from auto's answer.")] = False
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For each model.")] = None


@showing_crashes()
def compare(
    problem: Annotated[str, Argument(metavar="PROBLEM", help=f"One of {', '.join(PROBLEMS[:4])}.")],
    files: Annotated[list[str] | None, Argument(metavar="[FILES]", help="Networks.")] = None,
    *,
    families: Annotated[
        list[str] | None,
        Option("--family", metavar="NAME", help="Generate these too. May be repeated."),
    ] = None,
    design: CompareKeywords,
    own: Own,
    constraints: WithCapacities,
    latex: Latex = None,
    reading: Reading,
    running: Running,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Compare formulations and solvers: size, root bound, nodes, cuts and time.

    --plot draws the performance profile. Exits with 1 if two optima disagree.
    """
    from divpath import studies
    from divpath.studies.families import family_of

    require_choice("the problem", problem, PROBLEMS[:4])
    output.require_destination(plot, output.PLOTS)
    output.require_destination(latex, (".tex",))
    nets = [load(file, reading) for file in files or ()]
    builds = [family_of(family)[1] for family in families or ()]
    question = own.of(problem)
    if nets or builds:
        question |= constraints.keywords(nets[0] if nets else studies.generate(builds[0]))
    try:
        with running.keywords(f"compare {problem}") as keywords:
            asked = question | vars(design) | keywords
            report = studies.compare(problem.replace("-", "_"), [*nets, *builds], **asked)
    except VerificationError as disagreement:
        output.complain(f"error: {disagreement}")
        raise Exit(output.DISPROVED) from None
    if as_json:
        output.say_json(report.to_dict())
    else:
        output.say(*str(report).split("\n"))
    save_latex(report, latex)
    if plot:
        report.draw(plot)


COMMANDS: dict[str, Callable[..., None]] = {"compare": compare}
