"""Formulations and solvers side by side: as a table, as LaTeX and as a performance profile."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import zip_longest
from statistics import fmean
from typing import Any

from divpath.batch.journal import Row
from divpath.batch.report import StudyReport
from divpath.core.errors import counted
from divpath.core.questions import QUESTIONS
from divpath.display import html
from divpath.display.text import table
from divpath.io.files import PathLike
from divpath.studies.comparison.agreement import CLOSED, disagreement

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
        "own" marks the user's formulations, and "confirmed" an optimum that a second solve found.
    warm_start : bool
        Whether our formulations started from a known solution.

    Examples
    --------
    >>> from divpath.studies import compare
    >>> compare("min_cut", "example:luo-wang-2").headline
    'min_cut on 1 instance: all optima agree'
    """

    problem: str
    rows: list[Row]
    warm_start: bool = False

    @property
    def headline(self) -> str:
        """One line that says what was compared, and whether the optima agree."""
        return f"{self.problem} on {counted(len(self._instances()), 'instance')}: {self._finding()}"

    @property
    def remarks(self) -> list[str]:
        """The lines that explain the table, and name the solves that were refused or disagree."""
        lines = ["The figures are means. The seconds include building the model."]
        refusals = {
            tuple(row["status"] == "refused" for row in rows) for rows in self._runs().values()
        }
        if sum(not all(refused) for refused in refusals) > 1:
            lines.append("Refused solves are left out, so the means are over different instances.")
        if self.warm_start and any(row.get("own") for row in self.rows):
            lines.append(
                "Only our formulations had a warm start. Yours starts from its own values."
            )
        notes = Counter((row["status"], row["note"]) for row in self.rows if row["note"])
        lines += [f"{count:,} {status}: {note}" for (status, note), count in notes.most_common(3)]
        return lines + [f"Error: {message}" for message in self._disagreements()[:3]]

    def to_dict(self) -> dict[str, Any]:
        """Return the means and the rows, as ``divpath compare --json`` prints them."""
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

    def _finding(self) -> str:
        """Say on how many instances the optima agree, disagree or are unconfirmed."""
        if disagreements := self._disagreements():
            return f"the optima DISAGREE on {len(disagreements):,}"
        if self.rows and all(row["status"] == "refused" for row in self.rows):
            return "every solve was refused"
        instances = self._instances()
        confirmed = unconfirmed = 0
        for rows in instances:
            closed = [row for row in rows if row["status"] in CLOSED]
            if len(closed) > 1 or any(row.get("confirmed") for row in closed):
                confirmed += 1
            elif closed:
                unconfirmed += 1
        if instances and confirmed == len(instances):
            return "all optima agree"
        findings = {
            "the optima agree on {:,}": confirmed,
            "{:,} closed by one solve only": unconfirmed,
            "{:,} not closed": len(instances) - confirmed - unconfirmed,
        }
        parts = [words.format(count) for words, count in findings.items() if count]
        return ", ".join(parts) or "nothing was solved"

    def _disagreements(self) -> list[str]:
        maximises = QUESTIONS[self.problem].maximises
        messages = (disagreement(rows, maximises) for rows in self._instances())
        return [message for message in messages if message]

    def _instances(self) -> list[list[Row]]:
        """Group the rows by instance.

        Every formulation and solver has the instances in the same order.
        """
        columns = zip_longest(*self._runs().values())
        return [[row for row in rows if row is not None] for rows in columns]

    def _runs(self) -> dict[tuple[str, str], list[Row]]:
        """Group the rows by formulation and solver."""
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
            means = [
                "" if row[key] is None else format(row[key], number_format)
                for key, (_, number_format) in MEANS.items()
            ]
            cells.append([row["formulation"], row["solver"], str(row["closed"]), *means])
        return [cells]

    def _picture(self) -> str:
        return html.picture(self.draw().figure, "the performance profile")
