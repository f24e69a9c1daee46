"""Minimum sets of items: a cut, the items that paths share, or the risks that they touch.

Each is a hitting set of *cores*, which are found only as the search needs them.
"""
