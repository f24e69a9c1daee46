"""The taught files: named instances, models and the course, in a wheel or in a checkout."""

from pathlib import Path
from typing import Literal

from divpath.core.errors import InputError, listing, suggestion

PREFIX = "example:"


def folder(kind: Literal["instances", "models", "course"]) -> Path:
    """Return where the taught files of one kind are."""
    package = Path(__file__).resolve().parents[1]
    for holder in (package / "_examples", package.parents[1]):
        if (holder / kind).is_dir():
            return holder / kind
    raise InputError(f"this installation lacks the folder {kind}. Install divpath again.")


def names() -> list[str]:
    """Return the names that may follow "example:"."""
    return list(_files())


def path_of(name: str) -> Path:
    """Return the file of the example with this name, which may end in the file's suffix."""
    files = _files()
    for stem, path in files.items():
        if name.casefold() in (stem.casefold(), path.name.casefold()):
            return path
    hint = suggestion(name, files) or f" They are {listing(list(files), 30)}."
    raise InputError(f"there is no such example.{hint}")


def _files() -> dict[str, Path]:
    return {
        path.stem: path
        for path in sorted(folder("instances").iterdir())
        if path.is_file() and path.suffix not in (".md", ".py") and path.name[0].isalnum()
    }
