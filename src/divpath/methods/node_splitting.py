"""Star risks: two paths up to degree 5, and the most paths up to degree 4, in polynomial time."""

from divpath.algorithms.colored import node_splitting
from divpath.algorithms.proofs import ALGORITHM, Bound
from divpath.core.instance import Instance
from divpath.methods.search import Search


def obstacle(instance: Instance) -> str | None:
    k = None if instance.query.objective.counts else len(instance.slots)
    return node_splitting.obstacle(instance, k)


def run(search: Search) -> None:
    if search.objective.counts:
        most = node_splitting.max_paths(search.instance)
        search.offer(most)
        search.bound_paths(Bound(len(most), ALGORITHM))
        return
    paths = node_splitting.k_paths(search.instance, search.k)
    if paths is None:
        search.solved(None)
    else:
        search.offer(paths)
