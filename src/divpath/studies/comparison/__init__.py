"""Formulations and engines side by side."""
