"""Signs, in an answer, that its file was misread."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from divpath.core.arrays import Ints, Sets
from divpath.core.darts import link_of
from divpath.core.errors import counted, quoted
from divpath.core.network import Network
from divpath.io.building.slips import DELIBERATE, both_directions, mirrored

LISTS = ("link table", "edge list")


def answer_warnings(net: Network, paths: Sequence[Ints]) -> list[str]:
    """A warning if two of the paths, given as darts, use what may be two listings of one link."""
    if len(paths) < 2:
        return []
    links = link_of(np.concatenate(paths))
    tails, heads = net.ends.reshape(-1, 2).take(links, axis=0).astype(np.int64).T
    keys = np.minimum(tails, heads) * len(net.nodes) + np.maximum(tails, heads)
    ordered = np.sort(keys)
    repeats = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeats):
        return []
    owners = np.repeat(np.arange(1, len(paths) + 1), [len(path) for path in paths])
    users: dict[int, dict[int, int]] = {}  # per pair of nodes: link, and a path that uses it
    for at in np.flatnonzero(np.isin(keys, repeats)).tolist():
        users.setdefault(int(keys[at]), {}).setdefault(int(links[at]), int(owners[at]))
    found = [
        (one, other)
        for used in users.values()
        for one, other in combinations(list(used.items())[:50], 2)
        if one[1] != other[1] and _look_like_one(net, one[0], other[0])
    ]
    if not found or not set(net.warnings).isdisjoint(both_directions(net)):  # reading said so
        return []
    (first, path), (second, other_path) = found[0]
    between = " and ".join(quoted(net.label(int(end[first]))) for end in (net.tails, net.heads))
    opposite = net.tails[first] != net.tails[second]
    if net.directed and opposite:
        advice = "If they fail together, put them in one risk."
    elif opposite:
        advice = "If so, read the file as directed (--directed), or delete one of them."
    else:
        advice = "If so, give it one row, with all its risks; if not, give each its own id."
    more = f" The same holds of {counted(len(found) - 1, 'more pair')}." * (len(found) > 1)
    return [
        f"paths {path} and {other_path} use {quoted(net.links[first])} and "
        f"{quoted(net.links[second])}, which both join {between}. They may be one link, listed "
        f"{'in both directions' if opposite else 'twice'}, and then the paths are not diverse. "
        f"{advice}{more}"
    ]


def _look_like_one(net: Network, one: int, other: int) -> bool:
    """Two rows in opposite directions, or two equal rows of a table that gives no ids."""
    equal, format = net.lengths[one] == net.lengths[other], net.origin.format
    if net.tails[one] == net.tails[other]:
        suspect = equal and format in LISTS and net.origin.ids is None
    elif format in DELIBERATE:  # but it may have been converted from a list
        suspect = equal and len(net.links) > 8 and net.derived(_mostly_mirrored)
    else:
        suspect = equal or format in LISTS or net.directed or net.derived(_mostly_mirrored)
    if not suspect:
        return False
    if one in net.courses and other in net.courses:
        lines = net.courses[one], net.courses[other]
        return any(np.array_equal(lines[0], lines[1][::step]) for step in (1, -1))
    if net.directed or net.derived(_mostly_mirrored):
        return True
    # Rows that each name a duct of their own are meant as two links, unless all else is copied.
    if net.tails[one] == net.tails[other] and net.length_name in (*net.attributes, "length"):
        return True
    risks = net.derived(_risks_of_links)
    own, others = set(risks.row(one).tolist()), set(risks.row(other).tolist())
    return not (own - others and others - own)


def _mostly_mirrored(net: Network) -> bool:
    paired, links = mirrored(net)
    return 2 * paired > links > 2


def _risks_of_links(net: Network) -> Sets:
    return net.risk_links.transposed(len(net.links))
