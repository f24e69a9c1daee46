"""What the user's code is given: a trial whose choices a run makes, and a watched network."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NoReturn, TypeVar, cast

from divpath.algorithms.exhaustive import Enumeration
from divpath.core.darts import link_of
from divpath.core.errors import NotApplicableError
from divpath.core.ids import Ids
from divpath.core.instance import pose
from divpath.core.network import Network
from divpath.runtime.deadline import Deadline
from divpath.studies.gaps.trial import Trial, _ends
from divpath.studies.worst.following import Unfollowed, user_line
from divpath.studies.worst.runs import AlgorithmRun
from divpath.studies.worst.symbolic import SymbolicLength

T = TypeVar("T")

# All that shows the order of a network is worked out from these fields.
ORDERED = {"nodes", "links", "risks", "ends", "lengths", "risk_links", "risk_nodes"}
UNORDERED = [name for name in Network.__dataclass_fields__ if name not in ORDERED]
MOST_KEPT = 1_000  # lists of paths

_paths_by_graph: dict[Any, list[list[str]]] = {}  # many networks differ only in their risks


def _table(name: str) -> Any:
    """Return a property that takes a table from the plain network, which may have it cached."""
    return cached_property(lambda watched: watched._seen(name))


class Watched(Network):
    """A network that tells its run when the code first reads it, as its order may decide a tie."""

    _plain: Network
    _run: AlgorithmRun

    @classmethod
    def of(cls, net: Network, run: AlgorithmRun) -> Network:
        watched = object.__new__(cls)
        vars(watched).update({name: getattr(net, name) for name in UNORDERED})
        vars(watched).update(_plain=net, _run=run, _derived={})
        return watched

    def _seen(self, name: str) -> Any:
        if "_run" not in vars(self):  # the code has built this network from a watched one
            return getattr(Network, name).func(self)
        self._run.sees_order = True
        return getattr(self._plain, name)

    def __getattr__(self, name: str) -> Any:
        if name not in ORDERED:
            raise AttributeError(f"'Network' object has no attribute {name!r}")
        vars(self)[name] = self._seen(name)
        return vars(self)[name]

    arcs_from, arcs_to, link_ends = _table("arcs_from"), _table("arcs_to"), _table("link_ends")
    links_of, risks_of = _table("links_of"), _table("risks_of")


class Veiled(Watched):
    """A watched network that hides its own lengths, and shows those of the run instead."""

    @property
    def lengths(self) -> NoReturn:
        self._run.give_up("the network's own lengths are read")

    @lengths.setter
    def lengths(self, _: object) -> NoReturn:
        raise Unfollowed(f"the network is rebuilt{user_line()}")

    @property
    def link_lengths(self) -> dict[str, Any]:
        self._run.type_errors.start()
        return {link: self._run.total([at]) for at, link in enumerate(self.links)}

    def to_dict(self) -> dict[str, Any]:
        document = self._plain.to_dict()
        lengths = self.link_lengths
        for link in document["links"]:
            link["length"] = lengths[link["id"]]
        return document

    def to_networkx(self) -> Any:
        graph = self._plain.to_networkx()
        lengths = self.link_lengths
        for _, _, link, data in graph.edges(keys=True, data=True):
            data["length"] = lengths[link]
        return graph


@dataclass(frozen=True)
class Exploring(Trial):
    """A trial whose choices are made by a run."""

    _run: Any = None
    _solutions: Callable[[], Any] = field(default=list)  # every answer to the question
    _is_ours: bool = False  # our own code needs no watching

    @classmethod
    def of(
        cls, plain: Trial, run: AlgorithmRun, solutions: Callable[[], Any], is_ours: bool = False
    ) -> "Exploring":
        """Return the trial for this run.

        If the lengths are fixed, the code may read them in any way.
        """
        network_class = Watched if run.span.width == 0 else Veiled
        net = network_class.of(plain.net, run)
        parts = net, plain.alpha, plain.disjoint, None, None
        return cls(*parts, run, solutions, is_ours, demands=plain.demands)

    def apart(self) -> "Exploring":
        """Return a copy for code other than the algorithm, whose reads of the network
        do not count.
        """
        twin: Any = copy(self)
        vars(twin)["net"] = twin.net.of(self._plain_net, self._run)
        return cast(Exploring, twin)

    def length(self, path: Iterable[str]) -> Any:
        if not self._is_ours:
            self._run.type_errors.start()
        return self._length(path)

    def shortest_path(
        self, avoid: Iterable[str] = (), *, between: Sequence[str] | None = None
    ) -> list[str] | None:
        return self.best(self._listed(avoid, between))

    def paths(
        self, avoid: Iterable[str] = (), *, between: Sequence[str] | None = None
    ) -> list[list[str]]:
        self._run.sees_order = True  # the code may now take the first of several
        return self._listed(avoid, between)

    def best(self, candidates: Iterable[T], key: Callable[[T], Any] | None = None) -> T | None:
        listed = list(candidates)
        measure: Any = key or self._length
        keys = list(map(measure, listed))
        return listed[self._run.pick(len(listed), keys)] if listed else None

    def any(self, candidates: Iterable[T]) -> T | None:
        listed = list(candidates)
        return listed[self._run.pick(len(listed))] if listed else None

    def random(self, candidates: Iterable[T], weights: Iterable[float] | None = None) -> T | None:
        listed = None if weights is None else list(weights)
        if SymbolicLength in map(type, listed or ()):
            self._run.give_up("a weight of trial.random depends on the lengths")
        return super().random(candidates, listed)

    def _draw(self, chances: Any) -> int:
        if self._drawing is None:
            self._run.give_up("trial.random is called outside the algorithm")
        return super()._draw(chances)

    @property
    def _plain_net(self) -> Network:
        net: Network = self.net._plain  # type: ignore[attr-defined]
        return net

    @property
    def _links(self) -> Ids:
        return self._plain_net.links

    def _length(self, path: Iterable[str]) -> Any:
        return self._run.total(map(self._links.position, self._known(path)))

    def _listed(self, avoid: Iterable[str], between: Sequence[str] | None) -> list[list[str]]:
        avoided = set(self._known(avoid))
        try:
            paths = listed_paths(self._plain_net, _ends(between), self._run.deadline)
        except NotApplicableError:
            self._run.give_up("a network has too many paths to list")
        return [list(path) for path in paths if avoided.isdisjoint(path)]


class ExploringEveryAlpha(Exploring):
    """A trial for all α at once. The algorithm may not read α, so one set of cells serves."""

    @property
    def alpha(self) -> Any:
        self._run.give_up("the algorithm reads alpha, so it must be tried for single values")

    @alpha.setter
    def alpha(self, _: object) -> None:
        """Ignore the value that the dataclass assigns on creation."""


def listed_paths(net: Network, ends: tuple[Any, Any], deadline: Deadline) -> list[list[str]]:
    """Return the simple paths between two nodes, in the order of `Trial.paths`, within the time
    limit.
    """
    key = net.derived(_graph_key), ends
    if key not in _paths_by_graph:
        if len(_paths_by_graph) == MOST_KEPT:
            _paths_by_graph.clear()
        paths = Enumeration(pose(net, *ends).until(deadline)).paths
        _paths_by_graph[key] = sorted((net.links.take(link_of(path)) for path in paths), key=len)
    return _paths_by_graph[key]


def _graph_key(net: Network) -> Any:
    names = tuple(net.nodes), tuple(net.links)
    return names, net.ends.tobytes(), net.directed, net.source, net.target
