"""A report's words are claims too, so reports.txt holds those of each true result."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from divpath import VerificationError, verify
from tests.certificates.proofs import PROOFS
from tests.certificates.unproved import UNPROVED
from tests.certificates.verdicts import loaded

TRUE = PROOFS | UNPROVED


@cache
def expected():
    blocks = Path(__file__).with_name("reports.txt").read_text().strip().split("\n\n")
    return dict(block.partition("\n")[::2] for block in blocks)


@pytest.mark.parametrize("name", TRUE)
def test_a_report_says_what_is_shown(name):
    network, result, _ = TRUE[name]
    assert str(verify(loaded(network), result)) == expected()[name]


def changed(name, query, **keys):
    network, result, _ = TRUE[name]
    return verify(loaded(network), result | keys | {"query": result["query"] | query})


HAZARDS = "the network's hazards"
STRICTER = [
    ("some pairs of a sweep", {}, {"proof": "certificate"}, "none shows"),
    ("a cut", {}, {"stopped": "tired"}, "cannot be"),
    ("a cut", {}, {"method": 7}, "not a str"),
    ("a cut", {"limits": {7: 1}}, {}, "named by text"),
    (HAZARDS, {"network": {"hazards": [{}]}}, {}, '"kind" is missing'),
    (HAZARDS, {"network": {"hazards": [{"kind": "nodes"}]}}, {}, "hazard 1 has"),
]


@pytest.mark.parametrize(("name", "query", "keys", "reason"), STRICTER)
def test_what_only_describes_a_result_is_well_formed_too(name, query, keys, reason):
    with pytest.raises(VerificationError, match=reason):
        changed(name, query, **keys)


def test_a_result_made_in_python_may_hold_tuples_and_numpys_numbers():
    assert changed("a most limit", {"limits": {"delay": (1, 2)}}, value=np.float64(3)).proved
    assert changed(HAZARDS, {"network": {"hazards": [{"kind": "disks", "protect": ()}]}}).proved


def test_an_infinite_attribute_is_refused():
    network, result, _ = PROOFS["a most limit"]
    endless = replace(loaded(network), attributes={"delay": np.array([np.inf, 0, 2, 0, 1, 0])})
    with pytest.raises(VerificationError, match="finite"):
        verify(endless, result)
