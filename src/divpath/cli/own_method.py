"""A method of the user's own, named on the command line as ``mine.py:name``."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from divpath.cli.study_options import showing_crashes
from divpath.core.errors import InputError, VerificationError


@contextmanager
def chosen_method(name: str) -> Iterator[Any]:
    """Yield the value for ``method=``.

    If the user's own code crashes or makes a false claim, that is reported as a fault of their
    method, and not as a bug in divpath.
    """
    if ":" not in name:
        yield name
        return
    from divpath.studies.crashes import user_code
    from divpath.studies.loading import named

    with showing_crashes():
        method = named("--method", name, {})
        code = getattr(method, "code", method)  # of a `Method`
        try:
            with user_code(code.__name__ if isinstance(code, ModuleType) else code):
                yield method
        except VerificationError as error:
            raise InputError(f"the answer of {name} is rejected: {error}") from None
