"""The commands that plan routes for services, and assess the routes in service."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from divpath.cli import output
from divpath.cli.constraints import Constraints, Weights, item_values
from divpath.cli.loading import Reading, load
from divpath.cli.options import Clearance, Common, Disks, Json, NetworkFile, Prove, Report
from divpath.cli.study_options import Running
from divpath.core.errors import InputError, counted

if TYPE_CHECKING:
    from divpath.core.network import Network
    from divpath.studies import ServiceReport

SHOWN = 50  # services, and single points of failure
TABLES = (".xlsx", ".csv", ".geojson", ".jsonl")


@dataclass(frozen=True)
class Saving:
    """Where the work is done, and where its rows and its report go."""

    outputs: Annotated[
        list[Path] | None,
        Option(
            "-o",
            "--output",
            metavar="FILE",
            help="Save the rows: .xlsx, .csv, .geojson or .jsonl. May be repeated.",
        ),
    ] = None
    report: Report = None
    as_json: Json = False
    workers: Annotated[int | None, Option(metavar="N", help="How many processes [one a core].")] = (
        None
    )
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None

    @property
    def files(self) -> list[Path]:
        return [path for path in (*(self.outputs or ()), self.report) if path is not None]

    @property
    def journal(self) -> Path | None:
        """The file that keeps the rows for resuming: a .jsonl output, or one beside an output."""
        own = [path for path in self.files if path.suffix.lower() == ".jsonl"]
        if own:
            return own[0]
        return Path(f"{self.files[0]}.partial.jsonl") if self.files else None

    def require(self, net: "Network", *inputs: object) -> None:
        """Refuse now what could not be written after the work."""
        output.require_destination(self.report, (".html",))
        for path in self.outputs or ():
            output.require_destination(path, TABLES)
            if path.suffix.lower() == ".geojson" and net.xy is None:
                raise InputError(f"{path}: GeoJSON needs coordinates, and the network has none.")
            for source in (Path(str(name).partition("#")[0]) for name in inputs if name):
                if path.exists() and source.exists() and path.samefile(source):
                    raise InputError(f"{path} is an input. Give the output another name.")

    @contextmanager
    def running(self, title: str) -> Iterator[dict[str, Any]]:
        with Running(self.workers, self.scheduler, self.journal).keywords(title) as keywords:
            yield keywords

    def finish(self, report: "ServiceReport") -> bool:
        """Show and save the report. Return whether every service is settled."""
        from divpath.planning.services.rows import is_settled

        if self.as_json:
            output.say_json(report.to_dict())
        else:
            output.say(*_described(report))
        for path in self.files:
            if path != self.journal:
                report.write(path)
        settled = all(map(is_settled, report.rows))
        if self.journal is not None and self.journal not in self.files:
            if settled:
                self.journal.unlink()
            else:
                output.complain(
                    f"With a longer time limit, the same command resumes from {self.journal}."
                )
        return settled


def plan(
    file: NetworkFile,
    *,
    demands: Annotated[
        str | None,
        Option(metavar="FILE", help="The table of services; by default a sheet of FILE."),
    ] = None,
    saving: Saving,
    constraints: Constraints,
    weights: Weights = None,
    disks: Disks = None,
    clearance: Clearance = None,
    prove: Prove = False,
    common: Common,
    reading: Reading,
) -> None:
    """Give each service a working and a protection route.

    They are the shortest disjoint routes, or else those that share least. Services do not compete
    for capacity. The time limit is for each service. It exits with 1 if some service has no route.
    """
    from divpath import studies

    net = load(file, reading)
    saving.require(net, file, demands, reading.nodes, reading.risks)
    table = demands or _own_sheet(file, "--demands FILE, the table of services")
    asked = {"disks": disks, "clearance": clearance, "prove": prove, **constraints.keywords(net)}
    asked |= item_values("weights", weights)
    with saving.running("plan") as running:
        report = studies.plan(net, table, **asked, **vars(common), **running)
    settled = saving.finish(report)
    if report.counts["no route"] or not settled:
        raise Exit(output.DISPROVED if report.counts["no route"] else output.UNDECIDED)


def assess(
    file: NetworkFile,
    *,
    routes: Annotated[
        str | None, Option(metavar="FILE", help="The table of routes; by default a sheet of FILE.")
    ] = None,
    path: Annotated[
        list[str] | None,
        Option(
            metavar="A,B,C",
            help="Instead, one service's route, by nodes or link ids. May be repeated.",
        ),
    ] = None,
    saving: Saving,
    disks: Disks = None,
    clearance: Clearance = None,
    common: Common,
    reading: Reading,
) -> None:
    """Say what the routes in service share, and whether better ones exist.

    It exits with 1 if routes that should be diverse are not.
    """
    from divpath.core.routes import given_paths
    from divpath.io.lists import path_in
    from divpath.io.routes import InService
    from divpath.planning.services.in_service import assess_table

    if routes and path:
        raise InputError("give --routes or --path, not both.")
    net = load(file, reading)
    saving.require(net, file, routes, reading.nodes, reading.risks)
    listed = given_paths(net, [path_in(net, text) for text in path or ()], "path")
    table = (
        [InService("1", listed)]
        if listed
        else routes or _own_sheet(file, "--routes FILE, or --path for each route")
    )
    with saving.running("assess") as running:
        report = assess_table(
            net, table, disks=disks, clearance=clearance, **vars(common), **running
        )
    settled = saving.finish(report)
    if any(row["verdict"] != "diverse" and row["must_be_diverse"] for row in report.rows):
        raise Exit(output.DISPROVED)
    if not settled:
        raise Exit(output.UNDECIDED)


COMMANDS: dict[str, Callable[..., None]] = {"plan": plan, "assess": assess}


def _own_sheet(file: str, instead: str) -> str:
    if not file.lower().endswith((".xlsx", ".xlsm", ".xls")) and not file.startswith("example:"):
        raise InputError(f"give {instead}.")
    return file


def _described(report: "ServiceReport") -> Iterator[str]:
    """Yield the lines that the commands print."""
    from divpath.display.wording import amount, availability, joined

    net, rows = report.network, report.rows[:SHOWN]
    lines = [
        ("service", "from", "to", "verdict", "routes", "availability" if net.availability else "")
    ]
    for row in rows:
        ends = [
            report.called(row, "node", row[k])
            for k in ("source", "target", "second_target")
            if row[k]
        ]
        lengths = ", ".join(amount(net, path["length"]) for path in row["paths"] or ())
        up = "" if row["availability"] is None else availability(row["availability"])
        lines.append(
            (row["service"], "".join(ends[:1]), joined(ends[1:]), row["verdict"], lengths, up)
        )
    yield report.headline
    yield from output.table(lines, "<<<<<<")
    if len(report.rows) > SHOWN:
        yield f"  and {len(report.rows) - SHOWN:,} more"
    remarks = [(row["service"], _remark(report, row)) for row in report.rows]
    remarks = [(service, remark) for service, remark in remarks if remark]
    if remarks:
        yield ""
    yield from (f"{service}: {remark}" for service, remark in remarks[:SHOWN])
    points = [
        (
            f"{p['kind']} {p['name']}".replace("risk a disk near", "a disk near"),
            counted(len(p["services"]), "service"),
            ", ".join(p["services"][:8]),
        )
        for p in report.single_points[:SHOWN]
    ]
    if points:
        yield from ["", "Single points of failure:", *output.table(points, "<><")]
    yield ""
    proved = sum(row["proof"] == "certificate" for row in report.rows)
    answered = sum(row["status"] is not None for row in report.rows)
    checked = f"Certificates checked: {proved:,} of {answered:,}."
    if any(row["proof"] not in ("certificate", None) for row in report.rows):
        checked += " The others rest on an exact algorithm or a solver."
    yield checked
    yield from report.remarks


def _remark(report: "ServiceReport", row: dict[str, Any]) -> str:
    """Return what a service's routes share, and why nothing better exists."""
    from divpath.display.wording import joined

    names = report.listed(row, "shared")
    if len(names) > 8:
        names[7:] = [f"{len(names) - 7:,} more"]
    sharing = f"The routes share {joined(names)}." if names else ""
    return " ".join(filter(None, [sharing, row["why"]]))
