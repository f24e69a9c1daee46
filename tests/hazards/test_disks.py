import itertools
import json
import random

import numpy as np
import pytest
from scipy.spatial import KDTree

import divpath
from divpath import InputError, InputWarning, Network, hazards, with_disks
from divpath.core.geometry import EARTH_RADIUS_KM
from divpath.hazards import cells, disks
from divpath.runtime import deadline
from tests.support import network, seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")


def disk_sets(net):
    rows = zip(net.risks, net.risk_sets.lists(), strict=True)
    return {frozenset(net.links[e] for e in row) for name, row in rows if name.startswith("disk-")}


def sets(*texts):
    return {frozenset(text.split()) for text in texts}


@pytest.mark.parametrize("nodes", [16, 22, 24, 28, 39, 79])
@pytest.mark.parametrize("radius", [100, 200])
def test_published_lists_are_reproduced(shared_data, nodes, radius):
    net = divpath.read(shared_data / "disks" / f"nodes{nodes}.radius{radius}.lgf")
    published = {frozenset(net.links[e] for e in row) for row in net.risk_sets.lists()}
    assert disk_sets(with_disks(net, radius)) == published


def random_map(rng, place, **keys):
    """Six links, some bent, between five places in the unit square, with loops and parallels."""
    whole = rng.random() < 0.3  # a lattice brings collinear links and shared places

    def point():
        return place(*(rng.randrange(4) / 3 if whole else rng.random() for _ in "xy"))

    xy = [point() for _ in range(5)]
    links = []
    for name in range(6):
        a, b = rng.randrange(5), rng.randrange(5)
        course = [xy[a], point(), xy[b]] if rng.random() < 0.2 else None
        links.append({"id": name, "source": a, "target": b, "course": course})
    nodes = [{"id": name, "x": x, "y": y} for name, (x, y) in enumerate(xy)]
    return Network.from_dict({"format": "divpath/1", "nodes": nodes, "links": links} | keys)


def in_space(points, geographic):
    """Points in three dimensions, where the oracle measures chords."""
    x, y = np.radians(points).T if geographic else np.transpose(points)
    if not geographic:
        return np.stack([x, y, 0 * x], axis=1)
    return EARTH_RADIUS_KM * np.stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)], 1)


def sampled_distances(net, centres):
    """From each centre to each link, taken as a dense row of points; and to each node."""

    def from_centres(points):
        chords = KDTree(points, compact_nodes=False).query(in_space(centres, net.geographic))[0]
        diameter = 2 * EARTH_RADIUS_KM
        return diameter * np.arcsin(chords / diameter) if net.geographic else chords

    to_links = []
    for link, ends in enumerate(net.ends.reshape(-1, 2)):
        corners = in_space(net.courses.get(link, net.xy[ends]), net.geographic)
        row = np.concatenate([np.linspace(a, b, 200) for a, b in itertools.pairwise(corners)])
        if net.geographic:
            row *= EARTH_RADIUS_KM / np.linalg.norm(row, axis=1, keepdims=True)
        to_links.append(from_centres(np.unique(row, axis=0)))
    return np.transpose(to_links), from_centres(in_space(net.xy[:1], net.geographic))


def hit_sets(hits):
    codes = np.unique(hits @ (1 << np.arange(hits.shape[1])))
    return {frozenset(str(e) for e in range(hits.shape[1]) if code >> e & 1) for code in codes}


MAPS = {  # where the unit square goes, and the length of its side there
    "plane": (lambda x, y: (5e6 + 700 * x, 700 * y), 700, False),
    "across the antimeridian": (lambda x, y: ((20 * x + 350) % 360 - 180, 20 * y + 30), 2224, True),
    "a city block": (lambda x, y: (11 + x / 1000, 48 + y / 1000), 0.1112, True),
}


@pytest.mark.parametrize("kind", MAPS)
def test_disks_agree_with_dense_sampling(kind):
    """No sampled disk hits more than a listed set, and a slightly larger one hits each of them."""
    place, side, geographic = MAPS[kind]
    grid = np.linspace(-0.5, 1.5, 120)
    centres = np.transpose(place(*(axis.ravel() for axis in np.meshgrid(grid, grid))))
    error = 0.016 * side  # half a cell's diagonal, and half a step along a link
    for seed in seeds(8):
        rng = random.Random(seed)
        net = random_map(rng, place, geographic=geographic)
        radius, clearance = side * rng.uniform(0.03, 0.25), side * rng.choice([0, 0.2, 0.5])
        listed = disk_sets(with_disks(net, radius, protect=["0"], clearance=clearance))
        to_links, to_node = sampled_distances(net, centres)
        for hit in hit_sets(to_links[to_node >= clearance] <= radius) - {frozenset()}:
            assert any(hit <= found for found in listed), seed
        generous = hit_sets(to_links[to_node >= clearance - error] <= radius + error)
        for found in listed:
            assert any(found <= hit for hit in generous), seed
            assert not any(found < other for other in listed), seed


def test_a_small_patch_of_the_globe_agrees_with_the_plane():
    """Sharper than sampling: the two surfaces share no formula."""
    side = np.radians(1e-3) * EARTH_RADIUS_KM
    for seed in seeds(60):
        flat = random_map(random.Random(seed), lambda x, y: (x * side, y * side))
        curved = random_map(random.Random(seed), lambda x, y: (x / 1e3, y / 1e3), geographic=True)
        radius = side * random.Random(seed).uniform(0.01, 0.3)
        expected = disk_sets(with_disks(flat, radius, protect=["0", "1"]))
        assert disk_sets(with_disks(curved, radius, protect=["0", "1"])) == expected, seed


RAILS = {"a": (0, 0), "b": (10, 0), "c": (3, 2), "d": (7, 2)}


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_a_disk_that_just_touches_two_links_hits_both(scale):
    net = network("a-b c-d", xy={n: (x * scale, y * scale) for n, (x, y) in RAILS.items()})
    assert disk_sets(with_disks(net, scale)) == sets("a-b c-d")
    assert disk_sets(with_disks(net, 0.999999 * scale)) == sets("a-b", "c-d")


@pytest.mark.parametrize("metres", [1, 1000, 1_000_000])
@pytest.mark.parametrize("latitude", [0, 60])
def test_the_globe_is_exact_at_every_scale(metres, latitude):
    gap = np.degrees(2 * metres / 1000 / EARTH_RADIUS_KM)
    xy = {"a": (7, latitude - 1), "b": (7, latitude), "c": (7, latitude + gap), "d": (7, 89)}
    net = network("a-b c-d", xy=xy, geographic=True)
    assert disk_sets(with_disks(net, metres / 1000 * 1.00001)) == sets("a-b c-d")
    assert disk_sets(with_disks(net, metres / 1000 * 0.99999)) == sets("a-b", "c-d")


def test_a_long_link_follows_the_great_circle_over_the_pole():
    xy = {"a": (0, 60), "b": (180, 60), "c": (90, 89), "d": (90, 80)}
    net = network("a-b c-d", xy=xy, geographic=True)
    assert disk_sets(with_disks(net, 56)) == sets("a-b c-d")
    assert disk_sets(with_disks(net, 55)) == sets("a-b", "c-d")


def test_the_course_decides_what_hits_a_link():
    document = network("a-b c-d", xy=RAILS).to_dict()
    document["links"][0]["course"] = [[0, 0], [0, -9], [10, -9], [10, 0]]
    assert disk_sets(with_disks(Network.from_dict(document), 1.5)) == sets("a-b", "c-d")


def test_clearance_keeps_disks_from_the_links_at_a_node():
    net = network("s-a s-b", xy={"s": (0, 0), "a": (10, 0), "b": (0, 10)})
    assert disk_sets(with_disks(net, 1, protect="s")) == sets("s-a", "s-b")
    assert disk_sets(with_disks(net, 1, protect=["s"], clearance=1.41)) == sets("s-a s-b")
    assert disk_sets(with_disks(net, 1, protect=["s"], clearance=1.42)) == sets("s-a", "s-b")
    covered = with_disks(net, 1, protect=["s"], clearance=12)
    assert not covered.risks
    assert "leaves none" in covered.hazards[0]["note"]


def test_a_record_repeats_the_disks_and_own_risks_stay():
    net = divpath.read("topohub:sndlib/nobel-eu")
    net = with_disks(net, 10)
    shaken = with_disks(net, 100, protect=["madrid", "Stockholm"])
    assert list(shaken.risks) == [f"disk-{n + 1}" for n in range(len(shaken.risks))]
    assert shaken.risk_sets.lists()[: len(net.risks)] == net.risk_sets.lists()
    record = json.loads(json.dumps(shaken.to_dict()))["hazards"][1]
    assert (record["protect"], record["clearance"]) == (["Madrid", "Stockholm"], 300)
    assert "within 300 km of Madrid or Stockholm" in record["note"]
    assert hazards.apply(net, record).to_dict() == shaken.to_dict()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"radius": 0}, "greater than 0"),
        ({"radius": float("nan")}, "not a finite number"),
        ({"radius": 20_000}, "10,000 at most"),
        ({"radius": 1, "clearance": -1}, "0 or more"),
        ({"radius": 1, "protect": ["z"]}, 'no node "z"'),
    ],
)
def test_bad_arguments(keywords, message):
    with pytest.raises(InputError, match=message):
        with_disks(network("a-b c-d", xy=RAILS, geographic=True), **keywords)


def test_links_that_cannot_be_placed_are_named():
    with pytest.raises(InputError, match="network has none"):
        with_disks(network("a-b"), 1)
    document = network("a-b c-d", xy=RAILS).to_dict()
    document["nodes"][3] = {"id": "d"}
    with pytest.raises(InputError, match=r'no coordinates for 1 node of 4 \("d"\)'):
        with_disks(Network.from_dict(document), 1)
    with pytest.raises(InputError, match="opposite points"):
        with_disks(network("a-b", xy={"a": (0, 10), "b": (180, -10)}, geographic=True), 1)


@pytest.mark.parametrize(
    ("module", "limit"), [(disks, "MOST_SEGMENTS"), (disks, "MOST_WORK"), (cells, "MOST_MEMBERS")]
)
def test_past_a_limit_disks_are_refused(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match="cut out the region"):
        with_disks(network("a-b c-d", xy=RAILS), 5)


@pytest.mark.parametrize("kind", MAPS)
def test_cells_find_what_trying_every_corner_finds(monkeypatch, kind):
    place, side, geographic = MAPS[kind]
    for seed in seeds(20):
        rng = random.Random(seed)
        net = random_map(rng, place, geographic=geographic)
        radius = side * rng.choice([1 / 6, 1 / 12, rng.uniform(0.01, 0.3)])  # with ties
        found = []
        for pairs, batch in ((10**9, 10**9), (0, 200)):
            monkeypatch.setattr(cells, "FEW_PAIRS", pairs)
            monkeypatch.setattr(cells, "BATCH", batch)
            found.append(with_disks(net, radius, protect=["0"]).risk_sets.lists())
        assert found[0] == found[1], seed


@pytest.mark.parametrize("kind", MAPS)
def test_disks_found_once_serve_any_protected_nodes(kind):
    place, side, geographic = MAPS[kind]
    for seed in seeds(8):
        rng = random.Random(seed)
        net = random_map(rng, place, geographic=geographic)
        radius, clearance = side * rng.uniform(0.02, 0.2), rng.choice([None, 0, side / 3])
        shared = disks.Disks(net, radius, clearance)
        for size in (0, 1, 2, 2, 2, 3):
            spared = rng.sample(range(5), size)
            expected = with_disks(net, radius, protect=spared, clearance=clearance)
            assert shared.protecting(spared).to_dict() == expected.to_dict(), seed


def test_surveyed_routes_are_told_apart_to_the_metre():
    """Two wavy courses of 2,000 pieces, whose nearest points are 10 apart."""
    x = np.linspace(0, 400, 2001)
    y = 5 + (x - 200) ** 2 / 1000 + 0.05 * (1 - np.cos(7 * (x - 200)))
    document = network("a-b c-d", xy=RAILS).to_dict()
    for link, side in zip(document["links"], (1, -1), strict=True):
        link["course"] = np.stack([x, side * y], axis=1).tolist()
    net = Network.from_dict(document)
    assert disk_sets(with_disks(net, 5)) == sets("a-b c-d")
    assert disk_sets(with_disks(net, 4.999)) == sets("a-b", "c-d")


def test_placing_disks_stops_at_the_deadline():
    with deadline.within(deadline.Deadline(0)), pytest.raises(deadline.OutOfTime):
        with_disks(network("a-b c-d", xy=RAILS), 1)


@pytest.mark.parametrize(
    ("xy", "geographic", "radius", "message"),
    [
        ([(10, 50), (10.5, 50.1), (11, 50)], False, 5, "look like longitude and latitude"),
        ([(10, 50), (10.5, 50.1), (11, 50)], True, 5000, "hit none of the 2 links"),
        ([(10, 50), (10.5, 50.1), (11, 50)], True, 1e-4, "less than a metre"),
        ([(5e5, 54e5), (5.03e5, 54e5), (5.06e5, 54e5)], False, 5, "give the radius in metres"),
        ([(0, 0), (30_000, 0), (60_000, 0)], False, 5, "give the radius in metres"),
    ],
)
def test_a_radius_in_the_wrong_unit_gets_a_warning(xy, geographic, radius, message):
    net = network("s-a a-t", xy=dict(zip("sat", xy, strict=True)), geographic=geographic)
    with pytest.warns(InputWarning) as caught:
        shaken = with_disks(net, radius, protect=["s", "t"])
    assert message in " ".join(shaken.warnings)
    assert [str(warning.message) for warning in caught] == list(shaken.warnings)


def test_a_fitting_radius_gets_no_warning():
    net = divpath.read("topohub:sndlib/germany50")
    assert not with_disks(net, 30, protect=["Aachen", "Berlin"]).warnings
    assert not with_disks(net, 0.05).warnings


@pytest.mark.parametrize("kind", MAPS)
def test_a_located_disk_hits_its_links_after_saving(kind):
    place, side, geographic = MAPS[kind]
    for seed in seeds(4):
        net = random_map(random.Random(seed), place, geographic=geographic)
        small = with_disks(net, side / 20, protect=["0"])
        both = Network.from_dict(with_disks(small, side / 5, protect=["0"], clearance=0).to_dict())
        for risk, links in zip(both.risks, both.risk_sets.lists(), strict=True):
            disk = hazards.locate_disk(both, risk)
            assert disk.radius == side / (20 if risk in small.risks else 5)
            to_links, to_node = sampled_distances(net, np.array([disk.centre]))
            assert (to_links[0, links] <= disk.radius + side / 200).all()
            assert risk not in small.risks or to_node[0] >= 2.999 * disk.radius


def test_a_disk_is_centred_on_its_site_and_other_risks_have_no_place():
    xy = {"s": (0, 0), "hub": (10, 0), "t": (10, 10), "u": (20, 0)}
    net = with_disks(network("s-hub hub-t hub-u", {"duct": "s-hub"}, xy=xy), 2)
    disk = hazards.locate_disk(net, "disk-1")
    assert (disk.centre, str(disk)) == (pytest.approx((10, 0)), "a disk near hub")
    assert hazards.locate_disk(net, "duct") is None
    with pytest.raises(InputError, match='no risk "disk-2"'):
        hazards.locate_disk(net, "disk-2")
