"""Run an engine so that the time limit and Ctrl-C hold even while it does not listen."""

import atexit
import threading
from collections.abc import Callable

from divpath.runtime.deadline import Deadline, OutOfTime

GRACE_SECONDS = 0.7  # for an engine to stop once asked; after that it winds down unwatched


def watched(work: Callable[[], None], stop: Callable[[], None], deadline: Deadline) -> None:
    """Call ``work`` in a thread. Python handles signals in the main thread, which only waits.

    Raises `OutOfTime` if the engine is still running, so its owner must not touch it again.
    """
    done = threading.Event()
    failures = []

    def guarded() -> None:
        try:
            work()
        except BaseException as failure:  # it is raised again in the caller's thread
            failures.append(failure)
        finally:
            atexit.unregister(wind_down)
            done.set()

    def wind_down() -> None:
        """Stop the engine and wait for it.

        An engine that still runs when the interpreter exits would abort the process.
        """
        while thread.is_alive():
            stop()
            thread.join(GRACE_SECONDS / 10)

    thread = threading.Thread(target=guarded, name="divpath-solver", daemon=True)
    atexit.register(wind_down)
    try:
        thread.start()
        while not done.wait(0.05) and deadline.remaining:
            pass
    finally:
        # Ask more than once: an engine that has not started yet forgets the request.
        for _ in range(10):
            if not done.is_set():
                stop()
                done.wait(GRACE_SECONDS / 10)
    if failures:
        raise failures[0]
    if not done.is_set():
        raise OutOfTime
