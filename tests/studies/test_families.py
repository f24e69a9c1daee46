from random import Random

import pytest

import divpath
from divpath.core.faces import drawn_plane
from divpath.studies import generate, measure_gaps
from divpath.studies.families import FAMILIES
from divpath.studies.gaps import moves
from divpath.studies.guarantees import GUARANTEES
from divpath.studies.sketch import Sketch
from tests.support import seeds
from tests.tallies import usual

STUDY_OF = {
    family: study for study, kind in reversed(GUARANTEES.items()) for family in kind.families
}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_in_its_studys_class_and_follows_its_seed(family):
    guarantee, seen = GUARANTEES[STUDY_OF[family]], set()
    for seed in seeds(12):
        net = generate(family, seed, size=1 + seed % 6)
        assert guarantee.obstacle(net) is None
        assert not net.warnings
        assert net.to_dict() == generate(family, seed, size=1 + seed % 6).to_dict()
        seen.add(str(net.to_dict() | {"name": ""}))
    assert len(seen) > usual(6)


def test_the_additive_family_is_tight_in_both_ways():
    rows = measure_gaps("additive", families="additive-tight", count=6, size=1).rows
    assert {(row["found"], row["optimum"], row["cut"]) for row in rows} == {(1, 3, 3), (1, 1, 3)}


def test_the_alpha_family_nears_the_bound_in_all_four_versions():
    rows = measure_gaps("alpha", families="alpha-tight", count=1, size=20, exact="exhaustive").rows
    assert len({(row["alpha"], row["version"]) for row in rows}) == 20
    assert all(0.999 < row["gap"] / row["bound"] <= 1 for row in rows)


def test_the_alpha_plus_family_nears_its_bound_and_nothing_is_claimed_at_0():
    options = {"discount": "longer", "count": 1, "size": 20, "exact": "exhaustive"}
    rows = measure_gaps("alpha", **options).rows
    assert len({(row["alpha"], row["version"]) for row in rows}) == 20
    assert all(0.99 < row["gap"] * 2 * row["alpha"] / (1 + row["alpha"]) <= 1 for row in rows)
    assert measure_gaps("alpha", alphas=0, **options).verdict == "skipped"


def test_the_degree_4_family_meets_the_bound():
    rows = measure_gaps("degree-4", families="degree-4-tight", count=3).rows
    assert {(row["found"], row["optimum"]) for row in rows} == {(2, 4)}


@pytest.mark.parametrize("family", [name for name in FAMILIES if not name.endswith("tight")])
def test_the_random_families_have_gaps(family):
    study = STUDY_OF[family]
    one = {"alphas": 0, "versions": "undirected-node"} if study == "alpha" else {}
    report = measure_gaps(study, families=family, count=15, exact="auto", **one)
    assert report.counts["holds"] == 15
    assert report.worst.row["gap"] > (0 if study == "additive" else 1)


@pytest.mark.parametrize("seed", seeds(8))
def test_edits_keep_a_sketch_plane(seed):
    rng = Random(seed)
    sketch = Sketch.of(generate(GUARANTEES["additive"].families[seed % 4], seed), plane=True)
    for move in rng.choices(moves.IN_THE_PLANE, k=30):
        if sketch.ends:
            move(sketch, rng)
            assert drawn_plane(sketch.network("edited")) is not None


@pytest.mark.parametrize("arguments", [("neckless",), ("mesh", -1), ("mesh", 0, 0), ("mesh", 1.5)])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(divpath.InputError):
        generate(*arguments)
