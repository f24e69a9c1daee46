"""A binary min-heap in two arrays, for kernels. Stale entries are left in and skipped."""

from divpath.core.arrays import Floats, Ints
from divpath.runtime.compiled import subroutine


@subroutine
def push(keys: Floats, values: Ints, size: int, key: float, value: int) -> int:
    """Add an entry and return the new size."""
    at = size
    while at > 0 and keys[(at - 1) >> 1] > key:
        parent = (at - 1) >> 1
        keys[at], values[at] = keys[parent], values[parent]
        at = parent
    keys[at], values[at] = key, value
    return size + 1


@subroutine
def pop(keys: Floats, values: Ints, size: int) -> int:
    """Drop the least entry, which is at index 0, and return the new size."""
    size -= 1
    key, value = keys[size], values[size]
    at, child = 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]  # index `size` holds `key` itself: a sentinel
        if keys[child] >= key:
            break
        keys[at], values[at] = keys[child], values[child]
        at, child = child, 2 * child + 1
    keys[at], values[at] = key, value
    return size
