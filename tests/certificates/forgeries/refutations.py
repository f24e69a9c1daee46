"""The steps that refute without cases: true results, and the false ones nearest to them."""

from tests.certificates.documents import (
    BOW,
    BRIDGE,
    COLOURS,
    DUCT,
    THREE,
    TRIANGLE,
    claim,
    demand,
    items,
    net,
    path,
)
from tests.certificates.forgeries.building import BY_RISK, alter, forge
from tests.certificates.proofs import NODES, PROOFS, RISKS, SHARED, THROUGH_M

NO_CONFLICT, NOT_IMPLIED = "do not lead to a conflict", "does not follow by unit propagation"
UNIT = 1_000_000


# Clauses


def takes(number, links):
    return [["takes", number, link] for link in links.split()]


def clauses(lemmas=(), variables=(), cuts=(), **keys):
    record = {"cuts": [*cuts], "variables": [*variables], "lemmas": [*lemmas]}
    return [["clauses", record | keys]]


FIRST_LINKS = takes(0, "s-a s-b s-c")
EACH_IS_IMPOSSIBLE = clauses([[-1], [-2]], FIRST_LINKS)
PROOFS["lemmas"] = claim(TRIANGLE, "k_paths", tree=EACH_IS_IMPOSSIBLE)
PROOFS["a lemma that is forgotten"] = claim(
    TRIANGLE, "k_paths", tree=clauses([[-1, -2], 0, [-1], [-2]], FIRST_LINKS)
)
NARROW = net("s-a s-b s-c a-m b-m c-m m-n n-d n-e n-f d-t e-t f-t")
PROOFS["a cut among the clauses"] = claim(NARROW, "k_paths", tree=clauses(cuts=[[0, "m-n"]]))


def tree(steps):
    return {"certificate": {"tree": steps}}


alter("a lemma is missing", NO_CONFLICT, "a cut among the clauses", **tree(clauses()))
forge("a lemma must follow", NOT_IMPLIED, DUCT, "k_paths", tree=clauses([[-1], [-2]], FIRST_LINKS))
forge("the empty lemma must follow", NOT_IMPLIED, DUCT, "k_paths", tree=clauses([[]]))
forge(
    "a variable that no clause has is free",
    NOT_IMPLIED,
    DUCT,
    "k_paths",
    tree=clauses([[1], [-1]], [["other"]]),
)
forge(
    "a lemma that holds a literal both ways says nothing",
    NO_CONFLICT,
    DUCT,
    "k_paths",
    tree=clauses([[1, -1]], FIRST_LINKS),
)
forge("a cut must cut", "can avoid the links", THREE, "k_paths", tree=clauses(cuts=[[0, "s-a"]]))
forge(
    "a cut holds for its own demand only",
    NO_CONFLICT,
    THREE,
    "disjoint_paths",
    query={"demands": [demand("st", avoid=items(links="s-b s-c")), demand("st")]},
    tree=clauses(cuts=[[0, "s-a"]]),
)
forge(
    "only the paths of one demand are ordered",
    NO_CONFLICT,
    THREE,
    "disjoint_paths",
    query={"demands": [demand("st", avoid=items(links=own)) for own in ("s-a s-b", "s-b s-c")]},
    tree=clauses(),
)
for name, query in {
    "links that may be shared": BY_RISK,
    "a link with room for two": {"capacities": {"links": {"m-n": 2}}},
}.items():
    alter(f"no clause forbids {name}", NO_CONFLICT, "a cut among the clauses", query=query)
alter(
    "no clause forbids what an overlap allows",
    NO_CONFLICT,
    "a cut among the clauses",
    query={"overlap": 1},
)
forge(
    "no clause forbids an ignored risk",
    NO_CONFLICT,
    net("s-a a-t s-b b-t", {"storm": "a-t b-t"}),
    "k_paths",
    query={"ignore_unavoidable": True},
    ignored_risks=["storm"],
    tree=clauses(cuts=[[0, "a-t", "b-t"]]),
)
# The first demand must go around by d, although both ends of s-a or a-b are on its way.
DETOUR = "s-c c-a a-d d-b b-t s-a a-b x-y"
for name, network, own, query in (
    ("has a risk", net(DETOUR, {"r": "a-b x-y"}), None, NODES),
    ("is to be avoided", net(DETOUR), items(links="a-b"), NODES),
):
    forge(
        f"a chord that {name} is no shortcut",
        NO_CONFLICT,
        network,
        "disjoint_paths",
        query={"demands": [demand("st", avoid=own), demand("xy")], **query},
        tree=clauses(),
    )
forge(
    "a chord between nodes that may be shared is no shortcut",
    NO_CONFLICT,
    net("s-a a-d d-b b-t a-b x-a b-y"),
    "disjoint_paths",
    query={"demands": [demand("st"), demand("xy", avoid=items(nodes="d"))]},
    tree=clauses(),
)
forge(
    "a chord that points backwards is no shortcut",
    NO_CONFLICT,
    net("s-a a-d d-b b-t b-a", directed=True),
    "k_paths",
    query={"k": 1, **NODES},
    tree=clauses(),
)
for name, reason, record in (
    ("a lemma names a variable that is not listed", "list of literals", {"lemmas": [[4]]}),
    ("a literal is not true", "list of literals", {"lemmas": [[-1], [-2], [True]]}),
    ("only an earlier lemma is forgotten", "an earlier lemma", {"lemmas": [0, [-1], [-2]]}),
    ("no lemma is counted from the end", "an earlier lemma", {"lemmas": [[-1], [-2], -1]}),
    ("a lemma is a list or a number", "a list of literals", {"lemmas": [{}, [-1], [-2]]}),
    ("a name is a list", "name of a variable", {"variables": [*FIRST_LINKS, "x"]}),
    ("a name is flat", "name of a variable", {"variables": [*FIRST_LINKS, ["takes", 0.5]]}),
    ("a cut names a demand", "number of a demand", {"cuts": [[1, "s-a", "s-b", "s-c"]]}),
    ("a cut is not empty", "number of a demand", {"cuts": [[]]}),
    ("a refutation has no other key", "axioms", {"axioms": [[]]}),
):
    alter(name, reason, "lemmas", **tree([["clauses", EACH_IS_IMPOSSIBLE[0][1] | record]]))
alter("clauses take one entry", "one refutation", "lemmas", **tree([[*EACH_IS_IMPOSSIBLE[0], {}]]))


# Packings

ROUTES = [[f"s-{node}", f"{node}-t"] for node in "abc"]


def packing(cliques, branches, paths=ROUTES):
    return [["packing", {"paths": paths, "cliques": cliques, "branches": branches}]]


ONE_CLIQUE = packing([[0, 1, 2]], [[[0, UNIT]]])
PROOFS["a clique"] = claim(TRIANGLE, "max_paths", "sat", 1, tree=ONE_CLIQUE)
PROOFS["branches of a packing"] = claim(TRIANGLE, "k_paths", tree=packing([], [0, [], 1, [], []]))
PROOFS["a path that no clique covers"] = claim(
    DUCT, "max_paths", "sat sct", 2, tree=packing([[0, 1]], [[[0, UNIT]]])
)

ONLY_A = {"demands": [demand("st", 2, avoid=items(nodes="b c"))]}
PROOFS["a packing without the barred paths"] = claim(
    THREE, "disjoint_paths", query=ONLY_A, tree=packing([], [[]], ROUTES[:1])
)

ROOM_FOR_PATHS = "leave room for the paths"
for name, reason, steps in (
    ("a packing lists every path", "is missing", packing([[0, 1]], [[[0, UNIT]]], ROUTES[:2])),
    ("the paths of a clique conflict", "share no binding item", ONE_CLIQUE),
    ("a path that no clique covers counts", ROOM_FOR_PATHS, packing([[0, 1]], [[[0, UNIT]]])),
    ("a path is not covered twice", ROOM_FOR_PATHS, packing([[0, 1]], [[[0, UNIT], [0, 1]]])),
    ("a path that is taken counts", ROOM_FOR_PATHS, packing([], [0, [], 1, [], []])),
    ("a path that is left out has a case", "still open", packing([], [], ROUTES)),
    ("no clique has a negative weight", "0 or more", packing([[]], [[[0, -2 * UNIT]]])),
    ("a clique is not counted from the end", "does not list", packing([[0, 1]], [[[-1, UNIT]]])),
):
    forge(name, reason, DUCT, "k_paths", tree=steps)
forge(
    "a path without items can be taken twice",
    "again and again",
    net("s-t s-t'", {"x": "s-t'"}),
    "k_paths",
    query=BY_RISK | {"k": 3},
    tree=packing([], [[]], [["s-t"], ["s-t'"]]),
)
forge(
    "a packing is about one demand",
    "one demand",
    net("s-t a-b"),
    "disjoint_paths",
    query={"demands": [demand("st"), demand("ab")]},
    tree=packing([], [[]], [["s-t"]]),
)
forge(
    "paths do not conflict at their ends",
    "share no binding item",
    THREE,
    "k_paths",
    query=NODES,
    tree=ONE_CLIQUE,
)
for name, reason, steps in (
    ("a packing's branches end", "go on after", packing([[0, 1, 2]], [[[0, UNIT]], []])),
    (
        "a path is a list",
        "list of links",
        packing([[0, 1, 2]], [[[0, UNIT]]], [*ROUTES[:2], {"s-c": 1, "c-t": 1}]),
    ),
    ("a weight is an integer", "an integer", packing([[0, 1, 2]], [[[0, float(UNIT)]]])),
    ("a packing takes one entry", "one packing", [[*ONE_CLIQUE[0], {}]]),
    ("a packing has no other key", "more", [["packing", ONE_CLIQUE[0][1] | {"more": 1}]]),
):
    alter(name, reason, "a clique", **tree(steps))
PROOFS["an end that is passed already"] = claim(
    BOW,
    "disjoint_paths",
    query={"demands": [demand("mb")], "existing": [path(BOW, "smt")], **NODES},
    tree=clauses(),
)


# Sums

CHEAPER = "a sum of the tables costs less"
NUMBERS = net("s-a:3 s-a':0 a-b:2 a-b':0 b-t:2 b-t':0")  # the best split of 3, 2 and 2 is 3 and 4
PIECES = [["sums", ["s-a", "s-a'"], ["a-b", "a-b'"]]]
BEST = [["s-a", "a-b'", "b-t'"], ["s-a'", "a-b", "b-t"]]
WORSE = [["s-a'", "a-b'", "b-t"], ["s-a", "a-b", "b-t'"]]
PROOFS["sums"] = claim(NUMBERS, "pair", BEST, 5.5, query={"alpha": 0.5}, tree=PIECES)
forge("sums find the best split", CHEAPER, NUMBERS, "pair", WORSE, 5, tree=PIECES)
forge(
    "sums know which path is discounted",
    CHEAPER,
    NUMBERS,
    "pair",
    BEST,
    5,
    query={"alpha": 0.5, "discount": "longer"},
    tree=PIECES,
)
forge("sums bound only a pair", "cost of a pair", THREE, "k_paths", "sat sbt", 5, tree=[["sums"]])
forge("sums do not refute a pair", "cost of a pair", TRIANGLE, "pair", tree=[["sums"]])

# In each of these the best pair is missing from the tables of the pieces.
TWO_WAYS = "s-a s-a' a-t a-t' s-b:5 b-t:5"
forge(
    "both paths may pass one node of a waist",
    "could pass",
    net(TWO_WAYS),
    "pair",
    "sat sbt",
    10,
    tree=[["sums", ["s-a", "s-a'", "s-b"]]],
)
forge(
    "a link that may be shared lets both paths pass",
    "could pass",
    net("s-a a-t s-b:5 b-t:5"),
    "pair",
    "sat sbt",
    10,
    query=BY_RISK,
    tree=[["sums", ["s-a", "s-b"]]],
)
forge(
    "a waist has two nodes at most",
    "more than two nodes",
    net("s-a s-b s-c:5 a-t b-t c-t:5"),
    "pair",
    "sat sct",
    10,
    tree=[["sums", ["s-a", "s-b", "s-c"]]],
)
LONG_WAY = net("s-a a-t s-b:5 b-t:5 s-t")
forge(
    "the source lies in the first piece alone",
    "outside its own piece",
    LONG_WAY,
    "pair",
    "sat sbt",
    10,
    tree=[["sums", ["s-b"]]],
)
forge(
    "the target lies in the last piece alone",
    "outside its own piece",
    LONG_WAY,
    "pair",
    "sat sbt",
    10,
    tree=[["sums", ["s-a", "s-b", "s-t", "a-t"]]],
)
forge(
    "some node joins the pieces",
    "no node joins",
    net("s-a b-t"),
    "pair",
    status="unknown",
    proof=None,
    lower_bound=1,
    tree=[["sums", ["s-a"]]],
)


# Prices, and the bottleneck

TOO_LITTLE = "pays too little"


def prices(*priced, **keys):
    return [["prices", {"prices": [[*words.split(), 1] for words in priced], **keys}]]


RISKS_OF_TRIANGLE = prices("risk ab", "risk bc", "risk ac")  # each path pays for two of the three
PROOFS["prices"] = claim(TRIANGLE, "k_paths", tree=RISKS_OF_TRIANGLE)
PROOFS["prices for one path"] = claim(
    THREE,
    "disjoint_paths",
    query={"demands": [demand("st", avoid=items(nodes="a b c"))]},
    tree=prices(),
)
PROOFS["prices on a bottleneck"] = claim(
    NARROW, "k_paths", tree=prices("link m-n", bottleneck=["m-n"])
)
PROOFS["clauses on a bottleneck"] = claim(NARROW, "k_paths", tree=clauses(bottleneck=["m-n"]))
forge(
    "paths may just pay the prices",
    TOO_LITTLE,
    DUCT,
    "k_paths",
    tree=prices("risk duct", "link s-c"),
)
forge(
    "a path pays once for a risk",
    TOO_LITTLE,
    net("s-a a-t s-b b-t", {"x": "s-a a-t", "y": "s-b b-t"}),
    "k_paths",
    tree=prices("risk x", "risk y"),
)
alter("what may be shared has no price", TOO_LITTLE, "prices on a bottleneck", query=BY_RISK)
forge(
    "no price is negative",
    "0 or more",
    THREE,
    "k_paths",
    tree=[["prices", {"prices": [["node", "s", -1]]}]],
)
forge(
    "prices are about one demand",
    "one demand",
    net("s-t a-b"),
    "disjoint_paths",
    query={"demands": [demand("st"), demand("ab")]},
    tree=prices("link s-t"),
)
for name, reason, steps in (
    ("prices take one entry", "one set of prices", [[*RISKS_OF_TRIANGLE[0], {}]]),
    ("prices have no other key", "more", prices("risk ab", "risk bc", "risk ac", more=1)),
    ("a price has three entries", "a kind and an id", [["prices", {"prices": [["risk", "ab"]]}]]),
    ("a price is an integer", "an integer", [["prices", {"prices": [["risk", "ab", 1.0]]}]]),
):
    alter(name, reason, "prices", **tree(steps))
forge("a bottleneck separates", "does not separate", THREE, "k_paths", tree=clauses(bottleneck=[]))
forge(
    "a bottleneck serves one pair of ends",
    "different ends",
    net("s-a a-t t-b"),
    "disjoint_paths",
    query={"demands": [demand("st"), demand("tb")]},
    tree=clauses(bottleneck=["a-t"]),
)
forge(
    "a cut beside a bottleneck must cut the smaller network",
    "can avoid the links",
    net("s-a a-t s-b b-t"),
    "k_paths",
    tree=clauses(cuts=[[0, "s-a", "s-b"]], bottleneck=["a-t", "b-t"]),
)


# Enumerations

ENUMERATE, BETTER = [["enumerate"]], "finds a better answer"
LISTED = {"tree": ENUMERATE, "length_tree": ENUMERATE}
PROOFS["an enumeration of risks"] = claim(
    COLOURS, "k_paths", "sat sbt", 2, query=RISKS, tree=ENUMERATE
)
PROOFS["an enumeration of shared items"] = claim(
    BRIDGE, "k_paths", THROUGH_M, 1, query=SHARED, shared=items(links="s-m"), **LISTED
)
forge(
    "an enumeration finds fewer risks",
    BETTER,
    COLOURS,
    "k_paths",
    "sat sct",
    3,
    query=RISKS,
    tree=ENUMERATE,
)
forge(
    "an enumeration finds fewer shared items",
    BETTER,
    BRIDGE,
    "k_paths",
    "smt smt",
    2,
    query=SHARED,
    shared=items(links="s-m m-t"),
    **LISTED,
)
forge(
    "an enumeration finds shorter paths",
    BETTER,
    THREE,
    "k_paths",
    "sat sct",
    0,
    query=SHARED,
    shared=items(),
    length_tree=ENUMERATE,
)
forge(
    "an enumeration does not weigh",
    "no weights",
    net("s-t s-t'", {"x": "s-t", "y": "s-t'", "z": "s-t'"}),
    "k_paths",
    "st",
    1,
    query=RISKS | {"k": 1, "weights": {"risks": {"y": 0.25, "z": 0.25}}},
    tree=ENUMERATE,
)
forge(
    "an enumeration knows no overlap",
    "no overlap",
    net("s-m m-n n-t"),
    "k_paths",
    query={"overlap": 1},
    tree=ENUMERATE,
)
forge(
    "an enumeration bounds no cut",
    "one demand",
    net("s-m m-n n-t"),
    "min_cut",
    "",
    2,
    cut=items(links="s-m m-n"),
    tree=ENUMERATE,
)
forge(
    "an enumeration is about one demand",
    "one demand",
    THREE,
    "disjoint_paths",
    "sat sct",
    0,
    query=SHARED | {"demands": [demand("st", weight=9), demand("st")]},
    shared=items(),
    length_tree=ENUMERATE,
)
alter(
    "an enumeration takes no entry",
    "no entry",
    "an enumeration of risks",
    **tree([["enumerate", 1]]),
)
