"""Reading a table of links, beside `pandas.read_csv`; and parsing numbers, beside NumPy."""

import random
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import divpath
from benchmarks.timing import Row, Setting, best_of, peak_bytes, require_same, within
from divpath.io.building.numerals import Numerals


def tables(setting: Setting) -> Iterator[Row]:
    import pandas as pd

    with TemporaryDirectory() as folder:
        small, medium, large = (_lattice(Path(folder), side) for side in (100, 316, 1000))
        before, _ = best_of(5, partial(divpath.read, small))
        ours, net = best_of(5, partial(divpath.read, medium))
        theirs, frame = best_of(5, partial(pd.read_csv, medium))
        require_same(len(net.links), len(frame))
        work = "reading a CSV table, 10^5 nodes"
        yield within(work, ours, "pandas.read_csv", theirs)
        yield within(work, ours, "10^4 nodes", before)
        # A process of its own, so that the peak is this work's.
        with ProcessPoolExecutor(1, get_context("forkserver")) as process:
            before, time, peak = process.submit(_times_and_peak, medium, large).result()
    work = "reading a CSV table, 10^6 nodes"
    yield within(work, time, "10^5 nodes", before)
    yield Row(f"{work}: peak memory", f"{peak / 1e9:.2f} GB")
    yield _numerals()


def _numerals() -> Row:
    """The links of a .grf file are three integers a line."""
    text = "".join(f"{link} {link + 1} {link}\n" for link in range(500_000)).encode()
    ours, parsed = best_of(5, partial(Numerals.of, text))
    theirs, values = best_of(5, partial(np.fromstring, text, sep=" "))
    require_same(parsed.values.sum(), values.sum())
    return within("parsing 1.5 million numbers of a .grf file", ours, "numpy.fromstring", theirs)


def _times_and_peak(*paths: Path) -> tuple[float, float, int]:
    before, time = (best_of(3, partial(_read_and_drop, path))[0] for path in paths)
    return before, time, peak_bytes()


def _read_and_drop(path: Path) -> None:
    """`best_of` keeps its best answer, which would count towards the peak."""
    divpath.read(path)


def _lattice(folder: Path, side: int) -> Path:
    """A square lattice with lengths and delays, and a risk around each face."""
    rng, path = random.Random(0), folder / f"{side}.csv"
    with path.open("w") as file:
        file.write("id,source,target,km,delay,risks\n")
        for node in range(side * side):
            for kind, step, face in (("h", 1, node - side), ("v", side, node - 1)):
                if (node + 1) % side if kind == "h" else node + side < side * side:
                    km = rng.uniform(1, 100)
                    risks = f"r{node}|r{face}" if face >= 0 else f"r{node}"
                    file.write(
                        f"{kind}{node},n{node},n{node + step},{km:.2f},{km / 200:.4f},{risks}\n"
                    )
    return path
