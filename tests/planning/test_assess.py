"""What routes share, and their availability against the sum over all states of failure."""

import math
import random
from itertools import product

import pytest

from benchmarks.overruns import questions
from divpath import InputError, Network, assess
from divpath.problems import exposure
from tests.oracle import Oracle, simple_paths
from tests.problems.demands import draw
from tests.support import network, seeds
from tests.tallies import usual

RING = network("s-a:1 a-t:1 s-b:2 b-t:2 a-b:1 s-t:9 s-t':9", {"duct": "s-a s-b", "dig": "a-t"})


def test_availability_and_sharing_agree_with_enumeration():
    checked = 0
    for seed in seeds(60):
        rng, document = random.Random(seed), draw(seed)[0]
        options = simple_paths(document, "v0", "v1")
        if not options:
            continue
        paths = rng.choices(options, k=rng.randint(1, 4))
        failing = rng.sample([*document["nodes"], *document["links"], *document["risks"]], 8)
        for record in failing:
            record["availability"] = rng.choice([0.5, 0.9, 0.999, 0.25])
        oracle = Oracle(document, disjoint="node")
        needs = [{*path["nodes"], *path["links"], *oracle.risks(path)} for path in paths]
        expected = 0
        for state in product((False, True), repeat=len(failing)):
            records = list(zip(failing, state, strict=True))
            down = {record["id"] for record, up in records if not up}
            chance = math.prod(
                r["availability"] if up else 1 - r["availability"] for r, up in records
            )
            expected += chance * any(not down & need for need in needs)
        found = assess(Network.from_dict(document), paths).to_dict()
        assert found["availability"] == pytest.approx(expected, abs=1e-12)
        shared = {(kind, name) for kind, names in found["shared"].items() for name in names}
        assert shared == oracle.shared(paths)
        alone = {name for names in found["single_points"].values() for name in names}
        assert alone == set.intersection(*needs) - {"v0", "v1"}
        assert [p["totals"]["delay"] for p in found["paths"]] == [
            oracle.total(p, "delay") for p in paths
        ]
        checked += 1
    assert checked > usual(40)


def test_the_price_of_diversity():
    found = assess(RING, [["s", "a", "t"], ["b-t", "s-b"]])
    assert found.paths[1].nodes == ["s", "b", "t"]
    assert (found.diverse, found.shared["risks"], found.extra_length) == (False, ["duct"], 5)
    assert found.availability is None
    assert "Disjoint routes exist, 5 longer in total." in str(found)


def test_a_shared_site_is_listed_and_counts_only_if_asked():
    net, paths = network("s-v s-v' v-t v-t'"), [["s-v", "v-t"], ["s-v'", "v-t'"]]
    assert assess(net, paths).diverse
    strict = assess(net, paths, disjoint="node")
    assert (strict.diverse, strict.single_points["nodes"], strict.extra_length) == (
        False,
        ["v"],
        None,
    )
    assert "every route passes node v" in str(strict)


@pytest.mark.parametrize(
    ("paths", "message"),
    [
        ([["s", "t"]], "Give the path by link ids"),
        ([["s", "a", "tt"]], 'Did you mean "t"'),
        ([["s", "a", "b", "a", "t"]], 'visits "a" twice'),
        ([], "no path to assess"),
    ],
)
def test_a_route_that_is_none(paths, message):
    with pytest.raises(InputError, match=message):
        assess(RING, paths)


@pytest.mark.parametrize("copies", [1, 3])  # 72 paths do not fit the bits of a number
def test_paths_that_overlap_in_too_many_ways_get_true_bounds(monkeypatch, copies):
    net, paths = questions(5, 0)["an assessment"].args
    exact = assess(net, paths * copies)
    assert exact.availability == pytest.approx(assess(net, paths).availability, abs=1e-14)
    assert exact.availability_bounds is None
    monkeypatch.setattr(exposure, "FEW_STATES", 300)
    monkeypatch.setattr(exposure, "STATES_PER_SECOND", 1)
    found = assess(net, paths * copies, time_limit=60)
    least, most = found.to_dict()["availability_bounds"]
    assert found.availability is None
    assert exact.availability - 0.001 < least < exact.availability <= most
    assert "Availability: at least 99.9" in str(found)
