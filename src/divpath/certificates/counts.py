"""The checker's own reading of the limits that are no sums along a path."""

from collections.abc import Callable

from divpath.core.arrays import Ints
from divpath.core.network import Network

COUNTS: dict[str, Callable[[Network, Ints], int]] = {}  # each counts on the links of a path
