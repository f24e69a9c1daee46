"""A class of 80 students: the time to set their homework, and to mark their models."""

import csv
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import Row, Setting, once, require_same, seconds

STUDENTS = 80
MODELS = Path(__file__).parents[1] / "tests" / "studies" / "student_models.py"
MISTAKES = ["forgets the risks", "counts hops", "allows one arc of each risk", "rounds the lengths"]


def homework(_: Setting) -> Iterator[Row]:
    for wanted in ("gap", "greedy", "cut"):
        with TemporaryDirectory() as folder:
            words = ["homework", "k-paths", "--count", str(STUDENTS), "--with", wanted]
            time = _timed(*words, "-o", folder)
            require_same(len(list(Path(folder).glob("handout/*.png"))), STUDENTS)
        yield Row(f"`divpath {' '.join(words)}`", time)


def grade(_: Setting) -> Iterator[Row]:
    """Most models are right, and those take longest, since they pass every network."""
    sources = ["while True:\n    pass\n", "def build(net, s, t):\n    return 1 / 0\n"]
    sources += [_submission(mistake) for mistake in MISTAKES * 4]
    sources += [_submission(None)] * (STUDENTS - len(sources))
    with TemporaryDirectory() as folder, TemporaryDirectory() as results:
        for number, source in enumerate(sources):
            Path(folder, f"student-{number:02}.py").write_text(source)
        marks = Path(results, "marks.csv")
        time = _timed("grade", "k-paths", folder, "-o", str(marks))
        verdicts = Counter(row["verdict"] for row in csv.DictReader(marks.read_text().splitlines()))
    require_same(verdicts, {"timeout": 1, "crashed": 1, "violated": 16, "holds": 62})
    yield Row("`divpath grade k-paths`: 62 right models, 16 wrong, a crash and a loop", time)


def _submission(mistake: str | None) -> str:
    build = f"def build(net, s, t):\n    return k_paths(net, s, t, {mistake!r})\n"
    return MODELS.read_text() + "\n\n" + build


def _timed(*words: str) -> str:
    command = [sys.executable, "-m", "divpath", *words, "--workers", "2"]
    environment = {key: value for key, value in os.environ.items() if key != "DIVPATH_COMPILE"}
    time, _ = once(
        lambda: subprocess.run(command, check=True, capture_output=True, env=environment)
    )
    return seconds(time)
