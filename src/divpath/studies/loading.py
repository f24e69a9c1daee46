"""The user's own guarantees, algorithms, models, families and gadgets, named as ``module:name``."""

import importlib
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from divpath.core.errors import InputError, listing, quoted, suggestion
from divpath.studies.crashes import user_code


def named(what: str, name: str, ours: Mapping[str, Any]) -> Any:
    """Return one of our objects, or the one that ``module:name`` or ``folder/file.py:name`` names.

    A module is looked for in the current folder first. An error in its own code is not caught, so
    that the user sees the traceback.
    """
    if name in ours:
        return ours[name]
    place, _, attribute = name.rpartition(":")
    if not place:
        choices = f"one of {listing(list(ours), len(ours))}, or your own as " if ours else ""
        raise InputError(
            f"{what} must be {choices}module:name, not {quoted(name)}.{suggestion(name, ours)}"
        )
    module = _imported(place)
    if not hasattr(module, attribute):
        where = getattr(module, "__file__", None) or place
        hint = suggestion(attribute, dir(module))
        raise InputError(f"{where} defines no {quoted(attribute)}.{hint}")
    return getattr(module, attribute)


def _imported(place: str) -> Any:
    file = Path(place).resolve() if place.endswith(".py") else None
    folder, name = (file.parent, file.stem) if file else (Path.cwd(), place)
    if file and not file.is_file():
        raise InputError(f"there is no file {place}.")
    top = name.partition(".")[0]
    if not top:
        raise InputError(f"{quoted(place)} is not the name of a module.")
    is_in_folder = (folder / f"{top}.py").is_file() or (folder / top).is_dir()
    if is_in_folder and str(folder) not in sys.path:
        sys.path.insert(0, str(folder))  # it stays, since the workers inherit the path
    importlib.invalidate_caches()
    try:
        with user_code(name):
            module = importlib.import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise
        raise InputError(f"there is no module {quoted(name)}, here or installed.") from None
    if file and Path(getattr(module, "__file__", None) or "").resolve() != file:
        raise InputError(f"{place}: another module is called {quoted(name)}. Rename your file.")
    return module
