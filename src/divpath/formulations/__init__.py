"""The integer programs, one `Program` a module. ``models/`` has a page for each.

The sets of a model hold the network's own ids, and every variable is a bounded integer, so that
every engine takes every model.
"""
