import pytest

from divpath.studies import generate
from divpath.studies.families import FAMILIES


def test_a_lattice_is_ready_to_route_on(cli):
    assert cli("generate lattice --rows 8 --columns 5 --size 4 -o grid.json").code == 0
    assert cli("max-paths grid.json --non-crossing --json").json()["value"] == 2


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_is_listed_and_written(cli, family):
    assert family in cli("generate --help").out
    assert cli(f"generate {family} --seed 3").json() == generate(family, 3).to_dict()


def test_a_studys_instance_is_generated_from_its_name(cli):
    worst = cli("gaps degree-4 --count 2 --seed 4 --workers 1 --exact auto --json").json()["worst"]
    family, _, seed = worst["instance"].rpartition("-")
    assert cli(f"generate {family} --seed {seed}").json() == worst["network"]


@pytest.mark.parametrize(
    "words", ["latice", "lattice --seed 1", "lattice --rows 0", "mesh --rows 3", "mesh --size 0"]
)
def test_bad_input_is_one_message(cli, words):
    outcome = cli(f"generate {words}")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
