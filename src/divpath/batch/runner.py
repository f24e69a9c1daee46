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
    """``work`` turns each task into one row. Both are pickled if other processes help.

    A row must depend on its task alone, so a task carries its own seed. ``settings`` holds, as
    JSON, all that decides what task number i means; it leaves out the number of tasks, so that a
    finished study can be extended. ``columns`` gives each key of a row its type: `str` is text,
    and any other is JSON. A key that is missing is None. A row that is not ``settled``, such as one
    that ran out of time, is worked out again when the study is resumed. A column may be added in a
    later release: the rows of an older file have None there. ``user_code`` names code of the user's
    that the rows depend on; no stamp can cover all that it calls, so reusing rows gives a warning.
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
    """The study's rows, each with its number under "task".

    ``workers`` is a number of processes, or None for one a core; ``scheduler`` is the address of a
    Dask cluster to use instead. Each row is added to ``output`` (.csv or .jsonl) as it is finished,
    and the rows that are there already are not worked out again.
    """
    total, tell = len(study.tasks), progress or (lambda done, total: None)
    journal = Journal(output, f"{study.name}-{digest(study.settings)}", study.columns)
    left = [
        (number, task)
        for number, task in enumerate(study.tasks)
        if number not in journal.rows or not study.settled(journal.rows[number])
    ]
    finished = _spread(study.work, left, workers, scheduler)
    if study.user_code and len(left) < total:
        warnings.warn(
            f"reusing {counted(total - len(left), 'row')} of {output}, from an earlier run of "
            f"{study.user_code}. If any code that it calls has changed since, delete that file.",
            InputWarning,
            stacklevel=3,
        )
    with journal.appending() as add, closing(finished):
        tell(total - len(left), total)
        for done, (number, row) in enumerate(finished, total - len(left) + 1):
            add(number, row)
            tell(done, total)
    return [journal.rows[number] for number in range(total)]


def _spread(
    work: Work, tasks: Sequence[Numbered], workers: int | None, scheduler: str | None
) -> Finished:
    count = cores() if workers is None else whole("workers", workers, 1)
    if scheduler is not None and tasks:
        return on_cluster(work, tasks, scheduler)
    if min(count, len(tasks)) > 1:
        return in_processes(work, tasks, min(count, len(tasks)))
    return ((number, work(task)) for number, task in tasks)


def digest(value: object) -> str:
    """A short name for a JSON value, such as a network's `to_dict`."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:10]
