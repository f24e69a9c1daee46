"""Files that releases from 7267e6f on have written. They are never regenerated."""

import json
from pathlib import Path

import pytest

from divpath import read, verify
from divpath.cli import run

STORED = Path(__file__).with_name("stored")
RESULTS = [json.loads(line) for line in (STORED / "results.jsonl").read_text().splitlines()]


def test_the_network_opens_whole():
    file = STORED / "network.json"
    assert read(file).to_dict() == json.loads(file.read_text())


@pytest.mark.parametrize("stored", RESULTS, ids=lambda stored: stored["name"])
def test_a_result_proves_all_that_it_did(stored):
    report = verify(read(STORED / "network.json"), stored["result"])
    assert len(report.proved) == stored["proved"]


def test_the_proof_of_a_model_is_still_accepted():
    assert run(["verify", str(STORED / "pair.vipr")]) == 0


@pytest.mark.parametrize("name", ["alpha", "random", "cut", "trees"])
def test_the_proof_of_a_worst_case_is_still_accepted(name):
    assert run(["verify", str(STORED / f"claim-{name}.json")]) == 0
