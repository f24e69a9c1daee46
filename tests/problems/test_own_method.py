"""A method in the user's own module, from Python and from the command line."""

import importlib
import json
import sys

import pytest

import divpath
from divpath import cli
from divpath.algorithms.proofs import Bound
from divpath.methods.registry import METHODS, Method

PAIR = [["s", "v1", "w1", "t"], ["s", "v2", "w2", "t"]]
MODULE = f"""
from divpath.methods.registry import Method

def obstacle(instance):
    return None if len(instance.slots) == 2 else "it finds pairs only"

def run(search):
    search.solved({PAIR})

def crash(search):
    return 1 / 0

def deny(search):
    search.offer({PAIR})
    search.solved(None)

declared = Method("declared", run, exact="length")
"""


@pytest.fixture
def net():
    return divpath.read("example:luo-wang-1")


@pytest.fixture
def mine(tmp_path, monkeypatch):
    (tmp_path / "my_method.py").write_text(MODULE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("my_method")
    del sys.modules["my_method"]


def test_a_module_a_function_and_a_method_are_taken(net, mine):
    for method, name in (mine, "my_method"), (mine.run, "my_method"), (mine.declared, "declared"):
        result = divpath.k_paths(net, method=method)
        assert (result.status, result.value, result.proof) == ("optimal", 6, "algorithm")
        assert result.method == result.query["method"] == name


def test_obstacles_and_features_apply(net, mine):
    for method in mine, mine.run:
        with pytest.raises(divpath.NotApplicableError, match="pairs only"):
            divpath.k_paths(net, k=1, method=method)
    with pytest.raises(divpath.NotApplicableError, match="takes no limits"):
        divpath.k_paths(net, limits={"hops": 5}, method=mine.declared)


def test_every_question_takes_one(net):
    def offer(search):
        search.offer(PAIR)

    assert divpath.pair(net, alpha=0.5, method=offer).value == 4.5
    assert len(divpath.pair_sweep(net, method=offer).frontier) == 1
    assert divpath.disjoint_paths(net, [("s", "t", 2)], method=offer).value == 6
    most = divpath.max_paths(net, method=offer)
    assert sorted(path.nodes for path in most.paths) == PAIR
    cut = divpath.min_cut(net).cut
    assert divpath.min_cut(net, method=lambda search: search.offer_cut(cut)).cut == cut


def test_infeasible_paths_are_not_kept(net):
    result = divpath.k_paths(net, method=lambda search: search.offer(PAIR[:1] * 2))
    assert (result.status, result.paths) == ("unknown", [])


def test_a_bound_without_a_proof_is_not_called_a_certificate(net):
    def claim(search):
        search.offer(PAIR)
        search.best.prove(Bound(6))

    assert divpath.k_paths(net, method=claim).proof == "algorithm"
    assert divpath.k_paths(net, method=claim, prove=True).proof == "certificate"


@pytest.mark.parametrize("prove", [False, True])
def test_a_claim_that_known_paths_contradict_is_refused(net, mine, prove):
    with pytest.raises(divpath.VerificationError, match="claims that there are no paths"):
        divpath.k_paths(net, method=mine.deny, prove=prove)


def test_prove_refutes_a_false_claim(net):
    with pytest.raises(divpath.VerificationError, match="claims that there are no paths"):
        divpath.k_paths(net, method=lambda search: search.solved(None), prove=True)
    with pytest.raises(divpath.VerificationError, match="at most 1 paths, but 2 are known"):
        divpath.max_paths(net, method=lambda search: search.solved(PAIR[:1]), prove=True)


def test_it_cannot_pass_for_one_of_ours(net):
    def flow(search):
        search.offer(PAIR)

    assert divpath.k_paths(net, method=flow).method == "flow (yours)"


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (3, "must be a name, or your own"),
        (json, "defines no function run"),
        (lambda search: search.offer([["s", "t"]]), 'path 1 of the method "<lambda>"'),
        (lambda search: search.solved([]), "0 paths, but the question asks for 2"),
        (lambda search: search.solved(PAIR[:1]), "1 path, but the question asks for 2"),
        (lambda search: search.solved([PAIR[0], ["s", "v0"]]), 'not lead from "s" to "t"'),
        (lambda search: search.solved(PAIR[0]), "a list of paths, each of nodes"),
        (lambda search: PAIR, "returned its paths. Call search.offer"),
    ],
)
def test_mistakes_are_named(net, method, message):
    with pytest.raises(divpath.InputError, match=message):
        divpath.k_paths(net, method=method)


def test_a_module_on_the_path_of_the_package_is_still_found(net, tmp_path, monkeypatch):
    source = "from divpath.algorithms.heuristics import greedy\n"
    source += "def run(search):\n    search.solved(greedy(search.instance, 1))\n"
    (tmp_path / "released_way.py").write_text(source)
    monkeypatch.setattr(divpath.methods, "__path__", [*divpath.methods.__path__, str(tmp_path)])
    METHODS.insert(0, Method("released-way", "released_way", partial="length"))
    try:
        for name in "released-way", "auto":
            result = divpath.k_paths(net, k=1, method=name)
            assert (result.value, result.method) == (2, "released-way")
    finally:
        del METHODS[0]


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("my_method.py:run", 0, "optimal"),
        ("my_method:declared", 0, "optimal"),
        ("my_method.py:crash", 2, "your code crashed"),
        ("my_method.py:deny", 2, "is rejected"),
        ("my_method.py:rum", 2, 'Did you mean "run"'),
    ],
)
def test_on_the_command_line(mine, capsys, name, code, words):
    assert cli.run(["k-paths", "example:luo-wang-1", "--method", name]) == code
    assert words in "".join(capsys.readouterr())
