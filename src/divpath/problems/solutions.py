"""A released import path. The code is in `divpath.modelling`."""

from divpath.modelling.solutions import LpSolution, Solution

__all__ = ["LpSolution", "Solution"]
