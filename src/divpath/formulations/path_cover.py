"""The least cut, as items that meet every path. ``models/path-cover.md`` gives the mathematics."""

from itertools import islice
from typing import Any

import numpy as np
import pyomo.environ as pyo

from divpath.backends.growing import Point
from divpath.core.darts import link_of
from divpath.formulations.layout import Model
from divpath.formulations.potentials import CutProgram
from divpath.formulations.pricing import PathPricer
from divpath.formulations.routing import relation

BROKEN = 1e-6  # by how much a row must fail
ROWS_PER_ROUND = 10


class PathCover(CutProgram):
    """A row for each path, made on demand, in which an item counts once."""

    name, separates = "path-cover", True

    def build(self) -> Model:
        model = super().build()
        model.path_is_cut = pyo.ConstraintList()
        self.pricing = PathPricer(model.layout, self.holders)
        return model

    def separate(self, point: Point) -> list[Any]:
        """Find the paths on which less than one item fails, in all."""
        failing = np.maximum(point.of(list(self.fails.values()), absent="lb"), 0).tolist()
        prices = dict(zip(self.fails, failing, strict=True))
        rows: dict[tuple[int, ...], None] = {}
        for _ in range(ROWS_PER_ROUND):
            cheapest = self.pricing.paths({}, prices, 1 - BROKEN, point.deadline)
            items = [np.unique(self.holders.gather(link_of(p))) for _, p in islice(cheapest, 1)]
            if not items or tuple(items[0].tolist()) in rows:
                break
            rows[tuple(items[0].tolist())] = None
            for item in items[0].tolist():  # so that the next path is unlike this one
                prices[item] += 1 / len(items[0])
        return [self.model.path_is_cut.add(relation(self.lost(items) >= 1)) for items in rows]
