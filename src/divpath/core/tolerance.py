"""When two lengths count as equal. The tolerances are relative, so units do not matter."""

ROUNDING = 1e-12  # sums that differ by less may differ only in the order of their terms
OPTIMALITY = 1e-9  # a value this close to its bound is called optimal
LIMIT = 1e-13  # a total may pass its limit by this much, so that 0.1 + 0.2 is within 0.3


def below(a: float, b: float, tolerance: float = ROUNDING) -> bool:
    """Return whether a is truly less than b. Neither is negative; either may be infinite."""
    return a < b * (1 - tolerance)
