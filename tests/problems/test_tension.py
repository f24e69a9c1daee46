"""The tension, its no-crossing theorems and its certificates, against enumeration.

Every result passes the checker before it is returned, so these try the certificates too.
"""

import inspect
import math
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from divpath import Network, NotApplicableError, k_paths, max_paths, read, verify
from divpath.algorithms.crossing import room
from divpath.core.instance import pose
from divpath.core.tolerance import below
from divpath.studies import lattice
from tests.plane import random_drawing, random_plane
from tests.support import network, seeds
from tests.tallies import usual

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")
TENSION = {"method": "regional-tension"}


def draw(seed, crossed=False):
    print("seed", seed)
    rng = random.Random(seed)
    nodes = rng.randint(3, 7)
    if crossed:
        net = random_drawing(rng)
    else:
        net = random_plane(rng, nodes, rng.randint(nodes + 3, nodes + 8), rng.randint(1, 6))
    document = net.to_dict() | {"directed": rng.random() < 0.25}
    length = rng.choice([lambda: rng.randrange(4), rng.random, lambda: 10 ** rng.uniform(-9, 9)])
    for link in document["links"]:
        link["length"] = length()
    common = {"disjoint": rng.choice(["link", "link", "link", "node", "risk"])}
    common["ignore_unavoidable"] = rng.random() < 0.7
    if rng.random() < 0.15:
        common["avoid"] = {"links": [rng.choice(document["links"])["id"]]}
    return Network.from_dict(document), common | {"non_crossing": rng.random() < 0.3}


def compare(seed, crossed, seen):
    """The answers of the method for this seed, each held against the truth."""
    net, common = draw(seed, crossed)
    try:
        most = max_paths(net, method="exhaustive", shorten=False, **common).value
        count = max_paths(net, **TENSION, **common)
    except NotApplicableError:
        return
    assert most is None or count.value <= most <= count.upper_bound
    yield net, common, count
    for k in range(2, min(most or 1, 3) + 2):
        true = k_paths(net, k=k, method="exhaustive", **common)
        least = math.inf if true.status == "infeasible" else true.value
        result = k_paths(net, k=k, **TENSION, **common)
        assert (result.lower_bound or 0) <= least * (1 + 1e-9)
        if result.status in ("optimal", "infeasible"):
            assert result.status == true.status
            assert math.isclose(result.value or 0, true.value or 0)
        seen.update([(result.status, result.proof), *(result.certificate or ())])
        seen.update(iter((result.certificate or {}).get("circulation", ())))
        yield net, common | {"k": k}, result


def test_plane_networks():
    seen = Counter()
    for seed in seeds(160):
        for net, common, result in compare(seed, False, seen):
            instance = pose(net, disjoint=common["disjoint"])
            ruled = not len(result.ignored_risks) and room(instance).sum() < common.get("k", 2) - 1
            if "avoid" not in common and (common["non_crossing"] or ruled):
                assert result.status in ("optimal", "infeasible", "unbounded")
                assert result.proof == "certificate"
    assert seen["optimal", "certificate"] > usual(50)
    assert min(seen["opened"], seen["refutes"], seen["feasible", None]) > 0


def test_drawings_with_crossings():
    seen = Counter()
    for seed in seeds(90):
        list(compare(seed, True, seen))
    assert min(seen["planarisation"], seen["refutes"], seen["optimal", "certificate"]) > usual(10)


def test_interpreted(interpreted):
    assert [list(compare(seed, seed % 2, Counter())) for seed in range(8)] != [[]] * 8


def test_a_path_may_have_to_cross_itself():
    """Cutting the corner at the crossing is shorter, but is no path."""
    xy = {"s": (0, 0), "a": (4, 0), "b": (2, 1), "t": (2, -2), "c": (0, -2)}
    net = network("s-a:4 a-b:3 b-t:3 s-c:2 c-t:2", {"bridge": "s-a b-t"}, xy=xy)
    result = k_paths(net, "s", "t", 2, **TENSION)
    assert (result.status, result.value) == ("optimal", 14)


def test_ctrl_c_between_a_case_and_its_parts_leaves_a_true_bound(monkeypatch):
    xy = {"s": (6, 18), "t": (24, 3), "a": (27, 16), "b": (40, 7), "c": (14, 24)}
    links = "t-c:3 c-a:3 t-a:8 b-s:6 c-s:1 t-b:8 a-s:8"
    net = network(links, {"one": "a-s b-s", "other": "t-b a-s"}, xy=xy)

    def interrupted(*values):
        if inspect.currentframe().f_back.f_code.co_name == "_branch":
            raise KeyboardInterrupt
        return below(*values)

    assert k_paths(net, "s", "t", 2, method="exhaustive").value == 18
    monkeypatch.setattr("divpath.algorithms.regional.search.below", interrupted)
    with pytest.raises(KeyboardInterrupt) as caught:
        k_paths(net, "s", "t", 2, **TENSION)
    assert 0 < caught.value.result.lower_bound <= 18


def test_crossing_that_pays_is_not_ruled_out():
    net = read("example:tight-additive-gap")
    assert k_paths(net, k=3, **TENSION).status != "infeasible"
    assert k_paths(net, k=3, non_crossing=True, **TENSION).status == "infeasible"


def rough_lattice(rows, columns, size, seed):
    net = lattice(rows, columns, size)
    return replace(net, lengths=np.random.default_rng(seed).integers(1, 101, len(net.links)) * 1.0)


def test_lattices_agree_with_enumeration():
    """Their regions wrap around through the outer face, which is then opened."""
    for seed in seeds(4):
        net = rough_lattice(4, 3, 2, seed)
        result = k_paths(net, k=2, **TENSION)
        assert result.lower_bound <= k_paths(net, k=2, method="exhaustive").value <= result.value


def test_a_large_lattice_is_closed_with_a_certificate():
    net = rough_lattice(30, 30, 4, 0)
    result = k_paths(net, k=7, non_crossing=True)
    assert (result.status, result.method) == ("optimal", "regional-tension")
    assert not verify(net, result.to_dict()).trusted
    most = max_paths(net, non_crossing=True)
    assert (most.value, sum(path.length for path in most.paths)) == (7, result.value)
