"""What ``limits`` can bound that is no sum along a path. A longer path never has less of it."""

from collections.abc import Callable

from divpath.core.arrays import Ints, Sets
from divpath.core.errors import InputError
from divpath.core.network import Network


def touched_risks(net: Network, links: Ints) -> int:
    """The listed risks that hold one of these links, those that are set aside included."""
    return len(set(net.derived(_risks_of_links).gather(links).tolist()))


def _risks_of_links(net: Network) -> Sets:
    return net.risk_sets.transposed(len(net.links))


# Each counts on the links of a path.
COUNTS: dict[str, Callable[[Network, Ints], int]] = {"risks": touched_risks}


def is_count(net: Network, name: str) -> bool:
    """Whether a name stands for one of these. An attribute of that name keeps its meaning."""
    if name not in COUNTS:
        return False
    try:
        net.attribute_name(name)
    except InputError:
        return True
    return False
