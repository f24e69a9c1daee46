"""The minimum cut as a hitting set of all paths. See ``models/path-cover.md``."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from divpath.backends.growing import Point
from divpath.core.darts import link_of
from divpath.formulations.layout import Model
from divpath.formulations.potentials import CutProgram
from divpath.formulations.pricing import PathPricer
from divpath.formulations.routing import relation

VIOLATION = 1e-6  # by how much a constraint must be violated to be added
ROWS_PER_ROUND = 10


class PathCover(CutProgram):
    """Each path must have an item that fails. These constraints are separated when violated."""

    name, separates = "path-cover", True

    def build(self) -> Model:
        model = super().build()
        model.path_is_cut = pyo.ConstraintList()
        self.pricing = PathPricer(model.layout, self.holders)
        return model

    def separate(self, point: Point) -> list[Any]:
        """Add the constraints of paths on whose items the variables sum to less than 1."""
        failing = np.maximum(point.of(list(self.fails.values()), absent="lb"), 0).tolist()
        prices = dict(zip(self.fails, failing, strict=True))
        rows: dict[tuple[int, ...], None] = {}
        for _ in range(ROWS_PER_ROUND):
            cheapest = self.pricing.paths({}, prices, 1 - VIOLATION, point.deadline)
            _, path = next(cheapest, (None, None))
            if path is None:
                break
            items = tuple(np.unique(self.holders.gather(link_of(path))).tolist())
            if items in rows:
                break
            rows[items] = None
            for item in items:  # so that the next path is unlike this one
                prices[item] += 1 / len(items)
        return [self.model.path_is_cut.add(relation(self.lost(items) >= 1)) for items in rows]
