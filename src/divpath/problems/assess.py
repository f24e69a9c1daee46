"""Whether given paths are diverse, and whether better ones exist."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from divpath.core.arguments import require_network, seconds
from divpath.core.arrays import Ints
from divpath.core.demand import Demand
from divpath.core.errors import InputError, counted, printable
from divpath.core.network import Network
from divpath.core.query import Disjoint
from divpath.core.result import Result
from divpath.core.routes import given_paths, nodes_of, turned
from divpath.core.tolerance import OPTIMALITY
from divpath.display import html, notebook, text, wording
from divpath.problems.disjoint_paths import disjoint_paths
from divpath.problems.exposure import Exposure
from divpath.problems.misreads import answer_warnings
from divpath.runtime import deadline


@dataclass(frozen=True, repr=False)
class Assessment(Exposure):
    """What `assess` found.

    Attributes
    ----------
    paths
        Each with its ``nodes``, ``links``, ``length``, and the ``totals`` of hops and of every
        attribute that all its links have.
    risks
        Per path, the risks that it passes.
    shared
        All the "risks", "links" and "nodes" that two of the paths share. A node at which both end
        is not counted.
    single_points
        Those of them whose loss takes every path down.
    availability
        The probability that at least one path is up, when links, nodes and risks fail
        independently. What has no availability never fails. None if nothing in the network has one,
        or if the paths overlap in too many ways for the time or the memory.
    availability_bounds
        In that last case, the least and the most that it can be; else None.
    diverse
        Whether they share nothing that ``disjoint`` forbids.
    alternative
        The `Result` of `disjoint_paths` between the same ends: the shortest disjoint paths, or the
        proof that there are none.
    extra_length
        The total length of those, less that of these. None if there are none.
    warnings
        Signs that the paths are less diverse than the file says, such as links drawn side by side.
    """

    diverse: bool
    alternative: Result
    extra_length: float | None
    _net: Network = field(compare=False)
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Assessment: {self._title}>"

    def __str__(self) -> str:
        return "\n".join(
            map(printable, [self._title, *text.table(self._rows, ">><"), *self._remarks])
        )

    def _repr_html_(self) -> str:
        remarks = html.paragraph(" ".join(self._remarks))
        picture = notebook.picture(self._net, self.to_dict())
        return html.paragraph(self._title, strong=True) + html.table(self._rows) + remarks + picture

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes, ready for `json.dump`. Each path holds its ``risks``."""
        return super().to_dict() | {
            "diverse": self.diverse,
            "alternative": self.alternative.to_dict(),
            "extra_length": self.extra_length,
            "warnings": list(self.warnings),
        }

    def _map_contents(self) -> dict[str, Any]:
        """Return what `divpath.plots.draw` shows of it."""
        return self.to_dict()

    @property
    def _title(self) -> str:
        verdict = "diverse" if self.diverse else "not diverse"
        count = len(self.paths)
        return f"{counted(count, 'path')}, {verdict if count > 1 else 'unprotected'}"

    @property
    def _rows(self) -> list[tuple[str, ...]]:
        net = self._net
        return [
            (str(at), wording.amount(net, path.length), text.route(net, path.nodes, path.links))
            for at, path in enumerate(self.paths, 1)
        ]

    @property
    def _remarks(self) -> list[str]:
        net = self._net
        lines = [f"Warning: {text}" for text in self.warnings]
        if any(self.shared.values()):
            lines.append(f"They share {wording.items(net, self.shared)}.")
        if self.diverse and self.shared["nodes"]:
            lines.append('--disjoint node (disjoint="node") counts a shared node against them.')
        if any(self.single_points.values()):
            lines.append(f"Single points of failure: {wording.items(net, self.single_points)}.")
        if self.availability is not None:
            lines.append(f"Availability: {wording.availability(self.availability)}.")
            lines.append(wording.UNFAILING)
        if self.availability_bounds:
            lines += [inexact(self), wording.UNFAILING]
        return [*lines, *filter(None, [remedy(self)])]


def assess(
    net: Network,
    paths: Iterable[Sequence[object]],
    *,
    disjoint: Disjoint = "link",
    ignore_unavoidable: bool = False,
    solver: str | None = None,
    time_limit: float | None = None,
) -> Assessment:
    """Say what paths in service share, how available they are, and whether disjoint ones exist.

    Parameters
    ----------
    net
        The network.
    paths
        Each a list of node names or of link ids, or a path of a result. Where links are parallel,
        only link ids tell which is meant.
    disjoint
        What diverse paths may not share besides risks: links, nodes too, or nothing else ("risk").
    ignore_unavoidable
        Do not hold a risk against the paths if no two paths could keep off it. It is still listed.
    solver
        The engine, should the search for disjoint paths need an integer program.
    time_limit
        Seconds for the whole call. The availability takes at most half of them.

    Returns
    -------
    Assessment
        With ``paths``, ``shared``, ``single_points``, ``availability``, ``diverse``,
        ``alternative`` and ``extra_length``, and with ``to_dict()``.

    Raises
    ------
    InputError
        If there is no path, or one is not a simple path of the network.

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("example:alpha-tight")
    >>> best = divpath.k_paths(net).paths
    >>> assess(net, best).diverse, assess(net, [best[0], best[0]]).extra_length
    (True, 97.0)
    """
    routes = _aligned(require_network(net), given_paths(net, paths, "path"))
    if not routes:
        raise InputError("there is no path to assess.")
    allowed = deadline.current().remaining
    clock = deadline.Deadline(min(allowed, seconds("time_limit", time_limit) or allowed))
    found = Exposure.of(net, routes, clock.remaining / 2)
    ends = Counter((path.nodes[0], path.nodes[-1]) for path in found.paths)
    with deadline.within(clock):
        alternative = disjoint_paths(
            net,
            [Demand(source, target, count) for (source, target), count in ends.items()],
            disjoint=disjoint,
            ignore_unavoidable=ignore_unavoidable,
            solver=solver,
            time_limit=time_limit,
        )
    shared = found.shared
    diverse = not (
        set(shared["risks"]).difference(alternative.ignored_risks)
        or (disjoint != "risk" and shared["links"])
        or (disjoint == "node" and shared["nodes"])
    )
    total = sum(path.length for path in found.paths)
    extra = None if alternative.value is None else alternative.value - total
    return Assessment(
        **vars(found),
        diverse=diverse,
        alternative=alternative,
        extra_length=extra,
        _net=net,
        warnings=tuple(answer_warnings(net, routes)),
    )


def inexact(found: Exposure) -> str:
    """Return a sentence that says so if only bounds on the availability are known."""
    if not found.availability_bounds:
        return ""
    least = wording.availability(found.availability_bounds[0])
    return (
        f"Availability: at least {least}. The paths overlap in too many ways for an exact figure."
    )


def remedy(found: Assessment) -> str:
    """Say whether disjoint paths could replace paths that are not diverse, and at what length."""
    net = found._net
    best = found.alternative
    extra = found.extra_length
    if found.diverse:
        return ""
    if extra is None:
        return (
            "No disjoint routes exist: " + text.why_not(net, best)
            if best.status == "infeasible"
            else "Whether disjoint routes exist is not decided."
        )
    if abs(extra) <= OPTIMALITY * (best.value or 0):
        return "Disjoint routes exist, of the same total length."
    price = f"{wording.amount(net, abs(extra))} {'longer' if extra > 0 else 'shorter'} in total"
    return f"Disjoint routes exist, {price}{'' if best.status == 'optimal' else ' or better'}."


def _aligned(net: Network, paths: Sequence[Ints]) -> list[Ints]:
    """Reverse the paths that are written from their far end, if the network is undirected."""
    if net.directed or not paths:
        return list(paths)
    source, target = nodes_of(net, paths[0])[[0, -1]]
    backwards = [
        nodes[0] == target or nodes[-1] == source
        for nodes in (nodes_of(net, path) for path in paths)
    ]
    return [turned(path) if turn else path for path, turn in zip(paths, backwards, strict=True)]
