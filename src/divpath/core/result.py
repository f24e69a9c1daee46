"""The result that every question returns, and the records that it holds."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import accumulate, islice, pairwise
from typing import TYPE_CHECKING, Any, Literal, TypedDict

import numpy as np

from divpath.core.arrays import Ints
from divpath.core.darts import link_of, reverse
from divpath.core.items import Items
from divpath.core.network import Network

if TYPE_CHECKING:
    from divpath.core.demand import Commodity

FORMAT = "divpath-result/1"

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]


class QueryRecord(TypedDict, total=False):
    """A result's ``query``: the keywords of its question, with names turned into ids."""

    source: str | list[str]
    target: str | list[str]
    demands: list[dict[str, Any]]
    k: int
    minimize: str | None
    alpha: float
    discount: Literal["shorter", "longer"]
    non_crossing: bool
    shorten: bool
    subroutine: str
    disjoint: Literal["link", "node", "risk"]
    ignore_unavoidable: bool
    avoid: Items | None
    limits: dict[str, float | list[float | None]] | None
    spread: dict[str, float] | None
    existing: list[dict[str, list[str]]]
    attributes: dict[str, str]
    method: str
    solver: str | None
    time_limit: float | None
    prove: bool
    formulation: str
    weights: dict[str, Any]
    capacities: dict[str, Any]
    best: int
    overlap: float
    network: dict[str, Any]


class TradeOff(TypedDict):
    """An entry of a sweep's ``frontier``. ``alpha`` is the range in which it is best, if any."""

    shorter: float
    longer: float
    alpha: list[float] | None
    paths: list[dict[str, Any]]


class Certificate(TypedDict, total=False):
    """A result's ``certificate``. ``docs/certificates.md`` describes each kind."""

    walk: list[dict[str, Any]]
    rotation: dict[str, list[str]]
    potentials: dict[str, list[float]]
    circulation: dict[str, Any]
    tree: list[list[Any]]
    alternatives_tree: list[Any]
    length_tree: list[list[Any]]
    cores: list[dict[str, Any]]
    conflicts: list[dict[str, Any]]
    multipliers: list[dict[str, dict[str, int]]]


class LeftOut(TypedDict):
    """A demand of which ``count`` paths are not routed. ``demand`` is its index, from 0."""

    demand: int
    source: str
    target: str
    count: int


class Obstacle(TypedDict):
    """Why there are no paths: ``constraints`` that cannot hold together, though any fewer can.

    ``nearest`` gives, for the limits among them, the nearest value that can hold with the rest.
    """

    constraints: list[str]
    nearest: dict[str, float]
    reason: str  # the same as a sentence


@dataclass(frozen=True)
class Path:
    """A simple path, by ids.

    Attributes
    ----------
    nodes, links
        From the source to the target.
    length
        The sum of its links' lengths.
    totals
        The sum of each attribute that ``limits`` or ``spread`` names.
    """

    nodes: list[str]
    links: list[str]
    length: float
    totals: dict[str, float] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """Return its attributes as a dictionary."""
        return {
            **vars(self),
            "nodes": list(self.nodes),
            "links": list(self.links),
            "totals": dict(self.totals),
        }


def left_out(net: Network, demands: Sequence["Commodity"], paths: Sequence[Ints]) -> list[LeftOut]:
    """List the demands that are not routed in full. An empty path is one that is left out."""
    found = []
    remaining = iter(paths)
    for at, demand in enumerate(demands):
        count = sum(1 for path in islice(remaining, demand.count) if not len(path))
        if count:
            source, target = net.nodes[demand.source], net.nodes[demand.target]
            found.append(LeftOut(demand=at, source=source, target=target, count=count))
    return found


def labelled(net: Network, paths: Sequence[Ints], totalled: Sequence[str] = ()) -> list[Path]:
    """Turn arrays of darts into `Path` objects, with totals of the ``totalled`` attributes."""
    if not paths:
        return []
    darts = np.concatenate(paths)
    taken = link_of(darts)
    nodes = net.nodes.take(net.ends.take(reverse(darts)))
    links = net.links.take(taken)
    lengths = net.lengths.take(taken)
    values = {name: net.attribute(name).take(taken) for name in totalled}
    bounds = [0, *accumulate(map(len, paths))]
    sources = net.nodes.take(net.ends.take(darts.take(bounds[:-1])))
    return [
        Path(
            [source, *nodes[start:end]],
            links[start:end],
            float(lengths[start:end].sum()),
            {name: float(along[start:end].sum()) for name, along in values.items()},
        )
        for source, (start, end) in zip(sources, pairwise(bounds), strict=True)
    ]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """An answer that has passed the checker. The questions return it.

    Attributes
    ----------
    problem
        The name of the function that was asked.
    query
        Its keywords, and under "network" how the network was read.
    status
        "optimal"; "feasible": not proven best, or the yes of ``minimize=None``; "infeasible";
        "unbounded"; or "unknown".
    value
        The number of paths, the size of the cut, or what was minimised.
    lower_bound, upper_bound
        They enclose the true optimum. None where there is none.
    paths
        Each with ``nodes``, ``links``, ``length`` and ``totals``.
    cut
        The "risks", "links" and "nodes" whose loss leaves no path, or too few.
    method, solver
        The method that answered, and the engine if one ran.
    proof
        "certificate" if the checker has proved the status. With "algorithm" or "solver" it has
        checked the paths and the cut, and the bound rests on that word.
    certificate
        What the checker needs besides the paths and the cut.
    ignored_risks
        The unavoidable risks, if they were set aside.
    notes
        Sentences for the user.
    stopped
        Why the search ended early: "time_limit", "interrupt" or "size_limit".
    seconds
        The time of the whole call, with the check.
    shared
        With ``minimize="shared"`` or an ``overlap``, the items that the paths share.
    guarantee
        With ``method="min-sum"``, the most that the value can be, as a multiple of the optimum.
    frontier
        The pairs of a sweep.
    obstacle
        Of a "no" under constraints, those that cannot hold together.
    alternatives
        With ``best``, the best answers in order, each a list of paths. The first is ``paths``.
    unrouted
        With ``minimize="unrouted"``, the demands whose paths are left out, each with its place in
        the list ("demand"), its "source" and "target", and the "count" of those paths.

    Examples
    --------
    >>> import divpath
    >>> result = divpath.k_paths(divpath.read("example:alpha-tight"))
    >>> result.status, result.value, result.proof
    ('optimal', 103.0, 'certificate')
    """

    problem: str
    query: QueryRecord
    status: Status
    value: float | None = None
    lower_bound: float | None = None
    upper_bound: float | None = None
    paths: list[Path] = field(default_factory=list)
    cut: Items | None = None
    method: str
    solver: str | None = None
    proof: Literal["certificate", "algorithm", "solver"] | None = None
    certificate: Certificate | None = None
    ignored_risks: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    stopped: Literal["time_limit", "interrupt", "size_limit"] | None = None
    seconds: float = 0.0
    # The keys that only some questions have.
    shared: Items | None = None
    guarantee: float | None = None
    frontier: list[TradeOff] | None = None
    obstacle: Obstacle | None = None
    alternatives: list[list[Path]] | None = None
    unrouted: list[LeftOut] | None = None

    _net: Network | None = field(default=None, compare=False)  # for its names and its map
    _warnings: tuple[str, ...] = field(default=(), compare=False)  # the notes that were warnings

    def __repr__(self) -> str:
        return f"<Result {self.problem}: {self.status}, value {self.value}, proof {self.proof}>"

    def __str__(self) -> str:
        """Return the text that the command prints."""
        from divpath.display import text

        return repr(self) if self._net is None else text.printed(self._net, self)

    def _repr_html_(self) -> str | None:
        from divpath.display import notebook

        return None if self._net is None else notebook.result(self._net, self)

    def to_dict(self) -> dict[str, Any]:
        """Return the ``divpath-result/1`` form, ready for `json.dump`.

        It shares nothing with this.
        """
        return {key: _copied(value) for key, value in self.view().items()}

    def view(self) -> Mapping[str, Any]:
        """Return the same as `to_dict` without copying, for code that only reads it."""
        keys = {key: value for key, value in vars(self).items() if key[0] != "_"}
        if keys.pop("alternatives") is not None:
            keys["alternatives"] = [[p.to_dict() for p in own] for own in self.alternatives or ()]
        if self.unrouted is None:
            del keys["unrouted"]
        return {"format": FORMAT, **keys, "paths": [path.to_dict() for path in self.paths]}


def _copied(value: Any) -> Any:
    """Copy nested lists and dictionaries. It is much faster than `deepcopy` on long lists."""
    if isinstance(value, dict):
        return {key: _copied(inner) for key, inner in value.items()}
    if isinstance(value, list):
        nested = not {dict, list}.isdisjoint(map(type, value))
        return [_copied(inner) for inner in value] if nested else list(value)
    return deepcopy(value)
