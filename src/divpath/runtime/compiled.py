"""Array loops that run compiled by Numba, or as plain Python while that is quicker.

Loading Numba takes most of a second, far longer than a small query takes without it. So a process
interprets its kernels until one gets a large input, or they have used about as much time as the
load would; from then on all run compiled. ``DIVPATH_COMPILE=always`` or ``never`` fixes the choice.
Under a time limit, Numba is loaded, and a kernel that its cache lacks is compiled, only if the time
that is left allows it, or if the input is too large to interpret.

A kernel takes arrays, numbers and named tuples of them, and calls only `subroutine` functions.
Nothing can interrupt it, so work that is not near-linear is driven from Python in slices.
"""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import update_wrapper
from typing import Any, Generic, ParamSpec, TypeVar, cast

from divpath.core.errors import require_choice
from divpath.runtime.deadline import Deadline

P = ParamSpec("P")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

LARGE_INPUT, HUGE_INPUT = 20_000, 500_000  # array elements in one call
INTERPRETED_SECONDS = 0.5
TO_LOAD, TO_COMPILE = 2.0, 4.0  # the seconds that a time limit must have left

log = logging.getLogger("divpath.compiled")


class _Call(threading.local):
    """What this thread is doing."""

    deadline: Deadline | None = None
    arguments: tuple[Any, ...] | None = None  # of the kernel that it has just called


_call = _Call()


class Tier:
    """Whether this process compiles its kernels."""

    def __init__(self, policy: str) -> None:
        require_choice("DIVPATH_COMPILE", policy, ("auto", "always", "never"))
        self.policy, self.loaded = policy, False
        self.interpreted_seconds = 0.0

    def compiles(self, arguments: tuple[Any, ...]) -> bool:
        if self.policy != "auto":
            return self.policy == "always"
        if not self.loaded:
            worth = self.interpreted_seconds > INTERPRETED_SECONDS or _size(arguments) > LARGE_INPUT
            self.loaded = worth and self.can_spare(TO_LOAD, _size(arguments))
        return self.loaded

    def can_spare(self, seconds: float, size: int) -> bool:
        forced = self.policy == "always" or size > HUGE_INPUT
        return forced or _call.deadline is None or _call.deadline.remaining > seconds


@contextmanager
def mindful_of(deadline: Deadline) -> Iterator[None]:
    """Within this block, compile only what this deadline leaves time for."""
    before, _call.deadline = _call.deadline, deadline
    try:
        yield
    finally:
        _call.deadline = before


class _NoTimeToCompile(Exception):
    """Stops a compilation that the time limit has no room for."""


tier = Tier(os.environ.get("DIVPATH_COMPILE") or "auto")
_unregistered: list[Callable[..., Any]] = []


def subroutine(function: F) -> F:
    """Mark a function that kernels call. It stays an ordinary function for everyone else."""
    _unregistered.append(function)
    return function


class kernel(Generic[P, R]):
    """Mark a function as a kernel."""

    def __init__(self, function: Callable[P, R]) -> None:
        self._function = function
        self._compiled: Callable[P, R] | None = None
        self._postponed_by: object = self  # the deadline that left no time to compile this
        update_wrapper(self, function)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        if self._postponed_by is not _call.deadline and tier.compiles(args):
            if self._compiled is None:
                self._compiled = _compile(self._function)
            _call.arguments = args
            try:
                return self._compiled(*args, **kwargs)
            except _NoTimeToCompile:
                self._postponed_by = _call.deadline
            finally:
                _call.arguments = None
        started = time.perf_counter()
        result = self._function(*args, **kwargs)
        tier.interpreted_seconds += time.perf_counter() - started
        return result


def _size(value: Any) -> int:
    return sum(map(_size, value)) if isinstance(value, tuple) else getattr(value, "size", 1)


def _compile(function: Callable[P, R]) -> Callable[P, R]:
    import numba
    from numba.extending import register_jitable

    from divpath.runtime.kernel_cache import KernelCache

    _watch_compilation()
    while _unregistered:
        register_jitable(_unregistered.pop())
    compiled: Any = numba.njit(nogil=True, no_cfunc_wrapper=True)(function)
    with suppress(RuntimeError, OSError):  # no folder for the cache is writable
        compiled._cache = KernelCache(function)
    return cast(Callable[P, R], compiled)


_listening = False


def _watch_compilation() -> None:
    """When Numba starts on a kernel that its cache lacks: say so once, or stop it."""
    global _listening
    if _listening:
        return
    _listening = True
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        """Hears of every compilation in the process."""

        said = False

        def on_start(self, compilation: Any) -> None:
            arguments, _call.arguments = _call.arguments, None
            if arguments is None:
                return  # a part of a kernel, or someone else's function
            if not tier.can_spare(TO_COMPILE, _size(arguments)):
                raise _NoTimeToCompile
            if not self.said:
                self.said = True
                log.warning("divpath: compiling inner loops. Each is compiled once, then cached.")

        def on_end(self, compilation: Any) -> None:
            pass

    event.register("numba:compile", Listener())
