"""Stops code of the user's that runs for too long, such as an endless loop.

One thread watches all calls, and raises an exception in the thread of a call that is overdue. That
costs a call almost nothing, and works in any thread and on any system. Python delivers the
exception between two instructions, so a single long call of a C function is not interrupted.
"""

import ctypes
import math
import sys
import sysconfig
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import TracebackType
from typing import TypeVar

from divpath.core.errors import InputError

T = TypeVar("T")

PATIENCE = 30.0  # seconds for one run of the user's code, if the study has no time limit
GRACE = 0.5  # seconds past a time limit, in which code that keeps to the limit can return
TICK = 0.05  # seconds between two looks at the clock

_LIBRARIES = (str(Path(__file__).parents[1]), *map(sysconfig.get_path, ("stdlib", "purelib")), "<")
_NOT_TO_INTERRUPT = ("numba.core.dispatcher", "numba.core.compiler")


class StillRunning(Exception):
    """The code was stopped. The message says after how long, and at which of the user's lines."""


class EndlessLoop(InputError):
    """Ends a study without a time limit, in which the user's code seems to loop."""


class _Interruption(BaseException):
    """Raised within the overdue code. It is no `Exception`, so that code seldom catches it."""


@dataclass(eq=False)
class _Call:
    thread: int
    due: float  # on the monotonic clock
    interrupted: bool = False


_calls: set[_Call] = set()
_lock = threading.Lock()
_watcher: threading.Thread | None = None


def watched(code: Callable[[], T], time_limit: float | None) -> T:
    """Call the code, and raise `StillRunning` if it outlasts the limit; without one, `PATIENCE`."""
    seconds = PATIENCE if time_limit is None else time_limit + GRACE
    if seconds == math.inf:
        return code()
    call = _Call(threading.get_ident(), time.monotonic() + seconds)
    try:
        try:
            _begin(call)
            return code()
        finally:
            _end(call)
    except _Interruption as interruption:
        _end(call)  # the interruption may have come just as the code returned
        if not call.interrupted:  # it is meant for a call that encloses this one
            raise
        place = _users_line(interruption.__traceback__)
        raise StillRunning(f"was stopped after {seconds:.3g} s{place}") from None


def endless(what: str, network: str, stopped: StillRunning, has_limit: bool = True) -> EndlessLoop:
    """Return the error that names the code, the network and the line.

    ``has_limit`` says whether the study takes a time limit, by which the user can allow more.
    """
    message = f"on {network}, {what} {stopped}. It seems to loop."
    if has_limit:
        message += " If it only needs longer, give a time limit (--time-limit)."
    return EndlessLoop(message)


def _begin(call: _Call) -> None:
    global _watcher
    with _lock:
        _calls.add(call)
        if _watcher is None or not _watcher.is_alive():
            _watcher = threading.Thread(target=_watch, name="divpath-watchdog", daemon=True)
            _watcher.start()


def _end(call: _Call) -> None:
    with _lock:
        _calls.discard(call)
        if call.interrupted:
            _absorb_interruption()


def _absorb_interruption() -> None:
    """Make sure that no interruption is pending in this thread, by raising one and catching it.

    To withdraw it instead leaves a flag set in Python 3.11, on which any traced function hangs.
    """
    try:
        _raise_in(threading.get_ident(), _Interruption)
        while True:
            time.sleep(0)
    except _Interruption:
        return


def _watch() -> None:
    """Interrupt overdue calls, again and again if they catch it. End when there are no calls."""
    global _watcher
    now = time.monotonic()
    while True:
        time.sleep(TICK)
        before, now = now, time.monotonic()  # on a busy machine, far more than a tick has passed
        with _lock:
            if not _calls:
                _watcher = None
                return
            for call in _calls:
                if _is_loading(call.thread):
                    call.due += now - before
                elif now >= call.due:
                    call.interrupted = True
                    _raise_in(call.thread, _Interruption)


def _is_loading(thread: int) -> bool:
    """Return whether the thread imports a library or compiles a kernel, which must not stop
    halfway.
    """
    frame = sys._current_frames().get(thread)
    while frame is not None and frame.f_code is not watched.__code__:
        module = frame.f_globals.get("__name__", "")
        if module.startswith(_NOT_TO_INTERRUPT) or frame.f_code.co_name == "_find_and_load":
            return True
        frame = frame.f_back
    return False


def _raise_in(thread: int, kind: type[BaseException]) -> None:
    """Have the thread raise an exception, in the place of any that it has not yet raised."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(kind))


def _users_line(trace: TracebackType | None) -> str:
    for frame in reversed(traceback.extract_tb(trace)):
        if not frame.filename.startswith(_LIBRARIES):
            return f" at {Path(frame.filename).name}, line {frame.lineno}"
    return ""
