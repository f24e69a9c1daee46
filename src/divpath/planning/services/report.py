"""The rows of a plan or of an assessment, and what they add up to."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from divpath.batch.journal import Row
from divpath.batch.report import StudyReport
from divpath.core.errors import InputError, InputWarning, counted
from divpath.core.network import Network
from divpath.core.origin import reading_summary
from divpath.display import latex, notebook, wording
from divpath.hazards.disks import Disks
from divpath.io.files import PathLike, replacing
from divpath.planning.services import writing
from divpath.planning.services.rows import KINDS, called, listed, records, totals

VERDICTS = ("diverse", "shared", "unprotected", "single route", "no route", "undecided")
SUFFIXES = (".xlsx", ".csv", ".geojson", ".html")
SHOWN = 200  # services in a notebook


@dataclass(frozen=True, repr=False)
class ServiceReport(StudyReport):
    """What `plan` found.

    Attributes
    ----------
    network
        The network, without the disks.
    kind
        The command that made it.
    disjoint
        What diverse routes may not share.
    rows
        One dictionary a service: its ``service`` id, ``source``, ``target``, ``second_target`` and
        ``constraints``; the ``verdict``, one of "diverse", "shared", "unprotected", "single route",
        "no route" and "undecided", and ``why``; the ``paths``, each with its ``totals`` and
        ``risks``; all that is ``shared``, and the ``single_points`` of failure among that; the
        ``availability``; and the ``status`` and ``proof`` of the answer.
    notes
        Sentences on what was read and assumed.
    warnings
        Those that reading the table of services gave.

    Examples
    --------
    >>> import divpath
    >>> report = divpath.studies.plan(divpath.read("example:fibre-plan"), "example:fibre-plan")
    >>> report.to_frame().verdict.value_counts().to_dict()
    {'diverse': 7, 'shared': 3}
    """

    network: Network
    kind: Literal["plan", "assess"]
    disjoint: str
    rows: list[Row]
    notes: list[str]
    warnings: list[str] = field(default_factory=list)
    _disks: Disks | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<ServiceReport: {self.counts['diverse']} of {len(self.rows)} services diverse>"

    def _tables(self) -> list[Any]:
        header = ["service", "from", "to", "verdict", "shared", "why"]
        return [[header, *([row[key] for key in header] for row in self._records()[:SHOWN])]]

    def _picture(self) -> str:
        return notebook.picture(self.network, {"shared": self._drawn_points()})

    def _drawn_points(self) -> dict[str, list[str]]:
        """Return the single points of failure by kind.

        A disk is shown by the links that it hits.
        """
        points: dict[str, set[str]] = {"risks": set(), "links": set(), "nodes": set()}
        for row in self._protected:
            for kind in points:
                for name in row["single_points"][kind]:
                    if kind == "risks" and name not in self.network.risks:
                        points["links"].update(row["disks"][name]["links"])
                    else:
                        points[kind].add(name)
        return {kind: sorted(names) for kind, names in points.items()}

    @property
    def _protected(self) -> list[Row]:
        """The rows of the services that have more than one route."""
        return [row for row in self.rows if len(row["paths"] or ()) > 1]

    def draw(self, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draw the network, with the services' single points of failure marked on it.

        Parameters
        ----------
        path
            A .png, .svg or .pdf file to save the picture in, or a .tex file for TikZ.
        ax
            Matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from divpath.plots import draw

        answer = {"shared": self._drawn_points()}
        return draw(self.network, answer, path, ax=ax, title=self.headline)

    def to_latex(self) -> str:
        """Return the services and the single points of failure, as two LaTeX tables for booktabs.

        Returns
        -------
        str
            One ``tabular`` for each. The second is left out if it would be empty.
        """
        services = [["service", "from", "to", "verdict", "routes", "shared"]]
        for row, record in zip(self.rows, self._records(), strict=True):
            targets = filter(None, [record["to"], record.get("second target")])
            lengths = (wording.amount(self.network, path["length"]) for path in row["paths"] or ())
            ends = [record["from"], " and ".join(targets)]
            services.append(
                [row["service"], *ends, row["verdict"], ", ".join(lengths), record["shared"]]
            )
        tables: list[list[Any]] = [services]
        if points := self.single_points:
            lines = [(point["name"], point["kind"], len(point["services"])) for point in points]
            tables.append([("single point of failure", "kind", "services"), *lines])
        return "\n".join(map(latex.tabular, tables))

    @property
    def counts(self) -> dict[str, int]:
        """The number of services with each verdict."""
        return self._count(VERDICTS)

    @property
    def headline(self) -> str:
        """The counts in a line."""
        counts = self.counts
        rest = [f"{n:,} {verdict}" for verdict, n in counts.items() if n and verdict != "diverse"]
        diverse = f"{counts['diverse']:,} of {counted(len(self.rows), 'service')} diverse"
        return ", ".join([f"{self.network.name or 'The network'}: {diverse}", *rest])

    @property
    def single_points(self) -> list[Row]:
        """The single points of failure of the protected services, the worst first.

        Each has its ``kind``, its ``name``, and the ``services`` that its failure would cut.
        """
        points: dict[tuple[str, ...], Row] = {}
        for row in self._protected:
            for kind in KINDS:
                for name in row["single_points"][kind + "s"]:
                    # Each service numbers its own disks, so a disk is identified by its links.
                    own = kind == "risk" and name not in self.network.risks
                    disk = row["disks"][name] if own else None
                    label = f"a disk near {disk['near']}" if disk else self.called(row, kind, name)
                    key = ("disk", *disk["links"]) if disk else (kind, name)
                    point = points.setdefault(key, {"kind": kind, "name": label, "services": []})
                    point["services"].append(row["service"])
        return sorted(points.values(), key=lambda point: -len(point["services"]))

    @property
    def all_warnings(self) -> list[str]:
        """The warnings about the network, and those about the table of services."""
        return [*self.network.warnings, *self.warnings]

    @property
    def remarks(self) -> list[str]:
        """All that a reader must know besides the rows."""
        net = self.network
        remarks = [
            f"{row['service']}: {text}" for row in self.rows for text in row["warnings"] or ()
        ]
        hazards = [str(hazard["note"]) for hazard in net.hazards if "note" in hazard]
        rule = f"Diverse routes share {wording.SHARES[self.disjoint]}."
        if any(row["verdict"] == "diverse" and row["shared"]["nodes"] for row in self.rows):
            rule += " Some pass the same site, which --disjoint node forbids."
        remarks.append(rule)
        if net.availability:
            remarks.append(wording.UNFAILING)
        if ignoring := sum(bool(row["ignored_risks"]) for row in self.rows):
            remarks.append(f"Unavoidable risks were set aside for {counted(ignoring, 'service')}.")
        return [*remarks, reading_summary(net), *hazards, *self.notes]

    def called(self, row: Row, kind: str, name: str) -> str:
        """Return the name of an item of this row, as a report shows it."""
        return called(self.network, row, kind, name)

    def listed(self, row: Row, key: str) -> list[str]:
        """Return the items that are "shared" in this row, or its "single_points", as in
        "link L7".
        """
        return listed(self.network, row, key)

    def to_dict(self) -> dict[str, Any]:
        """Return the summary and the rows, ready for `json.dump`."""
        return {
            "format": f"divpath-{self.kind}/1",
            "network": self.network.name,
            "services": len(self.rows),
            "counts": self.counts,
            "single_points": self.single_points,
            "notes": [*self.all_warnings, *self.remarks],
            "rows": self.rows,
        }

    def write(self, path: PathLike) -> None:
        """Save the routes as .xlsx, .csv or .geojson, or the report as .html.

        Parameters
        ----------
        path
            The file, which is replaced.

        Raises
        ------
        InputError
            If the name ends otherwise, or GeoJSON is asked of a network without coordinates.
        """
        net = self.network
        suffix = Path(path).suffix.lower()
        if suffix not in SUFFIXES:
            raise InputError(f"{path}: the name must end in one of {', '.join(SUFFIXES)}.")
        notes = [*self.all_warnings, *self.remarks]
        with replacing(path) as temporary:
            if suffix == ".csv":
                writing.write_csv(temporary, self._records())
            elif suffix == ".xlsx":
                notes = [self.headline, *notes]
                writing.write_workbook(temporary, self._records(), self.single_points, notes)
            elif suffix == ".geojson":
                writing.write_geojson(temporary, net, self.rows, self.headline, notes)
            else:
                temporary.write_text(self._page(), encoding="utf-8")

    def _page(self) -> str:
        from divpath.planning.page import page

        net = self.network
        services = [
            row | {"totals": [totals(net, route) for route in row["paths"] or ()]}
            for row in self.rows
        ]
        title = "Route plan" if self.kind == "plan" else "Routes in service"
        return page(
            net,
            title,
            self.headline,
            services,
            self.remarks,
            warnings=self.warnings,
            disks=self._disks,
        )

    def _records(self) -> list[Row]:
        return records(self.network, self.rows)


@contextmanager
def recorded_warnings() -> Iterator[list[str]]:
    """Collect the warnings for the report, whose readers do not see the terminal.

    They are also issued as usual.
    """
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield texts
    for warning in caught:
        if issubclass(warning.category, InputWarning):
            texts.append(str(warning.message))
        warnings.warn(warning.message, stacklevel=4)
