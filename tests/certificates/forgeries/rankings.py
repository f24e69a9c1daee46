"""The N best and the longest path: true results, and the false ones nearest to them."""

from tests.certificates.documents import THREE, claim, demand, net, path
from tests.certificates.forgeries.building import FORGERIES, LEFT_OUT, ROOM, UNSHOWN, alter, forge
from tests.certificates.proofs import BOUND, PROOFS

LINKS = "s-t", "s-t'", "s-t''"
ONE_BY_ONE = [["next", 0]]
TWO_BY_TWO = [["next", 0, *LINKS], *[["next", 1]] * 3]


def ranked(lengths, order, best, value, problem="k_paths", tree=True, **query):
    """That these answers are the best on three parallel links. "01 20" is two pairs of links."""
    network = net(" ".join(map("{}:{}".format, LINKS, lengths)))
    answers = [[path(network, [LINKS[int(at)]]) for at in word] for word in order.split()]
    steps = ONE_BY_ONE if len(answers[0]) == 1 else TWO_BY_TWO
    query |= {"best": best} | ({"k": len(answers[0])} if problem == "k_paths" else {})
    certificate = {"tree": steps} | ({"alternatives_tree": steps} if tree else {})
    keys = {"query": query, "alternatives": answers, "certificate": certificate}
    return claim(network, problem, answers[0], value, **keys)


def misranked(rule, reason, *arguments, **keys):
    assert rule not in FORGERIES
    FORGERIES[rule] = ranked(*arguments, **keys)._replace(reason=reason)


def weighted(*weights):
    return {"demands": [demand("st", weight=weight) for weight in weights]}


PROOFS |= {
    "the best two": ranked((1, 2, 3), "0 1", 2, 1),
    "the best two, of which one is free": ranked((0, 2, 3), "0 1", 2, 0),
    "all three": ranked((1, 2, 3), "0 1 2", 4, 1),
    "the best one needs no list's tree": ranked((1, 2, 3), "0", 1, 1, tree=False),
    "nor do answers that cost nothing": ranked((0, 0, 3), "0 1", 2, 0, tree=False),
    "two that tie but for rounding": ranked((1, 2 + 1e-10, 2), "0 1 2", 3, 1),
    "the best two pairs": ranked((1, 2, 4), "01 02", 2, 2.5, "pair", alpha=0.5),
    "the best two by the longest path": ranked((1, 2, 4), "01 02", 2, 2, minimize="longest"),
    "an order that is the best but for rounding": ranked(
        (1, 2, 3), "10 20 12", 4, 3, "disjoint_paths", **weighted(1, 1 + 1e-10)
    ),
}
misranked("none of the best is skipped", LEFT_OUT, (1, 2, 3), "0 2", 2, 1)
misranked("a short list holds all", LEFT_OUT, (1, 2, 3), "0 1", 3, 1)
misranked("a list needs its tree", UNSHOWN, (1, 2, 3), "0 2", 2, 1, tree=False)
misranked("no pair is skipped", LEFT_OUT, (1, 2, 4), "01 12", 2, 2.5, "pair", alpha=0.5)
misranked("nor by the longest path", LEFT_OUT, (1, 2, 4), "01 02", 3, 2, minimize="longest")
misranked(
    "an answer is listed in its best order",
    LEFT_OUT,
    *((1, 2, 3), "10 20 12", 4, 3 + 1e-7, "disjoint_paths"),
    **weighted(1, 1 + 1e-7),
)
misranked("each alternative has all its paths", "lacks paths", (1, 2, 3), "01 2", 2, 3)
forge(
    "a no has no alternatives",
    "no alternatives",
    net("s-t"),
    "k_paths",
    query={"best": 2},
    tree=[["cut", "link", "s-t"]],
    alternatives=[[path(net("s-t"), "st")]],
)

LONGEST = {"minimize": "longest"}
PROOFS |= {
    "the longest path": claim(
        THREE, "k_paths", "sat sbt", 3, query=LONGEST, tree=[["avoid", 0, "link", "s-a"], BOUND]
    ),
    "a longest path of 0": claim(
        net("s-t:0"), "k_paths", "st", 0, query=LONGEST | {"k": 1}, tree=[BOUND]
    ),
    "a length of 0": claim(net("s-t:0"), "k_paths", "st", 0, query={"k": 1}, tree=[BOUND]),
}
alter(
    "the value of the longest path",
    "the value is 2",
    "the longest path",
    value=2,
    lower_bound=2,
    upper_bound=2,
)
alter(
    "only whole paths are an alternative",
    ROOM,
    "the best two pairs",
    certificate={"tree": TWO_BY_TWO, "alternatives_tree": [TWO_BY_TWO[0], BOUND, BOUND, BOUND]},
)
