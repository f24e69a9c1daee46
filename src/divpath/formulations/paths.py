"""The path formulation, solved by column generation. See ``models/paths.md``."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pyomo.environ as pyo

from divpath.backends.growing import AddedColumn, Dual
from divpath.core.arrays import Ints, ints
from divpath.core.darts import link_of
from divpath.core.errors import NotApplicableError
from divpath.core.features import Feature
from divpath.core.instance import Instance
from divpath.core.objective import Discounted
from divpath.formulations.layout import Layout, Model, require_size
from divpath.formulations.pricing import PathPricer
from divpath.formulations.program import Program, assign
from divpath.formulations.routing import relation
from divpath.runtime.deadline import Deadline

MOST_COLUMNS = 200_000

# The two paths of a pair cost differently, so each has flow variables of its own, whose indices
# start with (1,) or (2,). In every other question all paths have the same role, ().
Role = tuple[int, ...]
Route = tuple[Role, tuple[int, ...]]  # a column: its role, and its darts


class PathColumns(Program):
    """A variable for each path, which is generated when its reduced cost is negative.

    The flow on each arc and the number of users of each item are variables too, and equal sums of
    path variables. So the pricing problem sees any side constraint on them, through the duals.
    Their lower bounds are -1, which is never reached: a binding bound would take the dual value
    that the pricing needs.
    """

    name, prices = "paths", True
    features = frozenset(
        {
            Feature.MOST_PATHS,
            Feature.EXISTENCE,
            Feature.LENGTH,
            Feature.RISKS,
            Feature.PAIR,
            Feature.UPPER_LIMIT,
            Feature.LOWER_LIMIT,
            Feature.RISK_LIMIT,
            Feature.ITEM_WEIGHTS,
            Feature.CAPACITIES,
        }
    )

    @classmethod
    def why_not(cls, instance: Instance) -> str | None:
        if instance.query.features >= {Feature.RISKS, Feature.CAPACITIES}:
            return "it would count a risk once for each of its paths"
        return super().why_not(instance)

    def build(self) -> Model:
        instance, k = self.instance, self.slots
        require_size(8 * len(instance.net.links) + len(instance.items.members))
        model: Model = pyo.ConcreteModel(instance.query.problem)
        layout = model.layout = Layout(instance, instance.slots[:1], self.closed)
        self.roles: list[Role] = [(1,), (2,)] if isinstance(self.objective, Discounted) else [()]
        self.holders = instance.all_items_of if self.editable else instance.items_of
        usable = np.unique(self.holders.gather(link_of(ints(list(layout.darts.values())))))
        self.items = {item: instance.describe(item) for item in usable.tolist()}
        self.arcs = {dart: arc for arc, dart in layout.darts.items()}
        self.pricing = PathPricer(layout, self.holders)
        self.columns: dict[Route, Any] = {}

        flows = [(*role, *arc) for role in self.roles for arc in layout.darts]
        model.ROLES = pyo.RangeSet(len(self.roles))
        model.ARCS = pyo.Set(initialize=list(layout.darts), dimen=3)
        model.FLOWS = pyo.Set(initialize=flows, dimen=3 + len(self.roles[0]))
        model.ITEMS = pyo.Set(initialize=list(self.items.values()), dimen=2)
        model.chosen = pyo.VarList(domain=pyo.Integers, bounds=(0, k))
        model.flow = pyo.Var(model.FLOWS, domain=pyo.Integers, bounds=(-1, k + 1))
        model.users = pyo.Var(model.ITEMS, domain=pyo.Integers, bounds=(-1, k + 1))
        counts = (0, k) if self.objective.counts else (k // len(self.roles),) * 2
        model.routed = pyo.Var(model.ROLES, domain=pyo.Integers, bounds=counts)

        # Each new column is added to the left side of these three kinds of constraints.
        model.paths_are_chosen = pyo.Constraint(model.ROLES, rule=_columns_sum_to(model.routed))
        model.flow_is_its_paths = pyo.Constraint(model.FLOWS, rule=_columns_sum_to(model.flow))
        model.users_are_its_paths = pyo.Constraint(model.ITEMS, rule=_columns_sum_to(model.users))

        @model.Constraint(model.ITEMS)
        def item_has_one_path(model: Model, kind: str, name: str) -> Any:
            return model.users[kind, name] <= layout.room(kind, name)

        self._add_objective(model)
        return model

    def _add_objective(self, model: Model) -> None:
        objective = self.objective
        lengths = self.instance.net.lengths.tolist()

        def length(role: Role) -> Any:
            arcs = self.arcs.items()
            return pyo.quicksum(lengths[link_of(d)] * model.flow[(*role, *a)] for d, a in arcs)

        if objective.counts:
            model.number_of_paths = pyo.Objective(expr=model.routed[1], sense=pyo.maximize)
        elif isinstance(objective, Discounted):
            model.cost = pyo.Objective(expr=length((1,)) + objective.alpha * length((2,)))
            if objective.discount == "shorter":
                shorter = relation(length((2,)) <= length((1,)))
                model.discounted_path_is_shorter = pyo.Constraint(expr=shorter)
        else:
            risks = model.layout.weighted(own for own in model.users.items() if own[0][0] == "risk")
            costs = {Feature.EXISTENCE: 0, Feature.LENGTH: length(()), Feature.RISKS: risks}
            model.cost = pyo.Objective(expr=costs[objective.feature])

    def price(self, dual: Dual, below: float, most: int, deadline: Deadline) -> list[AddedColumn]:
        model, demand = self.model, self.instance.slots[0]
        prices = {item: -dual(model.users_are_its_paths[name]) for item, name in self.items.items()}

        def priced_columns(number: int, role: Role) -> Iterator[tuple[float, Route]]:
            costs = {d: -dual(model.flow_is_its_paths[(*role, *a)]) for d, a in self.arcs.items()}
            convexity_dual = dual(model.paths_are_chosen[number])
            for cost, path in self.pricing.paths(costs, prices, below + convexity_dual, deadline):
                route = role, tuple(path.tolist())
                if route not in self.columns and self.instance.query.admits([(demand, path)]):
                    yield cost - convexity_dual, route

        cheapest = heapq.merge(*(priced_columns(at, role) for at, role in enumerate(self.roles, 1)))
        return [
            AddedColumn(cost, *self._add(route)) for cost, route in list(islice(cheapest, most))
        ]

    def _add(self, route: Route) -> tuple[Any, list[Any]]:
        """Add a column, and return its variable and the constraints in which it appears."""
        if len(self.columns) >= MOST_COLUMNS:
            raise NotApplicableError(
                f'closing the gap needs over {MOST_COLUMNS:,} paths. Use "arc-flow".'
            )
        model = self.model
        role, darts = route
        variable = self.columns[route] = model.chosen.add()
        variable.value = 0
        rows = [model.paths_are_chosen[self.roles.index(role) + 1]]
        rows += [model.flow_is_its_paths[(*role, *self.arcs[dart])] for dart in darts]
        rows += [model.users_are_its_paths[self.items[item]] for item in self._touched(darts)]
        for row in rows:
            row.set_value((row.body + variable, 0))
        return variable, rows

    def _touched(self, darts: Sequence[int]) -> set[int]:
        return set(self.holders.gather(link_of(ints(darts))).tolist())

    def start_from(self, answer: Sequence[Ints]) -> bool:
        """Set the variables to this answer, and add a column for each of its paths that
        has none.
        """
        model = self.model
        roles = self.roles * (len(answer) // len(self.roles))
        routes = [(role, tuple(path.tolist())) for role, path in zip(roles, answer, strict=True)]
        has_new_column = any(route not in self.columns for route in routes)
        if isinstance(self.objective, Discounted) and has_new_column:
            longer_first = self.objective.discount == "shorter"
            answer = sorted(answer, key=self.instance.length, reverse=longer_first)
            routes = [(role, tuple(p.tolist())) for role, p in zip(roles, answer, strict=True)]
        for route in dict.fromkeys(routes):
            if route not in self.columns:
                self._add(route)
        chosen = Counter(routes)
        routed = len(routes) // len(self.roles)
        flows = Counter((*role, *self.arcs[dart]) for role, darts in routes for dart in darts)
        users = Counter(self.items[item] for _, darts in routes for item in self._touched(darts))
        return assign(
            [
                *((variable, chosen[route]) for route, variable in self.columns.items()),
                *((variable, flows[index]) for index, variable in model.flow.items()),
                *((variable, users[item]) for item, variable in model.users.items()),
                *((variable, routed) for variable in model.routed.values()),
            ]
        )

    def decode(self) -> list[Ints]:
        chosen = sorted(route for route, variable in self.columns.items() if variable.value)
        return [ints(route[1]) for route in chosen for _ in range(round(self.columns[route].value))]


def _columns_sum_to(total: Any) -> Any:
    """Return the rule for the constraints that equate a sum of columns, still empty, to a total."""
    return lambda _, *index: (-total[index], 0)
