"""A circulation as a leaf of a tree, where only some items are binding."""

from tests.certificates.documents import Example, demand, net
from tests.certificates.forgeries.building import FORGERIES, forge
from tests.certificates.leaves import FAN, PLAIN, POTENTIALS, SIDE, STEP, WITH_STEP, pair

ROOM = "the circulation leaves room"
AT_SOURCE = {"node": "s", "crosses": STEP["crosses"]}


def false(rule, reason, network, *entries, **query):
    forge(f"a leaf {rule}", reason, network, "k_paths", "sat sct", 0, **pair(*entries, **query))


false("steps on binding risks", "does not hold", FAN, WITH_STEP, weights={"risks": {"r": 0}})
false("charges a free link twice", ROOM, SIDE, PLAIN, weights={"links": {"s-a": 0, "a-t": 0}})
false(
    "steps on binding nodes",
    "does not hold",
    SIDE,
    {"circulation": PLAIN["circulation"] | {"steps": [{"node": "a", "crosses": [["s-a", 0]]}]}},
    disjoint="node",
    weights={"nodes": 0, "links": {"s-a": 0, "a-t": 0}},
)
false("reaches the bound", ROOM, FAN, PLAIN)
false("refutes, if it says so", ROOM, SIDE, {"circulation": PLAIN["circulation"] | {"refutes": 2}})
false("has one certificate", "one certificate", SIDE, PLAIN, PLAIN)
false("has a certificate", "one certificate", SIDE, 1)
false("has no other keys", "its certificate", SIDE, PLAIN | {"walk": []})
for rule, reason, demands, routes, value in [
    ("takes the least weight", ROOM, [demand("st", weight=2), demand("st")], "sct sat", 42),
    ("serves one pair of ends", "different ends", [demand("st"), demand("ts")], "sat tcs", 22),
]:
    keys = {"query": {"demands": demands}, "tree": [["circulation", PLAIN]]}
    forge(f"a leaf {rule}", reason, SIDE, "disjoint_paths", routes, value, **keys)

network, result, reason = FORGERIES["a leaf charges a free link twice"]
NO_THREE = {"circulation": {"potentials": {"t": 1}, "steps": [], "refutes": 3}}
FORGERIES["a leaf does so beside another circulation too"] = Example(
    network, result | {"certificate": result["certificate"] | NO_THREE}, reason
)
forge(
    "a leaf bounds no single path",
    ROOM,
    net("s-t:0.25 s-t':0.5 s-t'':0.75", xy={"s": (0, 0), "t": (1, 0)}),
    "pair",
    [["s-t"], ["s-t''"]],
    0.75,
    tree=[["circulation", {"circulation": {"potentials": {}, "steps": []}}]],
)
forge(
    "a leaf has no step on a terminal",
    "does not hold",
    FAN | {"risks": []},
    "k_paths",
    "sat sct",
    22,
    query={"disjoint": "node"},
    tree=[["circulation", {"circulation": {"potentials": POTENTIALS, "steps": [AT_SOURCE]}}]],
)
