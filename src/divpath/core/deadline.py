"""The time limit of one call."""

import math
import time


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
        if self.elapsed >= self._seconds:
            raise OutOfTime
