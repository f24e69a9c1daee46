"""The rows of a plan or of an assessment, and what they add up to."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from divpath.core.errors import InputWarning, counted
from divpath.core.network import Network
from divpath.core.origin import reading_summary
from divpath.display import html, notebook, wording
from divpath.hazards import locate_disk
from divpath.io.files import PathLike
from divpath.running.journal import Row

if TYPE_CHECKING:
    import pandas

KINDS = ("risk", "link", "node")
VERDICTS = ("diverse", "shared", "unprotected", "single route", "no route", "undecided")
COLUMNS: dict[str, type] = {
    **dict.fromkeys(("service", "source", "target", "second_target", "verdict", "why"), str),
    **dict.fromkeys(("constraints", "status", "proof"), str),
    **dict.fromkeys(("paths", "better_paths", "ignored_risks", "warnings"), list),
    **dict.fromkeys(("shared", "single_points", "disks"), dict),
    **dict.fromkeys(("availability", "extra_length"), float),
    "must_be_diverse": bool,
}


@dataclass(frozen=True, repr=False)
class ServiceReport:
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

    def __repr__(self) -> str:
        return f"<ServiceReport: {self.counts['diverse']} of {len(self.rows)} services diverse>"

    def _repr_html_(self) -> str:
        header = ["service", "from", "to", "verdict", "shared", "why"]
        rows = [[record[key] for key in header] for record in self._records()[:200]]
        net, protected = self.network, [row for row in self.rows if len(row["paths"] or ()) > 1]
        points = {
            kind: sorted({n for row in protected for n in row["single_points"][kind] if n in ids})
            for kind, ids in {"risks": net.risks, "links": net.links, "nodes": net.nodes}.items()
        }
        picture = notebook.picture(net, {"shared": points})
        return html.paragraph(self.headline, strong=True) + html.table(rows, header) + picture

    @property
    def counts(self) -> dict[str, int]:
        """The number of services with each verdict."""
        return {v: sum(row["verdict"] == v for row in self.rows) for v in VERDICTS}

    @property
    def headline(self) -> str:
        """The counts in a line."""
        counts = self.counts
        rest = [f"{n:,} {verdict}" for verdict, n in counts.items() if n and verdict != "diverse"]
        diverse = f"{counts['diverse']:,} of {counted(len(self.rows), 'service')} diverse"
        return ", ".join([f"{self.network.name or 'The network'}: {diverse}", *rest])

    @property
    def single_points(self) -> list[Row]:
        """What alone cuts protected services: its ``kind``, ``name`` and ``services``."""
        points: dict[tuple[str, ...], Row] = {}
        for row in self.rows:
            for kind in KINDS if len(row["paths"] or ()) > 1 else ():
                for name in row["single_points"][kind + "s"]:
                    # Each service numbers its own disks, so such a disk goes by its links.
                    own = kind == "risk" and name not in self.network.risks
                    disk = row["disks"][name] if own else None
                    called = f"a disk near {disk['near']}" if disk else self.called(row, kind, name)
                    key = ("disk", *disk["links"]) if disk else (kind, name)
                    point = points.setdefault(key, {"kind": kind, "name": called, "services": []})
                    point["services"].append(row["service"])
        return sorted(points.values(), key=lambda point: -len(point["services"]))

    @property
    def all_warnings(self) -> list[str]:
        """Those about the network, and those about the table."""
        return [*self.network.warnings, *self.warnings]

    @property
    def remarks(self) -> list[str]:
        """All that a reader must know besides the rows."""
        net = self.network
        warned = [
            f"{row['service']}: {text}" for row in self.rows for text in row["warnings"] or ()
        ]
        hazards = [str(hazard["note"]) for hazard in net.hazards if "note" in hazard]
        rule = f"Diverse routes share {wording.SHARES[self.disjoint]}."
        if any(row["verdict"] == "diverse" and row["shared"]["nodes"] for row in self.rows):
            rule += " Some pass the same site, which --disjoint node forbids."
        ignoring = sum(bool(row["ignored_risks"]) for row in self.rows)
        aside = [f"Unavoidable risks were set aside for {counted(ignoring, 'service')}."] * bool(
            ignoring
        )
        unfailing = [wording.UNFAILING] * bool(net.availability)
        return [*warned, rule, *unfailing, *aside, reading_summary(net), *hazards, *self.notes]

    def called(self, row: Row, kind: str, name: str) -> str:
        """What to call an item of this row before a person."""
        net = self.network
        if kind == "node":
            return net.label(net.nodes.position(name))
        disk = (row["disks"] or {}).get(name) if kind == "risk" else None
        return f"{name} (a disk near {disk['near']})" if disk else name

    def listed(self, row: Row, key: str) -> list[str]:
        """The items that are "shared" in this row, or its "single_points", as in "link L7"."""
        return [
            f"{kind} " * (kind != "risk" or name.isdigit()) + self.called(row, kind, name)
            for kind in KINDS
            for name in (row[key] or {}).get(kind + "s", ())
        ]

    def to_dict(self) -> dict[str, Any]:
        """The summary and the rows, ready for `json.dump`."""
        return {
            "format": f"divpath-{self.kind}/1",
            "network": self.network.name,
            "services": len(self.rows),
            "counts": self.counts,
            "single_points": self.single_points,
            "notes": [*self.all_warnings, *self.remarks],
            "rows": self.rows,
        }

    def to_frame(self) -> "pandas.DataFrame":
        """One line a service, with the columns that `write` gives a table."""
        import pandas

        return pandas.DataFrame(self._records())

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
        from divpath.planning.services.writing import write

        write(self, path)

    def _records(self) -> list[dict[str, Any]]:
        from divpath.planning.services.writing import records

        return records(self)


@contextmanager
def recorded_warnings() -> Iterator[list[str]]:
    """Warnings are given as usual, and kept for the report: its readers do not see the terminal."""
    texts = list[str]()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield texts
    for warning in caught:
        texts += [str(warning.message)] * issubclass(warning.category, InputWarning)
        warnings.warn(warning.message, stacklevel=4)


def is_settled(row: Row) -> bool:
    return row["status"] in ("optimal", "infeasible", None)


def disks_among(net: Network, risks: Iterable[str]) -> dict[str, Any]:
    """Where those of the risks lie that are disks. Each service numbers its own."""
    found = {}
    for risk in risks:
        disk = locate_disk(net, risk) if net.hazards else None
        if disk is not None:
            links = net.links.take(net.risk_sets.row(net.risks.position(risk)))
            found[risk] = {**vars(disk), "links": links}
    return found
