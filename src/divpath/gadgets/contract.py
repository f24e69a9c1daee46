"""Checks that a user's class or function has the methods and parameters that a protocol calls."""

import inspect
from typing import Any

from divpath.core.errors import InputError


def takes(function: Any, count: int) -> bool:
    """Return whether this can be called with the given number of positional arguments."""
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # an extension's function may not tell its parameters
        pass
    return True


def require_methods(kind: Any, protocol: type) -> None:
    """Check that a subclass defines the abstract methods, and that each takes the right
    arguments.
    """
    if inspect.isabstract(kind):
        *others, last = sorted(kind.__abstractmethods__)
        missing = f"{', '.join(others)} and {last}" if others else last
        raise InputError(f"{kind.__name__} must define {missing}.")
    for name, ours in inspect.getmembers(protocol, inspect.isroutine):
        theirs = inspect.getattr_static(kind, name)
        if name.startswith("_") or not inspect.isfunction(theirs):
            continue
        if inspect.ismethod(ours):
            raise InputError(f"{kind.__name__}.{name} needs @classmethod above it.")
        names = list(inspect.signature(ours).parameters)
        if not takes(theirs, len(names)):
            raise InputError(f"{kind.__name__}.{name} must take ({', '.join(names)}).")
