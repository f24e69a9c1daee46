"""Array loops that run compiled by Numba, or as plain Python while that is quicker.

Loading Numba takes most of a second, far longer than a small query takes without it. So a process
interprets its kernels until one gets a large input, or they have used about as much time as the
load would; from then on all run compiled. ``DIVPATH_COMPILE=always`` or ``never`` fixes the choice.

A kernel takes arrays, numbers and named tuples of them, and calls only `subroutine` functions.
Nothing can interrupt it, so work that is not near-linear is driven from Python in slices.
"""

import logging
import os
import time
from collections.abc import Callable
from functools import update_wrapper
from typing import Any, Generic, ParamSpec, TypeVar

from divpath.core.errors import require_choice

P = ParamSpec("P")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

LARGE_INPUT = 20_000  # array elements in one call
INTERPRETED_SECONDS = 0.5

log = logging.getLogger("divpath.compiled")


class Tier:
    """Whether this process compiles its kernels."""

    def __init__(self, policy: str) -> None:
        require_choice("DIVPATH_COMPILE", policy, ("auto", "always", "never"))
        self.policy = policy
        self.interpreted_seconds = 0.0

    def compiles(self, arguments: tuple[Any, ...]) -> bool:
        if self.policy == "auto" and (
            self.interpreted_seconds > INTERPRETED_SECONDS or _size(arguments) > LARGE_INPUT
        ):
            self.policy = "always"
        return self.policy == "always"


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
        update_wrapper(self, function)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        if tier.compiles(args):
            if self._compiled is None:
                self._compiled = _compile(self._function)
            return self._compiled(*args, **kwargs)
        started = time.perf_counter()
        result = self._function(*args, **kwargs)
        tier.interpreted_seconds += time.perf_counter() - started
        return result


def _size(value: Any) -> int:
    return sum(map(_size, value)) if isinstance(value, tuple) else getattr(value, "size", 1)


def _compile(function: Callable[P, R]) -> Callable[P, R]:
    import numba
    from numba.extending import register_jitable

    _announce_compilation()
    while _unregistered:
        register_jitable(_unregistered.pop())
    compiled: Callable[P, R]
    try:
        compiled = numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        compiled = numba.njit(nogil=True)(function)
    return compiled


_listening = False


def _announce_compilation() -> None:
    """Log one line when Numba first compiles a kernel that its cache does not hold."""
    global _listening
    if _listening:
        return
    _listening = True
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        said = False

        def on_start(self, compilation: Any) -> None:
            module = compilation.data["dispatcher"].py_func.__module__ or ""
            if not self.said and module.startswith("divpath."):
                self.said = True
                log.warning("divpath: compiling inner loops. This happens once; they are cached.")

        def on_end(self, compilation: Any) -> None:
            pass

    event.register("numba:compile", Listener())
