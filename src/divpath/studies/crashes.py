"""Tells a crash in the user's own code from a failure of ours."""

import inspect
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from divpath.core.errors import DivpathError

MARK = "divpath_user_traceback"  # text, so that it survives the way back from a worker
NOT_THE_USERS = ("divpath", "abc")


@contextmanager
def user_code(*things: Any) -> Iterator[None]:
    """Mark an exception as the user's if it has passed through their code, and raise it again.

    Their code is the modules that define ``things``: functions, classes, instances or the names of
    modules. Our own modules never count. A call of `sys.exit` becomes a `RuntimeError`, since it
    would end the study with an exit code that looks like a verdict.
    """
    try:
        yield
    except DivpathError:
        raise
    except Exception as error:
        if trace := _traceback_within(error, things):
            vars(error).setdefault(MARK, trace)
        raise
    except SystemExit as ending:
        if not (trace := _traceback_within(ending, things)):
            raise
        crash = RuntimeError(f"your code called sys.exit({ending.code!r}) in the middle of a study")
        vars(crash)[MARK] = trace
        raise crash from ending


def user_traceback(error: BaseException) -> str | None:
    """Return the traceback from the user's code on, if `user_code` marked this exception."""
    return vars(error).get(MARK)


def _traceback_within(error: BaseException, things: tuple[Any, ...]) -> str | None:
    """Return the traceback from the first line in the modules of these things, or None if there is
    none.
    """
    modules = {name for thing in things for name in _modules(thing)}
    step = error.__traceback__
    while step and step.tb_frame.f_globals.get("__name__") not in modules:
        step = step.tb_next
    if step is None and not isinstance(error, SyntaxError):  # which names its own file and line
        return None
    return "".join(traceback.format_exception(type(error), error, step)).rstrip()


def _modules(thing: Any) -> set[str]:
    thing = getattr(thing, "func", thing)  # of a partial
    if isinstance(thing, str):
        names = {thing.rsplit(".", depth)[0] for depth in range(thing.count(".") + 1)}
    elif inspect.isroutine(thing):
        names = {thing.__module__}
    else:
        kind = thing if isinstance(thing, type) else type(thing)
        names = {base.__module__ for base in kind.__mro__}
    return {name for name in names if name.partition(".")[0] not in NOT_THE_USERS}
