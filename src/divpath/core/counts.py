"""The quantities under ``limits`` that are not sums over a path's links.

None of them decreases when a path is extended.
"""

from collections.abc import Callable

from divpath.core.arrays import Ints, Sets
from divpath.core.errors import InputError
from divpath.core.network import Network


def touched_risks(net: Network, links: Ints) -> int:
    """Count the listed risks that contain one of these links, ignored risks included."""
    return len(set(net.derived(risks_of_links).gather(links).tolist()))


def risks_of_links(net: Network) -> Sets:
    return net.risk_sets.transposed(len(net.links))


# Each counts on the links of a path.
COUNTS: dict[str, Callable[[Network, Ints], int]] = {"risks": touched_risks}
# The same counts for every link by itself.
ON_EACH_LINK: dict[str, Callable[[Network], Ints]] = {
    "risks": lambda net: net.derived(risks_of_links).sizes
}


def is_count(net: Network, name: str) -> bool:
    """Return whether a name stands for one of these.

    An attribute of that name keeps its meaning.
    """
    if name not in COUNTS:
        return False
    try:
        net.attribute_name(name)
    except InputError:
        return True
    return False
