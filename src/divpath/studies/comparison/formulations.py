"""The formulations to compare, ours and the user's, each under the name that its rows carry."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from divpath.core.errors import InputError, quoted, require_choice
from divpath.gadgets.contract import takes
from divpath.studies.gaps.claim import source_of
from divpath.studies.loading import named


def by_name(formulations: Any) -> dict[str, Any]:
    """Map each formulation's name to what `formulate` takes: a name, a function or a `Path`."""
    if isinstance(formulations, Mapping):
        return {str(name): _resolved(given) for name, given in formulations.items()}
    found: dict[str, Any] = {}
    for given in listed(formulations):
        name = _name_of(given)
        formulation = _resolved(given)
        if found.setdefault(name, formulation) != formulation:
            raise InputError(
                f"two formulations are called {quoted(name)}. Name them in a dictionary, as in "
                'formulations={"mine": build}.'
            )
    return found


def is_own(formulation: object) -> bool:
    return not isinstance(formulation, str)


def definition(formulation: Any) -> str | None:
    """Return a text that changes whenever the formulation does, so that old rows are
    not resumed.
    """
    if isinstance(formulation, Path):
        return formulation.read_bytes().hex()
    return source_of(formulation) if is_own(formulation) else formulation


def listed(given: Any) -> list[Any]:
    """Return the values as a list. A single value becomes a list of one."""
    is_alone = isinstance(given, str | os.PathLike) or not isinstance(given, Iterable)
    return [given] if is_alone else list(given)


def _name_of(given: Any) -> str:
    if isinstance(given, str | os.PathLike):
        return str(given)
    function = getattr(given, "func", given)  # of a partial
    return str(getattr(function, "__name__", type(function).__name__))


def _resolved(given: Any) -> Any:
    from divpath.formulations.registry import PROGRAMS
    from divpath.modelling.formulate import is_model_file

    if isinstance(given, os.PathLike) or (isinstance(given, str) and is_model_file(given)):
        if not Path(given).is_file():
            raise InputError(f"there is no file {given}.")
        return Path(given).resolve()
    if isinstance(given, str) and ":" not in given:
        require_choice("a formulation, unless it is your own file.py:build,", given, PROGRAMS)
        return given
    build = named("a formulation", given, {}) if isinstance(given, str) else given
    if not takes(build, 3) or hasattr(build, "component"):  # a Pyomo model is callable too
        raise InputError(
            f"a formulation must be a name, or a function of (net, s, t) that returns a model, "
            f"not {quoted(given)}."
        )
    return build
