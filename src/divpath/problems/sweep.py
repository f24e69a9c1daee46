"""The Pareto frontier of the two lengths of a disjoint pair."""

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
def pair_sweep(
    net: Network,
    s: object = None,
    t: object = None,
    *,
    discount: Discount = "shorter",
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
    """Find the Pareto frontier of the two lengths of a disjoint pair.

    Parameters
    ----------
    {net}
    {terminals}
    discount
        The length that α multiplies: that of the "shorter" path or of the "longer".
    {sharing}
    {limits}
    {capacities}
    {solving}

    Returns
    -------
    Result
        Each entry of its ``frontier`` has the lengths ``shorter`` and ``longer``, the ``paths``,
        and the range ``alpha`` in which `pair` would choose it, or None.

    {raises}

    Examples
    --------
    >>> import divpath
    >>> for entry in pair_sweep(divpath.read("example:alpha-tight")).frontier:
    ...     print(entry["shorter"], entry["longer"], [round(end, 3) for end in entry["alpha"]])
    3.0 100.0 [0.98, 1.0]
    52.0 52.0 [0.0, 0.98]
    """
    keywords = {
        "discount": discount,
        "disjoint": disjoint,
        "ignore_unavoidable": ignore_unavoidable,
        "avoid": avoid,
        "limits": limits,
        "capacities": capacities,
    }
    query = Query.posed("pair_sweep", net, s, t, keywords)
    return answer(query, settings_of(method, solver, time_limit, prove, formulation))
