"""Lists of names, some of which hold what parts a list."""

import networkx as nx
import pytest

import divpath
from divpath.io.demands import demand_in
from divpath.io.lists import names_in

NAMES = ["Paris, Nord", "Stoke-on-Trent", "Bath - Spa", "a;b", "=x", "New York", "p > q", "none"]
NET = divpath.read(nx.path_graph(NAMES))


@pytest.mark.parametrize("separator", [";", " | ", ",", ", ", " - ", "-", "->", " → ", " ", "/"])
def test_a_name_may_hold_any_separator(separator):
    assert names_in(NET, separator.join(NAMES)) == NAMES


def test_only_the_unknown_name_is_left_over():
    assert names_in(NET, "Paris, Nord, Le-Mans, a;b") == ["Paris, Nord", "Le-Mans", "a;b"]


def test_a_demand_between_odd_names():
    demand = demand_in("Paris, Nord,=x,via=Bath - Spa,hops=9", NET)
    assert (demand.source, demand.target, demand.via) == ("Paris, Nord", "=x", ["Bath - Spa"])
