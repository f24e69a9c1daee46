"""Look in an answer for signs that the network's file was misread."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np

from divpath.core.arrays import Ints, Sets
from divpath.core.darts import link_of
from divpath.core.demand import Commodity
from divpath.core.errors import counted, listing, quoted
from divpath.core.network import Arcs, Network
from divpath.core.reach import UNREACHED, search
from divpath.io.building.slips import DELIBERATE, both_directions, mirrored

LISTS = ("link table", "edge list")


def answer_warnings(net: Network, paths: Sequence[Ints]) -> list[str]:
    """Return signs that paths, given as darts, are less diverse than they seem."""
    return [*_listed_twice(net, paths), *_side_by_side(net, paths)] if len(paths) > 1 else []


def direction_notes(net: Network, demands: Iterable[Commodity]) -> Iterator[str]:
    """Yield a note if only the directions of the links keep a source from its target."""
    if not net.directed:
        return
    darts = np.arange(len(net.ends), dtype=np.int32)

    def reaches(usable: Ints, source: int, target: int) -> bool:
        arcs = Arcs.of(net.ends, usable, len(net.nodes))
        blocked = np.zeros(len(net.links), bool)
        return bool(search(arcs, source, target, blocked)[target] != UNREACHED)

    for source, target in dict.fromkeys((demand.source, demand.target) for demand in demands):
        if not reaches(darts[::2].copy(), source, target) and reaches(darts, source, target):
            yield (
                f"The links are one-way, and only their directions leave no path from "
                f"{net.label(source)} to {net.label(target)}. If they run both ways, give "
                "--undirected (or directed=False)."
            )


def _side_by_side(net: Network, paths: Sequence[Ints]) -> Iterator[str]:
    """Warn if two of the paths use links that run along one course."""
    numbered = enumerate(paths if net.overlaps else (), 1)
    user = {link: at for at, path in numbered for link in net.links.take(link_of(path))}
    for *links, extent in net.overlaps:
        users = sorted({user.get(link, 0) for link in links})
        if len(users) == 2 and users[0]:
            one, other = (
                net.derived(_risks_hitting).row(net.links.position(link)) for link in links
            )
            if set(one).isdisjoint(other):  # disks may have been added since
                yield (
                    f"paths {users[0]} and {users[1]} use {listing(links)}, which run along one "
                    f"course, {extent}. If they can fail together, put them in one risk."
                )


def _risks_hitting(net: Network) -> Sets:
    return net.risk_sets.transposed(len(net.links))


def _listed_twice(net: Network, paths: Sequence[Ints]) -> list[str]:
    """Return a warning if two of the paths use what may be two listings of one link."""
    links = link_of(np.concatenate(paths))
    tails, heads = net.ends.reshape(-1, 2).take(links, axis=0).astype(np.int64).T
    keys = np.minimum(tails, heads) * len(net.nodes) + np.maximum(tails, heads)
    ordered = np.sort(keys)
    repeats = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeats):
        return []
    owners = np.repeat(np.arange(1, len(paths) + 1), [len(path) for path in paths])
    users: dict[int, dict[int, int]] = {}  # per pair of nodes: link, and a path that uses it
    first_uses = np.sort(np.unique(links, return_index=True)[1])
    for at in first_uses[np.isin(keys[first_uses], repeats)].tolist():
        users.setdefault(int(keys[at]), {})[int(links[at])] = int(owners[at])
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
    if len(found) > 1:
        advice += f" The same holds of {counted(len(found) - 1, 'more pair')}."
    return [
        f"paths {path} and {other_path} use {quoted(net.links[first])} and "
        f"{quoted(net.links[second])}, which both join {between}. They may be one link, listed "
        f"{'in both directions' if opposite else 'twice'}, and then the paths are not diverse. "
        f"{advice}"
    ]


def _look_like_one(net: Network, one: int, other: int) -> bool:
    """Return whether two parallel links may be one: rows in opposite directions, or equal rows."""
    equal = net.lengths[one] == net.lengths[other]
    format = net.origin.format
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
