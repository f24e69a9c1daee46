"""A released import path. The code is in `divpath.modelling`."""

from divpath.modelling.formulate import Formulation, LpSolution, Solution, formulate

__all__ = ["Formulation", "LpSolution", "Solution", "formulate"]
