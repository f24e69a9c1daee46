"""Bad arguments, and answers that need a word of explanation."""

import json
import math

import numpy as np
import pytest

from divpath import InputError, NotApplicableError, k_paths, max_paths, min_cut, pair, pair_sweep
from divpath.formulations import layout
from tests.steps import keep_steps
from tests.support import network

SQUARE = network("s-a a-t s-b b-t")
DUCT = network("s-a a-t s-b b-t", {"duct": "s-a s-b"})


@pytest.mark.parametrize("alpha", [-0.1, 1.01, math.nan, math.inf, "0.5", None, True, 10**400])
def test_alpha_outside_its_range(alpha):
    with pytest.raises(InputError, match="alpha must be a number from 0 to 1"):
        pair(SQUARE, "s", "t", alpha)


@pytest.mark.parametrize("length", ["-1", "inf", "nan"])
def test_a_length_that_is_none(length):
    with pytest.raises(InputError, match='"s-t"'):
        network(f"s-t:{length}")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "k must be a whole number"),
        ({"k": 2.5}, "k must be a whole number"),
        ({"k": 10**12}, "from 1 to 10,000"),
        ({"minimize": "lenght"}, 'Did you mean "length"'),
        ({"method": "min-sum"}, "method must be one of"),
        ({"disjoint": "edge"}, "disjoint must be one of"),
        ({"solver": "hihgs"}, 'Did you mean "highs"'),
        ({"solver": ["highs"]}, "solver must be"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": math.nan}, "time_limit must be"),
        ({"ignore_unavoidable": "no"}, "must be True or False"),
        ({"t": "s"}, "the same node"),
        ({"t": None}, "no target was given"),
        ({"t": "tt"}, 'Did you mean "t"'),
        ({"net": {"nodes": []}}, "expected a divpath.Network"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(InputError, match=message):
        k_paths(**{"net": SQUARE, "s": "s", "t": "t", **options})


def test_numpy_numbers_give_plain_json():
    results = k_paths(SQUARE, "s", "t", np.int64(2)), pair(SQUARE, "s", "t", np.float32(0.5))
    assert [json.loads(json.dumps(result.to_dict()))["value"] for result in results] == [4, 3]


@pytest.mark.parametrize(
    ("solve", "options"),
    [(max_paths, {}), (min_cut, {}), (k_paths, {}), (pair, {"alpha": 0}), (pair_sweep, {})],
)
def test_an_unavoidable_risk_is_named_with_the_flag(solve, options):
    strict = solve(DUCT, "s", "t", **options)
    assert (strict.value, strict.ignored_risks) in [(1, []), (None, [])]
    assert any('"duct"' in note and "--ignore-unavoidable" in note for note in strict.notes)
    lenient = solve(DUCT, "s", "t", ignore_unavoidable=True, **options)
    assert (lenient.status, lenient.ignored_risks, lenient.notes) == ("optimal", ["duct"], [])


def test_terminals_that_nothing_joins():
    net = network("s-a b-t")
    assert [(r.status, r.value) for r in (max_paths(net, "s", "t"), min_cut(net, "s", "t"))] == [
        ("optimal", 0)
    ] * 2
    for minimize in ("length", "risks", "shared", None):
        result = k_paths(net, "s", "t", 1, minimize=minimize)
        assert (result.status, result.proof) == ("infeasible", "certificate")


def test_a_route_without_risks_can_be_shared_without_end():
    assert max_paths(SQUARE, "s", "t", disjoint="risk").status == "unbounded"
    assert k_paths(SQUARE, "s", "t", 50, disjoint="risk").value == 100


def test_crossing_needs_a_drawing():
    with pytest.raises(NotApplicableError, match="need coordinates"):
        max_paths(SQUARE, "s", "t", non_crossing=True)


def test_a_model_past_its_limit_is_refused_before_it_is_built(monkeypatch):
    monkeypatch.setattr(layout, "MOST_TERMS", 10)
    with pytest.raises(NotApplicableError, match="past its limit of 10"):
        k_paths(SQUARE, "s", "t", method="ilp")


def test_auto_keeps_its_answer_when_the_model_is_too_large(monkeypatch):
    monkeypatch.setattr(layout, "MOST_TERMS", 10)
    # Without this step the best known is one path twice, which shares its two links and the duct.
    keep_steps(monkeypatch, lambda step: step.name != "hitting-set")
    result = k_paths(DUCT, "s", "t", minimize="shared")
    assert (result.status, result.stopped, result.value) == ("feasible", "size_limit", 3)
    assert any("past its limit of 10" in note for note in result.notes)


def test_a_sweep_goes_on_where_the_labels_run_out(monkeypatch):
    monkeypatch.setattr("divpath.algorithms.pairs.dag.MOST_LABELS", 0)
    result = pair_sweep(network("s-a a-t s-b b-t", directed=True), "s", "t")
    assert (result.status, result.method, len(result.frontier)) == ("optimal", "prefix-search", 1)


def test_enumeration_refuses_what_is_not_tiny():
    net = network(" ".join(f"{i}-{i + 1} {i}-{i + 1}'" for i in range(40)))
    with pytest.raises(NotApplicableError, match="tiny instances"):
        max_paths(net, 0, 40, method="exhaustive")


def test_a_result_shares_nothing_with_its_dictionary():
    result = max_paths(DUCT, "s", "t")
    document = result.to_dict()
    document["paths"][0]["nodes"].clear()
    document["query"]["network"].clear()
    document["cut"]["risks"].clear()
    assert result.to_dict() == max_paths(DUCT, "s", "t").to_dict() | {"seconds": result.seconds}
