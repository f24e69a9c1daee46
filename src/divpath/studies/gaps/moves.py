"""Random edits of a sketch. One may do nothing, or leave the class that a study is about."""

from collections.abc import Callable
from random import Random

from divpath.studies.sketch import Sketch

Move = Callable[[Sketch, Random], None]


def add_chord(sketch: Sketch, rng: Random) -> None:
    """Add a link across a face, so that the network stays plane."""
    faces = sketch.faces()
    [face] = rng.choices(faces, [len(face) for face in faces])
    one, other = rng.choice(face), rng.choice(face)
    if one[0] != other[0]:
        sketch.chord(one, other)


def add_link(sketch: Sketch, rng: Random) -> None:
    u, v = rng.sample(list(sketch.rings), 2)
    sketch.join(u, v, rng.choice([0, 1, *sketch.lengths.values()]))


def remove_link(sketch: Sketch, rng: Random) -> None:
    sketch.remove(rng.choice(list(sketch.ends)))


def contract_link(sketch: Sketch, rng: Random) -> None:
    sketch.contract(rng.choice(list(sketch.ends)))


def split_node(sketch: Sketch, rng: Random) -> None:
    node = rng.choice(_nodes_with_links(sketch))
    sketch.split(node, *sorted(rng.sample(range(len(sketch.rings[node]) + 1), 2)))


def swap_ends(sketch: Sketch, rng: Random) -> None:
    """Exchange the heads of two links, which keeps all degrees."""
    one, other = (rng.choice(list(sketch.ends)) for _ in range(2))
    a, b = sketch.ends[one]
    c, d = sketch.ends[other]
    if one != other and a != d and c != b:
        for link, ends in ((one, (a, d)), (other, (c, b))):
            length = sketch.lengths[link]
            sketch.remove(link)
            sketch.join(*ends, length)


def change_length(sketch: Sketch, rng: Random) -> None:
    link, like = (rng.choice(list(sketch.ends)) for _ in range(2))
    old = sketch.lengths[link]
    options = [0, 1, old + 1, max(0, old - 1), 2 * old, old // 2, sketch.lengths[like]]
    sketch.lengths[link] = min(rng.choice(options), max(old, 10_000))


def redraw_lengths(sketch: Sketch, rng: Random) -> None:
    """Draw new lengths, of many sizes, for half the links. It helps where no small step does."""
    for link in sketch.ends:
        if rng.random() < 0.5:
            sketch.lengths[link] = round(30 ** rng.random())


def scale_lengths(sketch: Sketch, rng: Random) -> None:
    """Double all lengths above a threshold, which keeps the ratios between the long links."""
    least = max(2, rng.choice(list(sketch.lengths.values())))
    if max(sketch.lengths.values()) <= 5_000:
        sketch.lengths = {e: 2 * x if x >= least else x for e, x in sketch.lengths.items()}


def add_region(sketch: Sketch, rng: Random) -> None:
    """Add a risk whose links are connected through faces."""
    region = [rng.choice(list(sketch.ends))]
    for _ in range(rng.choice((1, 1, 1, 2, 2, 3))):
        _grow(sketch, region, rng)
    sketch.tie(region)


def grow_region(sketch: Sketch, rng: Random) -> None:
    regions = [links for links in sketch.risks.values() if links]
    if regions:
        _grow(sketch, rng.choice(regions), rng)


def add_star(sketch: Sketch, rng: Random) -> None:
    """Add a risk whose links all meet at one node."""
    ring = sketch.rings[rng.choice(_nodes_with_links(sketch))]
    sketch.tie(rng.sample(ring, min(len(ring), rng.choice((2, 2, 2, 2, 3)))))


def add_risk(sketch: Sketch, rng: Random) -> None:
    sketch.tie(rng.choices(list(sketch.ends), k=rng.choice((2, 2, 3))))


def trim_risk(sketch: Sketch, rng: Random) -> None:
    risks = [links for links in sketch.risks.values() if links]
    if risks:
        links = rng.choice(risks)
        links.remove(rng.choice(links))


def remove_risk(sketch: Sketch, rng: Random) -> None:
    if sketch.risks:
        del sketch.risks[rng.choice(list(sketch.risks))]


_SHAPE = remove_link, contract_link, split_node
_LENGTHS = *(change_length,) * 4, scale_lengths
# A move that is listed twice is drawn twice as often.
IN_THE_PLANE = add_chord, *_SHAPE, add_region, add_region, grow_region, trim_risk, remove_risk
OF_STARS = add_link, *_SHAPE, swap_ends, swap_ends, add_star, add_star, remove_risk
OF_LENGTHS = *_LENGTHS, add_link, *_SHAPE


def suited(plane: bool, lengths: bool, any_risks: bool) -> tuple[Move, ...]:
    """Return the moves for a search that keeps an embedding, cares for lengths, or may add any
    risk.
    """
    if plane:
        return IN_THE_PLANE + _LENGTHS if lengths else IN_THE_PLANE
    moves = OF_LENGTHS if lengths else OF_STARS
    return (*moves, add_risk, trim_risk, remove_risk) if any_risks else moves


def _nodes_with_links(sketch: Sketch) -> list[str]:
    return [node for node, ring in sketch.rings.items() if ring]


def _grow(sketch: Sketch, region: list[str], rng: Random) -> None:
    """Add a link that shares a face with the region."""
    borders = [[link for _, link in face] for face in sketch.faces()]
    near = [link for border in borders if set(border) & set(region) for link in border]
    near = [link for link in near if link not in region]
    if near:
        region.append(rng.choice(near))
