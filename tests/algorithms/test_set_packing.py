"""Set packing over listed paths against brute force, with both checkers on every certificate."""

import random
from itertools import combinations

import pytest

from divpath import k_paths, max_paths
from divpath.algorithms.budget import GaveUp
from divpath.gadgets import SetPacking
from divpath.methods import set_packing
from divpath.runtime.deadline import Deadline, OutOfTime
from tests.algorithms.refuting import checked, rules, solved
from tests.problems import test_any_network
from tests.support import network, seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")


def random_sets(seed, count):
    rng = random.Random(seed)
    return tuple(tuple(map(str, sorted(rng.sample(range(count), 3)))) for _ in range(count))


def test_any_network_against_brute_force():
    proved = 0
    for seed in seeds(60):
        question, common, _ = test_any_network.draw(seed)
        exact = max_paths(*question, **common, method="exhaustive")
        result = checked(max_paths, *question, **common, method="set-packing")
        assert (result.status, result.value) == (exact.status, exact.value)
        if exact.value:
            proved += rules(result) == ["packing"]
            for k, status in (exact.value, "feasible"), (exact.value + 1, "infeasible"):
                keywords = common | {"minimize": None, "method": "set-packing"}
                assert checked(k_paths, *question, k, **keywords).status == status
    assert proved > len(seeds(60)) / 2


def test_the_reduction_from_set_packing():
    for seed in seeds(10):
        sets = random_sets(seed, 14)
        most = max(
            size
            for size in range(1, 5)
            for some in combinations(sets, size)
            if len(set().union(*some)) == 3 * size
        )
        net = SetPacking(sets, coloring="first").network()
        result = checked(max_paths, net, "s", "t", method="set-packing")
        assert (result.status, result.value, rules(result)) == ("optimal", most, ["packing"])


def odd_cycles():
    """Parallel links whose conflicts form two cycles of five. The cliques allow 5, but 4 fit."""
    links = ["s-t" + "'" * at for at in range(10)]
    risks = {f"r{at}": f"{links[at]} {links[(at + 2) % 10]}" for at in range(10)}
    return network(" ".join(links), risks)


def test_a_gap_of_the_linear_program_is_closed_by_branching():
    result = checked(max_paths, odd_cycles(), "s", "t", method="set-packing")
    ((_, record),) = result.certificate["tree"]
    assert (result.status, result.value) == ("optimal", 4)
    assert len(record["branches"]) > 1


def test_a_time_limit_gives_true_bounds(monkeypatch):
    looks = 0

    def check(_):
        nonlocal looks
        looks -= 1
        if looks == 0:
            raise OutOfTime

    net, stopped = odd_cycles(), 0
    for looks in range(1, 80, 3):  # noqa: B007
        with monkeypatch.context() as patch:
            patch.setattr(Deadline, "check", check)
            result = solved(max_paths, net, "s", "t", method="set-packing")
        assert (result.lower_bound or 0) <= 4 <= (result.upper_bound or 4)
        stopped += result.stopped == "time_limit"
    assert stopped > 5


@pytest.mark.parametrize("limit", ["MOST_PATHS", "LISTING_STEPS"])
def test_it_gives_up_on_too_many_paths(monkeypatch, limit):
    monkeypatch.setattr(set_packing, limit, 9)
    with pytest.raises(GaveUp):
        checked(max_paths, odd_cycles(), "s", "t", method="set-packing")
