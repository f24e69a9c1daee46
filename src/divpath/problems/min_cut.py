"""The fewest items whose loss separates the terminals."""

from divpath.core.demand import Avoid, Limits
from divpath.core.item_values import ItemValues
from divpath.core.network import Network
from divpath.core.query import Disjoint, Query
from divpath.core.result import Result
from divpath.methods.method import MethodChoice
from divpath.problems.manual import documented
from divpath.problems.solving import answer, settings_of


@documented
def min_cut(
    net: Network,
    s: object = None,
    t: object = None,
    *,
    disjoint: Disjoint = "link",
    ignore_unavoidable: bool = False,
    avoid: Avoid = (),
    limits: Limits | None = None,
    weights: ItemValues | None = None,
    capacities: ItemValues | None = None,
    method: MethodChoice = "auto",
    solver: str | None = None,
    time_limit: float | None = None,
    prove: bool = False,
    formulation: str | None = None,
) -> Result:
    """Find the minimum cut: the fewest items whose loss separates ``s`` from ``t``.

    The items are the risks, and also the links or nodes if ``disjoint`` says so.

    Parameters
    ----------
    {net}
    {terminal_sets}
    {sharing}
    limits
        Refused: a cut leaves no path at all.
    {weights}
    {capacities}
    {solving}

    Returns
    -------
    Result
        Its ``value`` is the size of the ``cut``. Its ``paths`` are disjoint, so no cut is
        smaller than their number.

    {raises}

    Examples
    --------
    >>> import divpath
    >>> min_cut(divpath.read("example:tight-additive-gap")).value
    3
    """
    keywords = {
        "weights": weights,
        "disjoint": disjoint,
        "ignore_unavoidable": ignore_unavoidable,
        "avoid": avoid,
        "limits": limits,
        "capacities": capacities,
    }
    query = Query.posed("min_cut", net, s, t, keywords)
    return answer(query, settings_of(method, solver, time_limit, prove, formulation))
