"""The command that proves a guarantee on all small networks."""

import math
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, BadParameter, Exit, Option

from divpath.cli import output
from divpath.cli.gaps import Bound, Versions, Worst, save_witness
from divpath.cli.numbers import fraction
from divpath.cli.options import Json, Plot
from divpath.cli.study_options import (
    Latex,
    Running,
    file_argument,
    proof_line,
    save_latex,
    showing_crashes,
)
from divpath.core.errors import InputError, quoted

if TYPE_CHECKING:
    from divpath.studies import WorstCase


def _alpha(text: str) -> Any:
    return "all" if str(text).lower() == "all" else fraction(text)


@dataclass(frozen=True)
class WorstCaseKeywords:
    """The keywords of `divpath.studies.worst_case` that are passed on as they are."""

    nodes: Annotated[int, Option(metavar="N", help="The most nodes.")] = 5
    links: Annotated[int | None, Option(metavar="M", help="The most links.")] = None
    directed: Annotated[bool, Option("--directed", help="One-way links.")] = False
    parallel: Annotated[bool, Option("--parallel", help="Parallel links too.")] = False
    risks: Annotated[int, Option(metavar="R", help="Every family of up to R risks.")] = 0
    labels: Annotated[
        int | None, Option(metavar="R", help="One of R risks on each link, in every way.")
    ] = None
    demands: Annotated[
        int | None, Option(metavar="D", help="For disjoint paths: how many to place [2].")
    ] = None
    alphas: Annotated[
        list[float] | None,
        Option("--alpha", metavar="A|all", parser=_alpha, help="Only this α, or all at once."),
    ] = None
    versions: Versions = None
    bound: Bound = None
    proof: Annotated[
        Path | None, Option(metavar="FILE", help="Save the proof of the bound, for verify.")
    ] = None
    generic: Annotated[
        float | None,
        Option(
            metavar="TOLERANCE",
            parser=fraction,
            help="A witness with no zero length and no tie, this close to the worst gap.",
        ),
    ] = None
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="For the whole study. What is left is undecided."),
    ] = None


@showing_crashes()
def worst_case(
    study: Annotated[str, Argument(metavar="STUDY", help="As for gaps.")],
    files: Annotated[
        list[str] | None,
        Argument(metavar="[FILES]", help="These networks instead: files, .g6, or - for graph6."),
    ] = None,
    *,
    scope: WorstCaseKeywords,
    lengths: Annotated[
        str, Option(metavar="LEAST:[MOST]", help="The range of each length, such as 1:2.")
    ] = "0:",
    worst: Worst = None,
    running: Running,
    as_json: Json = False,
    latex: Latex = None,
    plot: Plot = None,
    plot_witness: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw the witness: .png, .svg, .pdf, or .tex for TikZ."),
    ] = None,
) -> None:
    """Prove a guarantee for all small networks and lengths, or find its worst case.

    Exits with 1 if the guarantee is violated, with 2 if your code crashed, and with 3 if it is
    undecided.
    """
    from divpath import studies
    from divpath.studies.gaps.verdicts import crashed

    output.require_destination(plot, output.PLOTS)
    output.require_destination(plot_witness, output.MAPS)
    output.require_destination(latex, (".tex",))
    output.require_destination(worst, (".json",))
    output.require_destination(scope.proof, (".json",))
    worst = worst or Path(f"worst-{study.rpartition(':')[2]}.json")
    if scope.proof is not None and scope.proof.resolve() in (
        Path(file).resolve() for file in (worst, *(files or ()))
    ):
        raise InputError(f"{scope.proof} holds a network. Give --proof another name.")
    with running.keywords(f"worst-case {study}") as keywords:
        asked = {"lengths": _range(lengths), "networks": files or None, **vars(scope)}
        report = studies.worst_case(study, **asked, **keywords)
    checks: dict[str, str] = {}
    if report.worst is not None:
        _, checks = save_witness(report.worst, worst, files or [])
    if scope.proof is not None and report.verdict == "proved":
        checks["bound"] = shlex.join(["divpath", "verify", file_argument(scope.proof)])
    if as_json:
        output.say_json(report.to_dict() | {"verify": checks})
    else:
        _describe(report, checks)
    if scope.proof is not None and report.verdict != "proved":
        output.complain(f"{scope.proof} is not written, since the bound is not proved.")
    save_latex(report, latex)
    if plot:
        report.draw(plot)
    if plot_witness and report.worst is not None:
        report.draw_witness(plot_witness)
    if report.counterexample is not None:
        raise Exit(output.BAD_INPUT if crashed(report.counterexample.row) else output.DISPROVED)
    if report.verdict != "proved":
        raise Exit(output.UNDECIDED)


COMMANDS: dict[str, Callable[..., None]] = {"worst-case": worst_case}


def _describe(report: "WorstCase", checks: dict[str, str]) -> None:
    output.say(*str(report).split("\n"))
    if report.worst is not None:
        for key, result in report.worst.proofs.items():
            output.say(proof_line(key, result, checks[key]))
    if "found" in checks:
        output.say(f"The algorithm's own answer: {checks['found']}")
    if "bound" in checks:
        output.say(f"The bound is proved: {checks['bound']}")


def _range(text: str) -> tuple[float, float | None]:
    try:
        least, most = (end.strip() for end in text.replace(",", ":").split(":"))
        ends = fraction(least or "0"), None if most in ("", "inf") else fraction(most)
    except (ValueError, BadParameter):
        raise InputError(f"--lengths is LEAST:MOST, as in 1:2 or 0:, not {quoted(text)}.") from None
    if math.inf in ends:
        raise InputError(f"--lengths {quoted(text)} is too large. For no upper end, write LEAST:")
    return ends
