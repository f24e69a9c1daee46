"""Exact algorithms for risks of a special structure. The literature calls risks *colours*.

The cases are those of Bermond, Coudert, D'Angelo and Moataz, "Finding Disjoint Paths in Networks
with Star Shared Risk Link Groups". A risk is a *star* if all its links meet at one node.

Each algorithm's module has a function ``obstacle``, which returns the reason why it does not apply
to an instance, or None if it does. Its other functions assume that there is no obstacle.
"""
