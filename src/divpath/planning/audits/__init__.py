"""How well the nodes of a whole network are protected."""
