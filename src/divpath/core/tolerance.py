"""When two lengths count as equal. Both tolerances are relative, so units do not matter."""

ROUNDING = 1e-12  # sums that differ by less may differ only in the order of their terms
OPTIMALITY = 1e-9  # a value this close to its bound is called optimal


def below(a: float, b: float, tolerance: float = ROUNDING) -> bool:
    """Whether a is truly less than b. Neither is negative; either may be infinite."""
    return a < b * (1 - tolerance)
