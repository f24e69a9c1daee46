"""Two disjoint paths, with the length of one of them discounted."""

from divpath.core.demand import Avoid, Limits
from divpath.core.item_values import ItemValues
from divpath.core.network import Network
from divpath.core.objective import Discount
from divpath.core.query import Disjoint, Query
from divpath.core.result import Result
from divpath.methods.method import MethodChoice
from divpath.problems.manual import documented
from divpath.problems.solving import answer, settings_of


@documented
def pair(
    net: Network,
    s: object = None,
    t: object = None,
    alpha: float | None = None,
    *,
    discount: Discount = "shorter",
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
    """Find the two disjoint paths that minimise the longer length plus ``alpha`` times the shorter.

    With ``discount="longer"`` it is the shorter length plus ``alpha`` times the longer.

    Parameters
    ----------
    {net}
    {terminals}
    alpha
        From 0 (MIN-MAX) to 1 (MIN-SUM). It must be given.
    discount
        The length that α multiplies: that of the "shorter" path or of the "longer".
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
        The two ``paths``, the shorter first, and their cost as the ``value``; or "infeasible".

    {raises}

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("example:alpha-tight")
    >>> pair(net, alpha=0).value, pair(net, alpha=0, method="min-sum").value
    (52.0, 100.0)
    """
    keywords = {
        "alpha": alpha,
        "discount": discount,
        "disjoint": disjoint,
        "ignore_unavoidable": ignore_unavoidable,
        "avoid": avoid,
        "limits": limits,
        "overlap": overlap,
        "weights": weights,
        "capacities": capacities,
    }
    query = Query.posed("pair", net, s, t, keywords, best=best)
    return answer(query, settings_of(method, solver, time_limit, prove, formulation))
