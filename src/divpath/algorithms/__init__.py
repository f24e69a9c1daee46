"""Combinatorial algorithms, one a module. They read an `Instance` and return arrays."""
