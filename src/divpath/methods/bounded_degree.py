"""Star risks where no node has more than four links, in linear time."""

from divpath.algorithms.colored import bounded_degree
from divpath.algorithms.colored.structure import degrees, structure
from divpath.algorithms.proofs import ALGORITHM, Bound
from divpath.core.errors import quoted
from divpath.core.instance import Instance
from divpath.core.network import Network
from divpath.methods.search import Search


def obstacle(instance: Instance) -> str | None:
    k = None if instance.query.objective.counts else len(instance.slots)
    return bounded_degree.obstacle(instance, k)


def network_obstacle(net: Network) -> str | None:
    shape = net.derived(structure)
    if shape.star and shape.max_degree > bounded_degree.MOST_LINKS:
        name = quoted(net.label(int(degrees(net).argmax())))
        return f"node {name} has {shape.max_degree:,} links"
    return shape.obstacle(net)


def run(search: Search) -> None:
    if search.objective.counts:
        return _count(search)
    paths = bounded_degree.k_paths(search.instance, search.k)
    return search.solved(None) if paths is None else search.offer(paths)


def if_it_applies(search: Search) -> None:
    """Bound the number of paths, which helps a question about any k."""
    if not search.counted and bounded_degree.obstacle(search.instance) is None:
        _count(search)


def _count(search: Search) -> None:
    paths, most = bounded_degree.max_paths(search.instance)
    search.offer(paths)
    search.bound_paths(Bound(most, ALGORITHM))
