"""All source instances up to a size, for our gadgets and for one that ends in a cut."""

from dataclasses import KW_ONLY, dataclass
from itertools import combinations

import pytest

from divpath.cli import run
from divpath.gadgets import GADGETS, Gadget
from tests.support import network


@dataclass(frozen=True)
class VertexCover(Gadget):
    """A route for each edge, which the risks of both its ends hit. It sees only `seen` edges."""

    edges: tuple[tuple[int, int], ...]
    _: KW_ONLY
    seen: int = 100

    problem = "min_cut"

    def __post_init__(self):
        if not self.edges:
            raise ValueError("no edge")

    @classmethod
    def random(cls, rng, size, **version):
        pairs = combinations(range(size), 2)
        return cls(tuple(edge for edge in pairs if rng.random() < 0.5), **version)

    def question(self):
        return {"disjoint": "risk"}

    def network(self):
        routes = {edge: "{}{}".format(*edge) for edge in self.edges[: self.seen]}
        links = " ".join(f"s-{middle} {middle}-t" for middle in routes.values())
        risks = {str(v): " ".join(f"s-{routes[e]}" for e in routes if v in e) for v in range(4)}
        return network(links, {v: hit for v, hit in risks.items() if hit}, source="s", target="t")

    def covers(self, chosen):
        return all(set(edge) & set(chosen) for edge in self.edges)

    def solve(self, deadline):
        return next(c for n in range(4) for c in combinations(range(4), n) if self.covers(c))

    def optimum(self, witness):
        return len(witness)

    def forward(self, witness):
        return {"risks": [str(v) for v in witness]}

    def backward(self, cut):
        chosen = [int(v) for v in cut["risks"]]
        return chosen if self.covers(chosen) else None


def test_every_graph_is_listed_once():
    listed = [gadget.edges for gadget in VertexCover.all_instances(4)]
    assert len(listed) == len(set(listed)) == 2**6 - 1


@pytest.mark.parametrize(("seen", "code"), [(100, 0), (5, 1)])
@pytest.mark.slow
def test_a_fault_in_one_instance_of_63_is_found(seen, code, capsys):
    name = f"{__name__}:VertexCover"
    options = ["--exhaustive", "--size", "4", "--set", f"seen={seen}", "--workers", "1"]
    assert run(["crosscheck", name, *options]) == code
    assert "63" in capsys.readouterr().out


@pytest.mark.parametrize("name", GADGETS)
@pytest.mark.slow
def test_our_gadgets(name):
    size = "1" if name.startswith("sat") else "2"
    assert run(["crosscheck", name, "--exhaustive", "--size", size, "--workers", "1"]) == 0


@pytest.mark.slow
@pytest.mark.parametrize(("name", "k"), [("sat", "2"), ("sat-five", "3")])
def test_every_formula_of_two_clauses(name, k):
    assert run(["crosscheck", name, "--exhaustive", "--size", "2", "-k", k, "--workers", "1"]) == 0
