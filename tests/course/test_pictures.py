"""The pictures of a student's own networks can be read."""

import numpy as np
import pytest

from divpath.course import all_paths, network, show


def places(axes, net):
    texts = [text for text in axes.texts if text.get_text() in net.nodes]
    return {text.get_text(): np.array(text.get_position()) for text in texts}


@pytest.mark.parametrize(
    "links",
    [
        "s-a a-t s-b b-t",
        "s-a a-t s-b b-t s-c c-t a-c s-t",
        "s-a a-b b-t s-b a-t s-t",
        "s-a a-b b-c c-t s-t",
        "s-a b-t",
    ],
)
def test_a_network_without_places_runs_from_left_to_right_and_no_link_hits_a_node(links):
    net = network(dict.fromkeys(links.split(), 1))
    place = places(show(net, labels={}), net)
    ordered = sorted(place, key=lambda node: place[node][0])
    assert (ordered[0], ordered[-1]) == ("s", "t")
    for u, v in net.link_ends.values():
        line = np.linspace(place[u], place[v], 200)
        for node in place.keys() - {u, v}:
            assert np.linalg.norm(line - place[node], axis=1).min() > 0.25, (u, v, node)


def test_the_legend_explains_its_numbers_and_names_the_risks_that_failed():
    net = network({"s-a": 1, "a-t": 2, "s-t": 5}, {"duct": ["s-t"], "bridge": ["a-t"]})
    legend = show(net, all_paths(net)[:1], failed=["duct"]).get_legend()
    assert [text.get_text() for text in legend.get_texts()] == [
        "path 1, length 3",
        "risk duct (failed)",
        "risk bridge",
        "lost link",
    ]
