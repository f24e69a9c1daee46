"""Write the dual solution of a tension, a circulation, as a certificate of its lower bound.

In a plane graph, a circulation through the faces is a difference of potentials on the nodes. So the
certificate lists those potentials. It also lists *steps*, which say how the flow through each hub
crosses that hub's own segments. docs/tension.md has the format and the proof.
"""

from functools import cached_property
from typing import Any

import numpy as np

from divpath.algorithms.regional.levels import Levels, LevelSolution
from divpath.algorithms.shortest import distances
from divpath.core.arrays import Floats, Ints, Longs, Mask, Sets, ints, mask_of, where
from divpath.core.darts import link_of, reverse
from divpath.core.network import Arcs
from divpath.runtime.compiled import kernel


class Circulation:
    """The flow of a `LevelSolution` that was found with these segments ``closed``."""

    def __init__(self, levels: Levels, solution: LevelSolution, closed: Mask | None = None) -> None:
        assert solution.flow is not None
        self.levels = levels
        self.solution = solution
        drawing = levels.drawing
        segments = len(drawing.link)
        spokes = len(levels.hubs.members)
        self.across, inflow, around = np.split(solution.flow, [segments, segments + spokes])
        usable = drawing.plane.left >= 0
        if closed is not None:
            usable &= ~np.repeat(closed, 2)
        if levels.instance.net.directed:
            usable[1::2] = False
        self.darts = where(usable)  # those that a path may take

        # Three entries for each segment that a step crosses: the hub, the segment and the weight.
        hubs, crossed, weights = _steps(
            levels.items, levels.hub_items, levels.hubs, inflow, levels.sides
        )
        swing = -np.cumsum(around)
        corners = levels.corners
        used = swing != 0
        self.hubs = np.concatenate([hubs, levels.hubs.rows + corners.owners[used]])
        self.crossed = np.concatenate([crossed, link_of(corners.members[used])])
        self.weights = np.concatenate([weights, (swing * (1 - corners.members % 2 * 2))[used]])

    @cached_property
    def potentials(self) -> Longs:
        """The potential of each node. It is 0 at the source, and outside the source's component."""
        drawing = self.levels.drawing
        climb = self.across.copy()
        np.add.at(climb, self.crossed, self.weights)
        return _integrate(drawing.plane.rotation, drawing.ends, climb, self.levels.instance.source)

    @cached_property
    def costs(self) -> Floats:
        """For each segment, the larger of its length and the flow across it."""
        weight = 0 if self.solution.weight is None else self.solution.weight
        across = self.across if self.levels.instance.net.directed else np.abs(self.across)
        return np.asarray(np.maximum(weight, across), np.float64)

    def zones(self) -> Mask:
        """Mark the nodes near either terminal at which crossing cannot make the paths shorter.

        These are the zones of Theorem 3 in docs/tension.md.
        """
        instance = self.levels.instance
        drawing = self.levels.drawing
        darts = self.darts
        ends, nodes = drawing.ends, drawing.plane.rotation.rows
        blocked = mask_of(self.crossed, len(drawing.link))
        zones = mask_of([instance.target], nodes)
        for terminal, way, sign in (
            (instance.source, darts, 1),
            (instance.target, reverse(darts), -1),
        ):
            distance = distances(Arcs.of(ends, way, nodes), self.costs, terminal)
            near = sign * (self.potentials - self.potentials[terminal]) <= distance
            zones |= _grown(drawing.plane.rotation, ends, blocked, near & ~zones, terminal)
        return zones

    def certificate(self) -> dict[str, Any]:
        """Return the entries to add to a result's certificate."""
        levels, unit = self.levels, self.solution.unit
        instance = levels.instance
        drawing = levels.drawing
        net = levels.instance.net
        segments = self._segment_names(self.crossed)
        steps: dict[int, dict[str, Any]] = {}
        weights = (self.weights * unit).tolist()
        for hub, segment, weight in zip(self.hubs.tolist(), segments, weights, strict=True):
            if hub not in steps:
                kind, name = self._subject(hub)
                steps[hub] = {kind: name, "crosses": []}
            steps[hub]["crosses"].append([segment, weight])

        values = self.potentials * unit
        nonzero = where(values[: len(net.nodes)] != 0)
        potentials = dict(zip(net.nodes.take(nonzero), values[nonzero].tolist(), strict=True))
        circulation: dict[str, Any] = {"potentials": potentials, "steps": list(steps.values())}
        certificate: dict[str, Any] = {"circulation": circulation}
        if self.solution.potential is None:
            circulation["refutes"] = self.solution.k
        if levels.opened >= 0:
            segment = self._segment_names(ints([link_of(levels.opened)]))[0]
            circulation["opened"] = [segment, -1 if levels.opened % 2 else 1]
        if drawing.is_cut:
            circulation["crossings"] = values[len(net.nodes) :].tolist()
            certificate["planarisation"] = self._planarisation()
        if not drawing.own:
            rings = (drawing.plane.rotation.row(node) for node in range(len(net.nodes)))
            links = (net.links.take(drawing.link[link_of(ring)]) for ring in rings)
            certificate["rotation"] = dict(zip(instance.net.nodes, links, strict=True))
        return certificate

    def _subject(self, hub: int) -> tuple[str, Any]:
        """Return the kind and the name of the item or node that a hub stands for."""
        levels, nodes = self.levels, self.levels.instance.net.nodes
        if hub < levels.hubs.rows:
            return levels.instance.describe(int(levels.hub_items[hub]))
        node = int(levels.hub_nodes[hub - levels.hubs.rows])
        return "around", nodes[node] if node < len(nodes) else node - len(nodes) + 1

    def _segment_names(self, segments: Ints) -> list[Any]:
        """Name a link's first segment by the link's id, and a later one by the id and a number."""
        drawing = self.levels.drawing
        links = drawing.link[segments]
        numbers = (segments - drawing.segments.start[links]).tolist()
        names = self.levels.instance.net.links.take(links)
        return [[name, n] if n else name for name, n in zip(names, numbers, strict=True)]

    def _planarisation(self) -> dict[str, Any]:
        """List the crossings of each cut link, each with the length of the segment before it."""
        drawing = self.levels.drawing
        net = self.levels.instance.net
        weight = self.solution.weight
        lengths = np.zeros(len(drawing.link)) if weight is None else weight * self.solution.unit
        leading = drawing.plane.rotation.members[drawing.plane.rotation.start[len(net.nodes)] :: 4]
        numbers = len(net.nodes) - 1 - drawing.ends
        numbers[leading] *= -1
        cuts = {}
        for link in where(drawing.segments.sizes > 1).tolist():
            later = drawing.segments.row(link)[1:]
            pairs = zip(numbers[2 * later].tolist(), lengths[later - 1].tolist(), strict=True)
            cuts[net.links[link]] = [list(pair) for pair in pairs]
        return cuts


@kernel
def _steps(
    items: Sets, hub_items: Ints, hubs: Sets, inflow: Longs, sides: Ints
) -> tuple[Ints, Ints, Longs]:
    """Route each hub's flow to its faces, along a spanning tree of its item's segments.

    Returns the hub, the segment and the signed flow of each crossing that carries flow.
    """
    faces = sides.max() + 1
    last, entry = np.full(faces, -1, np.int32), np.full(faces, -1, np.int32)
    earlier, order = np.empty(len(sides), np.int32), np.empty(faces, np.int32)
    wanted = np.zeros(faces, np.int64)
    owners, crossed = np.empty(len(inflow), np.int32), np.empty(len(inflow), np.int32)
    weights, count, listed = np.empty(len(inflow), np.int64), 0, -1
    for hub in range(len(hub_items)):
        first, beyond, item = hubs.start[hub], hubs.start[hub + 1], hub_items[hub]
        if not inflow[first:beyond].any():
            continue
        if item != listed:  # list the item's darts by the face on their left
            segments, listed = items.members[items.start[item] : items.start[item + 1]], item
            for filling in (False, True):
                for segment in segments:
                    for dart in (2 * segment, 2 * segment + 1):
                        if sides[dart] >= 0:
                            earlier[dart] = last[sides[dart]]
                            last[sides[dart]] = dart if filling else -1
        for at in range(first, beyond):
            wanted[hubs.members[at]], entry[hubs.members[at]] = inflow[at], -1
        order[0], entry[hubs.members[first]], found = hubs.members[first], 0, 1
        for at in range(beyond - first):
            dart = last[order[at]]
            while dart >= 0:
                if entry[sides[dart ^ 1]] < 0:
                    entry[sides[dart ^ 1]], order[found] = dart, sides[dart ^ 1]
                    found += 1
                dart = earlier[dart]
        for at in range(found - 1, 0, -1):
            dart, flow = entry[order[at]], wanted[order[at]]
            if flow:
                wanted[sides[dart]] += flow
                owners[count], crossed[count] = hub, dart >> 1
                weights[count] = -flow if dart & 1 else flow
                count += 1
    return owners[:count], crossed[:count], weights[:count]


@kernel
def _integrate(rotation: Sets, ends: Ints, climb: Longs, source: int) -> Longs:
    """Return node potentials that are 0 at the source and rise by ``climb`` along each segment."""
    potentials = np.zeros(len(rotation.start) - 1, np.int64)
    seen, order = np.zeros(len(potentials), np.bool_), np.empty(len(potentials), np.int32)
    seen[source], order[0], found = True, source, 1
    for at in range(len(order)):
        if at == found:
            break
        node = order[at]
        for dart in rotation.members[rotation.start[node] : rotation.start[node + 1]]:
            other = ends[dart ^ 1]
            if not seen[other]:
                seen[other], order[found] = True, other
                potentials[other] = potentials[node] + (1 - 2 * (dart & 1)) * climb[dart >> 1]
                found += 1
    return potentials


@kernel
def _grown(rotation: Sets, ends: Ints, blocked: Mask, allowed: Mask, origin: int) -> Mask:
    """Mark the nodes that ``origin`` reaches through allowed nodes and unblocked segments."""
    seen, stack = np.zeros(len(allowed), np.bool_), np.empty(len(allowed), np.int32)
    seen[origin], stack[0], size = True, origin, 1
    while size:
        size -= 1
        node = stack[size]
        for dart in rotation.members[rotation.start[node] : rotation.start[node + 1]]:
            other = ends[dart ^ 1]
            if allowed[other] and not (seen[other] or blocked[dart >> 1]):
                seen[other], stack[size] = True, other
                size += 1
    return seen
