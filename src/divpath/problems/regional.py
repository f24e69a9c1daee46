"""What the regional dual says about a question.

It is exact for non-crossing paths and for cuts where the network is undirected and plane, and every
item is a region. Elsewhere its walks and cuts still bound the answer, and its paths may fit.
"""

from functools import cached_property
from typing import Any

from divpath.algorithms.crossing import paths_cannot_cross
from divpath.algorithms.regional.cut import cut_floor, shrinking_cuts
from divpath.algorithms.regional.dual import Dual, regional_dual
from divpath.algorithms.regional.faces import SEARCHED_NODES, Plane, drawn_plane, some_plane
from divpath.algorithms.regional.paths import Optimum, level_paths, optimum
from divpath.algorithms.regional.walk import winding_walk
from divpath.core.arrays import ints
from divpath.core.errors import quoted
from divpath.core.rotation import rotation_of
from divpath.problems.bracket import Bracket


class Regional:
    def __init__(self, bracket: Bracket, plane: Plane, subroutine: str = "queue") -> None:
        self.bracket, self.instance, self.subroutine = bracket, bracket.instance, subroutine
        self.plane, self.is_drawn = plane, plane is self.instance.net.derived(drawn_plane)

    @classmethod
    def named(cls, bracket: Bracket, subroutine: str = "queue") -> "Regional | str":
        """The method where it is exact, else the reason why it is not."""
        instance, net = bracket.instance, bracket.instance.net
        if net.directed:
            return "the network is directed"
        plane = net.derived(drawn_plane if bracket.rotation is not None else some_plane)
        if plane is None:
            if bracket.rotation is not None:
                return "links cross in the drawing"
            if len(net.nodes) <= SEARCHED_NODES:
                return "the network is not planar"
            return (
                "links cross in the drawing" if rotation_of(net) else "the network has no drawing"
            )
        method = cls(bracket, plane, subroutine)
        if len(scattered := method.dual.scattered_items):
            kind, name = instance.describe(int(scattered[0]))
            where = "" if method.is_drawn else " of the embedding that was found"
            return (
                f"{kind} {quoted(name)} is not a region: the faces{where} do not connect its links"
            )
        return method

    @cached_property
    def dual(self) -> Dual:
        reference = self.instance.first_route
        return regional_dual(
            self.instance, self.plane, ints([]) if reference is None else reference
        )

    @cached_property
    def exact(self) -> bool:
        return not (self.instance.net.directed or len(self.dual.scattered_items))

    def count(self) -> None:
        """Paths, and the walk and the cut as far as they help."""
        bracket = self.bracket
        if (best := self._route()) is None or (bracket.wanted and bracket.counted()):
            return
        as_asked = bracket.rotation is not None and self.is_drawn
        if as_asked or paths_cannot_cross(self.instance):
            bracket.limit(best.k, "certificate", self._certificate(best))
        if not (as_asked and bracket.counted()):
            floor = self._floor(best)
            if not bracket.counted() or floor <= bracket.useful_ceiling:
                self._cut(floor)

    def cut(self) -> None:
        if (best := self._route()) is not None:
            self._cut(self._floor(best))

    def _route(self) -> Optimum | None:
        if self.instance.net.directed and self.instance.shareable.any():
            return None  # against the links' directions there may be endless paths
        bracket, dual = self.bracket, self.dual
        if dual.separator >= 0:
            bracket.offer_cut(ints([dual.separator]))
            return None
        best = optimum(self.instance, dual, self.subroutine)
        if best.potential is not None:
            paths = level_paths(self.instance, dual, best.k, best.potential)
            sound = self.exact and (self.is_drawn or bracket.rotation is None)
            (bracket.offer if sound else bracket.admit)(paths)
        return best

    def _floor(self, best: Optimum) -> int:
        floor = cut_floor(self.dual, best)
        if self.exact:
            self.bracket.raise_floor(floor, "algorithm")
        return floor

    def _cut(self, floor: int) -> None:
        for cut in shrinking_cuts(self.instance, self.dual, floor):
            self.bracket.offer_cut(cut)
        if self.exact and self.bracket.cut is not None:
            self.bracket.raise_floor(len(self.bracket.cut), "algorithm")

    def _certificate(self, best: Optimum) -> dict[str, Any]:
        net, rotation = self.instance.net, self.plane.rotation
        certificate: dict[str, Any] = {"walk": winding_walk(self.instance, self.dual, best.cycle)}
        if not self.is_drawn:
            links = (net.links.take(rotation.row(node) >> 1) for node in range(rotation.rows))
            certificate["rotation"] = dict(zip(net.nodes, links, strict=True))
        return certificate
