"""What the check of a model found."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from divpath.core.errors import InputError, counted
from divpath.core.network import Network
from divpath.io.files import PathLike
from divpath.studies.gaps import wording
from divpath.studies.gaps.report import GapReport
from divpath.studies.gaps.verdicts import HOLDS, VIOLATED

LISTED_LINKS = 30  # a larger counterexample is not written out


@dataclass(frozen=True, repr=False)
class ModelReport(GapReport):
    """A report without gaps: it says what was tried, and writes out the counterexample."""

    limits: str = ""  # what kind of network was not tried

    @property
    def remarks(self) -> list[str]:
        """What a reader must know besides the verdict."""
        lines = wording.unsettled(self.rows)
        if self.counterexample is not None:
            note, net = self.counterexample.row["note"], self.counterexample.network
            return [*lines, f"{note[0].upper()}{note[1:]}.", *written_out(net)]
        solutions = Counter(row["solution"] for row in self.rows)
        if solutions["valid"]:
            networks = counted(solutions["valid"], "network")
            lines.append(f"The model's solution was checked too, on {networks}.")
        elif solutions["unread"]:
            lines.append("Only the optimum was checked: no variables could be read as a solution.")
        return [*lines, self.limits] if self.limits else lines

    def __str__(self) -> str:
        trace = self.counterexample and self.counterexample.row["traceback"]
        return "\n".join([self.headline, *self.remarks, *([trace] if trace else [])])

    def draw(self, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draw the counterexample, or else the largest network on which the model holds.

        Parameters
        ----------
        path
            A .png, .svg, .pdf or .tex file to save the picture in.
        ax
            Matplotlib axes to draw on. By default, those of a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from divpath.plots import draw

        if self.worst is None:
            raise InputError("there is nothing to draw, since every network was skipped.")
        net = self.worst.network
        optimum = self.worst.proofs.get("optimum")
        return draw(net, optimum, path, ax=ax, link_labels=["length", "risks"])

    def _tables(self) -> list[Any]:
        kinds: dict[str, Counter[str]] = {}
        for row in self.rows:
            kinds.setdefault(row["kind"], Counter())[row["verdict"]] += 1
        lines = [
            [kind, verdicts.total(), verdicts[HOLDS], verdicts[VIOLATED]]
            for kind, verdicts in kinds.items()
        ]
        return [[["networks", "tried", "right", "wrong"], *lines]]

    def _picture(self) -> str:
        return self.counterexample._repr_html_() if self.counterexample else ""


def written_out(net: Network) -> list[str]:
    """Return a small network, with a line for each link."""
    direction = "directed" if net.directed else "undirected"
    lines = [f"The counterexample is {direction}, and leads from {net.source} to {net.target}."]
    if len(net.links) > LISTED_LINKS:
        return lines
    arrow = "->" if net.directed else "-"
    for link, (tail, head) in net.link_ends.items():
        line = f"  {link}: {tail} {arrow} {head}, length {net.link_lengths[link]:g}"
        if net.risks_of[link]:
            line += f", in {', '.join(net.risks_of[link])}"
        lines.append(line)
    return lines
