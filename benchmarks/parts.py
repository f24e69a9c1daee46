"""Finding risks for the star paper's crossing, and listing the passages of a large part."""

import time
from collections.abc import Iterator

from benchmarks.timing import Row, Setting, require_same, seconds
from divpath.gadgets import Part, find_risks, sat_parts
from divpath.gadgets.building import NetworkBuilder, lanes
from divpath.gadgets.passage import Passage, other_exits, side_by_side

CASES = [(3, 2, 3, "found"), (3, 3, 2, "found"), (3, 2, 2, "none"), (5, 2, 2, "none")]


def searches(setting: Setting) -> Iterator[Row]:
    for joining_lanes, epc, cpe, expected in CASES:
        question = split_crossing(joining_lanes)
        started = time.process_time()
        found = find_risks(*question, links_per_risk=epc, risks_per_link=cpe)
        spent = time.process_time() - started
        require_same(found.status, expected)
        work = f"risks for the crossing with {joining_lanes} lanes, EPC {epc} and CPE {cpe}"
        yield Row(f"{work}: {found.status}", seconds(spent))
    variable = sat_parts.variable()
    started = time.process_time()
    count = len(Part(variable.net, variable.ports).passages())
    spent = time.process_time() - started
    yield Row(f"the {count:,} passages of a variable of the sat gadget", seconds(spent))


def split_crossing(joining_lanes: int) -> tuple[Part, list[Passage], list[Passage]]:
    """Two nodes, joined by lanes, at which the pair must go from e to f or from g to h."""
    e, f, g, h = map(lanes, "efgh")
    builder = NetworkBuilder()
    for node, ports in (("x", e + g), ("y", f + h)):
        for end in (*ports, *(f"m{lane}" for lane in range(joining_lanes))):
            builder.link(node, end)
    part = Part(builder.build("crossing", False, source=None, target=None), e + f + g + h)
    forbidden = []
    for entries, exits in ((e, f), (f, e), (g, h), (h, g)):
        forbidden += other_exits(part.ports, entries, [exits])
    return part, [side_by_side(e, f), side_by_side(g, h)], forbidden
