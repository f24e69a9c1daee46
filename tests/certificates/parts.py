"""Parts of the two checkers, held against each other where a verdict would seldom show a fault."""

import math
import random
from itertools import combinations

from divpath.certificates import reference
from divpath.certificates.claim import Claim
from divpath.certificates.crossings import room
from divpath.certificates.question import StatedQuery
from divpath.core.darts import link_of
from divpath.core.rotation import rotation_of
from tests.certificates.documents import claim
from tests.certificates.verdicts import by_divpath, by_reference, loaded
from tests.oracle import simple_paths
from tests.plane import random_plane


def same_drawing(seed):
    """The lengths and the rotation that coordinates give, also to links that overlap."""
    rng, size = random.Random(seed), 40 if seed % 2 else 1
    xy = [[size * rng.randint(-1, 2), size * rng.randint(-1, 1) + seed % 2] for _ in range(6)]
    links = []
    for at in range(14):
        u, v = rng.sample(range(6), 2)
        bent = {"course": [xy[u], xy[u], [rng.random(), 3], xy[v]]} if at < 2 else {}
        links.append({"id": f"e{at}", "source": f"v{u}", "target": f"v{v}", **bent})
    nodes = [{"id": f"v{at}", "x": x, "y": y} for at, (x, y) in enumerate(xy)]
    document = {"format": "divpath/1", "geographic": size > 1, "nodes": nodes, "links": links}
    net, own = loaded(document), reference.NetworkFile(document)
    orders = [net.links.take(link_of(rotation_of(net).row(at))) for at in range(6)]
    lengths = zip(own.lengths.values(), net.lengths, strict=True)
    return [own.rotation().get(node, []) for node in net.nodes] == orders and all(
        math.isclose(a, b, abs_tol=1e-9) for a, b in lengths
    )


def _plane(seed, nodes, links):
    rng = random.Random(seed)
    network = random_plane(rng, nodes, links, rng.randint(0, 4)).to_dict()
    disjoint = ("link", "risk", "link", "risk", "node")[seed % 5]
    return network, {"source": "0", "target": str(nodes - 1), "disjoint": disjoint}


def same_room(seed):
    network, query = _plane(seed, 6, 9 + seed % 8)
    result = claim(network, "k_paths", query=query).result
    plane = reference.Embedding(
        reference.ParsedQuery(reference.NetworkFile(network), result), None, None
    )
    theirs = room(StatedQuery(loaded(network), Claim.of(result)))
    return list(map(plane.room, plane.darts)) == theirs.tolist()


def same_crossings(seed):
    """Of paths that may share links."""
    network, query = _plane(seed, 6, 11)
    network["risks"], query["disjoint"] = [], "risk"
    for link in network["links"]:
        link["length"] = 0
    net, query = loaded(network), query | {"minimize": None, "non_crossing": True}
    paths = [path | {"length": 0} for path in simple_paths(network, "0", "5")]
    pairs = list(combinations(paths, 2))
    for pair in random.Random(seed).sample(pairs, min(8, len(pairs))):
        result = claim(network, "k_paths", pair, status="feasible", query=query).result
        if by_divpath(net, result) != by_reference(network, result):
            return False
    return True


PARTS = {same_drawing: 12, same_room: 20, same_crossings: 12}  # each with its number of seeds
