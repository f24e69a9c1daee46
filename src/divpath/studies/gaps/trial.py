"""One network on which a guarantee is tested, and the choices that an algorithm can make on it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple, TypeVar

from divpath.algorithms.exhaustive import Enumeration
from divpath.algorithms.shortest import Router
from divpath.core.arrays import mask_of
from divpath.core.darts import link_of
from divpath.core.errors import InputError, quoted
from divpath.core.ids import Ids
from divpath.core.instance import pose
from divpath.core.network import Network
from divpath.studies.gaps.chance import Draw, probabilities

T = TypeVar("T")


class TerminalPair(NamedTuple):
    """The two ends of a demand, by their ids."""

    source: str
    target: str


@dataclass(frozen=True)
class Trial:
    """One network on which a guarantee is tested, with the parts of the question that vary.

    An algorithm may make its choices by `shortest_path`, `best` and `any`. In `measure_gaps` they
    make one choice; in `worst_case` they make every one in turn, ties included. An algorithm draws
    by `random`, and both studies then take its expected cost. A path is a list of link ids.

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
        The study's limit for one solve, in seconds. An algorithm that outlasts it is stopped.
    demands : tuple of (source, target)
        If the question is ``disjoint_paths``: the ends of each path that is asked for.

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
    demands: tuple[TerminalPair, ...] = field(default=(), kw_only=True)
    _drawing: Draw | None = field(default=None, kw_only=True, repr=False, compare=False)

    @property
    def version(self) -> str:
        """The direction and the disjointness, such as "undirected-node"."""
        return f"{'directed' if self.net.directed else 'undirected'}-{self.disjoint}"

    def paths(
        self, avoid: Iterable[str] = (), *, between: Sequence[str] | None = None
    ) -> list[list[str]]:
        """Return all simple paths that take none of these links.

        They lead from the source to the target, or ``between`` two other nodes, such as a demand.
        """
        avoided = set(self._known(avoid))
        paths = self._paths() if between is None else paths_between(self._plain_net, between)
        return [list(path) for path in paths if avoided.isdisjoint(path)]

    def length(self, path: Iterable[str]) -> Any:
        """Return the sum of these links' lengths."""
        return float(self.net.lengths[self.net.links.positions(self._known(path))].sum())

    def shortest_path(
        self, avoid: Iterable[str] = (), *, between: Sequence[str] | None = None
    ) -> list[str] | None:
        """Return a shortest one of the `paths`, or None if there is none."""
        links = self.net.links
        blocked = mask_of(links.positions(self._known(avoid)), len(links))
        path = Router(pose(self.net, *_ends(between))).path(blocked)
        return None if path is None else links.take(link_of(path))

    def best(self, candidates: Iterable[T], key: Callable[[T], Any] | None = None) -> T | None:
        """Return a candidate with the least ``key``, by default `length`, or None if
        there is none.
        """
        measure: Any = key or self.length
        return min(candidates, key=measure, default=None)

    def any(self, candidates: Iterable[T]) -> T | None:
        """Return any one of the candidates, or None if there is none."""
        return next(iter(candidates), None)

    def random(self, candidates: Iterable[T], weights: Iterable[float] | None = None) -> T | None:
        """Draw one of the candidates, or None if there is none.

        The draw is uniform, or in proportion to ``weights``, which must not depend on the lengths.
        A study runs the algorithm for every outcome, and takes the exact expected cost.
        """
        listed = list(candidates)
        if not listed:
            return None
        chances = probabilities(weights, len(listed))
        possible = [at for at, chance in enumerate(chances) if chance > 0]
        return listed[possible[self._draw([chances[at] for at in possible])]]

    def _draw(self, chances: Sequence[Fraction]) -> int:
        """Return the index that is drawn. The chances are positive, and add up to 1."""
        if self._drawing is None:  # outside a study
            return Random().choices(range(len(chances)), chances)[0]
        return self._drawing(chances)

    @property
    def _plain_net(self) -> Network:
        """The network with plain numbers as its lengths."""
        return self.net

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


def simple_paths(net: Network, s: str | None = None, t: str | None = None) -> list[list[str]]:
    """Return the paths between two nodes, by default the terminals.

    Those with fewer links come first.
    """
    paths = Enumeration(pose(net, s, t)).paths
    return sorted((net.links.take(link_of(path)) for path in paths), key=len)


def paths_between(net: Network, between: Sequence[str]) -> list[list[str]]:
    """Return the `simple_paths` of a pair of nodes, which are listed once for each network."""
    known = net.derived(_paths_by_ends)
    ends = _ends(between)
    if ends not in known:
        known[ends] = simple_paths(net, *ends)
    return known[ends]


def _paths_by_ends(net: Network) -> dict[tuple[str | None, str | None], list[list[str]]]:
    return {}


def _ends(between: Sequence[str] | None) -> tuple[str | None, str | None]:
    if between is None:
        return None, None
    if not isinstance(between, tuple | list) or len(between) != 2:
        raise InputError(f"between is a pair of nodes, (source, target), not {quoted(between)}.")
    return between[0], between[1]
