"""Disk failures: one risk for every maximal set of links that a disk can hit."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, count, islice

import numpy as np

from divpath.core.arguments import require_network
from divpath.core.arrays import Floats, Ints, Sets, ints, where
from divpath.core.errors import InputError, InputWarning, quoted
from divpath.core.geometry import EARTH_RADIUS_KM, on_sphere
from divpath.core.network import Network
from divpath.hazards.cells import CROWDED, ZONE, DiskSearch, Hits, LinkSet
from divpath.hazards.records import named, protected_nodes, recorded
from divpath.hazards.scale import scale_warnings, swallowed_warnings
from divpath.hazards.surfaces import Capsules, PlaneCapsules, SphereCapsules
from divpath.io.building.lengths import lacking_coordinates, unplaced
from divpath.io.building.values import number

DEFAULT_CLEARANCE = 3  # radii
MOST_SEGMENTS = 2_000_000
MOST_WORK = 10**10  # the sum, over links, of the squared number of links that start near each
LARGEST_RADIUS_KM = 10_000  # a quarter of the way round the globe

Found = dict[LinkSet, Floats]  # sets of links, each with a centre from which a disk hits it


def with_disks(
    net: Network, radius: float, *, protect: Iterable[object] = (), clearance: float | None = None
) -> Network:
    """Add a risk for every maximal set of links that one disk can hit.

    The list is exact. A disk hits each link that it touches, along the link's course if it has
    one. Distances are in km for longitude and latitude, else in the units of the coordinates.

    Parameters
    ----------
    net
        A network in which every linked node has coordinates.
    radius
        The radius of a disk.
    protect
        Nodes, by id or label, that no disk is centred near. Give the terminals.
    clearance
        How far the centres stay from the protected nodes. Three radii by default.

    Returns
    -------
    Network
        A copy with the risks "disk-1", "disk-2" and so on after its own, and a record of the
        arguments in ``hazards``. The same arguments always give the same ids.

    Raises
    ------
    InputError
        If an argument is out of range, coordinates are missing, or the sets are too many to list.

    Warns
    -----
    InputWarning
        If the radius or the clearance seems to be in the wrong unit.

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("topohub:sndlib/polska")
    >>> with_disks(net, 50, protect=["Gdansk"]).hazards[0]["note"]
    'Disks of radius 50 km may strike anywhere, but none is centred within 150 km of Gdansk.'
    """
    protected = protected_nodes(net, protect)
    disks = Disks(net, radius, clearance)
    net_with_disks = disks.added(disks.search(range(len(net.links)), protected), protected)
    for warning in net_with_disks.warnings[len(net.warnings) :]:
        warnings.warn(warning, InputWarning, stacklevel=2)
    return net_with_disks


class Disks:
    """The disks of one radius on one network, for many choices of the protected nodes.

    `protecting` finds the disks once with no node protected. Protecting a node then costs a search
    among the links of the disks that were centred near it, and that too is done once.
    """

    def __init__(self, net: Network, radius: float, clearance: float | None = None) -> None:
        self.net = require_network(net)
        self.radius = number(radius, "the radius")
        if self.radius <= 0:
            raise InputError(f"the radius must be greater than 0, not {self.radius:g}.")
        if net.geographic and self.radius > LARGEST_RADIUS_KM:
            raise InputError(f"the radius is in km, and can be {LARGEST_RADIUS_KM:,} at most.")
        clearance = DEFAULT_CLEARANCE * self.radius if clearance is None else clearance
        self.clearance = number(clearance, "the clearance")
        if self.clearance < 0:
            raise InputError(f"the clearance must be 0 or more, not {self.clearance:g}.")
        self._near: dict[int, tuple[set[LinkSet], Found]] = {}

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Signs that the radius does not suit the map, whichever nodes are protected."""
        return tuple(scale_warnings(self.net, self.radius))

    def protecting(self, nodes: Iterable[int]) -> Network:
        """Return what `with_disks` gives when these nodes are protected, but raise no warning."""
        protected = list(dict.fromkeys(nodes))
        zones = self.zones(protected)
        if not len(zones):
            return self.added(self._everywhere, protected)
        # A set is *lost* if its centre lies in a protected zone. Whatever a disk can still hit is
        # part of a set that is not lost, or of a replacement for a lost set. The centre of a
        # replacement may in turn lie in another node's zone, and is then searched for again.
        changes = list(map(self._without, protected))
        lost = set().union(*(sets for sets, _ in changes))
        kept = [item for item in self._everywhere.items() if item[0] not in lost]
        replacements = [item for _, found in changes for item in found.items()]
        barred = self._barred([centre for _, centre in replacements], zones)
        local = Hits()
        for (links, centre), out in zip(replacements, barred, strict=True):
            if not out:
                local.add(links, centre)

        def is_new(links: LinkSet) -> bool:
            return all(wider in lost for wider in self._containing(links))

        open_sets = [
            links for links, _ in replacements if not local.covers(links) and is_new(links)
        ]
        for links, centre in self.search(chain(*open_sets), protected).items():
            local.add(links, centre)
        new = filter(is_new, local.maximal())
        return self.added(sorted([*(links for links, _ in kept), *new]), protected)

    def search(self, links: Iterable[int], protected: Sequence[int]) -> Found:
        """Return the maximal sets among these links alone, in lexicographic order."""
        chosen = sorted(set(links))
        if not chosen:
            return {}
        return self.finder.run(np.concatenate([self.pieces(chosen), self.zones(protected)]))

    def added(self, sets: Iterable[LinkSet], protected: Sequence[int]) -> Network:
        """Return the network with these sets as risks, and with the record that reproduces them."""
        net = self.net
        links = Sets.of(sets)
        names = (f"disk-{n}" for n in count(1))
        unused = (name for name in names if name not in net.risks)
        note = self.note(named(net, protected) if protected else None)
        if not (protected and self.clearance):
            note = note.removesuffix(".") + ", and no node is protected."
        if not links.rows:
            note = note.removesuffix(".") + ": that leaves none that hits a link."
        net_with_disks = recorded(
            net,
            list(islice(unused, links.rows)),
            links,
            None,
            kind="disks",
            radius=self.radius,
            protect=net.nodes.take(ints(protected)),
            clearance=self.clearance,
            note=note,
        )
        candidates = [*self.warnings, *swallowed_warnings(net, links, self.clearance)]
        new = [warning for warning in candidates if warning not in net.warnings]
        return replace(net_with_disks, warnings=(*net.warnings, *new)) if new else net_with_disks

    def note(self, protected: str | None) -> str:
        """Return the sentence that describes these disks, given words for the protected nodes."""
        unit = f" {self.net._map_unit}".rstrip()
        zone = ""
        if protected and self.clearance:
            zone = f", but none is centred within {self.clearance:,.10g}{unit} of {protected}"
        return f"Disks of radius {self.radius:,.10g}{unit} may strike anywhere{zone}."

    def pieces(self, links: Sequence[int]) -> Ints:
        """Return the capsules of the straight pieces of these links."""
        start = self._first_piece
        return ints(np.concatenate([np.arange(start[link], start[link + 1]) for link in links]))

    def zones(self, protected: Sequence[int]) -> Ints:
        """Return the capsules that keep centres away from these nodes."""
        if not self.clearance or not self.net.links:
            return ints([])
        xy = _coordinates(self.net, [node for node in protected if _is_unplaced(self.net, node)])
        return ints(np.sort(ints(protected)) + len(self.finder.owners) - len(xy))

    @cached_property
    def finder(self) -> DiskSearch:
        """The search over a capsule for each piece of each link, and a zone for each node."""
        capsules, owners = _capsules(self.net, self.radius, self.clearance)
        _require_room(capsules, where(np.diff(owners[owners != ZONE], prepend=-1) > 0))
        return DiskSearch(capsules, owners)

    @cached_property
    def _first_piece(self) -> list[int]:
        owners = self.finder.owners
        return [0, *np.bincount(owners[owners != ZONE]).cumsum().tolist()]

    @cached_property
    def _everywhere(self) -> Found:
        """The maximal sets when no node is protected."""
        return self.search(range(len(self.net.links)), [])

    @cached_property
    def _by_link(self) -> dict[int, set[LinkSet]]:
        holders: dict[int, set[LinkSet]] = {link: set() for link in range(len(self.net.links))}
        for links in self._everywhere:
            for link in links:
                holders[link].add(links)
        return holders

    def _containing(self, links: LinkSet) -> set[LinkSet]:
        """Return the sets that contain these links when no node is protected."""
        return set.intersection(*map(self._by_link.__getitem__, links))

    def _without(self, node: int) -> tuple[set[LinkSet], Found]:
        """Return the sets whose centres lie in a node's zone, and their replacements.

        The replacements are the maximal sets among the same links when that node is protected.
        """
        if node not in self._near:
            barred = self._barred(list(self._everywhere.values()), self.zones([node]))
            lost = {links for links, out in zip(self._everywhere, barred, strict=True) if out}
            self._near[node] = lost, self.search(chain(*lost), [node])
        return self._near[node]

    def _barred(self, centres: list[Floats], zones: Ints) -> list[bool]:
        """Return, for each centre, whether it lies in one of the zones."""
        if not centres:
            return []
        return list(np.asarray(self.finder.inside(np.array(centres), zones).any(axis=1)))


def _is_unplaced(net: Network, node: int) -> bool:
    return net.xy is None or math.isnan(net.xy[node, 0])


def _coordinates(net: Network, lost: list[int]) -> Floats:
    """Return the network's coordinates. It is an error if any node is listed as ``lost``."""
    advice = "Give them in a table of nodes (--nodes, or nodes=)."
    if net.xy is None:
        raise InputError(f"disks need coordinates, and the network has none. {advice}")
    if lost:
        raise InputError(f"disks cannot be placed: {lacking_coordinates(net, lost)}. {advice}")
    return net.xy


def _capsules(net: Network, radius: float, clearance: float) -> tuple[Capsules, Ints]:
    """Return the capsules of all segments and zones, and the link that each belongs to."""
    xy = _coordinates(net, unplaced(net).tolist())
    pieces = np.ones(len(net.links), np.int32)
    pieces[list(net.courses)] = [len(line) - 1 for line in net.courses.values()]
    segments = int(pieces.sum())
    if segments > MOST_SEGMENTS:
        raise InputError(
            f"the links have {segments:,} straight pieces, and disks take {MOST_SEGMENTS:,} at "
            "most. Simplify the lines, or cut out the region of interest."
        )
    lines = [net.courses.get(link, line) for link, line in enumerate(xy[net.ends.reshape(-1, 2)])]
    sites = np.nan_to_num(xy)  # the zone of a node with no coordinates is never used
    a = np.concatenate([*(line[:-1] for line in lines), sites])
    b = np.concatenate([*(line[1:] for line in lines), sites])
    owners = ints(np.concatenate([np.repeat(range(len(lines)), pieces), [ZONE] * len(xy)]))
    radii = np.where(owners == ZONE, clearance, radius)
    if not net.geographic:
        scale = max(np.ptp(np.concatenate([a[:segments], b[:segments]]), axis=0).max(), radius)
        return PlaneCapsules(a, b, radii, a[0], scale), owners
    a, b = on_sphere(a), on_sphere(b)
    opposite = np.abs(a + b).max(axis=1) < 1e-9
    if opposite.any():
        raise InputError(
            f"link {quoted(net.links[owners[opposite][0]])} joins opposite points of the globe, "
            "so its way is unknown. Give it a course."
        )
    return SphereCapsules(a, b, radii / EARTH_RADIUS_KM), owners


def _require_room(capsules: Capsules, firsts: Ints) -> None:
    """Refuse at once a map so crowded that the search would refuse it only after minutes."""
    if len(firsts) ** 3 > MOST_WORK:
        from scipy.spatial import KDTree

        starts = capsules.a[firsts]
        reach = capsules.chord(2 * capsules.radii[0])
        step = len(starts) // 1000 + 1  # a sample is enough
        near = KDTree(starts).query_ball_point(starts[::step], reach, return_length=True)
        if np.mean(near.astype(float) ** 2) * len(starts) > MOST_WORK:
            raise InputError(CROWDED)
