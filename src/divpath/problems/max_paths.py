"""The most disjoint paths."""

from typing import Literal

import numpy as np

from divpath.algorithms import shorten as shortening
from divpath.algorithms.regional.paths import SUBROUTINES
from divpath.core.arguments import flag
from divpath.core.demand import MOST_PATHS, Avoid, Limits
from divpath.core.errors import InputError, require_choice
from divpath.core.instance import Instance
from divpath.core.item_values import ItemValues
from divpath.core.network import Network
from divpath.core.query import Disjoint, Query
from divpath.core.result import Result
from divpath.methods import regional_tension
from divpath.methods.method import MethodChoice
from divpath.methods.search import Search
from divpath.problems.k_paths import k_paths
from divpath.problems.manual import documented
from divpath.problems.solving import answer, settings_of


@documented
def max_paths(
    net: Network,
    s: object = None,
    t: object = None,
    *,
    non_crossing: bool = False,
    shorten: bool = True,
    subroutine: Literal["queue", "bellman-ford", "scaling", "near-linear"] = "queue",
    disjoint: Disjoint = "link",
    ignore_unavoidable: bool = False,
    avoid: Avoid = (),
    limits: Limits | None = None,
    capacities: ItemValues | None = None,
    method: MethodChoice = "auto",
    solver: str | None = None,
    time_limit: float | None = None,
    prove: bool = False,
    formulation: str | None = None,
) -> Result:
    """Find the maximum number of disjoint paths from ``s`` to ``t``.

    Parameters
    ----------
    {net}
    {terminal_sets}
    non_crossing
        No two paths may cross in the network's drawing.
    shorten
        Make the paths short, once their number is known. In a plane drawing they become the
        shortest that do not cross; otherwise each is rerouted in turn.
    subroutine
        How the regional dual finds its potentials.
    {sharing}
    {limits}
    {capacities}
    {solving}

    Returns
    -------
    Result
        Its ``value`` is the number of ``paths``. A ``cut`` or a certificate shows that there
        are no more.

    {raises}

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("example:tight-additive-gap")
    >>> max_paths(net).value, max_paths(net, non_crossing=True).value
    (3, 1)
    """
    require_choice("subroutine", subroutine, SUBROUTINES)
    settings = settings_of(method, solver, time_limit, prove, formulation, subroutine)
    keywords = {
        "non_crossing": non_crossing,
        "disjoint": disjoint,
        "ignore_unavoidable": ignore_unavoidable,
        "avoid": avoid,
        "limits": limits,
        "capacities": capacities,
    }
    query = Query.posed("max_paths", net, s, t, keywords)
    _require_few_paths(query, limits, settings.time_limit)
    polish = _shorten if flag("shorten", shorten) else None
    return answer(query, settings, polish, shorten=bool(shorten), subroutine=subroutine)


def _require_few_paths(query: Query, limits: Limits | None, time_limit: float | None) -> None:
    """Refuse capacities that let one path be taken more often than an answer can list it."""
    if query.capacities is None or query.capacities.max() <= MOST_PATHS:
        return
    instance = Instance.of(query)
    if instance.route(~instance.shareable) is not None:
        return  # the number of paths may be unbounded, which is an answer
    net = instance.net
    narrow = instance.all_items.only(query.capacities <= MOST_PATHS)
    ends = net.nodes[instance.source], net.nodes[instance.target]
    avoid = {"links": net.links.take(np.unique(narrow.members))}
    if k_paths(
        net, *ends, 1, minimize=None, avoid=avoid, limits=limits, time_limit=time_limit
    ).paths:
        raise InputError(
            f"the capacities allow more than {MOST_PATHS:,} paths, which is the limit for one "
            "answer. Lower them, or ask min_cut, which gives an upper bound on the number."
        )


def _shorten(search: Search) -> None:
    instance, count = search.instance, search.count
    if count.unbounded:
        return
    paths = list(count.paths)
    shortest = regional_tension.shortest_like(instance, paths)
    if shortest is not None:
        count.paths = shortest
        return
    try:
        shortening.shorten(instance, paths, instance.rotation)
    finally:
        if instance.fit(paths):
            count.paths = paths
