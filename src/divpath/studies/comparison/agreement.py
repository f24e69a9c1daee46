"""Whether the solves of one instance agree on its optimum."""

import math
from collections.abc import Sequence

from divpath.batch.journal import Row
from divpath.core.tolerance import OPTIMALITY

CLOSED = ("optimal", "infeasible")
OWN_TOLERANCE = 1e-6  # the user's model may have continuous variables


def disagreement(rows: Sequence[Row], maximises: bool) -> str | None:
    """Describe two rows of which one proves that the other's solution cannot exist, or
    return None.
    """
    sign = -1 if maximises else 1

    def cost(row: Row) -> float:
        return math.inf if row["objective"] is None else float(sign * row["objective"])

    def lower_bound(row: Row) -> float:
        if row["status"] in CLOSED:
            return cost(row)
        return -math.inf if row["bound"] is None else float(sign * row["bound"])

    best = min(rows, key=cost)
    tightest = max(rows, key=lower_bound)
    if best["objective"] is None:
        return None
    tolerance = 10 * OPTIMALITY * abs(cost(best))
    is_fractional = not (cost(best).is_integer() and lower_bound(tightest).is_integer())
    if is_fractional and (best.get("own") or tightest.get("own")):
        tolerance = OWN_TOLERANCE * max(1, abs(cost(best)))
    if lower_bound(tightest) - cost(best) <= tolerance:
        return None
    place = f"{best['instance'] or 'a network'}, from {best['source']} to {best['target']}"
    return f"the optima disagree on {place}: {_claim(best)}, but {_claim(tightest)}."


def root_gap(row: Row, rows: Sequence[Row]) -> float | None:
    """Return how far the row's root bound is from the optimum, divided by the larger of the two."""
    optimum = next((other["objective"] for other in rows if other["status"] == "optimal"), None)
    if optimum is None or row["root_bound"] is None:
        return None
    larger = max(abs(optimum), abs(row["root_bound"]))
    return float(round(abs(optimum - row["root_bound"]) / larger, 9)) if larger > 1e-9 else 0.0


def _claim(row: Row) -> str:
    claim = f"{row['formulation']} on {row['solver']} gives {row['status']}"
    if row["objective"] is not None:
        claim += f", {row['objective']:.10g}"
    if row["status"] not in CLOSED and row["bound"] is not None:
        claim += f" with the bound {row['bound']:.10g}"
    return claim
