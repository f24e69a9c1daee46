"""A different small instance for each student, with its figure, and a key with certificates."""

import json
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from divpath import io
from divpath.batch.journal import Row
from divpath.batch.runner import Progress, Study, run
from divpath.core.arguments import whole
from divpath.core.errors import DivpathError, InputError, require_choice
from divpath.core.network import Network
from divpath.runtime.compiled import on_tiny_inputs
from divpath.teaching.instances import NODE_NAMES, fingerprint, grid_network
from divpath.teaching.properties import Exercise, Facts, Property, property_named
from divpath.teaching.tables import write_table

HANDOUT, KEY = "handout", "key"  # the two folders
MOST_STUDENTS = 10_000
MOST_TRIES = 1_000  # networks drawn for one student
COLUMNS = {"attempt": int, "fingerprint": str, "facts": dict}


def make_homework(
    problem: str,
    question: Mapping[str, Any],
    folder: Path,
    *,
    count: int,
    properties: Sequence[str] = (),
    seed: int = 0,
    size: int = 2,
    directed: bool = False,
    figure: str = "png",
    workers: int | None = 1,
    progress: Progress | None = None,
) -> list[Facts]:
    """Write the instances and their key, and return the key's rows.

    An instance does not depend on ``count``, so a larger count only adds to the folder. Nothing is
    written unless all instances are found.
    """
    count = whole("count", count, 1, MOST_STUDENTS)
    seed = whole("seed", seed, 0)
    require_choice("the figure", figure, ("png", "svg", "pdf", "tex"))
    require_choice("disjoint", question.get("disjoint", "link"), ("link", "node"))
    rows = max(3, whole("k", question.get("k", 2), 1, 4) + 1)
    columns = whole("size", size, 1, min(5, len(NODE_NAMES) // rows))
    tests = {name: property_named(name, problem) for name in properties}
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give the name of a folder.")

    with TemporaryDirectory() as temporary:
        draft = Path(temporary)
        (draft / HANDOUT).mkdir()
        (draft / KEY).mkdir()
        maker = _Maker(problem, question, tests, seed, rows, columns, directed, figure, draft)
        study = Study("homework", {}, COLUMNS, maker, [(at + 1, 0) for at in range(count)])
        key: dict[str, Facts] = {}
        for number, row in enumerate(run(study, workers=workers, progress=progress), 1):
            while row["fingerprint"] in key:  # an earlier student has the same instance
                row = maker((number, row["attempt"] + 1))
            key[row["fingerprint"]] = row["facts"]
        write_table(list(key.values()), draft / KEY / "key.csv")
        _publish(draft, folder)
    return list(key.values())


@dataclass(frozen=True)
class _Maker:
    """Finds a student's instance, from a given attempt on, and writes its files."""

    problem: str
    question: Mapping[str, Any]
    properties: Mapping[str, Property]
    seed: int
    rows: int
    columns: int
    directed: bool
    figure: str
    folder: Path

    @on_tiny_inputs()
    def __call__(self, task: tuple[int, int]) -> Row:
        number, first_attempt = task
        name = f"{number:03}"
        for attempt in range(first_attempt, MOST_TRIES):
            rng = Random(f"homework/{self.seed}/{number}/{attempt}")
            net = grid_network(rng, name, self.rows, self.columns, self.directed)
            exercise = Exercise(net, self.problem, self.question)
            if (facts := self._facts(exercise)) is not None:
                self._write(exercise, facts)
                by_lengths = exercise.instance.query.objective.by_lengths
                digest = fingerprint(net, with_lengths=by_lengths)
                return {"attempt": attempt, "fingerprint": digest, "facts": facts}
        wanted = " and ".join(self.properties) or "a solution"
        raise InputError(
            f"none of {MOST_TRIES:,} networks is a new one with {wanted}. Ask for less, or try "
            "another --size."
        )

    def _facts(self, exercise: Exercise) -> Facts | None:
        """Return the exercise's row in the key, or None if it lacks a solution or a wanted
        property.
        """
        if exercise.optimum is None:
            return None
        facts: Facts = {"instance": exercise.net.name, "optimum": exercise.optimum}
        for test in self.properties.values():
            if (more := test(exercise)) is None:
                return None
            facts |= more
        return facts

    def _write(self, exercise: Exercise, facts: Facts) -> None:
        net = exercise.net
        io.write(net, self.folder / HANDOUT / f"{net.name}.json")
        _draw(net, self.folder / HANDOUT / f"{net.name}.{self.figure}")
        facts["answer"] = self._write_answer(exercise, f"{net.name}.json")
        for problem in ("max_paths", "min_cut"):
            if problem in facts and problem != self.problem:
                file = f"{net.name}.{problem.replace('_', '-')}.json"
                self._write_answer(exercise.asking(problem), file)

    def _write_answer(self, exercise: Exercise, file: str) -> str:
        """Save the result with its certificate, and return it in a line."""
        result = exercise.solve(prove=True)
        if result.proof != "certificate":
            raise DivpathError(f"no certificate was found for the instance {exercise.net.name}.")
        text = json.dumps(result.to_dict()) + "\n"
        (self.folder / KEY / file).write_text(text, encoding="utf-8")
        if exercise.problem == "min_cut":
            cut: Any = result.cut
            return ", ".join(name for names in cut.values() for name in names)
        return ", ".join("-".join(path.nodes) for path in result.paths)


def _draw(net: Network, path: Path) -> None:
    from divpath.plots import draw
    from divpath.plots.figure import drawn_on

    style: dict[str, Any] = {"link_labels": ["length", "risks"], "labels": "all", "legend": False}
    title = f"Instance {net.name}: each link has its length and its risks"
    if path.suffix == ".tex":
        draw(net, None, path, title=title, **style)
        return
    assert net.xy is not None
    width, height = net.xy.max(axis=0)
    with drawn_on(None, None, (1.5 * width + 0.5, 1.5 * height + 1)) as axes:
        draw(net, None, path, ax=axes, title=title, **style)


def _publish(draft: Path, folder: Path) -> None:
    """Copy the draft into the folder, unless that holds other homework."""
    for old in sorted((folder / HANDOUT).glob("*.json")):
        new = draft / HANDOUT / old.name
        is_same = new.exists() and new.read_bytes() == old.read_bytes()
        if not is_same:
            raise InputError(f"{old} belongs to other homework. Give -o a new folder.")
    try:
        for part in (HANDOUT, KEY):
            shutil.copytree(draft / part, folder / part, dirs_exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror or error}.") from None
