"""Weights, capacities and limits on risks: true results, and the false ones nearest to them."""

from tests.certificates.documents import BRIDGE, DUCT, STORM, THREE, claim, items, net
from tests.certificates.forgeries.building import (
    FORGERIES,
    IGNORING,
    ROOM,
    UNSHOWN,
    alter,
    forge,
    shown,
)
from tests.certificates.proofs import BOUND, PROOFS, SHARED, THROUGH_M

CORES = [{"path": links} for links in THROUGH_M]
NEAR, FAR = items(links="s-m"), items(links="m-t m-t'")
LINE = net("s-t")
HALVES, ENDLESS = {"weights": {"links": 0.5}}, {"weights": {"links": "inf"}}


def of_links(key, *numbers):
    """For the links of BRIDGE. None leaves one out."""
    pairs = zip(("s-m", "m-t", "m-t'"), numbers, strict=True)
    return {key: {"links": {link: number for link, number in pairs if number is not None}}}


def cheapest(cut, value, *tree, **query):
    return claim(BRIDGE, "min_cut", "", value, cut=cut, query=query, cores=CORES, tree=[*tree])


def three_paths(weight):
    """Sharing s-t weighs 0.3. Sharing the shorter route weighs 0.1 and this."""
    weights = {"links": {"s-t": 0.3, "s-a": 0.1, "a-t": weight}}
    detour = [["choose", "link", "s-a"]]
    detour += [["cut", "link", "s-t", "link", link] for link in ("a-t", "s-a")]
    return claim(
        net("s-t:5 s-a a-t"),
        "k_paths",
        "st st sat",
        0.3,
        query=SHARED | {"k": 3, "weights": weights},
        shared=items(links="s-t"),
        tree=detour,
        length_tree=[["choose", "link", "s-t"], ["bound", ["link", "s-a", 3]], *detour],
    )


PROOFS |= {
    "a cut by weight": cheapest(
        FAR, 2.5, ["core", 0], ["core", 1], **of_links("weights", 3, None, 1.5)
    ),
    "a cut by capacity": cheapest(
        FAR, 3, ["pack", [0, 1], [1, 2]], **of_links("capacities", 4, None, 2)
    ),
    "a cut that weighs nothing": cheapest(NEAR, 0, **of_links("weights", 0, 1, 1)),
    "paths that fill a cut's capacity": claim(
        LINE, "max_paths", "st st st", 3, cut=items(links="s-t"), query={"capacities": {"links": 3}}
    ),
    "no cut of finite weight": claim(LINE, "min_cut", "st", status="unbounded", query=ENDLESS),
    "least shared weight": three_paths(0.2 + 1e-7),
    "potentials where all sharing weighs something": claim(
        THREE,
        "k_paths",
        "sat sbt",
        0,
        query=SHARED | HALVES,
        shared=items(),
        potentials={"arrival": [0, 1, 3, 1, 1]},
    ),
    "an empty cut under capacities": claim(
        net("s-a b-t"), "k_paths", cut=items(), query=SHARED | {"capacities": {"links": 0}}
    ),
    "a cut of capacity 0": claim(
        LINE, "k_paths", cut=items(links="s-t"), query={"k": 1, "capacities": {"links": 0}}
    ),
    "one path of two breaks a limit on risks": claim(
        net("s-t s-t'", {"x": "s-t"}),
        "k_paths",
        query={"limits": {"risks": 0}, "attributes": None},
        tree=[["avoid", 0, "link", "s-t'"], ["next", 1]],
    ),
    "a limit on risks": claim(
        DUCT,
        "k_paths",
        "sct",
        5,
        query={"k": 1, "limits": {"risks": 0}, "attributes": None},
        tree=[["next", 0]],
    ),
}

for rule, reason, example in [
    (
        "a weight that is not given is 1",
        "still open",
        cheapest(FAR, 1.5, ["core", 0], **of_links("weights", None, 1.5, 0)),
    ),
    (
        "a weight is taken off a load",
        "are allowed",
        cheapest(FAR, 1, ["pack", [0, 0.5], [1, 0.5]], **of_links("weights", 0.75, 0.5, 0.5)),
    ),
    (
        "each load has its own item's weight",
        "are allowed",
        cheapest(NEAR, 5, ["pack", [0, 5], [1, 5]], **of_links("weights", 5, 0.5, 0.5)),
    ),
    ("weights that tie but for rounding", "not binding", three_paths(0.2)),
]:
    FORGERIES[rule] = example._replace(reason=reason)

WEIGHED = "a cut by weight"
alter(
    "a cut has weights or capacities",
    "nothing to weigh",
    WEIGHED,
    query={"capacities": {"links": 1}},
)
alter(
    "no weight is negative",
    "between 0",
    WEIGHED,
    query={"weights": {"links": {"s-m": 3, "m-t'": 1.5}, "nodes": -0.5}},
)
alter(
    "weights are of items",
    "not known",
    WEIGHED,
    query={"weights": {"links": {"s-m": 3, "m-t'": 1.5}, "ducts": 1}},
)
alter(
    "a capacity is finite",
    "whole number",
    "a cut of capacity 0",
    query={"capacities": {"links": 0, "nodes": "inf"}},
)
alter(
    "potentials say nothing if sharing is free",
    UNSHOWN,
    "potentials where all sharing weighs something",
    query={"weights": {"links": {"s-a": 0, "a-t": 0}}},
)
forge(
    "a path does not show a weight of 1",
    UNSHOWN,
    BRIDGE,
    "min_cut",
    "smt",
    1,
    cut=FAR,
    query=HALVES,
)
forge(
    "a cut does not show a shared weight of 1",
    UNSHOWN,
    BRIDGE,
    "k_paths",
    "smt smt",
    1,
    status="feasible",
    query=SHARED | HALVES,
    shared=items(links="s-m m-t"),
    cut=NEAR,
)
forge(
    "a cut lets its capacity through",
    UNSHOWN,
    LINE,
    "k_paths",
    cut=items(links="s-t"),
    query={"capacities": {"links": 2}},
)
shown(
    "two paths under capacities may miss an unavoidable risk",
    "is unavoidable",
    STORM,
    "sat sbt",
    capacities={"risks": 2},
    **IGNORING,
)
shown(
    "a limit follows one on risks",
    "breaks the limit",
    DUCT,
    "sat",
    limits={"risks": 1, "hops": 1},
    attributes={"hops": "hops"},
)
forge(
    "a limit on risks closes only what breaks it",
    ROOM,
    DUCT,
    "k_paths",
    query={"k": 1, "limits": {"risks": 1}, "attributes": None},
    tree=[BOUND],
)
forge(
    "finite weights bar no path",
    "more than 0 paths",
    LINE,
    "k_paths",
    query=SHARED | HALVES,
    proof="solver",
)
forge("a cut without weights is counted", "the cut has 2 items", BRIDGE, "min_cut", "", 1, cut=FAR)
