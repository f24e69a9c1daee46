"""Algorithms for exactly two disjoint paths."""
