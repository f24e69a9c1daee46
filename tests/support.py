"""Small networks written in a line, and how many random ones a test draws."""

import math
import os
from pathlib import Path

from divpath import Network

ROOT = Path(__file__).parents[1]
SHARED_DATA = ROOT.parent / "shared" / "data"


def seeds(count, may_shrink=True):
    """The seeds of a property test. ``DIVPATH_TEST_SCALE=20`` draws twenty times as many.

    A test that needs all its seeds to meet every kind of case says ``may_shrink=False``.
    """
    scale = float(os.environ.get("DIVPATH_TEST_SCALE", "1"))
    return range(math.ceil(count * (scale if may_shrink else max(1, scale))))


def network(links, risks=None, *, xy=None, **keys):
    """``network("s-a:2 a-t s-t", {"duct": "s-a s-t"})``. A parallel link is ``s-a'``."""
    rows = []
    for word in links.split():
        name, _, length = word.partition(":")
        source, target = name.rstrip("'").split("-")
        rows.append({"id": name, "source": source, "target": target, "length": float(length or 1)})
    names = dict.fromkeys(
        [*(row[end] for row in rows for end in ("source", "target")), *(xy or ())]
    )
    nodes = [{"id": n} | (dict(zip("xy", xy[n], strict=True)) if xy else {}) for n in names]
    listed = [{"id": name, "links": members.split()} for name, members in (risks or {}).items()]
    document = {"format": "divpath/1", "nodes": nodes, "links": rows, "risks": listed}
    return Network.from_dict(document | keys)
