"""Readers of the published sets. docs/benchmarks.md says where each comes from."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from benchmarks.small import cases
from benchmarks.small.cases import Agents, Builder, Case, Cell, ResourceLimits


def _lines(file: Path) -> list[list[str]]:
    return [line.split() for line in file.read_text().splitlines() if line.strip()]


def colours(folder: Path) -> Iterator[Case]:
    for file in sorted((folder / "colours").glob("*.txt")):
        heading, *arcs = _lines(file)
        builder = Builder(directed=True)
        for tail, head, length, colour in arcs:
            builder.add(tail, head, int(length), [colour])
        source, target, most = heading[2:5]
        yield cases.few_colours(file.name, builder.network(), source, target, int(most))


def resources(folder: Path) -> Iterator[Case]:
    """The form of the OR-Library. Its lower limits and its uses at nodes are all zero."""
    for file in sorted((folder / "resources").glob("*.txt")):
        nodes, _, count, *numbers = map(int, file.read_text().split())
        first_arc = (2 + nodes) * count
        if any(numbers[:count]) or any(numbers[2 * count : first_arc]):
            raise SystemExit(f"{file} has lower limits or uses at nodes, which are not read")
        most = {f"resource{at}": limit for at, limit in enumerate(numbers[count : 2 * count])}
        builder = Builder(directed=True)
        for at in range(first_arc, len(numbers), 3 + count):
            tail, head, length, *uses = numbers[at : at + 3 + count]
            builder.add(tail, head, length, **dict(zip(most, uses, strict=True)))
        given = ResourceLimits(builder.network(), "1", str(nodes), most)
        yield cases.resource_limits(file.name, given)


def numberlink(folder: Path) -> Iterator[Case]:
    """The first two square puzzles of each side from 10 up."""
    seen: dict[int, int] = defaultdict(int)
    for puzzle in (folder / "numberlink.txt").read_text().strip().split("\n\n"):
        width, height, *rows = puzzle.split()
        side = int(width)
        if width != height or side < 10 or seen[side] == 2:
            continue
        seen[side] += 1
        marks = _cells_by_mark(rows)
        trips = [(ends[0], ends[1]) for mark, ends in marks.items() if mark != "."]
        yield cases.numberlink(f"side {side}, {len(trips)} pairs", side, trips)


def agents(folder: Path) -> Iterator[Case]:
    for file in sorted((folder / "agents").glob("*.txt")):
        heading, *rest = _lines(file)
        height, width = map(int, heading)
        free = _cells_by_mark(["".join(row) for row in rest[:height]])["."]
        numbers = [[int(word) for word in line] for line in rest[height + 1 :]]
        trips = [((a, b), (c, d)) for a, b, c, d in numbers]
        yield cases.agents(file.name, Agents(height, width, set(free), trips))


def large_map(checkout: Path) -> Iterator[Case]:
    """The map and the agents that come with CBSH2-RTC, in the form of the Moving AI Lab."""
    rows = (checkout / "random-32-32-20.map").read_text().splitlines()[4:]
    free = set(_cells_by_mark(rows)["."])
    scenario = _lines(checkout / "random-32-32-20-random-1.scen")[1:]
    numbers = [[int(word) for word in line[4:8]] for line in scenario]
    trips = [((y, x), (goal_y, goal_x)) for x, y, goal_x, goal_y in numbers]
    for count in (5, 10, 20, 30, 40):
        yield cases.agents(f"{count} agents", Agents(len(rows), len(rows[0]), free, trips[:count]))


def _cells_by_mark(rows: list[str]) -> dict[str, list[Cell]]:
    cells = defaultdict(list)
    for row, marks in enumerate(rows):
        for column, mark in enumerate(marks):
            cells[mark].append((row, column))
    return cells


FAMILIES = {family.__name__: family for family in (colours, resources, numberlink, agents)}
