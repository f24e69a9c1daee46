"""Numbered tasks in loky's pool of processes, as they finish.

The work travels by cloudpickle, so it may be a lambda or come from a notebook. To loky's pool this
adds three things: quick tasks travel in batches, the workers leave Ctrl-C to their parent, and they
end if it is killed.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from functools import cache
from typing import Any

from divpath.core.errors import DivpathError, InputError

Work = Callable[[Any], Any]
Numbered = tuple[int, Any]
Finished = Generator[Numbered, None, None]  # closing it stops the work

IN_FLIGHT = 4  # batches that the pool holds at a time, for each worker
BATCH_SECONDS = 0.05  # after this long, a worker hands back the rest of its batch

_sent = b""  # in a worker: the pickled work, which travels once, with its networks


def in_processes(work: Work, tasks: Sequence[Numbered], count: int) -> Finished:
    """Run the tasks in a pool of processes.

    Work that cannot be pickled is refused at once, and the processes start with the first task.
    """
    return _pooled(pickled(work, "Use workers=1."), tasks, count)


def pickled(work: object, advice: str) -> bytes:
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(work))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"the work cannot be sent to other processes ({error}). {advice}"
        ) from None


def cores() -> int:
    """Return how many cores this process may use, within its affinity and its container's quota."""
    import loky

    return int(loky.cpu_count())


def _pooled(work: bytes, tasks: Sequence[Numbered], count: int) -> Finished:
    """Run the tasks in batches on ``count`` processes, and yield their rows as they finish."""
    import loky

    _track_quietly()
    pool = loky.ProcessPoolExecutor(count, initializer=_start, initargs=(work, os.getpid()))
    waiting = deque(tasks)
    running: dict[Future[list[Numbered]], list[Numbered]] = {}

    def submit(size: int) -> None:
        """Fill the pool with batches of at most this size, and smaller ones near the end."""
        while waiting and len(running) < IN_FLIGHT * count:
            share = 1 + len(waiting) // (IN_FLIGHT * count)
            batch = [waiting.popleft() for _ in range(min(size, share))]
            running[pool.submit(_do, batch)] = batch

    try:
        with _interrupts_ignored():
            submit(1)
        while running:
            done, _ = wait(running, return_when=FIRST_COMPLETED)
            # Rows before errors, so that the journal keeps what was finished.
            for future in sorted(done, key=lambda future: future.exception() is not None):
                yield from (rows := future.result())
                waiting.extendleft(reversed(running.pop(future)[len(rows) :]))
            submit(2 * len(rows))
    except loky.BrokenProcessPool as error:
        advice = "If memory ran out, use fewer workers."
        raise DivpathError(f"a worker process died. {advice}") from error
    finally:
        pool.shutdown(kill_workers=True)


def _track_quietly() -> None:
    """Start loky's clean-up process without its warnings about what it removes after a kill."""
    from loky.backend import resource_tracker

    sys.warnoptions.append("ignore:resource_tracker")  # it inherits these
    try:
        resource_tracker.ensure_running()
    finally:
        sys.warnoptions.pop()


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """Make the processes that start within this block ignore Ctrl-C, which their parent handles."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _start(work: bytes, parent: int) -> None:
    global _sent
    _sent = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # loky may have started this one as a replacement
    if os.name == "posix":
        # Else the lock that Pyomo makes on import is reported as leaked when this is killed.
        multiprocessing.set_start_method("fork", force=True)
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """End this worker as soon as its parent process has gone."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


@cache
def _work() -> Any:
    """Unpickle the work function.

    This happens within a task, so that a module that fails to import is that task's error.
    """
    return pickle.loads(_sent)


def _do(batch: list[Numbered]) -> list[Numbered]:
    """Run the first tasks of a batch in a worker, as many as `BATCH_SECONDS` allow."""
    rows = []
    until = time.monotonic() + BATCH_SECONDS
    for number, task in batch:
        try:
            rows.append((number, _work()(task)))
        except Exception:
            if not rows:
                raise
            break  # keep these rows; the task is handed back, and fails at the head of a batch
        if time.monotonic() > until:
            break
    return rows
