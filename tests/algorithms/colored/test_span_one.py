from collections import Counter

from divpath.algorithms.colored import span_one
from divpath.algorithms.colored.structure import structure
from divpath.core.instance import pose
from tests.algorithms.brute import cases, random_instance, random_links, random_stars
from tests.support import network, seeds


def draw(rng):
    nodes = rng.randint(2, 7)
    links = random_links(rng, nodes, rng.randint(1, 13))
    risks = random_stars(rng, links, rng.randint(0, 6), sizes=(1, 2, 2, 3, 4))
    if rng.random() < 0.5:
        risks = [list(set(risk).difference(*risks[:at])) for at, risk in enumerate(risks)]
    return random_instance(rng, links, risks, nodes - 1, directed=rng.random() < 0.4)


def compare(drawn):
    seen = Counter()
    for instance, brute in cases(drawn, draw):
        if span_one.obstacle(instance):
            shape = structure(instance.net)
            assert min(shape.cpe, shape.epc) > 1
            seen["refused"] += 1
            continue
        for k in (1, 2, 3):
            for shortest in (False, True):
                paths, cut, potentials = span_one.route(instance, k, shortest)
                assert (cut is None) == (len(paths) == k)
                brute.check_best(paths, len(paths), "length" if shortest else None)
                if cut is not None:
                    brute.check_cut(cut, len(paths))
                seen[cut is None, shortest and potentials is None] += 1
    return seen


def test_agrees_with_brute_force():
    assert len(compare(seeds(300))) == 5


def test_interpreted(interpreted):
    assert compare(range(20))


def test_overlapping_stars_are_refused_unless_one_risk_holds_them():
    links, risks = "s-a s-b s-c a-t b-t c-t", {"x": "s-a s-b", "y": "s-b s-c"}
    reason = span_one.obstacle(pose(network(links, risks), "s", "t"))
    assert reason == 'risks "x" and "y" overlap at node "s", and no risk holds them both'
    instance = pose(network(links, risks | {"all": "s-a s-b s-c"}), "s", "t")
    assert span_one.obstacle(instance) is None
    assert instance.named(span_one.route(instance, 2).cut)["risks"] == ["all"]


def test_a_risk_that_is_no_star_is_named():
    instance = pose(network("s-a s-b a-t b-t", {"r3": "s-a b-t"}), "s", "t")
    assert span_one.obstacle(instance) == 'risk "r3" is not a star: its links share no node'


def test_node_disjointness_makes_inner_stars_redundant():
    net = network("s-a s-b a-v b-v v-t a-t v-t'", {"x": "a-v b-v", "y": "b-v v-t"})
    assert span_one.obstacle(pose(net, "s", "t")) is not None
    instance = pose(net, "s", "t", disjoint="node")
    assert span_one.obstacle(instance) is None
    assert span_one.route(instance, 2, shortest=True).potentials is not None


def test_no_items_are_built_without_risks():
    instance = pose(network("s-a a-t s-t"), "s", "t")
    assert span_one.obstacle(instance) is None
    assert len(span_one.route(instance, 3, shortest=True).paths) == 2
    assert "items" not in vars(instance)
