"""True results, one for each kind of proof and each step of a tree. Any checker must prove them."""

from tests.certificates import leaves
from tests.certificates.documents import (
    BOW,
    BRIDGE,
    COLOURS,
    CROSS,
    DUCT,
    STORM,
    THREE,
    TRIANGLE,
    UNEVEN,
    claim,
    demand,
    entry,
    items,
    net,
    path,
)

BOUND = ["bound"]
NODES, SHARED, RISKS = {"disjoint": "node"}, {"minimize": "shared"}, {"minimize": "risks"}
ROUTE_CORES = [{"path": [f"s-{node}", f"{node}-t"]} for node in "abc"]
BRIDGE_CORE = {"items": ["link", "s-m"], "tree": [["cut", "link", "s-m"]]}
THROUGH_M = ["s-m", "m-t"], ["s-m", "m-t'"]
UNEVEN_TREE = [["next", 0, "s-m"], ["next", 0]]

PROOFS = {
    "a cut": claim(DUCT, "max_paths", "sat sct", 2, cut=items("duct", "s-c")),
    "disjoint paths": claim(DUCT, "min_cut", "sat sct", 2, cut=items("duct", "s-c")),
    "a cut of what is not avoided": claim(
        THREE, "k_paths", cut=items(links="s-a"), query={"avoid": items(links="s-b", nodes="c")}
    ),
    "ignored risks": claim(
        STORM,
        "max_paths",
        "sat sbt sct",
        3,
        cut=items(links="s-a s-b s-c"),
        ignored_risks=["storm"],
        query={"ignore_unavoidable": True},
    ),
    "a path free of risks": claim(
        DUCT, "max_paths", "sct", status="unbounded", query={"disjoint": "risk"}
    ),
    "potentials": claim(THREE, "k_paths", "sat sbt", 5, potentials={"arrival": [0, 1, 3, 1, 1]}),
    "avoid": claim(DUCT, "k_paths", "sat sct", 7, tree=[["avoid", 0, "risk", "duct"], BOUND]),
    "next": claim(THREE, "k_paths", "sat sbt", 5, tree=[["next", 0]]),
    "a link's toll": claim(THREE, "k_paths", "sat sbt", 5, tree=[["bound", ["link", "s-a", 1]]]),
    "a risk's toll": claim(
        DUCT, "k_paths", "sat sct", 7, tree=[["bound", ["risk", "duct", "s", 3]]]
    ),
    "a node's toll": claim(BOW, "k_paths", tree=[["tolls", ["node", "m", 1]]], query=NODES),
    "a toll at a node that a risk covers": claim(
        net("s-a a-t s-b b-t:2", {"duct": "s-a"}),
        "k_paths",
        "sat sbt",
        5,
        tree=[["bound", ["node", "a", 1]]],
    ),
    "the step cut": claim(BOW, "k_paths", tree=[["cut", "node", "m"]], query=NODES),
    "most paths": claim(
        TRIANGLE,
        "max_paths",
        "sat",
        1,
        tree=[["avoid", 0, "risk", "ab"], ["next", 1, "s-c"], ["next", 1]],
    ),
    "a most limit": claim(
        THREE, "k_paths", "sbt", 3, tree=[BOUND], query={"k": 1, "limits": {"delay": 2}}
    ),
    "a least limit": claim(
        THREE,
        "k_paths",
        "sbt",
        3,
        tree=[["next", 0, "s-a"], ["next", 0]],
        query={"k": 1, "limits": {"length": [3, None]}},
    ),
    "via and weights": claim(
        THREE,
        "disjoint_paths",
        "sct sat",
        14,
        tree=[BOUND],
        query={"demands": [demand("st", via=["c"], weight=2), demand("st", weight=2)]},
    ),
    "existing paths": claim(
        DUCT,
        "disjoint_paths",
        "sct",
        5,
        tree=[BOUND],
        query={"demands": [demand("st")], "existing": [path(DUCT, "sat")]},
    ),
    "a spread": claim(
        THREE,
        "disjoint_paths",
        "sbt sct",
        8,
        tree=[["avoid", 0, "link", "s-a"], ["next", 1, "s-b", "s-c"], ["next", 1], ["next", 1]],
        query={"demands": [demand("st", 2)], "spread": {"delay": 1}},
    ),
    "a cut for demands": claim(
        BRIDGE,
        "disjoint_paths",
        cut=items(links="s-m"),
        query={"demands": [demand("st"), demand("sm")]},
    ),
    "whole paths that cross": claim(
        CROSS,
        "k_paths",
        tree=[
            ["avoid", 0, "link", "s-m"],
            *(["next", 1, link] for link in ("s-a", "a-m", "m-t")),
            *(["next", 0, link] for link in ("s-m", "m-b")),
            ["next", 0],
        ],
        query={"non_crossing": True, "limits": {"hops": 3}},
    ),
    "a pair": claim(
        UNEVEN, "pair", "samt smbt", 6, tree=[["bound", ["link", "s-m", 4], ["link", "m-t", 4]]]
    ),
    "half a total, rounded up": claim(
        THREE, "pair", "sat sbt", 3, tree=[["bound", ["link", "s-a", 1]]]
    ),
    "a sweep": claim(
        UNEVEN,
        "pair_sweep",
        frontier=[entry(UNEVEN, "smt sambt", [1, 1]), entry(UNEVEN, "samt smbt", [0, 1])],
        tree=UNEVEN_TREE,
    ),
    "a core": claim(
        TRIANGLE,
        "min_cut",
        "sat",
        2,
        cut=items("ab bc"),
        query={"disjoint": "risk"},
        cores=ROUTE_CORES,
        tree=[["core", 0], ["core", 2], ["core", 1]],
    ),
    "a packing": claim(
        TRIANGLE,
        "min_cut",
        "sat",
        2,
        cut=items("ab bc"),
        cores=ROUTE_CORES,
        tree=[["pack", [0, 0.5], [1, 0.5], [2, 0.5]]],
    ),
    "fewest risks": claim(
        COLOURS,
        "k_paths",
        "sat sbt",
        2,
        query=RISKS,
        cores=[{"cut": ["risk", "red", "risk", "green", "risk", "blue"]}],
        tree=[["pack", [0, 1]]],
    ),
    "a leaf with a step": claim(
        leaves.FAN, "k_paths", "sat sct", 0, **leaves.pair(leaves.WITH_STEP)
    ),
    "a leaf with an excess": claim(
        leaves.SIDE, "k_paths", "sat sct", 0, **leaves.pair(leaves.PLAIN)
    ),
    "fewest shared items": claim(
        BRIDGE,
        "k_paths",
        THROUGH_M,
        1,
        query=SHARED,
        shared=items(links="s-m"),
        cores=[BRIDGE_CORE],
        tree=[["core", 0]],
        length_tree=[
            ["choose", "link", "s-m"],
            ["bound", ["link", "m-t", 1]],
            ["cut", "link", "s-m"],
        ],
    ),
}
