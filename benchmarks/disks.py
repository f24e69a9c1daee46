"""Disk failures: on surveyed routes, and for every pair of an audit."""

import json
import subprocess
import sys
from collections.abc import Iterator
from itertools import combinations

import numpy as np

import divpath
from benchmarks.timing import (
    Row,
    Setting,
    best_of,
    faster,
    in_checkout,
    once,
    require_same,
    seconds,
    within,
)

GERMANY = "topohub:sndlib/germany50"


def surveyed(setting: Setting) -> Iterator[Row]:
    ours, found = on_arcs(3000, runs=3)
    work = "disks on two links of 3,000 pieces"
    if setting.before:
        script = "import json, benchmarks.disks as d; print(json.dumps(d.on_arcs(3000)))"
        theirs, expected = json.loads(in_checkout(setting.before, "-c", script))
        require_same(found, expected)
        yield faster(work, ours, "the other checkout", theirs)
    else:
        yield Row(work, seconds(ours))
    yield Row("disks on two links of 100,000 pieces", seconds(on_arcs(100_000, runs=2)[0]))
    world = divpath.read("topohub:backbone/world")
    taken, _ = once(lambda: divpath.with_disks(world, 100))
    yield Row("disks of 100 km on the world's 5,189 links", seconds(taken))


def on_arcs(pieces: int, runs: int = 1) -> tuple[float, list[list[int]]]:
    net = _two_arcs(pieces)
    return best_of(runs, lambda: divpath.with_disks(net, 5, protect=["s", "t"]).risk_sets.lists())


def audits(setting: Setting) -> Iterator[Row]:
    def command(*flags: str) -> None:
        words = [sys.executable, "-m", "divpath", "audit", GERMANY, *flags]
        subprocess.run(words, check=True, capture_output=True)

    plain, _ = best_of(3, command)
    shaken, _ = best_of(2, lambda: command("--disks", "30"))
    yield within("audit of germany50, --disks 30", shaken, "the same without disks", plain)
    disks = divpath.hazards.disks.Disks(divpath.read(GERMANY), 30)
    taken, _ = once(lambda: [disks.protecting(pair) for pair in combinations(range(50), 2)])
    yield Row("of that, the disks of the 1,225 pairs, in one process", seconds(taken))


def _two_arcs(pieces: int) -> divpath.Network:
    """Two wavy links between the same nodes, about 200 km apart in the middle."""
    steps = np.arange(pieces + 1)
    x = 30 + 4 * steps / pieces
    y = np.sin(np.pi * steps / pieces) + 0.001 * np.sin(steps * 1.3) * (steps % pieces > 0)
    courses = [np.stack([x, side * y], axis=1).round(6).tolist() for side in (1, -1)]
    return divpath.Network.from_dict(
        {
            "format": "divpath/1",
            "geographic": True,
            "nodes": [{"id": "s", "x": 30, "y": 0}, {"id": "t", "x": 34, "y": 0}],
            "links": [
                {"id": name, "source": "s", "target": "t", "course": course}
                for name, course in zip("ab", courses, strict=True)
            ],
        }
    )
