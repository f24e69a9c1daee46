"""The sentences and tables of a report of gaps, for the command and for notebooks alike."""

from collections import Counter
from typing import TYPE_CHECKING

from divpath.batch.journal import Row
from divpath.core.errors import counted
from divpath.studies.gaps.search import room_used
from divpath.studies.gaps.verdicts import HOLDS, SKIPPED, UNDECIDED, VIOLATED, crashed

if TYPE_CHECKING:
    from divpath.studies.gaps.report import GapReport


def tally(report: "GapReport") -> dict[str, int]:
    """Return the counts that are not 0, with crashes apart from other violations."""
    counts = {**report.counts, "crashed": report.crashes}
    counts[VIOLATED] -= report.crashes
    return {verdict: n for verdict, n in counts.items() if n}


def trials(report: "GapReport") -> str:
    """Return the number of trials, and how many have each verdict."""
    parts = [f"{count:,} {name.removesuffix('s')}" for name, count in tally(report).items()]
    return f"{counted(len(report.rows), 'trial')}: {', '.join(parts)}"


def is_about_cuts(report: "GapReport", row: Row) -> bool:
    """Return whether the gap is that between the minimum cut and the non-crossing paths."""
    return report.statement.startswith("MC") and "cut" in row


def headline(report: "GapReport") -> str:
    counts = tally(report)
    verdict = "crashed" if report.crashes and VIOLATED not in counts else report.verdict
    claim = report.statement or report.study
    if verdict == HOLDS:
        skipped = f" ({counts[SKIPPED]:,} more skipped)" if SKIPPED in counts else ""
        return f"{claim}: no violation in {counted(counts[HOLDS], 'trial')}{skipped}"
    return f"{claim}: {verdict} ({trials(report)})"


def cells(groups: list[Row]) -> list[list[str]]:
    """Return the table of the groups, with its header first."""
    if "alpha" not in groups[0]:
        names = {"optimum_minus_found": "MF - MF_nc", "cut_minus_optimum": "MC - MF"}
        header = [names.get(key, key) for key in groups[0]]
        return [header, *([_number(value) for value in group.values()] for group in groups)]
    worst = {
        (group["alpha"], group["bound"], group["version"]): f"{group['worst']:.4f}"
        for group in groups
    }
    versions = sorted({group["version"] for group in groups})
    return [["alpha", "bound", *versions]] + [
        [f"{alpha:g}", f"{bound:.4f}", *(worst.get((alpha, bound, v), "") for v in versions)]
        for alpha, bound in sorted({key[:2] for key in worst})
    ]


def violations(rows: list[Row]) -> list[list[str]]:
    """Return the table of the violated trials that have no finite gap, with its header;
    or nothing.
    """
    without_gap = [row for row in rows if row["verdict"] == VIOLATED and row["gap"] is None]
    notes = Counter(row["note"] for row in without_gap if not crashed(row)).most_common(5)
    if not notes:
        return []
    header = ["trials", "violated, with no finite gap"]
    return [header, *([f"{count:,}", note] for note, count in notes)]


def unsettled(rows: list[Row]) -> list[str]:
    """Return the commonest reasons for which trials are undecided or skipped."""
    lines = []
    for verdict in (UNDECIDED, SKIPPED):
        reasons = Counter(row["note"] for row in rows if row["verdict"] == verdict)
        lines += [f"{count:,} {verdict}: {reason}." for reason, count in reasons.most_common(3)]
    return lines


def remarks(report: "GapReport") -> list[str]:
    """Return what follows the table: the trials that are not in it, and the worst."""
    lines = unsettled(report.rows)
    outcomes = max((row.get("outcomes") or 0 for row in report.rows), default=0)
    if outcomes:
        lines.append(
            "The algorithm draws at random, so what it finds is its exact expected value, over up "
            f"to {outcomes:,} outcomes."
        )
    if report.worst is None:
        return lines
    witness = report.worst.row
    row = report.rows[witness["task"]]
    lines += _trial_lines("Worst", report, row)
    bounds = {row["bound"] for row in report.rows if row["gap"] is not None}
    if row["gap"] is not None and len(bounds) > 1:
        no_gap = int(report.measure == "ratio")
        if row["verdict"] == HOLDS:
            share = f"{room_used(row, no_gap):.1%} of the way from {no_gap} to {row['bound']:.6g}"
            lines.append(f"  The bounds differ, and this is nearest to its own: {share}.")
        else:
            lines.append("  The bounds differ, and this is furthest past its own, in proportion.")
    if any(row[key] != value for key, value in witness.items()):
        lines += _trial_lines("Shrunk to", report, witness)
    return lines


def _trial_lines(title: str, report: "GapReport", row: Row) -> list[str]:
    """Return two lines: the trial's network, and its values."""
    sizes = ", ".join(counted(row[noun + "s"], noun) for noun in ("node", "link", "risk"))
    names = {"alpha": "alpha", "found": "found", "optimum": "optimum", "gap": report.measure}
    if is_about_cuts(report, row):
        names = {"found": "MF_nc", "optimum": "MF", "cut": "MC"}
    facts = [row["version"]] if row.get("version") else []
    for column, name in names.items():
        if row.get(column) is not None:
            facts.append(f"{name} = {_number(row[column])}")
    values = "" if crashed(row) else ", ".join(facts)
    name = row["instance"] or "a network"
    pairs = row.get("demands") or [(row["source"], row["target"])]
    ends = " and ".join(f"from {source} to {target}" for source, target in pairs)
    return [
        f"{title}: {name}, {ends} ({sizes})",
        "  " + ": ".join(filter(None, [values, row["note"]])),
    ]


def _number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.6g}"
