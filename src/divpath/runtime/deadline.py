"""The time limit of one call, or of one command."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class OutOfTime(Exception):
    """Unwinds to the public function, which returns the best answer so far."""


class Deadline:
    """Started on creation. Every loop that is not near-linear calls `check`."""

    def __init__(self, seconds: float | None = None) -> None:
        self._started = time.perf_counter()
        self._seconds = math.inf if seconds is None else seconds

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self._seconds - self.elapsed)

    def check(self) -> None:
        if self._seconds < math.inf and self.elapsed >= self._seconds:
            raise OutOfTime


_current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def current() -> Deadline:
    """The deadline of the command that is running. Reading and hazards have no other."""
    return _current.get() or Deadline()


@contextmanager
def within(deadline: Deadline) -> Iterator[None]:
    """Make this deadline the `current` one."""
    token = _current.set(deadline)
    try:
        yield
    finally:
        _current.reset(token)
