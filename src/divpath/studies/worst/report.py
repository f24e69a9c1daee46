"""What a search for the worst case found, worded as a theorem."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Literal

from numpy.polynomial import Polynomial

from divpath.batch.journal import Row
from divpath.batch.report import StudyReport
from divpath.certificates.worst_case import parsed_bound
from divpath.core.errors import InputError, counted
from divpath.display.text import table
from divpath.io.files import PathLike
from divpath.studies.gaps.chance import exact
from divpath.studies.gaps.report import Witness
from divpath.studies.gaps.verdicts import VIOLATED
from divpath.studies.worst.alpha import ALL
from divpath.studies.worst.tasks import number

CURVE_STEPS = 40  # in which a bound is drawn from α = 0 to α = 1


@dataclass(frozen=True, repr=False)
class WorstCase(StudyReport):
    """What `worst_case` found. Printing it gives the theorem, or the counterexample.

    Parameters
    ----------
    study, statement : str
        The name of the claim, and the claim in a line.
    rows : list of dict
        One for each batch of the networks of one size, with its worst gap and its witness.
    worst : Witness or None
        The smallest network with the worst gap, or with the worst violation. Its ``row`` has the
        exact "lengths".
    covered : str
        The networks and the lengths that were asked for.
    measure : {"ratio", "difference"}
        What a gap is.

    Examples
    --------
    >>> from divpath.studies import worst_case
    >>> worst_case("alpha", 4, alphas=[0.25], versions=["undirected-link"]).gap
    Fraction(8, 5)
    """

    study: str
    statement: str
    rows: list[Row]
    worst: Witness | None
    covered: str
    measure: Literal["ratio", "difference"] = "ratio"
    _assumed: tuple[str, ...] = ()
    _wants_generic: bool = False

    @property
    def gap(self) -> Any:
        """The supremum of the gap, as a `Fraction` or infinity.

        If some networks are undecided, it is the worst gap so far. It is infinite where the
        algorithm misses an answer that exists, and None if no network of the class was examined.
        """
        return _supremum(self.rows)[0]

    @property
    def attained(self) -> bool:
        """Whether some lengths give that gap, and do not only approach it."""
        return _supremum(self.rows)[1]

    @property
    def verdict(self) -> Literal["proved", "violated", "undecided"]:
        """Whether the guarantee holds on all the networks that were asked for.

        A violation counts even if other networks are undecided. If no network is in the guarantee's
        class, the verdict is "undecided".
        """
        if any(row["verdict"] == VIOLATED for row in self.rows):
            return "violated"
        return "undecided" if self._unfinished or self.gap is None else "proved"

    @property
    def counterexample(self) -> Witness | None:
        """The worst violation; None if there is none."""
        return self.worst if self.verdict == "violated" else None

    @property
    def headline(self) -> str:
        """The claim and its verdict, in a line. It says so if a proof holds for one order only."""
        order = self._order
        if self.verdict == "proved" and order:
            return f"{self.statement}: proved, for one order of {order}"
        return f"{self.statement}: {self.verdict}"

    @property
    def remarks(self) -> list[str]:
        """What was covered, the worst gap with its witness, and what is trusted."""
        networks, skipped, cells = (
            sum(row[key] for row in self.rows) for key in ("networks", "skipped", "cells")
        )
        examined = f"{counted(networks, 'network')} in {counted(cells, 'cell')}"
        if skipped:
            examined += f", and {skipped:,} outside the class or without a solution"
        lines = [
            f"{'Asked' if self._unfinished else 'Covered'}: {self.covered}.",
            f"Examined: {examined}.",
        ]
        if self._order and all(row["renamed"] for row in self.rows):
            lines.append("The code can see names, so each naming of the inner nodes was tried.")
        lines += self._what_is_open()
        if self.worst is None:
            if not self._unfinished:
                lines.append("No network is in the class, so this says nothing.")
            return lines
        gap = f"The worst {self.measure}"
        if any(row["alpha"] == ALL for row in self.rows):
            gap += " for any alpha"
        if self._unfinished:
            gap += " so far"
        how = "attained" if self.attained else "approached, but never attained"
        lines.append(f"{gap} is {_spelled(self.gap)}, and is {how}.")
        lines += _witness(self.worst)
        if self._wants_generic:
            lines.append(self._about_ties(self.worst))
        return [*lines, *(f"Trusted: {text}." for text in self.trusted)]

    @property
    def trusted(self) -> list[str]:
        """What the verdict rests on, besides exact arithmetic."""
        lines = list(self._assumed)
        if self._order:
            lines.append(
                f"ties that the code breaks by itself fall as for one order of {self._order}"
            )
        return lines

    def draw(self, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draw the worst gap beside its bound, by the number of nodes or, for a pair, by α.

        Parameters
        ----------
        path
            A .png, .svg or .pdf file to save the picture in.
        ax
            Matplotlib axes to draw on. By default, a new figure gets a panel for each version.

        Returns
        -------
        matplotlib.axes.Axes
            Those of the first panel.
        """
        from divpath.plots.worst_case import WorstGap, draw_worst_case

        gaps = [
            WorstGap(
                row["version"],
                row["alpha"],
                row["nodes"],
                float(number(row["gap"])),
                float(number(row["bound"] or "inf")),
            )
            for row in self._by_size()
            if row["gap"] is not None and row["alpha"] != ALL
        ]
        return draw_worst_case(gaps, self._bound_curve(), self.headline, self.measure, path, ax)

    def _bound_curve(self) -> dict[float, float] | None:
        """In a study of every α, the bound at many values of α. None in any other study."""
        rows = [row for row in self.rows if row["alpha"] == ALL]
        if not rows:
            return None
        formulas = {row["bound"] for row in rows if row["bound"] is not None}
        if len(formulas) != 1:
            return {}
        above, below = (Polynomial(list(map(float, side))) for side in parsed_bound(formulas.pop()))
        alphas = [step / CURVE_STEPS for step in range(CURVE_STEPS + 1)]
        return {alpha: above(alpha) / below(alpha) for alpha in alphas if below(alpha)}

    def draw_witness(
        self, path: PathLike | None = None, *, ax: Any = None, optimum: bool = False
    ) -> Any:
        """Draw the witness with its exact lengths, its risks and the algorithm's answer.

        Parameters
        ----------
        path
            A .png, .svg or .pdf file, or a .tex file for TikZ.
        ax
            Matplotlib axes to draw on.
        optimum
            Draw the optimal answer instead.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        InputError
            If there is no witness.
        """
        from divpath.plots import draw

        if self.worst is None:
            raise InputError("there is no witness to draw, as no network has a gap.")
        net, row = self.worst.network, self.worst.row
        labels = {
            link: " ".join([length, *net.risks_of[link]])
            for link, length in zip(net.links, _lengths(row), strict=True)
        }
        answer = self.worst.proofs.get("optimum") if optimum else self.worst.answer
        key = "optimum" if optimum else "found"
        return draw(net, answer, path, ax=ax, link_labels=labels, title=_value_line(key, row[key]))

    def to_dict(self) -> dict[str, Any]:
        """Return the summary, as ``divpath worst-case --json`` prints it.

        Gaps are text, such as "7/6".
        """
        return {
            "format": "divpath-worst-case/1",
            "study": self.study,
            "verdict": self.verdict,
            "gap": None if self.gap is None else str(self.gap),
            "attained": self.attained,
            "covered": self.covered,
            "undecided": self._what_is_open(),
            "trusted": self.trusted,
            "sizes": self._by_size(),
            "worst": self.worst and self.worst.to_dict(),
        }

    def __str__(self) -> str:
        tables = (line for cells in self._tables() for line in table(cells, ">" * len(cells[0])))
        return "\n".join([self.headline, *tables, *self.remarks])

    @property
    def _unfinished(self) -> list[Row]:
        return [row for row in self.rows if not row["finished"]]

    @property
    def _order(self) -> str:
        """The things whose order the code could see, and that were tried in one order only."""
        if not any(row["by_order"] for row in self.rows):
            return ""
        if all(row["renamed"] for row in self.rows):
            return "the links, the risks and any set"
        return "the nodes, the links, the risks and any set"

    def _about_ties(self, worst: Witness) -> str:
        if "generic" not in worst.row:
            return "  It has a zero length or a tie. No witness without them has such a gap."
        line = "  It has no zero length and no tie."
        if worst.row["tied"]:
            line = "  It has no zero length, and only ties that no change of the lengths can break."
        if (supremum := number(worst.row["generic"])) < self.gap:
            line += f" The supremum over such lengths is {_spelled(supremum)}."
        return line

    def _what_is_open(self) -> list[str]:
        """Return why and where the study was left undecided, and how far it got."""
        if not self._unfinished:
            return []
        first_by_reason: dict[str, Row] = {}
        for row in self._unfinished:
            is_about_a_fault = row["fault"] not in (None, "gap")
            reason = "a task was stopped" if is_about_a_fault else row["note"]
            first_by_reason.setdefault(reason, row)
        lines = []
        for reason, row in first_by_reason.items():
            lines.append(f"Undecided: {reason}.")
            if row["stopped_on"]:
                lines.append(f"  That was on {row['stopped_on']}.")
        nodes, links = min((row["nodes"], row["links"]) for row in self._unfinished)
        if min((row["nodes"], row["links"]) for row in self.rows) < (nodes, links):
            lines.append(
                f"Finished: all networks of fewer than {nodes} nodes, and those of {nodes} nodes "
                f"with fewer than {counted(links, 'link')}."
            )
        return lines

    def _by_size(self) -> list[Row]:
        """Return, for each α and version, the worst gap up to each number of nodes."""
        groups = defaultdict(list)
        for row in self.rows:
            groups[row["alpha"], row["version"]].append(row)
        sizes = sorted({row["nodes"] for row in self.rows})
        # Of the tasks that a time limit put out of reach, only the first has a row.
        last = self.rows[-1]
        first_unlisted = math.inf if last["finished"] else last["nodes"]
        found = []
        for alpha, version in sorted(groups, key=lambda key: (key[0] == ALL, key)):
            for nodes in sizes:
                within = [row for row in groups[alpha, version] if row["nodes"] <= nodes]
                gap, attained = _supremum(within)
                bounds = {row["bound"] for row in within if row["bound"] is not None}
                own = {"alpha": alpha, "version": version, "nodes": nodes}
                own |= {"gap": None if gap is None else str(gap), "attained": attained}
                own["bound"] = bounds.pop() if len(bounds) == 1 else None
                own["finished"] = nodes < first_unlisted and all(row["finished"] for row in within)
                found.append(own)
        return found

    def _records(self) -> list[Row]:
        nested = "network", "answer"
        return [{key: row[key] for key in row if key not in nested} for row in self.rows]

    def _tables(self) -> list[list[list[str]]]:
        if self.gap is None:
            return []
        lines: dict[tuple[str, ...], list[Row]] = defaultdict(list)
        for row in self._by_size():
            key = () if row["alpha"] is None else (_alpha(row["alpha"]), row["version"])
            lines[key].append(row)
        first = next(iter(lines.values()))
        header = [] if first[0]["alpha"] is None else ["alpha", "version"]
        header += ["bound", *(f"{row['nodes']} nodes" for row in first)]
        body = [[*key, rows[-1]["bound"] or "", *map(_cell, rows)] for key, rows in lines.items()]
        return [[header, *body]]

    def _picture(self) -> str:
        return self.worst._repr_html_() if self.worst else ""


def _supremum(rows: list[Row]) -> tuple[Any, bool]:
    """Return the worst gap in these rows, and whether it is attained."""
    gaps = [(number(row["gap"]), row["attained"]) for row in rows if row["gap"] is not None]
    return max(gaps, default=(None, False))


def _cell(row: Row) -> str:
    """Format a row's gap for the table. A row for all α at once has only a verdict."""
    if row["alpha"] == ALL:
        if row["gap"] is not None:
            return "violated"
        return "holds" if row["finished"] and row["bound"] else ""
    if row["gap"] is None:
        return ""
    if not row["finished"]:
        return f">={row['gap']}"
    return str(row["gap"]) if row["attained"] else f"<{row['gap']}"


def _alpha(alpha: Any) -> str:
    """Write α as a decimal if that is exact, and otherwise as a fraction."""
    if alpha == ALL:
        return "all"
    return f"{alpha:g}" if float(f"{alpha:g}") == alpha else str(exact(alpha))


def _spelled(gap: Any) -> str:
    if gap == math.inf:
        return "infinite"
    return str(gap) if gap.denominator == 1 else f"{gap} = {float(gap):.6g}"


def _lengths(row: Row) -> list[str]:
    """Return the exact lengths of a witness. Those without ties are chosen to be short decimals."""
    lengths: list[str] = row["lengths"]
    if "generic" not in row:
        return lengths
    decimals = [repr(float(number(length))).removesuffix(".0") for length in lengths]
    return decimals if list(map(number, decimals)) == list(map(number, lengths)) else lengths


def _witness(worst: Witness) -> list[str]:
    net, row = worst.network, worst.row
    parts = {"node": net.nodes, "link": net.links, "risk": net.risks}
    sizes = ", ".join(counted(len(ids), noun) for noun, ids in parts.items())
    demands = row.get("demands") or [(net.source, net.target)]
    heading = f"Witness: {', '.join(f'from {s} to {t}' for s, t in demands)} ({sizes})"
    if row["alpha"] is not None:
        heading += f", {row['version']}, alpha = {_alpha(row['alpha'])}"
    lengths = zip(net.links, _lengths(row), strict=True)
    lines = [heading, "  lengths: " + ", ".join(f"{link} {length}" for link, length in lengths)]
    lines += [f"  risk {risk}: {', '.join(links)}" for risk, links in net.links_of.items()]
    if row["fault"] not in (None, "gap"):
        return [*lines, f"  {row['note']}", *(row["traceback"] or "").splitlines()]
    found = _value_line("found", row["found"], worst.answer)
    if "outcomes" in row and row["found"] is None:
        found += ", with positive probability"
    elif "outcomes" in row:
        found += f", in expectation over {row['outcomes']:,} outcomes"
    optima = [_value_line(key, row[key], result.view()) for key, result in worst.proofs.items()]
    if not optima:
        optima = [_value_line("optimum", row["optimum"])]
    return lines + [f"  {line}" for line in (found, *optima)]


def _value_line(name: str, value: float | None, answer: Any = None) -> str:
    """Return a value, with the cut or the paths that give it."""
    if value is None:
        return f"{name}: no solution"
    if answer is None:
        means = ""
    elif answer["problem"] == "min_cut":  # its paths only show that no cut is smaller
        means = " ".join(item for items in answer["cut"].values() for item in items)
        if means:
            means = f"cutting {means}"
    else:
        means = "; ".join(" ".join(path["links"]) for path in answer["paths"])
    return f"{name}: {value:.10g}, by {means}" if means else f"{name}: {value:.10g}"
