"""Region-disjoint paths and regional cuts on plane networks.

From Bérczi-Kovács, Gyimesi, Vass and Tapolcai, "Efficient Algorithm for Region-Disjoint Survivable
Routing in Backbone Networks". A *region* is a set of links that is connected in the dual graph.
"""
