"""Estimate how long the small networks take, and share them out among tasks."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from divpath.core.errors import InputError
from divpath.studies.small import MOST_NODES, Sizes
from divpath.studies.worst.sources import ShareOfNetworks
from divpath.studies.worst.symmetry import COUNTLESS, Extras
from divpath.studies.worst.tasks import Task

TASK_SECONDS = 2.0  # The networks of one size are split into tasks of about this length,
MOST_SHARES = 32  # but into no more tasks than this.
DAY = 86_400  # seconds
MOST_DAYS = 2  # A study that takes one core longer needs a time limit or a cluster.
NEVER_DAYS = 3650  # A study that takes one core longer is refused.
MOST_LINKS = 200  # Nothing else limits the size of a network with parallel links.
TASKS = 2_000  # Under a time limit, this number of tasks is set up,
TASKS_A_SECOND = 10  # and this number more for each of its seconds.


def small_tasks(
    ways: Sequence[Sizes],
    variants: Sequence[tuple[Any, str | None]],
    extras: Extras,
    time_limit: float | None,
    has_cluster: bool,
) -> tuple[list[Task], Task | None]:
    """Return the tasks, the smallest networks first; and the first that is left out, if any is.

    ``ways`` has the sizes for each of the ``variants``, which are pairs of an α and a version.
    Under a time limit, tasks that could never be reached are left out, since even listing them
    would overrun it.
    """
    _require_within_reach(ways, extras, is_unlimited=time_limit is None and not has_cluster)
    most = math.inf if time_limit is None or has_cluster else TASKS + TASKS_A_SECOND * time_limit
    own_tasks = [_tasks(way, extras, *own) for way, own in zip(ways, variants, strict=True)]
    tasks: list[Task] = []
    for task in heapq.merge(*own_tasks, key=lambda task: (task.source.nodes, task.source.links)):
        if task.source.links > MOST_LINKS and time_limit is None:
            raise InputError(f"that is too large. Ask for {MOST_LINKS} links at most.")
        if task.source.links > MOST_LINKS or len(tasks) >= most:
            return tasks, task
        tasks.append(task)
    return tasks, None


def _tasks(sizes: Sizes, extras: Extras, alpha: Any, version: str | None) -> Iterator[Task]:
    for nodes, links in sizes.levels():
        _, seconds = _estimate(sizes, extras, nodes, links)
        count = math.ceil(min(MOST_SHARES, sizes.estimate(nodes, links), seconds / TASK_SECONDS))
        for number in range(count):
            yield Task(ShareOfNetworks(sizes, extras, nodes, links, number, count), alpha, version)


def _require_within_reach(ways: Sequence[Sizes], extras: Extras, is_unlimited: bool) -> None:
    """Refuse a study that would take far too long."""
    first = ways[0]
    networks, days = 0, 0.0
    for sizes, times in Counter(ways).items():
        for level in islice(sizes.levels(), 10 * MOST_LINKS):
            if days > NEVER_DAYS:
                break
            count, seconds = _estimate(sizes, extras, *level)
            networks += times * count
            days += times * seconds / DAY
    is_possible = days <= NEVER_DAYS and first.nodes <= MOST_NODES
    if is_possible and not (is_unlimited and days > MOST_DAYS):
        return
    advice = f"Ask for fewer nodes (up to {MOST_NODES}), links, risks or demands"
    if is_possible:
        advice += ", or give a time limit or a cluster"
    raise InputError(
        f"that is too large: a low estimate is {networks:.1e} networks, and {days:.2g} days of "
        f"one core. {advice}."
    )


def _estimate(sizes: Sizes, extras: Extras, nodes: int, links: int) -> tuple[int, float]:
    """Return the number of networks of one size, and a rough, low estimate of their seconds."""
    density = min(1.0, links / math.comb(nodes, 2) / (1 + sizes.directed))
    paths = sum(math.perm(nodes - 2, inner) * density ** (inner + 1) for inner in range(nodes - 1))
    networks = min(sizes.estimate(nodes, links) * extras.estimate(nodes, links), COUNTLESS)
    return networks, networks * (0.003 + 0.0005 * paths**2)
