"""The numbers of risks and nodes: read from every form, found by name, and written back."""

import pickle

import networkx as nx
import numpy as np
import pytest

import divpath
from divpath import InputError, InputWarning, Network, with_disks

LINKS = "id,from,to,km,srlg\nab,a,b,1,d1\nbc,b,c,2,d1|d2\nac,a,c,4,\n"
FORM = {
    "format": "divpath/1",
    "nodes": [
        {"id": "a", "x": 0, "y": 0, "cost": 3},
        {"id": "b", "x": 1, "y": 0, "attributes": {"cost": 4, "lat": 7, "name": 2}},
    ],
    "links": [{"id": "e", "source": "a", "target": "b"}],
    "risks": [
        {"id": "r", "links": ["e"], "cost": 5, "availability": 0.9},
        {"id": "s", "links": ["e"], "attributes": {"capacity": 2}},
    ],
}


def values(net, name, *kinds):
    found = net.item_attribute(name, *kinds)
    return {kind: [None if np.isnan(v) else v for v in column] for kind, column in found.items()}


def test_json_keeps_them_under_attributes_or_their_own_keys():
    net = Network.from_dict(FORM)
    assert values(net, "Cost") == {"risks": [5, None], "nodes": [3, 4]}
    assert values(net, "cost", ["nodes"]) == {"nodes": [3, 4]}
    assert values(net, "availability") == {"risks": [0.9, None]}
    assert values(net, "length") == {"links": [1]}
    with pytest.raises(InputError, match=r'"capcity"\. Did you mean "capacity"'):
        net.item_attribute("capcity")
    shaken = with_disks(net, 0.1)
    assert len(shaken.item_attribute("capacity")["risks"]) == len(shaken.risks) > 2


@pytest.mark.parametrize("via", ["json", "graphml", "networkx", "pickle"])
def test_they_are_written_back(via, read):
    net = Network.from_dict(FORM)
    if via in ("json", "graphml"):
        again = read(f"net.{via}", divpath.io.dumps(net, via))
    elif via == "networkx":
        again = Network.from_networkx(net.to_networkx())
    else:
        again = pickle.loads(pickle.dumps(net))
    for kind in ("nodes", "risks"):
        assert again.to_dict()[kind] == net.to_dict()[kind]


def test_csv_says_that_it_cannot_hold_them():
    with pytest.warns(InputWarning, match="attributes of nodes; the attributes of risks"):
        divpath.io.dumps(Network.from_dict(FORM), "csv")


@pytest.mark.parametrize("extra", [{"owner": "us"}, {"attributes": {"owner": "us"}}, {"link": 3}])
def test_a_key_of_a_risk_that_is_not_kept_is_warned_of(extra):
    with pytest.warns(InputWarning, match='"(owner|link)" of the risks is not read'):
        net = Network.from_dict(FORM | {"risks": [{"id": "r", "links": ["e"], **extra}]})
    assert not net.risk_attributes


@pytest.mark.parametrize(
    "text",
    [
        "risk,links,Weight\nd1,ab|bc,2.5\n",
        "risk;link;weight\nd1;ab;2,5\nd1;bc;\n",
        "link,risk,weight\nab,d1,2.5\nbc,d1,2.5\n",
        "risk,weight\nd1,2.5\n",
        '{"risks": [{"id": "d1", "weight": 2.5}]}',
    ],
)
def test_a_file_of_risks_gives_them(text, read, saved):
    net = read("links.csv", LINKS, risks=saved("risks.txt", text))
    assert values(net, "weight") == {"risks": [2.5, None]}


def test_a_column_on_which_the_rows_of_a_risk_disagree_is_left(read, saved):
    risks = saved("risks.csv", "risk,link,weight\nx,ab,1\nx,ac,2\n")
    with pytest.warns(InputWarning, match='line 3: "x" has a second value under "weight"'):
        assert not read("links.csv", LINKS, risks=risks).risk_attributes


@pytest.mark.parametrize("text", ["node,cost\nb,7\n", "id,x,y,cost\nb,0,0,7\na,0,1,\nc,1,0,\n"])
def test_a_table_of_nodes_gives_them(text, read, saved):
    net = read("links.csv", LINKS, nodes=saved("nodes.csv", text))
    assert values(net, "cost") == {"nodes": [None, 7, None]}


def test_a_graph_gives_them():
    graph = nx.Graph([("a", "b", {"srlg": "d"})], risks=[{"id": "d", "weight": 2}])
    graph.nodes["a"]["weight"] = 6
    assert values(divpath.read(graph), "weight") == {"risks": [2], "nodes": [6, None]}
