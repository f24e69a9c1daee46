"""A branch and bound that the student steers, with a record of it that can be drawn."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo
from matplotlib.axes import Axes

from divpath.backends.driver import Driver
from divpath.backends.growing import GrowingModel
from divpath.core.errors import InputError, listing, quoted
from divpath.plots.figure import drawn_on, font_size
from divpath.runtime.deadline import Deadline

TOLERANCE = 1e-6
COLORS = {
    "branched": "#eeeeee",
    "incumbent": "#b5e0a0",
    "pruned": "#a6d8f0",
    "infeasible": "#fdae6b",
    "open": "#f5e663",
}


@dataclass(eq=False)
class Subproblem:
    """A relaxation that was solved. ``incumbent`` is the best integer cost known before it."""

    number: int
    fixed: dict[str, int]
    bound: float
    is_integer: bool
    incumbent: float
    children: list["Subproblem"] = field(default_factory=list)


class Search:
    """Solves LP relaxations of a model with some variables fixed, and draws them as a tree.

    Parameters
    ----------
    model
        A Pyomo model that minimises, and whose variables are all binary.

    Examples
    --------
    >>> model = pyo.ConcreteModel()
    >>> model.y = pyo.Var(["A", "B"], domain=pyo.Binary)
    >>> model.enough = pyo.Constraint(expr=2 * model.y["A"] + 2 * model.y["B"] >= 1)
    >>> model.cost = pyo.Objective(expr=3 * model.y["A"] + 4 * model.y["B"])
    >>> Search(model).relax({"y[A]": 0})
    (2.0, {'y[A]': 0.0, 'y[B]': 0.5})
    """

    def __init__(self, model: Any) -> None:
        self._model = model.clone()
        self._variables = {v.name: v for v in self._model.component_data_objects(pyo.Var)}
        self.solved: list[Subproblem] = []
        self.incumbent = math.inf

    def relax(self, fixed: Mapping[str, int]) -> tuple[float, dict[str, float]]:
        """Return the LP bound, and the value of each variable, when these are fixed at 0 or 1.

        If the relaxation is infeasible, the bound is infinite and there are no values.
        """
        if not isinstance(fixed, Mapping):
            raise InputError("relax takes a dictionary from names to 0 or 1. The root is {}.")
        for name, value in fixed.items():
            if name not in self._variables:
                known = listing(list(self._variables))
                raise InputError(f"there is no variable {quoted(name)}. They are {known}.")
            if value not in (0, 1):
                raise InputError(f"{name} can be fixed at 0 or at 1, but not at {value!r}.")
        for name, variable in self._variables.items():
            variable.bounds = fixed.get(name, 0), fixed.get(name, 1)
        optimum = Driver(GrowingModel(self._model), Deadline()).relax()
        bound = round(optimum.objective, 9)
        values = {variable.name: round(value, 9) + 0 for variable, value in optimum.values}
        values = dict(sorted(values.items()))

        is_integer = bound < math.inf and all(value in (0, 1) for value in values.values())
        node = Subproblem(len(self.solved) + 1, dict(fixed), bound, is_integer, self.incumbent)
        if not any(earlier.fixed == node.fixed for earlier in self.solved):
            ancestors = [other for other in self.solved if other.fixed.items() < fixed.items()]
            if ancestors:
                max(ancestors, key=lambda other: len(other.fixed)).children.append(node)
            self.solved.append(node)
        if is_integer:
            self.incumbent = min(self.incumbent, bound)
        return bound, values

    def outcome(self, node: Subproblem) -> str:
        """Return what became of a subproblem. It is "open" if it still needs branching."""
        if node.children:
            return "branched"
        if node.bound == math.inf:
            return "infeasible"
        if node.is_integer and node.bound < node.incumbent:
            return "incumbent"
        return "pruned" if node.bound >= self.incumbent - TOLERANCE else "open"

    def draw(self) -> Axes:
        """Draw the subproblems, numbered in the order in which they were solved."""
        places: dict[Subproblem, tuple[float, int]] = {}
        leaves: list[Subproblem] = []

        def place(node: Subproblem) -> float:
            below = [place(child) for child in node.children]
            if not below:
                leaves.append(node)
            places[node] = sum(below) / len(below) if below else len(leaves), -len(node.fixed)
            return places[node][0]

        for node in self.solved:
            if node not in places:
                place(node)
        depth = max((len(node.fixed) for node in self.solved), default=0)
        with drawn_on(None, None, (1 + 1.35 * len(leaves), 1.25 * (depth + 1))) as axes:
            for node, (x, y) in places.items():
                outcome = self.outcome(node)
                bound = "no solution" if node.bound == math.inf else f"bound {node.bound:.4g}"
                _write(axes, x, y, f"node {node.number}\n{bound}\n{outcome}", COLORS[outcome])
                for child in node.children:
                    to_x, to_y = places[child]
                    axes.plot([x, to_x], [y, to_y], color="#888888", lw=1)
                    added = sorted(child.fixed.items() - node.fixed.items())
                    decision = "\n".join(f"{name} = {value}" for name, value in added)
                    _write(axes, (x + to_x) / 2, (y + to_y) / 2, decision, "white")
            axes.set(xlim=(0.4, len(leaves) + 0.6), ylim=(-depth - 0.4, 0.4))
            axes.set_axis_off()
        return axes


def _write(axes: Axes, x: float, y: float, text: str, color: str) -> None:
    box = {"boxstyle": "round,pad=0.25", "facecolor": color, "linewidth": 0}
    axes.text(x, y, text, ha="center", va="center", fontsize=font_size(10), bbox=box)
