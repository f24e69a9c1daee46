"""The generated families: for each guarantee, one on which it is tight, and hard random ones.

Several are chains of *bundles*. A bundle is a set of parallel links, and a *bead* is the node
between two bundles. A *fork* is a node with four links that two paths can pass in only one pairing.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from random import Random

from divpath.core.arguments import whole
from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.gadgets.contract import takes
from divpath.studies.crashes import user_code
from divpath.studies.gaps import moves
from divpath.studies.loading import named
from divpath.studies.sketch import Sketch

LARGEST = 200  # these are for exact solvers; `lattice` makes large networks

Family = Callable[[Random, int], Network | Sketch]  # is given its random numbers and a size


def generate(family: str | Family, seed: int = 0, size: int | None = None) -> Network:
    """Generate one network of a family, with its terminals.

    Parameters
    ----------
    family : str or callable
        One of ours, which ``docs/studies.md`` lists; or your function ``family(rng, size)``, or its
        ``module:name``. That draws from the `random.Random` and returns a `Network`, which names
        its terminals or has the nodes "s" and "t".
    seed : int
        Which network of the family.
    size : int, optional
        From 1 to 200; by default drawn from 2 to 5.

    Returns
    -------
    Network
        Named after the family and the seed.

    Raises
    ------
    InputError
        If an argument is wrong, or your function returns no network with terminals.

    Examples
    --------
    >>> generate("necklace", seed=7).name
    'necklace-7'
    """
    name, build = family_of(family)
    rng = Random(f"{name}/{whole('the seed', seed, 0, 10**30)}")
    size = rng.randint(2, 5) if size is None else whole("the size", size, 1, LARGEST)
    with user_code(build):
        net = build(rng, size)
    if isinstance(net, Sketch):
        return net.network(f"{name}-{seed}")
    if not isinstance(net, Network):
        raise InputError(
            f"the family {quoted(name)} returned {type(net).__name__}, not a divpath.Network. "
            "Build one with Network.from_networkx or Network.from_dict."
        )
    source, target = net.source or "s", net.target or "t"
    if source not in net.nodes or target not in net.nodes:
        raise InputError(
            f'the family {quoted(name)} must name its source and target, or have nodes "s" and "t".'
        )
    return replace(net, name=f"{name}-{seed}", source=source, target=target)


def family_of(family: str | Family) -> tuple[str, Family]:
    """Return the name and the function of a family."""
    build = named("the family", family, FAMILIES) if isinstance(family, str) else family
    if not takes(build, 2):
        raise InputError(f"a family must be a function of (rng, size), not {quoted(family)}.")
    ours = (name for name, function in FAMILIES.items() if function is build)
    return next(ours, getattr(build, "__name__", "family")), build


def additive_tight(rng: Random, size: int) -> Sketch:
    """Build Figure 2 of Bérczi-Kovács et al., preceded by ``size - 1`` bundles without risks.

    There are three disjoint paths, any two of which cross at a bead. In half the networks each bead
    is replaced by a small grid in which paths cannot cross, which leaves one path. Either way the
    minimum cut is three.
    """
    widths = [*(rng.randint(3, 4) for _ in range(size - 1)), 3, 3, 3]
    sketch, bundles = _bundles(widths, [0] * size + [1, 0])
    left, middle, right = bundles[-3:]
    sketch.tie([left[0], middle[2]])
    sketch.tie([left[2], middle[0], right[0]])
    sketch.tie([middle[1], right[2]])
    if rng.random() < 0.5:
        for bead in sketch.ends[middle[0]]:
            _wall(sketch, bead)
    return sketch


def _wall(sketch: Sketch, bead: str) -> None:
    """Replace a bead between two bundles of three by three rails with staggered rungs."""
    ties = [sketch.split(bead, 2, 4), sketch.split(bead, 1, 4)]
    rails = [*(sketch.ends[tie][1] for tie in ties), bead]  # from the top down
    for tie in ties:
        sketch.remove(tie)
    for top in (0, 1, 0, 1):
        upper, lower = (sketch.ends[sketch.split(v, 0, 1)][1] for v in rails[top : top + 2])
        sketch.chord((upper, sketch.rings[upper][0]), (lower, sketch.rings[lower][1]))


def necklace(rng: Random, size: int) -> Sketch:
    """Build a row of bundles of parallel links.

    Regions tie the top of one bundle to the bottom of the next.
    """
    width = rng.randint(2, 5)
    twists = [rng.choice((0, 1, -1)) for _ in range(size + 1)]
    sketch, bundles = _bundles([width] * len(twists), twists)
    for (arriving, twist), (leaving, _) in pairwise(zip(bundles, twists, strict=True)):
        for mine, theirs in ((twist, -1), (twist - 1, 0)):
            if rng.random() < 0.7:
                sketch.tie([arriving[mine % width], leaving[theirs]])
    for _ in range(rng.randint(0, 2)):
        moves.add_region(sketch, rng)
    return sketch


def _bundles(widths: Sequence[int], twists: Sequence[int]) -> tuple[Sketch, list[list[str]]]:
    """Build a plane chain of bundles of parallel links.

    A twist puts the rest of the chain between two links of a bundle.
    """
    sketch = Sketch(plane=True)
    bundles = []
    beads = ["s", *(sketch.node() for _ in widths[1:]), "t"]
    for (u, v), width, twist in zip(pairwise(beads), widths, twists, strict=True):
        bundle = [sketch.join(u, v) for _ in range(width)]
        bundles.append(bundle)
        sketch.rings[v] = [bundle[(twist - 1 - at) % width] for at in range(width)]
    return sketch, bundles


def cylinder(rng: Random, size: int) -> Sketch:
    """Build rings around the source, joined by spokes.

    Each region holds a few neighbouring spokes.
    """
    width = rng.randint(5, 9)
    sketch, _ = _bundles([width], [0])
    layers = [list(sketch.rings["s"])]
    for _ in range(size // 2):
        layers.append([sketch.split("s", at, at + 1) for at in range(width)])
        rim = [sketch.other(spoke, "s") for spoke in layers[-1]]
        for at in range(width):
            if rng.random() < 0.7:
                sketch.chord((rim[at - 1], layers[-1][at - 1]), (rim[at], layers[-2][at]))
    for layer in layers:
        reach = rng.randint(2, 3)
        for first in range(width):
            if rng.random() < 0.85:
                sketch.tie(layer[(first + at) % width] for at in range(reach))
    return sketch


def plane(rng: Random, size: int) -> Sketch:
    """Return a random plane multigraph, with a small region across most of its faces."""
    sketch, _ = _bundles([rng.randint(5, 7)], [0])
    for _ in range(size):
        for move in (moves.split_node, moves.add_chord):
            move(sketch, rng)
    for face in sketch.faces():
        if rng.random() < 0.8:
            sketch.tie(link for _, link in rng.sample(face, 2))
    moves.grow_region(sketch, rng)
    return sketch


def alpha_tight(rng: Random, size: int) -> Sketch:
    """Build a network with two pairs of paths.

    Their lengths are M and 3, which MIN-SUM prefers, and twice M/2 + 2.
    """
    return _two_pairs(rng, size, free="ac")


def alpha_plus_tight(rng: Random, size: int) -> Sketch:
    """Build a network with two pairs of paths.

    Their lengths are M/2 + 1 and M/2 + 2, which MIN-SUM prefers, and M + 1 and 3.
    """
    return _two_pairs(rng, size, free="ad")


def _two_pairs(rng: Random, size: int, free: str) -> Sketch:
    """Build a network in which one path takes both long links, or each path takes one.

    The link ``free`` has length 0.
    """
    half = rng.randint(10 * size**2, 20 * size**2)
    lengths = {"sa": half, "sb": 1, "ac": 1, "ad": 1, "bc": 1, "bd": 1, "ct": half, "dt": 1}
    lengths[free] = 0
    sketch = Sketch(directed=True)
    for link, length in lengths.items():
        sketch.join(link[0], link[1], length)
    return sketch


def ladder(rng: Random, size: int) -> Sketch:
    """Return a long route beside a short one.

    Paths that change over get more even, at a small cost.
    """
    sketch = Sketch(directed=True)
    slow = fast = "s"
    for _ in range(size):
        ends = (sketch.node(), sketch.node())
        starts = (sketch.node(), sketch.node())
        sketch.join(slow, ends[0], rng.randint(5, 60))
        sketch.join(fast, ends[1], rng.randint(0, 8))
        for rail in (0, 1):
            sketch.join(ends[rail], starts[rail], 0)
            sketch.join(ends[rail], starts[1 - rail], rng.randint(1, 3))
        slow, fast = starts
    sketch.join(slow, "t", rng.randint(5, 60))
    sketch.join(fast, "t", rng.randint(0, 8))
    return sketch


def mesh(rng: Random, size: int) -> Sketch:
    """Return a random mesh of short links, with a long and a short way in and out."""
    sketch = Sketch(directed=True)
    routes = [[sketch.node() for _ in range(size + 1)] for _ in range(2)]
    for longest, route in zip((80, 15), routes, strict=True):
        sketch.join("s", route[0], rng.randint(1, longest))
        sketch.join(route[-1], "t", rng.randint(1, longest))
        for u, v in pairwise(route):
            sketch.join(u, v, rng.randint(0, 3))
    for _ in range(3 * size):
        u, v = (rng.choice(route) for route in rng.sample(routes, 2))
        sketch.join(u, v, rng.randint(1, 6))
    return sketch


def degree_4_tight(rng: Random, size: int) -> Sketch:
    """Build two chains of forks.

    Four paths fit if every fork is passed the right way, and otherwise two do.
    """
    return _braid(rng, [(0, 1), (2, 3)] * (size + 2), stray=0)


def braid(rng: Random, size: int) -> Sketch:
    """Build four strands, two of which meet at each fork, and add a few stars."""
    meetings = [rng.sample(range(4), 2) for _ in range(size + 2)]
    return _braid(rng, meetings, stray=rng.randint(0, 2))


def _braid(rng: Random, meetings: Sequence[Sequence[int]], stray: int) -> Sketch:
    sketch = Sketch()
    tips = ["s"] * 4
    forks = [sketch.node() for _ in meetings]
    for fork, strands in zip(forks, meetings, strict=True):
        for strand in strands:
            sketch.join(tips[strand], fork)
            tips[strand] = fork
    for tip in tips:
        sketch.join(tip, "t")
    for fork in forks:
        ring = sketch.rings[fork]
        sketch.tie([rng.choice(ring[:2]), rng.choice(ring[2:])])
    for _ in range(stray):
        moves.add_star(sketch, rng)
    return sketch


def stars(rng: Random, size: int) -> Sketch:
    """Return a random multigraph with four links at every node, and random stars."""
    sketch = _braid(rng, [rng.sample(range(4), 2) for _ in range(size + 3)], stray=0)
    for _ in range(3 * size):
        moves.swap_ends(sketch, rng)
    sketch.risks = {}
    for node, ring in sketch.rings.items():
        if rng.random() < (0.2 if node in ("s", "t") else 0.9):
            sketch.tie(rng.sample(ring, 2))
    return sketch


FAMILIES: dict[str, Family] = {
    "additive-tight": additive_tight,
    "necklace": necklace,
    "cylinder": cylinder,
    "plane": plane,
    "alpha-tight": alpha_tight,
    "alpha-plus-tight": alpha_plus_tight,
    "ladder": ladder,
    "mesh": mesh,
    "degree-4-tight": degree_4_tight,
    "braid": braid,
    "stars": stars,
}
