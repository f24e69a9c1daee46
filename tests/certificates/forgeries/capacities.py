"""Trees and walks under capacities: true results, and the false ones nearest to them."""

from tests.certificates.documents import claim, demand, items, net
from tests.certificates.forgeries.building import UNSHOWN, alter, forge
from tests.certificates.forgeries.walks import APART, AROUND_S, STORM
from tests.certificates.proofs import PROOFS

TWINS = net("s-t s-t'", {"duct": "s-t s-t'", "other": "s-t"})
ONLY_TREES_OF_PATHS = "only a cut, a walk or a tree of paths"

PROOFS["a tree under capacities"] = claim(
    TWINS,
    "k_paths",
    query={"capacities": {"risks": {"other": 2}}},
    tree=[["cut", "risk", "duct"]],
)
PROOFS["a demand that overfills a cut"] = claim(
    TWINS,
    "disjoint_paths",
    query={"demands": [demand("st", 3)], "capacities": {"risks": 2}},
    cut=items(risks="duct"),
)
alter(
    "an item with room for two does not bind",
    "not binding",
    "a tree under capacities",
    query={"capacities": {"risks": 2}},
)
forge(
    "an item that is out may still have room for two",
    ONLY_TREES_OF_PATHS,
    TWINS,
    "k_paths",
    "st st",
    1,
    query={"minimize": "shared", "capacities": {"risks": 2}},
    shared=items(links="s-t"),
    tree=[["cut", "risk", "duct"]],
    status="feasible",
)
forge(
    "a walk through capacity 0 leaves paths that share",
    UNSHOWN,
    STORM,
    "k_paths",
    query=APART | {"minimize": "shared", "capacities": {"risks": 0}},
    certificate={"walk": [AROUND_S]},
)
