"""Numbered tasks on a Dask cluster, whose workers must have divpath installed."""

import threading
from collections.abc import Sequence
from itertools import islice
from typing import Any

from divpath.batch.workers import Finished, Numbered, Work, pickled
from divpath.core.errors import DivpathError, InputError, quoted

IN_FLIGHT = 2_000  # tasks that the scheduler holds at a time

_one_at_a_time = threading.Lock()  # Pyomo is not thread-safe, and a Dask worker may have threads


def on_cluster(work: Work, tasks: Sequence[Numbered], address: str) -> Finished:
    try:
        import distributed
    except ImportError:
        raise InputError('a scheduler needs Dask: pip install "dask[distributed]".') from None
    pickled((work, tasks[0]), "Use workers=1, and no scheduler.")
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None
    with client:  # closing it cancels what is left
        shared = client.submit(_Opaque(work), pure=False)  # travels once, with its networks
        waiting, futures = iter(tasks), distributed.as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for task in islice(waiting, count):
                futures.add(client.submit(_do_task, shared, _Opaque(task), pure=False))

        submit(IN_FLIGHT)
        for batch in futures.batches():
            for future in batch:
                if future.status == "cancelled":
                    raise DivpathError(f"the Dask cluster at {quoted(address)} dropped the study.")
                try:
                    yield future.result()
                except distributed.KilledWorker:
                    raise DivpathError("a task killed the Dask workers that tried it.") from None
            submit(len(batch))


class _Opaque:
    """A value that Dask does not look into for tasks and keys."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __call__(self) -> Any:
        return self.value


def _do_task(work: Work, wrapped: _Opaque) -> Numbered:
    number, task = wrapped.value
    with _one_at_a_time:
        return number, work(task)
