"""What a study of gaps found."""

from collections import Counter
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

from divpath.batch.journal import Row
from divpath.batch.report import StudyReport
from divpath.core.network import Network
from divpath.core.result import Result
from divpath.display import html, notebook
from divpath.display.text import table
from divpath.io.files import PathLike
from divpath.studies.gaps import wording
from divpath.studies.gaps.verdicts import HOLDS, SKIPPED, UNDECIDED, VERDICTS, VIOLATED, crashed

MOST_GROUPS = 20  # beyond this, a table gives only the mean and the worst gap
LABELLED = 30  # the most links of a witness whose lengths are drawn


@dataclass(frozen=True)
class Witness:
    """A network that shows a gap. In a notebook it shows itself as a table and a picture.

    Parameters
    ----------
    network : Network
        With its own terminals, and without the risks that the study ignores.
    row : dict
        The row that it gives.
    proofs : dict of Result
        With ``prove=True``, the result behind the row's "optimum" and, for "additive", its "cut".
        Each has ``proof == "certificate"``, unless time ran out or no certificate was found.
    answer : dict, optional
        The algorithm's own paths or cut, in the form of a result, which `divpath.verify` checks.

    Examples
    --------
    >>> import divpath
    >>> worst = divpath.studies.measure_gaps("degree-4", count=1, exact="auto", prove=True).worst
    >>> worst.row["found"], worst.proofs["optimum"].value, worst.proofs["optimum"].proof
    (2, 4, 'certificate')
    """

    network: Network
    row: Row
    proofs: dict[str, Result] = field(default_factory=dict)
    answer: dict[str, Any] | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return its row, with its "network" and, if it has them, its "answer" and its "proofs"."""
        proofs = {key: proof.to_dict() for key, proof in self.proofs.items()}
        parts = {"network": self.network.to_dict(), "answer": self.answer, "proofs": proofs}
        return self.row | {key: part for key, part in parts.items() if part}

    def _repr_html_(self) -> str:
        facts = {
            column: f"{value:.10g}" if isinstance(value, float) else value
            for column, value in self.row.items()
            if value is not None and column != "traceback"
        }
        for column, result in self.proofs.items():
            facts[f"proof of {column}"] = result.proof or "none"
        text = html.table(facts.items())
        risks = self.network.to_dict()["risks"]
        if 0 < len(risks) <= MOST_GROUPS:
            hit = [(r["id"], ", ".join(r.get("links", []) + r.get("nodes", []))) for r in risks]
            text += html.table(hit, ["risk", "hits"])
        net = self.network
        best = self.proofs.get("optimum")
        lengths = len(net.links) <= LABELLED and len(set(net.lengths.tolist())) > 1
        answer = None if best is None else best.view()
        picture = notebook.picture(net, answer, "length" if lengths else False)
        return text + _traceback(self.row) + picture


@dataclass(frozen=True, repr=False)
class GapReport(StudyReport):
    """What `measure_gaps` found. In a notebook it shows itself as a table and a picture.

    Parameters
    ----------
    study : str
        Its name.
    rows : list of dict
        One for each trial. ``docs/gaps.md`` explains the columns.
    worst : Witness or None
        A violation if there is one, shrunk; else the trial that is nearest to its bound. None if
        every trial is skipped or undecided.
    statement : str
        The claim, in a line.
    measure : {"ratio", "difference"}
        What a gap is.
    trusted : tuple of str
        What is taken on trust, if the guarantee brings its own exact side.

    Examples
    --------
    >>> from divpath.studies import measure_gaps
    >>> measure_gaps("degree-4", count=3, exact="auto")
    <GapReport degree-4: 3 holds>
    """

    study: str
    rows: list[Row]
    worst: Witness | None
    statement: str = ""
    measure: Literal["ratio", "difference"] = "ratio"
    trusted: tuple[str, ...] = ()

    def __repr__(self) -> str:
        counts = ", ".join(f"{n} {verdict}" for verdict, n in wording.tally(self).items())
        return f"<GapReport {self.study}: {counts}>"

    def __str__(self) -> str:
        lines = [self.headline]
        for cells in self._tables():
            has_notes = len(cells[0]) == 2  # the table of violations, whose second column is text
            lines += table(cells, "><" if has_notes else ">" * len(cells[0]))
        return "\n".join([*lines, *self.remarks])

    def draw(self, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draw the gaps that were measured, and their bound.

        Parameters
        ----------
        path
            A .png, .svg or .pdf file to save the picture in.
        ax
            Matplotlib axes to draw the main panel on. By default, a new figure gets all panels.

        Returns
        -------
        matplotlib.axes.Axes
            Those of the main panel.
        """
        from divpath.plots.gaps import MeasuredGaps, draw_gaps

        rows = [row for row in self.rows if row["gap"] is not None]
        against: Literal["alpha", "cut", "optimum"] = "optimum"
        if rows and "alpha" in rows[0]:
            against = "alpha"
        elif rows and wording.is_about_cuts(self, rows[0]):
            against = "cut"
        title = f"{self.study}, {wording.trials(self)}"
        return draw_gaps(MeasuredGaps(title, rows, self.measure, against), path, ax)

    def _tables(self) -> list[Any]:
        tables = []
        if measured := groups(self.rows):
            tables.append(wording.cells(measured))
        if violations := wording.violations(self.rows):
            tables.append(violations)
        return tables

    def _picture(self) -> str:
        traceback = _traceback(self.worst.row) if self.worst else ""
        if not groups(self.rows):
            return traceback
        return traceback + html.picture(self.draw().figure, "the gaps and their bound")

    @property
    def headline(self) -> str:
        """The claim and its verdict, in a line."""
        return wording.headline(self)

    @property
    def remarks(self) -> list[str]:
        """What a reader must know besides the rows."""
        return [*wording.remarks(self), *(f"Trusted: {text}." for text in self.trusted)]

    @property
    def counts(self) -> dict[str, int]:
        """How many rows have each verdict."""
        return self._count(VERDICTS)

    @property
    def crashes(self) -> int:
        """How many of the violations are crashes. Their rows have the ``traceback``."""
        return sum(map(crashed, self.rows))

    @property
    def verdict(self) -> str:
        """The first of "violated", "undecided", "holds" and "skipped" that some row has."""
        counts = self.counts
        return next((v for v in (VIOLATED, UNDECIDED, HOLDS) if counts[v]), SKIPPED)

    @property
    def counterexample(self) -> Witness | None:
        """The worst violation, shrunk; None if there is none."""
        return self.worst if self.verdict == VIOLATED else None

    def to_dict(self) -> dict[str, Any]:
        """Return the summary, as ``divpath gaps --json`` prints it.

        Returns
        -------
        dict
            Ready for `json.dump`.
        """
        return {
            "format": "divpath-gaps/1",
            "study": self.study,
            "verdict": self.verdict,
            "counts": self.counts,
            "crashes": self.crashes,
            "groups": groups(self.rows),
            "trusted": list(self.trusted),
            "worst": self.worst and self.worst.to_dict(),
        }


def groups(rows: list[Row]) -> list[Row]:
    """Return the lines of the summary table.

    Where the values are a few counts, a line gives the number of trials with the same values.
    Otherwise it gives the mean and the worst gap of the trials with the same bound.
    """
    measured = [row for row in rows if row["gap"] is not None]
    if not measured:
        return []
    if "alpha" in measured[0]:
        return _mean_and_worst(measured, "alpha", "version", "bound")
    if "cut" in measured[0]:
        counts = Counter((r["optimum"] - r["found"], r["cut"] - r["optimum"]) for r in measured)
        keys = ("optimum_minus_found", "cut_minus_optimum")
    else:
        counts = Counter((r["optimum"], r["found"]) for r in measured)
        keys = ("optimum", "found")
        if len(counts) > MOST_GROUPS or any(isinstance(found, float) for _, found in counts):
            return _mean_and_worst(measured, "bound")
    return [dict(zip(keys, values, strict=True), trials=n) for values, n in sorted(counts.items())]


def _mean_and_worst(rows: list[Row], *keys: str) -> list[Row]:
    gaps: dict[tuple[Any, ...], list[float]] = {}
    for row in rows:
        gaps.setdefault(tuple(row[key] for key in keys), []).append(row["gap"])
    return [
        dict(zip(keys, group, strict=True))
        | {"trials": len(some), "mean": sum(some) / len(some), "worst": max(some)}
        for group, some in sorted(gaps.items())
    ]


def _traceback(row: Row) -> str:
    return f"<pre>{escape(row['traceback'])}</pre>" if row.get("traceback") else ""
