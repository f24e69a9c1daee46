"""Two networks, with the circulations that close their trees."""

from tests.certificates.documents import items, net

XY = {"s": (0, 0), "a": (1, 1), "b": (1, 0), "c": (1, -1), "t": (2, 0)}
FAN = net("s-a a-t s-b b-t s-c:10 c-t:10", {"r": "s-a s-b"}, xy=XY)
SIDE = net("s-a a-t s-c:10 c-t:10", xy=XY)
STEP = {"risk": "r", "crosses": [["s-a", 18], ["s-b", 18]]}
POTENTIALS = {"a": 19, "b": 19, "c": 10, "t": 20}
WITH_STEP = {"circulation": {"potentials": POTENTIALS, "steps": [STEP]}}
PLAIN = {"circulation": {"potentials": POTENTIALS, "steps": []}}


def pair(*entries, **query):
    """That the pair of length 22 is the shortest that shares nothing."""
    tree = [["circulation", *entries]]
    return {"query": {"minimize": "shared"} | query, "shared": items(), "length_tree": tree}
