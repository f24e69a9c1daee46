"""The instructor's commands: one sets homework, and one marks models."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from divpath.cli import output
from divpath.cli.export import PROBLEMS, Own
from divpath.cli.numbers import fraction
from divpath.cli.options import Json
from divpath.cli.study_options import Seed, Workers, showing_crashes, showing_progress
from divpath.core.errors import counted, require_choice
from divpath.methods.registry import minimized

Directed = Annotated[bool, Option("--directed", help="Make the networks directed.")]


@dataclass(frozen=True)
class Question:
    """The question that the students are set."""

    problem: Annotated[str, Argument(metavar="PROBLEM", help=f"One of {', '.join(PROBLEMS[:4])}.")]
    k: Annotated[int | None, Option("-k", "--k", metavar="K", help="For k-paths [2].")] = None
    minimize: Annotated[
        str | None, Option(metavar=minimized("k_paths"), help="For k-paths [length].")
    ] = None
    alpha: Annotated[
        float | None, Option(metavar="A", parser=fraction, help="For pair, which needs it.")
    ] = None
    disjoint: Annotated[
        str, Option(metavar="link|node", help="What paths may not share, besides risks.")
    ] = "link"

    def posed(self) -> tuple[str, dict[str, Any]]:
        """Return the name of its function, and its keywords."""
        require_choice("the problem", self.problem, PROBLEMS[:4])
        keywords = Own(k=self.k, minimize=self.minimize, alpha=self.alpha).of(self.problem)
        return self.problem.replace("-", "_"), keywords | {"disjoint": self.disjoint}


@showing_crashes()
def homework(
    question: Question,
    *,
    folder: Annotated[
        Path, Option("-o", "--output", metavar="FOLDER", help="For the handout and the key.")
    ],
    count: Annotated[int, Option(metavar="N", help="How many students.")] = 30,
    properties: Annotated[
        list[str] | None,
        Option("--with", metavar="PROPERTY", help="One of those above. May be repeated."),
    ] = None,
    seed: Seed = 0,
    size: Annotated[int, Option(metavar="N", help="Columns of nodes between s and t.")] = 2,
    directed: Directed = False,
    figure: Annotated[str, Option(metavar="png|svg|pdf|tex", help="The figures' format.")] = "png",
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """Make a different small instance for each student, with a figure and a key.

    \b
    gap          the LP bound differs from the optimum
    greedy       taking one shortest path after another fails
    cut          the minimum cut is larger than the most disjoint paths
    module:name  your own function of (net, s, t) returns True
    """
    from divpath.teaching.homework import HANDOUT, KEY, make_homework

    with showing_progress("homework") as progress:
        key = make_homework(
            *question.posed(),
            folder,
            count=count,
            properties=properties or (),
            seed=seed,
            size=size,
            directed=directed,
            figure=figure,
            workers=workers,
            progress=progress,
        )
    if as_json:
        output.say_json({"folder": str(folder), "key": key})
        return
    first = f"{key[0]['instance']}.json"
    output.say(
        f"Wrote {counted(len(key), 'instance')} to {folder / HANDOUT}, each with its figure.",
        f"The key is {folder / KEY / 'key.csv'}. Each answer in it has a certificate:",
        f"  divpath verify {folder / HANDOUT / first} {folder / KEY / first}",
    )


def grade(
    question: Question,
    folder: Annotated[
        Path, Argument(metavar="FOLDER", help="Python files, each of which defines build.")
    ],
    *,
    destination: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help="Save the marks as .csv, and the feedback."),
    ] = None,
    count: Annotated[int, Option(metavar="N", help="Random networks, after the fixed ones.")] = 80,
    seed: Seed = 0,
    directed: Directed = False,
    parallel: Annotated[bool, Option("--parallel", help="Try parallel links too.")] = False,
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="CPU time for each submission.")
    ] = 20,
    memory: Annotated[float, Option(metavar="MB", help="Memory for each submission.")] = 1000,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """Check each student's model against the exact optimum, and write marks.

    Each file runs in a process of its own, under limits on time and memory. This is no sandbox:
    the code can do all that you can, so run files that you do not trust in a container.
    """
    from divpath.teaching import grading
    from divpath.teaching.submission import VERDICTS

    output.require_destination(destination, (".csv",))
    with showing_progress("grade") as progress:
        rows = grading.grade(
            *question.posed(),
            folder,
            time_limit=time_limit,
            memory=memory,
            workers=workers,
            progress=progress,
            count=count,
            seed=seed,
            directed=directed,
            parallel=parallel,
        )
    feedback = destination and grading.write_marks(rows, destination)
    counts = Counter(row["verdict"] for row in rows)
    if as_json:
        output.say_json(
            {"counts": {verdict: counts[verdict] for verdict in VERDICTS}, "rows": rows}
        )
        return
    tally = ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in VERDICTS if counts[verdict])
    output.say(f"{counted(len(rows), 'submission')}: {tally}")
    output.say(*output.table([[row["file"], row["verdict"], row["note"]] for row in rows], "<<<"))
    if destination:
        output.say(f"Wrote {destination}, and each student's feedback to {feedback}.")
    output.say("This was no sandbox: the files ran with all your rights.")


COMMANDS: dict[str, Callable[..., None]] = {"homework": homework, "grade": grade}
