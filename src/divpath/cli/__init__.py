"""The command line. Its modules import the library inside their functions, to start quickly."""

import errno
import gc
import io
import os
import sys
import threading
import traceback
import warnings
from collections.abc import Sequence
from contextlib import nullcontext, suppress

from divpath.cli import output
from divpath.cli.output import complain
from divpath.core.errors import DivpathError, InputWarning, VerificationError


def main() -> None:
    gc.set_threshold(100_000)  # collections during the imports take a tenth of a short command
    _reserve_stdout()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    code = run(sys.argv[1:])
    winding_down = any(thread.name == "divpath-solver" for thread in threading.enumerate())
    with suppress(OSError):
        print(end="", flush=True)
    if winding_down or code == output.PIPE_CLOSED:
        os._exit(code)  # a normal exit would crash the engine, or write to the pipe again
    sys.stdout = sys.stderr  # a solver may say goodbye as it is freed
    gc.freeze()  # and so do those at the exit
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Carry out one command line, and return its exit code. Only a real "no" gives 1."""
    as_json = "--json" in arguments and {"-h", "--help"}.isdisjoint(arguments)
    try:
        with warnings.catch_warnings(), output.only_json() if as_json else nullcontext():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
            code = _command(arguments)
        print(end="", flush=True)
        return code
    except VerificationError as error:
        if list(arguments[:1]) != ["verify"]:
            return _crashed(error)  # the checker has rejected an answer of our own
        complain(f"rejected: {error}")
        return output.DISPROVED
    except (DivpathError, MemoryError) as error:
        complain(f"error: {error if isinstance(error, DivpathError) else 'out of memory.'}")
        return output.BAD_INPUT
    except KeyboardInterrupt:
        return output.INTERRUPTED
    except BrokenPipeError:
        return output.PIPE_CLOSED
    except (Exception, SystemExit) as error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            with suppress(OSError):
                complain(
                    f"error: the output cannot be written: {os.strerror(error.errno).lower()}."
                )
            return output.BAD_INPUT
        return _crashed(error)


def _command(arguments: Sequence[str]) -> int:
    import typer

    from divpath.cli.app import app

    try:
        typer.main.get_command(app).main(list(arguments), "divpath")
    except SystemExit as ending:
        cause = ending.__context__
        if isinstance(cause, BrokenPipeError):
            return output.PIPE_CLOSED
        # Typer also exits with 1 after some errors, and so may a library or the user's own code.
        if isinstance(ending.code, str) or (ending.code == 1 and not isinstance(cause, typer.Exit)):
            raise
        return ending.code or 0
    return 0


def _crashed(error: BaseException) -> int:
    with suppress(OSError):
        for line in "".join(traceback.format_exception(error)).splitlines():
            complain(line)
        complain("error: divpath failed unexpectedly, so this says nothing about the paths.")
    return output.CRASHED


def _reserve_stdout() -> None:
    """Keep piped output for ourselves. What a solver's library prints goes to stderr instead."""
    stdout = sys.__stdout__
    if stdout is not None and sys.stdout is sys.__stdout__ and not stdout.isatty():
        with suppress(OSError):
            stdout.flush()
            sys.stdout = os.fdopen(os.dup(1), "w", buffering=1, encoding=stdout.encoding)
            os.dup2(2, 1)
