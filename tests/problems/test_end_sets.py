"""Lists of sources and of targets, against brute force on the definition, and both checkers."""

import math
import random
from copy import deepcopy

import networkx as nx
import pytest

from divpath import Demand, InputError, Network, formulate, k_paths, max_paths, min_cut, pair
from tests.certificates.verdicts import by_both
from tests.oracle import Oracle
from tests.problems import demands as drawn
from tests.support import network, seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")  # of parallel links

TWO_SITES = network("a-x:1 a-y:1 b-y:5 x-c:1 y-c:1 y-d:3 a-b:1", {"node a": "b-y"})


class WithFreeLinks(Oracle):
    """The definition: a new node is joined to each list by free links that may be shared."""

    def __init__(self, document, sources, targets, count, **keywords):
        document = deepcopy(document)
        ends = [own[0] if len(own) == 1 else new for own, new in ((sources, "S"), (targets, "T"))]
        free = [("S", node) for node in sources if "S" in ends]
        free += [(node, "T") for node in targets if "T" in ends]
        document["links"] += [
            {"id": f"free {u}{v}", "source": u, "target": v, "length": 0} for u, v in free
        ]
        super().__init__(document, [Demand(*ends, count)], **keywords)

    def _open_paths(self, demand):
        return [
            path | {"links": [link for link in path["links"] if not link.startswith("free")]}
            for path in super()._open_paths(demand)
        ]

    def _unavoidable(self, risk):
        paths = self._open_paths(self.demands[0])
        return paths and all(risk in self.risks(path) for path in paths)


def draw(seed):
    document, _, drawn_keywords = drawn.draw(seed)
    rng, nodes = random.Random(seed), [node["id"] for node in document["nodes"]]
    del document["links"][9 + 4 * document["directed"] :]
    ids = [link["id"] for link in document["links"]]
    for risk in document["risks"]:
        risk["links"] = rng.sample(ids, 3)
    rng.shuffle(nodes)
    first, second = rng.choice([(2, 2), (1, 2), (2, 1), (3, 1)])
    keywords = {key: drawn_keywords[key] for key in ("disjoint", "ignore_unavoidable")}
    keywords["disjoint"] = rng.choice(["node", keywords["disjoint"]])
    keywords["avoid"] = rng.sample(ids, rng.random() < 0.2)
    if rng.random() < 0.15:
        keywords["capacities"] = {"nodes": {nodes[0]: 2}, "links": {"e0": 2}}
    return rng, document, nodes[:first], nodes[first : first + second], keywords


def by_the_checkers(document, result, sources, targets):
    assert by_both(document, result) == "proved" or result.proof != "certificate"
    assert result.proof == "certificate" or result.method == "ilp" or "capacities" in result.query
    assert all(path.nodes[0] in sources and path.nodes[-1] in targets for path in result.paths)


@pytest.mark.parametrize(("method", "count"), [("auto", 100), ("ilp", 20)])
def test_k_paths(method, count):
    for seed in seeds(count):
        rng, document, sources, targets, keywords = draw(seed)
        minimize = rng.choice(["length", "longest", "risks", "shared", None])
        keywords["limits"] = {"hops": 2} if rng.random() < 0.2 else None
        if minimize == "length" and rng.random() < 0.5:
            keywords["overlap"] = 1
        answers = WithFreeLinks(document, sources, targets, 2, **keywords).answers(minimize)
        how = {"minimize": minimize, "method": method, "prove": method == "auto"}
        result = k_paths(drawn.network(document), sources, targets, **keywords, **how)
        assert (result.status == "infeasible") == (not answers)
        assert result.value == (answers[0][0] if answers and minimize else None)
        by_the_checkers(document, result, sources, targets)


@pytest.mark.parametrize(("method", "count"), [("auto", 60), ("ilp", 12)])
def test_the_most_paths_and_the_least_cut(method, count):
    for seed in seeds(count):
        rng, document, sources, targets, keywords = draw(seed)
        net, how = drawn.network(document), {"method": method, "prove": method == "auto"}
        most = max_paths(net, sources, targets, **keywords, **how)
        if most.status != "unbounded":
            assert (
                most.value == WithFreeLinks(document, sources, targets, 1, **keywords).most_paths()
            )
            by_the_checkers(document, most, sources, targets)
        if "capacities" not in keywords and rng.random() < 0.5:
            keywords["weights"] = {"nodes": {sources[0]: 3}, "links": {"e1": 2}}
        oracle = WithFreeLinks(document, sources, targets, 1, **keywords)
        least = oracle.least_cut(oracle.capacity if "capacities" in keywords else oracle.weight)
        cut = min_cut(net, sources, targets, **keywords, **how)
        assert cut.value == (None if least == math.inf else least)
        if cut.status != "unbounded":
            by_the_checkers(document, cut, sources, targets)


def test_a_node_of_a_list_serves_one_path_if_nodes_are_not_shared():
    ends = ["a", "b"], ["c", "d"]
    assert k_paths(TWO_SITES, *ends).value == 4
    apart = k_paths(TWO_SITES, *ends, disjoint="node")
    assert [path.nodes for path in apart.paths] == [["a", "x", "c"], ["b", "y", "d"]]
    assert str(apart).startswith("2 disjoint paths from a or b to c or d, 10 in total")
    solution = formulate("k_paths", TWO_SITES, *ends, disjoint="node").solve()
    assert sorted(path.nodes for path in solution.paths) == [path.nodes for path in apart.paths]


def test_a_list_of_one_is_that_node():
    assert max_paths(TWO_SITES, ["a"], ("c", "c")).query["target"] == "c"
    assert pair(TWO_SITES, ["a"], ["c"], 1).value == 4


def test_a_tuple_that_names_a_node_is_no_list():
    grid = Network.from_networkx(nx.grid_2d_graph(3, 3))
    assert max_paths(grid, (0, 0), (2, 2)).value == 2
    assert max_paths(grid, [(0, 0), (0, 1), (0, 2)], [(2, 0), (2, 1), (2, 2)]).value == 3


@pytest.mark.parametrize(
    ("sources", "keywords", "message"),
    [
        ([], {}, "the list of sources is empty"),
        (["a", "c"], {}, '"c" is both a source and a target'),
        (["a", "z"], {}, 'there is no node "z"'),
        (["a", "b"], {"avoid": ["b"]}, '"b" is an end, and is also to be avoided'),
        (["a", "b"], {"limits": {"hops": (3, 5)}}, "together with a lower limit"),
        (["a", "b"], {"best": 2}, "together with best"),
    ],
)
def test_a_wrong_list_is_named(sources, keywords, message):
    with pytest.raises(InputError, match=message):
        k_paths(TWO_SITES, sources, "c", **keywords)


FORGERIES = {
    "a path starts at another source": lambda r: r["paths"][0]["nodes"].__setitem__(0, "b"),
    "a source is not listed": lambda result: result["query"].update(source=["a", "x"]),
    "a further target is nearer": lambda result: result["query"]["target"].append("y"),
    "a node is in both lists": lambda result: result["query"]["target"].append("b"),
    "a lower limit": lambda result: result["query"].update(limits={"hops": [1, None]}),
    "one node serves two paths": lambda result: result["query"].update(disjoint="node"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused(name):
    result = k_paths(TWO_SITES, ["a", "b"], ["c", "d"]).to_dict()
    assert by_both(TWO_SITES, result) == "proved"
    FORGERIES[name](result)
    assert by_both(TWO_SITES, result) == "refused"
