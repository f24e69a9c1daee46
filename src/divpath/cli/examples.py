"""The command that lists the named instances, and copies the course."""

import json
import re
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from divpath.cli import output
from divpath.core.errors import InputError, counted


def examples(
    folder: Annotated[
        Path | None, Argument(help="Copy the course, the models and the instances here.")
    ] = None,
    solutions: Annotated[
        bool, Option("--solutions/--no-solutions", help="Copy the solutions of the exercises too.")
    ] = True,
) -> None:
    """List the named instances, or copy the course to a folder."""
    if folder is None:
        output.say(*_listed(), "divpath examples FOLDER copies the course, with these, to FOLDER.")
    else:
        output.say(*_copied(folder, solutions))


COMMANDS: dict[str, Callable[..., None]] = {"examples": examples}


def _listed() -> list[str]:
    from divpath.io import examples

    page = (examples.folder("instances") / "README.md").read_text(encoding="utf-8")
    shows = dict(re.findall(r"(?m)^\| `([\w-]+)\.\w+` .*\| (.+) \|$", page))
    return output.table([(f"example:{n}", shows.get(n, "")) for n in examples.names()], "<<")


def _copied(folder: Path, solutions: bool) -> list[str]:
    """Copy the course, the models and the instances, and return the lines to print.

    A file that is there already may hold someone's work, so it is kept.
    """
    from divpath.io import examples

    files = {}  # by their paths within the copy
    for kind in ("course", "models", "instances"):
        source = examples.folder(kind)
        for file in source.rglob("*"):
            name = file.relative_to(source.parent)
            is_hidden = any(part[0] in "._" for part in name.parts)
            if file.is_file() and not is_hidden and (solutions or "solutions" not in name.parts):
                files[name] = file
    new = {name: file for name, file in files.items() if not (folder / name).exists()}
    try:
        for name, file in new.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            contents = file.read_bytes() if solutions else _without_solutions(file)
            if file.suffix == ".md":
                contents = _without_links_to_the_manual(contents)
            (folder / name).write_bytes(contents)
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}.") from None

    lines = [f"Copied {counted(len(new), 'file')} to {folder}."]
    if len(new) < len(files):
        lines.append(f"Kept {counted(len(files) - len(new), 'file')} already there.")
    if not solutions:
        for earlier in sorted(folder.glob("*/solutions")):
            lines.append(f"{earlier} was there already. Delete it before you hand the folder out.")
    # Jupyter follows no link out of the folder that it is given, and the lessons link to models/.
    command = f"jupyter lab {shlex.quote(str(folder))}"
    return [
        *lines,
        "The lessons are in course/. To begin:",
        "  pip install jupyterlab",
        f"  {command}",
    ]


def _without_links_to_the_manual(page: bytes) -> bytes:
    """Replace each link to a page of the manual, which is not copied, by the name of that page."""
    link = rb"\[([^]]+)\]\((?:\.\./)+(docs/[\w-]+\.md)[^)]*\)"
    return re.sub(link, rb"\1 (`\2` in divpath's manual)", page)


def _without_solutions(file: Path) -> bytes:
    """Return the file without the cell or the line that links to its solutions."""
    if file.suffix == ".ipynb":
        notebook = json.loads(file.read_bytes())
        cells = notebook["cells"]
        notebook["cells"] = [
            cell for cell in cells if "](solutions/" not in "".join(cell["source"])
        ]
        return json.dumps(notebook, indent=1, ensure_ascii=False).encode()
    if file.suffix == ".md":
        return re.sub(rb"(?m)^.*\]\(solutions/.*\n\s*", b"", file.read_bytes())
    return file.read_bytes()
