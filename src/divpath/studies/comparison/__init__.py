"""Formulations and solvers side by side."""
