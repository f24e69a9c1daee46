"""A network's structure, and the methods that it admits whichever two nodes are asked about."""

from typing import Any

import numpy as np

from divpath.algorithms.colored import bounded_degree, color_sets
from divpath.algorithms.colored.structure import NO_CENTRE, Structure, degrees, structure
from divpath.algorithms.regional.faces import SEARCHED_NODES, drawn_plane, some_plane
from divpath.algorithms.regional.regions import scattered
from divpath.core.arrays import where
from divpath.core.errors import quoted
from divpath.core.network import Network
from divpath.core.rotation import rotation_of


def survey(net: Network) -> dict[str, Any]:
    """What ``divpath info --json`` prints. An obstacle of None means that the method applies."""
    shape, plane = structure(net), net.derived(some_plane)
    planar = True if plane else False if len(net.nodes) <= SEARCHED_NODES else None
    stars = where(shape.centres != NO_CENTRE)
    return {
        "name": net.name,
        "nodes": len(net.nodes),
        "links": len(net.links),
        "risks": len(net.risks),
        "directed": net.directed,
        "geographic": net.geographic,
        "source": net.source,
        "target": net.target,
        "length": net.length_name,
        "unit": net.length_unit,
        "components": _components(net, "weak"),
        "planar": planar,
        "plane_drawing": None if rotation_of(net) is None else bool(net.derived(drawn_plane)),
        "star": shape.star,
        "centres": dict(
            zip(net.risks.take(stars), net.nodes.take(shape.centres[stars]), strict=True)
        ),
        "cpe": shape.cpe,
        "epc": shape.epc,
        "max_degree": shape.max_degree,
        "colored_degree": shape.colored_degree,
        "obstacles": {"regional-dual": _not_regional(net, planar), **_obstacles(net, shape)},
        "warnings": list(net.warnings),
    }


def _not_regional(net: Network, planar: bool | None) -> str | None:
    if net.directed:
        return "the network is directed"
    if (plane := net.derived(some_plane)) is None:
        return "the network has no plane drawing" if planar is None else "the network is not planar"
    if len(risks := scattered(net.risk_sets, plane)):
        return f"risk {quoted(net.risks[risks[0]])} is not a region"
    return None


def _obstacles(net: Network, shape: Structure) -> dict[str, str | None]:
    no_star = None
    if shape.non_star is not None:
        no_star = f"risk {quoted(net.risks[shape.non_star])} is not a star"
    overlapping = no_star or ("a link is in several risks" if shape.cpe > 1 else None)
    crowded = None
    if shape.max_degree > bounded_degree.MOST_LINKS:
        crowded = (
            f"node {quoted(net.label(int(degrees(net).argmax())))} has {shape.max_degree:,} links"
        )
    cyclic = None if net.directed else "the network is undirected"
    if net.directed and _components(net, "strong") < len(net.nodes):
        cyclic = "the network has a directed cycle"
    many = f"there are {len(net.risks):,} risks, more than {color_sets.MOST_RISKS}"
    return {
        "flow": overlapping if shape.epc > 1 else None,
        "link-paths": no_star or _star_at_terminal(shape),
        "color-sets": many if len(net.risks) > color_sets.MOST_RISKS else None,
        "bounded-degree": no_star or crowded,
        "dag": cyclic or no_star,
    }


def _star_at_terminal(shape: Structure) -> str | None:
    return "two paths could share a risk at a terminal" if shape.epc > 1 else None


def _components(net: Network, connection: str) -> int:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    size = len(net.nodes)
    matrix = coo_array((np.ones(len(net.links)), (net.tails, net.heads)), shape=(size, size))
    return int(connected_components(matrix, connection=connection)[0])
