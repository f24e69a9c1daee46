"""Trees whose leaves are circulations, beside the oracle."""

import random

import pytest

import divpath
from divpath import Demand
from divpath.algorithms.hitting import refuting
from tests.certificates.verdicts import by_divpath, by_reference
from tests.oracle import Oracle
from tests.plane import random_plane
from tests.support import seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")  # of parallel links


def verdicts(net, document):
    return {by_divpath(net, document), by_reference(net.to_dict(), document)}


def test_the_least_sharing_agrees_with_the_oracle(monkeypatch):
    monkeypatch.setattr(refuting, "DRAWN_LINKS", 0)
    leaves = 0
    for seed in seeds(40):
        rng = random.Random(seed)
        net, disjoint = random_plane(rng, 6, 10, 4), rng.choice(["link", "node", "risk"])
        result = divpath.k_paths(net, k=3, minimize="shared", disjoint=disjoint, prove=True)
        oracle = Oracle(net.to_dict(), [Demand(net.source, net.target, 3)], disjoint=disjoint)
        length = sum(path.length for path in result.paths)
        assert (result.value, length) == pytest.approx(oracle.answers("shared")[0]), seed
        assert verdicts(net, result.to_dict()) == {"proved"}, seed
        leaves += sum(
            s[0] == "circulation" for s in (result.certificate or {}).get("length_tree", ())
        )
    assert leaves > len(seeds(40)) / 2
