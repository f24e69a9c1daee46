"""Network flows, which are exact where the risks allow it.

Elsewhere a flow is a relaxation: it gives a bound, and its paths may happen to be disjoint.
"""

from divpath.algorithms.colored import span_one
from divpath.algorithms.colored.structure import structure
from divpath.algorithms.cuts import terminal_cut
from divpath.algorithms.flows import UNLIMITED
from divpath.algorithms.guards import NONE, guarded_flow, guards
from divpath.algorithms.proofs import ALGORITHM, Bound
from divpath.algorithms.relaxation import Relaxation, Routing
from divpath.core.network import Network
from divpath.core.objective import Length
from divpath.methods.search import Search

obstacle = span_one.obstacle


def network_obstacle(net: Network) -> str | None:
    shape = net.derived(structure)
    overlapping = "a link is in several risks" if shape.cpe > 1 else None
    return (shape.obstacle(net) or overlapping) if shape.epc > 1 else None


def run(search: Search) -> None:
    most = UNLIMITED if search.objective.counts else search.k
    shortest = isinstance(search.objective, Length)
    _take(search, span_one.route(search.instance, most, shortest), shortest)


def shortest(search: Search) -> None:
    """Solve the minimum-cost flow that ignores shared risks."""
    _take(search, Relaxation(search.instance).route(search.k, shortest=True), shortest=True)


def relaxed(search: Search) -> None:
    """Solve the maximum flow that ignores shared risks, and try the cut around a terminal."""
    instance = search.instance
    if search.counted or instance.route(~instance.shareable) is not None:
        return
    search.offer_cut(terminal_cut(instance))
    if search.potentials is None:  # else the shortest flow has shown that there is room
        most = int(search.count.most_paths.value) if search.objective.counts else search.k
        _take(search, Relaxation(instance).route(most), shortest=False)


def guarded(search: Search) -> None:
    """Solve the maximum flow in which a node that one risk surrounds has a capacity of 1."""
    instance = search.instance
    if search.counted or instance.disjoint == "node" or not len(instance.risks.members):
        return
    guard = guards(instance)
    if (guard != NONE).any() and instance.route(~instance.shareable) is None:
        most = int(search.count.most_paths.value) if search.objective.counts else search.k
        _take(search, guarded_flow(instance, guard, most), shortest=False)


def relaxed_without_limits(search: Search) -> None:
    """Bound the number of paths under limits by the flow that ignores those too."""
    if search.instance.query.limits:
        relaxed(search)


def _take(search: Search, routing: Routing, shortest: bool) -> None:
    """Report a flow's paths, and its cut or its bound on the length."""
    if routing.cut is not None:
        search.offer_cut(routing.cut)
    search.offer(routing.paths)
    if shortest and routing.cut is None:
        search.potentials = routing.potentials or search.potentials
        total = sum(map(search.instance.length, routing.paths))
        search.best.prove(Bound(total, routing.potentials or ALGORITHM))
