"""Lines as they are drawn, and putting their parts together or taking them apart."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from divpath.core.geometry import distances
from divpath.core.headings import matching
from divpath.io.building.cells import numbers
from divpath.io.building.names import find, words_of
from divpath.io.building.units import figure_and_unit

Point = tuple[float, float]
# Words in the names of attributes that add up along a route.
SUMS = "length len distance dist km miles delay latency rtt cost metric weight loss attenuation"


@dataclass
class Line:
    """A line that will become a link. It has no ``points`` if the map only names its ends."""

    points: list[Point]
    ends: list[str | None]  # the nodes, as far as they are known
    values: dict[str, Any]
    joints: frozenset[Point] = field(default_factory=frozenset)  # where its parts met
    place: str = ""  # what a message calls its feature


def coordinate_id(point: Point) -> str:
    """Return the id "x,y" of a node that has no name."""
    return ",".join(repr(coordinate + 0.0).removesuffix(".0") for coordinate in point)


def joined_parts(parts: list[list[Point]], *, wraps: bool = False) -> list[list[Point]]:
    """Return the parts joined into one line, if they form one in some order. Otherwise the parts.

    If the map ``wraps``, the longitudes -180 and 180 are one place, since a line that crosses there
    is drawn in two parts.
    """

    def place(point: Point) -> Point:
        return (180.0, point[1]) if wraps and point[0] == -180 else point

    at_tip = defaultdict(list)
    for index, part in enumerate(parts):
        at_tip[place(part[0])].append(index)
        at_tip[place(part[-1])].append(index)
    loose = [tip for tip, indices in at_tip.items() if len(indices) == 1]
    if len(loose) != 2 or any(len(indices) > 2 for indices in at_tip.values()):
        return parts
    line = [loose[0]]
    unused = set(range(len(parts)))
    following = set(at_tip[loose[0]])
    while following:
        unused -= following
        part = parts[following.pop()]
        line += part[1:] if place(part[0]) == place(line[-1]) else part[-2::-1]
        following = unused.intersection(at_tip[place(line[-1])])
    return parts if unused else [line]


def shared_tips(lines: Sequence[Line], places: dict[str, Point | None]) -> dict[str, Point]:
    """Return, for each named end that has no place, the tip that most of its lines have in common.

    The order of a line's points cannot be trusted, since some lines are drawn backwards.
    """
    votes: dict[str, Counter[Point]] = defaultdict(Counter)
    opposite = {}
    for line in filter(lambda line: line.points, lines):
        source, target = map(str, line.ends)
        votes[source].update([line.points[0], line.points[-1]])
        votes[target].update([line.points[-1], line.points[0]])
        opposite[source] = target
        opposite[target] = source
    found: dict[str, Point] = {}
    for name in sorted(votes, key=lambda name: -votes[name].total()):
        if places.get(name) is None:
            taken = found.get(opposite[name]) or places.get(opposite[name])
            tips = [tip for tip, _ in votes[name].most_common(2)]
            if taken and len(set(votes[name].values())) == 1 and len(votes[name]) == 2:
                tips.sort(key=partial(math.dist, taken), reverse=True)
            found[name] = tips[-1] if tips[0] == taken else tips[0]
    return found


def pieces(
    line: Line,
    courses: Sequence[list[Point]],
    ends: Sequence[list[str | None]],
    *,
    geographic: bool,
    length: str | None,
) -> list[Line]:
    """Split a line into "id/1", "id/2" and so on, along the given courses.

    Each piece has all the risks of the line. Lengths, costs and the like are shared out by drawn
    length, and so is the attribute ``length``, which the user has chosen as the length.
    """
    arrays = map(np.array, courses)
    sizes = np.array([distances(points[:-1], points[1:], geographic).sum() for points in arrays])
    shares = sizes / sizes.sum() if sizes.sum() else np.full(len(sizes), 1 / len(sizes))
    name, values = line.values["id"], line.values
    chosen = matching(length, values) if length else []
    sums = [key for key in values if key in chosen or adds_up(key)]
    uptime = find(values, "availability")
    found = []
    for count, (points, nodes, share) in enumerate(zip(courses, ends, shares, strict=True), 1):
        own = values | {"id": name and f"{name}/{count}"}
        for key in sums:
            with suppress(TypeError, ValueError, OverflowError):
                figure, unit = figure_and_unit(values[key])
                size = float(float(numbers([figure], [0], ".")[0]) * share)
                own[key] = f"{size} {unit}" if unit else size
        with suppress(KeyError, ValueError):
            own[uptime] = _availability_of_piece(str(values[uptime]), float(share))
        found.append(replace(line, points=points, ends=nodes, values=own))
    return found


def adds_up(key: str) -> bool:
    """Return whether an attribute's name says that it is a sum along the route."""
    words = set(words_of(key))
    return not words.isdisjoint(SUMS.split()) and words.isdisjoint(("per", "id", "max"))


def _availability_of_piece(availability: str, share: float) -> float | str:
    """Return a piece's availability, such that the product over the pieces is that of the line."""
    chance = float(availability.rstrip("% "))
    if chance < 0:
        return availability
    if availability.endswith("%"):
        return f"{100 * (chance / 100) ** share}%"
    return float(100 * (chance / 100) ** share if chance > 1 else chance**share)
