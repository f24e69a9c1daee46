"""Printing and saving. Names come from files, so their control characters are escaped."""

import json
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TextIO

from divpath.core.errors import InputError, printable
from divpath.display.text import table as table

DISPROVED, BAD_INPUT, UNDECIDED, CRASHED = 1, 2, 3, 4
INTERRUPTED, PIPE_CLOSED = 130, 141  # as a shell reports these signals
PLOTS = (".png", ".svg", ".pdf")
MAPS = (*PLOTS, ".tex")  # A map can also be saved as a TikZ picture.

_json_stream: ContextVar[TextIO] = ContextVar("json_stream")


def say(*lines: str) -> None:
    for line in lines:
        print(printable(line))


def complain(message: str) -> None:
    print(printable(message), file=sys.stderr)


def say_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False), file=_json_stream.get(sys.stdout))


@contextmanager
def only_json() -> Iterator[None]:
    """Within this block `say_json` alone reaches stdout. All other printing goes to stderr."""
    token = _json_stream.set(sys.stdout)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _json_stream.reset(token)


def save_json(value: Any, path: Path) -> None:
    from divpath.io.files import replacing

    with replacing(path) as temporary:
        temporary.write_text(json.dumps(value, allow_nan=False) + "\n", encoding="utf-8")


def require_destination(path: Path | None, suffixes: Collection[str]) -> None:
    """Refuse a file that cannot be written now, not after the work is done."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in one of {', '.join(suffixes)}.")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")


def save_map(net: Any, answer: Any, path: Path | None, link_labels: str | None) -> None:
    """Draw an answer on its network, if --plot was given."""
    if path is not None:
        from divpath.plots import draw

        names = [name.strip() for name in link_labels.split(",")] if link_labels else []
        draw(net, answer, path, link_labels=names)
