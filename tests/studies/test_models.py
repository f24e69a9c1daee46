"""A guarantee about a model: its LP bound or its solution is the answer."""

import pytest

import divpath
from divpath import InputError
from divpath.studies import Guarantee, measure_gaps

NET = divpath.read("example:luo-wang-2")


def guarantee(algorithm, problem="k_paths"):
    members = {"problem": problem, "algorithm": lambda _, trial: algorithm(trial.net)}
    return type("Claim", (Guarantee,), members | {"bound": lambda *_: 1.2})


def test_a_guarantee_may_return_a_number():
    report = measure_gaps(guarantee(lambda net: divpath.formulate("k_paths", net).lp_bound()), NET)
    assert (report.verdict, report.rows[0]["gap"]) == ("violated", pytest.approx(1.3))


def test_solutions_and_lists_of_nodes_are_answers():
    assert (
        measure_gaps(guarantee(lambda net: divpath.formulate("k_paths", net).solve()), NET).verdict
        == "holds"
    )
    by_nodes = guarantee(lambda net: [path.nodes for path in divpath.k_paths(net).paths])
    assert measure_gaps(by_nodes, NET).verdict == "holds"
    with pytest.raises(InputError, match="not a list of paths"):
        measure_gaps(guarantee(lambda net: "two paths"), NET)
    assert (
        "finds no solution" in str(measure_gaps(guarantee(lambda net: None), NET)).split("Worst")[0]
    )
