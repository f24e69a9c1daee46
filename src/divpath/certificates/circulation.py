"""A circulation: a lower bound on the total length of k disjoint paths, or a proof of none.

Every path climbs from the source's potential to the target's. A segment's climb is covered by its
length, by the weights of the steps that cross it, and by an excess. Each step or excess serves
one path, so it is paid for once. docs/tension.md has the format, the rule and the proof.

Other potentials and weights would prove another bound just as soundly. So they are rounded to a
grid, the lengths are rounded down, and all that follows is exact.
"""

import math
from collections import Counter
from fractions import Fraction
from heapq import heappop, heappush
from typing import Any

import numpy as np
from numpy.typing import NDArray

from divpath.certificates.claim import field, known_keys, positions, require
from divpath.certificates.crossings import room
from divpath.certificates.planarisation import PlaneGraph
from divpath.certificates.question import StatedQuery
from divpath.core.arrays import Floats, Ints, Mask, Sets, ints, mask_of, where
from divpath.core.darts import link_of, reverse
from divpath.core.errors import VerificationError

Integers = NDArray[np.object_]  # Python's integers, which do not overflow
KEYS = ("potentials", "crossings", "steps", "opened", "refutes")
BITS = 60  # in the largest number of a certificate


def circulation_bound(question: StatedQuery, certificate: dict[str, Any], k: int) -> float:
    """Return the circulation's lower bound on the total length of k disjoint paths.

    The bound is infinite if the circulation shows that there are no such paths.
    """
    require(k > 1, "a circulation says nothing about a single path.")
    net = question.net
    record = field(certificate, "circulation", dict)
    graph = PlaneGraph(net, certificate.get("rotation"), certificate.get("planarisation"))
    known_keys(record, KEYS, "the circulation")
    steps = field(record, "steps", list)
    refutes = record.get("refutes") is not None
    crosses = [field(step, "crosses", list) for step in steps]
    entries = [entry for row in crosses for entry in row]
    valid = all(isinstance(entry, list) and len(entry) == 2 for entry in entries)
    require(valid, "a step crosses segments, each with a weight.")
    crossed = Sets.sized(list(map(len, crosses)), graph.segments([entry[0] for entry in entries]))
    drawn = graph.faces.left[0::2] >= 0
    require(drawn[crossed.members].all(), "a step of the circulation crosses a self-loop.")

    given = _potentials(graph, record), _numbers([entry[1] for entry in entries])
    shift = BITS - math.frexp(max(np.abs(numbers).max(initial=0) for numbers in given))[1]
    potential, weights = (_on_grid(numbers, shift) for numbers in given)
    lengths = np.zeros(len(drawn), object) if refutes else _lengths(graph, shift)
    climb = potential[graph.ends[1::2]] - potential[graph.ends[0::2]]
    np.subtract.at(climb, crossed.members, weights)
    costs = np.maximum(lengths, climb if net.directed else abs(climb))
    excess = costs - lengths
    paid = excess.sum() + (k - 1) * excess[question.shareable[graph.link]].sum()

    sides = _sides(question, graph, record.get("opened"))
    paid += _prices(question, graph, sides, steps, crossed, weights.tolist(), k)
    if record.get("opened") is None:
        spare = room(question, graph)
        if question.non_crossing and certificate.get("rotation") is None:
            spare[: len(net.nodes)] = 0
        if spare.sum() >= k - 1:
            spare[_zones(question, graph, potential, costs, crossed.members)] = 0
        require(spare.sum() < k - 1, "the circulation does not bound paths that cross.")

    bound = k * (potential[question.target] - potential[question.source]) - paid
    if refutes:
        return math.inf if bound > 0 else 0.0
    return float(min(max(bound, 0) / Fraction(2) ** shift, Fraction(1e308)))


def _numbers(values: list[Any]) -> Floats:
    valid = all(type(value) in (int, float) and abs(value) < 1e308 for value in values)
    require(valid, "a circulation's potentials and weights are finite numbers.")
    return np.array(values, np.float64)


def _on_grid(numbers: Floats, shift: int) -> Integers:
    """Convert numbers to integer multiples of 2^-shift, rounding down. Huge numbers are capped."""
    with np.errstate(over="ignore"):
        scaled = np.minimum(np.ldexp(numbers, shift), 2.0 ** (BITS + 2))
    return np.floor(scaled).astype(np.int64).astype(object)


def _potentials(graph: PlaneGraph, record: dict[str, Any]) -> Floats:
    named = field(record, "potentials", dict)
    crossings = field(record, "crossings", list, [])
    nodes = graph.net.nodes
    potential = np.zeros(graph.nodes)
    require(len(nodes) + len(crossings) == graph.nodes, "each crossing needs one potential.")
    potential[positions(nodes, list(named), "node", "the circulation")] = _numbers(
        [*named.values()]
    )
    potential[len(nodes) :] = _numbers(crossings)
    return potential


def _lengths(graph: PlaneGraph, shift: int) -> Integers:
    """Return each segment's length in integer units of 2^-shift.

    The last segment of a link gets the length that the link's other segments leave over.
    """
    lengths = _on_grid(graph.net.lengths, shift)[graph.link]
    for link, parts in graph.parts.items():
        exact = [*map(Fraction, parts)]
        exact.append(Fraction(graph.net.lengths[link]) - sum(exact))
        require(min(exact) >= 0, "a link's segments must not be negative, nor longer than it is.")
        segments = slice(graph.first[link], graph.first[link + 1])
        lengths[segments] = [math.floor(part * Fraction(2) ** shift) for part in exact]
    return lengths


def _sides(question: StatedQuery, graph: PlaneGraph, opened: Any) -> Ints:
    """Return the face on the left of each dart.

    Along an opened face, each dart gets a face of its own.
    """
    left = graph.faces.left
    if opened is None:
        return left
    valid = isinstance(opened, list) and len(opened) == 2 and opened[1] in (1, -1)
    require(valid, "the opened face is named by a segment and a sign.")
    face = left[2 * graph.segments(opened[:1])[0] + (opened[1] < 0)]
    border = graph.ends[left == face]
    common = face >= 0 and question.source in border and question.target in border
    require(common, "the opened face must have both terminals on its border.")
    return ints(np.where(left == face, np.arange(len(left)), left))


def _prices(
    question: StatedQuery,
    graph: PlaneGraph,
    sides: Ints,
    steps: list[Any],
    crossed: Sets,
    weights: list[int],
    k: int,
) -> int:
    """Return an upper bound on the rise in potential that k paths can gain from the steps."""
    net, total = question.net, 0
    lefts, rights = (sides[2 * crossed.members + side].tolist() for side in (0, 1))
    links = graph.link[crossed.members].tolist()
    bounds = crossed.start.tolist()
    for step, first, last in zip(steps, bounds, bounds[1:], strict=False):
        require(len(step) == 2, "a step of the circulation is malformed.")
        kind = next(key for key in step if key != "crosses")
        sums: Counter[int] = Counter()
        if kind == "around":
            name = step[kind]
            if type(name) is int and 0 < name <= graph.nodes - len(net.nodes):
                node = len(net.nodes) + name - 1
            else:
                node = positions(net.nodes, [name], "node", "the circulation")[0]
            valid = node not in (question.source, question.target)
            for segment, weight in zip(
                crossed.members[first:last], weights[first:last], strict=True
            ):
                valid &= node in graph.ends[2 * segment : 2 * segment + 2]
                sums[segment] += weight if graph.ends[2 * segment] == node else -weight
            total += k * (max([0, *sums.values()]) - min([0, *sums.values()]))
        else:
            valid = _held(question, kind, step[kind]).issuperset(links[first:last])
            for at in range(first, last):
                sums[lefts[at]] -= weights[at]
                sums[rights[at]] += weights[at]
            total += sum(inflow for inflow in sums.values() if inflow > 0)
        require(valid, "a step of the circulation crosses a link that its item does not hold.")
    return total


def _held(question: StatedQuery, kind: str, name: Any) -> set[int]:
    """Return the links of an item, or an empty set if paths may share the item."""
    net = question.net
    ids = {"risk": net.risks, "link": net.links, "node": net.nodes}.get(kind)
    at = ids.position(name) if ids is not None and isinstance(name, str) else -1
    if at < 0:
        raise VerificationError("a step of the circulation names no item of the network.")
    if kind == "link":
        return {at} if question.binding_links[at] else set()
    if kind == "risk":
        return set() if question.ignored[at] else set(net.risk_sets.row(at).tolist())
    return set(net.links_at.row(at).tolist()) if question.binding_nodes[at] else set()


def _zones(
    question: StatedQuery, graph: PlaneGraph, potential: Integers, costs: Integers, crossed: Ints
) -> Mask:
    """Mark the nodes near each terminal whose distance is at least their difference in
    potential.
    """
    ends = graph.ends.tolist()
    stepped = mask_of(crossed, len(costs)).tolist()
    darts = where(graph.faces.left >= 0)
    leaving = Sets.grouped(graph.ends[darts], darts, graph.nodes).lists()
    zones = mask_of([question.source, question.target], graph.nodes)
    for terminal, sign in (question.source, 1), (question.target, -1):
        distance: dict[int, int] = {}
        queue = [(0, terminal)]
        while queue:
            far, node = heappop(queue)
            if node not in distance:
                distance[node] = far
                for dart in leaving[node]:
                    if not question.net.directed or dart % 2 == (sign < 0):
                        heappush(queue, (far + costs[link_of(dart)], ends[reverse(dart)]))
        found = [terminal]
        for node in found:
            for dart in leaving[node]:
                other = ends[reverse(dart)]
                climb = sign * (potential[other] - potential[terminal])
                near = climb <= distance.get(other, math.inf)
                if near and not (zones[other] or stepped[link_of(dart)]):
                    zones[other] = True
                    found.append(other)
    return zones
