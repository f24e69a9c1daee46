"""False results about weights, capacities, limits on risks and lists of alternatives."""

from tests.certificates.documents import Example, claim, demand, items, net
from tests.certificates.forgeries.building import FORGERIES, UNSHOWN

NETWORK = net("s-t s-t':2 s-t'':3", {"x": "s-t s-t'"})
FIRST, SECOND, THIRD = (
    {"nodes": ["s", "t"], "links": [link], "length": length}
    for link, length in (("s-t", 1), ("s-t'", 2), ("s-t''", 3))
)
NO_ITEMS = {"risks": [], "links": [], "nodes": []}


def forge(reason, paths, value, query, problem="k_paths", network=NETWORK, **keys):
    asked = {"source": "s", "target": "t", "k": len(paths), "minimize": "length"}
    asked = {"disjoint": "link"} | (asked if problem == "k_paths" else {}) | query
    result = {"format": "divpath-result/1", "problem": problem, "query": asked, "paths": paths}
    result |= {"status": "feasible", "value": value, "upper_bound": value, "lower_bound": 0}
    FORGERIES[f"{reason}, {len(FORGERIES)}"] = Example(
        network, result | {"proof": None} | keys, reason
    )


forge("a whole number", [FIRST], 1, {"capacities": {"risks": {"x": 1.5}}})
forge("nothing to weigh", [FIRST], 1, {"weights": {"risks": {"x": 2}}})
forge("two paths share", [FIRST, SECOND], 3, {"capacities": {"links": 2}})
forge(
    "only a cut",
    [FIRST],
    1,
    {"capacities": {"risks": 2}},
    certificate={"potentials": {"arrival": [0, 1]}},
)
forge("a weight of inf", [FIRST], 1e300, {"minimize": "risks", "weights": {"risks": "inf"}})
forge("the limit on a count", [FIRST], 1, {"limits": {"risks": 0}})
forge("has no least", [THIRD], 3, {"limits": {"risks": [1, 2]}})
forge(
    "breaks the limit",
    [THIRD],
    3,
    {"limits": {"risks": 1}},
    network=NETWORK | {"links": [own | {"attributes": {"risks": 5}} for own in NETWORK["links"]]},
)
forge("the first alternative", [FIRST], 1, {"best": 2}, alternatives=[[SECOND]])
forge("is repeated", [FIRST], 1, {"best": 2}, alternatives=[[FIRST], [FIRST]])
forge("too many", [FIRST], 1, {"best": 1}, alternatives=[[FIRST], [SECOND]])
forge("out of order", [FIRST], 1, {"best": 3}, alternatives=[[FIRST], [THIRD], [SECOND]])
forge("has no meaning", [THIRD], 0, {"best": 1, "minimize": "risks"}, alternatives=[[THIRD]])
forge(
    "about one demand",
    [],
    None,
    {
        "demands": [{"source": "s", "target": "t", "count": 2}] * 2,
        "minimize": "length",
        "capacities": {"risks": 2},
    },
    "disjoint_paths",
    status="infeasible",
    lower_bound=None,
    proof="certificate",
    cut=NO_ITEMS | {"risks": ["x"], "links": ["s-t''"]},
)
for problem, asked in ("k_paths", {}), ("disjoint_paths", {"demands": [demand("st", 2)]}):
    FORGERIES[f"an item of capacity 0 can be shared in {problem}"] = claim(
        net("s-t"),
        problem,
        query=asked | {"minimize": "shared", "capacities": {"links": 0}},
        cut=items(links="s-t"),
        reason=UNSHOWN,
    )
