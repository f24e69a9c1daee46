"""Flows: exact where the risks allow it, and elsewhere a bound whose paths may happen to fit."""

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
    """The shortest flow, blind to shared risks."""
    _take(search, Relaxation(search.instance).route(search.k, shortest=True), shortest=True)


def relaxed(search: Search) -> None:
    """The largest flow, blind to shared risks, and the cut around a terminal."""
    instance = search.instance
    if search.counted or instance.route(~instance.shareable) is not None:
        return
    search.offer_cut(terminal_cut(instance))
    if search.potentials is None:  # else the shortest flow has shown that there is room
        most = int(search.count.most_paths.value) if search.objective.counts else search.k
        _take(search, Relaxation(instance).route(most), shortest=False)


def guarded(search: Search) -> None:
    """The same, with room for one path at a node that one risk surrounds."""
    instance = search.instance
    if search.counted or instance.disjoint == "node" or not len(instance.risks.members):
        return
    guard = guards(instance)
    if (guard != NONE).any() and instance.route(~instance.shareable) is None:
        most = int(search.count.most_paths.value) if search.objective.counts else search.k
        _take(search, guarded_flow(instance, guard, most), shortest=False)


def relaxed_without_limits(search: Search) -> None:
    if search.instance.query.limits:
        relaxed(search)


def _take(search: Search, routing: Routing, shortest: bool) -> None:
    if routing.cut is not None:
        search.offer_cut(routing.cut)
    search.offer(routing.paths)
    if shortest and routing.cut is None:
        search.potentials = routing.potentials or search.potentials
        total = sum(map(search.instance.length, routing.paths))
        search.best.prove(Bound(total, routing.potentials or ALGORITHM))
