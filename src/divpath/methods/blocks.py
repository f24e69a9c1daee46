"""Solve the blocks between cut nodes one by one, and join their answers.

Paths exist if they do in every block, and their least lengths add up. For a pair, each block gives
its pairs that are not dominated, and tables of sums combine them. The checker has no rule for this
argument, so a certificate is left to the other methods.
"""

import numpy as np

from divpath.algorithms.blocks import Blocks
from divpath.algorithms.incumbent import Frontier
from divpath.algorithms.pairs.sums import Passage, best_pair
from divpath.algorithms.proofs import ALGORITHM, SOLVER, Cut, Proof
from divpath.core.objective import Discounted, Existence, TradeOffs
from divpath.methods import auto
from divpath.methods.method import Slices
from divpath.methods.search import Search
from divpath.methods.sums import MOST_ENTRIES, TABLE_SIZES

LARGEST_BLOCK = 2 / 3  # of the links; beyond it, the whole network is hardly more difficult
MOST_LINKS_IN_ALL = 5_000_000  # blocks times links, because each block keeps the others as loops
LINKS_IN_A_MILLISECOND = 1_000


def run(search: Search) -> Slices:
    """Solve each block on its own and join the answers, unless one block has most links."""
    instance = search.instance
    objective = search.objective
    name = search.log.method
    links = len(instance.net.links)
    if instance.first_route is None:
        return
    blocks = Blocks(instance)
    if blocks.sizes.max() > LARGEST_BLOCK * blocks.sizes.sum():
        return
    if len(blocks.sizes) * links > MOST_LINKS_IN_ALL:
        return

    parts: list[Search] = []
    proof = ALGORITHM
    for block in blocks:
        yield 1 + links / LINKS_IN_A_MILLISECOND
        if isinstance(objective, Discounted):
            block = block.asking(TradeOffs(objective.discount))
        part = search.within(block)
        auto.solve(part)
        search.log.method = name
        if not part.closed:
            return
        own = part.best.bound.proof
        if own.kind == "solver":
            proof = SOLVER
        if part.refuted:
            search.solved(None, own if isinstance(own, Cut) else proof)
            return
        parts.append(part)

    if isinstance(objective, Discounted):
        yield from _join_pairs(search, objective, parts, proof)
        return
    segments = zip(*(part.best.paths for part in parts), strict=True)
    paths = [np.concatenate(own) for own in segments]
    if isinstance(objective, Existence):
        search.offer(paths)
    else:
        search.solved(paths, proof)


def _join_pairs(search: Search, objective: Discounted, parts: list[Search], proof: Proof) -> Slices:
    options = [_passages(part) for part in parts]
    for most in TABLE_SIZES:
        if most * len(parts) > MOST_ENTRIES:
            return
        pair, is_best = yield from best_pair(search.instance, objective, options, most)
        if is_best:
            search.solved(pair, proof)
            return
        search.offer(pair)


def _passages(part: Search) -> list[Passage]:
    """Return the block's pairs that are not dominated, each in both orders."""
    assert isinstance(part.best, Frontier)
    found = []
    for shorter, longer, (one, other) in part.best.steps:
        found.append(Passage((one.tolist(), other.tolist()), (shorter, longer), swaps=False))
        found.append(Passage((other.tolist(), one.tolist()), (longer, shorter), swaps=False))
    return found
