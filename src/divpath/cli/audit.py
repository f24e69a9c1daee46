"""The command that audits all of a network's pairs."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from divpath.cli import output
from divpath.cli.loading import Reading, load
from divpath.cli.options import Clearance, Common, Json, NetworkFile, Plot, Report
from divpath.cli.study_options import Running
from divpath.core.errors import InputError, counted, quoted

if TYPE_CHECKING:
    from divpath.core.network import Network
    from divpath.studies import AuditReport


def audit(
    file: NetworkFile,
    *,
    demands: Annotated[
        Path | None, Option(metavar="FILE", help="A table of sources and targets; else all pairs.")
    ] = None,
    require: Annotated[
        int | None, Option(metavar="K", help="Exit with 1 if some pair has fewer paths.")
    ] = None,
    top: Annotated[int, Option(metavar="N", help="How many lines of each list to show.")] = 10,
    disks: Annotated[
        list[str] | None,
        Option(metavar="RADII", help="Add disk failures; in km on a map. Compare radii: 100,200."),
    ] = None,
    clearance: Clearance = None,
    non_crossing: Annotated[
        bool, Option("--non-crossing", help="A pair's paths may not cross in the drawing.")
    ] = False,
    lengths: Annotated[
        bool, Option("--lengths", help="Give the paths' lengths and stretch, as several radii do.")
    ] = False,
    common: Common,
    reading: Reading,
    running: Running,
    as_json: Json = False,
    plot: Plot = None,
    plot_width: Annotated[
        float | None, Option(metavar="INCHES", min=3, max=30, help="The width of the plot.")
    ] = None,
    report: Report = None,
) -> None:
    """Count every pair's disjoint paths, and find what leaves pairs unprotected.

    A time limit is for each pair.
    """
    from divpath import studies
    from divpath.planning.audits.report import require_one_radius

    if top < 0:
        raise InputError("--top must be 0 or more.")
    if require is not None and require < 1:
        raise InputError("--require must be 1 or more.")
    output.require_destination(plot, output.PLOTS)
    output.require_destination(report, (".html",))
    radii = _radii(disks or [])
    require_one_radius(len(set(radii)) if report else 0)
    net = load(file, reading)
    pairs, table = (None, None) if demands is None else _demands(demands)
    with running.keywords("audit") as keywords:
        found = studies.audit(
            net,
            pairs,
            disks=radii or None,
            non_crossing=non_crossing,
            lengths=lengths,
            clearance=clearance,
            routes=bool(report),
            **vars(common),
            **keywords,
        )
    if report:
        found.write_html(report)
    few = [
        r for r in found.rows if r["upper_bound"] is not None and r["upper_bound"] < (require or 0)
    ]
    short = len({(row["source"], row["target"]) for row in few} if len(radii) > 1 else few)
    if as_json:
        summary = found.to_dict()
        if table:
            summary["demands_from"] = table
        if require:
            summary["too_few"] = short
        output.say_json(summary)
    else:
        output.say(*_described(found, top))
        if table:
            output.say(f"Demands from {table}.")
        if require:
            output.say("", f"Pairs proven to have fewer than {counted(require, 'path')}: {short:,}")
    if plot:
        found.draw(plot, width=plot_width)
    if short or found.undecided:
        raise Exit(output.DISPROVED if short else output.UNDECIDED)


COMMANDS: dict[str, Callable[..., None]] = {"audit": audit}


def _radii(texts: list[str]) -> list[float]:
    words = [word.strip() for text in texts for word in text.split(",")]
    try:
        if not any(re.match(r"0\d", word) for word in words[1:]):  # as in 1,000
            return list(map(float, words))
    except ValueError:
        pass
    raise InputError(f"--disks takes radii such as 2.5 or 100,200, not {quoted(','.join(texts))}.")


def _demands(path: Path) -> tuple[list[tuple[str, str]], str]:
    """Return the pairs in a file, and the words for the table that held them."""
    from divpath.io.tabular import roles
    from divpath.io.tabular.ends import end_columns

    with roles.opened(path, roles.DEMANDS) as table:
        return list(zip(*map(table.names, end_columns(table) or ()), strict=True)), table.source


def _described(report: "AuditReport", top: int) -> list[str]:
    """Return the lines that ``divpath audit`` prints, with at most ``top`` entries in a list."""
    from divpath.planning.audits.wording import WIDTH, culprit_name, radius_table, why

    net = report.network
    summary = report.to_dict()
    means = output.table(radius_table(summary["radii"]), ">" * 6) if "radii" in summary else []
    if len(means) > 2:
        return [report.headline, *means, "", *report.remarks]
    counts = [(f"{entry['paths']:,}", entry["pairs"]) for entry in summary["counts"]]
    counts += [(key, summary[key]) for key in ("unbounded", "undecided") if summary[key]]
    shares = [(paths, f"{n:,}", f"{n / len(report.rows):.1%}") for paths, n in counts]
    lines = [report.headline, *output.table([("paths", "pairs", ""), *shares], ">>>")]
    if means:
        lines += ["", *means]
    if top and (culprits := summary["culprits"]):
        rows = [
            (f"{c['pairs']:,}", culprit_name(net, c["kind"], c["id"], WIDTH))
            for c in culprits[:top]
        ]
        lines += [
            "",
            "Single failures, by the pairs that they separate:",
            *output.table(rows, "><"),
        ]
        lines += _more(len(culprits) - top)
    if top and (exposed := report.unprotected):
        ends = [
            (_label(net, r["source"]), _label(net, r["target"]), why(net, r)) for r in exposed[:top]
        ]
        lines += ["", "Unprotected pairs:", *output.table(ends, "<<<"), *_more(len(exposed) - top)]
    return [*lines, "", *report.remarks]


def _label(net: "Network", node: str) -> str:
    return net.label(net.nodes.position(node))


def _more(count: int) -> list[str]:
    return [f"  and {count:,} more"] if count > 0 else []
