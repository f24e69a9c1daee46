"""The objectives of the arc-flow model, each a class with the constraints that it needs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo

from divpath.core.arrays import Ints, ints
from divpath.core.darts import link_of
from divpath.core.features import Feature
from divpath.formulations import routing, sharing
from divpath.formulations.layout import Model
from divpath.formulations.routing import Values, flow, length, relation


class ObjectiveModel(ABC):
    """An objective with its constraints. By default all paths are routed, and are disjoint."""

    symmetric = True  # the paths of one demand may be numbered in any order

    def add(self, model: Model) -> None:
        routing.start_every_path(model)
        if model.layout.instance.query.has_overlap:
            sharing.limit_overlap(model)
        else:
            routing.keep_disjoint(model)
        model.cost = pyo.Objective(expr=self.cost(model), sense=pyo.minimize)

    @abstractmethod
    def cost(self, model: Model) -> Any: ...

    def ordered(self, model: Model, paths: Sequence[Ints]) -> list[Ints]:
        """Return these paths in the order in which the model numbers them."""
        return routing.in_model_order(model, paths)

    def answer(self, model: Model, paths: dict[int, Ints]) -> list[Ints]:
        """Return the answer, given the path of each flow that reaches its target, by its number."""
        return list(paths.values())

    def values(self, model: Model, paths: Sequence[Ints]) -> Values:
        """Yield the values that this objective's own variables have for the given paths."""
        yield from ()


class AnyPaths(ObjectiveModel):
    """Nothing is minimised."""

    def cost(self, model: Model) -> Any:
        return 0


class TotalLength(ObjectiveModel):
    """Minimise the sum of the paths' lengths, each times the weight of its demand."""

    def cost(self, model: Model) -> Any:
        demands = model.layout.demands.items()
        return pyo.quicksum(demand.weight * length(model, path) for path, demand in demands)


class LongestPath(ObjectiveModel):
    """Minimise the length of the longest path.

    With one demand, path 1 is required to be the longest. With several, the binary variables
    ``is_longest`` choose that path, and ``counted`` copies its arcs. No variable then has to hold a
    length, so all of them stay integers.
    """

    symmetric = False

    def add(self, model: Model) -> None:
        if len(model.layout.instance.query.demands) > 1:
            model.is_longest = pyo.Var(model.PATHS, domain=pyo.Binary)
            model.counted = pyo.Var(model.PATHS, model.ARCS, domain=pyo.Binary)
            model.one_is_longest = pyo.Constraint(expr=pyo.quicksum(model.is_longest.values()) == 1)
            model.counted_is_on_it = pyo.ConstraintList()
            for index, counted in model.counted.items():
                model.counted_is_on_it.add(counted <= model.uses[index])
                model.counted_is_on_it.add(counted <= model.is_longest[index[0]])
        super().add(model)

        @model.Constraint(model.PATHS)
        def path_is_no_longer(model: Model, path: int) -> Any:
            return relation(
                model.layout.demands[path].weight * length(model, path) <= self.cost(model)
            )

    def cost(self, model: Model) -> Any:
        layout, net = model.layout, model.layout.instance.net
        if len(layout.instance.query.demands) == 1:
            return layout.demands[1].weight * length(model, 1)
        return pyo.quicksum(
            layout.demands[index[0]].weight
            * net.lengths.item(link_of(layout.darts[index[1:]]))
            * counted
            for index, counted in model.counted.items()
        )

    def ordered(self, model: Model, paths: Sequence[Ints]) -> list[Ints]:
        instance = model.layout.instance
        several = len(instance.query.demands) > 1
        return list(paths) if several else sorted(paths, key=instance.length, reverse=True)

    def values(self, model: Model, paths: Sequence[Ints]) -> Values:
        layout = model.layout
        if len(layout.instance.query.demands) > 1:
            costs = [
                d.weight * layout.instance.length(paths[at - 1]) for at, d in layout.demands.items()
            ]
            longest = costs.index(max(costs)) + 1
            taken = {(longest, *arc) for arc in layout.arcs(paths[longest - 1])}
            yield from ((own, path == longest) for path, own in model.is_longest.items())
            yield from ((own, index in taken) for index, own in model.counted.items())


class TouchedRisks(ObjectiveModel):
    """Minimise the number of risks that have an owner.

    Under capacities a risk may have several owners, and ``touched`` counts it once.
    """

    def cost(self, model: Model) -> Any:
        layout = model.layout
        if layout.instance.query.capacities is None:
            return layout.weighted((("risk", risk), owns) for (_, risk), owns in model.owns.items())
        model.touched = pyo.Var(model.RISKS, domain=pyo.Binary)

        @model.Constraint(model.PATHS, model.RISKS)
        def owned_risk_is_touched(model: Model, path: int, risk: str) -> Any:
            return model.owns[path, risk] <= model.touched[risk]

        return layout.weighted((("risk", risk), own) for risk, own in model.touched.items())

    def values(self, model: Model, paths: Sequence[Ints]) -> Values:
        instance = model.layout.instance
        touched = {instance.describe(item) for path in paths for item in instance.touched(path)}
        for risk, variable in (model.component("touched") or {}).items():
            yield variable, ("risk", risk) in touched


class RoutedPaths(ObjectiveModel):
    """Maximise the number of paths that are routed."""

    def add(self, model: Model) -> None:
        self.start_routed_paths(model)
        model.number_of_paths = pyo.Objective(expr=self.cost(model), sense=pyo.maximize)

    def start_routed_paths(self, model: Model) -> None:
        model.routed = pyo.Var(model.PATHS, domain=pyo.Binary)

        @model.Constraint(model.PATHS)
        def routed_path_starts(model: Model, path: int) -> Any:
            return flow(model, path, routing.first_arcs(model, path)) == model.routed[path]

        routing.keep_disjoint(model)

    def cost(self, model: Model) -> Any:
        return pyo.quicksum(model.routed.values())

    def values(self, model: Model, paths: Sequence[Ints]) -> Values:
        return ((model.routed[path], path <= len(paths)) for path in model.PATHS)


class UnroutedPaths(RoutedPaths):
    """Minimise the number of paths that are not routed. Other paths may pass their ends."""

    def add(self, model: Model) -> None:
        self.start_routed_paths(model)
        model.cost = pyo.Objective(expr=len(model.PATHS) - self.cost(model), sense=pyo.minimize)
        layout = model.layout
        if layout.instance.disjoint != "node":
            return
        terminals = [node for node in layout.inner if node in layout.terminals]

        @model.Constraint(model.PATHS, terminals)
        def end_of_routed_path_is_not_passed(model: Model, path: int, node: str) -> Any:
            if node not in layout.ends(path):
                return pyo.Constraint.Skip
            passing = (flow(model, other, layout.entering[node]) for other in layout.passing(node))
            return pyo.quicksum(passing) <= 1 - model.routed[path]

    def answer(self, model: Model, paths: dict[int, Ints]) -> list[Ints]:
        return [paths.get(path, ints([])) for path in model.PATHS]

    def values(self, model: Model, paths: Sequence[Ints]) -> Values:
        return ((model.routed[path], len(paths[path - 1]) > 0) for path in model.PATHS)


class SharedItems(ObjectiveModel):
    """Minimise the number, or the weight, of the items that several paths touch."""

    def add(self, model: Model) -> None:
        routing.start_every_path(model)
        sharing.allow_sharing(model)
        model.cost = pyo.Objective(expr=self.cost(model), sense=pyo.minimize)

    def cost(self, model: Model) -> Any:
        return sharing.shared_weight(model)


class DiscountedPair(ObjectiveModel):
    """Minimise the length of path 1 plus alpha times the length of path 2."""

    symmetric = False

    def add(self, model: Model) -> None:
        super().add(model)
        model.discount = model.layout.instance.query.objective.discount
        # Left to itself, the objective gives the discount to the longer path.
        if model.discount == "shorter":
            shorter = relation(length(model, 2) <= length(model, 1))
            model.discounted_path_is_shorter = pyo.Constraint(expr=shorter)

    def cost(self, model: Model) -> Any:
        return length(model, 1) + model.layout.instance.query.objective.alpha * length(model, 2)

    def ordered(self, model: Model, paths: Sequence[Ints]) -> list[Ints]:
        return sorted(paths, key=model.layout.instance.length, reverse=model.discount == "shorter")


class FrontierPair(AnyPaths):
    """One step of a sweep, which sets the objective and ``most[p]``, the limit on path p."""

    symmetric = False

    def add(self, model: Model) -> None:
        super().add(model)
        longest = float(model.layout.instance.net.lengths.sum())
        model.most = pyo.Param(model.PATHS, initialize=longest, mutable=True)

        @model.Constraint(model.PATHS)
        def length_is_at_most(model: Model, path: int) -> Any:
            return None, length(model, path), model.most[path]


OBJECTIVES: dict[Feature, ObjectiveModel] = {
    Feature.MOST_PATHS: RoutedPaths(),
    Feature.EXISTENCE: AnyPaths(),
    Feature.LENGTH: TotalLength(),
    Feature.LONGEST: LongestPath(),
    Feature.RISKS: TouchedRisks(),
    Feature.SHARED: SharedItems(),
    Feature.UNROUTED: UnroutedPaths(),
    Feature.PAIR: DiscountedPair(),
    Feature.SWEEP: FrontierPair(),
}
