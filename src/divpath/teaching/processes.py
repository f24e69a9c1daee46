"""Run each submission in a process of its own, under limits on time and memory.

This guards against mistakes, and is no sandbox: the process has all the rights of its user.
"""

import json
import multiprocessing
import os
import time
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import psutil

from divpath.batch.journal import Row
from divpath.core.errors import DivpathError
from divpath.studies.model_check.check import ModelCheck
from divpath.teaching import submission
from divpath.teaching.submission import CRASHED, TIMEOUT

LOOK_SECONDS = 0.1  # between two looks at what the processes use
CLOCK_FACTOR = 3  # a process that mostly waits is stopped after this multiple of its time limit


class Limits(NamedTuple):
    """What one submission may use, with the processes that it starts."""

    seconds: float  # of CPU time, so that a busy machine costs no student a mark
    megabytes: float  # of resident memory


def marks(
    files: Sequence[Path], check: ModelCheck, limits: Limits, workers: int
) -> Generator[tuple[Path, Row], None, None]:
    """Yield each file with its "verdict", "note", "network" and "traceback", as they
    are finished.
    """
    # The processes are forked from one that has imported the libraries, which saves seconds each.
    context: Any = multiprocessing.get_context("spawn" if os.name == "nt" else "forkserver")
    context.set_forkserver_preload([submission.__name__, "divpath.problems.solving"])
    waiting = deque(files)
    running: list[_Run] = []
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                running.append(_Run(context, waiting.popleft(), check, limits))
            wait([run.process.sentinel for run in running], LOOK_SECONDS)
            for run in [run for run in running if run.is_over()]:
                running.remove(run)
                run.close()
                yield run.file, run.mark
    finally:
        for run in running:
            run.close()


class _Run:
    """One submission's process, and the mark that it has sent so far."""

    def __init__(self, context: Any, file: Path, check: ModelCheck, limits: Limits) -> None:
        self.file = file
        self.limits = limits
        self.mark: Row = dict.fromkeys(("verdict", "note", "network", "traceback"))
        self.folder = TemporaryDirectory(ignore_cleanup_errors=True)
        self.connection, sending_end = context.Pipe(duplex=False)
        arguments = file.absolute(), check, self.folder.name, sending_end
        self.process = context.Process(target=submission.check_submission, args=arguments)
        self.process.start()
        sending_end.close()
        self.started = time.monotonic()
        self.family: set[psutil.Process] = set()

    def is_over(self) -> bool:
        has_ended = not self.process.is_alive()  # asked first, so that no last message is missed
        self._receive()
        if self.mark.get("finished"):
            return True
        if has_ended and not self.mark.get("started"):
            raise DivpathError(f"no process could be started for {self.file}.")
        if has_ended:
            return self._stop(CRASHED, f"its process ended with the code {self.process.exitcode}")
        seconds, megabytes = self._usage()
        if megabytes > self.limits.megabytes:
            return self._stop(CRASHED, f"it took over {self.limits.megabytes:,g} MB of memory")
        if seconds > self.limits.seconds:
            return self._stop(TIMEOUT, f"it took over {self.limits.seconds:g} s of CPU time")
        if time.monotonic() - self.started > CLOCK_FACTOR * self.limits.seconds:
            return self._stop(TIMEOUT, f"it took over {CLOCK_FACTOR * self.limits.seconds:g} s")
        return False

    def close(self) -> None:
        self._usage()  # finds the processes that it has started
        self.process.kill()
        for member in self.family:
            with suppress(psutil.Error):
                member.kill()
        self.process.join()
        self.connection.close()
        self.folder.cleanup()

    def _receive(self) -> None:
        with suppress(EOFError, OSError):
            while self.connection.poll():
                self._update(json.loads(self.connection.recv_bytes()))

    def _update(self, news: Row) -> None:
        """Update the mark.

        A refutation is kept, whatever goes wrong while its network is shrunk.
        """
        if news.pop("refutes", False) or self.mark["verdict"] is None or "verdict" not in news:
            self.mark |= news

    def _stop(self, verdict: str, note: str) -> bool:
        self._update({"verdict": verdict, "note": note})
        return True

    def _usage(self) -> tuple[float, float]:
        """Return the CPU seconds and megabytes of the process and its descendants."""
        seconds = megabytes = 0.0
        with suppress(psutil.Error):
            process = psutil.Process(self.process.pid)
            self.family |= {process, *process.children(recursive=True)}
        for member in self.family:
            with suppress(psutil.Error):
                seconds += sum(member.cpu_times()[:2])
                megabytes += member.memory_info().rss / 1e6
        return seconds, megabytes
