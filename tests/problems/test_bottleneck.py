"""Paths that could exist only by crossing, refuted on the network between the sides of a walk."""

from collections import Counter

import pytest

from divpath import k_paths, max_paths, min_cut
from divpath.core.instance import pose
from divpath.methods import bottleneck, regional
from divpath.methods.search import Search, Settings
from divpath.studies import lattice
from tests.algorithms.brute import Brute
from tests.certificates.verdicts import by_both
from tests.problems.test_plane import draw
from tests.support import seeds
from tests.tallies import usual

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")


@pytest.mark.slow
def test_it_refutes_only_paths_that_do_not_exist(monkeypatch):
    monkeypatch.setattr(bottleneck, "FEWEST_PATHS", 2)
    monkeypatch.setattr(bottleneck, "LARGEST_PART", 1)
    seen = Counter()
    for seed in seeds(1500):
        net, common = draw(seed)
        search = Search(pose(net, **common), Settings())
        regional.drawn(search)
        if search.closed:
            continue
        bottleneck.run(search)
        most = Brute(search.instance).most()
        assert len(search.count.paths) <= most <= search.count.most_paths.value
        seen[search.closed, len(search.count.paths) < most] += 1
    assert seen[True, False] > usual(2), "some are refuted"
    assert seen[False, True] > usual(2), "and some exist by crossing"


@pytest.mark.parametrize(
    ("side", "size", "most"), [(30, 4, 7), pytest.param(20, 3, 6, marks=pytest.mark.slow)]
)
@pytest.mark.slow
def test_a_lattice_has_fewer_paths_than_its_cut(side, size, most, monkeypatch):
    """Each way to refute one more path takes over once the ways before it are switched off."""
    net = lattice(side, side, size)
    for rule, limit in ("prices", "bottleneck.MOST_PATHS"), ("clauses", "clauses.MOST_LITERALS"):
        result = max_paths(net)
        assert (result.status, result.value, by_both(net, result)) == ("optimal", most, "proved")
        assert result.certificate["tree"][0][0] == rule or side == 20  # there the LP has a gap
        monkeypatch.setattr(f"divpath.methods.{limit}", 0)
    result = max_paths(net)
    assert (result.status, result.value, result.proof) == ("optimal", most, "solver")
    assert min_cut(net).value == most + 1
    assert k_paths(net, k=most + 1).status == "infeasible"
