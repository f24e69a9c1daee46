"""A question of each family, as divpath and as a plain CP-SAT model take it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import divpath
from benchmarks.small import plain
from divpath import Demand, Network

Cell = tuple[int, int]  # row and column
Trip = tuple[Cell, Cell]  # start and goal
ALPHA = 0.5
SPARE_STEPS = 6  # beyond the longest of the agents' own shortest routes


class Case(NamedTuple):
    """``ask`` takes a time limit. ``data`` is what a specialised program needs."""

    name: str
    ask: Callable[..., divpath.Result]
    model: Callable[[], plain.Model]
    data: Any = None


class ResourceLimits(NamedTuple):
    net: Network
    source: str
    target: str
    most: dict[str, int]


class Agents(NamedTuple):
    height: int
    width: int
    free: set[Cell]
    trips: list[Trip]


@dataclass
class Builder:
    """Collects links with their risks."""

    directed: bool
    links: list[dict[str, Any]] = field(default_factory=list)
    risks: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def add(
        self,
        source: object,
        target: object,
        length: int = 1,
        risks: Iterable[object] = (),
        **uses: int,
    ) -> None:
        link = f"link {len(self.links)}"
        ends = {"id": link, "source": str(source), "target": str(target)}
        self.links.append(ends | {"length": length, "attributes": uses})
        for risk in risks:
            self.risks[str(risk)].append(link)

    def network(self) -> Network:
        nodes = dict.fromkeys(link[end] for link in self.links for end in ("source", "target"))
        return Network.from_dict(
            {
                "format": "divpath/1",
                "directed": self.directed,
                "nodes": [{"id": node} for node in nodes],
                "links": self.links,
                "risks": [{"id": risk, "links": links} for risk, links in self.risks.items()],
            }
        )


def two_paths(name: str, net: Network) -> Case:
    ask = partial(divpath.k_paths, net, "s", "t", 2, minimize=None)
    return Case(name, ask, partial(plain.two_paths, net))


def most_paths(name: str, net: Network) -> Case:
    return Case(name, partial(divpath.max_paths, net, "s", "t"), partial(plain.most_paths, net))


def balanced_pair(name: str, net: Network) -> Case:
    ask = partial(divpath.pair, net, "s", "t", ALPHA)
    return Case(name, ask, partial(plain.balanced_pair, net, ALPHA))


def few_colours(name: str, net: Network, source: str, target: str, most: int) -> Case:
    ask = partial(divpath.k_paths, net, source, target, 1, limits={"risks": most})
    return Case(name, ask, partial(plain.few_colours, net, source, target, most))


def resource_limits(name: str, given: ResourceLimits) -> Case:
    ask = partial(divpath.k_paths, given.net, given.source, given.target, 1, limits=given.most)
    return Case(name, ask, partial(plain.resource_limits, *given), given)


def neighbours(cell: Cell) -> list[Cell]:
    row, column = cell
    return [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]


def numberlink(name: str, side: int, trips: Sequence[Trip]) -> Case:
    builder = Builder(directed=False)
    for cell in product(range(side), repeat=2):
        for other in neighbours(cell):
            if cell < other and max(other) < side:
                builder.add(cell, other)
    net = builder.network()
    pairs = [(str(start), str(goal)) for start, goal in trips]
    demands = [Demand(*pair) for pair in pairs]
    ask = partial(divpath.disjoint_paths, net, demands, disjoint="node", minimize=None)
    return Case(name, ask, partial(plain.numberlink, net, pairs))


def distances(free: set[Cell], start: Cell) -> dict[Cell, int]:
    """The number of steps to each free cell that can be reached."""
    steps, queue = {start: 0}, [start]
    for cell in queue:
        for other in neighbours(cell):
            if other in free and other not in steps:
                steps[other] = steps[cell] + 1
                queue.append(other)
    return steps


def agents(name: str, given: Agents) -> Case:
    """Multi-agent path finding with the least sum of costs, on a copy of the grid for each step.

    Two risks keep the agents apart: standing in a cell at a step, and using the way between two
    cells during a step. An agent that has arrived stands in its goal at all later steps.
    """
    longest = max(distances(given.free, start)[goal] for start, goal in given.trips)
    horizon = longest + SPARE_STEPS
    builder = Builder(directed=True)
    for step, cell in product(range(horizon), sorted(given.free)):
        builder.add((cell, step), (cell, step + 1), risks=[(cell, step + 1)])
        for other in neighbours(cell):
            if other in given.free:
                way = (min(cell, other), max(cell, other), step)
                builder.add((cell, step), (other, step + 1), risks=[(other, step + 1), way])
    pairs = []
    for start, goal in given.trips:
        arrived = f"arrived at {goal}"
        pairs.append((str((start, 0)), arrived))
        for step in range(horizon + 1):
            later = [(goal, after) for after in range(step + 1, horizon + 1)]
            builder.add((goal, step), arrived, length=0, risks=later)
    net = builder.network()
    ask = partial(divpath.disjoint_paths, net, [Demand(*pair) for pair in pairs])
    return Case(name, ask, partial(plain.shortest_disjoint, net, pairs), given)
