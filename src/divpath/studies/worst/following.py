"""Where the user's code cannot be followed: the exception, and the line of theirs to name."""

import dis
import inspect
import linecache
import sys
import sysconfig
import traceback
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

PACKAGE = str(Path(__file__).parents[2])
RUNS = str(Path(__file__).with_name("runs.py"))
STANDARD_LIBRARY = sysconfig.get_path("stdlib"), "<frozen"
DIFFERS = "two runs on the same lengths differ"


class Unfollowed(BaseException):
    """Ends a run that cannot be followed. It is no `Exception`, so user code seldom catches it."""


def user_line(frame: FrameType | None = None) -> str:
    """Return the innermost line of the user's own that is running, as " at FILE, line N: TEXT".

    The user's frames are those of the module that we called, and of all files that belong to no
    library. Code that a library generates, such as the methods of a dataclass, has no file.
    """
    frames = list(_foreign_frames(frame or inspect.currentframe()))
    for own in frames:
        file = own.f_code.co_filename
        text = linecache.getline(file, own.f_lineno).strip()
        if file == frames[-1].f_code.co_filename or (text and not _is_library(file)):
            place = f" at {Path(file).name}, line {own.f_lineno}"
            return f"{place}: {text}" if text else place
    return ""


def user_traceback(error: BaseException) -> str:
    """Return the traceback of a crash, from the first frame that is not divpath's own."""
    step = error.__traceback__
    while step and step.tb_next and step.tb_frame.f_code.co_filename.startswith(PACKAGE):
        step = step.tb_next
    return "".join(traceback.format_exception(type(error), error, step)).rstrip()


def is_users(frame: FrameType) -> bool:
    """Whether the frame belongs neither to divpath nor to a library."""
    file = frame.f_code.co_filename
    return not (file.startswith(PACKAGE) or _is_library(file))


def _is_library(file: str) -> bool:
    return file.startswith(STANDARD_LIBRARY) or "site-packages" in file or "dist-packages" in file


def _foreign_frames(frame: FrameType | None) -> Iterator[FrameType]:
    """Yield the frames of the current run that are not divpath's, from the innermost outwards."""
    while frame is not None:
        code = frame.f_code
        if code.co_name == "once" and code.co_filename == RUNS:
            return
        if not code.co_filename.startswith(PACKAGE):
            yield frame
        frame = frame.f_back


@lru_cache(maxsize=1_000)
def _lines_with_type(code: CodeType) -> set[int | None]:
    """The lines at which the code names the built-in ``type``."""
    return {
        step.positions.lineno
        for step in dis.get_instructions(code)
        if step.opname == "LOAD_GLOBAL" and step.argval == "type" and step.positions
    }


class TypeErrorWatch:
    """Notes the lines at which a `TypeError` is raised, even if the code then catches it.

    A built-in function such as ``float.is_integer`` refuses a symbolic length without calling any
    of its methods. The exception is then the only sign that the code has gone another way than it
    would on numbers. Tracing slows the code down, so it starts only once the code has a length.

    The built-in ``type`` tells a symbolic length from a float and leaves no sign at all. A replay
    on numbers cannot make up for that, since it visits only one point of a cell. So ``type_line``
    notes the first line of the user's that names it.
    """

    def __init__(self) -> None:
        self.lines: set[str] = set()
        self.type_line: str | None = None
        self._is_on = False
        self._earlier_tracer: Any = None

    def start(self) -> None:
        if self._is_on:
            return
        self._is_on, self._earlier_tracer = True, sys.gettrace()
        for frame in _foreign_frames(inspect.currentframe()):
            frame.f_trace = self._on_event
            self._watch_lines(frame)
            self._note_type(frame)
        sys.settrace(self._on_call)

    def stop(self) -> None:
        if self._is_on:
            self._is_on = False
            sys.settrace(self._earlier_tracer)

    def _on_call(self, frame: FrameType, _event: str, _argument: Any) -> Any:
        """Trace the user's frames, and those of the libraries that they call."""
        file, caller = frame.f_code.co_filename, frame.f_back
        is_called_by_us = caller is None or caller.f_trace is None
        if file.startswith(PACKAGE) or (is_called_by_us and _is_library(file)):
            return None
        self._watch_lines(frame)
        return self._on_event

    def _watch_lines(self, frame: FrameType) -> None:
        frame.f_trace_lines = "type" in frame.f_code.co_names and is_users(frame)

    def _note_type(self, frame: FrameType) -> None:
        if frame.f_trace_lines and frame.f_lineno in _lines_with_type(frame.f_code):
            self.type_line = self.type_line or user_line(frame)

    def _on_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "exception" and issubclass(argument[0], TypeError):
            self.lines.add(user_line(frame))
        elif event == "line":
            self._note_type(frame)
        return self._on_event
