"""The four ways to a feasible potential, on lattices and where the queue is quadratic."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import divpath
from benchmarks.timing import Row, Setting, once, require_same, seconds
from divpath.algorithms.regional.dual import Digraph
from divpath.algorithms.regional.near_linear import near_linear
from divpath.algorithms.regional.paths import SUBROUTINES
from divpath.core.arrays import Sets, ints
from divpath.runtime.deadline import Deadline
from divpath.studies.lattices import lattice


def subroutines(setting: Setting) -> Iterator[Row]:
    for side in (30, 100):
        net = lattice(side, side, 4)
        yield from _compared(f"most paths, lattice of side {side}", partial(_count, net))
    for vertices in (5_000, 20_000):
        work = f"a potential on a slope of {vertices:,} vertices"
        yield from _compared(work, partial(_span, slope(vertices)))
        time, _ = once(partial(near_linear, slope(vertices), 1, Deadline(), patience=0))
        yield Row(f"{work}: near-linear, decomposing at every scale", seconds(time))


def slope(vertices: int) -> Digraph:
    """A two-way path that falls by 1 a step. It is shuffled, so a pass gains only a step or two."""
    order = np.random.default_rng(0).permutation(vertices)
    tails, heads = np.concatenate([order[:-1], order[1:]]), np.concatenate([order[1:], order[:-1]])
    turns = np.repeat([1, -1], vertices - 1)
    start, arcs = Sets.grouped(tails, np.arange(len(tails)), vertices)
    return Digraph(start, ints(heads[arcs]), ints(turns[arcs]), ints(np.zeros(vertices)))


def _count(net: divpath.Network, name: str) -> object:
    return divpath.max_paths(net, non_crossing=True, shorten=False, subroutine=name).value


def _span(graph: Digraph, name: str) -> object:
    return np.ptp(SUBROUTINES[name](graph, 1, Deadline()).potential)


def _compared(work: str, answer: Callable[[str], object]) -> Iterator[Row]:
    runs = {}
    for name in SUBROUTINES:
        _span(slope(200), name)  # loads its kernels
        runs[name] = once(partial(answer, name))
        if runs[name][0] < 0.5:
            runs[name] = min(runs[name], once(partial(answer, name)))
        require_same(runs[name][1], runs["queue"][1])
    best = min(runs, key=runs.__getitem__)
    for name, (time, _) in runs.items():
        ratio = f"{time / runs[best][0]:,.1f}x the time"
        yield Row(f"{work}: {name}", seconds(time), best, seconds(runs[best][0]), ratio)
