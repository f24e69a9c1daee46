"""A circulation as a leaf of a tree, where only some items are binding."""

from tests.certificates.documents import demand
from tests.certificates.forgeries.building import forge
from tests.certificates.leaves import FAN, PLAIN, SIDE, WITH_STEP, pair

ROOM = "the circulation leaves room"


def false(rule, reason, network, *entries, **query):
    forge(f"a leaf {rule}", reason, network, "k_paths", "sat sct", 0, **pair(*entries, **query))


false("steps on binding risks", "does not hold", FAN, WITH_STEP, weights={"risks": {"r": 0}})
false("charges a free link twice", ROOM, SIDE, PLAIN, weights={"links": {"s-a": 0, "a-t": 0}})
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
