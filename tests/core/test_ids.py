"""A range of ids behaves like its numerals, however many are asked for at once."""

import numpy as np
import pytest

from divpath.core.arrays import ints
from divpath.core.ids import MANY, Ids


@pytest.fixture(params=["compiled", "interpreted"], autouse=True)
def _tier(request):
    if request.param == "interpreted":
        request.getfixturevalue("interpreted")


@pytest.mark.parametrize("first", [0, 1, -7, 10**14])
def test_many_numerals_are_spelled_and_found(first):
    numbers = range(first, first + 3 * MANY)
    positions = ints([0, *np.random.default_rng(0).integers(len(numbers), size=MANY)])
    names = Ids(numbers).take(positions)
    assert names == [str(numbers[at]) for at in positions]
    assert Ids(numbers).positions(names).tolist() == positions.tolist()


@pytest.mark.parametrize(
    "odd", [["06"], ["-1"], ["+6"], ["6.0"], [" 6"], ["٦"], ["9" * 30], ["6 7", ""], ["6 7"], [""]]
)
@pytest.mark.parametrize("at", [0, 5, MANY])
def test_another_spelling_among_many_is_no_id(odd, at):
    names, expected = list(map(str, range(MANY))), list(range(MANY))
    names[at:at], expected[at:at] = odd, [-1] * len(odd)
    assert Ids(range(3 * MANY)).positions(names).tolist() == expected
