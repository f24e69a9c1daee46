"""The keywords of `read`, as the one object that every reader is given."""

import csv
import math
import os
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from divpath.core.errors import InputError, quoted

PathLike = str | os.PathLike[str]

_PATH = (str | os.PathLike, "the path of a file")
_SWITCH = (bool, "True or False")
KINDS: dict[str, tuple[Any, str]] = {
    "risks": _PATH,
    "directed": _SWITCH,
    "length": (str, "a name"),
    "nodes": _PATH,
    "risk_columns": (str | list | tuple, "a name or a list of names"),
    "sheet": (str, "a name"),
    "ends": (str | list | tuple, 'the headings of two columns, as in "from,to"'),
    "geographic": _SWITCH,
    "snap": (Real, "a distance of 0 or more"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read a network. None leaves the matter to the file."""

    risks: str | None = None
    directed: bool | None = None
    length: str | None = None
    nodes: str | None = None
    risk_columns: tuple[str, ...] | None = None
    sheet: str | None = None
    geographic: bool | None = None
    snap: float | None = None
    ends: tuple[str, str] | None = None

    @classmethod
    def of(cls, **given: Any) -> "Options":
        """Check a caller's keywords, and make options of them."""
        return cls(**{key: _checked(key, v) for key, v in given.items() if v is not None})

    def to_dict(self) -> dict[str, Any]:
        """Return the keywords that were given, in a form that JSON holds."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {
            key: list(value) if isinstance(value, tuple) else value
            for key, value in values.items()
            if value is not None
        }


def _checked(key: str, value: Any) -> Any:
    """Check the value of one keyword, and return it in its normal form."""
    kind, wanted = KINDS[key]
    fault = InputError(f"{key} must be {wanted}, not {quoted(value)}.")
    if not isinstance(value, kind) or value == "":
        raise fault
    if key == "risk_columns":
        names = (value,) if isinstance(value, str) else tuple(value)
        if not all(isinstance(name, str) and name for name in names):
            raise fault
        return names
    if key == "ends":
        names = tuple(value)
        if isinstance(value, str):
            names = tuple(
                map(
                    str.strip,
                    next(csv.reader([" ".join(value.split())], skipinitialspace=True), ()),
                )
            )
        if not all(isinstance(name, str) and name for name in names):
            raise fault
        if len(names) != 2 or names[0] == names[1]:
            raise fault
        return names
    if key == "snap":
        if isinstance(value, bool) or not 0 <= value < math.inf:
            raise fault
        return float(value)
    return os.fspath(value) if isinstance(value, os.PathLike) else value
