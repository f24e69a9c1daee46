"""What a search for the worst case found, worded as a theorem."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Literal

from divpath.batch.journal import Row
from divpath.batch.report import StudyReport
from divpath.core.errors import counted
from divpath.display.text import table
from divpath.studies.gaps.judge import VIOLATED
from divpath.studies.gaps.report import Witness
from divpath.studies.worst.tasks import number


@dataclass(frozen=True, repr=False)
class WorstCase(StudyReport):
    """What `worst_case` found. Printing it gives the theorem, or the counterexample.

    Parameters
    ----------
    study, statement : str
        The name of the claim, and the claim in a line.
    rows : list of dict
        One for each share of the networks of one size, with its worst gap and its witness.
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

    @property
    def gap(self) -> Any:
        """The supremum, as a `Fraction` or infinity; so far, if some networks are undecided.

        It is infinite where the algorithm misses an answer that exists, and None if no network of
        the class has been examined.
        """
        return _supremum(self.rows)[0]

    @property
    def attained(self) -> bool:
        """Whether some lengths give that gap, and do not only approach it."""
        return _supremum(self.rows)[1]

    @property
    def verdict(self) -> Literal["proved", "violated", "undecided"]:
        """A violation counts even where other networks are undecided. No network, no proof."""
        if any(row["verdict"] == VIOLATED for row in self.rows):
            return "violated"
        return "undecided" if self._unfinished or self.gap is None else "proved"

    @property
    def counterexample(self) -> Witness | None:
        """The worst violation; None if there is none."""
        return self.worst if self.verdict == "violated" else None

    @property
    def headline(self) -> str:
        """The claim and its verdict, in a line."""
        return f"{self.statement}: {self.verdict}"

    @property
    def remarks(self) -> list[str]:
        """What was covered, the worst gap with its witness, and what is trusted."""
        total = {
            key: sum(row[key] for row in self.rows) for key in ("networks", "skipped", "cells")
        }
        skipped = f", and {total['skipped']:,} outside the class or without a solution" * bool(
            total["skipped"]
        )
        networks = counted(total["networks"], "network")
        lines = [
            f"{'Asked' if self._unfinished else 'Covered'}: {self.covered}.",
            f"Examined: {networks} in {counted(total['cells'], 'cell')}{skipped}.",
            *self._what_is_open(),
        ]
        if self.worst is None:
            return lines + ["No network is in the class, so this says nothing."] * (
                not self._unfinished
            )
        so_far = " so far" * bool(self._unfinished)
        how = "attained" if self.attained else "approached, but never attained"
        lines.append(f"The worst {self.measure}{so_far} is {_spelled(self.gap)}, and is {how}.")
        return [*lines, *_witness(self.worst), *(f"Trusted: {text}." for text in self.trusted)]

    @property
    def trusted(self) -> list[str]:
        """What the verdict rests on, besides exact arithmetic."""
        order = "ties that the code breaks by itself fall as for one order of the nodes and links"
        return [*self._assumed, *[order] * any(row["by_order"] for row in self.rows)]

    def to_dict(self) -> dict[str, Any]:
        """The summary, as ``divpath worst-case --json`` prints it. Gaps are text, such as "7/6"."""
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

    def _what_is_open(self) -> list[str]:
        if not self._unfinished:
            return []
        lines = [
            f"Undecided: {note}." for note in dict.fromkeys(r["note"] for r in self._unfinished)
        ]
        nodes, links = min((row["nodes"], row["links"]) for row in self._unfinished)
        if min((row["nodes"], row["links"]) for row in self.rows) < (nodes, links):
            lines.append(
                f"Finished: all under {nodes} nodes, and at {nodes} all under {links} links."
            )
        return lines

    def _by_size(self) -> list[Row]:
        """For each α and version, the worst gap up to each number of nodes."""
        groups, sizes = defaultdict(list), sorted({row["nodes"] for row in self.rows})
        for row in self.rows:
            groups[row["alpha"], row["version"]].append(row)
        found = []
        for (alpha, version), rows in sorted(groups.items()):
            for nodes in sizes:
                within = [row for row in rows if row["nodes"] <= nodes]
                gap, attained = _supremum(within)
                bounds = {row["bound"] for row in within if row["bound"] is not None}
                own = {"alpha": alpha, "version": version, "nodes": nodes}
                own |= {"gap": None if gap is None else str(gap), "attained": attained}
                own |= {"bound": bounds.pop() if len(bounds) == 1 else None}
                found.append(own | {"finished": all(row["finished"] for row in within)})
        return found

    def _records(self) -> list[Row]:
        return [
            {k: v for k, v in row.items() if k not in ("network", "answer")} for row in self.rows
        ]

    def _tables(self) -> list[list[list[str]]]:
        lines: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
        for row in self._by_size():
            lines[() if row["alpha"] is None else (f"{row['alpha']:g}", row["version"])].append(row)

        def cell(row: Row) -> str:
            mark = ("" if row["attained"] else "<") if row["finished"] else ">="
            return "" if row["gap"] is None else mark + row["gap"]

        key, first = next(iter(lines.items()))
        header = [
            *["alpha", "version"][: len(key)],
            "bound",
            *(f"{r['nodes']} nodes" for r in first),
        ]
        body = [[*key, rows[-1]["bound"] or "", *map(cell, rows)] for key, rows in lines.items()]
        return [[header, *body]] * (self.gap is not None)

    def _picture(self) -> str:
        return self.worst._repr_html_() if self.worst else ""


def _supremum(rows: list[Row]) -> tuple[Any, bool]:
    gaps = [(number(row["gap"]), row["attained"]) for row in rows if row["gap"] is not None]
    return max(gaps, default=(None, False))


def _spelled(gap: Any) -> str:
    return (
        "infinite" if gap == math.inf else f"{gap}" + f" = {float(gap):.6g}" * (gap.denominator > 1)
    )


def _witness(worst: Witness) -> list[str]:
    net, row = worst.network, worst.row
    sizes = ", ".join(
        counted(len(getattr(net, noun + "s")), noun) for noun in ("node", "link", "risk")
    )
    where = "" if row["alpha"] is None else f", {row['version']}, alpha = {row['alpha']:g}"
    lengths = ", ".join(f"{link} {x}" for link, x in zip(net.links, row["lengths"], strict=True))
    lines = [
        f"Witness: from {net.source} to {net.target} ({sizes}){where}",
        f"  lengths: {lengths}",
    ]
    lines += [
        f"  risk {r['id']}: {', '.join(r.get('links', ()))}" for r in net.to_dict().get("risks", ())
    ]
    if row["fault"] not in (None, "gap"):
        return [*lines, f"  {row['note']}", *(row["traceback"] or "").splitlines()]

    def described(value: float | None, answer: Any) -> str:
        routes = "; ".join(" ".join(path["links"]) for path in (answer or {}).get("paths") or ())
        return "no solution" if value is None else f"{value:.10g}" + f", by {routes}" * bool(routes)

    lines.append(f"  found: {described(row['found'], worst.answer)}")
    return lines + [f"  {key}: {described(r.value, r.view())}" for key, r in worst.proofs.items()]
