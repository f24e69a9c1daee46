"""A time limit among many demands: it holds, and any paths that are an answer come back."""

import random

import pytest

import divpath
from benchmarks.overruns import grid
from divpath import Demand, VerificationError, k_paths, verify
from divpath.algorithms.limited.routes import Routes
from divpath.methods import programs, sharing
from divpath.runtime.deadline import Deadline, OutOfTime
from tests.steps import keep_steps
from tests.support import network

SIDE = 12


def demands(number, **keywords):
    ends = random.Random(0).sample(range(SIDE * SIDE - 1), 2 * number)
    return [Demand(s, t, **keywords) for s, t in zip(ends[::2], ends[1::2], strict=True)]


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"minimize": None},
        {"minimize": "longest"},
        {"minimize": "shared", "limits": {"hops": 30}},
        {"limits": {"risks": 60}},
        {"capacities": {"links": 2}},
        {"overlap": 3},
    ],
)
def test_no_demand_is_prepared_after_the_limit(monkeypatch, keywords):
    prepared, prepare = [], Routes.__init__

    def counted(*arguments):
        prepared.append(1)
        prepare(*arguments)

    monkeypatch.setattr(Routes, "__init__", counted)
    monkeypatch.setattr(Deadline, "elapsed", property(lambda _: 1.5 if len(prepared) > 2 else 0.0))
    result = divpath.disjoint_paths(grid(SIDE, 0), demands(50), time_limit=1, **keywords)
    assert (result.stopped, len(prepared)) == ("time_limit", 3)


@pytest.mark.parametrize(
    ("own", "keywords"),
    [
        ({}, {}),
        ({"count": 2}, {"disjoint": "node"}),
        ({"avoid": ["L0"]}, {"weights": {"links": 2}}),
        ({"via": [SIDE * SIDE - 1]}, {}),
        ({}, {"limits": {"hops": (6, 30), "risks": 60}}),
    ],
)
@pytest.mark.parametrize("count", [1, 50])
def test_paths_that_may_share_are_known_before_any_search(monkeypatch, count, own, keywords):
    def too_slow(*arguments):
        raise OutOfTime

    keep_steps(monkeypatch, lambda step: step.code == "sharing:any_paths")
    monkeypatch.setattr(programs, "run", too_slow)
    asked = demands(count, **own)
    result = divpath.disjoint_paths(grid(SIDE, 0), asked, minimize="shared", **keywords)
    assert (result.status, result.stopped) == ("feasible", "time_limit")
    assert len(result.paths) == count * own.get("count", 1)


@pytest.mark.parametrize("directed", [False, True])
def test_many_demands_get_paths_before_each_is_routed(monkeypatch, directed):
    def too_slow(*arguments):
        raise OutOfTime

    monkeypatch.setattr(sharing, "_lone_path", too_slow)
    # In the directed grid, links lead right and down. Every demand can pass the node 5.
    asked = [Demand(5, 77), *(Demand(at % 5, 5 + SIDE * (1 + at % 11)) for at in range(49))]
    net = grid(SIDE, 0, directed=directed)
    result = divpath.disjoint_paths(net, asked if directed else demands(50), minimize="shared")
    assert (result.status, result.stopped, len(result.paths)) == ("feasible", "time_limit", 50)


@pytest.mark.parametrize("k", [2, 3, 7])
def test_every_copy_of_a_path_shares_the_same_items(k):
    net = network("s-a a-t", {"duct": "s-a"})
    result = k_paths(net, "s", "t", k, minimize="shared")
    assert (len(result.paths), result.value) == (k, 3)
    understated = result.to_dict() | {"shared": {"risks": [], "links": ["s-a", "a-t"], "nodes": []}}
    with pytest.raises(VerificationError):
        verify(net, understated)
