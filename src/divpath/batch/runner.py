"""The one runner of all studies: tasks in, rows out, in the order of the tasks.

>>> study = Study("squares", {}, {"square": int}, lambda n: {"square": n * n}, [3, 4])
>>> run(study)
[{'task': 0, 'square': 9}, {'task': 1, 'square': 16}]
"""

import hashlib
import json
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from divpath.batch.cluster import on_cluster
from divpath.batch.journal import Journal, Row
from divpath.batch.workers import Finished, Numbered, Work, cores, in_processes
from divpath.core.arguments import whole
from divpath.core.errors import InputWarning, counted
from divpath.io.files import PathLike

Progress = Callable[[int, int], None]  # is told how many tasks are done, and of how many


@dataclass(frozen=True)
class Study:
    """A list of tasks, and the function that turns each into one row.

    Attributes
    ----------
    name, settings
        Together they identify the study in its file of rows. The settings hold, as JSON, all that
        decides what task number i means. They leave out the number of tasks, so that a finished
        study can be extended.
    columns
        The type of each key of a row: `str` is text, and any other is stored as JSON. A missing key
        is None. So a later release may add a column, which the rows of an older file then lack.
    work, tasks
        Both are pickled if other processes help. A row must depend on its task alone, so a task
        carries its own seed.
    settled
        Whether a resumed study keeps a row. One that ran out of time may be worked out again.
    user_code
        Names code of the user's that the rows depend on. The settings cannot cover all that it
        calls, so reusing rows gives a warning.
    """

    name: str
    settings: Mapping[str, Any]
    columns: Mapping[str, type]
    work: Callable[[Any], Row]
    tasks: Sequence[Any]
    settled: Callable[[Row], bool] = lambda row: True
    user_code: str | None = None


def run(
    study: Study,
    *,
    workers: int | None = 1,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> list[Row]:
    """Return the study's rows, each with its number under "task".

    ``workers`` is a number of processes, or None for one on each core. ``scheduler`` is the address
    of a Dask cluster to use instead. Each row is added to ``output`` (.csv or .jsonl) as it is
    finished, and the rows that are there already are not worked out again.
    """
    total = len(study.tasks)
    report_progress = progress or (lambda done, total: None)
    journal = Journal(output, f"{study.name}-{digest(study.settings)}", study.columns)
    left = [
        (number, task)
        for number, task in enumerate(study.tasks)
        if number not in journal.rows or not study.settled(journal.rows[number])
    ]
    finished = _distributed(study.work, left, workers, scheduler)
    if study.user_code and len(left) < total:
        warnings.warn(
            f"reusing {counted(total - len(left), 'row')} of {output}, from an earlier run of "
            f"{study.user_code}. If any code that it calls has changed since, delete that file.",
            InputWarning,
            stacklevel=3,
        )
    with journal.appending() as add, closing(finished):
        report_progress(total - len(left), total)
        for done, (number, row) in enumerate(finished, total - len(left) + 1):
            add(number, row)
            report_progress(done, total)
    return [journal.rows[number] for number in range(total)]


def _distributed(
    work: Work, tasks: Sequence[Numbered], workers: int | None, scheduler: str | None
) -> Finished:
    count = cores() if workers is None else whole("workers", workers, 1)
    if scheduler is not None and tasks:
        return on_cluster(work, tasks, scheduler)
    if min(count, len(tasks)) > 1:
        return in_processes(work, tasks, min(count, len(tasks)))
    return ((number, work(task)) for number, task in tasks)


def digest(value: object) -> str:
    """Return a short name for a JSON value, such as a network's `to_dict`."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:10]
