"""A question given by the name of its function and its keywords, as a `Query`."""

from typing import Any

from divpath.core.errors import require_choice
from divpath.core.network import Network
from divpath.core.query import Query
from divpath.core.questions import QUESTIONS

# The questions that have one optimal value, and so one integer program, with their own keywords.
KEYWORDS = {name: own.defaults for name, own in QUESTIONS.items() if name != "pair_sweep"}


def query_of(
    problem: str, net: Network, s: object = None, t: object = None, **keywords: Any
) -> Query:
    """Build a `Query`. For "disjoint_paths", ``s`` may be the list of demands."""
    require_choice("problem", problem, KEYWORDS)
    return Query.posed(problem, net, s, t, keywords)
