"""A gadget with one colour or one length broken is caught."""

from copy import deepcopy

import pytest

from divpath import InputError, Network, verify
from divpath.gadgets import (
    Partition,
    Sat,
    SatFive,
    SetPacking,
    Transitions,
    TwoPaths,
    crosscheck,
    sample,
    shrink,
)


def with_length(gadget, link, length):
    document = gadget.network().to_dict()
    next(row for row in document["links"] if row["id"] == link)["length"] = length
    return Network.from_dict(document)


def with_color(gadget, color, links):
    """The gadget with this colour on just these links."""
    document = gadget.network().to_dict()
    others = [risk for risk in document["risks"] if risk["id"] != color]
    return Network.from_dict(document | {"risks": [*others, {"id": color, "links": links}]})


def failed_checks(gadget, net):
    assert crosscheck(gadget).verdict == "pass"
    found = crosscheck(gadget, net)
    assert found.verdict == "violation"
    return {fault.partition(":")[0] for fault in found.faults}


def test_a_length_that_turns_a_no_into_a_yes():
    gadget = Partition((1, 2, 5))
    assert "optimum" in failed_checks(gadget, with_length(gadget, "a3-b3", 3))


def test_every_length_of_a_partition_gadget_matters():
    gadget = Partition((2, 2))
    net = gadget.network()
    for link, length in zip(net.links, net.lengths, strict=True):
        assert crosscheck(gadget, with_length(gadget, link, length + 1)).verdict == "violation"


def test_a_length_that_closes_the_gap():
    gadget = TwoPaths.from_words(["s1,t2", "s2,t1"])
    assert {"forward", "optimum"} <= failed_checks(gadget, with_length(gadget, "t2-t", 0))


@pytest.mark.parametrize(("coloring", "color"), [("first", "set1|set2"), ("second", "b")])
def test_a_lost_color_lets_meeting_sets_through(coloring, color):
    gadget = SetPacking.from_words(["a,b", "b,c"], coloring=coloring)
    net = with_color(gadget, color, ["s-set1"])
    assert {"optimum", "backward"} <= failed_checks(gadget, net)


def test_a_stray_color_blocks_disjoint_sets():
    gadget = SetPacking.from_words(["a", "b"])
    net = with_color(gadget, "stray", ["s-set1", "s-set2"])
    assert failed_checks(gadget, net) == {"shape", "forward", "optimum", "backward"}


def test_a_color_that_is_no_star():
    gadget = SetPacking.from_words(["a", "a"])
    net = with_color(gadget, "stray", ["s-set1", "set2-t"])
    assert failed_checks(gadget, net) == {"shape"}


def test_a_stray_color_blocks_the_compatible_paths():
    links = "s,a s,b s,c t,a t,b t,c a,b b,c"
    gadget = Transitions.from_words(f"{links} s,a,t t,a,b s,b,c t,b,a s,c,t s,c,b".split())
    net = with_color(gadget, "stray", ["s-a.s", "s-a.s'", "s-c.s", "s-c.s'"])
    assert {"forward", "optimum"} <= failed_checks(gadget, net)


def test_a_lost_color_opens_a_forbidden_transition():
    gadget = sample(Transitions, 1, size=4, coloring="second", k=2)
    document, caught = gadget.network().to_dict(), set()
    for risk in document["risks"]:
        if len(risk["links"]) > 1 and not caught >= {"optimum", "backward"}:
            found = crosscheck(gadget, with_color(gadget, risk["id"], []))
            caught |= {fault.partition(":")[0] for fault in found.faults}
    assert caught == {"shape", "parts", "optimum", "backward"}


@pytest.mark.parametrize("coloring", ["first", "second"])
def test_no_color_can_be_taken_off_any_lane(coloring):
    gadget = sample(Transitions, 0, size=4, coloring=coloring, k=2)
    intact = gadget.network().to_dict()
    for at, risk in enumerate(intact["risks"]):
        for link in risk["links"]:
            broken = deepcopy(intact)
            broken["risks"][at]["links"].remove(link)
            assert not all(gadget.claims(Network.from_dict(broken)).values()), (risk["id"], link)


def test_a_violation_is_shrunk_and_shows_itself():
    class Careless(SetPacking):
        def _colors(self, at):
            return self.sets[at][:1]

    small = shrink(Careless.from_words(["x", "a,b", "y,z", "c,b", "w"]))
    assert small.words() == ["a,b", "c,b"]
    found = crosscheck(small)
    assert "the integer program finds 2, the reduction says 1" in found._repr_html_()
    assert found.to_frame()["verdict"].tolist() == ["violation"]
    with pytest.raises(InputError, match="nothing to shrink"):
        shrink(SetPacking(small.sets))


def test_a_wrong_answer_to_the_source_is_caught_by_disjoint_paths():
    class Contrary(TwoPaths):
        def is_yes(self, witness):
            return not super().is_yes(witness)

    for words in (["s1,t1", "s2,t2"], ["s1,t2", "s2,t1"]):
        faults = crosscheck(Contrary.from_words(words)).faults
        assert any(fault.startswith("source:") for fault in faults)


@pytest.mark.parametrize("kind", [Partition, TwoPaths, Transitions, SetPacking])
@pytest.mark.parametrize("number", [0, 1])
def test_a_finding_comes_with_the_result_of_its_gadget(kind, number):
    gadget = sample(kind, number, size=4)
    found = crosscheck(gadget, prove=True)
    assert found.verdict == "pass"
    assert (found.result.status == "infeasible") == (found.predicted is None)
    verify(gadget.network(), found.result.to_dict())


@pytest.mark.parametrize("kind", [Sat, SatFive])
@pytest.mark.slow
def test_a_formula_is_proved_unsatisfiable_by_its_gadget(kind):
    gadget = kind(((1,), (-1,)))
    found = crosscheck(gadget, prove=True)
    assert (found.verdict, found.result.status) == ("pass", "infeasible")
    assert found.result.proof == "certificate"
    verify(gadget.network(), found.result.to_dict())


def test_a_missing_link():
    gadget = TwoPaths.from_words(["s1,t1", "s2,t2"])
    net = TwoPaths.from_words(["s1,t1", "t2,s2"]).network()
    assert failed_checks(gadget, net) == {"forward", "optimum"}


def test_a_route_that_loses_all_its_colors():
    gadget = SetPacking.from_words(["a", "b"], coloring="second")
    document = gadget.network().to_dict()
    document["risks"] = [risk for risk in document["risks"] if "set1" not in risk["links"][0]]
    assert failed_checks(gadget, Network.from_dict(document)) == {"shape"}
