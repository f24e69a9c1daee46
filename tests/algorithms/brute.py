"""Random small instances, and the oracle's answers in the algorithms' own terms."""

import random
from itertools import combinations

from divpath import Demand, Network
from divpath.core.instance import pose
from tests.oracle import Oracle

MODES = ("link", "node", "risk")


def random_links(rng, nodes, count, degree=None, acyclic=False):
    """Pairs of nodes, some parallel and some self-loops, with at most ``degree`` at a node."""
    links, used = [], [0] * nodes
    for _ in range(10 * count):
        u, v = rng.sample(range(nodes), 2)
        if len(links) < count and (degree is None or max(used[u], used[v]) < degree):
            links.append((min(u, v), max(u, v)) if acyclic else (u, v))
            used[u], used[v] = used[u] + 1, used[v] + 1
    return links + [(rng.randrange(nodes),) * 2] * (rng.random() < 0.2)


def random_stars(rng, links, count, sizes=(1, 2, 2, 2, 3)):
    risks = []
    for _ in range(count):
        centre = rng.choice(rng.choice(links))
        around = [link for link, ends in enumerate(links) if centre in ends]
        risks.append(rng.sample(around, min(len(around), rng.choice(sizes))))
    return risks


def random_instance(rng, links, risks, target, directed=False, modes=MODES):
    """From node 0 to ``target``, in a random mode, with zero and fractional lengths."""
    disjoint = rng.choice(modes)
    if disjoint == "risk":
        share = rng.choice([0.5, 0.9, 1])
        risks = risks + [[link] for link in range(len(links)) if rng.random() < share]
    nodes = list({0, target, *(node for ends in links for node in ends)})
    rng.shuffle(nodes)
    lengths = [rng.choice([0, 0.25, 1, 1, 2, 3, 4.5, 7]) for _ in links]
    net = build(nodes, links, risks, lengths, directed)
    return pose(net, 0, target, disjoint=disjoint, ignore_unavoidable=rng.random() < 0.3)


def random_dag(rng):
    nodes = rng.randint(2, 8)
    links = random_links(rng, nodes, rng.randint(nodes, 18 if nodes > 3 else 7), acyclic=True)
    risks = random_stars(rng, links, rng.randint(0, 7))
    return random_instance(rng, links, risks, nodes - 1, directed=True)


def build(nodes, links, risks=(), lengths=None, directed=False):
    rows = [
        {"id": f"e{at}", "source": str(u), "target": str(v), "length": length}
        for at, ((u, v), length) in enumerate(zip(links, lengths or [1] * len(links), strict=True))
    ]
    return Network.from_dict(
        {
            "format": "divpath/1",
            "directed": directed,
            "nodes": [{"id": str(node)} for node in nodes],
            "links": rows,
            "risks": [
                {"id": f"r{at}", "links": [f"e{link}" for link in risk]}
                for at, risk in enumerate(risks)
            ],
        }
    )


def cases(seeds, draw):
    """An instance and its `Brute` for each seed. The seed is printed, to show on a failure."""
    for seed in seeds:
        print("seed", seed)
        instance = draw(random.Random(seed))
        yield instance, Brute(instance)


class Brute:
    """The oracle's paths and items as an algorithm sees them: as darts, and by number."""

    def __init__(self, instance):
        self.instance, net = instance, instance.net
        ends = net.nodes[instance.source], net.nodes[instance.target]
        oracle = Oracle(net.to_dict(), disjoint=instance.disjoint)
        oracle.ignored = set(net.risks.take(instance.ignored))
        every = [
            (kind, name) for kind in ("risks", "links", "nodes") for name in getattr(net, kind)
        ]
        number = {
            item: at for at, item in enumerate(every) if item[0] != "nodes" or item[1] not in ends
        }
        self.items = {}
        for path in oracle.paths(Demand(*ends)):
            darts = tuple(
                2 * net.links.position(link) + (oracle.links[link]["source"] != tail)
                for link, tail in zip(path["links"], path["nodes"], strict=False)
            )
            self.items[darts] = {number[item] for item in oracle.items(path) if item in number}
        self.unbounded = not all(self.items.values())

    def families(self, k, paths=None):
        """Every choice of ``k`` disjoint paths. A path that touches no item may be repeated."""
        if k == 0:
            yield ()
            return
        paths = list(self.items) if paths is None else paths
        for at, path in enumerate(paths):
            rest = [other for other in paths[at:] if not self.items[path] & self.items[other]]
            for family in self.families(k - 1, rest):
                yield (path, *family)

    def exists(self, k):
        return next(self.families(k), None) is not None

    def most(self):
        k = 0
        while self.exists(k + 1):
            k += 1
        return k

    def cost(self, paths, minimize):
        if minimize == "risks":
            touched = set().union(*(self.items[tuple(map(int, path))] for path in paths))
            return sum(item < len(self.instance.net.risks) for item in touched)
        links = [int(dart) >> 1 for path in paths for dart in path]
        return sum(self.instance.net.lengths[link] for link in links) if minimize else 0

    def frontier(self):
        points = {
            tuple(sorted(self.cost([path], "length") for path in pair)) for pair in self.families(2)
        }
        return sorted(
            p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)
        )

    def check(self, paths, count):
        """Assert that these are ``count`` disjoint simple paths."""
        assert len(paths) == count
        assert all(path.dtype == "int32" for path in paths)
        touched = [self.items[tuple(path.tolist())] for path in paths]
        assert not any(one & other for one, other in combinations(touched, 2))

    def check_best(self, paths, k, minimize=None):
        """Assert that this is the right answer for ``k`` paths, and say whether they exist."""
        assert (paths is not None) == self.exists(k)
        if paths is not None:
            self.check(paths, k)
        if paths is not None and minimize:
            least = min(self.cost(family, minimize) for family in self.families(k))
            assert self.cost(paths, minimize) == least
        return paths is not None

    def check_cut(self, cut, size):
        assert cut.dtype == "int32"
        assert len(cut) == len(set(cut.tolist())) == size
        assert all(items & set(cut.tolist()) for items in self.items.values())
