"""Disjoint paths for several demands, with waypoints, limits and paths in service."""

from collections.abc import Iterable, Mapping, Sequence

from divpath.core.demand import Avoid, Demand, Limits
from divpath.core.item_values import ItemValues
from divpath.core.network import Network
from divpath.core.objective import Minimize
from divpath.core.query import Disjoint, Query
from divpath.core.result import Result
from divpath.methods.method import MethodChoice
from divpath.problems.manual import documented
from divpath.problems.solving import answer, settings_of


@documented
def disjoint_paths(
    net: Network,
    demands: Iterable[Demand],
    *,
    minimize: Minimize = "length",
    spread: Mapping[str, float] | None = None,
    existing: Iterable[Sequence[object]] = (),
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
    """Find paths for each demand, all disjoint from each other.

    This is the classical problem of k disjoint paths, and the disjoint association group of RFC
    8800. With ``disjoint="node"``, two paths may share a node only if it is an end of both.

    Parameters
    ----------
    {net}
    demands
        A list of `Demand`. One alone, with limits, asks for a constrained shortest path.
    minimize
        "length": the sum of weight × length. "longest": the greatest of those. "shared": the
        fewest shared items, and then that sum. "unrouted": the number of paths that are left out,
        which is the maximum disjoint paths problem. None: any paths at all.
    spread
        For a link attribute, "length" or "hops": how much two paths' totals may differ at most.
    existing
        Paths in service, each a list of nodes or of link ids. The new paths are disjoint from them;
        with "shared", what they share with them counts too.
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
        The ``paths``, in the order of the demands. If "infeasible", a ``cut`` or an ``obstacle``
        says why. With "unrouted", the result's ``unrouted`` names the demands that are left out.

    {raises}

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("topohub:sndlib/polska")
    >>> homes = [Demand("Szczecin", "Warsaw"), Demand("Szczecin", "Krakow", limits={"hops": 5})]
    >>> for path in disjoint_paths(net, homes, disjoint="node").paths:
    ...     print(len(path.links), round(path.length))
    3 540
    4 574
    """
    keywords = {
        "minimize": minimize,
        "spread": spread,
        "existing": existing,
        "overlap": overlap,
        "weights": weights,
        "disjoint": disjoint,
        "ignore_unavoidable": ignore_unavoidable,
        "avoid": avoid,
        "limits": limits,
        "capacities": capacities,
    }
    query = Query.posed("disjoint_paths", net, demands, None, keywords, best=best)
    return answer(query, settings_of(method, solver, time_limit, prove, formulation))
