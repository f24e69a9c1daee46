"""Progress of work that has taken long, on one line of a terminal. A library call shows none."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from divpath.runtime import deadline

QUIET_SECONDS, REDRAW_SECONDS = 1.5, 0.2

shown = False  # the command line sets this where it writes to a terminal


@contextmanager
def task(title: str) -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the share that is done. It checks the current deadline too."""
    limit = deadline.current()
    due = time.perf_counter() + QUIET_SECONDS
    drawn = False

    def advance(done: float) -> None:
        nonlocal due, drawn
        limit.check()
        if shown and time.perf_counter() >= due:
            due = time.perf_counter() + REDRAW_SECONDS
            drawn = True
            print(f"\r{title}: {done:4.0%}", end="", file=sys.stderr, flush=True)

    try:
        yield advance
    finally:
        if drawn:
            print("\r" + " " * (len(title) + 6) + "\r", end="", file=sys.stderr, flush=True)
