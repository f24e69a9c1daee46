"""Find where a disk risk lies, from its links and the record that its generator left."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from divpath.core.arguments import require_network
from divpath.core.arrays import Floats, Ints, ints
from divpath.core.errors import InputError, quoted
from divpath.core.geometry import distances
from divpath.core.network import Network
from divpath.hazards.disks import Disks

TRIALS = 33  # centres tried between the one that the search found and the middle of the links


@dataclass(frozen=True)
class Disk:
    """One place from which a disk hits all the links of its risk. Others nearby may do as well.

    Attributes
    ----------
    centre
        Longitude and latitude, or x and y, like the network's coordinates.
    radius
        In km for longitude and latitude, else in the units of the coordinates.
    near
        The label of the node nearest to the centre. ``str(disk)`` is "a disk near" that.
    """

    centre: tuple[float, float]
    radius: float
    near: str

    def __str__(self) -> str:
        return f"a disk near {self.near}"


def locate_disk(net: Network, risk: str) -> Disk | None:
    """Say where a risk that `with_disks` added lies, also after the network was saved and read.

    Parameters
    ----------
    net
        The network that holds the risk.
    risk
        The id of any of its risks.

    Returns
    -------
    Disk or None
        None if the risk is not a disk.

    Raises
    ------
    InputError
        If the network has no such risk.

    Examples
    --------
    >>> import divpath
    >>> net = divpath.with_disks(divpath.read("topohub:sndlib/polska"), 20)
    >>> print(locate_disk(net, "disk-1"))
    a disk near Gdansk
    """
    position = require_network(net).risks.position(risk)
    if position < 0:
        raise InputError(f"there is no risk {quoted(risk)}.")
    source = net.derived(_sources).get(risk)
    if source is None or net.xy is None:
        return None
    disks, protected = source
    links = sorted(net.risk_sets.row(position).tolist())
    found = disks.search(links, protected).get(tuple(links))
    if found is None:
        return None
    centre = _centred(disks, found, links, disks.zones(protected))
    x, y = disks.finder.capsules.coordinates(centre).tolist()
    away = distances(np.array([[x, y]]), net.xy, net.geographic)
    return Disk((x, y), disks.radius, net.label(int(np.nanargmin(away))))


def _sources(net: Network) -> dict[str, tuple[Disks, list[int]]]:
    """Map each disk risk to its generator and its protected nodes.

    If disks were added several times, the ids of each record follow those of the one before.
    """
    records = [record for record in net.hazards if record.get("kind") == "disks"]
    ids = [risk for risk in net.risks if re.fullmatch(r"disk-\d+", risk)]
    sources: dict[str, tuple[Disks, list[int]]] = {}
    while records:
        disks, protected = _generator(net, records.pop())
        made = len(disks.search(range(len(net.links)), protected)) if records else len(ids)
        earlier = max(0, len(ids) - made)
        sources |= dict.fromkeys(ids[earlier:], (disks, protected))
        del ids[earlier:]
    return sources


def _generator(net: Network, record: Mapping[str, Any]) -> tuple[Disks, list[int]]:
    disks = Disks(net, record.get("radius", 0), record.get("clearance"))
    return disks, [net.find_node(node) for node in record.get("protect") or ()]


def _centred(disks: Disks, found: Floats, links: list[int], zones: Ints) -> Floats:
    """Return a centre from which the links lie well inside the disk.

    The disk that the search ``found`` may only just touch them. This tries points on and near the
    links, and keeps the allowed one whose farthest link is nearest.
    """
    capsules = disks.finder.capsules
    pieces = disks.pieces(links)
    firsts = np.searchsorted(disks.finder.owners[pieces], links)
    ends = np.concatenate([capsules.a[pieces], capsules.b[pieces]])
    nearest = ends[np.argsort(((ends - found) ** 2).sum(axis=1))[:TRIALS]]
    own = pieces[ints(np.linspace(0, len(pieces) - 1, min(len(pieces), TRIALS)))]
    middles = (capsules.a[own] + capsules.b[own]) / 2
    steps = np.linspace(0, 1, TRIALS)[:, None]
    towards = found + steps * (nearest[0] - found)
    trials = capsules.from_chart(np.concatenate([middles, nearest, towards]))
    trials = np.concatenate([trials[~disks.finder.inside(trials, zones).any(axis=1)], [found]])
    furthest = [np.minimum.reduceat(capsules.distances(at, pieces), firsts).max() for at in trials]
    return np.asarray(trials[np.argmin(np.round(np.divide(furthest, capsules.radii[0]), 12))])
