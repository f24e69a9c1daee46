"""The methods that answer the questions, one in each module.

`registry` is the catalogue of those that have a name, `schedule` is the order in which "auto" tries
them, and `auto` follows it.
"""
