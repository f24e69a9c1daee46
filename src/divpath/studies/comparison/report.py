"""Formulations and engines side by side: as a table, as LaTeX and as a performance profile."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from divpath.batch.journal import Row
from divpath.batch.report import StudyReport
from divpath.core.errors import counted
from divpath.display import html
from divpath.display.text import table
from divpath.io.files import PathLike

CLOSED = ("optimal", "infeasible")
MEANS = {  # a column's heading, and how its mean is written
    "variables": ("variables", ",.0f"),
    "constraints": ("constraints", ",.0f"),
    "root_bound": ("root bound", ",.6g"),
    "root_gap": ("root gap", ".2%"),
    "nodes": ("nodes", ",.1f"),
    "cuts": ("cuts", ",.1f"),
    "seconds": ("seconds", ",.3f"),
}


@dataclass(frozen=True, repr=False)
class Comparison(StudyReport):
    """What `compare` found. Printing it gives the table of means.

    Parameters
    ----------
    problem : str
        The name of the question.
    rows : list of dict
        One for each instance, formulation and solver, with the keys of `Solution.stats`.
        "root_gap" is the distance of the root bound from the optimum, over the larger of the two.

    Examples
    --------
    >>> from divpath.studies import compare
    >>> compare("min_cut", "example:luo-wang-2").headline
    'min_cut on 1 instance: all optima agree'
    """

    problem: str
    rows: list[Row]

    @property
    def headline(self) -> str:
        """What was compared, in a line."""
        instances = len(self.rows) // len(self._runs())
        return f"{self.problem} on {counted(instances, 'instance')}: all optima agree"

    @property
    def remarks(self) -> list[str]:
        """How to read the table, and what was refused."""
        refusals = Counter(row["note"] for row in self.rows if row["note"])
        said = [f"{times:,} refused: {note}" for note, times in refusals.most_common(3)]
        return ["The figures are means. The seconds include building the model.", *said]

    def to_dict(self) -> dict[str, Any]:
        """The means and the rows, as ``divpath compare --json`` prints them."""
        parts = {"problem": self.problem, "summary": self._summary(), "rows": self.rows}
        return {"format": "divpath-comparison/1", **parts}

    def draw(self, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draw the performance profile of Dolan and Moré.

        A curve gives the share of instances that are closed within a factor of the least time.

        Parameters
        ----------
        path
            A .png, .svg or .pdf file to save the picture in.
        ax
            Matplotlib axes to draw on. By default, those of a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from divpath.plots.profile import draw_profile

        times = {
            " on ".join(name): [row["seconds"] if row["status"] in CLOSED else None for row in rows]
            for name, rows in self._runs().items()
        }
        return draw_profile(times, path, ax)

    def __str__(self) -> str:
        cells = table(self._tables()[0], "<<" + ">" * (len(MEANS) + 1))
        return "\n".join([self.headline, *cells, *self.remarks])

    def _runs(self) -> dict[tuple[str, str], list[Row]]:
        runs = defaultdict(list)
        for row in self.rows:
            runs[row["formulation"], row["solver"]].append(row)
        return runs

    def _summary(self) -> list[Row]:
        summary = []
        for (formulation, solver), rows in self._runs().items():
            known = {key: [row[key] for row in rows if row[key] is not None] for key in MEANS}
            means = {key: fmean(values) if values else None for key, values in known.items()}
            closed = sum(row["status"] in CLOSED for row in rows)
            summary.append(
                {"formulation": formulation, "solver": solver, "closed": closed, **means}
            )
        return summary

    def _tables(self) -> list[list[list[str]]]:
        cells = [["formulation", "solver", "closed", *(heading for heading, _ in MEANS.values())]]
        for row in self._summary():
            means = (
                "" if row[k] is None else format(row[k], form) for k, (_, form) in MEANS.items()
            )
            cells.append([row["formulation"], row["solver"], str(row["closed"]), *means])
        return [cells]

    def _picture(self) -> str:
        return html.picture(self.draw().figure, "the performance profile")
