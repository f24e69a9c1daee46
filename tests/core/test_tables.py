import pytest

from divpath import with_node_failures
from tests.support import network


@pytest.mark.parametrize("directed", [False, True])
def test_a_network_gives_plain_dictionaries_by_id(directed):
    net = network("s-a:2 s-a':3 a-t a-a", {"duct": "s-a a-t"}, directed=directed)
    assert net.link_ends["s-a'"] == ("s", "a")
    assert net.link_lengths == {"s-a": 2, "s-a'": 3, "a-t": 1, "a-a": 1}
    assert len(net.arcs) == (3 if directed else 6)
    assert net.arcs_of["a-a"] == []
    assert net.arcs_from["s"] == [("s-a", "s", "a"), ("s-a'", "s", "a")]
    assert net.arcs_to["s"] == ([] if directed else [("s-a", "a", "s"), ("s-a'", "a", "s")])
    assert net.links_of == {"duct": ["s-a", "a-t"]}
    assert net.risks_of == {"s-a": ["duct"], "s-a'": [], "a-t": ["duct"], "a-a": []}


def test_a_risk_of_nodes_holds_their_links():
    net = with_node_failures(network("s-a a-t s-t"), protect=["s", "t"])
    assert list(net.links_of.values()) == [["s-a", "a-t"]]
