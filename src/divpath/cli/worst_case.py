"""The command that proves a guarantee on all small networks."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from divpath.cli import output
from divpath.cli.gaps import Alphas, Bound, Versions, Worst, save_witness
from divpath.cli.options import Json, Plot
from divpath.cli.study_options import Running, proof_line, showing_crashes
from divpath.core.errors import InputError, quoted


@dataclass(frozen=True)
class Scope:
    """The keywords of `divpath.studies.worst_case` that are passed on as they are."""

    nodes: Annotated[int, Option(metavar="N", help="The most nodes.")] = 5
    links: Annotated[int | None, Option(metavar="M", help="The most links.")] = None
    directed: Annotated[bool, Option("--directed", help="One-way links.")] = False
    parallel: Annotated[bool, Option("--parallel", help="Parallel links too.")] = False
    risks: Annotated[int, Option(metavar="R", help="Every family of up to R risks.")] = 0
    alphas: Alphas = None
    versions: Versions = None
    bound: Bound = None
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For all of it; the rest is undecided.")
    ] = None


@showing_crashes()
def worst_case(
    study: Annotated[str, Argument(metavar="STUDY", help="As for gaps.")],
    files: Annotated[
        list[str] | None,
        Argument(metavar="[FILES]", help="These networks instead: files, .g6, or - for graph6."),
    ] = None,
    *,
    scope: Scope,
    lengths: Annotated[
        str, Option(metavar="LEAST:[MOST]", help="The range of each length, such as 1:2.")
    ] = "0:",
    worst: Worst = None,
    running: Running,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Prove a guarantee for all small networks and lengths, or find its worst case.

    Exits with 1 if the guarantee is violated, with 2 if your code crashed, and with 3 if it is
    undecided.
    """
    from divpath import studies
    from divpath.studies.gaps.judge import crashed

    output.require_destination(plot, output.PLOTS)
    output.require_destination(worst, (".json",))
    with running.keywords(f"worst-case {study}") as keywords:
        asked = {"lengths": _range(lengths), "networks": files or None, **vars(scope)}
        report = studies.worst_case(study, **asked, **keywords)
    checks: dict[str, str] = {}
    if report.worst is not None:
        default = Path(f"worst-{report.study.rpartition(':')[2]}.json")
        _, checks = save_witness(report.worst, worst or default, files or [])
    if as_json:
        output.say_json(report.to_dict() | {"verify": checks})
    else:
        output.say(*str(report).split("\n"))
        for key, result in report.worst.proofs.items() if report.worst else ():
            output.say(proof_line(key, result, checks[key]))
        output.say(*[f"The algorithm's own answer: {checks.get('found')}"] * ("found" in checks))
    if plot:
        from divpath.plots.worst_case import draw_worst_case

        draw_worst_case(report, plot)
    if report.counterexample is not None:
        raise Exit(output.BAD_INPUT if crashed(report.counterexample.row) else output.DISPROVED)
    if report.verdict != "proved":
        raise Exit(output.UNDECIDED)


COMMANDS: dict[str, Callable[..., None]] = {"worst-case": worst_case}


def _range(text: str) -> tuple[float, float | None]:
    try:
        least, most = (end.strip() for end in text.replace(",", ":").split(":"))
        return float(Fraction(least or 0)), None if most in ("", "inf") else float(Fraction(most))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"--lengths is LEAST:MOST, as in 1:2 or 0:, not {quoted(text)}.") from None
