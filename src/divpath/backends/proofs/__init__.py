"""Prove the optimum of any linear model: a branch-and-bound tree, checked in fractions."""
