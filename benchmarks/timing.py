"""Measuring, and the rows of the report."""

import gc
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Setting(NamedTuple):
    """Where the peers and their data are."""

    cpp: Path | None
    cpp_default: Path | None
    data: Path | None
    drcr: Path | None = None
    drcr_data: Path | None = None
    before: Path | None = None
    cbs: Path | None = None


class Row(NamedTuple):
    """A line of the report."""

    work: str
    ours: str
    beside: str = ""
    theirs: str = ""
    ratio: str = ""


def once(work: Callable[[], T]) -> tuple[float, T]:
    started = time.perf_counter()
    answer = work()
    return time.perf_counter() - started, answer


def best_of(runs: int, work: Callable[[], T]) -> tuple[float, T]:
    """The least time of several runs, the first of which warms up."""
    gc.collect()
    return min((once(work) for _ in range(runs)), key=lambda run: run[0])


def peak_bytes() -> int:
    """The most memory that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024)


def in_checkout(checkout: Path, *words: str) -> bytes:
    """What Python prints with these arguments, when it imports that checkout's divpath."""
    folders = os.pathsep.join([str(checkout.resolve() / "src"), str(Path(__file__).parents[1])])
    return subprocess.check_output(
        [sys.executable, *words], env=os.environ | {"PYTHONPATH": folders}
    )


def require_same(ours: object, theirs: object) -> None:
    if ours != theirs:
        raise SystemExit(f"the two sides disagree: {ours} and {theirs}")


def seconds(time: float) -> str:
    return f"{time * 1000:.3g} ms" if time < 0.9995 else f"{time:.3g} s"


def faster(work: str, ours: float, beside: str, theirs: float) -> Row:
    ratio = theirs / ours
    figure = f"{ratio:,.{1 if ratio < 100 else 0}f}x faster"
    return Row(work, seconds(ours), beside, seconds(theirs), figure)


def within(work: str, ours: float, beside: str, theirs: float) -> Row:
    ratio = ours / theirs
    return Row(work, seconds(ours), beside, seconds(theirs), f"{ratio:.2f}x the time")
