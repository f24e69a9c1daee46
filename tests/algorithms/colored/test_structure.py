import random

from divpath.algorithms.colored.structure import NO_CENTRE, binding, structure
from divpath.core.instance import pose
from tests.algorithms.brute import build, random_links, random_stars
from tests.support import network, seeds


def test_agrees_with_the_definitions():
    verdicts = set()
    for seed in seeds(100):
        rng = random.Random(seed)
        links = random_links(rng, 6, 9)
        risks = [*random_stars(rng, links, 4), rng.sample(range(9), rng.randrange(3))]
        found = structure(build(range(6), links, risks))

        proper = [link for link, (u, v) in enumerate(links) if u != v]
        risks = [[link for link in risk if link in proper] for risk in risks]
        common = [set(range(6)).intersection(*(links[link] for link in risk)) for risk in risks]
        around = [{link for link in proper if node in links[link]} for node in range(6)]
        assert found.star == all(common)
        assert found.non_star == next((at for at, nodes in enumerate(common) if not nodes), None)
        for centre, nodes, risk in zip(found.centres, common, risks, strict=True):
            assert centre in nodes if risk and nodes else centre == NO_CENTRE
        assert found.cpe == max(sum(link in risk for risk in risks) for link in proper)
        assert found.epc == max(map(len, risks))
        assert found.max_degree == max(map(len, around))
        assert found.colored_degree == max(
            sum(not at.isdisjoint(risk) for risk in risks) for at in around
        )
        verdicts.add(found.star)
    assert verdicts == {True, False}


def test_a_network_without_links():
    found = structure(build([0], [], [[]]))
    assert found._replace(centres=found.centres.tolist()) == (True, None, [NO_CENTRE], 0, 0, 0, 0)


def test_a_risk_binds_only_where_two_paths_can_meet():
    net = network(
        "s-a s-b a-v b-v v-c v-d c-t d-t",
        {"source": "s-a s-b", "narrow": "s-a a-v", "wide": "a-v v-c", "lone": "v-d"},
    )

    def binds(disjoint):
        sizes = binding(pose(net, "s", "t", disjoint=disjoint)).links.sizes
        return [risk for risk, size in zip(net.risks, sizes, strict=True) if size]

    assert binds("link") == binds("risk") == ["source", "wide"]
    assert binds("node") == ["source"]
