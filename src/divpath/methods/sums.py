"""A pair with a discount, in a network of small pieces in series: tables of sums."""

from divpath.algorithms.budget import Budget
from divpath.algorithms.pairs.sums import best_pair, passages
from divpath.algorithms.proofs import Bound, SearchTree
from divpath.algorithms.series import pieces_in_series
from divpath.core.objective import Discounted
from divpath.methods.method import Slices
from divpath.methods.search import Search

MOST_LINKS = 20_000
LISTING_STEPS = 20_000  # in one piece
TABLE_SIZES = (2**12, 2**14, 2**16, 2**18, 1_000_000)
MOST_ENTRIES = 50_000_000  # in the tables of all pieces together


def run(search: Search) -> Slices:
    """Find the best pair by tables of sums.

    Small samples of the tables often meet a known bound, and complete tables prove optimality.

    It needs some pair to start from.
    """
    instance, objective = search.instance, search.objective
    assert isinstance(objective, Discounted)
    if not search.best.paths or len(instance.net.links) > MOST_LINKS:
        return
    yield len(instance.net.links) / 100
    pieces = pieces_in_series(instance, search.best.paths)
    if len(pieces) == 1:
        return
    options = []
    for piece in pieces:
        options.append(passages(instance, piece, Budget(instance, LISTING_STEPS)))
        yield len(piece.links) / 20
    for most in TABLE_SIZES:
        if most * len(pieces) > MOST_ENTRIES:
            return
        pair, is_best = yield from best_pair(instance, objective, options, most)
        search.offer(pair)
        if is_best:
            names = [[instance.net.links[link] for link in piece.links] for piece in pieces[:-1]]
            proof = SearchTree([["sums", *names]])
            search.best.prove(Bound(objective.cost(instance, pair), proof))
            return
        yield 0.0
