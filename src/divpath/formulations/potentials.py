"""The minimum cut, by a potential on each node. ``models/min-cut.md`` gives the mathematics."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from divpath.core import reach
from divpath.core.arrays import Ints, ints, mask_of
from divpath.core.darts import link_of
from divpath.core.features import Feature
from divpath.formulations.layout import Layout, Model, require_size
from divpath.formulations.program import Program, assign


class CutProgram(Program):
    """The base of the two models of a cut, with a variable for each item that is 1 if it fails.

    An item is indexed by its kind ("risk", "link" or "node") and its id. A link that belongs to
    another item is dominated by that item, and is left out. An editable model keeps it, since a
    side constraint may forbid the other item to fail.
    """

    features = frozenset({Feature.MIN_CUT, Feature.ITEM_WEIGHTS, Feature.CAPACITIES})

    def build(self) -> Model:
        instance = self.instance
        require_size(4 * len(instance.net.links) + 2 * len(instance.items.members))
        model: Model = pyo.ConcreteModel("min_cut")
        layout = model.layout = Layout(instance, instance.slots)
        self.holders = instance.all_items_of if self.editable else instance.items_of
        usable = np.unique(self.holders.gather(link_of(ints(list(layout.darts.values())))))
        model.numbers = {instance.describe(item): item for item in usable.tolist()}
        model.ITEMS = pyo.Set(initialize=list(model.numbers), dimen=2)
        model.fails = pyo.Var(model.ITEMS, domain=pyo.Binary)
        self.names = {item: name for name, item in model.numbers.items()}
        self.model = model
        model.size_of_cut = pyo.Objective(expr=layout.weighted(model.fails.items()))
        return model

    @property
    def fails(self) -> dict[int, Any]:
        """The variable of each item, by its number."""
        return {item: self.model.fails[name] for item, name in self.names.items()}

    def lost(self, items: Iterable[int]) -> Any:
        """Return the number of these items that fail, as a linear expression."""
        self.instance.deadline.check()
        return pyo.quicksum(self.model.fails[self.names[item]] for item in items)

    def start_from(self, answer: Ints) -> bool:
        failed = set(answer.tolist())
        first_link = len(self.instance.net.risks)
        for item in failed - self.names.keys():  # an item that holds a link stands in for it
            if 0 <= item - first_link < self.holders.rows:
                failed.update(self.holders.row(item - first_link)[:1].tolist())
        return assign((variable, item in failed) for item, variable in self.fails.items())

    def decode(self) -> Ints:
        return ints([item for item, variable in self.fails.items() if variable.value])


class CutPotentials(CutProgram):
    """Each node lies on the source's side or the target's, and every arc across must fail."""

    name = "potentials"

    def build(self) -> Model:
        model = super().build()
        layout = model.layout
        model.NODES = pyo.Set(initialize=[layout.source, *layout.inner, layout.target])
        model.ARCS = pyo.Set(initialize=list(layout.darts), dimen=3)
        model.cut_off = pyo.Var(model.NODES, domain=pyo.Binary)
        model.cut_off[layout.source].fix(0)
        model.cut_off[layout.target].fix(1)

        @model.Constraint(model.ARCS)
        def arc_across_is_lost(model: Model, link: str, tail: str, head: str) -> Any:
            holding = self.holders.row(link_of(layout.darts[link, tail, head])).tolist()
            return model.cut_off[head] - model.cut_off[tail] <= self.lost(holding)

        return model

    def start_from(self, answer: Ints) -> bool:
        instance, net = self.instance, self.instance.net
        lost = mask_of(instance.all_items.gather(answer), len(net.links))
        beyond = reach.search(net.outgoing, instance.source, -1, lost) == reach.UNREACHED
        sides = [(v, beyond[net.nodes.position(node)]) for node, v in self.model.cut_off.items()]
        return super().start_from(answer) & assign(sides)
