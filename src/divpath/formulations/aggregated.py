"""The arc-flow model with one big-M constraint for each risk. See ``models/aggregated.md``."""

from typing import Any

from divpath.formulations.arc_flow import ArcFlow
from divpath.formulations.layout import Model
from divpath.formulations.routing import flow


class Aggregated(ArcFlow):
    """The arc-flow model with one constraint for each path and risk.

    It has fewer constraints and the same integer solutions, but a weaker LP relaxation.

    It is meant for teaching.
    """

    name = "aggregated"

    def link_flows_to_risks(self, model: Model) -> None:
        layout = model.layout

        @model.Constraint(model.PATHS, model.RISKS)
        def path_needs_its_risks(model: Model, path: int, risk: str) -> Any:
            links = layout.risks[risk]
            arcs = [arc for link in links for arc in layout.along[link]]
            return flow(model, path, arcs) <= len(links) * model.owns[path, risk]
