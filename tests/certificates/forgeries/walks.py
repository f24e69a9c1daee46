"""True winding walks, and forgeries of them."""

from tests.certificates.documents import claim, net
from tests.certificates.forgeries.building import BY_RISK, IGNORING, UNSHOWN, forge
from tests.certificates.forgeries.circulations import DUCT, KITE, NECKLACE, PLAIN
from tests.certificates.proofs import NODES, PROOFS

APART = {"non_crossing": True}
UNHELD, UNWOUND = "does not hold", "does not wind"


def step(subject, crosses):
    """``step("risk duct", "s-a -s-b")`` crosses s-a from its left, and s-b from its right."""
    kind, name = subject.split()
    signed = [[link.lstrip("-"), -1 if link[0] == "-" else 1] for link in crosses.split()]
    return {kind: name, "crosses": signed}


def walked(rule, reason, network, routes, *steps, rotation=None, **keys):
    """That these are the most paths. It is true, and proved, if there is no reason against it."""
    certificate = {"walk": [*steps]} | ({"rotation": rotation} if rotation else {})
    count = len(routes.split() if isinstance(routes, str) else routes)
    arguments = network, "max_paths", routes, count
    if reason is None:
        PROOFS[rule] = claim(*arguments, certificate=certificate, **keys)
    else:
        forge(rule, reason, *arguments, certificate=certificate, **keys)


A, B, C = (step(f"link s-{node}", f"s-{node}") for node in "abc")
BY_DUCT = step("risk duct", "s-a s-b")
walked("a walk", None, DUCT, "sat sct", BY_DUCT, C)
walked(
    "a walk the other way",
    None,
    DUCT,
    "sat sct",
    step("link s-c", "-s-c"),
    step("risk duct", "-s-b -s-a"),
)
walked(
    "a walk through a node", None, PLAIN, "sat sbt sct", step("node a", "s-a"), B, C, query=NODES
)
walked("a walk is closed", "not a closed walk", PLAIN, "sat sbt", A, B)
walked("a walk's steps join", "not a closed walk", PLAIN, "sat", A, C, B, A, B, C, A, B, C)
walked("a walk winds", UNWOUND, PLAIN, "sat", A, step("link a-t", "-a-t"))
walked("every item step counts", "a further path", PLAIN, "sat sbt", A, B, C)
walked("a walk's step keeps to its risk", UNHELD, DUCT, "sat", step("risk duct", "s-a s-b s-c"))
walked("a walk's step keeps to its link", UNHELD, PLAIN, "sat sbt", step("link s-a", "s-a s-b"), C)
walked(
    "a walk's step keeps to its node",
    UNHELD,
    PLAIN,
    "sat sbt",
    step("node a", "s-a s-b"),
    C,
    query=NODES,
)
walked("no step by a terminal", UNHELD, PLAIN, "sat", step("node s", "s-a s-b s-c"), query=NODES)
walked("no step by a shareable link", UNHELD, PLAIN, "sat sbt sct", A, B, C, query=BY_RISK)
walked("no swing around a terminal", UNHELD, PLAIN, "sat", step("around s", "s-a s-b s-c"), A, B, C)
walked("a swing keeps to its node", UNHELD, PLAIN, "sat", step("around a", "s-a s-b s-c " * 3))
STORM = PLAIN | {"risks": [{"id": "storm", "links": ["s-a", "s-b", "s-c"]}]}
AROUND_S = step("risk storm", "s-a s-b s-c")
walked(
    "one path, however often it winds", None, STORM, "sat", step("risk storm", "s-a s-b s-c " * 2)
)
walked("a walk allows one path", "more than 0", STORM, "", step("risk storm", "s-a s-b s-c " * 2))
walked(
    "no step by an ignored risk",
    UNHELD,
    STORM,
    "sat",
    AROUND_S,
    query=IGNORING,
    ignored_risks=["storm"],
)
walked(
    "a swing is not free", UNWOUND, PLAIN, "sat", *(step(f"around {v}", f"{v}-t") for v in "abc")
)

BEADS = NECKLACE | {"risks": []}
walked("no step by a shareable node", UNHELD, BEADS, "smt", step("node m", "s-m s-m'"), query=APART)
ONE, TWICE = [["s-m", "m-t'"]], (step("risk x", "m-t' s-m"), step("risk y", "s-m' m-t"))
walked("a walk that winds twice", None, NECKLACE, ONE, *TWICE, query=APART)
walked("paths may cross a walk's bound", "paths that cross", NECKLACE, ONE, *TWICE)
MIRRORED = {"s": ["s-m", "s-m'"], "m": ["m-t", "m-t'", "s-m'", "s-m"], "t": ["m-t", "m-t'"]}
walked(
    "a walk forbids crossing only in the network's own drawing",
    "paths that cross",
    NECKLACE | {"rotation": MIRRORED | {"m": ["m-t'", "m-t", "s-m'", "s-m"]}},
    ONE,
    *TWICE,
    rotation=MIRRORED,
    query=APART,
)

# Left out of the rotation, a route would lie in no face, and the walk would pass it by.
WITHOUT_C = {"s": ["s-a", "s-b"], "t": ["a-t", "b-t"], "a": ["s-a", "a-t"], "b": ["s-b", "b-t"]}
walked("a rotation lists every link", "each once", PLAIN, "sat sbt", A, B, rotation=WITHOUT_C)
walked(
    "a walk needs a plane embedding",
    "plane embedding",
    KITE,
    "st sat",
    step("link s-t", "s-t"),
    step("link s-t", "s-t"),
)
walked(
    "a walk needs an embedding", "plane embedding", net("s-t s-t'"), "st", step("link s-t", "s-t")
)
RINGS = {v: [f"s-{v}", f"{v}-t"] for v in "abc"}
RINGS |= {"s": ["s-a", "s-b", "s-c"], "t": ["c-t", "b-t", "a-t"]}
walked("a walk in its own rotation", None, PLAIN, "sat sbt sct", A, B, C, rotation=RINGS)
DOUBLED = RINGS | {"a": RINGS["a"] * 2}
walked("a rotation repeats no link", "each once", PLAIN, "sat sbt sct", A, B, C, rotation=DOUBLED)
walked("a terminal is no pivot", UNHELD, PLAIN, "sat", step("around s", "s-a s-b s-c " * 2))
walked(
    "a swing skips no link", UNHELD, BEADS, "smt", step("around m", "m-t m-t' " * 2), query=APART
)
THRICE = step("risk storm", "s-a s-b s-c " * 3)
walked("a swing", None, STORM, "sat", step("around a", "a-t -s-a"), THRICE)
walked(
    "a swing is clockwise",
    UNHELD,
    STORM,
    "sat",
    step("around a", "s-a"),
    step("link a-t", "-a-t"),
    THRICE,
)
SWINGS = step("around a", "a-t"), B, C, A, B, C
walked("a swing costs a turn", UNSHOWN, PLAIN, "sat sbt sct", *SWINGS)

ROOMY = {"capacities": {"risks": {"duct": 2}}}
walked("a walk under capacities", None, DUCT, "sat sbt sct", BY_DUCT, C, query=APART | ROOMY)
walked("a step counts its capacity", UNSHOWN, DUCT, "sat sct", BY_DUCT, C, query=APART | ROOMY)
walked("capacities leave room to cross", "cross", DUCT, "sat sbt sct", BY_DUCT, C, query=ROOMY)
walked(
    "paths that all fit an item may wind through it",
    UNSHOWN,
    STORM,
    "sat",
    THRICE,
    query=APART | {"capacities": {"risks": {"storm": 2}}},
)
