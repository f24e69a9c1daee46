"""A question about one network: its demands, disjointness, objective and constraints."""

import math
import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from divpath.core import item_values, items
from divpath.core.arguments import flag, real, require_network, whole
from divpath.core.arrays import Floats, Ints, ints
from divpath.core.constraints import CONSTRAINTS, Constraint, Routed
from divpath.core.darts import link_of
from divpath.core.demand import MOST_PATHS, Commodity, Demand, Limit, limits_of, restrictions
from divpath.core.end_sets import EndSets, end_nodes, merged, site_notes
from divpath.core.errors import InputError, InputWarning, quoted, require_choice
from divpath.core.features import Feature
from divpath.core.limits import MAGNITUDE
from divpath.core.network import Network
from divpath.core.objective import Objective
from divpath.core.questions import QUESTIONS, Keywords, Question
from divpath.core.routes import given_paths, nodes_of
from divpath.core.tolerance import ROUNDING

Disjoint = Literal["link", "node", "risk"]
DISJOINTNESS = ("link", "node", "risk")
MOST_ANSWERS = 1_000_000
_SHAPING_KEYWORDS = ("k", "demands", "minimize", "alpha", "discount")  # a `Question` reads these


@dataclass(frozen=True, eq=False)
class Query:
    """A question with all its arguments checked, and its names turned into positions.

    The items in ``avoided`` and the ``limits`` apply to every demand, besides the demand's own.
    """

    net: Network
    problem: str  # the public function that asks it
    demands: tuple[Commodity, ...]
    objective: Objective
    disjoint: Disjoint = "link"
    ignore_unavoidable: bool = False
    avoided: Ints = field(default_factory=lambda: ints([]))
    limits: tuple[Limit, ...] = ()
    spread: tuple[Limit, ...] = ()  # ``most`` is the greatest difference between two paths
    existing: tuple[Ints, ...] = ()
    non_crossing: bool = False
    weights: Floats | None = None  # per item, where the objective counts items
    capacities: Floats | None = None
    best: int | None = None  # how many answers are wanted
    overlap: float | None = None  # how many items the paths may share, or how much weight
    end_sets: EndSets | None = None  # if ``net`` has lists of sources and targets merged into one
    notes: tuple[str, ...] = ()  # on how the names in the question were understood

    @classmethod
    def posed(
        cls, problem: str, net: Network, s: object, t: object, keywords: Keywords, **more: Any
    ) -> "Query":
        """Build the query from the name and the arguments of a public function."""
        question = QUESTIONS[problem]
        keywords = question.with_defaults(keywords)
        sources, targets = ([], []) if question.has_demands else _terminals(question, net, s, t)
        notes: list[str] = []
        if sources:
            notes += [*site_notes(net, "source", s), *site_notes(net, "target", t)]
            s, t = net.nodes[sources[0]], net.nodes[targets[0]]
        demands = question.demands(s, t, keywords)
        objective = question.objective(keywords)
        constraints = {key: own for key, own in keywords.items() if key not in _SHAPING_KEYWORDS}
        query = cls.of(net, problem, demands, objective, **constraints, **more)
        for key in ("weights", "capacities"):
            notes += item_values.empty_cell_notes(net, keywords.get(key), key)
        if notes:
            query = replace(query, notes=tuple(notes))
        if len(sources) + len(targets) <= 2:
            return query
        _refuse_with(
            "a list of ends",
            {
                "non_crossing": query.non_crossing,
                "best": query.best is not None,
                "a lower limit": Feature.LOWER_LIMIT in query.features,
                'a limit on risks under disjoint="node"': (
                    Feature.RISK_LIMIT in query.features and query.disjoint == "node"
                ),
            },
        )
        return merged(query, sources, targets)

    @classmethod
    def of(
        cls,
        net: Network,
        problem: str,
        demands: object,
        objective: Objective,
        *,
        disjoint: Disjoint = "link",
        ignore_unavoidable: object = False,
        avoid: object = (),
        limits: object = None,
        spread: object = None,
        existing: object = (),
        non_crossing: object = False,
        weights: object = None,
        capacities: object = None,
        best: object = None,
        overlap: object = None,
    ) -> "Query":
        """Check a user's keywords, and look up the names in them."""
        require_network(net)
        require_choice("disjoint", disjoint, DISJOINTNESS)
        commodities = tuple(Commodity.of(net, demand) for demand in cls.demands_in(demands))
        whole("the number of paths", sum(demand.count for demand in commodities), 1, MOST_PATHS)
        avoided = items.find(net, avoid, "avoid")
        for demand in commodities:
            demand.require_unavoided(net, np.concatenate([avoided, demand.avoided]))
        if overlap is not None:
            overlap = real("overlap", overlap, 0, MAGNITUDE, "a finite number, 0 or more")
        if weights is not None and not objective.counts_items and overlap is None:
            raise InputError(
                'weights are for min_cut, for an overlap, and for minimize="shared" or "risks".'
            )
        if weights is not None and capacities is not None and objective.counts:
            raise InputError("min_cut minimises the sum of weights or of capacities. Give one.")
        if best is not None and not objective.by_lengths:
            raise InputError(
                'best ranks answers by their lengths. Use minimize="length" or "longest".'
            )
        query = cls(
            net,
            problem,
            commodities,
            objective,
            disjoint,
            flag("ignore_unavoidable", ignore_unavoidable),
            avoided,
            limits_of(net, limits),
            limits_of(net, spread, "spread"),
            tuple(given_paths(net, existing, "existing path")),
            flag("non_crossing", non_crossing),
            item_values.weights_of(net, weights),
            _capacities(net, capacities, disjoint),
            None if best is None else whole("best", best, 1, MOST_ANSWERS),
            overlap,
        )
        query.require_compatible()
        return query

    def require_compatible(self) -> None:
        """Refuse the few combinations of keywords that have no meaning, or no method."""
        if self.overlap is not None:
            objective = self.objective
            _refuse_with(
                "overlap",
                {
                    f'minimize="{objective.feature}"': (
                        objective.counts_items or objective.leaves_out
                    ),
                    "best": self.best is not None,
                },
            )
        if self.objective.leaves_out:
            _refuse_with(
                'minimize="unrouted"',
                {
                    "spread": bool(self.spread),
                    "ignore_unavoidable": self.ignore_unavoidable,
                    'capacities under disjoint="node"': (
                        self.capacities is not None and self.disjoint == "node"
                    ),
                },
            )

    @staticmethod
    def demands_in(given: object) -> list[Demand]:
        """Return a list of `Demand` objects. A tuple stands for the first arguments of one."""
        demands = []
        for demand in items.listed(given):
            if isinstance(demand, tuple | list) and len(demand) in (2, 3):
                demand = Demand(*demand)
            if not isinstance(demand, Demand):
                raise InputError(f"demands are a list of divpath.Demand; {quoted(demand)} is none.")
            demands.append(demand)
        if not demands:
            raise InputError("there are no demands. Give one divpath.Demand or more.")
        return demands

    @property
    def question(self) -> Question:
        return QUESTIONS[self.problem]

    @property
    def asked_net(self) -> Network:
        """The network as the user gave it."""
        return self.net if self.end_sets is None else self.end_sets.original.net

    def as_asked(self, found: dict[str, Any]) -> dict[str, Any]:
        """Translate the paths and the items of a result back to `asked_net`."""
        return found if self.end_sets is None else self.end_sets.restored(found)

    @property
    def has_overlap(self) -> bool:
        """Whether the overlap is large enough for the paths to share any item at all."""
        return self.overlap is not None and (self.overlap >= 1 or self.weights is not None)

    @property
    def may_share(self) -> bool:
        return self.objective.allows_sharing or self.has_overlap

    @property
    def most_shared(self) -> float:
        """The number or the weight of the items that may be shared, with a tolerance."""
        overlap = self.overlap or 0
        return math.floor(overlap) if self.weights is None else overlap * (1 + ROUNDING)

    @cached_property
    def constraints(self) -> list[Constraint]:
        return [constraint for constraint in CONSTRAINTS if constraint.is_in(self)]

    @cached_property
    def features(self) -> frozenset[Feature]:
        """The objective and the kinds of constraint, which a method must all support."""
        return frozenset([self.objective.feature, *(own.feature for own in self.constraints)])

    def limits_of(self, demand: Commodity) -> list[Limit]:
        """Return the limits on sums along this demand's paths, such as their delay."""
        return [limit for limit in (*self.limits, *demand.limits) if limit.counter is None]

    def counts_of(self, demand: Commodity) -> list[Limit]:
        """Return the limits on how many distinct risks a path of this demand touches."""
        return [limit for limit in (*self.limits, *demand.limits) if limit.counter is not None]

    @cached_property
    def totalled(self) -> dict[str, Limit]:
        """The attributes that have a limit or a spread, by the names that the user gave."""
        ranges = [limit for demand in self.demands for limit in self.limits_of(demand)]
        return {limit.name: limit for limit in (*ranges, *self.spread)}

    def admits(self, routed: Routed) -> bool:
        """Return whether these paths, each with its demand, meet the constraints other than
        sharing.
        """
        return all(constraint.admits(self, routed) for constraint in self.constraints)

    def asking(self, objective: Objective, k: int | None = None) -> "Query":
        """Return this query with another objective and, if given, ``k`` paths of its demand."""
        demands = self.demands if k is None else (replace(self.demands[0], count=k),)
        weights = self.weights if objective.counts_items or self.has_overlap else None
        return replace(self, objective=objective, demands=demands, weights=weights, best=None)

    def to_dict(self) -> dict[str, Any]:
        """Return the query as a result records it, with ids in place of positions."""
        if self.end_sets is not None:
            return self.end_sets.to_dict()
        net, first = self.net, self.demands[0]
        if self.question.has_demands:
            existing = [(nodes_of(net, path), link_of(path)) for path in self.existing]
            asked: dict[str, Any] = {
                "demands": [demand.to_dict(net) for demand in self.demands],
                "spread": {limit.name: limit.most for limit in self.spread} or None,
                "existing": [
                    {"nodes": net.nodes.take(nodes), "links": net.links.take(links)}
                    for nodes, links in existing
                ],
            }
        else:
            asked = {"source": net.nodes[first.source], "target": net.nodes[first.target]}
        if "k" in self.question.defaults:
            asked["k"] = first.count
        if "non_crossing" in self.question.defaults:
            asked["non_crossing"] = self.non_crossing
        for key, values in ("weights", self.weights), ("capacities", self.capacities):
            asked |= {} if values is None else {key: item_values.record(net, values)}
        if self.best is not None:
            asked["best"] = self.best
        if self.overlap is not None:
            asked["overlap"] = int(self.overlap) if self.overlap.is_integer() else self.overlap
        if self.totalled:
            asked["attributes"] = {name: net.attribute_name(name) for name in self.totalled}
        return {
            **asked,
            **self.objective.to_dict(),
            "disjoint": self.disjoint,
            "ignore_unavoidable": self.ignore_unavoidable,
            **restrictions(net, self.avoided, self.limits),
        }


def _terminals(
    question: Question, net: Network, s: object, t: object
) -> tuple[list[int], list[int]]:
    """Return the positions of the sources and of the targets."""
    sources = end_nodes(require_network(net), "source", s)
    targets = end_nodes(net, "target", t)
    if len(sources) + len(targets) > 2:
        if not question.takes_end_sets:
            raise InputError(
                f"{question.name} takes one source and one target. "
                "Lists of nodes, and sites that have several, "
                "are for k_paths, max_paths and min_cut."
            )
        node = min(set(sources).intersection(targets), default=None)
        if node is not None:
            raise InputError(f"{quoted(net.label(node))} is both a source and a target.")
    return sources, targets


def _refuse_with(subject: str, others: dict[str, bool]) -> None:
    for name, is_given in others.items():
        if is_given:
            raise InputError(f"{subject} does not work together with {name}. Leave one out.")


def _capacities(net: Network, given: object, disjoint: str) -> Floats | None:
    """Read the capacities, and warn of those on items that paths may share anyway."""
    values = item_values.capacities_of(net, given)
    idle = {"risk": ("links", "nodes"), "link": ("nodes",), "node": ()}[disjoint]
    for kind in () if values is None else item_values.record(net, values).keys() & idle:
        warnings.warn(
            f'the capacities of {kind} do not count with disjoint="{disjoint}". Use "{kind[:-1]}".',
            InputWarning,
            stacklevel=4,
        )
    return values
