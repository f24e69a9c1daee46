"""Array loops that run compiled by Numba, or as plain Python while that is quicker.

Loading Numba takes most of a second, far longer than a small query takes without it. So a process
interprets its kernels until one gets a large input, or they have used about as much time as the
load would; from then on all that are cached run compiled. ``DIVPATH_COMPILE`` can fix the choice.
Compiling takes longer still, so a kernel that the cache lacks stays interpreted until it is hot.
Each compilation raises the bar for the next: a first run compiles few kernels, and later runs add
the rest that matter. Under a time limit, either step must win its time back before the limit.

A kernel takes arrays, numbers and named tuples of them, and calls only `subroutine` functions.
Nothing can interrupt it, so work that is not near-linear is driven from Python in slices.
"""

import logging
import os
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, update_wrapper
from typing import Any, Generic, ParamSpec, TypeVar, cast

from divpath.core.errors import require_choice
from divpath.runtime.deadline import Deadline

P = ParamSpec("P")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

LARGE_INPUT, HUGE_INPUT = 100_000, 1_000_000  # array elements in one call
SECONDS_PER_ELEMENT = 5e-7  # interpreted, roughly
INTERPRETED_SECONDS = 0.5  # of all kernels, before Numba is loaded
HOT_SECONDS, HOT_RISE = 0.05, 0.2  # of a kernel before it is compiled; per second of compiling
TO_LOAD, TO_COMPILE = 2.0, 4.0  # the seconds that a time limit must have left
USUAL_PART = 0.25  # of those, what the step takes as a rule

log = logging.getLogger("divpath.compiled")


class _Call(threading.local):
    """What this thread is doing."""

    deadline: Deadline | None = None
    spent: defaultdict[object, float]  # interpreting each kernel, under that deadline
    pays: Callable[[], bool] | None = None  # whether to compile the kernel that it has just called
    compiling: tuple[object, float] | None = None  # that kernel's dispatcher, and since when

    def __init__(self) -> None:
        self.spent = defaultdict(float)


_call = _Call()


class Tier:
    """Whether this process compiles its kernels."""

    def __init__(self, policy: str) -> None:
        require_choice("DIVPATH_COMPILE", policy, ("auto", "always", "never"))
        self.policy = policy
        self.loaded = False
        self.interpreted_seconds = self.compiling_seconds = 0.0

    def loads(self, arguments: tuple[Any, ...]) -> bool:
        if self.policy != "auto":
            return self.policy == "always"
        if not self.loaded:
            size = _size(arguments)
            spent = sum(_call.spent.values())
            # While a question is posed its limit is not yet known, so the time that earlier
            # questions have spent is no reason to load Numba then.
            interpreted = spent if _call.deadline is None else self.interpreted_seconds
            worth = interpreted > INTERPRETED_SECONDS or size > LARGE_INPUT
            self.loaded = worth and _can_spare(TO_LOAD, spent, size)
        return self.loaded

    def compiles(self, one: "kernel[Any, Any]", arguments: tuple[Any, ...]) -> bool:
        size = _size(arguments)
        if self.policy == "always" or size > HUGE_INPUT:
            return True
        bar = HOT_SECONDS + HOT_RISE * self.compiling_seconds
        hot = one.interpreted_seconds + size * SECONDS_PER_ELEMENT > bar
        return hot and _can_spare(TO_COMPILE, _call.spent[one], size)


def _can_spare(seconds: float, spent: float, size: int) -> bool:
    """Return whether loading or compiling, which may take ``seconds``, pays before the time limit.

    Interpreted kernels have run for ``spent`` seconds, and are assumed to keep their share of the
    time. If the step pays, it loses no answer that would have come within the limit without it.
    """
    if _call.deadline is None or size > HUGE_INPUT:
        return True
    left = _call.deadline.remaining
    coming = size * SECONDS_PER_ELEMENT
    share = (spent + coming) / (_call.deadline.elapsed + coming + 1e-9)
    return left > seconds and share * left > USUAL_PART * seconds


@contextmanager
def mindful_of(deadline: Deadline) -> Iterator[None]:
    """Within this block, compile only what this deadline leaves time for."""
    before = _call.deadline, _call.spent
    _call.deadline, _call.spent = deadline, defaultdict(float)
    try:
        yield
    finally:
        _call.deadline, _call.spent = before


class _NotNow(Exception):
    """Stops a compilation that would not pay."""


tier = Tier(os.environ.get("DIVPATH_COMPILE") or "auto")


@contextmanager
def on_tiny_inputs() -> Iterator[None]:
    """Provide a context for a few hundred tiny questions, on which compiling would never pay."""
    policy = tier.policy
    if policy == "auto" and not tier.loaded:
        tier.policy = "never"
    try:
        yield
    finally:
        tier.policy = policy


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
        self._uncached = False
        self.interpreted_seconds = 0.0
        update_wrapper(self, function)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        if tier.loads(args) and (not self._uncached or tier.compiles(self, args)):
            if self._compiled is None:
                self._compiled = _compile(self._function)
            _call.pays = lambda: tier.compiles(self, args)
            self._uncached = False
            try:
                return self._compiled(*args, **kwargs)
            except _NotNow:
                self._uncached = True
            finally:
                _call.pays = None
        started = time.perf_counter()
        result = self._function(*args, **kwargs)
        seconds = time.perf_counter() - started
        tier.interpreted_seconds += seconds
        self.interpreted_seconds += seconds
        _call.spent[self] += seconds
        return result


def _size(value: Any) -> int:
    return sum(map(_size, value)) if isinstance(value, tuple) else getattr(value, "size", 1)


def _compile(function: Callable[P, R]) -> Callable[P, R]:
    import numba
    from numba.extending import register_jitable

    _watch_compilation()
    while _unregistered:
        register_jitable(_unregistered.pop())
    compiled: Any = numba.njit(nogil=True, no_cfunc_wrapper=True)(function)
    try:
        from divpath.runtime.kernel_cache import KernelCache

        compiled._cache = KernelCache(function)
    except Exception as error:  # no folder is writable, or Numba's private parts have changed
        _say_once(f"divpath: caching is off, so each process compiles anew ({_cause(error)}).")
    return cast(Callable[P, R], compiled)


def _cause(error: Exception) -> str:
    if isinstance(error, RuntimeError | OSError):
        return "no folder for the cache is writable"
    return f"this version of Numba differs: {error}"


@cache
def _say_once(message: str) -> None:
    log.warning(message)


@cache
def _watch_compilation() -> None:
    """When Numba starts on a kernel that its cache lacks: say so once, or stop it."""
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        """A listener for every compilation in the process."""

        said = False

        def on_start(self, compilation: Any) -> None:
            pays = _call.pays
            _call.pays = None
            if pays is None:
                return  # a part of a kernel, or someone else's function
            if not pays():
                raise _NotNow
            _call.compiling = compilation.data["dispatcher"], time.perf_counter()
            if not self.said:
                self.said = True
                log.warning("divpath: compiling inner loops. Each is compiled once, then cached.")

        def on_end(self, compilation: Any) -> None:
            if _call.compiling and _call.compiling[0] is compilation.data["dispatcher"]:
                tier.compiling_seconds += time.perf_counter() - _call.compiling[1]
                _call.compiling = None

    event.register("numba:compile", Listener())
