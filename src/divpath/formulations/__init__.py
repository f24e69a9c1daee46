"""The integer programs, one Pyomo model a module. They take any graph and any risks.

Each module has ``build``, which returns the model and never solves it, ``start_from``, which sets
its variables to a known solution, and a function that reads a solution back. The sets hold the
network's own ids, and every variable is binary.
"""
