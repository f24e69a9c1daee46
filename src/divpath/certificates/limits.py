"""The sizes past which the checker refuses a result. A search records no tree beyond them."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

from divpath.core.errors import VerificationError
from divpath.core.network import Network

MOST_NESTING = 16  # levels of lists and objects
MOST_ENTRIES = 20_000_000  # values in a result, besides `ENTRIES_PER_ITEM` for each node and link
ENTRIES_PER_ITEM = 20
MOST_STEPS = 1_000_000  # in all the trees of a result, those of its cores too
MOST_DEPTH = 20_000  # steps from a tree's root to a leaf
MOST_PATHS = 10_001  # in a case of a tree
MOST_LABELS = 20_000_000  # partial paths in one search for a completion
MOST_COMPARISONS = 2_000_000_000  # between those partial paths
MOST_MOVES = 1_000_000_000  # in an enumeration of the paths
MOST_LITERALS = 20_000_000  # in the clauses of a question

_CONTAINERS = dict, list, tuple
_PLAIN = {str, float, int, bool, type(None)}  # quicker to test for


class TooLarge(VerificationError):
    """The result is past a limit. It is refused, but nothing in it was found to be false."""


def require_at_most(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise TooLarge(f"the checker's limit is {limit:,} {what}, and this result has more.")


def check_size(net: Network, document: Mapping[str, Any]) -> None:
    """Refuse a result that is too deep or too large, before anything else reads it."""
    most = MOST_ENTRIES + ENTRIES_PER_ITEM * (len(net.nodes) + len(net.links))
    level: list[Any] = [dict(document)]
    entries = 0
    for _ in range(MOST_NESTING):
        entries += sum(map(len, level))
        require_at_most(most, entries, "values")
        values = chain.from_iterable(x.values() if isinstance(x, dict) else x for x in level)
        level = [x for x in values if type(x) not in _PLAIN and isinstance(x, _CONTAINERS)]
        if not level:
            return
    raise TooLarge(f"the result holds itself, or is nested more than {MOST_NESTING} levels deep.")
