"""Mark a folder of students' models, and write each student's counterexample."""

import warnings
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from divpath import io
from divpath.batch.journal import Row
from divpath.batch.runner import Progress
from divpath.batch.workers import cores
from divpath.core.arguments import real, whole
from divpath.core.errors import InputError, InputWarning, counted, listing
from divpath.core.network import Network
from divpath.io.files import replacing
from divpath.runtime.compiled import on_tiny_inputs
from divpath.studies.gaps.verdicts import HOLDS
from divpath.studies.model_check.check import ModelCheck
from divpath.studies.model_check.report import written_out
from divpath.teaching.processes import Limits, marks
from divpath.teaching.tables import write_table

LONGEST_NOTE = 500  # characters; a student's error message may be of any length


def grade(
    problem: str,
    question: Mapping[str, Any],
    folder: Path,
    *,
    time_limit: float,
    memory: float,
    workers: int | None,
    progress: Progress,
    **networks: Any,
) -> list[Row]:
    """Return a mark for each Python file in the folder or below it, in the order of their names.

    ``networks`` are the keywords of `check_model` that choose the networks.
    """
    limits = Limits(
        real("the time limit", time_limit, 0.001, 1e9, "a number of seconds, greater than 0"),
        real("the memory limit", memory, 300, 1e9, "a number of megabytes, 300 or more"),
    )
    workers = cores() if workers is None else whole("workers", workers, 1)
    files = _submissions(folder)
    check = ModelCheck.of(problem, dict(question), **networks)
    with on_tiny_inputs():
        check.solve_exactly()
    finished: dict[Path, Row] = {}
    with closing(marks(files, check, limits, workers)) as stream:
        for file, mark in stream:
            finished[file] = mark
            progress(len(finished), len(files))
    return [
        {
            "file": file.relative_to(folder).as_posix(),
            "verdict": finished[file]["verdict"],
            "note": finished[file]["note"][:LONGEST_NOTE].rstrip("."),
            "network": finished[file]["network"],
            "traceback": finished[file]["traceback"],
        }
        for file in files
    ]


def write_marks(rows: Sequence[Row], path: Path) -> Path:
    """Write the table, and beside it a folder with what each student is told. Return the folder."""
    folder = path.with_name(f"{path.stem}-feedback")
    table = []
    for row in rows:
        letter, network = ((folder / row["file"]).with_suffix(end) for end in (".txt", ".json"))
        try:
            letter.parent.mkdir(parents=True, exist_ok=True)
            network.unlink(missing_ok=True)  # of an earlier run
        except OSError as error:
            raise InputError(f"{folder} cannot be written: {error.strerror}.") from None
        lines = [f"{row['file']}: {row['verdict']}", f"{row['note']}."]
        counterexample = None
        if row["verdict"] != HOLDS and row["network"]:
            net = Network.from_dict(row["network"])
            io.write(net, network)
            lines += written_out(net)
            counterexample = network.relative_to(path.parent).as_posix()
        if row["traceback"]:
            lines.append(row["traceback"])
        with replacing(letter) as temporary:
            temporary.write_text("\n".join(lines) + "\n", "utf-8", errors="backslashreplace")
        columns = {key: row[key] for key in ("file", "verdict", "note")}
        table.append(columns | {"counterexample": counterexample})
    write_table(table, path)
    return folder


def _submissions(folder: Path) -> list[Path]:
    """Return the Python files.

    Hidden ones, and what Python and archivers leave behind, do not count.
    """
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}.")
    files = [
        file
        for file in sorted(folder.rglob("*"))
        if file.is_file() and not any(map(_is_litter, file.relative_to(folder).parts))
    ]
    submissions = [file for file in files if file.suffix.lower() == ".py"]
    if not submissions:
        raise InputError(f"{folder} holds no Python file. Each submission is one that ends in .py.")
    if others := [file.relative_to(folder) for file in files if file not in submissions]:
        message = f"no mark for {counted(len(others), 'file')} without .py: {listing(others)}."
        warnings.warn(message, InputWarning, stacklevel=3)
    return submissions


def _is_litter(name: str) -> bool:
    return name.startswith(".") or name in ("__pycache__", "__MACOSX")
