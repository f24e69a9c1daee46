"""From drawn lines and points to nodes and links.

The *tips* of a line are its first and its last point. A line ends at the nodes that it names. If it
names none, it ends at whatever lies exactly at its tips, or near them with snapping.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from divpath.core.errors import InputError, listing, quoted
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building.interchange import AttributedGraph, Columns, distinct_ids
from divpath.io.building.names import find
from divpath.io.building.values import unknown
from divpath.io.geo.crs import System
from divpath.io.geo.gaps import gap_warnings
from divpath.io.geo.parts import Line, Point, coordinate_id, pieces, shared_tips
from divpath.io.geo.snapping import Snapping, SplitPoint
from divpath.io.options import Options

SHOWN = ("label", "longitude", "latitude", "x", "y", "position", "geometry", "location")


@dataclass
class Site:
    """A node that the map shows as a point, or describes."""

    point: Point | None
    name: str | None
    label: Any
    values: dict[str, Any]
    has_id: bool


class Linework:
    """The lines and sites of a map, while they are being joined into a network."""

    def __init__(self, system: System, snap: float | None) -> None:
        self.system = system
        self.snapping = None if snap is None else Snapping(system, snap)
        self.lines: list[Line] = []
        self.sites: list[Site] = []
        self._mentioned: dict[str, Site] = {}
        self._places: dict[str, Point | None] = {}  # per node
        self._values: dict[str, dict[str, Any]] = {}  # per node that is a site

    def add_site(
        self, point: Point, name: str | None, label: Any, values: dict[str, Any], *, has_id: bool
    ) -> None:
        self.sites.append(Site(point, name, label, values, has_id))

    def mention(self, name: str, point: Point | None, label: Any, values: dict[str, Any]) -> None:
        """Add a site that the end of a line describes. A point of the same id replaces it."""
        first = self._mentioned.setdefault(name, Site(point, name, label, values, True))
        if point and first.point and not np.allclose(point, first.point, rtol=0, atol=1e-3):
            raise InputError(f"two points are called {quoted(name)}. Give each its own id.")
        first.point, first.label = first.point or point, first.label or label

    def add_listed(self, table: Network) -> None:
        """Let lines that name no ends meet the nodes of a table."""
        known = {str(name) for site in self.sites for name in (site.name, site.label) if name}
        if table.xy is not None and any(self._free_tips()):
            for node, (x, y) in enumerate(table.xy.tolist()):
                if known.isdisjoint((table.nodes[node], table.label(node))) and not math.isnan(x):
                    self.mention(table.nodes[node], (x, y), table.label(node), {})

    def sites_alone(self, origin: Origin) -> Network:
        self._name_sites()
        return self._attributed(origin).network(Options())

    def network(self, options: Options, origin: Origin, **graph: Any) -> Network:
        self._name_sites()
        self._resolve_names()
        guessed = self._place_named_ends()
        self._split_at_joints(options)
        free = {tip for *_, tip in self._free_tips()}.union(guessed if self._values else ())
        drawn = [replace(line, ends=[*line.ends]) for line in self.lines]
        places = {**self._places}

        def advice(gap: float) -> str:
            """Advise a snapping distance that has been tried, and does close this gap."""
            least = max(gap, options.snap or 0, 0.0009)
            for snap in (float(f"{least * factor:.2g}") for factor in (1.1, 1.5, 2.5)):
                trial = copy(self)
                trial.lines = [replace(line, ends=[*line.ends]) for line in drawn]
                trial._places, trial.snapping = {**places}, Snapping(self.system, snap)
                if trial._join(options) > joined:
                    return f"give --snap {snap:g} (or snap=)"
            return "mend the map, since snapping does not join them"

        joined = self._join(options)
        snapping = self.snapping
        report = [snapping.report(self._label, self._names_by_place())] if snapping else []
        options = replace(options, length=options.length or "coordinates", geographic=None)
        net = self._attributed(origin, **graph).network(options)
        report += gap_warnings(net, self.system, free, len(self._values), advice)
        return replace(net, warnings=(*net.warnings, *report))

    def _join(self, options: Options) -> int:
        """Give every line its ends. Return a number that grows with each join."""
        snapping = self.snapping
        placed = [point for point in self._places.values() if point]
        tips = [tip for *_, tip in self._free_tips()]
        self._join_tips(snapping.tips(tips, placed) if snapping else {})
        self._split(snapping.cuts(self.lines, self._places) if snapping else {}, options)
        return len(self.lines) - len(self._places)

    def _label(self, name: str) -> str:
        return str(self._values.get(name, {}).get("label") or name)

    def _names_by_place(self) -> dict[Point | None, str]:
        return {point: name for name, point in reversed(self._places.items())}

    def _attributed(self, origin: Origin, **graph: Any) -> AttributedGraph:
        links = [
            {"course": None} | one.values | {"course": one.points or None} for one in self.lines
        ]
        nodes = [self._values.get(name, {}) | {"pos": at} for name, at in self._places.items()]
        return AttributedGraph(
            nodes=list(self._places),
            sources=[str(line.ends[0]) for line in self.lines],
            targets=[str(line.ends[1]) for line in self.lines],
            node_data=Columns(nodes),
            link_data=distinct_ids(links, [None] * len(links)),
            graph=graph | {"geographic": self.system.geographic, "crs": self.system.name},
            origin=origin,
        )

    def _name_sites(self) -> None:
        """Give each site its id. Namesakes in different places become "name#1" and "name#2"."""
        drawn = {site.name for site in self.sites}
        sites = [*self.sites, *(s for name, s in self._mentioned.items() if name not in drawn)]
        places: dict[str | None, dict[Point | None, int]] = defaultdict(dict)
        for site in sites:
            places[site.name].setdefault(site.point, len(places[site.name]) + 1)
        for site in sites:
            name = site.name or coordinate_id(site.point or (0, 0))
            label = site.label
            if site.name and len(places[name]) > 1:
                if site.has_id:
                    raise InputError(f"two points are called {quoted(name)}. Give each its own id.")
                name, label = f"{name}#{places[name][site.point]}", label or name
            # The geometry says where the point is, whatever its attributes do.
            repeated = {find(site.values, meaning) for meaning in SHOWN}
            values = {key: value for key, value in site.values.items() if key not in repeated}
            label = label or values.get(find(values, "sitename nodename site node city"))
            values["label"] = None if label == name else label
            known = self._values.setdefault(name, values)  # the same point may be given twice
            for key, value in values.items():
                if known.get(key) is None:
                    known[key] = value
                elif value not in (None, known[key]) and key != "label":
                    raise InputError(f"two points are called {quoted(name)}. Give each its own id.")
            self._places[name] = site.point

    def _resolve_names(self) -> None:
        """Replace each label by which a line names an end with that node's id."""
        labelled = defaultdict(list)
        for name, values in self._values.items():
            labelled[str(values["label"])].append(name)

        def resolved(name: str | None) -> str | None:
            if name is None or name in self._places or name not in labelled:
                return name
            ids = labelled[name]
            if len(ids) > 1:
                raise InputError(f"several points are called {quoted(name)}: use {listing(ids)}.")
            return ids[0]

        for line in self.lines:
            line.ends = list(map(resolved, line.ends))

    def _place_named_ends(self) -> list[Point]:
        """Put each named end that has no point at a tip of its lines. Return those tips."""
        named = [line for line in self.lines if line.ends[0] is not None]
        drawn = set(self._places.values())
        tips = shared_tips(named, self._places)
        for name, tip in tips.items():
            if name not in self._places and tip in drawn:
                line = next(line for line in named if name in line.ends)
                raise unknown(f"{line.place}: the line", "the point", name, self._places)
            self._places[name] = tip
        for line in named:
            for end in line.ends:
                self._places.setdefault(str(end), None)
        return list(tips.values())

    def _free_tips(self) -> Iterator[tuple[Line, int, Point]]:
        """Yield each tip that has no node yet: its line, 0 or -1 for the end, and its point."""
        for line in self.lines:
            yield from ((line, at, line.points[at]) for at in (0, -1) if line.ends[at] is None)

    def _split_at_joints(self, options: Options) -> None:
        """Split a line of several parts again where a site or another line meets two of them."""
        met = {*self._places.values(), *(tip for *_, tip in self._free_tips())}
        met.update(joint for joint, n in Counter(_joints(self.lines)).items() if n > 1)
        cuts = {}
        for index, line in enumerate(self.lines):
            joints = met.intersection(line.joints)
            if line.ends[0] is None and len(line.joints) > 2:
                inner = enumerate(line.points[1:-1], 1)
                cuts[index] = [
                    SplitPoint(at, point, None) for at, point in inner if point in joints
                ]
        self._split(cuts, options)

    def _join_tips(self, moves: dict[Point, Point]) -> None:
        """End each line at the node where its tip is, or is moved to."""
        at = self._names_by_place()
        for line, end, tip in list(self._free_tips()):
            place = moves.get(tip, tip)
            if place != tip:
                line.points = [*line.points, place] if end else [place, *line.points]
            line.ends[end] = name = at.setdefault(place, coordinate_id(place))
            self._places.setdefault(name, place)

    def _split(self, cuts: dict[int, list[SplitPoint]], options: Options) -> None:
        lines = []
        for index, line in enumerate(self.lines):
            if not cuts.get(index):
                lines.append(line)
                continue
            first = SplitPoint(0, line.points[0], line.ends[0])
            last = SplitPoint(len(line.points) - 1, line.points[-1], line.ends[1])
            spans = list(pairwise([first, *sorted(cuts[index]), last]))
            lines += pieces(
                line,
                [a.course_to(b, line.points) for a, b in spans],
                [[a.node, b.node] for a, b in spans],
                geographic=self.system.geographic,
                length=options.length,
            )
        self.lines = lines


def _joints(lines: Sequence[Line]) -> Iterator[Point]:
    return (joint for line in lines if line.ends[0] is None for joint in line.joints)
