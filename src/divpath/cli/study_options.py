"""The options of the commands that run a study, their progress and their proofs."""

import shlex
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from divpath.cli.output import BAD_INPUT, complain, require_destination, save_json
from divpath.core.errors import InputError

if TYPE_CHECKING:
    from divpath.batch.report import StudyReport
    from divpath.core.result import Result

LOG_SECONDS = 10  # between lines of progress, where there is no terminal to draw a bar on

Seed = Annotated[int, Option(metavar="S", help="The same seed gives the same instances.")]
Latex = Annotated[Path | None, Option(metavar="FILE", help="Save the table as .tex.")]
Workers = Annotated[
    int | None, Option(metavar="N", help="How many processes; by default, one for each core.")
]
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Running:
    """Where a study runs, and where its rows go."""

    workers: Workers = None
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None
    output: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help="Rows as .csv or .jsonl; resumes from it."),
    ] = None

    @contextmanager
    def keywords(self, title: str) -> Iterator[dict[str, Any]]:
        """Yield the keywords of the runner, and show progress meanwhile."""
        require_destination(self.output, (".csv", ".jsonl"))
        if self.workers is not None and self.scheduler is not None:
            raise InputError("give --workers or --scheduler, not both.")
        try:
            with showing_progress(title) as progress:
                yield {**vars(self), "progress": progress}
        except KeyboardInterrupt:
            kept = f" The same command resumes from {self.output}." if self.output else ""
            complain(f"Interrupted.{kept}")
            raise


def showing_progress(title: str) -> AbstractContextManager[Progress]:
    """Return a context that shows a progress bar on a terminal, and occasional lines elsewhere."""
    return _bar(title) if sys.stderr.isatty() else _log(title)


@contextmanager
def showing_crashes() -> Iterator[None]:
    """Decorates a command. If the user's own code crashes, show its traceback and exit with 2."""
    from divpath.studies.crashes import user_traceback

    try:
        yield
    except Exception as error:
        trace = user_traceback(error)
        if trace is None:
            raise
        for line in [*trace.splitlines(), "error: your code crashed, as shown above."]:
            complain(line)
        raise Exit(BAD_INPUT) from None


def save_proof(result: dict[str, Any], network: Path, what: str) -> str:
    """Write a result beside its network's file, and return the command that checks it."""
    path = network.with_suffix(f".{what}.json")
    save_json(result, path)
    return shlex.join(["divpath", "verify", file_argument(network), file_argument(path)])


def file_argument(path: Path) -> str:
    """Return the path as a command takes it, so that it is not mistaken for a flag."""
    return f"./{path}" if str(path).startswith("-") else str(path)


def save_latex(report: "StudyReport", path: Path | None) -> None:
    """Write the report's tables, if a file was asked for."""
    from divpath.io.files import replacing

    if path is not None:
        with replacing(path) as temporary:
            temporary.write_text(report.to_latex(), encoding="utf-8")


def proof_line(what: str, result: "Result", command: str) -> str:
    if result.proof == "certificate":
        return f"The {what} is proved: {command}"
    why = "time ran out" if result.stopped == "time_limit" else "no certificate was found"
    return f"The {what} is not proved, as {why}. What there is: {command}"


@contextmanager
def _bar(title: str) -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
    with progress.Progress(title, *columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def _log(title: str) -> Iterator[Progress]:
    due = time.monotonic() + LOG_SECONDS

    def tell(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + LOG_SECONDS
            complain(f"{title}: {done:,} of {total:,}")

    yield tell
