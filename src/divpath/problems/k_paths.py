"""k disjoint paths."""

from divpath.algorithms import shorten as shortening
from divpath.core.arrays import mask_of, where
from divpath.core.demand import Avoid, Limits
from divpath.core.item_values import ItemValues
from divpath.core.network import Network
from divpath.core.objective import Minimize
from divpath.core.query import Disjoint, Query
from divpath.core.result import Result
from divpath.methods.method import MethodChoice
from divpath.methods.search import Search
from divpath.problems.manual import documented
from divpath.problems.solving import answer, settings_of


@documented
def k_paths(
    net: Network,
    s: object = None,
    t: object = None,
    k: int = 2,
    *,
    minimize: Minimize = "length",
    non_crossing: bool = False,
    disjoint: Disjoint = "link",
    ignore_unavoidable: bool = False,
    avoid: Avoid = (),
    limits: Limits | None = None,
    overlap: float | None = None,
    weights: ItemValues | None = None,
    capacities: ItemValues | None = None,
    best: int | None = None,
    method: MethodChoice = "auto",
    solver: str | None = None,
    time_limit: float | None = None,
    prove: bool = False,
    formulation: str | None = None,
) -> Result:
    """Find ``k`` disjoint paths from ``s`` to ``t``, or prove that there are none.

    Parameters
    ----------
    {net}
    {terminal_sets}
    k
        How many paths, from 1 to 10,000.
    minimize
        Their total "length", the "longest" of them, the number of "risks" that they touch, or None
        for any paths at all. With "shared" they need not be disjoint: they share the fewest items,
        and then are the shortest.
    non_crossing
        No two paths may cross in the network's drawing.
    {sharing}
    {limits}
    {overlap}
    {weights}
    {capacities}
    {best}
    {solving}

    Returns
    -------
    Result
        The ``paths`` and their ``value``, or the status "infeasible" with its reason.

    {raises}

    Examples
    --------
    >>> import divpath
    >>> result = k_paths(divpath.read("example:luo-wang-1"), "s", "t", 2)
    >>> result.status, result.value, sorted(path.nodes for path in result.paths)
    ('optimal', 6.0, [['s', 'v1', 'w1', 't'], ['s', 'v2', 'w2', 't']])
    """
    keywords = {
        "k": k,
        "minimize": minimize,
        "non_crossing": non_crossing,
        "overlap": overlap,
        "weights": weights,
        "disjoint": disjoint,
        "ignore_unavoidable": ignore_unavoidable,
        "avoid": avoid,
        "limits": limits,
        "capacities": capacities,
    }
    query = Query.posed("k_paths", net, s, t, keywords, best=best)
    polish = _shorten_within_risks if minimize == "risks" else None
    return answer(query, settings_of(method, solver, time_limit, prove, formulation), polish)


def _shorten_within_risks(search: Search) -> None:
    """Of the paths that touch the same risks, prefer short ones."""
    instance = search.instance
    paths = list(search.best.paths)
    touched = mask_of(
        [item for path in paths for item in instance.touched(path)], instance.items.rows
    )
    others = where(~touched[: instance.risks.rows])
    closed = mask_of(instance.risks.gather(others), len(instance.net.links))
    if not paths:
        return
    shortening.shorten(instance, paths, instance.rotation, closed)
    search.best.offer(paths)
