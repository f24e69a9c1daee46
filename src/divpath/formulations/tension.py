"""Non-crossing paths as the contour lines of a potential on the faces.

``models/tension.md`` gives the mathematics.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import pyomo.environ as pyo

from divpath.core.arrays import Ints, ints, where
from divpath.core.darts import reverse
from divpath.core.faces import drawn_plane
from divpath.core.features import Feature
from divpath.core.instance import Instance
from divpath.formulations.layout import Model
from divpath.formulations.routing import Values, relation
from divpath.formulations.single_flow import SingleFlow

Offsets = dict[int, int]  # per face of a region, the winding number of a way to it


class Tension(SingleFlow):
    """For a given number of paths this has only difference constraints, so its LP is integral."""

    name = "tension"
    features = frozenset(
        {Feature.MOST_PATHS, Feature.EXISTENCE, Feature.LENGTH, Feature.NON_CROSSING}
    )

    @classmethod
    def why_not(cls, instance: Instance) -> str | None:
        if reason := super().why_not(instance):
            return reason
        if not instance.query.non_crossing:
            return "it takes only paths that may not cross (non_crossing=True)"
        if instance.net.derived(drawn_plane) is None:
            return "the network has no drawing without crossings"
        faces = instance.derived(_Faces)
        for item in where(instance.items.sizes > 1).tolist():
            instance.deadline.check()
            if len(faces.regions(instance.items.row(item).tolist())) > 1:
                return "the {} {!r} is no region of the drawing".format(*instance.describe(item))
        return None

    def build(self) -> Model:
        model = super().build()
        instance = self.instance
        layout = self.layout
        faces = self.instance.derived(_Faces)
        net = instance.net
        reach = (2 * self.slots + 1) * faces.count
        # A single path may wind through a region several times, which the constraints on the
        # regions would forbid. So that case has potentials of its own.
        model.alone = pyo.Var(domain=pyo.Binary)
        if not self.objective.counts:
            model.alone.fix(int(self.slots == 1))
        contours = model.routed - model.alone

        # The faces around an item may differ in potential by 1 at most. Its hub is their maximum.
        hubs: dict[tuple[str, str], Offsets] = {}
        encircled = False  # an item surrounds the source, so that there is one path at most
        for item in where(instance.items.sizes > 0).tolist():
            instance.deadline.check()
            for offsets in faces.regions(instance.items.row(item).tolist()):
                encircled |= offsets is None
                hubs[instance.describe(item)] = offsets or {}
        corners = {
            node: faces.regions(net.links_at.row(net.nodes.position(node)).tolist())[0] or {}
            for node in layout.inner
        }
        model.FACES = pyo.RangeSet(0, faces.count - 1)
        model.ITEMS = pyo.Set(initialize=list(hubs), dimen=2)
        model.BORDERS = pyo.Set(initialize=[(*i, f) for i in hubs for f in hubs[i]], dimen=3)
        model.CORNERS = pyo.Set(initialize=[(v, f) for v in corners for f in corners[v]], dimen=2)
        model.SIDES = pyo.Set(initialize=["least", "most"])
        bounded_integer = {"domain": pyo.Integers, "bounds": (-2 * reach, 2 * reach)}
        model.potential = pyo.Var(model.FACES, **bounded_integer)
        model.lone_potential = pyo.Var(model.FACES, **bounded_integer)
        model.item_hub = pyo.Var(model.ITEMS, **bounded_integer)
        model.node_hub = pyo.Var(model.INNER_NODES, **bounded_integer)
        if model.alone.fixed and not model.alone.value:
            model.lone_potential.fix(0)
        if encircled:
            model.source_is_encircled = pyo.Constraint(expr=contours <= 0)

        def across(link: int, potential: Any, units: Any) -> Any:
            left = faces.left[2 * link]
            right = faces.left[2 * link + 1]
            return potential[right] - potential[left] + faces.turns[2 * link] * units

        def between(value: Any, side: str, most: Any) -> Any:
            return relation(value >= 0 if side == "least" else value <= most)

        drawn = {net.links[at]: at for at in range(len(net.links)) if faces.left[2 * at] >= 0}
        model.DRAWN = pyo.Set(initialize=list(drawn))

        @model.Constraint(model.DRAWN)
        def flow_follows_contours(model: Model, link: str) -> Any:
            arcs = layout.along.get(link, [])
            net_flow = self.through(a for a in arcs if layout.darts[a] % 2 == 0)
            net_flow -= self.through(a for a in arcs if layout.darts[a] % 2 == 1)
            lone = across(drawn[link], model.lone_potential, model.alone)
            return relation(net_flow == across(drawn[link], model.potential, contours) + lone)

        @model.Constraint(model.DRAWN, model.SIDES)
        def lone_path_is_one(model: Model, link: str, side: str) -> Any:
            lone = across(drawn[link], model.lone_potential, model.alone)
            return between(lone + model.alone, side, 2 * model.alone)

        @model.Constraint(model.BORDERS, model.SIDES)
        def item_meets_one_contour(model: Model, kind: str, name: str, face: int, side: str) -> Any:
            level = model.potential[face] + hubs[kind, name][face] * contours
            return between(model.item_hub[kind, name] - level, side, 1 - model.alone)

        @model.Constraint(model.CORNERS, model.SIDES)
        def node_meets_a_contour_once(model: Model, node: str, face: int, side: str) -> Any:
            level = model.potential[face] + corners[node][face] * contours
            return between(model.node_hub[node] - level, side, contours)

        model.lone_path_is_all = pyo.Constraint(expr=contours <= self.slots * (1 - model.alone))
        self.hubs = hubs
        self.corners = corners
        return model

    def values(self, paths: Sequence[Ints]) -> Values:
        model = self.model
        faces = self.instance.derived(_Faces)
        alone = len(paths) == 1
        contours = len(paths) - alone
        potential = faces.potentials([] if alone else paths)
        lone = faces.potentials(paths if alone else [])

        def top(offsets: Offsets) -> int:
            return max((potential[f] + turns * contours for f, turns in offsets.items()), default=0)

        yield from super().values(paths)
        yield model.alone, alone
        yield from zip(model.potential.values(), potential, strict=True)
        yield from zip(model.lone_potential.values(), lone, strict=True)
        yield from ((model.item_hub[item], top(own)) for item, own in self.hubs.items())
        yield from ((model.node_hub[node], top(own)) for node, own in self.corners.items())


class _Faces:
    """The face on the left of each dart, and the net flow of a reference path on each dart."""

    def __init__(self, instance: Instance) -> None:
        plane = instance.net.derived(drawn_plane)
        assert plane is not None
        self.left = plane.left.tolist()
        self.count = max(1, plane.faces)
        self.turns = [0] * len(self.left)
        for dart in (ints([]) if instance.first_route is None else instance.first_route).tolist():
            self.turns[dart], self.turns[reverse(dart)] = 1, -1

    def potentials(self, paths: Sequence[Ints]) -> list[int]:
        """Return the face potentials whose contour lines are these paths."""
        rises = [-turn * len(paths) for turn in self.turns]
        for dart in (dart for path in paths for dart in path.tolist()):
            rises[dart] += 1
            rises[reverse(dart)] -= 1
        potentials = [0] * self.count
        for offsets in self.regions(range(len(rises) // 2), rises):
            for face, potential in (offsets or {}).items():
                potentials[face] = potential
        return potentials

    def regions(self, links: Iterable[int], rises: list[int] | None = None) -> list[Offsets | None]:
        """Return the connected sets of faces that these links join, each face with an offset.

        The offset of a face is the sum of the ``rises`` of the darts that are crossed on the way to
        it; by default, of their `turns`. A set that surrounds the source has no consistent offsets,
        and is given as None.
        """
        steps = defaultdict(list)
        rises = rises or self.turns
        for dart in (2 * link + end for link in links for end in (0, 1)):
            if self.left[dart] >= 0:
                steps[self.left[dart]].append((self.left[reverse(dart)], rises[dart]))
        regions: list[Offsets | None] = []
        while steps:
            offsets = {next(iter(steps)): 0}
            consistent = True
            reached = list(offsets)
            for face in reached:  # a breadth-first search: the list grows meanwhile
                for beyond, turn in steps.pop(face):
                    if beyond not in offsets:
                        offsets[beyond] = offsets[face] + turn
                        reached.append(beyond)
                    consistent &= offsets[beyond] == offsets[face] + turn
            regions.append(offsets if consistent else None)
        return regions
