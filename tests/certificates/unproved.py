"""True results that claim less than an optimum, or rest on a solver's word. None may be refused."""

from tests.certificates.documents import (
    BOW,
    BRIDGE,
    DUCT,
    STORM,
    THREE,
    UNEVEN,
    claim,
    demand,
    entry,
    items,
    net,
)
from tests.certificates.forgeries.building import BY_RISK, IGNORING, ST
from tests.certificates.forgeries.circulations import NECKLACE
from tests.certificates.forgeries.walks import APART, ONE
from tests.certificates.proofs import NODES, RISKS, SHARED, UNEVEN_TREE

WORD, UNKNOWN = {"proof": "solver", "method": "ilp"}, {"status": "unknown", "proof": None}
FEASIBLE = {"status": "feasible", "proof": None}
SPLIT, CUT = net("s-a b-t"), items("duct", "s-c")
PAIRS = [entry(UNEVEN, "smt sambt", [1, 1]), entry(UNEVEN, "samt smbt", [0, 1])]


def unmet(network, *demands, **query):
    return claim(network, "disjoint_paths", query=query | {"demands": [*demands]}, **WORD)


UNPROVED = {
    "a solver's count": claim(DUCT, "max_paths", "sat sct", 2, **WORD),
    "an algorithm's count": claim(BOW, "max_paths", "smt", 1, query=NODES, proof="algorithm"),
    "a count that a crossing path would raise": claim(
        NECKLACE, "max_paths", ONE, 1, query=APART, **WORD
    ),
    "a count with no upper bound": claim(
        THREE, "max_paths", "sat", 1, upper_bound=None, **FEASIBLE
    ),
    "a count with a gap": claim(THREE, "max_paths", "sat", 1, upper_bound=3, **FEASIBLE),
    "an unknown count": claim(THREE, "max_paths", **UNKNOWN),
    "an unknown count with a path": claim(THREE, "max_paths", "sat", lower_bound=1, **UNKNOWN),
    "a solver's cut": claim(DUCT, "min_cut", "", 2, cut=CUT, **WORD),
    "a solver's cut that lists one kind": claim(
        BRIDGE, "min_cut", "", 1, cut={"links": ["s-m"]}, **WORD
    ),
    "a cut that can spare an item": claim(
        BRIDGE, "min_cut", "smt", 2, cut=items(links="s-m m-t"), lower_bound=1, **FEASIBLE
    ),
    "an empty cut": claim(SPLIT, "min_cut", "", 0, cut=items()),
    "an unknown cut": claim(DUCT, "min_cut", **UNKNOWN),
    "no cut at all": claim(DUCT, "min_cut", "sat sct", status="unbounded", query=BY_RISK),
    "a solver's no": claim(STORM, "k_paths", **WORD),
    "a solver's no, by a limit": claim(
        THREE, "k_paths", query={"k": 1, "limits": {"length": 1}}, **WORD
    ),
    "a solver's no to two ends": unmet(BRIDGE, ST, demand("sm")),
    "a solver's no to two ends, by a node": unmet(BOW, ST, demand("am"), **NODES),
    "a solver's no to one pair of ends": unmet(STORM, demand("st", 2), **BY_RISK),
    "a solver's no to one path": unmet(SPLIT, ST),
    "a solver's no to one demand of two": unmet(SPLIT, demand("sa"), ST, **SHARED),
    "a solver's no, by a via": unmet(THREE, demand("st", via=["a", "b"])),
    "a solver's no, by a demand's limit": unmet(THREE, demand("st", limits={"hops": 1})),
    "a solver's no, by a limit on risks": claim(
        STORM, "k_paths", query={"k": 1, "limits": {"risks": 0}, "attributes": None}, **WORD
    ),
    "a solver's no to sharing a finite weight": claim(
        BRIDGE, "k_paths", query=SHARED | {"weights": {"links": "inf"}}, **WORD
    ),
    "a solver's no to sharing at all": claim(
        SPLIT, "k_paths", query=SHARED | {"weights": {"links": 2}}, **WORD
    ),
    "a solver's no that no weight causes": claim(
        BRIDGE, "k_paths", query=RISKS | {"weights": {"links": "inf"}}, **WORD
    ),
    "a solver's fewest risks under capacities": claim(
        DUCT, "k_paths", "sat sbt", 1, query=RISKS | {"capacities": {"risks": 2}}, **WORD
    ),
    "an unknown length": claim(THREE, "k_paths", **UNKNOWN),
    "a solver's bound": claim(THREE, "k_paths", lower_bound=0.5, **UNKNOWN),
    "paths with no bound": claim(THREE, "k_paths", "sat sct", 7, lower_bound=None, **FEASIBLE),
    "nothing known, and nothing ignored yet": claim(STORM, "k_paths", query=IGNORING, **UNKNOWN),
    "a demand that says the least": claim(
        THREE,
        "disjoint_paths",
        "sbt",
        3,
        query={"demands": [{"source": "s", "target": "t", "via": ["s", "b", "t"]}]},
        **WORD,
    ),
    "paths that avoid nothing, within a spread": claim(
        THREE,
        "disjoint_paths",
        "sat sbt",
        5,
        query={"demands": [demand("st", 2)], "spread": {"hops": 0}, "attributes": None},
        **WORD,
    ),
    "an empty avoid": claim(THREE, "k_paths", "sat sbt", 5, query={"avoid": items()}, **WORD),
    "an algorithm's sweep": claim(UNEVEN, "pair_sweep", frontier=PAIRS, proof="algorithm"),
    "some pairs of a sweep": claim(UNEVEN, "pair_sweep", frontier=PAIRS, **FEASIBLE),
    "all pairs of a sweep": claim(
        UNEVEN, "pair_sweep", frontier=PAIRS, tree=UNEVEN_TREE, **FEASIBLE
    ),
    "a sweep with the longer path discounted": claim(
        UNEVEN,
        "pair_sweep",
        frontier=[PAIRS[0] | {"alpha": [0, 1]}, PAIRS[1] | {"alpha": None}],
        query={"discount": "longer"},
        **FEASIBLE,
    ),
    "a sweep whose first pair is never named": claim(
        UNEVEN, "pair_sweep", frontier=[PAIRS[0] | {"alpha": None}, PAIRS[1]], **FEASIBLE
    ),
}
