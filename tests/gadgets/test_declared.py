"""Gadgets that declare their parts, and a user's gadget that ends in `disjoint_paths`."""

import json
import shlex
from dataclasses import KW_ONLY, dataclass, replace
from itertools import combinations
from random import Random

import pytest

from divpath import Demand, Network
from divpath.cli import run
from divpath.gadgets import Gadget, Part, PartClaim, Sat, Transitions, crosscheck
from divpath.gadgets.declared import assembly_faults, behaviour_faults
from tests.support import network, seeds


def faults(gadget, net=None, claims=None):
    claims = claims or gadget.parts()
    found = [fault for claim in claims for fault in behaviour_faults(claim)]
    return found + list(assembly_faults(claims, net or gadget.network(), gadget.question()))


@pytest.mark.parametrize("coloring", ["first", "second", "repaired"])
@pytest.mark.parametrize("k", [2, 3])
def test_the_papers_gadget_is_built_from_parts_that_behave(coloring, k):
    for seed in seeds(2):
        gadget = Transitions.random(Random(seed), 12, coloring=coloring, k=k)
        assert all(claim.copies and claim.allowed for claim in gadget.parts())
        assert faults(gadget) == []


@pytest.mark.parametrize("coloring", ["first", "second", "repaired"])
def test_the_start_and_the_switch_need_each_of_their_risks(coloring):
    for claim in Transitions.random(Random(0), 4, coloring=coloring).parts()[:2]:
        document = claim.part.net.to_dict()
        for risk in (risk for risk in document["risks"] if len(risk["links"]) > 1):
            fewer = [other for other in document["risks"] if other is not risk]
            part = Part(Network.from_dict(document | {"risks": fewer}), claim.part.ports)
            assert "must forbid" in next(behaviour_faults(replace(claim, part=part)))


@pytest.mark.parametrize(
    ("key", "change", "message"),
    [
        ("risks", lambda risks: [r for r in risks if r["id"] != "u1:1"], "no risk holds just"),
        ("risks", lambda risks: [r for r in risks if r["id"] != "own-in1-chain0"], "has no risk"),
        ("risks", lambda risks: [*risks, {"id": "x", "links": ["z-t", "z-k0"]}], "in no declared"),
        ("risks", lambda risks: [*risks, {"id": "x", "links": ["z-t", "a1-k0"]}], "no risk like"),
        (
            "links",
            lambda links: [*links, {"id": "x", "source": "u1", "target": "t", "length": 1}],
            "no link like",
        ),
        ("target", lambda _: "u1", 'the terminal "u1" is inside'),
    ],
)
def test_a_network_that_is_not_built_from_the_parts(key, change, message):
    gadget = Sat(((1,),))
    document = gadget.network().to_dict()
    net = Network.from_dict(document | {key: change(document[key])})
    assert message in faults(gadget, net, gadget.parts()[:2])[0]


@dataclass(frozen=True)
class Meetings(Gadget):
    """Each of four people needs a route. Two of them clash if they are rivals."""

    rivals: tuple[tuple[int, int], ...]
    _: KW_ONLY
    minimize: str | None = None

    problem = "disjoint_paths"
    default_size = 3

    @classmethod
    def random(cls, rng, size, **version):
        return cls(
            tuple(pair for pair in combinations(range(4), 2) if rng.random() < 0.2), **version
        )

    def question(self):
        demands = [Demand(f"s{n}", f"t{n}", limits={"hops": 2}, via=["x"]) for n in range(4)]
        return {"demands": demands, "minimize": self.minimize}

    def network(self):
        links = " ".join(f"s{n}-x x-t{n}" for n in range(4))
        return network(links, {f"r{u}{v}": f"s{u}-x s{v}-x" for u, v in self.rivals})

    def solve(self, deadline):
        sizes = range(4, 0, -1) if self.minimize else [4]
        groups = (group for size in sizes for group in combinations(range(4), size))
        return next((g for g in groups if not set(combinations(g, 2)) & set(self.rivals)), None)

    def optimum(self, witness):
        return None if witness is None else 4 - len(witness)

    def forward(self, witness):
        return [[f"s{n}", "x", f"t{n}"] if n in witness else None for n in range(4)]

    def backward(self, paths):
        return [int(path[0][1]) for path in paths]


@pytest.mark.parametrize("minimize", [None, "unrouted"])
@pytest.mark.parametrize("rivals", [(), ((0, 1), (1, 2))])
def test_a_gadget_may_end_in_disjoint_paths(minimize, rivals):
    gadget = Meetings(rivals, minimize=minimize)
    found = crosscheck(gadget, prove=True)
    assert (found.verdict, found.optimum) == ("pass", 0 if not rivals else minimize and 1)
    another = Meetings(() if rivals else ((0, 1),))
    assert crosscheck(gadget, another.network()).verdict == "violation"


@pytest.mark.slow
def test_its_commands(tmp_path, capsys):
    name, file = f"{__name__}:Meetings", str(tmp_path / "g.json")
    assert run(["gadget", name, "()", "-o", file]) == 0
    advice = shlex.split(capsys.readouterr().out.splitlines()[-1])[4:]
    assert run([*advice, "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["paths"]) == 4
    assert run(["gadget", name, "()", "-o", file, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["question"]["demands"][3]["source"] == "s3"
    assert run(["crosscheck", name, "--count", "2", "--workers", "1"]) == 0


def test_a_false_claim_about_a_part_is_a_violation():
    class Declaring(Meetings):
        written_steps = ("The rest is plain.",)

        def parts(self):
            net = self.network()
            part = Part(net, [node for node in net.nodes if node != "x"])
            both = [[("s0", "t0")], [("s1", "t1")]]
            copies = [{node: node for node in net.nodes}]
            return [PartClaim("hub", "0 and 1 never meet.", part, copies, forbidden=[both])]

    true, false = crosscheck(Declaring(((0, 1),))), crosscheck(Declaring(()))
    assert (true.verdict, true.checked_steps) == ("pass", ["hub: 0 and 1 never meet."])
    assert true.written_steps[-1] == "The rest is plain."
    assert false.faults == ['parts: "hub" must forbid s0,t0 / s1,t1, but allows it']
    assert false.checked_steps == []


def test_demands_may_be_plain_pairs_beside_declared_parts():
    class Plain(Meetings):
        def question(self):
            return {"demands": [(f"s{n}", f"t{n}") for n in range(4)], "minimize": None}

        def parts(self):
            net = self.network()
            part = Part(net, [node for node in net.nodes if node != "x"])
            copies = [{node: node for node in net.nodes}]
            return [PartClaim("hub", "One can pass.", part, copies, allowed=[[[("s0", "t0")]]])]

    found = crosscheck(Plain(()))
    assert (found.verdict, found.checked_steps) == ("pass", ["hub: One can pass."])
