"""The time limit of one call, or of one command.

Running out of time must never be taken for having finished. Three rules see to that:

1. Work that is cut short raises `OutOfTime`. It never returns early, so a function that has
   returned has finished.
2. `OutOfTime` is no `Exception`, so a handler of errors, ours or a user's, lets it pass.
3. Only an `Attempt` catches it, and only an `Attempt` says whether its work has finished.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class OutOfTime(BaseException):
    """Unwinds to the nearest `Attempt`, whose caller reports the best answer so far."""

    def __init__(self) -> None:
        if (attempt := _innermost.get()) is not None:
            attempt.ran_out = True


class Attempt:
    """A block of work that the clock may cut short.

    It has ``finished`` if the block ran to its end and `OutOfTime` was never raised in it, not even
    where a bare ``except`` swallowed that. An attempt within the block answers for its own work.

    >>> with Attempt() as attempt:
    ...     Deadline(0).check()
    >>> attempt.finished
    False
    """

    def __init__(self) -> None:
        self.finished = self.ran_out = False

    def __enter__(self) -> "Attempt":
        self._token = _innermost.set(self)
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> bool:
        _innermost.reset(self._token)
        self.finished = error is None and not self.ran_out
        return isinstance(error, OutOfTime)


_innermost: ContextVar[Attempt | None] = ContextVar("attempt", default=None)


class Deadline:
    """A time limit that starts when it is created.

    Every loop that is not near-linear calls `check`.
    """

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
        """Raise `OutOfTime` if the time is up."""
        if self._seconds < math.inf and self.elapsed >= self._seconds:
            raise OutOfTime

    def lift(self) -> None:
        """Remove the time limit."""
        self._seconds = math.inf


_current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def current() -> Deadline:
    """Return the deadline of the command that is running. Reading and hazards have no other."""
    return _current.get() or Deadline()


@contextmanager
def within(deadline: Deadline) -> Iterator[None]:
    """Make this deadline the `current` one."""
    token = _current.set(deadline)
    try:
        yield
    finally:
        _current.reset(token)
