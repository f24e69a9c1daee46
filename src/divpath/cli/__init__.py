"""The command line. Its modules import the library inside their functions, to start quickly."""

import io
import os
import sys
import threading
import warnings
from collections.abc import Sequence
from contextlib import suppress

import typer

from divpath.cli.app import app
from divpath.cli.output import BAD_INPUT, DISPROVED, INTERRUPTED, complain
from divpath.core.errors import DivpathError, InputWarning, VerificationError


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    code = run(sys.argv[1:])
    if any(thread.name == "divpath-solver" for thread in threading.enumerate()):
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(code)  # an engine that is still winding down would crash a normal exit
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Carry out one command line, and return its exit code."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
            typer.main.get_command(app).main(list(arguments), "divpath")
    except SystemExit as ending:
        return int(ending.code or 0)
    except VerificationError as error:
        complain(f"rejected: {error}")
        return DISPROVED
    except (DivpathError, MemoryError) as error:
        complain(f"error: {error if isinstance(error, DivpathError) else 'out of memory.'}")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0
