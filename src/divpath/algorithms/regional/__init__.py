"""Region-disjoint paths and regional cuts in networks that are drawn in the plane.

A *region* is a set of links that is connected in the dual graph, such as the links under one disk.
If all items are regions, the maximum number of non-crossing paths and the minimum cut can be found
in polynomial time. That is from Bérczi-Kovács, Gyimesi, Vass and Tapolcai, "Efficient Algorithm for
Region-Disjoint Survivable Routing in Backbone Networks", to which the numbers of sections, lemmas
and theorems in this package refer.

To follow that algorithm, read `dual`, `potentials`, `paths`, `walk` and `cut`, in this order.
`scaling` and `near_linear` are alternatives to the subroutines in `potentials`.

The *shortest* such paths are divpath's own addition, which docs/tension.md derives. For those, read
`levels`, `tension`, `circulation`, `winding`, `drawing` and `search`.
"""
