"""Paths, cuts and bounds from the regional dual of a plane network.

It is exact for non-crossing paths and for cuts where the network is undirected and plane, and every
item is a region. Elsewhere its walks and cuts still bound the answer, and its paths may fit.
"""

from functools import cached_property
from typing import Any

from divpath.algorithms.crossing import room
from divpath.algorithms.cuts import terminal_cut
from divpath.algorithms.proofs import ALGORITHM, Bound, Walk
from divpath.algorithms.regional.cut import cut_floor, shrinking_cuts
from divpath.algorithms.regional.dual import RegionalDual, regional_dual, scattered_items
from divpath.algorithms.regional.paths import Optimum, level_paths, optimum
from divpath.algorithms.regional.regions import scattered
from divpath.algorithms.regional.walk import winding_walk
from divpath.algorithms.shorten import shorten
from divpath.core import reach
from divpath.core.arrays import Mask, Sets, ints, mask_of
from divpath.core.darts import link_of
from divpath.core.demand import MOST_PATHS
from divpath.core.errors import quoted
from divpath.core.faces import SEARCHED_NODES, Plane, drawn_plane, some_plane
from divpath.core.instance import Instance
from divpath.core.network import Network
from divpath.core.objective import LeastCut, Length
from divpath.core.rotation import rotation_of
from divpath.methods.search import Search

QUICK_NODES = 500  # up to here, a planarity test takes less time than a turn of the exact searches


def obstacle(instance: Instance) -> str | None:
    net = instance.net
    as_drawn = instance.rotation is not None
    if net.directed:
        return "the network is directed"
    if not _takes_capacities(instance):
        return "it takes capacities only for paths, and none of 0"
    plane = net.derived(drawn_plane if as_drawn else some_plane)
    if plane is None:
        if not as_drawn and len(net.nodes) <= SEARCHED_NODES:
            return "the network is not planar"
        return "links cross in the drawing" if rotation_of(net) else "the network has no drawing"
    for item in scattered_items(instance, plane).tolist():
        kind, name = instance.describe(item)
        where = "" if plane is net.derived(drawn_plane) else " of the embedding that was found"
        return f"{kind} {quoted(name)} is not a region: the faces{where} do not connect its links"
    return None


def network_obstacle(net: Network) -> str | None:
    if net.directed:
        return "the network is directed"
    plane = net.derived(some_plane)
    if plane is None:
        searched = len(net.nodes) <= SEARCHED_NODES
        return "the network is not planar" if searched else "the network has no plane drawing"
    risk = next(iter(scattered(net.risk_sets, plane).tolist()), None)
    if risk is not None:
        return f"risk {quoted(net.risks[risk])} is not a region"
    return None


def run(search: Search) -> None:
    _ask(search, search.instance.net.derived(some_plane))
    if not search.objective.counts and not search.counted:
        search.log.notes.append(
            'So many paths could exist only by crossing; "auto" decides whether.'
        )
    elif search.best.paths and isinstance(search.objective, Length):
        paths = list(search.best.paths)
        shorten(search.instance, paths, search.instance.rotation)
        search.offer(paths)


def drawn(search: Search) -> None:
    """Use the network's own drawing, if no links cross there."""
    if not search.counted:
        _ask(search, search.instance.net.derived(drawn_plane))


def redrawn(search: Search) -> None:
    """Use any plane embedding, if the network's own drawing is not one."""
    if not (search.counted or _can_wait(search)):
        _ask_without_a_drawing(search)


def redrawn_late(search: Search) -> None:
    """Do the same where `redrawn` has left it for later."""
    if not search.counted and _can_wait(search):
        _ask_without_a_drawing(search)


def _ask_without_a_drawing(search: Search) -> None:
    net = search.instance.net
    if net.derived(drawn_plane) is None:
        _ask(search, net.derived(some_plane))


def _can_wait(search: Search) -> bool:
    """Return whether the planarity test would be slow, and the risks are unlikely to be regions."""
    net = search.instance.net
    if isinstance(search.objective, LeastCut) or not QUICK_NODES < len(net.nodes) <= SEARCHED_NODES:
        return False
    return net.derived(_has_mostly_scattered_risks)


def _has_mostly_scattered_risks(net: Network) -> bool:
    """Return whether, in most risks of several links, no two links meet at a node."""
    risks = net.risk_sets
    ends = Sets.sized(2 * risks.sizes, net.ends.reshape(-1, 2)[risks.members].ravel())
    no_links_meet = ends.distinct(len(net.nodes)).sizes == ends.sizes
    has_several = risks.sizes > 1
    return bool(2 * (no_links_meet & has_several).sum() > has_several.sum())


def _ask(search: Search, plane: Plane | None) -> None:
    if plane is None or search.counted or not _takes_capacities(search.instance):
        return
    regional = Regional(search, plane)
    if search.instance.query.capacities is not None:
        regional.count_under_capacities()
    elif isinstance(search.objective, LeastCut):
        regional.cut()
    else:
        regional.count()


def _takes_capacities(instance: Instance) -> bool:
    capacities, objective = instance.query.capacities, instance.query.objective
    return capacities is None or bool(capacities.all() and not isinstance(objective, LeastCut))


class Regional:
    """The regional dual of a search's instance, in one embedding."""

    def __init__(self, search: Search, plane: Plane) -> None:
        self.search = search
        self.instance = search.instance
        self.plane, self.is_drawn = plane, plane is self.instance.net.derived(drawn_plane)
        # Whether the query itself forbids crossings in this embedding, so that a walk binds.
        self.forbids_crossing = self.instance.rotation is not None and self.is_drawn

    @cached_property
    def dual(self) -> RegionalDual:
        reference = self.instance.first_route
        return regional_dual(
            self.instance, self.plane, ints([]) if reference is None else reference
        )

    @cached_property
    def exact(self) -> bool:
        return not (self.instance.net.directed or len(self.dual.scattered_items))

    def count(self) -> None:
        """Find the most non-crossing paths, and bound their number by a winding walk or a cut."""
        search = self.search
        best = self._route()
        if best is None or (search.counted and not search.objective.counts):
            return
        cannot_gain_by_crossing = self.forbids_crossing or room(self.instance).sum() < best.k
        if cannot_gain_by_crossing:
            search.bound_paths(Bound(best.k, Walk(self._certificate(best))))
        if not (self.forbids_crossing and search.counted):
            least = self._least_cut(best)
            if not search.counted or least < search.next_count:
                self._cut(least)

    def count_under_capacities(self) -> None:
        """Find paths, and a winding walk if they may not cross.

        ``docs/tension.md`` says why that is exact.
        """
        search, instance = self.search, self.instance
        if instance.route(~instance.shareable) is not None:
            return
        search.offer_cut(terminal_cut(instance))
        ends = instance.net, instance.source, instance.target
        for item in reach.separators(*ends, instance.items, instance.deadline):
            search.offer_cut(ints([item]))  # the dual misses an item that winds
        ceiling = min(search.count.most_paths.value, MOST_PATHS)
        ceiling = int(ceiling if search.objective.counts else min(ceiling, search.k))
        if not search.counted:
            best = optimum(instance, self.dual, search.settings.subroutine, ceiling)
            self._offer(best)
            if len(best.cycle) and self.forbids_crossing:
                search.bound_paths(Bound(best.k, Walk(self._certificate(best))))

    def cut(self) -> None:
        best = self._route()
        if best is not None:
            self._cut(self._least_cut(best))

    def tightest(self) -> Mask | None:
        """Mark the links that a winding walk crosses, if it rules out the next count."""
        best = self._route()
        links = self.instance.net.links
        if best is None or best.k >= self.search.next_count:
            return None
        steps = winding_walk(self.instance, self.dual, best.cycle)
        crossed = [link for step in steps for link, _ in step["crosses"]]
        return mask_of(links.positions(crossed), len(links))

    def _route(self) -> Optimum | None:
        if self.instance.net.directed and self.instance.shareable.any():
            return None  # against the links' directions there may be endless paths
        search, dual = self.search, self.dual
        if dual.separator >= 0:
            search.offer_cut(ints([dual.separator]))
            return None
        best = optimum(self.instance, dual, search.settings.subroutine)
        self._offer(best)
        return best

    def _offer(self, best: Optimum) -> None:
        if best.potential is not None:
            self.search.offer(level_paths(self.instance, self.dual, best.k, best.potential))

    def _least_cut(self, best: Optimum) -> int:
        least = cut_floor(self.dual, best)
        if self.exact:
            self.search.count.bound_cut(Bound(least, ALGORITHM))
        return least

    def _cut(self, least: int) -> None:
        count = self.search.count
        for cut in shrinking_cuts(self.instance, self.dual, least):
            self.search.offer_cut(cut)
        if self.exact and count.cut is not None:
            count.bound_cut(Bound(len(count.cut), ALGORITHM))

    def _certificate(self, best: Optimum) -> dict[str, Any]:
        net, rotation = self.instance.net, self.plane.rotation
        certificate: dict[str, Any] = {"walk": winding_walk(self.instance, self.dual, best.cycle)}
        if not self.is_drawn:
            links = (net.links.take(link_of(rotation.row(node))) for node in range(rotation.rows))
            certificate["rotation"] = dict(zip(net.nodes, links, strict=True))
        return certificate
