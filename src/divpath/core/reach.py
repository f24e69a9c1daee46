"""Reachability: a path with the fewest links, and the sets of links that separate two nodes."""

from collections.abc import Iterator

import numpy as np

from divpath.core.arrays import Ints, Mask, Sets, ints, where
from divpath.core.network import Arcs, Network
from divpath.runtime.compiled import kernel, subroutine
from divpath.runtime.deadline import Deadline

UNREACHED, ORIGIN = -1, -2
FEW = 12  # suspects that are quicker to test one by one than by halves


@kernel
def search(arcs: Arcs, source: int, target: int, blocked: Mask) -> Ints:
    """Search breadth first over the links that are not ``blocked``, until ``target`` is reached.

    If ``target`` is -1, search all that can be reached.

    Returns, per node, the dart it was reached by, `ORIGIN` or `UNREACHED`.
    """
    return _search(arcs, source, target, blocked)


@subroutine
def _search(arcs: Arcs, source: int, target: int, blocked: Mask) -> Ints:
    start, darts, heads = arcs
    via = np.full(len(start) - 1, UNREACHED, np.int32)
    queue = np.empty(len(via), np.int32)
    via[source], queue[0] = ORIGIN, source
    done, size = 0, 1
    while done < size:
        node = queue[done]
        done += 1
        # Unsigned indices spare the compiled loop its checks for negative ones.
        for at in range(np.uint32(start[node]), np.uint32(start[node + 1])):
            to = np.uint32(heads[at])
            if via[to] == UNREACHED and not blocked[darts[at] >> 1]:
                via[to] = darts[at]
                if to == target:
                    return via
                queue[size] = to
                size += 1
    return via


@subroutine
def trace(via: Ints, ends: Ints, target: int) -> Ints:
    """Return the darts from a search's origin to ``target``; empty if it was not reached."""
    hops, node = 0, target
    while via[node] >= 0:
        hops, node = hops + 1, ends[via[node]]
    path, node = np.empty(hops, np.int32), target
    for at in range(hops - 1, -1, -1):
        path[at], node = via[node], ends[via[node]]
    return path


@kernel
def traced(via: Ints, ends: Ints, target: int) -> Ints:
    """Call `trace` from code that is not a kernel."""
    return trace(via, ends, target)


def route(net: Network, source: int, target: int, blocked: Mask | None = None) -> Ints | None:
    """Return a path with the fewest links among those not ``blocked``, if there is one."""
    if blocked is None:
        blocked = np.zeros(len(net.links), np.bool_)
    path = traced(search(net.outgoing, source, target, blocked), net.ends, target)
    return path if len(path) else None


def separators(
    net: Network, source: int, target: int, sets: Sets, deadline: Deadline
) -> Iterator[int]:
    """Yield each set of links whose removal leaves no path. If there is no path anyway, yield none.

    A set is *cleared* by any path that avoids it. The sets that are still suspected are tested in
    groups, and a group is halved only if it separates the nodes. So two searches often clear all of
    them.
    """
    suspected = np.ones(sets.rows, np.bool_)
    graph = (net.outgoing, net.ends, source, target)
    if not _clear(*graph, sets, ints([]), suspected):
        return
    groups = [where(suspected)]
    while groups:
        group = groups.pop()
        group = group[suspected[group]]
        deadline.check()
        if not len(group) or _clear(*graph, sets, group, suspected):
            continue
        if len(group) == 1:
            yield int(group[0])
        elif len(group) <= FEW:
            for alone in group.reshape(-1, 1):
                if suspected[alone[0]] and not _clear(*graph, sets, alone, suspected):
                    yield int(alone[0])
        else:
            # Alternate members: neighbours in the numbering tend to separate together.
            groups += [group[1::2], group[0::2]]


@kernel
def _clear(
    arcs: Arcs, ends: Ints, source: int, target: int, sets: Sets, group: Ints, suspected: Mask
) -> bool:
    """If a path avoids this group of sets, clear every suspect that it avoids, and say so."""
    marked = np.zeros(len(ends) // 2, np.bool_)
    for row in group:
        for at in range(sets.start[row], sets.start[row + 1]):
            marked[sets.members[at]] = True
    path = trace(_search(arcs, source, target, marked), ends, target)
    if not len(path):
        return False
    marked[:] = False
    for dart in path:
        marked[dart >> 1] = True
    for row in range(len(suspected)):
        if suspected[row]:
            suspected[row] = _meets(sets, marked, row)
    return True


@subroutine
def _meets(sets: Sets, marked: Mask, row: int) -> bool:
    for at in range(sets.start[row], sets.start[row + 1]):  # noqa: SIM110
        if marked[sets.members[at]]:
            return True
    return False


@kernel
def meeting(sets: Sets, marked: Mask, rows: Ints) -> Ints:
    """Return those of the sets ``rows`` that contain a marked member."""
    found, size = np.empty(len(rows), np.int32), 0
    for row in rows:
        if _meets(sets, marked, row):
            found[size] = row
            size += 1
    return found[:size]
