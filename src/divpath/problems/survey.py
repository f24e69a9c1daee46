"""A network's structure, and the methods that it admits whichever two nodes are asked about."""

from typing import Any

from divpath.algorithms.colored.structure import NO_CENTRE, components, structure
from divpath.core.arrays import where
from divpath.core.faces import SEARCHED_NODES, drawn_plane, some_plane
from divpath.core.network import Network
from divpath.core.rotation import rotation_of
from divpath.methods.registry import METHODS


def survey(net: Network) -> dict[str, Any]:
    """Collect what ``divpath info --json`` prints. A method whose obstacle is None applies."""
    shape, plane = net.derived(structure), net.derived(some_plane)
    was_searched = len(net.nodes) <= SEARCHED_NODES  # for a plane embedding
    planar = bool(plane) if plane or was_searched else None
    stars = where(shape.centres != NO_CENTRE)
    tests = {method.name: method.part("network_obstacle") for method in METHODS}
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
        "components": components(net, "weak"),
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
        "obstacles": {name: test(net) for name, test in tests.items() if test},
        "warnings": list(net.warnings),
    }
