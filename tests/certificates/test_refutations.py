"""Both checkers on random refutations."""

import pytest

from tests.certificates.refutations import REFUTATIONS
from tests.support import seeds


@pytest.mark.parametrize("agrees", REFUTATIONS)
def test_they_agree_with_brute_force(agrees):
    for seed in seeds(REFUTATIONS[agrees]):
        assert agrees(seed), seed
