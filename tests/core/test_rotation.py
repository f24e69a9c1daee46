"""The clockwise order that a drawing gives, also where links overlap."""

import math
import random

import pytest

from divpath import Network, max_paths
from divpath.core.faces import drawn_plane
from divpath.core.rotation import rotation_of
from divpath.runtime import compiled
from tests.support import network, seeds


@pytest.fixture(params=["always", "never"], autouse=True)
def both_tiers(request, monkeypatch):
    monkeypatch.setattr(compiled.tier, "policy", request.param)


def clockwise(net, node, first):
    names = net.links.take(rotation_of(net).row(net.nodes.position(node)) >> 1)
    return names[names.index(first) :] + names[: names.index(first)]


def test_links_are_in_the_order_of_their_bearings():
    for seed in seeds(20):
        rng = random.Random(seed)
        bearings = sorted(rng.sample(range(0, 360, 5), rng.randint(1, 40)))
        turned = {f"n{b}": math.radians(b) for b in rng.sample(bearings, len(bearings))}
        xy = {name: (math.sin(angle), math.cos(angle)) for name, angle in turned.items()}
        net = network(" ".join(f"o-{name}" for name in xy), xy=xy | {"o": (0, 0)})
        assert clockwise(net, "o", f"o-n{bearings[0]}") == [f"o-n{b}" for b in bearings]


def test_a_link_leaves_in_the_direction_of_its_course():
    xy = {"o": (0, 0), "a": (0, 2), "b": (2, 0), "c": (0, -2)}
    document = network("o-a o-b c-o", xy=xy).to_dict()
    assert clockwise(Network.from_dict(document), "o", "o-a") == ["o-a", "o-b", "c-o"]
    document["links"][2]["course"] = [[0, -2], [4, 0], [1, 1], [0, 0], [0, 0]]
    assert clockwise(Network.from_dict(document), "o", "o-a") == ["o-a", "c-o", "o-b"]


def test_bearings_hold_across_the_antimeridian():
    xy = {"o": (179, 0), "north": (179, 5), "east": (-175, 0), "south": (179, -5)}
    net = network("o-north o-south o-east", xy=xy, geographic=True)
    assert clockwise(net, "o", "o-north") == ["o-north", "o-east", "o-south"]


@pytest.mark.filterwarnings("ignore::divpath.InputWarning")
@pytest.mark.slow
def test_parallel_links_and_self_loops_keep_a_drawing_plane():
    xy = {f"{x}{y}": (x, y) for x in range(3) for y in range(3)}
    sides = [(u, v) for u in xy for v in xy if u < v and math.dist(xy[u], xy[v]) == 1]
    for seed in seeds(20):
        rng = random.Random(seed)
        chosen = [rng.sample(side, 2) for side in sides + rng.choices(sides, k=4)] + [["11"] * 2]
        links = [f"{u}-{v}" + "'" * at for at, (u, v) in enumerate(chosen)]
        net = network(" ".join(links), {"r": f"{links[0]} {links[-1]}"}, xy=xy)
        assert drawn_plane(net) is not None
        apart = max_paths(net, "01", "21", non_crossing=True, method="regional-dual")
        assert apart.value == max_paths(net, "01", "21", method="flow").value


def test_a_crossing_is_noticed():
    xy = {"a": (0, 0), "b": (1, 0), "c": (1, 1), "d": (0, 1)}
    assert drawn_plane(network("a-b b-c c-d d-a a-c b-d", xy=xy)) is None
