"""What ``limits`` can bound that is no sum along a path. A longer path never has less of it."""

from collections.abc import Callable

from divpath.core.arrays import Ints
from divpath.core.errors import InputError
from divpath.core.network import Network

COUNTS: dict[str, Callable[[Network, Ints], int]] = {}  # each counts on the links of a path


def is_count(net: Network, name: str) -> bool:
    """Whether a name stands for one of these. An attribute of that name keeps its meaning."""
    if name not in COUNTS:
        return False
    try:
        net.attribute_name(name)
    except InputError:
        return True
    return False
