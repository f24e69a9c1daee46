import argparse
import os
import platform
import warnings
from pathlib import Path

os.environ.setdefault("DIVPATH_COMPILE", "always")  # warm means compiled

from benchmarks import (
    clauses,
    disks,
    flows,
    growth,
    hard,
    lattices,
    limits,
    models,
    overruns,
    parts,
    programs,
    proofs,
    questions,
    reading,
    risks,
    startup,
    subroutines,
    teaching,
    tensions,
    worst_cases,
)
from benchmarks.small import suites as small
from benchmarks.timing import Setting
from divpath import InputWarning

SUITES = {
    "lattices": lattices.paths,
    "cuts": lattices.cuts,
    "backbones": programs.backbones,
    "link-tables": programs.link_tables,
    "gabriel": programs.gabriel,
    "two-paths": flows.two_paths,
    "shortest-pair": flows.shortest_pair,
    "million": growth.million,
    "bounded-degree": growth.bounded_degree,
    "startup": startup.commands,
    "first-run": startup.first_runs,
    "demo": startup.demo,
    "overruns": overruns.worst,
    "disks": disks.surveyed,
    "audit-disks": disks.audits,
    "reading": reading.tables,
    "limits": limits.delay_ranges,
    "non-crossing": tensions.non_crossing,
    "subroutines": subroutines.subroutines,
    "hard": hard.families,
    "small": small.drawn_families,
    "small-published": small.published_sets,
    "proofs": proofs.certificates,
    "sat-solvers": clauses.engines,
    "side-constraint": models.side_constraint,
    "model-proofs": models.proofs,
    "risks": risks.differing,
    "questions": questions.closed_and_certified,
    "worst-case": worst_cases.remove_and_find,
    "every-alpha": worst_cases.every_alpha,
    "fewest-colours": worst_cases.fewest_colours,
    "parts": parts.searches,
    "shortening": programs.shortening,
    "homework": teaching.homework,
    "grade": teaching.grade,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--cpp", type=Path, help="the authors' program, in its binary-search mode")
    parser.add_argument("--cpp-default", type=Path, help="the same, in its default mode")
    parser.add_argument(
        "--data", type=Path, help="a folder with backbones/, link-tables/ and small/"
    )
    parser.add_argument("--drcr", type=Path, help="the program of Zhao, Liu, Zhu and Wang")
    parser.add_argument("--drcr-data", type=Path, help="its folder of networks and questions")
    parser.add_argument("--before", type=Path, help="another checkout of divpath, to compare with")
    parser.add_argument("--cbs", type=Path, help="the program CBSH2-RTC, beside its own map")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"there is no suite {', '.join(sorted(unknown))}")
    setting = Setting(*(getattr(arguments, name) for name in Setting._fields))
    warnings.simplefilter("ignore", InputWarning)

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| work | divpath | beside | its figure | ratio |\n" + "| --- " * 5 + "|")
    for name in arguments.suites or SUITES:
        for row in SUITES[name](setting):
            print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    main()
