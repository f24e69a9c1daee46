"""Every method, in the order in which "auto" tries them: from the cheapest to the solver.

This table drives the choice of a method, "auto", ``divpath info``, the help text and the tests. It
imports no method, so that ``divpath --help`` stays quick.
"""

from collections.abc import Callable, Collection
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from divpath.core.errors import NotApplicableError, quoted, require_choice

if TYPE_CHECKING:
    from divpath.core.instance import Instance
    from divpath.methods.search import Search

BY_LENGTHS = "length longest"  # the objectives of `minimize` that follow from the paths' lengths
OBJECTIVES = {  # of each public question
    "max_paths": "count",
    "min_cut": "cut",
    "k_paths": f"existence {BY_LENGTHS} risks shared",
    "disjoint_paths": f"existence {BY_LENGTHS} shared unrouted",
    "pair": "pair",
    "pair_sweep": "sweep",
}
EVERYTHING = "*"
SIDE = "demands weights own-avoid via waypoints most least count-limit spread existing"
LACKS = {
    "non-crossing": "it cannot keep paths from crossing",
    "shared": "it finds only disjoint paths",
    "item-weights": "it takes no weights",
    "capacities": "it takes no capacities",
    "demands": "it takes one demand only",
    "own-avoid": "it takes no demand with things to avoid",
    "most": "it takes no limits",
    "least": "it takes no limits",
    "count-limit": "it takes no such limit",
}


@dataclass(frozen=True)
class Method:
    """One way to answer. It is run only on a query whose every feature it declares.

    ``code`` names a module of this package. That has ``run(search)``, and may have
    ``obstacle(instance)`` and, for ``divpath info``, ``network_obstacle(net)``: the reason why the
    method does not apply, or None. "module:function" names a step of "auto", which has no obstacle
    and cannot be asked for by name. Features are those of `Query.features`, as words.
    """

    name: str
    code: str
    _: KW_ONLY
    exact: str = ""  # the features that it solves exactly
    partial: str = ""  # those for which it may give only a bound, or only paths
    needs: str = ""  # one that it is run only with
    auto: bool = True  # whether "auto" tries it
    proves: bool = False  # it looks for a certificate, when an answer is known without one
    climbs: bool = False  # it counts paths by asking whether one more exists

    @property
    def named(self) -> bool:
        return ":" not in self.code

    @cached_property
    def _declared(self) -> frozenset[str]:
        return frozenset(f"{self.exact} {self.partial} {self.needs}".split())

    @cached_property
    def _module(self) -> ModuleType:
        return import_module(f"divpath.methods.{self.code.partition(':')[0]}")

    def unknown(self, features: Collection[str]) -> list[str]:
        """Those of the features that it has not declared."""
        declared = self._declared
        return [] if EVERYTHING in declared else sorted(set(features).difference(declared))

    def part(self, name: str) -> Callable[..., Any] | None:
        """The function of this name in its module, if it has one."""
        return getattr(self._module, name, None)

    def obstacle(self, instance: "Instance") -> str | None:
        for feature in self.unknown(instance.query.features):
            return LACKS.get(feature, f"it does not know {quoted(feature)}")
        if self.needs and self.needs not in instance.query.features:
            return f"it is for questions with {self.needs}"
        obstacle = self.part("obstacle") if self.named else None
        return obstacle(instance) if obstacle else None

    def require(self, instance: "Instance") -> None:
        obstacle = self.obstacle(instance)
        if obstacle is not None:
            raise NotApplicableError(f'{quoted(self.name)} does not apply: {obstacle}. Use "auto".')

    def run(self, search: "Search") -> None:
        run = self.part(self.code.partition(":")[2] or "run")
        assert run is not None, self.code
        if self.climbs and search.objective.counts:
            search.climb(run)
        else:
            run(search)


ANY_K = "existence length risks"  # the objectives that need k disjoint paths first

# fmt: off
METHODS = [
    Method("link-paths", "link_paths", exact="existence", partial="length risks", auto=False),
    Method("link-paths", "link_paths:if_it_applies", exact="existence"),
    Method("flow", "flow:shortest", partial="length non-crossing"),
    Method("flow", "conflict_search:unconstrained_flow", partial="length most least count-limit spread via waypoints non-crossing"),
    Method("flow", "flow", exact="count cut existence length", partial="risks"),
    Method("regional-tension", "regional_tension", exact="non-crossing", partial=f"count {ANY_K} most least", auto=False),
    Method("regional-tension", "regional_tension:plane", partial="length non-crossing most least"),
    Method("regional-dual", "regional", exact="cut non-crossing", partial=f"count {ANY_K} capacities", auto=False),
    Method("regional-dual", "regional:drawn", partial=f"count cut {ANY_K} non-crossing capacities"),
    Method("flow", "flow:relaxed", partial=f"count cut {ANY_K} non-crossing"),
    Method("flow", "flow:guarded", partial=f"count cut {ANY_K} non-crossing"),
    Method("flow", "flow:relaxed_without_limits", partial="count most least count-limit non-crossing"),
    Method("cut-search", "cut_search:single_item", partial=f"count cut {ANY_K} non-crossing"),
    Method("bounded-degree", "bounded_degree", exact="existence", partial="count length risks", auto=False),
    Method("bounded-degree", "bounded_degree:if_it_applies", partial=f"count {ANY_K} non-crossing"),
    Method("negotiation", "negotiation:run", partial=f"count cut {ANY_K} non-crossing"),
    Method("cut-search", "cut_search:run", exact="cut", partial=f"count {ANY_K} non-crossing", proves=True),
    Method("regional-dual", "regional:redrawn", partial=f"count cut {ANY_K} non-crossing"),
    Method("regional-tension", "regional_tension:drawn", partial=f"count {ANY_K} non-crossing most least"),
    Method("ilp", "bottleneck:run", partial=f"count {ANY_K}"),
    Method("min-sum", "min_sum", partial="pair most least", auto=False),
    Method("min-sum", "min_sum:run", partial="pair sweep"),
    Method("exchange", "exchange:run", partial="pair sweep"),
    Method("local-search", "local_search:run", partial="length non-crossing"),
    Method("conflict-search", "conflict_search:run", exact=f"count existence {BY_LENGTHS} {SIDE} non-crossing", partial="risks", climbs=True, proves=True),
    Method("prefix-search", "conflict_search:run", exact="pair sweep most least count-limit", proves=True),
    Method("conflict-search", "sharing:disjoint_first", partial=f"shared {SIDE} non-crossing item-weights"),
    Method("regional-tension", "regional_tension:elsewhere", partial=f"count {ANY_K} non-crossing most least"),
    Method("hitting-set", "sharing:run", exact=f"shared {SIDE} non-crossing", proves=True),
    Method("dag", "dag", exact=f"count {ANY_K} pair sweep"),
    Method("color-sets", "color_sets", exact=f"count {ANY_K}", auto=False),
    Method("color-sets", "color_sets:if_few", exact=ANY_K),
    Method("hitting-set", "fewest_risks:run", exact="risks most least count-limit non-crossing", proves=True),
    Method("hitting-set", "weighted:run", exact=f"cut risks shared {SIDE} non-crossing", needs="item-weights", proves=True),
    Method("cut-search", "weighted:cut", exact="cut", partial=f"count {SIDE} non-crossing", needs="capacities"),
    Method("conflict-search", "conflict_search:without_roomy_items", partial=f"count existence {BY_LENGTHS} pair {SIDE} non-crossing", needs="capacities", climbs=True, proves=True),
    Method("hitting-set", "unrouted:run", exact=f"unrouted {SIDE} capacities", proves=True),
    Method("hitting-set", "overlap:run", exact=f"existence {BY_LENGTHS} pair {SIDE} non-crossing item-weights", needs="overlap", proves=True),
    Method("ilp", "programs", exact=EVERYTHING),
    Method("exhaustive", "exhaustive", exact=EVERYTHING, auto=False),
]
# fmt: on


def minimized(problem: str) -> str:
    """What ``--minimize`` takes in this question."""
    return "|".join([*OBJECTIVES[problem].split()[1:], "none"])


def named(problem: str) -> dict[str, Method]:
    """The methods that may be asked for by name in this question."""
    objectives = OBJECTIVES[problem].split()
    return {m.name: m for m in METHODS if m.named and len(m.unknown(objectives)) < len(objectives)}


def find(problem: str, name: str) -> Method | None:
    """The method of this name. None for "auto"."""
    if isinstance(name, str) and name == "auto":
        return None
    require_choice("method", name, ["auto", *named(problem)])
    return named(problem)[name]
