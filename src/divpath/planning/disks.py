"""The disks that a report names, as plain data."""

from collections.abc import Iterable
from typing import Any

from divpath.core.network import Network
from divpath.hazards import locate_disk


def disks_among(net: Network, risks: Iterable[str]) -> dict[str, Any]:
    """Return the centre, radius, links and nearest node of each of these risks that is a disk."""
    found = {}
    for risk in risks:
        disk = locate_disk(net, risk) if net.hazards else None
        if disk is not None:
            links = net.links.take(net.risk_sets.row(net.risks.position(risk)))
            found[risk] = {**vars(disk), "links": links}
    return found
