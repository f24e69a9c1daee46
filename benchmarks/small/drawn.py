"""Six random questions of each family. The last four families imitate published sets."""

from collections.abc import Iterator
from itertools import pairwise, product
from random import Random

from benchmarks.small import cases
from benchmarks.small.cases import Agents, Builder, Case, Cell, ResourceLimits, Trip, neighbours
from divpath.gadgets import Partition, SetPacking, Transitions

CLAUSES_PER_VARIABLE = 4.26  # where random 3-SAT is hardest


def transitions(rng: Random) -> Iterator[Case]:
    for coloring, size in product(("first", "second"), (20, 40, 80)):
        net = Transitions.random(rng, size, coloring=coloring).network()
        yield cases.two_paths(f"size {size}, {coloring} colouring", net)


def formulas(rng: Random) -> Iterator[Case]:
    """3-SAT as two paths. One passes the literals that are false, the other one of each clause."""
    for variables in (30, 30, 60, 60, 120, 120):
        builder = Builder(directed=False)
        literals = [sign * variable for variable in range(1, variables + 1) for sign in (1, -1)]
        occurrences: dict[int, list[str]] = {literal: [] for literal in literals}
        clauses = round(CLAUSES_PER_VARIABLE * variables)
        for clause in range(clauses):
            for variable in rng.sample(range(1, variables + 1), 3):
                literal = rng.choice((variable, -variable))
                occurrence = f"{literal} in clause {clause}"
                occurrences[literal].append(occurrence)
                builder.add(f"clause {clause}", occurrence, risks=[occurrence])
                builder.add(occurrence, f"clause {clause + 1}")
        for literal, risks in occurrences.items():
            builder.add(f"variable {abs(literal) - 1}", literal, risks=risks)
            builder.add(literal, f"variable {abs(literal)}")
        for chain, count in (("clause", clauses), ("variable", variables)):
            builder.add("s", f"{chain} 0")
            builder.add(f"{chain} {count}", "t")
        yield cases.two_paths(f"{variables} variables", builder.network())


def packings(rng: Random) -> Iterator[Case]:
    for count in (30, 30, 60, 60, 100, 100):
        elements = [str(element) for element in range(2 * count // 3)]
        triples = tuple(tuple(sorted(rng.sample(elements, 3))) for _ in range(count))
        yield cases.most_paths(f"{count} sets", SetPacking(triples, coloring="first").network())


def partitions(rng: Random) -> Iterator[Case]:
    for kind, count in product(("directed", "undirected"), (16, 22, 40)):
        net = Partition.random(rng, count, directed=kind == "directed").network()
        yield cases.balanced_pair(f"{count} numbers, {kind}", net)


def colours(rng: Random) -> Iterator[Case]:
    """Fifteen layers of ten nodes, and a colour for every four arcs."""
    layers = [["s"], *([f"{layer}.{at}" for at in range(10)] for layer in range(15)), ["t"]]
    arcs = [arc for tails, heads in pairwise(layers) for arc in product(tails, heads)]
    for most in (7, 7, 7, 8, 8, 8):
        builder = Builder(directed=True)
        for tail, head in arcs:
            builder.add(tail, head, rng.randint(1, 1000), [rng.randrange(len(arcs) // 4)])
        yield cases.few_colours(f"{most} colours", builder.network(), "s", "t", most)


def resources(rng: Random) -> Iterator[Case]:
    """Ten arcs out of each node, to nodes that are near it in number."""
    for nodes, count in product((100, 200, 500), (1, 10)):
        builder = Builder(directed=True)
        names = [f"resource{number}" for number in range(count)]
        for tail in range(nodes - 1):
            near = [head for head in range(1, nodes) if 0 < abs(head - tail) <= nodes // 4]
            for head in rng.sample(near, 10):
                uses = {name: rng.randint(1, 50) for name in names}
                builder.add(tail, head, rng.randint(1, 100), **uses)
        most = dict.fromkeys(names, 100 if count == 1 else 200)
        given = ResourceLimits(builder.network(), "0", str(nodes - 1), most)
        yield cases.resource_limits(f"{nodes} nodes, {count} resources", given)


def numberlink(rng: Random) -> Iterator[Case]:
    """Paths fill the grid. Each is the longest of some random walks in what is still free."""
    for side in (10, 12, 12, 14, 14, 17):
        free = {(row, column) for row, column in product(range(side), repeat=2)}
        trips: list[Trip] = []
        while free:
            walk = max((_walk_without_chords(rng, free) for _ in range(20)), key=len)
            free -= set(walk)
            if len(walk) > 2:
                trips.append((walk[0], walk[-1]))
        yield cases.numberlink(f"side {side}, {len(trips)} pairs", side, trips)


def _walk_without_chords(rng: Random, free: set[Cell]) -> list[Cell]:
    walk, allowed = [rng.choice(sorted(free))], set(free)
    while choices := [cell for cell in neighbours(walk[-1]) if cell in allowed]:
        allowed -= {walk[-1], *choices}
        walk.append(rng.choice(choices))
    return walk


def agents(rng: Random) -> Iterator[Case]:
    """A grid of 8 by 8 cells, of which about a tenth are blocked."""
    for count in (5, 5, 8, 8, 10, 10):
        cells = [(row, column) for row, column in product(range(8), repeat=2)]
        unblocked = rng.sample(cells, 58)
        parts = (cases.distances(set(unblocked), cell) for cell in unblocked)
        free = sorted(max(parts, key=len))
        trips = list(zip(rng.sample(free, count), rng.sample(free, count), strict=True))
        yield cases.agents(f"{count} agents", Agents(8, 8, set(free), trips))


FAMILIES = {
    family.__name__: family
    for family in (
        transitions,
        formulas,
        packings,
        partitions,
        colours,
        resources,
        numberlink,
        agents,
    )
}
