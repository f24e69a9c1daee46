"""The options that commands share. A parameter that is a dataclass stands for its fields."""

import dataclasses
import inspect
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option
from typer.core import TyperCommand

from divpath.cli.output import complain
from divpath.core.errors import InputError, quoted
from divpath.methods import registry

NetworkFile = Annotated[
    str, Argument(metavar="FILE", help="A network file, or a name like topohub:sndlib/polska.")
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Draw it: .png, .svg or .pdf.")]
MapPlot = Annotated[
    Path | None, Option(metavar="FILE", help="Draw it: .png, .svg, .pdf, or .tex for TikZ.")
]
LinkLabels = Annotated[
    str | None,
    Option(metavar="NAMES", help='What --plot writes on the links, such as "length,risks".'),
]
Report = Annotated[
    Path | None, Option(metavar="FILE", help="Write a report with a map, as one .html file.")
]
Disjoint = Annotated[
    str, Option(metavar="link|node|risk", help="What paths may not share, besides listed risks.")
]
IgnoreUnavoidable = Annotated[
    bool, Option("--ignore-unavoidable", help="Set aside the risks that are on every path.")
]
Prove = Annotated[
    bool, Option("--prove", help="Go on until the checker can prove the answer from a certificate.")
]
Formulation = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The integer program: arc-flow, aggregated, survivable, paths or tension; "
        "for a cut, potentials or path-cover.",
    ),
]
Solver = Annotated[str | None, Option(metavar="NAME", help="highs, cpsat or another Pyomo solver.")]
TimeLimit = Annotated[
    float | None, Option(metavar="SECONDS", help="Then stop with the best answer so far.")
]
Disks = Annotated[
    float | None,
    Option(metavar="RADIUS", help="Add a risk for each disk failure; in km on a map."),
]
Clearance = Annotated[
    float | None,
    Option(metavar="DISTANCE", help="Keep disk centres this far from protected nodes [3 radii]."),
]


@dataclass(frozen=True)
class Terminals:
    """The flags for the source and the target, and for the disks that keep clear of them."""

    source: Annotated[
        str | None, Option("-s", "--source", metavar="NODE", help="An id or a name.")
    ] = None
    target: Annotated[
        str | None, Option("-t", "--target", metavar="NODE", help="An id or a name.")
    ] = None
    disks: Disks = None
    clearance: Clearance = None
    protect: Annotated[
        list[str] | None,
        Option(metavar="NODE", help="Keep the disks from this node, as from the terminals."),
    ] = None


def _any_of(*flags: str) -> Any:
    return Option(
        *flags, metavar="NODE", help="An id or a name. Repeat it to allow any of several."
    )


@dataclass(frozen=True)
class TerminalSets(Terminals):
    """The flags of `Terminals`, where -s and -t may each be given several times."""

    source: Annotated[list[str] | None, _any_of("-s", "--source")] = None  # type: ignore[assignment]
    target: Annotated[list[str] | None, _any_of("-t", "--target")] = None  # type: ignore[assignment]

    def as_one_pair(self, problem: str) -> Terminals:
        """Return these options for a question that takes one source and one target."""
        sources, targets = self.source or [], self.target or []
        if len(sources) > 1 or len(targets) > 1:
            raise InputError(f"{problem} takes -s and -t once each.")
        source, target = next(iter(sources), None), next(iter(targets), None)
        return Terminals(source, target, self.disks, self.clearance, self.protect)


@dataclass(frozen=True)
class Common:
    """The flags that all the questions take, apart from the method."""

    disjoint: Disjoint = "link"
    ignore_unavoidable: IgnoreUnavoidable = False
    solver: Solver = None
    time_limit: TimeLimit = None


@dataclass(frozen=True)
class Solving(Common):
    """The flags of `Common`, and those that apply only when a single question is solved."""

    formulation: Formulation = None


@dataclass(frozen=True)
class Outputs:
    """The flags that say where an answer is written or drawn."""

    as_json: Json = False
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help="Save it: .json or .geojson.")
    ] = None
    plot: MapPlot = None
    link_labels: LinkLabels = None


def method_option(problem: str) -> Any:
    names = ", ".join(["auto", *registry.named(problem)])
    return Option(metavar="NAME", help=f"{names}, or your own as mine.py:name.")


class Command(TyperCommand):
    """A command that warns when an option is given twice and only its last value counts."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, given = self.make_parser(ctx).parse_args(list(args))
        for option, times in Counter(given).items():
            if times > 1 and not option.multiple and not getattr(option, "is_flag", True):
                last = quoted(values[option.name or ""])
                flags = "/".join(option.opts)
                words = f"warning: {flags} is given {times} times; only the last, {last}, counts."
                if option.name in ("source", "target"):
                    words += " Lists of ends are for k-paths, max-paths and min-cut."
                complain(words)
        return super().parse_args(ctx, args)


def flattened(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with each dataclass parameter replaced by its fields, for
    Typer to read.
    """
    parameters = []
    groups = {}
    for name, parameter in inspect.signature(command).parameters.items():
        members = [parameter]
        if isinstance(group := parameter.annotation, type) and dataclasses.is_dataclass(group):
            members = list(inspect.signature(group).parameters.values())
            groups[name] = group, [member.name for member in members]
        parameters += [member.replace(kind=member.KEYWORD_ONLY) for member in members]

    @wraps(command)
    def regrouped(**values: Any) -> None:
        for name, (group, fields) in groups.items():
            values[name] = group(**{field: values.pop(field) for field in fields})
        command(**values)

    vars(regrouped)["__signature__"] = inspect.Signature(parameters)
    regrouped.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return regrouped
