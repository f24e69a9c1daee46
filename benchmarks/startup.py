"""Whole commands, from the shell's point of view."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import Row, Setting, best_of, once, seconds, within

DEMO = "max-paths topohub:sndlib/nobel-eu --disks 100 -s Madrid -t Stockholm"
FIRST_RUNS = {
    "the most paths, 500 nodes": "max-paths topohub:gabriel/500/1 --disks 30 -s R128 -t R386",
    "an audit of 1,225 pairs": "audit topohub:sndlib/germany50 --disks 30 --workers 1",
}
LATTICE = "from divpath.studies.lattices import lattice; divpath.max_paths(lattice({0}, {0}, 4))"
BACKBONES = """from benchmarks.programs import Path, _rows
for row in _rows(Path({!r})): divpath.max_paths(*row, ignore_unavoidable=True)"""
RUNS = 6  # each adds what it finds hot to the cache


def python(*words: str, **variables: str) -> None:
    environment = os.environ | {"DIVPATH_COMPILE": "auto"} | variables
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # a second run finds the byte code
    subprocess.run([sys.executable, *words], env=environment, check=True, capture_output=True)


def divpath(line: str) -> None:
    python("-m", "divpath", *line.split())


def commands(setting: Setting) -> Iterator[Row]:
    peer, (theirs, _) = "importing NetworkX", best_of(9, lambda: python("-c", "import networkx"))
    yield within("divpath --help", best_of(9, lambda: divpath("--help"))[0], peer, theirs)
    work = "the README's command, 28 nodes"
    yield within(work, best_of(9, lambda: divpath(DEMO))[0], peer, theirs)


def first_runs(setting: Setting) -> Iterator[Row]:
    """The same work in new processes, from an empty cache of compiled loops."""
    works = {work: ["-m", "divpath", *line.split()] for work, line in FIRST_RUNS.items()}
    scripts = {f"a lattice of {side**2:,} nodes": LATTICE.format(side) for side in (100, 300)}
    if setting.data:
        scripts["all rows of the backbones"] = BACKBONES.format(str(setting.data / "backbones"))
    works |= {work: ["-c", f"import divpath\n{script}"] for work, script in scripts.items()}
    for work, words in works.items():
        with tempfile.TemporaryDirectory() as cache:
            run = partial(python, *words, NUMBA_CACHE_DIR=cache)
            first, second, *later = (once(run)[0] for _ in range(RUNS))
        beside = f"the best of {RUNS} runs; the second takes {seconds(second)}"
        yield within(f"first run: {work}", first, beside, min(second, *later))


def demo(setting: Setting) -> Iterator[Row]:
    """It installs the package's dependencies, so it needs a package index."""
    root, make = Path(__file__).parents[1], ["make", "demo", f"PYTHON={sys.executable}"]
    environment = {k: v for k, v in os.environ.items() if k != "DIVPATH_COMPILE"}
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "--quiet", root, folder], check=True)
        run = partial(subprocess.check_output, make, cwd=folder, env=environment)
        yield Row("make demo, in a new checkout", seconds(once(run)[0]))
