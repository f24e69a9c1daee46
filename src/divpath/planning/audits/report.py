"""The rows of an audit, and what they add up to."""

from collections import Counter
from dataclasses import dataclass, field
from statistics import fmean
from typing import TYPE_CHECKING, Any

from divpath.batch.journal import Row
from divpath.batch.report import StudyReport
from divpath.core.arguments import real
from divpath.core.errors import InputError, counted
from divpath.core.network import Network
from divpath.core.origin import reading_summary
from divpath.display import html
from divpath.hazards.disks import Disks
from divpath.io.files import PathLike, replacing
from divpath.planning.audits.wording import KINDS, WIDTH, culprit_name, radius_table, why

if TYPE_CHECKING:
    import pandas

SHOWN = 10  # culprits in a notebook
VERDICTS = ("unprotected", "no route", "undecided", "diverse")  # in the order of a page
COLUMNS: dict[str, type] = {
    "source": str,
    "target": str,
    "paths": int,
    "upper_bound": int,
    "status": str,
    "proof": str,
    **dict.fromkeys(("risks", "links", "nodes", "ignored_risks"), list),
}
LENGTHS: dict[str, type] = {"lengths": list, "shortest": float, "stretch": float}


@dataclass(frozen=True, repr=False)
class AuditReport(StudyReport):
    """What `audit` found. In a notebook it shows itself as tables and a heat map.

    Attributes
    ----------
    network
        The network that was audited, without the disks.
    rows
        One dictionary a pair: its ``source`` and ``target``; the ``paths`` that were found, with
        their ``upper_bound``, ``status`` and ``proof``; the ``risks``, ``links`` and ``nodes`` that
        each separate the pair alone; and the ``ignored_risks``. If they were asked for, also the
        ``radius``, and the ``lengths``, ``shortest`` and ``stretch``.
    notes
        Sentences on the hazards that were assumed.

    Examples
    --------
    >>> import divpath
    >>> from divpath import studies
    >>> report = studies.audit(divpath.read("topohub:sndlib/abilene"))
    >>> report.to_frame().groupby("paths").size().tolist()
    [11, 52, 3]
    """

    network: Network
    rows: list[Row]
    notes: list[str]
    _disks: list[Disks] = field(default_factory=list, compare=False)

    def __repr__(self) -> str:
        return f"<AuditReport: {self._finding}>"

    def _tables(self) -> list[Any]:
        if len(self._disks) > 1:
            return [radius_table(self.by_radius)]
        summary = self.to_dict()
        counts = [(entry["paths"], entry["pairs"]) for entry in summary["counts"]]
        counts += [(key, summary[key]) for key in ("unbounded", "undecided") if summary[key]]
        culprits = self._named_culprits()[:SHOWN]
        return [[("paths", "pairs"), *counts], [("single failure", "pairs"), *culprits]]

    def _picture(self) -> str:
        return html.picture(self.draw().get_figure(root=True), "paths by pair")

    def draw(
        self, path: PathLike | None = None, *, ax: Any = None, width: float | None = None
    ) -> Any:
        """Draw each pair's number of paths as a heat map, or for several radii as bars.

        Parameters
        ----------
        path
            A .png, .svg or .pdf file to save the picture in.
        ax
            Matplotlib axes to draw the main panel on. By default, a new figure gets all panels.
        width
            The width of a new figure, in inches.

        Returns
        -------
        matplotlib.axes.Axes
            Those of the main panel.
        """
        from divpath.plots.audit import AuditedPairs, draw_audit

        if width is not None:
            width = real("width", width, 3, 30, "a number of inches from 3 to 30")
        net = self.network
        pairs = AuditedPairs(
            title=self.headline,
            rows=self.rows,
            labels={node: net.label(at) for at, node in enumerate(net.nodes)},
            directed=net.directed,
            failures=self._named_culprits(),
            by_radius=self.by_radius,
            radius_unit=net._map_unit,
        )
        return draw_audit(pairs, path, ax, width)

    def _named_culprits(self) -> list[tuple[str, int]]:
        return [
            (culprit_name(self.network, culprit["kind"], culprit["id"], WIDTH), culprit["pairs"])
            for culprit in self.culprits
        ]

    @property
    def headline(self) -> str:
        """The counts in a line."""
        headline = f"{self.network.name}: {self._finding}"
        if self.undecided:
            headline += f", {len(self.undecided):,} undecided"
        return headline

    @property
    def _finding(self) -> str:
        if (radii := len(self._disks)) > 1:
            return f"{counted(len(self.rows) // radii, 'pair')} at {radii} radii"
        return f"{len(self.unprotected):,} of {counted(len(self.rows), 'pair')} unprotected"

    @property
    def by_radius(self) -> list[Row]:
        """A summary for each ``radius``. The list is empty unless the audit measured lengths.

        A summary has the numbers of ``unprotected`` and ``undecided`` pairs. It also has four means
        over the pairs whose count is exact: of the number of ``paths``, of their ``length``, of
        their ``stretch``, and of ``first_stretch``, the stretch of each pair's shortest path.
        """
        if "lengths" not in self.rows[0]:
            return []
        found = []
        radii: list[float | None] = [disks.radius for disks in self._disks]
        for radius in radii or [None]:
            rows = [row for row in self.rows if row.get("radius", radius) == radius]
            exact = [row for row in rows if row["status"] == "optimal"]
            routed = [row for row in exact if row["stretch"]]
            samples = {
                "paths": [row["paths"] for row in exact],
                "length": [fmean(row["lengths"]) for row in routed],
                "stretch": [row["stretch"] for row in routed],
                "first_stretch": [row["lengths"][0] / row["shortest"] for row in routed],
            }
            counts = {
                "unprotected": sum(row["paths"] < 2 for row in exact),
                "undecided": sum(not is_settled(row) for row in rows),
            }
            means = {key: fmean(values) if values else None for key, values in samples.items()}
            found.append({"radius": radius, **counts, **means})
        return found

    @property
    def remarks(self) -> list[str]:
        """The notes, and what else a reader must know besides the rows."""
        remarks = list(self.notes)
        ignoring = sum(bool(row["ignored_risks"]) for row in self.rows)
        if ignoring:
            remarks.append(f"Unavoidable risks were set aside for {counted(ignoring, 'pair')}.")
        if not self.network.risks and not self.notes:
            remarks.append("The network lists no risks. --risks FILE or --disks RADIUS adds some.")
        return [*remarks, reading_summary(self.network)]

    @property
    def unprotected(self) -> list[Row]:
        """The pairs that are proven to have no two disjoint paths."""
        return [row for row in self.rows if row["status"] == "optimal" and row["paths"] < 2]

    @property
    def undecided(self) -> list[Row]:
        """The pairs whose count ran out of time."""
        return [row for row in self.rows if not is_settled(row)]

    @property
    def culprits(self) -> list[Row]:
        """The single points of failure, the worst first.

        Each has its ``kind``, its ``id``, and the number of ``pairs`` that it separates.
        """
        blamed = Counter(
            (kind, name) for row in self.rows for kind in KINDS for name in row[kind + "s"]
        )
        return [{"kind": kind, "id": name, "pairs": n} for (kind, name), n in blamed.most_common()]

    def to_dict(self) -> dict[str, Any]:
        """Return the summary and the rows, ready for `json.dump`."""
        counts = Counter(row["paths"] for row in self.rows if row["status"] == "optimal")
        return {
            "format": "divpath-audit/1",
            "network": self.network.name,
            "pairs": len(self.rows),
            "unprotected": len(self.unprotected),
            "undecided": len(self.undecided),
            "unbounded": sum(row["status"] == "unbounded" for row in self.rows),
            "counts": [{"paths": paths, "pairs": n} for paths, n in sorted(counts.items())],
            "culprits": self.culprits,
            **({"radii": radii} if (radii := self.by_radius) else {}),
            "notes": self.notes,
            "rows": self.rows,
        }

    def to_frame(self) -> "pandas.DataFrame":
        """Return the rows as a pandas DataFrame. A count that is unbounded is missing."""
        import pandas

        extra = [name for name in ("radius", *LENGTHS) if name in self.rows[0]]
        frame = pandas.DataFrame(self.rows, columns=[*COLUMNS, *extra])
        return frame.astype({name: "Int64" for name, kind in COLUMNS.items() if kind is int})

    def write_html(self, path: PathLike) -> None:
        """Save one page, which works offline: the pairs, the unprotected first, and a map.

        Parameters
        ----------
        path
            The file, which is replaced.

        Raises
        ------
        InputError
            If the audit was made without ``routes=True``, or for several radii.
        """
        from divpath.planning.page import page

        require_one_radius(len(self._disks))
        if any(row.get("routes") is None for row in self.rows):
            raise InputError("a page shows each pair's paths. Make the audit with routes=True.")
        rows = sorted(
            map(self._on_page, self.rows),
            key=lambda row: (VERDICTS.index(row["verdict"]), len(row["paths"])),
        )
        net = self.network
        disks = self._disks[0] if self._disks else None
        text = page(net, "Audit", self.headline, rows, self.remarks, noun="pair", disks=disks)
        with replacing(path) as temporary:
            temporary.write_text(text, encoding="utf-8")

    def _on_page(self, row: Row) -> Row:
        net, verdict = self.network, "diverse"
        if not is_settled(row):
            verdict = "undecided"
        elif row["status"] == "optimal":
            verdict = {0: "no route", 1: "unprotected"}.get(row["paths"], verdict)
        ends = (net.label(net.nodes.position(row[end])) for end in ("source", "target"))
        reason = f"{why(net, row)}."
        if any(row[kind + "s"] for kind in KINDS):
            reason = f"Cut by {reason}"
        return {
            **row,
            **row["routes"],
            "service": " - ".join(ends),
            "verdict": verdict,
            "why": reason[0].upper() + reason[1:],
            "totals": [{} for _ in row["routes"]["paths"]],
            "shared": None,
        }


def require_one_radius(radii: int) -> None:
    if radii > 1:
        raise InputError("a page shows the disks of one radius. Give one, with the same clearance.")


def is_settled(row: Row) -> bool:
    return row["status"] in ("optimal", "unbounded")
