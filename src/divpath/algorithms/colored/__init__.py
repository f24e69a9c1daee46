"""Disjoint paths where the risks, which the literature calls colours, have a helpful shape.

The cases are those of Bermond, Coudert, D'Angelo and Moataz, "Finding Disjoint Paths in Networks
with Star Shared Risk Link Groups". Each method has an ``obstacle`` that says why it does not apply
to an instance, or None if it does. Its other functions expect that there is no obstacle.
"""
