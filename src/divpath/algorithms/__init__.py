"""The combinatorial algorithms, one in each module. They read an `Instance` and return arrays.

Two terms recur. An *item* is a set of links that at most one path may touch: a risk and, depending
on the kind of disjointness, a link or a node. A *dart* is a link with a direction. Link e has the
darts 2e (forwards) and 2e + 1 (backwards), so ``dart >> 1`` is a dart's link and ``dart ^ 1`` is
its reverse. A path is an array of darts.
"""
