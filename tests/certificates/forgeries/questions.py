"""Lists of ends, an overlap, waypoints and unrouted paths: true results, and false ones."""

from tests.certificates.documents import BRIDGE, THREE, claim, demand, items, net, path
from tests.certificates.forgeries.building import (
    BY_RISK,
    IGNORING,
    ROOM,
    UNSHOWN,
    alter,
    forge,
    shown,
)
from tests.certificates.proofs import BOUND, NODES, PROOFS, THROUGH_M

# Lists of ends

FORK = net("a-c a-d b-d")
LISTS = {"source": ["a", "b"], "target": ["c", "d"]}
PROOFS["lists of ends"] = claim(
    FORK, "max_paths", "ac ad bd", 3, query=LISTS, cut=items(links="a-c a-d b-d")
)
PROOFS["a listed node serves one path"] = claim(
    FORK, "max_paths", "ac bd", 2, query=LISTS | NODES, cut=items(nodes="a b")
)
alter("a listed node is shared", "share", "lists of ends", query=NODES)
alter("a node is listed twice", "not valid", "lists of ends", query={"source": ["a", "b", "b"]})
alter(
    "a listed node is not avoided", "be avoided", "lists of ends", query={"avoid": items(nodes="b")}
)
forge(
    "a path could reach a lower limit by passing a second source",
    "no such limit",
    net("a-b b-t"),
    "k_paths",
    query={"source": ["a", "b"], "k": 1, "limits": {"hops": [2, None]}},
    tree=[["next", 0]],
)
alter(
    "a path starts where its first link does",
    "does not join",
    "lists of ends",
    paths=[path(FORK, "ac") | {"nodes": ["a", "d"]}, path(FORK, "ad"), path(FORK, "bd")],
)
alter("no node is in both lists", "not valid", "lists of ends", query={"target": ["c", "d", "b"]})
forge(
    "lists of ends have no ranking",
    "no lists of ends",
    net("a-t b-t:2"),
    "k_paths",
    "at",
    1,
    query={"source": ["a", "b"], "k": 1, "best": 1},
)
PROOFS["a listed node with a capacity"] = claim(
    FORK,
    "max_paths",
    "ac ad bd",
    3,
    query=LISTS | NODES | {"capacities": {"nodes": 2}},
    cut=items(links="a-c a-d b-d"),
)
alter(
    "a listed node keeps to its capacity",
    'share risk "node d"',
    "a listed node with a capacity",
    query={"capacities": {"nodes": {"a": 2, "c": 2}}},
)
NAMESAKE = net("a-c a-d b-d", {"node a": "b-d"})
PROOFS["a listed node is not counted as a risk"] = claim(
    NAMESAKE,
    "k_paths",
    "ac bd",
    1,
    query=LISTS | NODES | {"minimize": "risks"},
    status="feasible",
    proof=None,
    lower_bound=0,
)
PROOFS["node-disjoint paths from lists of ends, under a limit"] = claim(
    FORK,
    "k_paths",
    "ac bd",
    query=LISTS | NODES | {"minimize": None, "limits": {"hops": 1}},
    status="feasible",
)

# An overlap

PROOFS["paths within an overlap"] = claim(
    BRIDGE,
    "k_paths",
    THROUGH_M,
    status="feasible",
    query={"overlap": 1, "minimize": None},
    shared=items(links="s-m"),
)
alter(
    "the paths keep to the overlap",
    "more than the overlap",
    "paths within an overlap",
    paths=[path(BRIDGE, "smt")] * 2,
    shared=items(links="s-m m-t"),
)
forge(
    "a cut does not refute an overlap",
    "needs a tree",
    BRIDGE,
    "k_paths",
    query={"overlap": 1},
    cut=items(links="s-m"),
)
forge(
    "the fewest risks take no overlap",
    "no meaning",
    BRIDGE,
    "k_paths",
    THROUGH_M,
    0,
    query={"overlap": 1, "minimize": "risks"},
    shared=items(links="s-m"),
)

# Waypoints

# The shortest walk through x goes there and back. The only simple path through it is long.
SPUR = net("s-m m-t m-x x-t:9 s-y:2 y-m")
ANY_ORDER = demand("st", via=["x", "y"], ordered=False)
PROOFS["waypoints in any order"] = claim(
    SPUR, "disjoint_paths", "symxt", 13, query={"demands": [ANY_ORDER]}, tree=[BOUND]
)
PROOFS["a link as a waypoint"] = claim(
    SPUR,
    "disjoint_paths",
    "smxt",
    11,
    query={"demands": [demand("st", via=[{"link": "m-x"}])]},
    tree=[BOUND],
)
PROOFS["waypoints out of order"] = claim(
    SPUR,
    "disjoint_paths",
    query={"demands": [demand("st", via=["x", {"link": "s-y"}])]},
    tree=[BOUND],
)
forge(
    "waypoints in any order may come in another",
    ROOM,
    SPUR,
    "disjoint_paths",
    query={"demands": [ANY_ORDER]},
    tree=[BOUND],
)
shown("a path passes each waypoint", "as it is asked", SPUR, "smxt", [ANY_ORDER])
forge(
    "an end is no waypoint",
    "is an end",
    SPUR,
    "disjoint_paths",
    query={"demands": [demand("st", via=["s"], ordered=False)]},
    tree=[BOUND],
)

# Unrouted paths


def left_out(at, ends, count=1):
    return {"demand": at, "source": ends[0], "target": ends[1], "count": count}


def conflict(counts, link):
    return {"counts": counts, "cut": items(links=link), "certificate": None}


def numbers(value):
    return dict.fromkeys(("value", "lower_bound", "upper_bound"), value)


LINE = net("a-b b-c")
UNROUTED = {"minimize": "unrouted", "demands": [demand("ab"), demand("ac"), demand("bc")]}
CONFLICTS = {"conflicts": [conflict([1, 1, 0], "a-b"), conflict([0, 1, 1], "b-c")]}
ONE_LEFT_OUT = "a path is left out"
PROOFS[ONE_LEFT_OUT] = claim(
    LINE,
    "disjoint_paths",
    "ab bc",
    1,
    query=UNROUTED,
    unrouted=[left_out(1, "ac")],
    certificate=CONFLICTS,
)
TWO_LEFT_OUT = numbers(2) | {
    "paths": [path(LINE, "abc")],
    "unrouted": [left_out(0, "ab"), left_out(2, "bc")],
}
alter("one path breaks up two conflicts", "nothing rules out", ONE_LEFT_OUT, **TWO_LEFT_OUT)
alter("unrouted paths need conflicts", UNSHOWN, ONE_LEFT_OUT, certificate=None)
alter("unrouted paths are counted", "leaves out 1 path", ONE_LEFT_OUT, value=0)
alter("an optimum of unrouted paths has no gap", "gap", ONE_LEFT_OUT, lower_bound=0)
alter("an unrouted demand has its ends", "misstated", ONE_LEFT_OUT, unrouted=[left_out(1, "ab")])
alter("unrouted paths take no cut", "no meaning", ONE_LEFT_OUT, cut=items(links="a-b"))
alter("unrouted paths take no spread", "no spread", ONE_LEFT_OUT, query={"spread": {"hops": 1}})
alter(
    "unrouted paths that are unknown have no answer",
    "unknown",
    ONE_LEFT_OUT,
    status="unknown",
    proof=None,
)
UNKNOWN = {"status": "unknown", "proof": None, "upper_bound": None}


def conflicts(counts):
    return {"certificate": {"conflicts": [*CONFLICTS["conflicts"], conflict(counts, "a-b")]}}


for name, reason, keys in (
    ("some paths can always be left out", "may be left out", {"status": "infeasible"}),
    ("an unknown has no paths", "has no answer", UNKNOWN | {"value": None}),
    ("an unknown has no value", "has no answer", UNKNOWN | {"paths": []}),
    ("routed paths are shown", "said to be routed", {"paths": []}),
    ("an unrouted demand exists", "no such path", {"unrouted": [left_out(-2, "ac")]}),
    ("unrouted paths ignore no risk", "ignores no risk", {"query": IGNORING}),
    ("a conflict has no negative count", "a count for each", conflicts([1, 1, -1])),
    ("a conflict has integer counts", "a count for each", conflicts([1, 1, 0.0])),
):
    alter(name, reason, ONE_LEFT_OUT, **keys)
alter(
    "no path is shown if all are left out",
    "said to be routed",
    ONE_LEFT_OUT,
    **numbers(3) | {"status": "feasible", "proof": None, "lower_bound": 1},
    unrouted=[left_out(0, "ab"), left_out(1, "ac"), left_out(2, "bc")],
)
PROOFS["unrouted paths with a gap"] = claim(
    LINE,
    "disjoint_paths",
    query=UNROUTED,
    certificate=CONFLICTS,
    **TWO_LEFT_OUT | {"status": "feasible", "proof": None, "lower_bound": 1},
)
forge(
    "a conflict must be one",
    "the conflict [2]",
    THREE,
    "disjoint_paths",
    "sat",
    1,
    query={"minimize": "unrouted", "demands": [demand("st", 2)]},
    unrouted=[left_out(0, "st")],
    certificate={"conflicts": [conflict([2], "s-a")]},
)

PROOFS["multipliers"] = claim(
    LINE,
    "disjoint_paths",
    "ab bc",
    1,
    query=UNROUTED,
    unrouted=[left_out(1, "ac")],
    certificate={"multipliers": [{"links": {"a-b": 1, "b-c": 1}}]},
)
alter("multipliers allow two paths", "nothing rules out", "multipliers", **TWO_LEFT_OUT)
alter(
    "a multiplier is an integer",
    "must be an integer",
    "multipliers",
    certificate={"multipliers": [{"links": {"a-b": 1.5, "b-c": 1.5}}]},
)
alter("a link that is shared has no multiplier", "same multiplier", "multipliers", query=BY_RISK)
