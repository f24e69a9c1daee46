"""One network on which a guarantee is tested, and the choices that an algorithm can make on it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from divpath.algorithms.exhaustive import Enumeration
from divpath.algorithms.shortest import Router
from divpath.core.arrays import mask_of
from divpath.core.darts import link_of
from divpath.core.errors import InputError, quoted
from divpath.core.ids import Ids
from divpath.core.instance import pose
from divpath.core.network import Network

T = TypeVar("T")


@dataclass(frozen=True)
class Trial:
    """One network on which a guarantee is tested, with the parts of the question that vary.

    An algorithm may make its choices by `shortest_path`, `best` and `any`. In `measure_gaps` they
    make one choice; in `worst_case` they make every one in turn, ties included. A path is a list of
    link ids.

    Parameters
    ----------
    net : Network
        It names its terminals, ``net.source`` and ``net.target``.
    alpha : float, optional
        The discount, if the question is ``pair``.
    disjoint : {"link", "node", "risk"}
        What the paths may not share, besides the listed risks.
    solver : str, optional
        The study's solver, for an algorithm that wants one.
    time_limit : float, optional
        The study's limit for one solve, in seconds. An algorithm must keep to it by itself.

    Examples
    --------
    >>> from divpath.studies import generate
    >>> Trial(generate("ladder"), alpha=0.5).version
    'directed-link'
    """

    net: Network
    alpha: float | None = None
    disjoint: str = "link"
    solver: str | None = None
    time_limit: float | None = None

    @property
    def version(self) -> str:
        """The direction and the disjointness, such as "undirected-node"."""
        return f"{'directed' if self.net.directed else 'undirected'}-{self.disjoint}"

    def paths(self, avoid: Iterable[str] = ()) -> list[list[str]]:
        """All simple paths from the source to the target that take none of these links."""
        avoided = set(self._known(avoid))
        return [list(path) for path in self._paths() if avoided.isdisjoint(path)]

    def length(self, path: Iterable[str]) -> Any:
        """The sum of these links' lengths."""
        return float(self.net.lengths[self.net.links.positions(self._known(path))].sum())

    def shortest_path(self, avoid: Iterable[str] = ()) -> list[str] | None:
        """A shortest path that takes none of these links; None if there is none."""
        links = self.net.links
        path = Router(pose(self.net)).path(mask_of(links.positions(self._known(avoid)), len(links)))
        return None if path is None else links.take(link_of(path))

    def best(self, candidates: Iterable[T], key: Callable[[T], Any] | None = None) -> T | None:
        """A candidate with the least ``key``, by default `length`; None if there is none."""
        measure: Any = key or self.length
        return min(candidates, key=measure, default=None)

    def any(self, candidates: Iterable[T]) -> T | None:
        """Any one of the candidates; None if there is none."""
        return next(iter(candidates), None)

    @property
    def _links(self) -> Ids:
        return self.net.links

    def _paths(self) -> list[list[str]]:
        return self.net.derived(simple_paths)

    def _known(self, links: Iterable[str] | None) -> list[str]:
        listed = [links] if isinstance(links, str) else list(links or ())
        for link in listed:
            if not isinstance(link, str) or link not in self._links:
                raise InputError(f"{quoted(link)} is not the id of a link.")
        return listed


def simple_paths(net: Network) -> list[list[str]]:
    """Between the network's terminals, those with the fewest links first."""
    return sorted((net.links.take(link_of(path)) for path in Enumeration(pose(net)).paths), key=len)
